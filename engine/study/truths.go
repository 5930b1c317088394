package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"

	"sojourn/engine"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
)

// Truths solves a model, and returns the exact values of the results that a run with those options waits for.
// Of solving, only the method, the limit and the progress count. The notes say which results have no truth, and why.
func Truths(ctx context.Context, model *engine.Model, o engine.Options, solving engine.SolveOptions) (truths []Truth, notes []string, err error) {
	solution, err := model.Solve(ctx, solveAsRun(solving, o))
	if err != nil {
		return nil, nil, err
	} else if !solution.Exact {
		return nil, nil, fmt.Errorf("the method %s approximates, so it gives no true values to score against", solution.Method)
	}
	results, err := firstResults(ctx, model, o)
	if err != nil {
		return nil, nil, err
	}
	for _, r := range results {
		switch v, isSolved := solution.Value(r.Name); {
		case !r.Watched || r.IsMaximum():
		case !isSolved || !numeric.IsFinite(v.Value):
			notes = append(notes, strings.TrimSuffix(r.Name+" is not scored, as it has no finite exact value: "+v.Note, ": "))
		case differsByClass(solution, v):
			notes = append(notes, r.Name+" is not scored, as its value depends on the recurrent class in which a run ends")
		case v.Value == 0 && r.Precision == 0:
			notes = append(notes, r.Name+" is not scored, as its exact value is 0, which no relative accuracy can reach")
		default:
			truths = append(truths, Truth{r.Name, v.Value})
		}
	}
	if len(truths) == 0 {
		return nil, notes, errors.New("no result that a run waits for has an exact value to score against")
	}
	return truths, notes, nil
}

func differsByClass(s *kind.Solution, v kind.Value) bool {
	const rounding = 1e-9
	low, high := rangeByClass(s, v.Name, v.Value)
	return high-low > rounding*math.Abs(v.Value)
}

// firstResults starts a run to see its monitors, which a model makes as it goes.
func firstResults(ctx context.Context, model *engine.Model, o engine.Options) (_ []engine.Result, err error) {
	const steps = 1 << 16
	if o, err = unobserved(o); err != nil {
		return nil, err
	}
	defer os.RemoveAll(o.OutputDir)
	run, err := model.Start(o)
	if err != nil {
		return nil, err
	}
	defer run.Close() // it can only fail to write what is thrown away
	defer context.AfterFunc(ctx, run.Interrupt)()
	run.Advance(steps)
	return run.Report().Results, ctx.Err()
}

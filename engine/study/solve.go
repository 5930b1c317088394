package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"sojourn/engine"
	"sojourn/engine/guard"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
)

// Solving says whether a sweep solves its points. The empty one only simulates them.
type Solving string

// The ways to use the solver.
const (
	SolveToo  Solving = "too"  // beside the run, by which the point is still judged
	SolveOnly Solving = "only" // in place of the run
)

// SolvedKind is the Kind of the results of a point that was only solved. Each is an interval of no width.
const SolvedKind = "solved"

func (p Plan) validateSolving() error {
	switch {
	case !slices.Contains([]Solving{"", SolveToo, SolveOnly}, p.Solve):
		return fmt.Errorf("a sweep can solve its points %q or %q, not %q", SolveToo, SolveOnly, p.Solve)
	case p.MaxStates < 0:
		return fmt.Errorf("the limit on the states must be positive, not %d", p.MaxStates)
	case p.Solve == SolveOnly && (p.Replications > 0 || len(p.Captures) > 0):
		return errors.New("replications and captures need runs, and this sweep only solves")
	}
	return nil
}

// A storedSolution is what a store keeps of a solution: its numbers and remarks.
type storedSolution struct {
	Method     string        `json:"method"`
	Exact      bool          `json:"exact"`
	States     int           `json:"states"`
	Residual   number        `json:"residual"`
	Truncation number        `json:"truncation,omitempty"`
	Values     []storedValue `json:"values"`
	Classes    []storedClass `json:"classes,omitempty"`
	Facts      [][3]string   `json:"facts,omitempty"` // key, label, text
	Notes      []string      `json:"notes,omitempty"`
	Warnings   []string      `json:"warnings,omitempty"`
}

type storedValue struct {
	Name     string `json:"name"`
	Value    number `json:"value"`
	Note     string `json:"note,omitempty"`
	Headline bool   `json:"headline,omitempty"`
}

type storedClass struct {
	Name        string        `json:"name,omitempty"`
	Probability number        `json:"probability"`
	States      int           `json:"states"`
	Period      int           `json:"period"`
	Values      []storedValue `json:"values"`
}

func storedValues(values []kind.Value) (stored []storedValue) {
	for _, v := range values {
		stored = append(stored, storedValue{v.Name, number(v.Value), v.Note, v.Headline})
	}
	return stored
}

func valuesOf(stored []storedValue) (values []kind.Value) {
	for _, v := range stored {
		values = append(values, kind.Value{Name: v.Name, Value: float64(v.Value), Note: v.Note, Headline: v.Headline})
	}
	return values
}

func newStoredSolution(s *kind.Solution) *storedSolution {
	stored := &storedSolution{
		Method: s.Method, Exact: s.Exact, States: s.States, Residual: number(s.Residual), Truncation: number(s.Truncation),
		Values: storedValues(s.Values), Notes: s.Notes, Warnings: s.Warnings,
	}
	for _, c := range s.Classes {
		stored.Classes = append(stored.Classes, storedClass{c.Name, number(c.Probability), c.States, c.Period, storedValues(c.Values)})
	}
	for _, f := range s.Facts {
		stored.Facts = append(stored.Facts, [3]string{f.Key, f.Label, f.Text})
	}
	if len(s.Deadlocks) > 0 {
		stored.Warnings = append(slices.Clip(s.Warnings), "a deadlock can be reached; solve this point alone for the way there")
	}
	return stored
}

func (stored *storedSolution) solution() *kind.Solution {
	s := &kind.Solution{
		Method: stored.Method, Exact: stored.Exact, States: stored.States, Residual: float64(stored.Residual), Truncation: float64(stored.Truncation),
		Values: valuesOf(stored.Values), Notes: stored.Notes, Warnings: stored.Warnings,
	}
	for _, c := range stored.Classes {
		s.Classes = append(s.Classes, kind.Class{Name: c.Name, Probability: float64(c.Probability), States: c.States, Period: c.Period, Values: valuesOf(c.Values)})
	}
	for _, f := range stored.Facts {
		s.Facts = append(s.Facts, kind.Fact{Key: f[0], Label: f[1], Text: f[2]})
	}
	return s
}

// asReport lets a solution stand in for a run, so that verdicts, objectives, tables and plots need no second path.
func asReport(s *kind.Solution, seed int64) engine.Report {
	report := engine.Report{Stop: engine.Finished, Seed: seed, Notes: slices.Concat(s.Notes, s.Warnings)}
	for _, isHeadline := range []bool{true, false} {
		for _, v := range s.Values {
			if isKnown := !math.IsNaN(v.Value); v.Headline == isHeadline {
				report.Results = append(report.Results, engine.Result{
					Name: v.Name, Kind: SolvedKind, Value: v.Value, Low: v.Value, High: v.Value,
					Trusted: isKnown, Accurate: isKnown, Watched: v.Headline, Progress: 1, Waiting: v.Note,
				})
			}
		}
	}
	return report
}

// solvePoint adds the solver's answer to a record. Whatever keeps the solver from one is the point's own, unless ctx is done.
func (w *worker) solvePoint(ctx context.Context, o engine.Options, rec *record) error {
	solution, err := w.solve(ctx, o)
	switch rec.IsOnlySolved = w.Plan.Solve == SolveOnly; {
	case err == nil:
		rec.Solution = newStoredSolution(solution)
	case ctx.Err() != nil:
		return ctx.Err()
	default:
		if rec.Refusal = w.portable(err.Error()); rec.IsOnlySolved {
			rec.Stop, rec.Failure = engine.Failed, rec.Refusal
		}
	}
	return nil
}

func (w *worker) solve(ctx context.Context, o engine.Options) (*kind.Solution, error) {
	return guard.Get(func() (*kind.Solution, error) {
		return w.Model.Solve(ctx, solveAsRun(engine.SolveOptions{Method: w.Plan.Method, MaxStates: w.Plan.MaxStates}, o))
	})
}

// portable names the file at the start of a message the same wherever the model was loaded from.
func (w *worker) portable(message string) string {
	for _, f := range w.Model.Files() {
		if rest, ok := strings.CutPrefix(message, f.Source.Path+":"); ok && !f.Embedded {
			return relativeTo(w.manifest.Model, absolute(f.Source.Path)) + ":" + rest
		}
	}
	return message
}

// solveAsRun makes the solver see the model that a run with those options sees.
func solveAsRun(s engine.SolveOptions, o engine.Options) engine.SolveOptions {
	s.Set, s.Probes, s.WorkDir, s.AllowFiles, s.Requirements = o.Set, o.Probes, o.WorkDir, o.AllowFiles, nil
	return s
}

// IsOnlySolved reports whether the point's results come from the solver, and not from a run.
func (p Point) IsOnlySolved() bool { return p.isOnlySolved }

// Solved returns the number that the solver has for a result at this point, if it has one.
func (p Point) Solved(name string) (float64, bool) {
	if p.Solution == nil {
		return math.NaN(), false
	}
	if v, ok := p.Solution.Value(name); ok {
		return v.Value, numeric.IsFinite(v.Value)
	}
	return math.NaN(), false
}

// Comparisons sets the solution beside the run. There are none unless the point has both.
func (p Point) Comparisons() []engine.Comparison {
	if p.Solution == nil || p.isOnlySolved || p.Failure != "" {
		return nil
	}
	return engine.Compare(p.Solution, p.Report)
}

// Disagreements names the exact values that the point's run contradicts. The list is read-only.
func (p Point) Disagreements() []string {
	if p.disagreements != nil { // found when the point was whole: the verdicts depend on how many results there are
		return p.disagreements
	}
	names := []string{}
	for _, c := range p.Comparisons() {
		if c.Agreement == engine.Disagrees && !c.Approximate {
			names = append(names, c.Name)
		}
	}
	return names
}

// verdict judges a result of the point. The solver decides only by an exact value that holds in every recurrent class.
func (p Point) verdict(q engine.Requirement) engine.Verdict {
	r, _ := p.measure(q.Name)
	if r.Kind != SolvedKind || p.Solution == nil {
		return q.Judge(r)
	}
	if !p.Solution.Exact {
		return engine.Undecided
	}
	low, high := rangeByClass(p.Solution, r.Name, r.Value)
	r.Low, r.High = numeric.Snap(low, q.Bound), numeric.Snap(high, q.Bound)
	return q.Judge(r)
}

// rangeByClass widens a value to those that it has in the recurrent classes.
func rangeByClass(s *kind.Solution, name string, value float64) (low, high float64) {
	low, high = value, value
	for _, class := range s.Classes {
		for _, v := range class.Values {
			if v.Name == name && !math.IsNaN(v.Value) {
				low, high = min(low, v.Value), max(high, v.Value)
			}
		}
	}
	return low, high
}

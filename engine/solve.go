package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"sojourn/engine/internal/memory"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

type (
	// A Solution is what [Model.Solve] has computed.
	Solution = kind.Solution
	// A Refusal is the error for a model that a method cannot solve.
	Refusal = kind.Refusal
)

// DefaultMaxStates is the size of the largest chain that a solver builds, unless it is told otherwise.
const DefaultMaxStates = 2_000_000

// SolveOptions configures a solver.
type SolveOptions struct {
	Method       string // one of [Model.Methods], or "" for the best that applies
	MaxStates    int    // 0 is [DefaultMaxStates]
	Set          []Setting
	Probes       []Probe
	Requirements []Requirement
	WorkDir      string   // as in [Options]
	AllowFiles   []string // likewise
	// Progress is called now and then, on the solver's goroutine. It may be nil.
	Progress func(kind.Progress)
}

// Methods returns the ways to solve the model.
func (m *Model) Methods() []kind.Method {
	if m.drawn != nil {
		return slices.Clone(m.drawn.file.Kind.Methods)
	}
	return []kind.Method{{Name: "chain", Summary: "explore the model's states, and solve their Markov chain"}}
}

// CheckMethod reports a name that is neither "" nor one of [Model.Methods].
func (m *Model) CheckMethod(name string) error {
	var names []string
	for _, method := range m.Methods() {
		names = append(names, method.Name)
	}
	if name == "" || slices.Contains(names, name) {
		return nil
	}
	return fmt.Errorf("there is no method %s for a %s model, which has %s%s", name, cmp.Or(m.Kind(), "POOSL"), strings.Join(names, ", "), Suggest(name, names))
}

// Solve computes the long-run results that a run estimates, and judges the requirements on them.
// The error is a [*Refusal] if the model is outside the reach of the method, and that of the context if it is cancelled.
func (m *Model) Solve(ctx context.Context, o SolveOptions) (solution *Solution, err error) {
	if err := cmp.Or(m.checkRunnable(), m.CheckMethod(o.Method), ctx.Err()); err != nil {
		return nil, err
	} else if o.MaxStates < 0 {
		return nil, fmt.Errorf("the limit on states must be positive, not %d", o.MaxStates)
	}
	for _, q := range o.Requirements {
		if err := q.Validate(); err != nil {
			return nil, err
		}
	}
	if o.MaxStates = cmp.Or(o.MaxStates, DefaultMaxStates); o.Progress == nil {
		o.Progress = func(kind.Progress) {}
	}
	ctx, release := memory.Bound(ctx)
	defer release()
	if m.drawn == nil {
		solution, err = m.solvePOOSL(ctx, o)
	} else {
		solution, err = m.solveDrawn(ctx, o)
	}
	if errors.Is(err, context.Canceled) && memory.IsExhausted(ctx) {
		err = &Refusal{Reason: "the solver needs " + memory.Excess(), Advice: "use another --method, or use Run to simulate it"}
	}
	if refusal, ok := errors.AsType[*Refusal](err); ok && refusal.Place.Source == nil {
		refusal.Place = m.wholePlace()
	}
	if err == nil {
		keepPromises(solution)
		err = judgeSolution(solution, o.Requirements)
	}
	if err != nil {
		return nil, err
	}
	return solution, nil
}

// wholePlace is where a fault of the model as a whole is shown: at its kind, or at its system.
func (m *Model) wholePlace() syntax.Place {
	if m.drawn == nil {
		system := m.classes.System
		return system.Source.At(system.Decl.Name.Span)
	} else if entry := m.drawn.file.Root.Entry("kind"); entry != nil {
		return m.drawn.file.Source.At(entry.Value.Span)
	}
	return syntax.Place{}
}

func (m *Model) solveDrawn(ctx context.Context, o SolveOptions) (*Solution, error) {
	m, err := m.With(o.Set)
	if err != nil {
		return nil, err
	}
	solution, err := m.Drawn().Solve(ctx, kind.Request{Method: o.Method, MaxStates: o.MaxStates, Progress: o.Progress})
	if err != nil {
		return solution, err
	}
	notes, warnings := m.drawn.importRemarks()
	solution.Notes, solution.Warnings = append(solution.Notes, notes...), append(solution.Warnings, warnings...)
	if len(o.Probes) == 0 {
		return solution, nil
	}
	for _, p := range o.Probes {
		if _, isTaken := solution.Value(p.Name); isTaken {
			return nil, fmt.Errorf("probe %s: the model has a result of that name", p.Name)
		}
	}
	values, err := m.solveProbes(ctx, o)
	solution.Values = append(solution.Values, values...)
	return solution, err
}

// solveProbes goes through the chain of the translation, since a probe names things in the POOSL.
// Where that cannot be solved, each probe says so in place of a value.
func (m *Model) solveProbes(ctx context.Context, o SolveOptions) (values []kind.Value, err error) {
	solution, why := &Solution{}, "the chain of the model's POOSL gives it no value"
	generated, err := m.drawn.generated()
	if err == nil {
		if _, err := generated.measuresOf(Options{Probes: o.Probes}); err != nil {
			return nil, err
		}
		solution, err = generated.solvePOOSL(ctx, SolveOptions{MaxStates: o.MaxStates, Probes: o.Probes, Progress: o.Progress})
	}
	if refusal, isRefusal := errors.AsType[*Refusal](err); isRefusal {
		solution, why = &Solution{}, refusal.Reason
	} else if err != nil {
		return nil, err
	}
	for _, p := range o.Probes {
		v, ok := solution.Value(p.Name)
		if !ok {
			v = kind.Value{Name: p.Name, Value: math.NaN(), Note: "this probe is not solved, though a run can estimate it: " + why}
		}
		v.Headline = true
		values = append(values, v)
	}
	return values, nil
}

// judgeSolution gives a verdict only on an exact value, and only if it holds in whichever class the model ends.
func judgeSolution(s *Solution, requirements []Requirement) error {
	for _, q := range requirements {
		v, ok := s.Value(q.Name)
		if !ok {
			names := make([]string, len(s.Values))
			for i, v := range s.Values {
				names[i] = v.Name
			}
			return q.unknown(names)
		}
		verdict, doubt := q.judgeValue(v.Value), ""
		for _, class := range s.Classes {
			if inClass, ok := (&Solution{Values: class.Values}).Value(q.Name); ok && !math.IsNaN(inClass.Value) && q.judgeValue(inClass.Value) != verdict {
				doubt = "it depends on the recurrent class in which the model ends"
			}
		}
		if !s.Exact {
			doubt = "the method " + s.Method + " only approximates"
		}
		if doubt != "" && verdict != Undecided {
			verdict, s.Notes = Undecided, append(s.Notes, fmt.Sprintf("%s is undecided: %s", q, doubt))
		}
		s.Requirements = append(s.Requirements, kind.Judgement{Requirement: q.String(), Name: q.Name, Value: v.Value, Verdict: string(verdict)})
	}
	return nil
}

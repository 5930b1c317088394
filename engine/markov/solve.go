package markov

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"sojourn/engine/internal/chain"
	"sojourn/engine/internal/words"
	"sojourn/engine/kind"
)

// An equilibrium is the long run of each recurrent class that a chain can reach.
type equilibrium struct {
	runs []longRun
	chain.Quality
}

// trustedMultiple is how many times its error bound a probability must be, for a measure to be conditioned on it.
const trustedMultiple = 1e6

func (m *model) initial() []float64 {
	initial := make([]float64, len(m.states))
	for s := range m.states {
		initial[s] = m.states[s].initial
	}
	return initial
}

func (m *model) equilibrium(ctx context.Context, st *structure, progress func(kind.Progress)) (equilibrium, error) {
	solved, err := st.chain.Solve(ctx, m.initial(), chain.Options{Progress: func(p chain.Progress) {
		progress(kind.Progress{Stage: p.Stage, States: len(m.states), Done: min(1, float64(p.Done)/float64(cmp.Or(p.Total, math.MaxInt)))})
	}})
	if err != nil {
		return equilibrium{}, err
	}
	e := equilibrium{runs: make([]longRun, len(st.classes)), Quality: solved.Quality}
	for _, c := range solved.Classes {
		i := st.classOf[c.States[0]]
		run := longRun{class: st.classes[i], probability: c.Probability, doubt: trustedMultiple * solved.ErrorBound}
		run.visits, run.time = slices.Clone(c.Stationary), slices.Clone(c.Stationary)
		for j, s := range run.states {
			if m.isContinuous {
				run.visits[j] /= m.stay(s)
			} else {
				run.time[j] *= m.stay(s)
			}
		}
		e.runs[i] = run
	}
	return e, nil
}

// Solve classifies the states, and computes their probabilities and the measures.
func (m *model) Solve(ctx context.Context, r kind.Request) (*kind.Solution, error) {
	if r.MaxStates > 0 && len(m.states) > r.MaxStates {
		return nil, &kind.Refusal{
			Reason: fmt.Sprintf("the chain has %d states, which is over the limit of %d", len(m.states), r.MaxStates),
			Advice: "raise it with --max-states",
		}
	}
	st := m.classify()
	s := &solver{model: m, structure: st, progress: r.Progress, values: make([][]kind.Value, len(m.measures))}
	s.solution = &kind.Solution{Method: r.Method, Exact: true, States: len(m.states), Chain: m.export(st.chain)}
	if s.progress == nil {
		s.progress = func(kind.Progress) {}
	}
	solve := s.directly
	if r.Method == reduction {
		solve = s.byReduction
	}
	err := solve(ctx)
	if err == nil {
		err = s.timeTransients(ctx)
	}
	if errors.Is(err, chain.ErrInaccurate) {
		return nil, &kind.Refusal{Reason: err.Error(), Advice: "use run to estimate its results"}
	} else if err != nil {
		return nil, err
	}
	s.report()
	return s.solution, nil
}

// A solver gathers one solution.
type solver struct {
	*model
	*structure
	progress   func(kind.Progress)
	solution   *kind.Solution
	runs       []longRun
	values     [][]kind.Value // by measure and class
	errorBound float64
}

func (s *solver) admit(q chain.Quality) {
	s.solution.Residual, s.errorBound = max(s.solution.Residual, q.Residual), max(s.errorBound, q.ErrorBound)
}

// evaluateAll computes some of the measures from the long runs of the classes.
func (s *solver) evaluateAll(ctx context.Context, runs []longRun, wanted func(measure) bool) error {
	for i, me := range s.measures {
		if !wanted(me) {
			continue
		}
		for _, run := range runs {
			v, err := s.evaluate(ctx, me, run)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			s.values[i] = append(s.values[i], v)
		}
	}
	return nil
}

func (s *solver) directly(ctx context.Context) error {
	e, err := s.equilibrium(ctx, s.structure, s.progress)
	if err != nil {
		return err
	}
	s.runs, s.solution.Method = e.runs, cmp.Or(s.solution.Method, string(e.Method), direct)
	s.admit(e.Quality)
	return s.evaluateAll(ctx, s.runs, func(measure) bool { return true })
}

// byReduction solves one reduced chain for each condition, and never the whole chain.
func (s *solver) byReduction(ctx context.Context) error {
	var done []*reward
	for _, me := range s.measures {
		if me.condition == nil || slices.Contains(done, me.condition) {
			continue
		}
		done = append(done, me.condition)
		small, err := s.reduce(ctx, s.structure, me, s.progress)
		if err != nil {
			return err
		}
		e, err := small.equilibrium(ctx, small.classify(), s.progress)
		if err != nil {
			return err
		}
		s.admit(e.Quality)
		runs, ok := small.expand(s.model, s.structure, e.runs)
		if !ok {
			return &kind.Refusal{Place: me.place, Advice: "use the method " + direct,
				Reason: fmt.Sprintf("the chain that is reduced to %s has probabilities beyond the range of floating-point numbers", me.condition.name)}
		}
		if err := s.evaluateAll(ctx, runs, func(other measure) bool { return other.condition == me.condition }); err != nil {
			return err
		}
		if s.describeReduced(small, e.runs); s.runs == nil {
			s.runs = runs
		}
	}
	if done == nil {
		s.notef("no measure has a condition, so the reduced chain is the chain itself")
		s.solution.Derived = &kind.Derived{Title: "Reduced chain", Text: s.text("With no condition, nothing is left out.")}
		return s.directly(ctx)
	}
	return s.evaluateAll(ctx, s.runs, func(me measure) bool { return me.condition == nil })
}

// timeTransients says how long the chain takes to reach a recurrent class, which for an absorbing one is its lifetime.
func (s *solver) timeTransients(ctx context.Context) error {
	transients := s.outside(transient)
	if len(transients) == 0 {
		return nil
	}
	isSettled := make([]bool, len(s.states))
	for i, c := range s.classOf {
		isSettled[i] = c != transient
	}
	spent, err := s.chain.Until(isSettled, chain.Options{}).From(ctx, s.initial())
	if errors.Is(err, chain.ErrInaccurate) {
		s.notef("transient: %s", s.list(transients))
		return nil
	} else if err != nil {
		return err
	}
	total, unit := 0.0, "time"
	for _, t := range transients {
		if !s.isContinuous {
			spent[t] *= s.stay(t)
		}
		total += spent[t]
	}
	if !s.isContinuous && s.duration == nil {
		unit = "number of steps"
	}
	s.notef("transient: %s; the mean %s until the chain leaves them for good is %s", s.list(transients), unit, words.Rounded(total))
	return nil
}

// export gives the chain with a label for each state, and with the rewards.
func (m *model) export(c *chain.Chain) chain.Labelled {
	out := chain.Labelled{Chain: c, Time: chain.Discrete, Initial: m.initial(), Labels: func() (labels []chain.Label) {
		for s := range m.states {
			labels = append(labels, chain.Label{Name: m.states[s].name, States: []int32{int32(s)}})
		}
		return labels
	}}
	if m.isContinuous {
		out.Time = chain.Continuous
	}
	for _, r := range m.rewards {
		out.Rewards = append(out.Rewards, chain.Reward{Name: r.name, In: func(s int) float64 { return r.values[s] }})
	}
	return out
}

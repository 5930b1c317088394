package chain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"sojourn/engine/internal/numeric"
)

// An Equilibrium is the long-run behaviour of a chain from some start.
type Equilibrium struct {
	Classes []Recurrent // those that can be reached, by their first states
	Quality
	states int
}

// Recurrent is the long-run behaviour within one recurrent class.
type Recurrent struct {
	Class
	Probability float64   // of ending in this class
	Stationary  []float64 // for each of Class.States; the sum is 1
}

// Distribution gives the expected long-run share of each state of the chain, over all classes.
func (e Equilibrium) Distribution() []float64 {
	shares := make([]float64, e.states)
	for _, class := range e.Classes {
		for k, s := range class.States {
			shares[s] = class.Probability * class.Stationary[k]
		}
	}
	return shares
}

// At is the distribution that is sure of one state.
func At(state int) []float64 { return append(make([]float64, state), 1) }

// Solve finds the equilibrium from an initial distribution. That may leave out the last states, and nil means state 0.
func (c *Chain) Solve(ctx context.Context, initial []float64, o Options) (Equilibrium, error) {
	initial, err := c.distribution(initial)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return Equilibrium{}, err
	}
	w, place := &watch{ctx, o.Progress}, nones(c.States())
	e := Equilibrium{Quality: Quality{Method: Dense}, states: c.States()}
	var transient []int32
	reached := c.reachable(initial)
	for _, class := range c.Classify().List {
		switch {
		case !reached[class.States[0]]:
		case class.Recurrent:
			stationary, q, err := c.stationary(w, class.States, place, o.Method)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return Equilibrium{}, err
			}
			e.include(q)
			e.Classes = append(e.Classes, Recurrent{class, 1, stationary})
		default:
			transient = append(transient, class.States...)
		}
	}
	slices.SortFunc(e.Classes, func(a, b Recurrent) int { return cmp.Compare(a.States[0], b.States[0]) })
	if len(e.Classes) == 1 {
		return e, nil
	}
	ends, q, err := c.flow(w, choose(c.within(transient, place), o.Method), transient, initial)
	if err != nil {
		return Equilibrium{}, err
	}
	e.include(q)
	chances := make([]wide, len(e.Classes))
	for k, class := range e.Classes {
		for _, s := range class.States {
			chances[k] = chances[k].plus(widen(ends[s]))
		}
	}
	for k, p := range normalised(chances) {
		e.Classes[k].Probability = p
	}
	return e, nil
}

// distribution checks the chain and an initial distribution, which it gives at full length.
func (c *Chain) distribution(initial []float64) ([]float64, error) {
	if c.fault != nil {
		return nil, c.fault
	}
	if initial == nil {
		initial = At(0)
	}
	if len(initial) > c.States() {
		return nil, fmt.Errorf("the start is among %d states, but the chain has %d", len(initial), c.States())
	}
	for s, p := range initial {
		if p < 0 || !numeric.IsFinite(p) {
			return nil, fmt.Errorf("state %d has the initial probability %v", s, p)
		}
	}
	if !slices.ContainsFunc(initial, func(p float64) bool { return p > 0 }) {
		return nil, errors.New("no state has an initial probability")
	}
	return slices.Concat(initial, make([]float64, c.States()-len(initial))), nil
}

// stationary solves a recurrent class: each state's share is the time spent in it between two visits to a root.
func (c *Chain) stationary(w *watch, states, place []int32, method Method) ([]float64, Quality, error) {
	if len(states) == 1 {
		return []float64{1}, Quality{}, nil
	}
	root := c.busiest(states, place)
	at, _ := slices.BinarySearch(states, root)
	others := slices.Concat(states[:at], states[at+1:])
	inflow := make([]float64, len(others))
	to, weights := c.Row(int(root))
	for k, j := range to {
		if i, found := slices.BinarySearch(others, j); found {
			inflow[i] = weights[k]
		}
	}
	s := c.within(others, place)
	s.sole = inflow
	times, q, err := choose(s, method).times(w, inflow)
	if err != nil {
		return nil, q, err
	}
	return normalised(slices.Insert(times, at, widen(1))), q, nil
}

// busiest gives the state that a walk through a recurrent class visits most. Any root gives the same answer,
// but one to which the chain soon returns keeps the numbers in range and the system well conditioned.
func (c *Chain) busiest(states, visits []int32) int32 {
	random := rand.New(rand.NewPCG(1, 1))
	s, best := states[0], states[0]
	for effort := 0; effort < 16*len(states)+256; {
		to, weights := c.Row(int(s))
		effort += len(to)
		from, left := s, random.Float64()*c.Leaving(int(s))
		for k := 0; k < len(to) && left >= 0; k++ {
			if to[k] != from {
				s, left = to[k], left-weights[k]
			}
		}
		if visits[s]++; visits[s] > visits[best] {
			best = s
		}
	}
	for _, s := range states {
		visits[s] = none
	}
	return best
}

package chain

import (
	"errors"
	"fmt"
	"slices"

	"sojourn/engine/internal/memory"
)

const (
	denseSize = 64   // up to here an order is not worth finding
	denseMost = 8192 // a front of 512 MB
)

var (
	quickBudget    = budget{fill: 60e6, work: 3e10} // seconds, and 1 GB
	patientBudget  = budget{fill: 120e6, work: 1e12}
	extendedBudget = budget{fill: 40e6, work: 1e10}

	errUnsuited = fmt.Errorf("%w: it is too large or too stiff for the method", ErrInaccurate)
)

// A tactic is one way to make a solver. If that or the solver fails with ErrInaccurate, the next may do.
type tactic struct {
	method  Method
	prepare func(*watch, *system) (solver, error)
}

func dense(w *watch, s *system) (solver, error) {
	if s.States() > denseMost {
		return nil, errUnsuited
	}
	return eliminate(w, s, densePlan(s))
}

// planned is a tactic of elimination within a budget.
func planned(method Method, limit budget) tactic {
	const bytesPerEntry = 24 // with its share of the fronts and of the chain itself
	limit.fill = min(limit.fill, int(memory.Limit()/bytesPerEntry))
	return tactic{method, func(w *watch, s *system) (solver, error) {
		p, err := sparsePlan(w, s, limit)
		switch {
		case err != nil:
			return nil, err
		case p == nil:
			return nil, errUnsuited
		case method == Extended:
			return eliminateExtended(w, s, p.order)
		}
		return eliminate(w, s, p)
	}}
}

// iterations are the iterative tactics. Wells come first only if they are deep, since each of them takes time.
func iterations() []tactic {
	iterate := func(stays float64, stiff bool, suits func(deep bool) bool) tactic {
		return tactic{Iterative, func(w *watch, s *system) (solver, error) {
			if suits != nil && !suits(s.wellRoots(faint) != nil) {
				return nil, errUnsuited
			}
			return newIterative(w, s, stays, stiff)
		}}
	}
	return []tactic{
		iterate(staying, true, func(deep bool) bool { return deep }),
		iterate(staying, false, nil),
		iterate(staying, true, func(deep bool) bool { return !deep }),
		iterate(0, false, nil),
	}
}

// A chooser solves a system by the first of its tactics that works.
type chooser struct {
	system   *system
	tactics  []tactic
	solver   solver // of the first tactic, once it is prepared
	tooWide  bool   // floating point has proved too narrow
	obstacle error  // why the tactics so far have failed
}

func choose(s *system, method Method) *chooser {
	c := &chooser{system: s}
	small, extended := tactic{Dense, dense}, planned(Extended, extendedBudget)
	switch {
	case s.States() == 0 || method == Dense:
		c.tactics = []tactic{small}
	case method == Sparse:
		c.tactics = []tactic{planned(Sparse, patientBudget)}
	case method == Extended:
		c.tactics = []tactic{extended}
	case method == Iterative:
		c.tactics = iterations()
	case s.States() <= denseSize:
		c.tactics = []tactic{small, extended}
	default:
		c.tactics = slices.Concat([]tactic{planned(Sparse, quickBudget)}, iterations(), []tactic{planned(Sparse, patientBudget), extended})
	}
	return c
}

func (c *chooser) attempt(w *watch, use func(solver) (float64, error)) (Quality, error) {
	for ; len(c.tactics) > 0; c.tactics, c.solver = c.tactics[1:], nil {
		t := c.tactics[0]
		if c.tooWide && t.method != Extended {
			continue
		}
		q, err := Quality{Method: t.method}, error(nil)
		if c.solver == nil {
			if c.solver, err = t.prepare(w, c.system); err != nil {
				c.solver = nil
			}
		}
		if err == nil {
			q.ErrorBound, err = use(c.solver)
		}
		if !errors.Is(err, ErrInaccurate) {
			return q, err
		}
		c.tooWide = c.tooWide || errors.Is(err, errRange)
		if c.obstacle == nil || !errors.Is(err, errUnsuited) {
			c.obstacle = err
		}
	}
	return Quality{}, c.obstacle
}

func (c *chooser) times(w *watch, inflow []float64) (x []wide, q Quality, err error) {
	q, err = c.attempt(w, func(s solver) (bound float64, err error) {
		x, bound, err = s.times(w, inflow)
		return bound, err
	})
	if err == nil {
		q.Residual = c.system.timesResidual(x, inflow)
	}
	return x, q, err
}

func (c *chooser) rewards(w *watch, reward []float64) (x []float64, q Quality, err error) {
	q, err = c.attempt(w, func(s solver) (bound float64, err error) {
		x, bound, err = s.rewards(w, reward)
		return bound, err
	})
	if err == nil {
		q.Residual = c.system.rewardsResidual(x, reward)
	}
	return x, q, err
}

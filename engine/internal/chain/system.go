package chain

import (
	"math"
	"slices"

	"sojourn/engine/internal/numeric"
)

// A system is a chain within a set of states that it is sure to leave. Its matrix is A = diag(out) − weights.
type system struct {
	Chain           // between different states of the set
	leak  []float64 // the weight out of the set
	out   []float64 // the leak and the row together
	// sole is the inflow, if times will be asked for no other and rewards not at all. That halves an elimination's memory.
	sole []float64
}

// within gives the system of some states, numbered as they come. place is scratch, all none before and after.
func (c *Chain) within(states, place []int32) *system {
	n, size := len(states), 0
	for i, state := range states {
		place[state] = int32(i)
		size += int(c.start[state+1] - c.start[state])
	}
	s := &system{leak: make([]float64, n), out: make([]float64, n)}
	s.start, s.to, s.weight = make([]int32, n+1), make([]int32, 0, size), make([]float64, 0, size)
	for i, state := range states {
		to, weights := c.Row(int(state))
		for k, j := range to {
			if place[j] == none {
				s.leak[i] += weights[k]
			} else if j != state {
				s.to, s.weight = append(s.to, place[j]), append(s.weight, weights[k])
			}
		}
		s.start[i+1], s.out[i] = int32(len(s.to)), c.Leaving(int(state))
	}
	for _, state := range states {
		place[state] = none
	}
	s.sortRows()
	return s
}

// A solver solves a system for any number of right-hand sides. It also gives Quality.ErrorBound.
type solver interface {
	// times solves x·A = inflow: how long the chain is in each state before it leaves.
	times(w *watch, inflow []float64) ([]wide, float64, error)
	// rewards solves A·x = reward: what the chain earns from each state before it leaves.
	rewards(w *watch, reward []float64) ([]float64, float64, error)
}

// timesResidual is the share of all flow by which x·A misses inflow.
func (s *system) timesResidual(x []wide, inflow []float64) float64 {
	var total wide
	for i, v := range x {
		total = total.plus(v.times(widen(s.out[i]))).plus(widen(inflow[i]))
	}
	if total.fraction == 0 {
		return 0
	}
	miss := make([]float64, len(x))
	for i, v := range x {
		flow := v.times(widen(s.out[i])).over(total).float()
		miss[i] += widen(inflow[i]).over(total).float() - flow
		to, weights := s.Row(i)
		for k, j := range to {
			miss[j] += flow * (weights[k] / s.out[i])
		}
	}
	sum := 0.0
	for _, m := range miss {
		sum += math.Abs(m)
	}
	return sum
}

// rewardsResidual is the most by which a jump's equation in A·x = reward is missed, as a share of the largest x.
func (s *system) rewardsResidual(x, reward []float64) float64 {
	worst, most := 0.0, math.SmallestNonzeroFloat64
	for i, v := range x {
		miss := reward[i]/s.out[i] - v
		to, weights := s.Row(i)
		for k, j := range to {
			miss += weights[k] / s.out[i] * x[j]
		}
		if numeric.IsFinite(miss) {
			worst, most = max(worst, math.Abs(miss)), max(most, math.Abs(v))
		}
	}
	return worst / most
}

// largest is the greatest magnitude in x, but never zero, so that it can divide.
func largest(x []float64) float64 {
	most := math.SmallestNonzeroFloat64
	for _, v := range x {
		most = max(most, math.Abs(v))
	}
	return most
}

// between is the weight from one state to another.
func (s *system) between(from, to int32) float64 {
	row, weights := s.Row(int(from))
	if k, found := slices.BinarySearch(row, to); found {
		return weights[k]
	}
	return 0
}

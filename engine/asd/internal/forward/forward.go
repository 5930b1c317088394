// Package forward propagates waiting times over a tree of blocks without taking forwarded calls for a Poisson stream.
//
// A block forwards calls at full speed while a synchronous call waits for it, and none while it serves that call.
// Its parent is held all that time, so the bursts arrive just when they cannot be served. An arrival process that
// is independent of the parent misses this, however well it matches the times between the calls.
//
// All blocks therefore share one small Markov chain, the cycle: the synchronous task thinks, and then waits and is
// served call by call. Each block is a quasi-birth-death process whose level counts its asynchronous calls and whose
// phase is that of the cycle and of the call in service. Solving it gives the rate at which calls leave in each phase
// of the cycle, and with those rates they reach the parent, as a Markovian arrival process. It also gives three moments
// of the wait of each synchronous call, and two of the number of calls that leave during it, to which the next round's
// cycle is fitted. A round goes from the leaves to the root.
//
// What remains approximate is that the queues are taken to be independent given the phase of the cycle.
//
// Measured and rejected: renewal arrivals matched to three moments of the time between departures (no better than
// Poisson), and phases that tell how long the task has been thinking (a twentieth less error in thrice the time).
package forward

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"sojourn/engine/asd/internal/phase"
)

const (
	// MaxPhases bounds the process of one block, whose cost grows with the cube of its phases.
	MaxPhases = 300
	// MaxRounds bounds the iteration.
	MaxRounds = 200
	tolerance = 1e-6 // on the change of the waits in a round, relative to their sum
	outside   = -1   // in place of a block
)

var (
	// ErrTooLarge is returned if some block has more than MaxPhases phases.
	ErrTooLarge = errors.New("a block has too many phases")
	// ErrUnsettled is returned if the waits still change after MaxRounds.
	ErrUnsettled = errors.New("the waits do not settle")
)

// A Tree is an architecture without mixed tasks, in which every path is legal and no block is overloaded.
type Tree struct {
	Parent      []int // of each block; -1 for the root
	Sync, Async []Task
}

// A Task has a positive rate: of arrival if it is asynchronous, and of thinking otherwise.
type Task struct {
	Rate  float64
	Calls []Call
}

// A Call occupies a block for a time that has no mass at zero.
type Call struct {
	Block int
	Time  phase.Type
}

// Waits are mean waiting times, by task and call.
type Waits struct {
	Sync, Async [][]float64
}

// Solve iterates until the waits settle. It gives those of every round, the answer last.
func Solve(ctx context.Context, t Tree, begins func(round int)) ([]Waits, error) {
	c := newCycle(t)
	blocks := blocksOf(t)
	upward := t.leavesFirst()
	var rounds []Waits
	last := t.noWaits()
	for len(rounds) < MaxRounds {
		begins(len(rounds) + 1)
		waits := t.noWaits()
		fitted := map[int]busyPeriod{}
		for _, i := range upward {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if err := blocks[i].round(c, waits, fitted); err != nil {
				return nil, err
			}
		}
		rounds = append(rounds, waits)
		if waits.near(last) {
			return rounds, nil
		}
		last = waits
		c.refit(fitted)
	}
	return nil, fmt.Errorf("%w in %d rounds", ErrUnsettled, MaxRounds)
}

// within tells whether a block is top or lies below it.
func (t Tree) within(block, top int) bool {
	for block != outside && block != top {
		block = t.Parent[block]
	}
	return block == top
}

func (t Tree) leavesFirst() []int {
	order, depth := make([]int, len(t.Parent)), make([]int, len(t.Parent))
	for i := range order {
		order[i] = i
		for b := t.Parent[i]; b != outside; b = t.Parent[b] {
			depth[i]++
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return depth[b] - depth[a] })
	return order
}

func (t Tree) noWaits() Waits {
	zeros := func(tasks []Task) [][]float64 {
		waits := make([][]float64, len(tasks))
		for i, task := range tasks {
			waits[i] = make([]float64, len(task.Calls))
		}
		return waits
	}
	return Waits{zeros(t.Sync), zeros(t.Async)}
}

func (w Waits) near(other Waits) bool {
	var change, sum float64
	before := slices.Concat(other.Sync, other.Async)
	for i, task := range slices.Concat(w.Sync, w.Async) {
		for j, wait := range task {
			change += math.Abs(wait - before[i][j])
			sum += wait
		}
	}
	return change <= tolerance*sum
}

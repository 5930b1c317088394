// Package chain holds finite Markov chains and solves them.
//
// A chain is a sparse matrix of weights, which are probabilities or rates. Every question about it comes down to one
// linear system: the chain runs within a set of states until it leaves. For first passage that set is given; for a
// stationary vector it is a recurrent class less one state, the root. The system uses only the weights off the
// diagonal, so one solver serves discrete and continuous time, and periods do not matter.
//
// Elimination follows Grassmann, Taksar and Heyman (GTH): a pivot is the sum of what is left of its row, so nothing is
// ever subtracted and even the smallest probability of the stiffest chain is right to nearly all its digits. Large
// chains are eliminated in the order of a nested dissection, in dense fronts. Where that would fill too much, BiCGSTAB
// iterates, and its answer counts only with a bound on its error. The mean number of jumps until the chain leaves the
// set gives that bound, and also tells whether underflow can have harmed an elimination, which is then repeated with
// exponents of unlimited range.
//
// Nothing depends on the number of cores.
package chain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Chain is a finite Markov chain on the states 0 to States()-1, in compressed rows. It never changes.
type Chain struct {
	start  []int32 // row s is start[s]:start[s+1]
	to     []int32
	weight []float64
	fault  error // the first weight that is none
}

// States is the number of states.
func (c *Chain) States() int { return len(c.start) - 1 }

// Row gives the successors of a state in ascending order, and their weights. The slices are the chain's own.
func (c *Chain) Row(state int) (to []int32, weights []float64) {
	lo, hi := c.start[state], c.start[state+1]
	return c.to[lo:hi:hi], c.weight[lo:hi:hi]
}

// Leaving is the sum of the weights from a state to the others.
func (c *Chain) Leaving(state int) float64 {
	sum := 0.0
	to, weights := c.Row(state)
	for k, j := range to {
		if int(j) != state {
			sum += weights[k]
		}
	}
	return sum
}

// A Builder gathers transitions in any order. Its zero value is an empty chain.
type Builder struct {
	blocks [][]transition // blocks, so that growing copies nothing
	states int
	fault  error
}

type transition struct {
	from, to int32
	weight   float64
}

// Grow makes sure that the chain has at least so many states, even if no transition mentions the last.
func (b *Builder) Grow(states int) { b.states = max(b.states, states) }

// Add adds a weight to the transition between two states. A weight of zero adds the states alone.
// One that is negative or not finite makes every attempt to solve or write the chain fail.
func (b *Builder) Add(from, to int, weight float64) {
	b.Grow(max(from, to) + 1)
	if !(weight > 0 && weight <= math.MaxFloat64) {
		if weight != 0 && b.fault == nil {
			b.fault = fmt.Errorf("the transition from state %d to state %d has the weight %v, which is neither a probability nor a rate", from, to, weight)
		}
		return
	}
	last := len(b.blocks) - 1
	if last < 0 || len(b.blocks[last]) == cap(b.blocks[last]) {
		last++
		b.blocks = append(b.blocks, make([]transition, 0, 16<<min(last, 12)))
	}
	b.blocks[last] = append(b.blocks[last], transition{int32(from), int32(to), weight})
}

// Build gives the chain, and empties the builder.
func (b *Builder) Build() *Chain {
	n := b.states
	c := &Chain{start: make([]int32, n+1), fault: b.fault}
	for _, block := range b.blocks {
		for _, t := range block {
			c.start[t.from+1]++
		}
	}
	accumulate(c.start)
	c.to, c.weight = make([]int32, c.start[n]), make([]float64, c.start[n])
	next := slices.Clone(c.start)
	for _, block := range b.blocks {
		for _, t := range block {
			c.to[next[t.from]], c.weight[next[t.from]] = t.to, t.weight
			next[t.from]++
		}
	}
	*b = Builder{}
	c.sortRows()
	for s := 0; s < n && c.fault == nil; s++ {
		if math.IsInf(c.Leaving(s), 0) {
			c.fault = fmt.Errorf("the rates out of state %d add up to more than the largest number", s)
		}
	}
	return c
}

// sortRows sorts each row, and adds up its duplicates in the order in which they came.
func (c *Chain) sortRows() {
	var row []transition
	var lo, kept int32
	for s := range c.States() {
		row = row[:0]
		for ; lo < c.start[s+1]; lo++ {
			row = append(row, transition{to: c.to[lo], weight: c.weight[lo]})
		}
		slices.SortStableFunc(row, func(a, b transition) int { return cmp.Compare(a.to, b.to) })
		for k, t := range row {
			if k > 0 && t.to == row[k-1].to {
				c.weight[kept-1] += t.weight
				continue
			}
			c.to[kept], c.weight[kept] = t.to, t.weight
			kept++
		}
		c.start[s+1] = kept
	}
	c.to, c.weight = c.to[:kept], c.weight[:kept]
}

// accumulate turns counts into running totals.
func accumulate(counts []int32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// none marks the lack of a state.
const none = -1

func nones(n int) []int32 { return slices.Repeat([]int32{none}, n) }

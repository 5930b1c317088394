package history

import (
	"cmp"
	"math"
	"slices"
	"time"
)

const (
	mostCheckpoints = 96
	// A checkpoint waits until the run has taken this many times as long as the clone will.
	payback      = 100
	leastSpacing = 2 * time.Millisecond
	// tapeShare is the part of the budget that the input from files gets on top of it.
	tapeShare = 4
)

type checkpoint struct {
	*State
	bytes int64
}

// checkpoints are clones by rising step. The first one stays whatever its size, since the others only save time.
type checkpoints struct {
	list          []checkpoint
	bytes, budget int64
	latestSize    int64
	unpaid        time.Duration // spent on steps since the latest clone
}

// cost estimates the time for a clone from its size. A measurement would be thrown by one pause of the machine.
func (c *checkpoints) cost(s *State) time.Duration {
	const perByte = time.Nanosecond
	return time.Duration(max(c.latestSize, s.Sim.LeastBytes())) * perByte
}

func (c *checkpoints) isDue(s *State, elapsed time.Duration) bool {
	c.unpaid += elapsed
	if n := len(c.list); n > 0 && s.Sim.Host().Taped()-c.list[n-1].Sim.Host().Taped() > c.budget/tapeShare/2 {
		return true
	}
	return c.unpaid >= max(leastSpacing, payback*c.cost(s))
}

func (c *checkpoints) find(step int64) (index int, found bool) {
	return slices.BinarySearchFunc(c.list, step, func(c checkpoint, step int64) int { return cmp.Compare(c.Sim.Steps, step) })
}

// before returns the latest state that is not after a step.
func (c *checkpoints) before(step int64) *State {
	after, _ := c.find(step + 1)
	return c.list[after-1].State
}

// add keeps a clone of a state, and makes room by thinning out those that are far from the step in focus.
func (c *checkpoints) add(s *State, focus int64) {
	c.unpaid = 0
	index, found := c.find(s.Sim.Steps)
	if found || len(c.list) > 0 && c.list[0].bytes+s.Sim.LeastBytes() > c.budget {
		return
	}
	clone, bytes := s.clone()
	if c.latestSize = bytes; len(c.list) > 0 && c.list[0].bytes+bytes > c.budget {
		return
	}
	c.list, c.bytes = slices.Insert(c.list, index, checkpoint{clone, bytes}), c.bytes+bytes
	for len(c.list) > 1 && (len(c.list) > mostCheckpoints || c.bytes > c.budget) {
		c.remove(c.leastMissed(focus))
	}
}

// leastMissed returns the checkpoint that leaves the smallest gap for its distance, so the gaps grow with that distance.
func (c *checkpoints) leastMissed(focus int64) (index int) {
	least := math.Inf(1)
	for i := 1; i < len(c.list); i++ {
		step := c.list[i].Sim.Steps
		next := max(step, focus)
		if i+1 < len(c.list) {
			next = c.list[i+1].Sim.Steps
		}
		gap, distance := float64(next-c.list[i-1].Sim.Steps), math.Abs(float64(step-focus))
		if loss := gap / (1 + distance); loss < least {
			index, least = i, loss
		}
	}
	return index
}

func (c *checkpoints) remove(index int) {
	c.bytes -= c.list[index].bytes
	c.list = slices.Delete(c.list, index, index+1)
}

func (c *checkpoints) dropAfter(s *State) {
	for last := len(c.list) - 1; last >= 0 && (c.list[last].Sim.Steps > s.Sim.Steps || c.list[last].repeated > s.repeated); last-- {
		c.remove(last)
	}
}

// shortenTape gives up the oldest checkpoints, if a replay from them needs too much input kept, and reports whether it did.
func (c *checkpoints) shortenTape(s *State) (shortened bool) {
	for len(c.list) > 0 && s.Sim.Host().Taped()-c.list[0].Sim.Host().Taped() > c.budget/tapeShare {
		c.remove(0)
		shortened = true
	}
	return shortened
}

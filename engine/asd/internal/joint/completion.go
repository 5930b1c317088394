package joint

import (
	"context"
	"errors"
	"math"
	"slices"

	"sojourn/engine/internal/chain"
)

// The keys of the two states between which a marked task runs. No other key ends in an unfinished number.
const (
	beforeTask = "\x80"
	afterTask  = "\x81"
)

// Completion is the mean time from the start of a closed task, given by its first call, until that and all that it has
// sent have ended. It is NaN if that takes more states than the options allow.
//
// The time is a maximum, so it does not follow from means. One task is marked by giving it copies of its calls, and is
// followed from the states in which it can start until no copy is left.
func (r *Result) Completion(ctx context.Context, first int, o Options) (float64, error) {
	from := r.smallest
	l := from.Chain.layout
	marked, copies := l.withCopies(first), len(l.Calls)
	isMarked := func(s *state) bool {
		return slices.ContainsFunc(s.jobs, func(j job) bool { return j.call >= copies }) ||
			slices.ContainsFunc(s.runs, func(r run) bool { return r.sort >= len(l.sorts) })
	}
	var s state
	w := walk{initial: beforeTask, bounds: from.bounds, limit: l.limit(o, from), progress: o.Progress}
	w.ends = func(s *state) bool { return !isMarked(s) }
	w.leave = func(v *mover, key string) {
		switch key {
		case afterTask:
		case beforeTask:
			for i, share := range from.shares {
				if s.decode(from.Chain.keys[i]); l.isThinking(&s) {
					v.begin(&s, copies, share)
				}
			}
		default:
			s.decode(key)
			v.leave(&s, 1)
		}
	}
	c, err := marked.explore(ctx, w)
	var times []float64
	if err == nil {
		stop := make([]bool, c.States())
		stop[slices.Index(c.keys, afterTask)] = true
		// The marked calls only move forwards, which suits iteration.
		times, err = c.Until(stop, c.options(o, false)).Expected(ctx, slices.Repeat([]float64{1}, c.States()))
	}
	if _, tooLarge := errors.AsType[*chain.LimitError](err); tooLarge || errors.Is(err, chain.ErrInaccurate) {
		return math.NaN(), nil
	} else if err != nil {
		return 0, err
	}
	mean := 0.0
	starts, weights := c.Row(0)
	for k, start := range starts {
		mean += weights[k] * times[start]
	}
	return mean / c.Leaving(0), nil
}

// withCopies gives the layout in which a closed call, and all that it leads to, are repeated after the other calls.
// The states of the old layout keep their keys.
func (l *layout) withCopies(first int) *layout {
	system := *l.System
	system.Calls = slices.Clone(l.Calls)
	copyOf := func(call int) int {
		system.Calls = append(system.Calls, l.Calls[call])
		return len(system.Calls) - 1
	}
	for i := copyOf(first); i < len(system.Calls); i++ {
		c := system.Calls[i]
		if c.Next != None {
			c.Next = copyOf(c.Next)
		}
		c.Sends = slices.Clone(c.Sends)
		for k, sent := range c.Sends {
			c.Sends[k] = copyOf(sent)
		}
		system.Calls[i] = c
	}
	marked := newLayout(&system)
	marked.markClosed(len(l.Calls))
	return marked
}

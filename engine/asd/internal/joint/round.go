package joint

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"sojourn/engine/internal/chain"
	"sojourn/engine/kind"
)

// A chain may have so many transitions for each state that is allowed, which bounds its memory and the time to refuse it.
const (
	transitionsPerState = 24
	leastTransitions    = 1 << 16
)

// quickToEliminate is the size up to which a chain of any shape is left to elimination.
const quickToEliminate = 2000

// A Chain is the chain of a system, as far as it was not cut off. State 0 is the empty system.
type Chain struct {
	*chain.Chain
	layout *layout
	keys   []string
}

// Queued is the number of asynchronous calls that wait for a block in a state.
func (c *Chain) Queued(state, block int) int {
	return c.layout.length(c.state(state), c.layout.queueAt[block])
}

// Taken reports whether a block serves a call or is held in a state.
func (c *Chain) Taken(state, block int) bool { return c.layout.isTaken(c.state(state), block) }

// Serving is the call that a block serves in a state, or None.
func (c *Chain) Serving(state, block int) int {
	for _, j := range c.state(state).jobs {
		if j.phase != waiting && c.layout.Calls[j.call].Block == block {
			return j.call
		}
	}
	return None
}

func (c *Chain) state(number int) *state {
	s := new(state)
	s.decode(c.keys[number])
	return s
}

// A round is the solution at one set of bounds.
type round struct {
	Result
	bounds  []float64
	lengths [][]float64 // the distribution of each queue's length
	lost    []float64   // by queue: the largest share that is lost of a sort of call
	// loss is the share of calls that is lost, times the length at which that happens. For one M/M/1 queue that is
	// the relative error of its mean, and for others it falls in step with the error.
	loss float64
	// noise is the relative error that an iterative solution may have left in the results.
	noise float64
}

// explore builds the chain within some bounds. With too many states or transitions, it gives a *chain.LimitError.
func (l *layout) explore(ctx context.Context, bounds []float64, limit int, report func(kind.Progress)) (*Chain, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var (
		s    state
		key  []byte
		add  func(string, float64)
		from string
	)
	left := max(leastTransitions, transitionsPerState*limit)
	v := &mover{layout: l, bounds: bounds, to: func(next *state, rate float64) bool {
		if key = next.encode(key[:0]); string(key) != from {
			add(string(key), rate)
		}
		if left--; left < 0 {
			stop(&chain.LimitError{Limit: limit})
		}
		return left%1024 != 0 && left > 0 || ctx.Err() == nil
	}}
	c, keys, err := chain.Reach(ctx, "", func(key string, to func(string, float64)) {
		if from, add = key, to; !v.stopped {
			s.decode(key)
			v.leave(&s, 1)
		}
	}, limit, func(p chain.Progress) { report(kind.Progress{Stage: p.Stage, States: p.Done}) })
	if err = cmp.Or(context.Cause(ctx), err); err != nil {
		return nil, err
	}
	return &Chain{c, l, keys}, nil
}

// solve finds the equilibrium of a chain and measures it.
func (c *Chain) solve(ctx context.Context, bounds []float64, o Options) (*round, error) {
	how := chain.Options{Progress: func(p chain.Progress) {
		done := min(1, float64(p.Done)/float64(cmp.Or(p.Total, math.MaxInt)))
		o.Progress(kind.Progress{Stage: p.Stage, States: c.States(), Done: done})
	}}
	if !c.layout.isFlat() && c.States() > quickToEliminate {
		how.Method = chain.Iterative
	}
	solved, err := c.Solve(ctx, nil, how)
	if errors.Is(err, chain.ErrInaccurate) && how.Method == chain.Iterative && !o.Thrifty {
		how.Method = chain.Automatic
		solved, err = c.Solve(ctx, nil, how)
	}
	if err != nil {
		return nil, err
	}
	r := &round{Result: Result{Quality: solved.Quality, Chain: c}, bounds: bounds}
	return r, r.measure(ctx, solved.Distribution())
}

// isFlat reports whether the queues span no more than a plane, where elimination is at its best.
func (l *layout) isFlat() bool { return len(l.sorts) <= 2 && len(l.sorts) == len(l.queues) }

// measure takes the means over a distribution, and turns them into times by Little's law.
func (r *round) measure(ctx context.Context, shares []float64) error {
	l := r.Chain.layout
	v := &mover{
		layout: l, bounds: r.bounds, to: func(*state, float64) bool { return true },
		ended: make([]float64, len(l.Calls)), lost: make([]float64, len(l.sorts)),
	}
	waits, serves, queued := make([]float64, len(l.Calls)), make([]float64, len(l.Calls)), make([]float64, len(l.sorts))
	r.Calls, r.Blocks, r.lost = make([]CallResult, len(l.Calls)), make([]BlockResult, l.Blocks), make([]float64, len(l.queues))
	for _, bound := range r.bounds {
		r.lengths = append(r.lengths, make([]float64, int(bound)+2))
	}
	var s state
	var lostSoFar, lostCalls, lostLengths float64
	for i, share := range shares {
		if i%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		s.decode(r.Chain.keys[i])
		for _, j := range s.jobs {
			if j.phase == waiting {
				waits[j.call] += share
			} else {
				serves[j.call] += share
			}
		}
		length := 1
		for _, run := range s.runs {
			queued[run.sort] += share * float64(run.count)
			length += run.count
		}
		for q, lengths := range r.lengths {
			lengths[min(l.length(&s, q), len(lengths)-1)] += share
		}
		v.leave(&s, share)
		lostSoFar, lostCalls = lostCalls, floats.Sum(v.lost)
		lostLengths += (lostCalls - lostSoFar) * float64(length)
	}
	for i, c := range l.Calls {
		r.Calls[i] = CallResult{Throughput: v.ended[i], Wait: ratio(waits[i], v.ended[i]), Service: ratio(serves[i], v.ended[i])}
		r.Blocks[c.Block].Serving += serves[i]
		for _, block := range c.Held {
			r.Blocks[block].Held += waits[i] + serves[i]
		}
		r.noise = max(r.noise, ratio(r.ErrorBound, serves[i]))
	}
	for i, sort := range l.sorts {
		served := 0.0
		for _, m := range sort.members {
			served += v.ended[m.call]
		}
		for _, m := range sort.members {
			r.Calls[m.call].Wait = ratio(queued[i], served)
		}
		r.Blocks[l.queues[sort.queue].block].Queue += queued[i]
		r.lost[sort.queue] = max(r.lost[sort.queue], ratio(v.lost[i], v.lost[i]+served))
	}
	r.loss = floats.Sum(r.lost) * ratio(lostLengths, lostCalls)
	return nil
}

// ratio is a quotient in which nothing out of nothing is 0.
func ratio(part, whole float64) float64 {
	if part == 0 {
		return 0
	}
	return part / whole
}

// distance is the largest relative difference between the results of two rounds.
func (r *round) distance(other *round) (most float64) {
	compare := func(a, b, floor float64) { most = max(most, ratio(math.Abs(a-b), max(a, b, floor))) }
	for i, a := range r.Calls {
		b := other.Calls[i]
		compare(a.Throughput, b.Throughput, 0)
		compare(a.Service, b.Service, 0)
		compare(a.Wait, b.Wait, negligibleWait*a.Service)
	}
	return most
}

// negligibleWait is the share of a call's service below which its wait need not have correct digits of its own.
const negligibleWait = 1e-3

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
	shares  []float64   // of the time, by state
	lengths [][]float64 // the distribution of each queue's length
	lost    []float64   // by queue: the largest share that is lost of a sort of call
	// loss is the share of calls that is lost, times the length at which that happens. For one M/M/1 queue that is
	// the relative error of its mean, and for others it falls in step with the error.
	loss float64
	// noise is the relative error that an iterative solution may have left in the results.
	noise float64
}

// A walk says which chain to build. Without more than bounds and a limit, it is that of the system from its empty state.
type walk struct {
	bounds   []float64
	limit    int
	progress func(kind.Progress) // may be nil

	initial string
	leave   func(v *mover, key string) // makes the transitions from a state
	ends    func(s *state) bool        // the state counts as afterTask
}

// explore builds a chain. With too many states or transitions, it gives a *chain.LimitError.
func (l *layout) explore(ctx context.Context, w walk) (*Chain, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var (
		s    state
		key  []byte
		add  func(string, float64)
		from string
	)
	if w.leave == nil {
		w.leave = func(v *mover, key string) {
			s.decode(key)
			v.leave(&s, 1)
		}
	}
	left := max(leastTransitions, transitionsPerState*w.limit)
	v := &mover{layout: l, bounds: w.bounds, to: func(next *state, rate float64) bool {
		if w.ends != nil && w.ends(next) {
			add(afterTask, rate)
		} else if key = next.encode(key[:0]); string(key) != from {
			add(string(key), rate)
		}
		if left--; left == 0 {
			stop(&chain.LimitError{Limit: w.limit})
		}
		return left%1024 != 0 || ctx.Err() == nil
	}}
	c, keys, err := chain.Reach(ctx, w.initial, func(key string, to func(string, float64)) {
		if from, add = key, to; !v.stopped {
			w.leave(v, key)
		}
	}, w.limit, reporting(w.progress, 0))
	if err = cmp.Or(context.Cause(ctx), err); err != nil {
		return nil, err
	}
	return &Chain{c, l, keys}, nil
}

// reporting passes on the progress with a chain of some states, which are 0 while they are being found.
func reporting(report func(kind.Progress), states int) func(chain.Progress) {
	if report == nil {
		return nil
	}
	return func(p chain.Progress) {
		report(kind.Progress{Stage: p.Stage, States: cmp.Or(states, p.Done), Done: min(1, ratio(float64(min(p.Done, p.Total)), float64(p.Total)))})
	}
}

// options say how to solve the chain. A large one that is not flat is not worth a try at elimination.
func (c *Chain) options(o Options, isFlat bool) chain.Options {
	how := chain.Options{Progress: reporting(o.Progress, c.States())}
	if !isFlat && c.States() > quickToEliminate {
		how.Method = chain.Iterative
	}
	return how
}

// solve finds the equilibrium of a chain and measures it.
func (c *Chain) solve(ctx context.Context, bounds []float64, o Options) (*round, error) {
	how := c.options(o, c.layout.isFlat())
	solved, err := c.Solve(ctx, nil, how)
	if errors.Is(err, chain.ErrInaccurate) && how.Method == chain.Iterative && !o.Thrifty {
		how.Method = chain.Automatic
		solved, err = c.Solve(ctx, nil, how)
	}
	if err != nil {
		return nil, err
	}
	r := &round{Result: Result{Quality: solved.Quality, Chain: c}, bounds: bounds, shares: solved.Distribution()}
	return r, r.measure(ctx)
}

// isFlat reports whether the queues span no more than a plane, where elimination is at its best.
func (l *layout) isFlat() bool { return len(l.sorts) <= 2 && len(l.sorts) == len(l.queues) }

// measure takes the means over the states, and turns them into times by Little's law.
func (r *round) measure(ctx context.Context) error {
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
	for i, share := range r.shares {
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

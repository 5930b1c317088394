package joint

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sojourn/engine/internal/chain"
)

// The relative errors that matter.
const (
	ExactError  = 1e-6  // a result that is this good counts as exact
	usefulError = 1e-2  // one that is worse is not given
	finestError = 1e-10 // the aim while the chain has no more than cheapStates
)

const (
	cheapStates = 10_000
	// A thrifty solution keeps to so many states: more if the chain is flat, though fewer with many phases.
	thriftyStates     = 60_000
	thriftyFlatStates = 500_000
	thriftyPhases     = 5
	// The states grow by a factor between these from round to round.
	leastGrowth = 1.25
	mostGrowth  = 8
)

// Solve gives the long-run behaviour of a system. Its own errors are a *TooLargeError and an *UnstableError.
func (s *System) Solve(ctx context.Context, o Options) (*Result, error) {
	l := newLayout(s)
	var last *round
	var rounds []*round
	bounds, limit := l.firstBounds(), l.limit(o, nil)
	// Any of the blocks with a queue can be at work, whatever the others do.
	if o.Thrifty && math.Ldexp(l.points(bounds), len(bounds)-2) > float64(limit) {
		bounds = nil
	}
	for bounds != nil && l.points(bounds) <= float64(limit) {
		c, err := l.explore(ctx, walk{bounds: bounds, limit: limit, progress: o.Progress})
		if _, tooLarge := errors.AsType[*chain.LimitError](err); tooLarge {
			bounds = last.retreat(bounds)
			continue
		} else if err != nil {
			return nil, err
		}
		r, err := c.solve(ctx, bounds, o)
		if errors.Is(err, chain.ErrInaccurate) && last != nil && last.Error <= usefulError {
			break
		} else if err != nil {
			return nil, err
		}
		r.judge(last)
		if block := r.unstableBlock(last); block != None {
			return nil, &UnstableError{block, r.load(block)}
		}
		last, rounds, limit = r, append(rounds, r), l.limit(o, r)
		if r.Error <= max(r.aim(), r.noise) || o.Thrifty && r.isHopeless(limit) {
			break
		}
		bounds = r.nextBounds(limit)
	}
	if last == nil || !(last.Error <= usefulError) {
		return nil, &TooLargeError{Limit: limit, Block: last.longestQueue()}
	}
	last.smallest = rounds[slices.IndexFunc(rounds, func(r *round) bool { return r == last || r.distance(last) <= ExactError/10 })]
	return &last.Result, nil
}

// limit is the most states that the round after one may have.
func (l *layout) limit(o Options, last *round) int {
	switch {
	case !o.Thrifty:
		return o.MaxStates
	case last == nil || !l.isFlat():
		return min(o.MaxStates, thriftyStates)
	}
	return min(o.MaxStates, max(thriftyStates, int(thriftyFlatStates*min(1, thriftyPhases/last.statesPerPoint()))))
}

func (r *round) aim() float64 {
	if r.Chain.States() <= cheapStates {
		return finestError
	}
	return ExactError
}

// judge estimates the error of a round. The distance to the round before is that one's error less this one's, and the
// two are in the ratio of their losses.
func (r *round) judge(before *round) {
	const safety = 3
	r.Error = math.Inf(1)
	if before != nil {
		distance := r.distance(before)
		if fall := r.loss / before.loss; fall < 0.7 {
			r.Error = max(safety*distance*fall/(1-fall), floats.Sum(r.lost))
		}
		if r.loss < finestError { // the losses may be mere rounding
			r.Error = min(r.Error, max(distance, r.loss))
		}
	}
	if r.loss == 0 && (r.ErrorBound == 0 || len(r.bounds) == 0) {
		r.Error = 0
	}
	r.Error = max(r.Error, r.noise)
	for q, lost := range r.lost {
		// Beyond its bound, a queue's distribution goes on falling as it did before.
		decay, _ := r.tail(q)
		r.Cut += lost / -math.Expm1(-max(decay, 1/r.bounds[q]))
	}
}

// unstableBlock finds a queue that keeps to its bound, however far that is moved. A stable queue is empty for a share
// of the time that does not shrink with the bound.
func (r *round) unstableBlock(before *round) int {
	const never, steadily = 1e-9, 1e-5
	if before == nil || floats.Sum(r.lost) < max(steadily, floats.Sum(before.lost)/2) {
		return None
	}
	for q, lengths := range r.lengths {
		if lengths[0] < never && lengths[0] <= before.lengths[q][0] {
			return r.Chain.layout.queues[q].block
		}
	}
	return None
}

// load is the ratio of the calls that are sent to a block to those that it serves. The cut may fall on any call that
// leads to those, so they are counted from their sources.
func (r *round) load(block int) float64 {
	l := r.Chain.layout
	sources := slices.Clone(l.Open)
	for _, s := range l.Closed {
		sources = append(sources, Source{s.Call, r.Calls[s.Call].Throughput})
	}
	served := 0.0
	for i, c := range l.Calls {
		if c.Block == block && l.sortOf[i] != None {
			served += r.Calls[i].Throughput
		}
	}
	return l.arrivals(sources)[block] / served
}

// longestQueue is the block with the most calls waiting, or None. A nil round has none.
func (r *round) longestQueue() int {
	if r == nil || len(r.bounds) == 0 {
		return None
	}
	lengths := make([]float64, len(r.Blocks))
	for i, b := range r.Blocks {
		lengths[i] = b.Queue
	}
	return slices.Index(lengths, slices.Max(lengths))
}

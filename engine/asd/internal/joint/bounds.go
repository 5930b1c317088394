package joint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// firstBounds leaves room for the calls that arrive in the longest phase for which a block can be taken. With less, a
// rare but long service could hide behind results that seem to have settled.
func (l *layout) firstBounds() []float64 {
	longest, arrivals := make([]float64, l.Blocks), l.arrivals(l.Open)
	for _, c := range l.Calls {
		mean := c.Service.Mean
		for _, b := range c.Service.Branches {
			mean = max(mean, b.Mean)
		}
		longest[c.Block] = max(longest[c.Block], mean)
	}
	for _, c := range l.Calls {
		for _, block := range c.Held {
			longest[block] = max(longest[block], longest[c.Block])
		}
	}
	bounds := make([]float64, len(l.queues))
	for i, q := range l.queues {
		bounds[i] = math.Floor(3 + arrivals[q.block]*longest[q.block])
	}
	return bounds
}

// arrivals gives the rate of asynchronous calls at each block that some sources lead to.
func (l *layout) arrivals(sources []Source) []float64 {
	arrivals := make([]float64, l.Blocks)
	for _, source := range sources {
		for pending := []int{source.Call}; len(pending) > 0; pending = pending[1:] {
			c := &l.Calls[pending[0]]
			if l.sortOf[pending[0]] != None {
				arrivals[c.Block] += source.Rate
			}
			if pending = append(pending, c.Sends...); c.Next != None {
				pending = append(pending, c.Next)
			}
		}
	}
	return arrivals
}

// points counts, roughly, the contents that the queues can have within some bounds.
func (l *layout) points(bounds []float64) float64 {
	const cells = 128 // in which the room is handed out
	ways := make([]float64, cells+1)
	ways[0] = 1
	for q, bound := range bounds {
		// upTo counts the sequences that fit in some cells.
		upTo := func(room int) float64 {
			length, sorts := math.Floor(min(1, (float64(room)+0.5)/cells)*bound), float64(l.queues[q].sorts)
			if sorts == 1 {
				return length + 1
			}
			return (math.Pow(sorts, length+1) - 1) / (sorts - 1)
		}
		next, fewer := make([]float64, cells+1), 0.0
		for room := range next {
			all := upTo(room)
			floats.AddScaled(next[room:], all-fewer, ways[:cells+1-room])
			fewer = all
		}
		if ways = next; !(floats.Sum(ways) < math.MaxInt64) {
			return math.Inf(1)
		}
	}
	return floats.Sum(ways)
}

func (r *round) statesPerPoint() float64 {
	return float64(r.Chain.States()) / r.Chain.layout.points(r.bounds)
}

// states predicts the size of the chain at other bounds.
func (r *round) states(bounds []float64) float64 {
	return r.statesPerPoint() * r.Chain.layout.points(bounds)
}

// tail fits a geometric tail to the middle of a queue's distribution, where neither end distorts it. It gives the fall
// of the logarithm for each call, and minus the logarithm of the probability at the bound. Both are infinite for a
// queue that does not get so long.
func (r *round) tail(queue int) (decay, depth float64) {
	bound := r.bounds[queue]
	near := max(1, int(0.35*bound))
	far := max(near+1, int(0.7*bound))
	p := r.lengths[queue]
	if p[far] <= r.ErrorBound {
		return math.Inf(1), math.Inf(1)
	}
	decay = math.Log(p[near]/p[far]) / float64(far-near)
	return decay, -math.Log(p[far]*bound) + decay*(bound-float64(far))
}

// boundsFor predicts the bounds at which the error has fallen by a factor, with each queue cut off at the same depth.
// None grows by more than a factor, and each grows a little, so that the next round shows the error of all.
func (r *round) boundsFor(fall, most float64) []float64 {
	decays, depths := make([]float64, len(r.bounds)), make([]float64, len(r.bounds))
	for q := range r.bounds {
		decays[q], depths[q] = r.tail(q)
	}
	goal, bounds := slices.Min(depths)+math.Log(fall), make([]float64, len(r.bounds))
	for q, bound := range r.bounds {
		switch {
		case math.IsInf(goal, 1):
			bounds[q] = 1.5 * bound
		case math.IsInf(decays[q], 1):
			bounds[q] = bound + 1
		case decays[q] > 0:
			bounds[q] = max(1.05*bound+1, min(most*bound, bound+(goal-depths[q])/decays[q]))
		default:
			bounds[q] = most * bound
		}
	}
	return bounds
}

// likelyError is the error if that is known, and else what the loss suggests.
func (r *round) likelyError() float64 {
	if math.IsInf(r.Error, 1) {
		return r.loss
	}
	return r.Error
}

// isHopeless reports whether a useful result needs far more states than a limit. A flat chain is cheap enough to try.
func (r *round) isHopeless(limit int) bool {
	if r.Chain.layout.isFlat() || r.likelyError() <= usefulError {
		return false
	}
	return r.states(r.boundsFor(r.likelyError()/usefulError, 3)) > 10*float64(limit)
}

// nextBounds gives the bounds for the next round, or nil if a limit leaves no room for one.
func (r *round) nextBounds(limit int) []float64 {
	if len(r.bounds) == 0 {
		return nil
	}
	// Tails flatten as they go on, and it is cheaper to overshoot than to need another round.
	aiming := func(aim float64) []float64 { return r.boundsFor(math.Pow(4*max(1, r.likelyError()/aim), 1.5), 4) }
	wanted := aiming(r.aim())
	if r.states(wanted) > 2*cheapStates && r.likelyError() > ExactError {
		wanted = aiming(ExactError)
	}
	size := float64(r.Chain.States())
	room := min(0.95*float64(limit), max(cheapStates, mostGrowth*size))
	if r.states(wanted) <= room {
		return wanted
	}
	low, high := 0.0, 1.0
	for range 12 {
		if middle := (low + high) / 2; r.states(r.towards(wanted, middle)) <= room {
			low = middle
		} else {
			high = middle
		}
	}
	if bounds := r.worthwhile(r.towards(wanted, low)); bounds != nil {
		return bounds
	}
	if bounds := r.towards(wanted, high); r.states(bounds) <= float64(limit) {
		return r.worthwhile(bounds) // one more call in a queue of many sorts is a leap
	}
	return nil
}

// retreat gives bounds halfway to some that proved too wide, or nil. A nil round has nothing to fall back on.
func (r *round) retreat(tooWide []float64) []float64 {
	if r == nil {
		return nil
	}
	return r.worthwhile(r.towards(tooWide, 0.5))
}

func (r *round) towards(bounds []float64, share float64) []float64 {
	between := make([]float64, len(bounds))
	for q, from := range r.bounds {
		between[q] = from + share*(bounds[q]-from)
	}
	return between
}

// worthwhile gives nil in place of bounds that add too few states to tell anything new.
func (r *round) worthwhile(bounds []float64) []float64 {
	if r.states(bounds) < leastGrowth*float64(r.Chain.States()) {
		return nil
	}
	return bounds
}

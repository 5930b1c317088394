package pefsm

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"slices"
)

// The queue-wait weight of a transition is what this recursion adds up, from back(1, state, its queue wait):
//
//	back(p, u, R): if R > 0, for each e: k→u { q = p·f_e; weight[e] += q; back(q, k, R - τ_e) }
//
// Taken literally it costs exponential time, and never ends on a cycle that takes none. But it is linear in p, so all
// calls with the same u and R can be made as one, and weight[e] is f_e times the sum of p over the calls at e's end.
// The calls are therefore made in the order of falling R, which is counted in whole ticks. At first a tick is so short
// that it only hides rounding. If that leaves too many distinct times, it is made long: rounding every time up then
// bounds the weights from below, rounding down bounds them from above, and sharing each call between the two so that
// the mean time is kept gives the estimate.
//
// The frequencies into a state add up to its probability, and at most one state has more than a half. So once a state's
// own loops are summed as a geometric series, two steps at least halve p, and cycles without time die out quickly.
const (
	fineTicks      = 1 << 44 // in the longest queue wait
	fineCalls      = 100_000 // after which the fine ticks are given up
	coarseCalls    = 1 << 20 // what a pass with long ticks should cost at most
	negligibleCall = 1e-14   // a p below which a call is dropped, and counted as error
)

// A backEdge is a transition as the recursion sees it.
type backEdge struct {
	from, to        int
	frequency, time float64
}

// A backStart is a first call. Its time is infinite for a queue that grows without bound.
type backStart struct {
	state       int
	share, time float64
}

// backWeights are the weights of the edges.
type backWeights struct {
	of    []float64 // infinite where the recursion diverges, which takes a machine of one state
	bound float64   // on the error of each
	calls int       // the work done
}

// waitWeights makes the first calls, and adds up the weights.
func waitWeights(ctx context.Context, states int, edges []backEdge, starts []backStart) (backWeights, error) {
	b := backtracker{states: states, edges: edges}
	var endless, timed []backStart
	horizon := 0.0
	for _, s := range starts {
		if math.IsInf(s.time, 1) {
			endless = append(endless, s)
		} else if s.time > 0 {
			timed = append(timed, s)
			horizon = max(horizon, s.time)
		}
	}
	limit, _ := b.pass(ctx, endless, math.Inf(1), math.Floor, math.MaxInt)
	estimate, fits := b.pass(ctx, timed, horizon/fineTicks, math.Ceil, b.calls+fineCalls)
	low, high := estimate, estimate
	if !fits {
		tick := horizon / float64(min(max(coarseCalls/len(edges), 256), 1<<14))
		low, _ = b.pass(ctx, timed, tick, math.Ceil, math.MaxInt)
		high, _ = b.pass(ctx, timed, tick, math.Floor, math.MaxInt)
		estimate, _ = b.pass(ctx, timed, tick, func(ticks float64) float64 { return ticks }, math.MaxInt)
	}
	if err := ctx.Err(); err != nil {
		return backWeights{}, err
	}

	w := backWeights{of: make([]float64, len(edges)), calls: b.calls}
	probability, largest := make([]float64, states), 0.0
	for i, e := range edges {
		if e.frequency == 0 { // it has no weight, even where the others have no bound
			continue
		}
		u := e.to
		w.of[i] = e.frequency * (limit[u] + estimate[u])
		if !fits {
			w.bound = max(w.bound, e.frequency*(high[u]-estimate[u]), e.frequency*(estimate[u]-low[u]))
		}
		probability[u] += e.frequency
		largest = max(largest, probability[u])
	}
	if b.dropped > 0 {
		// A dropped call would have led to a geometric series of others or, with one state, to no more than the first did.
		if states == 1 {
			w.bound += b.dropped * high[0]
		} else {
			w.bound += b.dropped / max(1-largest, negligibleCall)
		}
	}
	return w, nil
}

// A backtracker makes the passes of the recursion, and keeps their accounts.
type backtracker struct {
	states  int
	edges   []backEdge
	calls   int
	dropped float64 // the sum of p over the negligible calls
}

// A backStep leads from a state to an earlier one.
type backStep struct {
	state  int
	factor float64
	ticks  int64
}

// backWays are the steps back from one state.
type backWays struct {
	instant, timed []backStep
	gain           float64 // the sum of the series of its loops of no ticks, which are not among the steps
}

// ways counts times in ticks. A time that round leaves between two ticks is shared between them.
func (b *backtracker) ways(tick float64, round func(float64) float64) []backWays {
	ways, loops := make([]backWays, b.states), make([]float64, b.states)
	for _, e := range b.edges {
		whole, part := math.Modf(round(min(e.time/tick, 2*fineTicks)))
		for i, share := range [2]float64{1 - part, part} {
			switch s := (backStep{state: e.from, factor: e.frequency * share, ticks: int64(whole) + int64(i)}); {
			case s.factor == 0:
			case s.ticks > 0:
				ways[e.to].timed = append(ways[e.to].timed, s)
			case e.from != e.to:
				ways[e.to].instant = append(ways[e.to].instant, s)
			default:
				loops[e.to] += s.factor
			}
		}
	}
	for u := range ways {
		ways[u].instant, ways[u].timed = mergedSteps(ways[u].instant), mergedSteps(ways[u].timed)
		ways[u].gain = 1 / max(1-loops[u], negligibleCall)
	}
	if b.states == 1 && len(ways[0].timed) == 0 {
		ways[0].gain = math.Inf(1)
	}
	return ways
}

// mergedSteps makes one step of those that reach the same state in the same time.
func mergedSteps(steps []backStep) (merged []backStep) {
	order := func(a, b backStep) int { return cmp.Or(cmp.Compare(a.ticks, b.ticks), cmp.Compare(a.state, b.state)) }
	slices.SortStableFunc(steps, order)
	for _, s := range steps {
		if last := len(merged) - 1; last >= 0 && order(merged[last], s) == 0 {
			merged[last].factor += s.factor
		} else {
			merged = append(merged, s)
		}
	}
	return merged
}

// pass gives the sum of p over the calls at each state. It gives up once the count of calls passes a budget.
func (b *backtracker) pass(ctx context.Context, starts []backStart, tick float64, round func(float64) float64, budget int) (sums []float64, fits bool) {
	sums = make([]float64, b.states)
	if len(starts) == 0 {
		return sums, true
	}
	ways := b.ways(tick, round)
	later := backAgenda{calls: map[int64][]backCall{}}
	for _, s := range starts {
		left := int64(1)
		if !math.IsInf(tick, 1) {
			// Whole ticks are less than R just if they are less than R rounded up, so this loses nothing.
			left = max(1, int64(math.Ceil(s.time/tick)))
		}
		later.add(left, backCall{s.state, s.share})
	}

	due, made := backMerger{p: make([]float64, b.states)}, backMerger{p: make([]float64, b.states)}
	for len(later.times) > 0 {
		if b.calls > budget || ctx.Err() != nil {
			return sums, false
		}
		left, calls := later.next()
		for _, c := range calls {
			due.add(c)
		}
		for c := range due.drain {
			if c.p *= ways[c.state].gain; c.p < negligibleCall {
				b.dropped += c.p
				continue
			}
			made.add(c)
			for _, s := range ways[c.state].instant {
				due.add(backCall{s.state, c.p * s.factor})
				b.calls++
			}
		}
		for c := range made.drain {
			sums[c.state] += c.p
			for _, s := range ways[c.state].timed {
				if b.calls++; s.ticks >= left {
					break
				}
				later.add(left-s.ticks, backCall{s.state, c.p * s.factor})
			}
		}
	}
	return sums, true
}

// A backMerger is a queue of calls with the same time left, in which those at one state become one.
type backMerger struct {
	p     []float64 // by state
	queue []int
}

func (m *backMerger) add(c backCall) {
	if m.p[c.state] == 0 && c.p > 0 {
		m.queue = append(m.queue, c.state)
	}
	m.p[c.state] += c.p
}

// drain takes out the calls, and also those that are added meanwhile.
func (m *backMerger) drain(yield func(backCall) bool) {
	for len(m.queue) > 0 {
		c := backCall{m.queue[0], m.p[m.queue[0]]}
		m.queue, m.p[c.state] = m.queue[1:], 0
		if !yield(c) {
			return
		}
	}
}

// A backCall is a call that is still to be made.
type backCall struct {
	state int
	p     float64
}

// A backAgenda holds the calls by the ticks that they have left.
type backAgenda struct {
	calls map[int64][]backCall
	times longestFirst
}

func (a *backAgenda) add(left int64, c backCall) {
	calls, known := a.calls[left]
	if !known {
		heap.Push(&a.times, left)
	}
	a.calls[left] = append(calls, c)
}

func (a *backAgenda) next() (left int64, calls []backCall) {
	left = a.times[0]
	heap.Pop(&a.times)
	calls = a.calls[left]
	delete(a.calls, left)
	return left, calls
}

// longestFirst is a heap of times.
type longestFirst []int64

func (h longestFirst) Len() int           { return len(h) }
func (h longestFirst) Less(i, j int) bool { return h[i] > h[j] }
func (h longestFirst) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *longestFirst) Push(x any)        { *h = append(*h, x.(int64)) }

func (h *longestFirst) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

package pefsm

import (
	"cmp"
	"context"
	"math"
	"slices"

	"sojourn/engine/kind"
)

// tieTolerance is the share of the larger within which two scores count as equal, so that rounding never
// decides on a rank.
const tieTolerance = 1e-7

// What "faster" means, and how much may be spent on it.
const (
	fasterBy      = 0.1     // the share of a service time that is cut
	fewestWhatIfs = 3       // that a large machine still gets
	whatIfWork    = 400_000 // for all the machines that are solved again, as solvingWork counts it
)

// A ranking orders the file's transitions by what a cut in their service times would gain.
type ranking struct {
	*model
	x      *measures
	method string

	// watched is the state whose queue wait the slopes are of, where other queues grow without bound. Otherwise it is
	// none, and they are of the wait of all messages.
	watched int

	weights, limits backWeights // empty for a synchronous machine
	slopes          []float64   // of the queue wait; nil if that is not finite, or nothing queues
	slopeNote       string      // says why the slopes are not exact, or ""

	byFrequency []int
	order       []int       // by the queue wait if anything queues, else by frequency
	promising   []int       // by what being faster should gain
	places      []int       // of each transition in that order, from 0; those that tie share one
	faster      []*measures // with each transition faster; nil where it was not solved
}

// bottlenecks adds the ranking of the transitions to a solution.
func (m *model) bottlenecks(ctx context.Context, method string, x *measures, out *kind.Solution) error {
	r, err := m.rank(ctx, method, x)
	if err != nil {
		return err
	}
	r.report(out)
	// A machine that is overloaded has no wait to get wrong, but a faster one may have.
	if e := slices.IndexFunc(r.faster, func(faster *measures) bool { return faster != nil && !faster.isExact }); e >= 0 && out.Exact {
		out.Exact, out.Warnings = false, append(out.Warnings, r.faster[e].warnings...)
	}
	return nil
}

func (m *model) rank(ctx context.Context, method string, x *measures) (*ranking, error) {
	r := &ranking{model: m, x: x, method: method, watched: none}
	if len(x.pacing) == 1 && math.IsInf(x.meanQueueWait, 1) {
		r.watched = x.pacing[0]
	}
	frequencies := x.frequency[:m.drawnTransitions]
	r.byFrequency, r.places = rankBy(frequencies)
	r.order = r.byFrequency
	if m.kind != synchronousMachine {
		if err := r.weigh(ctx); err != nil {
			return nil, err
		}
		if err := r.differentiate(ctx); err != nil {
			return nil, err
		}
		if r.ranksBySlope() {
			r.order, r.places = rankBy(r.slopes, r.weights.of, frequencies)
		} else {
			r.order, r.places = rankBy(r.weights.of, frequencies)
		}
	}
	return r, r.tryFaster(ctx)
}

func (r *ranking) ranksBySlope() bool { return r.slopes != nil && r.method != classic }

// wait returns the queue wait that the slopes and the what-ifs are about.
func (r *ranking) wait(x *measures) float64 {
	if r.watched != none {
		return x.queueWait[r.watched]
	}
	return x.meanQueueWait
}

// weigh goes back from each state with a queue, and averages over them by their visits.
func (r *ranking) weigh(ctx context.Context) (err error) {
	edges := make([]backEdge, r.drawnTransitions)
	for e := range edges {
		time, _ := r.timeMoments(r.x, e)
		if math.IsNaN(time) { // balanced queues are all unbounded, so no time has a bearing
			time = r.transitions[e].serviceMean()
		}
		edges[e] = backEdge{from: r.source(e), to: r.transitions[e].to, frequency: r.x.frequency[e], time: time}
	}
	queued, visits := r.queuedStates(), 0.0
	for _, s := range queued {
		visits += r.x.visits[s]
	}
	starts := make([]backStart, len(queued))
	for i, s := range queued {
		starts[i] = backStart{state: r.states[s].drawn, share: r.x.visits[s] / visits, time: r.x.queueWait[s]}
	}
	if r.weights, err = waitWeights(ctx, r.drawnStates, edges, starts); err != nil {
		return err
	}
	for i := range starts {
		starts[i].time = math.Inf(1)
	}
	r.limits, err = waitWeights(ctx, r.drawnStates, edges, starts)
	return err
}

// tryFaster solves the machine again with each transition faster. A large machine gets that only for those that
// promise most, which is their slope or frequency times their service time.
func (r *ranking) tryFaster(ctx context.Context) error {
	r.faster = make([]*measures, r.drawnTransitions)
	promise, gain := make([]float64, r.drawnTransitions), r.x.frequency
	if r.slopes != nil {
		gain = r.slopes
	}
	for e := range promise {
		promise[e] = gain[e] * r.transitions[e].service.Mean
	}
	r.promising, _ = rankBy(promise)
	left := max(fewestWhatIfs, whatIfWork/r.solvingWork())
	for _, e := range slices.Concat(r.order[:1], r.promising) {
		switch t := &r.transitions[e]; {
		case r.faster[e] != nil:
		case t.service.Mean == 0 || t.probability == 0:
			r.faster[e] = r.x
		case left > 0:
			left--
			faster, err := r.changed(e, func(t *transition) { t.service = scaledTime(t.service, 1-fasterBy) }).remeasure(ctx, r.method, r.x)
			if err := ctx.Err(); err != nil {
				return err
			}
			if err == nil { // a method may refuse the changed machine, which is no reason to refuse this one
				r.faster[e] = faster
			}
		}
	}
	return nil
}

// solvingWork is a rough cost of solving the machine again.
func (r *ranking) solvingWork() int {
	states := len(r.states)
	switch {
	case r.kind == synchronousMachine || r.kind == betaMachine && r.method == classic:
		return 1 + len(r.transitions)/3
	case r.kind == betaMachine:
		return 10*len(r.transitions) + states*states*states
	default:
		return 4*len(r.transitions) + states*states/50
	}
}

// scaledTime multiplies a time by a positive factor.
func scaledTime(d kind.Distribution, factor float64) kind.Distribution {
	d.Mean, d.Low, d.High = d.Mean*factor, d.Low*factor, d.High*factor
	d.Branches = slices.Clone(d.Branches)
	for i := range d.Branches {
		d.Branches[i].Mean *= factor
	}
	return d
}

// rankBy orders indices by falling score. Each further list of scores decides the ties that those before it leave, and
// the lower index decides the rest. Those that tie throughout share a place.
func rankBy(scores ...[]float64) (order, places []int) {
	order, places = make([]int, len(scores[0])), make([]int, len(scores[0]))
	for i := range order {
		order[i] = i
	}
	var arrange func(group []int, place int, scores [][]float64)
	arrange = func(group []int, place int, scores [][]float64) {
		if len(scores) == 0 || len(group) == 1 {
			slices.Sort(group)
			for _, i := range group {
				places[i] = place
			}
			return
		}
		score := scores[0]
		slices.SortStableFunc(group, func(a, b int) int { return cmp.Compare(score[b], score[a]) })
		for len(group) > 0 {
			best, tied := score[group[0]], 1
			for tied < len(group) && (score[group[tied]] == best || score[group[tied]] >= best-tieTolerance*math.Abs(best)) {
				tied++
			}
			arrange(group[:tied], place, scores[1:])
			group, place = group[tied:], place+tied
		}
	}
	arrange(order, 0, scores)
	return order, places
}

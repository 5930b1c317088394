package pefsm

import (
	"context"
	"slices"
)

// solveBeta finds how often the one queue of a beta machine is empty and how long its messages wait, at a load below 1.
func (m *model) solveBeta(ctx context.Context, method string, x *measures) error {
	q := betaQueue{rate: m.arrivalRate, load: x.load, visits: x.visits}
	for e, t := range m.transitions {
		if t.probability > 0 {
			q.edges = append(q.edges, t)
			q.square += x.frequency[e] * t.serviceSquare()
		}
	}
	if method == classic || q.isRenewal() {
		x.meanQueueWait = q.rate * q.square / (2 * (1 - q.load))
		for s := range m.states {
			x.empty[s], x.queueWait[s] = 1-q.load, x.meanQueueWait
		}
		if method == classic && len(m.states) > 1 {
			x.empty, x.isExact = q.classicEmpty(), false
			x.warnings = append(x.warnings, "The classic method takes successive service times as independent, so its queue waits "+
				"can be far off. So can its chances of an empty queue, and the waits and time shares that follow from them. "+
				"Throughputs and utilisation are exact.")
		}
		return nil
	}
	w, err := q.solve(ctx)
	if err != nil {
		return err
	}
	x.empty, x.queueWait, x.residual = w.empty, w.wait, max(x.residual, w.residual)
	x.ends = w.ends
	for s, wait := range w.wait {
		x.meanQueueWait += x.visits[s] * wait
	}
	return nil
}

// isRenewal reports whether the state tells nothing about the queue, which is then plain M/G/1.
func (q betaQueue) isRenewal() bool {
	first := q.edges[0].service.String()
	return len(q.visits) == 1 || !slices.ContainsFunc(q.edges, func(t transition) bool {
		return t.delay != q.edges[0].delay || t.service.String() != first
	})
}

// classicEmpty solves the equations of Zhang's virtual jobs, p0(i) = 1 − ρ − Σ π(k)·p0(k) over the other states k.
func (q betaQueue) classicEmpty() []float64 {
	elsewhere := func(s int) float64 { return max(1-q.visits[s], underflow) }
	odds := 0.0
	for s, visits := range q.visits {
		odds += visits / elsewhere(s)
	}
	empty := make([]float64, len(q.visits))
	for s, visits := range q.visits {
		empty[s] = (1 - q.load) / (1 + elsewhere(s)*(odds-visits/elsewhere(s)))
	}
	return empty
}

const rememberedNote = "not known exactly, as the waits on the way depend on each other; the method classic approximates it"

// betaPassageIsExact says which moments of a first passage follow from the moments of the single transitions.
//
// The queue remembers: how long a beta machine idles in a state depends on the way by which it came. The mean is still
// exact for a recurrence, and if each visit to the states on the way belongs to just one passage. The second moment is
// exact for a passage of one transition. Both are if no service takes time, since the queue then stays empty.
func (m *model) betaPassageIsExact(x *measures, from, to int) (mean, square bool) {
	isDirect := !slices.ContainsFunc(m.states[from].exits, func(e int) bool { return m.transitions[e].to != to })
	if isDirect || x.service == 0 {
		return true, true
	} else if from == to {
		return true, false
	}
	isOnWay := make([]bool, len(m.states))
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, e := range m.states[queue[0]].exits {
			if next := m.transitions[e].to; next == from {
				return false, false
			} else if next != to && !isOnWay[next] {
				isOnWay[next], queue = true, append(queue, next)
			}
		}
	}
	return !slices.ContainsFunc(m.transitions, func(t transition) bool {
		return t.probability > 0 && isOnWay[t.to] && !isOnWay[t.from] && t.from != from
	}), false
}

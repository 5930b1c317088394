package pefsm

import (
	"context"
	"slices"
)

func (m *model) betaQueue(x *measures) betaQueue {
	q := betaQueue{rate: m.arrivalRate, load: x.load, visits: x.visits}
	for e, t := range m.transitions {
		if t.probability > 0 {
			q.edges = append(q.edges, t)
			q.square += x.frequency[e] * t.serviceSquare()
		}
	}
	return q
}

// solveBeta finds how often the one queue of a beta machine is empty and how long its messages wait, at a load below 1.
func (m *model) solveBeta(ctx context.Context, method string, x *measures) error {
	q := m.betaQueue(x)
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

package pefsm

import (
	"context"
	"math"
)

// A slope is the derivative of a result by a constant that is added to one transition's service time.

// differentiate finds the slopes of the queue wait, if that is finite.
func (r *ranking) differentiate(ctx context.Context) (err error) {
	switch {
	case math.IsInf(r.wait(r.x), 1):
	case r.kind != betaMachine:
		r.slopes, err = r.jobSlopes(ctx, r.x.pacing[0])
	case r.x.ends == nil:
		r.slopes = r.independentSlopes()
	default:
		r.slopes, err = r.betaSlopes(ctx)
	}
	return err
}

// throughputSlope is that of the throughput, which only moves if no stream sets the pace.
func (r *ranking) throughputSlope(e int) float64 {
	if !r.isPacedByItself() || r.x.frequency[e] == 0 {
		return 0
	}
	return -r.x.frequency[e] / (r.x.step * r.x.step)
}

func (r *ranking) isPacedByItself() bool { return r.kind == synchronousMachine || r.x.isSaturated() }

// jobSlopes differentiates Wq = λ·E[ζ²] / 2(1 − λ·E[ζ]) for the job ζ of the pacing state. If a job takes a transition
// N times, E[ζ] has the slope E[N], and E[ζ²] has 2·E[ζN]. That is the sum, over the takings, of the time before, in
// and after each. The times before come from one solve forwards, and those after from one backwards.
func (r *ranking) jobSlopes(ctx context.Context, pacing int) ([]float64, error) {
	x, job := r.x, r.journeyTo(r.x, pacing)
	time := func(e int) float64 { return r.transitions[e].wait.Mean + r.transitions[e].serviceMean() }
	takings := func(e int) float64 { return x.frequency[e] / x.visits[pacing] }

	after, err := job.total(ctx, time)
	if err != nil {
		return nil, err
	}
	after[pacing] = 0

	// The time that has passed, summed over a job's visits to each state, is handed on as the visits themselves are.
	before, total := make([]float64, len(r.states)), 0.0
	for e, t := range r.transitions {
		if t.to != pacing {
			before[t.to] += takings(e) * time(e)
			total += takings(e) * time(e)
		}
	}
	if total > 0 {
		for s := range before {
			before[s] /= total
		}
		if before, err = job.until.From(ctx, before); err != nil {
			return nil, err
		}
		before[pacing] = 0
	}

	slopes := make([]float64, r.drawnTransitions)
	for e := range slopes {
		t := &r.transitions[e]
		product := t.probability*total*before[t.from] + takings(e)*(time(e)+after[t.to])
		slopes[e] = r.states[pacing].rate * (product + takings(e)*x.queueWait[pacing]) / x.empty[pacing]
	}
	return slopes, nil
}

// independentSlopes differentiates the Pollaczek–Khinchine formula, which takes successive services as independent.
// That is the classic method, and is exact if all states serve alike.
func (r *ranking) independentSlopes() []float64 {
	slopes := make([]float64, r.drawnTransitions)
	for e := range slopes {
		slopes[e] = r.arrivalRate * r.x.frequency[e] * (r.transitions[e].serviceMean() + r.x.meanQueueWait) / (1 - r.x.load)
	}
	return slopes
}

package pefsm

import (
	"context"
	"fmt"
	"math"
	"slices"

	"sojourn/engine/kind"
)

// solveStreams solves an alpha or hybrid machine. It takes x with the step of a machine that never idles for a stream.
//
// The machine cannot visit a state more often than its messages come, so the state with the least rate for each visit
// sets the pace. All other queues grow without bound, and the machine never waits for them. What it does from taking a
// message in the pacing state until it is back there is then a job of an M/G/1 queue.
func (m *model) solveStreams(ctx context.Context, method string, x *measures) error {
	queued := m.queuedStates()
	gap := func(s int) float64 { return x.visits[s] / m.states[s].rate } // the time for a step that its stream allows
	slowest := 0.0
	for _, s := range queued {
		slowest = max(slowest, gap(s))
	}
	x.load = x.step / slowest
	if method == classic {
		if err := m.checkClassic(x); err != nil {
			return err
		}
	}
	m.overflow(x)
	if x.isSaturated() {
		return nil
	}
	x.step = slowest
	x.pacing = slices.DeleteFunc(slices.Clone(queued), func(s int) bool { return gap(s) < slowest*(1-criticalTolerance) })
	if len(x.pacing) > 1 {
		for _, s := range x.pacing {
			x.empty[s] = math.NaN()
		}
		return nil
	}
	s := x.pacing[0]
	job, err := m.passagesTo(ctx, x, s) // while x.empty is 0, so without the state's own waits
	if err != nil {
		return err
	}
	x.empty[s] = 1 - x.load
	x.queueWait[s] = m.states[s].rate * job.square[s] / (2 * x.empty[s])
	if len(queued) == 1 {
		x.meanQueueWait = x.queueWait[s]
	}
	return nil
}

// checkClassic refuses what the classic method cannot solve. That method takes a queue as never empty if its rate is
// more than the service times allow, or more than the rates into its state. For each other state i it has the equation
// Σ π(k)·p0(k)/λ(k) = π(i)/λ(i) − (the mean step without waits for streams). The left sides are all the same, so only a
// single equation has one solution, and that is the corrected method's.
func (m *model) checkClassic(x *measures) error {
	inflow := make([]float64, len(m.states))
	for _, t := range m.transitions {
		if inflow[t.to] += t.rate; !t.hasStream && t.probability > 0 {
			inflow[t.to] = math.Inf(1)
		}
	}
	open := slices.DeleteFunc(m.queuedStates(), func(s int) bool {
		rate := m.states[s].rate * (1 - criticalTolerance)
		return rate*x.service > x.visits[s] || rate > inflow[s]
	})
	if len(open) < 2 {
		return nil
	}
	refusal := &kind.Refusal{Place: m.states[open[0]].place, Advice: "use the method " + corrected}
	fault := "are singular: they fix only a weighted sum of the chances that the queues are empty"
	ratio := func(s int) float64 { return m.states[s].rate / x.visits[s] }
	if slices.ContainsFunc(open, func(s int) bool { return math.Abs(ratio(s)/ratio(open[0])-1) > criticalTolerance }) {
		fault = "have no solution: the rates of these states are not in proportion to their visits"
	} else if x.isSaturated() {
		fault = "have no admissible solution: the machine cannot keep up with any of its streams"
	}
	refusal.Reason = fmt.Sprintf("the classic equations for the queues of %s %s", m.stateList(open), fault)
	for _, s := range open {
		refusal.Marks = append(refusal.Marks, kind.Mark{Element: StateElement(m.states[s].name), Alarm: true})
	}
	return refusal
}

package pefsm

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"sojourn/engine/internal/chain"
)

// The names of results. Those of a state or a transition follow its name and a dot.
const (
	probabilityResult  = "probability"  // of a state: its share of the visits
	timeShareResult    = "timeShare"    // of a state
	holdingResult      = "holding"      // of a state: the mean wait and service of a visit
	entranceRateResult = "entranceRate" // of a state
	recurrenceResult   = "recurrence"   // of a state: the mean time between entrances
	emptyResult        = "empty"        // of a state with a queue: the share of its takings that find no message
	queueWaitResult    = "queueWait"    // of a state with a queue, and of all messages from streams
	queueLengthResult  = "queueLength"  // likewise: the time average of the messages that wait, without one in service
	frequencyResult    = "frequency"    // of a transition: its share of the file's transitions that are taken
	throughputResult   = "throughput"   // of a transition, of an output, and of all the file's transitions
	waitResult         = "wait"         // of a transition: the mean time for which the machine idles before it
	utilisationResult  = "utilisation"
)

// resultName names a result of a state or a transition.
func resultName(owner, result string) string { return owner + "." + result }

// outputResultName names the throughput of an output class.
func outputResultName(output string) string { return resultName("output."+output, throughputResult) }

// criticalTolerance is how near two loads must be to count as equal, so that rounding never decides on stability.
const criticalTolerance = 1e-12

// measures are a solved machine, by the states and transitions of the split machine. A step is one of the file's
// transitions: those that splitting adds do not count.
type measures struct {
	// These follow from the chain alone.
	chain     *chain.Chain
	residual  float64
	visits    []float64 // π, for each step: those of the file's states add up to 1
	frequency []float64 // f, for each step: those of the file's transitions add up to 1

	service float64 // the mean service time of a step
	step    float64 // the mean time of a step; 1/step is the throughput

	// These are 0 for a state without a queue.
	empty     []float64 // p0; NaN in balanced states, for which only a sum is known
	queueWait []float64 // +Inf if the queue grows without bound

	ends *mat.Dense // the matrix G of a beta machine, if its waits needed it

	meanQueueWait float64 // over all messages from streams; +Inf if any queue grows without bound
	pacing        []int   // the states whose streams set the pace, unless it is a beta machine; several are balanced
	load          float64 // of the stream that sets the pace or comes nearest; from 1 on, the machine is saturated
	isExact       bool
	notes         []string
	warnings      []string
}

func (x *measures) isSaturated() bool { return x.load >= 1-criticalTolerance }

// isUnbounded reports whether a state's queue grows without bound.
func (x *measures) isUnbounded(s int) bool { return math.IsInf(x.queueWait[s], 1) }

// waitMoments returns the first two moments of the time for which the machine idles before a transition. With a
// stream, that is exponential if the queue is empty and else 0.
func (m *model) waitMoments(x *measures, e int) (mean, square float64) {
	t := &m.transitions[e]
	if s := &m.states[t.from]; s.isQueued() {
		mean = x.empty[t.from] / s.rate
		return mean, 2 * mean / s.rate
	}
	return t.wait.Mean, t.wait.Moment(2)
}

// timeMoments returns the first two moments of a transition's wait and service together.
func (m *model) timeMoments(x *measures, e int) (mean, square float64) {
	t := &m.transitions[e]
	wait, waitSquare := m.waitMoments(x, e)
	return wait + t.serviceMean(), waitSquare + 2*wait*t.serviceMean() + t.serviceSquare()
}

// walk solves the chain of the states, on which times have no bearing.
func (m *model) walk(ctx context.Context) (*measures, error) {
	c := m.chain()
	solved, err := c.Solve(ctx, nil, chain.Options{})
	if err != nil {
		return nil, err
	}
	x := &measures{chain: c, residual: solved.Residual, visits: solved.Distribution(), frequency: make([]float64, len(m.transitions))}
	drawn := 0.0
	for _, share := range x.visits[:m.drawnStates] {
		drawn += share
	}
	for s := range x.visits {
		x.visits[s] /= drawn
	}
	for e, t := range m.transitions {
		x.frequency[e] = x.visits[t.from] * t.probability
	}
	return x, nil
}

// measure solves the machine by a method.
func (m *model) measure(ctx context.Context, method string) (*measures, error) {
	walked, err := m.walk(ctx)
	if err != nil {
		return nil, err
	}
	return m.remeasure(ctx, method, walked)
}

// remeasure solves the machine, given the measures of one that differs at most in its times.
func (m *model) remeasure(ctx context.Context, method string, like *measures) (*measures, error) {
	x := &measures{
		chain: like.chain, residual: like.residual, visits: like.visits, frequency: like.frequency,
		empty: make([]float64, len(m.states)), queueWait: make([]float64, len(m.states)), isExact: true,
	}
	for e := range m.transitions {
		t := &m.transitions[e]
		x.service += x.frequency[e] * t.serviceMean()
		x.step += x.frequency[e] * (t.wait.Mean + t.serviceMean())
	}
	switch m.kind {
	case synchronousMachine:
		return x, nil
	case betaMachine:
		if x.load = m.arrivalRate * x.service; x.isSaturated() {
			m.overflow(x)
			return x, nil
		}
		x.step = 1 / m.arrivalRate
		return x, m.solveBeta(ctx, method, x)
	default:
		return x, m.solveStreams(ctx, method, x)
	}
}

// overflow lets every queue grow without bound.
func (m *model) overflow(x *measures) {
	x.meanQueueWait = math.Inf(1)
	for _, s := range m.queuedStates() {
		x.queueWait[s] = math.Inf(1)
	}
}

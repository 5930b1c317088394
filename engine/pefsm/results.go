package pefsm

import (
	"slices"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
)

// The names of results that only the solver has.
const (
	meanTimeResult      = "meanTime"      // of a step
	meanServiceResult   = "meanService"   // of a step
	maxThroughputResult = "maxThroughput" // of a transition, and of all
	minRecurrenceResult = "minRecurrence" // of a state
)

// Why a result is no number.
const (
	unboundedNote = "the queue grows without bound"
	balancedNote  = "several streams set the same pace, so only the sum of the waits for them is known"
	outOfRange    = "beyond the range of floating-point numbers"
)

// result makes a value, with a reason if it is no number.
func result(name string, value float64, reason string) kind.Value {
	if numeric.IsFinite(value) {
		reason = ""
	}
	return kind.Value{Name: name, Value: value, Note: reason}
}

func headline(v kind.Value) kind.Value {
	v.Headline = true
	return v
}

// stateResults are those of one of the file's states.
type stateResults struct {
	holding, timeShare            float64
	entranceRate                  float64
	empty, queueWait, queueLength float64 // 0 if it has no queue
}

func (m *model) stateResults(x *measures) []stateResults {
	all := make([]stateResults, m.drawnStates)
	for s := range m.states {
		share := 1.0 // of the visits to the file's state
		if whole := m.states[s].drawn; whole != s && x.visits[whole] > 0 {
			share = x.visits[s] / x.visits[whole]
		}
		for _, e := range m.states[s].exits {
			mean, _ := m.timeMoments(x, e)
			all[m.states[s].drawn].holding += share * m.transitions[e].probability * mean
		}
	}
	for s := range all {
		at := &all[s]
		at.entranceRate = x.visits[s] / x.step
		at.timeShare = min(1, at.entranceRate*at.holding)
		if q := m.states[s].queue; q != none {
			at.empty, at.queueWait, at.queueLength = x.empty[q], x.queueWait[q], x.queueWait[q]
			if !x.isUnbounded(q) {
				at.queueLength *= x.visits[q] / x.step
			}
		}
	}
	return all
}

// outputRates returns the throughput of each output class.
func (m *model) outputRates(x *measures) map[string]float64 {
	rates := map[string]float64{}
	for e, t := range m.transitions {
		rates[t.output] += x.frequency[e] / x.step
	}
	return rates
}

// values returns the results that a run has too.
func (m *model) values(x *measures) []kind.Value {
	var ofStates []kind.Value
	queueLength := 0.0
	for s, at := range m.stateResults(x) {
		add := func(name string, value float64, reason string) {
			ofStates = append(ofStates, result(resultName(m.states[s].name, name), value, reason))
		}
		add(probabilityResult, x.visits[s], outOfRange)
		add(timeShareResult, at.timeShare, balancedNote)
		add(holdingResult, at.holding, balancedNote)
		add(entranceRateResult, at.entranceRate, outOfRange)
		add(recurrenceResult, 1/at.entranceRate, outOfRange)
		if q := m.states[s].queue; q != none {
			add(emptyResult, at.empty, balancedNote)
			add(queueLengthResult, at.queueLength, unboundedNote)
			add(queueWaitResult, at.queueWait, unboundedNote)
			ofStates[len(ofStates)-1].Headline = slices.Equal(x.pacing, []int{q})
			queueLength += at.queueLength
		}
	}
	values := append([]kind.Value{
		headline(result(throughputResult, 1/x.step, outOfRange)),
		headline(result(utilisationResult, min(1, x.service/x.step), outOfRange)),
		result(queueWaitResult, x.meanQueueWait, unboundedNote),
		result(queueLengthResult, queueLength, unboundedNote),
	}, ofStates...)
	values[2].Headline = m.kind != synchronousMachine
	for e, t := range m.transitions[:m.drawnTransitions] {
		wait, _ := m.waitMoments(x, e)
		values = append(values,
			result(resultName(t.name, frequencyResult), x.frequency[e], outOfRange),
			result(resultName(t.name, throughputResult), x.frequency[e]/x.step, outOfRange),
			result(resultName(t.name, waitResult), wait, balancedNote))
	}
	rates := m.outputRates(x)
	for _, output := range m.outputs() {
		values = append(values, result(outputResultName(output), rates[output], outOfRange))
	}
	return values
}

// bounds returns the mean times of a step, and what the machine could do if it never had to wait for a message.
func (m *model) bounds(x *measures) []kind.Value {
	const noService = "no transition has a service time, so there is no bound"
	values := []kind.Value{
		result(meanTimeResult, x.step, outOfRange),
		result(meanServiceResult, x.service, outOfRange),
		result(maxThroughputResult, 1/x.service, noService),
	}
	for s, at := range m.states[:m.drawnStates] {
		values = append(values, result(resultName(at.name, minRecurrenceResult), x.service/x.visits[s], outOfRange))
	}
	for e, t := range m.transitions[:m.drawnTransitions] {
		most := 0.0
		if x.frequency[e] > 0 {
			most = x.frequency[e] / x.service
		}
		values = append(values, result(resultName(t.name, maxThroughputResult), most, noService))
	}
	return values
}

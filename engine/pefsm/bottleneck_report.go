package pefsm

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"sojourn/engine/kind"
)

// The names of a transition's results about bottlenecks.
const (
	throughputWeightResult  = "throughputWeight"
	throughputSlopeResult   = "throughputSlope"
	waitWeightResult        = "waitWeight"
	waitWeightLimitResult   = "waitWeightLimit" // for a queue wait without bound
	waitSlopeResult         = "waitSlope"
	fasterThroughputResult  = "fasterThroughput" // of the machine, if this transition were faster
	fasterQueueWaitResult   = "fasterQueueWait"
	fasterUtilisationResult = "fasterUtilisation"
)

const (
	notableWeightError = 1e-6 // from which the error of the weights is mentioned
	mostRankedRows     = 100
	mostPromisingRows  = 10    // that the table has however low they rank
	leastShownWeight   = 1e-10 // below which the dropped calls may spoil the digits of a weight
	leastHeat          = 0.05  // of the last in rank, so that it is still coloured
)

func (r *ranking) report(out *kind.Solution) {
	out.Facts = append(out.Facts, kind.Fact{Key: "throughputBottleneck", Label: "Throughput bottleneck", Text: r.transitions[r.byFrequency[0]].name})
	if r.kind != synchronousMachine {
		out.Facts = append(out.Facts, kind.Fact{Key: "waitBottleneck", Label: "Queue-wait bottleneck", Text: r.transitions[r.order[0]].name})
	}
	for e := range r.drawnTransitions {
		out.Values = append(out.Values, r.valuesOf(e)...)
		r.mark(e, &out.Marks[e])
	}
	out.Sections = append(out.Sections, r.section())
}

func (r *ranking) valuesOf(e int) (values []kind.Value) {
	add := func(result string, value float64, note string) {
		values = append(values, kind.Value{Name: resultName(r.transitions[e].name, result), Value: value, Note: note})
	}
	add(throughputWeightResult, r.x.frequency[e], "")
	if r.isPacedByItself() {
		add(throughputSlopeResult, r.throughputSlope(e), "")
	}
	const unbounded = "the queue grows without bound"
	whose := ""
	if r.watched != none {
		whose = "of the queue of " + r.states[r.watched].name + ", as the others grow without bound"
	}
	if r.kind != synchronousMachine {
		add(waitWeightResult, r.weights.of[e], r.weights.note(e))
		add(waitWeightLimitResult, r.limits.of[e], r.limits.note(e))
		if r.slopes != nil {
			add(waitSlopeResult, r.slopes[e], whose+r.slopeNote)
		} else {
			add(waitSlopeResult, math.NaN(), unbounded)
		}
	}
	if faster := r.faster[e]; faster != nil {
		add(fasterThroughputResult, 1/faster.step, "")
		add(fasterUtilisationResult, faster.service/faster.step, "")
		if wait := r.wait(faster); math.IsInf(wait, 1) {
			add(fasterQueueWaitResult, wait, unbounded)
		} else if r.kind != synchronousMachine {
			add(fasterQueueWaitResult, wait, whose)
		}
	}
	return values
}

func (w backWeights) note(e int) string {
	switch {
	case math.IsInf(w.of[e], 1):
		return "with one state, the weights grow with the queue wait, in proportion to the frequencies"
	case math.IsInf(w.bound, 1):
		return "an estimate, as the queue wait is very long against the transitions"
	case w.bound >= notableWeightError:
		return fmt.Sprintf("to within %.2g", w.bound)
	}
	return ""
}

func (r *ranking) mark(e int, mark *kind.Mark) {
	mark.Heat = 1 - (1-leastHeat)*float64(r.places[e])/float64(max(1, r.drawnTransitions-1))
	if mark.Alarm = e == r.order[0]; mark.Alarm {
		mark.Lines = append(mark.Lines, "bottleneck")
	}
	if faster := r.faster[e]; faster != nil && faster != r.x {
		name, _, change := r.effect(faster)
		mark.Lines = append(mark.Lines, fmt.Sprintf("%s: %s %s", fasterLabel(), name, change))
	}
}

func fasterLabel() string { return fmt.Sprintf("%g%% faster", 100*fasterBy) }

// effect words what a faster transition does to the result that matters most: the queue wait if that is finite, else
// the throughput if that can move, else the utilisation.
func (r *ranking) effect(faster *measures) (name, value, change string) {
	name, was, is := "utilisation", r.x.service/r.x.step, faster.service/faster.step
	if r.slopes != nil {
		name, was, is = "queue wait", r.wait(r.x), r.wait(faster)
	} else if r.isPacedByItself() {
		name, was, is = "throughput", 1/r.x.step, 1/faster.step
	}
	switch percent := 100 * (is/was - 1); {
	case is == was:
		change = "unchanged"
	case math.Abs(percent) < 0.01:
		change = "within 0.01%"
	case percent < 0:
		change = fmt.Sprintf("−%.3g%%", -percent)
	default:
		change = fmt.Sprintf("+%.3g%%", percent)
	}
	return name, rounded(is), change
}

func (r *ranking) section() kind.Section {
	s := kind.Section{Title: "Bottlenecks", Text: r.explanation(), Columns: []string{"Rank", "Transition", "Throughput weight"}}
	columns := []func(e int) string{func(e int) string { return rounded(r.x.frequency[e]) }}
	column := func(title string, value func(e int) string) {
		s.Columns, columns = append(s.Columns, title), append(columns, value)
	}
	if r.kind != synchronousMachine && !math.IsInf(r.weights.of[r.order[0]], 1) {
		column("Wait weight", func(e int) string {
			if weight := r.weights.of[e]; weight >= leastShownWeight || r.x.frequency[e] == 0 {
				return rounded(weight)
			}
			return "< " + rounded(leastShownWeight)
		})
	}
	if r.slopes != nil {
		column("Wait slope", func(e int) string { return rounded(r.slopes[e]) })
	} else if r.isPacedByItself() {
		column("Throughput slope", func(e int) string { return rounded(r.throughputSlope(e)) })
	}
	result, _, _ := r.effect(r.x)
	s.Columns = append(s.Columns, fasterLabel()+": "+result, "Change")
	for i, e := range r.order {
		faster := r.faster[e]
		if i >= mostRankedRows && !slices.Contains(r.promising[:mostPromisingRows], e) {
			continue
		}
		row := []string{strconv.Itoa(r.places[e] + 1), r.transitions[e].name}
		for _, value := range columns {
			row = append(row, value(e))
		}
		value, change := "", "not solved"
		if faster != nil {
			_, value, change = r.effect(faster)
		}
		if r.transitions[e].service.Mean == 0 {
			change = "no service time"
		}
		s.Rows = append(s.Rows, append(row, value, change))
	}
	if len(s.Rows) < len(r.order) {
		s.Text += fmt.Sprintf(" The table has %d of the %d transitions.", len(s.Rows), len(r.order))
	}
	return s
}

func (r *ranking) explanation() string {
	text := "The transitions are ranked by what the same small cut in time gains, "
	switch {
	case r.kind == synchronousMachine:
		text += "which for the throughput goes by their frequency."
	case r.ranksBySlope():
		text += "which is the slope of the queue wait; the wait weight decides ties."
	case r.slopes != nil:
		text += "as the wait weight estimates it; the slope is the derivative of the queue wait."
	default:
		text += "as the wait weight estimates it. The queue wait has no bound, so it has no slope, and the weight is its limit for a long wait."
	}
	if r.watched != none {
		text += " The queue wait is that of " + r.states[r.watched].name + ", as the other queues grow without bound."
	}
	if r.slopeNote != "" {
		text += " Each slope is " + r.slopeNote + "."
	}
	if !r.isPacedByItself() {
		text += " The arrivals fix the throughput, so the throughput weight ranks only the capacity."
	}
	text += fmt.Sprintf(" For “%s”, the machine is solved again with that service time multiplied by %g.", fasterLabel(), 1-fasterBy)
	if slices.Contains(r.faster, nil) {
		solved := len(slices.DeleteFunc(slices.Clone(r.faster), func(x *measures) bool { return x == nil || x == r.x }))
		text += fmt.Sprintf(" That was done only for %d transitions: the bottleneck and those that promise most.", solved)
	}
	return text
}

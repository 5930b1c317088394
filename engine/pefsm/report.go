package pefsm

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"sojourn/engine/internal/words"
	"sojourn/engine/kind"
)

// maxTableRows is the size up to which a table is for reading. The values have everything.
const maxTableRows = 200

func rounded(x float64) string { return digits(x, 6) }

func brief(x float64) string { return digits(x, 4) }

func digits(x float64, count int) string {
	switch {
	case math.IsNaN(x):
		return "unknown"
	case math.IsInf(x, 1):
		return "unbounded"
	}
	return strconv.FormatFloat(x, 'g', count, 64)
}

func (m *model) report(x *measures, ways []waysTo, out *kind.Solution) {
	out.Facts = append(out.Facts, kind.Fact{Key: "machine", Label: "Machine", Text: string(m.kind)})
	out.Notes, out.Warnings = slices.Clone(x.notes), append(m.queueWarnings(x), x.warnings...)
	var mixed []int
	for half := m.drawnStates; half < len(m.states); half += 2 {
		mixed = append(mixed, m.states[half].drawn)
	}
	if len(mixed) > 0 {
		out.Notes = append(out.Notes, "split into a synchronous and an asynchronous half, and reported as a whole: "+m.stateList(mixed))
	}
	if len(ways) < m.drawnStates {
		out.Notes = append(out.Notes, fmt.Sprintf("with over %d states, first passages are computed only to the initial state, %s", allPairsLimit, m.states[m.initial].name))
	}
	states := m.stateResults(x)
	m.mark(x, states, out)
	for _, table := range []kind.Section{m.stateTable(x, states), m.transitionTable(x), m.passageTable(ways)} {
		if len(table.Rows) <= maxTableRows {
			out.Sections = append(out.Sections, table)
		}
	}
}

// queueWarnings says which queues grow without bound, and why.
func (m *model) queueWarnings(x *measures) (warnings []string) {
	queued := m.queuedStates()
	switch {
	case x.isSaturated() && m.kind == betaMachine:
		return []string{fmt.Sprintf("the queue grows without bound: the load is %s, and must be below 1; the machine serves at most %s messages in a unit of time",
			rounded(x.load), rounded(1/x.step))}
	case x.isSaturated():
		return []string{fmt.Sprintf("%s without bound: the machine keeps up with no stream, as the least load is %s; the other results are those of a machine that never finds a queue empty",
			m.queuesGrow(queued), rounded(x.load))}
	case m.kind == betaMachine:
		return nil
	case len(x.pacing) > 1:
		warnings = append(warnings, fmt.Sprintf("%s without bound, though slowly: their rates are in exact proportion to their visits, so they drift like a random walk",
			m.queuesGrow(x.pacing)))
	}
	outrun := slices.DeleteFunc(queued, func(s int) bool {
		_, isPacing := slices.BinarySearch(x.pacing, s)
		return isPacing
	})
	if len(outrun) > 0 {
		first := outrun[0]
		warnings = append(warnings, fmt.Sprintf("%s without bound: the messages of %s set the pace, so %s takes %s in a unit of time while %s arrive",
			m.queuesGrow(outrun), m.stateList(x.pacing), m.states[first].name, rounded(x.visits[first]/x.step), rounded(m.states[first].rate)))
	}
	return warnings
}

func (m *model) queuesGrow(states []int) string {
	if len(states) == 1 {
		return "the queue of " + m.stateList(states) + " grows"
	}
	return "the queues of " + m.stateList(states) + " grow"
}

// mark puts the transitions first, so that the mark of each has its index.
func (m *model) mark(x *measures, states []stateResults, out *kind.Solution) {
	for e := range m.drawnTransitions {
		out.Marks = append(out.Marks, kind.Mark{Element: TransitionElement(e), Lines: []string{"throughput " + brief(x.frequency[e]/x.step)}})
	}
	for s, at := range states {
		mark := kind.Mark{Element: StateElement(m.states[s].name), Lines: []string{words.Percent(x.visits[s]) + " of visits"}}
		if !math.IsNaN(at.timeShare) {
			mark.Lines[0], mark.Bar = words.Percent(at.timeShare)+" of time", min(1, at.timeShare)
		}
		if q := m.states[s].queue; q != none && x.isUnbounded(q) {
			mark.Lines, mark.Alarm = append(mark.Lines, "queue unbounded"), true
		} else if q != none {
			mark.Lines = append(mark.Lines, "queue wait "+brief(at.queueWait))
		}
		out.Marks = append(out.Marks, mark)
	}
}

func (m *model) stateTable(x *measures, states []stateResults) kind.Section {
	table := kind.Section{Title: "States", Columns: []string{"State", "Visits", "Time share", "Holding", "Recurrence"}}
	if m.kind != synchronousMachine {
		table.Columns = append(table.Columns, "Empty", "Queue wait", "Queue length")
	}
	for s, at := range states {
		row := []string{m.states[s].name, rounded(x.visits[s]), rounded(at.timeShare), rounded(at.holding), rounded(1 / at.entranceRate)}
		if m.states[s].queue != none {
			row = append(row, rounded(at.empty), rounded(at.queueWait), rounded(at.queueLength))
		} else if m.kind != synchronousMachine {
			row = append(row, "-", "-", "-")
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func (m *model) transitionTable(x *measures) kind.Section {
	table := kind.Section{Title: "Transitions", Columns: []string{"Transition", "From", "To", "Input/output", "Frequency", "Wait", "Service", "Throughput"}}
	for e, t := range m.transitions[:m.drawnTransitions] {
		wait, _ := m.waitMoments(x, e)
		table.Rows = append(table.Rows, []string{
			t.name, m.states[t.from].name, m.states[t.to].name, cmp.Or(t.input, "-") + "/" + cmp.Or(t.output, "-"),
			rounded(x.frequency[e]), rounded(wait), rounded(t.serviceMean()), rounded(x.frequency[e] / x.step),
		})
	}
	return table
}

func (m *model) passageTable(all []waysTo) kind.Section {
	table := kind.Section{
		Title: "First passage", Text: "The time from entering one state until next entering another.",
		Columns: []string{"From", "To", "Mean", "Second moment"},
	}
	hasApproximation := false
	cell := func(x float64, isExact bool) string {
		if isExact || math.IsNaN(x) {
			return rounded(x)
		}
		hasApproximation = true
		return "≈ " + rounded(x)
	}
	for s, from := range m.states[:m.drawnStates] {
		for _, ways := range all {
			table.Rows = append(table.Rows, []string{
				from.name, m.states[ways.target].name, cell(ways.mean[s], ways.isMeanExact[s]), cell(ways.square[s], ways.isSquareExact[s]),
			})
		}
	}
	if hasApproximation {
		table.Text += " A figure with ≈ takes the wait for a stream as independent of the way there."
	}
	return table
}

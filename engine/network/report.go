package network

import (
	"cmp"
	"fmt"
	"slices"

	"sojourn/engine/internal/words"
	"sojourn/engine/kind"
)

// maxRows is the length up to which a table is for reading. The values have everything.
const maxRows = 200

// maxMarkedRoutes is the number beyond which a drawing has no room for the flow on each.
const maxMarkedRoutes = 400

// report adds the results to a solution. The marks that it has already are remarks on stations.
func (m *model) report(solved *measures, out *kind.Solution) {
	out.Values = m.results(solved)
	remarks := map[kind.Element][]string{}
	for _, mark := range out.Marks {
		remarks[mark.Element] = mark.Lines
	}
	out.Marks = make([]kind.Mark, 0, len(m.stations)+len(m.classes))
	saturations := make([]float64, len(m.stations))
	for s := range m.stations {
		saturations[s] = m.saturation(solved, s)
	}
	highest := slices.Max(saturations)
	var bottlenecks []string
	for s := range m.stations {
		mark := m.stationMark(s, m.total(solved, s))
		mark.Lines = append(mark.Lines, remarks[mark.Element]...)
		if mark.Alarm = highest > 0 && saturations[s] >= highest*(1-loadTolerance); mark.Alarm {
			mark.Lines, bottlenecks = append(mark.Lines, "bottleneck"), append(bottlenecks, m.stations[s].name)
		}
		out.Marks = append(out.Marks, mark)
	}
	if bottlenecks != nil {
		out.Facts = append(out.Facts, kind.Fact{Key: "bottleneck", Label: "Bottleneck", Text: words.Listed(bottlenecks)})
	}
	if len(m.routes) <= maxMarkedRoutes {
		out.Marks = m.markFlows(solved, out.Marks)
	}
	out.Marks = m.markClasses(solved, out.Marks)
	out.Sections = slices.Insert(out.Sections, 0, m.stationTable(solved, saturations))
}

// saturation returns the share of its top speed that a station uses. It differs from the utilisation only with
// speeds, where a station that is always busy may have much to spare.
func (m *model) saturation(solved *measures, station int) float64 {
	s := &m.stations[station]
	switch {
	case s.policy == delay:
		return 0
	case s.speeds == nil:
		return m.total(solved, station).busy / float64(s.servers)
	}
	work := 0.0
	for c, n := range m.nodesAt(station) {
		work += solved.at[m.nodeOf(station, c)].throughput * n.service.Mean
	}
	return work / slices.Max(s.speeds)
}

func (m *model) stationMark(index int, at nodeMeasures) kind.Mark {
	s := &m.stations[index]
	mark := kind.Mark{Element: StationElement(s.name), Lines: make([]string, 0, 2)}
	if s.policy != delay {
		mark.Bar = min(1, at.busy/float64(s.servers))
		mark.Lines = append(mark.Lines, words.Percent(mark.Bar)+" busy")
	}
	mark.Lines = append(mark.Lines, words.Brief(at.jobs)+" jobs")
	if lost := at.refused + at.destroyed; lost > 0 {
		mark.Lines = append(mark.Lines, words.Percent(lost/(at.admitted()+at.refused))+" lost")
	}
	return mark
}

// markFlows puts on each link the jobs or signals that take it per unit of time.
func (m *model) markFlows(solved *measures, marks []kind.Mark) []kind.Mark {
	mark := func(e kind.Element, rate float64) {
		marks = append(marks, kind.Mark{Element: e, Lines: []string{"λ = " + words.Brief(rate)}})
	}
	onRoute := make([]float64, len(m.routes))
	for index := range m.stations {
		leaving := 0.0
		for c := range m.classes {
			n, served := m.node(index, c), solved.at[m.nodeOf(index, c)].throughput
			if leaving += served * n.exit; m.classes[c].byVisits {
				continue
			}
			for _, h := range n.hops {
				onRoute[h.route] += served * h.probability
			}
		}
		s := &m.stations[index]
		if leaving > 0 {
			mark(ExitElement(s.name), leaving)
		}
		at := m.total(solved, index)
		for _, t := range s.triggers {
			mark(TriggerElement(t), (at.moved+at.destroyed)*m.triggers[t].probability)
		}
	}
	for i, rate := range onRoute {
		mark(RouteElement(i), rate)
	}
	return marks
}

func (m *model) markClasses(solved *measures, marks []kind.Mark) []kind.Mark {
	if m.classes[0].name == "" {
		return marks
	}
	byClass, _ := m.populations(solved)
	for c, p := range byClass {
		if p.entering > 0 {
			marks = append(marks, kind.Mark{Element: ClassElement(m.classes[c].name),
				Lines: []string{"throughput " + words.Brief(p.throughput), "response " + words.Brief(p.responding/p.entering)}})
		}
	}
	return marks
}

func (m *model) stationTable(solved *measures, saturations []float64) kind.Section {
	table := kind.Section{Title: "Stations", Columns: []string{"Station", "Throughput", "Utilisation", "Jobs", "Response", "Wait"}}
	shown := make([]int, len(m.stations))
	for s := range shown {
		shown[s] = s
	}
	if len(shown) > maxRows {
		slices.SortFunc(shown, func(a, b int) int { return cmp.Or(cmp.Compare(saturations[b], saturations[a]), a-b) })
		table.Text, shown = fmt.Sprintf("The busiest %d of %d stations.", maxRows, len(shown)), shown[:maxRows]
	}
	for _, index := range shown {
		s, at := &m.stations[index], m.total(solved, index)
		row := []string{s.name, words.Rounded(at.throughput), "-", words.Rounded(at.jobs), "-", "-"}
		if s.policy != delay {
			row[2] = words.Rounded(at.busy / float64(s.servers))
		}
		if at.admitted() > 0 {
			row[4], row[5] = words.Rounded(at.jobs/at.admitted()), words.Rounded(at.queued()/at.admitted())
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

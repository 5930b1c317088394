package network

import (
	"fmt"
	"strconv"

	"sojourn/engine/internal/words"
	"sojourn/engine/kind"
)

// maxFactors is the number of stations whose factors are written out.
const maxFactors = 20

// formula shows the product form with its numbers. idle is by station, for those that no closed class visits.
func (m *model) formula(flow, signals, idle []float64) kind.Section {
	section := kind.Section{Title: "Product form", Formulas: []string{"π(n) = ∏ f(n), over the stations"},
		Text: "In the long run the stations are independent: f(n) is the probability that one holds n jobs."}
	if len(m.chains) > 0 {
		section.Formulas[0] = "π(n) = ∏ f(n) / G, over the stations"
		section.Text = "A station holds n jobs, n[C] of them of class C. G is the sum of the products over the states in which every closed class " +
			"has all its jobs. The visits of a closed class are those for each visit to its reference."
	}
	for s := range m.stations {
		if open, closed := m.visitors(s); !open && !closed {
			continue
		} else if len(section.Formulas) > maxFactors {
			section.Formulas = append(section.Formulas, "…")
			break
		} else if closed {
			section.Formulas = append(section.Formulas, m.stations[s].name+": f(n) = "+m.closedFactor(s, flow))
		} else {
			factor := fmt.Sprintf("%s · %sⁿ%s", words.Rounded(idle[s]), base(m.offered(s, flow, signals)), m.stations[s].divisor())
			section.Formulas = append(section.Formulas, m.stations[s].name+": f(n) = "+factor)
		}
	}
	m.tabulateTraffic(&section, flow, signals)
	return section
}

// base writes a number that is raised to a power.
func base(x float64) string {
	if x != 0 && (x < 1e-4 || x >= 999_999.5) {
		return "(" + words.Rounded(x) + ")"
	}
	return words.Rounded(x)
}

// divisor writes the product of the station's speeds with 1 to n jobs.
func (s *station) divisor() string {
	switch {
	case s.policy == delay:
		return " / n!"
	case s.speeds != nil:
		return " / (speed(1) · … · speed(n))"
	case s.servers > 1:
		servers := strconv.Itoa(s.servers)
		return " / (min(1, " + servers + ") · … · min(n, " + servers + "))"
	}
	return ""
}

func (m *model) closedFactor(station int, flow []float64) string {
	var demand float64
	factor, classes := "n!", 0
	for c, n := range m.nodesAt(station) {
		if n.isVisited {
			demand, classes = flow[m.nodeOf(station, c)]*n.service.Mean, classes+1
			factor += fmt.Sprintf(" · %s^n[%s] / n[%[2]s]!", base(demand), m.classes[c].name)
		}
	}
	switch s := &m.stations[station]; {
	case classes == 1:
		return base(demand) + "ⁿ" + s.divisor()
	case s.policy == delay:
		return factor[len("n! · "):]
	default:
		return factor + s.divisor()
	}
}

func (m *model) tabulateTraffic(section *kind.Section, flow, signals []float64) {
	hasClasses, rate := len(m.classes) > 1, "Arrival rate"
	section.Columns = []string{"Station"}
	if hasClasses {
		section.Columns = append(section.Columns, "Class")
	}
	if len(m.chains) > 0 {
		if rate = "Visits"; len(m.arrivals) > 0 {
			rate = "Visits or arrival rate"
		}
	}
	if section.Columns = append(section.Columns, rate, "Mean service"); signals != nil {
		section.Columns = append(section.Columns, "Signal rate")
	}
	for index := range m.nodes {
		if !m.nodes[index].isVisited {
			continue
		} else if len(section.Rows) == maxRows {
			section.Text += fmt.Sprintf(" The table has the first %d rows.", maxRows)
			return
		}
		row := append(make([]string, 0, len(section.Columns)), m.stations[m.stationOf(index)].name)
		if hasClasses {
			row = append(row, m.classes[m.classOf(index)].name)
		}
		if row = append(row, words.Rounded(flow[index]), words.Rounded(m.nodes[index].service.Mean)); signals != nil {
			row = append(row, words.Rounded(signals[m.stationOf(index)]))
		}
		section.Rows = append(section.Rows, row)
	}
}

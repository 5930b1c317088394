package agents

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/kind"
)

const (
	maxRows   = 200 // the length up to which a table is for reading; the values have everything
	maxListed = 12  // likewise of a list in a sentence
)

func significant(x float64, digits int) string { return strconv.FormatFloat(x, 'g', digits, 64) }

func figure(x float64) string { return significant(x, 6) }

// contrasted writes two numbers with enough digits to tell them apart.
func contrasted(a, b float64) (first, second string) {
	digits := 6
	for digits < 17 && significant(a, digits) == significant(b, digits) {
		digits++
	}
	return significant(a, digits), significant(b, digits)
}

// fromLog writes a number that may be beyond the range of floating point.
func fromLog(x float64) string {
	if math.Abs(x) < 700 {
		return figure(math.Exp(x))
	}
	exponent := math.Floor(x / math.Ln10)
	return fmt.Sprintf("%.4fe%+.0f", math.Exp(x-exponent*math.Ln10), exponent)
}

// listed joins the first few of some texts.
func listed(texts []string, separator string) string {
	if len(texts) > maxListed {
		texts = append(slices.Clip(texts[:maxListed-1]), fmt.Sprintf("… %d more", len(texts)-maxListed+1))
	}
	return strings.Join(texts, separator)
}

func alarm(e kind.Element, line string) kind.Mark {
	return kind.Mark{Element: e, Lines: []string{line}, Alarm: true}
}

func arcAlarms(arcs []int, line string) (marks []kind.Mark) {
	for _, i := range arcs {
		marks = append(marks, alarm(ArcElement(i), line))
	}
	return marks
}

// withAlarms adds alarms to marks, so that each element still has one.
func withAlarms(marks, alarms []kind.Mark) []kind.Mark {
	places := make(map[kind.Element]int, len(marks))
	for i, mark := range marks {
		places[mark.Element] = i
	}
	for _, a := range alarms {
		if i, ok := places[a.Element]; !ok {
			marks = append(marks, a)
		} else if !marks[i].Alarm {
			marks[i].Alarm, marks[i].Lines = true, append(marks[i].Lines, a.Lines...)
		}
	}
	return marks
}

// marks shows the measures on the drawing, and a label's reversed rate, if there are any, on its first active arc.
func (m *model) marks(me *measures, reversedRates []float64) (marks []kind.Mark) {
	share := func(e kind.Element, p float64) {
		marks = append(marks, kind.Mark{Element: e, Bar: min(1, p), Lines: []string{"π = " + significant(p, 4)}})
	}
	for i, a := range m.agents {
		for s, p := range me.inState[i] {
			share(StateElement(a.name, a.states[s]), p)
		}
	}
	for i, x := range reversedRates {
		arcs := m.labels[i].arcs
		first := arcs[slices.IndexFunc(arcs, func(a int) bool { return !m.arcs[a].isPassive })]
		marks = append(marks, kind.Mark{Element: ArcElement(first), Lines: []string{"x = " + significant(x, 4)}})
	}
	for i, r := range m.rings {
		for p, x := range me.inPhase[i] {
			share(PhaseElement(r.name, p+1), x)
		}
		lines := []string{"lap rate " + significant(me.lapRate[i], 4)}
		if me.ringCritical[i] > 0 {
			lines = append(lines, "critical "+significant(me.ringCritical[i], 4))
		}
		marks = append(marks, kind.Mark{Element: RingElement(r.name), Lines: lines})
	}
	return marks
}

// describe fills in a solution from the product forms of the parts.
func (m *model) describe(out *kind.Solution, products []*product, me *measures) {
	rates := kind.Section{Title: "Reversed rates", Columns: []string{"Label", "Active in", "Passive in", "Reversed rate x", "Throughput"}}
	factors := kind.Section{Title: "Factors", Columns: []string{"Agent or ring", "State", "Factor", "Probability"}}
	reversedRates := make([]float64, len(m.labels))
	var theorems []string
	for i, p := range products {
		if p.theorem != independence && !slices.Contains(theorems, p.theorem) {
			theorems = append(theorems, p.theorem)
		}
		if i < maxListed {
			out.Sections = append(out.Sections, p.section(len(products) > 1))
		}
		for _, l := range p.shared {
			reversedRates[l] = p.isolation.x[l]
		}
		factors.Rows = append(factors.Rows, p.factorRows(me)...)
	}
	out.Values = m.values(me)
	for i, l := range m.labels {
		out.Values = append(out.Values, kind.Value{Name: l.rateName(), Value: reversedRates[i]})
		rates.Rows = append(rates.Rows, []string{l.name, m.agents[l.active].name, m.agents[l.passive].name, figure(reversedRates[i]), figure(me.throughput[i])})
	}
	for _, table := range []kind.Section{rates, factors} {
		if len(table.Rows) > maxRows {
			table.Text, table.Rows = fmt.Sprintf("The first %d of %d rows.", maxRows, len(table.Rows)), table.Rows[:maxRows]
		}
		if len(table.Rows) > 0 {
			out.Sections = append(out.Sections, table)
		}
	}
	if len(theorems) == 0 {
		theorems = []string{independence}
	}
	out.Facts = []kind.Fact{{Key: "theorem", Label: "Theorem", Text: strings.Join(theorems, ", ")}}
	if len(products) > 1 {
		out.Notes = append(out.Notes, fmt.Sprintf("the model has %d independent parts, and its distribution is the product of theirs", len(products)))
	}
	out.Marks, out.Warnings = m.marks(me, reversedRates), m.standstills(me)
}

func (p *product) factorRows(me *measures) (rows [][]string) {
	for _, i := range p.members {
		for s, name := range p.agents[i].states {
			rows = append(rows, []string{p.agents[i].name, name, figure(p.isolation.pi[i][s]), figure(me.inState[i][s])})
		}
	}
	for i, r := range p.circles {
		for k, ph := range r.phases {
			rows = append(rows, []string{r.name, strconv.Itoa(k + 1), figure(ph.mean), figure(me.inPhase[i][k])})
		}
	}
	return rows
}

// section gives the formula, and says on what grounds it holds.
func (p *product) section(isOneOfSeveral bool) kind.Section {
	var names, variables, terms []string
	variable := func(name string) string {
		names, variables = append(names, name), append(variables, fmt.Sprint("s", len(names)+1))
		return variables[len(variables)-1]
	}
	for _, a := range p.members {
		terms = append(terms, fmt.Sprintf("π_%s(%s)", p.agents[a].name, variable(p.agents[a].name)))
	}
	for _, r := range p.circles {
		if v := variable(r.name); r.copies == 1 {
			terms = append(terms, fmt.Sprintf("m_%s(%s)", r.name, v))
		} else {
			terms = append(terms, fmt.Sprintf("Π(c = 1…%d) m_%s(%s[c])", r.copies, r.name, v))
		}
	}
	s := kind.Section{Title: "Product form", Text: p.grounds(),
		Formulas: []string{fmt.Sprintf("π(%s) = %s / G", listed(variables, ", "), listed(terms, " · ")), "G = " + fromLog(p.logG)}}
	if isOneOfSeveral {
		s.Title += " of " + listed(names, ", ")
	}
	for _, l := range p.shared[:min(len(p.shared), maxListed)] {
		s.Formulas = append(s.Formulas, fmt.Sprintf("x_%s = %s", p.labels[l].name, figure(p.isolation.x[l])))
	}
	return s
}

func (p *product) grounds() string {
	var text string
	switch p.theorem {
	case independence:
		text = "Nothing here waits for anything else."
	case boucherie:
		text = "By Boucherie's theorem, over the states in which at most one copy is in a section that blocks all."
	case "RCAT":
		text = "By RCAT: each label has one reversed rate x, leaves every state of its passive agent, and enters every state of its active one."
	default:
		text = "By " + p.theorem + ": each label has one reversed rate x, and every recurrent joint state is in balance."
	}
	if p.isolation == nil {
		text += " A factor m is the mean time of a phase."
	} else {
		text += " A factor is the equilibrium of an agent in isolation, with x as the rate of its passive arcs."
	}
	if p.checked > 0 {
		return text + fmt.Sprintf(" Global balance was verified in the %d states of the recurrent class.", p.checked)
	}
	return text + " No joint state had to be listed."
}

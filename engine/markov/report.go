package markov

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"sojourn/engine/internal/words"
	"sojourn/engine/kind"
)

// maxRows is the length up to which a table is for reading. The values and the export have everything.
const maxRows = 200

func (s *solver) notef(format string, args ...any) {
	s.solution.Notes = append(s.solution.Notes, fmt.Sprintf(format, args...))
}

// shares returns the equilibrium of a class: by steps in discrete time, and by time in continuous time.
func (m *model) shares(run longRun) []float64 {
	shares := run.visits
	if m.isContinuous {
		shares = run.time
	}
	shares, total := slices.Clone(shares), floats.SumCompensated(shares)
	for i := range shares {
		shares[i] /= total
	}
	return shares
}

// probabilities returns the long-run probability of each state, over all classes.
func (m *model) probabilities(runs []longRun) []float64 {
	probabilities := make([]float64, len(m.states))
	for _, run := range runs {
		for i, share := range m.shares(run) {
			probabilities[run.states[i]] = run.probability * share
		}
	}
	return probabilities
}

func (s *solver) report() {
	out := s.solution
	for i, me := range s.measures {
		v := s.overall(s.values[i])
		out.Values = append(out.Values, v)
		line := "= " + words.Rounded(v.Value)
		if math.IsNaN(v.Value) {
			line = "undefined"
		}
		out.Marks = append(out.Marks, kind.Mark{Element: MeasureElement(me.name), Lines: []string{line}})
		s.explainStretches(me)
	}
	probabilities := s.probabilities(s.runs)
	for i, p := range probabilities {
		out.Values = append(out.Values, kind.Value{Name: s.probabilityName(i), Value: p, Headline: len(s.measures) == 0 && len(s.states) <= maxRows})
		out.Marks = append(out.Marks, s.mark(i, p))
	}
	s.describeClasses()
	if lost := s.outside(unreachable); len(lost) > 0 {
		s.notef("unreachable from the initial state: %s", s.list(lost))
	}
	if s.errorBound > 0 {
		s.notef("the chain was solved by iteration: a probability that is not well above %.1g has no correct digits", s.errorBound)
	}
}

// overall returns the expected value of a measure, from its value in each class.
func (s *solver) overall(byClass []kind.Value) kind.Value {
	v := byClass[0]
	isUndefined := func(v kind.Value) bool { return math.IsNaN(v.Value) }
	if i := slices.IndexFunc(byClass, isUndefined); i >= 0 {
		if v = byClass[i]; slices.ContainsFunc(byClass, func(v kind.Value) bool { return !isUndefined(v) }) {
			v.Note = fmt.Sprintf("%s if the chain ends in %s; other classes give it a value", v.Note, s.list(s.classes[i].states))
		}
		return v
	}
	if !slices.ContainsFunc(byClass, func(other kind.Value) bool { return other.Value != v.Value }) {
		return v
	}
	terms := make([]float64, len(byClass))
	for i, run := range s.runs {
		terms[i] = run.probability * byClass[i].Value
	}
	v.Value, v.Note = floats.SumCompensated(terms), "the mean over the recurrent classes, each of which has a value of its own"
	return v
}

// explainStretches guards against reading "when" as "while", where the two differ.
func (s *solver) explainStretches(me measure) {
	if me.weighting == byStretch && slices.ContainsFunc(s.classes, func(c class) bool { return s.changesWithinStretch(me, c) }) {
		s.notef("%s weights the last %s before each visit with %s by all the time since the previous such visit; "+
			"to count only the time in states with %[3]s, write while in place of when", me.name, me.reward.name, me.condition.name)
	}
}

func (s *solver) mark(state int, probability float64) kind.Mark {
	mark := kind.Mark{Element: StateElement(s.states[state].name)}
	c := s.classOf[state]
	if c >= 0 {
		mark.Bar, mark.Lines = min(1, probability), []string{"π = " + strconv.FormatFloat(probability, 'g', 4, 64)}
	}
	if role := s.role(state); role != "recurrent" {
		mark.Lines = append(mark.Lines, role)
	} else if len(s.classes) > 1 {
		mark.Lines = append(mark.Lines, fmt.Sprint("class ", c+1))
	}
	return mark
}

func (s *solver) describeClasses() {
	out := s.solution
	if len(s.classes) == 1 {
		switch c := s.classes[0]; {
		case len(c.states) == 1:
			s.notef("%s is absorbing, and the chain is sure to end there", s.list(c.states))
		case c.period > 1:
			s.notef("the chain is periodic, with period %d: its probabilities are long-run shares of the steps, and no limits", c.period)
		}
	} else {
		s.notef("the chain has %d recurrent classes, so its long run depends on chance; the results are the means over the classes", len(s.classes))
		for i, run := range s.runs {
			c := kind.Class{Name: s.list(run.states), Probability: run.probability, States: len(run.states), Period: run.period}
			for _, byClass := range s.values {
				c.Values = append(c.Values, byClass[i])
			}
			for j, share := range s.shares(run) {
				c.Values = append(c.Values, kind.Value{Name: s.probabilityName(run.states[j]), Value: share})
			}
			out.Classes = append(out.Classes, c)
		}
	}
	out.Sections = slices.Insert(out.Sections, 0, s.classification())
}

func (s *solver) classification() kind.Section {
	table := kind.Section{Title: "Classification", Columns: []string{"States", "Class", "Period", "Chance of ending there"}}
	for _, run := range s.runs {
		period := strconv.Itoa(run.period)
		if s.isContinuous {
			period = ""
		}
		table.Rows = append(table.Rows, []string{s.list(run.states), s.role(run.states[0]), period, words.Rounded(run.probability)})
	}
	table = shortened(table)
	for _, role := range []int{transient, unreachable} {
		if states := s.outside(role); len(states) > 0 {
			table.Rows = append(table.Rows, []string{s.list(states), s.role(states[0]), "", "0"})
		}
	}
	if s.isContinuous {
		table.Columns = slices.Delete(table.Columns, 2, 3)
		for i, row := range table.Rows {
			table.Rows[i] = slices.Delete(row, 2, 3)
		}
	}
	return table
}

func shortened(table kind.Section) kind.Section {
	if len(table.Rows) > maxRows {
		table.Text, table.Rows = fmt.Sprintf("The first %d of %d rows.", maxRows, len(table.Rows)), table.Rows[:maxRows]
	}
	return table
}

// describeReduced adds the tables of a reduced chain, and makes the first one the derived model.
func (s *solver) describeReduced(r *reduced, runs []longRun) {
	title := "Chain reduced to " + r.condition.name
	states := kind.Section{Title: title + ": states", Columns: []string{"State", "Initial", "Equilibrium"}}
	for i, p := range r.probabilities(runs) {
		states.Rows = append(states.Rows, []string{r.states[i].name, words.Rounded(r.states[i].initial), words.Rounded(p)})
	}
	transitions := kind.Section{Title: title + ": transitions", Columns: []string{"From", "To", "Probability"}}
	if r.isContinuous {
		transitions.Columns[2] = "Rate"
	}
	for _, t := range r.transitions {
		transitions.Rows = append(transitions.Rows, []string{r.states[t.from].name, r.states[t.to].name, words.Rounded(t.weight)})
	}
	s.solution.Sections = append(s.solution.Sections, shortened(states), shortened(transitions))
	if sinks := filter(r.kept, func(state int) bool { return !r.condition.holds(state) }); len(sinks) > 0 {
		s.notef("the reduced chain keeps %s, to stand for where %s never holds again", s.list(sinks), r.condition.name)
	}
	if s.solution.Derived == nil {
		s.solution.Derived = &kind.Derived{Title: title, Text: r.text("The visits to the states in which " + r.condition.name + " holds.")}
	}
}

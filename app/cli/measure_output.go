package cli

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/numeral"
	"sojourn/engine/pefsm/timing"
)

func (m *measurement) number(x float64) string {
	if math.IsNaN(x) {
		return "-"
	}
	return strconv.FormatFloat(numeral.Within(x, m.epsilon), 'g', -1, 64)
}

func (m *measurement) heading(test timing.Test) []string {
	t := m.tests.Machine.Transitions[test.Transition]
	return []string{t.Name, t.Label(), test.Class.String()}
}

func (m *measurement) table() string {
	rows := [][]string{{"Transition", "In/out", "Class", "Service (" + m.unit + ")", "Error", "Model", "Difference", ""}}
	for _, test := range m.tests.Transitions {
		e, model := m.estimate(test), m.tests.Machine.Transitions[test.Transition].Service.Mean
		reach, difference := "-", "-"
		if e.Known() {
			half := e.Reach()
			if reach = fmt.Sprintf("±%.2g", half); e.Value > 0 {
				reach += fmt.Sprintf(" (%.1f%%)", 100*half/e.Value)
			}
			if model > 0 {
				difference = fmt.Sprintf("%+.1f%%", 100*(e.Value-model)/model)
			}
		}
		if rows = append(rows, append(m.heading(test), m.number(e.Value), reach, m.number(model), difference, e.Note)); e.Note != "" {
			rows[0][len(rows[0])-1] = "Note"
		}
	}
	return aligned("", rows)
}

func (m *measurement) summary(elapsed time.Duration) string {
	subject := "the simulated machine"
	if m.program != nil {
		subject = m.program[0]
	}
	text := fmt.Sprintf("Measured %d of %s of %s, in %s (%.2f s).", len(m.times()), numeral.Counted(len(m.tests.Transitions), "transition"), subject, numeral.Counted(m.rounds, "round"), elapsed.Seconds())
	if m.stop == measureInterrupted {
		return "The measurement was interrupted. " + text
	}
	return text
}

func (m *measurement) planText() string {
	rows := [][]string{{"Transition", "In/out", "Class", "Time", "Why"}}
	for _, test := range m.tests.Transitions {
		rows = append(rows, append(m.heading(test), termsText(test.Terms), test.Reason))
	}
	text := aligned("", rows)
	if len(m.tests.Sequences) == 0 {
		return text + "\nNo transition can be tested.\n"
	}
	rows = [][]string{{"Sequence", "Preamble", "Timed", "Probe", "Postamble"}}
	for i, s := range m.tests.Sequences {
		row := []string{fmt.Sprint("#", i+1)}
		for _, part := range [][]int{s.Preamble, s.Body, s.Probe, s.Postamble} {
			if row = append(row, "none"); len(part) > 0 {
				row[len(row)-1] = m.tests.Machine.Walk(part)
			}
		}
		if s.Restart {
			row[len(row)-1] = "restart"
		}
		rows = append(rows, row)
	}
	return text + "\n" + aligned("", rows)
}

// termsText writes a sum of the times of sequences, as in "#3 - #1".
func termsText(terms []timing.Term) string {
	if len(terms) == 0 {
		return "-"
	}
	var text strings.Builder
	for _, t := range terms {
		if t.Factor < 0 {
			text.WriteString(" - ")
		} else {
			text.WriteString(" + ")
		}
		if factor := math.Abs(t.Factor); factor != 1 {
			fmt.Fprintf(&text, "%.4g × ", factor)
		}
		fmt.Fprint(&text, "#", t.Sequence+1)
	}
	return strings.TrimSpace(strings.TrimPrefix(text.String(), " + "))
}

type measureJSON struct {
	Format      int               `json:"format"`
	Stop        string            `json:"stop"`
	Program     []string          `json:"program,omitempty"`
	Unit        string            `json:"unit"`
	Epsilon     float64           `json:"epsilon"`
	Rounds      int               `json:"rounds"`
	Transitions []measuredJSON    `json:"transitions"`
	Sequences   []sequenceJSON    `json:"sequences"`
	Written     bool              `json:"written"`
	Notes       []string          `json:"notes"`
	Problems    []jsonout.Problem `json:"problems,omitempty"`
}

func (measureJSON) isReport() {}

type measuredJSON struct {
	Name   string         `json:"name"`
	Input  string         `json:"input"`
	Output string         `json:"output"`
	Class  string         `json:"class"`
	Reason string         `json:"reason"`
	Terms  []termJSON     `json:"terms"`
	Model  jsonout.Number `json:"model"`
	Value  jsonout.Number `json:"value"`
	Low    jsonout.Number `json:"low"`
	High   jsonout.Number `json:"high"`
	Varies bool           `json:"varies"`
	Note   string         `json:"note,omitempty"`
}

type termJSON struct {
	Sequence int     `json:"sequence"`
	Factor   float64 `json:"factor"`
}

type sequenceJSON struct {
	Preamble  []int `json:"preamble"`
	Timed     []int `json:"timed"`
	Probe     []int `json:"probe"`
	Postamble []int `json:"postamble"`
	Restart   bool  `json:"restart"`
}

func (m *measurement) json(err error) measureJSON {
	j := measureJSON{Format: 1, Stop: m.stop, Program: m.program, Unit: m.unit, Epsilon: m.epsilon, Rounds: m.rounds, Written: m.written,
		Transitions: []measuredJSON{}, Sequences: []sequenceJSON{}, Notes: append([]string{}, m.notes...)}
	if err != nil {
		j.Problems = jsonout.Problems(jsonout.ProblemsOf(err))
	}
	for _, test := range m.tests.Transitions {
		t, e := m.tests.Machine.Transitions[test.Transition], m.estimate(test)
		row := measuredJSON{Name: t.Name, Input: t.Input, Output: t.Output, Class: test.Class.String(), Reason: test.Reason, Terms: []termJSON{},
			Model: jsonout.Number(t.Service.Mean), Value: jsonout.Number(e.Value), Low: jsonout.Number(e.Low), High: jsonout.Number(e.High), Varies: e.Varies}
		if !m.plansOnly {
			row.Note = e.Note
		}
		for _, term := range test.Terms {
			row.Terms = append(row.Terms, termJSON{term.Sequence, term.Factor})
		}
		j.Transitions = append(j.Transitions, row)
	}
	list := func(walk []int) []int { return append([]int{}, walk...) } // never null
	for _, s := range m.tests.Sequences {
		j.Sequences = append(j.Sequences, sequenceJSON{list(s.Preamble), list(s.Body), list(s.Probe), list(s.Postamble), s.Restart})
	}
	return j
}

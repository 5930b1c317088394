package timingview

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/pefsm/timing"
)

const mostSequences = 40 // of one transition; each costs widgets

const mostDigits = 8 // to tell two bounds apart; closer ones are left out

func number(x float64, digits int) string { return strconv.FormatFloat(x, 'g', digits, 64) }

// reach returns the larger distance from an estimate to its bounds: as a share, unless it may be the whole.
func reach(e timing.Estimate) string {
	far := max(e.High-e.Value, e.Value-e.Low)
	if far >= e.Value {
		return "± " + number(far, 2)
	}
	return fmt.Sprintf("± %.1f%%", math.Ceil(1000*far/e.Value)/10)
}

func (s State) cells(i int) (cells [cellCount]string) {
	m, test := s.Tests.Machine, s.Tests.Transitions[i]
	t := m.Transitions[i]
	cells[classCell], cells[nameCell], cells[labelCell] = test.Class.String(), t.Name, t.Label()
	cells[statesCell], cells[modelCell], cells[remarkCell] = m.States[t.From]+" to "+m.States[t.To], number(t.Service.Mean, 4), test.Reason
	switch e, measured := s.Estimates[i]; {
	case test.Class == timing.Untestable:
	case measured && e.Known():
		cells[estimateCell], cells[errorCell], cells[remarkCell] = number(e.Value, 4), reach(e), cmp.Or(e.Note, test.Reason)
	case measured:
		cells[estimateCell], cells[remarkCell] = "failed", e.Note
	case s.Measuring && s.Current == i:
		cells[estimateCell] = "measuring…"
	}
	return cells
}

// An account is all that there is to say of one transition.
type account struct {
	title, reason, result string
	sequences             [][5]string // its part in the sum, the preamble, the body, the probe and the postamble
}

func (a account) equal(b account) bool {
	return a.title == b.title && a.reason == b.reason && a.result == b.result && slices.Equal(a.sequences, b.sequences)
}

func (s State) account(i int) (a account) {
	m, test := s.Tests.Machine, s.Tests.Transitions[i]
	t := m.Transitions[i]
	a.title = fmt.Sprintf("%s: %s, from %s to %s", t.Name, t.Label(), m.States[t.From], m.States[t.To])
	a.reason = fmt.Sprintf("It is %s: %s.", test.Class, strings.TrimSuffix(test.Reason, "."))
	if len(test.Terms) > mostSequences {
		a.reason += fmt.Sprintf(" These are the first %d of its %d sequences.", mostSequences, len(test.Terms))
	}
	if e, measured := s.Estimates[i]; measured && test.Class != timing.Untestable {
		a.result = result(e)
	}
	terms := slices.Clone(test.Terms)
	slices.SortStableFunc(terms, func(a, b timing.Term) int { return cmp.Compare(b.Factor, a.Factor) })
	for n, term := range terms[:min(len(terms), mostSequences)] {
		part := "plus"
		if term.Factor < 0 {
			part = "minus"
		} else if len(terms) == 1 && term.Factor == 1 {
			part = "the only one"
		} else if n == 0 {
			part = "time of"
		}
		if size := math.Abs(term.Factor); size != 1 {
			part += " " + number(size, 3) + " ×"
		}
		q := s.Tests.Sequences[term.Sequence]
		walk := func(transitions []int) string {
			if len(transitions) == 0 {
				return ""
			}
			return m.Walk(transitions)
		}
		back := walk(q.Postamble)
		if q.Restart {
			back = "restart"
		}
		a.sequences = append(a.sequences, [5]string{part, walk(q.Preamble), walk(q.Body), walk(q.Probe), back})
	}
	return a
}

func result(e timing.Estimate) string {
	note := strings.TrimSuffix(e.Note, ".")
	if !e.Known() {
		return "It could not be measured: " + note + "."
	}
	text := "Its service time is "
	if e.Varies {
		text = "Its mean service time is "
	}
	digits := 4
	for digits < mostDigits && number(e.Low, digits) == number(e.High, digits) {
		digits++
	}
	text += number(e.Value, digits)
	if low, high := number(e.Low, digits), number(e.High, digits); low != high {
		text += ", between " + low + " and " + high
	}
	if note != "" {
		text += "; " + note
	}
	return text + "."
}

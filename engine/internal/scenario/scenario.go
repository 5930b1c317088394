// Package scenario looks for a sequence of messages in a run.
//
// Only messages from one of the scenario's lifelines to another count. As in UML, they are ordered along each
// lifeline, and those that share no lifeline may pass in any order. A lifeline is busy from its first message to its
// last, and a message that it then takes part in must be the next one drawn on it.
//
// The scenario may begin anywhere, so a [Search] keeps several attempts going. If none succeeds, the one
// that came furthest says what differed.
package scenario

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
)

// mostAttempts bounds the work for each message. Beyond it the oldest attempt is given up.
const mostAttempts = 256

// An Expected is a message of a scenario.
type Expected struct {
	From, To  int // lifelines
	Name      string
	Arguments []Argument
	Condition *peek.Expr
	Relative  bool // the two times count from the message before
	Earliest  float64
	Latest    float64

	Label, ConditionText, TimeText string
}

// An Argument is a constant, a name, or neither for any value.
type Argument struct {
	Constant *vm.Value
	Name     string
}

// A Search looks for one scenario.
type Search struct {
	run       *sim.Run
	glass     *peek.Glass
	lifelines []string
	lifeline  []int // of each process, or -1
	expected  []Expected
	drawnOn   [][]int // the messages of each lifeline

	attempts []*attempt // the first has matched nothing, and stays
	seen     *attempt
	furthest miss
}

// An attempt is a part of the scenario that has been matched.
type attempt struct {
	passed  []int     // how many messages of each lifeline
	times   []float64 // of each message; NaN until it is matched
	matched int
	names   []string
	values  []vm.Value
}

// A miss is how an attempt ended.
type miss struct {
	*attempt
	message  int
	sameName bool
	text     string
}

// Start begins a search in a run that is built, and has not taken a step. Lifeline gives that of a process's path, or -1.
func Start(run *sim.Run, glass *peek.Glass, lifelines []string, lifeline func(path string) int, expected []Expected) *Search {
	s := &Search{run: run, glass: glass, lifelines: lifelines, expected: expected, drawnOn: make([][]int, len(lifelines))}
	for _, path := range run.Processes() {
		s.lifeline = append(s.lifeline, lifeline(path))
	}
	for i, e := range expected {
		s.drawnOn[e.From], s.drawnOn[e.To] = append(s.drawnOn[e.From], i), append(s.drawnOn[e.To], i)
	}
	s.attempts = []*attempt{{passed: make([]int, len(lifelines)), times: slices.Repeat([]float64{math.NaN()}, len(expected))}}
	s.listen()
	return s
}

func (s *Search) listen() {
	s.run.Listen(func(process int) bool { return s.lifeline[process] >= 0 }, s.hear)
}

// Clone returns a search that goes on in a clone of the run. The two share their attempts, which never change.
func (s *Search) Clone(run *sim.Run, glass *peek.Glass) *Search {
	clone := new(*s)
	clone.run, clone.glass, clone.attempts = run, glass, slices.Clone(s.attempts)
	clone.listen()
	return clone
}

// next returns the message that a lifeline waits for, or -1.
func (s *Search) next(a *attempt, lifeline int) int {
	if a.passed[lifeline] == len(s.drawnOn[lifeline]) {
		return -1
	}
	return s.drawnOn[lifeline][a.passed[lifeline]]
}

func (s *Search) isBusy(a *attempt, lifeline int) bool {
	return a.passed[lifeline] > 0 && s.next(a, lifeline) >= 0
}

func (s *Search) hear(m *sim.Message) {
	from, to := s.lifeline[m.From.Process], s.lifeline[m.To.Process]
	if s.seen != nil || from < 0 || to < 0 || from == to {
		return
	}
	var advanced []*attempt
	kept := s.attempts[:0]
	for _, a := range s.attempts {
		awaited, why := s.next(a, from), func() string { return "" }
		var further *attempt
		if awaited >= 0 && awaited == s.next(a, to) && s.expected[awaited].From == from {
			further, why = s.match(a, awaited, m)
		} else if !s.isBusy(a, from) || s.isBusy(a, to) && s.next(a, to) < awaited {
			awaited = s.next(a, to)
		}
		isIdle := !s.isBusy(a, from) && !s.isBusy(a, to)
		switch {
		case further != nil && further.matched == len(s.expected):
			s.seen, s.attempts = further, nil
			return
		case further != nil:
			advanced = append(advanced, further)
		case !isIdle || awaited >= 0 && s.expected[awaited].From == from && s.expected[awaited].To == to && a.matched == 0:
			s.noteMiss(a, awaited, m, why)
		}
		if isIdle {
			kept = append(kept, a)
		}
	}
	for _, a := range advanced {
		if !slices.ContainsFunc(kept, func(b *attempt) bool { return s.areAlike(a, b) }) {
			kept = append(kept, a)
		}
	}
	s.attempts = slices.Delete(kept, 1, max(1, len(kept)-mostAttempts))
}

// areAlike reports whether two attempts will fare the same.
func (s *Search) areAlike(a, b *attempt) bool {
	for i, e := range s.expected {
		if e.Relative && i > 0 && math.IsNaN(a.times[i]) && math.Float64bits(a.times[i-1]) != math.Float64bits(b.times[i-1]) {
			return false
		}
	}
	return slices.Equal(a.passed, b.passed) && slices.Equal(a.names, b.names) && slices.EqualFunc(a.values, b.values, s.glass.Equal)
}

// match returns the attempt after a message, or else what more there is to say of the difference than the message itself.
func (s *Search) match(a *attempt, index int, m *sim.Message) (*attempt, func() string) {
	e := &s.expected[index]
	because := func(format, detail string) (*attempt, func() string) {
		return nil, func() string { return fmt.Sprintf(format, detail) }
	}
	if e.Name != m.Name || len(e.Arguments) != len(m.Arguments) {
		return because("%s", "")
	}
	next := &attempt{matched: a.matched + 1, names: slices.Clip(a.names), values: slices.Clip(a.values)}
	for i, argument := range e.Arguments {
		switch bound := slices.Index(next.names, argument.Name); {
		case argument.Constant != nil && !s.glass.Equal(*argument.Constant, m.Arguments[i]):
			return because("%s", "")
		case bound >= 0 && !s.glass.Equal(next.values[bound], m.Arguments[i]):
			return nil, func() string {
				return fmt.Sprintf(", where %s was %s", argument.Name, s.glass.Print(next.values[bound]))
			}
		case bound < 0 && argument.Name != "":
			next.names, next.values = append(next.names, argument.Name), append(next.values, s.glass.Keep(m.Arguments[i]))
		}
	}
	if e.Condition != nil {
		holds, err := s.glass.Holds(*e.Condition, func(name string) (vm.Value, bool) {
			if i := slices.Index(next.names, name); i >= 0 {
				return next.values[i], true
			}
			return m.To.Variable(name)
		})
		if err != nil {
			return because(", and its condition failed: %s", err.Error())
		} else if !holds {
			return because(", and %s did not hold", e.ConditionText)
		}
	}
	if !s.isInTime(a, index) {
		return because(", and not at %s", e.TimeText)
	}
	next.passed, next.times = slices.Clone(a.passed), slices.Clone(a.times)
	next.passed[e.From]++
	next.passed[e.To]++
	next.times[index] = s.run.Now
	return next, nil
}

func (s *Search) isInTime(a *attempt, index int) bool {
	e, now := &s.expected[index], s.run.Now
	origin := 0.0
	if e.Relative && index > 0 {
		origin = a.times[index-1] // NaN, and so out of time, if that has not passed
	}
	const rounding = 1e-9 // 0.1 + 0.2 is to count as 0.3
	slack := rounding*max(e.Earliest, now-origin) + 1e-15*now
	return origin+e.Earliest-slack <= now && now <= origin+e.Latest+slack
}

func (s *Search) noteMiss(a *attempt, awaited int, m *sim.Message, why func() string) {
	best, sameName := s.furthest, s.expected[awaited].Name == m.Name
	if best.attempt != nil && (a.matched < best.matched || a.matched == best.matched && (best.sameName || !sameName)) {
		return
	}
	text := fmt.Sprintf("message %d differed at time %s: expected %s, but there came %s(%s) from %s to %s%s",
		awaited+1, formatTime(s.run.Now), s.describe(awaited), m.Name, s.printAll(m.Arguments),
		s.lifelines[s.lifeline[m.From.Process]], s.lifelines[s.lifeline[m.To.Process]], why())
	s.furthest = miss{a, awaited, sameName, text}
}

func (s *Search) printAll(values []vm.Value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = s.glass.Brief(v)
	}
	return strings.Join(texts, ", ")
}

func (s *Search) describe(message int) string {
	e := &s.expected[message]
	return fmt.Sprintf("%s from %s to %s", e.Label, s.lifelines[e.From], s.lifelines[e.To])
}

func formatTime(t float64) string { return fmt.Sprintf("%.10g", t) }

// A Verdict is what a search has found so far.
type Verdict struct {
	Seen     bool
	Time     float64
	Matched  []bool
	Differed int
	Text     string
}

// IsSeen reports whether the search is over.
func (s *Search) IsSeen() bool { return s.seen != nil }

// Verdict says what the search has found so far.
func (s *Search) Verdict() Verdict {
	if s.seen != nil {
		at := slices.Max(s.seen.times)
		return Verdict{true, at, s.seen.progress(), -1, "seen at time " + formatTime(at)}
	}
	best := s.furthest
	for _, a := range s.attempts {
		if best.attempt == nil || a.matched > best.matched {
			awaited := slices.IndexFunc(a.times, math.IsNaN)
			best = miss{attempt: a, message: awaited, text: fmt.Sprintf("message %d did not come by time %s: expected %s",
				awaited+1, formatTime(s.run.Now), s.describe(awaited))}
		}
	}
	return Verdict{Matched: best.progress(), Differed: best.message, Text: best.text}
}

func (a *attempt) progress() []bool {
	matched := make([]bool, len(a.times))
	for i, t := range a.times {
		matched[i] = !math.IsNaN(t)
	}
	return matched
}

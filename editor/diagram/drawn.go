package diagram

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"sojourn/engine/debug"
	"sojourn/engine/kind"
)

// Marked returns the marks of a solution, or of a refusal, as an overlay of the [Drawn] diagram. Marks on one element add up.
func Marked(marks []kind.Mark) Overlay {
	o := Overlay{Parts: map[ID]Decoration{}}
	for _, m := range marks {
		d := o.Parts[ID(m.Element)]
		d.Lines = append(d.Lines, m.Lines...)
		d.Tip = strings.Join(d.Lines, "\n") // they do not show from afar
		if m.Bar > 0 {
			d.Bar = &Bar{Share: min(m.Bar, 1)}
		}
		if m.Heat > d.Heat {
			d.Heat = min(m.Heat, 1)
		}
		if m.Alarm {
			d.Light = Alarm
		}
		o.Parts[ID(m.Element)] = d
	}
	return o
}

// An Inspector reads the variables of a run without changing it. An engine.Run is one.
type Inspector interface {
	Evaluate(in debug.Ref, expression string) (debug.Variable, error)
}

// An Animation shows a run of a drawn model on its diagram.
type Animation struct {
	shows []kind.Show
	flows []kind.Flow

	// A record has only the changes, so the values at its start are those that the one before it left.
	values map[string]debug.Sample
	upTo   int64
}

// Animated returns the animation of a translation.
func Animated(t kind.Translation) *Animation {
	return &Animation{shows: t.Shows, flows: t.Flows, values: map[string]debug.Sample{}}
}

func variableOf(f kind.Flow) string { return f.Instance + "." + f.Variable }

// Recording returns what a run has to record for its tokens to show.
func (a *Animation) Recording() (r debug.Recording) {
	for _, f := range a.flows {
		if f.Message != "" {
			r.Events = true
		} else if !slices.Contains(r.Variables, variableOf(f)) {
			r.Variables = append(r.Variables, variableOf(f))
		}
	}
	return r
}

// Look returns the state of a run as an overlay, without tokens. It must be called on the run's goroutine.
func (a *Animation) Look(run Inspector) Overlay {
	type reading struct{ instance, expression string }
	texts := map[reading]string{} // each state of a chain asks for the same variable
	read := func(instance, expression string) string {
		text, ok := texts[reading{instance, expression}]
		if !ok {
			if v, err := run.Evaluate(debug.InstanceRef(instance), expression); err == nil {
				text = v.Text
			}
			texts[reading{instance, expression}] = text
		}
		return text
	}
	o := Overlay{Parts: map[ID]Decoration{}}
	for _, s := range a.shows {
		d, text := o.Parts[ID(s.Element)], read(s.Instance, s.Variable)
		switch amount, isAmount := amountOf(text); {
		case text == "" || text == "nil": // its process has not begun
			continue
		case s.Look == kind.Light:
			if s.Equals == "" && !(amount > 0) || s.Equals != "" && !printsAs(text, s.Equals) {
				continue
			}
			d.Light = Current
		case s.Look == kind.Label:
			d.Lines = append(d.Lines, strings.TrimSpace(s.Caption+" "+text))
		default:
			for _, method := range []string{" size", " occupation"} {
				if !isAmount {
					amount, isAmount = amountOf(read(s.Instance, s.Variable+method))
				}
			}
			d.Bar, d.Held = fill(amount, s.Capacity), int(amount)
		}
		o.Parts[ID(s.Element)] = d
	}
	return o
}

func amountOf(text string) (amount float64, ok bool) {
	switch text {
	case "true":
		return 1, true
	case "false":
		return 0, true
	}
	amount, err := strconv.ParseFloat(text, 64)
	return amount, err == nil
}

// printsAs takes a string with or without its quotes.
func printsAs(text, wanted string) bool { return text == wanted || text == `"`+wanted+`"` }

// fill shows a queue without a bound as one that fills ever more slowly.
func fill(size float64, capacity int) *Bar {
	const halfFull = 5
	if capacity > 0 {
		return &Bar{Share: size / float64(capacity), Text: fmt.Sprintf("%g/%d", size, capacity)}
	}
	return &Bar{Share: max(size, 0) / (max(size, 0) + halfFull), Text: fmt.Sprintf("%g", size)}
}

// Tokens returns those for what a record holds after a step, in order: the latest for each link.
// If they stay, there is only the last. It should see the records of a run in turn, on one goroutine.
func (a *Animation) Tokens(r debug.Record, since int64, travel time.Duration, stay bool) (tokens []Token) {
	if r.From != a.upTo && r.To > r.From {
		clear(a.values)
	}
	latest, labels := map[ID]int64{}, map[ID]string{}
	for _, f := range a.flows {
		if step := a.lastStep(f, r); step > max(since, latest[ID(f.Element)]) {
			latest[ID(f.Element)], labels[ID(f.Element)] = step, f.Label
		}
	}
	for _, f := range a.flows {
		if id := ID(f.Element); latest[id] > 0 && !slices.ContainsFunc(tokens, func(t Token) bool { return t.Link == id }) {
			tokens = append(tokens, Token{Link: id, Label: labels[id], Travel: travel, Stays: stay})
		}
	}
	for _, s := range r.Samples {
		a.values[s.Variable] = s
	}
	if r.To > r.From {
		a.upTo = r.To
	}
	slices.SortStableFunc(tokens, func(s, t Token) int { return int(latest[s.Link] - latest[t.Link]) })
	if stay {
		return tokens[max(len(tokens)-1, 0):]
	}
	return tokens
}

// Moves reports whether a record has something for a token after a step. It is safe on any goroutine.
func (a *Animation) Moves(r debug.Record, since int64) bool {
	for i := len(r.Events) - 1; i >= 0 && r.Events[i].Step > since; i-- {
		if slices.ContainsFunc(a.flows, func(f kind.Flow) bool { return f.Message != "" && carries(f, r.Events[i]) }) {
			return true
		}
	}
	for i := len(r.Samples) - 1; i >= 0 && r.Samples[i].Step > since; i-- {
		s := &r.Samples[i]
		if slices.ContainsFunc(a.flows, func(f kind.Flow) bool { return f.Message == "" && hasValue(s, f.Equals) && variableOf(f) == s.Variable }) {
			return true
		}
	}
	return false
}

// hasValue takes "" for any value.
func hasValue(s *debug.Sample, text string) bool {
	amount, ok := amountOf(text)
	return text == "" || ok && s != nil && s.Value == amount
}

// lastStep returns the last step of a record at which a flow occurs, or 0.
func (a *Animation) lastStep(f kind.Flow, r debug.Record) (step int64) {
	if f.Message != "" {
		for _, e := range r.Events {
			if carries(f, e) {
				step = e.Step
			}
		}
		return step
	}
	var before *debug.Sample
	if s, ok := a.values[variableOf(f)]; ok {
		before = &s
	}
	for i, name := 0, variableOf(f); i < len(r.Samples); i++ {
		if s := &r.Samples[i]; s.Variable == name {
			if s.Step > r.From && hasValue(before, f.From) && hasValue(s, f.Equals) {
				step = s.Step
			}
			before = s
		}
	}
	return step
}

func carries(f kind.Flow, e debug.Event) bool {
	if e.Name != f.Message || e.From.Process != f.Instance || f.Port != "" && e.From.Port != f.Port {
		return false
	}
	return f.Parameter <= 0 || f.Parameter <= len(e.Arguments) && printsAs(e.Arguments[f.Parameter-1].Text, f.Equals)
}

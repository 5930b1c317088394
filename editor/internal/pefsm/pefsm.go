// Package pefsm draws a protocol state machine: its states as circles, and its transitions as labelled arrows.
//
// It reads the text and not the checked model, so a machine draws while it is still unfinished. A state may exist only
// because a transition names it, and the first state named is the initial one unless the file says otherwise. Edits
// therefore write down whatever they would else change by the way.
package pefsm

import (
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
)

// The keys that say how a transition gets its message.
const (
	probability = "probability"
	rate        = "rate"
	arrivalRate = "arrivalRate"
)

// A machine is a diagram in the making.
type machine struct {
	*drawn.Diagram
	isBeta      bool
	initial     string
	states      []*state // in the order in which the engine meets them
	byID        map[diagram.ID]*state
	transitions []drawn.Entry
	shared      []string // the keys whose values all transitions have in common, and the caption gives
}

// Draw describes the diagram.
func Draw(d *drawn.Diagram) {
	d.Hint = "Drag a State here from the palette. Then drag from its edge to another state, or to an empty place, for a transition."
	d.Arithmetic = []string{arrivalRate, "states.*.synchronous", "transitions.*.probability", "transitions.*.rate", "transitions.*.wait", "transitions.*.service"}
	m := &machine{Diagram: d, isBeta: d.Root.Has(arrivalRate), transitions: d.Root.Entries("transitions"), byID: map[diagram.ID]*state{}}
	m.readStates()
	m.findShared()
	d.Title, d.Caption = "Protocol state machine", m.caption()
	for _, s := range m.states {
		m.drawState(s)
	}
	for _, e := range m.transitions {
		m.drawTransition(e)
	}
	d.Fields = []diagram.Field{
		drawn.Example(d.Field("Arrival rate", d.Root.Text(arrivalRate), m.setArrivalRate), "none",
			"With a rate here, all messages come from one Poisson stream and share one queue: the machine is asynchronous beta."),
		drawn.Help(d.Root.Choice("Initial state", "initial", m.Declared(states)...), "Where runs and timing tests start."),
	}
	d.Fields[1].Value = m.initial
	d.Tool("Machine", "State", "A state of the protocol. Drag from its edge for a transition.", func(c *drawn.Change, at diagram.Spot) {
		c.Select(states.ID(m.addState(c, at)))
		c.Type()
	})
	d.Offer, d.Connect, d.Deleted = drawn.OfferTransition(m.isState), m.connect, m.keepStates
}

// caption says which kind of machine this is, and what its labels leave out.
func (m *machine) caption() []string {
	if len(m.transitions) == 0 {
		return nil
	}
	lines := []string{"Hybrid machine"}
	switch {
	case m.isBeta:
		lines[0] = "Asynchronous beta machine, with arrivals at the rate " + m.Root.Text(arrivalRate)
	case !slices.ContainsFunc(m.states, func(s *state) bool { return len(s.streamed) > 0 }):
		lines[0] = "Synchronous machine"
	case !slices.ContainsFunc(m.states, func(s *state) bool { return len(s.drawn) > 0 }):
		lines[0] = "Asynchronous alpha machine"
	}
	var terms []string
	for _, key := range m.shared {
		terms = append(terms, term(m.transitions[0], key))
	}
	if len(terms) > 0 {
		lines = append(lines, "Every transition: "+strings.Join(terms, ", "))
	}
	return lines
}

// setArrivalRate makes the machine a beta one, or ends that. A beta machine has neither rates nor waits.
func (m *machine) setArrivalRate(c *drawn.Change, text string) {
	if text == "" {
		c.Remove(m.Root.Path(arrivalRate))
		return
	}
	c.Fail(m.CheckNumber("Arrival rate", text, drawn.Positive))
	before := c.Text()
	for _, s := range m.states {
		m.ratesToProbabilities(c, s)
	}
	for _, e := range m.transitions {
		c.Remove(e.Path("wait"))
	}
	if c.Text() != before {
		c.Say("One stream now decides the waits, and rates have become probabilities. Undo brings both back.")
	}
	c.Set(m.Root.Path(arrivalRate), tomledit.Number(text))
}

package pefsm

import (
	"cmp"
	"image"
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/pefsm"
)

var (
	mentions = []string{"states.*.name", "transitions.*.from", "transitions.*.to"}
	states   = drawn.Names{What: "state", Prefix: string(pefsm.StateElement("")), Used: append(slices.Clip(mentions), "initial")}

	statesPath  = tomledit.Path{"states"}
	initialPath = tomledit.Path{"initial"}
)

type state struct {
	name            string
	entry           drawn.Entry   // zero unless it is listed under "states"
	isTwin          bool          // an earlier one has its name
	ends            int           // of transitions, at it
	drawn, streamed []drawn.Entry // its transitions without a rate, and with one
}

func (s *state) isMixed() bool { return len(s.drawn) > 0 && len(s.streamed) > 0 }

// shape is a circle with room on its rim for all that ends there.
func (s *state) shape() drawn.Shape {
	const perEnd, largest = 8, 136
	circle, across := drawn.Circle, min(s.ends*perEnd, largest)
	circle.Size = func(text image.Point) image.Point {
		size := drawn.Circle.Size(text)
		return image.Pt(max(size.X, across), max(size.Y, across))
	}
	return circle
}

func (m *machine) readStates() {
	for _, e := range m.Root.Entries("states") {
		if name := e.Text("name"); m.byID[states.ID(name)] != nil {
			m.states = append(m.states, &state{name: name, entry: e, isTwin: true})
		} else {
			m.stateNamed(name).entry = e
		}
	}
	for _, e := range m.transitions {
		if s := m.stateNamed(e.Text("from")); e.Has(rate) {
			s.streamed = append(s.streamed, e)
		} else {
			s.drawn = append(s.drawn, e)
		}
		m.stateNamed(e.Text("from")).ends++
		m.stateNamed(e.Text("to")).ends++
	}
	if len(m.states) > 0 {
		m.initial = cmp.Or(m.Root.Text("initial"), m.states[0].name)
	}
}

func (m *machine) stateNamed(name string) *state {
	id := states.ID(name)
	if m.byID[id] == nil {
		m.byID[id] = &state{name: name}
		m.states = append(m.states, m.byID[id])
	}
	return m.byID[id]
}

// sort says in a short word how a state gets its messages.
func (m *machine) sort(s *state) []string {
	switch {
	case s.isMixed():
		return []string{"mixed", "sync " + cmp.Or(s.entry.Text("synchronous"), "?")}
	case m.isBeta || len(s.streamed) > 0:
		return []string{"async"}
	case len(s.drawn) > 0:
		return []string{"sync"}
	}
	return nil
}

func (m *machine) drawState(s *state) {
	node := drawn.Node{
		ID: states.ID(s.name), Title: "State " + s.name, Entry: s.entry, Names: &states, Name: s.name, Shape: s.shape(),
		Lines: m.sort(s), Start: s.name == m.initial && !s.isTwin, Listable: true, Fields: []diagram.Field{m.Name("Name", s.name, states)},
	}
	if s.isTwin {
		listed := states
		listed.Declared = mentions[0]
		node.Fields[0] = s.entry.Name("Name", "name", listed)
	}
	if s.isMixed() || s.entry.Has("synchronous") {
		share := m.Field("Synchronous", s.entry.Text("synchronous"), func(c *drawn.Change, text string) { m.setShare(c, s, text) })
		node.Fields = append(node.Fields, drawn.Help(share, "The chance of taking one of the transitions with a probability, and not one with a rate."))
	}
	if !node.Start {
		node.Actions = append(node.Actions, m.Action("Start Here", func(c *drawn.Change) { c.Set(initialPath, tomledit.String(s.name)) }))
	}
	node.Actions = append(node.Actions, m.Action("Add Self-Loop", func(c *drawn.Change) { m.addTransition(c, s, s.name) }))
	if len(s.streamed) > 0 {
		node.Actions = append(node.Actions, m.Action("Turn Rates into Probabilities", func(c *drawn.Change) { m.ratesToProbabilities(c, s) }))
	}
	m.Node(node)
}

func (m *machine) setShare(c *drawn.Change, s *state, text string) {
	if text == "" {
		s.dropShare(c)
		return
	}
	c.Fail(m.CheckNumber("Synchronous", text, drawn.Probability))
	if s.entry.Has("name") {
		c.Set(s.entry.Path("synchronous"), tomledit.Number(text))
		return
	}
	m.pinInitial(c)
	c.Add(statesPath, tomledit.Text("name", s.name), tomledit.Pair{Key: "synchronous", Value: tomledit.Number(text)})
}

func (s *state) dropShare(c *drawn.Change) {
	if s.entry.Has("synchronous") {
		c.Remove(s.entry.Path("synchronous"))
	}
}

// pinInitial names the initial state, before an edit that may put another one first.
func (m *machine) pinInitial(c *drawn.Change) {
	if m.initial != "" && !c.Has(initialPath) {
		c.Set(initialPath, tomledit.String(m.initial))
	}
}

func (m *machine) addState(c *drawn.Change, at diagram.Spot) (name string) {
	name = m.Fresh(states, "S")
	m.pinInitial(c)
	c.Add(statesPath, tomledit.Text("name", name))
	c.Place(states.ID(name), at.At)
	return name
}

// keepStates lists the states that have lost their last mention, unless they are meant to go, and keeps the initial one.
func (m *machine) keepStates(c *drawn.Change, gone []diagram.ID) {
	named := map[string]bool{"": true}
	for _, p := range c.Match(mentions...) {
		named[c.Scalar(p)] = true
	}
	for _, s := range m.states {
		if !named[s.name] && !slices.Contains(gone, states.ID(s.name)) {
			c.Add(statesPath, tomledit.Text("name", s.name))
		}
	}
	first := cmp.Or(c.Scalar(statesPath.To("0", "name")), c.Scalar(transitionsPath.To("0", "from")))
	if first != m.initial && !slices.Contains(gone, states.ID(m.initial)) {
		m.pinInitial(c)
	}
}

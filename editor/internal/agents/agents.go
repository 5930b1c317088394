// Package agents draws cooperating agents: each as a box around its state graph, each ring as a box around its cycle of
// phases, and each critical section as a block whose colour its phases share.
//
// It reads the text and not the checked model, so a model draws, and can be edited, while a label still lacks its partner.
package agents

import (
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
)

// A drawing is a diagram in the making.
type drawing struct {
	*drawn.Diagram
	agents []*agent
	rings  []*ring
	// What the IDs of the nodes stand for.
	states   map[diagram.ID]state
	phases   map[diagram.ID]phase
	sections map[diagram.ID]string
}

// Draw describes the diagram.
func Draw(d *drawn.Diagram) {
	d.Title = "Cooperating agents"
	d.Hint = "Drag an Agent or a Ring here from the palette. Then drag from the edge of a state to another, or to an empty place, for an arc."
	d.Arithmetic = []string{"arcs.*.rate", "rings.*.means.*", "rings.*.rates.*", "rings.*.copies"}
	dr := &drawing{Diagram: d, states: map[diagram.ID]state{}, phases: map[diagram.ID]phase{}, sections: map[diagram.ID]string{}}
	dr.readAgents()
	for _, a := range dr.agents {
		dr.drawAgent(a)
	}
	for _, e := range d.Root.Entries("rings") {
		dr.drawRing(e)
	}
	dr.drawSections()
	dr.suggestPlaces()
	dr.addLabelFields()

	d.Tool("Agents", "Agent", "A Markov chain that cooperates with others through the labels of its arcs.", dr.addAgent)
	d.Tool("Agents", "State", "A state of the agent that it is dropped on. Drag from its edge for an arc.", dr.dropState)
	d.Tool("Rings", "Ring", "A process that goes through its phases in turn, for ever.", dr.addRing)
	d.Tool("Rings", "Phase", "A phase of the ring that it is dropped on.", dr.dropPhase)
	d.Tool("Rings", "Section", "A critical section, which holds one ring at a time. Drag from it to its phases.", dr.addSection)
	d.Offer, d.Connect = dr.offer, dr.connect
	d.Deleted = func(c *drawn.Change, ids []diagram.ID) {
		dr.forgetStates(c, ids)
		dr.forgetPhases(c, ids)
	}
}

// gesture returns what a drag from a node to a spot makes, and how. The name is "" if it makes nothing.
func (dr *drawing) gesture(from diagram.ID, to diagram.Spot) (name string, do func(*drawn.Change)) {
	if s, ok := dr.states[from]; ok {
		target, isState := dr.states[to.On]
		switch {
		case from == to.On:
			return "Self-Loop", func(c *drawn.Change) { s.agent.addArc(c, s.name, s.name) }
		case isState && target.agent == s.agent:
			return "Arc", func(c *drawn.Change) { s.agent.addArc(c, s.name, target.name) }
		case to.On == "" || to.On == s.agent.id():
			return "Arc to a New State", func(c *drawn.Change) { s.agent.addArc(c, s.name, s.agent.addState(c, to.At)) }
		}
		return "", nil
	}
	if _, isSection := dr.sections[from]; isSection {
		if to.On == "" {
			return "", nil
		}
		from, to.On = to.On, from
	}
	p, isPhase := dr.phases[from]
	section, isSection := dr.sections[to.On]
	switch {
	case !isPhase:
	case isSection && !slices.Contains(p.sections(), section):
		return "Critical Phase", func(c *drawn.Change) { p.setSections(c, append(p.sections(), section)) }
	case to.On == "" || to.On == p.ring.id:
		return "Next Phase", func(c *drawn.Change) { p.ring.insertPhase(c, p.number+1, to.At) }
	}
	return "", nil
}

func (dr *drawing) offer(from diagram.ID, to diagram.Spot) string {
	name, _ := dr.gesture(from, to)
	return name
}

func (dr *drawing) connect(c *drawn.Change, from diagram.ID, to diagram.Spot) {
	_, do := dr.gesture(from, to)
	do(c)
}

// find returns the entry of a list that has a name, in the text as a change has left it, or nil.
func find(c *drawn.Change, list, name string) tomledit.Path {
	for _, i := range c.Keys(tomledit.Path{list}) {
		if p := (tomledit.Path{list, i}); c.Scalar(p.To("name")) == name {
			return p
		}
	}
	return nil
}

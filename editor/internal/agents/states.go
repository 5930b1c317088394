package agents

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/agents"
)

var agentNames = drawn.Names{What: "agent", Prefix: string(agents.AgentElement("")), Used: []string{"agents.*.name", "arcs.*.agent"}}

// An agent is all that the file says under one name. It needs no entry of its own: its arcs imply it and its states.
type agent struct {
	name    string
	entry   drawn.Entry
	states  []string // in the order in which they are first named
	named   map[string]bool
	initial string
	arcs    []drawn.Entry
}

type state struct {
	agent *agent
	name  string
}

func (a *agent) id() diagram.ID { return agentNames.ID(a.name) }

func stateID(agent, state string) diagram.ID { return diagram.ID(agents.StateElement(agent, state)) }

func (a *agent) stateNames() drawn.Names {
	return drawn.Names{
		What: "state", Prefix: string(stateID(a.name, "")), Used: []string{"agents.*.states.*", "agents.*.initial", "arcs.*.from", "arcs.*.to"},
		Where: func(e drawn.Entry) bool { return cmp.Or(e.Text("agent"), e.Text("name")) == a.name },
	}
}

func (a *agent) mention(state string) {
	if state != "" && !a.named[state] {
		a.named[state], a.states = true, append(a.states, state)
	}
}

func (dr *drawing) readAgents() {
	byName := map[string]*agent{}
	get := func(name string, entry drawn.Entry) *agent {
		if byName[name] == nil {
			byName[name] = &agent{name: name, entry: entry, named: map[string]bool{}}
			dr.agents = append(dr.agents, byName[name])
		}
		return byName[name]
	}
	for _, e := range dr.Root.Entries("agents") {
		a := get(e.Text("name"), e)
		for _, s := range e.Entries("states") {
			a.mention(s.Text(""))
		}
	}
	for _, e := range dr.Root.Entries("arcs") {
		a := get(e.Text("agent"), drawn.Entry{})
		a.arcs = append(a.arcs, e)
		a.mention(e.Text("from"))
		a.mention(e.Text("to"))
	}
	for _, a := range dr.agents {
		a.mention(a.entry.Text("initial"))
		if len(a.states) > 0 {
			a.initial = cmp.Or(a.entry.Text("initial"), a.states[0])
		}
	}
}

func (dr *drawing) drawAgent(a *agent) {
	name := dr.Field("Name", a.name, func(c *drawn.Change, to string) {
		dr.refuseTaken(c, ringNames, to)
		c.Rename(agentNames, a.name, to)
		for _, s := range a.states {
			c.Became(stateID(a.name, s), stateID(to, s))
		}
	})
	rename := name.Set
	name.Set = func(to string) (diagram.ID, error) {
		if _, err := rename(to); err != nil {
			return a.id(), err
		}
		return agentNames.ID(strings.TrimSpace(to)), nil
	}
	initial := dr.Field("Starts in", a.initial, a.startIn)
	initial.Control, initial.Choices = diagram.Choice, a.states
	dr.Node(drawn.Node{
		ID: a.id(), Title: "Agent " + a.name, Entry: a.entry, Names: &agentNames, Name: a.name, Shape: drawn.Block, Fill: colors.Paper,
		Fields: []diagram.Field{name, initial},
	})
	names := a.stateNames()
	for _, s := range a.states {
		node := drawn.Node{
			ID: names.ID(s), Title: fmt.Sprintf("State %s of %s", s, a.name), Names: &names, Name: s, Shape: drawn.Circle, In: a.id(),
			Start: s == a.initial, Fields: []diagram.Field{dr.Name("Name", s, names)},
		}
		if !node.Start {
			node.Actions = append(node.Actions, dr.Action("Start Here", func(c *drawn.Change) { a.startIn(c, s) }))
		}
		node.Actions = append(node.Actions, dr.Action("Add Self-Loop", func(c *drawn.Change) { a.addArc(c, s, s) }))
		dr.states[node.ID] = state{a, s}
		dr.Node(node)
	}
	for _, e := range a.arcs {
		dr.drawArc(a, e)
	}
}

// refuseTaken keeps agents and rings from sharing a name, as their results would.
func (dr *drawing) refuseTaken(c *drawn.Change, others drawn.Names, name string) {
	if slices.Contains(dr.Declared(others), name) {
		c.Fail(fmt.Errorf("%s is already the name of another %s", name, others.What))
	}
}

// declare returns the agent's entry, and makes one if it has none.
func (a *agent) declare(c *drawn.Change) tomledit.Path {
	if p := find(c, "agents", a.name); p != nil {
		return p
	}
	return tomledit.Path{"agents", strconv.Itoa(c.Add(tomledit.Path{"agents"}, tomledit.Text("name", a.name)))}
}

// list writes the agent's states down, so that they and its start no longer depend on its arcs.
func (a *agent) list(c *drawn.Change, states []string) {
	entry := a.declare(c)
	var values []tomledit.Value
	for _, s := range states {
		values = append(values, tomledit.String(s))
	}
	var listed []string
	for _, i := range c.Keys(entry.To("states")) {
		listed = append(listed, c.Scalar(entry.To("states", i)))
	}
	if !slices.Equal(listed, states) {
		c.Set(entry.To("states"), tomledit.Array(values...))
	}
	if !slices.Contains(states, a.initial) {
		c.File.Remove(entry.To("initial"))
	}
}

func (a *agent) startIn(c *drawn.Change, state string) {
	if !a.named[state] {
		c.Fail(fmt.Errorf("%s has no state %q", a.name, state))
	}
	c.Set(a.declare(c).To("initial"), tomledit.String(state))
}

func (a *agent) addState(c *drawn.Change, at image.Point) (name string) {
	for n := 1; name == "" || a.named[name]; n++ {
		name = strconv.Itoa(n)
	}
	a.list(c, append(slices.Clone(a.states), name))
	c.Place(stateID(a.name, name), at)
	return name
}

// freshName returns one that no agent and no ring has.
func (dr *drawing) freshName(stem string) string {
	return dr.Fresh(drawn.Names{Used: append([]string{ringNames.Declared}, agentNames.Used...)}, stem)
}

func (dr *drawing) addAgent(c *drawn.Change, at diagram.Spot) {
	a := &agent{name: dr.freshName("A")}
	a.addState(c, at.At)
	c.Select(a.id())
	c.Type()
}

// dropState adds a state to the agent under it, or else to the only one. In an empty model it starts an agent.
func (dr *drawing) dropState(c *drawn.Change, at diagram.Spot) {
	i := slices.IndexFunc(dr.agents, func(a *agent) bool {
		return a.id() == at.On || dr.states[at.On].agent == a || len(dr.agents) == 1 ||
			slices.ContainsFunc(a.arcs, func(e drawn.Entry) bool { return arcID(e.Index()) == at.On })
	})
	switch {
	case len(dr.agents) == 0:
		dr.addAgent(c, at)
	case i < 0:
		c.Fail(errors.New("drop the state inside the agent that it belongs to"))
	default:
		c.Select(stateID(dr.agents[i].name, dr.agents[i].addState(c, at.At)))
		c.Type()
	}
}

// forgetStates keeps the states that only deleted arcs named. An agent goes with its last state.
func (dr *drawing) forgetStates(c *drawn.Change, ids []diagram.ID) {
	for _, a := range dr.agents {
		left := slices.DeleteFunc(slices.Clone(a.states), func(s string) bool { return slices.Contains(ids, stateID(a.name, s)) })
		lostArc := slices.ContainsFunc(a.arcs, func(e drawn.Entry) bool { return slices.Contains(ids, arcID(e.Index())) })
		switch {
		case slices.Contains(ids, a.id()) || len(left) == len(a.states) && !lostArc:
		case len(left) > 0:
			a.list(c, left)
		case find(c, "agents", a.name) != nil:
			c.Remove(find(c, "agents", a.name))
		}
	}
}

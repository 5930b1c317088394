package markov

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
)

var initialPath = tomledit.Path{"initial"}

// members returns the values of a table by their keys, which may have dots in them.
func members(e drawn.Entry, key string) map[string]drawn.Entry {
	byKey, keys := map[string]drawn.Entry{}, e.Keys(key)
	for i, member := range e.Entries(key) {
		byKey[keys[i]] = member
	}
	return byKey
}

func (ch *chain) readInitial() map[string]string {
	initial := map[string]string{}
	for name, e := range members(ch.Root, "initial") {
		initial[name] = e.Text("")
	}
	if name := ch.Root.Text("initial"); name != "" {
		initial[name] = "1"
	} else if names := ch.Declared(states); !ch.Root.Has("initial") && len(names) > 0 {
		initial[names[0]] = "1"
	}
	return initial
}

func (ch *chain) drawState(e drawn.Entry) {
	name := e.Text("name")
	start := ch.initial[name]
	node := drawn.Node{
		ID: states.ID(name), Title: "State " + name, Entry: e, Names: &states, Name: name, Shape: drawn.Circle,
		Start: start != "" && start != "0",
	}
	ch.stateNames[node.ID] = name
	values := members(e, "rewards")
	for _, reward := range e.Keys("rewards") {
		node.Lines = append(node.Lines, reward+" = "+values[reward].Text(""))
	}
	if node.Start && start != "1" {
		node.Lines = append(node.Lines, "starts: "+start)
	}
	initial := e.Field("Initial probability", start, func(c *drawn.Change, text string) { ch.setInitial(c, name, text) })
	initial.Example, initial.Help = "0", "The chance that the chain starts here. With 1, it starts nowhere else."
	node.Fields = append([]diagram.Field{e.Name("Name", "name", states), initial}, ch.rewardFields(e, values)...)

	if start != "1" {
		node.Actions = append(node.Actions, ch.Action("Start Here", func(c *drawn.Change) { ch.setInitial(c, name, "1") }))
	}
	node.Actions = append(node.Actions, ch.Action("Add Self-Loop", func(c *drawn.Change) { ch.addTransition(c, name, name) }))
	if ch.time == discrete && len(ch.exits[name]) > 0 {
		node.Actions = append(node.Actions, ch.Action("Scale Probabilities to Add Up to 1", func(c *drawn.Change) { ch.normalise(c, name) }))
	}
	ch.Node(node)
}

// rewardFields has a field for each reward of the chain, and one that adds another.
func (ch *chain) rewardFields(e drawn.Entry, values map[string]drawn.Entry) (fields []diagram.Field) {
	for _, reward := range ch.Declared(rewards) {
		f := e.Field(reward, values[reward].Text(""), func(c *drawn.Change, text string) { ch.setReward(c, e, reward, text) })
		f.Example = "0"
		fields = append(fields, f)
	}
	add := e.Field("New reward", "", func(c *drawn.Change, text string) {
		name, value, _ := strings.Cut(text, "=")
		if name, value = strings.TrimSpace(name), strings.TrimSpace(value); name == "" || value == "" {
			c.Fail(errors.New("write the reward as NAME = VALUE, such as up = 1"))
		}
		ch.setReward(c, e, name, value)
	})
	add.Example, add.Help = "up = 1", "A reward is 0 in the states that give it no value. One that is only 0 or 1 can be a condition."
	return drawn.Group("Rewards", append(fields, add)...)
}

func (ch *chain) setReward(c *drawn.Change, state drawn.Entry, name, text string) {
	path := state.Path("rewards", name)
	switch {
	case text == "" && len(state.Keys("rewards")) == 1:
		c.Remove(state.Path("rewards"))
	case text == "":
		c.Remove(path)
	case text == "true" || text == "false":
		c.Set(path, tomledit.Bool(text == "true"))
	default:
		_, err := ch.Evaluate(text)
		c.Fail(err)
		c.Set(path, tomledit.Number(text))
	}
}

// setInitial writes one initial state as its name, and several as a table.
func (ch *chain) setInitial(c *drawn.Change, name, text string) {
	if text == "1" {
		c.Set(initialPath, tomledit.String(name))
		return
	}
	if text != "" {
		p, err := ch.Evaluate(text)
		if c.Fail(err); p < 0 || p > 1 {
			c.Fail(fmt.Errorf("a probability must lie between 0 and 1, and this is %g", p))
		}
	}
	if len(ch.Root.Keys("initial")) == 0 {
		var pairs []tomledit.Pair
		for only := range ch.initial {
			pairs = append(pairs, tomledit.Pair{Key: only, Value: tomledit.Number("1")})
		}
		c.Set(initialPath, tomledit.Table(pairs...))
	}
	if text != "" {
		c.Set(initialPath.To(name), tomledit.Number(text))
	} else if len(ch.initial) == 1 {
		c.Fail(errors.New("the chain must start somewhere: choose Start Here on another state"))
	} else {
		c.Remove(initialPath.To(name))
	}
}

func (ch *chain) addState(c *drawn.Change, at diagram.Spot) (name string) {
	name = ch.Fresh(states, "S")
	c.Add(tomledit.Path{"states"}, tomledit.Text("name", name))
	c.Place(states.ID(name), at.At)
	if len(ch.stateNames) == 0 {
		c.Set(initialPath, tomledit.String(name))
	}
	return name
}

// forget takes deleted states out of the initial distribution, and keeps the kind of time when the last rate goes.
func (ch *chain) forget(c *drawn.Change, ids []diagram.ID) {
	names := c.Keys(initialPath)
	gone := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !slices.Contains(ids, states.ID(name)) })
	if len(gone) > 0 && len(gone) == len(names) {
		c.Remove(initialPath)
	}
	for _, name := range gone {
		c.Remove(initialPath.To(name))
	}
	if ch.time == continuous && len(c.Keys(transitionsPath)) == 0 {
		c.Set(timePath, tomledit.String(continuous))
	}
}

// Package markov draws a Markov chain: its states as circles, its transitions as arrows, and its measures as boxes.
//
// It reads the text and not the checked model, so a chain draws, and can be edited, while its sums are still wrong.
package markov

import (
	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/engine/markov"
)

var (
	states = drawn.Names{
		What: "state", Prefix: string(markov.StateElement("")), Declared: "states.*.name",
		Used: []string{"initial", "initial.#", "transitions.*.from", "transitions.*.to"},
	}
	rewards = drawn.Names{
		What: "reward", Prefix: "reward:", Declared: "states.*.rewards.#",
		Used: []string{"duration", "measures.*.reward", "measures.*.when", "measures.*.while"},
	}
	measures = drawn.Names{What: "measure", Prefix: string(markov.MeasureElement("")), Declared: "measures.*.name"}
)

// The values of the key "time".
const (
	discrete   = "discrete"
	continuous = "continuous"
)

// A chain is a diagram in the making.
type chain struct {
	*drawn.Diagram
	time        string
	transitions []drawn.Entry
	exits       map[string][]drawn.Entry // by the name of their state
	stateNames  map[diagram.ID]string
	initial     map[string]string // the probabilities of starting in states, as they are written
}

// Draw describes the diagram.
func Draw(d *drawn.Diagram) {
	d.Title = "Markov chain"
	d.Hint = "Drag a State here from the palette. Then drag from its edge to another state, or to an empty place, for a transition."
	d.Arithmetic = []string{"initial.*", "states.*.rewards.*", "transitions.*.probability", "transitions.*.rate"}
	ch := &chain{Diagram: d, transitions: d.Root.Entries("transitions"), exits: map[string][]drawn.Entry{}, stateNames: map[diagram.ID]string{}}
	ch.time, ch.initial = ch.readTime(), ch.readInitial()
	for _, t := range ch.transitions {
		ch.exits[t.Text("from")] = append(ch.exits[t.Text("from")], t)
	}
	for _, e := range d.Root.Entries("states") {
		ch.drawState(e)
	}
	for _, e := range ch.transitions {
		ch.drawTransition(e)
	}
	for _, e := range d.Root.Entries("measures") {
		ch.drawMeasure(e)
	}
	ch.addFields()
	d.Tool("Chain", "State", "A state of the chain. Drag from its edge for a transition.", func(c *drawn.Change, at diagram.Spot) {
		c.Select(states.ID(ch.addState(c, at)))
		c.Type()
	})
	d.Tool("Chain", "Measure", "The long-run mean or variance of a reward, by visits or by time.", ch.addMeasure)
	d.Offer, d.Connect, d.Deleted = drawn.OfferTransition(ch.isState), ch.connect, ch.forget
}

// readTime decides as the engine does.
func (ch *chain) readTime() string {
	if time := ch.Root.Text("time"); time == discrete || time == continuous {
		return time
	}
	for _, t := range ch.transitions {
		if t.Has("rate") && !t.Has("probability") {
			return continuous
		} else if t.Has("probability") && !t.Has("rate") {
			break
		}
	}
	return discrete
}

func (ch *chain) addFields() {
	time := ch.Field("Time", ch.time, ch.setTime)
	time.Control, time.Choices = diagram.Choice, []string{discrete, continuous}
	fields := []diagram.Field{drawn.Help(time, "In discrete time transitions have probabilities, and in continuous time rates.")}
	if ch.time == discrete || ch.Root.Has("duration") {
		fields = append(fields, drawn.Help(ch.rewardChoice(ch.Root, "Duration", "duration"),
			"The reward that says how long a step in each state lasts. Without one, each lasts 1."))
	}
	if ch.time == discrete {
		ch.Actions = append(ch.Actions, ch.Action("Scale All Probabilities to Add Up to 1", func(c *drawn.Change) {
			for _, name := range ch.Declared(states) {
				ch.normalise(c, name)
			}
		}))
	}
	var names []diagram.Field
	for _, name := range ch.Declared(rewards) {
		names = append(names, ch.Field(name, name, func(c *drawn.Change, to string) { c.Rename(rewards, name, to) }))
	}
	drawn.HelpOnce(names, "Type over a reward to rename it in every state and measure.")
	ch.Fields = append(append(ch.Fields, fields...), drawn.Group("Rewards", names...)...)
}

// rewardChoice is the field of a key that names a reward, or is left out.
func (ch *chain) rewardChoice(e drawn.Entry, label, key string) diagram.Field {
	return e.Choice(label, key, append([]string{""}, ch.Declared(rewards)...)...)
}

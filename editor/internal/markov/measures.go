package markov

import (
	"errors"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/markov"
)

func (ch *chain) drawMeasure(e drawn.Entry) {
	name := e.Text("name")
	lines := []string{strings.ReplaceAll(e.Text("type"), "-", " ") + " of " + e.Text("reward")}
	for _, key := range []string{"when", "while"} {
		if e.Has(key) {
			lines = append(lines, key+" "+e.Text(key))
		}
	}
	fields := []diagram.Field{
		e.Name("Name", "name", measures),
		drawn.Help(e.Choice("Type", "type", markov.MeasureTypes()...), "A sample measure counts each visit once. A time measure weights it by its length."),
		e.Choice("Reward", "reward", ch.Declared(rewards)...),
	}
	if isTimed := strings.HasPrefix(e.Text("type"), "time"); isTimed || e.Has("while") {
		fields = append(fields,
			drawn.Help(ch.conditionField(e, "While", "while", "when"), "Only the time in states where this reward is 1 counts."),
			drawn.Help(ch.conditionField(e, "When", "when", "while"), "This reward is 1 where a new stretch of time begins. Each stretch counts with its last reward."))
	} else {
		fields = append(fields, drawn.Help(ch.conditionField(e, "When", "when", "while"), "Only the visits to states where this reward is 1 count."))
	}
	ch.Node(drawn.Node{ID: measures.ID(name), Title: "Measure " + name, Entry: e, Names: &measures, Name: name, Shape: drawn.Block, Lines: lines, Fields: fields})
}

// conditionField sets one of a measure's two kinds of condition, in place of the other.
func (ch *chain) conditionField(e drawn.Entry, label, key, other string) diagram.Field {
	f := ch.rewardChoice(e, label, key)
	if e.Has(other) {
		f.Set = e.Field(label, f.Value, func(c *drawn.Change, reward string) {
			if reward == "" {
				c.Remove(e.Path(key))
				return
			}
			c.Set(e.Path(key), tomledit.String(reward))
			c.Remove(e.Path(other))
		}).Set
	}
	return f
}

// addMeasure also gives the chain its first reward, if it has none to measure.
func (ch *chain) addMeasure(c *drawn.Change, at diagram.Spot) {
	all := ch.Root.Entries("states")
	if len(all) == 0 {
		c.Fail(errors.New("add a state first: a measure averages the rewards of states"))
		return
	}
	reward := "r"
	if names := ch.Declared(rewards); len(names) > 0 {
		reward = names[0]
	} else {
		c.Set(all[0].Path("rewards", reward), tomledit.Number("1"))
	}
	name, average := ch.Fresh(measures, "Measure"), "sample-average"
	if ch.time == continuous || ch.Root.Has("duration") {
		average = "time-average"
	}
	c.Add(tomledit.Path{"measures"}, tomledit.Text("name", name), tomledit.Text("type", average), tomledit.Text("reward", reward))
	c.Place(measures.ID(name), at.At)
	c.Select(measures.ID(name))
	c.Type()
}

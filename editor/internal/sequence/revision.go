package sequence

import (
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/engine"
)

// A revision is a scenario that is being changed. It knows where each message came from, so that notes can follow.
type revision struct {
	engine.Scenario
	origins []int             // by message, its index before; -1 for a new one
	renamed map[string]string // lifelines
}

func (c *chart) revise() *revision {
	return &revision{c.scenario.Clone(), upTo(len(c.scenario.Messages)), make(map[string]string)}
}

func upTo(n int) []int {
	indexes := make([]int, n)
	for i := range indexes {
		indexes[i] = i
	}
	return indexes
}

func pick[T any](list []T, indexes []int) (picked []T) {
	for _, i := range indexes {
		picked = append(picked, list[i])
	}
	return picked
}

// keep leaves only some messages, in the order given.
func (r *revision) keep(indexes []int) {
	r.Messages, r.origins = pick(r.Messages, indexes), pick(r.origins, indexes)
}

func (r *revision) insert(at int, messages ...engine.Exchange) (ids []diagram.ID) {
	r.Messages = slices.Insert(r.Messages, at, messages...)
	r.origins = slices.Insert(r.origins, at, slices.Repeat([]int{-1}, len(messages))...)
	for i := range messages {
		ids = append(ids, messageID(at+i))
	}
	return ids
}

func (c *chart) freeScenarioName(name string) string {
	all := c.doc.Scenarios()
	return draft.Unique(name, func(n string) bool { return indexOfScenario(all, n) >= 0 })
}

// save makes a revision one undo step. In the empty diagram that makes a new scenario, which the outcome then shows.
func (c *chart) save(step string, r *revision, selected ...diagram.ID) (diagram.Outcome, error) {
	outcome := diagram.Outcome{Select: selected}
	all, layout := c.doc.Scenarios(), c.doc.Layout()
	if i := indexOfScenario(all, c.scenario.Name); i < 0 {
		r.Name = c.freeScenarioName("Scenario")
		all, outcome.Show = append(all, r.Scenario), subject(r.Name)
	} else if r.Equal(c.scenario) {
		return outcome, nil
	} else {
		all[i] = r.Scenario
		c.carryNotes(layout[document.SheetName(subject(r.Name))].Notes, r)
	}
	return outcome, c.doc.Apply(document.Change{Name: step, Layout: layout, Scenarios: &all})
}

// carryNotes keeps each note attached to its element. That of a deleted element comes loose.
func (c *chart) carryNotes(notes []document.Note, r *revision) {
	for i, note := range notes {
		id := diagram.ID(note.On)
		if was := c.messageOf(id); was >= 0 {
			id = ""
			if is := slices.Index(r.origins, was); is >= 0 {
				id = messageID(is)
			}
		} else if was := c.lifelineOf(id); was >= 0 {
			id = ""
			if name := r.nameOf(c.scenario.Lifelines[was].Instance); indexOfLifeline(r.Scenario, name) >= 0 {
				id = lifelineID(name)
			}
		}
		notes[i].On = string(id)
	}
}

func (r *revision) nameOf(instance string) string {
	if name, ok := r.renamed[instance]; ok {
		return name
	}
	return instance
}

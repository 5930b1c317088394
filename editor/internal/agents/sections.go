package agents

import (
	"cmp"
	"fmt"
	"slices"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/agents"
)

var sectionNames = drawn.Names{
	What: "section", Prefix: string(agents.SectionElement("")), Declared: "sections.*.name", Used: []string{"rings.*.critical.#"},
}

// The values of the key "blocks".
const (
	blocksAll   = "all"
	blocksEntry = "entry"
)

func (dr *drawing) sectionFill(name string) colors.Name {
	fills := []colors.Name{colors.Cluster, colors.Requirement, colors.Data, colors.Note}
	return fills[max(0, slices.Index(dr.Declared(sectionNames), name))%len(fills)]
}

func (dr *drawing) drawSections() {
	for _, e := range dr.Root.Entries("sections") {
		name, blocks := e.Text("name"), cmp.Or(e.Text("blocks"), blocksAll)
		mode := e.Choice("Blocks", "blocks", blocksAll, blocksEntry)
		mode.Value, mode.Help = blocks, "While a ring is in the section, all others are frozen, or they only cannot enter it."
		meaning := map[string]string{blocksAll: "the others freeze", blocksEntry: "the others stay out"}[blocks]
		dr.sections[sectionNames.ID(name)] = name
		dr.Node(drawn.Node{
			ID: sectionNames.ID(name), Title: "Section " + name, Entry: e, Names: &sectionNames, Name: name, Shape: drawn.Block,
			Fill: dr.sectionFill(name), Lines: []string{fmt.Sprintf("blocks %s:", blocks), meaning},
			Fields: []diagram.Field{e.Name("Name", "name", sectionNames), mode},
		})
	}
}

// addSection also makes the phase critical that it is dropped on.
func (dr *drawing) addSection(c *drawn.Change, at diagram.Spot) {
	name := dr.Fresh(sectionNames, "C")
	c.Add(tomledit.Path{"sections"}, tomledit.Text("name", name), tomledit.Text("blocks", blocksAll))
	if p, ok := dr.phases[at.On]; ok {
		p.setSections(c, []string{name})
	} else {
		c.Place(sectionNames.ID(name), at.At)
	}
	c.Select(sectionNames.ID(name))
	c.Type()
}

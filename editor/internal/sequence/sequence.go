// Package sequence draws a scenario as a sequence diagram, edits it, and generates what a model lacks to play it.
//
// Unlike the other diagrams it is no view of the text: a scenario is saved beside the model. It has no positions either,
// only the order of its lifelines and messages. The engine checks scenarios against a run.
package sequence

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
)

// A chart is a scenario as it is drawn now. It is the picture's editor.
type chart struct {
	*cast
	doc *document.Document
	*plan
	calls     map[[2]string][]string // the suggested messages between two lifelines
	instances []path                 // those without a lifeline, once they are asked for
}

// Draw returns the picture of a scenario. For the name "" it is an empty one, whose first edit makes a new scenario.
func Draw(doc *document.Document, model *engine.Model, name string) (*picture.Picture, error) {
	var scenario engine.Scenario
	if name != "" {
		all := doc.Scenarios()
		i := indexOfScenario(all, name)
		if i < 0 {
			return nil, fmt.Errorf("there is no scenario %s%s", name, engine.Suggest(name, scenarioNames(all)))
		}
		scenario = all[i]
	}
	c := &chart{cast: newCast(outlineOf(model), scenario), doc: doc, calls: make(map[[2]string][]string)}
	c.plan = newPlan(c.cast)
	p := &picture.Picture{Scene: &scene.Scene{Tips: map[scene.Item]string{}}, Whole: c.whole(), Tools: c.tools(), Editor: c}
	switch {
	case name == "":
		p.Hint = "A scenario says which messages a run should show. Drop a lifeline here to begin one."
	case len(scenario.Lifelines) == 0:
		p.Hint = "Drop two lifelines here, then drag from the dashed line of one to the other to add a message."
	}
	for i := range scenario.Lifelines {
		c.drawLifeline(p, i)
	}
	_, late := schedule(scenario.Messages)
	for i := range scenario.Messages {
		c.drawMessage(p, i, i == late)
	}
	return p, nil
}

func subject(name string) diagram.Subject { return diagram.Subject{Kind: diagram.Sequence, Name: name} }

func scenarioNames(all []engine.Scenario) (names []string) {
	for _, s := range all {
		names = append(names, s.Name)
	}
	return names
}

func indexOfScenario(all []engine.Scenario, name string) int {
	return slices.Index(scenarioNames(all), name)
}

func lifelineID(instance string) diagram.ID { return diagram.ID("lifeline:" + instance) }
func messageID(index int) diagram.ID        { return diagram.ID("message:" + strconv.Itoa(index)) }

// lifelineOf returns the index of a lifeline, or -1.
func (c *chart) lifelineOf(id diagram.ID) int {
	return slices.IndexFunc(c.scenario.Lifelines, func(l engine.Lifeline) bool { return id == lifelineID(l.Instance) })
}

// messageOf returns the index of a message, or -1.
func (c *chart) messageOf(id diagram.ID) int {
	digits, isMessage := strings.CutPrefix(string(id), "message:")
	if i, err := strconv.Atoi(digits); isMessage && err == nil && i >= 0 && i < len(c.scenario.Messages) {
		return i
	}
	return -1
}

package sequence

import (
	"cmp"
	"errors"
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/engine"
)

// mostTools bounds the instances in the palette. Any other can be typed into a lifeline.
const mostTools = 200

func (c *chart) tools() []diagram.Tool {
	tools := []diagram.Tool{{
		Group: "Scenario", Title: "Lifeline", Summary: "An instance that is not in the model yet. Generate adds it.",
		Use: func(at diagram.Spot) (diagram.Outcome, error) {
			outcome, err := c.addLifeline(c.freeInstance(c.scenario, "Process"), at)
			outcome.Type = true
			return outcome, err
		},
	}, {
		Group: "Scenario", Title: "Message", Summary: "A message between two neighbours. Dragging from one dashed line to another adds one too.",
		Use: c.dropMessage,
	}}
	for _, p := range c.unshown() {
		tools = append(tools, diagram.Tool{
			Group: "Instances", Title: p.String(), Summary: "The lifeline of this instance of " + c.instance(p).Class.Name + ".",
			Use: func(at diagram.Spot) (diagram.Outcome, error) { return c.addLifeline(p.String(), at) },
		})
	}
	return tools
}

// unshown lists the instances that have no lifeline.
func (c *chart) unshown() []path {
	if c.instances == nil {
		all := slices.DeleteFunc(c.inside(nil), func(p path) bool { return indexOfLifeline(c.scenario, p.String()) >= 0 })
		c.instances = all[:min(len(all), mostTools)]
	}
	return c.instances
}

// freeInstance returns a path like another that neither a scenario nor the model has, or else the next copy of a multiple.
func (c *chart) freeInstance(s engine.Scenario, like string) string {
	p, _ := parsePath(like) // it is well formed
	last, isCopy := &p[len(p)-1], p.last().index != ""
	changing := &last.name
	if isCopy {
		changing = &last.index
	}
	*changing = draft.Unique(*changing, func(text string) bool {
		*changing = text
		return indexOfLifeline(s, p.String()) >= 0 || !isCopy && c.instance(p) != nil
	})
	return p.String()
}

// addLifeline puts one where it is dropped.
func (c *chart) addLifeline(instance string, at diagram.Spot) (diagram.Outcome, error) {
	r := c.revise()
	r.Lifelines = slices.Insert(r.Lifelines, c.column(at.At), engine.Lifeline{Instance: instance})
	return c.save("Add Lifeline", r, lifelineID(instance))
}

func (c *chart) dropMessage(at diagram.Spot) (diagram.Outcome, error) {
	if len(c.heads) < 2 {
		return diagram.Outcome{}, errors.New("a message needs two lifelines: add those first")
	}
	to := min(cmp.Or(c.column(at.At), 1), len(c.heads)-1)
	return c.addMessage(to-1, to, c.slot(at.At))
}

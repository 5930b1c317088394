package sequence

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/engine"
)

// whole is the scenario itself as an element.
func (c *chart) whole() diagram.Element {
	fresh := []diagram.Action{
		{Label: "New Scenario", Do: func() (diagram.Outcome, error) {
			return c.addScenario("New Scenario", engine.Scenario{Name: "Scenario"})
		}},
	}
	if c.scenario.Name == "" {
		return diagram.Element{Title: "Scenarios", Actions: fresh}
	}
	return diagram.Element{
		Title:  "Scenario " + c.scenario.Name,
		Fields: []diagram.Field{{Label: "Name", Value: c.scenario.Name, Set: c.rename}},
		Actions: slices.Concat(fresh, []diagram.Action{
			{Label: "Duplicate Scenario", Do: func() (diagram.Outcome, error) { return c.addScenario("Duplicate Scenario", c.scenario) }},
			{Label: "Delete Scenario", Do: c.deleteScenario},
		}),
	}
}

func (c *chart) addScenario(step string, s engine.Scenario) (diagram.Outcome, error) {
	s.Name = c.freeScenarioName(s.Name)
	all := append(c.doc.Scenarios(), s)
	return diagram.Outcome{Show: subject(s.Name)}, c.doc.Apply(document.Change{Name: step, Scenarios: &all})
}

func (c *chart) rename(name string) (diagram.ID, error) {
	all, layout := c.doc.Scenarios(), c.doc.Layout()
	switch name = strings.TrimSpace(name); {
	case name == c.scenario.Name:
		return "", nil
	case name == "" || strings.ContainsFunc(name, unicode.IsControl):
		return "", errors.New("a scenario needs a name of one line")
	case indexOfScenario(all, name) >= 0:
		return "", fmt.Errorf("there is a scenario %s already", name)
	}
	all[indexOfScenario(all, c.scenario.Name)].Name = name
	layout.RenameSheet(document.SheetName(subject(c.scenario.Name)), document.SheetName(subject(name)))
	return "", c.doc.Apply(document.Change{Name: "Rename Scenario", Layout: layout, Scenarios: &all})
}

// deleteScenario goes on to a neighbour, or to the empty diagram.
func (c *chart) deleteScenario() (diagram.Outcome, error) {
	all, layout := c.doc.Scenarios(), c.doc.Layout()
	i := indexOfScenario(all, c.scenario.Name)
	all = slices.Delete(all, i, i+1)
	delete(layout, document.SheetName(subject(c.scenario.Name)))
	outcome := diagram.Outcome{Show: subject("")}
	if len(all) > 0 {
		outcome.Show.Name = all[min(i, len(all)-1)].Name
	}
	return outcome, c.doc.Apply(document.Change{Name: "Delete Scenario", Layout: layout, Scenarios: &all})
}

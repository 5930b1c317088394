package sequence

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"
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
		{Label: "Record Scenario from a Run", Do: c.record},
	}
	if c.scenario.Name == "" {
		return diagram.Element{Title: "Scenarios", Actions: fresh}
	}
	return diagram.Element{
		Title:  "Scenario",
		Fields: []diagram.Field{{Label: "Name", Value: c.scenario.Name, Set: c.rename}},
		Actions: slices.Concat([]diagram.Action{{Label: "Generate", Do: c.generate}}, fresh, []diagram.Action{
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

// The limits of a recording. The window waits for it, so it must be short.
const (
	recordedMessages = 20
	recordingSteps   = 200_000
	recordingTime    = 2 * time.Second
)

// record makes a scenario of the first messages of a run: those between this scenario's lifelines, if it has two that exist.
func (c *chart) record() (diagram.Outcome, error) {
	model := c.doc.Model()
	if model.HasErrors() {
		return diagram.Outcome{}, errors.New("correct the errors in the model first, since recording runs it")
	}
	var lifelines []engine.Lifeline
	for i, l := range c.scenario.Lifelines {
		if c.exists(i) {
			lifelines = append(lifelines, l)
		}
	}
	if len(lifelines) < 2 {
		lifelines = nil
	}
	options := engine.Options{Seed: 1, Steps: recordingSteps, WorkDir: filepath.Join(filepath.Dir(c.doc.Path()), "simulator")}
	deadline := time.Now().Add(recordingTime)
	s, err := model.RecordScenario(options, lifelines, recordedMessages, func() bool { return time.Now().After(deadline) })
	if err != nil {
		return diagram.Outcome{}, fmt.Errorf("nothing was recorded, since the run failed: %w", err)
	} else if len(s.Messages) == 0 {
		return diagram.Outcome{}, errors.New("nothing was recorded, since a short run had no message between the lifelines")
	}
	s.Name = "Recording"
	outcome, err := c.addScenario("Record Scenario", s)
	outcome.Message = "Recorded " + counted(len(s.Messages), "message", "messages") + " from the start of a run with seed 1."
	return outcome, err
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

package desktop

import (
	"fmt"
	"slices"
	"sync/atomic"

	"sojourn/app/desktop/internal/panel"
	"sojourn/editor/board"
	"sojourn/editor/diagram"
	"sojourn/engine"
	"sojourn/engine/guard"
)

const cannotCheck = "Cannot check the scenarios"

// A search is the latest run that has looked for scenarios: an ordinary one, or one for them alone.
// An edit of the text ends it, and an edit of a scenario takes that one out of it.
type search struct {
	scenarios []engine.Scenario // as they were when it began
	sightings []engine.Sighting
	ended     bool
	stop      *atomic.Bool // nil for an ordinary run
}

func (w *window) isChecking() bool {
	return w.search != nil && w.search.stop != nil && !w.search.ended
}

// canCheck waits for a run, which looks for the scenarios too, and may have the files that a check would open.
func (w *window) canCheck() bool {
	return w.hasModel() && len(w.doc.Scenarios()) > 0 && !w.isChecking() && (!w.underWay() || w.run.outdated)
}

// checkScenarios runs the model in the background, until it has shown every scenario or reaches a limit.
func (w *window) checkScenarios() {
	if !w.commitFields(cannotCheck) {
		return
	}
	model := w.doc.Model()
	if model.HasErrors() {
		w.showResults(problemsTab)
		w.dialogs.Tell(cannotCheck, "The model has errors. They are listed under Problems.")
		return
	}
	options, ok := w.runOptions(cannotCheck)
	if !ok {
		return
	}
	if w.underWay() {
		w.reset()
	}
	s, previous := &search{scenarios: options.Scenarios, stop: new(atomic.Bool)}, w.previous
	w.setSearch(s)
	w.showResults(scenariosTab)
	go func() {
		if previous != nil {
			previous.Settle()
		}
		sightings, err := guard.Get(func() ([]engine.Sighting, error) { return model.CheckScenarios(options, s.stop.Load) })
		w.post(func() {
			if w.search != s || w.closed {
				return
			}
			s.sightings, s.ended = sightings, true
			if w.showVerdicts(); err != nil {
				w.browser.Refuse(fmt.Errorf("the check ended early: %w", err))
			}
			w.refreshControls()
		})
	}()
}

// setSearch drops the verdicts so far, and stops any check that is still after them.
func (w *window) setSearch(s *search) {
	if w.isChecking() {
		w.search.stop.Store(true)
	}
	w.search = s
	w.showVerdicts()
	w.refreshCommands()
}

// sighting returns what the search has found of a scenario as it is now, or nil.
func (s *search) sighting(scenario engine.Scenario) *engine.Sighting {
	if s != nil {
		if i := slices.IndexFunc(s.scenarios, scenario.Equal); i >= 0 && i < len(s.sightings) {
			return &s.sightings[i]
		}
	}
	return nil
}

func (s *search) verdict(scenario engine.Scenario) panel.Verdict {
	v := panel.Verdict{Scenario: scenario.Name, Text: "not checked: press Run, or choose Simulate > Check Scenarios"}
	switch found := s.sighting(scenario); {
	case found != nil && found.Seen:
		v.Standing, v.Text = panel.Seen, found.Text
	case found != nil && s.ended:
		v.Standing, v.Text = panel.Missed, found.Text
	case s != nil && !s.ended && slices.ContainsFunc(s.scenarios, scenario.Equal):
		v.Standing, v.Text = panel.Sought, "not seen yet"
	}
	return v
}

// marks ticks the messages that have matched and, once the search is over, points out the first that differed.
func (s *search) marks(scenario engine.Scenario) map[diagram.ID]board.Mark {
	found := s.sighting(scenario)
	if found == nil {
		return nil
	}
	marks := map[diagram.ID]board.Mark{}
	message := func(i int) diagram.ID { return diagram.ID(fmt.Sprint("message:", i)) }
	for i, matched := range found.Matched {
		if matched {
			marks[message(i)] = board.Mark{Tone: board.Good}
		}
	}
	switch {
	case found.Seen:
		marks[message(len(found.Matched)-1)] = board.Mark{Tone: board.Good, Text: found.Text}
	case s.ended && found.Differed >= 0:
		marks[message(found.Differed)] = board.Mark{Tone: board.Bad, Text: found.Text}
	}
	return marks
}

// showVerdicts lists them among the results, and marks the sequence diagram if that is on the board.
func (w *window) showVerdicts() {
	if w.doc == nil {
		return
	}
	var verdicts []panel.Verdict
	var onShow panel.Verdict
	var marks map[diagram.ID]board.Mark
	for _, scenario := range w.doc.Scenarios() {
		verdict := w.search.verdict(scenario)
		if verdicts = append(verdicts, verdict); w.browser.Board.Subject() == (diagram.Subject{Kind: diagram.Sequence, Name: scenario.Name}) {
			onShow, marks = verdict, w.search.marks(scenario)
		}
	}
	w.results.listScenarios(verdicts)
	w.browser.ShowVerdict(onShow)
	w.browser.Board.Mark(marks)
}

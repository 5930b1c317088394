package cli

import (
	"fmt"
	"time"

	"sojourn/app/internal/sweep"
	"sojourn/editor/document"
	"sojourn/engine"
)

// probes is the value of --probe.
type probes []engine.Probe

func (p *probes) String() string { return "" }
func (p *probes) Type() string   { return "NAME=SPEC" }

func (p *probes) Set(text string) error {
	probe, err := engine.ParseProbe(text)
	*p = append(*p, probe)
	return err
}

// requirements is the value of --require.
type requirements []engine.Requirement

func (r *requirements) String() string { return "" }
func (r *requirements) Type() string   { return "CONDITION" }

func (r *requirements) Set(text string) error {
	q, err := engine.ParseRequirement(text)
	*r = append(*r, q)
	return err
}

// addSaved adds the probes and requirements that are saved beside a model, apart from those whose name a flag has.
func addSaved(c console, model *engine.Model, o *engine.Options) error {
	saved, _, err := readSaved(c, model)
	if err != nil {
		return err
	}
	flags := len(o.Probes)
	o.Probes = sweep.Overridden(saved.Probes, o.Probes, func(p engine.Probe) string { return p.Name })
	o.Requirements = sweep.Overridden(saved.Requirements, o.Requirements, func(q engine.Requirement) string { return q.Name })
	return checkSavedProbes(model, saved.Path, o.Probes[:len(o.Probes)-flags])
}

// readSaved reads the file beside a model, and prints its faults.
func readSaved(c console, model *engine.Model) (saved document.Saved, isSound bool, err error) {
	saved, problems := document.ReadSaved(model.Path())
	for _, problem := range problems {
		c.warnf("%s\n", problem.Detail())
	}
	if saved.MayLackRequirements { // else a violated one would pass
		err = fmt.Errorf("the requirements in %s cannot be judged until that is mended", saved.Path)
	}
	return saved, len(problems) == 0, err
}

func checkSavedProbes(model *engine.Model, savedIn string, probes []engine.Probe) error {
	for _, p := range probes {
		if err := model.CheckProbe(p); err != nil {
			return fmt.Errorf("%s: %w", savedIn, err)
		}
	}
	return nil
}

// warnOfUnmet reports the faults of probes and the requirements that are not met, and whether they fail the command.
func warnOfUnmet(c console, report engine.Report) (fails bool) {
	for _, err := range report.Faults {
		c.warnf("%v\n", err)
	}
	for _, j := range report.Requirements {
		if j.Verdict != engine.Met {
			c.warnf("the requirement %s is %s\n", j.Requirement, j.Verdict)
		}
		fails = fails || j.Verdict == engine.Violated
	}
	return fails || len(report.Faults) > 0
}

// A stuckWarning says once for each monitor, while the run goes on, that more steps may not make it accurate.
type stuckWarning struct {
	line        *progressLine
	began, next time.Time
	wasStuck    map[string]bool // at the previous look; one look alone may catch a warm-up
	told        map[string]bool
	foretold    []string // notes that a long run has not kept for its end
}

func newStuckWarning(line *progressLine, began time.Time) *stuckWarning {
	return &stuckWarning{line: line, began: began, next: began.Add(time.Second), told: make(map[string]bool)}
}

func (w *stuckWarning) update(run *engine.Run) {
	now := time.Now()
	if now.Before(w.next) {
		return
	}
	w.next = now.Add(max(time.Second, now.Sub(w.began)/4))
	w.foretell(run.Forecast())
	w.look(run.Report())
}

func (w *stuckWarning) foretell(notes []string) {
	for _, note := range notes[len(w.foretold):] {
		w.line.finish()
		w.line.warnf("%s\n", note)
	}
	w.foretold = notes
}

func (w *stuckWarning) look(report engine.Report) {
	const mostLines = 8
	stuck, exists := make(map[string]bool), make(map[string]bool)
	note := func(name, text string) {
		if stuck[name] = true; !w.wasStuck[name] || w.told[name] {
			return
		}
		switch w.told[name] = true; {
		case len(w.told) <= mostLines:
			w.line.finish()
			w.line.warnf("%s %s\n", name, text)
		case len(w.told) == mostLines+1:
			w.line.warnf("more monitors are stuck; the report will list them\n")
		}
	}
	for _, result := range report.Results {
		if exists[result.Name] = true; result.Stuck && result.Watched {
			note(result.Name, "may never become accurate: "+result.Waiting)
		}
	}
	for _, j := range report.Requirements {
		if !exists[j.Name] {
			note(j.Name, "has a requirement, but no monitor has that name yet")
		}
	}
	w.wasStuck = stuck
}

package desktop

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sojourn/app/desktop/internal/measure"
	"sojourn/app/desktop/internal/modal"
	"sojourn/app/desktop/internal/panel"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A joined probe is one that a run has been given. It stays there, whatever becomes of the saved one.
type joined struct {
	engine.Probe               // under the name that the run knows
	saved        string        // its name in the document, or "" if it is there no longer
	since        time.Duration // of the run's wall time
	refusal      error
	isDropped    bool
}

// checkProbes finds the saved probes that do not fit the model. It keeps its verdicts while the text has errors.
func (w *window) checkProbes() {
	model, _ := w.doc.Known()
	if model == nil || model.HasErrors() {
		return
	}
	w.analysis.faults = map[engine.Probe]error{}
	for _, p := range w.doc.Probes() {
		w.analysis.faults[p] = model.CheckProbe(p)
	}
}

func (w *window) probeProblems() (problems []syntax.Problem) {
	for _, p := range w.doc.Probes() {
		if err := w.analysis.faults[p]; err != nil {
			problems = append(problems, syntax.Problem{Severity: syntax.Warning, Message: fmt.Sprintf("The probe %s is left out of runs: %s", p.Name, reasonOf(p, err))})
		}
	}
	return problems
}

// reasonOf drops the probe's name from an error, for a place that shows it already.
func reasonOf(p engine.Probe, err error) string {
	return strings.TrimPrefix(err.Error(), "probe "+p.Name+": ")
}

func (w *window) fittingProbes() []engine.Probe {
	w.checkProbes()
	return w.soundProbes()
}

// soundProbes returns those that fitted when they were last checked.
func (w *window) soundProbes() []engine.Probe {
	return slices.DeleteFunc(w.doc.Probes(), func(p engine.Probe) bool { return w.analysis.faults[p] != nil })
}

// followProbes brings the run in line with the saved probes: a renamed one keeps its rewards, and a new one joins.
func (w *window) followProbes() {
	r, saved := w.run, w.doc.Probes()
	if r == nil {
		return
	}
	for _, j := range r.probes {
		if !slices.Contains(saved, engine.Probe{Name: j.saved, Spec: j.Spec}) {
			j.saved = ""
		}
	}
	for _, p := range saved {
		orphan := slices.IndexFunc(r.probes, func(j *joined) bool { return j.isOrphan() && j.Spec == p.Spec })
		switch {
		case r.probeSavedAs(p.Name) != nil:
		case orphan >= 0:
			r.probes[orphan].saved = p.Name
		case w.canSetGoal() && w.analysis.faults[p] == nil:
			w.join(p)
		}
	}
	for _, j := range r.probes {
		if j.isOrphan() && w.canSetGoal() {
			j.isDropped = true
			name := j.Name
			w.alter(func(run *engine.Run) func() {
				err := run.DropProbe(name)
				return func() { j.isDropped = err == nil } // within a step it must wait for the next change
			})
		}
	}
	w.requestFrame()
}

// isOrphan reports whether the probe is still measuring, though it is no longer saved.
func (j *joined) isOrphan() bool { return j.saved == "" && j.refusal == nil && !j.isDropped }

func (w *window) join(p engine.Probe) {
	r, j := w.run, &joined{Probe: p, saved: p.Name, since: w.run.shown.Elapsed}
	j.Name = freeName(p.Name, func(name string) bool { return r.probeKnownAs(name) != nil })
	r.probes = append(r.probes, j)
	added := j.Probe
	w.alter(func(run *engine.Run) func() {
		err := run.AddProbe(added)
		return func() {
			if j.refusal = err; err != nil && w.run == r {
				w.browser.Refuse(fmt.Errorf("%s is saved, but cannot join this run: %w", p.Name, err))
			}
		}
	})
}

func (r *run) probeSavedAs(name string) *joined {
	if i := slices.IndexFunc(r.probes, func(j *joined) bool { return j.saved == name }); i >= 0 {
		return r.probes[i]
	}
	return nil
}

func (r *run) probeKnownAs(name string) *joined {
	if i := slices.IndexFunc(r.probes, func(j *joined) bool { return j.Name == name && j.refusal == nil }); i >= 0 {
		return r.probes[i]
	}
	return nil
}

// renamed returns results under the names that their probes have now.
func (r *run) renamed(results []engine.Result) []engine.Result {
	if len(r.probes) == 0 {
		return results
	}
	results = slices.Clone(results)
	for i := range results {
		if j := r.probeKnownAs(results[i].Name); j != nil && j.saved != "" {
			results[i].Name = j.saved
		} else if j != nil {
			results[i].Name += " (removed)"
		}
	}
	return results
}

func freeName(wanted string, isTaken func(string) bool) string {
	name := wanted
	for n := 2; isTaken(name); n++ {
		name = fmt.Sprint(wanted, "_", n)
	}
	return name
}

func (w *window) namesMonitor(name string) bool {
	return slices.ContainsFunc(w.monitors(), func(m panel.Monitor) bool { return m.Name == name && (m.Index >= 0 || m.Spec != "") })
}

// measure saves a probe under a name that is free, unless the same is being measured already.
func (w *window) measure(p engine.Probe) {
	saved := w.doc.Probes()
	if i := slices.IndexFunc(saved, func(other engine.Probe) bool { return other.Spec == p.Spec }); i >= 0 {
		w.showMonitor(saved[i].Name)
		return
	}
	p.Name = freeName(p.Name, w.namesMonitor)
	if err := w.putProbe(engine.Probe{}, p); err != nil {
		w.browser.Refuse(err)
	}
}

// putProbe replaces a saved probe, or adds one if old has no name. Requirements follow a new name.
func (w *window) putProbe(old, p engine.Probe) error {
	if p.Name != old.Name && w.namesMonitor(p.Name) {
		return fmt.Errorf("there is a monitor named %s already", p.Name)
	}
	if err := w.doc.Model().CheckProbe(p); err != nil {
		return errors.New(reasonOf(p, err))
	}
	probes, requirements, verb := w.doc.Probes(), w.doc.Requirements(), "Edit "
	if i := slices.Index(probes, old); i >= 0 {
		probes[i] = p
	} else {
		probes, verb = append(probes, p), "Measure "
	}
	for i := range requirements {
		if requirements[i].Name == old.Name {
			requirements[i].Name = p.Name
		}
	}
	if err := w.doc.Apply(document.Change{Name: verb + p.Name, Probes: &probes, Requirements: &requirements}); err != nil {
		return err
	}
	w.showMonitor(p.Name)
	return nil
}

func (w *window) editProbe(old engine.Probe) {
	p, title := old, "Edit the probe"
	if old.Name == "" {
		title = "Measure"
	}
	w.dialogs.Fill(title, "A probe measures from outside, and is saved beside the model. Type part of a name, or choose with the arrows; Right lists how to go on.",
		[]modal.Field{
			{Label: "Measure", Placeholder: "such as time-average(Server.N)", Value: &p.Spec, Suggest: measure.Suggester(w.doc.Model())},
			{Label: "Name", Placeholder: "such as QueueLength", Value: &p.Name},
		}, func() error {
			if p.Spec == "" {
				return errors.New("write what to measure, or choose it from the list")
			}
			if p.Name == "" {
				p.Name = freeName("Probe", w.namesMonitor)
			}
			return w.putProbe(old, p)
		})
}

func (w *window) renameProbe(old engine.Probe) {
	p := old
	w.dialogs.Fill("Rename the probe", old.Spec, []modal.Field{{Label: "Name", Value: &p.Name}}, func() error { return w.putProbe(old, p) })
}

// removeProbe takes its requirements along.
func (w *window) removeProbe(p engine.Probe) {
	probes, requirements := slices.DeleteFunc(w.doc.Probes(), func(other engine.Probe) bool { return other == p }), w.requirementsBut(p.Name)
	if err := w.doc.Apply(document.Change{Name: "Remove " + p.Name, Probes: &probes, Requirements: &requirements}); err != nil {
		w.browser.Refuse(err)
	}
}

package desktop

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/modal"
	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/runner"
	"sojourn/editor/document"
	"sojourn/engine"
)

// monitorsHeight has room for the banner and some six monitors.
const monitorsHeight = 320

// analysis is what the window keeps about measuring the model.
type analysis struct {
	faults    map[engine.Probe]error
	estimator engine.Estimator // for the next run
	goal      engine.Goal      // likewise
	raised    bool             // the table has been given room; after that the height is the user's
}

func (w *window) analyseMenu() *fyne.Menu {
	table := w.results.monitors
	onChosen := func(label string, fits func(panel.Monitor) bool, action func(panel.Monitor)) *fyne.MenuItem {
		return w.item(label, nil, func() bool {
			m, ok := table.Chosen()
			return ok && fits(m)
		}, func() {
			m, _ := table.Chosen()
			action(m)
		})
	}
	onProbe := func(label string, action func(engine.Probe)) *fyne.MenuItem {
		return onChosen(label, func(m panel.Monitor) bool { return m.Spec != "" }, func(m panel.Monitor) { action(engine.Probe{Name: m.Name, Spec: m.Spec}) })
	}
	ofChosen := []*fyne.MenuItem{
		onChosen("Requirements…", func(panel.Monitor) bool { return true }, w.editRequirements),
		onChosen("Accuracy of This Monitor…", func(m panel.Monitor) bool { return m.Index >= 0 && w.canSetGoal() }, w.editGoalOf),
		separator(),
		onProbe("Rename Probe…", w.renameProbe), onProbe("Edit Probe…", w.editProbe), onProbe("Remove Probe", w.removeProbe),
	}
	probe := w.command("Measure…", controlShift(fyne.KeyU), w.runnable, func() { w.editProbe(engine.Probe{}) })
	goal := w.command("Accuracy…", controlShift(fyne.KeyA), w.hasModel, w.editGoal)
	more := &command{window: w, item: fyne.NewMenuItem("Selected…", nil), enabled: func() bool {
		_, ok := table.Chosen()
		return ok
	}}
	more.action = func() { w.showMenuUnder(more.button, ofChosen) }
	w.commands.all = append(w.commands.all, more)
	for _, c := range []*command{probe, goal, more} {
		table.AddButton(c.newButton(nil))
	}
	table.OnMenu = func(at fyne.Position) {
		// Fyne would let a submenu run off the foot of the window.
		sorting := fyne.NewMenuItem("Sort By…", func() { w.showMenu(at, table.SortItems()) })
		w.showMenu(at, ofChosen, []*fyne.MenuItem{separator(), sorting})
	}
	table.OnChosen = func(m panel.Monitor) {
		w.results.convergence.Choose(m.Name)
		w.refreshCommands()
	}
	w.results.banner.OnGoOn, w.results.banner.OnPrecision = w.raiseAccuracy, w.editPrecision

	return fyne.NewMenu("Analyse", slices.Concat(w.connectSolving(), []*fyne.MenuItem{
		separator(), probe.item,
		w.item("Measure the Selection…", control(fyne.KeyU), func() bool { return w.runnable() && w.hasSelection() }, w.measureSelection),
		separator(), goal.item, submenu("Estimator", w.estimatorItems()...), separator(),
	}, ofChosen, []*fyne.MenuItem{separator(), w.plotsMenu(), w.coverageItem(), w.timingItem(), separator()}, w.connectStudies())...)
}

func (w *window) measureSelection() {
	if menu := w.measureMenu(w.selectionProbeItems()); menu != nil {
		w.showMenu(w.menuPlace(), menu[0].ChildMenu.Items)
	} else {
		w.editProbe(engine.Probe{})
	}
}

func (w *window) estimatorItems() []*fyne.MenuItem {
	items := []*fyne.MenuItem{{Label: "Adaptive", Checked: true}, {Label: "Classic"}}
	for i, estimator := range []engine.Estimator{engine.Adaptive, engine.Classic} {
		items[i].Action = func() {
			w.analysis.estimator = estimator
			items[i].Checked, items[1-i].Checked = true, false
			if w.MainMenu().Refresh(); w.run != nil {
				w.browser.Inform("The next run uses the " + strings.ToLower(items[i].Label) + " estimator. This one keeps its own.")
			}
		}
	}
	return items
}

// earlySteps is how long a monitor may lack rewards before that is a warning.
const earlySteps = 10_000

// monitors lists the run's results, and then the probes and requirements that have none.
func (w *window) monitors() (list []panel.Monitor) {
	if w.doc == nil {
		return nil
	}
	r, absent := w.run, "not run yet"
	if r != nil {
		absent = "not in this run"
		comparisons := w.comparisons()
		for i, result := range r.shown.Report.Results {
			m := panel.Monitor{Result: result, Index: i, Solved: comparisons[result.Name], Finished: r.shown.Report.Stop == engine.Finished}
			m.Early = r.shown.Phase != runner.Ended && r.shown.Report.Steps < earlySteps
			if r.shown.Phase == runner.Running && r.shown.Pace == runner.FullSpeed {
				m.Spent = r.shown.Elapsed
			}
			list = append(list, m)
		}
	}
	named := func(name string, fits func(panel.Monitor) bool) *panel.Monitor {
		i := slices.IndexFunc(list, func(m panel.Monitor) bool { return m.Name == name && fits(m) })
		if i < 0 {
			i, list = len(list), append(list, panel.Unmeasured(name, absent))
		}
		return &list[i]
	}
	for _, p := range w.doc.Probes() {
		var j *joined
		if r != nil {
			j = r.probeSavedAs(p.Name)
		}
		m := named(p.Name, func(panel.Monitor) bool { return j != nil && j.refusal == nil })
		if m.Spec = p.Spec; j != nil {
			m.Spent = max(0, m.Spent-j.since)
		}
		if err := w.analysis.faults[p]; err != nil {
			m.Fault = reasonOf(p, err)
		}
	}
	for _, q := range w.doc.Requirements() {
		m := named(q.Name, func(panel.Monitor) bool { return true })
		m.Requirements = append(m.Requirements, q)
	}
	return list
}

// showResults brings a tab to the front, even from behind the Study view.
func (w *window) showResults(t tab) {
	w.browser.LeaveStudy()
	w.results.show(t)
}

// showMonitor brings the table to the front, with a monitor selected.
func (w *window) showMonitor(name string) {
	w.showResults(monitorsTab)
	w.makeRoomForMonitors()
	w.results.refresh()
	w.results.monitors.Choose(name)
}

func (w *window) makeRoomForMonitors() {
	if !w.analysis.raised && w.results.front() == monitorsTab {
		w.analysis.raised = true
		w.browser.RaiseFoot(monitorsHeight)
	}
}

func (w *window) requirementsBut(name string) []engine.Requirement {
	return slices.DeleteFunc(w.doc.Requirements(), func(q engine.Requirement) bool { return q.Name == name })
}

func (w *window) editRequirements(m panel.Monitor) {
	var bounds []string
	for _, q := range m.Requirements {
		bounds = append(bounds, fmt.Sprintf("%s %v", q.Op, q.Bound))
	}
	text := strings.Join(bounds, ", ")
	w.dialogs.Fill("Requirements of "+m.Name, "A bound is met or violated once the whole interval lies on one side of it. Empty the field to remove them.",
		[]modal.Field{{Label: "It must be", Placeholder: "such as < 5, or > 0.5, <= 0.9", Value: &text}}, func() error {
			requirements := w.requirementsBut(m.Name)
			for _, bound := range strings.FieldsFunc(text, func(r rune) bool { return r == ',' }) {
				q, err := engine.ParseRequirement(m.Name + " " + strings.TrimSpace(bound))
				if err != nil || q.Name != strings.TrimSpace(m.Name) {
					return fmt.Errorf("%q is no bound: write <, <=, > or >= and a number, with a point for decimals", strings.TrimSpace(bound))
				}
				requirements = append(requirements, q)
			}
			return w.doc.Apply(document.Change{Name: "Requirements of " + m.Name, Requirements: &requirements})
		})
}

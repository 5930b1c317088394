package desktop

import (
	"fmt"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine"
	"sojourn/engine/study"
)

// A pointRun makes every run that of one point of a study, until it is dropped.
type pointRun struct {
	plan       study.Plan // with the point's parameters among its settings
	title      string
	seedBefore string
}

// connectPointRun gives the results their strip about a point, and returns the command that drops that.
func (w *window) connectPointRun() *fyne.MenuItem {
	drop := w.command("Use the Model's Values", nil, func() bool { return w.studies.point != nil }, func() {
		w.setPointRun(nil)
		w.reset()
	})
	back := ui.NewFlatButton("Back to the Study", theme.NavigateBackIcon(), func() { w.showStudy(w.studies.point.plan.Name) })
	w.results.addOverrides(back, drop.newButton(nil))
	return drop.item
}

func (w *window) canOpenPoint() bool {
	_, chosen := w.studies.view.Chosen()
	return chosen && w.inStudy() && w.canSweep() && w.outcome().Outdated == "" && !w.studies.store.isReading
}

// openPoint asks which replication, if the point has them.
func (w *window) openPoint() {
	p, _ := w.studies.view.Chosen()
	plan := w.outcome().Plan
	plan.Set, plan.Vary, plan.Rows = plan.Options(w.sweep().Options, p.Parameters).Set, nil, ""
	n := plan.Replications
	if plan.Replications = 0; n == 0 {
		if p.GaveUp != "" {
			plan.Steps = p.Report.Steps
		}
		w.runPoint(plan, "a point")
		return
	}
	text := fmt.Sprintf("The point's results are across its replications. One of them opens as a plain run with its seed, "+
		"so with numbers of its own. Which one, from 1 to %d?", n)
	w.dialogs.Prompt("Open a replication", text, "1", func(typed string) error {
		i, err := strconv.Atoi(strings.TrimSpace(typed))
		if err != nil || i < 1 || i > n {
			return fmt.Errorf("write a number from 1 to %d", n)
		}
		plan.Seed = study.ReplicationSeed(plan.Seed, i-1)
		w.later(0, func() { w.runPoint(plan, fmt.Sprint("replication ", i)) }) // once the dialog has gone
		return nil
	})
}

func (w *window) runPoint(plan study.Plan, which string) {
	w.setPointRun(&pointRun{plan: plan, title: "This is " + which + " of " + plan.Name})
	if plan.Solve != "" {
		w.solving.method, w.solving.maxStates = plan.Method, plan.MaxStates
	}
	w.reset()
	switch plan.Solve {
	case study.SolveOnly:
		w.solve()
	case study.SolveToo:
		w.compare()
	default:
		w.runAsShown(w.canRun, func(bool) { w.goOn(true) })
		w.results.show(monitorsTab)
	}
}

// setPointRun lends the toolbar the point's seed.
func (w *window) setPointRun(p *pointRun) {
	if before := w.studies.point; before != nil {
		w.seed.SetText(before.seedBefore)
	}
	if w.studies.point = p; p == nil {
		w.results.showOverrides("")
		return
	}
	p.seedBefore = w.seed.Text
	w.seed.SetText(strconv.FormatInt(p.plan.Seed, 10))
	if len(p.plan.Set) == 0 {
		w.results.showOverrides(p.title + ", with its seed and limits.")
	} else {
		w.results.showOverrides(p.title + ": " + describeSettings(p.plan.Set) + " in place of the model's values.")
	}
}

func describeSettings(settings []engine.Setting) string {
	parts := make([]string, len(settings))
	for i, s := range settings {
		parts[i] = s.Name + " = " + s.Value
	}
	return strings.Join(parts, ", ")
}

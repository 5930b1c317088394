package desktop

import (
	"fmt"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/engine"
)

// A tab is a place in results.tabs.
type tab int

const (
	monitorsTab tab = iota
	convergenceTab
	consoleTab
	problemsTab
)

const problemsTitle = "Problems"

// results is the tabs at the foot of the window. Only the tab in front follows a run.
type results struct {
	tabs        *ui.Tabs
	monitors    *panel.Monitors
	convergence *panel.Convergence
	console     *panel.Console
	problems    *panel.Problems

	run *run
}

func newResults(post func(func())) *results {
	r := &results{
		tabs: ui.NewTabs(), monitors: panel.NewMonitors(), convergence: panel.NewConvergence(post),
		console: panel.NewConsole(), problems: panel.NewProblems(),
	}
	r.monitors.OnChosen = r.convergence.Choose
	r.tabs.Add("Monitors", r.monitors.View)
	r.tabs.Add("Convergence", r.convergence.View)
	r.tabs.Add("Console", r.console.View)
	r.tabs.Add(problemsTitle, r.problems.View)
	r.tabs.OnChanged = r.refresh
	return r
}

func (r *results) front() tab { return tab(r.tabs.Front()) }
func (r *results) show(t tab) { r.tabs.Show(int(t)) }

// follow empties the tabs, and ties them to a run of the model, or to none.
func (r *results) follow(model *engine.Model, run *run) {
	r.run = run
	r.monitors.Clear()
	r.convergence.Clear()
	r.console.Clear()
	r.listProblems(model, runner.Snapshot{})
}

func (r *results) refresh() {
	if r.run == nil {
		return
	}
	switch r.front() {
	case monitorsTab:
		r.monitors.Set(r.run.shown.Report.Results)
	case convergenceTab:
		r.convergence.Set(r.run.shown.Report.Results)
	case consoleTab:
		r.console.Set(&r.run.transcript)
	}
}

func (r *results) listProblems(model *engine.Model, s runner.Snapshot) {
	title := problemsTitle
	if n := r.problems.Set(model.Path(), model.Problems(), s.Report, s.Err); n > 0 {
		title = fmt.Sprintf("%s (%d)", problemsTitle, n)
	}
	r.tabs.SetTitle(int(problemsTab), title)
}

package desktop

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/solutionview"
	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A tab is a place in results.tabs.
type tab int

const (
	monitorsTab tab = iota
	convergenceTab
	consoleTab
	problemsTab
	scenariosTab
	breakpointsTab
	sequenceTab
	timelineTab
	transitionsTab
	solutionTab
)

const problemsTitle, scenariosTitle, breakpointsTitle = "Problems", "Scenarios", "Breakpoints"

// results is the tabs at the foot of the window. Only the tab in front follows a run.
type results struct {
	tabs        *ui.Tabs
	monitors    *panel.Monitors
	convergence *panel.Convergence
	console     *panel.Console
	problems    *panel.Problems
	scenarios   *panel.Scenarios
	breakpoints *panel.Breakpoints
	solution    *solutionview.View

	view, head *fyne.Container
	overrides  *panel.Overrides
	banner     *panel.Banner
	time       *panel.TimeSlider
	timeBar    fyne.CanvasObject // above the tabs, while there is a run

	outdated     fyne.CanvasObject // says that the run is of an earlier text
	checkButtons *fyne.Container

	run           *run
	listMonitors  func() []panel.Monitor
	probeProblems func() []syntax.Problem
	onShown       func() // a tab is called for, which must then be in sight
}

func newResults(post func(func())) *results {
	r := &results{
		tabs: ui.NewTabs(), monitors: panel.NewMonitors(), convergence: panel.NewConvergence(post),
		console: panel.NewConsole(), problems: panel.NewProblems(), scenarios: panel.NewScenarios(), onShown: func() {},
	}
	r.breakpoints, r.time = panel.NewBreakpoints(), panel.NewTimeSlider()
	r.timeBar = ui.OverBar(0, container.NewWithoutLayout(), r.time.View)
	r.banner = panel.NewBanner()
	r.head = container.New(ui.Flow(0), r.timeBar, r.banner.View)
	r.view = container.NewBorder(r.head, nil, nil, nil, r.tabs.View)
	r.tabs.Add("Monitors", r.monitors.View)
	r.tabs.Add("Convergence", r.convergence.View)
	r.tabs.Add("Console", r.console.View)
	r.tabs.Add(problemsTitle, r.problems.View)
	r.tabs.Add(scenariosTitle, r.scenarios.View)
	r.tabs.Add(breakpointsTitle, r.breakpoints.View)
	r.listBreakpoints(nil, 0)
	r.tabs.OnChanged = r.refresh
	r.outdated = panel.Warning("These results are from before your last edit.")
	r.outdated.Hide()
	r.tabs.Aside.Add(r.outdated)
	return r
}

func (r *results) addCheckButtons(buttons ...*ui.Button) {
	r.checkButtons = container.NewHBox(layout.NewSpacer())
	for _, button := range buttons {
		button.Importance = widget.LowImportance
		r.checkButtons.Add(button)
	}
	r.checkButtons.Hide()
	r.tabs.Aside.Add(r.checkButtons)
}

func (r *results) addSolution(view *solutionview.View) {
	r.solution = view
	r.tabs.Add(solutionTitle, view.View)
	r.tabs.SetNeeded(int(solutionTab), false)
}

func (r *results) addOverrides(buttons ...fyne.CanvasObject) {
	r.overrides = panel.NewOverrides(buttons...)
	r.head.Objects = slices.Insert(r.head.Objects, 0, r.overrides.View)
}

// showOverrides says that runs are not of the model as it is written, or with "" that they are.
func (r *results) showOverrides(text string) {
	r.overrides.Set(text)
	r.head.Refresh()
	r.arrange()
}

func (r *results) front() tab { return tab(r.tabs.Front()) }

func (r *results) show(t tab) {
	r.onShown()
	r.tabs.Show(int(t))
}

// enterResults brings a tab to the front, and gives it the keys if it has something to show.
func (w *window) enterResults(t tab) {
	w.showResults(t)
	if target := w.keysOf(t); target != nil {
		w.Canvas().Focus(target)
	}
}

func (w *window) resultsHaveKeys() bool {
	target := w.keysOf(w.results.front())
	return target != nil && target == w.Canvas().Focused()
}

// keysOf returns what takes the focus in a tab, or nil if that sees to it itself.
func (w *window) keysOf(t tab) fyne.Focusable {
	r := w.results
	return map[tab]fyne.Focusable{
		monitorsTab: r.monitors.Keys(), convergenceTab: r.convergence.Keys(), consoleTab: r.console.Keys(), problemsTab: r.problems.Keys(),
		scenariosTab: r.scenarios.Keys(), breakpointsTab: r.breakpoints.Keys(),
		sequenceTab: w.charts.sequence.Chart, timelineTab: w.charts.timeline.Chart,
	}[t]
}

// follow empties the tabs, and ties them to a run of the model, or to none.
func (r *results) follow(doc *document.Document, run *run) {
	r.run = run
	ui.SetVisible(r.timeBar, run != nil)
	r.banner.Clear()
	r.arrange()
	r.monitors.Set(r.listMonitors(), false)
	r.convergence.Clear()
	r.console.Clear()
	r.showOutdated()
	r.listProblems(doc)
}

// arrange follows the banner and the time slider as they come and go.
func (r *results) arrange() {
	r.view.Layout.Layout(r.view.Objects, r.view.Size())
}

// showOutdated warns over the tabs that show a run. The problems and the scenarios are always of the present text.
func (r *results) showOutdated() {
	ui.SetVisible(r.outdated, r.run != nil && r.run.outdated && (r.front() < problemsTab || r.front() >= sequenceTab && r.front() < solutionTab))
}

func (r *results) refresh() {
	ui.SetVisible(r.checkButtons, r.front() == scenariosTab)
	r.showOutdated()
	monitors := r.listMonitors()
	if r.front() == monitorsTab {
		r.monitors.Set(monitors, r.run != nil)
	}
	if r.run == nil {
		return
	}
	if r.run.outdated {
		r.banner.Clear()
	} else {
		r.banner.Set(r.run.shown.Snapshot, monitors)
	}
	r.arrange()
	r.time.Set(r.run.shown.Snapshot)
	switch r.front() {
	case convergenceTab:
		r.convergence.Set(r.run.shown.Report.Results)
	case consoleTab:
		r.console.Set(&r.run.transcript)
	}
}

func (r *results) listScenarios(verdicts []panel.Verdict) {
	r.scenarios.Set(verdicts)
	seen, checked := 0, false
	for _, v := range verdicts {
		if checked = checked || v.Standing != panel.Unchecked; v.Standing == panel.Seen {
			seen++
		}
	}
	title := scenariosTitle
	if checked {
		title = fmt.Sprintf("%s (%d of %d seen)", scenariosTitle, seen, len(verdicts))
	}
	r.tabs.SetTitle(int(scenariosTab), title)
	r.tabs.SetNeeded(int(scenariosTab), len(verdicts) > 0)
}

func (r *results) listBreakpoints(breakpoints []panel.Breakpoint, hit int) {
	r.breakpoints.Set(breakpoints, hit)
	title := breakpointsTitle
	if len(breakpoints) > 0 {
		title = fmt.Sprintf("%s (%d)", breakpointsTitle, len(breakpoints))
	}
	r.tabs.SetTitle(int(breakpointsTab), title)
	r.tabs.SetNeeded(int(breakpointsTab), len(breakpoints) > 0)
}

// listProblems lists the document's problems, and those of a run that has ended and is of the present text.
func (r *results) listProblems(doc *document.Document) {
	var s runner.Snapshot
	var files []engine.File
	if r.run != nil && r.run.shown.Phase == runner.Ended && !r.run.outdated {
		s = r.run.shown.Snapshot
		model, _ := doc.Known()
		files, _ = model.Generated() // it has run, so it has its POOSL
	}
	title := problemsTitle
	if n := r.problems.Set(doc.Path(), files, slices.Concat(doc.Problems(), r.probeProblems()), s.Report, s.Err); n > 0 {
		title = fmt.Sprintf("%s (%d)", problemsTitle, n)
	}
	r.tabs.SetTitle(int(problemsTab), title)
}

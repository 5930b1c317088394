package desktop

import (
	"context"
	"slices"
	"sync/atomic"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/solutionview"
	"sojourn/editor/diagram"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/guard"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

const (
	solutionTitle  = "Solution"
	cannotSolve    = "Cannot solve"
	solutionHeight = 300
)

// solving is what the window keeps for the Solution tab.
type solving struct {
	view    *solutionview.View
	attempt *attempt // the latest; nil until Solve is pressed
	raised  bool     // the tab has been given room; after that the height is the user's

	method    string // "" for the best that applies
	maxStates int    // 0 for the engine's limit
	methods   []kind.Method
	menu      *fyne.MenuItem
}

// An attempt is one call of the solver.
type attempt struct {
	problem
	options  engine.SolveOptions
	state    solutionview.State
	cancel   func()
	markedAt int64 // the step at which the run stood when it ended; the marks give way once that moves

	compared    *engine.Model
	hasSameText bool
}

// A problem is all that a solution depends on.
type problem struct {
	model        *engine.Model
	settings     []engine.Setting
	probes       []engine.Probe
	requirements []engine.Requirement
}

// sameText passes over the layout, probes and studies in the file of a TOML model.
func sameText(a, b *engine.Model) bool {
	if a != b && a.TOML() != nil && b.TOML() != nil {
		return a.Behaviour() == b.Behaviour()
	}
	return a == b || slices.EqualFunc(a.Files(), b.Files(), func(a, b engine.File) bool { return a.Source.Text == b.Source.Text })
}

// problem returns what a run would simulate now. Its model is nil while the text awaits its analysis.
func (w *window) problem() problem {
	p := problem{probes: w.soundProbes(), requirements: w.doc.Requirements()}
	if model, current := w.doc.Known(); current {
		p.model = model
	}
	if point := w.studies.point; point != nil {
		options := point.plan.Options(engine.Options{}, nil)
		p.settings, p.probes = options.Set, options.Probes
	}
	return p
}

// isFor is asked many times a frame, so it compares the text of each analysis once.
func (a *attempt) isFor(p problem) bool {
	if p.model != a.compared {
		a.compared, a.hasSameText = p.model, p.model != nil && sameText(a.model, p.model)
	}
	return a.hasSameText && slices.Equal(a.settings, p.settings) && slices.Equal(a.probes, p.probes) && slices.Equal(a.requirements, p.requirements)
}

// solveState returns how solving stands for the document as it is at this moment.
func (w *window) solveState() solutionview.State {
	a := w.solving.attempt
	if a == nil {
		return solutionview.State{}
	}
	state := a.state
	state.Outdated = !a.isFor(w.problem())
	return state
}

// solution returns that of the model as it is now, or nil.
func (w *window) solution() *kind.Solution {
	if state := w.solveState(); !state.Outdated {
		return state.Solution
	}
	return nil
}

func (w *window) isSolving() bool   { return w.solving.attempt != nil && w.solving.attempt.state.Solving }
func (w *window) hasSolution() bool { return w.solution() != nil }

// solvable is true too of a TOML model that cannot be simulated.
func (w *window) solvable() bool {
	if w.doc == nil || !w.doc.IsDrawn() {
		return w.runnable()
	}
	model, _ := w.doc.Known()
	return !model.HasErrors()
}

// readyToSolve applies any value that is still being typed, and turns to the model's errors if it has some.
func (w *window) readyToSolve() bool {
	if w.doc == nil || !w.commitFields(cannotSolve) {
		return false
	}
	if _, current := w.doc.Known(); !current {
		w.doc.Analysis()()()
	}
	if w.doc.Model().HasErrors() {
		w.showResults(problemsTab)
	}
	return w.solvable()
}

func (w *window) solve() {
	if w.readyToSolve() {
		w.startSolving()
		w.showResults(solutionTab)
		if !w.solving.raised {
			w.solving.raised = true
			w.browser.RaiseFoot(solutionHeight)
		}
	}
}

// compare gets whichever of the two answers is missing, and shows them side by side.
func (w *window) compare() {
	if !w.readyToSolve() || !w.runnable() {
		return
	}
	if state := w.solveState(); state.Outdated || !state.Solving && state.Solution == nil {
		w.startSolving()
	}
	if w.current() && !w.isComparable() {
		w.reset()
	}
	if !w.current() || w.underWay() && w.canRun() {
		w.runAsShown(w.canRun, func(bool) { w.goOn(true) })
	}
	w.showResults(monitorsTab)
	w.makeRoomForMonitors()
}

func (w *window) startSolving() {
	w.cancelSolving()
	w.checkProbes()
	ctx, cancel := context.WithCancel(context.Background())
	a := &attempt{problem: w.problem(), cancel: cancel}
	a.state = solutionview.State{Solving: true, Settings: describeSettings(a.settings)}
	var latest atomic.Pointer[kind.Progress]
	a.options = engine.SolveOptions{
		Method: w.solving.method, MaxStates: w.solving.maxStates, Set: a.settings, Probes: a.probes, Requirements: a.requirements,
		WorkDir: w.workDir(), Progress: func(p kind.Progress) { latest.Store(&p) },
	}
	w.solving.attempt = a
	go func() {
		defer cancel()
		solution, err := guard.Get(func() (*kind.Solution, error) { return a.model.Solve(ctx, a.options) })
		w.post(func() { w.endSolving(a, solution, err) })
	}()
	w.followSolving(a, &latest)
	w.refreshSolution()
}

func (w *window) followSolving(a *attempt, latest *atomic.Pointer[kind.Progress]) {
	w.later(frameInterval(0), func() {
		if w.solving.attempt != a || !a.state.Solving {
			return
		}
		if p := latest.Load(); p != nil {
			a.state.Progress = *p
		}
		w.solving.view.Show(w.solveState())
		w.refreshControls()
		w.followSolving(a, latest)
	})
}

func (w *window) endSolving(a *attempt, solution *kind.Solution, err error) {
	if w.solving.attempt != a || !a.state.Solving || w.closed {
		return
	}
	a.state = solutionview.State{Solution: solution, Settings: a.state.Settings}
	if err != nil {
		a.state.Solution, a.state.Failure = nil, &solutionview.Failure{Err: err}
	}
	if w.run != nil {
		a.markedAt = w.run.shown.Report.Steps
	}
	w.refreshSolution()
	if state := w.solveState(); err != nil && !state.Outdated && !w.dialogs.Showing() && !w.inStudy() {
		if place, marks := state.Cause(); w.results.front() == solutionTab && len(marks) == 0 && place.Source != nil {
			w.showSolvedPlace(place)
		} else if w.results.front() != solutionTab {
			w.results.show(solutionTab)
		}
	}
}

// cancelSolving does not wait for the solver to notice.
func (w *window) cancelSolving() {
	if a := w.solving.attempt; w.isSolving() {
		a.cancel()
		a.state = solutionview.State{Failure: &solutionview.Failure{Err: context.Canceled}}
	}
}

// forgetSolution is for another document.
func (w *window) forgetSolution() {
	w.cancelSolving()
	w.solving.attempt, w.solving.method, w.solving.maxStates = nil, "", 0
}

// refreshSolution brings all that shows a solution in line with it, and with whether it is still the model's.
func (w *window) refreshSolution() {
	state, title := w.solveState(), solutionTitle
	if state.Outdated && !state.Solving {
		title += " (outdated)"
	}
	w.solving.view.Show(state)
	w.results.tabs.SetTitle(int(solutionTab), title)
	w.results.tabs.SetNeeded(int(solutionTab), w.solving.attempt != nil)
	w.listMethods()
	if w.current() {
		w.requestFrame()
	} else {
		w.browser.Board.SetOverlay(w.marks())
	}
	w.results.refresh()
	w.refreshControls()
}

// marks returns what the solver has to say on the drawing of a TOML model.
func (w *window) marks() diagram.Overlay {
	if w.doc == nil || !w.doc.IsDrawn() {
		return diagram.Overlay{}
	}
	switch state := w.solveState(); {
	case state.Outdated:
		return diagram.Overlay{}
	case state.Solution != nil:
		return diagram.Marked(state.Solution.Marks)
	default:
		_, marks := state.Cause()
		return diagram.Marked(marks)
	}
}

// showSolvedPlace allows for a Save As since the model was solved.
func (w *window) showSolvedPlace(place syntax.Place) {
	if place.Path() == w.solving.attempt.model.Path() && place.Path() != w.doc.Path() {
		place = syntax.NewSource(w.doc.Path(), place.Source.Text).At(place.Span)
	}
	w.browser.ShowPlace(place)
}

// replayDeadlock takes a new run along the path to a deadlock, and leaves it there to be inspected and taken back.
func (w *window) replayDeadlock(d kind.Deadlock) {
	if !w.commitFields("Cannot replay") || !w.hasSolution() || !w.runnable() || !w.startRun() {
		return
	}
	w.run.stride, w.run.steered = debug.Onward, true
	w.record()
	w.run.Follow(d)
	w.showResults(transitionsTab)
	w.drawFrame()
}

// isComparable reports whether the run is one of the model that would be solved, and no hand has interfered.
func (w *window) isComparable() bool {
	return w.current() && !w.run.shown.Past.Altered && !w.run.shown.Past.Steered && slices.Equal(w.run.plan.Set, w.problem().settings)
}

// comparisons returns the solved values beside the run's results, by name.
func (w *window) comparisons() map[string]*engine.Comparison {
	solution := w.solution()
	if solution == nil || !w.isComparable() {
		return nil
	}
	all := engine.Compare(solution, w.run.shown.Report)
	byName := make(map[string]*engine.Comparison, len(all))
	for i := range all {
		byName[all[i].Name] = &all[i]
	}
	return byName
}

package desktop

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2/dialog"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/solutionview"
	"sojourn/app/desktop/internal/transcript"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/guard"
	"sojourn/engine/study"
)

// frameInterval is long, because any change repaints the whole window, which without a graphics card
// takes processor time from the run. It doubles once the estimates have had time to calm down.
func frameInterval(elapsed time.Duration) time.Duration {
	if elapsed < time.Second {
		return time.Second / 4
	}
	return time.Second / 2
}

// A run is what the window knows of one.
type run struct {
	*runner.Runner
	model      *engine.Model
	path       string     // of the model when it began; Save As may have changed it since
	plan       study.Plan // what it was started with
	changed    bool       // its goals or probes are no longer those
	transcript transcript.Transcript
	shown      runner.Frame
	search     *search
	probes     []*joined
	question   dialog.Dialog // for shown.Question
	steered    bool          // the window has chosen a tab for this run
	outdated   bool          // the text has been edited since it began

	plain, animated bool         // it was last set going by Run, or by Animate
	stride          debug.Stride // of the last step
	recording       debug.Recording
	countsMoves     bool // the speed is in moves on a drawing, not in steps
}

// runAsShown gives an order to a run of the text as it is in the editor, with any value that is still being typed.
// It starts a fresh run unless one is under way.
func (w *window) runAsShown(enabled func() bool, order func(fresh bool)) {
	if w.doc == nil || !w.commitFields("Cannot run") {
		return
	}
	w.browser.LeaveStudy()
	if _, current := w.doc.Known(); !current {
		w.doc.Analysis()()()
	}
	fresh := !w.current() || !w.underWay()
	if enabled() && (!fresh || w.startRun()) {
		order(fresh)
		w.drawFrame()
	} else if w.doc.Model().HasErrors() {
		w.results.show(problemsTab)
	}
}

func (w *window) startRun() bool {
	options, ok := w.runOptions("Cannot run")
	if !ok {
		return false
	}
	w.endRun()
	if w.focusedText() != nil {
		w.browser.Focus() // a blinking caret would repaint the window
	}
	r := &run{model: w.doc.Model(), path: w.doc.Path()}
	options.History, options.Sketches = true, true
	goal, probes := w.analysis.goal, w.fittingProbes()
	r.plan = study.Plan{Estimator: w.analysis.estimator, Accuracy: goal.Accuracy, Confidence: goal.Confidence, Precision: goal.Precision, Probes: probes}
	if point := w.studies.point; point != nil {
		r.plan = point.plan
	}
	r.plan.Seed = options.Seed
	options = r.plan.Options(options, nil)
	for _, p := range options.Probes {
		if slices.Contains(probes, p) {
			r.probes = append(r.probes, &joined{Probe: p, saved: p.Name})
		}
	}
	options.Stdout, options.Stderr = r.transcript.Stdout(), r.transcript.Stderr()
	r.search = &search{scenarios: options.Scenarios}
	w.setSearch(r.search)
	r.Runner = runner.Start(w.doc.Model(), options, w.previous)
	w.run = r
	if a := w.solving.attempt; a != nil {
		a.markedAt = -1
	}
	w.applyBreakpoints()
	w.results.follow(w.doc, r)
	if w.results.front() == problemsTab {
		w.results.show(monitorsTab)
	}
	go w.pace(r)
	return true
}

// runOptions returns what every run has in common. If the seed is no number it says so under the title, and returns false.
func (w *window) runOptions(title string) (engine.Options, bool) {
	seed, err := strconv.ParseInt(strings.TrimSpace(w.seed.Text), 10, 64)
	if err != nil {
		w.dialogs.Tell(title, "The seed must be a whole number of at most 18 digits, not "+strconv.Quote(w.seed.Text)+".")
	}
	return engine.Options{Seed: seed, WorkDir: w.workDir(), Scenarios: w.doc.Scenarios()}, err == nil
}

func (w *window) workDir() string { return filepath.Join(filepath.Dir(w.doc.Path()), "simulator") }

func (w *window) reset() {
	w.endRun()
	w.setSearch(nil)
	w.results.follow(w.doc, nil)
	w.browser.SetInspecting(false)
	w.refreshSolution()
}

func (w *window) endRun() {
	if w.run != nil {
		w.run.Abandon()
		w.ask(nil)
		w.previous, w.run = w.run.Runner, nil
		w.clearViewers()
		w.listBreakpoints()
	}
}

// copyResults takes the solution's values if those are in front, or all that there is.
func (w *window) copyResults() {
	if w.hasSolution() && (w.run == nil || w.results.front() == solutionTab) {
		w.app.Clipboard().SetContent(solutionview.Values(w.solution()))
	} else {
		w.app.Clipboard().SetContent(panel.Table(w.run.shown.Report.Results))
	}
}

func (w *window) copyConsole() {
	var text strings.Builder
	lines, _ := w.run.transcript.Lines()
	for _, line := range lines {
		text.WriteString(line.Text + "\n")
	}
	w.app.Clipboard().SetContent(text.String())
}

// shutDown lets a run flush its files before the program exits. If a signal ends it, it also keeps the latest work.
func (w *window) shutDown() {
	if w.doc != nil && !w.closed {
		_ = w.doc.WriteRecovery(recoveryFolder()) // there is no window left to tell
	}
	w.closed = true
	w.incidents.stopWatching()
	w.cancelSolving()
	w.timing.abandon()
	if w.coverage.cancel != nil {
		w.coverage.cancel()
	}
	if w.isChecking() {
		w.search.stop.Store(true)
	}
	if w.abandonSweep(); w.studies.store.busy != nil {
		select {
		case <-w.studies.store.busy:
		case <-time.After(exitPatience):
		}
	}
	w.exports.Wait()
	if w.run != nil {
		w.run.Abandon()
		w.run.Settle()
	} else if w.previous != nil {
		w.previous.Settle()
	}
}

// pace asks for frames for as long as r lasts. It waits for each, so that they cannot pile up.
func (w *window) pace(r *run) {
	more := make(chan bool)
	for {
		select {
		case <-r.Changed():
		case <-time.After(frameInterval(r.Snapshot().Elapsed)):
		}
		w.post(func() {
			if w.run == r {
				guard.Do(w.drawFrame)
			}
			more <- w.run == r && !w.closed
		})
		if !<-more {
			return
		}
	}
}

// drawFrame shows the latest snapshot of the run.
func (w *window) drawFrame() {
	r := w.run
	now, fresh := r.TakeFrame()
	if !fresh && now.Resting && r.shown.Resting {
		return
	}
	if now.Question != r.shown.Question {
		w.ask(now.Question)
	}
	before := r.shown
	now.Report.Results = r.renamed(now.Report.Results)
	r.shown = now
	r.search.sightings, r.search.ended = now.Report.Scenarios, now.Phase == runner.Ended
	w.showVerdicts()
	if now.Refusal != nil {
		w.browser.Refuse(now.Refusal)
	} else if past := now.Past; past.Obstacle != before.Past.Obstacle && past.Obstacle != "" && (past.Altered || past.Steered) {
		w.browser.Inform(past.Obstacle)
	}
	endChanged := (now.Phase == runner.Ended) != (before.Phase == runner.Ended)
	if endChanged {
		w.results.listProblems(w.doc)
	}
	if endChanged || now.Report.Steps > before.Report.Steps {
		w.steer()
	}
	if len(now.Report.Results) > 0 {
		w.makeRoomForMonitors()
	}
	w.listBreakpoints()
	w.results.refresh()
	w.followPause(now)
	w.refreshControls()
	if fresh {
		w.showViewers(now)
	}
}

// steer brings a failure to the front. For a model without monitors it also turns, once, from the empty
// table to whatever the run has to say.
func (w *window) steer() {
	r, report := w.run, w.run.shown.Report
	switch {
	case r.outdated:
	case report.Error != nil || r.shown.Err != nil:
		w.results.show(problemsTab)
		w.browser.RaiseFoot(monitorsHeight) // or the banner leaves no room for the stack
	case r.steered || w.results.front() > convergenceTab || report.Steps == 0 && w.underWay() || len(report.Results) > 0:
	case len(report.Scenarios) > 0:
		r.steered = true
		w.results.show(scenariosTab)
	case r.transcript.Written() > 0:
		r.steered = true
		w.results.show(consoleTab)
	case len(panel.Notes(report)) > 0:
		w.results.show(problemsTab)
	}
}

// ask replaces the run's open question, if there is one, by q, if that is not nil.
func (w *window) ask(q *runner.Question) {
	if w.run.question != nil {
		w.dialogs.HideAlone(w.run.question.Hide)
		w.run.question = nil
	}
	if q != nil {
		w.run.question = dialog.NewCustomConfirm("The model asks for access", "Allow", "Refuse", message(q.Text), q.Answer, w)
		w.run.question.Show()
	}
}

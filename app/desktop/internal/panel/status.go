package panel

import (
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

// longStep is the silence after which the user is told how to get out.
const longStep = 3 * time.Second

// Status is the bar at the foot of the window.
type Status struct {
	View fyne.CanvasObject

	word                               string
	row                                *fyne.Container
	icon                               *widget.Icon
	state, monitors, time, steps, rate *ui.Text
}

// A state is what the model or its run is doing.
type state struct {
	sign           sign
	word, sentence string
}

// NewStatus returns an empty bar.
func NewStatus() *Status {
	figure := func() *ui.Text { return ui.NewMuted("").Aligned(fyne.TextAlignTrailing) }
	s := &Status{icon: widget.NewIcon(nil), state: ui.NewText(""), monitors: figure(), time: figure(), steps: figure(), rate: figure()}
	s.row = container.New(s.columns(), s.icon, s.state, s.monitors, s.time, s.steps, s.rate)
	s.View = ui.Inset(ui.Margin, 0, s.row)
	return s
}

// columns gives the sentence the room of the empty figures next to it.
func (s *Status) columns() ui.Columns {
	columns := ui.Columns{{Width: signWidth}, {Width: 200, Share: 1}, {Width: 200}, {Width: 150}, {Width: 150}, {Width: 110}}
	for i, figure := range s.figures() {
		if figure.Text != "" {
			break
		}
		columns[2+i].Width = 0
	}
	return columns
}

func (s *Status) figures() []*ui.Text { return []*ui.Text{s.monitors, s.time, s.steps, s.rate} }

func (s *Status) arrange() {
	if columns := s.columns(); !slices.Equal(columns, s.row.Layout.(ui.Columns)) {
		s.row.Layout = columns
		s.row.Refresh()
	}
}

// Word returns the state in a word or two, for the window's title.
func (s *Status) Word() string { return s.word }

func (s *Status) setState(st state) {
	s.word = st.word
	st.sign.showOn(s.icon)
	s.state.SetText(st.sentence)
}

// SetModel describes a model that has no run.
func (s *Status) SetModel(problems []syntax.Problem, hasSystem bool) {
	var errors int64
	for _, p := range problems {
		if p.Severity == syntax.Error {
			errors++
		}
	}
	switch {
	case errors > 0:
		s.setState(state{errorSign, "errors", "The model has " + numeral.Counted(errors, "error") + ". Click one under Problems to go to it."})
	case !hasSystem:
		s.setState(state{idleSign, "no system", "This file has no system, so there is nothing to run."})
	default:
		s.setState(state{idleSign, "ready", "Ready"})
	}
	s.clearFigures()
}

// A StudyState is how a study stands.
type StudyState struct {
	Name, Progress              string
	Running, Outdated, Complete bool
}

// SetStudy describes a study that has points, or is about to.
func (s *Status) SetStudy(now StudyState) {
	st := state{stoppedSign, "study stopped", OneLine(now.Name) + ". " + now.Progress}
	switch {
	case now.Running:
		st.sign, st.word = runningSign, "sweeping"
	case now.Outdated:
		st.sign, st.word = warningSign, "study outdated"
	case now.Complete:
		st.sign, st.word = accurateSign, "study finished"
	}
	s.setState(st)
	s.clearFigures()
}

// A SolveState is how solving stands.
type SolveState struct {
	Sentence                   string
	Solving, Solved, Cancelled bool
	Approximate                bool
}

// SetSolving describes the solution of a model, or the way to it.
func (s *Status) SetSolving(now SolveState) {
	st := state{warningSign, "not solved", now.Sentence}
	switch {
	case now.Solving:
		st.sign, st.word = runningSign, "solving"
	case now.Solved && now.Approximate:
		st.sign, st.word = approximateSign, "solved"
	case now.Solved:
		st.sign, st.word = accurateSign, "solved"
	case now.Cancelled:
		st.sign = stoppedSign
	}
	s.setState(st)
	s.clearFigures()
}

// SetUnrunnable describes a TOML model that has no errors, but cannot be simulated.
func (s *Status) SetUnrunnable(why error) {
	s.setState(state{idleSign, "cannot run", "Nothing to run: " + OneLine(why.Error())})
	s.clearFigures()
}

func (s *Status) clearFigures() {
	for _, figure := range s.figures() {
		figure.SetText("")
	}
	s.arrange()
}

// SetOutdated describes a run of a text that has since been edited.
func (s *Status) SetOutdated(run runner.Snapshot) {
	sentence := "The model has changed since this run. Run starts a new one."
	if run.Phase == runner.Running {
		sentence = "Still running the model as it was before your edits. Run starts anew."
	}
	s.setState(state{warningSign, "outdated", sentence})
	s.setFigures(run)
}

// SetRun describes a run.
func (s *Status) SetRun(run runner.Frame, monitors []Monitor) {
	st := stateOf(run, monitors)
	switch {
	case run.Past.Altered:
		st.sentence = "Altered run. " + st.sentence
	case run.Past.Steered:
		st.sentence = "Steered run. " + st.sentence
	}
	s.setState(st)
	s.setFigures(run.Snapshot)
}

func (s *Status) setFigures(run runner.Snapshot) {
	s.time.SetText("time " + modelTime(run.Report.Time))
	s.steps.SetText(numeral.Counted(run.Report.Steps, "step"))

	monitors, rate := "", ""
	if accurate, watched := tally(run.Report.Results); watched > 0 {
		monitors = fmt.Sprintf("%s of %s accurate", numeral.Grouped(accurate), numeral.Counted(watched, "monitor"))
	}
	// The rate of a very short run measures only its start.
	if run.Elapsed > 50*time.Millisecond && run.Phase != runner.Paused && run.Silence < longStep {
		rate = stepRate(run.Rate)
	}
	s.monitors.SetText(monitors)
	s.rate.SetText(rate)
	s.arrange()
}

// tally counts the monitors that the run waits for.
func tally(results []engine.Result) (accurate, watched int64) {
	for _, r := range results {
		if !r.Watched {
			continue
		}
		if watched++; r.Accurate {
			accurate++
		}
	}
	return accurate, watched
}

func stateOf(run runner.Frame, monitors []Monitor) state {
	switch {
	case run.Phase == runner.Ended:
		return endOf(run.Snapshot)
	case run.Question != nil:
		return state{pausedSign, "asking", "Waiting for your answer"}
	case run.Pause.Cause == debug.Broke:
		return state{pausedSign, "at a breakpoint", "Breakpoint: " + OneLine(run.Pause.Text)}
	case run.Phase == runner.Paused && run.Pause.Text != "":
		return state{pausedSign, "paused", "Paused: " + OneLine(run.Pause.Text)}
	case run.Phase == runner.Paused && len(run.Pause.Stack) > 0:
		return state{pausedSign, "paused", "Paused: " + run.Pause.Process + " is in " + run.Pause.Stack[0].Method}
	case run.Phase == runner.Paused:
		return state{pausedSign, "paused", "Paused"}
	case run.Silence >= longStep:
		return state{warningSign, "busy", "In one step, or waiting for input, for " + Roughly(run.Silence.Seconds()) + ". Reset ends the run."}
	case run.Phase == runner.Pausing:
		return state{runningSign, "pausing", "Pausing after this step"}
	case run.Report.Stalled != "":
		return state{warningSign, "time stands still", "Warning: " + OneLine(run.Report.Stalled)}
	case run.Pace > 0:
		return state{runningSign, "animating", "Animating"}
	}
	return state{runningSign, "running", "Running" + outlook(monitors)}
}

// outlook gives the time that the slowest monitor needs, but none while that of any is unknown.
func outlook(monitors []Monitor) string {
	if m, name := firstOf(monitors, func(m Monitor) bool { return m.holdsUp() && m.Stuck }); name != "" {
		return ", held up by " + name + ": " + OneLine(m.Waiting)
	}
	var longest float64
	for _, m := range monitors {
		if m.holdsUp() && !(m.Progress > 0) {
			return ""
		}
		longest = max(longest, m.secondsToGo())
	}
	if longest == 0 {
		return ""
	}
	return ", " + toGo(longest)
}

// accuracyReached says why a run has stopped as accurate.
func accuracyReached(report engine.Report) string {
	if others := report.Unawaited(); others > 0 {
		return "the monitors that it waits for are accurate (" + numeral.Counted(others, "other") + " not)"
	}
	return "every monitor is accurate"
}

func whyFinished(run runner.Snapshot) (sign, string) {
	switch run.Standstill {
	case runner.Deadlocked:
		return warningSign, "there is a deadlock, in which processes wait for each other"
	case runner.OutOfWork:
		return stoppedSign, "the model has run out of work"
	}
	return stoppedSign, "no process can take a step"
}

func endOf(run runner.Snapshot) state {
	var end state
	switch report := run.Report; {
	case report.Error != nil:
		return state{errorSign, "failed", "Failed: " + OneLine(report.Error.Message)}
	case run.Err != nil:
		return state{errorSign, "failed", "Failed: " + OneLine(failure(run.Err).Message)}
	case report.Stop == engine.Accurate:
		end = state{accurateSign, "accurate", "Stopped after " + Roughly(run.Elapsed.Seconds()) + ": " + accuracyReached(report) + "."}
	case report.Stop == engine.Finished:
		s, why := whyFinished(run)
		end = state{s, "finished", "Finished: " + why + "."}
	case report.Stop == engine.Halted:
		end = state{stoppedSign, "halted", "Halted by the model."}
	default:
		end = state{stoppedSign, "stopped", "Stopped: " + string(report.Stop) + "."}
	}
	if notes := len(Notes(run.Report)); notes > 0 {
		end.sentence += " See " + numeral.Counted(notes, "note") + " under Problems."
	}
	return end
}

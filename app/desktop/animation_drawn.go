package desktop

import (
	"sojourn/app/desktop/internal/runner"
	"sojourn/editor/diagram"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/kind"
)

// A drawnAnimation shows a run of a TOML model on its drawing.
type drawnAnimation struct {
	*diagram.Animation
	translation kind.Translation
}

// drawing returns the animation of the model that runs, with the values that replace its own. It may be of nothing.
func (a *animation) drawing() *drawnAnimation {
	if a.drawn == nil {
		a.drawn = new(drawnAnimation)
		if model, err := a.w.run.model.With(a.w.run.plan.Set); err == nil { // else the run has failed to start, and says so
			a.drawn.translation, _ = model.Translation()
		}
		a.drawn.Animation = diagram.Animated(a.drawn.translation)
	}
	return a.drawn
}

// givesWayToMarks reports whether a solution has more to say than the run: that has ended, or has not moved since the solution came.
func (a *animation) givesWayToMarks(f runner.Frame) bool {
	return len(a.w.marks().Parts) > 0 && f.Resting && (f.Plain && f.Phase == runner.Ended || f.Report.Steps == a.w.solving.attempt.markedAt)
}

func (a *animation) lookAtDrawing(f runner.Frame) func(*engine.Run) func() {
	if a.givesWayToMarks(f) {
		a.blank()
		return nil
	}
	d := a.drawing()
	var tokens []diagram.Token
	if f.Pace != runner.FullSpeed {
		tokens = d.Tokens(f.Record, f.Record.From, max(f.Pace*9/10, shortestTravel), false)
	}
	return func(run *engine.Run) func() {
		o := d.Look(run)
		if o.Tokens = tokens; f.Resting && !f.Plain {
			o.Tokens = d.lastToken(run)
		}
		return func() {
			if !a.w.run.outdated {
				a.w.browser.Board.SetOverlay(o)
			}
		}
	}
}

// lastToken replays the latest steps. A run that cannot be replayed has none to show.
func (d *drawnAnimation) lastToken(run *engine.Run) []diagram.Token {
	recalled := diagram.Animated(d.translation) // the other one follows the records in turn
	if recording := recalled.Recording(); recording.Events || len(recording.Variables) > 0 {
		if record, err := run.Recall(recording, recalledSteps); err == nil {
			return recalled.Tokens(record, record.From, 0, true)
		}
	}
	return nil
}

func (a *animation) wantedForDrawing() debug.Recording {
	if a.w.stepPace() == runner.FullSpeed {
		return debug.Recording{}
	}
	return a.drawing().Recording()
}

// setSight has the speed count the moves on a drawing while that is animated, since each takes many steps of POOSL.
func (a *animation) setSight() {
	r, wanted := a.w.run, a.Wants()
	counts := a.w.browser.InDrawing() && (wanted.Events || len(wanted.Variables) > 0)
	if counts == r.countsMoves {
		return
	}
	if r.countsMoves = counts; counts {
		r.CountOnly(a.drawing().Moves)
	} else {
		r.CountOnly(nil)
	}
}

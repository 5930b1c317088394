package engine

import (
	"sojourn/engine/debug"
	"sojourn/engine/internal/history"
	"sojourn/engine/internal/scenario"
	"sojourn/engine/internal/sim"
)

// historyBudget is the most that the checkpoints of a run hold, in bytes.
const historyBudget = 256 << 20

func newTimeline(run *sim.Run, keep bool) *history.Timeline {
	if !keep {
		return history.New(run, 0)
	}
	return history.New(run, historyBudget)
}

func (r *Run) beginHistory() {
	var searches []*scenario.Search
	for _, l := range r.lookouts {
		searches = append(searches, l.search)
	}
	r.timeline.Begin(searches)
}

// Past says where [Run.SeekStep] can go.
func (r *Run) Past() debug.Past { return r.timeline.Past() }

// SeekStep goes to a step in [Run.Past], also from a run that has ended or been closed. It needs [Options.History].
// Going forward again repeats what happened, with the same input and without output, until a value is edited
// or a transition chosen. If it fails, or [Run.Interrupt] cuts it short, the run stays where it was.
func (r *Run) SeekStep(step int64) error {
	if err := r.timeline.Go(step); err != nil {
		return err
	}
	if s := r.timeline.Present(); s.Sim != r.sim {
		r.sim, r.final = s.Sim, nil
		for i := range r.lookouts {
			r.lookouts[i].search = s.Searches[i]
		}
		r.attach()
	}
	return nil
}

// SeekTime goes to the first step at or after a model time, or else to the furthest.
func (r *Run) SeekTime(t float64) error {
	step, err := r.timeline.StepAt(t)
	if err != nil {
		return err
	}
	return r.SeekStep(step)
}

// advance is the one way to take steps, in place of r.sim.Advance: it keeps checkpoints, and repeats interventions.
func (r *Run) advance(steps int64) { r.timeline.Advance(steps) }

// intervene makes an edit, or else takes one chosen step, now and in every replay. The run must be between steps.
// Do may be called on any copy of this state.
func (r *Run) intervene(do func(*sim.Run) error, edit bool) error {
	r.build()
	return r.timeline.Intervene(do, edit, func() []string {
		if r.looks.trace.Rewind(r.sim.Steps) {
			return []string{"the trace"}
		}
		return nil
	})
}

// replay takes a silent copy of the run to a step, prepares it, and takes it on to another.
func (r *Run) replay(from, to int64, prepare func(*sim.Run)) error {
	return r.timeline.Replay(from, to, prepare)
}

// attach hooks the listeners onto the state that SeekStep has put in r.sim. Each kind adds its call here.
func (r *Run) attach() {
	r.control.Attach(r.sim)
	r.attachLooks()
}

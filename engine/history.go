package engine

import (
	"errors"

	"sojourn/engine/debug"
	"sojourn/engine/internal/sim"
)

var errNoHistory = errors.New("this run keeps no history, so it cannot go back")

// Past says where [Run.Seek] can go.
func (r *Run) Past() debug.Past {
	return debug.Past{Earliest: r.sim.Steps, Furthest: r.sim.Steps, FurthestTime: r.sim.Now, Obstacle: errNoHistory.Error(), Steered: r.steered, Altered: r.altered}
}

// Seek goes to a step in [Run.Past].
func (r *Run) Seek(step int64) error { return errNoHistory } //nolint:govet // it is no io.Seeker

// SeekTime goes to the first step at or after a model time.
func (r *Run) SeekTime(t float64) error { return errNoHistory }

// advance is the one way to take steps, in place of r.sim.Advance: it keeps checkpoints, and repeats interventions.
func (r *Run) advance(steps int64) { r.sim.Advance(steps) }

// intervene makes an edit, or else takes one chosen step, now and in every replay. The run must be between steps.
// Do may be called on any copy of this state, and must change nothing if it returns an error.
func (r *Run) intervene(do func(*sim.Run) error, edit bool) error {
	err := do(r.sim)
	if err == nil {
		r.altered, r.steered = r.altered || edit, r.steered || !edit
	}
	return err
}

// replay takes a silent copy of the run to a step, prepares it, and takes it on to another.
func (r *Run) replay(from, to int64, prepare func(*sim.Run)) error { return errNoHistory }

// attach hooks the listeners onto the state that Seek has put in r.sim. Each kind adds its call here.
func (r *Run) attach() {
}

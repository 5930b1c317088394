package runner

import (
	"time"

	"sojourn/engine"
	"sojourn/engine/debug"
)

// A Phase is what a run is doing.
type Phase uint8

// The phases.
const (
	Running Phase = iota
	Pausing       // it was asked to pause, and is still in a step
	Paused
	Ended // and its files are written; it can still be inspected, and taken back
)

// A Standstill is why no process of a finished run can take a step.
type Standstill uint8

// The standstills.
const (
	Unexplained Standstill = iota // such as before the run has finished
	OutOfWork                     // whoever has not ended is idle
	Deadlocked                    // there is a cycle of waits
)

func standstillOf(s debug.Standstill) Standstill {
	switch {
	case len(s.Cycles) > 0:
		return Deadlocked
	case len(s.Waits) > 0 && s.Waits[0].Idle: // the idle come last
		return OutOfWork
	}
	return Unexplained
}

// A Snapshot is a run at one moment.
type Snapshot struct {
	Phase      Phase
	Report     engine.Report
	Past       debug.Past
	Standstill Standstill
	Forecast   []string      // what the structure of a TOML model tells of its run
	Elapsed    time.Duration // the wall time spent on steps
	Rate       float64       // steps a second: lately while it runs, and over the whole run once it has ended
	Silence    time.Duration // how long it has been running without news; this grows in an endless step
	Question   *Question     // what the model is waiting to hear, if anything
	Err        error         // why the run could not start, or could not close its files
}

// A Frame is what the window draws at one time.
type Frame struct {
	Snapshot
	Pause   debug.Pause   // why it rests, if not because the user paused it or took it back
	Record  debug.Record  // since the frame before; From lies earlier after a step back
	Pace    time.Duration // for one animated step; 0 at full speed and at rest
	Resting bool          // paused or ended
	Arrived bool          // it has come to rest since the frame before
	Plain   bool          // it was last set going by Run, which is not to be slowed down for a picture
	Refusal error         // why it did not go back, or did not fire a transition; in one frame only
}

// A Viewer is a panel that shows a run.
type Viewer interface {
	// Wants is called on the UI's goroutine. A hidden viewer wants nothing.
	Wants() debug.Recording
	// Look and show are called on the UI's goroutine, and read on the run's. Either result may be nil.
	Look(Frame) (read func(*engine.Run) (show func()))
	// Clear says that there is no run any more, or a new one.
	Clear()
}

// A Question asks whether the model may go beyond its limits.
type Question struct {
	Text   string
	answer chan bool
}

// Answer lets the run go on. Only the first answer counts.
func (q *Question) Answer(allow bool) {
	select {
	case q.answer <- allow:
	default:
	}
}

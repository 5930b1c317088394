package sim

import (
	"slices"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// An untracked expression is tried again after the next step that raises its signal.
// It subscribes only once the current step has settled, so that it is not woken by that very step.
type untracked struct {
	waiter *activity
	signal *vm.Signal
}

func (r *Run) retryAfter(a *activity, signal *vm.Signal) {
	r.untracked = append(r.untracked, untracked{a, signal})
	r.anyUntracked, r.Pending = true, true
}

// noteReads logs the variables that an instruction's expressions read.
func (r *Run) noteReads(a *activity) {
	reads, f := a.at.Reads, a.frame
	r.NoteSlots(&f.Self.Object().Cells, reads.Fields)
	r.NoteSlots(&f.Cells, reads.Locals)
	if reads.Assigns {
		r.NoteUntrackable()
	}
}

// testGuard evaluates the guard that an activity stands at, and has it woken when the answer may have changed.
func (r *Run) testGuard(a *activity) bool {
	before := r.current
	r.current = a
	r.StartTracking()
	r.noteReads(a)
	holds := a.at.Test(&a.frame.Frame)
	a.Forget()
	if r.StopTracking() {
		r.Subscribe(&a.Watcher)
	} else {
		r.retryAfter(a, &a.process.stepped)
	}
	r.current, a.state = before, guardFails
	if holds {
		a.state = guardHolds
	}
	return holds
}

// reconsiderWoken goes through the woken guards and senders in the order of their numbers.
// That makes a run the same whether or not a guard was woken needlessly.
func (r *Run) reconsiderWoken() {
	count := len(r.Woken)
	if count > 1 {
		slices.Sort(r.Woken)
	}
	for i := range count {
		switch a := r.pool.byID(r.Woken[i]); a.state {
		case sending:
			r.retrySend(a)
		case guardHolds:
			if !r.testGuard(a) {
				r.suspend(a.first)
			}
		case guardFails:
			r.retestFailed(a)
		}
	}
	r.Woken = r.Woken[:copy(r.Woken, r.Woken[count:])]
}

func (r *Run) retestFailed(a *activity) {
	switch {
	case !r.testGuard(a):
	case a.first == nil:
		r.startBranches(a)
	default:
		r.resume(a.first)
	}
}

// untrackable is the Reads of a guard that depends on the world outside.
var untrackable = &compile.Reads{Assigns: true}

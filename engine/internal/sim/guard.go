package sim

import (
	"cmp"
	"math"
	"slices"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/probe"
	"sojourn/engine/internal/vm"
)

// A guard is kept up to date in one of three ways.
//
//   - Polled: it is evaluated after each step of its process that may write. That has no cost to set up,
//     and most guards live for only a few steps. Only a guard without side effects can be polled,
//     since nobody can tell how often that one is evaluated.
//   - Tracked: it sleeps until something that it read is written. A guard gets here after a few polls,
//     so thousands of blocked guards cost nothing.
//   - Untracked: it has side effects, and is evaluated once after each step of its process.
const (
	mostPolls  = 4 // of one guard
	mostPolled = 8 // in one process
)

// An untracked expression is tried again after the next step that raises its signal.
// It subscribes only once the current step has settled, so that it is not woken by that very step.
type untracked struct {
	waiter vm.Watcher // as it was, since it may move on in the meantime
	signal *vm.Signal
}

func (r *Run) retryAfter(a *activity, signal *vm.Signal) {
	r.untracked = append(r.untracked, untracked{a.Watcher, signal})
	r.anyUntracked, r.Pending = true, true
}

// retryAfterStep is for an expression that has run in a process and may have had side effects there.
func (r *Run) retryAfterStep(a *activity, p *process) {
	r.retryAfter(a, &p.stepped)
	r.wakeAll(p.polled)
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

// openGuard starts the guard that an activity has come to.
func (r *Run) openGuard(a *activity) {
	if a.frame.returnsAtOnce() {
		r.dropDeadCallers(a)
	}
	r.guardsOpened++
	a.due, a.polls = r.guardsOpened, 0
	if r.testGuard(a) {
		r.startBody(a)
	}
}

// startBody is startBranches for a guard.
func (r *Run) startBody(guard *activity) {
	body := r.newActivity(guard)
	guard.first, body.previous, body.undecided = body, nil, true
	r.proceed(body, guard.at.Branches[0])
}

// testGuard evaluates a guard that is neither polled nor tracked, and makes it one of the two.
func (r *Run) testGuard(a *activity) (holds bool) {
	r.current = a
	if p := a.process; a.at.Pure && a.polls < r.mostPolls && len(p.polled) < r.mostPolled {
		p.polled = append(p.polled, a)
		holds = a.at.Test(&a.frame.Frame)
	} else {
		holds = r.testAndTrack(a)
	}
	if a.state = guardFails; holds {
		a.state = guardHolds
	}
	return holds
}

func (r *Run) testAndTrack(a *activity) bool {
	r.StartTracking()
	r.noteReads(a)
	holds := a.at.Test(&a.frame.Frame)
	if r.StopTracking() {
		r.Subscribe(&a.Watcher)
	} else {
		r.retryAfterStep(a, a.process)
	}
	return holds
}

// dropGuard stops keeping a guard up to date.
func (a *activity) dropGuard() {
	a.Forget()
	polled := a.process.polled
	for i := len(polled) - 1; i >= 0; i-- {
		if polled[i] == a {
			for ; i+1 < len(polled); i++ {
				polled[i] = polled[i+1]
			}
			a.process.polled = a.process.polled[:i]
			return
		}
	}
}

// poll looks at the polled guards after a step. From the first that has changed, it leaves them to reconsiderWoken:
// a guard that encloses another comes first in the list, and if that one now fails, the inner must not be evaluated.
func (r *Run) poll(p *process) {
	for i, a := range p.polled {
		a.polls += r.pollCost
		if r.current = a; r.Pending || a.polls >= r.mostPolls || a.at.Test(&a.frame.Frame) != (a.state == guardHolds) {
			r.wakeAll(p.polled[i:])
			return
		}
	}
}

func (r *Run) wakeAll(guards []*activity) {
	for _, a := range guards {
		r.Wake(&a.Watcher)
	}
}

// A wakening is a woken guard or sender on the agenda.
type wakening struct {
	order float64
	vm.Watcher
}

func laterFirst(a, b wakening) int {
	return cmp.Or(cmp.Compare(b.order, a.order), cmp.Compare(b.ID, a.ID))
}

// reconsiderWoken always takes the woken guard that was opened first. So an outer one comes before
// an inner one, and a run is the same whether or not a guard was woken needlessly.
func (r *Run) reconsiderWoken() {
	for r.takeWoken(); len(r.agenda) > 0; r.takeWoken() {
		next := r.agenda[len(r.agenda)-1]
		r.agenda = r.agenda[:len(r.agenda)-1]
		switch a := r.pool.byID(next.ID); {
		case a.Watcher != next.Watcher:
		case a.state == sending:
			r.retrySend(a)
		default:
			r.retest(a)
		}
		r.Poll() // guards with side effects could wake each other for ever
	}
}

// takeWoken moves the newly woken onto the agenda, which is sorted with the next one last.
func (r *Run) takeWoken() {
	isBatch := len(r.Woken) > mostPolled
	for _, w := range r.Woken {
		if w.ID >= probe.FirstWatcher {
			r.probes.Stir(w.ID)
			continue
		}
		order := math.Inf(1) // senders come last, when their receivers are settled
		if a := r.pool.byID(w.ID); a.state != sending {
			order = a.due
		}
		r.agenda = append(r.agenda, wakening{order, w})
		for i := len(r.agenda) - 1; !isBatch && i > 0 && laterFirst(r.agenda[i], r.agenda[i-1]) < 0; i-- {
			r.agenda[i], r.agenda[i-1] = r.agenda[i-1], r.agenda[i]
		}
	}
	if r.Woken = r.Woken[:0]; isBatch {
		slices.SortFunc(r.agenda, laterFirst)
	}
}

func (r *Run) retest(a *activity) {
	held := a.state == guardHolds
	a.dropGuard()
	switch holds := r.testGuard(a); {
	case holds == held:
	case held:
		r.suspend(a.first)
	case a.first == nil:
		r.startBody(a)
	default:
		r.resume(a.first)
	}
}

// untrackable is the Reads of a guard that depends on the world outside.
var untrackable = &compile.Reads{Assigns: true}

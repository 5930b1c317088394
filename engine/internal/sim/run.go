// Package sim runs a compiled model, one step at a time, on one goroutine.
//
// Each process is a tree of activities (activity.go). A leaf stands at an action; an inner node
// is an open par, sel, abort, interrupt or guard (scope.go, guard.go). Every leaf waits in exactly
// one place: the ready list, a mailbox (channel.go) or the timer queue (timers.go). So a step
// looks only at what is enabled, and costs the same however much else is blocked.
//
// A step draws one enabled action uniformly. When there is none, it moves time to the nearest deadline.
//
// The state of a run is plain data: activities, frames, objects, and indexes over them.
// The closures are all in the shared program.
package sim

import (
	"math"
	"runtime"
	"sync/atomic"
	"time"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// A Stop says why a run ended.
type Stop uint8

// The reasons. Running means that it has not.
const (
	Running Stop = iota
	Accurate
	Finished
	Halted
	TimeLimit
	StepLimit
	Interrupted
	Failed
)

// A Run is one simulation of a model.
type Run struct {
	vm.Machine
	Steps int64
	pause int64 // the step at which the inner loop returns

	ready     []*activity // the local actions, and a ticket for each mailbox that has a match
	crowded   crowdedMailboxes
	dice      dice
	current   *activity // the one whose code is running
	partner   *activity // the model's side of the latest message with an external port
	timers    timerQueue
	cancelled int    // how many of the timers are
	horizon   uint64 // no timer with a key beyond it expires

	shortcuts           compile.Shortcuts
	guardsOpened        float64
	mostPolled          int
	mostPolls, pollCost uint8

	fingerprint uint64
	pool        activityPool
	frames      framePool
	values      []vm.Value  // scratch
	agenda      []wakening  // scratch
	expired     []*activity // scratch

	// Expressions whose reads cannot be tracked wait for any step of their process, or for time to pass.
	anyUntracked bool
	untracked    []untracked
	timePassed   vm.Signal

	starved      atomic.Bool // see starve.go
	sharesCore   bool        // with the garbage collector
	options      Options
	world        *builtin.World
	processes    []*process
	mailboxCount uint64
	names        map[*builtin.Observer]string // the paths found so far; see observers.go
	building     *builtin.Owner               // the instance whose parameters are being evaluated
	instances    int                          // made so far
	external     []*externalPort
	listeners    []Listener
	taps         []*Tap
	probes       *probes // nil until there is one
	passing      Message // scratch

	system           *cluster // nil until it is built
	numberedChannels int32
	stall            stall
	oversight        oversight

	Stop  Stop
	Fault *Fault // why it Failed, or where it was Interrupted within a step
}

// A process is an instance of a process class, or the adapter of an external port.
// What a step needs of it lies together, since a large model's processes do not fit the cache.
type process struct {
	index     int
	polled    []*activity // guards, outer before inner
	mailboxes []*mailbox  // by Instr.Use
	variables vm.Object
	room      struct { // for the usual numbers of those two
		mailboxes [2]*mailbox
		variables [4]vm.Value
	}

	builtin.Owner
	class     *compile.Process
	root      *activity // nil once it has ended
	stepped   vm.Signal
	isAdapter bool
}

// Fingerprint is a hash over the messages and times of the run so far.
func (r *Run) Fingerprint() uint64 { return r.fingerprint }

func (r *Run) mix(word uint64) { r.fingerprint = scramble(r.fingerprint^word, 0x9e3779b97f4a7c15) + 1 }

// Advance takes up to the given number of steps. It takes fewer if the run ends,
// and returns after a moment if the model is only waiting for input from outside.
func (r *Run) Advance(steps int64) Stop {
	last := r.Steps + min(steps, math.MaxInt64-r.Steps)
	if r.options.Steps > 0 {
		last = min(last, r.options.Steps)
	}
	if r.Stop == Running {
		r.withinMemory(func() { r.advanceTo(last) })
	}
	return r.Stop
}

func (r *Run) advanceTo(last int64) {
	// Looking outside costs more than a step does, so it is done once in a stretch.
	const stretch = 4096
	const patience = 20 * time.Millisecond
	for r.Stop == Running && r.Steps < last && !r.oversight.held {
		if r.Interrupted.Load() {
			r.Stop = Interrupted
			return
		}
		if r.sharesCore {
			// Else a collection waits for this goroutine's time slice to end, with write barriers on all the while.
			runtime.Gosched()
		}
		r.takeInput()
		r.noteStall()
		r.pause = r.Steps + r.stepsToReview(min(stretch, last-r.Steps))
		step := (*Run).stepToPause
		if r.oversight.overseer != nil {
			step = (*Run).stepOverseen
		}
		idle := step(r)
		if r.reviewProbes(); !idle || r.Stop != Running {
			continue
		}
		if r.awaitsInput() {
			r.world.Host.Wait(patience)
			if !r.takeInput() {
				return
			}
		} else if !r.takeInput() {
			r.Stop = Finished
		}
	}
	if r.Stop == Running && r.options.Steps > 0 && r.Steps == r.options.Steps {
		r.Stop = StepLimit
	}
}

func (r *Run) end(stop Stop) {
	r.Stop, r.pause = stop, 0
}

// afterStep brings the guards up to date of the one or two processes that took part in a step.
func (r *Run) afterStep(p, q *process) {
	if r.anyUntracked {
		r.Raise(&p.stepped)
		r.Raise(&q.stepped)
	}
	if r.poll(p); q != p {
		r.poll(q)
	}
	if r.Pending {
		r.settle()
	}
}

// settle does what is pending.
func (r *Run) settle() {
	r.reconsiderWoken()
	for _, u := range r.untracked {
		if a := r.pool.byID(u.waiter.ID); a.Watcher == u.waiter {
			u.signal.Add(&a.Watcher)
		}
	}
	r.untracked = r.untracked[:0]
	if r.probes != nil {
		r.probes.Look()
	}
	r.endIfObserved(r.world.Observers.Ending(&r.Machine))
	r.Pending = r.anyUntracked
}

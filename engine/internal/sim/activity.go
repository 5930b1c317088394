package sim

import (
	"math/bits"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// MaxActivities bounds the nodes of all execution trees together.
const MaxActivities = 10_000_000

// An activity is a node of the execution tree of a process.
// The fields that every step needs come first, to share a cache line.
type activity struct {
	at      *compile.Instr
	frame   *frame
	process *process
	slot    int32 // its index in the ready list or in its mailbox
	state   state
	// undecided says that an enclosing scope may be waiting for a deciding step from here.
	// It may be set needlessly, but never cleared wrongly; see decide.
	undecided bool
	polls     uint8 // of a guard
	// due is the deadline while it sleeps, and the time left while it is frozen.
	// To save a word in a million activities, a guard keeps its order of opening here, and a refused sender counts newcomers.
	due        float64
	timerEpoch uint32 // moves on to cancel its timer
	vm.Watcher
	box *mailbox // of a send, a receive or a ticket

	parent, first, next, previous *activity
}

type state uint8

const (
	unused state = iota

	// Leaves.
	ready
	sending
	receiving
	sleeping
	expiring // its deadline has come, in the time transition that is being taken
	frozen   // a delay under a false guard or an interruption

	// Scopes.
	open
	interrupted // an interrupt whose handler is running
	guardHolds
	guardFails

	dormant // any other leaf or guard under a false guard or an interruption
)

// Slabs are small so that a small run is cheap to clone. A large one takes many at a time.
const (
	slabSize    = 32
	slabsAtOnce = 16
)

// An activityPool recycles activities. They are never freed, so that a timer or a watcher can name one by number.
type activityPool struct {
	free   *activity // linked through next
	slabs  []*[slabSize]activity
	warmth uint32 // keeps the compiler from dropping the loads of warm
}

func (p *activityPool) byID(id uint32) *activity { return &p.slabs[id/slabSize][id%slabSize] }

// warm brings the activities of timers that are about to expire into the cache, with their frames.
// Loaded together, their misses overlap; one at a time, each would stall a step.
func (p *activityPool) warm(timers []timer) {
	warmth := p.warmth
	for _, t := range timers {
		a := p.byID(t.id)
		warmth += uint32(a.slot) + a.ID
	}
	for _, t := range timers {
		if f := p.byID(t.id).frame; f != nil && len(f.Slots) > 0 {
			warmth += uint32(f.Slots[0].Bits())
		}
	}
	p.warmth = warmth
}

func (p *activityPool) release(a *activity) {
	a.state, a.next, p.free = unused, p.free, a
}

// newActivity returns a child of parent, which is not linked to its siblings yet.
func (r *Run) newActivity(parent *activity) *activity { return r.pool.take(r, parent, (*Run).growPool) }

// take has grow as a parameter because the inliner counts a call of one as cheap.
func (p *activityPool) take(r *Run, parent *activity, grow func(*Run)) *activity {
	if p.free == nil {
		grow(r)
	}
	a := p.free
	p.free = a.next
	a.process, a.frame, a.parent, a.first, a.next = parent.process, parent.frame, parent, nil, nil
	return a
}

func (r *Run) growPool() {
	base := len(r.pool.slabs) * slabSize
	if base >= MaxActivities {
		r.FailAt(r.current.at.Site, "there are more concurrent activities than the limit of %d; does this recursion ever end?", MaxActivities)
	}
	slabs := min(1+len(r.pool.slabs)/4, slabsAtOnce)
	if doubles := bits.Len(uint(base+slabs*slabSize)) > bits.Len(uint(base)); doubles && base > MaxRunaway {
		r.checkRunaway()
	}
	block := r.pool.extend(slabs)
	for i := len(block) - 1; i >= 0; i-- {
		block[i].ID = uint32(base + i)
		r.pool.release(&block[i])
	}
}

func (p *activityPool) extend(slabs int) []activity {
	block := make([]activity, slabs*slabSize)
	for i := range slabs {
		p.slabs = append(p.slabs, (*[slabSize]activity)(block[i*slabSize:]))
	}
	return block
}

// isHandler reports whether a is the second branch of an abort or interrupt.
func (a *activity) isHandler() bool { return a.previous != nil }

// unlink takes a out of its parent's children.
func (a *activity) unlink() {
	if a.previous != nil {
		a.previous.next = a.next
	} else {
		a.parent.first = a.next
	}
	if a.next != nil {
		a.next.previous = a.previous
	}
}

// walk visits a subtree from the top down. The visitor returns the first child to go on with, or nil.
// It uses no stack, since recursion through par makes trees that are a million deep.
func walk(root *activity, visit func(*activity) (child *activity)) {
	for a := root; ; {
		if child := visit(a); child != nil {
			a = child
			continue
		}
		for a != root && a.next == nil {
			a = a.parent
		}
		if a == root {
			return
		}
		a = a.next
	}
}

// withdraw takes an activity out of whatever it is waiting in.
func (r *Run) withdraw(a *activity) {
	switch a.state {
	case ready:
		r.unready(a)
	case sending:
		r.withdrawSend(a)
	case receiving:
		r.withdrawReceive(a)
	case sleeping:
		r.cancelTimer(a)
	case guardHolds, guardFails:
		a.dropGuard()
	}
}

// discard ends a branch with all that is under it. It leaves the links of its siblings to the caller.
func (r *Run) discard(root *activity) {
	for a := root; ; {
		for a.first != nil {
			a = a.first
		}
		parent, next := a.parent, a.next
		r.withdraw(a)
		for a.frame != parent.frame {
			r.popFrame(a)
		}
		r.pool.release(a)
		if a == root {
			return
		}
		a, parent.first = parent, next
	}
}

// suspend disables a branch and freezes its delays. What is suspended within it already stays so.
func (r *Run) suspend(root *activity) {
	walk(root, func(a *activity) *activity {
		r.withdraw(a)
		switch a.state {
		case open:
			return a.first
		case interrupted:
			return a.first.next
		case sleeping:
			a.state, a.due = frozen, a.due-r.Now
			return nil
		case guardHolds:
			a.state = dormant
			return a.first
		}
		a.state = dormant
		return nil
	})
}

// resume undoes suspend.
func (r *Run) resume(root *activity) {
	walk(root, func(a *activity) *activity {
		switch {
		case a.state == open:
			return a.first
		case a.state == interrupted:
			return a.first.next
		case a.state == frozen:
			r.sleep(a, r.Now+a.due)
		case a.at.Op != compile.Guard:
			r.proceed(a, a.at)
		case !r.testGuard(a):
		case a.first != nil:
			return a.first
		default:
			r.startBody(a)
		}
		return nil
	})
}

package sim

import (
	"iter"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// An Overseer is told of each step. The steps are those of a run without one, draw for draw.
type Overseer interface {
	// Before is called when a move has been drawn, and has had no effect yet.
	// Unless the move has Begun, it may call [Run.Hold], and the move is then left for later.
	// It may give an actor a copy of its instruction with other Code.
	Before(*Move)
	// After is called once a step is complete.
	After(*Move)
}

// A Move is a step that is being taken. It is valid only during a call of an [Overseer].
type Move struct {
	Actor, Partner Actor // the partner receives a message; a time advance has neither
	// Begun says that the state is no longer the one between two steps, since reception conditions have been tried.
	Begun bool
}

// An Actor is an activity at an instruction. The zero Actor is nobody.
type Actor struct {
	At       *compile.Instr
	Process  int // as in [Run.Processes]
	activity *activity
	process  *process
}

func actorOf(a *activity) Actor { return Actor{a.at, a.process.index, a, a.process} }

// oversight is no part of a run's state.
type oversight struct {
	overseer Overseer
	move     Move
	held     bool
}

// Oversee sets the overseer, which may be nil, and undoes Hold.
func (r *Run) Oversee(o Overseer) { r.oversight = oversight{overseer: o} }

// Hold makes Advance take no further step until the next call of Oversee.
func (r *Run) Hold() { r.oversight.held = true }

// Held reports whether Hold has been called.
func (r *Run) Held() bool { return r.oversight.held }

// stepOverseen is stepToPause for a run with an overseer.
func (r *Run) stepOverseen() (idle bool) {
	o := &r.oversight
	for last := r.pause; r.Steps < last && r.Stop == Running && !o.held; {
		o.move = Move{}
		if idle := r.stepOnce(); idle {
			return true
		}
	}
	return false
}

// stepOnce draws until a step is taken. It looks ahead with a copy of the dice, and leaves the work to the usual code.
func (r *Run) stepOnce() (idle bool) {
	o, before := &r.oversight, r.Steps
	r.pause = before + 1
	for r.Steps == before && r.Stop == Running {
		ahead := r.dice
		switch a := r.draw(&ahead); {
		case a == nil:
			if !r.passTime() {
				return r.Stop == Running
			}
		case a.at.Op != compile.Meet:
			if !r.announce(a, nil) {
				return false
			}
			r.stepToPause()
		case a.box.selective: // findReceiver announces the pair
			r.dice, o.move.Begun = ahead, true
			r.meet(a.box)
		default:
			box, drawn := a.box, ahead
			if !r.announce(box.senders[ahead.pick(box.candidates)], box.receivers[ahead.pick(len(box.receivers))]) {
				return false
			}
			r.dice = drawn
			r.meet(box)
		}
	}
	if r.Steps > before && o.overseer != nil {
		o.overseer.After(&o.move)
	}
	return false
}

// draw is the choice that stepToPause makes, or nil if nothing is enabled.
func (r *Run) draw(d *dice) *activity {
	choices := len(r.ready) + r.crowded.total
	if choices == 0 {
		return nil
	}
	drawn := d.pick(choices)
	if drawn < len(r.ready) {
		return r.ready[drawn]
	}
	return r.crowded.ticket(drawn-len(r.ready), d)
}

// announce tells the overseer of a move, and reports whether that is to be made.
func (r *Run) announce(a, partner *activity) bool {
	o := &r.oversight
	if o.overseer == nil {
		return true
	}
	if o.move.Actor = actorOf(a); partner != nil {
		o.move.Partner = actorOf(partner)
	}
	if o.overseer.Before(&o.move); o.held {
		return false
	}
	if a.at = o.move.Actor.At; partner != nil {
		partner.at = o.move.Partner.At
	}
	return true
}

// Current returns the activity whose code is running or has failed, if there is one.
func (r *Run) Current() Actor {
	a := r.current
	if a != nil && a.process != nil && a.process.isAdapter {
		a = r.partner
	}
	if a == nil || a.process == nil || a.at.Method == nil {
		return Actor{}
	}
	return actorOf(a)
}

// DataCalls returns the data methods that are running within a step, or that were when it failed; innermost first.
func (r *Run) DataCalls() []vm.DataCall {
	if r.Fault != nil {
		return r.Fault.DataCalls
	}
	return r.Machine.DataCalls()
}

// Afterwards returns the actor where its step has left it, or nobody if its branch has ended.
func (a Actor) Afterwards() Actor {
	if b := a.activity; b != nil && b.state != unused && b.process == a.process && b.at.Method != nil {
		return actorOf(b)
	}
	return Actor{}
}

// Path returns that of the actor's process.
func (a Actor) Path() string { return a.process.Path }

// ID numbers the actor's activity within its run.
func (a Actor) ID() uint32 { return a.activity.ID }

// Message returns what the actor sends or receives. An external port has only the name.
func (a Actor) Message() compile.Message {
	if p := a.process; !p.isAdapter {
		return p.class.Uses[a.At.Use].Message
	}
	return compile.Message{Name: a.process.mailboxes[a.At.Use].name}
}

// Calls yields the instruction that each of the actor's process methods has reached, innermost first.
func (a Actor) Calls() iter.Seq[*compile.Instr] {
	return func(yield func(*compile.Instr) bool) {
		more := yield(a.At)
		for f := a.activity.frame; more && f.caller != nil && f.caller.call != nil; f = f.caller {
			more = yield(f.call)
		}
	}
}

// An Invocation is a call of a process method. It lasts through the tail calls that the method makes.
type Invocation struct {
	caller *frame
	call   *compile.Instr
}

// Invocation returns the call that the actor is in.
func (a Actor) Invocation() Invocation {
	return Invocation{a.activity.frame.caller, a.activity.frame.call}
}

// NextInvocation returns the call that the actor is about to make, unless that is a tail call, or none.
func (a Actor) NextInvocation() Invocation {
	if a.At.Op != compile.Call || a.At.Tail {
		return Invocation{}
	}
	return Invocation{a.activity.frame, a.At}
}

// Lasts reports whether a call has yet to return in the process of an actor.
func (i Invocation) Lasts(in Actor) (lasts bool) {
	if i.call == nil {
		return false
	}
	walk(in.process.root, func(a *activity) *activity {
		for f := a.frame; !lasts && f != nil && a.owns(f); f = f.caller {
			lasts = Invocation{f.caller, f.call} == i
		}
		return a.first
	})
	return lasts
}

// Messages yields the messages that each process can send or receive, by its index.
func (r *Run) Messages() iter.Seq2[int, compile.Message] {
	return func(yield func(int, compile.Message) bool) {
		for i, p := range r.processes {
			for _, use := range p.class.Uses {
				if !yield(i, use.Message) {
					return
				}
			}
		}
	}
}

// HasReached reports whether a model time is at or after another, or ties with it as deadlines do.
func HasReached(now, time float64) bool { return now+now*tieTolerance >= time }

package sim

import (
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// stepToPause is the inner loop. It returns early, and true, if nothing is enabled and no time can pass.
func (r *Run) stepToPause() (idle bool) {
	for r.Steps < r.pause {
		var a *activity
		switch choices := len(r.ready) + r.crowded.total; choices {
		case 0:
			if !r.passTime() {
				return r.Stop == Running
			}
			continue
		case 1:
			a = r.ready[0]
		default:
			if drawn := r.dice.below(choices); drawn < len(r.ready) {
				a = r.ready[drawn]
			} else {
				a = r.crowded.ticket(drawn-len(r.ready), &r.dice)
			}
		}
		if a.state == ticket {
			r.meet(a.process.mailboxes[0])
			continue
		}
		r.current = a
		p := a.process
		r.act(a)
		r.Steps++ // only now, since a step that fails is not counted
		if r.Pending {
			r.settle(p)
		}
	}
	return false
}

// act performs the local action that a ready activity stands at.
func (r *Run) act(a *activity) {
	in, f := a.at, &a.frame.Frame
	next := in.Next
	switch in.Op {
	case compile.Evaluate:
		if in.Code != nil {
			in.Code(f)
		}
	case compile.Branch:
		if !in.Test(f) {
			next = in.Branches[0]
		}
	case compile.Switch:
		next = in.Branches[in.Choose(f)]
	case compile.Exit:
		next = r.exit(a)
	case compile.Call:
		r.call(a, in)
		r.moveOn(a, in.Callee.First)
		return
	case compile.Delay:
		deadline := r.deadline(in, in.Code(f))
		r.unready(a)
		r.sleep(a, deadline)
		return
	}
	if a.undecided {
		r.decide(a)
	}
	r.moveOn(a, next)
}

// moveOn takes a ready activity to its next instruction. It keeps its place in the list if it can.
func (r *Run) moveOn(a *activity, next *compile.Instr) {
	if next.Op.IsLocal() {
		a.at = next
		return
	}
	r.unready(a)
	r.proceed(a, next)
}

// proceed takes an activity that waits nowhere to an instruction, and on until it must wait again.
func (r *Run) proceed(a *activity, in *compile.Instr) {
	for in != nil {
		a.at = in
		switch in.Op {
		case compile.Send:
			r.offerSend(a)
			return
		case compile.Receive:
			r.offerReceive(a)
			return
		case compile.Guard:
			r.dropDeadCallers(a)
			if r.testGuard(a) {
				r.startBranches(a)
			}
			return
		case compile.Sel, compile.Par, compile.Abort, compile.Interrupt:
			r.dropDeadCallers(a)
			a.state = open
			r.startBranches(a)
			return
		case compile.Leave:
			in = r.leave(a, in)
		case compile.Return:
			in = r.popFrame(a)
		case compile.End:
			a.process.root = nil
			r.pool.release(a)
			return
		default:
			r.makeReady(a)
			return
		}
	}
}

func (r *Run) makeReady(a *activity) {
	a.state = ready
	r.enlist(a)
}

func (r *Run) enlist(a *activity) {
	a.slot = int32(len(r.ready))
	r.ready = append(r.ready, a)
}

func (r *Run) unready(a *activity) { r.ready = removeAt(r.ready, a.slot) }

// removeAt fills the gap with the last activity, since the order of a list that is drawn from does not matter.
func removeAt(list []*activity, slot int32) []*activity {
	last := list[len(list)-1]
	list[slot], last.slot = last, slot
	return list[:len(list)-1]
}

func (r *Run) deadline(in *compile.Instr, v vm.Value) float64 {
	length, isNumber := v.AsNumber()
	deadline := r.Now + length
	if !(isNumber && length >= 0 && deadline-deadline == 0) {
		r.failDelay(in, v)
	}
	return deadline
}

func (r *Run) failDelay(in *compile.Instr, v vm.Value) {
	switch length, isNumber := v.AsNumber(); {
	case !isNumber:
		r.FailAt(in.Site, "a delay needs an Integer or a Real, but this is %s", r.Describe(v))
	case length < 0:
		r.FailAt(in.Site, "a delay cannot be negative, but this is %s", r.Describe(v))
	}
	r.FailAt(in.Site, "this delay, %s, does not end at a finite time", r.Describe(v))
}

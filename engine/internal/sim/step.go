package sim

import (
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// stepToPause is the inner loop. It returns early, and true, if nothing is enabled and no time can pass.
// The local actions are written out here, since a call for each would cost as much as many of them do.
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

		r.current = a
		in, p := a.at, a.process
		next, decides := in.Next, a.undecided
		switch in.Op {
		case compile.Meet:
			r.meet(a.box)
			continue
		case compile.Evaluate:
			if in.Code != nil {
				in.Code(&a.frame.Frame)
			}
		case compile.Branch:
			if !in.Test(&a.frame.Frame) {
				next = in.Branches[0]
			}
		case compile.Switch:
			next = in.Branches[in.Choose(&a.frame.Frame)]
		case compile.Exit:
			next = r.exit(a)
		case compile.Call:
			r.call(a, in)
			next, decides = in.Callee.First, false
		case compile.Delay:
			deadline := r.deadline(in, in.Code(&a.frame.Frame))
			r.unready(a)
			r.sleep(a, deadline)
			next, decides = nil, false
		}
		if decides {
			r.decide(a)
		}
		if next != nil && next.Op.IsLocal() {
			a.at = next // and it keeps its place in the ready list
		} else if next != nil {
			r.unready(a)
			r.proceed(a, next)
		}
		r.Steps++ // only now, since a step that fails is not counted
		if r.Pending || len(p.polled) > 0 && !in.Pure {
			r.afterStep(p, p)
		}
	}
	return false
}

// proceed takes an activity that waits nowhere to an instruction, and on until it must wait again.
func (r *Run) proceed(a *activity, in *compile.Instr) {
	for !in.Op.IsLocal() {
		a.at = in
		switch in.Op {
		case compile.Send:
			r.offerSend(a)
			return
		case compile.Receive:
			r.offerReceive(a)
			return
		case compile.Leave:
			if in = r.leave(a, in); in == nil {
				return
			}
		case compile.Return:
			in = r.popFrame(a)
		case compile.End:
			a.process.root = nil
			r.pool.release(a)
			return
		default:
			r.openScope(a)
			return
		}
	}
	a.at, a.state = in, ready
	r.enlist(a)
}

func (r *Run) enlist(a *activity) {
	a.slot = int32(len(r.ready))
	r.ready = append(r.ready, a)
}

func (r *Run) unready(a *activity) { removeAt(&r.ready, a.slot) }

// removeAt fills the gap with the last activity, since the order of a list that is drawn from does not matter.
func removeAt(list *[]*activity, slot int32) {
	n := len(*list) - 1
	last := (*list)[n]
	(*list)[slot], last.slot = last, slot
	*list = (*list)[:n]
}

func (r *Run) deadline(in *compile.Instr, v vm.Value) float64 {
	length := v.Number()
	if v.IsInt() {
		length = float64(v.Int())
	} else if !v.IsReal() {
		length = -1
	}
	if deadline := r.Now + length; length >= 0 && deadline-deadline == 0 {
		return deadline
	}
	return r.unusualDeadline(in, v)
}

func (r *Run) unusualDeadline(in *compile.Instr, v vm.Value) float64 {
	length, isNumber := v.AsNumber()
	deadline := r.Now + length
	switch {
	case !isNumber:
		r.FailAt(in.Site, "a delay needs an Integer or a Real, but this is %s", r.Describe(v))
	case length < 0:
		r.FailAt(in.Site, "a delay cannot be negative, but this is %s", r.Describe(v))
	case deadline-deadline != 0:
		r.FailAt(in.Site, "this delay, %s, does not end at a finite time", r.Describe(v))
	}
	return deadline
}

package sim

import (
	"math"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/numeric"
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
		var next *compile.Instr
		switch in := a.at; in.Op {
		case compile.Meet:
			r.meet(a.box)
			continue
		case compile.Delay:
			r.delay(a, in.Code(&a.frame.Frame))
			if r.Steps++; r.Pending || !in.Pure && len(a.process.polled) > 0 {
				r.afterStep(a.process, a.process)
			}
			continue
		case compile.Call:
			if next = in.Callee.First; in.Reuse && a.owns(a.frame) {
				a.frame.restart(in)
			} else {
				r.call(a, in)
			}
		default:
			switch next = in.Next; {
			case in.Op == compile.Branch:
				if !in.Test(&a.frame.Frame) {
					next = in.Branches[0]
				}
			case in.Code != nil:
				in.Code(&a.frame.Frame)
			case in.Op == compile.Switch:
				next = in.Branches[in.Choose(&a.frame.Frame)]
			case in.Op == compile.Exit:
				next = r.exit(a)
			}
			if a.undecided {
				r.decide(a)
			}
		}
		isPure, p := a.at.Pure, a.process
		if a.at = next; !next.Op.IsLocal() { // else it keeps its place in the ready list
			r.unready(a)
			arrive[next.Op](r, a)
		}
		r.Steps++ // only now, since a step that fails is not counted
		if r.Pending || !isPure && len(p.polled) > 0 {
			r.afterStep(p, p)
		}
	}
	return false
}

// proceed takes an activity that waits nowhere to an instruction, and on until it must wait again.
func (r *Run) proceed(a *activity, in *compile.Instr) {
	a.at = in
	arrive[in.Op](r, a)
}

// arrive holds what an activity does when it comes to each kind of instruction.
// A table saves the call to a function with a switch; it has room for every byte, which saves the bounds check.
var arrive [256]func(*Run, *activity)

func init() {
	for op := range compile.End + 1 {
		switch {
		case op.IsLocal():
			arrive[op] = (*Run).makeReady
		case op == compile.Send:
			arrive[op] = (*Run).offerSend
		case op == compile.Receive:
			arrive[op] = (*Run).offerReceive
		case op == compile.Guard:
			arrive[op] = (*Run).openGuard
		case op < compile.Leave:
			arrive[op] = (*Run).openScope
		default:
			arrive[op] = (*Run).unwind
		}
	}
}

// unwind leaves branches and methods. It loops, since a million calls can return at once.
func (r *Run) unwind(a *activity) {
	for in := a.at; in != nil; {
		switch in.Op {
		case compile.Leave:
			in = r.leave(a, in)
		case compile.Return:
			in = r.popFrame(a)
		case compile.End:
			a.process.root = nil
			r.pool.release(a)
			return
		default:
			r.proceed(a, in)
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

func (r *Run) unready(a *activity) { removeAt(&r.ready, a.slot) }

// removeAt fills the gap with the last activity, since the order of a list that is drawn from does not matter.
func removeAt(list *[]*activity, slot int32) {
	n := len(*list) - 1
	last := (*list)[n]
	(*list)[slot], last.slot = last, slot
	*list = (*list)[:n]
}

// delay puts a ready activity to sleep.
func (r *Run) delay(a *activity, v vm.Value) {
	length := v.Number()
	if v.IsInt() {
		length = float64(v.Int())
	} else if !v.IsReal() {
		length = -1
	}
	deadline := r.Now + length
	if !(length >= 0 && deadline <= math.MaxFloat64) {
		deadline = r.unusualDeadline(a.at, v)
	}
	r.unready(a)
	r.sleep(a, deadline)
}

func (r *Run) unusualDeadline(in *compile.Instr, v vm.Value) float64 {
	if v.IsSymbol() {
		return -r.Symbols.Rate(in.Site, v) // see Bench
	}
	length, isNumber := v.AsNumber()
	deadline := r.Now + length
	switch {
	case !isNumber:
		r.FailAt(in.Site, "a delay needs an Integer or a Real, but this is %s", r.Describe(v))
	case length < 0:
		r.FailAt(in.Site, "a delay cannot be negative, but this is %s", r.Describe(v))
	case !numeric.IsFinite(deadline):
		r.FailAt(in.Site, "this delay, %s, does not end at a finite time", r.Describe(v))
	}
	return deadline
}

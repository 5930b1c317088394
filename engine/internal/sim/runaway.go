package sim

import "sojourn/engine/internal/compile"

// MaxRunaway bounds the activities of a recursion that nothing can end. One that branches stays shallow,
// so [MaxNestedCalls] misses it, and it would take long to reach [MaxActivities].
const MaxRunaway = 100_000

// checkRunaway visits the tree of the current process, so it is for rare use.
func (r *Run) checkRunaway() {
	if r.current == nil || r.current.state != open { // then it is no scope that needs the room, but a new process or a guard
		return
	}
	in := r.current.at
	called := calledUntested(in.Method)
	if !called[in.Method] {
		return
	}
	count := 0
	walk(r.current.process.root, func(a *activity) *activity {
		if called[a.at.Method] {
			count++
		}
		return a.first
	})
	if count > MaxRunaway {
		r.FailAt(in.Site, "%s calls itself before any test, message or delay, and has more concurrent activities than the limit of %d for such a recursion",
			in.Method.Name, MaxRunaway)
	}
}

// calledUntested returns the methods that a method comes to, at any depth, before a test, a guard, a message or a delay.
func calledUntested(from *compile.Method) map[*compile.Method]bool {
	called := make(map[*compile.Method]bool)
	for pending := []*compile.Instr{from.First}; len(pending) > 0; {
		in := pending[len(pending)-1]
		switch pending = pending[:len(pending)-1]; in.Op {
		case compile.Evaluate:
			pending = append(pending, in.Next)
		case compile.Sel, compile.Par, compile.Abort, compile.Interrupt:
			pending = append(pending, in.Branches...)
		case compile.Call:
			if !called[in.Callee] {
				called[in.Callee], pending = true, append(pending, in.Callee.First)
			}
		}
	}
	return called
}

package sim

import "sojourn/engine/internal/compile"

// A scope is an activity that waits while its children run its branches. As soon as only one branch
// matters, that child takes the scope's place in the tree and later runs on past the scope's end.
// So a decided sel, or a par with one branch left, takes no space, and recursion through them is flat.

// openScope opens the scope that an activity has come to.
func (r *Run) openScope(a *activity) {
	if a.frame.returnsAtOnce() {
		r.dropDeadCallers(a)
	}
	a.state = open
	r.startBranches(a)
}

func (r *Run) startBranches(scope *activity) {
	op := scope.at.Op
	var previous *activity
	for _, first := range scope.at.Branches {
		child := r.newActivity(scope)
		child.previous = previous
		if previous == nil {
			scope.first = child
		} else {
			previous.next = child
		}
		child.undecided = scope.undecided || op == compile.Sel || op != compile.Par && child.isHandler()
		r.proceed(child, first)
		previous = child
	}
}

// decide makes every choice that encloses an activity in its favour, after its deciding step.
// It stops at the first node that an earlier step has cleared, so it visits each node once in its life.
func (r *Run) decide(a *activity) {
	for a.undecided {
		scope := a.parent
		switch op := scope.at.Op; {
		case op == compile.Sel || op == compile.Guard || op == compile.Abort && a.isHandler():
			r.win(a)
			continue
		case op == compile.Interrupt && a.isHandler():
			scope.state = interrupted
			r.suspend(scope.first)
		}
		a.undecided = false
		a = scope
	}
}

// win discards the other branches of a scope, and puts this one in the scope's place.
func (r *Run) win(a *activity) {
	scope := a.parent
	for branch := scope.first; branch != nil; {
		next := branch.next
		if branch != a {
			r.discard(branch)
		}
		branch = next
	}
	a.parent, a.previous, a.next, a.undecided = scope.parent, scope.previous, scope.next, scope.undecided
	switch {
	case a.previous != nil:
		a.previous.next = a
	case a.parent != nil:
		a.parent.first = a
	default:
		a.process.root = a
	}
	if a.next != nil {
		a.next.previous = a
	}
	if scope.state == guardHolds {
		scope.dropGuard()
	}
	r.pool.release(scope)
}

// leave ends a branch, and returns the instruction that the activity goes on with, or nil.
func (r *Run) leave(a *activity, in *compile.Instr) *compile.Instr {
	scope := a.parent
	if scope == nil || scope.at != in.Scope || scope.frame != a.frame {
		return in.Next // it has taken the scope's place already
	}
	switch op := scope.at.Op; {
	case op == compile.Par:
		a.unlink()
		r.pool.release(a)
		if last := scope.first; last.next == nil {
			r.win(last)
			r.dropDeadCallers(last)
		}
		return nil
	case op == compile.Interrupt && a.isHandler():
		if scope.state == interrupted {
			scope.state = open
			r.resume(scope.first)
		}
		a.undecided = true
		return scope.at.Branches[1]
	}
	r.win(a)
	return in.Next
}

package statechart

import (
	"strconv"
	"strings"

	"sojourn/engine/syntax"
)

// exitVariable begins the name of the local in which a handler notes which exit was taken.
const exitVariable = "Exit"

// composite reads abort (interrupt REGIONS with ...) with ..., of which any layer may be missing, or returns nil.
func (r *reader) composite(in *run, at int) *fork {
	f := &fork{kind: composite, run: in, from: at, to: len(in.list)}
	var aborts, interrupts syntax.Stmt
	core := in.list[at]
	if a, ok := core.(*syntax.Abort); ok {
		core, aborts = bare(a.Body), a.Handler
	}
	if i, ok := core.(*syntax.Interrupt); ok {
		core, interrupts = bare(i.Body), i.Handler
	}
	hasExits, isLast := aborts != nil || interrupts != nil, at == len(in.list)-1
	if !hasExits && !is[*syntax.Par](core) {
		return nil
	}
	if f.regions = regionsOf(core); f.regions == nil {
		if !hasExits || !isLast && !marksExits(in, at) || len(tailCalls(core)) > 0 {
			return nil
		}
		f.activity = core
	}
	if !isLast {
		f.rest = r.path(&path{run: in, from: at + 1}, true)
	}
	for _, p := range handlerArms(aborts, aborting) {
		p.next = f.rest
		f.arms = append(f.arms, r.path(p, isLast))
	}
	done := &path{tested: true, next: f.rest}
	if marksExits(in, at) && r.followMarks(f) {
		done = f.rest.fork.arms[len(f.rest.fork.arms)-1]
	} else if aborts == nil && !isLast {
		done, f.rest.tested = f.rest, true
	}
	for _, p := range handlerArms(interrupts, suspending) {
		f.arms = append(f.arms, r.path(p, true))
	}
	f.arms = append(f.arms, done)
	return f
}

func regionsOf(core syntax.Stmt) (regions []*syntax.ProcessCall) {
	branches := []syntax.Stmt{core}
	if par, ok := core.(*syntax.Par); ok {
		branches = par.Branches
	}
	for _, branch := range branches {
		call, ok := bare(branch).(*syntax.ProcessCall)
		if !ok || len(call.Outputs) > 0 {
			return nil
		}
		regions = append(regions, call)
	}
	return regions
}

func handlerArms(handler syntax.Stmt, exit exitKind) (arms []*path) {
	if handler == nil {
		return nil
	}
	sel, ok := bare(handler).(*syntax.Sel)
	if !ok {
		in := runOf(handler)
		in.alone = !is[*syntax.Block](handler)
		return []*path{{run: in, contested: true, exit: exit}}
	}
	for _, branch := range sel.Branches {
		p := contender(branch)
		p.exit = exit
		arms = append(arms, p)
	}
	return arms
}

// marksExits reports whether all that follows a statement is a switch on the exit that was taken.
func marksExits(in *run, at int) bool {
	s, ok := in.list[len(in.list)-1].(*syntax.SwitchStmt)
	return ok && at == len(in.list)-2 && is[*syntax.Name](s.Subject) && strings.HasPrefix(s.Subject.(*syntax.Name).Name, exitVariable)
}

// followMarks joins each handler that ends with Exit := n to its case, if all of them do.
func (r *reader) followMarks(f *fork) bool {
	after := f.rest.fork
	if after == nil || len(after.arms) != len(f.arms)+1 || len(f.arms) == 0 {
		return false
	}
	for i, p := range f.arms {
		x, ok := p.steps[len(p.steps)-1].(*syntax.ExprStmt)
		if !ok {
			return false
		}
		mark, ok := x.Expr.(*syntax.Assign)
		if !ok || mark.Target.Name != after.subject.(*syntax.Name).Name || !isNumber(mark.Value, i+1) || !isNumber(after.arms[i].test, i+1) {
			return false
		}
	}
	for i, p := range f.arms {
		p.steps, p.marked, p.next = p.steps[:len(p.steps)-1], true, after.arms[i]
		if next := p.next; next.call == nil && next.fork == nil && len(next.steps) == 1 && is[*syntax.Skip](next.steps[0]) {
			p.next = nil
		}
	}
	f.subject = after.subject
	return true
}

func isNumber(x syntax.Expr, n int) bool { return isConstant(x, strconv.Itoa(n)) }

package live

import (
	"slices"

	"sojourn/engine/internal/compile"
	"sojourn/engine/syntax"
)

// An access is what one step does to the variables of its method and process.
type access struct {
	reads  Need // that matter, of values from before the step
	writes Need // that are certain
}

// liveness works backwards. Each activity is taken on its own, as if nothing else wrote: a value that
// is read at all is read by some activity that has not overwritten it, so the union over the activities is safe
// however they interleave, and whichever is aborted.
func (p *process) liveness(f *Facts) {
	accesses := make(map[*compile.Instr]access)
	callers := make(map[*compile.Method][]*compile.Instr)
	for _, in := range p.code.items {
		if accesses[in] = p.accessOf(in); in.Op == compile.Call {
			callers[in.Callee] = append(callers[in.Callee], in)
		}
	}
	before := make(map[*compile.Instr]Need)
	afterCall := func(in *compile.Instr) Need {
		return before[in.Next].without(p.scopeOf(in).needOf(targetsOf(in.Stmt)...))
	}
	for grown := true; grown; {
		grown = false
		for _, in := range slices.Backward(p.code.items) {
			var after Need
			switch in.Op {
			case compile.Call:
				after = Need{afterCall(in).Locals, before[in.Callee.First].Variables}
			case compile.Return, compile.Exit:
				for _, caller := range callers[in.Method] {
					after.Variables = after.Variables.Union(afterCall(caller).Variables)
				}
			default:
				for _, next := range p.successors(in) {
					after = after.union(before[next])
				}
			}
			if need := after.without(accesses[in].writes).union(accesses[in].reads); !need.equals(before[in]) {
				before[in], grown = need, true
			}
		}
	}
	for _, in := range p.code.items {
		switch f.at[in] = before[in]; in.Op {
		case compile.Sel, compile.Par, compile.Abort, compile.Interrupt:
			f.at[in] = accesses[in].reads
		case compile.Call:
			f.past[in] = Need{Locals: afterCall(in).Locals}
		case compile.Delay:
			f.past[in] = before[in.Next]
		}
	}
}

func (s *scope) needOf(names ...syntax.Ident) (n Need) {
	for _, name := range names {
		if slot, ok := s.slots[name.Name]; ok {
			n.Locals = n.Locals.with(slot)
		} else {
			n.Variables = n.Variables.with(s.process.slots[name.Name])
		}
	}
	return n
}

func (p *process) accessOf(in *compile.Instr) (a access) {
	if in.Op == compile.Exit {
		s := p.scopeFor(in.Method)
		for _, output := range in.Method.Variables[in.Method.Inputs:][:in.Method.Outputs] {
			if s.variable(output.Name.Name).matters {
				a.reads = a.reads.union(s.needOf(output.Name))
			}
		}
	}
	if in.Stmt == nil {
		return a
	}
	s := p.scopeOf(in)
	switch stmt := in.Stmt.(type) {
	case *syntax.ExprStmt:
		s.evaluate(&a, stmt.Expr)
	case *syntax.Delay:
		s.evaluate(&a, stmt.Length)
	case *syntax.IfStmt, *syntax.WhileStmt:
		s.evaluate(&a, testOf(stmt))
	case *syntax.Guard:
		s.perhaps(&a, stmt.Test)
	case *syntax.SwitchStmt:
		s.evaluate(&a, stmt.Subject)
		for _, c := range stmt.Cases {
			s.perhaps(&a, c.Value)
		}
	case *syntax.ProcessCall:
		s.evaluate(&a, stmt.Inputs...)
	case *syntax.Send:
		s.perhaps(&a, stmt.Arguments...) // a condition may have them evaluated before the step
		s.evaluate(&a, stmt.After)
	case *syntax.Receive:
		a.writes = s.needOf(stmt.Targets...)
		s.perhaps(&a, stmt.Condition)
		s.evaluate(&a, stmt.After)
	}
	return a
}

// perhaps is evaluate for expressions whose writes are not certain.
func (s *scope) perhaps(a *access, list ...syntax.Expr) {
	inner := *a
	s.evaluate(&inner, list...)
	a.reads = inner.reads
}

func (s *scope) evaluate(a *access, list ...syntax.Expr) {
	for _, x := range list {
		switch x := x.(type) {
		case *syntax.Name:
			if s.values.at(x).matters {
				a.reads = a.reads.union(s.needOf(x.Ident).without(a.writes))
			}
		case *syntax.Assign:
			s.evaluate(a, x.Value)
			a.writes = a.writes.union(s.needOf(x.Target))
		case *syntax.Return:
			s.evaluate(a, x.Value)
		case *syntax.Sequence:
			s.evaluate(a, x.List...)
		case *syntax.Call:
			s.evaluate(a, x.Receiver)
			s.evaluate(a, x.Arguments...)
		case *syntax.IfExpr:
			s.evaluate(a, x.Test)
			s.either(a, s.armsOf(x))
		case *syntax.WhileExpr:
			s.evaluate(a, x.Test)
			s.perhaps(a, x.Body)
		case *syntax.SwitchExpr:
			s.evaluate(a, x.Subject)
			arms := []syntax.Expr{x.Default}
			for _, c := range x.Cases {
				s.perhaps(a, c.Value)
				arms = append(arms, c.Body)
			}
			s.either(a, arms)
		}
	}
}

// either is evaluate for one of several arms. Only what they all write is certain.
func (s *scope) either(a *access, arms []syntax.Expr) {
	var common Need
	for i, arm := range arms {
		inner := *a
		s.evaluate(&inner, arm)
		if a.reads = inner.reads; i == 0 {
			common = inner.writes
		}
		common = common.without(common.without(inner.writes))
	}
	a.writes = common
}

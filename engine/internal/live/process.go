package live

import (
	"slices"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A process holds the nodes of a process class, for all its instances.
type process struct {
	*graph
	class     *compile.Process
	slots     map[string]int
	variables table[string]
	fixed     map[string]bool // the Boolean parameters that are the same in all instances, for ever
	probed    Set
	scopes    map[*compile.Method]*scope
	code      list[*compile.Instr] // that can be reached
}

func newProcess(g *graph, first Process) *process {
	class := first.Class
	p := &process{
		graph: g, class: class, slots: slotsOf(slices.Concat(class.Parameters, class.Variables)),
		variables: table[string]{}, fixed: make(map[string]bool), scopes: make(map[*compile.Method]*scope),
	}
	for slot, parameter := range class.Parameters {
		if v := first.Variables[slot]; v.IsBool() {
			p.fixed[parameter.Name.Name] = v.Bool()
		}
	}
	for _, m := range class.Methods {
		syntax.Walk(m.Body, p.unfixAssigned)
	}
	if class.InitFrom != nil {
		syntax.Walk(class.InitFrom.Decl.Init, p.unfixAssigned)
	}
	return p
}

func (p *process) unfixAssigned(n syntax.Node) bool {
	for _, target := range targetsOf(n) {
		delete(p.fixed, target.Name)
	}
	return true
}

func targetsOf(n syntax.Node) []syntax.Ident {
	switch n := n.(type) {
	case *syntax.Assign:
		return []syntax.Ident{n.Target}
	case *syntax.Receive:
		return n.Targets
	case *syntax.ProcessCall:
		return n.Outputs
	}
	return nil
}

// alsoHas takes in another instance.
func (p *process) alsoHas(variables []vm.Value) {
	for name, holds := range p.fixed {
		if variables[p.slots[name]] != vm.Bool(holds) {
			delete(p.fixed, name)
		}
	}
}

// scopeOf returns the scope of a method. The instruction must be a statement, since that tells the file.
func (p *process) scopeOf(in *compile.Instr) *scope {
	s := p.scopeFor(in.Method)
	s.source = p.program.Sites[in.Site].Place.Source
	return s
}

func (p *process) scopeFor(m *compile.Method) *scope {
	if p.scopes[m] == nil {
		p.scopes[m] = p.newScope(nil, m.Variables...)
		p.scopes[m].process = p
	}
	return p.scopes[m]
}

func (p *process) walk() {
	p.code.add(p.class.Start)
	for i := 0; i < len(p.code.items); i++ {
		in := p.code.items[i]
		if in.Stmt != nil {
			p.statement(p.scopeOf(in), in)
		}
		if in.Op == compile.Call {
			p.code.add(in.Callee.First)
		}
		for _, next := range p.successors(in) {
			p.code.add(next)
		}
	}
}

// successors returns where an activity can go within its method.
func (p *process) successors(in *compile.Instr) []*compile.Instr {
	switch in.Op {
	case compile.Return, compile.Exit, compile.End:
		return nil
	case compile.Branch:
		switch holds, isKnown := p.scopeOf(in).constant(testOf(in.Stmt)); {
		case !isKnown:
			return []*compile.Instr{in.Next, in.Branches[0]}
		case !holds:
			return in.Branches
		}
	case compile.Switch, compile.Guard, compile.Sel, compile.Par, compile.Abort, compile.Interrupt:
		return in.Branches
	case compile.Leave:
		if in.Scope.Op == compile.Interrupt { // a handler that ends is offered again
			return []*compile.Instr{in.Next, in.Scope.Branches[1]}
		}
	}
	return []*compile.Instr{in.Next}
}

func testOf(stmt syntax.Stmt) syntax.Expr {
	switch stmt := stmt.(type) {
	case *syntax.IfStmt:
		return stmt.Test
	case *syntax.WhileStmt:
		return stmt.Test
	case *syntax.Guard:
		return stmt.Test
	}
	return nil
}

// statement needs no node for whether it runs: every test of a process matters, since even an idle step can win a race.
func (p *process) statement(s *scope, in *compile.Instr) {
	switch stmt := in.Stmt.(type) {
	case *syntax.ExprStmt:
		s.expr(stmt.Expr, nil)
	case *syntax.Delay:
		need(&p.results, s.expr(stmt.Length, nil))
	case *syntax.IfStmt, *syntax.WhileStmt, *syntax.Guard:
		need(&p.results, s.expr(testOf(stmt), nil))
	case *syntax.SwitchStmt:
		subject := s.expr(stmt.Subject, nil)
		need(&p.results, subject)
		for _, c := range stmt.Cases {
			s.compare(&p.results, subject, s.expr(c.Value, nil), nil)
		}
	case *syntax.ProcessCall:
		callee, variables := p.scopeFor(in.Callee), in.Callee.Variables
		for i, input := range stmt.Inputs {
			p.flow(callee.variable(variables[i].Name.Name), s.expr(input, nil))
		}
		for i, output := range stmt.Outputs {
			p.flow(s.variable(output.Name), callee.variable(variables[in.Callee.Inputs+i].Name.Name))
		}
	case *syntax.Send:
		for i, argument := range stmt.Arguments {
			p.flow(p.messages.at(parameterKey{stmt.Message.Name, len(stmt.Arguments), i}), s.expr(argument, nil))
		}
		s.expr(stmt.After, nil)
	case *syntax.Receive:
		for i, target := range stmt.Targets {
			parameter := p.messages.at(parameterKey{stmt.Message.Name, len(stmt.Targets), i})
			if p.flow(s.variable(target.Name), parameter); len(p.program.System.Decl.Ports) > 0 {
				s.makeAnything(parameter, &p.text, true)
			}
		}
		if stmt.Condition != nil {
			need(&p.results, s.expr(stmt.Condition, nil))
		}
		s.expr(stmt.After, nil)
	}
}

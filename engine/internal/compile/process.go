package compile

import (
	"fmt"
	"slices"

	"sojourn/engine/internal/check"
	"sojourn/engine/syntax"
)

type processSignature struct {
	name            string
	inputs, outputs int
}

// A processCompiler compiles the methods of one process class, inherited ones included.
type processCompiler struct {
	*scope
	process *Process
	methods map[processSignature]*Method
	useOf   map[Message]int32
	method  *Method
}

func (c *compiler) process(class *check.ProcessClass) *Process {
	if done := c.processes[class]; done != nil {
		return done
	}
	p := &processCompiler{
		process: &Process{ProcessClass: class, Start: &Instr{Op: End}},
		methods: make(map[processSignature]*Method, len(class.Methods)),
		useOf:   make(map[Message]int32),
	}
	c.processes[class] = p.process
	methods := make([]Method, len(class.Methods))
	for i, m := range class.Methods {
		methods[i] = Method{
			Name:   m.Class.Decl.Name.Name + "." + m.Name.Name,
			Inputs: len(m.Inputs), Outputs: len(m.Outputs), Slots: len(m.Inputs) + len(m.Outputs) + len(m.Locals),
			Variables: slices.Concat(m.Inputs, m.Outputs, m.Locals),
		}
		p.methods[processSignature{m.Name.Name, len(m.Inputs), len(m.Outputs)}] = &methods[i]
	}
	fields := slotsByName(class.Parameters, class.Variables)
	for i, m := range class.Methods {
		p.scope, p.method = c.newScope(m.Class.Source, fields, m.Inputs, m.Outputs, m.Locals), &methods[i]
		end := &Instr{Op: Return, Tail: true, Method: p.method}
		if len(m.Outputs) > 0 {
			end = &Instr{Op: Exit, Method: p.method, Site: p.site(m.Name.Span)}
		}
		p.method.First = p.stmt(m.Body, end)
	}
	if from := class.InitFrom; from != nil {
		p.scope, p.method = c.newScope(from.Source, fields), &Method{Name: from.Decl.Name.Name + " init"}
		p.process.Start = p.stmt(from.Decl.Init, p.process.Start)
	}
	return p.process
}

// stmt compiles a statement that is followed by next, and returns its first instruction.
func (p *processCompiler) stmt(stmt syntax.Stmt, next *Instr) *Instr {
	switch s := stmt.(type) {
	case nil:
		return next
	case *syntax.Block:
		for i := len(s.List) - 1; i >= 0; i-- {
			next = p.stmt(s.List[i], next)
		}
		return next
	case *syntax.Par:
		if len(s.Branches) == 1 {
			return p.stmt(s.Branches[0], next)
		}
	}
	in := &Instr{Next: next, Method: p.method, Stmt: stmt, Site: p.site(stmt.Extent())}
	p.noteStatement(in)
	p.fill(in)
	return in
}

func (p *processCompiler) fill(in *Instr) {
	switch s := in.Stmt.(type) {
	case *syntax.Skip:
		p.action(in, Evaluate, func() {})
	case *syntax.ExprStmt:
		p.action(in, Evaluate, func() { in.Code = p.inner(s.Expr) })
	case *syntax.Delay:
		p.action(in, Delay, func() { in.Code = p.expr(s.Length) })
	case *syntax.ProcessCall:
		p.action(in, Call, func() { in.Arguments, in.Targets = p.arguments(s.Inputs), p.slots(s.Outputs) })
		in.Callee = p.methods[processSignature{s.Method.Name, len(s.Inputs), len(s.Outputs)}]
		in.Tail = len(s.Outputs) == 0 && leadsToReturn(in.Next)
		in.Reuse = in.Tail && len(s.Inputs) <= 1 && in.Callee.Slots == p.method.Slots && p.Shortcuts.Has(ReuseFrames)
	case *syntax.Send:
		p.send(in, s)
	case *syntax.Receive:
		p.receive(in, s)
	case *syntax.IfStmt:
		p.action(in, Branch, func() { in.Test = p.test(s.Test, "the condition of this if") })
		in.Next, in.Branches = p.stmt(s.Then, in.Next), []*Instr{p.stmt(s.Else, in.Next)}
	case *syntax.WhileStmt:
		p.action(in, Branch, func() { in.Test = p.test(s.Test, "the condition of this while") })
		in.Branches = []*Instr{in.Next}
		in.Next = p.stmt(s.Body, in)
	case *syntax.SwitchStmt:
		p.action(in, Switch, func() { in.Choose = chooser(p.scope, &s.Switch) })
		for _, c := range s.Cases {
			in.Branches = append(in.Branches, p.stmt(c.Body, in.Next))
		}
		in.Branches = append(in.Branches, p.stmt(s.Default, in.Next))
	case *syntax.Guard:
		in.Reads = p.readsOf(func() { in.Test = p.test(s.Test, "this guard") })
		in.Pure = p.purity.of(in.Reads) == pure
		p.scopeOf(in, Guard, s.Body)
	case *syntax.Sel:
		p.scopeOf(in, Sel, s.Branches...)
	case *syntax.Par:
		p.scopeOf(in, Par, s.Branches...)
	case *syntax.Abort:
		p.scopeOf(in, Abort, s.Body, s.Handler)
	case *syntax.Interrupt:
		p.scopeOf(in, Interrupt, s.Body, s.Handler)
	default:
		panic(fmt.Sprintf("compile: unknown statement %T", s))
	}
}

// action makes in a local action, whose expressions compile compiles.
func (p *processCompiler) action(in *Instr, op Op, compile func()) {
	in.Op, in.Pure = op, p.purity.of(p.readsOf(compile)) < writes && p.Shortcuts.Has(SkipPureSteps)
}

func (p *processCompiler) arguments(list []syntax.Expr) []Argument {
	arguments := make([]Argument, len(list))
	for i, x := range list {
		arguments[i] = Argument{p.operand(x), p.Shortcuts.Has(SkipCopies) && p.freshClass(x) != nil}
	}
	return arguments
}

func leadsToReturn(in *Instr) bool { return in.Tail && in.Op != Call }

func (p *processCompiler) scopeOf(in *Instr, op Op, branches ...syntax.Stmt) {
	in.Op = op
	leave := &Instr{Op: Leave, Scope: in, Next: in.Next, Tail: leadsToReturn(in.Next), Method: p.method}
	for _, branch := range branches {
		in.Branches = append(in.Branches, p.stmt(branch, leave))
	}
}

func (p *processCompiler) use(in *Instr, port, name syntax.Ident, arity int) *Use {
	message := Message{port.Name, name.Name, arity}
	index, ok := p.useOf[message]
	if !ok {
		index = int32(len(p.process.Uses))
		p.useOf[message] = index
		p.process.Uses = append(p.process.Uses, Use{Message: message, PortIndex: p.process.PortIndex(port.Name)})
	}
	in.Use = index
	return &p.process.Uses[index]
}

func (p *processCompiler) send(in *Instr, s *syntax.Send) {
	in.Op, in.Code = Send, p.optional(s.After)
	in.Reads = p.readsOf(func() { in.Arguments = p.arguments(s.Arguments) })
	in.Pure = p.purity.of(in.Reads) == pure
	p.use(in, s.Port, s.Message, len(s.Arguments)).Sent = true
}

func (p *processCompiler) receive(in *Instr, s *syntax.Receive) {
	in.Op, in.Code, in.Targets = Receive, p.optional(s.After), p.slots(s.Targets)
	use := p.use(in, s.Port, s.Message, len(s.Targets))
	use.Received = true
	if s.Condition != nil {
		use.Conditional = true
		in.Reads = p.readsOf(func() { in.Test = p.test(s.Condition, "this reception condition") })
		in.Pure = p.purity.of(in.Reads) == pure
	}
}

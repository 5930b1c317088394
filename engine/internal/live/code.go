package live

import (
	"slices"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A scope holds the nodes of one method or cluster.
type scope struct {
	*graph
	source *syntax.Source
	slots  map[string]int // of its locals
	locals table[string]
	values table[syntax.Expr]
	under  table[syntax.Expr] // by test: that the code which it controls runs
	made   table[syntax.Expr] // the content of what an expression makes

	process *process  // of a process method
	class   *vm.Class // of a data method, as are the next two
	self    *node
	runs    *node
}

// A method is a data method in POOSL. All its calls share its nodes.
type method struct {
	*scope
	body   syntax.Expr
	result node
}

func (g *graph) newScope(source *syntax.Source, locals ...syntax.Variable) *scope {
	return &scope{
		graph: g, source: source, slots: slotsOf(locals), locals: table[string]{},
		values: table[syntax.Expr]{}, under: table[syntax.Expr]{}, made: table[syntax.Expr]{},
	}
}

func slotsOf(variables []syntax.Variable) map[string]int {
	slots := make(map[string]int, len(variables))
	for slot, v := range variables {
		slots[v.Name.Name] = slot
	}
	return slots
}

func (s *scope) isLocal(name string) bool {
	_, ok := s.slots[name]
	return ok || s.process == nil && s.class == nil
}

func (s *scope) variable(name string) *node {
	switch {
	case s.isLocal(name):
		return s.locals.at(name)
	case s.process != nil:
		return s.process.variables.at(name)
	}
	return s.field(s.class, slices.Index(s.class.Fields, name))
}

// expr returns the node of an expression that is evaluated when some tests in its own method let it.
func (s *scope) expr(x syntax.Expr, when *node) *node {
	value := s.values.at(x)
	switch x := x.(type) {
	case *syntax.Literal:
		if x.Value.Kind == syntax.StringConstant {
			s.make(value, s.program.Known[vm.StringClass], s.made.at(x))
		}
	case *syntax.Environment:
		s.flow(value, &s.text)
	case *syntax.Name:
		if s.flow(value, s.variable(x.Name)); !s.isLocal(x.Name) {
			need(value, s.self)
		}
	case *syntax.Self:
		s.flow(value, s.self)
	case *syntax.CurrentTime:
		need(s.clocks.at(s.source.At(x.Span)), value)
	case *syntax.New:
		s.create(x, value, when)
	case *syntax.Assign:
		assigned, variable := s.expr(x.Value, when), s.variable(x.Target.Name)
		s.flow(value, assigned)
		s.flow(variable, assigned)
		if need(variable, when); !s.isLocal(x.Target.Name) {
			need(variable, s.self, s.runs)
		}
	case *syntax.Return:
		s.flow(value, s.expr(x.Value, when))
	case *syntax.Sequence:
		for i, part := range x.List {
			if last := s.expr(part, when); i == len(x.List)-1 {
				s.flow(value, last)
			}
		}
	case *syntax.IfExpr:
		inside := s.test(x.Test, when)
		need(value, s.values.at(x.Test))
		if _, isKnown := s.constant(x.Test); isKnown { // it alone keeps the other arm from running
			need(&s.results, s.values.at(x.Test))
		}
		for _, arm := range s.armsOf(x) {
			s.flow(value, s.expr(arm, inside))
		}
	case *syntax.WhileExpr:
		inside := s.under.at(x.Test) // the test decides whether it is evaluated again
		need(inside, when)
		s.expr(x.Body, s.test(x.Test, inside))
	case *syntax.SwitchExpr:
		s.switchExpr(x, value, when)
	case *syntax.Call:
		s.call(x, value, when)
	}
	return value
}

func (s *scope) test(x syntax.Expr, when *node) (inside *node) {
	inside, value := s.under.at(x), s.expr(x, when)
	need(inside, when, value)
	need(s.skippable.at(s.source.At(x.Extent())), value)
	return inside
}

// armsOf returns the arms that can run.
func (s *scope) armsOf(x *syntax.IfExpr) []syntax.Expr {
	switch holds, isKnown := s.constant(x.Test); {
	case !isKnown:
		return []syntax.Expr{x.Then, x.Else}
	case holds:
		return []syntax.Expr{x.Then}
	}
	return []syntax.Expr{x.Else}
}

func (s *scope) switchExpr(x *syntax.SwitchExpr, value, when *node) {
	inside := s.test(x.Subject, when)
	need(value, inside)
	for _, c := range x.Cases {
		s.compare(inside, s.values.at(x.Subject), s.expr(c.Value, inside), inside)
		s.flow(value, s.expr(c.Body, inside))
	}
	s.flow(value, s.expr(x.Default, inside))
}

// create takes both classes of a name, if the user's shadows a built-in one.
func (s *scope) create(x *syntax.New, value, when *node) {
	for _, class := range s.program.Classes {
		if class.Name != x.Class.Name {
			continue
		}
		if s.make(value, class, s.made.at(x)); s.extends(class, "PerformanceMonitor") {
			need(&s.results, when, s.runs) // it is a result from then on
		}
	}
}

// A call is one of a data method, by the model or by a native method.
type call struct {
	syntax          *syntax.Call
	receiver, value *node
	arguments       []*node
	when            *node
}

func (s *scope) call(x *syntax.Call, value, when *node) {
	c := call{syntax: x, receiver: s.expr(x.Receiver, when), value: value, when: when}
	for _, argument := range x.Arguments {
		c.arguments = append(c.arguments, s.expr(argument, when))
	}
	need(value, c.receiver)
	need(s.skippable.at(s.source.At(x.Method.Span)), value)
	signature := vm.Signature{Name: x.Method.Name, Arity: len(x.Arguments)}
	dispatch := func(class *vm.Class, o *object) {
		if x.Super {
			class = s.class.Super
		}
		if m := s.lookup(class, signature); m != nil && m.Native {
			s.native(c, m, o)
		} else if m != nil {
			s.invoke(c, m, o)
		}
	}
	for _, class := range s.program.Classes[vm.NilID : vm.FloatID+1] {
		dispatch(class, nil)
	}
	for _, o := range c.receiver.objects.items {
		dispatch(o.class, o)
	}
}

func (g *graph) lookup(class *vm.Class, signature vm.Signature) *check.DataMethod {
	if class == nil {
		return nil
	}
	key := methodKey{class, signature}
	if m, ok := g.lookups[key]; ok {
		return m
	}
	m := g.lookup(class.Super, signature)
	for _, own := range g.declared[class].Methods {
		if own.Name.Name == signature.Name && len(own.Parameters) == signature.Arity {
			m = own
		}
	}
	g.lookups[key] = m
	return m
}

// invoke joins a call to a method in POOSL. The object is nil for a primitive.
func (s *scope) invoke(c call, declared *check.DataMethod, o *object) {
	m := s.methods[declared]
	if m == nil {
		m = &method{scope: s.newScope(declared.Source, slices.Concat(declared.Parameters, declared.Locals)...), body: declared.Body}
		m.class, m.self, m.runs = s.program.ClassFor[declared.Class], new(node), new(node)
		s.methods[declared], s.reached, s.grown = m, append(s.reached, m), true
	}
	if need(m.self, c.receiver); o != nil {
		s.refer(m.self, o)
	}
	need(m.runs, c.receiver, c.when, s.runs)
	for i, argument := range c.arguments {
		s.flow(m.locals.at(declared.Parameters[i].Name.Name), argument)
	}
	s.flow(c.value, &m.result)
}

// constant evaluates a test that only Boolean constants and fixed parameters decide.
func (s *scope) constant(x syntax.Expr) (holds, isKnown bool) {
	switch x := x.(type) {
	case *syntax.Literal:
		return x.Value.Boolean, x.Value.Kind == syntax.BooleanConstant
	case *syntax.Name:
		if s.process != nil && !s.isLocal(x.Name) {
			holds, isKnown = s.process.fixed[x.Name]
		}
	case *syntax.Sequence:
		if len(x.List) == 1 {
			return s.constant(x.List[0])
		}
	case *syntax.Call:
		return s.constantCall(x)
	}
	return holds, isKnown
}

func (s *scope) constantCall(x *syntax.Call) (holds, isKnown bool) {
	name := x.Method.Name
	if m := s.lookup(s.program.Classes[vm.BooleanID], vm.Signature{Name: name, Arity: len(x.Arguments)}); m == nil || !m.Native {
		return false, false
	}
	left, isKnown := s.constant(x.Receiver)
	switch {
	case !isKnown:
		return false, false
	case name == "not" || name == "!":
		return !left, true
	case name == "&" && !left || name == "|" && left:
		return left, true
	case name == "&" || name == "|":
		return s.constant(x.Arguments[0])
	}
	return false, false
}

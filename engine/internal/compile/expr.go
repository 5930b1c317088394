package compile

import (
	"fmt"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// operand compiles an expression. A missing one gives nil.
func (s *scope) operand(x syntax.Expr) vm.Operand {
	switch x := bare(x).(type) {
	case nil:
		return vm.Constant(vm.Value{})
	case *syntax.Name:
		slot := s.slot(x.Name)
		if s.noteRead(slot); slot.Local {
			return vm.Local(int(slot.Index))
		}
		return vm.Field(int(slot.Index))
	case *syntax.Literal:
		if slot, ok := s.numbers[x]; ok {
			return vm.Local(slot)
		} else if x.Value.Kind != syntax.StringConstant {
			return vm.Constant(vm.Primitive(x.Value))
		}
	}
	s.depth++
	s.deepest = max(s.deepest, s.depth)
	code := s.computed(bare(x))
	s.depth--
	return vm.Computed(code)
}

func (s *scope) operands(list []syntax.Expr) []vm.Operand {
	operands := make([]vm.Operand, len(list))
	for i, x := range list {
		operands[i] = s.operand(x)
	}
	return operands
}

func (s *scope) expr(x syntax.Expr) vm.Expr { return s.operand(x).Expr() }

// optional compiles an expression that may be missing, to no code at all.
func (s *scope) optional(x syntax.Expr) vm.Expr {
	if x == nil {
		return nil
	}
	return s.inner(x)
}

func (s *scope) computed(x syntax.Expr) vm.Expr {
	switch x := x.(type) {
	case *syntax.Literal:
		text := []byte(x.Value.Text)
		return func(f *vm.Frame) vm.Value { return f.NewStringSharing(text) }
	case *syntax.Environment:
		return s.environment(x)
	case *syntax.Self:
		s.selves++
		return func(f *vm.Frame) vm.Value { return f.Self }
	case *syntax.CurrentTime:
		s.uses.Time = true
		if site := s.site(x.Extent()); s.isSymbolic { // the site is made either way, so that both programs number theirs alike
			return func(f *vm.Frame) vm.Value { return f.Symbols.Now(site) }
		}
		return func(f *vm.Frame) vm.Value { return vm.Real(f.Now) }
	case *syntax.New:
		class := s.classIn(x.Class)
		return func(f *vm.Frame) vm.Value { return f.New(class) }
	case *syntax.Assign:
		return s.assign(x)
	case *syntax.Call:
		return s.call(x)
	case *syntax.Sequence:
		return s.sequence(x.List)
	case *syntax.IfExpr:
		return s.ifExpr(x)
	case *syntax.WhileExpr:
		return s.whileExpr(x)
	case *syntax.SwitchExpr:
		return s.switchExpr(x)
	}
	panic(fmt.Sprintf("compile: %T in a model without errors", x))
}

func (s *scope) environment(x *syntax.Environment) vm.Expr {
	index, ok := s.constants[x.Name]
	if !ok {
		index = len(s.Constants)
		s.constants[x.Name] = index
		s.Constants = append(s.Constants, Constant{Name: x.Name})
	}
	s.Constants[index].Uses = append(s.Constants[index].Uses, s.source.At(x.Span))
	return func(f *vm.Frame) vm.Value { return f.ShallowCopy(f.Constants[index]) }
}

func (s *scope) assign(x *syntax.Assign) vm.Expr {
	slot, value := s.slot(x.Target.Name), s.operand(x.Value)
	index := int(slot.Index)
	if slot.Local && s.class != nil { // nothing can watch the locals of a data method
		return func(f *vm.Frame) vm.Value {
			v := value.Get(f)
			f.Slots[index] = v
			return v
		}
	}
	s.uses.Assigns = true
	if slot.Local {
		return func(f *vm.Frame) vm.Value {
			v := value.Get(f)
			f.Set(f.Machine, index, v)
			return v
		}
	}
	return func(f *vm.Frame) vm.Value {
		v := value.Get(f)
		f.Self.Object().Set(f.Machine, index, v)
		return v
	}
}

// sequence gives each of a few expressions a call of its own, which the processor predicts better than one in a loop.
func (s *scope) sequence(list []syntax.Expr) vm.Expr {
	operands, codes := s.points(list), make([]vm.Expr, len(list)-1)
	for i := range codes {
		codes[i] = operands[i].Expr()
	}
	last := operands[len(codes)]
	switch first := codes[0]; len(codes) {
	case 1:
		return func(f *vm.Frame) vm.Value {
			first(f)
			return last.Get(f)
		}
	case 2:
		second := codes[1]
		return func(f *vm.Frame) vm.Value {
			first(f)
			second(f)
			return last.Get(f)
		}
	case 3, 4:
		four := (*[4]vm.Expr)(append(codes, nil))
		return func(f *vm.Frame) vm.Value {
			four[0](f)
			four[1](f)
			if four[2](f); four[3] != nil {
				four[3](f)
			}
			return last.Get(f)
		}
	}
	return func(f *vm.Frame) vm.Value {
		for _, code := range codes {
			code(f)
		}
		return last.Get(f)
	}
}

// A condition is a place where a Boolean is needed.
type condition struct {
	site vm.SiteID
	role string // such as "this guard"
}

func (c condition) of(f *vm.Frame, v vm.Value) bool {
	if !v.IsBool() {
		c.fail(f, v)
	}
	return v.Bool()
}

func (c condition) fail(f *vm.Frame, v vm.Value) {
	if v.IsSymbol() {
		f.Symbols.Test(c.site, v)
		return
	}
	f.FailAt(c.site, "%s must be true or false, but it is %s", c.role, f.Describe(v))
}

func (s *scope) test(x syntax.Expr, role string) vm.Test {
	check := condition{s.site(x.Extent()), role}
	if call, ok := bare(x).(*syntax.Call); ok {
		accepted, isComparison := comparisons[call.Method.Name]
		if isNegation := len(call.Arguments) == 0 && (call.Method.Name == "not" || call.Method.Name == "!"); isNegation || isComparison {
			switch c, arguments := s.callSiteOf(call); {
			case !s.mayInline(c):
				return check.test(vm.Computed(dispatch(c, arguments)))
			case isNegation:
				return negationTest(c, check)
			default:
				return comparisonTest(c, accepted, check)
			}
		}
	}
	return check.test(s.operand(x))
}

//go:noinline
func (c condition) test(value vm.Operand) vm.Test {
	return func(f *vm.Frame) bool {
		v := value.Get(f)
		if !v.IsBool() {
			c.fail(f, v)
		}
		return v.Bool()
	}
}

func (s *scope) ifExpr(x *syntax.IfExpr) vm.Expr {
	test, then, otherwise := s.test(x.Test, "the condition of this if"), s.point(x.Then), s.point(x.Else)
	return func(f *vm.Frame) vm.Value {
		if test(f) {
			return then.Get(f)
		}
		return otherwise.Get(f)
	}
}

func (s *scope) whileExpr(x *syntax.WhileExpr) vm.Expr {
	test, body := s.test(x.Test, "the condition of this while"), s.loopBody(x)
	site := s.site(x.Test.Extent())
	return func(f *vm.Frame) vm.Value {
		for test(f) {
			body(f)
			f.Site = site
			f.Loop()
		}
		return vm.Value{}
	}
}

func (s *scope) switchExpr(x *syntax.SwitchExpr) vm.Expr {
	choose := chooser(s, &x.Switch)
	var arms []vm.Expr
	for _, c := range x.Cases {
		arms = append(arms, s.point(c.Body).Expr())
	}
	arms = append(arms, s.point(x.Default).Expr())
	return func(f *vm.Frame) vm.Value { return arms[choose(f)](f) }
}

// chooser returns code that finds the first case that matches, or the number of cases if none does.
// As in Rotalumis, an overridden = plays no part.
func chooser[Body syntax.Node](s *scope, x *syntax.Switch[Body]) func(*vm.Frame) int {
	subject, values := s.operand(x.Subject), make([]vm.Operand, len(x.Cases))
	for i, c := range x.Cases {
		values[i] = s.operand(c.Value)
	}
	equal := builtin.Method("Object", vm.Signature{Name: "=", Arity: 1})
	if site := s.site(x.Subject.Extent()); s.isSymbolic {
		return func(f *vm.Frame) int {
			v := subject.Get(f)
			if v.IsSymbol() {
				f.Symbols.Test(site, v)
				return len(values)
			}
			for i := range values {
				if w := values[i].Get(f); f.Call(equal, v, w).Bool() {
					return i
				}
			}
			return len(values)
		}
	}
	return func(f *vm.Frame) int {
		v := subject.Get(f)
		for i := range values {
			if w := values[i].Get(f); v.IsInt() && v == w || !v.IsInt() && f.Call(equal, v, w).Bool() {
				return i
			}
		}
		return len(values)
	}
}

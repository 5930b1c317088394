package compile

import (
	"fmt"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

func constant(v vm.Value) vm.Expr { return func(*vm.Frame) vm.Value { return v } }

// expr compiles an expression. A missing one gives nil.
func (s *scope) expr(x syntax.Expr) vm.Expr {
	s.depth++
	s.deepest = max(s.deepest, s.depth)
	code := s.exprByKind(x)
	s.depth--
	return code
}

func (s *scope) exprs(list []syntax.Expr) []vm.Expr {
	codes := make([]vm.Expr, len(list))
	for i, x := range list {
		codes[i] = s.expr(x)
	}
	return codes
}

// optional compiles an expression that may be missing, to no code at all.
func (s *scope) optional(x syntax.Expr) vm.Expr {
	if x == nil {
		return nil
	}
	return s.expr(x)
}

func (s *scope) exprByKind(x syntax.Expr) vm.Expr {
	switch x := x.(type) {
	case nil:
		return constant(vm.Value{})
	case *syntax.Literal:
		if x.Value.Kind == syntax.StringConstant {
			text := []byte(x.Value.Text)
			return func(f *vm.Frame) vm.Value { return f.NewStringSharing(text) }
		}
		return constant(Primitive(x.Value))
	case *syntax.Environment:
		return s.environment(x)
	case *syntax.Name:
		return s.variable(x.Name)
	case *syntax.Self:
		return func(f *vm.Frame) vm.Value { return f.Self }
	case *syntax.CurrentTime:
		s.uses.Time = true
		return func(f *vm.Frame) vm.Value { return vm.Real(f.Now) }
	case *syntax.New:
		class := s.ClassFor[s.model.DataClassIn(s.source, x.Class.Name)]
		return func(f *vm.Frame) vm.Value { return f.New(class) }
	case *syntax.Assign:
		return s.assign(x)
	case *syntax.Return:
		return s.expr(x.Value)
	case *syntax.Call:
		return s.call(x)
	case *syntax.Sequence:
		return sequence(s.exprs(x.List))
	case *syntax.IfExpr:
		return s.ifExpr(x)
	case *syntax.WhileExpr:
		return s.whileExpr(x)
	case *syntax.SwitchExpr:
		return s.switchExpr(x)
	}
	panic(fmt.Sprintf("compile: %T in a model without errors", x))
}

// Primitive returns the value of a constant that is not a String.
func Primitive(c syntax.Constant) vm.Value {
	switch c.Kind {
	case syntax.BooleanConstant:
		return vm.Bool(c.Boolean)
	case syntax.IntegerConstant:
		return vm.Big(c.Integer)
	case syntax.RealConstant:
		return vm.Real(c.Number)
	case syntax.FloatConstant:
		return vm.Float(c.Number)
	case syntax.CharConstant:
		return vm.Char(c.Text[0])
	}
	return vm.Value{}
}

func (s *scope) environment(x *syntax.Environment) vm.Expr {
	index, ok := s.constants[x.Name]
	if !ok {
		index = len(s.Constants)
		s.constants[x.Name] = index
		s.Constants = append(s.Constants, Constant{x.Name, s.source.At(x.Span)})
	}
	return func(f *vm.Frame) vm.Value { return f.ShallowCopy(f.Constants[index]) }
}

func (s *scope) variable(name string) vm.Expr {
	slot := s.slot(name)
	s.noteRead(slot)
	index := int(slot.Index)
	if slot.Local {
		return func(f *vm.Frame) vm.Value { return f.Slots[index] }
	}
	return func(f *vm.Frame) vm.Value { return f.Self.Object().Slots[index] }
}

func (s *scope) assign(x *syntax.Assign) vm.Expr {
	slot, value := s.slot(x.Target.Name), s.expr(x.Value)
	index := int(slot.Index)
	if slot.Local && s.class != nil { // nothing can watch the locals of a data method
		return func(f *vm.Frame) vm.Value {
			v := value(f)
			f.Slots[index] = v
			return v
		}
	}
	s.uses.Assigns = true
	if slot.Local {
		return func(f *vm.Frame) vm.Value {
			v := value(f)
			f.Set(f.Machine, index, v)
			return v
		}
	}
	return func(f *vm.Frame) vm.Value {
		v := value(f)
		f.Self.Object().Set(f.Machine, index, v)
		return v
	}
}

func sequence(list []vm.Expr) vm.Expr {
	leading, last := list[:len(list)-1], list[len(list)-1]
	switch len(leading) {
	case 0:
		return last
	case 1:
		first := list[0]
		return func(f *vm.Frame) vm.Value {
			first(f)
			return last(f)
		}
	}
	return func(f *vm.Frame) vm.Value {
		for _, code := range leading {
			code(f)
		}
		return last(f)
	}
}

// test compiles a condition. Its role, such as "this guard", is for the error if it gives no Boolean.
func (s *scope) test(x syntax.Expr, role string) vm.Test {
	code, site := s.expr(x), s.site(x.Extent())
	return func(f *vm.Frame) bool {
		v := code(f)
		if !v.IsBool() {
			f.FailAt(site, "%s must be true or false, but it is %s", role, f.Describe(v))
		}
		return v.Bool()
	}
}

func (s *scope) ifExpr(x *syntax.IfExpr) vm.Expr {
	test, then, otherwise := s.test(x.Test, "the condition of this if"), s.expr(x.Then), s.expr(x.Else)
	return func(f *vm.Frame) vm.Value {
		if test(f) {
			return then(f)
		}
		return otherwise(f)
	}
}

func (s *scope) whileExpr(x *syntax.WhileExpr) vm.Expr {
	test, body := s.test(x.Test, "the condition of this while"), s.expr(x.Body)
	site := s.site(x.Test.Extent())
	return func(f *vm.Frame) vm.Value {
		for test(f) {
			body(f)
			f.Site = site
			f.Poll()
		}
		return vm.Value{}
	}
}

func (s *scope) switchExpr(x *syntax.SwitchExpr) vm.Expr {
	choose := chooser(s, &x.Switch)
	var arms []vm.Expr
	for _, c := range x.Cases {
		arms = append(arms, s.expr(c.Body))
	}
	arms = append(arms, s.expr(x.Default))
	return func(f *vm.Frame) vm.Value { return arms[choose(f)](f) }
}

// chooser returns code that finds the first case that matches, or the number of cases if none does.
// As in Rotalumis, an overridden = plays no part.
func chooser[Body syntax.Node](s *scope, x *syntax.Switch[Body]) func(*vm.Frame) int {
	subject, values := s.expr(x.Subject), make([]vm.Expr, len(x.Cases))
	for i, c := range x.Cases {
		values[i] = s.expr(c.Value)
	}
	equal := builtin.Method("Object", vm.Signature{Name: "=", Arity: 1})
	return func(f *vm.Frame) int {
		v := subject(f)
		for i, value := range values {
			if w := value(f); v.IsInt() && v == w || !v.IsInt() && f.Call(equal, v, w).Bool() {
				return i
			}
		}
		return len(values)
	}
}

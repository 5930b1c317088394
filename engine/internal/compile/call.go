package compile

import (
	"slices"

	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

func (s *scope) callSiteOf(x *syntax.Call) (c *vm.CallSite, arguments []vm.Operand) {
	signature := vm.Signature{Name: x.Method.Name, Arity: len(x.Arguments)}
	c = &vm.CallSite{Selector: vm.Selector{Signature: signature}, Site: s.callSite(x.Method.Span, x.Method.Name, x.Receiver)}
	if selector := s.Selectors[signature]; selector != nil {
		c.Selector = *selector
		s.uses.calls = append(s.uses.calls, selector)
	}
	s.calls = append(s.calls, callUse{s, x})
	if x.Super {
		c.Selector = inherited(&c.Selector, s.class)
	}
	c.Receiver, arguments = s.operand(x.Receiver), s.operands(x.Arguments)
	copy(c.Arguments[:], arguments)
	return c, arguments
}

func (s *scope) call(x *syntax.Call) vm.Expr {
	c, arguments := s.callSiteOf(x)
	if s.mayInline(c) {
		if code := operator(c); code != nil {
			return code
		}
	}
	if method := s.expect(c, x.Receiver); method != nil {
		return method.Fuse(c)
	}
	return dispatch(c, arguments)
}

// expect guesses the receiver's class, and returns its method if that can be fused into the call.
// Declared types are not enforced, but they are nearly always right; a wrong guess only costs time.
func (s *scope) expect(c *vm.CallSite, receiver syntax.Expr) *vm.Method {
	class := s.declaredClass(receiver)
	if class == nil || c.Selector.Find(class.ID) == nil {
		class = s.Classes[c.First]
		if int(class.End-class.ID) < len(c.Methods) {
			return nil // unrelated classes have the method
		}
	}
	method := c.Selector.Find(class.ID)
	if method == nil || method.Fuse == nil || !s.Shortcuts.Has(FuseCalls) {
		return nil
	}
	for c.Expected = class.ID; class.ID+c.Count < class.End && c.Selector.Find(class.ID+c.Count) == method; {
		c.Count++
	}
	return method
}

func (s *scope) declaredClass(x syntax.Expr) *vm.Class {
	switch x := bare(x).(type) {
	case *syntax.Name:
		return s.classIn(s.variable(x.Name).class)
	case *syntax.New:
		return s.classIn(x.Class)
	case *syntax.Self:
		return s.class
	}
	return nil
}

// inherited returns the selector for self^method in a class: that of its superclass, whatever the class of self.
func inherited(s *vm.Selector, class *vm.Class) vm.Selector {
	var method *vm.Method
	if class.Super != nil {
		method = s.Find(class.Super.ID)
	}
	return vm.Selector{Signature: s.Signature, First: class.ID, Methods: slices.Repeat([]*vm.Method{method}, int(class.End-class.ID))}
}

// dispatch has a closure for each usual arity, so that the arguments stay in registers.
//
//go:noinline
func dispatch(c *vm.CallSite, arguments []vm.Operand) vm.Expr {
	switch len(arguments) {
	case 0:
		return func(f *vm.Frame) vm.Value {
			self := c.Receiver.Get(f)
			if method := c.Find(f.Machine, self); method != nil {
				return method.Call0(f.Machine, self)
			}
			return c.Send(f, self)
		}
	case 1:
		return func(f *vm.Frame) vm.Value {
			self, a := c.Receiver.Get(f), c.Arguments[0].Get(f)
			if method := c.Find(f.Machine, self); method != nil {
				return method.Call1(f.Machine, self, a)
			}
			return c.Send(f, self, a)
		}
	case 2:
		return func(f *vm.Frame) vm.Value {
			self, a, b := c.Receiver.Get(f), c.Arguments[0].Get(f), c.Arguments[1].Get(f)
			if method := c.Find(f.Machine, self); method != nil {
				return method.Call2(f.Machine, self, a, b)
			}
			return c.Send(f, self, a, b)
		}
	case 3:
		return func(f *vm.Frame) vm.Value {
			self, a, b, d := c.Receiver.Get(f), c.Arguments[0].Get(f), c.Arguments[1].Get(f), c.Arguments[2].Get(f)
			if method := c.Find(f.Machine, self); method != nil {
				return method.Call3(f.Machine, self, a, b, d)
			}
			return c.Send(f, self, a, b, d)
		}
	}
	return func(f *vm.Frame) vm.Value {
		self, values := c.Receiver.Get(f), make([]vm.Value, 0, 8)
		for i := range arguments {
			values = append(values, arguments[i].Get(f))
		}
		return c.Send(f, self, values...)
	}
}

package compile

import (
	"slices"

	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A callSite is a call of a data method. It holds its own copy of the selector, to save a load.
//
// The functions that make its closures are marked noinline: when the compiler inlines one,
// it copies the closure without inlining the calls inside, which costs a third of the speed.
type callSite struct {
	vm.Selector
	site     vm.SiteID
	receiver vm.Operand
	first    [3]vm.Operand // of the arguments
}

// find returns the method for a receiver, or nil if the call needs send.
func (c *callSite) find(m *vm.Machine, self vm.Value) *vm.Method {
	if m.Site = c.site; m.Observes(self) {
		return nil
	}
	return c.Find(self.Class())
}

// send makes any call: also one to a missing method, or one that a guard must hear of.
func (c *callSite) send(m *vm.Machine, self vm.Value, arguments ...vm.Value) vm.Value {
	m.Site = c.site
	return m.Send(&c.Selector, self, arguments...)
}

func (s *scope) callSiteOf(x *syntax.Call) (c *callSite, arguments []vm.Operand) {
	signature := vm.Signature{Name: x.Method.Name, Arity: len(x.Arguments)}
	c = &callSite{Selector: vm.Selector{Signature: signature}, site: s.callSite(x.Method.Span, x.Method.Name, x.Receiver)}
	if selector := s.Selectors[signature]; selector != nil {
		c.Selector = *selector
		s.uses.calls = append(s.uses.calls, selector)
	}
	if x.Super {
		c.Selector = inherited(&c.Selector, s.class)
	}
	c.receiver, arguments = s.operand(x.Receiver), s.operands(x.Arguments)
	copy(c.first[:], arguments)
	return c, arguments
}

func (s *scope) call(x *syntax.Call) vm.Expr {
	c, arguments := s.callSiteOf(x)
	if s.mayInline(c) {
		if code := c.operator(); code != nil {
			return code
		}
	}
	return c.code(arguments)
}

// inherited returns the selector for self^method in a class: that of its superclass, whatever the class of self.
func inherited(s *vm.Selector, class *vm.Class) vm.Selector {
	var method *vm.Method
	if class.Super != nil {
		method = s.Find(class.Super.ID)
	}
	return vm.Selector{Signature: s.Signature, First: class.ID, Methods: slices.Repeat([]*vm.Method{method}, int(class.End-class.ID))}
}

// code has a closure for each usual arity, so that the arguments stay in registers.
//
//go:noinline
func (c *callSite) code(arguments []vm.Operand) vm.Expr {
	switch len(arguments) {
	case 0:
		return func(f *vm.Frame) vm.Value {
			self, m := c.receiver.Get(f), f.Machine
			if method := c.find(m, self); method != nil {
				return method.Call0(m, self)
			}
			return c.send(m, self)
		}
	case 1:
		return func(f *vm.Frame) vm.Value {
			self, a, m := c.receiver.Get(f), c.first[0].Get(f), f.Machine
			if method := c.find(m, self); method != nil {
				return method.Call1(m, self, a)
			}
			return c.send(m, self, a)
		}
	case 2:
		return func(f *vm.Frame) vm.Value {
			self, a, b, m := c.receiver.Get(f), c.first[0].Get(f), c.first[1].Get(f), f.Machine
			if method := c.find(m, self); method != nil {
				return method.Call2(m, self, a, b)
			}
			return c.send(m, self, a, b)
		}
	case 3:
		return func(f *vm.Frame) vm.Value {
			self, a, b, d, m := c.receiver.Get(f), c.first[0].Get(f), c.first[1].Get(f), c.first[2].Get(f), f.Machine
			if method := c.find(m, self); method != nil {
				return method.Call3(m, self, a, b, d)
			}
			return c.send(m, self, a, b, d)
		}
	}
	return func(f *vm.Frame) vm.Value {
		self, values := c.receiver.Get(f), make([]vm.Value, 0, 8)
		for i := range arguments {
			values = append(values, arguments[i].Get(f))
		}
		return c.send(f.Machine, self, values...)
	}
}

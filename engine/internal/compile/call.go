package compile

import (
	"slices"

	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A callSite is a call of a data method, ready but for the values.
type callSite struct {
	*vm.Selector
	site vm.SiteID
}

// find returns the method for a receiver. It is small enough to be inlined into every call.
func (c *callSite) find(m *vm.Machine, self vm.Value) *vm.Method {
	m.Site = c.site
	return c.Find(self.Class())
}

func (c *callSite) send(m *vm.Machine, self vm.Value, arguments ...vm.Value) vm.Value {
	m.Site = c.site
	return m.Send(c.Selector, self, arguments...)
}

func (s *scope) call(x *syntax.Call) vm.Expr {
	signature := vm.Signature{Name: x.Method.Name, Arity: len(x.Arguments)}
	c := &callSite{s.Selectors[signature], s.callSite(x.Method.Span, x.Method.Name, x.Receiver)}
	if c.Selector == nil {
		c.Selector = &vm.Selector{Signature: signature}
	}
	if x.Super {
		c.Selector = inherited(c.Selector, s.class)
	}
	receiver, arguments := s.expr(x.Receiver), s.exprs(x.Arguments)
	if code := operator(c, receiver, arguments); code != nil {
		return code
	}
	switch len(arguments) {
	case 0:
		return c.with0(receiver)
	case 1:
		return c.with1(receiver, arguments[0])
	case 2:
		return c.with2(receiver, arguments[0], arguments[1])
	case 3:
		return c.with3(receiver, arguments[0], arguments[1], arguments[2])
	}
	return func(f *vm.Frame) vm.Value {
		self, values := receiver(f), make([]vm.Value, 0, 8)
		for _, argument := range arguments {
			values = append(values, argument(f))
		}
		return c.send(f.Machine, self, values...)
	}
}

// inherited returns the selector for self^method in a class: that of its superclass, whatever the class of self.
func inherited(s *vm.Selector, class *vm.Class) *vm.Selector {
	var method *vm.Method
	if class.Super != nil {
		method = s.Find(class.Super.ID)
	}
	return &vm.Selector{Signature: s.Signature, First: class.ID, Methods: slices.Repeat([]*vm.Method{method}, int(class.End-class.ID))}
}

// The usual arities have code of their own, so that the arguments stay in registers.
// Each leaves the rare cases, a missing method and a watched receiver, to send.

func (c *callSite) with0(receiver vm.Expr) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self, m := receiver(f), f.Machine
		if method := c.find(m, self); method != nil && !m.Observes(self) {
			return method.Call0(m, self)
		}
		return c.send(m, self)
	}
}

func (c *callSite) with1(receiver, first vm.Expr) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self, a, m := receiver(f), first(f), f.Machine
		if method := c.find(m, self); method != nil && !m.Observes(self) {
			return method.Call1(m, self, a)
		}
		return c.send(m, self, a)
	}
}

func (c *callSite) with2(receiver, first, second vm.Expr) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self, a, b, m := receiver(f), first(f), second(f), f.Machine
		if method := c.find(m, self); method != nil && !m.Observes(self) {
			return method.Call2(m, self, a, b)
		}
		return c.send(m, self, a, b)
	}
}

func (c *callSite) with3(receiver, first, second, third vm.Expr) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self, a, b, d, m := receiver(f), first(f), second(f), third(f), f.Machine
		if method := c.find(m, self); method != nil && !m.Observes(self) {
			return method.Call3(m, self, a, b, d)
		}
		return c.send(m, self, a, b, d)
	}
}

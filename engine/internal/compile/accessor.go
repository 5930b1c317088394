package compile

import (
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// inlineAccessor replaces the code of a method that only gets or sets a variable.
// Such a method cannot fail, so nothing will miss its frame.
func (s *scope) inlineAccessor(method *vm.Method, declared *syntax.DataMethod) {
	switch body := bare(declared.Body).(type) {
	case *syntax.Name:
		if slot := s.slot(body.Name); !slot.Local && len(declared.Parameters) == 0 {
			getter(method, int(slot.Index))
		}
	case *syntax.Sequence:
		assign, isAssign := body.List[0].(*syntax.Assign)
		if _, isSelf := bare(body.List[1]).(*syntax.Self); !isAssign || !isSelf || len(body.List) != 2 || len(declared.Parameters) != 1 {
			return
		}
		value, isName := bare(assign.Value).(*syntax.Name)
		if slot := s.slot(assign.Target.Name); isName && !slot.Local && s.slot(value.Name) == (Slot{Local: true}) {
			setter(method, int(slot.Index))
		}
	}
}

//go:noinline
func getter(method *vm.Method, index int) {
	method.Call0 = func(_ *vm.Machine, self vm.Value) vm.Value { return self.Object().Slots[index] }
	method.Fuse = func(c *vm.CallSite) vm.Expr {
		return func(f *vm.Frame) vm.Value {
			self := c.Receiver.Get(f)
			if c.Expects(f, self) {
				return self.Object().Slots[index]
			}
			return c.Send(f, self)
		}
	}
}

//go:noinline
func setter(method *vm.Method, index int) {
	method.Call1 = func(m *vm.Machine, self, v vm.Value) vm.Value {
		self.Object().Set(m, index, v)
		return self
	}
	method.Fuse = func(c *vm.CallSite) vm.Expr {
		return func(f *vm.Frame) vm.Value {
			self, v := c.Receiver.Get(f), c.Arguments[0].Get(f)
			if c.Expects(f, self) {
				self.Object().Slots[index] = v
				return self
			}
			return c.Send(f, self, v)
		}
	}
}

package compile

import (
	"slices"

	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// Calls are dynamic, so what a call may do is what any method of its signature may do.

// purity finds the signatures whose methods may write something or depend on the world outside.
type purity struct {
	callers map[*vm.Selector][]*vm.Selector
	impure  map[*vm.Selector]bool
}

func (p *purity) noteMethod(s *vm.Selector, effect vm.Effect, calls []*vm.Selector) {
	if p.callers == nil {
		p.callers, p.impure = make(map[*vm.Selector][]*vm.Selector), make(map[*vm.Selector]bool)
	}
	if effect == vm.Writes || effect == vm.WritesElement || effect == vm.WritesFields {
		p.impure[s] = true
	}
	for _, callee := range calls {
		p.callers[callee] = append(p.callers[callee], s)
	}
}

// spread passes impurity on to callers, once all methods are noted.
func (p *purity) spread() {
	var work []*vm.Selector
	for s := range p.impure {
		work = append(work, s)
	}
	for i := 0; i < len(work); i++ {
		for _, caller := range p.callers[work[i]] {
			if !p.impure[caller] {
				p.impure[caller] = true
				work = append(work, caller)
			}
		}
	}
}

// isPure reports whether evaluating something can go unnoticed, apart from an error.
func (p *purity) isPure(reads *Reads) bool {
	return !reads.Assigns && !slices.ContainsFunc(reads.calls, func(s *vm.Selector) bool { return p.impure[s] })
}

// freshClass returns the class of an expression whose value is a new object that nothing else refers to, or nil.
// That is new(C), followed by any calls of methods that give their receiver back and do nothing else with it.
func (s *scope) freshClass(x syntax.Expr) *vm.Class {
	switch x := bare(x).(type) {
	case *syntax.New:
		return s.classIn(x.Class)
	case *syntax.Call:
		class := s.freshClass(x.Receiver)
		selector := s.Selectors[vm.Signature{Name: x.Method.Name, Arity: len(x.Arguments)}]
		if class != nil && selector != nil && s.onlyReturnsSelf[selector.Find(class.ID)] {
			return class
		}
	}
	return nil
}

// bare takes off the parentheses and the return around an expression.
func bare(x syntax.Expr) syntax.Expr {
	for {
		if r, ok := x.(*syntax.Return); ok {
			x = r.Value
		} else if s, ok := x.(*syntax.Sequence); ok && len(s.List) == 1 {
			x = s.List[0]
		} else {
			return x
		}
	}
}

// endsInSelf reports whether the value of a method's body is self.
func endsInSelf(body syntax.Expr) bool {
	if s, ok := bare(body).(*syntax.Sequence); ok {
		return endsInSelf(s.List[len(s.List)-1])
	}
	_, ok := bare(body).(*syntax.Self)
	return ok
}

// inlineAccessor replaces the code of a method that only gets or sets a variable. Such a method
// cannot fail, so nothing will miss its frame.
func (s *scope) inlineAccessor(method *vm.Method, declared *syntax.DataMethod) {
	switch body := bare(declared.Body).(type) {
	case *syntax.Name:
		if slot := s.slot(body.Name); !slot.Local && len(declared.Parameters) == 0 {
			method.Call0 = func(_ *vm.Machine, self vm.Value) vm.Value { return self.Object().Slots[slot.Index] }
		}
	case *syntax.Sequence:
		assign, isAssign := body.List[0].(*syntax.Assign)
		if _, isSelf := bare(body.List[1]).(*syntax.Self); !isAssign || !isSelf || len(body.List) != 2 || len(declared.Parameters) != 1 {
			return
		}
		value, isName := bare(assign.Value).(*syntax.Name)
		if slot := s.slot(assign.Target.Name); isName && !slot.Local && s.slot(value.Name) == (Slot{Local: true}) {
			method.Call1 = func(m *vm.Machine, self, v vm.Value) vm.Value {
				self.Object().Set(m, int(slot.Index), v)
				return self
			}
		}
	}
}

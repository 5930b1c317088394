package compile

import (
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A message gives its receiver a copy of each argument. This file finds the two cases in which
// nobody could tell an object that holds only primitives from its copy:
// the sender has no way back to it, or neither side can change it or ask for its identity.

// A callUse is a call in the model's text, kept until all methods are known.
type callUse struct {
	*scope
	*syntax.Call
}

// markFrozen finds the classes whose objects change only while they are being built, in a chain of calls on new(C).
func (c *compiler) markFrozen() {
	// Native code calls these on any object.
	reachesOld := map[vm.Signature]bool{c.EqualSelector.Signature: true, c.PrintSelector.Signature: true}
	for _, call := range c.calls {
		signature := vm.Signature{Name: call.Method.Name, Arity: len(call.Arguments)}
		if revealsIdentity(call.Call) {
			return
		}
		if !reachesOld[signature] && call.freshClass(call.Receiver) == nil {
			reachesOld[signature] = true
		}
	}
	for _, class := range c.Classes {
		class.Frozen = class.NewPayload == nil
	}
	for signature, s := range c.Selectors {
		for i, method := range s.Methods {
			if method != nil && impactOf(method.Effect) != pure && (reachesOld[signature] || !c.onlyReturnsSelf[method]) {
				c.Classes[int(s.First)+i].Frozen = false
			}
		}
	}
}

func revealsIdentity(call *syntax.Call) bool {
	isLiteral := func(x syntax.Expr) bool {
		_, ok := bare(x).(*syntax.Literal)
		return ok
	}
	switch call.Method.Name {
	case "==", "!==":
		return len(call.Arguments) != 1 || !isLiteral(call.Receiver) && !isLiteral(call.Arguments[0])
	case "marshal":
		return true
	}
	return false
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

package compile

import (
	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/vm"
)

// The commonest operators are done in place for the usual operands. All others get the call:
// an overflow, an error, or an object of the model's own.

// mayInline reports whether the primitives still have their native method for a call.
func (s *scope) mayInline(c *vm.CallSite) bool {
	for id := vm.NilID; id <= vm.FloatID; id++ {
		if method := c.Selector.Find(id); method != nil && !method.Native {
			return false
		}
	}
	return s.Shortcuts.Has(InlineOperators) && c.First <= vm.FloatID
}

// operator returns nil if the call is not one of those operators.
func operator(c *vm.CallSite) vm.Expr {
	switch c.Signature {
	case vm.Signature{Name: "not"}, vm.Signature{Name: "!"}:
		return negation(c)
	case vm.Signature{Name: "+", Arity: 1}:
		return sum(c)
	case vm.Signature{Name: "-", Arity: 1}:
		return difference(c)
	case vm.Signature{Name: "*", Arity: 1}:
		return product(c)
	case vm.Signature{Name: "&", Arity: 1}:
		return conjunction(c)
	case vm.Signature{Name: "|", Arity: 1}:
		return disjunction(c)
	}
	if accepted, ok := comparisons[c.Name]; ok && c.Arity == 1 {
		return comparison(c, accepted)
	}
	return nil
}

// smallConstant returns the argument of a call, if that is an Integer constant far from overflow.
func smallConstant(c *vm.CallSite) (int64, bool) {
	v, isConstant := c.Arguments[0].Constant()
	return v.Int(), isConstant && v.IsInt() && v.Int() == int64(int32(v.Int()))
}

//go:noinline
func increment(c *vm.CallSite, step int64) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a := c.Receiver.Get(f)
		if a.IsInt() && a.Bits()+1<<62 < 1<<63 { // within ±2^62
			return vm.Int(a.Int() + step)
		}
		return c.Send(f, a, c.Arguments[0].Get(f))
	}
}

//go:noinline
func sum(c *vm.CallSite) vm.Expr {
	if step, ok := smallConstant(c); ok {
		return increment(c, step)
	}
	return func(f *vm.Frame) vm.Value {
		a, b := c.Receiver.Get(f), c.Arguments[0].Get(f)
		if a.IsInt() && b.IsInt() {
			if sum := a.Int() + b.Int(); (sum^a.Int())&(sum^b.Int()) >= 0 {
				return vm.Int(sum)
			}
		} else if a.IsReal() && b.IsReal() {
			if sum := a.Number() + b.Number(); numeric.IsFinite(sum) {
				return vm.Real(sum)
			}
		}
		return c.Send(f, a, b)
	}
}

//go:noinline
func difference(c *vm.CallSite) vm.Expr {
	if step, ok := smallConstant(c); ok {
		return increment(c, -step)
	}
	return func(f *vm.Frame) vm.Value {
		a, b := c.Receiver.Get(f), c.Arguments[0].Get(f)
		if a.IsInt() && b.IsInt() {
			if difference := a.Int() - b.Int(); (a.Int()^b.Int())&(difference^a.Int()) >= 0 {
				return vm.Int(difference)
			}
		} else if a.IsReal() && b.IsReal() {
			if difference := a.Number() - b.Number(); numeric.IsFinite(difference) {
				return vm.Real(difference)
			}
		}
		return c.Send(f, a, b)
	}
}

//go:noinline
func product(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := c.Receiver.Get(f), c.Arguments[0].Get(f)
		if a.IsInt() && b.IsInt() {
			if x, y := a.Int(), b.Int(); x == int64(int32(x)) && y == int64(int32(y)) {
				return vm.Int(x * y)
			}
		} else if a.IsReal() && b.IsReal() {
			if product := a.Number() * b.Number(); numeric.IsFinite(product) {
				return vm.Real(product)
			}
		}
		return c.Send(f, a, b)
	}
}

//go:noinline
func negation(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a := c.Receiver.Get(f)
		if a.IsBool() {
			return vm.Bool(!a.Bool())
		}
		return c.Send(f, a)
	}
}

//go:noinline
func conjunction(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := c.Receiver.Get(f), c.Arguments[0].Get(f)
		if a.IsBool() && b.IsBool() {
			return vm.Bool(a.Bits()&b.Bits() != 0)
		}
		return c.Send(f, a, b)
	}
}

//go:noinline
func disjunction(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := c.Receiver.Get(f), c.Arguments[0].Get(f)
		if a.IsBool() && b.IsBool() {
			return vm.Bool(a.Bits()|b.Bits() != 0)
		}
		return c.Send(f, a, b)
	}
}

//go:noinline
func negationTest(c *vm.CallSite, check condition) vm.Test {
	return func(f *vm.Frame) bool {
		a := c.Receiver.Get(f)
		if a.IsBool() {
			return !a.Bool()
		}
		return check.of(f, c.Send(f, a))
	}
}

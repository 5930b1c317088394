package compile

import "sojourn/engine/internal/vm"

// The commonest operators are done in place for the usual operands. All others get the call:
// an overflow, an error, or an object of the model's own.

// mayInline reports whether the primitives still have their native method for a call.
func (s *scope) mayInline(c *callSite) bool {
	for id := vm.NilID; id <= vm.FloatID; id++ {
		if method := c.Find(id); method != nil && !method.Native {
			return false
		}
	}
	return s.Shortcuts.Has(InlineOperators) && c.First <= vm.FloatID
}

// operator returns nil if the call is not one of those operators.
func (c *callSite) operator() vm.Expr {
	switch c.Signature {
	case vm.Signature{Name: "not"}, vm.Signature{Name: "!"}:
		return c.negation()
	case vm.Signature{Name: "+", Arity: 1}:
		return c.sum()
	case vm.Signature{Name: "-", Arity: 1}:
		return c.difference()
	case vm.Signature{Name: "*", Arity: 1}:
		return c.product()
	case vm.Signature{Name: "&", Arity: 1}:
		return c.conjunction()
	case vm.Signature{Name: "|", Arity: 1}:
		return c.disjunction()
	}
	if accepted, ok := comparisons[c.Name]; ok && c.Arity == 1 {
		return c.comparison(accepted)
	}
	return nil
}

func isFinite(x float64) bool { return x-x == 0 }

//go:noinline
func (c *callSite) sum() vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := c.receiver.Get(f), c.first[0].Get(f)
		if a.IsInt() && b.IsInt() {
			if sum := a.Int() + b.Int(); (sum^a.Int())&(sum^b.Int()) >= 0 {
				return vm.Int(sum)
			}
		} else if a.IsReal() && b.IsReal() {
			if sum := a.Number() + b.Number(); isFinite(sum) {
				return vm.Real(sum)
			}
		}
		return c.send(f.Machine, a, b)
	}
}

//go:noinline
func (c *callSite) difference() vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := c.receiver.Get(f), c.first[0].Get(f)
		if a.IsInt() && b.IsInt() {
			if difference := a.Int() - b.Int(); (a.Int()^b.Int())&(difference^a.Int()) >= 0 {
				return vm.Int(difference)
			}
		} else if a.IsReal() && b.IsReal() {
			if difference := a.Number() - b.Number(); isFinite(difference) {
				return vm.Real(difference)
			}
		}
		return c.send(f.Machine, a, b)
	}
}

//go:noinline
func (c *callSite) product() vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := c.receiver.Get(f), c.first[0].Get(f)
		if a.IsInt() && b.IsInt() {
			if x, y := a.Int(), b.Int(); x == int64(int32(x)) && y == int64(int32(y)) {
				return vm.Int(x * y)
			}
		} else if a.IsReal() && b.IsReal() {
			if product := a.Number() * b.Number(); isFinite(product) {
				return vm.Real(product)
			}
		}
		return c.send(f.Machine, a, b)
	}
}

//go:noinline
func (c *callSite) negation() vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a := c.receiver.Get(f)
		if a.IsBool() {
			return vm.Bool(!a.Bool())
		}
		return c.send(f.Machine, a)
	}
}

//go:noinline
func (c *callSite) conjunction() vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := c.receiver.Get(f), c.first[0].Get(f)
		if a.IsBool() && b.IsBool() {
			return vm.Bool(a.Bits()&b.Bits() != 0)
		}
		return c.send(f.Machine, a, b)
	}
}

//go:noinline
func (c *callSite) disjunction() vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := c.receiver.Get(f), c.first[0].Get(f)
		if a.IsBool() && b.IsBool() {
			return vm.Bool(a.Bits()|b.Bits() != 0)
		}
		return c.send(f.Machine, a, b)
	}
}

// outcomes is a set of the three ways in which two numbers can compare.
type outcomes uint8

const (
	less outcomes = 1 << iota
	equal
	greater
)

var comparisons = map[string]outcomes{
	"<": less, "<=": less | equal, ">": greater, ">=": greater | equal,
	"=": equal, "==": equal, "!=": less | greater, "!==": less | greater,
}

// order compiles to no branches, which random data would mispredict.
func order[Number int64 | float64](a, b Number) outcomes {
	outcome := equal
	if a < b {
		outcome = less
	}
	if a > b {
		outcome = greater
	}
	return outcome
}

//go:noinline
func (c *callSite) comparison(accepted outcomes) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := c.receiver.Get(f), c.first[0].Get(f)
		if a.IsInt() && b.IsInt() {
			return vm.Bool(order(a.Int(), b.Int())&accepted != 0)
		}
		if a.IsReal() && b.IsReal() {
			return vm.Bool(order(a.Number(), b.Number())&accepted != 0)
		}
		return c.compareOthers(f.Machine, accepted, a, b)
	}
}

// compareOthers saves the call for x = nil, x != nil and the like on a primitive x.
func (c *callSite) compareOthers(m *vm.Machine, accepted outcomes, a, b vm.Value) vm.Value {
	if (accepted == equal || accepted == less|greater) && (a.IsNil() || a.IsBool() || a.IsChar() || a.IsInt()) {
		return vm.Bool((a == b) == (accepted == equal))
	}
	return c.send(m, a, b)
}

// comparisonTest is comparison where a condition is wanted, which saves making a Boolean and testing it.
//
//go:noinline
func (c *callSite) comparisonTest(accepted outcomes, check condition) vm.Test {
	return func(f *vm.Frame) bool {
		a, b := c.receiver.Get(f), c.first[0].Get(f)
		if a.IsInt() && b.IsInt() {
			return order(a.Int(), b.Int())&accepted != 0
		}
		if a.IsReal() && b.IsReal() {
			return order(a.Number(), b.Number())&accepted != 0
		}
		return check.of(f, c.compareOthers(f.Machine, accepted, a, b))
	}
}

//go:noinline
func (c *callSite) negationTest(check condition) vm.Test {
	return func(f *vm.Frame) bool {
		a := c.receiver.Get(f)
		if a.IsBool() {
			return !a.Bool()
		}
		return check.of(f, c.send(f.Machine, a))
	}
}

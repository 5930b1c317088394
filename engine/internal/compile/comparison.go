package compile

import (
	"math"

	"sojourn/engine/internal/vm"
)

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

// A wordRange is the machine words from first on, which may wrap around.
// Any comparison with a constant is a test for one, and that takes a subtraction and one branch.
type wordRange struct{ first, span uint64 }

func (r wordRange) holds(v vm.Value) bool { return v.Bits()-r.first <= r.span }

func acceptedRange(c *vm.CallSite, accepted outcomes) (wordRange, bool) {
	k, ok := smallConstant(c)
	bounds := map[outcomes][2]int64{
		less: {math.MinInt64, k - 1}, less | equal: {math.MinInt64, k}, equal: {k, k},
		greater: {k + 1, math.MaxInt64}, greater | equal: {k, math.MaxInt64}, less | greater: {k + 1, k - 1},
	}[accepted]
	return wordRange{uint64(bounds[0]), uint64(bounds[1] - bounds[0])}, ok
}

//go:noinline
func comparison(c *vm.CallSite, accepted outcomes) vm.Expr {
	if r, ok := acceptedRange(c, accepted); ok {
		return func(f *vm.Frame) vm.Value {
			a := c.Receiver.Get(f)
			if a.IsInt() {
				return vm.Bool(r.holds(a))
			}
			return compareOthers(c, f, accepted, a, c.Arguments[0].Get(f))
		}
	}
	return func(f *vm.Frame) vm.Value {
		a, b := c.Receiver.Get(f), c.Arguments[0].Get(f)
		if a.IsInt() && b.IsInt() {
			return vm.Bool(order(a.Int(), b.Int())&accepted != 0)
		}
		if a.IsReal() && b.IsReal() {
			return vm.Bool(order(a.Number(), b.Number())&accepted != 0)
		}
		return compareOthers(c, f, accepted, a, b)
	}
}

// compareOthers saves the call for x = nil, x != nil and the like on a primitive x.
func compareOthers(c *vm.CallSite, f *vm.Frame, accepted outcomes, a, b vm.Value) vm.Value {
	if (accepted == equal || accepted == less|greater) && (a.IsNil() || a.IsBool() || a.IsChar() || a.IsInt()) {
		return vm.Bool((a == b) == (accepted == equal))
	}
	return c.Send(f, a, b)
}

// comparisonTest is comparison where a condition is wanted, which saves making a Boolean and testing it.
//
//go:noinline
func comparisonTest(c *vm.CallSite, accepted outcomes, check condition) vm.Test {
	if r, ok := acceptedRange(c, accepted); ok {
		return func(f *vm.Frame) bool {
			a := c.Receiver.Get(f)
			if a.IsInt() {
				return r.holds(a)
			}
			return check.of(f, compareOthers(c, f, accepted, a, c.Arguments[0].Get(f)))
		}
	}
	return func(f *vm.Frame) bool {
		a, b := c.Receiver.Get(f), c.Arguments[0].Get(f)
		if a.IsInt() && b.IsInt() {
			return order(a.Int(), b.Int())&accepted != 0
		}
		if a.IsReal() && b.IsReal() {
			return order(a.Number(), b.Number())&accepted != 0
		}
		return check.of(f, compareOthers(c, f, accepted, a, b))
	}
}

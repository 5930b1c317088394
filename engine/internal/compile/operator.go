package compile

import "sojourn/engine/internal/vm"

// operator returns code that does the commonest operators in place for the usual operands,
// and makes the call for all others: an overflow, an error, or a class of the model's own.
// It returns nil for any other call, and for an operator that the model has redefined on a primitive.
func operator(c *callSite, left vm.Expr, arguments []vm.Expr) vm.Expr {
	if c.First > vm.FloatID {
		return nil
	}
	for id := vm.NilID; id <= vm.FloatID; id++ {
		if method := c.Find(id); method != nil && !method.Native {
			return nil
		}
	}
	if len(arguments) == 0 && (c.Name == "not" || c.Name == "!") {
		return c.negation(left)
	}
	if len(arguments) != 1 {
		return nil
	}
	switch right := arguments[0]; c.Name {
	case "+":
		return c.sum(left, right)
	case "-":
		return c.difference(left, right)
	case "*":
		return c.product(left, right)
	case "&":
		return c.conjunction(left, right)
	case "|":
		return c.disjunction(left, right)
	default:
		if outcomes, ok := comparisons[c.Name]; ok {
			return c.comparison(outcomes, left, right)
		}
	}
	return nil
}

func isFinite(x float64) bool { return x-x == 0 }

func (c *callSite) sum(left, right vm.Expr) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := left(f), right(f)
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

func (c *callSite) difference(left, right vm.Expr) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := left(f), right(f)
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

func (c *callSite) product(left, right vm.Expr) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := left(f), right(f)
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

func (c *callSite) negation(operand vm.Expr) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a := operand(f)
		if a.IsBool() {
			return vm.Bool(!a.Bool())
		}
		return c.send(f.Machine, a)
	}
}

func (c *callSite) conjunction(left, right vm.Expr) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := left(f), right(f)
		if a.IsBool() && b.IsBool() {
			return vm.Bool(a.Bits()&b.Bits() != 0)
		}
		return c.send(f.Machine, a, b)
	}
}

func (c *callSite) disjunction(left, right vm.Expr) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := left(f), right(f)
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

func (c *callSite) comparison(accepted outcomes, left, right vm.Expr) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		a, b := left(f), right(f)
		if a.IsInt() && b.IsInt() {
			return vm.Bool(order(a.Int(), b.Int())&accepted != 0)
		}
		if a.IsReal() && b.IsReal() {
			return vm.Bool(order(a.Number(), b.Number())&accepted != 0)
		}
		return c.send(f.Machine, a, b)
	}
}

package builtin

import (
	"math"
	"math/big"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/vm"
)

func init() { register(realClass(), floatClass()) }

// A floating class is Real or Float. They differ in what becomes of a result that is not finite.
type floating struct {
	*class
	id vm.ClassID
}

func (c floating) operand(m *vm.Machine, v vm.Value) float64 {
	if v.Class() != c.id {
		failOperand(m, c.id, v)
	}
	return v.Number()
}

func (c floating) unary(name string, f func(float64) float64) {
	c.def0(name, vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value {
		x := f(self.Number())
		if c.id == vm.FloatID {
			return vm.Float(x)
		}
		if !numeric.IsFinite(x) {
			m.Failf("%s of %s has no finite result", m.Called(), vm.FormatReal(self.Number()))
		}
		return vm.Real(x)
	})
}

func (c floating) binary(name string, f func(a, b float64) float64) {
	c.def1(name, vm.Reads, func(m *vm.Machine, self, other vm.Value) vm.Value {
		a, b := self.Number(), c.operand(m, other)
		x := f(a, b)
		switch {
		case c.id == vm.FloatID:
			return vm.Float(x)
		case numeric.IsFinite(x):
		case name == "/" && b == 0:
			m.Failf("division by zero")
		default:
			m.Failf("%s of %s and %s has no finite result", m.Called(), vm.FormatReal(a), vm.FormatReal(b))
		}
		return vm.Real(x)
	})
}

func (c floating) comparison(name string, f func(a, b float64) bool) {
	c.def1(name, vm.Reads, func(m *vm.Machine, self, other vm.Value) vm.Value {
		return vm.Bool(f(self.Number(), c.operand(m, other)))
	})
}

// newFloating defines what Real and Float have in common.
func newFloating(id vm.ClassID) floating {
	c := floating{newClass(vm.FixedClasses[id], nil), id}
	c.binary("+", func(a, b float64) float64 { return a + b })
	c.binary("-", func(a, b float64) float64 { return a - b })
	c.binary("*", func(a, b float64) float64 { return a * b })
	c.binary("/", func(a, b float64) float64 { return a / b })
	c.binary("monus", math.Dim)
	c.binary("atan2", math.Atan2)
	c.binary("min", orOther(math.Min))
	c.binary("max", orOther(math.Max))
	c.comparison("<", func(a, b float64) bool { return a < b })
	c.comparison("<=", func(a, b float64) bool { return a <= b })
	c.comparison(">", func(a, b float64) bool { return a > b })
	c.comparison(">=", func(a, b float64) bool { return a >= b })
	c.unary("-", func(x float64) float64 { return -x })
	c.unary("sqr", func(x float64) float64 { return x * x })
	c.unary("abs", math.Abs)
	c.unary("sqrt", math.Sqrt)
	c.unary("exp", math.Exp)
	c.unary("sin", math.Sin)
	c.unary("cos", math.Cos)
	c.unary("tan", math.Tan)
	c.unary("asin", math.Asin)
	c.unary("acos", math.Acos)
	c.unary("atan", math.Atan)
	c.unary("floor", math.Floor)
	c.unary("round", math.Round)
	defineConversions(c.class)
	return c
}

// orOther makes f ignore a nan, as C's fmin and fmax do.
func orOther(f func(a, b float64) float64) func(a, b float64) float64 {
	return func(a, b float64) float64 {
		switch {
		case math.IsNaN(a):
			return b
		case math.IsNaN(b):
			return a
		}
		return f(a, b)
	}
}

// log10 is exact at the powers of ten, which math.Log10 is not; models take the floor of it to count digits.
func log10(x float64) float64 {
	logarithm := math.Log10(x)
	if whole := math.Round(logarithm); math.Abs(whole) <= 308 && math.Pow10(int(whole)) == x {
		return whole
	}
	return logarithm
}

func realClass() *class {
	c := newFloating(vm.RealID)
	c.binary("power", math.Pow)
	c.unary("ceiling", math.Ceil)
	c.unary("ln", math.Log)
	c.unary("log", log10)
	return c.class
}

func floatClass() *class {
	c := newFloating(vm.FloatID)
	c.binary("pow", math.Pow)
	c.binary("fmod", math.Mod)
	c.binary("remainder", math.Remainder)
	c.binary("fdim", math.Dim)
	c.binary("hypot", math.Hypot)
	c.binary("copysign", math.Copysign)
	c.binary("nextafter", math.Nextafter)
	c.unary("cbrt", math.Cbrt)
	c.unary("exp2", math.Exp2)
	c.unary("expm1", math.Expm1)
	c.unary("log", math.Log)
	c.unary("log2", math.Log2)
	c.unary("log10", log10)
	c.unary("log1p", math.Log1p)
	c.unary("logb", math.Logb)
	c.unary("sinh", math.Sinh)
	c.unary("cosh", math.Cosh)
	c.unary("tanh", math.Tanh)
	c.unary("asinh", math.Asinh)
	c.unary("acosh", math.Acosh)
	c.unary("atanh", math.Atanh)
	c.unary("ceil", math.Ceil)
	c.unary("trunc", math.Trunc)
	c.unary("rint", math.RoundToEven)
	c.unary("nearbyint", math.RoundToEven)
	c.unary("erf", math.Erf)
	c.unary("erfc", math.Erfc)
	c.unary("tgamma", math.Gamma)
	c.unary("lgamma", func(x float64) float64 {
		logarithm, _ := math.Lgamma(x)
		return logarithm
	})
	c.def2("fma", vm.Reads, func(m *vm.Machine, self, factor, term vm.Value) vm.Value {
		return vm.Float(math.FMA(self.Number(), c.operand(m, factor), c.operand(m, term)))
	})
	c.def0("ilogb", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return vm.Int(int64(math.Ilogb(self.Number()))) })
	c.def0("isnan", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return vm.Bool(math.IsNaN(self.Number())) })
	c.def0("isinf", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return vm.Bool(math.IsInf(self.Number(), 0)) })
	return c.class
}

// defineConversions adds the methods that all three classes of numbers have.
func defineConversions(c *class) {
	c.def0("asJSON", vm.Reads, asJSON)
	c.def0("asReal", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value { return vm.Real(m.WantNumber(self)) })
	c.def0("asFloat", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value {
		x, _ := self.AsNumber()
		return vm.Float(x)
	})
	c.def0("asInteger", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value {
		if self.Class() == vm.IntegerID {
			return self
		}
		return nearestInteger(m.WantNumber(self))
	})
}

// nearestInteger rounds a finite number, with halves away from zero.
func nearestInteger(x float64) vm.Value {
	if x = math.Round(x); math.Abs(x) < 1<<63 {
		return vm.Int(int64(x))
	}
	i, _ := big.NewFloat(x).Int(nil)
	return vm.Big(i)
}

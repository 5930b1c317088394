package builtin

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"

	"sojourn/engine/internal/vm"
)

func init() { register(integerClass()) }

// An integerOperation has a form for machine words, which gives up on overflow, and one for any size.
type integerOperation struct {
	word func(a, b int64) (result int64, fits bool)
	wide func(z, a, b *big.Int) *big.Int
}

var (
	integerSum = integerOperation{func(a, b int64) (int64, bool) {
		sum := a + b
		return sum, (sum > a) == (b > 0)
	}, (*big.Int).Add}
	integerDifference = integerOperation{func(a, b int64) (int64, bool) {
		difference := a - b
		return difference, (difference < a) == (b > 0)
	}, (*big.Int).Sub}
	integerProduct   = integerOperation{multiplyWords, (*big.Int).Mul}
	integerQuotient  = integerOperation{floorDivide, floorDivideWide}
	integerRemainder = integerOperation{floorModulo, floorModuloWide}
)

func (op integerOperation) apply(m *vm.Machine, a, b vm.Value) vm.Value {
	if a.IsInt() && b.IsInt() {
		if result, fits := op.word(a.Int(), b.Int()); fits {
			return vm.Int(result)
		}
	}
	return boundedInteger(m, op.wide(new(big.Int), a.Big(), wantInteger(m, b)))
}

func (op integerOperation) divide(m *vm.Machine, a, b vm.Value) vm.Value {
	if b == vm.Int(0) {
		m.Failf("division by zero")
	}
	return op.apply(m, a, b)
}

func wantInteger(m *vm.Machine, v vm.Value) *big.Int {
	i := v.Big()
	if i == nil {
		failOperand(m, vm.IntegerID, v)
	}
	return i
}

// failOperand reports an operand that is not of the receiver's class, with the cure if it is a number.
func failOperand(m *vm.Machine, class vm.ClassID, got vm.Value) {
	name := vm.FixedClasses[class]
	wanted := "a " + name
	if class == vm.IntegerID {
		wanted = "an " + name
	}
	if _, isNumber := got.AsNumber(); isNumber {
		m.Failf("%s on %s needs %s, not %s; numbers do not mix, so convert one with asReal, asInteger or asFloat",
			m.Called(), wanted, wanted, m.Describe(got))
	}
	m.FailArgument(wanted, got)
}

func boundedInteger(m *vm.Machine, i *big.Int) vm.Value {
	checkBits(m, float64(i.BitLen()))
	return vm.Big(i)
}

func checkBits(m *vm.Machine, length float64) {
	if length > vm.MaxIntegerBits {
		m.Failf("the result of %s is over the limit of %d bits for an Integer", m.Called(), vm.MaxIntegerBits)
	}
}

func multiplyWords(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	signedHigh := int64(high) - (a>>63)&b - (b>>63)&a
	return int64(low), signedHigh == int64(low)>>63
}

func floorDivide(a, b int64) (int64, bool) {
	quotient := a / b
	if a%b != 0 && (a < 0) != (b < 0) {
		quotient--
	}
	return quotient, a != math.MinInt64 || b != -1
}

func floorModulo(a, b int64) (int64, bool) {
	remainder := a % b
	if remainder != 0 && (remainder < 0) != (b < 0) {
		remainder += b
	}
	return remainder, true
}

func floorDivideWide(z, a, b *big.Int) *big.Int {
	return z.Quo(z.Sub(a, floorModuloWide(new(big.Int), a, b)), b)
}

func floorModuloWide(z, a, b *big.Int) *big.Int {
	if z.Rem(a, b); z.Sign() != 0 && z.Sign() != b.Sign() {
		z.Add(z, b)
	}
	return z
}

func compareIntegers(m *vm.Machine, a, b vm.Value) int {
	if a.IsInt() && b.IsInt() {
		return cmp.Compare(a.Int(), b.Int())
	}
	return a.Big().Cmp(wantInteger(m, b))
}

func integerClass() *class {
	c := newClass("Integer", nil)
	c.def1("+", vm.Reads, integerSum.apply)
	c.def1("-", vm.Reads, integerDifference.apply)
	c.def1("*", vm.Reads, integerProduct.apply)
	c.def1("/", vm.Reads, integerQuotient.divide)
	c.def1("div", vm.Reads, integerQuotient.divide)
	c.def1("modulo", vm.Reads, integerRemainder.divide)
	c.def1("&", vm.Reads, integerOperation{func(a, b int64) (int64, bool) { return a & b, true }, (*big.Int).And}.apply)
	c.def1("|", vm.Reads, integerOperation{func(a, b int64) (int64, bool) { return a | b, true }, (*big.Int).Or}.apply)
	c.def1("xor", vm.Reads, integerOperation{func(a, b int64) (int64, bool) { return a ^ b, true }, (*big.Int).Xor}.apply)
	c.def1("power", vm.Reads, integerPower)
	c.def0("fac", vm.Reads, factorial)

	ordered := func(name string, f func(m *vm.Machine, a, b vm.Value, order int) vm.Value) {
		c.def1(name, vm.Reads, func(m *vm.Machine, a, b vm.Value) vm.Value { return f(m, a, b, compareIntegers(m, a, b)) })
	}
	ordered("<", func(_ *vm.Machine, _, _ vm.Value, order int) vm.Value { return vm.Bool(order < 0) })
	ordered("<=", func(_ *vm.Machine, _, _ vm.Value, order int) vm.Value { return vm.Bool(order <= 0) })
	ordered(">", func(_ *vm.Machine, _, _ vm.Value, order int) vm.Value { return vm.Bool(order > 0) })
	ordered(">=", func(_ *vm.Machine, _, _ vm.Value, order int) vm.Value { return vm.Bool(order >= 0) })
	c.def1("min", vm.Reads, func(m *vm.Machine, a, b vm.Value) vm.Value {
		if compareIntegers(m, a, b) <= 0 {
			return a
		}
		return b
	})
	c.def1("max", vm.Reads, func(m *vm.Machine, a, b vm.Value) vm.Value {
		if compareIntegers(m, a, b) >= 0 {
			return a
		}
		return b
	})
	c.def1("monus", vm.Reads, func(m *vm.Machine, a, b vm.Value) vm.Value {
		if compareIntegers(m, a, b) <= 0 {
			return vm.Int(0)
		}
		return integerDifference.apply(m, a, b)
	})

	c.def0("-", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value { return integerDifference.apply(m, vm.Int(0), self) })
	c.def0("not", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value { return integerDifference.apply(m, vm.Int(-1), self) })
	c.def0("sqr", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value { return integerProduct.apply(m, self, self) })
	c.def0("abs", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value {
		if compareIntegers(m, self, vm.Int(0)) >= 0 {
			return self
		}
		return integerDifference.apply(m, vm.Int(0), self)
	})
	c.def0("asAsciiChar", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value {
		if !self.IsInt() || self.Bits() > math.MaxUint8 {
			m.FailArgument("a receiver from 0 to 255", self)
		}
		return vm.Char(byte(self.Int()))
	})
	defineConversions(c)
	return c
}

func integerPower(m *vm.Machine, self, other vm.Value) vm.Value {
	base, exponent := self.Big(), wantInteger(m, other)
	if exponent.Sign() < 0 {
		m.FailArgument("an exponent of 0 or more", other)
	}
	if base.BitLen() > 1 {
		times, _ := other.AsNumber()
		checkBits(m, float64(base.BitLen()-1)*times)
	} else if exponent.BitLen() > 2 {
		exponent = big.NewInt(2 + int64(exponent.Bit(0))) // for -1, 0 and 1 only the parity matters
	}
	return boundedInteger(m, new(big.Int).Exp(base, exponent, nil))
}

func factorial(m *vm.Machine, self vm.Value) vm.Value {
	if self.Big().Sign() < 0 {
		m.FailArgument("a receiver of 0 or more", self)
	}
	n, _ := self.AsNumber()
	logarithm, _ := math.Lgamma(n + 1)
	checkBits(m, logarithm/math.Ln2)
	return vm.Big(new(big.Int).MulRange(1, self.Int()))
}

package builtin

import (
	"math"
	"math/big"

	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// defineLiterals defines the methods of String that read it as a literal.
func defineLiterals(c *class) {
	define := func(name string, convert func(literal vm.Value) vm.Value) {
		c.def0(name, vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value {
			return convert(primitiveLiteral(stringOf(self).String()))
		})
	}
	for _, id := range []vm.ClassID{vm.BooleanID, vm.CharID, vm.IntegerID, vm.RealID, vm.FloatID} {
		define("is"+vm.FixedClasses[id], func(v vm.Value) vm.Value { return vm.Bool(v.Class() == id) })
		define("to"+vm.FixedClasses[id], func(v vm.Value) vm.Value {
			if v.Class() != id {
				return vm.Value{}
			}
			return v
		})
	}
	define("isNumber", func(v vm.Value) vm.Value {
		_, isNumber := v.AsNumber()
		return vm.Bool(isNumber)
	})
	define("parseAsInteger", literalAsInteger)
	define("parseAsReal", func(v vm.Value) vm.Value {
		if x, isNumber := v.AsNumber(); isNumber && !v.IsFloat() && !math.IsInf(x, 0) {
			return vm.Real(x)
		}
		return vm.Value{}
	})
	define("parseAsFloat", func(v vm.Value) vm.Value {
		if x, isNumber := v.AsNumber(); isNumber {
			return vm.Float(x)
		}
		return vm.Value{}
	})
}

// primitiveLiteral returns the Boolean, Char or number of which text is exactly the literal, or else nil.
func primitiveLiteral(text string) vm.Value {
	constant, ok := syntax.ParseConstant(text)
	if !ok {
		return vm.Value{}
	}
	return vm.Primitive(constant)
}

func literalAsInteger(v vm.Value) vm.Value {
	switch v.Class() {
	case vm.IntegerID:
		return v
	case vm.RealID:
		whole, _ := big.NewFloat(math.Round(v.Number())).Int(nil)
		return vm.Big(whole)
	}
	return vm.Value{}
}

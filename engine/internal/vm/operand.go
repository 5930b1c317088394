package vm

import "math"

// An Operand is a compiled expression that is read in place if it is a variable or a constant.
// Most operands are, and a closure call for each would cost more than the operation that uses them.
type Operand struct {
	// The index of the variable. An operand that is none has an index that is out of every range,
	// so the test for its kind is also the bounds check.
	local uint
	field int
	code  Expr
	value Value
}

const none = -1

// Field is the operand for a variable of self.
func Field(index int) Operand { return Operand{local: math.MaxUint, field: index} }

// Local is the operand for a variable of the frame.
func Local(index int) Operand { return Operand{local: uint(index), field: none} }

// Constant is the operand for a primitive.
func Constant(v Value) Operand { return Operand{local: math.MaxUint, field: none, value: v} }

// Computed is the operand for any other expression.
func Computed(code Expr) Operand { return Operand{local: math.MaxUint, field: none, code: code} }

// Get evaluates the operand. It must stay inlinable, which a test checks.
func (o *Operand) Get(f *Frame) Value { return o.get(f, o.code) }

// get takes the code as a parameter because the inliner counts a call of one as cheap.
func (o *Operand) get(f *Frame, code Expr) Value {
	switch {
	case o.field >= 0:
		return f.Self.object.Slots[o.field]
	case o.local < uint(len(f.Slots)):
		return f.Slots[o.local]
	case code != nil:
		return code(f)
	}
	return o.value
}

// Expr returns the operand as a closure.
//
//go:noinline
func (o Operand) Expr() Expr {
	if o.code != nil {
		return o.code
	}
	return func(f *Frame) Value { return o.Get(f) }
}

// Constant returns the value of an operand that is one.
func (o *Operand) Constant() (Value, bool) {
	return o.value, o.local == math.MaxUint && o.field == none && o.code == nil
}

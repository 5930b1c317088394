package vm

// An Operand is a compiled expression that is read in place if it is a variable or a constant.
// Most operands are, and a closure call for each would cost more than the operation that uses them.
type Operand struct {
	from  source
	index int
	value Value
	code  Expr
}

type source uint8

const (
	fromField source = iota
	fromLocal
	fromConstant
	fromCode
)

// Field is the operand for a variable of self.
func Field(index int) Operand { return Operand{from: fromField, index: index} }

// Local is the operand for a variable of the frame.
func Local(index int) Operand { return Operand{from: fromLocal, index: index} }

// Constant is the operand for a primitive.
func Constant(v Value) Operand { return Operand{from: fromConstant, value: v} }

// Computed is the operand for any other expression.
func Computed(code Expr) Operand { return Operand{from: fromCode, code: code} }

// Get evaluates the operand. It must stay inlinable, which a test checks.
func (o *Operand) Get(f *Frame) Value { return o.get(f, o.code) }

// get takes the code as a parameter because the inliner counts a call of one as cheap.
func (o *Operand) get(f *Frame, code Expr) Value {
	switch o.from {
	case fromField:
		return f.Self.object.Slots[o.index]
	case fromLocal:
		return f.Slots[o.index]
	case fromConstant:
		return o.value
	}
	return code(f)
}

// Expr returns the operand as a closure.
func (o Operand) Expr() Expr {
	if o.from == fromCode {
		return o.code
	}
	return func(f *Frame) Value { return o.Get(f) }
}

// Constant returns the value of an operand that is one.
func (o *Operand) Constant() (Value, bool) { return o.value, o.from == fromConstant }

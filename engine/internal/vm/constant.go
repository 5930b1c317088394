package vm

import "sojourn/engine/syntax"

// Primitive returns the value of a constant, or nil for a String, which is an object.
func Primitive(c syntax.Constant) Value {
	switch c.Kind {
	case syntax.BooleanConstant:
		return Bool(c.Boolean)
	case syntax.IntegerConstant:
		return Big(c.Integer)
	case syntax.RealConstant:
		return Real(c.Number)
	case syntax.FloatConstant:
		return Float(c.Number)
	case syntax.CharConstant:
		return Char(c.Text[0])
	}
	return Value{}
}

package vm

import "sojourn/engine/internal/numeric"

// These check an argument of the method that is being called, and fail with a message if it is unfit.

// FailArgument reports an argument of the wrong kind, such as "an Integer".
func (m *Machine) FailArgument(wanted string, got Value) {
	m.Failf("%s needs %s, not %s", m.Called(), wanted, m.Describe(got))
}

// WantInt returns an Integer that fits a word.
func (m *Machine) WantInt(v Value) int64 {
	if !v.IsInt() {
		m.failInt(v)
	}
	return v.Int()
}

func (m *Machine) failInt(v Value) {
	if v.Class() == IntegerID {
		m.Failf("this Integer is too large for %s", m.Called())
	}
	m.FailArgument("an Integer", v)
}

// WantCount returns an Integer that is not negative.
func (m *Machine) WantCount(v Value) int64 {
	if m.WantInt(v) < 0 {
		m.FailArgument("an Integer of 0 or more", v)
	}
	return v.Int()
}

// WantIndex returns an index from 1 to size as an index from 0.
func (m *Machine) WantIndex(v Value, size int) int {
	if !v.IsInt() || v.bits-1 >= uint64(size) {
		m.failIndex(v, size)
	}
	return int(v.bits - 1)
}

func (m *Machine) failIndex(v Value, size int) {
	if index := m.WantInt(v); size == 0 {
		m.Failf("index %d is out of range for %s: the receiver is empty", index, m.Called())
	}
	m.Failf("index %d is out of range for %s: it must be from 1 to %d", v.Int(), m.Called(), size)
}

// WantNumber returns any kind of finite number as a float64.
func (m *Machine) WantNumber(v Value) float64 {
	if v.IsReal() {
		return v.Number()
	}
	return m.convertNumber(v)
}

func (m *Machine) convertNumber(v Value) float64 {
	if v.IsInt() {
		return float64(v.Int())
	}
	x, ok := v.otherNumber()
	if !ok || !numeric.IsFinite(x) {
		m.FailArgument("a finite number", v)
	}
	return x
}

// WantBool returns a Boolean.
func (m *Machine) WantBool(v Value) bool {
	if !v.IsBool() {
		m.FailArgument("a Boolean", v)
	}
	return v.bits != 0
}

// WantChar returns a Char.
func (m *Machine) WantChar(v Value) byte {
	if !v.IsChar() {
		m.FailArgument("a Char", v)
	}
	return v.Char()
}

// WantText returns the content of a String.
func (m *Machine) WantText(v Value) *Text {
	text, ok := v.Payload().(*Text)
	if !ok {
		m.FailArgument("a String", v)
	}
	return text
}

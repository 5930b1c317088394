package vm

import "slices"

// A Tracer follows the code of data methods. While a machine has one, every call goes the general way,
// as it does for a tracked guard, and there reaches a twin of its method that reports to the tracer.
type Tracer interface {
	// Twin returns what is to run instead of a compiled method.
	Twin(*Method) *Method
	// Reach is called before the expression at a point is evaluated.
	Reach(point int)
	// Return is called at the end of a method, whose frame is still there.
	Return()
}

// SetTracer starts tracing, or ends it if t is nil. Neither changes the run.
func (m *Machine) SetTracer(t Tracer) { m.tracer, m.observing = t, t != nil || m.tracking }

// Tracer returns the tracer, or nil.
func (m *Machine) Tracer() Tracer { return m.tracer }

// IsTracking reports whether reads are being logged.
func (m *Machine) IsTracking() bool { return m.tracking }

// Depths returns a measure of how deeply the running data method is nested, and the same of its caller.
// Outside data methods both are 0.
func (m *Machine) Depths() (own, callers int) {
	if m.depth == 0 {
		return 0, 0
	}
	return m.depth, m.depth - m.calls[m.depth].body.Weight
}

// A DataCall is a running data method, with a copy of its variables.
type DataCall struct {
	*Body
	Self   Value
	Values []Value // as Body.Variables names them
	From   SiteID  // where it was called
}

// DataCalls returns the running data methods, innermost first, and at most MaxStack of them.
func (m *Machine) DataCalls() (calls []DataCall) {
	for depth := m.depth; depth > 0 && len(calls) < MaxStack; depth -= m.calls[depth].body.Weight {
		call := m.calls[depth]
		calls = append(calls, DataCall{call.body, call.Self, slices.Clone(call.Slots), call.from})
	}
	return calls
}

// Abandoned is a panic that [Machine.Try] lets through. It unwinds a step of a run that is being thrown away.
type Abandoned struct{}

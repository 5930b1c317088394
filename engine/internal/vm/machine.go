package vm

import "sync/atomic"

// An Expr is a compiled expression.
type Expr func(*Frame) Value

// A Test is a compiled expression that must give a Boolean.
type Test func(*Frame) bool

// A Frame is the scope in which expressions run.
type Frame struct {
	Cells       // parameters and local variables
	Self  Value // the receiver, or the object that holds the variables of a process
	*Machine
}

// A World is the surroundings of a run. Only native methods look inside.
type World interface{ Close() error }

// A Machine is the data layer of one run.
type Machine struct {
	// Pending tells the scheduler that a step has left it something to do, such as Woken.
	Pending  bool
	tracking bool
	Site     SiteID // the call or test that is being made
	Now      float64
	// Interrupted may be set by any goroutine. It ends a loop or recursion with an error.
	Interrupted atomic.Bool

	depth, nesting int
	calls          []*activation // the first depth of them are running; the rest wait to be used again

	*Program
	World     World
	Constants []Value // the values of ${NAME}
	// KeyChanges counts changes to Strings that are keys, so that a hash index can tell that it is stale.
	KeyChanges uint64

	Woken []uint32 // the IDs of the watchers whose inputs have changed
	reads readLog
	walk  traversal

	assumed assumptions
}

// An activation is a running data method.
type activation struct {
	Frame
	body *Body
	from SiteID
}

// A Body is a compiled data method.
type Body struct {
	Name    string
	Slots   int // parameters and locals
	Nesting int // the depth of its expression, which is what a call costs in Go stack
	Code    Expr
}

// Compiled returns the method that runs body. Body.Code may be filled in later.
func Compiled(body *Body, arity int) *Method {
	method := &Method{Name: body.Name}
	switch arity {
	case 0:
		method.Call0 = func(m *Machine, self Value) Value { return m.run(m.enter(body, self)) }
	case 1:
		method.Call1 = func(m *Machine, self, a Value) Value {
			call := m.enter(body, self)
			call.Slots[0] = a
			return m.run(call)
		}
	case 2:
		method.Call2 = func(m *Machine, self, a, b Value) Value {
			call := m.enter(body, self)
			call.Slots[0], call.Slots[1] = a, b
			return m.run(call)
		}
	case 3:
		method.Call3 = func(m *Machine, self, a, b, c Value) Value {
			call := m.enter(body, self)
			call.Slots[0], call.Slots[1], call.Slots[2] = a, b, c
			return m.run(call)
		}
	default:
		method.CallN = func(m *Machine, self Value, arguments []Value) Value {
			call := m.enter(body, self)
			copy(call.Slots, arguments)
			return m.run(call)
		}
	}
	return method
}

func (m *Machine) enter(body *Body, self Value) *activation {
	m.nesting += body.Nesting
	if m.depth == len(m.calls) || m.nesting > maxNesting || m.Interrupted.Load() {
		m.deepen()
	}
	call := m.calls[m.depth]
	m.depth++
	if body.Slots > cap(call.Slots) {
		call.Slots = make([]Value, body.Slots)
	} else {
		call.Slots = call.Slots[:body.Slots]
		for i := 0; i < len(call.Slots); i++ { // faster than clear for the usual one or two
			call.Slots[i] = Value{}
		}
	}
	call.Self, call.body, call.from = self, body, m.Site
	return call
}

func (m *Machine) deepen() {
	m.Poll()
	if m.depth == MaxCallDepth || m.nesting > maxNesting {
		m.Failf("the calls are nested deeper than the limit of %d; is this recursion endless?", m.depth)
	}
	m.calls = append(m.calls, &activation{Frame: Frame{Machine: m}})
}

func (m *Machine) run(call *activation) Value {
	result := call.body.Code(&call.Frame)
	m.depth--
	m.nesting -= call.body.Nesting
	m.Site = call.from
	return result
}

// Nested runs work that may recurse through native methods alone, within the limit on depth.
func (m *Machine) Nested(work func()) {
	const cost = 16
	m.Poll()
	if m.nesting += cost; m.nesting > maxNesting {
		m.Failf("the objects are nested too deeply, or hold themselves")
	}
	work()
	m.nesting -= cost
}

// Poll ends the step if the run has been interrupted. Every unbounded loop calls it.
func (m *Machine) Poll() {
	if m.Interrupted.Load() {
		m.interrupt()
	}
}

// Method returns the method that a call on self reaches, and fails if there is none.
func (m *Machine) Method(s *Selector, self Value) *Method {
	method := s.Find(self.Class())
	if method == nil {
		m.FailNoMethod(s, self)
	}
	return method
}

// Send calls a method from native code, as a call in the model's text would.
func (m *Machine) Send(s *Selector, self Value, arguments ...Value) Value {
	return m.Call(m.Method(s, self), self, arguments...)
}

// Call calls a method of any arity.
func (m *Machine) Call(method *Method, self Value, arguments ...Value) Value {
	if m.Observes(self) {
		m.Observe(method, self, arguments...)
	}
	switch len(arguments) {
	case 0:
		return method.Call0(m, self)
	case 1:
		return method.Call1(m, self, arguments[0])
	case 2:
		return method.Call2(m, self, arguments[0], arguments[1])
	case 3:
		return method.Call3(m, self, arguments[0], arguments[1], arguments[2])
	}
	// The copy keeps the callers' short lists off the heap.
	return method.CallN(m, self, append([]Value(nil), arguments...))
}

// Matches reports whether a = b holds by a's own method, which a class may have overridden.
func (m *Machine) Matches(a, b Value) bool { return m.WantBool(m.Send(m.EqualSelector, a, b)) }

// Print returns the printString of v, which a class may have overridden.
func (m *Machine) Print(v Value) (text string) {
	m.Nested(func() { text = m.WantText(m.Send(m.PrintSelector, v)).String() })
	return text
}

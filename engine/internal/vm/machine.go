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
type World interface {
	// Flush shows what the model has written so far.
	Flush()
}

// A Machine is the data layer of one run.
type Machine struct {
	// Pending tells the scheduler that a step has left it something to do, such as Woken.
	Pending   bool
	tracking  bool
	observing bool   // it is tracking or tracing, so every call goes the general way
	Site      SiteID // the call or test that is being made
	Now       float64
	// Interrupted may be set by any goroutine. It ends a loop or recursion with an error.
	Interrupted atomic.Bool

	depth   int           // the summed weight of the running data methods
	calls   []*activation // the one that starts at a depth; kept, to be used again
	nesting int           // of native methods that recurse
	batches batches
	rounds  uint16

	*Program
	World     World
	Constants []Value // the values of ${NAME}
	// KeyChanges counts changes to Strings that are keys, so that a hash index can tell that it is stale.
	KeyChanges uint64

	Woken        []Watcher // as they were when their inputs changed
	spareWatches *watches
	reads        readLog
	walk         traversal

	unasked int64 // the bytes reserved since the latest look at the memory
	// Printed is the bytes that the collections which are being printed have so far. They count towards the size of a String.
	Printed int
	assumed assumptions
	tracer  Tracer

	// Both are nil in an ordinary run; see symbol.go.
	Symbols Symbols
	Oracle  Oracle
}

// An activation is a running data method.
type activation struct {
	Frame
	body *Body
	from SiteID
}

// A Body is a compiled data method.
type Body struct {
	Name       string
	Parameters int
	Slots      int // parameters and locals
	// Weight is what a call counts towards MaxCallDepth: more than 1 if its expressions are deeply nested,
	// since those take more of the Go stack, or if it has very many variables.
	Weight    int
	Code      Expr
	Variables []string // by slot
}

// WeightOf returns the Weight of a method, from the nesting of its expressions and the number of its variables.
// What no person would write counts for more, so that its endless recursion ends as soon as any other.
func WeightOf(levels, slots int) int { return 1 + levels/16 + levels/64*12 + slots/32 }

// Compiled returns the method that runs body, whose Weight and Code may be filled in later.
func Compiled(body *Body) *Method {
	method := &Method{Name: body.Name}
	switch body.Parameters {
	case 0:
		method.Call0 = func(m *Machine, self Value) Value {
			call := m.enter(body, self)
			return m.leave(call, body.Code(&call.Frame))
		}
	case 1:
		method.Call1 = func(m *Machine, self, a Value) Value {
			call := m.enter(body, self)
			call.Slots[0] = a
			return m.leave(call, body.Code(&call.Frame))
		}
	case 2:
		method.Call2 = func(m *Machine, self, a, b Value) Value {
			call := m.enter(body, self)
			slots := call.Slots[:2]
			slots[0], slots[1] = a, b
			return m.leave(call, body.Code(&call.Frame))
		}
	case 3:
		method.Call3 = func(m *Machine, self, a, b, c Value) Value {
			call := m.enter(body, self)
			slots := call.Slots[:3]
			slots[0], slots[1], slots[2] = a, b, c
			return m.leave(call, body.Code(&call.Frame))
		}
	default:
		method.CallN = func(m *Machine, self Value, arguments []Value) Value {
			call := m.enter(body, self)
			copy(call.Slots, arguments)
			return m.leave(call, body.Code(&call.Frame))
		}
	}
	return method
}

func (m *Machine) enter(body *Body, self Value) *activation {
	depth := m.depth + body.Weight
	if uint(depth) >= uint(len(m.calls)) || body.Slots > cap(m.calls[depth].Slots) || m.Interrupted.Load() {
		return m.enterSlowly(body, self)
	}
	call := m.calls[depth]
	slots := call.Slots[:body.Slots]
	for i := body.Parameters; i < len(slots); i++ {
		slots[i] = Value{}
	}
	m.depth, call.Slots = depth, call.Slots[:body.Slots]
	call.Self, call.body, call.from = self, body, m.Site
	return call
}

func (m *Machine) enterSlowly(body *Body, self Value) *activation {
	m.Poll()
	depth := m.depth + body.Weight
	if depth > MaxCallDepth {
		m.Failf("the calls are nested deeper than the limit of %d; is this recursion endless?", MaxCallDepth)
	}
	for len(m.calls) <= depth {
		m.calls = append(m.calls, &activation{Frame: Frame{Machine: m}})
	}
	if call := m.calls[depth]; body.Slots > cap(call.Slots) {
		call.Slots = make([]Value, body.Slots)
	}
	return m.enter(body, self)
}

func (m *Machine) leave(call *activation, result Value) Value {
	m.depth -= call.body.Weight
	m.Site = call.from
	return result
}

// Nested runs work that may recurse through native methods alone, within the limit on depth.
func (m *Machine) Nested(work func()) { m.nest(1, work) }

func (m *Machine) nest(weight int, work func()) {
	m.Poll()
	if m.nesting += weight; m.nesting > maxNesting {
		m.Failf("the objects are nested too deeply, or hold themselves: the limit is %d levels", maxNesting/weight)
	}
	work()
	m.nesting -= weight
}

// Poll ends the step if the run has been interrupted. Every unbounded loop calls it.
func (m *Machine) Poll() {
	if m.Interrupted.Load() {
		m.interrupt()
	}
}

// Loop is Poll for a round of the model's own loop, which now and then also shows what it has written.
func (m *Machine) Loop() {
	if m.rounds++; m.rounds == 0 || m.Interrupted.Load() {
		m.breathe()
	}
}

func (m *Machine) breathe() {
	m.World.Flush()
	m.Poll()
}

// Method returns the method that a call on self reaches, and fails if there is none.
func (m *Machine) Method(s *Selector, self Value) *Method {
	method := s.Find(self.Class())
	if method == nil {
		return m.missingMethod(s, self)
	}
	return method
}

func (m *Machine) missingMethod(s *Selector, self Value) *Method {
	if !self.IsSymbol() {
		m.FailNoMethod(s, self)
	}
	return m.Symbols.Method(s)
}

// Send calls a method from native code, as a call in the model's text would.
func (m *Machine) Send(s *Selector, self Value, arguments ...Value) Value {
	return m.Call(m.Method(s, self), self, arguments...)
}

// Call calls a method of any arity.
func (m *Machine) Call(method *Method, self Value, arguments ...Value) Value {
	if m.Observes(self) {
		if m.Observe(method, self, arguments...); m.tracer != nil && !method.Native {
			method = m.tracer.Twin(method)
		}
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
	// Each level copies the text of all below it, so the cost grows with the square of the depth.
	m.nest(maxNesting/maxPrintedNesting, func() { text = m.WantText(m.Send(m.PrintSelector, v)).String() })
	return text
}

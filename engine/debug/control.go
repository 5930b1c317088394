// Package debug holds the plain data with which a run is stepped, stopped and looked at.
// The methods that use it are those of engine.Run. A value here shares nothing that the run goes on to change.
//
// Processes and clusters are named by their paths from the system, as in Router.Port[2].Buffer.
package debug

import "sojourn/engine/syntax"

// A Goal says how far to go.
type Goal struct {
	Stride  Stride
	Process string // for the strides that stay within one
}

// A Stride is a kind of step.
type Stride uint8

// The strides.
const (
	Onward        Stride = iota // until a breakpoint, or the end
	OneTransition               // one action, message or time advance
	NextMessage
	NextTime
	InProcess // until that process has taken a step
	Into      // to the next statement or expression, in a data method if one is called
	Over      // likewise, but not into a method
	Out       // until the present method has returned
)

// A Pause says why a run came to rest. The zero Pause means that it has only used up its steps.
type Pause struct {
	Cause      Cause
	Breakpoint int    // its ID
	Text       string // such as "Server.N changed from 2 to 3"
	Process    string
	Stack      []Call // of that process, innermost first; data methods too if it rests within a step
	HalfDone   bool   // it rests within a step
}

// A Cause is a reason to pause.
type Cause uint8

// The causes.
const (
	NoCause Cause = iota
	Arrived       // at the goal
	Broke         // at a breakpoint
	Faulted       // at a run-time error, whose variables can still be inspected
	Ended
)

// A Call is a method that is running.
type Call struct {
	Method    string
	Place     syntax.Place
	Variables Ref
}

// A Breakpoint stops a run.
type Breakpoint struct {
	ID   int
	Kind BreakKind

	File       string // AtLine
	Line       int
	Process    string  // the instance that it is limited to, and whose variables its expressions see; may be ""
	Port       string  // OnMessage; "" for any
	Message    string  // OnMessage; "" for any
	Time       float64 // AtTime
	Expression string  // When: the condition. OnChange: what is watched. Else a condition that must hold too.
}

// A BreakKind is what a breakpoint waits for.
type BreakKind uint8

// The kinds.
const (
	AtLine BreakKind = iota
	OnMessage
	AtTime
	When
	OnChange
)

// A Transition is a step that is enabled.
type Transition struct {
	Process, Partner string // the partner receives a message; both are "" for a time advance
	Text             string // such as "Out!Job(17)" or "time passes to 4.5"
	Place            syntax.Place
}

// A Past says where in its history a run can go.
type Past struct {
	Earliest, Furthest int64 // steps
	FurthestTime       float64
	Obstacle           string // why it cannot go back before Earliest, and which output no longer matches the run
	Steered            bool   // a transition was chosen by hand
	Altered            bool   // a value was edited
}

// Package timing measures the service times of a protocol machine's transitions from outside an implementation.
//
// An implementation has one server and one FIFO queue. The time from an input to its output is not the service time,
// as the output may come before the service ends, and some transitions have no input or no output at all. The t-test
// therefore sends a message A and, a gap later, a probe B that has an output. B's response is late only while A is in
// service, so the least gap at which it is no longer late is the service time.
//
// [Plan] finds, for each transition, the walks whose times give its own: one walk, or two to subtract. [Measure] drives
// an [Implementation] through them. [Simulated] is an implementation in virtual time.
//
// The implementation takes a transition without input by itself, ahead of any queued message. Where it must do so, no
// probe can get in between, and a body that ends there is timed by its last output. Such a sequence has a probe that
// starts without input, and is used only where the others do not suffice.
package timing

import (
	"context"
	"errors"

	"sojourn/engine/kind"
)

// A Machine is what the tests need to know of a protocol machine. Times are in seconds.
type Machine struct {
	States      []string
	Initial     int
	Transitions []Transition // in the order of the file
}

// A Transition leads from one state to another, by their indices.
type Transition struct {
	Name          string // never ""
	From, To      int
	Input, Output string            // "" is none
	Weight        float64           // how likely it is, against the others that could be taken in its place
	Waits         bool              // the model gives it a wait
	Service       kind.Distribution // only the simulated implementation looks at it
}

// Label returns the transition's input and output, as in "I5/-".
func (t Transition) Label() string {
	dash := func(message string) string {
		if message == "" {
			return "-"
		}
		return message
	}
	return dash(t.Input) + "/" + dash(t.Output)
}

// A Class says whether a transition's service time can be measured.
type Class uint8

// The classes.
const (
	Visible    Class = iota // it has an input and an output
	Testable                // it lacks one of them, and is measured together with its neighbours
	Untestable              // no test gives its time
)

func (c Class) String() string { return [...]string{"visible", "testable", "untestable"}[c] }

// Tests are all that is needed to measure a machine.
type Tests struct {
	Machine     Machine
	Transitions []Test     // one for each transition, in order
	Sequences   []Sequence // those that the tests refer to
}

// A Test says how one transition is measured.
type Test struct {
	Transition int
	Class      Class
	Reason     string // why it has that class, in a few words
	Sequence   int    // the index of the sequence that measures it, or -1 if it is untestable
	Terms      []Term // its service time is the sum of these
}

// A Term is the time of a sequence, times a factor such as 1 or -1.
type Term struct {
	Sequence int
	Factor   float64
}

// A Sequence is one round of a t-test: a walk from the initial state back to it. Its parts list transitions.
type Sequence struct {
	Preamble  []int
	Body      []int // what is timed
	Probe     []int // what follows at a gap, with the output whose delay shows whether the body had ended
	Postamble []int
	// Restart says that each round begins with a reset in place of the postamble, because the implementation may go
	// another way or cannot come back.
	Restart bool
}

// An Output is a message from an implementation, with the time at which it was seen.
type Output struct {
	Message string
	At      float64
}

// An Implementation is a black box that starts in the machine's initial state. Times are seconds on its own clock.
// One goroutine uses it at a time.
type Implementation interface {
	// Now reads the clock.
	Now() float64
	// Send waits until a time, unless that has passed, sends a message, and returns when it really did so. It does not
	// wait for the message to be served, and outputs that come meanwhile are kept with their own times.
	Send(ctx context.Context, message string, at float64) (sent float64, err error)
	// Receive returns the oldest output that it has not returned yet. If there is none by the deadline, ok is false.
	Receive(ctx context.Context, deadline float64) (output Output, ok bool, err error)
	// Reset starts afresh in the initial state, with nothing queued either way. The clock may start again too. It is
	// called only when the implementation has gone another way than the test, or no postamble leads back.
	Reset(ctx context.Context) error
}

// Options tune [Measure]. The zero Options are the defaults.
type Options struct {
	Epsilon     float64        // the relative error to aim for; 0 is DefaultEpsilon
	Timeout     float64        // how many seconds to wait for an output; 0 is DefaultTimeout
	Samples     int            // the most rounds at one gap; 0 is 200, or 20,000 in virtual time
	Transitions []int          // those to measure; nil is all
	Progress    func(Progress) // may be nil
}

// The defaults of [Options].
const (
	DefaultEpsilon = 0.05
	DefaultTimeout = 10.0
)

// Progress says how far a measurement has come.
type Progress struct {
	Transition  int // that is being measured
	Done, Total int // transitions
	Rounds      int // so far, of all sequences

	Estimates []Estimate // those that are done; read-only
}

// An Estimate is a transition's service time in seconds. If there is none, the numbers are NaN and the note says why.
type Estimate struct {
	Transition int
	Value      float64
	Low, High  float64 // bounds on the time or, if it varies, on its mean
	Varies     bool    // the time differs from round to round by more than the clock's noise, and Value is its mean
	Note       string
}

// Known reports whether there is a value.
func (e Estimate) Known() bool { return e.Low <= e.High }

// Reach returns the distance from the value to its further bound.
func (e Estimate) Reach() float64 { return max(e.High-e.Value, e.Value-e.Low) }

// IsVague reports whether the error is over twice the relative one that was aimed for. Such a time is not written into
// a model, where it would have no error beside it and look as good as the rest.
func (e Estimate) IsVague(epsilon float64) bool { return e.Reach() > 2*epsilon*e.Value }

// In returns the estimate in a unit of so many seconds.
func (e Estimate) In(unit float64) Estimate {
	e.Value, e.Low, e.High = e.Value/unit, e.Low/unit, e.High/unit
	return e
}

// Noise is how a simulated implementation differs from an ideal one.
type Noise struct {
	Clock float64 // the standard deviation, in seconds, of the error in each time that the tester reads
	Early float64 // the share of a service that is still to come when its output is sent, from 0 to 1
}

// ErrNotProtocol is the error of [MachineOf] for a model of another kind.
var ErrNotProtocol = errors.New(`timing tests need a protocol machine: a model with kind = "pefsm"`)

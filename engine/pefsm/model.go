// Package pefsm is the kind of model that is a protocol state machine with times: a Mealy machine that one server runs.
//
// On entering a state at time t, the machine takes one transition and the arrival time a of its message. It idles for
// the wait max(0, a−t), the message has queued for max(0, t−a), the service follows, and when that ends the machine
// gives the output and enters the next state. A state gets its messages in one of three ways:
//
//   - Synchronously: the transition is drawn by probability, and a is t plus a sample of its wait. Nothing queues.
//   - From streams of its own (alpha): each transition has a Poisson stream, which fills a queue in every state, and
//     the earliest arrival is taken, past or future. That is one stream with the sum of the rates, and a draw by rate.
//   - From the machine's one Poisson stream (beta): the transition is drawn by probability.
//
// A mixed state has transitions of the first two sorts. The reader splits it into a choice that takes no time and two
// halves (structure.go), so no solver meets one. In every case the states form a Markov chain, and a solver has only to
// find how often each queue is empty and how long its messages wait (measures.go); all else follows (results.go).
//
// The definitions are those of Zhang's thesis on performance-extended finite state machines (1995).
package pefsm

import (
	"slices"
	"strconv"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// The methods.
const (
	corrected = "corrected"
	classic   = "classic"
)

// Kind is kind = "pefsm".
var Kind = kind.Kind{
	Name:  "pefsm",
	Title: "Protocol state machine",
	Empty: "format = 1\nkind = \"pefsm\"\n\nstates = []\n\ntransitions = []\n",
	Methods: []kind.Method{
		{Name: corrected, Summary: "exact throughputs and queue waits for all four kinds of machine"},
		{Name: classic, Summary: "Zhang's virtual jobs, which approximate with one stream and may fail with several queues"},
	},
	Read: read,
}

// StateElement names a state in the drawing.
func StateElement(name string) kind.Element { return kind.Element("state:" + name) }

// TransitionElement names a transition in the drawing, by its index in the file.
func TransitionElement(index int) kind.Element {
	return kind.Element("transition:" + strconv.Itoa(index))
}

// none stands for no state or transition.
const none = -1

// A machineKind says how a machine gets its messages.
type machineKind string

const (
	synchronousMachine machineKind = "synchronous"
	alphaMachine       machineKind = "asynchronous alpha"
	betaMachine        machineKind = "asynchronous beta"
	hybridMachine      machineKind = "hybrid"
)

// A model is a machine with its mixed states split. What the file has comes first, in the file's order, and what
// splitting adds follows.
type model struct {
	kind         machineKind
	arrivalRate  float64 // of a beta machine, else 0
	arrivalPlace syntax.Place
	initial      int
	states       []state
	transitions  []transition

	drawnStates, drawnTransitions int // how many the file has
}

type state struct {
	name  string // a half has that of its mixed state
	place syntax.Place
	drawn int     // the file's state that this is, or is a half of
	exits []int   // its transitions with a probability above 0; those of a mixed state lead to its halves
	rate  float64 // of the stream that it takes messages from: the sum of its rates, or arrivalRate; 0 if synchronous
	queue int     // the state that takes its queued messages: itself, its asynchronous half, or none
}

func (s *state) isQueued() bool { return s.rate > 0 }

type transition struct {
	name          string // T and its index, unless the file has one; "" for one that splitting added
	place         syntax.Place
	from, to      int     // from may be a half; to is one only for a transition that splitting added
	input, output string  // "" for none
	probability   float64 // given its state; with a stream of its own, its share of the state's rate
	rate          float64 // of its own stream, or 0
	hasStream     bool    // the file gives a rate, which may be 0
	wait, service kind.Distribution
	delay         float64 // a constant on top of the service time, for derivatives; 0 in a model that was read
}

// serviceMean includes the delay.
func (t *transition) serviceMean() float64 { return t.service.Mean + t.delay }

// serviceSquare is the second moment of the service time with the delay.
func (t *transition) serviceSquare() float64 {
	return t.service.Moment(2) + t.delay*(2*t.service.Mean+t.delay)
}

// changed returns a copy in which one transition has other times.
func (m *model) changed(e int, change func(*transition)) *model {
	other := *m
	other.transitions = slices.Clone(m.transitions)
	change(&other.transitions[e])
	return &other
}

// source returns the file's state that a transition leaves.
func (m *model) source(e int) int { return m.states[m.transitions[e].from].drawn }

// outputs lists the output classes in the order of their first mention.
func (m *model) outputs() (names []string) {
	seen := map[string]bool{"": true}
	for _, t := range m.transitions {
		if !seen[t.output] {
			seen[t.output], names = true, append(names, t.output)
		}
	}
	return names
}

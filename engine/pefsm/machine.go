package pefsm

import (
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A Machine is a state machine as its file has it, with no state split.
type Machine struct {
	States      []string
	Initial     int
	Transitions []Transition // in the file's order
}

// A Transition is one of a Machine.
type Transition struct {
	Name          string // T and its index from 0, unless the file gives one
	Place         syntax.Place
	From, To      int     // indices of states
	Input, Output string  // "" for none
	Probability   float64 // of taking it from its state
	Wait, Service kind.Distribution
}

// MachineOf returns the machine of a model without errors. It reports false for a model of another kind.
func MachineOf(of kind.Model) (Machine, bool) {
	m, ok := of.(*model)
	if !ok {
		return Machine{}, false
	}
	out := Machine{Initial: m.initial}
	for _, s := range m.states[:m.drawnStates] {
		out.States = append(out.States, s.name)
	}
	share := make([]float64, len(m.states)) // of a half in its mixed state
	for _, t := range m.transitions[m.drawnTransitions:] {
		share[t.to] = t.probability
	}
	for _, t := range m.transitions[:m.drawnTransitions] {
		if t.from >= m.drawnStates {
			t.from, t.probability = m.states[t.from].drawn, t.probability*share[t.from]
		}
		out.Transitions = append(out.Transitions, Transition{t.name, t.place, t.from, t.to, t.input, t.output, t.probability, t.wait, t.service})
	}
	return out, true
}

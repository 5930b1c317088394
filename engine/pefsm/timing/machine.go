package timing

import (
	"sojourn/engine/kind"
	"sojourn/engine/pefsm"
)

// MachineOf returns the machine of a model without errors. It fails with [ErrNotProtocol] for any other.
func MachineOf(model kind.Model) (Machine, error) {
	source, ok := pefsm.MachineOf(model)
	if !ok {
		return Machine{}, ErrNotProtocol
	}
	m := Machine{States: source.States, Initial: source.Initial}
	for _, t := range source.Transitions {
		m.Transitions = append(m.Transitions, Transition{
			Name: t.Name, From: t.From, To: t.To, Input: t.Input, Output: t.Output,
			Weight: t.Probability, Waits: t.Wait.Mean > 0, Service: t.Service,
		})
	}
	return m, nil
}

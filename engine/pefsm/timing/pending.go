package timing

import (
	"context"

	"sojourn/engine/kind"
)

// MachineOf returns the machine of a model.
func MachineOf(model kind.Model) (Machine, error) { return Machine{}, ErrNotProtocol }

// Plan classifies the transitions.
func Plan(m Machine) Tests { return Tests{Machine: m} }

// Walk writes transitions as in "I5/-, I1/O1".
func (m Machine) Walk(transitions []int) string { return "" }

// Simulated returns an implementation in virtual time.
func Simulated(m Machine, noise Noise, seed uint64) Implementation { return nil }

// Measure runs the tests.
func Measure(ctx context.Context, tests Tests, box Implementation, options Options) ([]Estimate, error) {
	return nil, ErrNotProtocol
}

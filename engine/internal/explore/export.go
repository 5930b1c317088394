package explore

import (
	"io"
	"slices"

	"sojourn/engine/internal/chain"
)

// An exported chain has rates if all of the model's time is exponential, and else the probabilities of its jumps.
type exported struct {
	chain   *chain.Chain
	time    chain.Time
	initial []float64
}

func (e *explorer) export() *exported {
	x := &exported{time: chain.Continuous}
	if slices.ContainsFunc(e.rows, func(r row) bool { return r.status != racing && !r.status.isFinal() }) {
		x.time = chain.Discrete
	}
	var b chain.Builder
	b.Grow(len(e.rows))
	for state, r := range e.rows {
		jumps, _ := e.entriesOf(state)
		for _, jump := range jumps {
			if x.time == chain.Discrete {
				b.Add(state, int(jump.index), jump.weight)
			} else if int(jump.index) != state {
				b.Add(state, int(jump.index), jump.weight/r.stay)
			}
		}
	}
	x.chain, x.initial = b.Build(), make([]float64, len(e.rows))
	for _, start := range e.initial {
		x.initial[start.index] = start.weight
	}
	return x
}

// WritePRISM writes the .tra file.
func (x *exported) WritePRISM(w io.Writer) error { return x.chain.WritePRISM(w) }

// WritePRISMStates writes the .sta file.
func (x *exported) WritePRISMStates(w io.Writer) error { return x.chain.WritePRISMStates(w) }

// WritePRISMLabels writes the .lab file.
func (x *exported) WritePRISMLabels(w io.Writer) error {
	return x.chain.WritePRISMLabels(w, x.initial, nil)
}

// WriteMatrixMarket writes the generator, or else the probabilities.
func (x *exported) WriteMatrixMarket(w io.Writer) error { return x.chain.WriteMatrixMarket(w, x.time) }

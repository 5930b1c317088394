package explore

import (
	"slices"

	"sojourn/engine/internal/chain"
)

// export gives the chain with rates if all of the model's time is exponential, and else with the probabilities of its jumps.
func (e *explorer) export() chain.Labelled {
	x := chain.Labelled{Time: chain.Continuous}
	if slices.ContainsFunc(e.rows, func(r row) bool { return r.status != racing && !r.status.isFinal() }) {
		x.Time = chain.Discrete
	}
	var b chain.Builder
	b.Grow(len(e.rows))
	for state, r := range e.rows {
		jumps, _ := e.entriesOf(state)
		for _, jump := range jumps {
			if x.Time == chain.Discrete {
				b.Add(state, int(jump.index), jump.weight)
			} else if int(jump.index) != state {
				b.Add(state, int(jump.index), jump.weight/r.stay)
			}
		}
	}
	x.Chain, x.Initial = b.Build(), make([]float64, len(e.rows))
	for _, start := range e.initial {
		x.Initial[start.index] = start.weight
	}
	return x
}

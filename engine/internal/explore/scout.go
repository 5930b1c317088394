package explore

import (
	"math/rand/v2"
	"slices"
)

// scout walks one path from a state, as a run would. Where an instant has too many orders to get past soon,
// that finds at once what puts most such models outside the class. It leaves faults to the search, which knows their paths.
func (e *explorer) scout(from []*local) {
	const steps = 20_000
	e.hasScouted = true
	state, next, dice := slices.Clone(from), slices.Clone(from), rand.New(rand.NewPCG(1, 1))
	for step := range steps {
		s := e.survey(state)
		if s.isFinal() {
			return
		}
		total, hasFailed := 0.0, false
		e.moves(state, s, func(m *move) {
			if total += m.chance; dice.Float64()*total <= m.chance {
				copy(next, m.next)
				hasFailed = m.fault != nil
			}
		})
		if hasFailed {
			return
		}
		if copy(state, next); step%256 == 0 {
			e.checkCancelled()
		}
	}
}

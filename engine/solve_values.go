package engine

import (
	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
)

const beyondRange = "it is beyond the range of floating-point numbers"

// keepPromises sees to what every solution promises, whichever solver has made it. Any product or quotient can overflow,
// and any sum of probabilities can be rounded to just over 1.
func keepPromises(s *Solution) {
	explainOverflow(s.Values)
	for i := range s.Classes {
		explainOverflow(s.Classes[i].Values)
		s.Classes[i].Probability = min(s.Classes[i].Probability, 1)
	}
	for i := range s.Deadlocks {
		s.Deadlocks[i].Probability = min(s.Deadlocks[i].Probability, 1)
	}
}

func explainOverflow(values []kind.Value) {
	for i, v := range values {
		if v.Note == "" && !numeric.IsFinite(v.Value) {
			values[i].Note = beyondRange
		}
	}
}

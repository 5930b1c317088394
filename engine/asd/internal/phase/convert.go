package phase

import "sojourn/engine/kind"

// Of returns a distribution as a phase type of at most maxOrder phases, and whether it is the same distribution.
//
// The mean is always kept. A constant, and an Erlang time of too many phases, become the Erlang time of maxOrder
// phases, which varies least. A uniform time, and a mixture of too many branches, are matched by [FitPositive].
func Of(d kind.Distribution, maxOrder int) (p Type, exact bool) {
	maxOrder = max(maxOrder, 1)
	switch {
	case d.Mean == 0 || d.Shape == kind.Exponential:
		return Exponential(d.Mean), true
	case d.Shape == kind.Constant:
		return Erlang(maxOrder, d.Mean), false
	case d.Shape == kind.Erlang:
		return Erlang(min(d.Phases, maxOrder), d.Mean), d.Phases <= maxOrder
	case d.Shape == kind.Hyperexponential && len(d.Branches) <= maxOrder:
		probabilities, means := make([]float64, len(d.Branches)), make([]float64, len(d.Branches))
		for i, b := range d.Branches {
			probabilities[i], means[i] = b.Probability, b.Mean
		}
		return Hyper(probabilities, means), true
	}
	p, _, err := FitPositive(MomentsOf(d), maxOrder)
	if err != nil { // the cube of the time is beyond the range of a float64
		return Exponential(d.Mean), false
	}
	return p, false
}

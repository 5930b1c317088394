package phase

import (
	"gonum.org/v1/gonum/floats"

	"sojourn/engine/kind"
)

// Moments are the means of a time, of its square and of its cube. The zero value belongs to the constant 0.
type Moments struct{ M1, M2, M3 float64 }

// MomentsOf returns the exact moments of a distribution.
func MomentsOf(d kind.Distribution) Moments { return Moments{d.Moment(1), d.Moment(2), d.Moment(3)} }

// Variance returns the variance of the time.
func (m Moments) Variance() float64 { return max(0, m.M2-m.M1*m.M1) }

// Plus returns the moments of the sum of two independent times.
func (m Moments) Plus(n Moments) Moments {
	return Moments{m.M1 + n.M1, m.M2 + 2*m.M1*n.M1 + n.M2, m.M3 + 3*(m.M2*n.M1+m.M1*n.M2) + n.M3}
}

// Weighted returns the moments of the time that is this one with probability p, and otherwise 0.
func (m Moments) Weighted(p float64) Moments { return Moments{p * m.M1, p * m.M2, p * m.M3} }

// MixMoments returns the moments of the time that is each part with a probability in proportion to its weight.
func MixMoments(weights []float64, parts []Moments) (mix Moments) {
	total := floats.Sum(weights)
	for i, part := range parts {
		if weights[i] > 0 {
			part = part.Weighted(weights[i] / total)
			mix = Moments{mix.M1 + part.M1, mix.M2 + part.M2, mix.M3 + part.M3}
		}
	}
	return mix
}

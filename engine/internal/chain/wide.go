package chain

import "math"

// A wide is the number fraction·2^exponent, which neither overflows nor underflows.
// MVA has a coarser one of its own, which is made for the inner loop of a convolution.
type wide struct {
	fraction float64
	exponent int
}

func widen(x float64) wide { return scaled(x, 0) }

func scaled(x float64, exponent int) wide {
	fraction, e := math.Frexp(x)
	return wide{fraction, exponent + e}
}

func (a wide) float() float64    { return math.Ldexp(a.fraction, a.exponent) }
func (a wide) times(b wide) wide { return scaled(a.fraction*b.fraction, a.exponent+b.exponent) }
func (a wide) over(b wide) wide  { return scaled(a.fraction/b.fraction, a.exponent-b.exponent) }

func (a wide) plus(b wide) wide {
	if a.fraction == 0 || b.fraction != 0 && a.exponent < b.exponent {
		a, b = b, a
	}
	return scaled(a.fraction+math.Ldexp(b.fraction, b.exponent-a.exponent), a.exponent)
}

// normalised scales numbers that are not negative so that they add up to 1.
func normalised(x []wide) []float64 {
	top := math.MinInt32
	for _, v := range x {
		if v.fraction != 0 {
			top = max(top, v.exponent)
		}
	}
	var sum twofold // or a million roundings would add up
	shares := make([]float64, len(x))
	for i, v := range x {
		shares[i] = math.Ldexp(v.fraction, v.exponent-top)
		sum = sum.plus(twofold{high: shares[i]})
	}
	for i := range shares {
		shares[i] /= sum.float()
	}
	return shares
}

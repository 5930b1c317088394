package mva

import "math"

// A wide is fraction·2^(256·block), and is not negative. With so coarse an exponent most sums need no shift, which
// makes the inner loop of a convolution several times as fast as with Frexp and Ldexp.
type wide struct {
	fraction float64 // 0, or from 2^-128 to 2^128
	block    int
}

var one = wide{fraction: 1}

func widen(x float64) wide {
	w := wide{fraction: x}
	for range 4 { // a float64 spans four blocks each way
		w = w.balanced()
	}
	return w
}

func (a wide) balanced() wide {
	if a.fraction > 0x1p128 {
		return wide{a.fraction * 0x1p-256, a.block + 1}
	}
	if a.fraction < 0x1p-128 {
		return wide{a.fraction * 0x1p256, a.block - 1}
	}
	return a
}

func (a wide) times(b wide) wide { return wide{a.fraction * b.fraction, a.block + b.block}.balanced() }
func (a wide) over(b wide) wide  { return wide{a.fraction / b.fraction, a.block - b.block}.balanced() }

func (a wide) plus(b wide) wide {
	if a.block != b.block {
		if a.fraction == 0 || b.fraction != 0 && a.block < b.block {
			a, b = b, a
		}
		if a.block-b.block != 1 {
			return a
		}
		b.fraction *= 0x1p-256
	}
	return wide{a.fraction + b.fraction, a.block}.balanced()
}

// ratio returns a/b.
func ratio(a, b wide) float64 {
	return math.Ldexp(a.fraction/b.fraction, 256*max(-8, min(a.block-b.block, 8)))
}

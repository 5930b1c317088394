package chain

import "math"

// A twofold is the unevaluated sum of two numbers, with twice their precision (Dekker, 1971).
type twofold struct{ high, low float64 }

func (a twofold) float() float64 { return a.high + a.low }

func (a twofold) plus(b twofold) twofold {
	sum := a.high + b.high
	part := sum - a.high
	return twofold{sum, (a.high - (sum - part)) + (b.high - part) + (a.low + b.low)}
}

func (a twofold) minus(b twofold) twofold { return a.plus(twofold{-b.high, -b.low}) }

func (a twofold) times(x float64) twofold {
	product := float64(a.high * x) // the conversion keeps the compiler from fusing it with a later sum
	return twofold{product, math.FMA(a.high, x, -product) + a.low*x}
}

// addTo adds a step to x, and leaves each high part as the nearest float.
func addTo(x []twofold, step []float64) {
	for i, v := range step {
		sum := x[i].plus(twofold{high: v})
		x[i] = twofold{high: sum.high}.plus(twofold{high: sum.low})
	}
}

package phase

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sojourn/engine/internal/dense"
)

// CDF returns the probability that the time is at most x. The tests compare whole distributions by it.
func (p Type) CDF(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x < 0:
		return 0
	case p.Order() == 0:
		return 1
	}
	u := uniformise(p)
	if math.IsInf(x*u.rate, 1) {
		return 1
	}
	whole, part := math.Modf(x * u.rate)
	state := u.advance(u.start, part)
	for i := 0; whole > 0; i++ {
		if math.Mod(whole, 2) == 1 {
			state = times(state, u.leap(i))
		}
		whole = math.Floor(whole / 2)
	}
	return min(state[p.Order()], 1)
}

// A uniformised is a phase type as a chain that jumps at the ticks of one Poisson clock, with a last state for the end.
// Long times are covered by squaring, so that the cost grows only with the logarithm of the spread of the rates.
type uniformised struct {
	rate  float64
	start []float64
	jump  *mat.Dense
	leaps []*mat.Dense
}

func uniformise(p Type) *uniformised {
	n := p.Order()
	u := &uniformised{start: append(slices.Clone(p.Start), p.AtZero()), jump: dense.Identity(n + 1)}
	for i := range n {
		u.rate = max(u.rate, -p.T.At(i, i))
	}
	for i, exit := range p.Exit() {
		row := u.jump.RawRowView(i)
		floats.AddScaled(row[:n], 1/u.rate, p.T.RawRowView(i))
		row[n] = exit / u.rate
	}
	return u
}

// advance returns the state after a time in which the clock is expected to tick at most once.
func (u *uniformised) advance(state []float64, ticks float64) []float64 {
	after := make([]float64, len(state))
	for k, weight := 1.0, math.Exp(-ticks); weight > 1e-30; k, weight = k+1, weight*ticks/k {
		floats.AddScaled(after, weight, state)
		state = times(state, u.jump)
	}
	return after
}

// leap returns the transition probabilities over a time in which 2ⁱ ticks are expected.
func (u *uniformised) leap(i int) *mat.Dense {
	for len(u.leaps) <= i {
		next := dense.Identity(len(u.start))
		if len(u.leaps) > 0 {
			last := u.leaps[len(u.leaps)-1]
			next.Mul(last, last)
		}
		for r := range u.start {
			row := next.RawRowView(r)
			if len(u.leaps) == 0 {
				copy(row, u.advance(row, 1))
			}
			// Squaring doubles any error in a row's sum, which would swamp the small chance of leaving a slow phase.
			floats.Scale(1/floats.Sum(row), row)
		}
		u.leaps = append(u.leaps, next)
	}
	return u.leaps[i]
}

func times(state []float64, m *mat.Dense) []float64 {
	product := mat.NewVecDense(len(state), nil)
	product.MulVec(m.T(), mat.NewVecDense(len(state), state))
	return product.RawVector().Data
}

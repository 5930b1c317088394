// Package phase holds phase-type distributions: the times that a Markov chain takes to be absorbed.
//
// They are closed under sums and mixtures, so the time for which a block is held is again one, and a queue with such
// times is a Markov chain. But each operation adds up the orders of its operands. [Moments] therefore does the same
// algebra on three moments alone, and [Fit] turns the outcome back into a distribution of few phases.
//
// Values are immutable, and results may share storage with operands.
package phase

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// rounding is the share of a sum that counts as nothing when its terms should cancel.
const rounding = 1e-14

// A Type is a phase-type distribution. The zero Type has no phases and is the constant 0.
type Type struct {
	Start []float64  // the probability of starting in each phase; what is missing from 1 is the mass at zero
	T     *mat.Dense // the rates between phases, with minus the whole rate of leaving on the diagonal
}

// Zero returns the time that is always 0.
func Zero() Type { return Type{} }

// Exponential returns the exponential distribution with a mean, which may be 0.
func Exponential(mean float64) Type { return Erlang(1, mean) }

// Erlang returns the sum of equal exponential phases that has a mean, which may be 0.
func Erlang(phases int, mean float64) Type {
	if phases == 0 || mean == 0 {
		return Zero()
	}
	p, rate := blank(phases), float64(phases)/mean
	p.Start[0] = 1
	for i := range phases {
		p.T.Set(i, i, -rate)
		if i > 0 {
			p.T.Set(i-1, i, rate)
		}
	}
	return p
}

// Hyper returns a mixture of exponential distributions.
func Hyper(probabilities, means []float64) Type {
	parts := make([]Type, len(means))
	for i, mean := range means {
		parts[i] = Exponential(mean)
	}
	return Mix(probabilities, parts)
}

func blank(order int) Type {
	if order == 0 {
		return Zero()
	}
	return Type{make([]float64, order), mat.NewDense(order, order, nil)}
}

// place copies the rates of part to the phases of p from first on.
func (p Type) place(first int, part Type) {
	for i := range part.Order() {
		copy(p.T.RawRowView(first + i)[first:], part.T.RawRowView(i))
	}
}

// Order returns the number of phases.
func (p Type) Order() int { return len(p.Start) }

// AtZero returns the probability that the time is 0.
func (p Type) AtZero() float64 {
	if rest := 1 - floats.Sum(p.Start); rest > rounding {
		return rest
	}
	return 0
}

// Exit returns the rate at which the time ends in each phase, −T·1.
func (p Type) Exit() []float64 {
	exit := make([]float64, p.Order())
	for i := range exit {
		row := p.T.RawRowView(i)
		if rate := -floats.Sum(row); rate > -row[i]*rounding {
			exit[i] = rate
		}
	}
	return exit
}

func (p Type) weighted(factor float64) Type {
	return Type{floats.ScaleTo(make([]float64, p.Order()), factor, p.Start), p.T}
}

// Scale returns the time multiplied by a factor that is not negative.
func (p Type) Scale(factor float64) Type {
	if factor == 0 || p.Order() == 0 {
		return Zero()
	}
	var t mat.Dense
	t.Scale(1/factor, p.T)
	return Type{p.Start, &t}
}

// Sum returns the sum of independent times.
func Sum(parts ...Type) Type {
	first := 0
	for _, part := range parts {
		first += part.Order()
	}
	sum := blank(first)
	// From the last part backwards: sum.Start is that of the parts that follow, which is where this one ends up.
	for _, part := range slices.Backward(parts) {
		next := first
		first -= part.Order()
		sum.place(first, part)
		for i, rate := range part.Exit() {
			floats.ScaleTo(sum.T.RawRowView(first + i)[next:], rate, sum.Start[next:])
		}
		floats.Scale(part.AtZero(), sum.Start[next:])
		copy(sum.Start[first:], part.Start)
	}
	return sum
}

// Mix returns the time that is each part with a probability in proportion to its weight. A part of weight 0 adds no
// phases.
func Mix(weights []float64, parts []Type) Type {
	order := 0
	for i, part := range parts {
		if weights[i] > 0 {
			order += part.Order()
		}
	}
	mix, total, first := blank(order), floats.Sum(weights), 0
	for i, part := range parts {
		if weights[i] > 0 {
			mix.place(first, part)
			floats.ScaleTo(mix.Start[first:first+part.Order()], weights[i]/total, part.Start)
			first += part.Order()
		}
	}
	return mix
}

// Mean returns the mean of the time.
func (p Type) Mean() float64 { return p.Moment(1) }

// Moment returns the mean of the time's kth power, k!·Start·(−T)⁻ᵏ·1.
func (p Type) Moment(k int) float64 {
	if k == 0 {
		return 1
	}
	return floats.Dot(p.Start, p.momentsByPhase(k)[k-1])
}

// Moments returns the first three moments.
func (p Type) Moments() Moments {
	m := p.momentsByPhase(3)
	return Moments{floats.Dot(p.Start, m[0]), floats.Dot(p.Start, m[1]), floats.Dot(p.Start, m[2])}
}

// Remaining returns, for each phase, the moments of the time from there to the end.
func (p Type) Remaining() []Moments {
	m, remaining := p.momentsByPhase(3), make([]Moments, p.Order())
	for i := range remaining {
		remaining[i] = Moments{m[0][i], m[1][i], m[2][i]}
	}
	return remaining
}

// momentsByPhase returns the vectors k!·(−T)⁻ᵏ·1 for k from 1 to count.
func (p Type) momentsByPhase(count int) [][]float64 {
	moments := make([][]float64, count)
	if p.Order() == 0 {
		return moments
	}
	solve, last := p.solver(), slices.Repeat([]float64{1}, p.Order())
	for k := range moments {
		last = floats.ScaleTo(make([]float64, len(last)), -float64(k+1), last)
		solve(last)
		moments[k] = last
	}
	return moments
}

// solver returns a function that replaces x by T⁻¹x.
func (p Type) solver() func(x []float64) {
	n, t := p.Order(), p.T.RawMatrix()
	if p.acyclic() {
		upper := blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: n, Stride: t.Stride, Data: t.Data}
		return func(x []float64) { blas64.Trsv(blas.NoTrans, upper, blas64.Vector{N: n, Inc: 1, Data: x}) }
	}
	t.Data = slices.Clone(t.Data)
	pivots := make([]int, n)
	lapack64.Getrf(t, pivots)
	return func(x []float64) {
		lapack64.Getrs(blas.NoTrans, t, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: x}, pivots)
	}
}

// acyclic reports whether phases lead only to later ones, as they do in all that this package builds.
func (p Type) acyclic() bool {
	for i := range p.Order() {
		if slices.ContainsFunc(p.T.RawRowView(i)[:i], func(rate float64) bool { return rate != 0 }) {
			return false
		}
	}
	return true
}

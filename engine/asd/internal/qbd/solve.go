package qbd

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sojourn/engine/internal/numeric"
)

// maxRounds bounds the reduction, which by then has looked 2^maxRounds levels up.
const maxRounds = 128

// A Solution is the steady state of a process.
type Solution struct {
	X0, X1   []float64  // the probabilities of the phases of levels 0 and 1
	R        *mat.Dense // takes those of a level from 1 on to those of the next
	Residual float64    // the largest relative error that was found in the balance equations

	up    matrix
	above factors // of M, where A0·M⁻¹ = R + R² + …
}

// Solve returns the steady state. Its error is an [*UnstableError], or wraps [ErrInvalid] or [ErrInaccurate].
func (p Process) Solve() (*Solution, error) {
	r, err := p.rates()
	if err != nil {
		return nil, err
	} else if err := r.stable(); err != nil {
		return nil, err
	}
	g, ok := r.firstPassage()
	if !ok {
		return nil, fmt.Errorf("%w: the reduction does not converge", ErrInaccurate)
	}
	n := g.Rows
	returns := newMatrix(n, n) // the rates of going up and, in the end, coming back in each phase
	returns.addProduct(r.a0, g)
	rate, ok := r.rateMatrix(returns)
	s := &Solution{R: mat.NewDense(n, n, rate.Data), up: r.a0}
	if ok {
		s.above, ok = r.sumOfPowers(returns)
	}
	if !ok {
		return nil, fmt.Errorf("%w: the process is too near to being unstable", ErrInaccurate)
	}
	if s.X0, s.X1, err = r.boundary(returns); err != nil {
		return nil, err
	}
	higher := s.timesPowers(s.X1)
	falls := r.a2.flow(higher)
	rises := r.a0.flow(higher) + r.a0.flow(s.X1)
	if s.Residual = r.residual(rate); rises != falls {
		s.Residual = max(s.Residual, math.Abs(rises-falls)/(rises+falls))
	}
	if !(s.Residual <= tolerance) {
		return nil, fmt.Errorf("%w: its balance is off by %.2g", ErrInaccurate, s.Residual)
	}
	total := floats.Sum(s.X0) + floats.Sum(s.X1) + floats.Sum(higher)
	if !numeric.IsFinite(total) {
		return nil, fmt.Errorf("%w: its rates lie too far apart", ErrInaccurate)
	}
	floats.Scale(1/total, s.X0)
	floats.Scale(1/total, s.X1)
	return s, nil
}

// firstPassage returns G. After k rounds, up and down are the probabilities of next reaching the level 2ᵏ above or
// below, and astray those of the paths that G still lacks, because they have climbed that far.
func (r rates) firstPassage() (g matrix, ok bool) {
	n := r.a1.Rows
	up, down, stay := r.a0.clone(), r.a2.clone(), r.a1.clone()
	g, astray, spare, leaving := newMatrix(n, n), identity(n), newMatrix(n, n), make([]float64, n)
	multiply := func(m *matrix, by matrix) {
		clear(spare.Data)
		spare.addProduct(*m, by)
		*m, spare = spare, *m
	}
	for range maxRounds {
		for i := range leaving {
			leaving[i] = floats.Sum(up.row(i)) + floats.Sum(down.row(i))
		}
		f, ok := factorByRowSums(stay, leaving)
		if !ok {
			break
		}
		f.solve(up)
		f.solve(down)
		g.addProduct(astray, down)
		if multiply(&astray, up); floats.Sum(astray.Data) < 1e-18 {
			return g, true
		}
		clear(stay.Data)
		stay.addProduct(up, down)
		stay.addProduct(down, up)
		multiply(&up, up)
		multiply(&down, down)
	}
	return g, false
}

// rateMatrix returns R = A0·(−A1−A0·G)⁻¹.
func (r rates) rateMatrix(returns matrix) (rate matrix, ok bool) {
	rate, local, leaving := r.a0.clone(), r.a1.clone(), make([]float64, r.a1.Rows)
	floats.Add(local.Data, returns.Data)
	for i := range leaving {
		leaving[i] = floats.Sum(r.a2.row(i))
	}
	f, ok := factorByRowSums(local, leaving)
	for i := 0; ok && i < rate.Rows; i++ {
		f.solveRow(rate.row(i))
	}
	return rate, ok
}

// sumOfPowers factors M = −A1−A0−A0·G, for which R·(I−R)⁻¹ = A0·M⁻¹. Forming I−R instead would lose the digits of a
// phase that lasts for very many arrivals.
func (r rates) sumOfPowers(returns matrix) (f factors, ok bool) {
	m := r.a1.clone()
	floats.Add(m.Data, r.a0.Data)
	for i := range m.Rows {
		row := m.row(i)
		row[i] = 0
		row[i] = -(floats.Sum(row) + floats.Sum(r.a2.row(i)))
	}
	floats.Add(m.Data, returns.Data)
	return factor(m)
}

// boundary returns x₀ and x₁ up to a common factor, from the chain that is watched only while on those levels.
func (r rates) boundary(returns matrix) (x0, x1 []float64, err error) {
	m, n := r.b00.Rows, r.a1.Rows
	watched := newMatrix(m+n, m+n)
	for i := range m {
		copy(watched.row(i), r.b00.row(i))
		copy(watched.row(i)[m:], r.b01.row(i))
	}
	for i := range n {
		copy(watched.row(m+i), r.b10.row(i))
		floats.AddTo(watched.row(m + i)[m:], r.b11.row(i), returns.row(i))
	}
	classes := closedClasses(watched)
	if len(classes) != 1 {
		return nil, nil, fmt.Errorf("%w: it has %d steady states, depending on where it starts", ErrInvalid, len(classes))
	}
	x := stationary(watched, classes[0])
	return x[:m:m], x[m:], nil
}

// residual returns the largest row of A0 + R·A1 + R²·A2, relative to the flow that should cancel in it.
func (r rates) residual(rate matrix) (worst float64) {
	inner, balance, leaving := r.a1.clone(), r.a0.clone(), make([]float64, rate.Rows)
	for i := range leaving {
		leaving[i] = floats.Sum(r.a0.row(i)) + floats.Sum(r.a1.row(i)) + floats.Sum(r.a2.row(i))
		inner.row(i)[i] = -leaving[i]
	}
	inner.addProduct(rate, r.a2)
	balance.addProduct(rate, inner)
	for i := range leaving {
		if off := floats.Norm(balance.row(i), 1); off != 0 {
			worst = max(worst, off/floats.Dot(rate.row(i), leaving))
		}
	}
	return worst
}

// timesPowers returns x·(R + R² + …).
func (s *Solution) timesPowers(x []float64) []float64 {
	sum := s.up.after(x)
	s.above.solveRow(sum)
	return sum
}

// Sum returns Σ (i−1)(i−2)…(i−k)·xᵢ over the levels i ≥ 1, which is k!·x₁Rᵏ(I−R)⁻ᵏ⁻¹. In a queue these are, by phase,
// the factorial moments of the number that wait behind the one in service.
func (s *Solution) Sum(k int) []float64 {
	sum := s.timesPowers(s.X1)
	floats.Add(sum, s.X1)
	for j := range k {
		sum = s.timesPowers(sum)
		floats.Scale(float64(j+1), sum)
	}
	return sum
}

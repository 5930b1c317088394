package qbd

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sojourn/engine/asd/internal/phase"
	"sojourn/engine/internal/dense"
)

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if got != want && !(math.Abs(got/want-1) <= relative) {
		t.Errorf("%s is %.17g, want %.17g", what, got, want)
	}
}

func solve(t testing.TB, p Process) *Solution {
	t.Helper()
	s, err := p.Solve()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func row(x ...float64) *mat.Dense { return mat.NewDense(1, len(x), x) }

// queue returns the PH/PH/1 queue.
func queue(gap, service phase.Type) Process {
	start, end := row(service.Start...), row(service.Exit()...).T()
	arrival, others := phase.Kron(row(gap.Exit()...).T(), row(gap.Start...)), dense.Identity(gap.Order())
	return Process{
		B00: gap.T, B01: phase.Kron(arrival, start), B10: phase.Kron(others, end),
		A0: phase.Kron(arrival, dense.Identity(service.Order())),
		A1: phase.KronSum(gap.T, service.T),
		A2: phase.Kron(others, phase.Kron(end, start)),
	}
}

func TestMM1(t *testing.T) {
	for _, load := range []float64{1e-9, 0.5, 0.9999, 1 - 1e-7} {
		s, within := solve(t, queue(phase.Exponential(1/load), phase.Exponential(1))), 1e-14/(1-load)
		for i := range 4 {
			near(t, "a level", s.Level(i)[0], (1-load)*math.Pow(load, float64(i)), within)
		}
		for k, factorial := range []float64{1, 1, 2, 6, 24} {
			near(t, "a sum", s.Sum(k)[0], factorial*load*math.Pow(load/(1-load), float64(k)), within)
		}
		near(t, "the mean level", s.MeanLevel(), load/(1-load), within)
	}
}

// The factorial moments of the queue are λᵏE[Wᵏ], with those of the wait from Pollaczek, Khinchine and Takács.
func TestMPH1(t *testing.T) {
	for name, service := range map[string]phase.Type{
		"Erlang":          phase.Erlang(70, 3),
		"twelve decades":  phase.Hyper([]float64{1, 1e-6, 1e-12}, []float64{1e-6, 1, 1e6}),
		"rare and slow":   phase.Hyper([]float64{1, 1e-13}, []float64{1, 1e12}),
		"slow, then fast": phase.Sum(phase.Exponential(1e9), phase.Erlang(2, 1e-3)),
	} {
		for _, load := range []float64{1e-6, 0.6, 0.9999} {
			t.Run(fmt.Sprint(name, " ", load), func(t *testing.T) {
				rate := load / service.Mean()
				s, c := solve(t, queue(phase.Exponential(1/rate), service)), rate/(1-load)
				w1 := c * service.Moment(2) / 2
				w2 := 2*w1*w1 + c*service.Moment(3)/3
				w3 := c * (1.5*service.Moment(2)*w2 + service.Moment(3)*w1 + service.Moment(4)/4)
				near(t, "the idle share", s.X0[0], 1-load, 1e-9)
				for k, want := range []float64{load, rate * w1, rate * rate * w2, rate * rate * rate * w3} {
					near(t, fmt.Sprint("sum ", k), floats.Sum(s.Sum(k)), want, 1e-9)
				}
			})
		}
	}
}

// With Erlang-2 arrivals, σ = (2ρ/(2ρ+1−σ))² has a closed form, and the mean level is ρ/(1−σ).
func TestPHM1(t *testing.T) {
	for _, load := range []float64{0.1, 0.7, 0.9999} {
		s := solve(t, queue(phase.Erlang(2, 1/load), phase.Exponential(1)))
		sigma := (1 + 4*load - math.Sqrt(1+8*load)) / 2
		near(t, "the mean level", s.MeanLevel(), load/(1-sigma), 1e-10)
		near(t, "the decay", floats.Sum(s.Level(6))/floats.Sum(s.Level(5)), sigma, 1e-12)
	}
}

// randomProcess has a level 1 of its own. If reducible, a phase of a level above 0 never leads to an earlier one.
func randomProcess(random *rand.Rand, m, n int, reducible bool) Process {
	block := func(rows, cols int, scale float64, upper bool) *mat.Dense {
		b := mat.NewDense(rows, cols, nil)
		b.Apply(func(i, j int, _ float64) float64 {
			if upper && j < i {
				return 0
			}
			return scale * (1 + random.Float64()) / float64(cols)
		}, b)
		return b
	}
	p := Process{
		B00: block(m, m, 1, false), B01: block(m, n, 1, false), B10: block(n, m, 2, false), B11: block(n, n, 1, false),
		A0: block(n, n, 1, reducible), A1: block(n, n, 1, reducible), A2: block(n, n, 4, reducible),
	}
	for _, blocks := range [][]*mat.Dense{{p.B00, p.B01}, {p.B11, p.B10, p.A0}, {p.A1, p.A0, p.A2}} {
		for i := range blocks[0].RawMatrix().Rows {
			for _, b := range blocks {
				blocks[0].RawRowView(i)[i] -= floats.Sum(b.RawRowView(i))
			}
		}
	}
	return p
}

func TestAgainstATruncatedChain(t *testing.T) {
	const levels = 45
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 12 {
		m, n := 1+random.IntN(4), 1+random.IntN(4)
		p, size := randomProcess(random, m, n, trial%2 == 0), m+levels*n
		first := func(level int) int { return min(level, 1) * (m + (level-1)*n) }
		q := mat.NewDense(size+n, size+n, nil)
		put := func(from, to int, b *mat.Dense) {
			q.Slice(first(from), size+n, first(to), size+n).(*mat.Dense).Copy(b)
		}
		for level := 1; level <= levels; level++ {
			put(level, level-1, map[bool]*mat.Dense{true: p.B10, false: p.A2}[level == 1])
			put(level, level, map[bool]*mat.Dense{true: p.B11, false: p.A1}[level == 1])
			put(level, level+1, p.A0)
		}
		put(0, 0, p.B00)
		put(0, 1, p.B01)
		for i := range size {
			q.Set(i, 0, 1) // the sum replaces one equation
		}
		var want mat.VecDense
		if err := want.SolveVec(q.Slice(0, size, 0, size).T(), dense.Identity(size).ColView(0)); err != nil {
			t.Fatal(err)
		}
		s := solve(t, p)
		for level := range 6 {
			for i, got := range s.Level(level) {
				near(t, fmt.Sprintf("trial %d, level %d", trial, level), got, want.AtVec(first(level)+i), 1e-8)
			}
		}
	}
}

func TestStability(t *testing.T) {
	for _, load := range []float64{1, 1.0001, 50} {
		var unstable *UnstableError
		if _, err := queue(phase.Erlang(2, 1/load), phase.Erlang(3, 1)).Solve(); !errors.As(err, &unstable) {
			t.Fatalf("load %v gives %v", load, err)
		}
		near(t, "the rise", unstable.Up, load, 1e-14)
		near(t, "the fall", unstable.Down, 1, 1e-14)
	}
	// Phase 0 is overloaded, which matters only if it is never left.
	overloaded := func(leaving float64) Process {
		return Process{
			B00: row(-1), B01: row(1, 0), B10: mat.NewDense(2, 1, []float64{1, 4}),
			A0: mat.NewDense(2, 2, []float64{2, 0, 0, 2}),
			A1: mat.NewDense(2, 2, []float64{-3 - leaving, leaving, 0, -6}),
			A2: mat.NewDense(2, 2, []float64{1, 0, 0, 4}),
		}
	}
	if _, err := overloaded(0).Solve(); !errors.As(err, new(*UnstableError)) {
		t.Errorf("a closed class that is overloaded gives %v", err)
	}
	s := solve(t, overloaded(1e-3))
	busy := s.Sum(0)
	near(t, "the rate of departures", busy[0]+4*busy[1], s.X0[0]+2*floats.Sum(busy), 1e-12)
}

func TestInvalidProcesses(t *testing.T) {
	for name, spoil := range map[string]func(*Process){
		"empty":         func(p *Process) { *p = Process{} },
		"missing block": func(p *Process) { p.A2 = nil },
		"wrong shape":   func(p *Process) { p.B01 = row(1, 0) },
		"leak":          func(p *Process) { p.A2 = row(1.9) },
		"negative rate": func(p *Process) { p.A0, p.A2 = row(-1), row(4) },
		"not a number":  func(p *Process) { p.A0 = row(math.NaN()) },
		"two classes":   func(p *Process) { p.B00, p.B01, p.B10, p.B11 = row(0), row(0), row(0), row(-1) },
	} {
		p := queue(phase.Exponential(1), phase.Exponential(0.5))
		spoil(&p)
		if _, err := p.Solve(); !errors.Is(err, ErrInvalid) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, order := range []int{3, 10, 30, 100} {
		p := randomProcess(rand.New(rand.NewPCG(1, 1)), order, order, false)
		b.Run(fmt.Sprint(order), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				solve(b, p)
			}
		})
	}
}

// Level returns the probabilities of the phases of a level, in a time that grows with the level.
func (s *Solution) Level(i int) []float64 {
	if i == 0 {
		return slices.Clone(s.X0)
	}
	x := slices.Clone(s.X1)
	for range i - 1 {
		x = matrix(s.R.RawMatrix()).after(x)
	}
	return x
}

// MeanLevel returns the mean of the level.
func (s *Solution) MeanLevel() float64 { return floats.Sum(s.Sum(0)) + floats.Sum(s.Sum(1)) }

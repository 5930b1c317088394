package chain

import (
	"context"
	"flag"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // the command line may still choose another
	_ = flag.Set("rapid.nofailfile", "true")
	os.Exit(m.Run())
}

// randomChain has weights over some decades. If joined, a ring makes it irreducible.
func randomChain(t *rapid.T, most int, decades float64, joined bool) *Chain {
	n, degree := rapid.IntRange(1, most).Draw(t, "states"), rapid.Float64Range(0, 4).Draw(t, "degree")
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	var b Builder
	b.Grow(n)
	add := func(from, to int) { b.Add(from, to, math.Pow(10, -decades*random.Float64())) }
	for range int(degree * float64(n)) {
		add(random.IntN(n), random.IntN(n))
	}
	for s := 0; joined && s < n; s++ {
		add(s, (s+1)%n)
	}
	return b.Build()
}

// exactStationary is Gauss-Jordan elimination in fractions, with the sum in place of the last balance.
func exactStationary(c *Chain) []float64 {
	n := c.States()
	a := make([][]big.Rat, n)
	for i := range a {
		a[i] = make([]big.Rat, n+1)
	}
	for s := range n {
		to, weights := c.Row(s)
		for k, j := range to {
			weight := new(big.Rat).SetFloat64(weights[k])
			a[j][s].Add(&a[j][s], weight)
			a[s][s].Sub(&a[s][s], weight)
		}
	}
	for j := range a[n-1] {
		a[n-1][j].SetInt64(1)
	}
	for k := range n {
		for i := range n {
			factor := new(big.Rat).Quo(&a[i][k], &a[k][k])
			for j := k; i != k && j <= n; j++ {
				a[i][j].Sub(&a[i][j], new(big.Rat).Mul(factor, &a[k][j]))
			}
		}
	}
	p := make([]float64, n)
	for i := range p {
		p[i], _ = new(big.Rat).Quo(&a[i][n], &a[i][i]).Float64()
	}
	return p
}

func TestStiffChainsAgainstFractions(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		decades := rapid.SampledFrom([]float64{1, 12, 40, 300}).Draw(r, "decades")
		c := randomChain(r, 7, decades, true)
		want := exactStationary(c)
		for _, method := range methods {
			// A method that is forced on a chain may refuse it, but never be wrong.
			if _, err := c.Solve(t.Context(), nil, Options{Method: method}); err == nil || decades == 1 || method == Automatic || method == Extended {
				checkStationary(t, c, method, want)
			}
		}
	})
}

// Extended is checked against fractions above, and shares no arithmetic with the fronts or the iteration.
func TestLargerStiffChainsAgainstExtended(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		c := randomChain(r, 200, rapid.SampledFrom([]float64{1, 6, 12}).Draw(r, "decades"), true)
		want, err := c.Solve(t.Context(), nil, Options{Method: Extended})
		if err != nil {
			t.Fatal(err)
		}
		for _, method := range []Method{Dense, Sparse, Iterative} {
			if _, err := c.Solve(t.Context(), nil, Options{Method: method}); err == nil || method != Iterative {
				checkStationary(t, c, method, want.Distribution())
			}
		}
	})
}

func TestPassageAgainstLU(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := randomChain(t, 150, 1, true)
		n := c.States()
		stop, reward, a := make([]bool, n), make([]float64, n), mat.NewDense(n, n, nil)
		stop[n-1], stop[rapid.IntRange(0, n-1).Draw(t, "stop")] = true, true
		for s := range n {
			a.Set(s, s, 1)
			if to, weights := c.Row(s); !stop[s] {
				for k, j := range to {
					a.Set(s, int(j), -weights[k])
				}
				a.Set(s, s, c.Leaving(s))
				reward[s] = float64(s%5 - 1)
			}
		}
		var inverse mat.Dense
		if err := inverse.Inverse(a); err != nil {
			t.Fatal(err)
		}
		var totals mat.VecDense
		totals.MulVec(&inverse, mat.NewVecDense(n, reward))
		for _, method := range methods {
			p := c.Until(stop, Options{Method: method})
			check := func(want []float64) func([]float64, error) {
				return func(got []float64, err error) {
					if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) <= 1e-8*largest(want)+1e-12 }) || p.Residual > 1e-10 {
						t.Fatalf("%q gives %v, %v, %+v; want %v", method, got, err, p.Quality, want)
					}
				}
			}
			check(totals.RawVector().Data)(p.Expected(context.Background(), reward))
			check(inverse.RawRowView(0))(p.From(context.Background(), nil))
		}
	})
}

// The powers of a chain's matrix tell its classes and periods, and those of its lazy form tend to its equilibrium.
func TestReducibleChainsAgainstPowers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := randomChain(t, 14, 1, false)
		n := c.States()
		step, limit := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
		for s := range n {
			to, weights := c.Row(s)
			for k, j := range to {
				step.Set(s, int(j), 1)
				limit.Set(s, int(j), weights[k]/64)
			}
			limit.Set(s, s, 1-c.Leaving(s)/64)
		}
		paths, power, periods := mat.NewDense(n, n, nil), mat.DenseCopyOf(step), make([]int, n)
		for length := 1; length <= 3*n; length++ {
			paths.Add(paths, power)
			for s := range n {
				if power.At(s, s) > 0 {
					periods[s] = gcd(periods[s], length)
				}
			}
			power.Mul(mat.DenseCopyOf(power), step)
		}
		classes := c.Classify()
		for s := range n {
			class, recurrent := classes.List[classes.Of[s]], true
			for j := range n {
				there, back := s == j || paths.At(s, j) > 0, s == j || paths.At(j, s) > 0
				recurrent = recurrent && (back || !there)
				if (there && back) != (classes.Of[s] == classes.Of[j]) || there && classes.Of[j] < classes.Of[s] {
					t.Fatalf("states %d and %d in %+v", s, j, classes)
				}
			}
			if class.Recurrent != recurrent || class.Period != periods[s] && mat.Sum(step.RowView(s)) > 0 {
				t.Fatalf("state %d is in %+v, but has period %d and recurrence %v", s, class, periods[s], recurrent)
			}
		}
		for range 26 {
			limit.Mul(mat.DenseCopyOf(limit), mat.DenseCopyOf(limit))
		}
		for _, method := range methods {
			e, err := c.Solve(context.Background(), nil, Options{Method: method})
			if err != nil || !mat.EqualApprox(mat.NewVecDense(n, e.Distribution()), limit.RowView(0), 1e-6) {
				t.Fatalf("%q gives %v, %v; want %v", method, e.Distribution(), err, limit.RawRowView(0))
			}
		}
	})
}

func TestUpdateAgainstGonum(t *testing.T) {
	for size := 2; size < 40; size++ {
		var own, portable front
		own.reset(size)
		portable.reset(size)
		for i := range size {
			for j := range size + 1 {
				own.row(i)[j], portable.row(i)[j] = float64(i*j%7), float64(i*j%7)
			}
		}
		own.update(size/4, size/2)
		portable.updatePortably(size/4, size/2)
		if !slices.Equal(own.cells, portable.cells) {
			t.Errorf("they differ at size %d", size)
		}
	}
}

package phase

import (
	"errors"
	"flag"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"sojourn/engine/kind"
)

func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "11"), flag.Set("rapid.checks", "2000"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func near(t rapid.TB, what string, got, want, relative float64) {
	t.Helper()
	if got != want && !(math.Abs(got/want-1) <= relative) {
		t.Fatalf("%s is %.17g, want %.17g", what, got, want)
	}
}

func sameMoments(t rapid.TB, got, want Moments, relative float64) {
	t.Helper()
	near(t, "M1", got.M1, want.M1, relative)
	near(t, "M2", got.M2, want.M2, relative)
	near(t, "M3", got.M3, want.M3, relative)
}

// decades draws a number from 10^low to 10^high.
func decades(t *rapid.T, name string, low, high int) float64 {
	return math.Pow(10, float64(rapid.IntRange(low, high-1).Draw(t, name+" exponent"))) * rapid.Float64Range(1, 10).Draw(t, name)
}

// anyType draws a phase type that may have cycles and mass at zero.
func anyType(t *rapid.T) Type {
	p := blank(rapid.IntRange(1, 5).Draw(t, "order"))
	for i := range p.Start {
		p.Start[i] = decades(t, "start", -3, 0)
		row := p.T.RawRowView(i)
		for j := range row {
			if j == i || rapid.Bool().Draw(t, "linked") {
				row[j] = decades(t, "rate", -2, 2)
			}
		}
		row[i] = -floats.Sum(row)
	}
	return p.Positive().weighted(rapid.SampledFrom([]float64{1, 1, 0.9, 0.01}).Draw(t, "mass"))
}

func TestMomentsOfKnownDistributions(t *testing.T) {
	sameMoments(t, Zero().Moments(), Moments{}, 0)
	sameMoments(t, Exponential(2).Moments(), Moments{2, 8, 48}, 1e-15)
	sameMoments(t, Erlang(3, 6).Moments(), Moments{6, 48, 480}, 1e-15)
	sameMoments(t, Hyper([]float64{1, 2, 1}, []float64{4, 1, 0}).Moments(), Moments{1.5, 9, 99}, 1e-15)
	sameMoments(t, Erlang(3, 6).Remaining()[2], Moments{2, 8, 48}, 1e-15)
	near(t, "fourth moment", Exponential(2).Moment(4), 24*16, 1e-15)
	near(t, "variance", Erlang(3, 6).Moments().Variance(), 12, 1e-15)
	cyclic := Type{[]float64{1, 0}, mat.NewDense(2, 2, []float64{-3.5, 3, 7, -7.5})} // ends at rate 0.5 in both phases
	sameMoments(t, cyclic.Moments(), Moments{2, 8, 48}, 1e-14)
}

func TestAlgebraAgreesWithThatOfMoments(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b, c, x := anyType(t), anyType(t), anyType(t), decades(t, "factor", -2, 2)
		sum := Sum(a, Zero(), b, c)
		sameMoments(t, sum.Moments(), a.Moments().Plus(b.Moments()).Plus(c.Moments()), 1e-9)
		near(t, "mass at zero of the sum", 1+sum.AtZero(), 1+a.AtZero()*b.AtZero()*c.AtZero(), 1e-13)
		weights := []float64{x, 1, 2, 0}
		mixed := MixMoments(weights, []Moments{a.Moments(), {}, b.Moments(), c.Moments()})
		sameMoments(t, Mix(weights, []Type{a, Zero(), b, c}).Moments(), mixed, 1e-9)
		sameMoments(t, a.Scale(x).Moments(), a.Moments().Scale(x), 1e-9)
	})
}

func TestKroneckerSumIsTheMinimum(t *testing.T) {
	a, b := Erlang(2, 3), Hyper([]float64{0.3, 0.7}, []float64{1, 5})
	start := Kron(mat.NewDense(1, 2, a.Start), mat.NewDense(1, 2, b.Start))
	least := Type{start.RawRowView(0), KronSum(a.T, b.T)}
	near(t, "survival", 1-least.CDF(2), (1-a.CDF(2))*(1-b.CDF(2)), 1e-13)
}

func TestCDF(t *testing.T) {
	gamma, erlang := distuv.Gamma{Alpha: 4, Beta: 0.5}, Erlang(4, 8)
	for _, q := range []float64{1e-9, 0.01, 0.5, 0.99, 0.999999} {
		near(t, "CDF", erlang.CDF(gamma.Quantile(q)), q, 1e-9)
	}
	stiff := Hyper([]float64{0.2, 0.4, 0.4}, []float64{0, 1e-6, 1e6})
	near(t, "stiff CDF", stiff.CDF(1e6), 1-0.4/math.E, 1e-12)
	for x, want := range map[float64]float64{-1: 0, 0: 0.2, 1e30: 1, math.Inf(1): 1} {
		near(t, "CDF", stiff.CDF(x), want, 1e-15)
	}
}

func TestOf(t *testing.T) {
	branches := []kind.Branch{{Probability: 0.5, Mean: 1}, {Probability: 0.25, Mean: 2}, {Probability: 0.25, Mean: 8}}
	for _, c := range []struct {
		d        kind.Distribution
		maxOrder int
		exact    bool
		want     Moments
	}{
		{kind.Distribution{}, 4, true, Moments{}},
		{kind.Distribution{Shape: kind.Exponential, Mean: 2}, 4, true, Moments{2, 8, 48}},
		{kind.Distribution{Shape: kind.Erlang, Mean: 6, Phases: 3}, 3, true, Moments{6, 48, 480}},
		{kind.Distribution{Shape: kind.Erlang, Mean: 6, Phases: 1e6}, 3, false, Moments{6, 48, 480}},
		{kind.Distribution{Mean: 6}, 3, false, Moments{6, 48, 480}},
		{kind.Distribution{Shape: kind.Uniform, Mean: 3, High: 6}, 12, false, Moments{3, 12, 54}},
		{kind.Distribution{Shape: kind.Hyperexponential, Mean: 3, Branches: branches}, 3, true, Moments{3, 35, 783}},
		{kind.Distribution{Shape: kind.Hyperexponential, Mean: 3, Branches: branches}, 2, false, Moments{3, 35, 783}},
	} {
		t.Run(c.d.String(), func(t *testing.T) {
			p, exact := Of(c.d, c.maxOrder)
			if valid(t, p, c.maxOrder); exact != c.exact {
				t.Errorf("exact is %v", exact)
			}
			sameMoments(t, p.Moments(), c.want, 1e-12)
		})
	}
}

// Positive returns the time given that it is above 0, or Zero if it never is.
func (p Type) Positive() Type {
	mass := floats.Sum(p.Start)
	if mass == 0 {
		return Zero()
	}
	return p.weighted(1 / mass)
}

// Scale returns the moments of the time multiplied by a factor.
func (m Moments) Scale(factor float64) Moments {
	return Moments{m.M1 * factor, m.M2 * factor * factor, m.M3 * factor * factor * factor}
}

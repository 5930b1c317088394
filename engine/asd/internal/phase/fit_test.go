package phase

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

// valid checks that p is a distribution of at most maxOrder phases.
func valid(t rapid.TB, p Type, maxOrder int) {
	t.Helper()
	ok := p.Order() <= maxOrder && floats.Sum(p.Start) <= 1+1e-14
	for i, start := range p.Start {
		row := p.T.RawRowView(i)
		ok = ok && start >= 0 && row[i] < 0 && !math.IsInf(row[i], 0) && floats.Sum(row) <= 0
		for j, rate := range row {
			ok = ok && (j == i || rate >= 0)
		}
	}
	if !ok {
		t.Fatalf("not a distribution of at most %d phases: %v, %v", maxOrder, p.Start, p.T)
	}
}

// checkFits checks all that both fits promise, and returns whether both were exact.
func checkFits(t rapid.TB, m Moments, maxOrder int) (allExact bool) {
	t.Helper()
	allExact = true
	for i, fit := range []func(Moments, int) (Type, bool, error){Fit, FitPositive} {
		p, exact, err := fit(m, maxOrder)
		if err != nil {
			t.Fatalf("fit %d: %v", i, err)
		} else if valid(t, p, maxOrder); i == 1 && p.AtZero() != 0 {
			t.Fatalf("the positive fit of %v has mass at zero", m)
		}
		got := p.Moments()
		near(t, "M1", got.M1, m.M1, 1e-12)
		if maxOrder > 1 {
			near(t, "M2", got.M2, max(m.M2, m.M1*m.M1*(1+1/float64(maxOrder))), 1e-10)
		}
		if exact {
			sameMoments(t, got, m, 1e-10)
		}
		allExact = allExact && exact
	}
	return allExact
}

func (s shape) moments(mean float64) Moments { return Moments{1, s.m2, s.m2 * s.m3}.Scale(mean) }

func TestFitMatchesAnyPhaseType(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		erlang := Erlang(rapid.IntRange(0, 6).Draw(t, "phases"), decades(t, "mean", -2, 2))
		if m := Sum(anyType(t), erlang).Moments(); !checkFits(t, m, 20) {
			t.Fatalf("%v is not matched", m)
		}
	})
}

func TestFitMatchesAnyFeasibleMoments(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m2 := 1 + 0.02 + decades(t, "variance", -3, 8)
		s := shape{m2, m2 * (1 + 0.02 + decades(t, "skew", -3, 6))}
		if !checkFits(t, s.moments(decades(t, "mean", -12, 12)), 60) {
			t.Fatalf("%v is not matched", s)
		}
	})
}

func TestFitKeepsWhatItCanUnderACap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m2 := 1 + decades(t, "variance", -4, 2)*float64(rapid.IntRange(0, 3).Draw(t, "times"))
		s := shape{m2, m2 * (1 + decades(t, "skew", -4, 2)*float64(rapid.IntRange(0, 3).Draw(t, "times")))}
		checkFits(t, s.moments(decades(t, "mean", -3, 3)), rapid.IntRange(1, 12).Draw(t, "cap"))
	})
}

func TestFitOnAndNearItsBorders(t *testing.T) {
	offsets := []float64{0, 0.1, -0.02}
	for offset := 1e-16; offset < 0.02; offset *= 10 {
		offsets = append(offsets, offset, -offset)
	}
	for _, k := range []float64{1e-9, 0.5, 1, 1.5, 2, 3, 7} {
		for _, a := range offsets {
			for _, b := range offsets {
				m2 := 1 + (1+a)/k
				if s := (shape{m2, (2*m2 - 1) * (1 + b)}); !checkFits(t, s.moments(3), 16) {
					t.Fatalf("%v is not matched", s)
				}
			}
		}
	}
}

func TestFitFindsAnErlangTime(t *testing.T) {
	for phases := 1; phases <= 30; phases++ {
		for _, fit := range []func(Moments, int) (Type, bool, error){Fit, FitPositive} {
			if p, exact, _ := fit(Erlang(phases, 0.7).Moments(), phases); !exact || p.Order() != phases {
				t.Errorf("%d phases give %d, exact %v", phases, p.Order(), exact)
			}
		}
	}
}

// The closed form as Osogami and Harchol-Balter give it, away from the borders where it is ill-conditioned.
func TestFitIsThePublishedOne(t *testing.T) {
	for _, s := range []shape{{1.3, 2}, {1.7, 5}, {3, 9}, {4, 6.5}, {1.6, 1.9}, {1.5, 3}} {
		got, _, _ := Fit(s.moments(1), 20)
		p := 1.0
		if s.m3 < 2*s.m2-1 {
			p = 1 / (2*s.m2 - s.m3)
		} else if s.m2 == 1.5 {
			p = (s.m2*s.m2 + 2*s.m2 - 1) / (2 * s.m2 * s.m2)
		}
		m2, m3 := p*s.m2, p*s.m3
		n := math.Floor(m2/(m2-1)) + 1
		if s.m3 < 2*s.m2-1 && m2 <= 2 {
			n--
		}
		y := ((n-3)*m2 - n + 2) / ((n-2)*m2 - n + 1)
		c := (n-2)*y - n + 3
		x := 1 / p / c
		w := (((n-1)*y-n+2)*c*c*m3 - (n-2)*(y-1)*(n*(n-1)*y*y-n*(2*n-5)*y+(n-1)*(n-3))) / y
		u, v := (6-2*w)/(3*y-2*w), (12-6*y)/(y*(3*y-2*w))
		want := Sum(Erlang(int(n)-2, (n-2)*(y-1)*x), Exponential(2*x/(u+math.Sqrt(u*u-4*v))))
		near(t, "order", float64(got.Order()), n, 0)
		near(t, "entry", got.Start[0], p, 1e-12)
		for i := range want.Order() {
			near(t, "rate", got.T.At(i, i), want.T.At(i, i), 1e-9)
		}
		near(t, "last rate", -got.T.At(int(n)-1, int(n)-1), (u-math.Sqrt(u*u-4*v))/(2*x), 1e-9)
	}
}

func TestFitWait(t *testing.T) {
	// The wait in M/M/1 at load 0.8 is 0 or exponential.
	p, exact, err := FitWait(0.8, Moments{5, 50, 750}.Weighted(0.8), 8)
	if err != nil || !exact || p.Order() != 1 {
		t.Fatal(p, exact, err)
	}
	near(t, "CDF", p.CDF(5), 1-0.8/math.E, 1e-14)
	if p, _, err := FitWait(0, Moments{}, 8); err != nil || p.Order() != 0 {
		t.Error(p, err)
	}
	for _, busy := range []float64{0, 0.1, 2, math.NaN()} {
		if _, _, err := FitWait(busy, Moments{1, 2, 6}, 8); !errors.Is(err, ErrMoments) {
			t.Errorf("busy %v gives %v", busy, err)
		}
	}
}

func TestFitRefusesImpossibleMoments(t *testing.T) {
	inf := math.Inf(1)
	for _, m := range []Moments{{-1, 2, -6}, {0, 1, 1}, {1, 0.9, 6}, {1, 2, 3.9}, {1, 0, 0}, {1, 2, inf}, {1, inf, inf}, {math.NaN(), 2, 6}} {
		if _, _, err := Fit(m, 8); !errors.Is(err, ErrMoments) {
			t.Errorf("%v gives %v", m, err)
		}
	}
}

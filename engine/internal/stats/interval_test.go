package stats

import (
	"errors"
	"flag"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestTheAlgebraHoldsEverySampledPoint(t *testing.T) {
	bounds := []float64{math.Inf(-1), -3, -0.5, 0, 0.25, 2, math.Inf(1)}
	points := []float64{-1e6, -3, -1, -0.5, -1e-6, 0, 1e-6, 0.25, 1, 2, 1e6}
	each := func(visit func(Interval, float64)) {
		for _, low := range bounds {
			for _, high := range bounds {
				for _, x := range points {
					if low <= x && x <= high {
						visit(Interval{low, high, 0.75}, x)
					}
				}
			}
		}
	}
	holds := func(name string, i Interval, x, level float64) {
		if !math.IsInf(x, 0) && !math.IsNaN(x) && (!(i.Low <= x && x <= i.High) || i.Level != level) {
			t.Fatalf("%s: %v does not hold %v at level %v", name, i, x, level)
		}
	}
	each(func(i Interval, x float64) {
		holds("negation", i.Negate(), -x, 0.75)
		holds("square", i.Square(), x*x, 0.75)
		holds("reciprocal", i.Reciprocal(), 1/x, 0.75)
		each(func(j Interval, y float64) {
			holds("sum", i.Add(j), x+y, 0.5)
			holds("difference", i.Subtract(j), x-y, 0.5)
			holds("product", i.Multiply(j), x*y, 0.5)
			holds("quotient", i.Divide(j), x/y, 0.5)
		})
	})
}

func TestTheAlgebraHoldsRandomPoints(t *testing.T) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		draw := func() (Interval, float64) {
			ends := rapid.SliceOfN(rapid.Float64Range(-1e6, 1e6), 3, 3).Draw(t, "ends")
			slices.Sort(ends)
			return Interval{ends[0], ends[2], 0.9}, ends[1]
		}
		i, x := draw()
		j, y := draw()
		for _, c := range []struct {
			Interval
			point float64
		}{{i.Add(j), x + y}, {i.Subtract(j), x - y}, {i.Multiply(j), x * y}, {i.Divide(j), x * (1 / y)}, {i.Square().Subtract(j.Negate()), x*x + y}} {
			if !math.IsNaN(c.point) && !math.IsInf(c.point, 0) && !(c.Low <= c.point && c.point <= c.High) {
				t.Fatalf("%v does not hold %v", c.Interval, c.point)
			}
		}
	})
}

func TestRelativeError(t *testing.T) {
	for i, want := range map[Interval]float64{{4, 6, 0}: 0.25, {-6, -4, 0}: 0.25, {0, 0, 0}: math.Inf(1), {-1, 1, 0}: math.Inf(1), {1, math.Inf(1), 0}: math.Inf(1)} {
		if got := i.RelativeError(); got != want {
			t.Errorf("%v: got %v, want %v", i, got, want)
		}
	}
}

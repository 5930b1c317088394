package numeric

import (
	"math"
	"testing"
)

func TestIsFinite(t *testing.T) {
	for _, c := range []struct {
		a, b float64
		want bool
	}{
		{0.1, 0.3, true}, // the product is not exact
		{0, 1, true}, {-math.MaxFloat64, 1, true}, {math.SmallestNonzeroFloat64, 1, true},
		{math.MaxFloat64, 2, false}, {math.Inf(-1), 1, false}, {math.Inf(1), 0, false},
	} {
		if got := IsFinite(c.a * c.b); got != c.want {
			t.Errorf("IsFinite(%v * %v) is %v", c.a, c.b, got)
		}
	}
}

func TestSnap(t *testing.T) {
	for _, c := range []struct{ x, bound, want float64 }{
		{math.Nextafter(0.5, 1), 0.5, 0.5}, {math.Nextafter(-3, 0), -3, -3},
		{0.5 + 1e-9, 0.5, 0.5 + 1e-9}, {1e-300, 0, 1e-300}, {math.Inf(1), 1, math.Inf(1)},
	} {
		if got := Snap(c.x, c.bound); got != c.want {
			t.Errorf("Snap(%v, %v) is %v, want %v", c.x, c.bound, got, c.want)
		}
	}
}

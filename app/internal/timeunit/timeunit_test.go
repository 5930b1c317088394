package timeunit

import "testing"

func TestLengths(t *testing.T) {
	for symbol, want := range map[string]float64{"ns": 1e-9, "us": 1e-6, "µs": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "hours": 0, "": 0} {
		if got := BySymbol(symbol).Seconds(); got != want {
			t.Errorf("%q is %v seconds, want %v", symbol, got, want)
		}
	}
	for i, want := range []float64{1e-9, 1e-6, 1e-3, 1, 60, 3600} {
		if name := Names()[i]; ByName(name).Seconds() != want {
			t.Errorf("%s are %v, want %v seconds", name, ByName(name), want)
		}
	}
}

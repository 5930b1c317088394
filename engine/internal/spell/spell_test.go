package spell

import (
	"slices"
	"strings"
	"testing"
)

func TestSuggest(t *testing.T) {
	long := strings.Repeat("a", 1000)
	candidates := []string{"Buffer", "buffers", "Queue", "N", "size", "side", "withParameters", long, ""}
	for name, want := range map[string]string{
		"buffer":              "Buffer",
		"Qeueu":               "",
		"Qeue":                "Queue",
		"Qeuue":               "Queue",
		"n":                   "N",
		"x":                   "",
		"sile":                "side", // a tie goes to the first in order of bytes
		"size":                "side", // never the name itself
		"withParamter":        "withParameters",
		"Stack":               "",
		"":                    "",
		strings.ToUpper(long): long,
		long + "b":            "",
	} {
		if want != "" {
			want = "; did you mean " + want + "?"
		}
		for range 2 {
			if got := Suggest(name, slices.Values(candidates)); got != want {
				t.Errorf("Suggest(%.20q) = %.40q, want %.40q", name, got, want)
			}
			slices.Reverse(candidates)
		}
	}
}

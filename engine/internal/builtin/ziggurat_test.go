package builtin

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// A chi-squared test over bins of equal probability, with finer ones in the tail.
func TestExponentialSamples(t *testing.T) {
	const samples, bins, tailBins = 4_000_000, 1000, 20
	g := generator{generatorState: generatorState{hasStream: true}}
	g.stream.Seed(1, 2)
	var counts [bins + tailBins - 1]float64
	for range samples {
		u := -math.Expm1(-g.exponential()) * bins
		if u < bins-1 {
			counts[int(u)]++
		} else {
			counts[bins-1+int((u-(bins-1))*tailBins)]++
		}
	}
	statistic := 0.0
	for i, count := range counts {
		expected := float64(samples) / bins
		if i >= bins-1 {
			expected /= tailBins
		}
		statistic += (count - expected) * (count - expected) / expected
	}
	if p := (distuv.ChiSquared{K: float64(len(counts) - 1)}).CDF(statistic); p < 0.001 || p > 0.999 {
		t.Errorf("chi-squared %v is at quantile %v", statistic, p)
	}
}

package study

import (
	"math"
	"slices"
)

// A Score says how often the intervals of one monitor held its true value.
type Score struct {
	Name          string
	Truth         float64
	Share         float64 // of the scored runs; NaN if there are none
	Low, High     float64 // Wilson's interval for the share, at [ShareConfidence]
	Nominal       float64 // the monitor's own confidence level, which the share should reach; 0 if no run is scored
	Runs          int     // that were scored
	Unscored      int     // further runs, which ended before the monitor was accurate
	Waiting       string  // why, in the first of those
	MedianSamples int64
	Intervals     []Scored // in order of seed; read-only
}

// ShareConfidence is the level of the interval around a share.
const ShareConfidence = 0.95

// Scored is the interval with which a monitor first turned accurate in one run.
type Scored struct {
	Seed             int64
	Value, Low, High float64
	Samples          int64
}

// Holds reports whether a value lies in the interval.
func (s Scored) Holds(value float64) bool { return s.Low <= value && value <= s.High }

// A tally is a Score in the making.
type tally struct {
	Score
	hits    int
	samples []int64 // sorted
}

func (t *tally) add(interval Scored, nominal float64) {
	t.Intervals, t.Nominal = append(t.Intervals, interval), nominal
	if interval.Holds(t.Truth) {
		t.hits++
	}
	at, _ := slices.BinarySearch(t.samples, interval.Samples)
	t.samples = slices.Insert(t.samples, at, interval.Samples)
}

func (t *tally) score() Score {
	s, n := t.Score, len(t.Intervals)
	s.Runs, s.Intervals = n, slices.Clip(s.Intervals)
	s.Share = float64(t.hits) / float64(n)
	s.Low, s.High = wilson(t.hits, n)
	if n > 0 {
		s.MedianSamples = (t.samples[(n-1)/2] + t.samples[n/2]) / 2
	}
	return s
}

// wilson returns the shares p for which |hits - np| ≤ z √(np(1-p)). Unlike the normal interval, it has a width at 0 and 1.
func wilson(hits, n int) (low, high float64) {
	if n == 0 {
		return 0, 1
	}
	z := math.Sqrt2 * math.Erfinv(ShareConfidence)
	lower := func(k float64) float64 {
		if k == 0 {
			return 0
		}
		return (k + z*z/2 - z*math.Sqrt(k*(1-k/float64(n))+z*z/4)) / (float64(n) + z*z)
	}
	return lower(float64(hits)), 1 - lower(float64(n-hits))
}

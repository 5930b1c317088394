package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// textbook computes the regenerative interval directly from the sum and length of each cycle.
func textbook(sums, lengths []float64, level float64) Interval {
	n, sum, length := float64(len(sums)), 0.0, 0.0
	for i := range sums {
		sum, length = sum+sums[i], length+lengths[i]
	}
	mean, squares := sum/length, 0.0
	for i := range sums {
		residual := sums[i] - mean*lengths[i]
		squares += residual * residual
	}
	half := distuv.UnitNormal.Quantile((1+level)/2) * math.Sqrt(squares/(n-1)) / (math.Sqrt(n) * length / n)
	return Interval{mean - half, mean + half, level}
}

func markOf(newCycle bool) Mark {
	if newCycle {
		return NewCycle
	}
	return InCycle
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) }

func TestEveryKindMatchesTheTextbookFormulas(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var estimators [RateAverage + 1]Estimator
	for kind := range estimators {
		estimators[kind] = New(Kind(kind), Classic)
	}
	give := func(x, now float64, newCycle bool) {
		for kind := range estimators {
			estimators[kind].Take(x, now, markOf(newCycle))
		}
	}
	give(1000, 0, false) // before the first cycle, so it must not count
	const cycleCount = 500
	var count, duration, x1, x2, xt, x2t [cycleCount]float64
	now := 7.0
	for c := range cycleCount {
		for i := range 1 + random.IntN(5) {
			x, held := 3+random.NormFloat64(), random.ExpFloat64()
			give(x, now, i == 0)
			now += held
			count[c], duration[c] = count[c]+1, duration[c]+held
			x1[c], x2[c], xt[c], x2t[c] = x1[c]+x, x2[c]+x*x, xt[c]+x*held, x2t[c]+x*x*held
		}
	}
	give(1000, now, true) // it opens a cycle that never ends

	perReward := func(sums [cycleCount]float64, level float64) Interval { return textbook(sums[:], count[:], level) }
	perTime := func(sums [cycleCount]float64, level float64) Interval {
		a, b := perReward(sums, (1+level)/2), perReward(duration, (1+level)/2)
		return Interval{a.Low / b.High, a.High / b.Low, level}
	}
	variance := func(square, mean Interval) Interval {
		return Interval{square.Low - mean.High*mean.High, square.High - mean.Low*mean.Low, 0}
	}
	for kind, want := range map[Kind]func(level float64) Interval{
		SampleAverage:  func(l float64) Interval { return perReward(x1, l) },
		SampleVariance: func(l float64) Interval { return variance(perReward(x2, (1+l)/2), perReward(x1, (1+l)/2)) },
		TimeAverage:    func(l float64) Interval { return perTime(xt, l) },
		TimeVariance:   func(l float64) Interval { return variance(perTime(x2t, (1+l)/2), perTime(xt, (1+l)/2)) },
		RateAverage:    func(l float64) Interval { return perTime(x1, l) },
	} {
		e := &estimators[kind]
		if got := e.classicInterval(0.9); !near(got.Low, want(0.9).Low) || !near(got.High, want(0.9).High) || got.Level != 0.9 {
			t.Errorf("%v: got %v, want %v", e.Kind, got, want(0.9))
		}
		// At level 0 the interval is at its narrowest, and must still hold the point.
		if narrow := want(0); e.classicValue() < narrow.Low-1e-9 || e.classicValue() > narrow.High+1e-9 {
			t.Errorf("%v: the value %v is outside %v", e.Kind, e.classicValue(), narrow)
		}
	}
}

func TestAMeanThatDwarfsTheSpread(t *testing.T) {
	mean, variance := New(SampleAverage, Classic), New(SampleVariance, Classic)
	for i := range 10_001 {
		x := 1e9 + float64(i%2) // variance 1/4
		mean.Take(x, 0, NewCycle)
		variance.Take(x, 0, NewCycle)
	}
	half := distuv.UnitNormal.Quantile(0.975) * 0.5 / math.Sqrt(9999)
	if i := mean.classicInterval(0.95); math.Abs((i.High-i.Low)/2/half-1) > 1e-4 || mean.classicValue() != 1e9+0.5 || variance.classicValue() != 0.25 {
		t.Errorf("mean %v in %v, variance %v", mean.classicValue(), i, variance.classicValue())
	}
}

func TestBatchesHaveTheirSize(t *testing.T) {
	sampled, timed := New(SampleAverage, Classic), New(TimeAverage, Classic)
	sampled.SetBatchSize(10)
	timed.SetBatchSize(10)
	for i := range 31 {
		sampled.Take(float64(i), 0, NoCycles)
		timed.Take(float64(i), float64(i), NoCycles)
	}
	for _, e := range []*Estimator{&sampled, &timed} {
		if e.closed.n != 3 || e.classicValue() != 14.5 {
			t.Errorf("%v: %d batches with value %v", e.Kind, e.closed.n, e.classicValue())
		}
	}
}

func TestIntervalsCoverAtTheirLevel(t *testing.T) {
	const runs = 1000
	random, covered := rand.New(rand.NewPCG(3, 4)), 0
	for range runs {
		e := New(SampleAverage, Classic)
		for range 2000 {
			e.Take(random.ExpFloat64(), 0, markOf(random.IntN(3) == 0))
		}
		if i := e.classicInterval(0.9); i.Low <= 1 && 1 <= i.High {
			covered++
		}
	}
	if share := float64(covered) / runs; math.Abs(share-0.9) > 3*math.Sqrt(0.09/runs) {
		t.Errorf("coverage %v at level 0.9", share)
	}
}

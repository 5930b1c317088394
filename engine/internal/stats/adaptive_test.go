package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

var usual = Goal{Confidence: 0.95, Target: 0.05}

// converge feeds rewards one unit of time apart, and looks as a monitor does, until the estimate is accurate or there are that many.
func converge(e *Estimator, goal Goal, most int64, next func() (float64, Mark)) Verdict {
	for look := int64(0); e.Samples < most; {
		if x, mark := next(); e.Take(x, float64(e.Samples), mark) && e.Samples >= look {
			e.Review()
			v := e.Judge(goal)
			if look = e.NextReview(v); v.Accurate {
				return v
			}
		}
	}
	return e.Judge(goal)
}

// sojourns gives those of an M/M/1 queue with service rate 1, by Lindley's recursion, from some work at the start.
func sojourns(seed uint64, load, work float64, inCycles bool) func() (float64, Mark) {
	random := rand.New(rand.NewPCG(seed, 1))
	return func() (float64, Mark) {
		mark, sojourn := NoCycles, work+random.ExpFloat64()
		if inCycles {
			mark = markOf(work == 0)
		}
		work = max(0, sojourn-random.ExpFloat64()/load)
		return sojourn, mark
	}
}

func stream(reward func(i int) float64) func() (float64, Mark) {
	i := -1
	return func() (float64, Mark) {
		i++
		return reward(i), NoCycles
	}
}

func holds(v Verdict, truth float64) bool { return v.Low <= truth && truth <= v.High }

func TestTheEstimateIsOverEveryReward(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	const n = 5003
	x, held := make([]float64, n), make([]float64, n)
	for i := range x {
		x[i], held[i] = 3+random.NormFloat64(), random.ExpFloat64()
	}
	held[n-1] = 0
	mean, variance := stat.PopMeanVariance(x, nil)
	timeMean, timeVariance := stat.PopMeanVariance(x, held)
	sorted := slices.Sorted(slices.Values(x))
	for kind, want := range map[Kind]float64{
		SampleAverage: mean, SampleVariance: variance, TimeAverage: timeMean, TimeVariance: timeVariance, Maximum: sorted[n-1],
		RateAverage: stat.Mean(x[:n-1], nil) / stat.Mean(held[:n-1], nil), Quantile: sorted[n/2],
	} {
		e, now := New(kind, Adaptive), 2.0
		for i := range x {
			e.Take(x[i], now, NoCycles)
			now += held[i]
		}
		got := e.Judge(usual).Value
		if kind == Quantile && math.Abs(got/want-1) > 1.0/1024 || kind != Quantile && !near(got, want) {
			t.Errorf("%v: got %v, want %v", kind, got, want)
		}
	}
}

func TestCoverageOnAQueue(t *testing.T) {
	const runs = 100
	for name, c := range map[string]struct {
		kind       Kind
		load, work float64
		inCycles   bool
		truth      float64
	}{
		"mean":          {SampleAverage, 0.6, 0, false, 2.5},
		"in cycles":     {SampleAverage, 0.6, 0, true, 2.5},
		"variance":      {SampleVariance, 0.2, 0, false, 1 / 0.64},
		"median":        {Quantile, 0.5, 0, false, 2 * math.Ln2},
		"far from rest": {SampleAverage, 0.5, 2000, false, 2},
	} {
		covered := 0
		for seed := range uint64(runs) {
			e := New(c.kind, Adaptive)
			v := converge(&e, usual, 1e7, sojourns(seed, c.load, c.work, c.inCycles))
			// The work at the start drains by 1 for each job.
			if !v.Accurate || float64(v.WarmUp) < 0.8*c.work {
				t.Fatalf("%s: %+v", name, v)
			} else if holds(v, c.truth) {
				covered++
			}
		}
		if least := 0.95*runs - 3*math.Sqrt(0.95*0.05*runs); float64(covered) < least {
			t.Errorf("%s: %d of %d intervals hold the truth", name, covered, runs)
		}
	}
}

func TestAnOverloadedQueueDrifts(t *testing.T) {
	for _, kind := range []Kind{SampleAverage, SampleVariance, TimeAverage, Quantile} {
		for seed := range uint64(8) {
			e := New(kind, Adaptive)
			v := converge(&e, Goal{Confidence: 0.95, Target: 0.5}, 300_000, sojourns(seed, 1.05, 0, seed%2 == 0))
			if v.Obstacle != Drifting || !math.IsInf(v.High, 1) {
				t.Errorf("%v, seed %d: %+v", kind, seed, v)
			}
		}
	}
}

func TestNoiseOnAHugeMean(t *testing.T) {
	for _, first := range []float64{1e9, 0} {
		random, e := rand.New(rand.NewPCG(7, 8)), New(SampleVariance, Adaptive)
		v := converge(&e, usual, 1e6, stream(func(i int) float64 {
			if i == 0 {
				return first
			}
			return 1e9 + 0.01*random.NormFloat64()
		}))
		if !v.Accurate || !holds(v, 1e-4) {
			t.Errorf("from %v: %+v", first, v)
		}
	}
}

func TestPeriodicAndConstantRewardsConverge(t *testing.T) {
	for _, period := range []int{1, 2, 3, 7, 10, 31, 63, 100, 127, 1000} {
		p := float64(period)
		for kind, truth := range map[Kind]float64{SampleAverage: (p + 1) / 2, RateAverage: (p + 1) / 2, SampleVariance: (p*p - 1) / 12, Quantile: math.Ceil(0.777 * p)} {
			e := New(kind, Adaptive)
			e.SetShare(0.777)
			if v := converge(&e, usual, 1e7, stream(func(i int) float64 { return float64(1 + i%period) })); truth > 0 && !(v.Accurate && holds(v, truth)) {
				t.Errorf("%v of period %d: %+v, want %v", kind, period, v, truth)
			}
		}
	}
}

func TestOneOddRewardDoesNotHoldUpARun(t *testing.T) {
	e := New(SampleAverage, Adaptive)
	v := converge(&e, usual, 1e7, stream(func(i int) float64 {
		if i == 7000 {
			return 50
		}
		return 2
	}))
	if !v.Accurate || !holds(v, 2) {
		t.Errorf("got %+v", v)
	}
}

func TestObstacles(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	noise := stream(func(int) float64 { return random.NormFloat64() })
	marked := func(first, others Mark) func() (float64, Mark) {
		return func() (x float64, mark Mark) {
			mark, first = first, others
			return 1 + random.Float64(), mark
		}
	}
	for want, next := range map[string]func() (float64, Mark){
		explanations[OnlyZeros]:                 stream(func(int) float64 { return 0 }),
		explanations[NearZero]:                  noise,
		"a reward was infinite or not a number": stream(func(i int) float64 { return 1 / float64(i) }),
		"no cycle has started":                  marked(InCycle, InCycle),
		"no cycle has ended":                    marked(NewCycle, InCycle),
	} {
		e := New(SampleAverage, Adaptive)
		if v := converge(&e, usual, 200_000, next); v.Accurate || e.Explain(v) != want || !v.Obstacle.IsLasting() {
			t.Errorf("got %+v, %q; want %q", v, e.Explain(v), want)
		}
	}
	e := New(SampleAverage, Adaptive)
	if v := converge(&e, Goal{0.95, 0.05, 0.01}, 1e6, noise); !v.Accurate || v.High-v.Low > 0.02 {
		t.Errorf("with a precision: %+v", v)
	}
}

func TestABatchSizeIsAMinimum(t *testing.T) {
	random, e := rand.New(rand.NewPCG(11, 12)), New(SampleAverage, Adaptive)
	e.SetBatchSize(5000)
	v := converge(&e, usual, 1e7, stream(func(int) float64 { return random.Float64() }))
	if _, batches, size := e.Correlations(1); !v.Accurate || size < 5000 || batches < fewestBatches {
		t.Errorf("%+v from %d batches of %v", v, batches, size)
	}
}

func TestTheSketchWeighsByTime(t *testing.T) {
	e, now := New(TimeAverage, Adaptive), 0.0
	e.KeepSketch()
	for i := range 1_000_000 {
		x := float64(i % 2)
		if e.Samples < e.Quiet() {
			e.Elapse(now)
			e.Hold(x)
		} else {
			e.Take(x, now, NoCycles)
		}
		now += 1 + 2*x
	}
	var weight [2]float64
	for _, d := range e.Sketch() {
		weight[int(d.Value)] += d.Weight
	}
	if share := weight[1] / (weight[0] + weight[1]); math.Abs(share-0.75) > 0.03 || len(e.Sketch()) > mostDrawn {
		t.Errorf("1 holds for %v of the time, in %d rewards", share, len(e.Sketch()))
	}
}

func TestStudentsT(t *testing.T) {
	for _, freedom := range []float64{30, 63, 255} {
		for _, p := range []float64{0.9, 0.975, 0.9995} {
			if got, want := studentsT(freedom, p), (distuv.StudentsT{Sigma: 1, Nu: freedom}).Quantile(p); math.Abs(got-want) > 1e-4 {
				t.Errorf("t(%v, %v) = %v, want %v", freedom, p, got, want)
			}
		}
	}
}

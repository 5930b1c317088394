package stats

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// An interval from fewer than these is too often narrow by luck to end a run.
const (
	fewestRewards = 10_000
	fewestBatches = 32
	fewestCycles  = 30
)

const (
	// Batches are long enough when neighbours correlate less than this, and those two and four times as long do too.
	mostCorrelation = 0.2
	// Beyond this, which chance does not reach, they no longer are.
	plainCorrelation = 0.5
	// The skewness of the estimate up to which its correction holds.
	mostSkewness = 0.3
	// The tests pass soonest on a stretch without the rare excursions, whose estimate is too low. So after
	// they pass, the rewards must grow by this factor, which leaves most of them unselected.
	confirmation = 3
	// A relative spread below this is rounding, and has no statistics.
	rounding = 1e-10
)

// An analysis is what the closed batches say. It does not depend on the confidence level.
type analysis struct {
	isDone    bool
	cut       int   // the batches of the warm-up
	warmUp    int64 // their rewards
	rest      batch
	batches   int // in the rest
	isFlat    bool
	isDrift   bool
	errors    moments // of the estimate
	worst     float64 // the largest correlation at any of the sizes that were tested
	neighbour float64 // the correlation at the present size
}

// moments describe a series of influences.
type moments struct {
	n           int
	variance    float64 // of their sum, with their correlation allowed for
	skewness    float64 // likewise
	correlation float64 // at lag 1
}

// momentsOf takes a series that sums to zero. It corrects as for a first-order autoregression, as Skart does (Tafazzoli and Wilson, 2011).
func momentsOf(z []float64) moments {
	var squares, cubes, products float64
	for i, x := range z {
		squares, cubes = squares+x*x, cubes+x*x*x
		if i > 0 {
			products += x * z[i-1]
		}
	}
	m, n := moments{n: len(z)}, float64(len(z))
	if squares == 0 {
		return m
	}
	m.correlation = products/squares + 1/n
	r := min(max(m.correlation, 0), 0.9)
	m.variance = squares * n / (n - 1) * (1 + r) / (1 - r)
	m.skewness = cubes / (squares * math.Sqrt(squares))
	return m
}

// halve adds neighbours. An odd one out joins the last pair.
func halve(z []float64) []float64 {
	n := len(z) / 2
	for i := range n {
		z[i] = z[2*i] + z[2*i+1]
	}
	if len(z)%2 == 1 {
		z[n-1] += z[2*n]
	}
	return z[:n]
}

// level returns the kind that shows where the rewards lie, and so their warm-up and drift.
func (k Kind) level() Kind {
	if k == RateAverage {
		return k
	}
	return SampleAverage
}

func (e *Estimator) analysed() *analysis {
	if a := &e.series.cached; !a.isDone {
		*a = analyse(e.series.batches, e.Kind)
	}
	return &e.series.cached
}

func analyse(batches []batch, kind Kind) analysis {
	a := analysis{isDone: true, rest: joinAll(batches)}
	hasEnough := len(batches) >= fewestBatches && a.rest.count >= fewestRewards
	if hasEnough && !isFlat(batches, kind, a.rest) {
		if a.cut = warmUp(batches, kind.level()); kind.isVariance() {
			a.cut = max(a.cut, warmUp(batches, kind))
		}
	}
	if a.cut > 0 && joinAll(batches[a.cut:]).isAllZero() {
		a.cut = 0 // a rare event is no warm-up because it came early
	}
	rest := batches[a.cut:]
	all := a.rest
	a.rest, a.batches = joinAll(rest), len(rest)
	if a.batches < 2 || a.rest.base(kind) == 0 {
		return a
	}
	a.isFlat = isFlat(rest, kind, a.rest)
	a.errors, a.neighbour, a.worst = spread(rest, kind, a.rest)
	if kind != kind.level() && !isFlat(rest, kind.level(), a.rest) {
		_, neighbour, worst := spread(rest, kind.level(), a.rest)
		a.neighbour, a.worst, a.isFlat = max(a.neighbour, neighbour), max(a.worst, worst), a.isFlat && kind != Quantile
	}
	if a.isFlat {
		a.neighbour, a.worst, a.errors.skewness = 0, 0, 0
	}
	if a.isDrift = hasEnough && a.neighbour > plainCorrelation && hasTrend(batches, kind.level()); a.isDrift {
		a.cut, a.rest = 0, all // there is no steady state to cut to
	}
	a.warmUp = int64(all.count - a.rest.count)
	return a
}

func isFlat(batches []batch, kind Kind, whole batch) bool {
	noise := rounding * math.Abs(whole.value(kind)) * whole.base(kind) / float64(len(batches))
	for _, b := range batches {
		if !(math.Abs(b.influence(kind, whole)) <= noise) {
			return false
		}
	}
	return true
}

// spread returns the moments of the estimate, and the correlation of the batches at their size and at any that is tested.
// The variance is the largest at those sizes, since a slow and faint dependence shows only in longer batches.
func spread(batches []batch, kind Kind, whole batch) (errors moments, neighbour, worst float64) {
	var room [mostBatches]float64
	z := room[:len(batches)]
	for i, b := range batches {
		z[i] = b.influence(kind, whole) / whole.base(kind)
	}
	errors = momentsOf(z)
	if errors.variance < whole.independentVariance(kind)/4 {
		return moments{n: errors.n, variance: errors.variance}, 0, 0 // the rewards even each other out
	} else if cancelsOut(z) {
		return errors, 0, 0
	}
	neighbour, worst = errors.correlation, errors.correlation
	for len(z) >= 2*fewestBatches {
		z = halve(z)
		longer := momentsOf(z)
		errors.variance, worst = max(errors.variance, longer.variance), max(worst, longer.correlation)
	}
	return errors, neighbour, worst
}

// cancelsOut reports whether the running sum stays far closer to zero than that of independent terms would,
// which those do about once in a hundred times. So it does for a periodic model,
// whose batches may correlate at every size although their errors do not add up.
func cancelsOut(z []float64) bool {
	const share = 0.4
	var sum, furthest float64
	for _, x := range z {
		sum += x
		furthest = max(furthest, math.Abs(sum))
	}
	return furthest < share*math.Sqrt(floats.Dot(z, z))
}

// reach returns how far the interval extends below and above the estimate. The side of the skew
// is extended by the first term of the Cornish-Fisher expansion (Johnson, 1978), and the other is left.
// The term is doubled, since the runs that miss are those that have seen too little of the tail to show its skewness.
func (m moments) reach(level float64) (below, above float64) {
	t := studentsT(float64(m.n-1), (1+level)/2)
	deviation, shift := math.Sqrt(m.variance), 2*m.skewness*(2*t*t+1)/6
	return deviation * (t + max(0, -shift)), deviation * (t + max(0, shift))
}

// studentsT returns a quantile. From 30 degrees of freedom it uses formula 26.7.5 of Abramowitz and Stegun, which is far quicker.
func studentsT(freedom, p float64) float64 {
	if freedom < 30 {
		return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(p)
	}
	x := math.Sqrt2 * math.Erfinv(2*p-1)
	s := x * x
	terms := [...]float64{(s + 1) / 4, ((5*s+16)*s + 3) / 96, (((3*s+19)*s+17)*s - 15) / 384, ((((79*s+776)*s+1482)*s-1920)*s - 945) / 92160}
	return x * (1 + (terms[0]+(terms[1]+(terms[2]+terms[3]/freedom)/freedom)/freedom)/freedom)
}

// Review tests whether the batches have become long enough. Unlike a verdict it has a lasting
// effect, so the moments of its calls must depend on the rewards alone.
func (e *Estimator) Review() {
	if e.method == Classic || e.Kind == Maximum {
		return
	}
	a, s := e.analysed(), &e.series
	switch {
	case a.batches < fewestBatches || a.rest.count < fewestRewards || a.neighbour > plainCorrelation:
		s.passedAt = 0
	case s.passedAt == 0 && a.worst <= mostCorrelation && !e.isSkewed() && !a.isFlat:
		s.passedAt = e.Samples
	}
}

// isSkewed makes an exception where the spread is too small to matter. Else one odd
// moment in a model without chance would hold up its run for ever.
func (e *Estimator) isSkewed() bool {
	a := e.analysed()
	negligible := 1e-4 * a.rest.value(e.Kind)
	return math.Abs(a.errors.skewness) > mostSkewness && a.errors.variance > negligible*negligible
}

// Correlations returns those of the batches after the warm-up, from lag 1 on, and their number and mean size.
// The classic method keeps no batches.
func (e *Estimator) Correlations(lags int) (correlations []float64, batches int, size float64) {
	a := e.analysed()
	rest := e.series.batches[a.cut:]
	z := make([]float64, len(rest))
	for i, b := range rest {
		z[i] = b.influence(e.Kind, a.rest)
	}
	squares := floats.Dot(z, z)
	for lag := 1; lag <= min(lags, len(z)/4) && squares > 0; lag++ {
		correlations = append(correlations, floats.Dot(z[lag:], z[:len(z)-lag])/squares)
	}
	return correlations, len(z), a.rest.count / float64(max(1, len(z)))
}

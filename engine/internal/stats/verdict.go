package stats

import (
	"fmt"
	"math"
	"slices"
)

// A Goal is when an estimate counts as accurate.
type Goal struct {
	Confidence float64
	Target     float64 // for the relative error
	Precision  float64 // half the width of an interval that will do as well; 0 for none
}

// An Obstacle is why an estimate is not accurate.
type Obstacle uint8

// The obstacles.
const (
	NoObstacle Obstacle = iota
	NoRewards
	NoCycle     // none has ended, or none for long
	NoTime      // none has passed
	TooFew      // rewards, batches or cycles
	Drifting    // the system looks unstable
	Correlated  // the batches are still too short
	Skewed      // a few batches decide the estimate
	Unconfirmed // the tests have passed only lately
	OnlyZeros   // the event was never seen
	NearZero    // the interval holds zero
	TooWide
	NoInterval // it is a maximum
)

// IsLasting reports whether more steps may well not remove the obstacle.
func (o Obstacle) IsLasting() bool {
	return slices.Contains([]Obstacle{NoRewards, NoCycle, NoTime, Drifting, OnlyZeros, NearZero}, o)
}

// IsTrusted reports whether nothing but its width stands against the interval.
func (v Verdict) IsTrusted() bool {
	return v.Obstacle == NoObstacle || v.Obstacle == NearZero || v.Obstacle == TooWide
}

// A Verdict says how an estimate stands against a goal.
type Verdict struct {
	Interval
	Value    float64 // NaN if there is none
	Accurate bool
	Obstacle Obstacle
	Progress float64 // the estimated share of the rewards that accuracy needs
	WarmUp   int64   // the first rewards, which are left out
}

// Judge compares the estimate with a goal.
func (e *Estimator) Judge(goal Goal) Verdict {
	v := Verdict{Interval: Unbounded(goal.Confidence), Value: math.NaN(), WarmUp: e.warmUp()}
	var share float64
	switch {
	case e.Samples == 0:
		v.Obstacle = NoRewards
		return v
	case !e.started:
		v.Obstacle = NoCycle
		return v
	case e.Kind == Maximum:
		v.Value, v.Obstacle = e.maximum, NoInterval
		return v
	case e.method == Classic:
		v.Value, v.Interval = e.classicValue(), e.classicInterval(goal.Confidence)
		if !math.IsNaN(v.Value) { // the two round differently
			v.Low, v.High = min(v.Low, v.Value), max(v.High, v.Value)
		}
		if share = min(1, float64(e.closed.n)/2); share < 1 {
			v.Obstacle = TooFew
		}
	default:
		v.Value, v.Interval = e.adaptiveEstimate(goal.Confidence)
		v.Obstacle, share = e.adaptiveObstacle(v.Value)
	}
	if math.IsInf(v.Value, 0) {
		v.Interval = Unbounded(goal.Confidence) // the sums overflowed
	}
	excess := v.RelativeError() / goal.Target
	if goal.Precision > 0 {
		excess = min(excess, (v.High-v.Low)/2/goal.Precision)
	}
	switch {
	case v.Obstacle != NoObstacle:
	case math.IsNaN(v.Value):
		v.Obstacle = NoTime
	case excess <= 1:
		v.Accurate = true
	case v.Low <= 0 && v.High >= 0 && goal.Precision == 0 && !math.IsInf(v.High-v.Low, 0):
		v.Obstacle = NearZero
	default:
		v.Obstacle = TooWide
	}
	// The width of an interval falls with the square root of the number of rewards.
	v.Progress = min(share, 1/(excess*excess))
	return v
}

func (e *Estimator) warmUp() int64 {
	if e.Kind == Quantile || e.Kind == Maximum {
		return e.series.dropped
	}
	return e.series.dropped + e.analysed().warmUp
}

// adaptiveEstimate takes the value from every reward after the warm-up, and the width from the closed batches.
// The interval also holds the value of those alone, which in a periodic model can be the exact one.
func (e *Estimator) adaptiveEstimate(level float64) (float64, Interval) {
	a := e.analysed()
	value := a.rest.join(e.summarise(e.openCycle())).value(e.Kind)
	if e.Kind == Quantile {
		value = e.quantile.value()
	}
	if a.errors.n < 2 || a.isDrift || e.hasOnlyZeros(value) {
		return value, Unbounded(level)
	}
	below, above := a.errors.reach(level)
	closed := a.rest.value(e.Kind)
	interval := Interval{min(value, closed) - below, max(value, closed) + above, level}
	switch {
	case math.IsNaN(interval.Low + interval.High):
		return value, Unbounded(level) // the squares overflowed
	case e.Kind == Quantile:
		interval = e.quantile.interval(below, above, level)
	case e.Kind.isVariance():
		interval.Low = max(0, interval.Low)
	}
	return value, interval
}

func (e *Estimator) hasOnlyZeros(value float64) bool {
	return value == 0 && e.analysed().rest.squares == 0
}

// adaptiveObstacle returns what stands against accuracy apart from the width, and how far the rewards have come in overcoming it.
func (e *Estimator) adaptiveObstacle(value float64) (Obstacle, float64) {
	const unknown = 1.0 / confirmation // tests do not tell how much more they need
	a := e.analysed()
	share := e.floorShare()
	switch passedAt := e.series.passedAt; {
	case a.isDrift:
		return Drifting, 0
	case e.inCycles && e.Samples >= fewestRewards && e.Samples-e.cycleStart > e.Samples/4:
		return NoCycle, 0
	case share < 1:
		return TooFew, share
	case math.IsNaN(value):
		return NoTime, 0
	case e.hasOnlyZeros(value):
		return OnlyZeros, 0
	case a.isFlat:
	case passedAt == 0 && e.isSkewed() && a.worst <= mostCorrelation:
		return Skewed, unknown
	case passedAt == 0 || a.neighbour > plainCorrelation || e.Kind == Quantile && a.cut > 0:
		return Correlated, unknown
	case e.Samples < confirmation*passedAt:
		return Unconfirmed, float64(e.Samples) / float64(confirmation*passedAt)
	}
	return NoObstacle, 1
}

func (e *Estimator) floorShare() float64 {
	a := e.analysed()
	share := min(1, a.rest.count/fewestRewards, float64(a.batches)/fewestBatches)
	if e.inCycles {
		share = min(share, float64(max(0, e.cycles-1))/fewestCycles)
	}
	return share
}

// Explain says in a few words why a verdict of this estimator is not accurate, or returns "" if it is.
func (e *Estimator) Explain(v Verdict) string {
	switch v.Obstacle {
	case NoCycle:
		if !e.started {
			return "no cycle has started"
		} else if e.cycles == 1 {
			return "no cycle has ended"
		}
		return fmt.Sprintf("no cycle has ended in the last %d rewards", e.Samples-e.cycleStart)
	case TooFew:
		return e.explainTooFew()
	case NoTime:
		if !e.Kind.IsTimed() || e.analysed().rest.duration+e.closed.sum.duration > 0 {
			return "a reward was infinite or not a number"
		}
	case OnlyZeros:
		if e.Kind.isVariance() {
			return "every reward so far is the same"
		}
	}
	return explanations[v.Obstacle]
}

var explanations = [...]string{
	NoRewards:   "no rewards yet",
	NoTime:      "no model time has passed",
	Drifting:    "it drifts: the system looks unstable, or is still warming up",
	Correlated:  "its batches are not independent yet",
	Skewed:      "a few rare events still decide its estimate",
	Unconfirmed: "it needs fresh rewards to confirm its interval",
	OnlyZeros:   "every reward so far is zero, which does not show that the event never happens",
	NearZero:    "its mean is near zero, where only an absolute precision can be reached",
	TooWide:     "its interval is too wide",
	NoInterval:  "a maximum has no interval",
}

func (e *Estimator) explainTooFew() string {
	switch a := e.analysed(); {
	case e.inCycles && e.cycles <= 1:
		return "no cycle has ended"
	case e.method == Classic && e.inCycles:
		return fmt.Sprintf("%d of 2 cycles", e.closed.n)
	case e.method == Classic:
		return fmt.Sprintf("%d of 2 batches", e.closed.n)
	case e.inCycles && e.cycles <= fewestCycles:
		return fmt.Sprintf("%d of %d cycles", e.cycles-1, fewestCycles)
	case a.batches < fewestBatches && e.batchSize*fewestBatches > fewestRewards:
		return fmt.Sprintf("%d of %d batches", a.batches, fewestBatches)
	default:
		return fmt.Sprintf("%d of %d rewards", min(e.Samples-e.warmUp(), fewestRewards-1), fewestRewards)
	}
}

// NextReview returns the number of rewards at which to look again. Looks come at growing
// distances, against stopping on a lucky interval, and further apart while accuracy is far off.
func (e *Estimator) NextReview(v Verdict) int64 {
	switch {
	case e.method == Classic:
		return e.Samples + e.Samples/100
	case v.Progress < 0.7 || v.Accurate:
		return e.Samples + e.Samples/12
	}
	return e.Samples + e.Samples/32
}

package stats

import (
	"fmt"
	"math"
)

// A Kind is what an estimator estimates.
type Kind uint8

// The kinds.
const (
	SampleAverage Kind = iota
	SampleVariance
	TimeAverage  // each reward weighted by how long it held
	TimeVariance // likewise
	RateAverage  // reward per unit of model time
)

func (k Kind) String() string {
	return [...]string{"sample average", "sample variance", "time average", "time variance", "rate average"}[k]
}

// DefaultBatchSize is the number of rewards in a batch, unless a model sets another.
const DefaultBatchSize = 10_000

// An interval from fewer cycles or rewards than these is too often narrow by luck to end a run.
// Batches are long by design, so only their number counts.
const (
	fewestCycles  = 30
	fewestRewards = 10_000
)

// An Estimator takes rewards in cycles or batches. What precedes the first cycle is dropped.
type Estimator struct {
	Kind      Kind
	Batched   bool // the cycles are batches, and not the model's own
	started   bool
	BatchSize int64
	Samples   int64 // all rewards so far
	opened    int64 // those before the open cycle

	origin      float64 // the first reward
	held, since float64 // the latest reward of a timed kind, as a distance from origin, and its time
	open        cycle
	closed      cycles
}

// BatchEnds reports whether the next reward starts a batch.
func (e *Estimator) BatchEnds() bool { return e.Samples-e.opened >= e.BatchSize || !e.started }

// BatchEnd returns the number of rewards at which the open batch is full.
func (e *Estimator) BatchEnd() int64 { return e.opened + min(e.BatchSize, math.MaxInt64-e.opened) }

// Sample takes a reward of a sample average or variance.
func (e *Estimator) Sample(reward float64, newCycle bool) {
	if newCycle {
		e.StartCycle(reward)
	}
	e.Add(reward)
}

// SampleAt takes a reward of a timed kind, at a time that is not before Since.
func (e *Estimator) SampleAt(reward, now float64, newCycle bool) {
	if e.Elapse(now); newCycle {
		e.StartCycle(reward)
	}
	e.Hold(reward)
}

// The parts of those two are exported, as each is small enough to be inlined into a caller that is in a hurry.

// Add adds a reward to the open cycle.
func (e *Estimator) Add(reward float64) {
	d := reward - e.origin
	e.Samples++
	e.open.first += d
	e.open.second += d * d
}

// Elapse credits the open cycle with the reward that was held until now.
func (e *Estimator) Elapse(now float64) {
	earned, duration := e.held, now-e.since
	if e.Kind != RateAverage {
		earned *= duration
	}
	e.since = now
	e.open.duration += duration
	e.open.first += earned
	e.open.second += e.held * earned
}

// Hold sets the reward of a timed kind.
func (e *Estimator) Hold(reward float64) {
	e.Samples++
	e.held = reward - e.origin
}

// Since returns the time of the latest reward of a timed kind.
func (e *Estimator) Since() float64 { return e.since }

// StartCycle ends the open cycle. The next one starts with the given reward.
func (e *Estimator) StartCycle(reward float64) {
	if e.started {
		e.open.count = float64(e.Samples - e.opened)
		e.closed.add(&e.open, e.Kind)
	} else {
		e.started, e.origin = true, reward
	}
	e.open, e.opened = cycle{}, e.Samples
}

// Cycles returns the number of completed cycles or batches.
func (e *Estimator) Cycles() int64 { return e.closed.n }

// Value returns the point estimate, or NaN. It is over the completed cycles, as the interval is;
// until there are two of them, it is over all the rewards.
func (e *Estimator) Value() float64 {
	total := e.closed.sum
	if e.closed.n < 2 {
		total = total.plus(1, e.open)
		if total.count += float64(e.Samples - e.opened); e.Kind >= TimeAverage {
			total.count-- // the held reward has earned nothing yet
		}
	}
	weight := total.count
	if e.Kind >= TimeAverage {
		weight = total.duration
	}
	if !e.started || weight == 0 {
		return math.NaN()
	}
	mean := total.first / weight
	switch e.Kind {
	case SampleVariance, TimeVariance:
		return max(0, total.second/weight-mean*mean)
	case RateAverage:
		return mean + e.origin*total.count/weight
	}
	return e.origin + mean
}

// Interval returns the confidence interval, which is unbounded until two cycles are complete.
func (e *Estimator) Interval(level float64) Interval {
	if e.closed.n < 2 {
		return Unbounded(level)
	}
	// The sums of x and x² in terms of the sums of d = x - origin.
	unit := cycle{count: 1}
	if e.Kind == TimeAverage || e.Kind == TimeVariance {
		unit = cycle{duration: 1}
	}
	reward := cycle{first: 1}.plus(e.origin, unit)
	square := cycle{first: 2 * e.origin, second: 1}.plus(e.origin*e.origin, unit)

	var interval Interval
	if e.Kind == SampleVariance || e.Kind == TimeVariance {
		interval = e.mean(square, partLevel(level)).Subtract(e.mean(reward, partLevel(level)).Square())
	} else {
		interval = e.mean(reward, level)
	}
	if math.IsNaN(interval.Low) || math.IsNaN(interval.High) {
		return Unbounded(level) // the squares overflowed
	}
	interval.Level = level
	return interval
}

// partLevel is the level that each of two parts needs for their combination to have the given one.
func partLevel(level float64) float64 { return (1 + level) / 2 }

// mean returns the interval for a sum per reward or, for a timed kind, per unit of time.
func (e *Estimator) mean(weights cycle, level float64) Interval {
	if e.Kind < TimeAverage {
		return e.closed.average(weights, level)
	}
	return e.closed.average(weights, partLevel(level)).Divide(e.closed.average(cycle{duration: 1}, partLevel(level)))
}

// A Verdict says how an estimate stands against a target for its relative error.
type Verdict struct {
	Interval
	Value    float64
	Accurate bool
	Progress float64 // the estimated share of the rewards that accuracy needs
}

// Judge compares the interval with a target.
func (e *Estimator) Judge(level, target float64) Verdict {
	v := Verdict{Interval: e.Interval(level), Value: e.Value(), Progress: e.floorShare()}
	relative := v.RelativeError()
	v.Accurate = v.Progress == 1 && relative <= target
	if relative > target {
		// The width of an interval falls with the square root of the number of rewards.
		v.Progress = min(v.Progress, target*target/(relative*relative))
	}
	return v
}

// floorShare returns how far the estimator has come, up to 1, towards the least data that can be accurate.
func (e *Estimator) floorShare() float64 {
	share := min(1, float64(e.closed.n)/fewestCycles)
	if !e.Batched {
		share = min(share, e.closed.sum.count/fewestRewards)
	}
	return share
}

// Obstacle says in a few words why a verdict of this estimator is not accurate, or "" if it is.
func (e *Estimator) Obstacle(v Verdict) string {
	switch {
	case v.Accurate:
		return ""
	case e.Samples == 0:
		return "no rewards yet"
	case !e.started:
		return "no cycle has started"
	case e.closed.n < fewestCycles && e.Batched:
		return fmt.Sprintf("%d of %d batches", e.closed.n, fewestCycles)
	case e.closed.n < fewestCycles:
		return fmt.Sprintf("%d of %d cycles", e.closed.n, fewestCycles)
	case e.floorShare() < 1:
		return fmt.Sprintf("%.0f of %d rewards", e.closed.sum.count, fewestRewards)
	case math.IsNaN(v.Value):
		return "no model time has passed"
	case math.IsInf(v.RelativeError(), 0):
		return "its interval holds zero"
	}
	return "its interval is too wide"
}

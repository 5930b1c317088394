package stats

import "math"

// classicValue is over the completed cycles, as the interval is; until there are two of them, it is over all the rewards.
func (e *Estimator) classicValue() float64 {
	total := e.closed.sum
	if e.closed.n < 2 {
		total = total.plus(1, e.openCycle())
	}
	return e.summarise(total).value(e.Kind)
}

// classicInterval is unbounded until two cycles are complete.
func (e *Estimator) classicInterval(level float64) Interval {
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
	if e.Kind.isVariance() {
		interval = e.classicMean(square, partLevel(level)).Subtract(e.classicMean(reward, partLevel(level)).Square())
	} else {
		interval = e.classicMean(reward, level)
	}
	if math.IsNaN(interval.Low) || math.IsNaN(interval.High) {
		return Unbounded(level) // the squares overflowed
	}
	interval.Level = level
	return interval
}

// partLevel is the level that each of two parts needs for their combination to have the given one.
func partLevel(level float64) float64 { return (1 + level) / 2 }

// classicMean returns the interval for a sum per reward or, for a timed kind, per unit of time.
func (e *Estimator) classicMean(weights cycle, level float64) Interval {
	if !e.Kind.IsTimed() {
		return e.closed.average(weights, level)
	}
	return e.closed.average(weights, partLevel(level)).Divide(e.closed.average(cycle{duration: 1}, partLevel(level)))
}

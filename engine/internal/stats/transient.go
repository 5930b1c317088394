package stats

import "math"

// IsTransient reports whether the estimator has the [Transient] method.
func (e *Estimator) IsTransient() bool { return e.isTransient }

// Overall returns the value of all the rewards that the [Transient] method has taken, or NaN.
// The latest reward of a timed kind holds until the given time.
func (e *Estimator) Overall(until float64) float64 {
	switch {
	case !e.started:
		return math.NaN()
	case e.Kind == Maximum:
		return e.maximum
	case e.Kind == Quantile:
		return e.quantile.value()
	}
	ended := *e
	ended.open = e.openCycle()
	if e.Kind.IsTimed() && until > e.since {
		ended.Elapse(until)
		ended.open.count++
	}
	return joinAll(e.series.batches).join(ended.summarise(ended.open)).value(e.Kind)
}

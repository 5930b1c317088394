package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/stats"
)

// An Estimator is a way to find confidence intervals.
type Estimator string

// The estimators. The empty one is Adaptive.
const (
	Adaptive Estimator = "adaptive" // it cuts the warm-up, and finds the size of its batches
	Classic  Estimator = "classic"  // that of Theelen's thesis
)

func (e Estimator) method() stats.Method {
	if e == Classic {
		return stats.Classic
	}
	return stats.Adaptive
}

// A Goal says when a monitor is accurate. A field that is 0 leaves that as it is.
type Goal struct {
	Accuracy   float64 // 0.99 allows a relative error of 1%
	Confidence float64
	Precision  float64 // an interval that reaches no further than this from its centre is accurate too
}

// Validate reports a field that is out of range.
func (g Goal) Validate() error {
	switch {
	case !(g.Accuracy >= 0 && g.Accuracy < 1):
		return fmt.Errorf("the accuracy must be between 0 and 1, such as 0.95, not %v", g.Accuracy)
	case !(g.Confidence >= 0 && g.Confidence < 1):
		return fmt.Errorf("the confidence must be between 0 and 1, such as 0.95, not %v", g.Confidence)
	case !(g.Precision >= 0) || math.IsInf(g.Precision, 0):
		return fmt.Errorf("the precision must be a positive number, not %v", g.Precision)
	}
	return nil
}

// AllResults stands for every monitor, and for those that the model makes later.
const AllResults = -1

// SetGoal changes the goal of one of [Report.Results] between two steps. If the run has
// stopped as [Accurate] and is so no longer, it can go on. Like an edit, it drops the steps that lie ahead.
func (r *Run) SetGoal(result int, g Goal) error {
	if err := g.Validate(); err != nil {
		return err
	}
	index := sim.AllObservers
	if result != AllResults {
		if index, _ = r.monitorOf(result); index < 0 {
			return errors.New("the goal of that monitor cannot be changed from outside the model")
		}
	}
	return r.adjust(func(s *sim.Run) error {
		s.SetGoal(index, builtin.Goal(g))
		return nil
	})
}

// adjust changes what is measured, now and in every replay.
func (r *Run) adjust(do func(*sim.Run) error) error {
	r.build()
	err := r.timeline.Adjust(do)
	if err == nil {
		r.final = nil
	}
	return err
}

// monitorOf returns the built-in monitor of a result and its index among the observers, or else -1 and nil.
func (r *Run) monitorOf(result int) (int, *builtin.Monitor) {
	result -= len(r.origin.fixedResults())
	for i, o := range r.sim.Observers() {
		if r.origin.isFixed(o.Name) {
			continue
		} else if o.Monitor != nil && result == 0 {
			return i, o.Monitor
		} else if o.Monitor != nil {
			result--
		} else if _, isResult := r.ownMonitorResult(o); isResult {
			result--
		}
	}
	return -1, nil
}

// A Detail is what lies behind a result.
type Detail struct {
	Rewards      []WeightedReward // a sample from after the warm-up; it needs [Options.Sketches]
	Correlations []float64        // of the batch means, from lag 1; the classic estimator keeps none
	Batches      int
	BatchSize    float64 // their mean number of rewards
}

// A WeightedReward is a reward with the time that it held, or with 1 if its monitor does not weight by time.
type WeightedReward struct{ Value, Weight float64 }

// Detail returns that of one of [Report.Results]. It is empty for a monitor that is the model's own.
func (r *Run) Detail(result int) (d Detail) {
	_, mon := r.monitorOf(result)
	if mon == nil {
		return d
	}
	const lags = 30
	for _, drawn := range mon.Sketch() {
		d.Rewards = append(d.Rewards, WeightedReward{drawn.Value, drawn.Weight})
	}
	d.Correlations, d.Batches, d.BatchSize = mon.Correlations(lags)
	return d
}

func (r *Run) tellWhenAccurate(tell func(Result)) {
	r.sim.OnAccurate(func(o *builtin.Observer) {
		all := r.sim.Observers()
		tell(monitorResult(all[slices.IndexFunc(all, func(named sim.NamedObserver) bool { return named.Observer == o })]))
	})
}

func monitorResult(o sim.NamedObserver) Result {
	mon, v := o.Monitor, o.Monitor.Verdict()
	history := make([]Point, len(mon.History))
	for i, point := range mon.History {
		history[i] = Point(point)
	}
	return Result{
		Name: o.Name, Kind: mon.Title(), Value: v.Value, Low: v.Low, High: v.High,
		RelativeError: v.RelativeError(), Target: mon.Target, Confidence: mon.Confidence, Precision: mon.Precision,
		Accurate: v.Accurate, Watched: o.Registered, Samples: mon.Samples, WarmUp: v.WarmUp,
		Progress: v.Progress, Waiting: mon.Explain(v), Stuck: v.Obstacle.IsLasting(), Drifting: v.Obstacle == stats.Drifting,
		Trusted: v.IsTrusted(), History: history,
	}
}

// makeTransient takes away what only holds for the long run.
func (r *Result) makeTransient(value float64) {
	r.Value, r.Low, r.High, r.RelativeError = value, math.Inf(-1), math.Inf(1), math.Inf(1)
	r.Accurate, r.Trusted, r.Stuck, r.WarmUp = false, false, math.IsNaN(value), 0
	if !r.Stuck && !r.IsMaximum() {
		r.Waiting = "one transient run gives none"
	}
}

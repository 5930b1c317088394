package builtin

import (
	"cmp"
	"math"
	"slices"

	"sojourn/engine/internal/stats"
	"sojourn/engine/internal/vm"
)

// These hold for a probe, and are the target shown for a monitor that was given only a confidence level.
const (
	defaultAccuracy   = 0.95
	defaultConfidence = 0.95
)

// A Goal replaces what monitors ask for themselves. A field that is 0 replaces nothing.
type Goal struct{ Accuracy, Confidence, Precision float64 }

// Over returns the goal with another for what it leaves open.
func (g Goal) Over(h Goal) Goal {
	return Goal{cmp.Or(g.Accuracy, h.Accuracy), cmp.Or(g.Confidence, h.Confidence), cmp.Or(g.Precision, h.Precision)}
}

// A Monitor is an estimator with a goal.
type Monitor struct {
	// Up to these numbers of rewards, a rewardBM or a rewardRC needs nothing but the estimator.
	quietBatch, quietCycles int64
	stats.Estimator
	stats.Goal
	History []Point // only ever appended to, so a report can share it

	nextCheck   int64 // the number of rewards from which the end of a batch is worth a verdict
	accurate    bool
	wasAccurate bool
	hasOwnClock bool // its rewards come with a time that is not the model's
}

// A Point is a monitor's estimate at one moment.
type Point struct {
	Samples          int64
	Time             float64
	Value, Low, High float64
}

// Verdict judges the estimate as it stands, and changes no later one.
func (mon *Monitor) Verdict() stats.Verdict { return mon.Judge(mon.Goal) }

// ValueUpTo returns the value of a transient run that has come to a model time.
func (mon *Monitor) ValueUpTo(now float64) float64 {
	if mon.hasOwnClock {
		now = mon.Since()
	}
	return mon.Overall(now)
}

func (mon *Monitor) aimAt(g Goal) {
	if g.Accuracy != 0 {
		mon.Target = max(1, math.Round((1-g.Accuracy)*1e15)) / 1e15 // so that 0.95 gives 0.05, and none gives 0
	}
	mon.Confidence, mon.Precision = cmp.Or(g.Confidence, mon.Confidence), cmp.Or(g.Precision, mon.Precision)
}

// startMonitor gives the observer a fresh monitor, and returns the goal that it has.
func (o *Observer) startMonitor(m *vm.Machine, kind stats.Kind, wanted Goal) Goal {
	all := &worldOf(m).Observers
	goal := all.Goal.Over(wanted)
	o.update(m, func() {
		o.monitor, o.Monitor = Monitor{Estimator: stats.New(kind, all.Method)}, &o.monitor
	})
	if o.monitor.aimAt(goal); all.Sketches {
		o.monitor.KeepSketch()
	}
	return goal
}

// detach gives the copy of an observer a monitor of its own.
func (o *Observer) detach() {
	o.Monitor, o.monitor.Estimator, o.monitor.History = &o.monitor, o.monitor.Clone(), slices.Clip(o.monitor.History)
}

// NewProbe returns a monitor that no object of the model holds. The run waits for it, unless it is a maximum.
// The share is that of a quantile.
func NewProbe(m *vm.Machine, name string, kind stats.Kind, share float64) *Observer {
	o := &Observer{Identity: name, isProbe: true}
	o.startMonitor(m, kind, Goal{Accuracy: defaultAccuracy, Confidence: defaultConfidence})
	o.Owner = ""
	o.monitor.SetShare(share)
	if kind != stats.Maximum {
		o.register(m)
	}
	return o
}

// SetWatched says whether the run waits for a probe.
func (o *Observer) SetWatched(m *vm.Machine, isWatched bool) {
	o.update(m, func() { o.Registered = isWatched })
}

// Reward gives a probe a reward at the present time.
func (o *Observer) Reward(m *vm.Machine, x float64) {
	switch mon := &o.monitor; {
	case mon.Samples >= mon.quietBatch:
		o.take(m, x, m.Now, stats.NoCycles)
	case mon.Kind.IsTimed():
		mon.Elapse(m.Now)
		mon.Hold(x)
	default:
		mon.Add(x)
	}
}

// take is for each reward that is not fused into its call, and says how many more may be.
func (o *Observer) take(m *vm.Machine, x, now float64, mark stats.Mark) {
	mon := &o.monitor
	mon.hasOwnClock = mon.hasOwnClock || now != m.Now
	if mon.Take(x, now, mark) && mon.Samples >= mon.nextCheck {
		o.check(m)
	}
	switch {
	case mark == stats.NoCycles:
		mon.quietBatch, mon.quietCycles = mon.Quiet(), 0
	case mon.IsClassic():
		mon.quietBatch, mon.quietCycles = 0, min(mon.Quiet(), mon.nextCheck-1)
	default:
		mon.quietBatch, mon.quietCycles = 0, mon.Quiet()
	}
}

// judge brings the observer's accuracy up to date.
func (o *Observer) judge(m *vm.Machine) stats.Verdict {
	mon := o.Monitor
	v := mon.Verdict()
	if v.Accurate != mon.accurate {
		o.update(m, func() { mon.accurate = v.Accurate })
	}
	if tell := worldOf(m).Observers.OnAccurate; v.Accurate && !mon.wasAccurate && o.listed {
		if mon.wasAccurate = true; tell != nil {
			tell(o)
		}
	}
	return v
}

// check runs at the end of a batch, at growing distances. A verdict at every one would cost more than the rewards do.
func (o *Observer) check(m *vm.Machine) {
	mon := o.Monitor
	mon.Review()
	v := o.judge(m)
	mon.nextCheck = mon.NextReview(v)
	const historyGrowth = 1.02
	if n := len(mon.History); !math.IsNaN(v.Value) && mon.Samples > 2 && (n == 0 || float64(mon.Samples) >= historyGrowth*float64(mon.History[n-1].Samples)) {
		mon.History = append(mon.History, Point{mon.Samples, m.Now, v.Value, v.Low, v.High})
	}
	if !o.Object.IsNil() {
		o.Object.Object().Set(m, intervalSlot, newInterval(m, v.Interval))
	}
}

// SetGoal changes the goal of a monitor that has rewards or not.
func (o *Observer) SetGoal(m *vm.Machine, g Goal) {
	o.Monitor.aimAt(g)
	if !o.Object.IsNil() {
		variables := o.Object.Object().Slots
		if variables[confidenceSlot] = vm.Real(o.Monitor.Confidence); g.Accuracy != 0 {
			variables[accuracySlot] = vm.Real(g.Accuracy)
		}
	}
	o.judge(m)
}

package builtin

import (
	"cmp"
	"math"

	"sojourn/engine/internal/stats"
	"sojourn/engine/internal/vm"
)

func init() {
	register(
		monitorClass("LongRunSampleAverage", stats.SampleAverage),
		monitorClass("LongRunSampleVariance", stats.SampleVariance),
		monitorClass("LongRunTimeAverage", stats.TimeAverage),
		monitorClass("LongRunTimeVariance", stats.TimeVariance),
		monitorClass("LongRunRateAverage", stats.RateAverage),
	)
}

// The variables of PerformanceMonitor, as performance.poosl declares them.
const (
	batchSizeSlot = iota
	accuracySlot
	confidenceSlot
	intervalSlot
	logFileSlot
	logNameSlot
)

// defaultAccuracy is the target shown for a monitor that was given only a confidence level.
const defaultAccuracy = 0.95

// A Monitor is an estimator with a target.
type Monitor struct {
	stats.Estimator
	nextCheck int64 // the number of rewards from which the end of a cycle is worth a verdict
	// Up to these numbers of rewards, a rewardBM or a rewardRC needs nothing but the estimator.
	quietBatch, quietCycles int64

	Confidence float64
	Target     float64 // for the relative error
	History    []Point // only ever appended to, so a report can share it

	accurate bool
	judgedAt int64 // the number of cycles behind accurate
}

// A Point is a monitor's estimate at one moment.
type Point struct {
	Samples          int64
	Time             float64
	Value, Low, High float64
}

// Verdict judges the estimate as it stands, and changes nothing.
func (mon *Monitor) Verdict() stats.Verdict { return mon.Judge(mon.Confidence, mon.Target) }

// afterReward runs after each reward that was not fused into its call, and says how many more may be.
func (mon *Monitor) afterReward(m *vm.Machine, self vm.Value, newCycle bool) {
	if newCycle && mon.Samples >= mon.nextCheck {
		check(m, self)
	}
	if mon.Batched {
		mon.quietBatch, mon.quietCycles = mon.BatchEnd(), 0
	} else {
		mon.quietBatch, mon.quietCycles = 0, mon.nextCheck-1
	}
}

// LogName returns the name that was given to logTo, or "".
func (o *Observer) LogName() string {
	if o.Monitor != nil && !o.Object.IsNil() {
		if name, ok := o.Object.Object().Slots[logNameSlot].Payload().(*vm.Text); ok {
			return name.String()
		}
	}
	return ""
}

// judge brings the observer's accuracy up to date, and returns it.
func (o *Observer) judge(m *vm.Machine) bool {
	mon := o.Monitor
	if mon.judgedAt != mon.Cycles() {
		mon.judgedAt = mon.Cycles()
		if accurate := mon.Verdict().Accurate; accurate != mon.accurate {
			o.update(m, func() { mon.accurate = accurate })
		}
	}
	return mon.accurate
}

// check runs at the end of a cycle, each time the rewards have grown by a hundredth.
// A verdict at every cycle would cost more than the rewards do, and gain only that hundredth.
func check(m *vm.Machine, self vm.Value) {
	o := observerOf(self)
	mon := o.Monitor
	mon.nextCheck = mon.Samples + mon.Samples/100
	o.judge(m)
	const historyGrowth = 1.02
	if n := len(mon.History); mon.Cycles() >= 2 && (n == 0 || float64(mon.Samples) >= historyGrowth*float64(mon.History[n-1].Samples)) {
		v := mon.Verdict()
		mon.History = append(mon.History, Point{mon.Samples, m.Now, v.Value, v.Low, v.High})
	}
	intervalEstimation(m, self)
}

func monitorOf(m *vm.Machine, self vm.Value) *Monitor {
	mon := self.Object().Payload.(*Observer).Monitor
	if mon == nil {
		failUnprepared(m, self)
	}
	return mon
}

func failUnprepared(m *vm.Machine, self vm.Value) {
	m.Failf("this %s has no parameters: call withParameters(accuracy, confidence) before %s", m.ClassOf(self).Name, m.Called())
}

// intervalEstimation also keeps the variable of that name fresh, for subclasses.
func intervalEstimation(m *vm.Machine, self vm.Value) vm.Value {
	mon := monitorOf(m, self)
	interval := newInterval(m, mon.Interval(mon.Confidence))
	self.Object().Set(m, intervalSlot, interval)
	return interval
}

// prepare starts a monitor afresh.
func prepare(m *vm.Machine, self vm.Value, kind stats.Kind, accuracy float64, confidence vm.Value) *Observer {
	level := m.WantNumber(confidence)
	require(m, 0 <= level && level < 1, "a confidence level from 0 to below 1, such as 0.95", confidence)
	o, all := observerOf(self), &worldOf(m).Observers
	accuracy, level = cmp.Or(all.Accuracy, accuracy), cmp.Or(all.Confidence, level)
	o.update(m, func() {
		o.Monitor = &o.monitor
		o.monitor = Monitor{
			Estimator:  stats.Estimator{Kind: kind, Batched: true, BatchSize: stats.DefaultBatchSize},
			Confidence: level,
			Target:     math.Round((1-accuracy)*1e15) / 1e15, // so that 0.95 gives 0.05
		}
	})
	variables := self.Object().Slots
	if size := variables[batchSizeSlot]; size.IsInt() && size.Int() > 0 {
		o.Monitor.BatchSize = size.Int()
	}
	variables[batchSizeSlot] = vm.Int(o.Monitor.BatchSize)
	variables[accuracySlot], variables[confidenceSlot] = vm.Real(accuracy), vm.Real(level)
	intervalEstimation(m, self)
	return o
}

func monitorClass(name string, kind stats.Kind) *class {
	c := newClass(name, nil)
	c.def2("withParameters", vm.Writes, func(m *vm.Machine, self, accuracy, confidence vm.Value) vm.Value {
		a := m.WantNumber(accuracy)
		require(m, 0 < a && a < 1, "an accuracy between 0 and 1, such as 0.95", accuracy)
		prepare(m, self, kind, a, confidence).register(m)
		return self
	})
	c.def1("withConfidenceLevel", vm.Writes, func(m *vm.Machine, self, confidence vm.Value) vm.Value {
		accuracy, _ := self.Object().Slots[accuracySlot].AsNumber()
		prepare(m, self, kind, cmp.Or(accuracy, defaultAccuracy), confidence)
		return self
	})
	c.def1("setBatchSize", vm.Writes, func(m *vm.Machine, self, size vm.Value) vm.Value {
		require(m, m.WantInt(size) > 0, "a size of 1 or more", size)
		self.Object().Slots[batchSizeSlot] = size
		if mon := observerOf(self).Monitor; mon != nil {
			mon.BatchSize, mon.quietBatch = size.Int(), 0
		}
		return self
	})
	c.def0("getIntervalEstimation", vm.Writes, intervalEstimation)
	c.def0("accurate", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		monitorOf(m, self)
		return vm.Bool(observerOf(self).judge(m))
	})
	c.def0("isAccurateNow", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		return vm.Bool(monitorOf(m, self).Verdict().Accurate)
	})
	if kind < stats.TimeAverage {
		defineSampleRewards(c)
	} else {
		defineTimedRewards(c)
	}
	return c
}

func defineSampleRewards(c *class) {
	c.def1("rewardBM", vm.Writes, func(m *vm.Machine, self, reward vm.Value) vm.Value {
		mon := monitorOf(m, self)
		newBatch := mon.BatchEnds()
		mon.Sample(m.WantNumber(reward), newBatch)
		mon.afterReward(m, self, newBatch)
		return self
	})
	c.def2("rewardRC", vm.Writes, func(m *vm.Machine, self, reward, flag vm.Value) vm.Value {
		mon, newCycle := monitorOf(m, self), m.WantBool(flag)
		mon.Batched = false
		mon.Sample(m.WantNumber(reward), newCycle)
		mon.afterReward(m, self, newCycle)
		return self
	})
}

func defineTimedRewards(c *class) {
	c.def2("rewardBM", vm.Writes, func(m *vm.Machine, self, reward, time vm.Value) vm.Value {
		mon := monitorOf(m, self)
		newBatch := mon.BatchEnds()
		mon.SampleAt(m.WantNumber(reward), mon.wantTime(m, time), newBatch)
		mon.afterReward(m, self, newBatch)
		return self
	})
	c.def3("rewardRC", vm.Writes, func(m *vm.Machine, self, reward, time, flag vm.Value) vm.Value {
		mon, newCycle := monitorOf(m, self), m.WantBool(flag)
		mon.Batched = false
		mon.SampleAt(m.WantNumber(reward), mon.wantTime(m, time), newCycle)
		mon.afterReward(m, self, newCycle)
		return self
	})
}

func (mon *Monitor) wantTime(m *vm.Machine, time vm.Value) float64 {
	now := m.WantNumber(time)
	if now < mon.Since() && mon.Samples > 0 {
		m.Failf("%s was given time %s after time %s; its arguments are the reward and then currentTime",
			m.Called(), vm.FormatReal(now), vm.FormatReal(mon.Since()))
	}
	return now
}

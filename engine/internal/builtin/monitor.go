package builtin

import (
	"cmp"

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
		monitorClass("LongRunQuantile", stats.Quantile),
		monitorClass("LongRunMaximum", stats.Maximum),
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
	shareSlot // of a LongRunQuantile
)

// LogName returns the name that was given to logTo, or "".
func (o *Observer) LogName() string {
	if o.Monitor != nil && !o.Object.IsNil() {
		if name, ok := o.Object.Object().Slots[logNameSlot].Payload().(*vm.Text); ok {
			return name.String()
		}
	}
	return ""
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
	interval := newInterval(m, mon.Verdict().Interval)
	self.Object().Set(m, intervalSlot, interval)
	return interval
}

// prepare starts a monitor afresh.
func prepare(m *vm.Machine, self vm.Value, kind stats.Kind, accuracy float64, confidence vm.Value) *Observer {
	level := m.WantNumber(confidence)
	require(m, 0 <= level && level < 1, "a confidence level from 0 to below 1, such as 0.95", confidence)
	o, variables := observerOf(self), self.Object().Slots
	goal := o.startMonitor(m, kind, Goal{Accuracy: accuracy, Confidence: level})
	// The variable also shows the classic default, which is no wish of the model's.
	if size := variables[batchSizeSlot]; size.IsInt() && size.Int() > 0 && (o.hasBatchSize || size.Int() != stats.ClassicBatchSize) {
		o.Monitor.SetBatchSize(size.Int())
	} else {
		variables[batchSizeSlot] = vm.Int(stats.ClassicBatchSize)
	}
	if kind == stats.Quantile && variables[shareSlot].IsReal() {
		o.Monitor.SetShare(wantShare(m, variables[shareSlot]))
	}
	variables[accuracySlot], variables[confidenceSlot] = vm.Real(goal.Accuracy), vm.Real(goal.Confidence)
	intervalEstimation(m, self)
	return o
}

func monitorClass(name string, kind stats.Kind) *class {
	c := newClass(name, nil)
	c.def2("withParameters", vm.Writes, func(m *vm.Machine, self, accuracy, confidence vm.Value) vm.Value {
		if o := prepare(m, self, kind, wantAccuracy(m, accuracy), confidence); kind != stats.Maximum {
			o.register(m)
		}
		return self
	})
	c.def1("withConfidenceLevel", vm.Writes, func(m *vm.Machine, self, confidence vm.Value) vm.Value {
		accuracy, own := defaultAccuracy, self.Object().Slots[accuracySlot]
		if a, _ := own.AsNumber(); a != 0 {
			accuracy = wantAccuracy(m, own)
		}
		prepare(m, self, kind, accuracy, confidence)
		return self
	})
	c.def1("setBatchSize", vm.Writes, func(m *vm.Machine, self, size vm.Value) vm.Value {
		require(m, m.WantInt(size) > 0, "a size of 1 or more", size)
		self.Object().Slots[batchSizeSlot] = size
		o := observerOf(self)
		if o.hasBatchSize = true; o.Monitor != nil {
			o.Monitor.SetBatchSize(size.Int())
			o.Monitor.quietBatch = 0
		}
		return self
	})
	c.def1("setPrecision", vm.Writes, func(m *vm.Machine, self, precision vm.Value) vm.Value {
		require(m, m.WantNumber(precision) > 0, "a precision above 0", precision)
		monitorOf(m, self).Precision = cmp.Or(worldOf(m).Observers.Goal.Precision, m.WantNumber(precision))
		return self
	})
	c.def0("getIntervalEstimation", vm.Writes, intervalEstimation)
	c.def0("getEstimate", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		mon := monitorOf(m, self)
		if mon.IsTransient() {
			return realOrNil(mon.ValueUpTo(m.Now))
		}
		return realOrNil(mon.Verdict().Value)
	})
	c.def0("accurate", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		// However often the model asks, the adaptive estimator turns accurate only at its own looks.
		mon := monitorOf(m, self)
		return vm.Bool((mon.accurate || mon.IsClassic()) && observerOf(self).judge(m).Accurate)
	})
	c.def0("isAccurateNow", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		return vm.Bool(monitorOf(m, self).Verdict().Accurate)
	})
	if kind == stats.Quantile {
		defineShare(c)
	}
	if !kind.IsTimed() {
		defineSampleRewards(c)
	} else {
		defineTimedRewards(c)
	}
	return c
}

// wantShare and wantAccuracy check a variable as well as an argument, since a subclass may have set it.
func wantShare(m *vm.Machine, share vm.Value) float64 {
	p := m.WantNumber(share)
	require(m, 0 < p && p < 1, "a share between 0 and 1, such as 0.99", share)
	return p
}

func wantAccuracy(m *vm.Machine, accuracy vm.Value) float64 {
	a := m.WantNumber(accuracy)
	require(m, 0 < a && a < 1, "an accuracy between 0 and 1, such as 0.95", accuracy)
	return a
}

func defineShare(c *class) {
	c.def1("setShare", vm.Writes, func(m *vm.Machine, self, share vm.Value) vm.Value {
		p := wantShare(m, share)
		self.Object().Slots[shareSlot] = vm.Real(p)
		if mon := observerOf(self).Monitor; mon != nil && mon.Samples > 0 {
			m.Failf("%s must come before the first reward", m.Called())
		} else if mon != nil {
			mon.SetShare(p)
		}
		return self
	})
}

func markOf(m *vm.Machine, newCycle vm.Value) stats.Mark {
	if m.WantBool(newCycle) {
		return stats.NewCycle
	}
	return stats.InCycle
}

func defineSampleRewards(c *class) {
	c.def1("rewardBM", vm.Writes, func(m *vm.Machine, self, reward vm.Value) vm.Value {
		monitorOf(m, self)
		observerOf(self).take(m, m.WantNumber(reward), 0, stats.NoCycles)
		return self
	})
	c.def2("rewardRC", vm.Writes, func(m *vm.Machine, self, reward, flag vm.Value) vm.Value {
		monitorOf(m, self)
		observerOf(self).take(m, m.WantNumber(reward), 0, markOf(m, flag))
		return self
	})
}

func defineTimedRewards(c *class) {
	c.def2("rewardBM", vm.Writes, func(m *vm.Machine, self, reward, time vm.Value) vm.Value {
		mon := monitorOf(m, self)
		observerOf(self).take(m, m.WantNumber(reward), mon.wantTime(m, time), stats.NoCycles)
		return self
	})
	c.def3("rewardRC", vm.Writes, func(m *vm.Machine, self, reward, time, flag vm.Value) vm.Value {
		mon := monitorOf(m, self)
		observerOf(self).take(m, m.WantNumber(reward), mon.wantTime(m, time), markOf(m, flag))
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

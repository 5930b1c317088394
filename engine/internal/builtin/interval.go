package builtin

import (
	"math"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/stats"
	"sojourn/engine/internal/vm"
)

func init() { register(intervalClass()) }

// A ConfidenceInterval keeps its bounds and level in its first three variables, with nil for an infinite bound.

func realOrNil(x float64) vm.Value {
	if numeric.IsFinite(x) {
		return vm.Real(x)
	}
	return vm.Value{}
}

func newInterval(m *vm.Machine, i stats.Interval) vm.Value {
	return storeInterval(m.New(m.Known[vm.IntervalClass]), i)
}

func storeInterval(self vm.Value, i stats.Interval) vm.Value {
	copy(self.Object().Slots, []vm.Value{realOrNil(i.Low), realOrNil(i.High), vm.Real(i.Level)})
	return self
}

func intervalFrom(m *vm.Machine, low, high, level vm.Value) stats.Interval {
	i := stats.Unbounded(m.WantNumber(level))
	if !low.IsNil() {
		i.Low = m.WantNumber(low)
	}
	if !high.IsNil() {
		i.High = m.WantNumber(high)
	}
	return i
}

func wantInterval(m *vm.Machine, v vm.Value) stats.Interval {
	class := m.Known[vm.IntervalClass]
	require(m, class.ID <= v.Class() && v.Class() < class.End, "a ConfidenceInterval", v)
	variables := v.Object().Slots
	if variables[2].IsNil() {
		m.Failf("this ConfidenceInterval has no bounds: call withParameters before %s", m.Called())
	}
	return intervalFrom(m, variables[0], variables[1], variables[2])
}

func intervalClass() *class {
	c := newClass("ConfidenceInterval", nil)
	unary := func(name string, f func(stats.Interval) stats.Interval) {
		c.def0(name, vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value { return newInterval(m, f(wantInterval(m, self))) })
	}
	binary := func(name string, f func(i, j stats.Interval) stats.Interval) {
		c.def1(name, vm.Reads, func(m *vm.Machine, self, other vm.Value) vm.Value {
			return newInterval(m, f(wantInterval(m, self), wantInterval(m, other)))
		})
	}
	unary("negate", stats.Interval.Negate)
	unary("reciprocal", stats.Interval.Reciprocal)
	unary("sqr", stats.Interval.Square)
	binary("+", stats.Interval.Add)
	binary("-", stats.Interval.Subtract)
	binary("*", stats.Interval.Multiply)
	binary("/", stats.Interval.Divide)
	c.def3("withParameters", vm.Writes, func(m *vm.Machine, self, low, high, level vm.Value) vm.Value {
		i := intervalFrom(m, low, high, level)
		require(m, i.Low <= i.High, "an upper bound that is not below the lower bound", high)
		require(m, math.Abs(i.Level-0.5) <= 0.5, "a confidence level from 0 to 1", level)
		return storeInterval(self, i)
	})
	c.def0("getRelativeError", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value {
		return realOrNil(wantInterval(m, self).RelativeError())
	})
	return c
}

package stats

import "math"

// An Interval holds an unknown value with probability at least Level. Its bounds may be infinite.
type Interval struct{ Low, High, Level float64 }

// Unbounded returns the interval that says nothing.
func Unbounded(level float64) Interval { return Interval{math.Inf(-1), math.Inf(1), level} }

// RelativeError bounds the relative error of the centre, provided that the interval holds the value.
func (i Interval) RelativeError() float64 {
	switch {
	case i.Low > 0 && !math.IsInf(i.Low, 0):
		return (i.High - i.Low) / 2 / i.Low
	case i.High < 0 && !math.IsInf(i.High, 0):
		return (i.Low - i.High) / 2 / i.High
	}
	return math.Inf(1)
}

// Negate returns an interval for -x.
func (i Interval) Negate() Interval { return Interval{-i.High, -i.Low, i.Level} }

// Square returns an interval for x².
func (i Interval) Square() Interval {
	a, b := i.Low*i.Low, i.High*i.High
	if i.Low < 0 && i.High >= 0 {
		return Interval{0, max(a, b), i.Level}
	}
	return Interval{min(a, b), max(a, b), i.Level}
}

// Reciprocal returns an interval for 1/x.
func (i Interval) Reciprocal() Interval {
	switch {
	case i.Low > 0 || i.High < 0:
		return Interval{1 / i.High, 1 / i.Low, i.Level}
	case i.Low == 0 && i.High > 0:
		return Interval{1 / i.High, math.Inf(1), i.Level}
	case i.Low < 0 && i.High == 0:
		return Interval{math.Inf(-1), 1 / i.Low, i.Level}
	}
	return Unbounded(i.Level)
}

// jointLevel is Bonferroni's bound on both intervals holding, which needs no independence.
func jointLevel(i, j Interval) float64 { return max(0, i.Level+j.Level-1) }

// Add returns an interval for x + y.
func (i Interval) Add(j Interval) Interval {
	return Interval{i.Low + j.Low, i.High + j.High, jointLevel(i, j)}
}

// Subtract returns an interval for x - y.
func (i Interval) Subtract(j Interval) Interval { return i.Add(j.Negate()) }

// Multiply returns an interval for x · y.
func (i Interval) Multiply(j Interval) Interval {
	a, b, c, d := times(i.Low, j.Low), times(i.Low, j.High), times(i.High, j.Low), times(i.High, j.High)
	return Interval{min(a, b, c, d), max(a, b, c, d), jointLevel(i, j)}
}

// times takes 0 · ∞ as 0: an infinite bound stands for finite values.
func times(x, y float64) float64 {
	if x == 0 || y == 0 {
		return 0
	}
	return x * y
}

// Divide returns an interval for x / y.
func (i Interval) Divide(j Interval) Interval { return i.Multiply(j.Reciprocal()) }

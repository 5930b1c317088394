package plots

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

const (
	mostTicks = 10
	largest   = 1e300 // beyond it, the arithmetic of an axis overflows
)

func drawable(v float64) bool { return math.Abs(v) < largest }

// An extent is the range of the drawable values that it has been given.
type extent struct {
	low, high float64
	known     bool
}

func (e *extent) cover(values ...float64) {
	for _, v := range values {
		if !drawable(v) {
			continue
		}
		if !e.known {
			*e = extent{v, v, true}
		}
		e.low, e.high = min(e.low, v), max(e.high, v)
	}
}

// coverNear covers v unless that would flatten what is there, to less than one part in reach.
func (e *extent) coverNear(v, reach float64) (covered bool) {
	room := reach * (e.high - e.low)
	if covered = drawable(v) && (room == 0 || e.high-room <= v && v <= e.low+room); covered {
		e.cover(v)
	}
	return covered
}

// axis leaves some slack at both ends, and gives a constant a range.
func (e extent) axis(label string) axis {
	size := max(math.Abs(e.low), math.Abs(e.high))
	slack := max((e.high-e.low)/20, size*1e-14)
	if e.low == e.high {
		slack = size / 10
	}
	if slack < 1/largest {
		slack = 1
	}
	return axis{label: label, low: e.low - slack, high: e.high + slack}
}

// ticks returns about that many labelled ticks at most.
func (a axis) ticks(most int) []plot.Tick {
	switch a.scale {
	case logCount:
		return logTicks(a.low, a.high, most, abbreviate)
	case logPercent:
		return logTicks(a.low, a.high, most, percent)
	case logValue:
		if a.zero == 0 {
			return logTicks(a.low, a.high, most, brief)
		}
		return append([]plot.Tick{{Value: a.zero, Label: "0"}}, logTicks(3*a.zero, a.high, most, brief)...)
	case whole:
		most = max(1, int(min(float64(most), math.Ceil(a.high-a.low))))
	}
	return valueTicks(a.low, a.high, most)
}

// nameTicks labels every name if those fit, or else every second, fifth, tenth and so on.
func (a axis) nameTicks(fits func([]plot.Tick) bool) []plot.Tick {
	const widest, most = 110, 60
	style := textStyle(nil, textSize)
	for decade := 1; ; decade *= 10 {
		for _, stride := range []int{decade, 2 * decade, 5 * decade} {
			if len(a.names) > most*stride {
				continue
			}
			var ticks []plot.Tick
			for i := 0; i < len(a.names); i += stride {
				ticks = append(ticks, plot.Tick{Value: float64(i), Label: fit(a.names[i], style, widest)})
			}
			if len(ticks) <= 1 || fits(ticks) {
				return ticks
			}
		}
	}
}

// logTicks labels 1, 2 and 5 in each decade, or else each decade, or else every so many.
func logTicks(low, high float64, most int, label func(float64) string) []plot.Tick {
	decades := math.Log10(high) - math.Log10(low)
	stride := max(1, int(math.Ceil(decades/float64(most))))
	var ticks []plot.Tick
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1; digit < 10 && (digit == 1 || stride == 1); digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 && power%stride == 0 || 3*decades < float64(most) && (digit == 2 || digit == 5) {
				tick.Label = label(tick.Value)
			}
			if low <= tick.Value && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

func abbreviate(count float64) string {
	suffixes := []string{"", "k", "M", "G", "T"}
	for count >= 1000 && len(suffixes) > 1 {
		count, suffixes = count/1000, suffixes[1:]
	}
	return strconv.FormatFloat(count, 'f', -1, 64) + suffixes[0]
}

func percent(share float64) string { return strconv.FormatFloat(100*share, 'g', 5, 64) + "%" }

func count(n int64) string { return strconv.FormatInt(n, 10) }

// number writes a value for a legend, with every digit that a user is likely to have typed.
func number(v float64) string { return strconv.FormatFloat(v, 'g', 13, 64) }

// brief writes three digits of a value, for where there is little room.
func brief(v float64) string {
	if size := math.Abs(v); 999.5 <= size && size < 1e6 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(v, 'g', 3, 64))
}

// valueTicks marks a linear axis at round numbers, with just the digits that tell them apart.
func valueTicks(low, high float64, most int) []plot.Tick {
	rough := (high - low) / float64(most)
	exponent := math.Floor(math.Log10(rough))
	step := math.Pow(10, exponent)
	switch {
	case rough > 5*step:
		step, exponent = 10*step, exponent+1
	case rough > 2*step:
		step *= 5
	case rough > step:
		step *= 2
	}
	magnitude := math.Floor(math.Log10(max(math.Abs(low), math.Abs(high))))
	format, digits := byte('f'), max(0, -exponent)
	if magnitude < -4 || magnitude > 6 && exponent > 3 {
		format, digits = 'e', max(0, magnitude-exponent)
	}
	var ticks []plot.Tick
	for i := int64(math.Ceil(low / step)); float64(i)*step <= high; i++ {
		value := float64(i) * step
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, format, int(digits), 64)})
	}
	return ticks
}

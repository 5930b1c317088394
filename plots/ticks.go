package plots

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// countTicks marks a logarithmic axis of counts: 100, 1k, 10k. A short axis also gets 200 and 500.
func countTicks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	for decade := 1.0; decade <= high; decade *= 10 {
		for digit := 1.0; digit < 10; digit++ {
			tick := plot.Tick{Value: digit * decade}
			if digit == 1 || high < 1000*low && (digit == 2 || digit == 5) {
				tick.Label = abbreviate(tick.Value)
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

// valueTicks marks a linear axis about five times, at round numbers, with just the digits that tell them apart.
func valueTicks(low, high float64) []plot.Tick {
	rough := (high - low) / 6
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
	if magnitude < -4 || magnitude > 6 {
		format, digits = 'e', max(0, magnitude-exponent)
	}
	var ticks []plot.Tick
	for i := int64(math.Ceil(low / step)); float64(i)*step <= high; i++ {
		value := float64(i) * step
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, format, int(digits), 64)})
	}
	return ticks
}

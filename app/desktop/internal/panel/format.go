// Package panel holds the parts of the window. Each shows values from the engine, and none drives it.
package panel

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"sojourn/app/internal/numeral"
	"sojourn/engine"
)

const unknown = "–"

// Estimate writes a result's value and interval down to the second digit of the interval's half width.
// Further digits would be noise.
func Estimate(r engine.Result) (value, interval string) {
	if math.IsNaN(r.Value) {
		return unknown, unknown
	}
	format, digits := byte('g'), 6
	bounded := numeral.IsFinite(r.Low) && numeral.IsFinite(r.High)
	if half := r.High/2 - r.Low/2; bounded && half > 0 {
		magnitude := int(math.Floor(math.Log10(max(math.Abs(r.Low), math.Abs(r.High)))))
		place := max(int(math.Floor(math.Log10(half)))-1, magnitude-7)
		if format, digits = 'f', max(0, -place); magnitude < -3 || magnitude > 7 {
			format, digits = 'e', magnitude-place
		}
	}
	write := func(v float64) string { return strconv.FormatFloat(v, format, digits, 64) }
	if !bounded {
		return write(r.Value), unknown
	}
	return write(r.Value), fmt.Sprintf("[%s, %s] at %s", write(r.Low), write(r.High), confidence(r.Confidence))
}

// confidence rounds down the long fractions that combined intervals have, to two digits of what they leave to chance.
func confidence(level float64) string {
	if text := numeral.Percent(level); len(text) <= len("68.27%") || !(level < 1) {
		return text
	}
	return numeral.Percent(1 - roundUp(1-level))
}

// roundUp leaves two significant digits.
func roundUp(v float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(v))-1)
	return math.Ceil(v/unit-1e-9) * unit
}

// relativeError rounds up, so that an error above its target never reads as equal to it.
func relativeError(r engine.Result) string {
	text := unknown
	switch e := r.RelativeError; {
	case !numeral.IsFinite(e):
	case e == 0:
		text = "0%"
	case e >= 10:
		text = ">1000%"
	default:
		text = numeral.Percent(roundUp(e))
	}
	if r.Target > 0 {
		text += " of " + numeral.Percent(r.Target)
	}
	return text
}

func modelTime(t float64) string {
	if t >= 1e5 && t < 1e15 {
		return numeral.Grouped(int64(t))
	}
	return strconv.FormatFloat(t, 'g', 6, 64)
}

func stepRate(perSecond float64) string {
	switch {
	case perSecond >= 1e6:
		return fmt.Sprintf("%.1f M steps/s", perSecond/1e6)
	case perSecond >= 1e3:
		return fmt.Sprintf("%.0f k steps/s", perSecond/1e3)
	}
	return fmt.Sprintf("%.0f steps/s", perSecond)
}

// Roughly writes a number of seconds in one unit.
func Roughly(seconds float64) string {
	switch {
	case seconds < 90:
		return fmt.Sprintf("%.0f s", max(seconds, 1))
	case seconds < 90*time.Minute.Seconds():
		return fmt.Sprintf("%.0f min", seconds/time.Minute.Seconds())
	case seconds < 48*time.Hour.Seconds():
		return fmt.Sprintf("%.0f h", seconds/time.Hour.Seconds())
	}
	return fmt.Sprintf("%.3g days", math.Round(seconds/24/time.Hour.Seconds()))
}

// OneLine joins the lines of text, for a place that has room for one.
func OneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

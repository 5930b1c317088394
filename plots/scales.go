package plots

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"sojourn/engine"
)

// A ruler places the values of a parameter along an axis.
type ruler struct {
	axis
	parameter string
	places    map[string]float64
}

// namedRuler gives each value an equal share of the axis: numbers in their order, and texts in the order of the study.
func (s Sweep) namedRuler(all []reading, parameter string) ruler {
	r := ruler{axis{label: parameter, scale: named}, parameter, make(map[string]float64)}
	note := func(value string) {
		if _, isNoted := r.places[value]; !isNoted {
			r.places[value], r.names = numeric(value), append(r.names, value)
		}
	}
	for _, value := range s.Planned[parameter] {
		note(strings.TrimSpace(value))
	}
	for _, reading := range all {
		value, _ := setting(reading.point, parameter)
		note(value)
	}
	if r.isNumeric() {
		slices.SortStableFunc(r.names, func(a, b string) int { return cmp.Compare(r.places[a], r.places[b]) })
	}
	for i, value := range r.names {
		r.places[value] = float64(i)
	}
	r.low, r.high = -0.5, float64(len(r.names))-0.5
	return r
}

func (r ruler) isNumeric() bool {
	return !slices.ContainsFunc(r.names, func(value string) bool { return math.IsNaN(numeric(value)) })
}

// ruler sets numbers to scale, which is logarithmic if they were chosen that way.
func (s Sweep) ruler(all []reading, parameter string) ruler {
	r := s.namedRuler(all, parameter)
	if !r.isNumeric() || len(r.names) == 1 {
		return r
	}
	values := make([]float64, len(r.names))
	for i, name := range r.names {
		values[i] = numeric(name)
		r.places[name] = values[i]
	}
	span := extent{values[0], values[len(values)-1], true}
	switch {
	case span.low > 1/largest && span.high >= 30*span.low && isGeometric(values):
		r.axis = span.logAxis(parameter)
	case slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) }):
		r.axis = span.axis(parameter)
	default:
		r.axis = span.axis(parameter)
		r.scale = whole
	}
	return r
}

func (r ruler) of(reading reading) float64 {
	value, _ := setting(reading.point, r.parameter)
	return r.places[value]
}

// isGeometric reports whether the median of sorted, positive values is nearer to the middle of a logarithmic axis than of a linear one.
func isGeometric(sorted []float64) bool {
	low, median, high := sorted[0], sorted[len(sorted)/2], sorted[len(sorted)-1]
	return math.Abs((math.Log(median)-math.Log(low))/(math.Log(high)-math.Log(low))-0.5) < math.Abs((median-low)/(high-low)-0.5)
}

func (e extent) logAxis(label string) axis {
	slack := math.Pow(10, min(3, (math.Log10(e.high)-math.Log10(e.low))/20))
	return axis{label: label, low: e.low / slack, high: e.high * slack, scale: logValue}
}

// spansDecades returns the range of the positive values, and whether a logarithmic scale would serve all the values better.
func spansDecades(all []reading) (positive extent, does bool) {
	var values []float64
	for _, r := range all {
		if r.isKnown() && r.value < 0 {
			return positive, false
		} else if r.isKnown() && r.value > 1/largest {
			values = append(values, r.value)
		}
	}
	slices.Sort(values)
	positive.cover(values...)
	ratio := positive.high / positive.low
	return positive, ratio >= 1000 || ratio >= 50 && isGeometric(values)
}

// resultAxis frames the values, and those of their intervals and bounds that would not flatten them.
func resultAxis(label string, all []reading, required []engine.Requirement) axis {
	values, isLog := spansDecades(all)
	if !isLog {
		for _, r := range all {
			values.cover(r.value)
		}
	}
	frame := values
	include := func(v, reach float64) {
		near, factor := values, reach*reach*reach
		if !isLog && near.coverNear(v, reach) || isLog && values.low/factor <= v && v <= values.high*factor {
			frame.cover(v)
		}
	}
	for _, r := range all {
		reach := 2.0
		if !r.isRough && !isLog {
			reach = math.MaxFloat32 // values that differ only by chance must be seen to do so
		}
		include(r.low, reach)
		include(r.high, reach)
	}
	values = frame
	for _, q := range required {
		include(q.Bound, 6)
	}
	if !isLog {
		return frame.axis(label)
	}
	zero := 0.0
	if slices.ContainsFunc(all, func(r reading) bool { return r.isKnown() && r.value <= 1/largest }) {
		zero = frame.low / 10
		frame.cover(zero)
	}
	a := frame.logAxis(label)
	a.zero = zero
	return a
}

// place returns where a value is drawn: a logarithmic axis has no place of its own for 0 or less.
func (a axis) place(v float64) float64 {
	if a.scale == logValue && v < max(a.low, a.zero) {
		return max(a.low, a.zero)
	}
	return v
}

// withFloor returns the axis with a strip at its low end for the points that have no value, and the middle of that strip.
func (a axis) withFloor() (axis, float64) {
	const share = 0.03
	if a.scale == logValue {
		step := math.Pow(10, min(1, share*(math.Log10(a.high)-math.Log10(a.low))))
		a.low /= step
		return a, a.low * step
	}
	floor := a.low
	a.low -= share * (a.high - a.low)
	return a, floor
}

// boundMarks draws requirements across an axis, as levels or as cuts.
func boundMarks(s shape, a axis, name string, required []engine.Requirement) (marks []mark) {
	for _, q := range required {
		m := mark{shape: s, label: name + " " + string(q.Op) + " " + number(q.Bound), ink: boundInk, dashes: dotted}
		if a.low <= q.Bound && q.Bound <= a.high {
			m.points = []datum{{x: q.Bound, y: q.Bound}}
		} else {
			m.label += " (off scale)"
		}
		marks = append(marks, m)
	}
	return marks
}

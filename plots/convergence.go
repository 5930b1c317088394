package plots

import (
	"image"
	"math"
	"slices"

	"sojourn/engine"
)

const (
	maxPoints = 300 // the time to stroke a line grows fast with its points
	noHistory = "The plot starts once this monitor has an estimate. A monitor written in the model itself keeps no history to plot."
)

// Known is what can be set beside a monitor's estimate.
type Known struct {
	Exact  *float64 // the true value, or nil
	Bounds []Bound
}

// A Bound is the limit that a requirement sets.
type Bound struct {
	Relation string // such as "<"
	Value    float64
}

// Convergence draws [Estimate] in size pixels, at scale pixels to the point.
// It is nil while the monitor has fewer than two estimates.
func Convergence(r engine.Result, palette Palette, size image.Point, scale float64) image.Image {
	if len(estimates(r)) < 2 {
		return nil
	}
	return Estimate(r, Known{}).Image(palette, size, scale)
}

// Estimate plots a monitor's estimate and confidence interval against its number of rewards, with its warm-up
// and the band that the interval must narrow to.
func Estimate(r engine.Result, known Known) Figure {
	all := estimates(r)
	if len(all) == 0 {
		return blank(r.Name, noHistory)
	}
	// The first estimates are wild, and would take most of a logarithmic axis.
	last := all[len(all)-1]
	from := last.Samples / 1000
	if r.WarmUp > 0 {
		from = min(from, r.WarmUp/3)
	}
	points := thinned(all[slices.IndexFunc(all, func(p engine.Point) bool { return p.Samples > from }):])
	c := chart{title: r.Name, x: rewardsAxis(points)}
	var data []datum
	for _, p := range points {
		data = append(data, datum{float64(p.Samples), p.Value, p.Low, p.High})
	}
	c.add(mark{shape: line, label: "estimate", points: data}, mark{shape: band, label: percent(r.Confidence) + " interval", points: data})

	values, exact := valueRange(points), math.NaN()
	if known.Exact != nil && drawable(*known.Exact) {
		exact = *known.Exact
		values.cover(exact)
		c.add(levels("exact "+number(exact), strongInk, dashDotted, exact))
	}
	frame := values
	refer := func(m mark) {
		for _, d := range m.points {
			if near := values; near.coverNear(d.y, 6) {
				frame.cover(d.y)
			}
		}
		if !slices.ContainsFunc(m.points, func(d datum) bool { return frame.low <= d.y && d.y <= frame.high }) {
			m.label += " (off scale)"
		}
		c.add(m)
	}
	if half, label := target(r, last.Value); half > 0 {
		refer(levels(label, targetInk, dashed, last.Value-half, last.Value+half))
	}
	for _, b := range known.Bounds {
		if drawable(b.Value) {
			refer(levels("required "+b.Relation+" "+number(b.Value), boundInk, dotted, b.Value))
		}
	}
	if r.WarmUp > 0 {
		end := []datum{{x: float64(r.WarmUp), high: float64(r.WarmUp)}}
		c.add(mark{shape: shade, ink: mutedInk, label: "warm-up: " + count(r.WarmUp) + " cut", points: end}, mark{shape: cut, ink: mutedInk, thin: true, points: end})
	}
	c.y = frame.axis(r.Kind)

	c.data.header = []string{"monitor", "rewards", "time", "estimate", "low", "high", "warm-up", "exact"}
	for _, p := range all {
		c.data.add(r.Name, float64(p.Samples), p.Time, p.Value, p.Low, p.High, float64(r.WarmUp), exact)
	}
	return single(c)
}

// target returns the half-width that counts as accurate around value: the wider of the relative and the absolute one.
func target(r engine.Result, value float64) (half float64, label string) {
	if half = r.Target * math.Abs(value); r.Precision > half {
		return r.Precision, "target ±" + number(r.Precision)
	}
	return half, "target ±" + percent(r.Target)
}

// RelativeError plots the bound on a monitor's relative error against its number of rewards, on logarithmic axes.
func RelativeError(r engine.Result) Figure {
	all := estimates(r)
	if len(all) == 0 {
		return blank(r.Name, noHistory)
	}
	c := chart{title: r.Name, data: table{header: []string{"monitor", "rewards", "relative error", "target"}}}
	for _, p := range all {
		c.data.add(r.Name, float64(p.Samples), p.RelativeError(), r.Target)
	}
	plottable := func(p engine.Point) bool { return p.RelativeError() > 1/largest && drawable(p.RelativeError()) }
	first := slices.IndexFunc(all, plottable)
	if first < 0 {
		if all[len(all)-1].RelativeError() == 0 {
			return blank(r.Name, "The interval has no width, so the relative error is zero.")
		}
		return blank(r.Name, "The relative error is unbounded until there is an interval that does not hold zero.")
	}
	points := thinned(all[first:])
	bound := mark{shape: line, label: "error bound"}
	var errors extent
	var latest datum
	for _, p := range points {
		d := datum{x: float64(p.Samples), y: math.NaN()}
		if plottable(p) {
			d.y = p.RelativeError()
			latest = d
		}
		errors.cover(d.y)
		bound.points = append(bound.points, d)
	}
	c.x = rewardsAxis(points)
	slope := mark{shape: line, label: "slope of 1/√n", ink: mutedInk, dashes: dotted, thin: true}
	for _, n := range []float64{c.x.low, c.x.high} {
		slope.points = append(slope.points, datum{x: n, y: latest.y * math.Sqrt(latest.x/n)})
	}
	c.add(bound, slope)
	errors.high = min(errors.high, max(10, 100*latest.y)) // an interval that grazes zero would flatten the rest
	if r.Target > 0 {
		errors.cover(r.Target)
		c.add(levels("target "+percent(r.Target), targetInk, dashed, r.Target))
	}
	c.y = axis{label: "relative error", low: errors.low / 2, high: errors.high * 2, scale: logPercent}
	return single(c)
}

// estimates returns those that can be drawn, up to the present one.
func estimates(r engine.Result) []engine.Point {
	var points []engine.Point
	for _, p := range r.History {
		if p.Samples > 0 && p.Samples < r.Samples && drawable(p.Value) && (points == nil || p.Samples > points[len(points)-1].Samples) {
			points = append(points, p)
		}
	}
	if r.Samples > 0 && drawable(r.Value) {
		points = append(points, engine.Point{Samples: r.Samples, Time: math.NaN(), Value: r.Value, Low: r.Low, High: r.High})
	}
	return points
}

// thinned keeps about maxPoints, with the first and the last.
func thinned(all []engine.Point) []engine.Point {
	var points []engine.Point
	for i := 0; i < len(all)-1; i += len(all)/maxPoints + 1 {
		points = append(points, all[i])
	}
	return append(points, all[len(all)-1])
}

func rewardsAxis(points []engine.Point) axis {
	a := axis{label: "rewards", low: float64(points[0].Samples), high: float64(points[len(points)-1].Samples), scale: logCount}
	if a.high < 5*a.low { // too short for two ticks
		a.low, a.high = max(a.high/5, 0.8), a.high*1.25
	}
	return a
}

// valueRange frames the later estimates and intervals. The first would flatten the rest.
func valueRange(points []engine.Point) (values extent) {
	last := points[len(points)-1]
	values.cover(last.Low, last.High)
	for _, p := range points {
		if p.Samples >= last.Samples/1000 {
			values.cover(p.Value)
		}
	}
	settled := values
	for _, p := range points {
		for _, end := range []float64{p.Low, p.High} {
			if near := settled; p.Samples >= last.Samples/200 && near.coverNear(end, 2) {
				values.cover(end)
			}
		}
	}
	return values
}

package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	mostColoured = 1 + len(curveColours)
	mostCurves   = 100
	mostBarred   = 60 // the intervals of a longer curve are a band
)

// A curve is the readings that share their other parameters, in the order of the axis.
type curve struct {
	label    string
	readings []reading
	isJoined bool
}

// Curves plots a result against a parameter, with error bars, in one curve for each combination of the other parameters.
func Curves(s Sweep, result, parameter string) Figure {
	c := chart{title: result + " against " + parameter}
	all := s.readings(result)
	if reason := unfit(all, result, parameter); reason != "" {
		return blank(c.title, reason)
	}
	x, required := s.ruler(all, parameter), bounds(all, result)
	c.x, c.y, c.data = x.axis, resultAxis(result, withSolved(all), required), s.pointTable(result)
	floor := c.y.low
	if slices.ContainsFunc(all, func(r reading) bool { return !r.isKnown() }) {
		c.y, floor = c.y.withFloor()
	}

	curves := curvesOf(all, x)
	shown := spread(curves, mostCurves)
	coloured := spread(shown, mostColoured)
	var missing gaps
	best, isBest := mark{shape: symbols, symbol: halo, ink: strongInk, sparse: true, label: s.bestLabel()}, s.isBest()
	for _, r := range all {
		if !r.isKnown() {
			missing.add(r.point, x.of(r), floor)
			c.spots = append(c.spots, spot{x.of(r), floor, r.point.Index})
		} else if isBest[r.point.Index] {
			best.points = append(best.points, datum{x: x.of(r), y: c.y.place(r.value)})
		}
	}
	for _, cv := range shown {
		for _, r := range cv.readings {
			if r.isKnown() {
				c.spots = append(c.spots, spot{x.of(r), c.y.place(r.value), r.point.Index})
			}
		}
		if !slices.Contains(coloured, cv) {
			c.add(mark{shape: line, ink: faintInk, thin: true, points: envelope(cv.data(x, c.y), maxPoints/2)})
		}
	}
	for i, cv := range coloured {
		c.add(cv.marks(x, c.y, i, len(coloured))...)
	}
	if len(shown) > len(coloured) {
		label := fmt.Sprintf("%d more curves", len(shown)-len(coloured))
		if len(curves) > len(shown) {
			label += fmt.Sprintf(", of %d", len(curves)-len(coloured))
		}
		c.add(mark{shape: line, ink: faintInk, thin: true, label: label})
	}
	if slices.ContainsFunc(all, reading.hasSolved) {
		for _, cv := range coloured {
			c.add(cv.solvedMarks(x, c.y, result)...)
		}
		if len(coloured) == 1 && coloured[0].label == "" { // a lone curve has no key, and could be taken for the solver's
			c.add(curvePath("simulated", 0))
		}
		c.add(solvedKeys(all, result)...)
	}
	c.add(boundMarks(level, c.y, "required", required)...)
	c.add(statusKeys(all)...)
	if len(best.points) > 0 {
		c.add(best)
	}
	c.add(missing.marks()...)
	return single(c)
}

// curvesOf makes one cloud of designs that have little in common, as the rows of a file may.
func curvesOf(all []reading, x ruler) (curves []*curve) {
	byLabel := make(map[string]*curve)
	for _, r := range all {
		label := others(r.point, x.parameter)
		if byLabel[label] == nil {
			byLabel[label] = &curve{label: label, isJoined: x.scale != named}
			curves = append(curves, byLabel[label])
		}
		byLabel[label].readings = append(byLabel[label].readings, r)
	}
	if len(curves) > mostColoured && len(all) < 2*len(curves) {
		curves = []*curve{{readings: slices.Clone(all)}}
	}
	for _, cv := range curves {
		slices.SortStableFunc(cv.readings, func(a, b reading) int { return cmp.Compare(x.of(a), x.of(b)) })
	}
	return curves
}

// spread picks at most that many, evenly, with the first and the last.
func spread[T any](all []T, most int) []T {
	if len(all) <= most {
		return all
	}
	picked := make([]T, most)
	for i := range picked {
		picked[i] = all[i*(len(all)-1)/(most-1)]
	}
	return picked
}

func (cv *curve) data(x ruler, y axis) []datum {
	data := make([]datum, len(cv.readings))
	for i, r := range cv.readings {
		data[i] = datum{x.of(r), math.NaN(), math.NaN(), math.NaN()}
		if r.isKnown() {
			data[i] = datum{x.of(r), y.place(r.value), y.place(r.low), y.place(r.high)}
		}
	}
	return data
}

// curvePath is the line of the ith curve. Curves differ in their dashes as well as in colour.
func curvePath(label string, i int) mark {
	path := mark{shape: line, label: label, thin: true, symbol: noSymbol, dashes: [...][]vg.Length{nil, dashed, dashDotted, {1.5, 1.5}}[i%4]}
	if i > 0 {
		path.ink = curveInk + ink(i-1)
	}
	return path
}

// marks draws the ith of n curves.
func (cv *curve) marks(x ruler, y axis, i, n int) []mark {
	data, isLong := cv.data(x, y), len(cv.readings) > mostBarred
	path := curvePath(cv.label, i)
	intervals := mark{shape: whiskers, ink: path.ink, symbol: noSymbol, sparse: isLong}
	points := scatter{ink: path.ink, sparse: isLong}
	stride := 1
	if isLong && cv.isJoined { // symbols then stand apart, and where the status changes
		stride = 3 * len(data) / mostBarred
	}
	for j, r := range cv.readings {
		if r.isKnown() && (j%stride == 0 || r.status() != cv.readings[j-1].status()) {
			intervals.points = append(intervals.points, data[j])
			points.add(r.status(), data[j].x, data[j].y)
		}
	}
	if cv.isJoined {
		path.points = envelope(data, maxPoints)
	} else {
		path.shape, path.symbol, path.thin = symbols, dot, false
	}
	if isLong && cv.isJoined {
		intervals.shape, intervals.points = band, path.points
	}
	marks := append([]mark{path, intervals}, points.marks...)
	if x.scale == named { // side by side, and within reach of a click on their common place
		for j := range marks {
			marks[j].shift = vg.Length(2*i-n+1) * min(4, 10/vg.Length(n))
		}
	}
	return marks
}

// envelope keeps about that many points of a line: of each stretch the lowest and the highest, so that no peak is lost.
// They take the widest interval of their stretch.
func envelope(data []datum, most int) (kept []datum) {
	if len(data) <= most {
		return data
	}
	for stretch := range slices.Chunk(data, 2*len(data)/most+1) {
		known := slices.DeleteFunc(slices.Clone(stretch), func(d datum) bool { return !drawable(d.y) })
		if len(known) == 0 {
			kept = append(kept, stretch[0])
			continue
		}
		var interval extent
		for _, d := range known {
			interval.cover(d.low, d.high)
		}
		byHeight := func(a, b datum) int { return cmp.Compare(a.y, b.y) }
		ends := []datum{slices.MinFunc(known, byHeight), slices.MaxFunc(known, byHeight)}
		if ends[0].x > ends[1].x {
			slices.Reverse(ends)
		}
		for _, d := range ends {
			if interval.known {
				d.low, d.high = interval.low, interval.high
			}
			kept = append(kept, d)
		}
	}
	return kept
}

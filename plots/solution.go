package plots

import (
	"math"
	"slices"

	"sojourn/engine/kind"
)

// BySeriesTitle groups the curves of a solution as they share plots.
func BySeriesTitle(all []kind.Series) (groups [][]kind.Series) {
	for _, s := range all {
		if i := slices.IndexFunc(groups, func(g []kind.Series) bool { return g[0].Title == s.Title }); i >= 0 {
			groups[i] = append(groups[i], s)
		} else {
			groups = append(groups, []kind.Series{s})
		}
	}
	return groups
}

// Series plots curves of a solution in one chart, with the title and the labels of the first.
func Series(curves ...kind.Series) Figure {
	const nothing = "The solution has no values to plot."
	if len(curves) == 0 {
		return blank("", nothing)
	}
	first := curves[0]
	c := chart{title: first.Title, data: table{header: []string{"series", first.XLabel, first.YLabel}}}
	var xs extent
	var values []reading
	isWhole := true
	lines := make([][]datum, len(curves))
	for i, s := range curves {
		for j := range min(len(s.X), len(s.Y)) {
			if c.data.add(s.Name, s.X[j], s.Y[j]); !drawable(s.X[j]) {
				continue
			}
			xs.cover(s.X[j])
			isWhole = isWhole && s.X[j] == math.Trunc(s.X[j])
			lines[i] = append(lines[i], datum{s.X[j], s.Y[j], math.NaN(), math.NaN()})
			values = append(values, reading{value: s.Y[j], low: math.NaN(), high: math.NaN()})
		}
	}
	if !slices.ContainsFunc(values, reading.isKnown) {
		return blank(c.title, nothing)
	}
	if c.x, c.y = xs.axis(first.XLabel), resultAxis(first.YLabel, values, nil); isWhole && xs.high > xs.low {
		c.x.scale = whole
	}
	for i, points := range lines[:min(len(lines), mostCurves)] {
		for j := range points {
			if drawable(points[j].y) {
				points[j].y = c.y.place(points[j].y)
			}
		}
		path := curvePath(curves[i].Name, i%mostColoured)
		if path.points = envelope(points, maxPoints); i >= mostColoured {
			path.label, path.ink, path.dashes = "", faintInk, nil
		}
		if c.add(path); len(points) <= mostBarred && i < mostColoured {
			c.add(mark{shape: symbols, ink: path.ink, thin: true, points: slices.DeleteFunc(slices.Clone(points), func(d datum) bool { return !drawable(d.y) })})
		}
	}
	if len(curves) > mostColoured {
		c.note(count(int64(len(curves)-mostColoured)) + " more curves")
	}
	return single(c)
}

// hasSolved reports whether a solved value stands beside the reading.
func (r reading) hasSolved() bool { return r.solved != nil }

// solvedMarks draws the solver's values along a curve, and crosses those that the run contradicts.
func (cv *curve) solvedMarks(x ruler, y axis, result string) []mark {
	path := mark{shape: line, ink: strongInk, thin: true, symbol: noSymbol, dashes: dotted}
	values := mark{shape: symbols, ink: strongInk, thin: true, symbol: square, sparse: true}
	misses := mark{shape: symbols, ink: missInk, symbol: cross}
	for _, r := range cv.readings {
		d := datum{x: x.of(r), y: math.NaN()}
		if r.hasSolved() {
			d.y = y.place(*r.solved)
			if values.points = append(values.points, d); slices.Contains(r.point.Disagreements(), result) {
				misses.points = append(misses.points, d)
			}
		}
		if cv.isJoined {
			path.points = append(path.points, d)
		}
	}
	path.points = envelope(path.points, maxPoints)
	return []mark{path, values, misses}
}

// solvedKeys explains those marks.
func solvedKeys(all []reading, result string) []mark {
	keys := []mark{{shape: line, ink: strongInk, thin: true, dashes: dotted, label: "exact"}}
	if slices.ContainsFunc(all, func(r reading) bool { return r.hasSolved() && !r.point.Solution.Exact }) {
		keys[0].label = "approximate"
	}
	if slices.ContainsFunc(all, func(r reading) bool { return slices.Contains(r.point.Disagreements(), result) }) {
		keys = append(keys, mark{shape: symbols, ink: missInk, symbol: cross, label: "the run disagrees"})
	}
	return keys
}

// withSolved adds the solver's values as readings of their own, for an axis to frame.
func withSolved(all []reading) []reading {
	both := slices.Clone(all)
	for _, r := range all {
		if r.hasSolved() {
			both = append(both, reading{point: r.point, value: *r.solved, low: math.NaN(), high: math.NaN()})
		}
	}
	return both
}

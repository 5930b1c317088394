package plots

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sojourn/engine/study"
)

const mostCaptions = 40

// Pareto plots the points by two objectives, each a result or a parameter, and picks out the front: [Sweep.Best].
func Pareto(s Sweep, x, y string) Figure {
	c := chart{title: y + " against " + x}
	xs, ys := s.readings(x), s.readings(y)
	if reason := cmp.Or(unfit(xs, x), unfit(ys, y)); reason != "" {
		return blank(c.title, reason)
	}
	c.x, c.y, c.data = resultAxis(x, xs, bounds(xs, x)), resultAxis(y, ys, bounds(ys, y)), s.pointTable(x, y)
	if _, isParameter := setting(xs[0].point, x); isParameter {
		if r := s.ruler(xs, x); r.scale != named {
			c.x = r.axis
		}
	}

	ruledOut, front := scatter{ink: faintInk, sparse: len(xs) > mostBarred}, scatter{sparse: len(s.Best) > mostBarred}
	beaten := scatter{ink: mutedInk, sparse: ruledOut.sparse}
	across := mark{shape: spans, sparse: front.sparse}
	upright := mark{shape: whiskers, symbol: noSymbol, sparse: front.sparse}
	names := mark{shape: captions}
	var plotted []reading
	isBest := s.isBest()
	for i, r := range ys {
		if !r.isKnown() || !xs[i].isKnown() {
			continue
		}
		r.isRough = r.isRough || xs[i].isRough
		at := datum{c.x.place(xs[i].value), c.y.place(r.value), c.y.place(r.low), c.y.place(r.high)}
		plotted, c.spots = append(plotted, r), append(c.spots, spot{at.x, at.y, r.point.Index})
		if !isBest[r.point.Index] {
			if r.point.Feasibility == study.Infeasible {
				ruledOut.add(r.status(), at.x, at.y)
			} else {
				beaten.add(r.status(), at.x, at.y)
			}
			continue
		}
		front.add(r.status(), at.x, at.y)
		upright.points = append(upright.points, at)
		across.points = append(across.points, datum{at.x, at.y, c.x.place(xs[i].low), c.x.place(xs[i].high)})
		if len(s.Best) <= mostCaptions {
			names.points, names.texts = append(names.points, at), append(names.texts, caption(r.point, x, y))
		}
	}
	if len(upright.points) > 0 {
		c.add(mark{shape: line, thin: true, symbol: noSymbol, points: frontLine(upright.points)}, across, upright)
		c.add(mark{shape: symbols, symbol: halo, sparse: front.sparse, label: s.bestLabel(), points: upright.points})
	}
	c.add(slices.Concat(ruledOut.marks, beaten.marks, front.marks, boundMarks(cut, c.x, x, bounds(xs, x)), boundMarks(level, c.y, y, bounds(ys, y)), statusKeys(plotted))...)
	c.add(names)
	if lacking := len(xs) - len(plotted); lacking > 0 {
		c.note(fmt.Sprintf("failed or without a value: %d", lacking))
	}
	return single(c)
}

// caption tells a design by the parameters that are not on an axis, without their paths.
func caption(p *study.Point, axes ...string) string {
	var texts []string
	for _, s := range p.Parameters {
		if !slices.Contains(axes, s.Name) {
			texts = append(texts, s.Name[strings.LastIndex(s.Name, ".")+1:]+"="+strings.TrimSpace(s.Value))
		}
	}
	return strings.Join(texts, " ")
}

// frontLine joins a front. It is nil for the shadow of a front of more objectives, which has no order.
func frontLine(front []datum) []datum {
	sorted := slices.SortedStableFunc(slices.Values(front), func(a, b datum) int { return cmp.Compare(a.x, b.x) })
	rising := func(a, b datum) int { return cmp.Compare(a.y, b.y) }
	if !slices.IsSortedFunc(sorted, rising) && !slices.IsSortedFunc(sorted, func(a, b datum) int { return rising(b, a) }) {
		return nil
	}
	return envelope(sorted, maxPoints)
}

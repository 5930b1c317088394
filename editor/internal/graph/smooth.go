package graph

import (
	"math"
	"slices"
)

// smooth cuts the corners of a line that may be curved, and rounds those that remain.
func (r *router) smooth(edge int, l line) line {
	if r.Square {
		return l
	}
	if l = r.round(edge, r.pull(edge, l)); !r.ideal(edge, l) {
		l.surcharge = 2 * curveCost
		if e := r.Edges[edge]; r.Nodes[e.From].Round && r.Nodes[e.To].Round {
			l.surcharge += lopsidedCost
		}
	}
	return l
}

// pull leaves out each corner that the line is better off without.
func (r *router) pull(edge int, l line) line {
	e := r.Edges[edge]
	cost := func(points []vec, from, to int, limit float64) float64 {
		last := len(points) - 1
		return r.slant(e.From, points[0], points[1]) + r.slant(e.To, points[last], points[last-1]) + r.wayCost(edge, points[from:to+1], limit)
	}
	for pulled := true; pulled && !r.tired(); {
		pulled = false
		for i := 1; i < len(l.points)-1 && (e.From != e.To || len(l.points) > 4); i++ {
			shorter := line{points: slices.Delete(slices.Clone(l.points), i, i+1), label: l.label}
			if now := cost(l.points, i-1, i+1, math.Inf(1)); shorter.hugsLabel() && shorter.passesLabel() && cost(shorter.points, i-1, i, now+1) < now+1 {
				l, pulled = shorter, true
			}
		}
	}
	return l
}

// passesLabel reports whether the label, if any, is beside the line away from its corners, which are yet to be rounded.
func (l line) passesLabel() bool {
	for i := 1; i < len(l.points); i++ {
		a, b := l.points[i-1], l.points[i]
		share := min(loopPitch/a.to(b), 0.5)
		if (segment{a.toward(b, share), b.toward(a, share)}).hits(l.label, labelGap+3) {
			return true
		}
	}
	return l.label.Empty()
}

// round replaces each corner by the widest curve that touches nothing new.
func (r *router) round(edge int, l line) line {
	const widest, arrow = 90, 7
	last := len(l.points) - 1
	done := []vec{l.points[0]}
	for i := 1; i < last; i++ {
		corner := l.points[i]
		arm := func(j int) vec {
			d := l.points[j].sub(corner)
			if j == 0 || j == last {
				return d.unit().mul(clamp(d.length()-arrow, 0, widest))
			}
			return d.unit().mul(min(d.length()/2, widest))
		}
		back, on := arm(i-1), arm(i+1)
		curve := bezier(corner.add(back.unit().mul(min(back.length(), 4))), corner, corner.add(on.unit().mul(min(on.length(), 4))))
		for _, limit := range []float64{widest, 45, 22, 10} {
			if r.tired() {
				break
			}
			a, b := corner.add(back.unit().mul(min(back.length(), limit))), corner.add(on.unit().mul(min(on.length(), limit)))
			wide, sharp := bezier(a, corner, b), r.wayCost(edge, []vec{a, corner, b}, math.Inf(1))+grazeCost
			if (line{points: slices.Concat(done, wide, l.points[i+1:]), label: l.label}).hugsLabel() && r.wayCost(edge, wide, sharp) < sharp {
				curve = wide
				break
			}
		}
		done = append(done, curve...)
	}
	return line{points: corners(append(done, l.points[last])), label: l.label}
}

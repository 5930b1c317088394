package graph

import (
	"image"
	"math"
)

// A choice is the search for the line of one edge.
type choice struct {
	*router
	edge int
	best line
	cost float64

	former   []vec // the way that the edge had
	mirrored bool  // its bundle is tried in the other order

	bare     []vec // the cheapest way that has no room for the label
	bareCost float64
}

// consider takes a line if it is the cheapest so far, with a head start.
func (c *choice) consider(l line, lead float64) {
	cost := l.surcharge + c.price(c.edge, l, c.cost-l.surcharge+lead)
	if cost < collision {
		cost -= lead
	}
	if cost < c.cost {
		c.best, c.cost = l, cost
	}
}

// labelStops are the fractions of a line at which its label may be, the best first.
var labelStops = []float64{0.5, 0.42, 0.58, 0.33, 0.67, 0.24, 0.76, 0.15, 0.85}

// try considers a way with the best place for the label along it.
func (c *choice) try(points []vec, surcharge float64) {
	if len(points) < 2 || surcharge+length(points) >= c.cost {
		return
	}
	if c.cost < collision && c.blocked(c.edge, points) {
		return
	}
	cost := surcharge + c.endsCost(c.edge, points)
	if cost += c.wayCost(c.edge, points, c.cost-cost); cost >= c.cost {
		return
	}
	size := c.Edges[c.edge].Label
	if size.X <= 0 || size.Y <= 0 {
		c.best, c.cost = line{points: points, surcharge: surcharge}, cost
		return
	}
	if c.bare == nil || cost < c.bareCost {
		c.bare, c.bareCost = points, cost
	}
	const offCentreCost, innerSideCost = 70, 8
	whole, chord := length(points), points[0].toward(points[len(points)-1], 0.5)
	for _, stop := range labelStops {
		p, direction := along(points, stop*whole)
		outer := direction.normal()
		if outer.dot(p.sub(chord).add(vec{1, -1})) < 0 {
			outer = outer.mul(-1)
		}
		for i, side := range []vec{outer, outer.mul(-1)} {
			total := cost + offCentreCost*math.Abs(stop-0.5) + innerSideCost*float64(i)
			if total >= c.cost {
				break
			}
			l := line{points, beside(p, side, size), surcharge + total - cost}
			if total += c.labelCost(c.edge, l); total < c.cost {
				c.best, c.cost = l, total
			}
		}
	}
}

// beside returns a label next to the point p of a line, on the side that normal points to.
// It is centred on a level or upright line, and has a corner towards a slanted one.
func beside(p, normal vec, size image.Point) image.Rectangle {
	offset := vec{clamp(5*normal.x, -1, 1) * float64(size.X) / 2, clamp(5*normal.y, -1, 1) * float64(size.Y) / 2}
	short := reach(image.Rectangle{Max: size}, normal) - offset.dot(normal)
	return around(p.add(offset).add(normal.mul(labelGap+short)), size)
}

// hugsLabel reports whether the label, if any, is clear of the line but close enough to be seen to belong to it.
func (l line) hugsLabel() bool {
	return l.label.Empty() || l.touches(l.label, labelGap+3) && !l.touches(l.label, 3)
}

package graph

import (
	"cmp"
	"image"
	"math"
	"slices"

	"sojourn/editor/internal/route"
)

// mostEffort is the work after which lines are no longer improved, only kept from colliding.
// It is counted, not timed, so that the picture is the same everywhere.
const mostEffort = 12_000_000

// A router finds the lines of edges on a field.
type router struct {
	*field
	plane   route.Plane
	bundles map[[2]int][]int // the edges between each pair of nodes
}

func newRouter(t *tree, boxes []image.Rectangle) *router {
	r := &router{field: newField(t, boxes), bundles: map[[2]int][]int{}}
	for i, e := range t.Edges {
		r.bundles[e.pair()] = append(r.bundles[e.pair()], i)
	}
	return r
}

func (e Edge) pair() [2]int { return [2]int{min(e.From, e.To), max(e.From, e.To)} }

func (r *router) tired() bool { return r.effort > mostEffort }

// connect returns the lines of the automatic layout.
func connect(t *tree, boxes []image.Rectangle, sketches []line) []line {
	r := newRouter(t, boxes)
	var sketched, others []int
	for i, sketch := range sketches {
		if r.draw(i, sketch); len(sketch.points) == 0 {
			others = append(others, i)
		} else {
			sketched = append(sketched, i)
		}
	}
	for _, i := range r.shortestFirst(sketched) {
		if e := t.Edges[i]; e.From != e.To {
			r.draw(i, r.smooth(i, sketches[i]))
		}
	}
	for _, i := range sketched {
		if e := t.Edges[i]; e.From != e.To || t.Square {
			r.improve(i)
		}
	}
	r.routeAll(others, sketches)
	return r.lines
}

// reconnect returns the lines between boxes that were moved from where they were arranged.
func reconnect(t *tree, arranged, boxes []image.Rectangle, sketches []line) []line {
	intact := func(e Edge) bool {
		by := boxes[e.From].Min.Sub(arranged[e.From].Min)
		return arranged[e.From].Add(by) == boxes[e.From] && arranged[e.To].Add(by) == boxes[e.To]
	}
	if slices.ContainsFunc(t.Edges, func(e Edge) bool { return e.From != e.To && intact(e) }) {
		sketches = connect(t, arranged, sketches)
	}
	r := newRouter(t, boxes)
	kept := make([]line, len(t.Edges))
	var others []int
	for i, e := range t.Edges {
		if intact(e) {
			kept[i] = sketches[i].moved(boxes[e.From].Min.Sub(arranged[e.From].Min))
		}
		// One or two loops can go on whichever sides the other edges leave free.
		if !intact(e) || e.From == e.To && len(t.loops[e.From]) <= 2 && r.disturbs(e.From, kept[i], intact) ||
			r.price(i, kept[i], math.Inf(1)) >= collision {
			others = append(others, i)
		} else {
			r.draw(i, kept[i])
		}
	}
	r.routeAll(others, kept)
	return r.lines
}

// disturbs reports whether a loop is in the way of an edge of its node that has to find a new line.
func (r *router) disturbs(node int, loop line, intact func(Edge) bool) bool {
	return slices.ContainsFunc(r.Edges, func(e Edge) bool {
		direct := segment{centre(r.boxes[e.From]), centre(r.boxes[e.To])}
		return (e.From == node || e.To == node) && !intact(e) && direct.hits(loop.bounds(), labelSpace)
	})
}

// shortestFirst sorts edges, since the short ones have the fewest good ways to go. Loops have the most.
func (r *router) shortestFirst(edges []int) []int {
	span := func(edge int) float64 {
		e := r.Edges[edge]
		if e.From == e.To {
			return 300
		}
		return centre(r.boxes[e.From]).to(centre(r.boxes[e.To]))
	}
	slices.SortStableFunc(edges, func(a, b int) int { return cmp.Compare(span(a), span(b)) })
	return edges
}

// routeAll finds lines for edges that have none, and then lets each reconsider in view of the later ones.
func (r *router) routeAll(edges []int, suggested []line) {
	for _, i := range r.shortestFirst(edges) {
		c := choice{router: r, edge: i, cost: math.Inf(1)}
		if len(suggested[i].points) > 0 {
			c.consider(suggested[i], 0)
		}
		c.plainForms()
		c.detours()
		r.draw(i, c.best)
	}
	for range 2 {
		for _, i := range edges {
			r.improve(i)
		}
	}
}

// improve replaces the line of an edge if there is a clearly better one.
func (r *router) improve(edge int) {
	if r.tired() {
		return
	}
	const inertia = 12
	c := choice{router: r, edge: edge, cost: math.Inf(1)}
	now := r.lines[edge]
	r.draw(edge, line{})
	c.consider(now, -inertia)
	c.plainForms()
	if c.cost >= collision {
		c.detours()
	}
	r.draw(edge, c.best)
}

// A choice is the search for the line of one edge.
type choice struct {
	*router
	edge int
	best line
	cost float64

	bare     []vec // the cheapest way that has no room for the label
	bareCost float64
}

// consider takes a line if it is the cheapest so far, with a surcharge.
func (c *choice) consider(l line, surcharge float64) {
	if cost := surcharge + c.price(c.edge, l, c.cost-surcharge); cost < c.cost {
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
	cost := surcharge + c.endsCost(c.edge, points)
	if cost += c.wayCost(c.edge, points, c.cost-cost); cost >= c.cost {
		return
	}
	size := c.Edges[c.edge].Label
	if size.X <= 0 || size.Y <= 0 {
		c.best, c.cost = line{points: points}, cost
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
			l := line{points, beside(p, side, size)}
			if total += c.labelCost(c.edge, l); total < c.cost && l.hugsLabel() {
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

// hugsLabel reports whether the label, if any, is close enough to be seen to belong to the line.
func (l line) hugsLabel() bool { return l.label.Empty() || l.touches(l.label, labelGap+3) }

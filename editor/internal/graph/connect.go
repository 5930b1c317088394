package graph

import (
	"cmp"
	"image"
	"math"
	"slices"

	"sojourn/editor/internal/route"
)

// Effort is counted, not timed, so that the picture is the same everywhere.
const (
	tiringEffort     = 12_000_000 // after which lines are no longer improved, only kept from colliding
	exhaustingEffort = 60_000_000 // after which they may collide
)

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

func (r *router) tired() bool     { return r.effort > tiringEffort }
func (r *router) exhausted() bool { return r.effort > exhaustingEffort }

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
	slices.Reverse(sketched)      // the long ones lie outside, and make room for the others
	r.crossing = 4 * crossingCost // a short cut must not undo the ordering of the layers
	r.improveAll(sketched)
	r.crossing = crossingCost
	r.routeAll(others, sketches)
	for _, i := range slices.Concat(t.loops...) {
		r.improve(i)
	}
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
	r.improveAll(edges)
}

package graph

import (
	"math"
	"slices"
)

const (
	inertia     = 8   // how much better a line must be to replace another
	loopInertia = 120 // loops look best where they were put, side by side
)

// improveAll lets edges reconsider their lines. They get a second turn if a line near them moved after their first.
func (r *router) improveAll(edges []int) {
	listed := make([]bool, len(r.Edges))
	for _, i := range edges {
		listed[i] = true
	}
	turns := make([]int, len(r.Edges)) // the number of marks when each had its last
	for range 2 {
		for _, i := range edges {
			if r.tired() || turns[i] > 0 && !r.changedNear(i, turns[i]) {
				continue
			}
			e := r.Edges[i]
			if bundle := r.bundles[e.pair()]; len(bundle) > 1 && bundle[0] == i && e.From != e.To &&
				!slices.ContainsFunc(bundle, func(j int) bool { return !listed[j] }) {
				r.improveBundle(bundle)
			}
			r.improve(i)
			turns[i] = len(r.marks)
		}
	}
}

// changedNear reports whether anything was drawn near an edge since the field had so many marks.
func (r *router) changedNear(edge, marks int) (changed bool) {
	r.eachCell(r.lines[edge].bounds(), segment{}, leastGap, func(cell int) {
		if n := len(r.cells[cell]); n > 0 && int(r.cells[cell][n-1]) >= marks {
			changed = true
		}
	})
	return changed
}

// ideal reports whether a line has a form that no other beats. Between circles, that is not so for one of several.
func (r *router) ideal(edge int, l line) bool {
	e, d := r.Edges[edge], l.points[1].sub(l.points[0])
	round := r.Nodes[e.From].Round || r.Nodes[e.To].Round
	return len(l.points) == 2 && min(math.Abs(d.x), math.Abs(d.y)) < 0.5 && (!round || len(r.bundles[e.pair()]) == 1)
}

// settled reports whether the line of an edge is ideal, and touches nothing.
func (r *router) settled(edge int) bool {
	l := r.lines[edge]
	return r.ideal(edge, l) && r.price(edge, l, collision) < length(l.points)+inertia
}

// improveBundle draws all edges between two nodes anew, if that is better. One at a time, they are in each other's way.
func (r *router) improveBundle(bundle []int) {
	if !slices.ContainsFunc(bundle, func(edge int) bool { return !r.settled(edge) }) {
		return
	}
	best, least := make([]line, len(bundle)), math.Inf(1)
	for i, edge := range bundle {
		best[i] = r.lines[edge]
	}
	e := r.Edges[bundle[0]]
	shortest := max(distance(r.boxes[e.From], r.boxes[e.To])-inertia, 0)
	redraw := func(choose func(i int, c *choice)) {
		for _, edge := range bundle {
			r.draw(edge, line{})
		}
		lines, cost := make([]line, len(bundle)), 0.0
		for i, edge := range bundle {
			c := choice{router: r, edge: edge, cost: least - cost - shortest*float64(len(bundle)-1-i), former: best[i].points}
			if choose(i, &c); len(c.best.points) == 0 {
				return
			}
			r.draw(edge, c.best)
			lines[i], cost = c.best, cost+c.cost
		}
		best, least = lines, cost-inertia
	}
	redraw(func(i int, c *choice) { c.consider(best[i], 0) })
	for _, mirrored := range []bool{false, true} {
		redraw(func(_ int, c *choice) {
			c.mirrored = mirrored
			c.plainForms()
		})
	}
	for i, edge := range bundle {
		r.draw(edge, best[i])
	}
}

// improve replaces the line of an edge if there is a clearly better one.
func (r *router) improve(edge int) {
	if r.settled(edge) {
		return
	}
	e, now := r.Edges[edge], r.lines[edge]
	c := choice{router: r, edge: edge, cost: math.Inf(1), former: now.points}
	if e.From == e.To {
		c.consider(now, loopInertia)
	} else {
		c.consider(now, inertia)
	}
	before := c.cost
	if e.From == e.To && (before < length(now.points) || len(r.loops[e.From]) > 2 && before < collision) {
		return
	}
	if c.plainForms(); c.cost >= collision {
		r.draw(edge, line{})
		c.detours()
	} else if c.cost == before {
		return
	}
	r.draw(edge, c.best)
}

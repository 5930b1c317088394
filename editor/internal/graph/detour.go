package graph

import (
	"image"
	"math"

	"sojourn/editor/internal/route"
)

// detours searches for a way round what is in between, unless the best line so far is good enough.
// If no way has room for the label, the label goes to a free place and the line goes by it.
func (c *choice) detours() {
	e := c.Edges[c.edge]
	good := func() bool {
		return c.cost < collision && (c.tired() || c.cost < 1.5*length(c.best.points)+2*crossingCost)
	}
	passable := func() bool {
		return c.bare != nil && c.bareCost < length(c.bare)+headCost || c.cost < length(c.best.points)+headCost
	}
	if c.exhausted() && c.cost < math.Inf(1) {
		return
	}
	from, to := centre(c.boxes[e.From]), centre(c.boxes[e.To])
	if !good() && e.From != e.To && (c.bare == nil || !passable()) {
		starts, ends := c.gates(e.From, to), c.gates(e.To, from)
		for i, pair := range [][2]int{{0, 0}, {1, 1}, {0, 1}, {1, 0}} {
			if i > 0 && (passable() || c.tired() && c.cost < collision) {
				break
			}
			way := c.smooth(c.edge, line{points: c.search(starts[pair[0]], ends[pair[1]], line{})})
			c.try(way.points, way.surcharge)
		}
	}
	if good() || c.bare == nil {
		return
	}
	middle, _ := along(c.bare, length(c.bare)/2)
	tries := 0
	for berth := range c.berths(middle) {
		c.passBy(berth)
		if tries++; c.cost < collision && (tries >= 2 || c.tired()) || tries == 8 || c.exhausted() {
			break
		}
	}
}

// berths yields free places for the label, each with a stretch of line beside it, in widening rings around a point.
func (c *choice) berths(middle vec) func(yield func(line) bool) {
	size := c.Edges[c.edge].Label
	return func(yield func(line) bool) {
		for ring, radius := 0, 0.0; ; ring, radius = ring+1, radius*1.1+laneSpacing {
			count := min(1+6*ring, 24)
			for i := range count {
				sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(count))
				p := at(middle.add(vec{cos, sin}.mul(radius)).point())
				for _, side := range sides {
					label := beside(p, side, size)
					half := sideways(side).mul(math.Round(min(reach(label, sideways(side)), loopPitch)))
					berth := line{points: []vec{p.sub(half), p.add(half)}, label: label}
					wide := line{points: []vec{p.sub(half).sub(half.unit().mul(leastGap)), p.add(half).add(half.unit().mul(leastGap))}, label: label}
					stray := 0.0
					if ring > 12 {
						stray = strayCost
					}
					if cost := c.labelCost(c.edge, berth); cost != 0 && cost != stray || c.wayCost(c.edge, wide.points, collision) > length(wide.points)+grazeCost {
						continue
					}
					if !yield(berth) {
						return
					}
					break
				}
			}
		}
	}
}

// passBy considers the line that goes through a berth.
func (c *choice) passBy(berth line) {
	e := c.Edges[c.edge]
	from, to := centre(c.boxes[e.From]), centre(c.boxes[e.To])
	a, b := berth.points[0], berth.points[1]
	if from.to(a)+to.to(b) > from.to(b)+to.to(a) {
		a, b = b, a
	}
	ahead := b.sub(a).unit()
	c.draw(c.edge, line{label: berth.label})
	first := append(c.search(c.gates(e.From, a)[0], gate{at: a, out: ahead.mul(-1)}, berth), b)
	c.draw(c.edge, line{points: first, label: berth.label})
	end := c.gates(e.To, b)
	if end[0].at.to(first[0]) < lineSpacing {
		end = end[1:]
	}
	whole := line{points: corners(append(first, c.search(gate{at: b, out: ahead}, end[0], line{points: first})...)), label: berth.label}
	whole = c.smooth(c.edge, whole)
	c.draw(c.edge, line{})
	c.consider(whole, 0)
}

// search returns the corners of a square way between two gates, which keeps off a stretch of the edge's own line.
func (c *choice) search(from, to gate, own line) []vec {
	e := c.Edges[c.edge]
	// The plane knows nodes as boxes, so the way starts where it leaves the box.
	pins := make([]route.Pin, 2)
	for i, g := range []gate{to, from} {
		pins[i] = route.Pin{At: g.at.point(), Out: g.out.point()}
		for _, node := range []int{e.From, e.To} {
			for !c.open(node, e) && pins[i].At.In(image.Rectangle{c.boxes[node].Min.Add(image.Pt(1, 1)), c.boxes[node].Max}) {
				pins[i].At = pins[i].At.Add(pins[i].Out)
			}
		}
	}
	var points []vec
	for _, margin := range []int{320, 2100} {
		window := hull(from.at, to.at).Union(c.boxes[e.From]).Union(c.boxes[e.To]).Inset(-margin)
		c.plane.Try(func() {
			c.furnish(window, own)
			points = []vec{from.at, at(pins[1].At)}
			for _, s := range c.plane.Route(0, pins, nil).Segments {
				points = append(points, at(s.A.Add(s.B)).sub(points[len(points)-1]))
			}
		})
		if hull(points...).In(window) {
			break
		}
	}
	return corners(append(points, to.at))
}

// furnish tells the plane what is in a window. Of the lines, it can only know the level and upright stretches.
func (c *choice) furnish(window image.Rectangle, own line) {
	var wire route.Wire
	add := func(s segment) {
		a, b := s.a.point(), s.b.point()
		switch d := (image.Rectangle{a, b}).Canon().Size(); {
		case d.X <= 4 && d.Y >= lineSpacing:
			wire.Segments = append(wire.Segments, route.Between(a, image.Pt(a.X, b.Y)))
		case d.Y <= 4 && d.X >= lineSpacing:
			wire.Segments = append(wire.Segments, route.Between(a, image.Pt(b.X, a.Y)))
		}
	}
	for i := 1; i < len(own.points); i++ {
		add(segment{own.points[i-1], own.points[i]})
	}
	c.field.search(window, segment{}, func(m *mark) {
		switch {
		case m.kind == lineMark && m.owner != c.edge, m.kind == borderMark:
			add(m.segment)
		case !m.rect.Empty() && (m.kind != boxMark || !c.open(m.owner, c.Edges[c.edge])):
			c.plane.AddBox(m.rect)
		}
	})
	c.plane.AddWire(1, wire)
}

package graph

import (
	"math"
	"slices"
)

// plainForms tries the lines that need no search.
func (c *choice) plainForms() {
	switch e := c.Edges[c.edge]; {
	case e.From == e.To:
		c.loopForms(c.shape(e.From))
	case c.holds(e.From, e.To):
		c.spokes(e.To, e.From)
	case c.holds(e.To, e.From):
		c.spokes(e.From, e.To)
	case c.Square:
		c.elbows()
	default:
		c.arcs()
		c.brackets()
	}
}

func (c *choice) loopForms(shape outline) {
	for _, height := range []float64{loopReach, 2 * loopReach, 3 * loopReach} {
		for i, out := range sides {
			play := shape.play(out)
			width := min(loopWidth, 1.4*play)
			for _, offset := range []float64{0, -0.5, 0.5, -1, 1} {
				root := math.Round(offset * (play - width/2))
				c.try(petal(shape, out, root, root*height/loopReach, width, height, c.Square), float64(2*i)+10*math.Abs(offset))
			}
		}
	}
}

// spokes tries straight lines between a node and the sides of a container around it.
func (c *choice) spokes(inner, outer int) {
	shape, container := c.shape(inner), c.shape(outer)
	for _, out := range sides {
		for _, offset := range []float64{0, -0.5, 0.5, -1, 1} {
			from := shape.port(out, math.Round(offset*shape.play(out)))
			points := []vec{from, container.exit(from, from.add(out.mul(2*reach(container.Rectangle, out))))}
			if c.Edges[c.edge].From == outer {
				slices.Reverse(points)
			}
			c.try(points, 10*math.Abs(offset))
		}
	}
}

// facing returns the direction in which to faces from squarely, and the range across it that their sides share.
func facing(from, to outline) (out vec, low, high float64, ok bool) {
	a, b := centre(from.Rectangle), centre(to.Rectangle)
	for _, out := range sides {
		across := sideways(out)
		low, high = max(a.dot(across)-from.play(out), b.dot(across)-to.play(out)), min(a.dot(across)+from.play(out), b.dot(across)+to.play(out))
		if low <= high && b.sub(a).dot(out) > reach(from.Rectangle, out)+reach(to.Rectangle, out) {
			return out, low, high, true
		}
	}
	return vec{}, 0, 0, false
}

// rankInBundle returns where the edge comes among those between the same nodes, counted from the middle one.
func (c *choice) rankInBundle() float64 {
	bundle := c.bundles[c.Edges[c.edge].pair()]
	rank := float64(slices.Index(bundle, c.edge)) - float64(len(bundle)-1)/2
	if c.mirrored {
		return -rank
	}
	return rank
}

const (
	curveCost    = 30 // for not being straight
	lopsidedCost = 60 // for an edge between two circles that does not mirror its fellows
)

// arcs tries straight lines and ever wider curves. Edges between the same nodes run side by side, or bow apart.
func (c *choice) arcs() {
	e := c.Edges[c.edge]
	from, to := c.shape(e.From), c.shape(e.To)
	a, b := centre(from.Rectangle), centre(to.Rectangle)
	out, low, high, square := facing(from, to)
	if square = square && !from.round && !to.round; square {
		across := sideways(out)
		a, b = a.add(across.mul((low+high)/2-a.dot(across))), b.add(across.mul((low+high)/2-b.dot(across)))
	}
	normal := b.sub(a).unit().normal()
	if e.From > e.To {
		normal = normal.mul(-1)
	}
	rank, bundled := c.rankInBundle(), len(c.bundles[e.pair()]) > 1
	straight := func(a, b vec, surcharge float64) { c.try(trim([]vec{a, b}, from, to), surcharge) }
	if !bundled || !from.round && !to.round {
		for _, shift := range []float64{0, 1, -1, 2, -2} {
			by := normal.mul(portSpacing * (rank + 0.8*shift))
			p, q := from.nudge(a, by), to.nudge(b, by)
			if skew := p.sub(a).to(q.sub(b)); !square || skew < 0.5 {
				straight(p, q, 12*math.Abs(shift))
			}
		}
		if !square && !bundled {
			straight(from.nudge(a, b.sub(a).mul(0.15)), to.nudge(b, a.sub(b).mul(0.15)), 12)
			straight(from.nudge(a, b.sub(a)), to.nudge(b, a.sub(b)), 30)
		}
	}
	const bow = 30 // between neighbours in a bundle
	extras := []float64{0, 16, -16, 32, -32, 52, -52, 80, -80, 120, -120}
	if c.tired() {
		extras = extras[:3]
	}
	for _, extra := range extras {
		bend, surcharge := bow*rank+extra, curveCost+math.Abs(extra)/3
		if bundled && extra == 0 {
			surcharge = 5
		} else if bundled && from.round && to.round {
			surcharge += lopsidedCost
		}
		if c.cost < surcharge+math.Hypot(distance(from.Rectangle, to.Rectangle), 1.5*bend) {
			continue
		}
		start, end := from.nudge(a, normal.mul(bend/3)), to.nudge(b, normal.mul(bend/3))
		lift := a.toward(b, 0.5).add(normal.mul(bend)).sub(start.toward(end, 0.5)).mul(4.0 / 3)
		c.try(trim(bezier(start, start.toward(end, 0.25).add(lift), start.toward(end, 0.75).add(lift), end), from, to), surcharge)
	}
}

// brackets tries lines that swing out to a level or upright lane, run along it, and swing back in.
// The lanes are beside the nodes, and where the line had its longest stretch.
func (c *choice) brackets() {
	e := c.Edges[c.edge]
	from, to := c.shape(e.From), c.shape(e.To)
	a, b := centre(from.Rectangle), centre(to.Rectangle)
	both := from.Union(to.Rectangle)
	for _, across := range []vec{{1, 0}, {0, 1}} {
		ahead := sideways(across)
		span := b.sub(a).dot(ahead)
		if ahead = ahead.mul(math.Copysign(1, span)); math.Abs(span) < 100 || c.tired() {
			continue
		}
		var lanes []float64
		for i := 1; i < len(c.former); i++ {
			if d := c.former[i].sub(c.former[i-1]); math.Abs(d.dot(across)) < 1 && d.length() > 12 {
				lanes = append(lanes, c.former[i].dot(across))
			}
		}
		for _, beyond := range []float64{30, 60, 100, 160, 240} {
			for _, side := range []float64{1, -1} {
				lanes = append(lanes, centre(both).dot(across)+side*(reach(both, across)+beyond))
			}
		}
		for _, lane := range lanes {
			offA, offB := lane-a.dot(across), lane-b.dot(across)
			least := math.Hypot(span, math.Abs(offA)+math.Abs(offB)) - at(from.Size().Add(to.Size())).length()/2
			for _, lead := range []float64{0, 0.6} {
				if least+curveCost < c.cost {
					back := swing(to, across.mul(offB), ahead.mul(-1), lead, math.Abs(span)/2)
					slices.Reverse(back)
					c.try(trim(corners(append(swing(from, across.mul(offA), ahead, lead, math.Abs(span)/2), back...)), from, to), curveCost)
				}
			}
		}
	}
}

// swing returns a curve from inside a node to a lane that is aside of its centre, ending in the direction ahead
// within some room. Its lead is the slope at which it starts.
func swing(o outline, aside, ahead vec, lead, room float64) []vec {
	start := o.nudge(centre(o.Rectangle), aside)
	if lead > 0 {
		start = o.nudge(start, ahead.mul(room))
	}
	lane := centre(o.Rectangle).add(aside)
	depth := start.sub(lane).dot(ahead)
	lane = lane.add(ahead.mul(depth))
	run := min(max(start.to(lane), 2*leastGap), 110, room-depth)
	if start.to(lane) < 1 {
		return []vec{start}
	}
	corner := lane.add(ahead.mul(lead * run / 2))
	bend := corner.add(start.sub(corner).unit().mul(min(start.to(corner), 1.3*run)))
	return append([]vec{start}, bezier(bend, corner, lane.add(ahead.mul(run)))...)
}

// nudge moves a point inside the outline, as far as it stays well inside.
func (o outline) nudge(p, by vec) vec {
	middle := centre(o.Rectangle)
	d, playX, playY := p.add(by).sub(middle), o.play(vec{0, 1}), o.play(vec{1, 0})
	if o.round {
		playX, playY = playX/2, playY/2
	}
	return middle.add(vec{clamp(d.x, -playX, playX), clamp(d.y, -playY, playY)})
}

// trim cuts a line from inside one outline to inside another down to the part between them.
func trim(points []vec, from, to outline) []vec {
	for _, o := range []outline{from, to} {
		i := slices.IndexFunc(points, func(p vec) bool { return !o.contains(p) })
		if i < 1 {
			return nil
		}
		points[i-1] = o.exit(points[i-1], points[i])
		if points = points[i-1:]; len(points) > 2 && points[0].to(points[1]) < 5 {
			points = slices.Delete(points, 1, 2) // too short to aim an arrowhead by
		}
		slices.Reverse(points)
	}
	return points
}

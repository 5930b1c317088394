package graph

import (
	"cmp"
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
	return float64(slices.Index(bundle, c.edge)) - float64(len(bundle)-1)/2
}

// arcs tries the straight line and ever wider curves. Edges between the same nodes prefer to bow apart.
func (c *choice) arcs() {
	e := c.Edges[c.edge]
	from, to := c.shape(e.From), c.shape(e.To)
	a, b := centre(from.Rectangle), centre(to.Rectangle)
	if out, low, high, ok := facing(from, to); ok && !from.round && !to.round {
		across := sideways(out)
		a, b = a.add(across.mul((low+high)/2-a.dot(across))), b.add(across.mul((low+high)/2-b.dot(across)))
	}
	normal := b.sub(a).unit().normal()
	if e.From > e.To {
		normal = normal.mul(-1)
	}
	const bow = 28 // between neighbours in a bundle
	wished := bow * c.rankInBundle()
	bends := []float64{0, 16, -16, 32, -32, 52, -52, 80, -80, 120, -120, 170, -170, 240, -240}
	if c.tired() {
		bends = bends[:3]
	}
	for _, extra := range bends {
		bend := wished + extra
		start, end := from.nudge(a, normal.mul(bend/3)), to.nudge(b, normal.mul(bend/3))
		points := []vec{start, end}
		if bend != 0 {
			middle := a.toward(b, 0.5).add(normal.mul(bend))
			lift := middle.sub(start.toward(end, 0.5)).mul(4.0 / 3)
			points = bezier(start, start.toward(end, 0.25).add(lift), start.toward(end, 0.75).add(lift), end)
		}
		c.try(trim(points, from, to), math.Abs(extra)/4)
		if math.Abs(extra) <= 32 && extra != 0 && !from.round && !to.round {
			c.try(trim([]vec{from.nudge(a, normal.mul(bend)), to.nudge(b, normal.mul(bend))}, from, to), math.Abs(extra)/4+5)
		}
	}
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

// A gate is a place where a square line can leave a node.
type gate struct {
	at, out vec
	cost    float64
}

// gates returns a free place on each side of a node for a line to a target, the most promising first.
func (c *choice) gates(node int, target vec) []gate {
	shape := c.shape(node)
	towards, inward := target.sub(centre(shape.Rectangle)), c.open(node, c.Edges[c.edge])
	gates := make([]gate, len(sides))
	for i, out := range sides {
		// The further to the side a target is, the nearer to that corner its gate, so that a fan does not cross.
		play, aside := shape.play(out), towards.dot(sideways(out))
		wish := 0.7 * play * aside / (math.Abs(aside) + math.Abs(towards.dot(out)) + 1)
		heading := out
		if inward {
			wish, heading = clamp(aside, -play, play), out.mul(-1)
		}
		best := gate{cost: math.Inf(1)}
		for n := 0; n < 24 && best.cost > float64(n); n++ {
			offset := clamp(wish+float64((n+1)/2*(1-n%2*2))*portSpacing/2, -play, play)
			p := at(shape.port(out, offset).point())
			stub := []vec{p, p.add(heading.mul(leastGap))}
			if cost := c.crowding(c.edge, p) + c.wayCost(c.edge, stub, collision) - leastGap + math.Abs(offset-wish)/4; cost < best.cost {
				best = gate{p, heading, cost}
			}
		}
		ahead := best.at.add(heading.mul(2 * leastGap))
		best.cost += math.Abs(target.x-ahead.x) + math.Abs(target.y-ahead.y)
		gates[i] = best
	}
	slices.SortStableFunc(gates, func(a, b gate) int { return cmp.Compare(a.cost, b.cost) })
	return gates
}

// elbows tries the square lines of up to two bends.
func (c *choice) elbows() {
	e := c.Edges[c.edge]
	from, to := c.shape(e.From), c.shape(e.To)
	if out, low, high, ok := facing(from, to); ok {
		across, wish := sideways(out), (low+high)/2+portSpacing*c.rankInBundle()
		for _, shift := range []float64{0, 1, -1, 2, -2, 3, -3} {
			if p := math.Round(wish + shift*portSpacing); low <= p && p <= high {
				c.try([]vec{from.port(out, p-centre(from.Rectangle).dot(across)), to.port(out.mul(-1), p-centre(to.Rectangle).dot(across))}, 3*math.Abs(shift))
			}
		}
	}
	if len(c.best.points) == 2 && c.cost < length(c.best.points)+grazeCost {
		return
	}
	ends := c.gates(e.To, centre(from.Rectangle))
	for _, a := range c.gates(e.From, centre(to.Rectangle))[:3] {
		for _, b := range ends[:3] {
			c.join(a, b)
		}
	}
}

// join tries the L, the Z or the U between two gates.
func (c *choice) join(a, b gate) {
	ahead := b.at.sub(a.at).dot(a.out)
	via := func(distance, surcharge float64) {
		distance = math.Round(distance)
		c.try(corners([]vec{a.at, a.at.add(a.out.mul(distance)), b.at.add(a.out.mul(distance - ahead)), b.at}), surcharge)
	}
	switch turn := a.out.dot(b.out); {
	case turn == 0 && ahead >= leastGap && a.at.sub(b.at).dot(b.out) >= leastGap:
		via(ahead, 0)
	case turn > 0:
		for track := range 4 {
			via(max(ahead, 0)+leastGap+float64(track*trackSpacing), 0)
		}
	case turn < 0 && math.Abs(b.at.sub(a.at).cross(a.out)) >= lineSpacing:
		for _, track := range []float64{0, 1, -1, 2, -2, 3, -3, 5, -5, 8, -8} {
			if distance := ahead/2 + track*trackSpacing; distance >= labelSpace && ahead-distance >= labelSpace {
				via(distance, math.Abs(track))
			}
		}
	}
}

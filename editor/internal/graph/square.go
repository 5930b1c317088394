package graph

import (
	"cmp"
	"math"
	"slices"
)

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
			if distance := ahead/2 + track*trackSpacing; min(distance, ahead-distance) >= leastGap-4 {
				via(distance, math.Abs(track))
			}
		}
	}
}

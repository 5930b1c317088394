package drawn

import (
	"image"
	"math"
	"slices"

	"sojourn/editor/internal/graph"
	"sojourn/editor/internal/scene"
)

const (
	stub       = 18 // the least that a link runs level at a port
	laneStep   = 12
	laneReach  = 240 // how far beyond its nodes a link looks for a free lane
	bendRadius = 10
	asideStep  = 13
)

// A porter draws links from the right of one node to the left of another. A link that has a clear way forward is a
// curve. Any other goes around, along the level lane that covers least.
type porter struct {
	boxes []image.Rectangle
	crowd *scene.Crowd
}

// throughPorts gives the links new routes. On a large diagram only those with a clear way get one.
func (d *Diagram) throughPorts(g graph.Graph, drawing graph.Drawing) {
	p := porter{drawing.Boxes, scene.CrowdOf(&scene.Scene{})}
	for _, box := range p.boxes {
		p.crowd.Take(box.Inset(-3))
	}
	ends := func(i int) (a, b image.Point) {
		from, to := p.boxes[g.Edges[i].From], p.boxes[g.Edges[i].To]
		return image.Pt(from.Max.X, scene.Centre(from).Y), image.Pt(to.Min.X, scene.Centre(to).Y)
	}
	var around []int
	beside := make([][]image.Point, len(g.Edges)) // the stretch of each new route that its label goes with
	between := map[[2]int]int{}
	for i, e := range g.Edges {
		a, b := ends(i)
		if d.links[i].Aside {
			b.Y += aside(a.Y - b.Y)
		}
		pair := [2]int{e.From, e.To}
		if points := p.curve(a, b, between[pair]); points != nil {
			between[pair]++
			drawing.Edges[i].Points, beside[i] = points, points
			p.crowd.Trace(scene.Path{Points: points})
		} else if isWeighed(g) {
			around = append(around, i)
		}
	}
	span := func(i int) int { a, b := ends(i); return max(a.X-b.X, b.X-a.X) }
	slices.SortStableFunc(around, func(i, j int) int { return span(i) - span(j) }) // short loops lie within long ones
	for _, i := range around {
		a, b := ends(i)
		corners := p.lane(a, b, g.Edges[i].Label.Y)
		if d.links[i].Aside {
			step := aside(corners[3].Y - b.Y)
			corners[4].Y, corners[5].Y = b.Y+step, b.Y+step
		}
		drawing.Edges[i].Points, beside[i] = rounded(corners), corners[2:4]
		p.crowd.Trace(scene.Path{Points: corners})
	}
	for i, stretch := range beside {
		if stretch != nil {
			drawing.Edges[i].Label = p.label(stretch, g.Edges[i].Label)
		}
	}
}

// aside returns the step from a port to the side from which a link comes.
func aside(side int) int {
	if side > 0 {
		return asideStep
	}
	return -asideStep
}

// curve returns nil if there is no clear way. It bows around the earlier ones between the same nodes.
func (p porter) curve(a, b image.Point, earlier int) (points []image.Point) {
	const steps, bowStep = 24, 26
	if b.X-a.X < stub {
		return nil
	}
	bow := float64((earlier + 1) / 2 * bowStep * (earlier%2*2 - 1))
	straight := min(10, (b.X-a.X)/4) // so that the head is level
	width, height := float64(b.X-a.X-straight), float64(b.Y-a.Y)
	for i := range steps + 1 {
		t := float64(i) / steps
		x, y := 1.5*t*(1-t)+t*t*t, t*t*(3-2*t)
		points = append(points, a.Add(scene.Vertex{X: x * width, Y: y*height + bow*16*t*t*(1-t)*(1-t)}.Point()))
	}
	points = append(points, b)
	room := scene.Path{Points: points}.Bounds().Inset(-6)
	for _, box := range p.boxes {
		if box.Max.X == a.X || box.Min.X == b.X || !box.Overlaps(room) {
			continue
		}
		for i := 1; i < len(points); i++ {
			if strip(points[i-1], points[i], 6).Overlaps(box) {
				return nil
			}
		}
	}
	return points
}

func strip(a, b image.Point, reach int) image.Rectangle {
	return image.Rectangle{a, b}.Canon().Inset(-reach)
}

// lane returns the six corners of a way around, with room for a label of some height.
func (p porter) lane(a, b image.Point, label int) (best []image.Point) {
	const lengthCost = 2
	upright := func(port image.Point, side, y int) (x, least int) {
		least = math.MaxInt
		for out := stub; out <= stub+4*laneStep; out += laneStep {
			foot := image.Pt(port.X+side*out, port.Y)
			cost := 2*lengthCost*out + p.crowd.Cost(strip(foot, image.Pt(foot.X, y), 3)) + p.crowd.Cost(strip(port.Add(image.Pt(side*stub, 0)), foot, 1))
			if cost < least {
				x, least = foot.X, cost
			}
		}
		return x, least
	}
	least, middle := math.MaxInt, (a.Y+b.Y)/2
	for n := range 2 * (max(a.Y-middle, b.Y-middle) + laneReach) / laneStep {
		y := middle + (n+1)/2*laneStep*(n%2*2-1)
		cost := lengthCost * (max(y-a.Y, a.Y-y) + max(y-b.Y, b.Y-y))
		if cost >= least {
			break
		}
		level := func(from, to int) int {
			return p.crowd.Cost(strip(image.Pt(from, y), image.Pt(to, y), max(laneStep, min(label, 2*laneStep))))
		}
		if cost += level(a.X+stub, b.X-stub); cost >= least {
			continue
		}
		out, outCost := upright(a, 1, y)
		in, inCost := upright(b, -1, y)
		if cost += outCost + inCost; cost < least {
			best, least = []image.Point{a, {out, a.Y}, {out, y}, {in, y}, {in, b.Y}, b}, cost
		}
	}
	return best
}

// rounded returns a line of level and upright stretches with its corners eased.
func rounded(corners []image.Point) []image.Point {
	const steps = 6
	corners = slices.Compact(slices.Clone(corners))
	points := []image.Point{corners[0]}
	for i := 1; i < len(corners)-1; i++ {
		at := corners[i]
		in, out := scene.VertexOf(corners[i-1].Sub(at)), scene.VertexOf(corners[i+1].Sub(at))
		inLength, outLength := math.Hypot(in.X, in.Y), math.Hypot(out.X, out.Y)
		radius := min(bendRadius, inLength/2, outLength/2)
		for step := range steps + 1 {
			t := float64(step) / steps
			back, on := (1-t)*(1-t)*radius/inLength, t*t*radius/outLength
			points = append(points, at.Add(scene.Vertex{X: in.X*back + out.X*on, Y: in.Y*back + out.Y*on}.Point()))
		}
	}
	return append(points, corners[len(corners)-1])
}

// label returns the room of a size that covers least, beside a line and near its middle.
func (p porter) label(points []image.Point, size image.Point) (best image.Rectangle) {
	const gap, rankCost = 4, 4
	if size == (image.Point{}) {
		return best
	}
	least := math.MaxInt
	for rank, percent := range []int{50, 40, 60, 30, 70, 20, 80} {
		at := points[len(points)*percent/100]
		if len(points) == 2 {
			at = points[0].Add(points[1].Sub(points[0]).Mul(percent).Div(100))
		}
		for side, off := range []image.Point{
			{-size.X / 2, -size.Y - gap}, {-size.X / 2, gap}, {-size.X - gap, -size.Y - gap}, {gap, -size.Y - gap}, {gap, gap}, {-size.X - gap, gap},
		} {
			r := image.Rectangle{at.Add(off), at.Add(off).Add(size)}
			if cost := rank*rankCost + side; cost < least {
				if cost += 3*p.crowd.Cost(r.Inset(1)) + p.crowd.Cost(r.Inset(-2*gap))/gap; cost < least {
					best, least = r, cost
				}
			}
		}
	}
	p.crowd.Take(best)
	return best
}

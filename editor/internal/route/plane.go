// Package route draws orthogonal wires around boxes, wherever the boxes are.
//
// A net grows as a tree: its pins are joined one by one, the nearest first, each by the cheapest path
// to the tree so far. The path is found by A* on a grid of only those lines that run alongside something
// nearby, so empty space costs nothing. Bends and crossings are dear. Running through a box or along
// another net is dearer still but not forbidden, so that there is a wire even where boxes overlap.
// The result depends only on the boxes and the nets, and their order.
package route

import (
	"cmp"
	"image"
	"slices"
)

const (
	spacing   = 10          // between wires side by side
	clearance = 2 * spacing // that wires like to keep from boxes
	noNet     = -1

	mostHindered = 50 // with more nets that find no free way, a second try would not help
	// mostEffort is about a second's work. It is counted, not timed, so that the picture is the same everywhere.
	// The longest wires of a larger tangle are routed hastily.
	mostEffort = 20_000_000
)

// A Pin is a point on the side of a box, where a wire can end.
type Pin struct {
	At  image.Point
	Out image.Point // the unit step away from the box
}

func (p Pin) stub(length int) Segment { return Between(p.At, p.At.Add(p.Out.Mul(length))) }

// A Segment runs right or down from A to B.
type Segment struct{ A, B image.Point }

// Between returns the segment that joins two points of one row or column.
func Between(a, b image.Point) Segment {
	r := image.Rectangle{a, b}.Canon()
	return Segment{r.Min, r.Max}
}

// Nearest returns the point of s that is nearest to p.
func (s Segment) Nearest(p image.Point) image.Point {
	return image.Pt(min(max(p.X, s.A.X), s.B.X), min(max(p.Y, s.A.Y), s.B.Y))
}

// A Wire is a tree of segments.
type Wire struct {
	Segments  []Segment
	Junctions []image.Point // where three or four arms meet
}

type obstacleKind uint8

const (
	box obstacleKind = iota
	wire
	stub // the way out of a pin, kept free for its own net
)

// An obstacle includes the points on all four of its sides.
type obstacle struct {
	image.Rectangle
	kind obstacleKind
	net  int
}

func (o obstacle) touches(r image.Rectangle) bool {
	return o.Min.X <= r.Max.X && r.Min.X <= o.Max.X && o.Min.Y <= r.Max.Y && r.Min.Y <= o.Max.Y
}

// A Plane holds what wires must avoid. Its zero value is empty. Nets are told apart by numbers from 0.
type Plane struct {
	// Hasty gives up on paths that take long to find, and draws a plain elbow instead. It is for previews.
	Hasty bool

	obstacles []obstacle
	nearby    []obstacle
	grid      grid
	clashed   bool // a path ran along a wire or through a box
}

// AddBox makes wires go around r.
func (p *Plane) AddBox(r image.Rectangle) { p.obstacles = append(p.obstacles, obstacle{r, box, noNet}) }

// Reserve keeps other nets from barring the way out of a pin. A pin on no net has a negative one.
func (p *Plane) Reserve(net int, pin Pin) {
	s := pin.stub(clearance)
	p.obstacles = append(p.obstacles, obstacle{image.Rectangle{s.A, s.B}, stub, net})
}

// AddWire keeps other nets off w.
func (p *Plane) AddWire(net int, w Wire) {
	for _, s := range w.Segments {
		p.obstacles = append(p.obstacles, obstacle{image.Rectangle{s.A, s.B}, wire, net})
	}
}

// Try calls f, and then takes away whatever it added to the plane.
func (p *Plane) Try(f func()) {
	before := len(p.obstacles)
	f()
	p.obstacles = p.obstacles[:before]
}

// All routes every net. The short ones go first, since they have the fewest good ways to go.
func (p *Plane) All(nets [][]Pin) []Wire {
	order, spans := make([]int, len(nets)), make([]int, len(nets))
	for i, pins := range nets {
		order[i] = i
		for _, pin := range pins {
			p.Reserve(i, pin)
			spans[i] = max(spans[i], distance(pin.At, pins[0].At))
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(spans[a], spans[b]) })
	wires := make([]Wire, len(nets))
	const rounds = 4
	for round := 1; len(order) > 0; round++ {
		var hindered []int
		for _, i := range order {
			p.clashed = false
			if wires[i] = p.Route(i, nets[i], nil); p.clashed {
				hindered = append(hindered, i)
			}
		}
		if round == rounds || len(hindered) > mostHindered {
			break
		}
		order = p.ripUp(hindered, wires)
	}
	return wires
}

// ripUp takes out the wires of nets that found no free way, and the wires that they run along.
// It returns all those nets, the hindered ones first.
func (p *Plane) ripUp(hindered []int, wires []Wire) []int {
	nets := slices.Clone(hindered)
	for _, net := range hindered {
		for _, s := range wires[net].Segments {
			beside := image.Rectangle{s.A, s.B}.Inset(-spacing / 2)
			for _, o := range p.obstacles {
				parallel := (o.Dy() == 0) == (s.A.Y == s.B.Y)
				if o.kind == wire && parallel && o.touches(beside) && !slices.Contains(nets, o.net) {
					nets = append(nets, o.net)
				}
			}
		}
	}
	p.obstacles = slices.DeleteFunc(p.obstacles, func(o obstacle) bool { return o.kind == wire && slices.Contains(nets, o.net) })
	return nets
}

// Route joins pins to each other and to a tree that may be empty. It adds the new part to the plane,
// and returns it. A lone pin gets a stub.
func (p *Plane) Route(net int, pins []Pin, tree []Segment) Wire {
	var w Wire
	switch {
	case len(tree) > 0 || len(pins) == 0:
	case len(pins) == 1:
		const length = clearance - spacing/2
		tip, across := pins[0].At.Add(pins[0].Out.Mul(length)), image.Pt(pins[0].Out.Y, pins[0].Out.X)
		p.AddWire(net, Wire{Segments: []Segment{Between(tip.Sub(across), tip.Add(across))}}) // no wire may seem to join its tip
		w.Segments, pins = []Segment{Between(pins[0].At, tip)}, nil
	default:
		tree, pins = []Segment{{pins[0].At, pins[0].At}}, pins[1:]
	}
	tree = slices.Clip(tree)
	waiting := make([]approach, len(pins))
	for i, pin := range pins {
		waiting[i] = approach{pin, tree[0]}
		waiting[i].consider(tree)
	}
	for len(waiting) > 0 {
		next := 0
		for i, a := range waiting {
			if a.distance() < waiting[next].distance() {
				next = i
			}
		}
		a := waiting[next]
		waiting = slices.Delete(waiting, next, next+1)
		path, known := p.connect(net, a, tree), len(w.Segments)
		for i, corner := range path[1:] {
			if corner != path[i] {
				w.Segments = append(w.Segments, Between(path[i], corner))
			}
		}
		if end := path[len(path)-1]; len(tree) > 1 || tree[0].A != tree[0].B {
			if !slices.Contains(w.Junctions, end) {
				w.Junctions = append(w.Junctions, end)
			}
		}
		tree = append(tree, w.Segments[known:]...)
		for i := range waiting {
			waiting[i].consider(w.Segments[known:])
		}
	}
	p.AddWire(net, w)
	return w
}

// An approach is a pin and the segment of its tree that it heads for.
type approach struct {
	pin  Pin
	goal Segment
}

// from is a little way out of the pin, so that a segment in front of it wins over one behind.
func (a approach) from() image.Point { return a.pin.At.Add(a.pin.Out.Mul(clearance)) }
func (a approach) distance() int     { return distance(a.from(), a.goal.Nearest(a.from())) }

func (a *approach) consider(segments []Segment) {
	for _, s := range segments {
		if (approach{a.pin, s}).distance() < a.distance() {
			a.goal = s
		}
	}
}

// connect returns the corners of a path from a pin to the tree. It looks further afield only if it must.
func (p *Plane) connect(net int, a approach, tree []Segment) []image.Point {
	from, to := a.pin.At, a.goal.Nearest(a.from())
	middle := (from.X + to.X) / 2
	path := []image.Point{from, {middle, from.Y}, {middle, to.Y}, to}
	margins, mostNodes := []int{4 * spacing, 30 * spacing, 200 * spacing}, 1<<21
	if p.Hasty || p.grid.effort > mostEffort {
		margins, mostNodes = margins[:2], 1<<12
	}
	core, buried := image.Rectangle{from, to}.Canon().Inset(-1), false
	p.gather(net, core)
	for _, o := range p.nearby {
		if o.kind == box && (o.touches(image.Rectangle{from, from}) || o.touches(image.Rectangle{to, to})) {
			core = core.Union(o.Rectangle) // there must be a way round the wire's own boxes
			buried = buried || from.In(o.Inset(1)) || to.In(o.Inset(1))
		}
	}
	for _, margin := range margins {
		window := core.Inset(-margin)
		p.gather(net, window)
		if !p.grid.lay(window, a, tree, p.nearby, mostNodes) {
			break
		}
		var cost int64
		if path, cost = p.grid.search(a); cost < clashCost || buried {
			return path
		}
	}
	p.clashed = true
	return path
}

func (p *Plane) gather(net int, window image.Rectangle) {
	p.nearby, window = p.nearby[:0], window.Inset(-clearance)
	for _, o := range p.obstacles {
		if o.touches(window) && o.net != net {
			p.nearby = append(p.nearby, o)
		}
	}
}

func distance(a, b image.Point) int { return max(a.X-b.X, b.X-a.X) + max(a.Y-b.Y, b.Y-a.Y) }

package graph

import (
	"cmp"
	"image"
	"math"
	"slices"

	"sojourn/editor/internal/layout"
)

const (
	padding     = 20 // between a container and what it holds
	partSpacing = 40 // between parts that no edge joins
)

// A part is a connected set of the members of one container, in the frame in which the flow is down.
type part struct {
	blocks []*block
	links  []*link
	square bool
	air    int
	bounds image.Rectangle
}

// A block is a node of a part.
type block struct {
	outline
	node  int
	loops []line // with the top left corner of the block for their origin
	rank  int
}

// A link is an edge between two blocks, or between nodes that they hold.
type link struct {
	edge     int
	from, to int // blocks; ranking swaps them if need be, so that from is the upper one
	size     image.Point
	weak     bool
	reversed bool
	lanes    []*slot // from top to bottom, with the slots of both blocks
	line
}

// An arranger places each node and sketch relative to the corner of its container.
type arranger struct {
	*tree
	edges    map[int][]int // by their home, without loops
	boxes    []image.Rectangle
	sketches []line
}

// arrange returns the boxes of the automatic layout, and a sketch of each edge between members of one container.
func arrange(t *tree) ([]image.Rectangle, []line) {
	a := arranger{t, map[int][]int{}, make([]image.Rectangle, len(t.Nodes)), make([]line, len(t.Edges))}
	for i, e := range t.Edges {
		if e.From != e.To {
			a.edges[t.home(e)] = append(a.edges[t.home(e)], i)
		}
	}
	a.fill(NoParent)
	t.walk(NoParent, func(node int) {
		if node != NoParent {
			a.shift(node, a.boxes[node].Min)
		}
	})
	return a.boxes, a.sketches
}

// shift moves what is right inside a container.
func (a *arranger) shift(container int, by image.Point) {
	edges := slices.Clone(a.edges[container])
	for _, member := range a.members[container] {
		a.boxes[member] = a.boxes[member].Add(by)
		edges = append(edges, a.loops[member]...)
	}
	for _, i := range edges {
		a.sketches[i] = a.sketches[i].moved(by)
	}
}

// measure arranges what a node holds, and returns its size.
func (a *arranger) measure(node int) image.Point {
	n := a.Nodes[node]
	size := image.Pt(max(n.Size.X, 1), max(n.Size.Y, 1))
	if a.Square && !n.Round {
		ports := a.Flow.turn(image.Pt((max(a.ends[node][up], a.ends[node][down])+1)*(endSpacing+2), 0))
		size = image.Pt(max(size.X, ports.X), max(size.Y, ports.Y))
	}
	if len(a.members[node]) == 0 {
		return a.fitLoops(node, size)
	}
	content, margins := a.fill(node), a.margins(node)
	needed := content.Add(margins.Size())
	size = a.fitLoops(node, image.Pt(max(size.X, needed.X), max(size.Y, needed.Y)))
	a.shift(node, image.Pt((size.X-needed.X)/2, 0).Sub(margins.Min))
	return size
}

// margins returns what a container adds around its contents, as a rectangle around the origin.
func (t *tree) margins(container int) image.Rectangle {
	r := image.Rect(-padding, -padding-t.Nodes[container].Head, padding, padding)
	widest, passing := 0, 0
	for _, e := range t.Edges {
		switch {
		case e.From == e.To || t.holds(container, e.From) == t.holds(container, e.To):
		case e.From == container || e.To == container:
			widest = max(widest, e.Label.X+2*padding)
		default:
			passing++
		}
	}
	r = r.Inset(-min(passing, 4) * 5)
	r.Max.X += widest
	return r
}

// fill arranges the members of a container from the origin, and returns the size that they take.
func (a *arranger) fill(container int) image.Point {
	parts := a.split(container)
	sizes := make([]image.Point, len(parts))
	for i, p := range parts {
		p.rank()
		layers := p.layer()
		layers.order()
		p.position(layers)
		sizes[i] = a.Flow.turn(p.bounds.Size())
	}
	corners, size := pack(sizes, container == NoParent)
	for i, p := range parts {
		by := corners[i].Sub(a.Flow.turn(p.bounds.Min))
		for _, b := range p.blocks {
			a.boxes[b.node] = a.Flow.turnRect(b.Rectangle).Add(by)
			for j, loop := range b.loops {
				a.sketches[a.loops[b.node][j]] = loop.moved(b.Min).turned(a.Flow).moved(by)
			}
		}
		for _, l := range p.links {
			if e := a.Edges[l.edge]; a.Nodes[e.From].Parent == a.Nodes[e.To].Parent {
				a.sketches[l.edge] = l.turned(a.Flow).moved(by)
			}
		}
	}
	return size
}

// split returns the connected parts of a container, in the order of their first nodes.
func (a *arranger) split(container int) []*part {
	members := a.members[container]
	sets := layout.NewSets(len(members))
	var links []*link
	for _, i := range a.edges[container] {
		e := a.Edges[i]
		from, fromMember := slices.BinarySearch(members, a.lift(e.From, container))
		to, toMember := slices.BinarySearch(members, a.lift(e.To, container))
		if fromMember && toMember {
			sets.Join(from, to)
			links = append(links, &link{edge: i, from: from, to: to, size: a.Flow.turn(e.Label), weak: e.Weak})
		}
	}
	var parts []*part
	partOf, local := make([]*part, len(members)), make([]int, len(members))
	for i, node := range members {
		root := sets.Find(i)
		if partOf[root] == nil {
			partOf[root] = &part{square: a.Square, air: a.Air}
			parts = append(parts, partOf[root])
		}
		p, shape := partOf[root], a.Nodes[node].outline(image.Rectangle{Max: a.Flow.turn(a.measure(node))})
		local[i] = len(p.blocks)
		p.blocks = append(p.blocks, &block{outline: shape, node: node, loops: a.petals(node, shape)})
	}
	for _, l := range links {
		p := partOf[sets.Find(l.from)]
		l.from, l.to = local[l.from], local[l.to]
		p.links = append(p.links, l)
	}
	return parts
}

// pack returns corners for rectangles that make them a block of about 4 by 3, and the size of that block.
// If it may sort them, all but the first go in order of height, which leaves fewer holes.
func pack(sizes []image.Point, sort bool) (corners []image.Point, size image.Point) {
	order := make([]int, len(sizes))
	area, widest := 0, 0
	for i, s := range sizes {
		order[i], area, widest = i, area+(s.X+partSpacing)*(s.Y+partSpacing), max(widest, s.X+partSpacing)
	}
	if sort && len(order) > 0 {
		slices.SortStableFunc(order[1:], func(a, b int) int { return cmp.Compare(sizes[b].Y, sizes[a].Y) })
	}
	least := math.MaxInt
	for _, slack := range []float64{0, 0.9, 1, 1.1, 1.2, 1.35, 1.5, 1.8} {
		skyline := []image.Point{{}, {max(widest, int(slack*math.Sqrt(float64(area)*4/3))), math.MaxInt}}
		tried := make([]image.Point, len(sizes))
		var all image.Rectangle
		for _, i := range order {
			tried[i], skyline = drop(skyline, sizes[i].Add(image.Pt(partSpacing, partSpacing)))
			all = all.Union(sized(tried[i], sizes[i]))
		}
		if cost := 4*max(3*all.Dx(), 4*all.Dy()) + all.Dx() + all.Dy(); cost < least {
			corners, size, least = tried, all.Max, cost
		}
	}
	return corners, size
}

// drop puts a rectangle as high as it goes under a skyline, which is the points from which its steps run right.
func drop(skyline []image.Point, size image.Point) (corner image.Point, after []image.Point) {
	corner.Y = math.MaxInt
	var from, to int
	for i, step := range skyline[:len(skyline)-1] {
		j := i
		for ; j < len(skyline) && skyline[j].X < step.X+size.X; j++ {
			step.Y = max(step.Y, skyline[j].Y)
		}
		if step.Y < corner.Y {
			corner, from, to = step, i, j
		}
	}
	steps := []image.Point{{corner.X, corner.Y + size.Y}}
	if end := corner.X + size.X; end < skyline[to].X {
		steps = append(steps, image.Pt(end, skyline[to-1].Y))
	}
	return corner, slices.Replace(skyline, from, to, steps...)
}

// Package layout draws a graph of boxes, ports and many-ended nets in layers, from left to right.
//
// It follows the steps of Sugiyama, Tagawa and Toda, with one file for each: rank the nodes, order each
// layer to reduce crossings, place the boxes so that wires run straight, and route the wires.
// Two choices keep the wires simple. A port goes on whichever side of its box faces the rest of its net,
// so no wire has to turn back around a box. And a net has one vertical trunk in each gap between layers
// and one lane through each layer that it passes, so a bus costs no more room than a single wire.
//
// Every step is a heuristic, so each connected part is drawn several times from different starts, and
// the best drawing wins. The result depends only on the graph. Its wires are what a drawing is judged by,
// and show that there is room for them; a diagram keeps only the boxes, and routes as it does for any others.
package layout

import (
	"cmp"
	"image"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// Pitch is the height of a row: one port, or one passing wire.
	Pitch = 20
	// HeadHeight is the room above a box's ports, for its title.
	HeadHeight = headRows * Pitch

	headRows    = 2
	partSpacing = 2 * Pitch
	aspect      = 1.8 // the width over the height of the view that a drawing should fill
	viewWidth   = 800 // a drawing gains nothing by being smaller than the view
)

// A Graph is what there is to draw. A port belongs to at most one net.
type Graph struct {
	Nodes []Node
	Nets  []Net
}

// A Node becomes a box.
type Node struct {
	Width  int // what its title needs
	Below  int // rows to keep free under it, for wires that loop back
	Ports  []Port
	Border bool // it stands for the world outside: it has one port, no head, and goes at the far left or right
}

// A Port is a place on a node where a net can end.
type Port struct {
	Width  int  // what its label needs inside the box
	Output bool // on no net, it goes on the right rather than the left
}

// An End indexes a node and one of its ports.
type End struct{ Node, Port int }

// A Net joins the ends in From with those in To. Neither is empty.
type Net struct {
	From, To []End
	Directed bool // From should be left of To
	Label    int  // the width of its caption
}

func (n Net) ends() []End { return slices.Concat(n.From, n.To) }

// A Drawing has a box for each node and a wire for each net, in the graph's order.
type Drawing struct {
	Size  image.Point
	Boxes []Box
	Wires []Wire
}

// A Box is a node's outline, and the point on its left or right side of each port.
type Box struct {
	Outline image.Rectangle
	Ports   []image.Point
}

// A Wire is a tree of segments.
type Wire struct {
	Segments  []Segment
	Junctions []image.Point // where three or four arms meet
}

// A Segment runs right or down from A to B.
type Segment struct{ A, B image.Point }

// Draw lays out g.
func Draw(g Graph) Drawing {
	parts := split(g)
	effort := len(g.Nodes)
	for _, net := range g.Nets {
		effort += len(net.From) + len(net.To)
	}
	attempts := min(max(12000/(effort+1), 1), 60)

	drawings := make([]Drawing, len(parts))
	for i, p := range parts {
		drawings[i] = bestOf(attempts, p.Graph)
	}
	whole := Drawing{Boxes: make([]Box, len(g.Nodes)), Wires: make([]Wire, len(g.Nets))}
	for i, corner := range pack(drawings) {
		d := drawings[i]
		d.shift(corner)
		for j, node := range parts[i].nodes {
			whole.Boxes[node] = d.Boxes[j]
		}
		for j, net := range parts[i].nets {
			whole.Wires[net] = d.Wires[j]
		}
		whole.Size = image.Pt(max(whole.Size.X, corner.X+d.Size.X), max(whole.Size.Y, corner.Y+d.Size.Y))
	}
	return whole
}

// bestOf draws a connected graph. The first attempt keeps to the order of declaration, and wins ties.
func bestOf(attempts int, g Graph) Drawing {
	var best Drawing
	least := math.Inf(1)
	for attempt := range min(attempts, len(g.Nodes)*len(g.Nodes)) {
		var random *rand.Rand
		if attempt > 0 {
			random = rand.New(rand.NewPCG(uint64(attempt), 0))
		}
		layers := newLayering(g, rank(g, random))
		if attempt%2 == 1 {
			layers.shuffle(random)
		}
		layers.order()
		layers.place()
		d, crossings := layers.route(g)
		if c := d.cost(crossings, layers.inversions()); c < least {
			best, least = d, c
		}
	}
	return best
}

// cost weighs what makes a drawing hard to read, in units of one crossing.
func (d Drawing) cost(crossings, inversions int) float64 {
	cost := float64(crossings) + float64(inversions)/2 + max(float64(d.Size.X), aspect*float64(d.Size.Y), viewWidth)/120
	for _, wire := range d.Wires {
		for _, s := range wire.Segments {
			cost += 0.1 + float64(s.B.X-s.A.X+s.B.Y-s.A.Y)/500
		}
	}
	return cost
}

func (d Drawing) shift(by image.Point) {
	shiftAll := func(points []image.Point) {
		for i := range points {
			points[i] = points[i].Add(by)
		}
	}
	for i, box := range d.Boxes {
		d.Boxes[i].Outline = box.Outline.Add(by)
		shiftAll(box.Ports)
	}
	for _, wire := range d.Wires {
		shiftAll(wire.Junctions)
		for i, s := range wire.Segments {
			wire.Segments[i] = Segment{s.A.Add(by), s.B.Add(by)}
		}
	}
}

// A part is a connected subgraph, with the indices that its nodes and nets have in the whole.
type part struct {
	Graph
	nodes, nets []int
}

// split returns the connected parts of g, the largest first.
func split(g Graph) []*part {
	sets := NewSets(len(g.Nodes))
	for _, net := range g.Nets {
		for _, end := range net.ends() {
			sets.Join(net.From[0].Node, end.Node)
		}
	}
	var parts []*part
	partOf := make([]*part, len(g.Nodes))
	local := make([]int, len(g.Nodes))
	for i, node := range g.Nodes {
		root := sets.Find(i)
		if partOf[root] == nil {
			partOf[root] = new(part)
			parts = append(parts, partOf[root])
		}
		p := partOf[root]
		local[i] = len(p.nodes)
		p.nodes, p.Nodes = append(p.nodes, i), append(p.Nodes, node)
	}
	renumber := func(ends []End) []End {
		ends = slices.Clone(ends)
		for i := range ends {
			ends[i].Node = local[ends[i].Node]
		}
		return ends
	}
	for i, net := range g.Nets {
		p := partOf[sets.Find(net.From[0].Node)]
		p.nets, p.Nets = append(p.nets, i), append(p.Nets, Net{renumber(net.From), renumber(net.To), net.Directed, net.Label})
	}
	slices.SortStableFunc(parts, func(a, b *part) int { return cmp.Compare(len(b.nodes), len(a.nodes)) })
	return parts
}

// pack sets drawings on shelves, and returns their top left corners.
func pack(drawings []Drawing) []image.Point {
	area, width := 0, 0
	for _, d := range drawings {
		area += (d.Size.X + partSpacing) * (d.Size.Y + partSpacing)
		width = max(width, d.Size.X)
	}
	width = max(width, int(1.1*math.Sqrt(aspect*float64(area))))

	corners := make([]image.Point, len(drawings))
	var next image.Point
	bottom := 0
	for i, d := range drawings {
		if next.X+d.Size.X > width {
			next = image.Pt(0, bottom+partSpacing)
		}
		corners[i] = next
		bottom = max(bottom, next.Y+d.Size.Y)
		next.X += d.Size.X + partSpacing
	}
	return corners
}

// Sets is a union-find forest: each element holds its parent.
type Sets []int

// NewSets returns n sets of one element.
func NewSets(n int) Sets {
	s := make(Sets, n)
	for i := range s {
		s[i] = i
	}
	return s
}

// Find returns the element that stands for the set of i.
func (s Sets) Find(i int) int {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// Join unites the sets of a and b.
func (s Sets) Join(a, b int) { s[s.Find(b)] = s.Find(a) }

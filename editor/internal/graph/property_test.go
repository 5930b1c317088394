package graph

import (
	"errors"
	"flag"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"sojourn/editor/internal/graph/graphtest"
	"sojourn/editor/internal/scene"
)

// The seed is fixed unless -rapid.seed says otherwise.
func init() {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
}

// A recipe says what kind of random graph to make.
type recipe struct {
	seed           uint64
	nodes, edges   int
	nested, square bool
	flow           Flow
	pinned         float64 // the share of nodes
}

func (r recipe) graph() Graph {
	random := rand.New(rand.NewPCG(r.seed, 0))
	g := Graph{Flow: r.flow, Square: r.square}
	side := 260 * int(math.Sqrt(float64(r.nodes))+1)
	for i := range r.nodes {
		n := Node{Size: image.Pt(70+random.IntN(90), 36+random.IntN(2)*random.IntN(70)), Parent: NoParent, Head: 26, Corner: 10 * random.IntN(2)}
		if diameter := 16 + 30*random.IntN(2); random.IntN(6) == 0 {
			n.Size, n.Round = image.Pt(diameter, diameter), true
		}
		if parent := random.IntN(i/3 + 1); r.nested && i > 0 && random.IntN(2) == 0 && !g.Nodes[parent].Round {
			n.Parent = parent
		}
		if random.Float64() < r.pinned {
			n.At = &image.Point{random.IntN(side) - 200, random.IntN(side) - 200}
		}
		g.Nodes = append(g.Nodes, n)
	}
	for i := range r.edges {
		e := Edge{From: random.IntN(r.nodes), To: random.IntN(r.nodes), Weak: random.IntN(8) == 0}
		switch kind := random.IntN(10); {
		case kind == 0:
			e.To = e.From
		case kind == 1 && i > 0:
			e.From, e.To = g.Edges[i-1].To, g.Edges[i-1].From
		case kind < 9:
			e.To = clamp(e.From+random.IntN(12)-4, 0, r.nodes-1)
		}
		if random.IntN(4) > 0 {
			e.Label = image.Pt(20+random.IntN(80)+random.IntN(2)*random.IntN(150), 15*(1+random.IntN(3)))
		}
		g.Edges = append(g.Edges, e)
	}
	return g
}

func inside(g Graph, container, node int) bool {
	parent := g.Nodes[node].Parent
	return parent == container || parent != NoParent && inside(g, container, parent)
}

// offOutline returns about how far a point is from the outline of a node.
func offOutline(n Node, box image.Rectangle, p image.Point) float64 {
	halfX, halfY := float64(box.Dx())/2, float64(box.Dy())/2
	x, y := math.Abs(float64(p.X-box.Min.X)-halfX), math.Abs(float64(p.Y-box.Min.Y)-halfY)
	if n.Round {
		return math.Abs(math.Hypot(x/halfX, y/halfY)-1) * min(halfX, halfY)
	}
	radius := float64(n.Corner)
	x, y = x-halfX+radius, y-halfY+radius
	return math.Abs(math.Hypot(max(x, 0), max(y, 0)) + min(max(x, y), 0) - radius)
}

// faults returns the promises that a drawing breaks.
func faults(g Graph, d Drawing) (found []string) {
	check := func(ok bool, format string, args ...any) {
		if !ok {
			found = append(found, fmt.Sprintf(format, args...))
		}
	}
	for i, box := range d.Boxes {
		n := g.Nodes[i]
		check(box.Dx() >= n.Size.X && box.Dy() >= n.Size.Y, "node %d shrank", i)
		if n.Parent != NoParent {
			body := d.Boxes[n.Parent]
			body.Min.Y += g.Nodes[n.Parent].Head
			check(box.In(body), "node %d is outside its container", i)
		}
		for j, other := range d.Boxes[:i] {
			check(!box.Overlaps(other) || inside(g, i, j) || inside(g, j, i), "nodes %d and %d overlap", i, j)
		}
	}
	for i, r := range d.Edges {
		e := g.Edges[i]
		check(offOutline(g.Nodes[e.From], d.Boxes[e.From], r.Points[0]) <= 1, "edge %d starts off its node", i)
		check(offOutline(g.Nodes[e.To], d.Boxes[e.To], r.Points[len(r.Points)-1]) <= 1, "edge %d ends off its node", i)
		check(r.Label.Size() == e.Label, "the label of edge %d has size %v", i, r.Label.Size())
		check(r.Label.Empty() || graphtest.Enters(r.Points, r.Label.Inset(-12)), "the label of edge %d is far from it", i)
		for j, p := range r.Points[1:] {
			check(!g.Square || p.X == r.Points[j].X || p.Y == r.Points[j].Y, "edge %d is not square", i)
		}
		for j, box := range d.Boxes {
			open := inside(g, j, e.From) || inside(g, j, e.To)
			check(!r.Label.Overlaps(box) || open && r.Label.In(box), "the label of edge %d lies on node %d", i, j)
			if j == e.From || j == e.To {
				box = box.Inset(4 + min(box.Dx(), box.Dy())/6)
			}
			check(open || !graphtest.Enters(r.Points, box), "edge %d runs through node %d", i, j)
		}
		for j, other := range d.Edges {
			check(i == j || !r.Label.Overlaps(other.Label), "the labels of edges %d and %d overlap", i, j)
			check(!graphtest.Enters(r.Points, other.Label), "edge %d runs through the label of %d", i, j)
			if j < i && e.pair() == g.Edges[j].pair() {
				check(slices.ContainsFunc(append(r.Points, scene.Path{Points: r.Points}.Middle()), func(p image.Point) bool {
					_, distance := scene.Path{Points: other.Points}.Nearest(p)
					return distance >= 4
				}), "edges %d and %d coincide", i, j)
			}
		}
	}
	return found
}

func TestRandomGraphsAreLegible(t *testing.T) {
	for _, pinned := range []float64{0, 0.5, 1} {
		t.Run(fmt.Sprint("pinned ", pinned), rapid.MakeCheck(func(t *rapid.T) {
			r := recipe{
				seed: rapid.Uint64().Draw(t, "seed"), nodes: rapid.IntRange(1, 24).Draw(t, "nodes"), pinned: pinned,
				nested: rapid.Bool().Draw(t, "nested"), square: rapid.Bool().Draw(t, "square"), flow: Flow(rapid.IntRange(0, 1).Draw(t, "flow")),
			}
			r.edges = rapid.IntRange(0, 3*r.nodes/2+3).Draw(t, "edges")
			d := Draw(r.graph())
			if found := faults(r.graph(), d); len(found) > 0 {
				t.Fatalf("%+v: %q", r, found)
			}
			if !reflect.DeepEqual(d, Draw(r.graph())) {
				t.Fatalf("%+v is drawn in two ways", r)
			}
		}))
	}
}

func BenchmarkDraw(b *testing.B) {
	for _, nodes := range []int{100, 1000} {
		for _, square := range []bool{false, true} {
			g := recipe{seed: 1, nodes: nodes, edges: 3 * nodes / 2, square: square}.graph()
			dragged := pinnedAsDrawn(g)
			for i, n := range dragged.Nodes {
				*n.At = n.At.Add(image.Pt(i%7*5, i%3*5))
			}
			for name, g := range map[string]Graph{"free": g, "dragged": dragged} {
				b.Run(fmt.Sprintf("%d/square=%v/%s", nodes, square, name), func(b *testing.B) {
					for b.Loop() {
						Draw(g)
					}
				})
			}
		}
	}
}

func pinnedAsDrawn(g Graph) Graph {
	g.Nodes = slices.Clone(g.Nodes)
	for i, box := range Draw(g).Boxes {
		g.Nodes[i].At = &box.Min
	}
	return g
}

package layout

import (
	"errors"
	"flag"
	"fmt"
	"image"
	"os"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// The seed is fixed unless -rapid.seed says otherwise.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// newPort gives the node one more port.
func (g *Graph) newPort(node int) End {
	n := &g.Nodes[node]
	n.Ports = append(n.Ports, Port{Width: 30})
	return End{node, len(n.Ports) - 1}
}

func (g *Graph) connect(directed bool, from int, to ...int) {
	net := Net{From: []End{g.newPort(from)}, Directed: directed}
	for _, node := range to {
		net.To = append(net.To, g.newPort(node))
	}
	g.Nets = append(g.Nets, net)
}

func boxes(n int) Graph { return Graph{Nodes: slices.Repeat([]Node{{Width: 100}}, n)} }

func anyGraph(t *rapid.T) Graph {
	return rapid.OneOf(rapid.Custom(looseGraph), rapid.Custom(switchGraph)).Draw(t, "graph")
}

// switchGraph has stages that are wired all to all, so that wires must swap rows, which takes a jog.
func switchGraph(t *rapid.T) Graph {
	width := rapid.IntRange(2, 4).Draw(t, "width")
	g := boxes(width * rapid.IntRange(2, 3).Draw(t, "stages"))
	for to := width; to < len(g.Nodes); to++ {
		for i := range width {
			g.connect(true, (to/width-1)*width+i, to)
		}
	}
	return g
}

func looseGraph(t *rapid.T) Graph {
	g := boxes(rapid.IntRange(1, 12).Draw(t, "nodes"))
	node := rapid.IntRange(0, len(g.Nodes)-1)
	end := func() End {
		if rapid.IntRange(0, 9).Draw(t, "border") < 9 {
			return g.newPort(node.Draw(t, "node"))
		}
		g.Nodes = append(g.Nodes, Node{Width: 40, Border: true})
		return g.newPort(len(g.Nodes) - 1)
	}
	ends := func() (ends []End) {
		for range rapid.SampledFrom([]int{1, 1, 1, 1, 2, 5}).Draw(t, "ends") {
			ends = append(ends, end())
		}
		return ends
	}
	for range rapid.IntRange(0, 20).Draw(t, "nets") {
		g.Nets = append(g.Nets, Net{From: ends(), To: ends(), Directed: rapid.Bool().Draw(t, "directed")})
	}
	for range rapid.IntRange(0, 3).Draw(t, "unwired ports") {
		end()
	}
	return g
}

// cover returns the points of the segment, ends included, as a half-open rectangle.
func (s Segment) cover() image.Rectangle { return image.Rectangle{s.A, s.B.Add(image.Pt(1, 1))} }

func TestBoxesAreApartAndHoldTheirPorts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := Draw(anyGraph(t))
		for i, box := range d.Boxes {
			if box.Outline.Empty() || !box.Outline.In(image.Rectangle{Max: d.Size}) {
				t.Fatalf("box %v is not inside the drawing, %v", box.Outline, d.Size)
			}
			for _, other := range d.Boxes[:i] {
				if box.Outline.Inset(-Pitch / 2).Overlaps(other.Outline) {
					t.Fatalf("%v is too close to %v", box.Outline, other.Outline)
				}
			}
			for j, p := range box.Ports {
				o := box.Outline
				if p.X != o.Min.X && p.X != o.Max.X || p.Y <= o.Min.Y || p.Y >= o.Max.Y || slices.Index(box.Ports, p) != j {
					t.Fatalf("port %v has no place of its own on a side of %v", p, o)
				}
			}
		}
	})
}

func TestWiresAreOrthogonalConnectedAndOutsideBoxes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := anyGraph(t)
		d := Draw(g)
		for i, wire := range d.Wires {
			pieces := NewSets(len(wire.Segments))
			for j, s := range wire.Segments {
				if (s.A.X == s.B.X) == (s.A.Y == s.B.Y) || s.cover().Empty() {
					t.Fatalf("%v runs neither right nor down", s)
				}
				for _, box := range d.Boxes {
					inside := image.Rect(box.Outline.Min.X+1, box.Outline.Min.Y, box.Outline.Max.X, box.Outline.Max.Y+1)
					if s.cover().Overlaps(inside) {
						t.Fatalf("%v crosses the box %v", s, box.Outline)
					}
				}
				for k, other := range wire.Segments[:j] {
					if s.cover().Overlaps(other.cover()) {
						pieces.Join(j, k)
					}
				}
			}
			for j := range wire.Segments {
				if pieces.Find(j) != pieces.Find(0) {
					t.Fatalf("net %d is in pieces: %v", i, wire.Segments)
				}
			}
			for _, end := range g.Nets[i].ends() {
				port := d.Boxes[end.Node].Ports[end.Port]
				if !slices.ContainsFunc(wire.Segments, func(s Segment) bool { return s.A == port || s.B == port }) {
					t.Fatalf("net %d does not reach %v", i, port)
				}
			}
		}
	})
}

// meetings counts the crossings of different nets, and fails if they touch in any other way.
func meetings(d Drawing) (crossings int, err error) {
	for i, wire := range d.Wires {
		for _, other := range d.Wires[:i] {
			for _, s := range wire.Segments {
				for _, u := range other.Segments {
					shared := s.cover().Intersect(u.cover())
					if shared.Empty() {
						continue
					}
					if slices.ContainsFunc([]image.Point{s.A, s.B, u.A, u.B}, func(p image.Point) bool { return p.In(shared) }) {
						return 0, fmt.Errorf("%v and %v belong to different nets, but look joined", s, u)
					}
					crossings++
				}
			}
		}
	}
	return crossings, nil
}

func TestDifferentNetsOnlyCross(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		if _, err := meetings(Draw(anyGraph(t))); err != nil {
			t.Fatal(err)
		}
	})
}

func TestDrawingIsDeterministic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		if g := anyGraph(t); !reflect.DeepEqual(Draw(g), Draw(g)) {
			t.Fatal("two drawings of one graph differ")
		}
	})
}

func TestChainIsStraightAndFollowsItsMessages(t *testing.T) {
	g := boxes(4)
	g.connect(true, 0, 3)
	g.connect(true, 2, 0)
	g.connect(true, 3, 1)
	d := Draw(g)
	for i, net := range g.Nets {
		from, to := d.Boxes[net.From[0].Node].Outline, d.Boxes[net.To[0].Node].Outline
		if from.Max.X >= to.Min.X || len(d.Wires[i].Segments) != 1 {
			t.Errorf("net %d goes from %v to %v by %v", i, from, to, d.Wires[i].Segments)
		}
	}
}

func TestBusIsOneTrunkWithJunctions(t *testing.T) {
	g := boxes(4)
	g.connect(true, 0, 1, 2, 3)
	wire := Draw(g).Wires[0]
	trunks := slices.DeleteFunc(wire.Segments, func(s Segment) bool { return s.A.X != s.B.X })
	if len(trunks) != 1 || len(wire.Junctions) != 1 || !wire.Junctions[0].In(trunks[0].cover()) {
		t.Errorf("trunks %v with junctions %v, want one of each", trunks, wire.Junctions)
	}
}

func TestCrowdedBusFillsTheView(t *testing.T) {
	g := boxes(60)
	var clients []int
	for i := 1; i < len(g.Nodes); i++ {
		clients = append(clients, i)
	}
	g.connect(true, 0, clients...)
	if size := Draw(g).Size; size.X < size.Y || size.X > 3*size.Y {
		t.Errorf("the drawing is %v", size)
	}
}

func mesh(width int) Graph {
	g := boxes(width * width)
	for i := range g.Nodes {
		if i%width > 0 {
			g.connect(false, i-1, i)
		}
		if i >= width {
			g.connect(false, i-width, i)
		}
	}
	return g
}

func TestSimplePlanarGraphsHaveNoCrossings(t *testing.T) {
	tree, ring := boxes(15), boxes(6)
	for i := 1; i < len(tree.Nodes); i++ {
		tree.connect(true, (i-1)/2*7%15, i*7%15) // declared out of order
	}
	for i := range ring.Nodes {
		ring.connect(true, i, (i+1)%len(ring.Nodes))
	}
	for name, g := range map[string]Graph{"tree": tree, "ring": ring, "mesh": mesh(4)} {
		if crossings, err := meetings(Draw(g)); crossings != 0 || err != nil {
			t.Errorf("%s: %d crossings, %v", name, crossings, err)
		}
	}
}

func BenchmarkDraw(b *testing.B) {
	star, oneBus := boxes(2000), boxes(2000)
	var leaves []int
	for i := 1; i < len(star.Nodes); i++ {
		star.connect(true, 0, i)
		leaves = append(leaves, i)
	}
	oneBus.connect(true, 0, leaves...)
	for name, g := range map[string]Graph{"mesh25": mesh(5), "mesh2025": mesh(45), "star2000": star, "bus2000": oneBus} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Draw(g)
			}
		})
	}
}

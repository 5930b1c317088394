package graph

import (
	"image"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// chart returns equal boxes, and labelled edges between pairs of them.
func chart(nodes int, pairs ...[2]int) Graph {
	g := Graph{Nodes: slices.Repeat([]Node{{Size: image.Pt(100, 40), Parent: NoParent}}, nodes)}
	for _, pair := range pairs {
		g.Edges = append(g.Edges, Edge{From: pair[0], To: pair[1], Label: image.Pt(90, 15)})
	}
	return g
}

func legible(t *testing.T, g Graph) Drawing {
	t.Helper()
	d := Draw(g)
	if found := faults(g, d); len(found) > 0 {
		t.Fatalf("%q", found)
	}
	return d
}

func extent(d Drawing) (all image.Rectangle) {
	for _, box := range d.Boxes {
		all = all.Union(box)
	}
	return all
}

func TestEmptyGraph(t *testing.T) {
	if d := Draw(Graph{}); len(d.Boxes)+len(d.Edges) > 0 {
		t.Errorf("got %v", d)
	}
}

func TestCycleRunsStraightFromTheFirstNode(t *testing.T) {
	for _, flow := range []Flow{Down, Right} {
		g := chart(4, [2]int{3, 0}, [2]int{2, 3}, [2]int{1, 2}, [2]int{0, 1})
		g.Flow = flow
		d := legible(t, g)
		for i := 1; i < 4; i++ {
			if step := flow.turn(d.Boxes[i].Min.Sub(d.Boxes[i-1].Min)); step.X != 0 || step.Y <= 0 || len(d.Edges[4-i].Points) != 2 {
				t.Errorf("flow %d: node %d is %v from the one before, by way of %v", flow, i, step, d.Edges[4-i].Points)
			}
		}
	}
}

func TestWeakEdgeGivesWay(t *testing.T) {
	g := chart(2, [2]int{0, 1}, [2]int{1, 0})
	g.Edges[0].Weak = true
	if d := legible(t, g); d.Boxes[1].Max.Y >= d.Boxes[0].Min.Y {
		t.Errorf("got %v", d.Boxes)
	}
}

func TestTreeIsCentredAndUncrossed(t *testing.T) {
	for _, square := range []bool{false, true} {
		g := chart(7, [2]int{0, 1}, [2]int{0, 2}, [2]int{1, 3}, [2]int{2, 4}, [2]int{1, 5}, [2]int{2, 6})
		g.Square = square
		d := legible(t, g)
		if off := 2*d.Boxes[1].Min.X - d.Boxes[3].Min.X - d.Boxes[5].Min.X; off < -2 || off > 2 {
			t.Errorf("node 1 is not over the middle of its children: %v", d.Boxes)
		}
		if max(d.Boxes[3].Max.X, d.Boxes[5].Max.X) > min(d.Boxes[4].Min.X, d.Boxes[6].Min.X) || d.Boxes[1].Min.X > d.Boxes[2].Min.X {
			t.Errorf("the subtrees are mixed: %v", d.Boxes)
		}
	}
}

func TestManyNodesMakeACompactBlock(t *testing.T) {
	loose, star := chart(60), chart(60)
	for i := 1; i < 60; i++ {
		star.Edges = append(star.Edges, Edge{To: i})
	}
	if size := extent(legible(t, loose)).Size(); size.X < size.Y || size.X > 2*size.Y {
		t.Errorf("loose nodes take %v", size)
	}
	if size := extent(legible(t, star)).Size(); size.X > 60*100/2 {
		t.Errorf("a star takes %v", size)
	}
}

func TestManyLoops(t *testing.T) {
	for count := 1; count <= 12; count++ {
		g := chart(1, slices.Repeat([][2]int{{0, 0}}, count)...)
		legible(t, g)
		g.Nodes[0].Size, g.Nodes[0].Round = image.Pt(60, 60), true
		legible(t, g)
	}
}

func TestPinningAllChangesNothing(t *testing.T) {
	for seed := range uint64(8) {
		g := recipe{seed: seed, nodes: 10, edges: 14, nested: seed%2 == 0, square: seed%4 < 2}.graph()
		free, pinned := Draw(g), Draw(pinnedAsDrawn(g))
		if !slices.Equal(free.Boxes, pinned.Boxes) {
			t.Errorf("seed %d: boxes %v became %v", seed, free.Boxes, pinned.Boxes)
		}
		for i, r := range free.Edges {
			if !slices.Equal(r.Points, pinned.Edges[i].Points) || r.Label != pinned.Edges[i].Label {
				t.Errorf("seed %d: edge %d moved", seed, i)
			}
		}
	}
}

func TestNewNodeGoesNearItsNeighbour(t *testing.T) {
	g := chart(3, [2]int{0, 1}, [2]int{1, 2})
	g.Nodes[0].At, g.Nodes[1].At = &image.Point{-7, 13}, &image.Point{2001, 903}
	d := legible(t, g)
	if d.Boxes[0].Min != *g.Nodes[0].At || d.Boxes[1].Min != *g.Nodes[1].At || !d.Boxes[2].In(d.Boxes[1].Inset(-200)) {
		t.Errorf("got %v", d.Boxes)
	}
}

func TestLargeGraphIsLegible(t *testing.T) {
	legible(t, recipe{seed: 2, nodes: 400, edges: 500}.graph())
}

// The solver is compared with a search of all small positions.
func TestSolverFindsTheLowestOptimum(t *testing.T) {
	const n, highest = 4, 6
	rapid.Check(t, func(t *rapid.T) {
		demands := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) demand {
			from := rapid.IntRange(0, n-1).Draw(t, "from")
			to := (from + rapid.IntRange(1, n-1).Draw(t, "to")) % n
			return demand{from, to, rapid.IntRange(-2, 2).Draw(t, "gap"), rapid.IntRange(1, 5).Draw(t, "weight")}
		}), 0, 12).Draw(t, "demands")
		var want []int
		least := firm
		for code := range (highest + 1) * (highest + 1) * (highest + 1) * (highest + 1) {
			positions, cost := make([]int, n), 0
			for i := range positions {
				positions[i], code = code%(highest+1), code/(highest+1)
			}
			for _, d := range demands {
				cost += d.weight * max(0, positions[d.from]+d.gap-positions[d.to])
			}
			if cost < least {
				want, least = positions, cost
			}
		}
		if got := lowest(n, demands); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// Package graph lays out boxes and the labelled edges between them, as in a statechart or a class diagram.
//
// The boxes come first. Each container is arranged from the inside out, in layers after Sugiyama, Tagawa
// and Toda: rank the nodes, order each layer, and position the layers. Every other layer is for labels, and
// an edge has a lane through each layer that it passes, so the arrangement comes with a sketch of each edge
// that is known to fit. Pinned nodes then move to their pins, and the others to free places near them.
//
// The edges come second, on a field that prices any line or label by what it would touch. An edge keeps its
// sketch if that is free and nothing simpler is cheaper. Otherwise it gets the cheapest of some plain forms,
// or a detour from package route. An edge whose nodes are pinned as they were arranged keeps its line,
// so that dragging one node changes only what it must.
package graph

import (
	"image"
	"slices"
)

// NoParent is the parent of a node that no other contains.
const NoParent = -1

// A Node becomes a box.
type Node struct {
	Size   image.Point  // it grows only to hold other nodes, three or more loops, or the ends of many square edges
	Parent int          // NoParent, or the node that contains it, which grows to fit
	Head   int          // the height that its title takes, above the nodes that it contains
	Round  bool         // its outline is the ellipse in its box
	Corner int          // otherwise, the radius of its corners
	At     *image.Point // pins its top left corner; it gives way only to an earlier pin, or to hold its own nodes
}

// An Edge joins two nodes, or a node to itself.
type Edge struct {
	From, To int
	Label    image.Point // the size of its label, or zero
	Weak     bool        // it does not decide which of its nodes comes first
}

// A Flow is the direction that most edges take.
type Flow uint8

// The flows.
const (
	Down Flow = iota
	Right
)

// A Graph is what there is to draw. Where edges form a cycle, the earliest node comes first.
type Graph struct {
	Nodes  []Node
	Edges  []Edge
	Flow   Flow
	Square bool // edges are level and upright, rather than smooth
	Air    int  // more room beside each box, across the flow, for what will be shown there
}

// A Drawing has a box for each node and a route for each edge, in the graph's order.
type Drawing struct {
	Boxes []image.Rectangle
	Edges []Route
}

// A Route is the line of an edge, and the place of its label.
type Route struct {
	Points []image.Point // at least two, from the outline of From to the outline of To
	Label  image.Rectangle
}

// Draw lays out g. The result depends only on g.
func Draw(g Graph) Drawing {
	t := newTree(g)
	boxes, lines := arrange(t)
	if slices.ContainsFunc(g.Nodes, func(n Node) bool { return n.At != nil }) {
		pinned := pin(t, boxes)
		boxes, lines = pinned, reconnect(t, boxes, pinned, lines)
	} else {
		lines = connect(t, boxes, lines)
	}
	d := Drawing{Boxes: boxes, Edges: make([]Route, len(lines))}
	for i, l := range lines {
		d.Edges[i] = l.route()
	}
	return d
}

// A tree is a graph, indexed by what contains what.
type tree struct {
	Graph
	members map[int][]int // the nodes right inside each container, and inside NoParent
	ends    [][2]int      // how many edges that are not weak reach each node, and how many leave it
	loops   [][]int       // the edges from each node to itself
}

func newTree(g Graph) *tree {
	t := &tree{Graph: g, members: map[int][]int{}, ends: make([][2]int, len(g.Nodes)), loops: make([][]int, len(g.Nodes))}
	for i, n := range g.Nodes {
		if t.holds(i, i) {
			panic("graph: a node contains itself")
		}
		t.members[n.Parent] = append(t.members[n.Parent], i)
	}
	for i, e := range g.Edges {
		if e.From == e.To {
			t.loops[e.From] = append(t.loops[e.From], i)
		} else if !e.Weak {
			t.ends[e.To][up]++
			t.ends[e.From][down]++
		}
	}
	return t
}

// holds reports whether node lies inside container, at any depth.
func (t *tree) holds(container, node int) bool {
	for range t.Nodes {
		if node = t.Nodes[node].Parent; node == container || node == NoParent {
			break
		}
	}
	return node == container
}

// home returns the innermost container that an edge need not leave.
func (t *tree) home(e Edge) int {
	if t.holds(e.From, e.To) {
		return e.From
	}
	if t.holds(e.To, e.From) {
		return e.To
	}
	home := t.Nodes[e.From].Parent
	for !t.holds(home, e.To) {
		home = t.Nodes[home].Parent
	}
	return home
}

// lift returns the member of home that is or holds node, or home itself.
func (t *tree) lift(node, home int) int {
	for node != home && t.Nodes[node].Parent != home {
		node = t.Nodes[node].Parent
	}
	return node
}

// walk visits a node and then all that it holds.
func (t *tree) walk(node int, visit func(node int)) {
	visit(node)
	for _, member := range t.members[node] {
		t.walk(member, visit)
	}
}

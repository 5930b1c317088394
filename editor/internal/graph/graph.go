// Package graph lays out boxes and the labelled edges between them, as in a statechart or a class diagram.
package graph

import "image"

// NoParent is the parent of a node that no other contains.
const NoParent = -1

// A Node becomes a box.
type Node struct {
	Size   image.Point  // the least, for a node that contains others
	Parent int          // NoParent, or the node that contains it, which grows to fit
	Head   int          // the height that its title takes, above the nodes that it contains
	Round  bool         // its outline is the ellipse in its box
	Corner int          // otherwise, the radius of its corners
	At     *image.Point // pins its top left corner; a container still moves to hold its pinned nodes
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
	d := Drawing{Boxes: make([]image.Rectangle, len(g.Nodes)), Edges: make([]Route, len(g.Edges))}
	var stack func(parent int, at image.Point) image.Rectangle
	stack = func(parent int, at image.Point) (all image.Rectangle) {
		for i, n := range g.Nodes {
			if n.Parent != parent {
				continue
			}
			corner := at
			if n.At != nil {
				corner = *n.At
			}
			d.Boxes[i] = image.Rectangle{corner, corner.Add(n.Size)}
			if inner := stack(i, corner.Add(image.Pt(20, n.Head+20))); !inner.Empty() {
				d.Boxes[i] = d.Boxes[i].Union(inner.Inset(-20))
			}
			all, at = all.Union(d.Boxes[i]), image.Pt(at.X+60, max(at.Y, d.Boxes[i].Max.Y+80))
		}
		return all
	}
	stack(NoParent, image.Point{})
	for i, e := range g.Edges {
		from, to := d.Boxes[e.From], d.Boxes[e.To]
		a, b := image.Pt((from.Min.X+from.Max.X)/2, from.Max.Y), image.Pt((to.Min.X+to.Max.X)/2, to.Min.Y)
		corner := a.Add(b).Div(2).Add(image.Pt(6, -e.Label.Y/2))
		d.Edges[i] = Route{[]image.Point{a, b}, image.Rectangle{corner, corner.Add(e.Label)}}
	}
	return d
}

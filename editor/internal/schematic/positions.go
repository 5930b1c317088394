package schematic

import (
	"image"
	"slices"

	"sojourn/editor/document"
	"sojourn/editor/internal/layout"
	"sojourn/editor/internal/place"
)

const neighbourGap = 3 * place.Grid

// complete returns a box for each node: the stored one, or else one that it chooses.
func (g *graph) complete(sheet document.Sheet, notes []image.Rectangle) []document.Box {
	boxes, placed := make([]document.Box, len(g.nodes)), make([]bool, len(g.nodes))
	seen := map[Thing]bool{}
	for i, n := range g.nodes {
		if !seen[n.Thing] {
			boxes[i], placed[i] = boxesOf(sheet, n.Kind)[n.Name]
		}
		seen[n.Thing] = true
	}
	if !slices.Contains(placed, true) {
		return g.automatic(notes)
	}
	if slices.Contains(placed, false) {
		g.settle(boxes, placed, notes)
	}
	return boxes
}

// automatic lays out all nodes, below the notes if those are in the way.
func (g *graph) automatic(notes []image.Rectangle) []document.Box {
	var plan layout.Graph
	for i := range g.nodes {
		n := &g.nodes[i]
		planned := layout.Node{Width: n.titleWidth(), Border: n.isTag()}
		if n.stacked {
			planned.Below = 2
		}
		for j := range n.pins {
			planned.Ports = append(planned.Ports, layout.Port{Width: n.labelWidth(j), Output: lean(n.pins[j].port) > 0})
		}
		plan.Nodes = append(plan.Nodes, planned)
	}
	for _, n := range g.nets {
		if len(n.To) > 0 && !n.loops() {
			plan.Nets = append(plan.Nets, n.Net)
		}
	}
	outlines, drop := layout.Draw(plan).Wrapped(), 0
	if slices.ContainsFunc(notes, func(note image.Rectangle) bool { return slices.ContainsFunc(outlines, note.Overlaps) }) {
		for _, note := range notes {
			drop = max(drop, place.Up(note.Max.Y)+2*place.Grid)
		}
	}
	boxes := make([]document.Box, len(outlines))
	for i, r := range outlines {
		boxes[i] = document.Box{X: r.Min.X, Y: r.Min.Y + drop}
		if r.Dx() != g.nodes[i].likelySize().X {
			boxes[i].Width = r.Dx()
		}
	}
	return boxes
}

// loops reports whether all ends of a net are on one node.
func (n *net) loops() bool {
	ends := n.ends()
	return !slices.ContainsFunc(ends, func(e layout.End) bool { return e.Node != ends[0].Node })
}

// settle gives each node that is not placed a free place: beside a neighbour, or else below the rest.
func (g *graph) settle(boxes []document.Box, placed []bool, notes []image.Rectangle) {
	rects, taken := make([]image.Rectangle, len(boxes)), slices.Clone(notes)
	var all image.Rectangle
	var reached []int
	take := func(i int) {
		rects[i], placed[i] = outline(boxes[i], g.nodes[i].likelySize()), true
		taken, all, reached = append(taken, rects[i]), all.Union(rects[i]), append(reached, i)
	}
	put := func(i int, at image.Point) {
		at = place.Free(image.Rectangle{at, at.Add(g.nodes[i].likelySize())}, taken).Min
		boxes[i] = document.Box{X: at.X, Y: at.Y}
		take(i)
	}
	for i := range boxes {
		if placed[i] {
			take(i)
		}
	}
	for slices.Contains(placed, false) {
		if len(reached) == 0 {
			put(slices.Index(placed, false), image.Pt(all.Min.X, all.Max.Y+neighbourGap))
		}
		anchor := reached[0]
		reached = reached[1:]
		for _, pin := range g.nodes[anchor].pins {
			if pin.net == unwired {
				continue
			}
			for i, end := range g.nets[pin.net].ends() {
				if placed[end.Node] {
					continue
				}
				n := &g.nodes[end.Node]
				at := image.Pt(rects[anchor].Max.X+neighbourGap, rects[anchor].Min.Y+g.nodes[anchor].head()-n.head())
				if i < len(g.nets[pin.net].From) {
					at.X = rects[anchor].Min.X - neighbourGap - n.likelySize().X
				}
				put(end.Node, at)
			}
		}
	}
}

// outline returns the rectangle of a stored box, which is never smaller than what it must hold.
func outline(box document.Box, least image.Point) image.Rectangle {
	return image.Rect(box.X, box.Y, box.X+max(box.Width, least.X), box.Y+max(box.Height, least.Y))
}

package drawn

import (
	"cmp"
	"image"
	"slices"

	"sojourn/editor/internal/graph"
	"sojourn/editor/internal/scene"
)

// The measures of a tree.
const (
	laneGap     = 26  // between the lines at the top of a node, where they carry tags
	footGap     = 12  // between those at its bottom
	tightGap    = 8   // where they run level
	stubGap     = 18  // between the arrows at its left
	stubLength  = 22  // of those, without the tag
	tagRise     = 22  // from the top of a node to the middle of the tags above it
	widestNode  = 400 // that lanes can make
	siblingGap  = 40
	markRoom    = 130 // at the right of a node that has no room below for its results
	rowGap      = 64
	highestFan  = 160 // the most that level lines add to that
	leastColumn = 500 // the height of a column of nodes that stand apart
)

// A bough is a node of a tree.
type bough struct {
	parent   int
	children []int
	lanes    []int // the links between it and its parent
	stubs    []int // those from it to itself, which are drawn as arrows from nowhere
	size     image.Point
	left     int // the room that its stubs take
	shift    int // of its middle from its parent's
}

// A forest lays out a [Diagram.Tree]. Each subtree is pushed as near to its elder siblings as its outline allows, with
// its root over the middle of its children (Reingold and Tilford). A pinned node takes its subtree along.
type forest struct {
	d *Diagram
	g graph.Graph
	graph.Drawing
	boughs []bough
	rows   []int // the distance from the top of each row to the top of the next
}

// A span is how far a subtree reaches to both sides of its root's middle, in one row.
type span struct{ left, right int }

func (d *Diagram) layOutTree(g graph.Graph) graph.Drawing {
	f := &forest{d: d, g: g, boughs: make([]bough, len(g.Nodes))}
	f.Boxes, f.Edges = make([]image.Rectangle, len(g.Nodes)), make([]graph.Route, len(g.Edges))
	roots, strays := f.grow()
	f.pack(roots, 0)
	var origin image.Point
	if len(roots) > 0 { // the tree grows around its root
		origin.X = -f.boughs[roots[0]].shift
	}
	for _, root := range roots {
		f.hang(root, origin, 0)
	}
	f.setApart()
	for i := range f.boughs {
		strays = append(strays, f.routeLanes(i)...)
		f.routeStubs(i)
	}
	between := map[[2]int]int{}
	for _, i := range strays {
		e := g.Edges[i]
		e.Label = image.Point{}
		ends := [2]int{e.From, e.To}
		f.Edges[i] = arc(g, f.Boxes, e, between[ends])
		f.tag(i, scene.Path{Points: f.Edges[i].Points}.Middle())
		between[ends]++
	}
	return f.Drawing
}

// grow sorts the links. Strays are those that follow no branch, such as the one that would close a cycle.
func (f *forest) grow() (roots, strays []int) {
	for i := range f.boughs {
		f.boughs[i].parent = graph.NoParent
	}
	for i, e := range f.g.Edges {
		above := e.To
		for f.d.links[i].Branch && above != graph.NoParent && above != e.From {
			above = f.boughs[above].parent
		}
		if above == graph.NoParent && f.boughs[e.From].parent == graph.NoParent {
			f.boughs[e.From].parent, f.boughs[e.To].children = e.To, append(f.boughs[e.To].children, e.From)
		}
	}
	for i, e := range f.g.Edges {
		switch from, to := &f.boughs[e.From], &f.boughs[e.To]; {
		case e.From == e.To && !f.d.links[i].Branch:
			to.stubs, to.left = append(to.stubs, i), max(to.left, stubLength+TagSize(f.d.links[i].Label).X)
		case to.parent == e.From && !f.d.links[i].Branch:
			to.lanes = append(to.lanes, i)
		case from.parent == e.To:
			from.lanes = append(from.lanes, i)
		default:
			strays = append(strays, i)
		}
	}
	for i, b := range f.boughs {
		if b.parent == graph.NoParent && !f.d.nodes[i].Apart {
			roots = append(roots, i)
		}
	}
	return roots, strays
}

// pack sets siblings side by side, and returns their outline around their middle.
func (f *forest) pack(siblings []int, row int) (outline []span) {
	if len(siblings) == 0 {
		return nil
	}
	shift := 0
	for _, node := range siblings {
		own := f.measure(node, row)
		for i := range min(len(own), len(outline)) {
			shift = max(shift, outline[i].right+siblingGap-own[i].left)
		}
		for i, s := range own {
			if i == len(outline) {
				outline = append(outline, span{left: s.left + shift})
			}
			outline[i].right = s.right + shift
		}
		f.boughs[node].shift = shift
	}
	for _, node := range siblings {
		f.boughs[node].shift -= shift / 2
	}
	for i, s := range outline {
		outline[i] = span{s.left - shift/2, s.right - shift/2}
	}
	return outline
}

// measure makes a node large enough for its lines, and returns the outline of its subtree.
func (f *forest) measure(node, row int) []span {
	b, below := &f.boughs[node], 0
	for _, child := range b.children {
		below += len(f.boughs[child].lanes)
	}
	b.size = f.g.Nodes[node].Size
	b.size.X = max(b.size.X, min(max(len(b.lanes)*laneGap, (below+1)*footGap), widestNode))
	b.size.Y = max(b.size.Y, len(b.stubs)*stubGap+padding)
	if row == len(f.rows) {
		f.rows = append(f.rows, 0)
	}
	own, fan := span{-b.size.X/2 - b.left, b.size.X / 2}, 0
	if len(b.children) > 1 {
		fan = min(below/2*tightGap, highestFan)
	}
	if len(b.children) > 0 {
		own.right += markRoom
	}
	f.rows[row] = max(f.rows[row], b.size.Y+rowGap+fan)
	return append([]span{own}, f.pack(b.children, row+1)...)
}

// hang places a subtree below a point of its parent's middle line.
func (f *forest) hang(node int, from image.Point, row int) {
	b := f.boughs[node]
	corner := from.Add(image.Pt(b.shift-b.size.X/2, 0))
	if at := f.g.Nodes[node].At; at != nil {
		corner = *at
	}
	f.Boxes[node] = image.Rectangle{corner, corner.Add(b.size)}
	for _, child := range b.children {
		f.hang(child, corner.Add(image.Pt(b.size.X/2, f.rows[row])), row+1)
	}
}

// setApart puts the nodes that are no part of the tree in columns at its right.
func (f *forest) setApart() {
	var tree image.Rectangle
	for i, box := range f.Boxes {
		if len(f.boughs[i].children) > 0 {
			box.Max.X += markRoom
		}
		tree = tree.Union(box)
	}
	corner, width := image.Pt(tree.Max.X+siblingGap, tree.Min.Y), 0
	for i, n := range f.g.Nodes {
		switch {
		case !f.d.nodes[i].Apart:
		case n.At != nil:
			f.Boxes[i] = image.Rectangle{*n.At, n.At.Add(n.Size)}
		default:
			if width > 0 && corner.Y+n.Size.Y-tree.Min.Y > max(tree.Dy(), leastColumn) {
				corner, width = image.Pt(corner.X+width+markRoom+2*siblingGap, tree.Min.Y), 0
			}
			f.Boxes[i] = image.Rectangle{corner, corner.Add(n.Size)}
			corner.Y, width = corner.Y+n.Size.Y+siblingGap, max(width, n.Size.X)
		}
	}
}

// routeLanes leads the lines from a node to its children, so that none crosses another. It returns those of the
// children that the user has moved too high for that.
func (f *forest) routeLanes(node int) (strays []int) {
	type lane struct {
		link, child int
		end         image.Point
	}
	var lanes []lane
	box := f.Boxes[node]
	floor := box.Max.Y + rowGap + highestFan
	for _, child := range f.boughs[node].children {
		to, links := f.Boxes[child], f.boughs[child].lanes
		if to.Min.Y < box.Max.Y+2*tagRise {
			strays = append(strays, links...)
			continue
		}
		// The branch comes first among the links, and runs in their middle.
		links = slices.Concat(links[1:(len(links)+1)/2], links[:1], links[(len(links)+1)/2:])
		width := min(len(links)*laneGap, to.Dx())
		for i, link := range links {
			lanes = append(lanes, lane{link, child, image.Pt(scene.Centre(to).X+width*(2*i+1-len(links))/(2*len(links)), to.Min.Y)})
		}
		floor = min(floor, to.Min.Y-tagRise-tagHeight/2)
	}
	slices.SortStableFunc(lanes, func(a, b lane) int { return cmp.Compare(a.end.X, b.end.X) })
	count, top := len(lanes), box.Max.Y+tightGap/2
	reach, drop := min((count+1)*footGap, box.Dx()), min((count+1)*tightGap, floor-top)
	starts, leftward, rightward := make([]int, count), 0, 0
	for i, l := range lanes {
		starts[i] = min(max(l.end.X, box.Min.X+reach*(i+1)/(count+1)), box.Max.X-reach*(count-i)/(count+1))
		if l.end.X < starts[i] {
			leftward++
		} else if l.end.X > starts[i] {
			rightward++
		}
	}
	levels := max(leftward, rightward) + 1
	drop = min(drop, levels*tightGap)
	top += (floor - top - drop) / 2
	left, right := 0, rightward+1 // the outermost lines turn first
	for i, l := range lanes {
		start := image.Pt(starts[i], box.Max.Y)
		points := []image.Point{start, l.end}
		if start.X != l.end.X {
			level := 0
			if l.end.X < start.X {
				left++
				level = left
			} else {
				right--
				level = right
			}
			y := top + drop*level/levels
			points = []image.Point{start, {start.X, y}, {l.end.X, y}, l.end}
		}
		if f.g.Edges[l.link].From == l.child {
			slices.Reverse(points)
		}
		f.Edges[l.link].Points = points
		f.tag(l.link, l.end.Sub(image.Pt(0, tagRise)))
	}
	return strays
}

func (f *forest) routeStubs(node int) {
	box, stubs := f.Boxes[node], f.boughs[node].stubs
	for i, link := range stubs {
		tip := image.Pt(box.Min.X, scene.Centre(box).Y+stubGap*(2*i+1-len(stubs))/2)
		tail := tip.Sub(image.Pt(stubLength, 0))
		f.Edges[link].Points = []image.Point{tail, tip}
		f.tag(link, tail.Sub(image.Pt(TagSize(f.d.links[link].Label).X/2, 0)))
	}
}

// tag puts the label of a link around a point.
func (f *forest) tag(link int, middle image.Point) {
	size := TagSize(f.d.links[link].Label)
	corner := middle.Sub(size.Div(2))
	f.Edges[link].Label = image.Rectangle{corner, corner.Add(size)}
}

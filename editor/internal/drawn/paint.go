package drawn

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"
	"strings"
	"sync"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/graph"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/tomledit"
)

// The most that is drawn.
const (
	mostNodes = 2500
	mostLinks = 10000
)

const (
	startLength  = 26  // of the arrow at a node where the model starts
	inlineWidth  = 140 // the least, of a text that is typed in place
	roomForMarks = 36  // between nodes, beyond the usual
)

type painter struct {
	d *Diagram
	*picture.Picture
}

func (d *Diagram) paint() *picture.Picture {
	p := painter{d, &picture.Picture{
		Scene: &scene.Scene{Tips: map[scene.Item]string{}, Places: map[scene.Item][]image.Rectangle{}, Rows: map[scene.Item]image.Point{}, FreeForm: true}, Tools: d.tools, Editor: gestures{d},
		Whole: diagram.Element{Title: d.Title, Fields: slices.Concat(d.Fields, d.parameterFields()), Actions: d.Actions},
	}}
	switch {
	case len(d.nodes) == 0:
		p.Hint = d.Hint
	case len(d.nodes) > mostNodes || len(d.links) > mostLinks:
		p.Tools, p.TooLarge = nil, true
		p.Hint = fmt.Sprintf("This model has %d nodes and %d links, and a diagram shows up to %d and %d.\nIt still runs and solves, and its text can be edited.",
			len(d.nodes), len(d.links), mostNodes, mostLinks)
	default:
		g := d.graph()
		drawing := d.layOut(g)
		d.boxes = drawing.Boxes
		containers := d.containers()
		for i, n := range d.nodes {
			p.node(n, drawing.Boxes[i], containers[n.ID])
		}
		for i, l := range d.links {
			p.link(l, drawing.Edges[i])
		}
		crowd := sync.OnceValue(func() *scene.Crowd { return scene.CrowdOf(p.Scene) })
		for i, n := range d.nodes {
			if n.Start {
				p.start(scene.Item(i+1), n, drawing.Boxes[i], crowd())
			}
		}
		p.caption()
	}
	return p.Picture
}

// caption stands above the top left of all else.
func (p painter) caption() {
	var all image.Rectangle
	for _, shape := range p.Scene.Shapes {
		all = all.Union(shape.Bounds())
	}
	corner := all.Min.Sub(image.Pt(0, len(p.d.Caption)*lineHeight+roomForMarks))
	like := scene.Label{Font: nameFont, Color: colors.Muted}
	for _, line := range p.d.Caption {
		p.add(labels(like, image.Rect(0, 0, like.Font.Width(line), lineHeight).Add(corner), []string{line})...)
		like.Font, corner.Y = linkFont, corner.Y+lineHeight
	}
}

func (d *Diagram) layOut(g graph.Graph) graph.Drawing {
	if d.Tree {
		return d.layOutTree(g)
	}
	drawing := layOut(g)
	if d.Ported {
		d.throughPorts(g, drawing)
	}
	return drawing
}

func (n Node) text() (name, lines []string, size image.Point) {
	name, lines = clipped([]string{cmp.Or(n.Name, "?")}), clipped(n.Lines)
	if n.Name == "" && n.Names == nil && !n.isGhost {
		name = nil
	}
	heading, rest := sizeOf(nameFont, name), sizeOf(lineFont, lines)
	return name, lines, image.Pt(max(heading.X, rest.X), heading.Y+rest.Y)
}

func (l Link) text() []string {
	if l.Label == "" {
		return nil
	}
	return clipped(strings.Split(l.Label, "\n"))
}

func (d *Diagram) graph() graph.Graph {
	g, sheet := graph.Graph{Flow: d.Flow, Square: d.Square, Air: roomForMarks}, d.doc.Layout()[sheetName]
	if d.Ported { // the lanes take room too
		g.Air *= 2
	}
	for _, n := range d.nodes {
		_, _, text := n.text()
		node := graph.Node{Size: n.Shape.Size(text), Parent: graph.NoParent, Head: text.Y + padding, Corner: n.Shape.Corner}
		if n.Shape.Round {
			node.Round, node.Corner = node.Size.X == node.Size.Y, node.Size.Y/2
		}
		if n.In != "" {
			node.Parent = d.index[n.In]
		}
		if box, ok := sheet.Boxes[string(n.ID)]; ok {
			node.At = &image.Point{X: box.X, Y: box.Y}
		} else if at, ok := d.Suggested[n.ID]; ok && len(sheet.Boxes) == 0 {
			node.At = &at
		}
		g.Nodes = append(g.Nodes, node)
	}
	for _, l := range d.links {
		g.Edges = append(g.Edges, graph.Edge{From: d.index[l.From], To: d.index[l.To], Label: sizeOf(linkFont, l.text()), Weak: l.Weak})
	}
	return g
}

func (p painter) add(shapes ...scene.Shape) { p.Scene.Shapes = append(p.Scene.Shapes, shapes...) }

// part adds an element, whose first field is typed over a room.
func (p painter) part(e diagram.Element, text tomledit.Path, picking *Picking, over image.Rectangle) (scene.Item, *picture.Part) {
	if e.Fields = bound(e.ID, e.Fields); len(text) > 0 {
		e.Place = p.d.source.At(p.d.file.Span(text))
	}
	part := picture.Part{Element: e}
	if len(e.Fields) > 0 && e.Fields[0].Control == diagram.Line {
		grow := image.Pt(max(0, inlineWidth-over.Dx())/2, max(0, lineHeight+6-over.Dy())/2)
		part.Inline = &picture.Inline{Field: e.Fields[0], Over: image.Rectangle{over.Min.Sub(grow), over.Max.Add(grow)}}
	}
	if picking != nil {
		part.Picking = &picture.Picking{Prompt: picking.Prompt, Pick: func(on diagram.ID) (diagram.Outcome, error) {
			return p.d.edit("Extend "+e.Title, func(c *Change) { picking.Pick(c, on) })
		}}
	}
	item := p.Add(part)
	return item, p.Part(item)
}

func (p painter) node(n Node, box image.Rectangle, isContainer bool) {
	face := Face{Item: scene.Item(len(p.Parts) + 1), Rect: box, Fill: cmp.Or(n.Fill, colors.State), Outline: colors.Ink}
	if isContainer {
		face.Fill = cmp.Or(n.Fill, colors.Paper)
	}
	figures, room := n.Shape.Paint(face)
	if n.isGhost {
		figures = []scene.Shape{scene.Box{Item: face.Item, Rect: box, Top: cornerRadius, Bottom: cornerRadius, Outline: colors.Error, Dashed: true}}
		p.Scene.Tips[face.Item] = "A link refers to this, and the model does not declare it."
	}
	p.add(figures...)
	name, lines, size := n.text()
	heading := image.Rect(room.Min.X, 0, room.Max.X, len(name)*lineHeight).Add(image.Pt(0, (room.Min.Y+room.Max.Y-size.Y)/2))
	rows := scene.Label{Item: face.Item, Font: lineFont, Align: scene.Centred, Color: colors.Muted}
	below := image.Rect(room.Min.X, heading.Max.Y, room.Max.X, room.Max.Y)
	if isContainer || n.Shape.Rows && len(lines) > 0 {
		heading = heading.Add(image.Pt(0, room.Min.Y+padding/2+1-heading.Min.Y))
		rule := heading.Max.Y + padding/2
		p.add(face.Line(image.Pt(room.Min.X, rule), image.Pt(room.Max.X, rule)))
		below, rows.Align = image.Rect(room.Min.X+padding, rule+padding/2+1, room.Max.X, room.Max.Y), scene.Leading
	}
	title := scene.Label{Item: face.Item, Font: nameFont, Align: scene.Centred, Color: colors.Text, Detail: scene.Always}
	if isContainer { // in the corner, it is out of the way of the results over its nodes
		title.Align, heading.Min.X, heading.Max.X = scene.Leading, room.Min.X+padding, min(room.Min.X+padding+size.X, room.Max.X)
	}
	p.add(labels(title, heading, name)...)
	p.add(labels(rows, below, lines)...)
	item, part := p.part(diagram.Element{ID: n.ID, Title: n.Title, Fields: n.Fields, Actions: n.Actions}, n.Entry.path, n.Picking, heading)
	part.Within, part.Linkable = n.In, p.d.Connect != nil && !n.isGhost && !isContainer
	node := scene.Node{Item: item, Rect: box, Round: n.Shape.Round}
	p.Scene.Nodes = append(p.Scene.Nodes, node)
	if n.Shape.Places != nil {
		p.Scene.Places[item] = n.Shape.Places(box)
	}
}

func (p painter) link(l Link, route graph.Route) {
	path := scene.Path{Points: route.Points, Color: cmp.Or(l.Color, colors.Ink), End: scene.FilledArrow, Dashed: l.Dashed}
	if l.Hollow {
		path.End = scene.HollowTriangle
	}
	if l.Open {
		path.End = scene.OpenArrow
	}
	if l.TwoWay {
		path.Start = path.End
	}
	if l.Headless {
		path.End = scene.NoHead
	}
	over := route.Label
	if l.Label == "" {
		over = scene.Around(path.Middle(), 1)
	}
	item, part := p.part(diagram.Element{ID: l.ID, Title: l.Title, Fields: l.Fields, Actions: l.Actions}, l.own(), l.Picking, over)
	path.Item, part.Fixed = item, true
	p.add(path)
	if l.Row != nil {
		box := p.d.boxes[p.d.index[l.Row.Of]]
		p.Scene.Rows[item] = image.Pt(box.Max.X+padding, box.Min.Y+l.Row.Y)
	}
	if p.d.Tree && l.Label != "" { // lanes are too close for a text beside them
		p.add(Tag(item, route.Label, l.Label, path.Color)...)
		return
	}
	p.add(labels(scene.Label{Item: item, Font: linkFont, Align: scene.Centred, Color: cmp.Or(l.Color, colors.Text)}, route.Label, l.text())...)
}

// start draws an arrow from a dot to a node, on the first side where nothing is in its way.
func (p painter) start(item scene.Item, n Node, box image.Rectangle, crowd *scene.Crowd) {
	const diagonal = 0.7071
	sides := []scene.Vertex{{X: -1}, {Y: -1}, {Y: 1}}
	if n.Shape.Round && box.Dx() == box.Dy() {
		sides = append(sides, scene.Vertex{X: -diagonal, Y: -diagonal}, scene.Vertex{X: -diagonal, Y: diagonal})
	}
	at := func(side scene.Vertex, beyond float64) image.Point {
		return scene.Centre(box).Add(scene.Vertex{X: side.X * (float64(box.Dx())/2 + beyond), Y: side.Y * (float64(box.Dy())/2 + beyond)}.Point())
	}
	cost := func(side scene.Vertex) int {
		if n.In != "" && !at(side, startLength+5).In(p.d.boxes[p.d.index[n.In]]) {
			return math.MaxInt32 // it would cross its container's border
		}
		if n.In != "" && at(side, startLength).Y < p.d.boxes[p.d.index[n.In]].Min.Y+lineHeight+padding {
			return math.MaxInt32 / 2 // it would stand in its container's heading
		}
		const clearance = 16 // between two arcs the dot would touch neither, and still crowd both
		return 4*crowd.Cost(image.Rectangle{at(side, startLength/2+3), at(side, startLength)}.Canon().Inset(-5)) +
			crowd.Cost(scene.Around(at(side, startLength), clearance))
	}
	side := slices.MinFunc(sides, func(a, b scene.Vertex) int { return cost(a) - cost(b) })
	p.add(scene.Path{Item: item, Points: []image.Point{at(side, startLength), at(side, 0)}, Color: colors.Text, End: scene.FilledArrow},
		scene.Marker{Item: item, At: at(side, startLength), Symbol: scene.Dot, Fill: colors.Text, Outline: colors.Text})
}

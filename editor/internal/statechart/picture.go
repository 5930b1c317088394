package statechart

import (
	"image"
	"slices"
	"strings"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/graph"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/rewrite"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
)

const (
	padding      = 10
	cornerRadius = 12
	dotSize      = 16
	junctionSize = 10
	finalSize    = 22
	pointSize    = 7 // how far the points of a choice stand out
	inlineWidth  = 280
)

var leastState = image.Pt(100, 40)

// Draw returns the statechart of a process class.
func Draw(doc *document.Document, model *engine.Model, name string) (*picture.Picture, error) {
	view := &draft.Draft{Doc: doc, Model: model}
	for _, f := range model.Files() {
		view.Files = append(view.Files, rewrite.New(f.File))
	}
	c, err := readChart(view.Definitions(), name)
	if err != nil {
		return nil, err
	}
	e := &editor{doc: doc, chart: c, boxes: make(map[diagram.ID]image.Rectangle)}
	p := painter{e, &picture.Picture{Scene: &scene.Scene{Tips: make(map[scene.Item]string)}, Whole: e.whole(), Tools: e.tools(), Editor: e}}
	if len(c.vertices) == 0 {
		p.Hint = "Drag a State here from the palette. Then drag from its border to draw a transition."
	}
	p.paint(doc.Layout()[sheetName(name)])
	return p.Picture, nil
}

// A painter fills a picture.
type painter struct {
	editor *editor
	*picture.Picture
}

func (p painter) add(shapes ...scene.Shape) { p.Scene.Shapes = append(p.Scene.Shapes, shapes...) }

func (v *vertex) depth() int {
	if v.parent == nil {
		return 0
	}
	return v.parent.depth() + 1
}

// inOrder lists the vertices as they are reached from the start, each after what it is in.
func (c *chart) inOrder() (list []*vertex) {
	var visit func(v *vertex)
	visit = func(v *vertex) {
		if v == nil || slices.Contains(list, v) {
			return
		}
		list = append(list, v)
		for _, start := range v.starts {
			visit(start.parent)
			visit(start)
		}
		for _, t := range v.out {
			visit(t.to)
		}
	}
	for _, v := range c.vertices {
		visit(v)
	}
	slices.SortStableFunc(list, func(a, b *vertex) int { return a.depth() - b.depth() })
	return list
}

func (p painter) paint(sheet document.Sheet) {
	c := p.editor.chart
	vertices := c.inOrder()
	var g graph.Graph
	for _, v := range vertices {
		n := c.node(v)
		n.Parent = slices.Index(vertices, v.parent)
		if box, ok := sheet.Boxes[string(v.id)]; ok {
			n.At = &image.Point{X: box.X, Y: box.Y}
		}
		g.Nodes = append(g.Nodes, n)
	}
	captions := make([]caption, len(c.transitions))
	for i, t := range c.transitions {
		captions[i] = c.caption(t)
		g.Edges = append(g.Edges, graph.Edge{From: slices.Index(vertices, t.from), To: slices.Index(vertices, t.to), Label: captions[i].size()})
	}
	drawing := graph.Draw(g)
	for i, v := range vertices {
		p.editor.boxes[v.id] = drawing.Boxes[i]
		p.vertex(v, drawing.Boxes[i])
	}
	for i, t := range c.transitions {
		p.transition(t, captions[i], drawing.Edges[i])
	}
}

func (c *chart) node(v *vertex) graph.Node {
	round := func(size int) graph.Node { return graph.Node{Size: image.Pt(size, size), Round: true} }
	details := c.details(v).size()
	switch v.kind {
	case initialVertex:
		return round(dotSize)
	case junctionVertex:
		return round(junctionSize)
	case endVertex:
		return round(finalSize)
	case regionVertex:
		return graph.Node{Size: leastState}
	case choiceVertex:
		size := details.Add(image.Pt(2*pointSize+padding, padding))
		return graph.Node{Size: size, Corner: min(size.Y/2, 2*pointSize)}
	case missingVertex:
		return graph.Node{Size: details.Add(image.Pt(2*padding, 2*padding)), Corner: cornerRadius}
	}
	heading := v.state.heading().size()
	if v.state.final {
		size := image.Pt(finalSize+max(heading.X, details.X)+2*padding, heading.Y+details.Y+padding+4)
		return graph.Node{Size: size, Corner: cornerRadius}
	}
	size := image.Pt(max(leastState.X, heading.X+2*padding, details.X+2*padding), max(leastState.Y, headHeight(heading, details)))
	return graph.Node{Size: size, Head: headHeight(heading, details), Corner: cornerRadius}
}

func headHeight(heading, details image.Point) int {
	if details.Y == 0 {
		return heading.Y + padding + 2
	}
	return heading.Y + details.Y + 2*padding + 2
}

func disc(item scene.Item, in image.Rectangle, fill, outline colors.Name) scene.Box {
	radius := float64(in.Dx()) / 2
	return scene.Box{Item: item, Rect: in, Top: radius, Bottom: radius, Fill: fill, Outline: outline}
}

func (p painter) bullseye(item scene.Item, in image.Rectangle) {
	p.add(disc(item, in, colors.Paper, colors.Text), disc(item, in.Inset(5), colors.Text, colors.Text))
}

func (p painter) vertex(v *vertex, box image.Rectangle) {
	part := picture.Part{Element: p.editor.vertexElement(v), Linkable: v.isLinkable(), IsState: v.kind == stateVertex}
	if v.parent != nil {
		part.Within = v.parent.id
	}
	item, details := p.Add(part), p.editor.chart.details(v)
	p.Scene.Nodes = append(p.Scene.Nodes, scene.Node{Item: item, Rect: box})
	outline := colors.Ink
	if chanceProblem(v.fork) != "" || v.kind == missingVertex {
		outline = colors.Error
	}
	switch v.kind {
	case initialVertex, junctionVertex:
		p.add(disc(item, box, colors.Text, colors.Text))
	case endVertex:
		p.bullseye(item, box)
		p.Scene.Tips[item] = "The method ends: so does the process, or the region, handler or call that it runs in"
	case regionVertex:
		p.add(scene.Box{Item: item, Rect: box, Top: 4, Bottom: 4, Outline: outline, Dashed: true})
	case choiceVertex:
		l, r, middle := box.Min.X+pointSize, box.Max.X-pointSize, (box.Min.Y+box.Max.Y)/2
		corners := []image.Point{{l, box.Min.Y}, {r, box.Min.Y}, {box.Max.X, middle}, {r, box.Max.Y}, {l, box.Max.Y}, {box.Min.X, middle}}
		p.add(scene.Polygon{Item: item, Points: corners, Fill: colors.Paper, Outline: outline})
		p.add(details.shapes(item, image.Rect(l, box.Min.Y+padding/2, r, box.Max.Y), scene.Centred)...)
	case missingVertex:
		p.add(scene.Box{Item: item, Rect: box, Top: cornerRadius, Bottom: cornerRadius, Outline: outline, Dashed: true})
		p.add(details.shapes(item, box.Inset(padding), scene.Centred)...)
	case stateVertex:
		p.state(v, item, box, details, outline)
	}
}

func (p painter) state(v *vertex, item scene.Item, box image.Rectangle, details caption, outline colors.Name) {
	heading, fill := v.state.heading(), colors.State
	if len(v.starts) > 0 || v.state.final {
		fill = colors.Paper
	}
	p.add(scene.Box{Item: item, Rect: box, Top: cornerRadius, Bottom: cornerRadius, Fill: fill, Outline: outline})
	name := image.Rect(box.Min.X+padding, box.Min.Y+padding/2+2, box.Max.X-padding, box.Min.Y+padding/2+2+heading.size().Y)
	below := image.Rect(name.Min.X, name.Max.Y+padding, name.Max.X, box.Max.Y)
	switch rule := name.Max.Y + padding/2; {
	case v.state.final:
		corner := image.Pt(box.Min.X+4, (box.Min.Y+box.Max.Y-finalSize)/2)
		p.bullseye(item, image.Rectangle{corner, corner.Add(image.Pt(finalSize, finalSize))})
		name.Min.X += finalSize
		below = image.Rect(name.Min.X, name.Max.Y, name.Max.X, box.Max.Y)
	case len(details) > 0 || len(v.starts) > 0:
		p.add(scene.Path{Item: item, Points: []image.Point{{box.Min.X, rule}, {box.Max.X, rule}}, Color: outline})
	default:
		name = name.Add(image.Pt(0, (box.Min.Y+box.Max.Y-name.Min.Y-name.Max.Y)/2))
	}
	for _, shape := range heading.shapes(item, name, scene.Centred) {
		label := shape.(scene.Label)
		label.Detail = scene.Always
		p.add(label)
	}
	p.add(details.shapes(item, below, scene.Leading)...)
	part := p.Part(item)
	if v.fork == nil && !v.state.final {
		p.Scene.Tips[item] = "This method fits no shape of a state. Enter or a double click below its name opens its activity diagram."
	} else if entry := v.state.entry(); len(details) >= mostLines && len(entry) > 0 {
		p.Scene.Tips[item] = sequence(codes(stepsOf(v.state.file, entry...))...)
	}
	part.Inline = &picture.Inline{Field: part.Fields[0], Over: name.Inset(-3)}
}

func (p painter) transition(t *transition, text caption, route graph.Route) {
	item, l := p.Add(picture.Part{Element: p.editor.transitionElement(t), Fixed: true}), t.label()
	path := scene.Path{Item: item, Points: route.Points, Color: colors.Ink, End: scene.OpenArrow, Dashed: l.open || t.crosses()}
	p.add(path)
	p.add(text.shapes(item, route.Label, scene.Leading)...)
	if len(text) >= mostLines {
		p.Scene.Tips[item] = strings.TrimSpace(l.head() + "\n" + sequence(codes(l.action)...))
	}
	if t.path == nil && t.from.id != initialID {
		return
	}
	over := route.Label
	if len(text) == 0 {
		over = image.Rectangle{path.Middle(), path.Middle()}
	}
	over = over.Inset(-lineHeight * 2 / 3)
	grow := image.Pt(max(0, inlineWidth-over.Dx())/2, 0)
	p.Part(item).Inline = &picture.Inline{Field: p.editor.labelField(t), Over: image.Rectangle{over.Min.Sub(grow), over.Max.Add(grow)}}
}

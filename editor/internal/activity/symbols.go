package activity

import (
	"image"
	"math"
	"strings"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
)

const (
	textWidth  = 300 // beyond which a line is wrapped
	labelWidth = 220 // the same, beside an edge
	lineHeight = 16
	padX, padY = 12, 7
	leastWidth = 64
	notch      = 12 // the point of a send, and the dent of a receive
	glass      = 9  // half the width of the hourglass
	rhomb      = 13 // half the width of a diamond
	labelGap   = 8
)

var (
	codeFont       = scene.Font{Size: 12}
	nameFont       = scene.Font{Size: 12, Bold: true}
	stereotypeFont = scene.Font{Size: 11}
)

// A caption is lines of text, measured.
type caption struct {
	lines []line
	size  image.Point
}

type line struct {
	text   string
	font   scene.Font
	color  colors.Name
	indent int
}

// with returns the caption with more text below, which keeps its line breaks and its indentation.
func (c caption) with(code string, font scene.Font, color colors.Name, width int) caption {
	const space, tab, hang = 3, 4, 12
	for paragraph := range strings.SplitSeq(code, "\n") {
		words := strings.TrimLeft(paragraph, " \t")
		if strings.TrimSpace(words) == "" {
			continue
		}
		lead := paragraph[:len(paragraph)-len(words)]
		indent := min(space*(len(lead)+(tab-1)*strings.Count(lead, "\t")), width/3)
		for i, part := range font.Wrap(words, width-indent) {
			l := line{part, font, color, indent + min(i, 1)*hang}
			c.lines = append(c.lines, l)
			c.size = image.Pt(max(c.size.X, l.indent+font.Width(part)), c.size.Y+lineHeight)
		}
	}
	return c
}

func (c caption) code(code string) caption { return c.with(code, codeFont, colors.Text, textWidth) }

func (c caption) label(code string) caption { return c.with(code, codeFont, colors.Text, labelWidth) }

func stereotype(name string) caption {
	return caption{}.with(enclosed("«", name, "»"), stereotypeFont, colors.Muted, textWidth)
}

func (c caption) at(corner image.Point) image.Rectangle {
	return image.Rectangle{corner, corner.Add(c.size)}
}

func (d *drawing) add(shapes ...scene.Shape) { d.Scene.Shapes = append(d.Scene.Shapes, shapes...) }

// write draws a caption in the middle of a rectangle, with its lines flush left.
func (d *drawing) write(item scene.Item, c caption, in image.Rectangle) {
	at := in.Min.Add(in.Size().Sub(c.size).Div(2))
	for _, l := range c.lines {
		room := image.Rect(at.X+l.indent, at.Y, at.X+c.size.X, at.Y+lineHeight)
		d.add(scene.Label{Item: item, Rect: room, Text: l.text, Font: l.font, Color: l.color, Detail: scene.Always})
		at.Y += lineHeight
	}
}

// inscription returns what a node without flows says.
func (d *drawing) inscription(n *node) caption {
	switch n.kind {
	case skip:
		return stereotype("skip")
	case delay:
		return stereotype("delay").label(n.expression.value)
	case send, receive:
		return caption{}.code(n.message("")).
			code(enclosed("«condition» [", n.condition.value, "]")).code(enclosed("{", n.immediate.value, "}"))
	case call:
		var c caption
		if n.final() && n.targets.value == "" && len(d.decl.Outputs) == 0 {
			c = stereotype("tail call")
		}
		return c.with(writer("").node(n), nameFont, colors.Text, textWidth)
	}
	if n.atomic {
		return stereotype("atomic").code(n.expression.value)
	}
	return caption{}.code(n.expression.value)
}

// symbol is the block of a node without flows.
func (d *drawing) symbol(n *node) block {
	if n.kind == delay {
		return d.hourglass(n)
	}
	c := d.inscription(n)
	var before, after int // room beside the text
	switch n.kind {
	case send:
		after = notch / 2
	case receive:
		before = notch
	case call:
		after = 18
	}
	half, height := max(c.size.X+2*padX+before+after+1, leastWidth)/2, c.size.Y+2*padY
	return block{left: half, right: half, height: height, draw: func(at image.Point) {
		r := image.Rect(-half, 0, half, height).Add(at)
		typed := r
		if n.kind == call { // a double click on the rake opens the method
			typed.Max.X -= after + padX/2
		}
		item := d.addNode(n, r, typed)
		x0, y0, x1, y1, middle := r.Min.X, r.Min.Y, r.Max.X, r.Max.Y, r.Min.Y+height/2
		box := scene.Box{Item: item, Rect: r, Top: 10, Bottom: 10, Fill: colors.Process, Outline: colors.Ink}
		switch n.kind {
		case send:
			d.polygon(item, colors.Cluster, r.Min, image.Pt(x1-notch, y0), image.Pt(x1, middle), image.Pt(x1-notch, y1), image.Pt(x0, y1))
		case receive:
			d.polygon(item, colors.Data, r.Min, image.Pt(x1, y0), r.Max, image.Pt(x0, y1), image.Pt(x0+notch, middle))
		case skip:
			box.Fill = colors.Paper
			d.add(box)
		case call:
			d.add(box)
			d.rake(item, r.Max.Sub(image.Pt(15, 10)))
		default:
			d.add(box)
		}
		d.write(item, c, image.Rect(x0+before, y0, x1-after, y1))
	}}
}

func (d *drawing) polygon(item scene.Item, fill colors.Name, corners ...image.Point) {
	d.add(scene.Polygon{Item: item, Points: corners, Fill: fill, Outline: colors.Ink})
}

// rake is UML's sign of a call, standing on a point.
func (d *drawing) rake(item scene.Item, foot image.Point) {
	d.add(
		scene.Path{Item: item, Color: colors.Ink, Points: moved(foot, image.Pt(-5, 0), image.Pt(-5, -5), image.Pt(5, -5), image.Pt(5, 0))},
		scene.Path{Item: item, Color: colors.Ink, Points: moved(foot, image.Pt(0, -10), image.Pt(0, 0))},
	)
}

func (d *drawing) hourglass(n *node) block {
	const tall = 26
	c := d.inscription(n)
	height := max(c.size.Y, tall)
	top := (height - tall) / 2
	return block{
		left: glass, right: glass + labelGap + c.size.X, height: height, inset: top, out: []image.Point{{0, top + tall}},
		draw: func(at image.Point) {
			words := c.at(at.Add(image.Pt(glass+labelGap, 0)))
			item, waist := d.addNode(n, image.Rect(-glass, top, glass, top+tall).Add(at), words), image.Pt(0, top+tall/2)
			for _, y := range []int{top, top + tall} {
				d.polygon(item, colors.Process, moved(at, image.Pt(-glass, y), image.Pt(glass, y), waist)...)
			}
			d.write(item, c, words)
		},
	}
}

func diamondAt(top image.Point) image.Rectangle {
	return image.Rect(-rhomb, 0, rhomb, 2*rhomb).Add(top)
}

func (d *drawing) diamond(item scene.Item, fill colors.Name, top image.Point) {
	d.polygon(item, fill, moved(top, image.Pt(0, 0), image.Pt(rhomb, rhomb), image.Pt(0, 2*rhomb), image.Pt(-rhomb, rhomb))...)
}

func (d *drawing) disc(item scene.Item, r image.Rectangle, fill colors.Name) {
	radius := float64(r.Dx()) / 2
	d.add(scene.Box{Item: item, Rect: r, Top: radius, Bottom: radius, Fill: fill, Outline: colors.Text})
}

// border draws a rounded outline as a line, so that a click inside it reaches what is there.
func (d *drawing) border(item scene.Item, r image.Rectangle, color colors.Name, dashed bool) {
	const radius, facets = 10, 4
	var points []image.Point
	inner := r.Inset(radius)
	for quarter, centre := range []image.Point{inner.Max, {inner.Min.X, inner.Max.Y}, inner.Min, {inner.Max.X, inner.Min.Y}} {
		for i := range facets + 1 {
			sin, cos := math.Sincos(math.Pi / 2 * (float64(quarter) + float64(i)/facets))
			points = append(points, centre.Add(image.Pt(int(math.Round(radius*cos)), int(math.Round(radius*sin)))))
		}
	}
	d.add(scene.Path{Item: item, Points: append(points, points[0]), Color: color, Dashed: dashed})
}

func moved(by image.Point, points ...image.Point) []image.Point {
	list := make([]image.Point, len(points))
	for i, p := range points {
		list[i] = p.Add(by)
	}
	return list
}

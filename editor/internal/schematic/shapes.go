package schematic

import (
	"cmp"
	"image"
	"slices"

	"sojourn/assets/colors"
	"sojourn/editor/internal/layout"
	"sojourn/editor/internal/route"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
)

const (
	padding      = 12
	portInset    = 11 // from a box's side to a port's name
	leastWidth   = 100
	cornerRadius = 6
	longestName  = 32 // characters
	stackDepth   = 2  // boxes that show behind a multiple
	stackStep    = 4
	lineHeight   = 16
)

var (
	nameFont    = scene.Font{Size: 13, Bold: true}
	classFont   = scene.Font{Size: 11}
	portFont    = scene.Font{Size: 11}
	captionFont = scene.Font{Size: 11}
)

// UsualSize returns that of a box with one row of ports, for what has not been drawn yet.
func UsualSize() image.Point { return image.Pt(leastWidth, layout.HeadHeight+layout.Pitch) }

// shorten cuts the middle from a long name, since names tend to differ at their ends.
func shorten(name string) string {
	if r := []rune(name); len(r) > longestName {
		return string(r[:longestName/2]) + "…" + string(r[len(r)-longestName/2+1:])
	}
	return name
}

func width(f scene.Font, name string) int { return f.Width(shorten(name)) }

func centred(item scene.Item, f scene.Font, color colors.Name, name string, in image.Rectangle) scene.Label {
	return scene.Label{Item: item, Rect: in, Text: shorten(name), Font: f, Color: color, Align: scene.Centred}
}

// farLabel is as large as there is room for, so that it can still be read in an overview.
func farLabel(item scene.Item, f scene.Font, name string, in image.Rectangle) scene.Label {
	f.Size = float64(min(in.Dy()/3+11, int(f.Size)*(in.Dx()-2*portInset)/max(width(f, name), 1)))
	l := centred(item, f, colors.Text, name, in)
	l.Detail = scene.Far
	return l
}

func (p *Picture) draw(shapes ...scene.Shape) { p.Scene.Shapes = append(p.Scene.Shapes, shapes...) }

func (p *Picture) addShapes(frames []frame) {
	s, first := p.Scene, len(p.shown.Notes)
	p.drawNotes()
	for _, link := range s.Links {
		p.draw(scene.WireShapes(link.Item, link.Wire, colors.Ink)...)
	}
	for i, f := range frames {
		n, item := &p.graph.nodes[i], s.Nodes[first+i].Item
		if n.isTag() {
			const radius = layout.Pitch / 2
			p.draw(
				scene.Box{Item: item, Rect: f.rect, Top: radius, Bottom: radius, Fill: colors.Cluster, Outline: colors.Ink},
				centred(item, portFont, colors.Text, n.title, f.rect), farLabel(item, portFont, n.title, f.rect),
			)
		} else {
			p.drawInstance(item, n, f)
		}
		for j := range n.pins {
			p.draw(portMarker(item, &n.pins[j], f.pins[j]))
		}
	}
	for i, n := range p.graph.nets {
		if link := s.Links[i]; n.caption != "" && len(link.Wire.Segments) > 0 {
			p.draw(centred(link.Item, captionFont, colors.Muted, n.caption, p.captionPlace(link.Wire, n.Label)))
		}
	}
}

// drawInstance gives a process round corners, and a cluster square ones and a double outline.
func (p *Picture) drawInstance(item scene.Item, n *node, f frame) {
	head := scene.Box{Item: item, Rect: f.rect, Top: cornerRadius, Fill: colors.Process}
	head.Rect.Max.Y = f.rect.Min.Y + layout.HeadHeight
	if n.cluster {
		head.Top, head.Fill = 0, colors.Cluster
	}
	for depth := stackDepth; n.stacked && depth > 0; depth-- {
		behind := head
		behind.Rect, behind.Outline = head.Rect.Inset(depth*stackStep).Sub(image.Pt(0, 2*depth*stackStep)), colors.Ink
		p.draw(behind)
	}
	if head.Rect == f.rect {
		head.Bottom = head.Top
	}
	body := scene.Box{Item: item, Rect: f.rect, Top: head.Top, Bottom: head.Top, Fill: colors.Paper}
	p.draw(body, head)
	body.Fill, body.Outline = "", colors.Ink
	if p.draw(body); n.cluster {
		p.draw(scene.Box{Item: item, Rect: head.Rect.Inset(3), Outline: colors.Ink})
	}

	name, class := head.Rect.Inset(4), head.Rect.Inset(4)
	name.Max.Y = name.Min.Y + name.Dy()/2 + 2
	class.Min.Y = name.Max.Y - 2
	p.draw(centred(item, nameFont, colors.Text, n.title, name), centred(item, classFont, colors.Muted, n.class, class), farLabel(item, nameFont, n.title, head.Rect))
	for i, pin := range f.pins {
		row := image.Rect(f.rect.Min.X+portInset, pin.At.Y-layout.Pitch/2, f.rect.Max.X-portInset, pin.At.Y+layout.Pitch/2)
		label := centred(item, portFont, colors.Text, n.pins[i].label(), row)
		if label.Align = scene.Leading; pin.Out.X > 0 {
			label.Align = scene.Trailing
		}
		p.draw(label)
	}
}

// portMarker shows which way the port's messages go. A port on no channel is hollow.
func portMarker(item scene.Item, p *pin, at route.Pin) scene.Marker {
	m := scene.Marker{Item: item, At: at.At, Symbol: symbolOf(p.port, side(at.Out.X)), Fill: colors.Ink, Outline: colors.Ink}
	if p.net == unwired {
		m.Fill = colors.Paper
	}
	return m
}

func symbolOf(port engine.Port, on side) scene.Symbol {
	switch sends, receives := len(port.Sends) > 0, len(port.Receives) > 0; {
	case sends && receives:
		return scene.Diamond
	case !sends && !receives:
		return scene.Dot
	case sends == (on == right):
		return scene.ArrowRight
	}
	return scene.ArrowLeft
}

func longestFirst(w route.Wire) []route.Segment {
	length := func(s route.Segment) int { return s.B.X - s.A.X + s.B.Y - s.A.Y }
	return slices.SortedStableFunc(slices.Values(w.Segments), func(a, b route.Segment) int { return cmp.Compare(length(b), length(a)) })
}

// captionPlace returns room for a text beside a wire, clear of all else if that can be.
func (p *Picture) captionPlace(w route.Wire, width int) image.Rectangle {
	var places []image.Rectangle
	for _, s := range longestFirst(w) {
		r := image.Rect(-width/2, -lineHeight/2, width-width/2, lineHeight/2).Add(s.A.Add(s.B).Div(2))
		aside := image.Pt(0, -lineHeight/2-1)
		if s.A.X == s.B.X {
			aside = image.Pt(width/2+5, 0)
		}
		places = append(places, r.Add(aside), r.Sub(aside))
	}
	return places[max(0, slices.IndexFunc(places, func(r image.Rectangle) bool {
		return !slices.ContainsFunc(p.Scene.Shapes, func(s scene.Shape) bool { return s.Bounds().Overlaps(r) })
	}))]
}

// wireOf returns the stretches of a channel, the longest first.
func (p *Picture) wireOf(item scene.Item) []route.Segment {
	if t := p.things[item]; t.Kind == Channel {
		return longestFirst(p.Scene.Links[t.Index].Wire)
	}
	return nil
}

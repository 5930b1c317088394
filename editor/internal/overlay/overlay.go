// Package overlay turns what a run adds to a diagram into shapes that lie on top of its scene.
// It reads the scene's geometry and changes none of it, so it costs no layout or routing. It has no Fyne.
package overlay

import (
	"image"
	"maps"
	"math"
	"slices"
	"strings"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/scene"
)

const (
	lineHeight  = 15
	longestText = 44 // characters
	widestLink  = 3  // on either side of its line
)

var font = scene.Font{Size: 11}

// An Overlay is a [diagram.Overlay] in the terms of one scene.
type Overlay struct {
	Parts   map[scene.Item]diagram.Decoration
	Arrows  []Arrow
	Tokens  []Token
	Caption string
}

// An Arrow says that one node waits for another.
type Arrow struct {
	Way   []image.Point // at least two
	Alarm bool
}

// Shapes returns all that does not move, from back to front.
func (o Overlay) Shapes(s *scene.Scene) []scene.Shape {
	if len(o.Parts)+len(o.Arrows) == 0 {
		return nil
	}
	nodes := make(map[scene.Item]scene.Node, len(s.Nodes))
	for _, n := range s.Nodes {
		nodes[n.Item] = n
	}
	var back, front []scene.Shape
	longest := map[scene.Item]scene.Path{}
	for _, shape := range s.Shapes {
		item := shape.Of()
		line, isLine := lineOf(shape)
		n, isNode := nodes[item]
		if heat := o.Parts[item].Heat; isNode && heat > 0 && !s.HoldsAny(n) {
			back = append(back, tinted(shape, heat))
		}
		if isNode || !isLine {
			continue
		}
		stress := o.Parts[item]
		if _, hasRow := s.Rows[item]; hasRow { // which shows the heat, so the line keeps its colour
			stress.Heat = 0
		}
		back = append(back, stressed(line, stress)...)
		if length(line.Points) > length(longest[item].Points) {
			longest[item] = line
		}
	}
	for _, item := range slices.Sorted(maps.Keys(o.Parts)) {
		d := o.Parts[item]
		n, isNode := nodes[item]
		if isNode {
			back = append(append(back, halo(n, d.Light)...), held(s.Places[item], d.Held)...)
		}
		switch line, isLink := longest[item]; {
		case s.FreeForm:
		case isNode:
			front = append(front, trimmings(n.Rect, d)...)
		case isLink && d.Label != "":
			front = append(front, plate(line.Middle(), d.Label, colors.Paper, colors.Primary, colors.Text)...)
		}
	}
	if s.FreeForm {
		front = o.cards(s, slices.Sorted(maps.Keys(o.Parts)), longest)
	}
	for _, a := range o.Arrows {
		back = append(back, a.shapes()...)
	}
	return append(back, front...)
}

// Wordless returns the overlay without the texts on its parts, for when they are too small to read.
func (o Overlay) Wordless() Overlay {
	o.Parts = maps.Clone(o.Parts)
	for item, d := range o.Parts {
		d.Label, d.Lines = "", nil
		o.Parts[item] = d
	}
	return o
}

func lineOf(shape scene.Shape) (scene.Path, bool) {
	if l, ok := shape.(scene.Line); ok {
		return scene.Path{Item: l.Item, Points: []image.Point{l.A, l.B}}, true
	}
	path, ok := shape.(scene.Path)
	return path, ok
}

func colorOf(l diagram.Light) colors.Name {
	if l == diagram.Alarm {
		return colors.Error
	}
	return colors.Success
}

// stressed returns a line with the weight and the light of its link.
func stressed(line scene.Path, d diagram.Decoration) []scene.Shape {
	color := colors.Primary
	if d.Light != diagram.Unlit {
		color, d.Weight = colorOf(d.Light), max(d.Weight, d.Heat)
	} else if steps := warmth(d.Heat); steps > 0 {
		color, d.Weight = [...]colors.Name{colors.Primary, colors.Warning, colors.Error}[steps-1], max(d.Weight, d.Heat/3)
	} else if d.Weight <= 0 {
		return nil
	}
	line.Color = color
	shaft := line.Points
	if line.End == scene.FilledArrow {
		const headLength = 8
		shaft = first(shaft, max(1-headLength/max(length(shaft), 1), 0))
	}
	return append(thick(shaft, 0.5+(widestLink-0.5)*min(d.Weight, 1), color), line)
}

// thick returns a line that reaches so far to either side.
func thick(points []image.Point, reach float64, color colors.Name) (shapes []scene.Shape) {
	for i := 1; i < len(points); i++ {
		a, b := points[i-1], points[i]
		if a.X != b.X && a.Y != b.Y { // pieces with whole corners would make a curve ragged
			return []scene.Shape{scene.Path{Points: points, Color: color, Reach: reach}}
		}
		shapes = append(shapes, scene.Box{Rect: image.Rectangle{a, b}.Canon().Inset(-int(math.Round(reach))), Fill: color})
	}
	return shapes
}

// across returns a step of that size to the left of the way from a to b.
func across(a, b image.Point, size float64) image.Point {
	scale := size / max(distance(a, b), 1)
	return scene.Vertex{X: float64(b.Y-a.Y) * scale, Y: float64(a.X-b.X) * scale}.Point()
}

func (a Arrow) shapes() []scene.Shape {
	const headLength, headWidth = 13, 6
	color, reach := colors.Warning, 0.6
	if a.Alarm {
		color, reach = colors.Error, 1.6
	}
	shaft := first(a.Way, max(1-headLength/max(length(a.Way), 1), 0))
	base, tip := shaft[len(shaft)-1], a.Way[len(a.Way)-1]
	aside := across(base, tip, headWidth)
	return append(thick(shaft, reach, color), scene.Polygon{Points: []image.Point{tip, base.Add(aside), base.Sub(aside)}, Fill: color, Outline: colors.Paper})
}

// held fills the first of a node's places.
func held(places []image.Rectangle, count int) (shapes []scene.Shape) {
	for _, r := range places[:min(max(count, 0), len(places))] {
		if r.Empty() {
			continue
		}
		radius := float64(min(r.Dx(), r.Dy())) / 2
		shapes = append(shapes, scene.Box{Rect: r, Top: radius, Bottom: radius, Fill: colors.Primary})
	}
	return shapes
}

func halo(n scene.Node, l diagram.Light) []scene.Shape {
	r, radius := n.Rect, haloRadius(n)
	outer := scene.Box{Rect: r.Inset(-4), Top: radius, Bottom: radius, Outline: colorOf(l), Dashed: l == diagram.Around}
	switch l {
	case diagram.Unlit:
		return nil
	case diagram.Around:
		return []scene.Shape{outer}
	case diagram.Current:
		outer.Fill = colors.Glow
	}
	return []scene.Shape{outer, scene.Box{Rect: r.Inset(-5), Top: radius + 1, Bottom: radius + 1, Outline: outer.Outline}}
}

// trimmings puts the badge and the label above a node, and the bar and the lines below it.
func trimmings(r image.Rectangle, d diagram.Decoration) (shapes []scene.Shape) {
	if d.Label != "" {
		shapes = row(r.Min.Add(image.Pt(badgeReach+4, -lineHeight-2)), d.Label, colors.Muted)
	}
	shapes = append(shapes, badge(r.Min.Add(image.Pt(2, 0)), d.Badge)...)
	at := image.Pt(r.Min.X, r.Max.Y+4)
	if d.Bar != nil {
		shapes = append(shapes, bar(image.Rectangle{at, image.Pt(r.Max.X, at.Y+lineHeight)}, *d.Bar)...)
		at.Y += lineHeight + 2
	}
	for _, line := range d.Lines {
		shapes = append(shapes, row(at, line, colors.Text)...)
		at.Y += lineHeight
	}
	return shapes
}

func bar(r image.Rectangle, b diagram.Bar) []scene.Shape {
	text := clipped(b.Text)
	track := image.Rect(r.Min.X, r.Min.Y+3, max(r.Max.X-font.Width(text)-8, r.Min.X+r.Dx()/2), r.Max.Y-3)
	shapes := append(row(image.Pt(track.Max.X+4, r.Min.Y), text, colors.Text), scene.Box{Rect: track, Top: 2, Bottom: 2, Fill: colors.Paper, Outline: colors.Ink})
	if b.Share > 0 {
		filled := scene.Box{Rect: track, Top: 2, Bottom: 2, Fill: colors.Primary}
		filled.Rect.Max.X = track.Min.X + max(int(float64(track.Dx())*min(b.Share, 1)), 2)
		if b.Share >= 1 {
			filled.Fill = colors.Warning
		}
		shapes = append(shapes, filled)
	}
	return shapes
}

func clipped(text string) string {
	return scene.Clipped(strings.Join(strings.Fields(text), " "), longestText)
}

// row returns a text on paper, which keeps it legible over a wire.
func row(corner image.Point, text string, ink colors.Name) []scene.Shape {
	text = clipped(text)
	r := image.Rectangle{corner, corner.Add(image.Pt(font.Width(text)+4, lineHeight))}
	return []scene.Shape{
		scene.Box{Rect: r, Top: 3, Bottom: 3, Fill: colors.Paper},
		scene.Label{Rect: r, Text: text, Font: font, Align: scene.Centred, Color: ink, Detail: scene.Always},
	}
}

func plate(centre image.Point, text string, fill, outline, ink colors.Name) []scene.Shape {
	text = clipped(text)
	half := image.Pt(font.Width(text)/2+6, lineHeight/2+1)
	r := image.Rectangle{centre.Sub(half), centre.Add(half)}
	return []scene.Shape{
		scene.Box{Rect: r, Top: 6, Bottom: 6, Fill: fill, Outline: outline},
		scene.Label{Rect: r, Text: text, Font: font, Align: scene.Centred, Color: ink, Detail: scene.Always},
	}
}

package scene

import (
	"image"
	"math"

	"sojourn/assets/colors"
	"sojourn/editor/internal/route"
)

// A Shape is a [Box], [Line], [Path], [Polygon], [Marker] or [Label].
type Shape interface {
	Of() Item
	Bounds() image.Rectangle
}

// A Box is a rectangle. A square one with radii of half its side is a circle.
type Box struct {
	Item
	Rect          image.Rectangle
	Top, Bottom   float64 // the radii of its corners
	Fill, Outline colors.Name
	Dashed        bool
}

// A Line is a level or upright stretch of wire.
type Line struct {
	Item
	route.Segment
	Color colors.Name
}

// A Marker is a small symbol centred on a point.
type Marker struct {
	Item
	At            image.Point
	Symbol        Symbol
	Fill, Outline colors.Name
}

// A Label is one line of text, centred vertically in Rect.
type Label struct {
	Item
	Rect   image.Rectangle
	Text   string
	Font   Font
	Align  Align
	Color  colors.Name
	Detail Detail
}

// Align says how far along its room a text goes, in halves.
type Align uint8

// The alignments.
const (
	Leading Align = iota
	Centred
	Trailing
)

// Detail says at which distance a [Label] shows, so that an overview can have fewer and larger ones.
type Detail uint8

// The levels of detail.
const (
	Near Detail = iota
	Far
	Always
)

// A Symbol is the form of a [Marker].
type Symbol uint8

// The symbols.
const (
	Dot Symbol = iota
	Diamond
	ArrowLeft
	ArrowRight
	Ring     // goes around one of the above
	Disc     // holds a character
	Triangle // holds a character
)

// MarkerRadius is the reach of the largest symbol.
const MarkerRadius = 10

// A Vertex is a corner of a figure, or of a symbol relative to its centre.
type Vertex struct{ X, Y float64 }

var outlines = [...][]Vertex{
	Dot:        circle(3),
	Diamond:    {{0, -5}, {5, 0}, {0, 5}, {-5, 0}},
	ArrowLeft:  {{-5, 0}, {4, -5}, {4, 5}},
	ArrowRight: {{5, 0}, {-4, 5}, {-4, -5}},
	Ring:       circle(9),
	Disc:       circle(8),
	Triangle:   {{0, -10}, {10, 7}, {-10, 7}},
}

func circle(radius float64) []Vertex {
	vertices := make([]Vertex, 24)
	for i := range vertices {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(vertices)))
		vertices[i] = Vertex{radius * cos, radius * sin}
	}
	return vertices
}

// Outline returns the corners of the symbol, which is convex, clockwise.
func (s Symbol) Outline() []Vertex { return outlines[s] }

// Bounds returns the room that the shape takes.
func (b Box) Bounds() image.Rectangle { return b.Rect }

// Bounds returns the room that the shape takes.
func (l Line) Bounds() image.Rectangle { return image.Rectangle{l.A, l.B}.Inset(-1) }

// Bounds returns the room that the shape takes.
func (m Marker) Bounds() image.Rectangle { return image.Rectangle{m.At, m.At}.Inset(-MarkerRadius) }

// Bounds returns the room that the shape takes.
func (l Label) Bounds() image.Rectangle { return l.Rect }

// Anchor returns the point on the label's baseline that its alignment refers to.
func (l Label) Anchor() (x, y float64) {
	const halfCapital = 0.35
	return float64(l.Rect.Min.X) + float64(l.Rect.Dx()*int(l.Align))/2, float64(l.Rect.Min.Y+l.Rect.Max.Y)/2 + halfCapital*l.Font.Size
}

// Ink returns the part of the label's room that its text takes.
func (l Label) Ink() image.Rectangle {
	r, width := l.Rect, l.Font.Width(l.Text)
	r.Min.X += (r.Dx() - width) * int(l.Align) / 2
	r.Max.X = r.Min.X + width
	return r
}

// WireShapes returns the lines and junction dots of a wire.
func WireShapes(item Item, w route.Wire, color colors.Name) []Shape {
	shapes := make([]Shape, 0, len(w.Segments)+len(w.Junctions))
	for _, s := range w.Segments {
		shapes = append(shapes, Line{item, s, color})
	}
	for _, at := range w.Junctions {
		shapes = append(shapes, Marker{item, at, Dot, color, color})
	}
	return shapes
}

// Moved returns a shape elsewhere.
func Moved(shape Shape, by image.Point) Shape {
	switch s := shape.(type) {
	case Box:
		s.Rect = s.Rect.Add(by)
		return s
	case Line:
		s.A, s.B = s.A.Add(by), s.B.Add(by)
		return s
	case Path:
		s.Points = movedPoints(s.Points, by)
		return s
	case Polygon:
		s.Points = movedPoints(s.Points, by)
		return s
	case Marker:
		s.At = s.At.Add(by)
		return s
	case Label:
		s.Rect = s.Rect.Add(by)
		return s
	}
	return shape
}

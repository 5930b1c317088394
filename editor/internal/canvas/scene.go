// Package canvas is a surface that pans, zooms and picks. It shows a [Scene] of plain shapes, and knows
// nothing of what they stand for: each kind of diagram turns its model into a scene.
package canvas

import (
	"image"

	"fyne.io/fyne/v2"
)

// A Scene is a list of shapes, from back to front, in units that are pixels at a zoom of 1.
type Scene []Shape

// An Item names the thing that a shape is part of. It is what the user picks and the view highlights.
type Item int

// Nothing is the item of the background.
const Nothing Item = 0

// A Shape is a [Box], [Wire], [Marker] or [Label].
type Shape interface {
	item() Item
	bounds() image.Rectangle
	paint(*painter)
}

func (i Item) item() Item { return i }

// A Box is a rectangle. Highlighting strengthens its outline.
type Box struct {
	Item
	Rect          image.Rectangle
	Top, Bottom   float32             // the radii of its corners
	Fill, Outline fyne.ThemeColorName // "" for none
}

// A Wire is a line that runs right or down from A to B.
type Wire struct {
	Item
	A, B  image.Point
	Color fyne.ThemeColorName
}

// A Marker is a small symbol centred on a point.
type Marker struct {
	Item
	At            image.Point
	Symbol        Symbol
	Fill, Outline fyne.ThemeColorName
}

// A Symbol is the form of a [Marker].
type Symbol uint8

// The symbols.
const (
	Dot Symbol = iota
	Diamond
	ArrowLeft
	ArrowRight
)

// A Label is one line of text, centred vertically in Rect. It is left out when too small to read.
type Label struct {
	Item
	Rect   image.Rectangle
	Text   string
	Size   float32
	Style  fyne.TextStyle
	Align  fyne.TextAlign
	Color  fyne.ThemeColorName
	Detail Detail
}

// Detail says at which distance a [Label] shows, so that an overview can have fewer and larger ones.
type Detail uint8

// The levels of detail.
const (
	Near Detail = iota
	Far
)

const markerRadius = 7

func (b Box) bounds() image.Rectangle   { return b.Rect }
func (w Wire) bounds() image.Rectangle  { return image.Rectangle{w.A, w.B}.Inset(-1) }
func (l Label) bounds() image.Rectangle { return l.Rect }
func (m Marker) bounds() image.Rectangle {
	return image.Rectangle{m.At, m.At}.Inset(-markerRadius)
}

// extent returns the bounds of the shapes whose item passes the test.
func (s Scene) extent(of func(Item) bool) image.Rectangle {
	var all image.Rectangle
	for _, shape := range s {
		if of(shape.item()) {
			all = all.Union(shape.bounds())
		}
	}
	return all
}

// itemAt returns the item nearest to p within reach, and of those the one in front.
func (s Scene) itemAt(p image.Point, reach int) Item {
	found := Nothing
	for _, shape := range s {
		b := shape.bounds()
		distance := max(b.Min.X-p.X, p.X-b.Max.X, b.Min.Y-p.Y, p.Y-b.Max.Y, 0)
		if distance <= reach && shape.item() != Nothing {
			found, reach = shape.item(), distance
		}
	}
	return found
}

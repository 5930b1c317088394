package drawn

import (
	"image"
	"math"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
)

const (
	padding      = 10
	lineHeight   = 16
	cornerRadius = 8
	longestLine  = 36 // characters
	mostLines    = 12
)

var (
	nameFont = scene.Font{Size: 13, Bold: true}
	lineFont = scene.Font{Size: 11}
	linkFont = scene.Font{Size: 12}
)

// A Shape is the form of a node.
type Shape struct {
	Size   func(text image.Point) image.Point // what it takes to hold its name and lines
	Round  bool                               // its left and right ends are half circles
	Corner int                                // otherwise, the radius of its corners
	// Paint returns its figures, and the room of its text. The toolkit puts the text in the middle of that.
	Paint func(Face) (figures []scene.Shape, text image.Rectangle)
	// Places returns where a run shows the things that the node holds, in the order in which they fill. It may be nil.
	Places func(box image.Rectangle) []image.Rectangle
	Rows   bool // a rule parts the name from the lines, and those start at the left
}

// A Face is what a [Shape] is painted with.
type Face struct {
	scene.Item
	Rect          image.Rectangle
	Fill, Outline colors.Name
}

func (f Face) box(r image.Rectangle, radius float64) scene.Shape {
	return scene.Box{Item: f.Item, Rect: r, Top: radius, Bottom: radius, Fill: f.Fill, Outline: f.Outline}
}

// Line returns a line through some points, in the colour of the outline.
func (f Face) Line(points ...image.Point) scene.Shape {
	return scene.Path{Item: f.Item, Points: points, Color: f.Outline}
}

func paintBox(f Face) ([]scene.Shape, image.Rectangle) {
	return []scene.Shape{f.box(f.Rect, cornerRadius)}, f.Rect
}

// Box is a rectangle with round corners.
var Box = Shape{Corner: cornerRadius, Paint: paintBox, Size: func(text image.Point) image.Point {
	return image.Pt(max(80, text.X+2*padding), max(40, text.Y+2*padding))
}}

// Block is a box with its name on top and rows below. It also serves as a container.
var Block = Shape{Corner: cornerRadius, Rows: true, Paint: paintBox, Size: func(text image.Point) image.Point {
	return image.Pt(max(110, text.X+2*padding), max(40, text.Y+2*padding+4))
}}

// Circle is the shape of a state. For a long text it is drawn out, between round ends.
var Circle = Shape{Round: true, Paint: paintCircle, Size: func(text image.Point) image.Point {
	const least, largest = 56, 96
	if across := int(math.Hypot(float64(text.X), float64(text.Y))) + padding; across <= largest {
		across = max(least, across+across%2)
		return image.Pt(across, across)
	}
	height := max(least, text.Y+2*padding)
	return image.Pt(max(height, text.X+height*2/3), height)
}}

func paintCircle(f Face) ([]scene.Shape, image.Rectangle) {
	return []scene.Shape{f.box(f.Rect, float64(f.Rect.Dy())/2)}, f.Rect
}

const tagHeight = 14

var tagFont = scene.Font{Size: 10, Bold: true}

// TagSize returns the room that a [Tag] takes.
func TagSize(text string) image.Point {
	return image.Pt(max(tagFont.Width(text)+8, tagHeight), tagHeight)
}

// Tag returns a few characters on a plate, which may lie on a line.
func Tag(item scene.Item, r image.Rectangle, text string, color colors.Name) []scene.Shape {
	return []scene.Shape{
		scene.Box{Item: item, Rect: r, Top: tagHeight / 2, Bottom: tagHeight / 2, Fill: color},
		scene.Label{Item: item, Rect: r, Text: text, Font: tagFont, Align: scene.Centred, Color: colors.Paper},
	}
}

// clipped keeps a text to a size that a diagram can carry.
func clipped(lines []string) []string {
	kept := make([]string, min(len(lines), mostLines))
	for i := range kept {
		kept[i] = scene.Clipped(lines[i], longestLine)
	}
	if len(lines) > mostLines {
		kept[mostLines-1] = "…"
	}
	return kept
}

func sizeOf(font scene.Font, lines []string) (size image.Point) {
	for _, line := range lines {
		size = image.Pt(max(size.X, font.Width(line)), size.Y+lineHeight)
	}
	return size
}

// labels returns lines from the top of a room down.
func labels(like scene.Label, room image.Rectangle, lines []string) (shapes []scene.Shape) {
	for i, line := range lines {
		like.Text, like.Rect = line, image.Rect(room.Min.X, room.Min.Y+i*lineHeight, room.Max.X, room.Min.Y+(i+1)*lineHeight)
		shapes = append(shapes, like)
	}
	return shapes
}

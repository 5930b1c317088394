// Package notes places and draws the notes and requirements of every kind of diagram. It has no Fyne.
//
// A note about an element remembers where that element was when the note was put down. It is drawn as far from
// its stored place as the element has moved since, so no edit has to know of it, and it outlasts the element.
package notes

import (
	"cmp"
	"image"

	"sojourn/assets/colors"
	"sojourn/editor/document"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
)

const (
	inset      = 8
	lineHeight = 16
	usualWidth = 180
	fold       = 10
	stereotype = "«requirement»"
)

var (
	textFont       = scene.Font{Size: 12}
	stereotypeFont = scene.Font{Size: 11, Bold: true}

	least = image.Pt(3*place.Grid, 2*place.Grid)

	// NewSize is the room to leave for a note that is about to be written.
	NewSize = image.Pt(usualWidth, 3*place.Grid)
)

// Title names the sort of note.
func Title(note document.Note) string {
	if note.Requirement {
		return "Requirement"
	}
	return "Note"
}

// Rect grows a note downwards until it holds its text.
func Rect(note document.Note) image.Rectangle {
	width, heads := max(cmp.Or(note.Width, usualWidth), least.X), 0
	if note.Requirement {
		width, heads = max(width, place.Up(stereotypeFont.Width(stereotype)+2*inset+fold)), 1
	}
	height := lineHeight*(heads+len(textFont.Wrap(note.Text, width-2*inset))) + 2*inset
	return image.Rect(0, 0, width, max(note.Height, place.Up(height))).Add(image.Pt(note.X, note.Y))
}

// Node returns the node of a note, from which a link attaches it.
func Node(item scene.Item, note document.Note) scene.Node {
	return scene.Node{Item: item, Rect: Rect(note), Least: least, Linkable: true}
}

// Shapes returns a box with a folded corner, and the text.
func Shapes(item scene.Item, note document.Note) []scene.Shape {
	r, fill := Rect(note), colors.Note
	if note.Requirement {
		fill = colors.Requirement
	}
	top, side := image.Pt(r.Max.X-fold, r.Min.Y), image.Pt(r.Max.X, r.Min.Y+fold)
	shapes := []scene.Shape{
		scene.Polygon{Item: item, Points: []image.Point{r.Min, top, side, r.Max, {r.Min.X, r.Max.Y}}, Fill: fill, Outline: colors.Ink},
		scene.Polygon{Item: item, Points: []image.Point{top, side, {top.X, side.Y}}, Fill: colors.Paper, Outline: colors.Ink},
	}
	row := r.Inset(inset)
	row.Max.Y = row.Min.Y + lineHeight
	write := func(text string, font scene.Font, color colors.Name) {
		shapes = append(shapes, scene.Label{Item: item, Rect: row, Text: text, Font: font, Color: color, Detail: scene.Always})
		row = row.Add(image.Pt(0, lineHeight))
	}
	if note.Requirement {
		write(stereotype, stereotypeFont, colors.Muted)
	}
	for _, line := range textFont.Wrap(note.Text, row.Dx()) {
		write(line, textFont, colors.Text)
	}
	return shapes
}

// Tie returns the dashed line from a note to the body of its element. It has no points if they overlap.
func Tie(note, body image.Rectangle) scene.Path {
	if note.Overlaps(body) {
		return scene.Path{}
	}
	from, to := scene.Centre(note), scene.Centre(body)
	// Boxes that face each other are joined straight across.
	if top, bottom := max(note.Min.Y, body.Min.Y), min(note.Max.Y, body.Max.Y); bottom-top >= min(body.Dy(), place.Grid) {
		from.Y, to.Y = (top+bottom)/2, (top+bottom)/2
	} else if left, right := max(note.Min.X, body.Min.X), min(note.Max.X, body.Max.X); right-left >= min(body.Dx(), place.Grid) {
		from.X, to.X = (left+right)/2, (left+right)/2
	}
	return scene.Path{Points: []image.Point{scene.Exit(note, from, to), scene.Exit(body, to, from)}, Color: colors.Ink, Dashed: true}
}

// Attached returns the note, where it is, as one about the element with that ID and body.
func Attached(note document.Note, on string, body image.Rectangle) document.Note {
	note.On, note.Beside = on, [2]int{body.Min.X, body.Min.Y}
	return note
}

// Detached returns the note, where it is, as one about nothing.
func Detached(note document.Note) document.Note { return Attached(note, "", image.Rectangle{}) }

// At returns the note with its corner at a point.
func At(note document.Note, corner image.Point) document.Note {
	note.X, note.Y = corner.X, corner.Y
	return note
}

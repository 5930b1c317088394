package ui

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"sojourn/assets"
)

const (
	// Margin is the space between the edge of a panel and its text.
	Margin = 12
	// BarHeight is the height of the bar at the top of a panel.
	BarHeight = 32

	columnGap = 10
)

// A Column has a width of its own, and a share of the width that is left over. An indent is part of that width.
type Column struct{ Width, Share, Indent float32 }

// Columns lays out one object in each column, centred vertically. Rows with the same Columns line up.
type Columns []Column

// MinSize does not depend on the objects' widths, so new text in a cell never moves anything else.
func (c Columns) MinSize(objects []fyne.CanvasObject) fyne.Size {
	size := fyne.NewSize(columnGap*float32(len(c)-1), 0)
	for i, o := range objects {
		size = fyne.NewSize(size.Width+c[i].Width, max(size.Height, o.MinSize().Height))
	}
	return size
}

// Layout is for Fyne.
func (c Columns) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	spare, shares := max(0, size.Width-c.MinSize(objects).Width), float32(0)
	for _, column := range c {
		shares += column.Share
	}
	x := float32(0)
	for i, o := range objects {
		width, height := floor(c[i].Width+spare*c[i].Share/max(shares, 1)), o.MinSize().Height
		o.Move(fyne.NewPos(x+c[i].Indent, floor((size.Height-height)/2)))
		o.Resize(fyne.NewSize(width-c[i].Indent, height))
		x += width + columnGap
	}
}

func floor(v float32) float32 { return float32(math.Floor(float64(v))) }

// Ceil rounds up to a whole pixel, on which text is sharp.
func Ceil(v float32) float32 { return -floor(-v) }

// Inset pads o on the left and right by x, and above and below by y.
func Inset(x, y float32, o fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedLayout(y, y, x, x), o)
}

// OnPaper sets objects over each other on the colour of paper.
func OnPaper(objects ...fyne.CanvasObject) *fyne.Container {
	return container.NewStack(append([]fyne.CanvasObject{NewFill(assets.ColorPaper)}, objects...)...)
}

// Card sets o on a small sheet with an edge, to float over a panel.
func Card(o fyne.CanvasObject) *fyne.Container {
	edge, face := NewFill(theme.ColorNameInputBorder), NewFill(theme.ColorNameBackground)
	edge.Radius, face.Radius = 6, 5
	return container.NewStack(edge, Inset(1, 1, container.NewStack(face, o)))
}

// UnderBar sets body below a bar of that height and a hairline.
func UnderBar(height float32, bar, body fyne.CanvasObject) *fyne.Container {
	return container.New(barLayout{height, false}, bar, NewFill(theme.ColorNameSeparator), body)
}

// OverBar sets body above a hairline and a bar of that height.
func OverBar(height float32, bar, body fyne.CanvasObject) *fyne.Container {
	return container.New(barLayout{height, true}, bar, NewFill(theme.ColorNameSeparator), body)
}

// Titled sets body below a bar with a caption.
func Titled(title string, body fyne.CanvasObject) *fyne.Container {
	return UnderBar(BarHeight, Inset(Margin, 0, NewCaption(title)), body)
}

type barLayout struct {
	height float32
	below  bool
}

func (l barLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	bar, body := objects[0].MinSize(), objects[2].MinSize()
	return fyne.NewSize(max(bar.Width, body.Width), l.height+1+body.Height)
}

func (l barLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	y := float32(0)
	for i, height := range []float32{l.height, 1, size.Height - l.height - 1} {
		at := y
		if l.below {
			at = size.Height - y - height
		}
		objects[i].Move(fyne.NewPos(0, at))
		objects[i].Resize(fyne.NewSize(size.Width, height))
		y += height
	}
}

// SetVisible shows or hides o, and repaints only if that is a change.
func SetVisible(o fyne.CanvasObject, visible bool) {
	switch {
	case visible == o.Visible():
	case visible:
		o.Show()
		o.Refresh()
	default:
		o.Hide()
	}
}

// SetEnabled enables or disables o, and repaints only if that is a change.
func SetEnabled(o fyne.Disableable, enabled bool) {
	switch {
	case enabled != o.Disabled():
	case enabled:
		o.Enable()
	default:
		o.Disable()
	}
}

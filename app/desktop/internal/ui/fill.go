package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// A Fill is a rectangle whose colour follows the theme.
type Fill struct {
	widget.BaseWidget
	Color  fyne.ThemeColorName
	Radius float32
}

// NewFill returns a rectangle of that colour.
func NewFill(color fyne.ThemeColorName) *Fill {
	f := &Fill{Color: color}
	f.ExtendBaseWidget(f)
	return f
}

// CreateRenderer is for Fyne.
func (f *Fill) CreateRenderer() fyne.WidgetRenderer {
	rectangle := canvas.NewRectangle(theme.Color(f.Color))
	rectangle.CornerRadius = f.Radius
	return &fillRenderer{widget.NewSimpleRenderer(rectangle), f, rectangle}
}

type fillRenderer struct {
	fyne.WidgetRenderer
	fill      *Fill
	rectangle *canvas.Rectangle
}

func (r *fillRenderer) Refresh() {
	r.rectangle.FillColor = theme.Color(r.fill.Color)
	r.rectangle.Refresh()
}

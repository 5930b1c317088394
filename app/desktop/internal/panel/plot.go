package panel

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine/guard"
	"sojourn/plots"
)

// A PlotView makes and draws a figure on another goroutine: one at a time, only in sight, and only after a change.
type PlotView struct {
	widget.BaseWidget
	Hint    *ui.Hint        // holds the view, and stands in for a figure with nothing to show
	OnPoint func(index int) // a point of a sweep has been clicked

	post    func(func())
	inSight func() bool
	image   *canvas.Image

	content string
	figure  func() plots.Figure // nil for none
	drawn   plotKey
	shown   plots.Figure // the one in the picture
	drawing bool
}

// A plotKey holds everything that a picture depends on.
type plotKey struct {
	content string
	palette plots.Palette
	size    fyne.Size
	scale   float32
}

func (k plotKey) pixels(v fyne.Vector2) image.Point {
	x, y := v.Components()
	return image.Pt(int(x*k.scale), int(y*k.scale))
}

// NewPlotView returns an empty view. Post must call a function on the UI's goroutine.
func NewPlotView(post func(func()), inSight func() bool) *PlotView {
	v := &PlotView{OnPoint: func(int) {}, post: post, inSight: inSight, image: &canvas.Image{ScaleMode: canvas.ImageScaleFastest}}
	v.ExtendBaseWidget(v)
	v.Hint = ui.NewHint("", v)
	return v
}

// Set shows a figure, unless the one on show has the same content. Figure is called on another goroutine.
func (v *PlotView) Set(content string, figure func() plots.Figure) {
	v.content, v.figure = content, figure
	v.redraw()
}

// Clear takes the figure away.
func (v *PlotView) Clear() {
	v.figure, v.drawn, v.image.Image = nil, plotKey{}, nil
	v.image.Refresh()
}

func (v *PlotView) redraw() {
	if v.drawing || v.figure == nil || !v.inSight() {
		return
	}
	key := plotKey{v.content, themePalette(), v.Hint.View.Size(), 1}
	if c := ui.CanvasOf(v); c != nil {
		key.scale = ui.Density(c)
	}
	if key == v.drawn || key.size.Width < 1 || key.size.Height < 1 {
		return
	}
	v.drawing = true
	go func(build func() plots.Figure) {
		var figure plots.Figure
		var picture image.Image
		isDrawn := guard.Do(func() {
			figure = build()
			picture = figure.Image(key.palette, key.pixels(key.size), float64(key.scale))
		})
		v.post(func() {
			if v.drawing = false; v.figure == nil {
				return
			}
			if !isDrawn {
				v.drawn, v.image.Image = key, nil // so that it is not tried again and again
				v.Hint.Set("An internal error kept this plot from being drawn.")
				v.image.Refresh()
				v.redraw()
				return
			}
			v.drawn, v.shown, v.image.Image = key, figure, picture
			v.Hint.Set(figure.Missing())
			v.image.Refresh()
			v.redraw()
		})
	}(v.figure)
}

// Tapped is for Fyne.
func (v *PlotView) Tapped(e *fyne.PointEvent) {
	if key := v.drawn; v.image.Image != nil {
		if index, ok := v.shown.PointAt(key.pixels(e.Position), key.pixels(key.size), float64(key.scale)); ok {
			v.OnPoint(index)
		}
	}
}

func themePalette() plots.Palette {
	if ui.IsDark() {
		return plots.Dark()
	}
	return plots.Light()
}

// CreateRenderer is for Fyne.
func (v *PlotView) CreateRenderer() fyne.WidgetRenderer { return plotRenderer{v} }

type plotRenderer struct{ view *PlotView }

func (r plotRenderer) Destroy()                     {}
func (r plotRenderer) MinSize() fyne.Size           { return fyne.NewSize(240, 100) }
func (r plotRenderer) Objects() []fyne.CanvasObject { return []fyne.CanvasObject{r.view.image} }
func (r plotRenderer) Refresh()                     { r.view.redraw() }

func (r plotRenderer) Layout(size fyne.Size) {
	r.view.image.Resize(size)
	r.view.redraw()
}

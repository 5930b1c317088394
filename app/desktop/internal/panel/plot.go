package panel

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
	"sojourn/plots"
)

// A plotView makes and draws a figure on another goroutine: one at a time, only in sight, and only after a change.
type plotView struct {
	widget.BaseWidget
	post    func(func())
	inSight func() bool
	hint    *ui.Hint // holds the view, and stands in for a figure with nothing to show
	image   *canvas.Image

	content string
	figure  func() plots.Figure // nil for none
	drawn   plotKey
	drawing bool
}

// A plotKey holds everything that a picture depends on.
type plotKey struct {
	content string
	palette plots.Palette
	size    fyne.Size
	scale   float32
}

func newPlotView(post func(func()), inSight func() bool) *plotView {
	v := &plotView{post: post, inSight: inSight, image: &canvas.Image{ScaleMode: canvas.ImageScaleFastest}}
	v.ExtendBaseWidget(v)
	v.hint = ui.NewHint("", v)
	return v
}

// set shows a figure, unless the one on show has the same content. Figure is called on another goroutine.
func (v *plotView) set(content string, figure func() plots.Figure) {
	v.content, v.figure = content, figure
	v.redraw()
}

func (v *plotView) clear() {
	v.figure, v.drawn, v.image.Image = nil, plotKey{}, nil
	v.image.Refresh()
}

func (v *plotView) redraw() {
	if v.drawing || v.figure == nil || !v.inSight() {
		return
	}
	key := plotKey{v.content, themePalette(), v.hint.View.Size(), 1}
	if c := ui.CanvasOf(v); c != nil {
		// Unlike Scale, this counts the pixels of a Retina display.
		pixels, _ := c.PixelCoordinateForPosition(fyne.NewPos(1000, 0))
		key.scale = float32(pixels) / 1000
	}
	if key == v.drawn || key.size.Width < 1 || key.size.Height < 1 {
		return
	}
	v.drawing = true
	go func(build func() plots.Figure) {
		figure := build()
		pixels := image.Pt(int(key.size.Width*key.scale), int(key.size.Height*key.scale))
		picture := figure.Image(key.palette, pixels, float64(key.scale))
		v.post(func() {
			if v.drawing = false; v.figure == nil {
				return
			}
			v.drawn, v.image.Image = key, picture
			v.hint.Set(figure.Missing())
			v.image.Refresh()
			v.redraw()
		})
	}(v.figure)
}

func themePalette() plots.Palette {
	if red, _, _, _ := theme.Color(assets.ColorPaper).RGBA(); red < 0x8000 {
		return plots.Dark()
	}
	return plots.Light()
}

func (v *plotView) CreateRenderer() fyne.WidgetRenderer { return plotRenderer{v} }

type plotRenderer struct{ view *plotView }

func (r plotRenderer) Destroy()                     {}
func (r plotRenderer) MinSize() fyne.Size           { return fyne.NewSize(240, 100) }
func (r plotRenderer) Objects() []fyne.CanvasObject { return []fyne.CanvasObject{r.view.image} }
func (r plotRenderer) Refresh()                     { r.view.redraw() }

func (r plotRenderer) Layout(size fyne.Size) {
	r.view.image.Resize(size)
	r.view.redraw()
}

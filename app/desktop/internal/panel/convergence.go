package panel

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
	"sojourn/engine"
	"sojourn/plots"
)

// Convergence is a list of the monitors beside the plot of the chosen one.
type Convergence struct {
	View fyne.CanvasObject

	results []engine.Result
	chosen  int
	list    *widget.List
	figure  *figure
	hint    *ui.Hint
}

// NewConvergence returns the panel as it is before a run. Post must call a function on the UI's goroutine.
func NewConvergence(post func(func())) *Convergence {
	c := &Convergence{figure: newFigure(post)}
	c.list = widget.NewList(
		func() int { return len(c.results) },
		func() fyne.CanvasObject {
			row := newSignedRow(ui.Margin)
			row.text.KeepEnd = true
			return row
		},
		func(i widget.ListItemID, row fyne.CanvasObject) {
			s, _ := accuracy(c.results[i])
			row.(*signedRow).set(s, oneLine(c.results[i].Name))
		},
	)
	c.list.HideSeparators = true
	c.list.OnSelected = func(i widget.ListItemID) {
		c.chosen = i
		c.figure.set(c.results[i])
	}
	c.hint = ui.NewHint("", ui.Dock(ui.Left, sideWidth, c.list, c.figure.hint.View))
	c.View = c.hint.View
	c.Clear()
	return c
}

// Clear empties the panel for a new run. The choice of monitor stays.
func (c *Convergence) Clear() {
	c.results = nil
	c.figure.set(engine.Result{})
	c.hint.Set(beforeRunHint + ", with a plot of its estimate as it settles.")
}

// Choose picks the monitor to plot, by its row in the table, from the next Set on.
func (c *Convergence) Choose(index int) { c.chosen = index }

// Set shows the results of a run.
func (c *Convergence) Set(results []engine.Result) {
	c.results = byName(results)
	if len(results) == 0 {
		c.hint.Set(noMonitorsHint)
		return
	}
	c.hint.Set("")
	if c.chosen >= len(results) {
		c.chosen = 0
	}
	c.list.Select(c.chosen)
	c.list.Refresh()
	c.figure.set(c.results[c.chosen])
}

// A figure draws its plot on another goroutine, one at a time, and only when something has changed.
type figure struct {
	widget.BaseWidget
	post    func(func())
	hint    *ui.Hint
	image   *canvas.Image
	result  engine.Result
	drawn   figureKey
	drawing bool
}

// A figureKey holds everything that a plot depends on.
type figureKey struct {
	name    string
	samples int64
	palette plots.Palette
	size    fyne.Size
	scale   float32
}

func newFigure(post func(func())) *figure {
	f := &figure{post: post, image: &canvas.Image{ScaleMode: canvas.ImageScaleFastest}}
	f.ExtendBaseWidget(f)
	f.hint = ui.NewHint("", f)
	return f
}

func (f *figure) set(r engine.Result) {
	f.result = r
	f.redraw()
}

func (f *figure) redraw() {
	key := figureKey{f.result.Name, f.result.Samples, themePalette(), f.hint.View.Size(), 1}
	if c := fyne.CurrentApp().Driver().CanvasForObject(f); c != nil {
		// Unlike Scale, this counts the pixels of a Retina display.
		pixels, _ := c.PixelCoordinateForPosition(fyne.NewPos(1000, 0))
		key.scale = float32(pixels) / 1000
	}
	if f.drawing || key == f.drawn || key.size.Width < 1 || key.size.Height < 1 {
		return
	}
	f.drawing = true
	go func(r engine.Result) {
		pixels := image.Pt(int(key.size.Width*key.scale), int(key.size.Height*key.scale))
		img := plots.Convergence(r, key.palette, pixels, float64(key.scale))
		f.post(func() {
			f.drawing, f.drawn, f.image.Image = false, key, img
			if img == nil {
				f.hint.Set("The plot starts once this monitor has two estimates. A monitor written in the model itself keeps no history to plot.")
			} else {
				f.hint.Set("")
				f.image.Refresh()
			}
			f.redraw()
		})
	}(f.result)
}

func themePalette() plots.Palette {
	return plots.Palette{
		Background: theme.Color(assets.ColorPaper),
		Text:       theme.Color(assets.ColorMuted),
		Grid:       theme.Color(theme.ColorNameButton),
		Data:       theme.Color(theme.ColorNamePrimary),
		Target:     theme.Color(theme.ColorNameSuccess),
	}
}

func (f *figure) CreateRenderer() fyne.WidgetRenderer { return figureRenderer{f} }

type figureRenderer struct{ figure *figure }

func (r figureRenderer) Destroy()                     {}
func (r figureRenderer) MinSize() fyne.Size           { return fyne.NewSize(240, 100) }
func (r figureRenderer) Objects() []fyne.CanvasObject { return []fyne.CanvasObject{r.figure.image} }
func (r figureRenderer) Refresh()                     { r.figure.redraw() }

func (r figureRenderer) Layout(size fyne.Size) {
	r.figure.image.Resize(size)
	r.figure.redraw()
}

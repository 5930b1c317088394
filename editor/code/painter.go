package code

import (
	"image"
	"image/color"
	"math"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

var (
	mono  = fyne.TextStyle{Monospace: true}
	plain = fyne.TextStyle{}
	bold  = fyne.TextStyle{Bold: true}
)

// A painter lets a widget draw itself afresh each time, out of the canvas objects of the time before.
type painter struct {
	objects []fyne.CanvasObject // in the order of drawing
	rects   pool[canvas.Rectangle]
	texts   pool[canvas.Text]
	waves   pool[wave]
}

type pool[T any] struct {
	items []*T
	used  int
}

func (p *pool[T]) next() *T {
	if p.used == len(p.items) {
		p.items = append(p.items, new(T))
	}
	p.used++
	return p.items[p.used-1]
}

func whole(x float32) float32 { return float32(math.Round(float64(x))) }

func (p *painter) put(o fyne.CanvasObject, x, y, width, height float32) {
	o.Move(fyne.NewPos(whole(x), whole(y)))
	o.Resize(fyne.NewSize(whole(x+width)-whole(x), whole(height)))
	p.objects = append(p.objects, o)
}

func (p *painter) rect(x, y, width, height float32, fill color.Color) *canvas.Rectangle {
	r := p.rects.next()
	r.FillColor, r.StrokeColor, r.StrokeWidth, r.CornerRadius = fill, nil, 0, 0
	p.put(r, x, y, width, height)
	return r
}

// text centres s in a row of that height. The object needs no Refresh, since Fyne finds its texture by what it says.
func (p *painter) text(x, y, height float32, s string, style fyne.TextStyle, ink color.Color) {
	t := p.texts.next()
	t.Text, t.TextStyle, t.TextSize, t.Color = s, style, theme.TextSize(), ink
	p.put(t, x, y, 1, height)
}

// card draws the background of a pop-up.
func (p *painter) card(x, y, width, height float32) {
	p.rect(x, y+2, width+1, height, theme.Color(theme.ColorNameShadow)).CornerRadius = 6
	r := p.rect(x, y, width, height, theme.Color(theme.ColorNameMenuBackground))
	r.StrokeColor, r.StrokeWidth, r.CornerRadius = theme.Color(theme.ColorNameInputBorder), 1, 5
}

const waveHeight = 4

// A wave is a squiggly underline.
type wave struct {
	raster *canvas.Raster
	ink    color.Color
}

func (p *painter) wave(x, y, width float32, ink color.Color) {
	w := p.waves.next()
	if w.raster == nil {
		w.raster = canvas.NewRaster(w.image)
	}
	if w.ink != ink {
		w.ink = ink
		w.raster.Refresh()
	}
	p.put(w.raster, x, y, width, waveHeight)
}

func (w *wave) image(width, height int) image.Image {
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	ink, scale := color.NRGBAModel.Convert(w.ink).(color.NRGBA), float64(height)/waveHeight
	for x := range width {
		middle := scale * (waveHeight/2 + 1.1*math.Sin(float64(x)/scale*2*math.Pi/6))
		for y := range height {
			ink.A = uint8(255 * max(0, min(1, 0.6*scale+0.5-math.Abs(float64(y)+0.5-middle))))
			img.SetNRGBA(x, y, ink)
		}
	}
	return img
}

func widthOf(s string, style fyne.TextStyle) float32 {
	return fyne.MeasureText(s, theme.TextSize(), style).Width
}

// shorten returns the first line of s, with an ellipsis if that is too wide.
func shorten(s string, style fyne.TextStyle, width float32) string {
	const narrowestGlyph = 3
	s, _, _ = strings.Cut(s, "\n")
	runes := []rune(s)
	keep := min(len(runes), max(0, int(width/narrowestGlyph)))
	for cut := keep < len(runes); keep > 0; cut = true {
		if s = string(runes[:keep]); cut {
			s += "…"
		}
		needed := widthOf(s, style)
		if needed <= width {
			return s
		}
		keep = min(keep-1, int(float32(keep)*width/needed))
	}
	return ""
}

// A drawn is a widget that a function paints.
type drawn struct {
	widget.BaseWidget
	painter
	paint func()
	least fyne.Size
}

func newDrawn(paint func(d *drawn)) *drawn {
	d := &drawn{}
	d.paint = func() { paint(d) }
	d.ExtendBaseWidget(d)
	return d
}

func (d *drawn) draw() {
	d.objects, d.rects.used, d.texts.used, d.waves.used = d.objects[:0], 0, 0, 0
	// Pooled objects may be new to the canvas. This one never is, so refreshing it gets the window repainted.
	herald := d.rect(0, 0, 0, 0, color.Transparent)
	d.paint()
	herald.Refresh()
}

func (d *drawn) CreateRenderer() fyne.WidgetRenderer {
	d.draw()
	return &drawnRenderer{drawn: d}
}

type drawnRenderer struct {
	drawn *drawn
	size  fyne.Size
}

func (r *drawnRenderer) Destroy()                     {}
func (r *drawnRenderer) MinSize() fyne.Size           { return r.drawn.least }
func (r *drawnRenderer) Objects() []fyne.CanvasObject { return r.drawn.objects }
func (r *drawnRenderer) Refresh()                     { r.drawn.draw() }

// Layout is also called whenever a text object gets other text, which calls for nothing.
func (r *drawnRenderer) Layout(size fyne.Size) {
	if size != r.size {
		r.size = size
		r.drawn.draw()
	}
}

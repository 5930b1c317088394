package canvas

import (
	"image"
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"

	"sojourn/assets/colors"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/raster"
	"sojourn/editor/internal/scene"
)

// layers is what the view paints. Fyne repaints every object for any change, so the view is one image.
// The scene is painted once into a backdrop, and a frame of a gesture is a copy of that with the overlay
// on top. Its cost is thus the same however much the scene holds.
type layers struct {
	surface  *canvas.Raster
	painter  raster.Painter
	palette  map[colors.Name]color.NRGBA
	backdrop *image.RGBA
	frame    *image.RGBA
	stale    bool // the backdrop is

	lifted   map[scene.Item]bool // left out of the backdrop
	underlay []scene.Shape       // added to the backdrop
	overlay  []scene.Shape
	tipAt    fyne.Position
}

func (v *View) initLayers() {
	v.surface = canvas.NewRaster(v.paint)
	v.surface.ScaleMode = canvas.ImageScalePixels
	v.palette, v.backdrop = map[colors.Name]color.NRGBA{}, &image.RGBA{}
	v.painter.Color = func(name colors.Name) color.NRGBA {
		c, known := v.palette[name]
		if !known {
			c = color.NRGBAModel.Convert(theme.ColorForWidget(fyne.ThemeColorName(name), v)).(color.NRGBA)
			v.palette[name] = c
		}
		return c
	}
}

type renderer struct{ view *View }

func (r renderer) Destroy()           {}
func (r renderer) MinSize() fyne.Size { return fyne.NewSquareSize(120) }

func (r renderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{r.view.surface, r.view.entry}
}

func (r renderer) Layout(size fyne.Size) {
	r.view.surface.Resize(size)
	r.Refresh()
}

func (r renderer) Refresh() {
	v := r.view
	if v.fitting {
		v.camera.fit(v.scene.Extent(), v.Size())
	}
	v.stale = true
	clear(v.palette)
	v.entry.place()
	v.surface.Refresh()
}

func (v *View) paint(width, height int) image.Image {
	if bounds := image.Rect(0, 0, max(width, 1), max(height, 1)); bounds != v.backdrop.Rect {
		v.backdrop, v.frame, v.stale = image.NewRGBA(bounds), image.NewRGBA(bounds), true
	}
	density := 1.0
	if c := fyne.CurrentApp().Driver().CanvasForObject(v); c != nil {
		pixels, _ := c.PixelCoordinateForPosition(fyne.NewPos(1000, 0))
		density = float64(pixels) / 1000
	}
	p := &v.painter
	p.Zoom, p.Scale = float64(v.camera.zoom()), float64(v.camera.zoom())*density
	p.Origin = image.Pt(int(round(v.camera.offset.X*float32(density))), int(round(v.camera.offset.Y*float32(density))))
	if v.stale {
		p.Image, v.stale = v.backdrop, false
		v.paintBackdrop()
	}
	p.Image = v.frame
	copy(v.frame.Pix, v.backdrop.Pix)
	for _, shape := range v.overlay {
		p.Paint(shape, v.selected[shape.Of()] || shape.Of() == scene.Nothing)
	}
	if v.hoveredPin != scene.NoPin {
		v.ring(v.hoveredPin, false)
	}
	if v.hovered != scene.Nothing {
		p.Zoom, p.Scale, p.Origin = 1, density, image.Point{}
		v.paintTip(v.scene.Tips[v.hovered])
	}
	return v.frame
}

func (v *View) ring(pin int, lit bool) {
	v.painter.Paint(scene.Marker{At: v.scene.Pins[pin].At, Symbol: scene.Ring, Outline: colors.Primary}, lit)
}

func (v *View) paintBackdrop() {
	p := &v.painter
	if p.Clear(colors.Paper); v.snap {
		p.Dots(place.Grid, colors.Grid)
	}
	for _, shape := range v.scene.Shapes {
		if !v.lifted[shape.Of()] {
			p.Paint(shape, v.selected[shape.Of()])
		}
	}
	for _, shape := range v.underlay {
		p.Paint(shape, shape.Of() == scene.Nothing)
	}
	if v.pickedPin != scene.NoPin {
		v.ring(v.pickedPin, true)
	}
	if n, ok := v.resizable(); ok && !v.lifted[n.Item] {
		for _, h := range handles {
			at := h.knob(n.Rect)
			p.Paint(scene.Box{Rect: image.Rectangle{at, at}.Inset(-v.camera.reach(3)), Fill: colors.Paper, Outline: colors.Primary}, false)
		}
	}
}

// paintTip paints a text near the pointer, and within the view.
func (v *View) paintTip(text string) {
	const widest, inset, lineHeight, offset = 380, 8, 17, 16
	font, room := scene.Font{Size: 12}, image.Pt(int(v.Size().Width), int(v.Size().Height))
	lines := font.Wrap(text, min(widest, room.X-4*inset))
	size := image.Pt(0, len(lines)*lineHeight+2*inset)
	for _, line := range lines {
		size.X = max(size.X, font.Width(line)+2*inset)
	}
	at := image.Pt(min(int(v.tipAt.X)+offset, room.X-size.X-inset), int(v.tipAt.Y)+offset)
	if at.Y+size.Y > room.Y {
		at.Y = max(at.Y-size.Y-2*offset, 0)
	}
	v.painter.Paint(scene.Box{Rect: image.Rectangle{at, at.Add(size)}, Top: 4, Bottom: 4, Fill: colors.Paper, Outline: colors.Muted}, false)
	for i, line := range lines {
		row := image.Rect(inset, inset, size.X, inset+lineHeight).Add(at).Add(image.Pt(0, i*lineHeight))
		v.painter.Paint(scene.Label{Rect: row, Text: line, Font: font, Color: colors.Text}, false)
	}
}

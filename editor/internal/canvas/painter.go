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
	bent     map[int]bool        // the shapes, by index, that are left out as well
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
	if before := r.view.surface.Size(); size.Height < before.Height && size.Width == before.Width {
		r.view.keepWhole(before)
	}
	r.view.surface.Resize(size)
	r.Refresh()
}

func (r renderer) Refresh() {
	v := r.view
	if v.fitting && v.legible {
		least := legibleLevel
		if v.scene.Overview {
			least = overviewLevel
		}
		v.camera.present(v.extent(), topmost(v.scene.Nodes), least, v.Size())
	} else if v.fitting {
		v.camera.fit(v.extent(), v.Size())
	}
	v.stale = true
	clear(v.palette)
	v.entry.place()
	v.surface.Refresh()
}

func topmost(nodes []scene.Node) (r image.Rectangle) {
	for i, n := range nodes {
		if i == 0 || n.Rect.Min.Y < r.Min.Y {
			r = n.Rect
		}
	}
	return r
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
	p.Finest = int(density)
	p.Origin = image.Pt(int(round(v.camera.offset.X*float32(density))), int(round(v.camera.offset.Y*float32(density))))
	if v.stale {
		p.Image, v.stale = v.backdrop, false
		v.paintBackdrop()
	}
	p.Image = v.frame
	copy(v.frame.Pix, v.backdrop.Pix)
	v.paintLive()
	for _, shape := range v.overlay {
		p.Paint(shape, v.selected[shape.Of()] || shape.Of() == scene.Nothing)
	}
	if v.hoveredPin != scene.NoPin {
		v.ring(v.hoveredPin, false)
	}
	if v.gesture == nil && !v.entry.Visible() {
		v.paintLinkKnobs(v.linkable)
	}
	p.Zoom, p.Scale, p.Origin = 1, density, image.Point{}
	v.paintUnzoomed()
	if text, ink := v.entry.advice(); text != "" {
		at := v.entry.Position()
		v.paintTip(text, ink, image.Rect(0, -2, 0, int(v.entry.Size().Height)+2).Add(image.Pt(int(at.X), int(at.Y))))
	} else if g, ok := v.gesture.(*proposing); ok {
		v.paintTip(g.help(), colors.Text, image.Rect(0, 0, 8, 8))
	} else if v.hovered != scene.Nothing && v.tip(v.hovered) != "" {
		const offset = 16
		v.paintTip(v.tip(v.hovered), colors.Text, image.Rect(0, -offset, offset, offset).Add(image.Pt(int(v.tipAt.X), int(v.tipAt.Y))))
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
	p.Close = !v.scene.HasFarLabels()
	for i, shape := range v.scene.Shapes {
		switch item := shape.Of(); {
		case v.lifted[item] || v.bent[i]:
		case v.live.dimmed[item]:
			v.paintDimmed(shape, v.selected[item])
		default:
			p.Paint(shape, v.selected[item])
		}
	}
	v.paintHalos()
	for _, shape := range v.underlay {
		p.Paint(shape, shape.Of() == scene.Nothing)
	}
	if v.pickedPin != scene.NoPin {
		v.ring(v.pickedPin, true)
	}
	if n, ok := v.resizable(); ok && !v.lifted[n.Item] {
		for _, h := range handlesOf(n) {
			at := h.knob(n.Rect)
			p.Paint(scene.Box{Rect: image.Rectangle{at, at}.Inset(-v.camera.reach(3)), Fill: colors.Paper, Outline: colors.Primary}, false)
		}
	}
	if len(v.selected) == 1 && v.gesture == nil && !v.entry.Visible() {
		v.paintLinkKnobs(v.Selected()[0])
	}
}

// paintHalos marks what is selected and has no outline to light up: a text, or a solid bar or dot.
func (v *View) paintHalos() {
	outlined, texts := map[scene.Item]bool{}, map[scene.Item]image.Rectangle{}
	for _, shape := range v.scene.Shapes {
		if item := shape.Of(); v.selected[item] && !v.lifted[item] {
			switch s := shape.(type) {
			case scene.Box:
				outlined[item] = outlined[item] || s.Outline != "" && s.Outline != s.Fill
			case scene.Polygon:
				outlined[item] = outlined[item] || s.Outline != "" && s.Outline != s.Fill
			case scene.Label:
				if s.Detail == scene.Near && s.Text != "" {
					texts[item] = texts[item].Union(s.Ink().Add(image.Pt(-2, 0))).Union(s.Ink().Add(image.Pt(2, 0)))
				}
			}
		}
	}
	for _, n := range v.scene.Nodes {
		if v.selected[n.Item] && !v.lifted[n.Item] && !outlined[n.Item] {
			if texts[n.Item].Empty() {
				n.Rect = n.Rect.Inset(-3)
			}
			texts[n.Item] = n.Rect.Inset(1)
		}
	}
	for item, r := range texts {
		if !outlined[item] {
			v.painter.Paint(scene.Box{Rect: r.Inset(-1), Top: 3, Bottom: 3, Fill: colors.Selection, Outline: colors.Primary}, false)
		}
	}
}

// paintTip paints a text below a part of the view, or above it if there is no room.
func (v *View) paintTip(text string, ink colors.Name, beside image.Rectangle) {
	const widest, inset, lineHeight = 380, 8, 17
	font, room := scene.Font{Size: 12}, image.Pt(int(v.Size().Width), int(v.Size().Height))
	lines := font.Wrap(text, min(widest, room.X-4*inset))
	size := image.Pt(0, len(lines)*lineHeight+2*inset)
	for _, line := range lines {
		size.X = max(size.X, font.Width(line)+2*inset)
	}
	at := image.Pt(min(beside.Max.X, room.X-size.X-inset), beside.Max.Y)
	if at.Y+size.Y > room.Y {
		at.Y = max(beside.Min.Y-size.Y, 0)
	}
	edge := colors.Muted
	if ink == colors.Error {
		edge = ink
	}
	v.painter.Paint(scene.Box{Rect: image.Rectangle{at, at.Add(size)}, Top: 4, Bottom: 4, Fill: colors.Paper, Outline: edge}, false)
	for i, line := range lines {
		row := image.Rect(inset, inset, size.X, inset+lineHeight).Add(at).Add(image.Pt(0, i*lineHeight))
		v.painter.Paint(scene.Label{Rect: row, Text: line, Font: font, Color: ink}, false)
	}
}

package chart

import (
	"image"
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/assets/colors"
	"sojourn/editor/internal/raster"
)

// A content is a chart as its surface sees it. Points are in the widget's units.
type content interface {
	// arrange fits the chart to a size, and returns its scroll bars.
	arrange(size image.Point) [2]bar
	draw(*drawing)
	tip(at image.Point) string
	tap(at image.Point)
	menu(at image.Point) []*fyne.MenuItem
	pan(dx, dy float64)
	zoom(factor float64, at image.Point)
	// scrolled tells that the user has moved a scroll.
	scrolled()
	key(fyne.KeyName) (handled bool)
}

// A surface paints a chart as one image, and hands it the pointer and the keys.
type surface struct {
	widget.BaseWidget
	content content
	self    fyne.Widget // the chart that embeds it
	raster  *canvas.Raster
	painter raster.Painter
	palette map[colors.Name]color.NRGBA

	pointer  image.Point
	hovering bool
	dragging bool
	held     *bar    // the bar that is being dragged
	grip     float64 // where on its thumb
}

var _ interface {
	fyne.Tappable
	fyne.SecondaryTappable
	fyne.Draggable
	fyne.Scrollable
	fyne.Focusable
	desktop.Hoverable
} = (*surface)(nil)

func (s *surface) init(self fyne.Widget, c content) {
	s.self, s.content, s.palette = self, c, map[colors.Name]color.NRGBA{}
	s.raster = canvas.NewRaster(s.paint)
	s.raster.ScaleMode = canvas.ImageScalePixels
	s.raster.SetMinSize(fyne.NewSize(240, 60))
	s.painter = raster.Painter{Image: &image.RGBA{}, Zoom: 1, Color: func(name colors.Name) color.NRGBA {
		c, ok := s.palette[name]
		if !ok {
			c = color.NRGBAModel.Convert(theme.ColorForWidget(fyne.ThemeColorName(name), self)).(color.NRGBA)
			s.palette[name] = c
		}
		return c
	}}
	s.ExtendBaseWidget(self)
}

// CreateRenderer is for Fyne.
func (s *surface) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(s.raster) }

func pointOf(p fyne.Position) image.Point { return image.Pt(int(p.X), int(p.Y)) }

func (s *surface) room() image.Point { return pointOf(fyne.NewPos(s.Size().Components())) }
func (s *surface) settle() [2]bar    { return s.content.arrange(s.room()) }

func (s *surface) window() fyne.Canvas { return fyne.CurrentApp().Driver().CanvasForObject(s.self) }

func (s *surface) paint(width, height int) image.Image {
	p := &s.painter
	if bounds := image.Rect(0, 0, max(width, 1), max(height, 1)); bounds != p.Image.Rect {
		p.Image = image.NewRGBA(bounds)
	}
	p.Scale = 1
	if c := s.window(); c != nil {
		pixels, _ := c.PixelCoordinateForPosition(fyne.NewPos(1000, 0))
		p.Scale = float64(pixels) / 1000
	}
	var d drawing
	bars := s.settle()
	s.content.draw(&d)
	for _, b := range bars {
		b.draw(&d)
	}
	if s.hovering && !s.dragging {
		if text := s.content.tip(s.pointer); text != "" {
			d.tip(text, s.pointer, s.room())
		}
	}
	clear(s.palette)
	p.Clear(colors.Paper)
	for _, shape := range d.shapes {
		p.Paint(shape, false)
	}
	return p.Image
}

func (s *surface) barAt(at image.Point) *bar {
	for _, b := range s.settle() {
		if b.limit() > 0 && at.In(b.track) {
			return &b
		}
	}
	return nil
}

func (s *surface) moved() {
	s.content.scrolled()
	s.Refresh()
}

// Tapped is for Fyne.
func (s *surface) Tapped(e *fyne.PointEvent) {
	if c := s.window(); c != nil {
		c.Focus(s.self.(fyne.Focusable))
	}
	at := pointOf(e.Position)
	if b := s.barAt(at); b != nil {
		if start, length, _ := b.thumb(); b.along(at) < start || b.along(at) > start+length {
			b.moveThumb(b.along(at) - length/2)
			s.moved()
		}
		return
	}
	s.hovering = false
	s.content.tap(at)
	s.Refresh()
}

// TappedSecondary is for Fyne.
func (s *surface) TappedSecondary(e *fyne.PointEvent) {
	s.settle()
	if items, c := s.content.menu(pointOf(e.Position)), s.window(); len(items) > 0 && c != nil {
		s.MouseOut()
		widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", items...), c, e.AbsolutePosition)
	}
}

// Dragged moves a thumb, or else the chart.
func (s *surface) Dragged(e *fyne.DragEvent) {
	if !s.dragging {
		from := pointOf(e.Position.Subtract(e.Dragged))
		if s.dragging, s.held = true, s.barAt(from); s.held != nil {
			start, length, _ := s.held.thumb()
			s.grip = min(max(s.held.along(from)-start, 0), length)
		}
	}
	if s.pointer = pointOf(e.Position); s.held == nil {
		s.content.pan(-float64(e.Dragged.DX), -float64(e.Dragged.DY))
	} else if s.held.limit() > 0 {
		s.held.moveThumb(s.held.along(s.pointer) - s.grip)
	}
	s.moved()
}

// DragEnd is for Fyne.
func (s *surface) DragEnd() { s.dragging, s.held = false, nil }

// Scrolled pans, or zooms while Ctrl is down.
func (s *surface) Scrolled(e *fyne.ScrollEvent) {
	const wheelZoom, wheelPace = 1.25, 2
	var held fyne.KeyModifier
	if driver, ok := fyne.CurrentApp().Driver().(desktop.Driver); ok {
		held = driver.CurrentKeyModifiers()
	}
	s.settle()
	switch s.hovering = false; {
	case held&fyne.KeyModifierShortcutDefault == 0:
		s.content.pan(-wheelPace*float64(e.Scrolled.DX), -wheelPace*float64(e.Scrolled.DY))
	case e.Scrolled.DY > 0:
		s.content.zoom(wheelZoom, pointOf(e.Position))
	case e.Scrolled.DY < 0:
		s.content.zoom(1/wheelZoom, pointOf(e.Position))
	}
	s.moved()
}

// MouseIn is for Fyne.
func (s *surface) MouseIn(e *desktop.MouseEvent) { s.MouseMoved(e) }

// MouseMoved shows the tip of what is under the pointer.
func (s *surface) MouseMoved(e *desktop.MouseEvent) {
	s.pointer, s.hovering = pointOf(e.Position), true
	s.Refresh()
}

// MouseOut is for Fyne.
func (s *surface) MouseOut() {
	s.hovering = false
	s.Refresh()
}

// FocusGained is for Fyne.
func (s *surface) FocusGained() {}

// FocusLost is for Fyne.
func (s *surface) FocusLost() {}

// TypedRune zooms on + and -.
func (s *surface) TypedRune(r rune) {
	switch r {
	case '+', '=':
		s.Zoom(2)
	case '-':
		s.Zoom(0.5)
	}
}

// Zoom stretches the chart sideways by a factor.
func (s *surface) Zoom(factor float64) {
	s.settle()
	s.content.zoom(factor, image.Point{})
	s.moved()
}

// TypedKey leaves the keys that the chart has no use for to the window.
func (s *surface) TypedKey(e *fyne.KeyEvent) {
	s.settle()
	if s.content.key(e.Name) {
		s.hovering = false
		s.Refresh()
	} else if c := s.window(); c != nil && c.OnTypedKey() != nil {
		c.OnTypedKey()(e)
	}
}

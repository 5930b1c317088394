package canvas

import (
	"image"
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
)

const (
	farZoom       = 0.62 // below it, Far labels replace Near ones
	markerZoom    = 0.2  // below it, markers are specks
	leastTextSize = 5
)

// A painter renders the visible shapes of a view as Fyne objects, which it reuses from frame to frame.
type painter struct {
	view    *View
	objects *fyne.Container
	clip    *container.Clip
	zoom    float32

	rectangles pool[canvas.Rectangle]
	polygons   pool[canvas.Polygon]
	texts      pool[canvas.Text]
}

type pool[T any] struct {
	all  []*T
	used int
}

func (p *pool[T]) next() *T {
	if p.used == len(p.all) {
		p.all = append(p.all, new(T))
	}
	p.used++
	return p.all[p.used-1]
}

func newPainter(v *View) *painter {
	objects := container.NewWithoutLayout()
	return &painter{view: v, objects: objects, clip: container.NewClip(objects)}
}

func (p *painter) Destroy()                     {}
func (p *painter) MinSize() fyne.Size           { return fyne.NewSquareSize(120) }
func (p *painter) Objects() []fyne.CanvasObject { return []fyne.CanvasObject{p.clip} }

func (p *painter) Layout(size fyne.Size) {
	p.clip.Resize(size)
	p.Refresh()
}

func (p *painter) Refresh() {
	v := p.view
	if v.fitting {
		v.camera.fit(v.extent, v.Size())
	}
	p.zoom = v.camera.zoom()
	p.objects.Objects = p.objects.Objects[:0]
	p.rectangles.used, p.polygons.used, p.texts.used = 0, 0, 0
	visible := v.camera.sees(v.Size())
	for _, shape := range v.scene {
		if shape.bounds().Overlaps(visible) {
			shape.paint(p)
		}
	}
	canvas.Refresh(v)
}

// toView rounds to whole pixels, which keeps thin lines and text sharp.
func (p *painter) toView(at image.Point) fyne.Position {
	offset := p.view.camera.offset
	return fyne.NewPos(round(float32(at.X)*p.zoom)+round(offset.X), round(float32(at.Y)*p.zoom)+round(offset.Y))
}

func (p *painter) add(o fyne.CanvasObject, from, to fyne.Position) {
	o.Move(from)
	o.Resize(fyne.NewSize(to.X-from.X, to.Y-from.Y))
	p.objects.Objects = append(p.objects.Objects, o)
}

func (p *painter) color(name fyne.ThemeColorName) color.Color {
	if name == "" {
		return color.Transparent
	}
	return theme.ColorForWidget(name, p.view)
}

// pen returns the colour and width of an item's lines.
func (p *painter) pen(item Item, name fyne.ThemeColorName) (color.Color, float32) {
	width := max(1, round(p.zoom))
	if name != "" && p.view.highlighted[item] {
		return p.color(theme.ColorNamePrimary), width + 1
	}
	return p.color(name), width
}

func (b Box) paint(p *painter) {
	r := p.rectangles.next()
	r.FillColor = p.color(b.Fill)
	r.StrokeColor, r.StrokeWidth = p.pen(b.Item, b.Outline)
	if b.Outline == "" {
		r.StrokeWidth = 0
	}
	setCorners(r, b.Top*p.zoom, b.Bottom*p.zoom)
	p.add(r, p.toView(b.Rect.Min), p.toView(b.Rect.Max))
}

func setCorners(r *canvas.Rectangle, top, bottom float32) {
	r.TopLeftCornerRadius, r.TopRightCornerRadius = top, top
	r.BottomLeftCornerRadius, r.BottomRightCornerRadius = bottom, bottom
}

// A wire is a thin rectangle, because Fyne blurs the edges of a line.
func (w Wire) paint(p *painter) {
	r := p.rectangles.next()
	ink, width := p.pen(w.Item, w.Color)
	r.FillColor, r.StrokeWidth = ink, 0
	setCorners(r, 0, 0)
	before := float32(int(width) / 2)
	p.add(r, p.toView(w.A).SubtractXY(before, before), p.toView(w.B).AddXY(width-before, width-before))
}

func (m Marker) paint(p *painter) {
	if p.zoom < markerZoom {
		return
	}
	outline, width := p.pen(m.Item, m.Outline)
	fill := p.color(m.Fill)
	if m.Fill == m.Outline {
		fill = outline
	}
	// The side is odd or even as the wire's width is, so that the marker sits squarely on it.
	place := func(o fyne.CanvasObject, radius float32) {
		radius = max(round(radius*p.zoom), width+1)
		odd := float32(int(width) % 2)
		p.add(o, p.toView(m.At).SubtractXY(radius, radius), p.toView(m.At).AddXY(radius+odd, radius+odd))
	}
	if m.Symbol == Dot {
		r := p.rectangles.next()
		r.FillColor, r.StrokeColor, r.StrokeWidth = fill, outline, 1
		setCorners(r, canvas.RadiusMaximum, canvas.RadiusMaximum)
		place(r, markerRadius/2)
		return
	}
	g := p.polygons.next()
	g.FillColor, g.StrokeColor, g.StrokeWidth = fill, outline, 1
	radius := float32(markerRadius - 1)
	switch m.Symbol {
	case ArrowLeft:
		g.Sides, g.Angle = 3, -90
	case ArrowRight:
		g.Sides, g.Angle = 3, 90
	default:
		g.Sides, g.Angle, radius = 4, 0, markerRadius-3
	}
	place(g, radius)
}

func (l Label) paint(p *painter) {
	points := float32(int(l.Size*p.zoom + 0.25)) // Fyne spaces the letters of a fractional size too widely
	if points < leastTextSize || (l.Detail == Far) != (p.zoom < farZoom) {
		return
	}
	t := p.texts.next()
	t.Text, t.TextSize, t.TextStyle, t.Color = l.Text, points, l.Style, p.color(l.Color)
	from, to, size := p.toView(l.Rect.Min), p.toView(l.Rect.Max), t.MinSize()
	at := fyne.NewPos(from.X, round((from.Y+to.Y-size.Height)/2))
	switch l.Align {
	case fyne.TextAlignCenter:
		at.X = round((from.X + to.X - size.Width) / 2)
	case fyne.TextAlignTrailing:
		at.X = round(to.X - size.Width)
	}
	p.add(t, at, at.Add(size))
}

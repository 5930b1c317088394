// Package raster paints the shapes of a scene into an image, for the window and for PNG files alike.
// Straight edges fall on whole pixels, which keeps thin lines sharp at any zoom.
package raster

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
)

const (
	farZoom    = 0.62 // below it, Far labels replace Near ones
	markerZoom = 0.2  // below it, markers are specks
	leastText  = 5    // pixels
)

// A Painter paints shapes. It keeps the masks of the texts and symbols that it has painted.
type Painter struct {
	Image  *image.RGBA
	Color  func(colors.Name) color.NRGBA
	Zoom   float64     // decides how much detail shows
	Scale  float64     // pixels for each unit of the scene: the zoom times the screen's density
	Origin image.Point // the pixel of the scene's origin
	Close  bool        // Near labels show from any distance, as there are no Far ones
	Finest int         // the least width of a line, in pixels, so that lines do not fade on a dense screen

	texts   map[textKey]*image.Alpha
	symbols map[symbolKey]*image.Alpha
	nib     nib
}

func round(v float64) int { return int(math.Floor(v + 0.5)) }

func (p *Painter) pixel(at image.Point) image.Point {
	return p.Origin.Add(image.Pt(round(float64(at.X)*p.Scale), round(float64(at.Y)*p.Scale)))
}

// Clear fills the image with one colour.
func (p *Painter) Clear(name colors.Name) { p.fill(p.Image.Rect, p.Color(name)) }

// Dots paints a dot at each point of a grid, or of a coarser one where they would crowd.
func (p *Painter) Dots(step int, name colors.Name) {
	for float64(step)*p.Zoom < 14 {
		step *= 2
	}
	ink, side := p.Color(name), max(round(1.5*p.Scale/p.Zoom), 1)
	first := func(origin int) int { return int(math.Floor(float64(-origin)/p.Scale/float64(step))) * step }
	for y := first(p.Origin.Y); p.pixel(image.Pt(0, y)).Y < p.Image.Rect.Max.Y; y += step {
		for x := first(p.Origin.X); p.pixel(image.Pt(x, 0)).X < p.Image.Rect.Max.X; x += step {
			at := p.pixel(image.Pt(x, y))
			p.fill(image.Rect(at.X, at.Y, at.X+side, at.Y+side), ink)
		}
	}
}

// Paint paints a shape if it is in sight. A lit one has strong lines in the primary colour.
func (p *Painter) Paint(shape scene.Shape, lit bool) {
	bounds := shape.Bounds()
	bounds = image.Rectangle{p.pixel(bounds.Min), p.pixel(bounds.Max)}
	if !bounds.Inset(-4).Overlaps(p.Image.Rect) {
		return
	}
	width := max(1, p.Finest, round(p.Scale))
	if lit {
		width += max(1, round(p.Scale/p.Zoom))
	}
	pen := func(name colors.Name) color.NRGBA {
		if lit && (name == colors.Ink || name == colors.Muted || name == colors.Text) {
			name = colors.Primary
		}
		return p.Color(name)
	}
	before := image.Pt(width/2, width/2)
	after := image.Pt(width, width).Sub(before)
	switch s := shape.(type) {
	case scene.Box:
		if s.Dashed || s.IsCircle() {
			p.figures([]scene.Figure{s.Figure()}, width, pen)
			return
		}
		r, radii := image.Rectangle{bounds.Min.Sub(before), bounds.Max.Add(after)}, [2]float64{s.Top * p.Scale, s.Bottom * p.Scale}
		if s.Outline == "" { // then it ends where it says, but does not vanish
			r = image.Rect(0, 0, max(bounds.Dx(), 1), max(bounds.Dy(), 1)).Add(bounds.Min)
		}
		if s.Fill != "" {
			p.rounded(r, radii, max(r.Dx(), r.Dy()), p.Color(s.Fill))
		}
		if s.Outline != "" {
			p.rounded(r, radii, width, pen(s.Outline))
		}
	case scene.Path:
		p.figures(s.Figures(), width, pen)
	case scene.Polygon:
		p.figures(s.Figures(), width, pen)
	case scene.Line:
		p.fill(image.Rectangle{p.pixel(s.A).Sub(before), p.pixel(s.B).Add(after)}, pen(s.Color))
	case scene.Marker:
		if p.Zoom < markerZoom {
			return
		}
		if s.Fill != "" {
			p.stamp(p.symbol(symbolKey{s.Symbol, p.Scale, width, true}), p.pixel(s.At), pen(s.Fill))
		}
		p.stamp(p.symbol(symbolKey{s.Symbol, p.Scale, width, false}), p.pixel(s.At), pen(s.Outline))
	case scene.Label:
		p.label(s)
	}
}

func (p *Painter) label(l scene.Label) {
	x, y := l.Anchor()
	if l.Font.Size *= p.Scale; l.Font.Size < leastText || l.Detail != scene.Always && (l.Detail == scene.Far) != (p.Zoom < farZoom && !p.Close) {
		return
	}
	mask := p.text(textKey{l.Text, l.Font})
	at := image.Pt(round(x*p.Scale)-(mask.Rect.Dx()-2*textBleed)*int(l.Align)/2, round(y*p.Scale))
	p.stamp(mask, p.Origin.Add(at), p.Color(l.Color))
}

func (p *Painter) fill(r image.Rectangle, c color.NRGBA) {
	if r = r.Intersect(p.Image.Rect); r.Empty() {
		return
	}
	if c.A < math.MaxUint8 {
		draw.Draw(p.Image, r, image.NewUniform(c), image.Point{}, draw.Over)
		return
	}
	pix, start := p.Image.Pix, p.Image.PixOffset(r.Min.X, r.Min.Y)
	first := pix[start : start+4*r.Dx()]
	for i := 0; i < len(first); i += 4 {
		first[i], first[i+1], first[i+2], first[i+3] = c.R, c.G, c.B, c.A
	}
	for y := 1; y < r.Dy(); y++ {
		copy(pix[start+y*p.Image.Stride:], first)
	}
}

// blend paints one pixel of an opaque image, with a coverage out of 255.
func (p *Painter) blend(x, y int, c color.NRGBA, coverage uint8) {
	alpha, pix := uint32(coverage)*uint32(c.A)/255, p.Image.Pix[p.Image.PixOffset(x, y):]
	for i, channel := range [3]uint8{c.R, c.G, c.B} {
		pix[i] = uint8((uint32(channel)*alpha + uint32(pix[i])*(255-alpha)) / 255)
	}
}

func (p *Painter) stamp(mask *image.Alpha, at image.Point, c color.NRGBA) {
	r := mask.Rect.Add(at).Intersect(p.Image.Rect)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for i, coverage := range mask.Pix[mask.PixOffset(r.Min.X-at.X, y-at.Y):][:r.Dx()] {
			if coverage != 0 {
				p.blend(r.Min.X+i, y, c, coverage)
			}
		}
	}
}

// rounded paints the band of that width inside r, whose top and bottom corners have the radii.
func (p *Painter) rounded(r image.Rectangle, radii [2]float64, width int, c color.NRGBA) {
	most := min(r.Dx(), r.Dy()) / 2
	top, bottom := min(round(radii[0]), most), min(round(radii[1]), most)
	if width >= most {
		p.fill(image.Rect(r.Min.X, r.Min.Y+top, r.Max.X, r.Max.Y-bottom), c)
	} else {
		p.fill(image.Rect(r.Min.X, r.Min.Y+top, r.Min.X+width, r.Max.Y-bottom), c)
		p.fill(image.Rect(r.Max.X-width, r.Min.Y+top, r.Max.X, r.Max.Y-bottom), c)
	}
	thickness := func(radius int) int {
		if width >= most {
			return radius
		}
		return width
	}
	p.fill(image.Rect(r.Min.X+top, r.Min.Y, r.Max.X-top, r.Min.Y+thickness(top)), c)
	p.fill(image.Rect(r.Min.X+bottom, r.Max.Y-thickness(bottom), r.Max.X-bottom, r.Max.Y), c)
	corner := func(centre image.Point, radius, dx, dy int) {
		square := image.Rectangle{centre, centre.Add(image.Pt(dx*radius, dy*radius))}.Canon().Intersect(p.Image.Rect)
		for y := square.Min.Y; y < square.Max.Y; y++ {
			for x := square.Min.X; x < square.Max.X; x++ {
				depth := float64(radius) - math.Hypot(float64(x-centre.X)+0.5, float64(y-centre.Y)+0.5)
				p.blend(x, y, c, coverage(min(depth, float64(width)-depth)))
			}
		}
	}
	corner(r.Min.Add(image.Pt(top, top)), top, -1, -1)
	corner(image.Pt(r.Max.X-top, r.Min.Y+top), top, 1, -1)
	corner(image.Pt(r.Min.X+bottom, r.Max.Y-bottom), bottom, -1, 1)
	corner(r.Max.Sub(image.Pt(bottom, bottom)), bottom, 1, 1)
}

// coverage is that of a pixel whose centre lies so deep inside an edge.
func coverage(depth float64) uint8 { return uint8(255 * min(max(depth+0.5, 0), 1)) }

package export

import (
	"image"
	"io"
	"slices"
	"strings"

	"codeberg.org/go-pdf/fpdf"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
)

const (
	pointsPerUnit = 0.75  // as for the pixels of an SVG
	widestPage    = 14400 // points; readers refuse more
	fontFamily    = "LiberationSans"
)

type pdfPage struct {
	*fpdf.Fpdf
	origin image.Point
	scale  float64
}

func (p page) pdf(w io.Writer) error {
	width, height := float64(p.bounds.Dx()), float64(p.bounds.Dy())
	scale := min(pointsPerUnit, widestPage/max(width, height))
	out := pdfPage{fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width * scale, Ht: height * scale}}), p.bounds.Min, scale}
	embedded := map[string]bool{}
	for _, shape := range p.shapes {
		if l, ok := shape.(scene.Label); ok && !embedded[fontStyle(l.Font)] {
			embedded[fontStyle(l.Font)] = true
			out.AddUTF8FontFromBytes(fontFamily, fontStyle(l.Font), slices.Clone(l.Font.File())) // it writes to what it is given
		}
	}
	out.SetCatalogSort(true)
	out.AddPage()
	out.SetLineWidth(scale)
	out.SetLineCapStyle("square")
	out.SetLineJoinStyle("round")
	for _, shape := range p.shapes {
		out.draw(shape)
	}
	return out.Output(w)
}

func fontStyle(f scene.Font) (letters string) {
	if f.Bold {
		letters += "B"
	}
	if f.Italic {
		letters += "I"
	}
	return letters
}

func (p pdfPage) point(x, y float64) fpdf.PointType {
	return fpdf.PointType{X: (x - float64(p.origin.X)) * p.scale, Y: (y - float64(p.origin.Y)) * p.scale}
}

func (p pdfPage) at(at image.Point) fpdf.PointType { return p.point(float64(at.X), float64(at.Y)) }

func rgb(name colors.Name) (r, g, b int) {
	c := colors.Light(name)
	return int(c.R), int(c.G), int(c.B)
}

// style sets the colours, and returns the letters that tell fpdf to use them.
func (p pdfPage) style(fill, outline colors.Name) (letters string) {
	if fill != "" {
		p.SetFillColor(rgb(fill))
		letters += "F"
	}
	if outline != "" {
		p.SetDrawColor(rgb(outline))
		letters += "D"
	}
	return letters
}

// outlined calls draw with the style of these colours, unless nothing would show.
func (p pdfPage) outlined(fill, outline colors.Name, dashed bool, draw func(style string)) {
	if dashed {
		p.SetDashPattern([]float64{(scene.Dash - 1) * p.scale, (scene.DashGap + 1) * p.scale}, 0) // square caps lengthen a dash
		defer p.SetDashPattern(nil, 0)
	}
	if style := p.style(fill, outline); style != "" {
		draw(style)
	}
}

func (p pdfPage) trace(f scene.Figure, style string) {
	for i, v := range f.Vertices {
		if at := p.point(v.X, v.Y); i == 0 {
			p.MoveTo(at.X, at.Y)
		} else {
			p.LineTo(at.X, at.Y)
		}
	}
	if f.Closed {
		p.ClosePath()
	}
	p.DrawPath(style)
}

func (p pdfPage) draw(shape scene.Shape) {
	switch s := shape.(type) {
	case scene.Box:
		from, to, top, bottom := p.at(s.Rect.Min), p.at(s.Rect.Max), s.Top*p.scale, s.Bottom*p.scale
		p.outlined(s.Fill, s.Outline, s.Dashed, func(style string) {
			p.RoundedRectExt(from.X, from.Y, to.X-from.X, to.Y-from.Y, top, top, bottom, bottom, style)
		})
	case figured:
		for _, f := range s.Figures() {
			p.outlined(f.Fill, f.Outline, f.Dashed, func(style string) { p.trace(f, style) })
		}
	case scene.Line:
		from, to := p.at(s.A), p.at(s.B)
		p.style("", s.Color)
		p.Line(from.X, from.Y, to.X, to.Y)
	case scene.Marker:
		var points []fpdf.PointType
		for _, v := range s.Symbol.Outline() {
			points = append(points, p.point(float64(s.At.X)+v.X, float64(s.At.Y)+v.Y))
		}
		p.Polygon(points, p.style(s.Fill, s.Outline))
	case scene.Label:
		text := strings.Map(func(r rune) rune {
			if r >= 0xfffe { // fpdf knows only characters of 16 bits
				return '?'
			}
			return r
		}, s.Text)
		x, y := s.Anchor()
		at := p.point(x-float64(s.Font.Width(text)*int(s.Align))/2, y)
		p.SetFont(fontFamily, fontStyle(s.Font), s.Font.Size*p.scale)
		p.style(s.Color, "")
		p.SetTextColor(rgb(s.Color))
		p.Text(at.X, at.Y, text)
	}
}

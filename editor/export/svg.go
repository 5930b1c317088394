package export

import (
	"fmt"
	"html"
	"image"
	"io"
	"strings"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
)

func (p page) svg(w io.Writer) error {
	var b strings.Builder
	line := func(format string, values ...any) { fmt.Fprintf(&b, format+"\n", values...) }
	r := p.bounds
	line(`<?xml version="1.0" encoding="UTF-8"?>`)
	line(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="%d %d %[1]d %[2]d" stroke="none" font-family="Liberation Sans, Arial, Helvetica, sans-serif">`,
		r.Dx(), r.Dy(), r.Min.X, r.Min.Y)
	line(`<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`, r.Min.X, r.Min.Y, r.Dx(), r.Dy(), paint(colors.Paper))
	line(`<g xml:space="preserve" transform="translate(0.5 0.5)" stroke-linecap="square">`) // a line then covers whole pixels
	for _, shape := range p.shapes {
		switch s := shape.(type) {
		case scene.Box:
			line(`<path d="%s" fill="%s"%s stroke="%s"%s/>`, boxPath(s), paint(s.Fill), opacity(s.Fill), paint(s.Outline), dashes(s.Dashed))
		case figured:
			for _, f := range s.Figures() {
				element := "polyline"
				if f.Closed {
					element = "polygon"
				}
				line(`<%s points="%s" fill="%s" stroke="%s" stroke-linejoin="round"%s/>`,
					element, pointList(f.Vertices, image.Point{}), paint(f.Fill), paint(f.Outline), dashes(f.Dashed))
			}
		case scene.Line:
			line(`<line x1="%d" y1="%d" x2="%d" y2="%d" stroke="%s"/>`, s.A.X, s.A.Y, s.B.X, s.B.Y, paint(s.Color))
		case scene.Marker:
			line(`<polygon points="%s" fill="%s" stroke="%s"/>`, pointList(s.Symbol.Outline(), s.At), paint(s.Fill), paint(s.Outline))
		case scene.Label:
			x, y := s.Anchor()
			line(`<text x="%.1f" y="%.1f" font-size="%g" %s text-anchor="%s" fill="%s">%s</text>`,
				x, y, s.Font.Size, fontAttributes(s.Font), [...]string{"start", "middle", "end"}[s.Align], paint(s.Color), html.EscapeString(printable(s.Text)))
		}
	}
	line("</g>\n</svg>")
	_, err := io.WriteString(w, b.String())
	return err
}

func pointList(vertices []scene.Vertex, origin image.Point) string {
	points := make([]string, len(vertices))
	for i, v := range vertices {
		points[i] = fmt.Sprintf("%.1f,%.1f", float64(origin.X)+v.X, float64(origin.Y)+v.Y)
	}
	return strings.Join(points, " ")
}

func dashes(dashed bool) string {
	if !dashed {
		return ""
	}
	return fmt.Sprintf(` stroke-dasharray="%g %g" stroke-linecap="butt"`, scene.Dash, scene.DashGap)
}

func fontAttributes(f scene.Font) string {
	attributes := `font-weight="normal"`
	if f.Bold {
		attributes = `font-weight="bold"`
	}
	if f.Italic {
		attributes += ` font-style="italic"`
	}
	return attributes
}

// printable replaces what XML does not allow in a text.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r == 0xfffe || r == 0xffff {
			return '?'
		}
		return r
	}, text)
}

func paint(name colors.Name) string {
	if name == "" {
		return "none"
	}
	c := colors.Light(name)
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}

func boxPath(b scene.Box) string {
	arc := func(radius, dx, dy float64) string {
		if radius == 0 {
			return ""
		}
		return fmt.Sprintf("a%g %[1]g 0 0 1 %g %g", radius, dx*radius, dy*radius)
	}
	left, top, right, bottom := float64(b.Rect.Min.X), float64(b.Rect.Min.Y), float64(b.Rect.Max.X), float64(b.Rect.Max.Y)
	return fmt.Sprintf("M%g %gH%g%sV%g%sH%g%sV%g%sZ", left+b.Top, top,
		right-b.Top, arc(b.Top, 1, 1), bottom-b.Bottom, arc(b.Bottom, -1, 1),
		left+b.Bottom, arc(b.Bottom, -1, -1), top+b.Top, arc(b.Top, 1, -1))
}

func opacity(fill colors.Name) string {
	const opaque = 255
	alpha := colors.Light(fill).A
	if fill == "" || alpha == opaque {
		return ""
	}
	return fmt.Sprintf(` fill-opacity="%.2f"`, float64(alpha)/opaque)
}

package export

import (
	"fmt"
	"html"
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
	line(`<g transform="translate(0.5 0.5)" stroke-linecap="square">`) // a line then covers whole pixels
	for _, shape := range p.shapes {
		switch s := shape.(type) {
		case scene.Box:
			line(`<path d="%s" fill="%s" stroke="%s"/>`, boxPath(s), paint(s.Fill), paint(s.Outline))
		case scene.Line:
			line(`<line x1="%d" y1="%d" x2="%d" y2="%d" stroke="%s"/>`, s.A.X, s.A.Y, s.B.X, s.B.Y, paint(s.Color))
		case scene.Marker:
			var points []string
			for _, v := range s.Symbol.Outline() {
				points = append(points, fmt.Sprintf("%.1f,%.1f", float64(s.At.X)+v.X, float64(s.At.Y)+v.Y))
			}
			line(`<polygon points="%s" fill="%s" stroke="%s"/>`, strings.Join(points, " "), paint(s.Fill), paint(s.Outline))
		case scene.Label:
			x, y := s.Anchor()
			weight := "normal"
			if s.Font.Bold {
				weight = "bold"
			}
			line(`<text x="%.1f" y="%.1f" font-size="%g" font-weight="%s" text-anchor="%s" fill="%s">%s</text>`,
				x, y, s.Font.Size, weight, [...]string{"start", "middle", "end"}[s.Align], paint(s.Color), html.EscapeString(printable(s.Text)))
		}
	}
	line("</g>\n</svg>")
	_, err := io.WriteString(w, b.String())
	return err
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

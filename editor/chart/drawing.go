package chart

import (
	"image"
	"sort"
	"strconv"
	"strings"

	"sojourn/assets/colors"
	"sojourn/editor/internal/route"
	"sojourn/editor/internal/scene"
)

const padding = 6

var (
	nameFont  = scene.Font{Size: 12, Bold: true}
	plainFont = scene.Font{Size: 12}
	smallFont = scene.Font{Size: 11}
)

// A drawing is shapes from back to front.
type drawing struct{ shapes []scene.Shape }

func (d *drawing) add(shapes ...scene.Shape) { d.shapes = append(d.shapes, shapes...) }

func (d *drawing) fill(r image.Rectangle, color colors.Name) {
	if !r.Empty() {
		d.add(scene.Box{Rect: r, Fill: color})
	}
}

// line draws a level or upright line.
func (d *drawing) line(x0, y0, x1, y1 int, color colors.Name) {
	r := image.Rect(x0, y0, x1, y1)
	d.add(scene.Line{Segment: route.Segment{A: r.Min, B: r.Max}, Color: color})
}

// text draws as much of a text as fits.
func (d *drawing) text(r image.Rectangle, text string, font scene.Font, align scene.Align, color colors.Name) {
	if text = shortened(text, font, r.Dx()); text != "" {
		d.add(scene.Label{Rect: r, Text: text, Font: font, Align: align, Color: color, Detail: scene.Always})
	}
}

// notice draws a sentence in the middle of r.
func (d *drawing) notice(r image.Rectangle, text string) {
	const height = 18
	r.Min.Y += (r.Dy() - height) / 2
	r.Max.Y = r.Min.Y + height
	d.fill(scene.Label{Rect: r, Text: text + "  ", Font: plainFont, Align: scene.Centred}.Ink().Intersect(r), colors.Paper)
	d.text(r, text, plainFont, scene.Centred, colors.Muted)
}

// tip draws a text beside the pointer, within room.
func (d *drawing) tip(text string, pointer, room image.Point) {
	const widest, lineHeight, offset = 420, 16, 14
	lines := plainFont.Wrap(text, min(widest, room.X-4*padding))
	lines = lines[:min(len(lines), max((room.Y-2*padding)/lineHeight, 1))]
	size := image.Pt(0, len(lines)*lineHeight+2*padding)
	for _, line := range lines {
		size.X = max(size.X, plainFont.Width(line)+2*padding)
	}
	at := image.Pt(pointer.X+offset, max(min(pointer.Y+offset, room.Y-size.Y-1), 0))
	if at.X+size.X >= room.X {
		at.X = max(pointer.X-offset-size.X, 0)
	}
	d.add(scene.Box{Rect: image.Rectangle{at, at.Add(size)}, Top: 4, Bottom: 4, Fill: colors.Paper, Outline: colors.Muted})
	for i, line := range lines {
		d.text(image.Rect(0, 0, size.X, lineHeight).Add(at).Add(image.Pt(padding, padding+i*lineHeight)), line, plainFont, scene.Leading, colors.Text)
	}
}

// shortened ends a text in an ellipsis if it is too wide, or returns "" if next to nothing would be left.
func shortened(text string, font scene.Font, width int) string {
	if font.Width(text) <= width {
		return text
	}
	runes := []rune(text)
	n := sort.Search(len(runes), func(n int) bool { return font.Width(string(runes[:n+1])+"…") > width })
	if n < 2 {
		return ""
	}
	return string(runes[:n]) + "…"
}

// number writes a value with at most that many significant digits, and with an exponent only if it is huge or tiny.
func number(v float64, digits int) string {
	text := strconv.FormatFloat(v, 'g', digits, 64)
	if strings.Contains(text, "e+") && -1e10 < v && v < 1e10 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return text
}

// exact writes a value for a tip, without the noise of binary fractions.
func exact(v float64) string { return number(v, 15) }

// rounded writes a value with as many digits as fit. Cutting the text instead would show a wrong number.
func rounded(v float64, width int) string {
	digits := 9
	for digits > 1 && smallFont.Width(number(v, digits)) > width {
		digits--
	}
	return number(v, digits)
}

package plots

import (
	"image/color"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"sojourn/assets/colors"
)

// A Palette holds the colours of a figure.
type Palette struct {
	Background, Text, Grid color.Color
	Data                   color.Color
	Target                 color.Color
	// Each of these is Text if nil.
	Strong color.Color // titles and true values
	Bound  color.Color // requirements
	Miss   color.Color
}

// Light returns the colours for paper, and for the light theme.
func Light() Palette { return themed(false) }

// Dark returns the colours for the dark theme.
func Dark() Palette { return themed(true) }

func themed(dark bool) Palette {
	of := func(name colors.Name) color.Color {
		pair, _ := colors.Of(name)
		return pair.Pick(dark)
	}
	return Palette{
		Background: of(colors.Paper), Text: of(colors.Muted), Grid: mix(of(colors.Grid), of(colors.Paper), 0.6),
		Data: of(colors.Primary), Target: of(colors.Success), Strong: of(colors.Text), Bound: of(colors.Warning), Miss: of(colors.Error),
	}
}

// An ink is the role of a colour.
type ink uint8

const (
	dataInk ink = iota
	boundInk
	targetInk
	missInk
	mutedInk
	strongInk
)

func (p Palette) of(i ink) color.Color {
	if c := [...]color.Color{p.Data, p.Bound, p.Target, p.Miss, p.Text, p.Strong}[i]; c != nil {
		return c
	}
	return p.Text
}

// mix returns an opaque tint, since gonum's PDF darkens a translucent colour.
func mix(c, background color.Color, share float64) color.Color {
	r, g, b, _ := c.RGBA()
	r0, g0, b0, _ := background.RGBA()
	blend := func(v, v0 uint32) uint8 { return uint8((share*float64(v)+(1-share)*float64(v0))/257 + 0.5) }
	return color.NRGBA{R: blend(r, r0), G: blend(g, g0), B: blend(b, b0), A: 0xff}
}

// One point of a figure is one pixel of a window at a scale of 1.
const (
	textSize   = 12
	titleSize  = 14
	lineHeight = 17
	margin     = 10
)

func textStyle(c color.Color, size vg.Length) text.Style {
	return text.Style{Color: c, Font: font.From(font.Font{Typeface: "Liberation", Variant: "Sans"}, size), Handler: plot.DefaultTextHandler}
}

func newPlot(palette Palette) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	style := textStyle(palette.Text, textSize)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Padding = 0
		axis.Color, axis.Width = palette.Text, 1
		axis.Label.Padding = 4
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = style.Font, palette.Text
		axis.Tick.Label.Font, axis.Tick.Label.Color = style.Font, palette.Text
		axis.Tick.Color, axis.Tick.Width, axis.Tick.Length = palette.Text, 1, 5
	}
	return p
}

// fit makes one line of s, no wider than width. It cuts the middle, as paths differ at both ends.
func fit(s string, style text.Style, width vg.Length) string {
	const longest = 200
	letters := []rune(strings.Join(strings.FieldsFunc(s, func(r rune) bool { return !unicode.IsPrint(r) }), " "))
	if len(letters) <= longest && style.Width(string(letters)) <= width {
		return string(letters)
	}
	for keep := min(len(letters), longest) / 2; keep > 0; keep-- {
		if short := string(letters[:keep]) + "…" + string(letters[len(letters)-keep:]); style.Width(short) <= width {
			return short
		}
	}
	return ""
}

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
	faintInk
	curveInk // and those after it, one for each of curveColours
)

// curveColours follow Data in a family of curves. They keep to the hues of Okabe and Ito, which most colour-blind readers tell apart.
var curveColours = [...]colors.Pair{
	{0xd55e00ff, 0xff9350ff}, {0x008a65ff, 0x3fcfa5ff}, {0xb8508aff, 0xeb9cc8ff}, {0x2f9bd6ff, 0xa5e1ffff},
	{0x8a7d00ff, 0xf0e442ff}, {0x5b3a9eff, 0xb49bffff}, {0x1b212bff, 0xe6e9eeff},
}

func (p Palette) of(i ink) color.Color {
	switch {
	case i == faintInk:
		return mix(p.Text, p.Background, 0.35)
	case i >= curveInk:
		return curveColours[i-curveInk].Pick(isDark(p.Background))
	}
	if c := [...]color.Color{p.Data, p.Bound, p.Target, p.Miss, p.Text, p.Strong}[i]; c != nil {
		return c
	}
	return p.Text
}

func isDark(c color.Color) bool { return color.GrayModel.Convert(c).(color.Gray).Y < 0x88 }

// mix returns an opaque tint, since gonum's PDF darkens a translucent colour.
func mix(c, background color.Color, share float64) color.Color {
	r, g, b, _ := c.RGBA()
	r0, g0, b0, _ := background.RGBA()
	blend := func(v, v0 uint32) uint8 { return uint8((share*float64(v)+(1-share)*float64(v0))/257 + 0.5) }
	return color.NRGBA{R: blend(r, r0), G: blend(g, g0), B: blend(b, b0), A: 0xff}
}

// One point of a figure is one pixel of a window at a scale of 1.
const (
	smallSize  = 11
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

// Package plots turns results into figures. It needs no window.
package plots

import (
	"image"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// A Palette holds the colours of a figure.
type Palette struct {
	Background, Text, Grid color.Color
	Data                   color.Color
	Target                 color.Color
}

// One point of a figure is one pixel of a window at a scale of 1.
const (
	textSize = 12
	margin   = 10
)

var sans = font.From(font.Font{Typeface: "Liberation", Variant: "Sans"}, textSize)

func newPlot(palette Palette) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = palette.Background
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Padding = 0
		axis.Color, axis.Width = palette.Text, 1
		axis.Label.Padding = 4
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = sans, palette.Text
		axis.Tick.Label.Font, axis.Tick.Label.Color = sans, palette.Text
		axis.Tick.Color, axis.Tick.Width, axis.Tick.Length = palette.Text, 1, 5
	}
	p.Legend.TextStyle.Font, p.Legend.TextStyle.Color = sans, palette.Text
	return p
}

// render draws into an image of that many pixels, at scale pixels to the point.
func render(size image.Point, scale float64, background color.Color, paint func(draw.Canvas)) image.Image {
	dpi := int(scale * float64(vg.Inch))
	pixel := vg.Inch / vg.Length(dpi)
	c := vgimg.NewWith(
		vgimg.UseWH(vg.Length(size.X)*pixel, vg.Length(size.Y)*pixel),
		vgimg.UseDPI(dpi),
		vgimg.UseBackgroundColor(background),
	)
	paint(draw.Crop(draw.New(c), margin, -margin, margin/2, -margin))
	return c.Image()
}

func translucent(c color.Color, alpha uint8) color.Color {
	n := color.NRGBAModel.Convert(c).(color.NRGBA)
	n.A = alpha
	return n
}

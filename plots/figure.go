// Package plots turns results into figures. It needs no window.
//
// A [Figure] is plain data: charts of marks between two axes, and the table behind them. Colours and
// size are given when it is drawn, and decide the ticks and the place of the legend.
package plots

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Figure is one chart, or a grid of them. It never changes, so any goroutine may draw it.
type Figure struct {
	charts  []chart
	columns int
}

func single(c chart) Figure { return Figure{[]chart{c}, 1} }

// blank is a figure that says why it has nothing to show.
func blank(title, reason string) Figure { return single(chart{title: title, missing: reason}) }

// Grid sets the charts of figures side by side, in rows of that many columns.
func Grid(columns int, figures ...Figure) Figure {
	var grid Figure
	for _, f := range figures {
		grid.charts = append(grid.charts, f.charts...)
	}
	grid.columns = max(1, min(columns, len(grid.charts)))
	return grid
}

// Titled returns the figure with that title over each of its charts.
func (f Figure) Titled(title string) Figure {
	f = Grid(f.columns, f)
	for i := range f.charts {
		f.charts[i].title = title
	}
	return f
}

// Missing says, in a sentence, why the figure has nothing to show. It is "" if it has something.
func (f Figure) Missing() string {
	reason := "There is nothing to plot."
	for _, c := range f.charts {
		if reason = c.missing; reason == "" {
			break
		}
	}
	return reason
}

// Size returns a size that suits the figure on a page, in points.
func (f Figure) Size() image.Point {
	if f.columns <= 1 {
		return image.Pt(720, 400*max(1, len(f.charts)))
	}
	return image.Pt(440*f.columns, 280*f.rows())
}

func (f Figure) rows() int { return (len(f.charts) + f.columns - 1) / f.columns }

func (f Figure) paint(c draw.Canvas, palette Palette) {
	c.SetColor(palette.Background)
	c.Fill(c.Path())
	for i, chart := range f.charts {
		chart.paint(f.tile(c, i), palette)
	}
}

// tile returns the room for one chart.
func (f Figure) tile(c draw.Canvas, chart int) draw.Canvas {
	cell := draw.Tiles{Cols: f.columns, Rows: f.rows()}.At(c, chart%f.columns, chart/f.columns)
	return draw.Crop(cell, margin, -margin, margin/2, -margin)
}

func dotsPerInch(scale float64) int { return max(1, int(scale*float64(vg.Inch))) }

// Image draws the figure in size pixels, at scale pixels to the point.
func (f Figure) Image(palette Palette, size image.Point, scale float64) image.Image {
	dpi := dotsPerInch(scale)
	pixel := vg.Inch / vg.Length(dpi)
	c := vgimg.NewWith(
		vgimg.UseWH(vg.Length(max(1, size.X))*pixel, vg.Length(max(1, size.Y))*pixel),
		vgimg.UseDPI(dpi),
		vgimg.UseBackgroundColor(palette.Background),
	)
	f.paint(draw.New(c), palette)
	return c.Image()
}

// Write writes the figure as "svg", "pdf" or "png", or its data as "csv". The size is in points, each two pixels of a PNG.
func (f Figure) Write(w io.Writer, format string, palette Palette, size image.Point) error {
	if format == "csv" {
		return f.writeCSV(w)
	}
	if size.X < 1 || size.Y < 1 {
		return fmt.Errorf("a figure cannot be %d by %d points", size.X, size.Y)
	}
	width, height := vg.Length(size.X), vg.Length(size.Y)
	switch format {
	case "png":
		return png.Encode(w, f.Image(palette, size.Mul(2), 2))
	case "pdf":
		page := newPDF(width, height)
		f.paint(draw.New(page), palette)
		_, err := page.WriteTo(w)
		return err
	case "svg":
		page := vgsvg.New(width, height)
		f.paint(draw.New(page), palette)
		var svg bytes.Buffer
		if _, err := page.WriteTo(&svg); err != nil {
			return err
		}
		const family = "font-family:Liberation Sans" // which few readers have; Arial has the same widths
		_, err := w.Write(bytes.ReplaceAll(svg.Bytes(), []byte(family), []byte(family+",Arial,sans-serif")))
		return err
	}
	return fmt.Errorf("a figure cannot be written as %q; the formats are svg, pdf, png and csv", format)
}

package plots

import (
	"fmt"
	"image"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"sojourn/engine"
)

const (
	maxPoints   = 300 // the time to stroke a line grows fast with its points
	legendWidth = 150
	largest     = 1e300 // beyond it, the arithmetic of an axis overflows
)

// Convergence draws a monitor's estimate and confidence interval against its number of samples, with the
// band that the interval must narrow to. The image has size pixels, at scale pixels to the point.
// It is nil while the monitor has fewer than two estimates.
func Convergence(r engine.Result, palette Palette, size image.Point, scale float64) image.Image {
	points := trail(r)
	if len(points) < 2 {
		return nil
	}
	first, last := points[0], points[len(points)-1]
	low, high := valueRange(points, r.Target)

	p := newPlot(palette)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = palette.Grid, palette.Grid
	grid.Vertical.Width, grid.Horizontal.Width = 1, 1
	p.Add(grid)

	estimate := &plotter.Line{LineStyle: draw.LineStyle{Color: palette.Data, Width: 2}}
	for _, point := range points {
		estimate.XYs = append(estimate.XYs, xy(point, point.Value, low, high))
	}
	interval := &plotter.Polygon{XYs: bands(points, low, high), Color: translucent(palette.Data, 0x40)}
	p.Add(interval)
	legend := p.Legend
	legend.Top, legend.Left, legend.Padding = true, true, 6
	legend.Add("estimate", estimate)
	legend.Add(fmt.Sprintf("%.4g%% interval", 100*r.Confidence), interval)
	if r.Target > 0 {
		style := draw.LineStyle{Color: palette.Target, Width: 1, Dashes: []vg.Length{5, 4}}
		for _, factor := range []float64{1 - r.Target, 1 + r.Target} {
			y := last.Value * factor
			p.Add(&plotter.Line{XYs: plotter.XYs{xy(first, y, low, high), xy(last, y, low, high)}, LineStyle: style})
		}
		legend.Add(fmt.Sprintf("target ±%.3g%%", 100*r.Target), &plotter.Line{LineStyle: style})
	}
	p.Add(estimate)

	p.X.Label.Text = "samples"
	p.X.Min, p.X.Max = float64(first.Samples), float64(last.Samples)
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.TickerFunc(countTicks)
	p.Y.Min, p.Y.Max = low, high
	p.Y.Tick.Marker = plot.TickerFunc(valueTicks)

	return render(size, scale, palette.Background, func(c draw.Canvas) {
		if width := c.Size().X; width > 3*legendWidth {
			legend.Draw(draw.Crop(c, width-legendWidth+2*margin, 0, 0, 0))
			c = draw.Crop(c, 0, -legendWidth, 0, 0)
		}
		p.Draw(c)
	})
}

// trail returns the estimates that can be drawn, up to the present one. It starts at a thousandth of
// the samples: earlier estimates are wild, and would take most of a logarithmic axis.
func trail(r engine.Result) []engine.Point {
	var points []engine.Point
	keep := func(p engine.Point) {
		if p.Samples > r.Samples/1000 && math.Abs(p.Value) < largest && (points == nil || p.Samples > points[len(points)-1].Samples) {
			points = append(points, p)
		}
	}
	for i := 0; i < len(r.History); i += len(r.History)/maxPoints + 1 {
		keep(r.History[i])
	}
	keep(engine.Point{Samples: r.Samples, Value: r.Value, Low: r.Low, High: r.High})
	return points
}

func bounded(p engine.Point) bool { return math.Abs(p.Low) < largest && math.Abs(p.High) < largest }

// valueRange frames the estimates and the later intervals. The first intervals would flatten the rest.
func valueRange(points []engine.Point, target float64) (low, high float64) {
	last := points[len(points)-1]
	reach := math.Abs(last.Value) * min(2*target, 1)
	low, high = last.Value-reach, last.Value+reach
	for _, p := range points {
		low, high = min(low, p.Value), max(high, p.Value)
		if p.Samples >= last.Samples/200 && bounded(p) {
			low, high = min(low, p.Low), max(high, p.High)
		}
	}
	slack := max((high-low)/20, math.Abs(last.Value)*1e-9)
	if slack < 1/largest {
		slack = 1
	}
	return low - slack, high + slack
}

// xy keeps y within reach of the axis, so that clipping stays accurate.
func xy(p engine.Point, y, low, high float64) plotter.XY {
	reach := 100 * (high - low)
	return plotter.XY{X: float64(p.Samples), Y: min(max(y, low-reach), high+reach)}
}

// bands returns the outline of each stretch over which there is an interval.
func bands(points []engine.Point, low, high float64) []plotter.XYs {
	var outlines []plotter.XYs
	for from := 0; from < len(points); from++ {
		var outline plotter.XYs
		to := from
		for ; to < len(points) && bounded(points[to]); to++ {
			outline = append(outline, xy(points[to], points[to].High, low, high))
		}
		for i := to - 1; i >= from; i-- {
			outline = append(outline, xy(points[i], points[i].Low, low, high))
		}
		if to-from > 1 {
			outlines = append(outlines, outline)
		}
		from = to
	}
	return outlines
}

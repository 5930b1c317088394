package plots

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

// A spot is where a point of a sweep is drawn.
type spot struct {
	x, y  float64
	index int
}

// Marking returns the figure with a frame around the sweep's point of that index, if it shows that point.
func (f Figure) Marking(index int) Figure {
	f = Grid(f.columns, f)
	for i, ch := range f.charts {
		if at := slices.IndexFunc(ch.spots, func(s spot) bool { return s.index == index }); at >= 0 {
			chosen := mark{shape: frame, ink: strongInk, points: []datum{{x: ch.spots[at].x, y: ch.spots[at].y}}}
			if ch.heat != nil {
				chosen.points[0].low, chosen.points[0].high = ch.spots[at].x-0.5, ch.spots[at].x+0.5
			}
			f.charts[i].marks = append(slices.Clip(ch.marks), chosen)
		}
	}
	return f
}

// PointAt returns the index of the sweep's point at a pixel of the picture that [Figure.Image] draws with that size and scale:
// the one whose cell holds the pixel, or the nearest within a few points.
func (f Figure) PointAt(pixel, size image.Point, scale float64) (index int, ok bool) {
	const reach = 12
	unit := vg.Inch / vg.Length(dotsPerInch(scale))
	at := vg.Point{X: (vg.Length(pixel.X) + 0.5) * unit, Y: (vg.Length(size.Y-pixel.Y) - 0.5) * unit}
	page := draw.NewCanvas(new(recorder.Canvas), vg.Length(size.X)*unit, vg.Length(size.Y)*unit)
	for i, ch := range f.charts {
		tile := f.tile(page, i)
		if len(ch.spots) == 0 || !tile.Contains(at) {
			continue
		}
		p, c := ch.frame(tile, Light())
		if p == nil {
			break
		}
		c = p.DataCanvas(c)
		x, y := p.Transforms(&c)
		within := vg.Point{X: reach, Y: reach}
		if ch.heat != nil {
			within = cellSize(x, y).Scale(0.5)
		}
		nearest := math.Inf(1)
		for _, s := range ch.spots {
			dx, dy := math.Abs(float64(x(s.x)-at.X)), math.Abs(float64(y(s.y)-at.Y))
			if dx <= float64(within.X) && dy <= float64(within.Y) && math.Hypot(dx, dy) < nearest {
				index, ok, nearest = s.index, true, math.Hypot(dx, dy)
			}
		}
	}
	return index, ok
}

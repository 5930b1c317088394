package raster

import (
	"image"
	"image/color"
	"math"
	"slices"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
)

const leastDashScale = 0.6 // dashes do not shrink further, or they would blur into a line

// A nib gathers the coverage of one line, so that a pixel at a joint is painted once.
type nib struct {
	coverage []uint8 // by pixel of the image; all zero between lines
	touched  []int32
}

// figures paints with lines of that width. The cost is that of the pixels in sight, however far they reach.
func (p *Painter) figures(all []scene.Figure, width int, pen func(colors.Name) color.NRGBA) {
	for _, f := range all {
		line := p.project(f, width)
		if f.Fill != "" {
			if p.flood(line, pen(f.Fill)); f.Outline == "" {
				p.stroke(line, 1, false, pen(f.Fill))
			}
		}
		if f.Outline != "" {
			p.stroke(line, float64(width), f.Dashed, pen(f.Outline))
		}
	}
}

// project returns the vertices in pixels, the first one again if the figure is closed.
// Level and upright stretches fall on whole pixels, as the sides of boxes do.
func (p *Painter) project(f scene.Figure, width int) []scene.Vertex {
	const slack = 1e-6
	n, centre := len(f.Vertices), float64(width%2)/2
	line := make([]scene.Vertex, n, n+1)
	for i, v := range f.Vertices {
		before, after := f.Vertices[(i+n-1)%n], f.Vertices[(i+1)%n]
		x, y := v.X*p.Scale, v.Y*p.Scale
		if min(math.Abs(before.X-v.X), math.Abs(after.X-v.X)) < slack {
			x = float64(round(x))
		}
		if min(math.Abs(before.Y-v.Y), math.Abs(after.Y-v.Y)) < slack {
			y = float64(round(y))
		}
		line[i] = scene.Vertex{X: x + float64(p.Origin.X) + centre, Y: y + float64(p.Origin.Y) + centre}
	}
	if f.Closed && n > 0 {
		line = append(line, line[0])
	}
	return line
}

// flood paints the pixels whose centres are inside a closed line.
func (p *Painter) flood(line []scene.Vertex, c color.NRGBA) {
	top, bottom := math.Inf(1), math.Inf(-1)
	for _, v := range line {
		top, bottom = min(top, v.Y), max(bottom, v.Y)
	}
	crossings := make([]int, 0, 8)
	for y := max(round(top), p.Image.Rect.Min.Y); y < min(round(bottom), p.Image.Rect.Max.Y); y++ {
		level := float64(y) + 0.5
		crossings = crossings[:0]
		for i, b := range line[1:] {
			if a := line[i]; (a.Y <= level) != (b.Y <= level) {
				crossings = append(crossings, round(a.X+(b.X-a.X)*(level-a.Y)/(b.Y-a.Y)))
			}
		}
		slices.Sort(crossings)
		for i := 1; i < len(crossings); i += 2 {
			p.fill(image.Rect(crossings[i-1], y, crossings[i], y+1), c)
		}
	}
}

func (p *Painter) stroke(line []scene.Vertex, width float64, dashed bool, c color.NRGBA) {
	bounds := p.Image.Rect
	if pixels := bounds.Dx() * bounds.Dy(); len(p.nib.coverage) < pixels {
		p.nib.coverage = make([]uint8, pixels)
	}
	travelled := 0.0
	for i := 1; i < len(line); i++ {
		travelled += p.stretch(line[i-1], line[i], width/2, dashed, travelled)
	}
	for _, at := range p.nib.touched {
		p.blend(bounds.Min.X+int(at)%bounds.Dx(), bounds.Min.Y+int(at)/bounds.Dx(), c, p.nib.coverage[at])
		p.nib.coverage[at] = 0
	}
	p.nib.touched = p.nib.touched[:0]
}

// stretch covers the pixels near the line from a to b, and returns its length.
func (p *Painter) stretch(a, b scene.Vertex, half float64, dashed bool, travelled float64) float64 {
	length := math.Hypot(b.X-a.X, b.Y-a.Y)
	if length == 0 {
		return 0
	}
	bounds, reach := p.Image.Rect, half+0.5
	dx, dy, unit := (b.X-a.X)/length, (b.Y-a.Y)/length, max(p.Scale, leastDashScale)
	dash, period := scene.Dash*unit, (scene.Dash+scene.DashGap)*unit
	for y := max(round(min(a.Y, b.Y)-reach), bounds.Min.Y); y < min(round(max(a.Y, b.Y)+reach), bounds.Max.Y); y++ {
		py, left, right := float64(y)+0.5-a.Y, min(a.X, b.X)-reach, max(a.X, b.X)+reach
		if math.Abs(dy) > 1e-6 {
			middle, spread := a.X+py*dx/dy, reach/math.Abs(dy)
			left, right = max(left, middle-spread), min(right, middle+spread)
		}
		for x := max(round(left), bounds.Min.X); x < min(round(right), bounds.Max.X); x++ {
			px := float64(x) + 0.5 - a.X
			along := min(max(px*dx+py*dy, 0), length)
			ex, ey := px-along*dx, py-along*dy
			depth := half - math.Sqrt(ex*ex+ey*ey)
			if dashed {
				phase := (travelled + along + 0.5 - dash/2) / period
				depth = min(depth, dash/2-math.Abs(phase-math.Floor(phase+0.5))*period)
			}
			at := (y-bounds.Min.Y)*bounds.Dx() + x - bounds.Min.X
			if covered := coverage(depth); covered > p.nib.coverage[at] {
				if p.nib.coverage[at] == 0 {
					p.nib.touched = append(p.nib.touched, int32(at))
				}
				p.nib.coverage[at] = covered
			}
		}
	}
	return length
}

package plots

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A mark is one thing in a chart. It is in the legend if it has a label.
type mark struct {
	shape  shape
	label  string
	ink    ink
	dashes []vg.Length
	symbol symbol
	thin   bool
	shift  vg.Length // sideways, to part whiskers that share an x
	points []datum
	hollow bool     // the symbol is only an outline
	sparse bool     // leave out a point that would be drawn on top of an earlier one
	texts  []string // of captions, one for each point
}

// A datum's low and high span y, except in bars, shades and spans, where they span x.
type datum struct{ x, y, low, high float64 }

type shape uint8

const (
	line     shape = iota // through x, y; broken where y is not finite
	band                  // between low and high; broken where either is not finite
	level                 // across the chart at each y
	cut                   // down the chart at each x
	bars                  // from 0 to y
	shade                 // over the chart's whole height
	whiskers              // from low to high, with a symbol at y
	spans                 // from low to high, at the height y
	symbols               // at x, y, over all else
	captions              // beside x, y, as far as they fit
	frame                 // around x, y; around the whole cell there if low < high
	remark                // only a label
)

type symbol uint8

const (
	dot symbol = iota
	square
	triangle
	ring
	cross
	diamond
	halo // around another symbol
	noSymbol
)

var (
	dashed     = []vg.Length{5, 4}
	dotted     = []vg.Length{2, 3}
	dashDotted = []vg.Length{9, 3, 2, 3}
)

func levels(label string, i ink, dashes []vg.Length, ys ...float64) mark {
	m := mark{shape: level, label: label, ink: i, dashes: dashes}
	for _, y := range ys {
		m.points = append(m.points, datum{y: y})
	}
	return m
}

// A painter draws a mark in the colours of a palette.
type painter struct {
	mark
	palette Palette
}

func (p painter) stroke() draw.LineStyle {
	style := draw.LineStyle{Color: p.palette.of(p.ink), Width: 1.5, Dashes: p.dashes}
	if p.thin {
		style.Width = 1
	} else if p.shape == line {
		style.Width = 2
	}
	return style
}

func (p painter) fill(c draw.Canvas, outline []vg.Point) {
	share := 0.25
	switch p.shape {
	case bars:
		share = 0.75
	case shade:
		share = 0.14
	}
	c.FillPolygon(mix(p.palette.of(p.ink), p.palette.Background, share), outline)
}

// strokeOutlined draws a strong line that shows on any colour.
func (p Palette) strokeOutlined(c draw.Canvas, path vg.Path) {
	for _, pen := range []draw.LineStyle{{Color: p.Background, Width: 4}, {Color: p.of(strongInk), Width: 2}} {
		c.SetLineStyle(pen)
		c.Stroke(path)
	}
}

func box(left, bottom, right, top vg.Length) []vg.Point {
	return []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
}

func (p painter) drawSymbol(c draw.Canvas, at vg.Point) {
	radius := vg.Length(3.5)
	if p.thin {
		radius = 1.5
	}
	p.symbol.draw(c, at, radius, p.palette.of(p.ink))
	if p.hollow || p.symbol == ring {
		p.symbol.hollowOut(c, at, radius, p.palette.Background)
	}
}

func (s symbol) draw(c draw.Canvas, at vg.Point, r vg.Length, colour color.Color) {
	style, pen := draw.GlyphStyle{Color: colour, Radius: r}, draw.LineStyle{Color: colour, Width: 1.5}
	c.SetColor(colour)
	switch s {
	case cross:
		c.StrokeLine2(pen, at.X-r, at.Y-r, at.X+r, at.Y+r)
		c.StrokeLine2(pen, at.X-r, at.Y+r, at.X+r, at.Y-r)
	case square:
		draw.BoxGlyph{}.DrawGlyph(&c, style, at)
	case triangle:
		style.Radius = r * 9 / 7
		draw.PyramidGlyph{}.DrawGlyph(&c, style, at)
	case diamond:
		r = r * 9 / 7
		c.FillPolygon(colour, []vg.Point{{X: at.X - r, Y: at.Y}, {X: at.X, Y: at.Y + r}, {X: at.X + r, Y: at.Y}, {X: at.X, Y: at.Y - r}})
	case halo:
		var circle vg.Path
		circle.Move(vg.Point{X: at.X + 2*r, Y: at.Y})
		circle.Arc(at, 2*r, 0, 2*math.Pi)
		c.SetLineStyle(pen)
		c.Stroke(circle)
	case dot, ring:
		draw.CircleGlyph{}.DrawGlyph(&c, style, at)
	}
}

// hollowOut leaves only the outline of a symbol that has been drawn.
func (s symbol) hollowOut(c draw.Canvas, at vg.Point, r vg.Length, background color.Color) {
	s.draw(c, at, r-1.5, background)
}

// Plot is for gonum.
func (p painter) Plot(c draw.Canvas, plt *plot.Plot) {
	// Far points are drawn nearer, so that clipping stays accurate.
	near := func(share float64) float64 { return min(max(share, -100), 100) }
	x := func(v float64) vg.Length { return c.X(near(plt.X.Norm(v))) + p.shift }
	y := func(v float64) vg.Length { return c.Y(near(plt.Y.Norm(v))) }
	switch p.shape {
	case line:
		for _, stretch := range stretches(p.points, func(d datum) bool { return drawable(d.y) }) {
			var path []vg.Point
			for _, d := range stretch {
				path = append(path, vg.Point{X: x(d.x), Y: y(d.y)})
			}
			if len(path) > 1 {
				c.StrokeLines(p.stroke(), c.ClipLinesXY(path)...)
			} else if c.Contains(path[0]) {
				p.drawSymbol(c, path[0])
			}
		}
	case band:
		for _, stretch := range stretches(p.points, func(d datum) bool { return drawable(d.low) && drawable(d.high) }) {
			outline := make([]vg.Point, 2*len(stretch))
			for i, d := range stretch {
				outline[i], outline[len(outline)-1-i] = vg.Point{X: x(d.x), Y: y(d.high)}, vg.Point{X: x(d.x), Y: y(d.low)}
			}
			if len(stretch) == 1 {
				outline = box(outline[1].X-3, outline[1].Y, outline[0].X+3, outline[0].Y)
			}
			p.fill(c, c.ClipPolygonXY(outline))
		}
	case captions:
		p.plotCaptions(c, x, y)
	default:
		const crowded = 9 // points, which is a symbol and a gap
		taken := make(map[image.Point]bool)
		for _, d := range p.points {
			if p.sparse {
				cell := image.Pt(int(x(d.x)/crowded), int(y(d.y)/crowded))
				if taken[cell] {
					continue
				}
				taken[cell] = true
			}
			p.plotDatum(c, d, x, y)
		}
	}
}

// plotCaptions sets each text at a corner of its point where it covers no other text or point, if there is one.
func (p painter) plotCaptions(c draw.Canvas, x, y func(float64) vg.Length) {
	const gap = 7
	style := textStyle(p.palette.Text, smallSize)
	var taken []vg.Rectangle
	for _, d := range p.points {
		at := vg.Point{X: x(d.x), Y: y(d.y)}
		taken = append(taken, vg.Rectangle{Min: at.Sub(vg.Point{X: gap - 1, Y: gap - 1}), Max: at.Add(vg.Point{X: gap - 1, Y: gap - 1})})
	}
	for i, d := range p.points {
		text := fit(p.texts[i], style, legendWidth)
		size := vg.Point{X: style.Width(text), Y: smallSize}
		for _, corner := range []vg.Point{{X: -gap - size.X, Y: -gap - size.Y}, {X: gap, Y: gap}, {X: gap, Y: -gap - size.Y}, {X: -gap - size.X, Y: gap}} {
			at := corner.Add(vg.Point{X: x(d.x), Y: y(d.y)})
			r := vg.Rectangle{Min: at, Max: at.Add(size)}
			overlaps := func(o vg.Rectangle) bool {
				return r.Min.X < o.Max.X && o.Min.X < r.Max.X && r.Min.Y < o.Max.Y && o.Min.Y < r.Max.Y
			}
			if c.Contains(r.Min) && c.Contains(r.Max) && !slices.ContainsFunc(taken, overlaps) {
				c.FillText(style, at, text)
				taken = append(taken, r)
				break
			}
		}
	}
}

func (p painter) plotDatum(c draw.Canvas, d datum, x, y func(float64) vg.Length) {
	switch p.shape {
	case level:
		if at := y(d.y); c.ContainsY(at) {
			c.StrokeLine2(p.stroke(), c.Min.X, at, c.Max.X, at)
		}
	case shade:
		if edge := x(d.high); edge > c.Min.X {
			p.fill(c, box(c.Min.X, c.Min.Y, min(edge, c.Max.X), c.Max.Y))
		}
	case cut:
		if at := x(d.x); c.ContainsX(at) {
			c.StrokeLine2(p.stroke(), at, c.Min.Y, at, c.Max.Y)
		}
	case bars:
		if left, right := x(d.low), x(d.high); d.y > 0 {
			gap := min((right-left)/10, 1)
			p.fill(c, box(left+gap, y(0), right-gap, max(y(d.y), y(0)+1)))
		}
	case spans:
		within := func(v float64) vg.Length { return min(max(x(v), c.Min.X), c.Max.X) }
		if !math.IsNaN(d.low) && !math.IsNaN(d.high) {
			c.StrokeLine2(p.stroke(), within(d.low), y(d.y), within(d.high), y(d.y))
		}
	case frame:
		half := vg.Point{X: 10, Y: 10}
		if d.low < d.high {
			size := cellSize(x, y)
			half = vg.Point{X: max(size.X/2-1, 4), Y: max(size.Y/2-1, 4)}
		}
		at := vg.Point{X: x(d.x), Y: y(d.y)}
		p.palette.strokeOutlined(c, vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}.Path())
	case symbols:
		p.drawSymbol(c, vg.Point{X: x(d.x), Y: y(d.y)})
	case whiskers:
		if !math.IsNaN(d.low) && !math.IsNaN(d.high) {
			within := func(v float64) vg.Length { return min(max(y(v), c.Min.Y), c.Max.Y) }
			c.StrokeLine2(p.stroke(), x(d.x), within(d.low), x(d.x), within(d.high))
		}
		if drawable(d.y) && c.ContainsY(y(d.y)) {
			p.drawSymbol(c, vg.Point{X: x(d.x), Y: y(d.y)})
		}
	}
}

// stretches returns the unbroken runs of points that are good.
func stretches(points []datum, good func(datum) bool) (runs [][]datum) {
	from := 0
	for i := 0; i <= len(points); i++ {
		if i == len(points) || !good(points[i]) {
			if i > from {
				runs = append(runs, points[from:i])
			}
			from = i + 1
		}
	}
	return runs
}

func (m mark) indent() vg.Length {
	if m.shape == remark {
		return 0
	}
	return keyWidth
}

// keyExtent is the width of the mark's entry in the legend.
func (m mark) keyExtent(palette Palette) vg.Length {
	style := textStyle(palette.Text, textSize)
	return m.indent() + style.Width(fit(m.label, style, 2*legendWidth))
}

// key draws the mark's entry in the legend, with its top left corner at a point.
func (p painter) key(c draw.Canvas, at vg.Point, width vg.Length) {
	right, middle := at.X+keyWidth-6, at.Y-textSize/2-1
	switch p.shape {
	case symbols:
		p.drawSymbol(c, vg.Point{X: (at.X + right) / 2, Y: middle})
	case line, level, cut:
		c.StrokeLine2(p.stroke(), at.X, middle, right, middle)
	case band, bars, shade:
		p.fill(c, box(at.X, middle-5, right, middle+5))
	case whiskers:
		centre := (at.X + right) / 2
		c.StrokeLine2(p.stroke(), centre, middle-7, centre, middle+7)
		p.drawSymbol(c, vg.Point{X: centre, Y: middle})
	}
	style := textStyle(p.palette.Text, textSize)
	style.YAlign = draw.YTop
	c.FillText(style, vg.Point{X: at.X + p.indent(), Y: at.Y}, fit(p.label, style, min(width-p.indent(), 2*legendWidth)))
}

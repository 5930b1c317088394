package plots

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	legendWidth  = 150
	keyWidth     = 26  // of the sample before a label, with its gap
	titledHeight = 170 // a lower chart keeps its room for the data
)

// A chart is one pair of axes.
type chart struct {
	title   string
	x, y    axis
	marks   []mark
	missing string // why there are no marks
	data    table
	heat    *heat  // under the marks
	spots   []spot // the points of a sweep, for [Figure.PointAt]
}

func (ch *chart) add(marks ...mark) { ch.marks = append(ch.marks, marks...) }

// note adds a line to the legend.
func (ch *chart) note(text string) { ch.add(mark{shape: remark, label: text}) }

// frame draws what lies around the axes. It returns those, and the room for them, or nil if there are none.
func (ch chart) frame(c draw.Canvas, palette Palette) (*plot.Plot, draw.Canvas) {
	size := c.Size()
	if ch.title != "" && size.Y >= titledHeight {
		style := textStyle(palette.of(strongInk), titleSize)
		style.YAlign = draw.YTop
		c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, fit(ch.title, style, size.X))
		c.Max.Y -= titleSize + margin
	}
	if ch.missing != "" {
		style := textStyle(palette.Text, textSize)
		style.XAlign = draw.XCenter
		c.FillText(style, c.Center(), fit(ch.missing, style, size.X))
		return nil, c
	}
	keyed := slices.DeleteFunc(slices.Clone(ch.marks), func(m mark) bool { return m.label == "" })
	if size.X > 2.4*size.Y && size.X > 3*legendWidth {
		c.Max.X -= legendBeside(c, keyed, palette)
	} else if size.Y >= titledHeight {
		c.Max.Y -= legendAbove(c, keyed, palette)
	}
	if ch.heat != nil {
		c.Max.X -= colourKeyWidth
	}
	if size = c.Size(); size.X < 120 || size.Y < 50 {
		return nil, c // the axes alone would not fit
	}

	p := newPlot(palette)
	style := p.X.Tick.Label
	ch.x.apply(&p.X, size.X-60, func(label string) vg.Length { return max(style.Width(label)+16, 44) })
	ch.y.apply(&p.Y, size.Y-35, func(string) vg.Length { return 20 })
	p.X.Label.Text = fit(ch.x.label, style, size.X-60)
	// Gonum would shorten the axis for a label that is longer than it.
	upright := textStyle(palette.Text, textSize)
	upright.Rotation, upright.XAlign, upright.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	label := fit(ch.y.label, style, size.Y)
	c.FillText(upright, vg.Point{X: c.Min.X, Y: min(c.Center().Y+lineHeight, c.Max.Y-style.Width(label)/2)}, label)
	c.Min.X += lineHeight + 2
	return p, c
}

func (ch chart) paint(c draw.Canvas, palette Palette) {
	p, c := ch.frame(c, palette)
	if p == nil {
		return
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = palette.Grid, palette.Grid
	grid.Vertical.Width, grid.Horizontal.Width = 1, 1
	layer := func(shapes ...shape) {
		for _, m := range ch.marks {
			if slices.Contains(shapes, m.shape) {
				p.Add(painter{m, palette})
			}
		}
	}
	layer(shade)
	if ch.heat != nil {
		p.Add(heatPainter{ch.heat, palette})
	} else {
		p.Add(grid)
	}
	layer(band, bars)
	layer(cut, level, line, spans, whiskers)
	layer(symbols, captions, frame)
	p.Draw(c)
}

// legendBeside lists the marks in columns on the right, and returns the width that it took.
func legendBeside(c draw.Canvas, marks []mark, palette Palette) vg.Length {
	if len(marks) == 0 {
		return 0
	}
	rows := max(1, int(c.Size().Y/lineHeight))
	columns := min((len(marks)+rows-1)/rows, int(c.Size().X/2/legendWidth))
	width := vg.Length(legendWidth)
	for _, m := range marks {
		width = max(width, m.keyExtent(palette)+margin)
	}
	width = min(width, c.Size().X/2/vg.Length(columns), 2*legendWidth)
	left := c.Max.X - width*vg.Length(columns)
	for i, m := range abridged(marks, rows*columns) {
		at := vg.Point{X: left + width*vg.Length(i/rows) + margin, Y: c.Max.Y - lineHeight*vg.Length(i%rows)}
		painter{m, palette}.key(c, at, width-margin+1)
	}
	return c.Max.X - left + margin/2
}

// legendAbove lists the marks in lines of text, and returns the height that it took.
func legendAbove(c draw.Canvas, marks []mark, palette Palette) vg.Length {
	if len(marks) == 0 {
		return 0
	}
	var places []vg.Point
	at := vg.Point{X: c.Min.X, Y: c.Max.Y}
	for _, m := range marks {
		width := min(m.keyExtent(palette), c.Size().X)
		if at.X > c.Min.X && at.X+width > c.Max.X {
			at = vg.Point{X: c.Min.X, Y: at.Y - lineHeight}
		}
		if c.Max.Y-at.Y > c.Size().Y/3 {
			break
		}
		places = append(places, at)
		at.X += width + 1.5*margin
	}
	for i, m := range abridged(marks, len(places)) {
		painter{m, palette}.key(c, places[i], c.Max.X-places[i].X+1)
	}
	return c.Max.Y - places[len(places)-1].Y + lineHeight + margin/2
}

// abridged returns at most room marks, the last of which then counts those left out.
func abridged(marks []mark, room int) []mark {
	if len(marks) <= room {
		return marks
	}
	return append(marks[:room-1:room-1], mark{shape: remark, label: "and " + count(int64(len(marks)-room+1)) + " more"})
}

// An axis has low < high, both finite, and positive if it is logarithmic.
type axis struct {
	label     string
	low, high float64
	scale     scale
	names     []string // of the places 0, 1, 2, ... of a named axis
	zero      float64  // where a logValue axis shows 0, below all else; 0 if it does not
}

type scale uint8

const (
	linear scale = iota
	whole        // linear, with ticks at integers only
	named
	logCount
	logPercent
	logValue
)

// apply gives the axis as many ticks as fit in length, if a label takes that much room.
func (a axis) apply(to *plot.Axis, length vg.Length, room func(label string) vg.Length) {
	to.Min, to.Max = a.low, a.high
	fits := func(ticks []plot.Tick) bool {
		last := vg.Length(-1e9)
		for _, t := range ticks {
			if t.Label == "" {
				continue
			}
			at := length * vg.Length(to.Norm(t.Value))
			if at-last < room(t.Label) {
				return false
			}
			last = at
		}
		return true
	}
	if a.scale >= logCount {
		to.Scale = plot.LogScale{}
	}
	if a.scale == named {
		to.Tick.Marker = plot.ConstantTicks(a.nameTicks(fits))
		return
	}
	var ticks []plot.Tick
	for most := mostTicks; most >= 2; most-- {
		fewer := a.ticks(most)
		if ticks != nil && len(slices.DeleteFunc(slices.Clone(fewer), plot.Tick.IsMinor)) < 2 {
			break // one label gives no scale
		}
		if ticks = fewer; fits(ticks) {
			break
		}
	}
	to.Tick.Marker = plot.ConstantTicks(ticks)
}

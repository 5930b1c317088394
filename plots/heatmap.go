package plots

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"sojourn/engine/study"
)

const (
	colourKeyWidth    = 78
	mostMarkedColumns = 60
	shades            = 64 // cells of one shade are one path, which keeps a large map quick and its file small
)

// A heat is a result over the named places of two axes.
type heat struct {
	scale  axis // of the colours
	cells  []heatCell
	isFine bool // the cells are too many for symbols
}

type heatCell struct {
	at     image.Point
	value  float64
	status status
	isBest bool
}

// HeatMap colours a cell for each pair of values of two parameters by a result.
// Any further parameters are held at the values of the best point, or else of the first.
func HeatMap(s Sweep, result, x, y string) Figure {
	c := chart{title: result + " by " + x + " and " + y}
	all := s.readings(result)
	if reason := unfit(all, result, x, y); reason != "" {
		return blank(c.title, reason)
	}
	held := others(all[slices.IndexFunc(all, reading.isKnown)].point, x, y)
	if len(s.Best) > 0 {
		held = others(&s.Best[0], x, y)
	}
	columns, rows := s.namedRuler(all, x), s.namedRuler(all, y)
	all = slices.DeleteFunc(all, func(r reading) bool { return others(r.point, x, y) != held })
	if reason := unfit(all, result); reason != "" {
		return blank(c.title, reason)
	}
	c.x, c.y, c.heat, c.data = columns.axis, rows.axis, &heat{scale: colourScale(all)}, s.pointTable(result)

	var missing gaps
	isBest := s.isBest()
	for _, r := range all {
		at := image.Pt(int(columns.of(r)), int(rows.of(r)))
		c.spots = append(c.spots, spot{float64(at.X), float64(at.Y), r.point.Index})
		if r.isKnown() {
			c.heat.cells = append(c.heat.cells, heatCell{at, r.value, r.status(), isBest[r.point.Index]})
		} else {
			missing.add(r.point, float64(at.X), float64(at.Y))
		}
	}
	if held != "" {
		c.note("at " + held)
	}
	if c.heat.isFine = len(columns.names) > mostMarkedColumns || len(rows.names) > mostMarkedColumns/2; !c.heat.isFine {
		c.add(statusKeys(all)...)
	} else if rough := slices.DeleteFunc(slices.Clone(c.heat.cells), func(cell heatCell) bool { return !cell.status.isRough }); len(rough) > 0 {
		c.note("not accurate: " + count(int64(len(rough))))
	}
	if slices.ContainsFunc(c.heat.cells, func(cell heatCell) bool { return cell.isBest }) {
		c.add(mark{shape: symbols, symbol: halo, ink: strongInk, label: s.bestLabel()})
	}
	if len(c.heat.border()) > 0 {
		c.add(mark{shape: line, ink: strongInk, label: "edge of the feasible"})
	}
	c.add(missing.marks()...)
	if len(all) < len(columns.names)*len(rows.names) {
		c.note("blank: not run")
	}
	return single(c)
}

func colourScale(all []reading) axis {
	values, isLog := spansDecades(all)
	if !isLog {
		for _, r := range all {
			values.cover(r.value)
		}
		if values.high-values.low <= 1e-9*max(math.Abs(values.low), math.Abs(values.high), 1/largest) {
			return values.axis("")
		}
		return axis{low: values.low, high: values.high}
	}
	a := axis{low: values.low, high: values.high, scale: logValue}
	if slices.ContainsFunc(all, func(r reading) bool { return r.isKnown() && r.value < values.low }) {
		a.low /= 10
		a.zero = a.low
	}
	return a
}

// share returns where a value lies on the scale, from 0 to 1.
func (h *heat) share(v float64) float64 {
	low, high := h.scale.low, h.scale.high
	if v = h.scale.place(v); h.scale.scale == logValue {
		v, low, high = math.Log(v), math.Log(low), math.Log(high)
	}
	return min(max((v-low)/(high-low), 0), 1)
}

func (h *heat) shade(v float64) int { return min(int(h.share(v)*shades), shades-1) }

// shadeColour follows the hues of viridis. Its lightness only rises, so it reads in grey and with any colour blindness.
func shadeColour(shade int) color.Color {
	stops := [...]color.NRGBA{{68, 1, 84, 255}, {59, 82, 139, 255}, {33, 145, 140, 255}, {94, 201, 98, 255}, {253, 231, 37, 255}}
	at := (float64(shade) + 0.5) / shades * float64(len(stops)-1)
	return mix(stops[int(at)+1], stops[int(at)], at-math.Floor(at))
}

// border returns the pairs of neighbours of which only the first is feasible.
func (h *heat) border() (pairs [][2]image.Point) {
	isFeasible := make(map[image.Point]bool, len(h.cells))
	for _, cell := range h.cells {
		isFeasible[cell.at] = cell.status.feasibility == study.Feasible
	}
	for _, cell := range h.cells {
		for _, step := range []image.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
			if is, exists := isFeasible[cell.at.Add(step)]; isFeasible[cell.at] && exists && !is {
				pairs = append(pairs, [2]image.Point{cell.at, cell.at.Add(step)})
			}
		}
	}
	return pairs
}

func cellSize(x, y func(float64) vg.Length) vg.Point {
	return vg.Point{X: max(x(1)-x(0), 1), Y: max(y(1)-y(0), 1)}
}

type heatPainter struct {
	*heat
	palette Palette
}

// Plot is for gonum.
func (p heatPainter) Plot(c draw.Canvas, plt *plot.Plot) {
	x, y := plt.Transforms(&c)
	size := cellSize(x, y)
	centre := func(at image.Point) vg.Point { return vg.Point{X: x(float64(at.X)), Y: y(float64(at.Y))} }
	half := size.Scale(0.5).Add(vg.Point{X: 0.3, Y: 0.3}) // an overlap hides the seams
	if min(size.X, size.Y) >= 12 {
		half = size.Scale(0.5).Sub(vg.Point{X: 0.5, Y: 0.5})
	}
	var paths [shades]vg.Path
	for _, cell := range p.cells {
		at, path := centre(cell.at), &paths[p.shade(cell.value)]
		*path = append(*path, vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}.Path()...)
	}
	for shade, path := range paths {
		if len(path) > 0 {
			c.SetColor(shadeColour(shade))
			c.Fill(path)
		}
	}

	var border vg.Path
	for _, pair := range p.border() {
		middle, step := centre(pair[0]).Add(centre(pair[1])).Scale(0.5), pair[1].Sub(pair[0])
		along := vg.Point{X: vg.Length(step.Y) * size.X / 2, Y: vg.Length(step.X) * size.Y / 2}
		border.Move(middle.Sub(along))
		border.Line(middle.Add(along))
	}
	if len(border) > 0 {
		p.palette.strokeOutlined(c, border)
	}
	p.annotate(c, centre, size)
	p.key(c)
}

// annotate gives the cells their symbols and their values, if all of those fit.
func (p heatPainter) annotate(c draw.Canvas, centre func(image.Point) vg.Point, size vg.Point) {
	const symbolRoom = 16
	style := textStyle(nil, smallSize)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	hasSymbols := slices.ContainsFunc(p.cells, func(cell heatCell) bool { return cell.status != status{} || cell.isBest })
	var symbolAt, textAt vg.Point
	room := size.X - 4
	if hasSymbols && size.Y >= 2*symbolRoom {
		symbolAt.Y, textAt.Y = -symbolRoom/2, symbolRoom/2+1
	} else if hasSymbols {
		symbolAt.X, textAt.X, room = (symbolRoom-size.X)/2+1, symbolRoom/2, room-symbolRoom
	}
	hasValues := size.Y >= smallSize+2 && !slices.ContainsFunc(p.cells, func(cell heatCell) bool { return style.Width(brief(cell.value)) > room })
	if !hasValues {
		symbolAt = vg.Point{}
	}
	radius := min(3.5, min(size.X, size.Y)/3.5)
	for _, cell := range p.cells {
		at, fill := centre(cell.at), shadeColour(p.shade(cell.value))
		if style.Color = color.Color(color.Black); isDark(fill) {
			style.Color = color.White
		}
		if hasValues {
			c.FillText(style, at.Add(textAt), brief(cell.value))
		}
		if symbol := cell.status.symbol(); !p.isFine && radius >= 2 && (cell.status != status{}) {
			if symbol.draw(c, at.Add(symbolAt), radius, style.Color); cell.status.isRough {
				symbol.hollowOut(c, at.Add(symbolAt), radius, fill)
			}
		}
		if cell.isBest {
			halo.draw(c, at.Add(symbolAt), max(radius, 2), style.Color)
		}
	}
}

// key draws the scale of the colours to the right of the cells.
func (p heatPainter) key(c draw.Canvas) {
	const width = 12
	left, height := c.Max.X+margin+4, c.Size().Y
	for shade := range shades {
		bottom := c.Min.Y + height*vg.Length(shade)/shades
		c.FillPolygon(shadeColour(shade), box(left, bottom, left+width, min(bottom+height/shades+1, c.Max.Y)))
	}
	style := textStyle(p.palette.Text, textSize)
	style.YAlign = draw.YCenter
	for _, tick := range p.scale.ticks(min(mostTicks, max(3, int(height/36)))) {
		if at := c.Min.Y + height*vg.Length(p.share(tick.Value)); tick.Label != "" {
			c.StrokeLine2(draw.LineStyle{Color: p.palette.Text, Width: 1}, left+width, at, left+width+3, at)
			c.FillText(style, vg.Point{X: left + width + 5, Y: at}, tick.Label)
		}
	}
}

package chart

import (
	"fmt"
	"image"
	"io"

	"sojourn/assets/colors"
	"sojourn/editor/export"
	"sojourn/editor/internal/scene"
)

const (
	rowHeight, headHeight, bandHeight = 24, 22, 17
	gutterWidth                       = 84
	narrowestLane, widestLane         = 112, 220
	foldRoom                          = 16
	longestArgument                   = 60 // characters, on an arrow
	mostExportedRows                  = 300
)

// A sequencePlan says where things go in one picture.
type sequencePlan struct {
	body      image.Rectangle // where the arrows are
	offset    image.Point
	laneWidth int
	bands     int // levels of clusters above the heads
}

func (p sequencePlan) left(lane int) int { return p.body.Min.X + lane*p.laneWidth - p.offset.X }
func (p sequencePlan) x(lane int) int    { return p.left(lane) + p.laneWidth/2 }
func (p sequencePlan) top(row int) int   { return p.body.Min.Y + row*rowHeight - p.offset.Y }

func (p sequencePlan) head(lane int) image.Rectangle {
	return image.Rect(p.left(lane)+4, p.body.Min.Y-headHeight-2, p.left(lane+1)-4, p.body.Min.Y-2)
}

// band returns the part in sight of the bar over an open cluster's lifelines.
func (p sequencePlan) band(c *part) image.Rectangle {
	if c.depth >= p.bands {
		return image.Rectangle{}
	}
	r := image.Rect(p.left(c.first)+4, 3+c.depth*bandHeight, p.left(c.last+1)-4, 1+(c.depth+1)*bandHeight)
	return r.Intersect(image.Rect(p.body.Min.X, 0, p.body.Max.X, p.body.Min.Y))
}

func (s *Sequence) planFor(size image.Point, mostBands int) (p sequencePlan) {
	for _, c := range s.open {
		p.bands = min(max(p.bands, c.depth+1), mostBands)
	}
	p.body = image.Rectangle{image.Pt(gutterWidth, p.bands*bandHeight+headHeight+6), size}
	p.laneWidth = int(s.stretch * float64(min(max(p.body.Dx()/max(len(s.lanes), 1), narrowestLane), widestLane)))
	return p
}

func (s *Sequence) arrange(size image.Point) [2]bar {
	p := s.planFor(size.Sub(image.Pt(barWidth, 0)), max(size.Y/3/bandHeight, 1))
	if s.across.fit(p.body.Dx(), len(s.lanes)*p.laneWidth); s.across.limit() > 0 {
		p.body.Max.Y -= barWidth
	}
	if s.down.fit(p.body.Dy(), len(s.rows)*rowHeight+padding); s.following {
		present := s.rowsUpTo(s.now) * rowHeight
		s.down.reveal(present-rowHeight, present+padding)
	}
	p.offset = image.Pt(int(s.across.offset), int(s.down.offset))
	s.plan = p
	return barsAround(p.body, &s.across, &s.down)
}

func (s *Sequence) draw(d *drawing) { s.drawOn(d, s.plan) }

func (s *Sequence) drawOn(d *drawing, p sequencePlan) {
	firstLane, endLane := p.offset.X/p.laneWidth, min((p.offset.X+p.body.Dx())/p.laneWidth+1, len(s.lanes))
	first, end := p.offset.Y/rowHeight, min((p.offset.Y+p.body.Dy()+padding)/rowHeight+1, len(s.rows))
	present := s.rowsUpTo(s.now)
	for lane := firstLane; lane < endLane; lane++ {
		d.line(p.x(lane), p.body.Min.Y, p.x(lane), p.body.Max.Y, colors.Grid)
	}
	for i := first; i < end && p.top(i)+padding < p.body.Max.Y; i++ {
		s.drawArrow(d, p, i, i >= present)
	}
	d.fill(image.Rect(0, 0, gutterWidth, p.body.Max.Y), colors.Paper)
	for i := first; i < end && p.top(i)+padding < p.body.Max.Y; i++ {
		m, row := s.row(i), image.Rect(0, p.top(i), p.body.Max.X, p.top(i+1))
		if m.Step == s.selected {
			d.fill(row, colors.Selection)
		}
		// A time is written where it changes, and on the first row that is wholly in sight.
		if i == 0 || s.row(i-1).Time != m.Time || p.top(i-1) < p.body.Min.Y {
			const width = gutterWidth - 3*padding
			d.text(image.Rect(2*padding, row.Min.Y+padding, 2*padding+width, row.Max.Y), rounded(m.Time, width), smallFont, scene.Trailing, colors.Muted)
		}
	}
	if y := p.top(present) + 1; len(s.rows) == 0 {
		d.notice(p.body, s.whyNoRows())
	} else if p.body.Min.Y <= y && y <= p.body.Max.Y {
		d.line(padding, y, p.body.Max.X, y, colors.Primary)
		d.add(scene.Marker{At: image.Pt(padding, y), Symbol: scene.ArrowRight, Fill: colors.Primary, Outline: colors.Primary})
	}

	d.fill(image.Rect(0, 0, p.body.Max.X+barWidth, p.body.Min.Y), colors.Paper)
	for lane := firstLane; lane < endLane; lane++ {
		s.drawHead(d, p, lane)
	}
	d.fill(image.Rect(0, 0, gutterWidth, p.body.Min.Y), colors.Paper)
	d.fill(image.Rect(p.body.Max.X+1, 0, p.body.Max.X+barWidth, p.body.Max.Y+barWidth), colors.Paper)
	d.fill(image.Rect(0, p.body.Max.Y, p.body.Max.X+1, p.body.Max.Y+barWidth), colors.Paper)
	d.text(image.Rect(0, p.body.Min.Y-headHeight-2, gutterWidth-padding, p.body.Min.Y-2), "time", smallFont, scene.Trailing, colors.Muted)
	d.line(gutterWidth, p.body.Min.Y, gutterWidth, p.body.Max.Y, colors.Grid)
	for _, c := range s.open {
		if r := p.band(c); r.Dx() > foldRoom {
			d.add(scene.Box{Rect: r, Fill: colors.Cluster, Outline: colors.Grid})
			drawFoldSign(d, r, false)
			r.Min.X += foldRoom
			d.text(r, c.name(), smallFont, scene.Leading, colors.Text)
		}
	}
}

func (s *Sequence) whyNoRows() string {
	if len(s.messages) == 0 {
		return "No message has been sent yet."
	}
	return "Every message is filtered out, or lies inside a folded cluster."
}

// drawFoldSign draws a plus or a minus at the left of r.
func drawFoldSign(d *drawing, r image.Rectangle, folded bool) {
	const arm = 3
	x, y := r.Min.X+foldRoom/2, scene.Centre(r).Y
	if d.line(x-arm, y, x+arm, y, colors.Text); folded {
		d.line(x, y-arm, x, y+arm, colors.Text)
	}
}

func (s *Sequence) drawHead(d *drawing, p sequencePlan, lane int) {
	const radius = 5
	l, r := s.lanes[lane], p.head(lane)
	text, name := r.Inset(2), l.name()
	if len(l.children) > 0 {
		d.add(scene.Box{Rect: r, Fill: colors.Cluster, Outline: colors.Ink})
		drawFoldSign(d, r, true)
		text.Min.X += foldRoom - 2
	} else {
		d.add(scene.Box{Rect: r, Top: radius, Bottom: radius, Fill: colors.Process, Outline: colors.Ink})
	}
	d.text(text, name, nameFont, scene.Centred, colors.Text)
}

func (s *Sequence) drawArrow(d *drawing, p sequencePlan, row int, future bool) {
	const loopWidth, loopHeight, overhang = 18, 10, 20
	m, top := s.row(row), p.top(row)
	from, to, y := p.x(m.from.lane), p.x(m.to.lane), top+rowHeight-5
	arrow, text := scene.Path{Color: colors.Text, End: scene.FilledArrow}, m.label(longestArgument)
	if future {
		arrow.Color, arrow.End, arrow.Dashed = colors.Ink, scene.OpenArrow, true
	}
	// Far ends are brought to just out of sight, as the cost of a path grows with its length.
	near := func(x int) int { return min(max(x, p.body.Min.X-overhang), p.body.Max.X+overhang) }
	arrow.Points = []image.Point{{near(from), y}, {near(to), y}}
	ink, start := arrow.Color, from+padding
	switch {
	case max(from, to) < p.body.Min.X || min(from, to) > p.body.Max.X:
		text, ink = s.lanes[m.from.lane].path+" → "+s.lanes[m.to.lane].path+": "+text, colors.Muted
	case from == to:
		arrow.Points = []image.Point{{from, y - loopHeight}, {from + loopWidth, y - loopHeight}, {from + loopWidth, y}, {from, y}}
		start += loopWidth
		d.add(arrow)
	default:
		d.add(arrow)
	}
	text = shortened(text, plainFont, p.body.Dx()-2*padding)
	width := plainFont.Width(text)
	if to < from {
		start = from - padding - width
	}
	start = max(min(start, p.body.Max.X-padding-width), p.body.Min.X+padding)
	label := image.Rect(start, top+2, start+width, y-3)
	d.fill(label, colors.Paper)
	d.text(label, text, plainFont, scene.Leading, ink)
}

// Export writes the chart as "svg" or "png", with all its lifelines. Of a long one it writes the rows around those in sight.
func (s *Sequence) Export(w io.Writer, format string) error {
	s.settle()
	count := min(len(s.rows), mostExportedRows)
	first := min(max(int(s.down.offset+s.down.room/2)/rowHeight-count/2, 0), len(s.rows)-count)
	p := s.planFor(s.plan.body.Max, len(s.parts.byPath))
	p.body.Max = p.body.Min.Add(image.Pt(max(len(s.lanes)*p.laneWidth, 2*widestLane), max(count, 2)*rowHeight+padding))
	p.offset.Y = first * rowHeight
	var d drawing
	s.drawOn(&d, p)
	caption := ""
	if count > 0 {
		caption = fmt.Sprintf("Steps %d to %d: %d of %d messages", s.row(first).Step, s.row(first+count-1).Step, count, len(s.messages))
	}
	foot := image.Rect(gutterWidth, p.body.Max.Y, p.body.Max.X, p.body.Max.Y+rowHeight)
	d.text(foot, caption, smallFont, scene.Leading, colors.Muted)
	return export.Shapes(w, format, d.shapes, image.Rectangle{Max: foot.Max})
}

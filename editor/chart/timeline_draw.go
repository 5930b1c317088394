package chart

import (
	"image"
	"io"
	"iter"
	"math"

	"sojourn/assets/colors"
	"sojourn/editor/export"
	"sojourn/editor/internal/scene"
	"sojourn/engine/debug"
)

const (
	axisHeight, legendHeight      = 20, 18
	processHeight, variableHeight = 22, 56
	removeRoom, scaleWidth        = 20, 64
	cellWidth                     = 3 // phases that are closer together are summed up
)

// A timelinePlan says where things go in one picture.
type timelinePlan struct {
	body     image.Rectangle
	from, to float64 // the times at its sides
	offset   int
	live     bool // it is in the window, where it can be clicked
}

func (p timelinePlan) perPixel() float64  { return (p.to - p.from) / float64(max(p.body.Dx(), 1)) }
func (p timelinePlan) time(x int) float64 { return p.from + float64(x-p.body.Min.X)*p.perPixel() }

// x is at a side for a time that is out of sight.
func (p timelinePlan) x(time float64) int {
	return p.body.Min.X + int(math.Round((min(max(time, p.from), p.to)-p.from)/p.perPixel()))
}

func (t *Timeline) height() int {
	return len(t.variables)*variableHeight + len(t.processes)*processHeight
}

func (t *Timeline) arrange(size image.Point) [2]bar {
	names := t.nameWidth + 3*padding
	if len(t.variables) > 0 {
		names = max(names+removeRoom, 2*scaleWidth)
	}
	body := image.Rect(min(max(names, gutterWidth), size.X/3), axisHeight, size.X-barWidth, size.Y-legendHeight)
	a := &t.across
	if a.total = t.last - t.start; a.total <= 0 {
		a.total = 1
	}
	if a.room = a.total; t.window > 0 && t.window < a.total {
		a.room = t.window
		body.Max.Y -= barWidth
	}
	if present := t.present - t.start; t.following {
		a.offset = min(max(a.offset, present-a.room), present)
	}
	a.moveBy(0)
	t.down.fit(body.Dy(), t.height())
	t.plan = timelinePlan{body, t.start + a.offset, t.start + a.offset + a.room, int(t.down.offset), true}
	bars := barsAround(body, a, &t.down)
	if a.limit() == 0 {
		bars[0].track = image.Rectangle{}
	}
	return bars
}

// rows yields the tracks in sight, with their room right of the names.
func (t *Timeline) rows(p timelinePlan) iter.Seq2[*track, image.Rectangle] {
	return func(yield func(*track, image.Rectangle) bool) {
		row := image.Rect(p.body.Min.X, 0, p.body.Max.X, 0)
		row.Max.Y = p.body.Min.Y - p.offset
		for _, track := range t.all() {
			if row.Min.Y, row.Max.Y = row.Max.Y, row.Max.Y+processHeight; track.variable {
				row.Max.Y = row.Min.Y + variableHeight
			}
			if row.Min.Y >= p.body.Max.Y || row.Max.Y > p.body.Min.Y && !yield(track, row) {
				return
			}
		}
	}
}

func (t *Timeline) draw(d *drawing) { t.drawOn(d, t.plan, t.room()) }

func (t *Timeline) drawOn(d *drawing, p timelinePlan, size image.Point) {
	ticks := p.ticks()
	for _, tick := range ticks {
		d.line(p.x(tick), p.body.Min.Y, p.x(tick), min(p.body.Max.Y, p.body.Min.Y+t.height()), colors.Grid)
	}
	for track, row := range t.rows(p) {
		if track.variable {
			t.drawVariable(d, p, track, row)
		} else {
			d.text(image.Rect(2*padding, row.Min.Y, row.Min.X-padding, row.Max.Y), track.name, plainFont, scene.Leading, colors.Text)
			t.drawProcess(d, p, track, row)
		}
	}
	if t.now < t.to {
		d.fill(image.Rect(p.x(t.present), p.body.Min.Y, p.body.Max.X+1, p.body.Max.Y), colors.Veil)
	}
	if t.last <= t.start {
		d.notice(p.body, "No model time has passed yet. Bars appear when it does.")
	}
	d.fill(image.Rect(0, 0, size.X, p.body.Min.Y), colors.Paper)
	d.fill(image.Rect(0, p.body.Max.Y+1, size.X, size.Y), colors.Paper)
	d.line(0, p.body.Min.Y, p.body.Max.X, p.body.Min.Y, colors.Grid)
	d.text(image.Rect(2*padding, 0, gutterWidth, axisHeight), "time", smallFont, scene.Leading, colors.Muted)
	for _, tick := range ticks {
		text := number(tick, 13)
		if half, x := smallFont.Width(text)/2+1, p.x(tick); x+half <= size.X {
			d.text(image.Rect(x-half, 0, x+half, axisHeight-2), text, smallFont, scene.Centred, colors.Muted)
		}
	}
	if x := p.x(t.present); p.from-p.perPixel() <= t.present && t.present <= p.to+p.perPixel() {
		d.line(x, p.body.Min.Y, x, p.body.Max.Y, colors.Primary)
		d.add(scene.Marker{At: image.Pt(x, p.body.Min.Y), Symbol: scene.Diamond, Fill: colors.Primary, Outline: colors.Primary})
	}
	drawLegend(d, image.Rect(p.body.Min.X, size.Y-legendHeight, size.X, size.Y))
}

// ticks returns round times that are far enough apart for their labels.
func (p timelinePlan) ticks() (times []float64) {
	const leastGap, mostTicks = 100, 64
	rough := leastGap * p.perPixel()
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough {
			step *= factor
		}
	}
	for i := math.Ceil(p.from / step); i*step <= p.to && len(times) < mostTicks; i++ {
		times = append(times, i*step)
	}
	return times
}

// drawPhase tells the statuses apart by shape: a solid bar, a thin one, a tick and a dashed line.
func drawPhase(d *drawing, r image.Rectangle, status debug.Status, doing string) {
	text, ink := image.Rectangle{r.Min.Add(image.Pt(4, 0)), r.Max.Sub(image.Pt(2, 0))}, colors.Muted
	switch status {
	case debug.Waiting:
		if r.Dx() <= 3*cellWidth { // among solid columns, a hollow box would read as a gap
			drawShare(d, r, 1)
			return
		}
		d.add(scene.Box{Rect: r, Fill: colors.Process, Outline: colors.Primary})
		ink = colors.Text
	case debug.Blocked:
		d.fill(image.Rect(r.Min.X, r.Max.Y-2, r.Max.X, r.Max.Y+1), colors.Warning)
		d.line(r.Min.X, r.Max.Y-5, r.Min.X, r.Max.Y, colors.Warning)
		text.Max.Y -= 3
	case debug.Ready:
		d.fill(image.Rect(r.Min.X, r.Min.Y-2, max(r.Max.X, r.Min.X+1), r.Max.Y+1), colors.Success)
		return
	case debug.Finished:
		y := scene.Centre(r).Y
		d.add(scene.Path{Points: []image.Point{{r.Min.X, y}, {r.Max.X, y}}, Color: colors.Ink, Dashed: true})
		return
	}
	if text.Dx() > 2*padding {
		d.text(text, doing, smallFont, scene.Leading, ink)
	}
}

// drawShare stands for phases that are too short to draw, by a column as high as the share of waiting for time.
func drawShare(d *drawing, r image.Rectangle, share float64) {
	r.Max.Y++
	d.fill(r, colors.Grid)
	r.Min.Y = r.Max.Y - int(math.Round(share*float64(r.Dy())))
	d.fill(r, colors.Primary)
}

func drawLegend(d *drawing, r image.Rectangle) {
	const swatch, gap = 16, 14
	entry := func(text string, width int) image.Rectangle {
		box := image.Rect(r.Min.X, r.Min.Y+5, r.Min.X+width, r.Max.Y-4)
		r.Min.X += width + padding
		d.text(r, text, smallFont, scene.Leading, colors.Muted)
		r.Min.X += smallFont.Width(text) + gap
		return box
	}
	for _, status := range []debug.Status{debug.Waiting, debug.Blocked, debug.Finished} {
		drawPhase(d, entry(statusWords[status], swatch), status, "")
	}
	drawPhase(d, entry(statusWords[debug.Ready], 1), debug.Ready, "")
	drawShare(d, entry("too dense: the share of waiting for time", swatch), 0.5)
}

// drawProcess goes from left to right by search, so its cost follows the width and not the number of phases.
func (t *Timeline) drawProcess(d *drawing, p timelinePlan, track *track, row image.Rectangle) {
	if len(track.marks) == 0 {
		return
	}
	between := func(left, right int) image.Rectangle { return image.Rect(left, row.Min.Y+4, right, row.Max.Y-3) }
	time, stop := max(p.from, track.marks[0].time), min(p.to, t.last)
	for time < stop {
		i := track.at(time)
		m, end, cellEnd := track.marks[i], min(track.end(i, t.last), stop), min(time+cellWidth*p.perPixel(), stop)
		if cellEnd <= time {
			return
		}
		// One short phase among long ones is still drawn as itself.
		if end < cellEnd && track.end(track.at(end), t.last) < cellEnd {
			drawShare(d, between(p.x(time), p.x(cellEnd)), (track.waited(cellEnd)-track.waited(time))/(cellEnd-time))
			time = cellEnd
			continue
		}
		drawPhase(d, between(p.x(time), p.x(end)), m.status, m.doing)
		if i > 0 && track.marks[i-1].time == time && p.x(end)-p.x(time) > 2*cellWidth {
			drawPhase(d, between(p.x(time), p.x(time)), debug.Ready, "")
		}
		time = end
	}
}

// Export writes all rows over the time in sight, as "svg" or "png".
func (t *Timeline) Export(w io.Writer, format string) error {
	const leastWidth = 900
	size := image.Pt(max(t.room().X, leastWidth), axisHeight+max(t.height(), variableHeight)+padding+legendHeight)
	down := t.down
	t.arrange(size)
	p := t.plan
	p.offset, p.live, p.body.Max.Y, t.down = 0, false, size.Y-legendHeight-padding, down
	var d drawing
	t.drawOn(&d, p, size)
	return export.Shapes(w, format, d.shapes, image.Rectangle{Max: size})
}

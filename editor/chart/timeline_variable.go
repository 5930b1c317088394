package chart

import (
	"image"
	"math"
	"sort"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
)

func plottable(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// inSight returns the marks from the one that holds at the left side, to the last before the right side.
func (t *track) inSight(p timelinePlan) []mark {
	first := sort.Search(len(t.marks), func(i int) bool { return t.marks[i].time >= p.from })
	return t.marks[max(first-1, 0) : t.at(p.to)+1]
}

// drawVariable draws a step line. All the values that fall on one pixel make one stroke from the least to the greatest, so no peak is lost.
func (t *Timeline) drawVariable(d *drawing, p timelinePlan, v *track, row image.Rectangle) {
	const lineHeight = 14
	name := image.Rect(2*padding, row.Min.Y, row.Min.X-padding, row.Max.Y)
	if p.live {
		name.Min.X = removeRoom
		d.text(image.Rect(padding, row.Min.Y, removeRoom, row.Max.Y), "×", nameFont, scene.Leading, colors.Muted)
	}
	d.text(name, v.name, plainFont, scene.Leading, colors.Text)
	d.line(0, row.Max.Y, row.Max.X, row.Max.Y, colors.Grid)

	marks, low, high := v.inSight(p), math.Inf(1), math.Inf(-1)
	for _, m := range marks {
		if plottable(m.value) {
			low, high = min(low, m.value), max(high, m.value)
		}
	}
	if low > high {
		d.notice(row, "No number, Boolean or collection in this stretch of time.")
		return
	}
	top, bottom := row.Min.Y+8, row.Max.Y-8
	y := func(value float64) int {
		if low == high {
			return bottom
		}
		return bottom - int(math.Round((value/2-low/2)/(high/2-low/2)*float64(bottom-top)))
	}
	for _, value := range []float64{low, high}[:1+min(y(low)-y(high), 1)] {
		r := image.Rect(row.Min.X-padding-scaleWidth, y(value)-lineHeight/2, row.Min.X-padding, y(value)+lineHeight/2)
		d.text(r, rounded(value, scaleWidth), smallFont, scene.Trailing, colors.Muted)
	}
	held := math.NaN()
	for i := 0; i < len(marks); {
		x, least, most := p.x(marks[i].time), math.Inf(1), math.Inf(-1)
		if plottable(held) {
			least, most = held, held
		}
		for ; i < len(marks) && p.x(marks[i].time) == x; i++ {
			if held = marks[i].value; plottable(held) {
				least, most = min(least, held), max(most, held)
			}
		}
		if least < most {
			d.line(x, y(least), x, y(most), colors.Primary)
		}
		next := p.x(t.last)
		if i < len(marks) {
			next = p.x(marks[i].time)
		}
		if plottable(held) {
			d.line(x, y(held), next, y(held), colors.Primary)
		}
	}
}

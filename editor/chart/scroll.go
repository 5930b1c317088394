package chart

import (
	"image"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
)

const (
	barWidth      = 12
	shortestThumb = 24
)

// A scroll is the part of a length that is in sight.
type scroll struct{ offset, room, total float64 }

func (s *scroll) limit() float64    { return max(s.total-s.room, 0) }
func (s *scroll) moveTo(to float64) { s.offset = max(min(to, s.limit()), 0) }
func (s *scroll) moveBy(by float64) { s.moveTo(s.offset + by) }
func (s *scroll) atEnd() bool       { return s.limit()-s.offset <= s.room/1000 }
func (s *scroll) fit(room, all int) {
	s.room, s.total = float64(max(room, 1)), float64(all)
	s.moveBy(0)
}
func (s *scroll) reveal(from, to int) {
	s.moveTo(min(max(s.offset, float64(to)-s.room), float64(from)))
}

// A bar shows a scroll, and moves it.
type bar struct {
	*scroll
	track   image.Rectangle
	upright bool
}

func barsAround(body image.Rectangle, across, down *scroll) [2]bar {
	return [2]bar{
		{across, image.Rect(body.Min.X, body.Max.Y, body.Max.X, body.Max.Y+barWidth), false},
		{down, image.Rect(body.Max.X, body.Min.Y, body.Max.X+barWidth, body.Max.Y), true},
	}
}

func (b bar) along(p image.Point) float64 {
	if p = p.Sub(b.track.Min); b.upright {
		return float64(p.Y)
	}
	return float64(p.X)
}

// thumb returns where it starts, its length, and how far it can travel.
func (b bar) thumb() (start, length, travel float64) {
	track := b.along(b.track.Max)
	length = max(min(track/2, shortestThumb), track*b.room/b.total)
	return (track - length) * b.offset / b.limit(), length, track - length
}

func (b bar) moveThumb(start float64) {
	if _, _, travel := b.thumb(); travel > 0 {
		b.moveTo(start / travel * b.limit())
	}
}

func (b bar) draw(d *drawing) {
	if d.fill(b.track, colors.Paper); b.limit() == 0 {
		return
	}
	start, length, _ := b.thumb()
	r := image.Rect(int(start), 3, int(start+length), barWidth-3)
	if b.upright {
		r = image.Rect(r.Min.Y, r.Min.X, r.Max.Y, r.Max.X)
	}
	d.add(scene.Box{Rect: r.Add(b.track.Min), Top: 3, Bottom: 3, Fill: colors.Ink})
}

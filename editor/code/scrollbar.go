package code

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

const (
	barWidth      = 12
	shortestThumb = 28
)

// A bar is the geometry of a scroll bar, along its own direction.
type bar struct {
	vertical      bool
	start, length float32 // of the track
	room, limit   float32 // how many lines or columns show, and how far they scroll
	scroll        *float32
}

func (p *page) bar(vertical bool) bar {
	f := p.editor.file
	lines, columns := p.scrollLimits()
	if vertical {
		return bar{true, 0, p.Size().Height, p.rows(), lines, &f.scroll.line}
	}
	return bar{false, p.gutter, p.Size().Width - p.gutter - barWidth, p.columns(), columns, &f.scroll.column}
}

func (p *page) barAt(at fyne.Position) (bar, bool) {
	if b := p.bar(true); at.X >= p.Size().Width-barWidth && b.limit > 0 {
		return b, true
	}
	b := p.bar(false)
	return b, at.Y >= p.Size().Height-barWidth && at.X >= b.start && b.limit > 0
}

func (b bar) along(at fyne.Position) float32 {
	if b.vertical {
		return at.Y
	}
	return at.X
}

func (b bar) thumb() (start, length float32) {
	length = min(b.length/2, shortestThumb)
	length = max(length, b.length*b.room/(b.room+b.limit))
	return b.start + (b.length-length)**b.scroll/b.limit, length
}

func (b bar) moveThumb(start float32) {
	if _, length := b.thumb(); b.limit > 0 && length < b.length {
		*b.scroll = (start - b.start) / (b.length - length) * b.limit
	}
}

func (p *page) paintBars(c *scheme) {
	const inset, thickness = 3, barWidth - 6
	f, size, fill := p.editor.file, p.Size(), theme.Color(theme.ColorNameScrollBar)
	if b := p.bar(false); b.limit > 0 {
		start, length := b.thumb()
		p.rect(0, size.Height-barWidth, size.Width, barWidth, paper())
		p.rect(start, size.Height-barWidth+inset, length, thickness, fill).CornerRadius = thickness / 2
	}
	b := p.bar(true)
	if b.limit == 0 {
		return
	}
	start, length := b.thumb()
	p.rect(size.Width-barWidth, 0, barWidth, size.Height, paper())
	p.rect(size.Width-barWidth+inset, start+2, thickness, length-4, fill).CornerRadius = thickness / 2
	const mostTicks = 100
	for i := min(len(f.marks), mostTicks) - 1; i >= 0; i-- {
		y := (float32(f.LineAt(f.marks[i].Start)) + 0.5) / (b.room + b.limit) * b.length
		p.rect(size.Width-barWidth+1, y-1, barWidth-2, 3, c.severities[f.marks[i].severity])
	}
}

package asd

import (
	"cmp"
	"fmt"
	"image"

	"sojourn/assets/colors"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/scene"
)

const (
	padding = 10
	corner  = 8

	leastBlockWidth = 100
	blockHeight     = 48
	slots           = 6 // of the queue in a block
	slotSize        = 8
	slotGap         = 11

	headHeight = 26 // of a card
	rowHeight  = 18
	mostRows   = 12
	longestRow = 24 // characters of a name or a time
	sampleLine = 26
)

// blockShape is a box with the places of its queue under its name.
var blockShape = drawn.Shape{
	Corner: corner, Places: queueIn,
	Size: func(text image.Point) image.Point {
		return image.Pt(max(leastBlockWidth, text.X+2*padding), blockHeight)
	},
	Paint: func(f drawn.Face) ([]scene.Shape, image.Rectangle) {
		figures, room := drawn.Box.Paint(f)
		for _, slot := range queueIn(f.Rect) {
			figures = append(figures, scene.Box{Item: f.Item, Rect: slot, Top: slotSize / 2, Bottom: slotSize / 2, Fill: colors.Paper, Outline: colors.Grid})
		}
		room.Max.Y -= slotSize + padding/2
		return figures, room
	},
}

func queueIn(box image.Rectangle) (places []image.Rectangle) {
	first := image.Pt(scene.Centre(box).X-((slots-1)*slotGap+slotSize)/2, box.Max.Y-slotSize-padding*2/3)
	for i := range slots {
		places = append(places, image.Rect(0, 0, slotSize, slotSize).Add(first).Add(image.Pt(i*slotGap, 0)))
	}
	return places
}

var rowFont = scene.Font{Size: 11}

// A card shows a task: its name, a sample of its arrows with its rate, and a row for each call.
type card struct {
	task
	summary string
	rows    []row
}

type row struct{ tag, block, time string }

func cardOf(t task) card {
	c := card{task: t, summary: fmt.Sprintf("%s, rate %s", brief(string(t.mode)), brief(t.Text("rate")))}
	for i, k := range t.calls {
		if i == mostRows-1 && len(t.calls) > mostRows {
			c.rows = append(c.rows, row{block: fmt.Sprintf("and %d more", len(t.calls)-i)})
			break
		}
		r := row{k.tag, brief(k.block), brief(k.Text(timeItem))}
		if k.mode != t.mode {
			r.block += " (" + brief(string(k.mode)) + ")"
		}
		c.rows = append(c.rows, r)
	}
	if len(t.calls) == 0 {
		c.rows = []row{{block: "no calls yet"}}
	}
	return c
}

// middleOfRow returns how far a call's row lies below the top of its card.
func middleOfRow(call int) int { return headHeight + padding/2 + (call+1)*rowHeight + rowHeight/2 }

func brief(text string) string { return cmp.Or(scene.Clipped(text, longestRow), "?") }

// indent returns how far the texts of the rows are from the card's left.
func (c card) indent() int {
	width := sampleLine
	for _, r := range c.rows {
		width = max(width, drawn.TagSize(r.tag).X)
	}
	return padding + width + padding/2
}

func (c card) shape() drawn.Shape {
	return drawn.Shape{Corner: corner, Paint: c.paint, Size: func(name image.Point) image.Point {
		width := rowFont.Width(c.summary)
		for _, r := range c.rows {
			width = max(width, rowFont.Width(r.block)+padding+rowFont.Width(r.time))
		}
		return image.Pt(max(name.X+padding, c.indent()+width)+padding, headHeight+(1+len(c.rows))*rowHeight+padding)
	}}
}

func (c card) paint(f drawn.Face) ([]scene.Shape, image.Rectangle) {
	head := image.Rect(f.Rect.Min.X, f.Rect.Min.Y, f.Rect.Max.X, f.Rect.Min.Y+headHeight)
	line := image.Rect(head.Min.X+c.indent(), 0, head.Max.X-padding, rowHeight).Add(image.Pt(0, head.Max.Y+padding/2))
	left := image.Pt(head.Min.X+padding, scene.Centre(line).Y)
	sample := scene.Path{Item: f.Item, Points: []image.Point{left, left.Add(image.Pt(sampleLine, 0))}, Color: c.ink(), End: scene.FilledArrow}
	if c.mode == asynchronous {
		sample.Dashed, sample.End = true, scene.OpenArrow
	}
	figures := []scene.Shape{
		scene.Box{Item: f.Item, Rect: f.Rect, Top: corner, Bottom: corner, Fill: colors.Paper, Outline: c.ink()},
		scene.Path{Item: f.Item, Points: []image.Point{{head.Min.X, head.Max.Y}, head.Max}, Color: c.ink()},
		sample, scene.Label{Item: f.Item, Rect: line, Text: c.summary, Font: rowFont, Color: colors.Muted},
	}
	for _, r := range c.rows {
		if line = line.Add(image.Pt(0, rowHeight)); r.tag != "" {
			size := drawn.TagSize(r.tag)
			figures = append(figures, drawn.Tag(f.Item, image.Rectangle{Max: size}.Add(image.Pt(left.X, scene.Centre(line).Y-size.Y/2)), r.tag, c.ink())...)
		}
		figures = append(figures, scene.Label{Item: f.Item, Rect: line, Text: r.block, Font: rowFont, Color: colors.Text},
			scene.Label{Item: f.Item, Rect: line, Text: r.time, Font: rowFont, Align: scene.Trailing, Color: colors.Text})
	}
	return figures, head
}

package sequence

import (
	"image"
	"strings"

	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
)

// This file places things. Every text lies between two neighbouring lifelines, which move apart to hold it,
// so that no line ever crosses one.

const (
	origin      = 40
	headHeight  = 44
	leastHead   = 100
	headPadding = 14
	headGap     = 30
	clearance   = 14  // from a lifeline to a text
	widestText  = 260 // a longer one is wrapped
	lineHeight  = 16
	rowGap      = 16
	notePadding = 4
	markRoom    = 2*scene.MarkerRadius + 4
	tail        = 50 // of a lifeline below the last message, to draw the next one from
	leastLine   = 160
)

var (
	nameFont  = scene.Font{Size: 13, Bold: true}
	classFont = scene.Font{Size: 11}
	callFont  = scene.Font{Size: 12}
	smallFont = scene.Font{Size: 11}
)

// A plan is where everything is.
type plan struct {
	heads  []image.Rectangle
	rows   []row
	bottom int
}

// A row is the place of a message.
type row struct {
	y        int
	from, to int // lifelines, or -1 both if the message is not between two
	call     block
	guard    block
	time     block
}

// A block is some lines of text.
type block struct {
	lines []string
	rect  image.Rectangle
}

func newBlock(font scene.Font, text string, padding image.Point) block {
	if text == "" {
		return block{}
	}
	b, width := block{lines: font.Wrap(text, widestText)}, 0
	for _, line := range b.lines {
		width = max(width, font.Width(line))
	}
	b.rect.Max = image.Pt(width, lineHeight*len(b.lines)).Add(padding)
	return b
}

// beside puts a block to the right of a lifeline, or to its left.
func (b *block) beside(x int, right bool) {
	if right {
		b.rect = b.rect.Add(image.Pt(x+clearance, 0))
	} else {
		b.rect = b.rect.Add(image.Pt(x-clearance-b.rect.Dx(), 0))
	}
}

func newRow(s engine.Scenario, e engine.Exchange) row {
	r := row{from: indexOfLifeline(s, e.From), to: indexOfLifeline(s, e.To)}
	if r.from < 0 || r.to < 0 || r.from == r.to {
		r.from, r.to = -1, -1
	}
	// The room for a problem mark is always there, so that nothing moves when the model changes.
	r.call = newBlock(callFont, callText(e), image.Pt(markRoom, 0))
	if e.Condition != "" {
		r.guard = newBlock(smallFont, "«condition» "+e.Condition, image.Pt(4*notePadding, notePadding))
	}
	if r.time = newBlock(smallFont, e.Time, image.Point{}); e.Time != "" && !strings.HasPrefix(e.Time, "+") {
		r.time = newBlock(smallFont, "t = "+e.Time, image.Point{})
	}
	return r
}

func (r row) isLoose() bool     { return r.from < 0 }
func (r row) pointsRight() bool { return r.from <= r.to }

// gapBeside returns the index of the gap on one side of a lifeline. Gap i lies before lifeline i.
func gapBeside(lifeline int, right bool) int {
	if right {
		return lifeline + 1
	}
	return lifeline
}

func newPlan(c *cast) *plan {
	s, p := c.scenario, &plan{}
	gaps := make([]int, len(s.Lifelines)+1)
	hold := func(b block, gap int) { gaps[gap] = max(gaps[gap], b.rect.Dx()+2*clearance) }
	for _, e := range s.Messages {
		r := newRow(s, e)
		if p.rows = append(p.rows, r); !r.isLoose() {
			hold(r.call, gapBeside(r.from, r.pointsRight()))
			hold(r.guard, gapBeside(r.to, !r.pointsRight()))
			hold(r.time, gapBeside(r.from, !r.pointsRight()))
		}
	}
	x, free := origin, origin
	for i, l := range s.Lifelines {
		half := place.Up(max(leastHead, nameFont.Width(l.Instance)+2*headPadding, classFont.Width(c.classLine(i))+2*headPadding) / 2)
		x = place.Up(max(x+gaps[i], free+half))
		p.heads = append(p.heads, image.Rect(x-half, origin, x+half, origin+headHeight))
		free = x + half + headGap
	}
	p.bottom = origin + headHeight
	for i := range p.rows {
		p.placeRow(&p.rows[i], x)
	}
	p.bottom = max(p.bottom+tail, origin+headHeight+leastLine)
	return p
}

// placeRow puts a message below the others. One that is not between two lifelines goes beyond the last.
func (p *plan) placeRow(r *row, lastX int) {
	r.y = p.bottom + rowGap + max(r.call.rect.Dy()+notePadding, r.time.rect.Dy()/2)
	r.call.rect = r.call.rect.Add(image.Pt(0, r.y-notePadding-r.call.rect.Dy()))
	r.guard.rect = r.guard.rect.Add(image.Pt(0, r.y+2*notePadding))
	r.time.rect = r.time.rect.Add(image.Pt(0, r.y-r.time.rect.Dy()/2))
	if r.isLoose() {
		r.call.beside(lastX, true)
		r.guard.beside(lastX, true)
		r.time.beside(max(r.call.rect.Max.X, r.guard.rect.Max.X), true)
	} else {
		r.call.beside(p.x(r.from), r.pointsRight())
		r.guard.beside(p.x(r.to), !r.pointsRight())
		r.time.beside(p.x(r.from), !r.pointsRight())
	}
	p.bottom = max(r.y, r.guard.rect.Union(r.time.rect).Max.Y)
}

func (p *plan) x(lifeline int) int { return middle(p.heads[lifeline]) }

func middle(r image.Rectangle) int { return (r.Min.X + r.Max.X) / 2 }

// column returns how many lifelines lie to the left of a point.
func (p *plan) column(at image.Point) (n int) {
	for n < len(p.heads) && p.x(n) < at.X {
		n++
	}
	return n
}

// slot returns how many messages lie above a point.
func (p *plan) slot(at image.Point) (n int) {
	for n < len(p.rows) && p.rows[n].y < at.Y {
		n++
	}
	return n
}

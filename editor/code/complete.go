package code

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"sojourn/editor/code/internal/text"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A completion is the pop-up list of what may be typed. The model is asked once; further typing only narrows the answer.
type completion struct {
	wanted bool // the last key was one after which the list opens by itself, once the document is analysed
	asked  bool // the user opened the list or moved in it; otherwise Enter still breaks the line

	start, earliest int // of the word, and of the caret for which all is complete
	all, shown      []engine.Completion
	chosen, top     int

	at   fyne.Position // as last drawn
	size fyne.Size
}

const (
	mostRows    = 9
	listPadding = 4
)

func (c *completion) open() bool { return len(c.shown) > 0 }

// Complete lists what may be typed at the caret.
func (e *Editor) Complete() {
	if !e.writable() {
		return
	}
	e.dismiss()
	e.file.place(e.file.caret, e.file.caret)
	e.file.reveal = nearest
	if e.offer(e.model(), true); !e.completion.open() {
		e.status.notice = "There is nothing to suggest here."
	}
	e.redraw()
}

// typed keeps the list in step with a character that was typed.
func (e *Editor) typed() {
	f := e.file
	word := f.NameAt(f.caret)
	if !word.Empty() && word.Start < f.caret && e.completion.open() {
		e.narrow()
		return
	}
	mark := word.Start - 1
	afterPort := mark > 0 && strings.IndexByte(".!?", f.Text()[mark]) >= 0 && syntax.IsName(f.Slice(f.NameAt(mark)))
	inWord := f.caret-word.Start >= 2 && syntax.IsName(f.Slice(word))
	e.completion = completion{wanted: (afterPort || inWord) && word.End == f.caret && !f.InProse(f.caret)}
}

// suggest opens the list unasked, now that typing has paused and the model is there anyway.
func (e *Editor) suggest() {
	if model, current := e.doc.Known(); current && e.completion.wanted && e.focused {
		e.offer(model, false)
	}
}

func (e *Editor) offer(model *engine.Model, asked bool) {
	f := e.file
	if f.IsTOML() {
		e.completion = completion{}
		return
	}
	span, list := model.Complete(f.path, f.caret)
	e.completion = completion{asked: asked, start: min(int(span.Start), f.caret), earliest: f.caret, all: list}
	e.narrow()
}

// narrow shows the entries that fit the word so far: first those that start with it, then those that contain it.
func (e *Editor) narrow() {
	c, f := &e.completion, e.file
	if f.caret < c.earliest || len(c.all) == 0 {
		*c = completion{}
		return
	}
	word := f.Text()[c.start:f.caret]
	var inside []engine.Completion
	c.shown, c.chosen, c.top = nil, 0, 0
	for _, entry := range c.all {
		switch at := strings.Index(strings.ToLower(entry.Label), strings.ToLower(word)); {
		case at == 0:
			c.shown = append(c.shown, entry)
		case at > 0 && c.asked:
			inside = append(inside, entry)
		}
	}
	c.shown = append(c.shown, inside...)
	exact := slices.IndexFunc(c.shown, func(entry engine.Completion) bool { return entry.Label == word })
	if finished := exact >= 0 || syntax.IsReserved(word); !c.open() || finished && !c.asked {
		*c = completion{}
	} else if exact >= 0 {
		c.chosen, c.top = exact, max(0, exact-mostRows+1)
	}
}

// completionKey reports whether the list had a use for a key.
func (e *Editor) completionKey(key fyne.KeyName) bool {
	c := &e.completion
	if !c.open() || e.shifted() {
		return false
	}
	switch key {
	case fyne.KeyUp, fyne.KeyDown:
		e.choose((c.chosen + backwardsIf(key == fyne.KeyUp) + len(c.shown)) % len(c.shown))
	case fyne.KeyPageUp, fyne.KeyPageDown:
		e.choose(c.chosen + backwardsIf(key == fyne.KeyPageUp)*mostRows)
	case fyne.KeyReturn, fyne.KeyEnter, fyne.KeyTab:
		if key != fyne.KeyTab && !c.asked {
			return false
		}
		e.accept(c.chosen)
	case fyne.KeyEscape:
		e.dismiss()
		e.redraw()
	default:
		return false
	}
	return true
}

func (e *Editor) choose(row int) {
	c := &e.completion
	c.asked, c.chosen = true, max(0, min(row, len(c.shown)-1))
	c.top = min(c.chosen, max(c.top, c.chosen-mostRows+1))
	e.page.draw()
}

// accept puts an entry in place of the word.
func (e *Editor) accept(row int) {
	f, entry := e.file, e.completion.shown[row]
	word := text.Range{Start: e.completion.start, End: f.caret}
	if word.Start < f.caret {
		word.End = f.NameAt(f.caret).End
	}
	insert := entry.Insert
	if strings.HasPrefix(f.Text()[word.End:], "(") {
		insert = entry.Label
	}
	e.dismiss()
	e.replace("Completion", word, insert)
	e.redraw()
}

func (p *page) completionRowAt(at fyne.Position) (row int, ok bool) {
	c := &p.editor.completion
	at = at.Subtract(c.at).SubtractXY(0, listPadding)
	row = c.top + int(at.Y/p.listRowHeight())
	return row, at.X >= 0 && at.X < c.size.Width && at.Y >= 0 && row < min(len(c.shown), c.top+mostRows)
}

func (p *page) listRowHeight() float32 { return p.cell.Height + 2 }

func (p *page) paintCompletion(colors *scheme) {
	const labelAt, gap, widest = 30, 18, 520
	c, f := &p.editor.completion, p.editor.file
	if !c.open() {
		return
	}
	rows, height := c.shown[c.top:min(len(c.shown), c.top+mostRows)], p.listRowHeight()
	var labels, details float32
	for _, entry := range rows {
		labels, details = max(labels, widthOf(entry.Label, mono)), max(details, widthOf(entry.Detail, plain))
	}
	// The list never gets narrower while it is open, which would be restless.
	width := whole(min(widest, p.Size().Width-2*barWidth, max(c.size.Width, 200, labelAt+labels+details+2*gap)))
	c.size = fyne.NewSize(width, float32(len(rows))*height+2*listPadding)
	c.at = p.beside(f.LineAt(c.start), p.x(f.Column(c.start))-labelAt, c.size)
	p.card(c.at.X, c.at.Y, width, c.size.Height)
	for i, entry := range rows {
		y := c.at.Y + listPadding + float32(i)*height
		if c.top+i == c.chosen {
			fill := colors.pair
			if c.asked {
				fill = colors.selection
			}
			p.rect(c.at.X+listPadding, y, width-2*listPadding, height, fill).CornerRadius = 3
		}
		p.badge(c.at.X+11, y, height, entry.Kind, colors)
		p.text(c.at.X+labelAt, y, height, shorten(entry.Label, mono, width-labelAt-gap), mono, colors.tokens[text.Name])
		p.text(c.at.X+labelAt+labels+gap, y, height, shorten(entry.Detail, plain, width-labelAt-labels-gap-12), plain, colors.muted)
	}
	if share := (c.size.Height - 2*listPadding) / float32(len(c.shown)); len(c.shown) > mostRows {
		p.rect(c.at.X+width-4, c.at.Y+listPadding+float32(c.top)*share, 2, max(4, mostRows*share), colors.number)
	}
}

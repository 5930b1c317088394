package code

import (
	"image/color"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"sojourn/editor/code/internal/text"
	"sojourn/engine/syntax"
)

const hoverTime = 450 * time.Millisecond

// A tip is the pop-up with the problems and the documentation of a spot.
type tip struct {
	spot       spot
	paragraphs []paragraph
	cancel     func() // of the wait for the mouse to rest
}

// A spot is a word, another character, the end of a line, or a line's gutter.
type spot struct {
	line, column int
	gutter       bool
}

type paragraph struct {
	text  string
	style fyne.TextStyle
	ink   color.Color
}

// hide reports whether the tip was showing.
func (t *tip) hide() bool {
	if t.cancel != nil {
		t.cancel()
	}
	shown := len(t.paragraphs) > 0
	*t = tip{}
	return shown
}

// hover starts the wait for a tip whenever the mouse comes to another spot.
func (e *Editor) hover() {
	f, p := e.file, e.page
	line, column := p.cellAt(p.at)
	s := spot{line: line, column: int(max(0, column)), gutter: p.at.X < p.gutter}
	if s.gutter {
		s.column = 0
	} else if line < f.Lines() {
		if offset, ok := f.Under(line, s.column); ok && syntax.IsNamePart(f.Text()[offset]) {
			s.column = f.Column(f.NameAt(offset).Start)
		}
	}
	if s == e.tip.spot && e.tip.cancel != nil {
		return
	}
	if e.tip.hide() {
		p.draw()
	}
	if e.doc != nil && line < f.Lines() && !e.completion.open() {
		e.tip.spot, e.tip.cancel = s, e.after(hoverTime, e.showTip)
	}
}

// explain shows the tip for the caret.
func (e *Editor) explain() {
	if e.model() == nil {
		return
	}
	f := e.file
	e.dismiss()
	e.tip.spot = spot{line: f.LineAt(f.caret), column: f.Column(f.NameAt(f.caret).Start)}
	f.reveal = nearest
	if e.showTip(); len(e.tip.paragraphs) == 0 {
		e.notify("There is no documentation for this.")
	}
}

func (e *Editor) showTip() {
	f, s, c := e.file, e.tip.spot, colors()
	add := func(s string, style fyne.TextStyle, ink color.Color) {
		if s != "" {
			e.tip.paragraphs = append(e.tip.paragraphs, paragraph{s, style, ink})
		}
	}
	offset, onText := f.Under(s.line, s.column)
	wordEnd := s.column + 1
	if onText {
		wordEnd = max(wordEnd, f.Column(f.NameAt(offset).End))
	}
	for _, m := range f.marksOn(s.line) {
		if _, from, to := f.squiggle(m); s.gutter || from < wordEnd && s.column < to {
			add(m.message, plain, c.severities[m.severity])
		}
	}
	if model, current := e.doc.Known(); current && !f.IsTOML() && onText && !s.gutter && syntax.IsNamePart(f.Text()[offset]) {
		if about, ok := model.Hover(f.path, offset); ok {
			add(about.Signature, mono, c.tokens[text.Name])
			add(about.Text, plain, c.muted)
		}
	}
	if len(e.tip.paragraphs) > 0 {
		e.page.draw()
	}
}

// wrap breaks s into lines at spaces.
func wrap(s string, style fyne.TextStyle, width float32) (lines []string) {
	for given := range strings.SplitSeq(text.Plain(s), "\n") {
		line := ""
		for word := range strings.FieldsSeq(given) {
			if line != "" && widthOf(line+" "+word, style) > width {
				lines, line = append(lines, line), ""
			}
			line = strings.TrimPrefix(line+" "+word, " ")
		}
		lines = append(lines, line)
	}
	return lines
}

// beside returns where a pop-up for a place in the text goes: under its line, or above it if only that has room.
func (p *page) beside(line int, x float32, size fyne.Size) fyne.Position {
	y := p.y(line) + p.cell.Height + 2
	if above := p.y(line) - size.Height - 2; y+size.Height > p.Size().Height {
		y = max(0, above)
	}
	return fyne.NewPos(whole(max(2, min(x, p.Size().Width-size.Width-barWidth))), y)
}

func (p *page) paintTip() {
	const padding, gap, widest = 9, 5, 520
	t := &p.editor.tip
	if len(t.paragraphs) == 0 {
		return
	}
	type row struct {
		paragraph
		y float32
	}
	var rows []row
	var size fyne.Size
	width, rowHeight := min(widest, p.Size().Width-2*padding-2*barWidth), whole(p.textSize*1.4)
	room := max(p.y(t.spot.line), p.Size().Height-p.y(t.spot.line+1)) - 2*padding - rowHeight
	for _, para := range t.paragraphs {
		for _, line := range wrap(para.text, para.style, width) {
			if size.Height > room && len(rows) > 0 {
				last := &rows[len(rows)-1]
				last.text = strings.TrimSuffix(last.text, " …") + " …"
				break
			}
			rows = append(rows, row{paragraph{shorten(line, para.style, width), para.style, para.ink}, size.Height})
			size = fyne.NewSize(max(size.Width, min(width, widthOf(line, para.style))), size.Height+rowHeight)
		}
		size.Height += gap
	}
	size = size.AddWidthHeight(2*padding, gap)
	at := p.beside(t.spot.line, p.x(t.spot.column)-padding, size)
	p.card(at.X, at.Y, size.Width, size.Height)
	for _, r := range rows {
		p.text(at.X+padding, at.Y+gap+r.y, rowHeight, r.text, r.style, r.ink)
	}
}

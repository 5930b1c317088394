package code

import (
	"image/color"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/editor/code/internal/text"
)

// A page shows the lines in view, with the gutter, the scroll bars and the pop-ups, and takes the mouse.
// Being scrollable, it is clipped by Fyne.
type page struct {
	drawn
	pointer
	editor *Editor

	textSize float32
	cell     fyne.Size // of one character
	gutter   float32   // its width
}

const (
	topMargin  = 4
	markMargin = 20 // left of the line numbers
	textMargin = 6  // between the gutter and the text
)

func newPage(e *Editor) *page {
	p := &page{editor: e}
	p.paint = p.paintAll
	p.ExtendBaseWidget(p)
	p.measure()
	return p
}

func (p *page) measure() {
	if size := theme.TextSize(); size != p.textSize {
		const sample = 100
		p.textSize, p.cell = size, fyne.NewSize(widthOf(strings.Repeat("m", sample), mono)/sample, whole(size*1.5))
	}
	digits := max(3, len(strconv.Itoa(p.editor.file.Lines())))
	p.gutter = whole(markMargin + float32(digits+1)*p.cell.Width)
}

// rows and columns give the room for text.
func (p *page) rows() float32 { return (p.Size().Height - topMargin - barWidth) / p.cell.Height }
func (p *page) columns() float32 {
	return (p.Size().Width - p.gutter - textMargin - barWidth) / p.cell.Width
}

func (p *page) x(column int) float32 {
	return p.gutter + textMargin + (float32(column)-p.editor.file.scroll.column)*p.cell.Width
}

func (p *page) y(line int) float32 {
	return topMargin + whole((float32(line)-p.editor.file.scroll.line)*p.cell.Height)
}

// cellAt is the inverse of x and y. The line may be outside the text.
func (p *page) cellAt(at fyne.Position) (line int, column float32) {
	scroll := p.editor.file.scroll
	return int(max(0, (at.Y-topMargin)/p.cell.Height+scroll.line)), (at.X-p.gutter-textMargin)/p.cell.Width + scroll.column
}

// scrollLimits leaves some room below the last line and behind the longest.
func (p *page) scrollLimits() (line, column float32) {
	f := p.editor.file
	return max(0, float32(f.Lines()+1)-p.rows()), max(0, float32(f.Widest()+2)-p.columns())
}

func (p *page) settleScroll() {
	f := p.editor.file
	if rows, columns := p.rows(), p.columns(); f.reveal != stay {
		line, column := float32(f.LineAt(f.caret)), float32(f.Column(f.caret))
		if f.reveal == centred && (line < f.scroll.line || line+1 > f.scroll.line+rows) {
			f.scroll.line = whole(line - rows/3)
		}
		f.scroll.line = min(line, max(f.scroll.line, line+1-rows))
		margin := min(4, columns/3)
		if f.reveal == centred && column < columns-margin {
			f.scroll.column = 0
		}
		f.scroll.column = min(column-margin, max(f.scroll.column, column+margin-columns))
		f.reveal = stay
	}
	line, column := p.scrollLimits()
	f.scroll.line, f.scroll.column = max(0, min(f.scroll.line, line)), max(0, min(f.scroll.column, column))
}

func (p *page) paintAll() {
	p.measure()
	e, f, size, c := p.editor, p.editor.file, p.Size(), colors()
	p.rect(0, 0, size.Width, size.Height, paper())
	if p.rows() < 1 || p.columns() < 1 || e.doc == nil {
		return
	}
	p.settleScroll()
	first, _ := p.cellAt(fyne.Position{})
	last, _ := p.cellAt(fyne.NewPos(0, size.Height))
	last = min(last, f.Lines()-1)
	shown := text.Range{Start: f.Line(first).Start, End: f.WholeLine(last).End}

	p.paintHighlights(shown, c)
	for n := first; n <= last; n++ {
		p.paintLine(n, c)
	}
	for i := len(f.marks) - 1; i >= 0; i-- {
		if m := f.marks[i]; shown.Start <= m.Start && m.Start <= shown.End {
			n, from, to := f.squiggle(m)
			if left, right := max(0, p.x(from)), min(size.Width, p.x(to)); left < right {
				p.wave(left, p.y(n)+p.cell.Height-waveHeight, right-left, c.severities[m.severity])
			}
		}
	}
	if e.focused {
		p.rect(p.x(f.Column(f.caret))-1, p.y(f.LineAt(f.caret)), 2, p.cell.Height, theme.Color(theme.ColorNamePrimary))
	}
	p.paintGutter(first, last, c)
	p.paintArrows(first, last, c)
	p.paintBars(c)
	p.paintCompletion(c)
	p.paintTip()
}

func (p *page) paintHighlights(shown text.Range, c *scheme) {
	e, f := p.editor, p.editor.file
	selection := f.selection()
	if selection.Empty() {
		p.rect(0, p.y(f.LineAt(f.caret)), p.Size().Width, p.cell.Height, c.currentLine)
		if here, partner, ok := f.Pair(f.caret); ok && e.focused {
			p.shade(here, shown, c.pair)
			p.shade(partner, shown, c.pair)
		}
	}
	p.paintNext(shown, c)
	for _, match := range e.finder.Matches[e.finder.From(shown.Start):e.finder.From(shown.End)] {
		p.shade(match, shown, c.match)
	}
	p.shade(selection, shown, c.selection)
	if e.finder.current() >= 0 {
		left, right := p.x(f.Column(selection.Start)), p.x(f.Column(selection.End))
		ring := p.rect(left-1, p.y(f.LineAt(f.caret)), right-left+2, p.cell.Height, color.Transparent)
		ring.StrokeColor, ring.StrokeWidth, ring.CornerRadius = theme.Color(theme.ColorNamePrimary), 1, 2
	}
}

// shade colours the background of what is shown of a range. A line end takes half a column.
func (p *page) shade(r, shown text.Range, fill color.Color) {
	f := p.editor.file
	r = text.Range{Start: max(r.Start, shown.Start), End: min(r.End, shown.End)}
	for n := f.LineAt(r.Start); r.Start < r.End; n++ {
		end := f.Line(n).End
		left, right := p.x(f.Column(r.Start)), p.x(f.Column(min(end, r.End)))
		if r.End > end {
			right += p.cell.Width / 2
		}
		if left, right = max(left, 0), min(right, p.Size().Width); left < right {
			p.rect(left, p.y(n), right-left, p.cell.Height, fill)
		}
		r.Start = f.WholeLine(n).End
	}
}

// paintLine draws each run of one colour as one object. Characters beyond ASCII
// may come from a font of another width, so each is put in its own column.
func (p *page) paintLine(n int, c *scheme) {
	const longestRun = 24 // beyond which the font's rounded advances would stray from the columns
	f, y := p.editor.file, p.y(n)
	leftmost, rightmost := int(f.scroll.column)-1, int(f.scroll.column+p.columns())+2
	var run text.Range
	var runColumn int
	var ink color.Color
	flush := func() {
		if !run.Empty() {
			p.text(p.x(runColumn), y, p.cell.Height, f.Slice(run), mono, ink)
		}
		run = text.Range{}
	}
	line, tokens, next := f.Line(n), f.Tokens(n), 0
	for i, r := range f.Slice(line) {
		at, column := line.Start+i, next
		if next = text.Advance(column, r); column > rightmost {
			break
		}
		if r == '\t' {
			flush()
		}
		if r == ' ' || r == '\t' || column < leftmost {
			continue
		}
		for tokens[0].End <= at {
			tokens = tokens[1:]
		}
		own := c.tokens[tokens[0].Kind]
		if r < ' ' || r >= utf8.RuneSelf-1 {
			flush()
			if !unicode.IsGraphic(r) || unicode.IsSpace(r) {
				r, own = '·', c.severities[0]
			}
			p.text(p.x(column), y, p.cell.Height, string(r), mono, own)
			continue
		}
		if run.Empty() || own != ink || at-run.Start >= longestRun {
			flush()
			run.Start, runColumn, ink = at, column, own
		}
		run.End = at + 1
	}
	flush()
}

func (p *page) paintGutter(first, last int, c *scheme) {
	const dot = 8
	f := p.editor.file
	p.rect(0, 0, p.gutter, p.Size().Height, paper())
	if f.scroll.column > 0 {
		p.rect(p.gutter-1, 0, 1, p.Size().Height, theme.Color(theme.ColorNameSeparator))
	}
	current := f.LineAt(f.caret)
	for n := first; n <= last; n++ {
		ink := c.number
		if n == current {
			ink = c.tokens[text.Name]
			if f.selection().Empty() {
				p.rect(0, p.y(n), p.gutter, p.cell.Height, c.currentLine)
			}
		}
		if p.paintStops(n, c) {
			ink = paper()
		}
		number := strconv.Itoa(n + 1)
		p.text(p.gutter-float32(len(number)+1)*p.cell.Width, p.y(n), p.cell.Height, number, mono, ink)
		if marks := f.marksOn(n); len(marks) > 0 {
			p.rect(dot, p.y(n)+(p.cell.Height-dot)/2, dot, dot, c.severities[marks[0].severity]).CornerRadius = dot / 2
		}
	}
}

package code

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"sojourn/editor/code/internal/text"
)

const (
	multiClickTime = 400 * time.Millisecond
	autoScrollTime = 30 * time.Millisecond
)

// A pointer is what the page remembers of the mouse. It counts clicks itself,
// since Fyne knows no triple click and delays a single one to see if a second follows.
type pointer struct {
	at        fyne.Position
	clicks    int
	clickedAt fyne.Position
	clickTime time.Time

	drag           func() // follows the mouse while the button is down, or nil
	stopAutoScroll func()
}

var (
	_ desktop.Mouseable      = (*page)(nil)
	_ desktop.Hoverable      = (*page)(nil)
	_ desktop.Cursorable     = (*page)(nil)
	_ fyne.Draggable         = (*page)(nil)
	_ fyne.Scrollable        = (*page)(nil)
	_ fyne.SecondaryTappable = (*page)(nil)
)

func (p *page) offsetAt(at fyne.Position) int {
	f := p.editor.file
	line, column := p.cellAt(at)
	if line >= f.Lines() {
		return len(f.Text())
	}
	return f.Offset(line, column)
}

func (p *page) MouseDown(event *desktop.MouseEvent) {
	e := p.editor
	p.DragEnd()
	p.MouseOut()
	p.at = event.Position
	if row, ok := p.completionRowAt(p.at); ok {
		e.accept(row)
		return
	}
	e.focus(e)
	offset, selection := p.offsetAt(p.at), e.file.selection()
	b, onBar := p.barAt(p.at)
	line, _ := p.cellAt(p.at)
	switch {
	case event.Button != desktop.MouseButtonPrimary:
		if offset < selection.Start || offset > selection.End {
			e.setSelection(offset, offset, stay)
		}
	case onBar:
		p.grabBar(b)
	case event.Modifier == 0 && e.OnBreakpoint != nil && (p.at.X < markMargin || p.at.X < p.gutter && len(e.file.stopsOn(line)) > 0):
		e.toggleBreakpoint(line)
	case event.Modifier == primary && p.at.X >= p.gutter:
		e.setSelection(offset, offset, stay)
		e.GoToDefinition()
	default:
		p.startSelecting(event.Modifier&fyne.KeyModifierShift != 0)
	}
}

// grabBar holds the thumb where it was clicked, or brings its middle to the mouse.
func (p *page) grabBar(b bar) {
	start, length := b.thumb()
	grip := b.along(p.at) - start
	if grip < 0 || grip > length {
		grip = length / 2
	}
	p.drag = func() {
		b.moveThumb(b.along(p.at) - grip)
		p.scrolled()
	}
	p.drag()
}

func (p *page) countClick() int {
	now, moved := p.editor.now(), p.at.Subtract(p.clickedAt)
	if now.Sub(p.clickTime) > multiClickTime || moved.X*moved.X+moved.Y*moved.Y > 16 {
		p.clicks = 0
	}
	p.clicks, p.clickedAt, p.clickTime = p.clicks%3+1, p.at, now
	return p.clicks
}

// startSelecting selects by characters, words or lines, as the number of clicks says.
func (p *page) startSelecting(extend bool) {
	e, f := p.editor, p.editor.file
	unit := func(offset int) text.Range { return text.Range{Start: offset, End: offset} }
	if clicks := p.countClick(); clicks == 3 || p.at.X < p.gutter {
		unit = func(offset int) text.Range { return f.WholeLine(f.LineAt(offset)) }
	} else if clicks == 2 {
		unit = f.Word
	}
	origin := unit(p.offsetAt(p.at))
	if extend {
		origin = text.Range{Start: f.anchor, End: f.anchor}
	}
	reach := func() {
		if r := unit(p.offsetAt(p.at)); r.Start < origin.Start {
			e.setSelection(origin.End, r.Start, stay)
		} else {
			e.setSelection(origin.Start, max(r.End, origin.End), stay)
		}
	}
	reach()
	p.drag = func() {
		reach()
		p.autoScroll()
	}
}

// autoScroll keeps scrolling while the mouse is dragged outside the text: the further out, the faster.
func (p *page) autoScroll() {
	beyond := func(at, low, high float32) float32 { return min(0, at-low) + max(0, at-high) }
	size, f := p.Size(), p.editor.file
	dx, dy := beyond(p.at.X, p.gutter, size.Width-barWidth), beyond(p.at.Y, 0, size.Height-barWidth)
	if dx == 0 && dy == 0 || p.stopAutoScroll != nil {
		return
	}
	p.stopAutoScroll = p.editor.after(autoScrollTime, func() {
		p.stopAutoScroll = nil
		f.scroll.line += dy / p.cell.Height
		f.scroll.column += dx / p.cell.Width
		p.settleScroll()
		p.drag()
	})
}

func (p *page) Dragged(event *fyne.DragEvent) {
	if p.at = event.Position; p.drag != nil {
		p.drag()
	}
}

func (p *page) DragEnd() {
	if p.stopAutoScroll != nil {
		p.stopAutoScroll()
	}
	p.drag, p.stopAutoScroll = nil, nil
}

func (p *page) MouseUp(*desktop.MouseEvent) { p.DragEnd() }

func (p *page) Scrolled(event *fyne.ScrollEvent) {
	const speed = 2 // Fyne's step for a notch of the wheel is little more than a line
	e, by := p.editor, event.Scrolled
	if _, ok := p.completionRowAt(event.Position); ok && by.DY != 0 {
		e.choose(e.completion.chosen + backwardsIf(by.DY > 0))
		return
	}
	if e.shifted() && by.DX == 0 {
		by.DX, by.DY = by.DY, 0
	}
	e.file.scroll.line -= speed * by.DY / p.cell.Height
	e.file.scroll.column -= speed * by.DX / p.cell.Width
	p.scrolled()
}

func (p *page) scrolled() {
	p.editor.completion = completion{}
	p.editor.tip.hide()
	p.draw()
}

func (p *page) MouseIn(event *desktop.MouseEvent) { p.MouseMoved(event) }

func (p *page) MouseMoved(event *desktop.MouseEvent) {
	p.at = event.Position
	if p.drag == nil {
		p.editor.hover()
	}
}

func (p *page) MouseOut() {
	if p.editor.tip.hide() {
		p.draw()
	}
}

func (p *page) Cursor() desktop.Cursor {
	_, onBar := p.barAt(p.at)
	_, onList := p.completionRowAt(p.at)
	switch {
	case onBar || onList || p.at.X < p.gutter:
		return desktop.DefaultCursor
	case p.editor.modifiers() == primary:
		return desktop.PointerCursor
	}
	return desktop.TextCursor
}

func (p *page) TappedSecondary(event *fyne.PointEvent) {
	e := p.editor
	if e.doc == nil {
		return
	}
	changing := func(label string, action func()) *fyne.MenuItem {
		return &fyne.MenuItem{Label: label, Action: action, Disabled: e.file.readOnly}
	}
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("",
		fyne.NewMenuItem("Go to Definition", e.GoToDefinition),
		&fyne.MenuItem{Label: "Go Back", Action: e.GoBack, Disabled: len(e.history) == 0},
		changing("Rename…", e.Rename),
		&fyne.MenuItem{Label: "Toggle Breakpoint", Action: func() { e.toggleBreakpoint(e.file.LineAt(e.file.caret)) }, Disabled: e.OnBreakpoint == nil},
		fyne.NewMenuItemSeparator(),
		changing("Cut", e.Cut), fyne.NewMenuItem("Copy", e.Copy), changing("Paste", e.Paste),
		fyne.NewMenuItemSeparator(),
		changing("Toggle Comment", e.ToggleComment), changing("Format", e.Format),
		&fyne.MenuItem{Label: "Outline", Action: e.ToggleOutline, Checked: e.outline.view.Visible()},
	), e.canvas(), event.AbsolutePosition)
}

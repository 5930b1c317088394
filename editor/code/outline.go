package code

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/editor/code/internal/text"
)

const (
	outlineWidth   = 200
	outlineHeading = 28
	roomForOutline = 720 // in a narrower editor, the outline shows only if the user asks
)

// An outline lists the file's classes and their members beside the text.
type outline struct {
	editor         *Editor
	view           *fyne.Container
	list           *widget.List
	chosen, wanted bool // whether the user has decided if it shows, and how
	current        int  // the row that the caret is under, or -1
}

type outlineRow struct {
	drawn
	index int
}

func newOutline(e *Editor) *outline {
	o := &outline{editor: e, current: -1}
	o.list = widget.NewList(func() int { return len(e.file.headings) }, o.newRow, func(i int, row fyne.CanvasObject) {
		row.(*outlineRow).index = i
		row.Refresh()
	})
	o.list.HideSeparators = true
	o.list.OnSelected = func(i int) {
		o.list.UnselectAll()
		e.remember()
		e.focus(e)
		e.jumpTo(e.file.headings[i].End, e.file.headings[i].Start)
	}
	background := newDrawn(func(d *drawn) {
		d.rect(0, 0, d.Size().Width, d.Size().Height, theme.Color(theme.ColorNameBackground))
		d.rect(0, 0, 1, d.Size().Height, theme.Color(theme.ColorNameSeparator))
		d.text(12, 2, outlineHeading-2, "Outline", bold, colors().muted)
	})
	o.view = container.NewStack(background, container.New(layout.NewCustomPaddedLayout(outlineHeading, 0, 4, 0), o.list))
	return o
}

func (o *outline) newRow() fyne.CanvasObject {
	row := &outlineRow{}
	row.least.Height = whole(theme.TextSize() * 1.4)
	row.paint = func() {
		headings, size, c := o.editor.file.headings, row.Size(), colors()
		if row.index >= len(headings) {
			return
		}
		h := headings[row.index]
		if row.index == o.current {
			row.rect(0, 0, size.Width, size.Height, theme.Color(theme.ColorNameSelection)).CornerRadius = 3
		}
		x, style := float32(8+12*h.depth), plain
		if h.depth == 0 {
			style = bold
		}
		row.badge(x, 0, size.Height, h.kind, c)
		row.text(x+16, 0, size.Height, shorten(h.name, style, size.Width-x-24), style, c.tokens[text.Name])
	}
	row.ExtendBaseWidget(row)
	return row
}

// ToggleOutline shows or hides the outline, which otherwise shows when the editor is wide enough.
func (e *Editor) ToggleOutline() {
	e.outline.chosen, e.outline.wanted = true, !e.outline.view.Visible()
	e.rearrange()
}

// fit shows or hides the outline for an editor of that width, and reports which.
func (o *outline) fit(width float32) bool {
	if !o.chosen {
		o.wanted = width >= roomForOutline
	}
	o.view.Hidden = !o.wanted || o.editor.file.IsTOML() // which has no classes to list
	return !o.view.Hidden
}

func (o *outline) followCaret() {
	f := o.editor.file
	current, end := -1, f.End(f.caret)
	for i, h := range f.headings {
		// Of several on the caret's line, the one that the caret has reached.
		if h.Start <= end && (current < 0 || h.Start > f.headings[current].Start &&
			(h.Start <= f.caret || f.LineAt(h.Start) > f.LineAt(f.headings[current].Start))) {
			current = i
		}
	}
	if current == o.current {
		return
	}
	if o.current = current; o.view.Visible() {
		if current >= 0 && o.list.Size().Height > 0 {
			o.list.ScrollTo(current)
		}
		o.list.Refresh()
	}
}

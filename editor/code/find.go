package code

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/editor/code/internal/text"
)

// A finder is the bar that finds and replaces. It has matches only while it is open.
type finder struct {
	text.Search
	editor             *Editor
	view, replacing    *fyne.Container
	query, replacement *field
	matchCase          *widget.Check
	count              *drawn
	counted            string
}

func newFinder(e *Editor) *finder {
	f := &finder{editor: e}
	f.query = newField(e, "Find", func() { f.step(backwardsIf(e.shifted())) }, f.close)
	f.replacement = newField(e, "Replace with", f.replaceOne, f.close)
	f.query.OnChanged = func(string) { f.searchFromCaret() }
	f.matchCase = widget.NewCheck("Match case", func(bool) {
		f.searchFromCaret()
		e.focus(f.query)
	})
	f.count = newDrawn(func(d *drawn) {
		ink := colors().muted
		if len(f.Matches) == 0 {
			ink = theme.Color(theme.ColorNameError)
		}
		d.text(4, 0, d.Size().Height, f.counted, plain, ink)
	})
	f.count.least.Width = 88
	button := func(label string, icon fyne.Resource, action func(), refocus *field) *widget.Button {
		return newButton(label, icon, func() {
			action()
			e.focus(refocus)
		})
	}
	row := fieldRow{reserve: 300}
	f.replacing = container.New(row, f.replacement,
		button("Replace", nil, f.replaceOne, f.replacement), button("Replace All", nil, f.replaceAll, f.replacement), layout.NewSpacer())
	f.view = newBar(container.New(row, f.query,
		button("", theme.MenuDropUpIcon(), func() { f.step(-1) }, f.query), button("", theme.MenuDropDownIcon(), func() { f.step(1) }, f.query),
		f.matchCase, f.count, newButton("", theme.CancelIcon(), f.close)), f.replacing)
	return f
}

// Find opens the find bar, with the selection as the text to look for.
func (e *Editor) Find() { e.finder.open(false) }

// Replace opens the find bar with its row for replacing.
func (e *Editor) Replace() { e.finder.open(e.writable()) }

// FindNext selects the next match, going round at the end.
func (e *Editor) FindNext() { e.finder.step(1) }

func (f *finder) open(replacing bool) {
	e := f.editor
	f.replacing.Hidden, f.query.next, f.replacement.next = !replacing, nil, f.query
	if replacing {
		f.query.next = f.replacement
	}
	e.prompt.view.Hide()
	f.view.Show()
	if r := e.file.selection(); !r.Empty() && e.file.LineAt(r.Start) == e.file.LineAt(r.End) && f.current() < 0 {
		f.query.SetText(e.file.Slice(r))
	}
	f.search()
	e.rearrange()
	f.view.Refresh()
	f.query.take()
}

func (f *finder) close() {
	if f.view.Visible() {
		f.view.Hide()
		f.search()
		f.editor.focus(f.editor)
		f.editor.rearrange()
	}
}

func (f *finder) search() {
	if f.Search = (text.Search{}); f.view.Visible() {
		f.Search = f.editor.file.Search(f.query.Text, f.matchCase.Checked)
	}
}

func (f *finder) searchFromCaret() {
	f.search()
	f.show(f.From(f.editor.file.selection().Start))
}

// current returns the index of the match that is selected, or -1.
func (f *finder) current() int {
	r := f.editor.file.selection()
	if i := f.From(r.Start); i < len(f.Matches) && f.Matches[i] == r {
		return i
	}
	return -1
}

func (f *finder) step(direction int) {
	if f.query.Text == "" {
		f.open(false)
		return
	}
	if !f.view.Visible() {
		f.view.Show()
		f.search()
		f.editor.rearrange()
	}
	if r := f.editor.file.selection(); direction > 0 {
		f.show(f.From(r.End))
	} else {
		f.show(f.From(r.Start) - 1)
	}
}

// show selects a match. One before the first is the last, and one after the last is the first.
func (f *finder) show(i int) {
	if n := len(f.Matches); n > 0 {
		match := f.Matches[(i+n)%n]
		f.editor.jumpTo(match.Start, match.End)
	} else {
		f.editor.redraw()
	}
}

// replaceOne replaces the selected match, if there is one, and goes to the next.
func (f *finder) replaceOne() {
	if i := f.current(); i < 0 || f.editor.replace("Replace", f.Matches[i], f.replacement.Text) {
		f.step(1)
	}
}

func (f *finder) replaceAll() {
	e := f.editor
	edits := make([]text.Edit, len(f.Matches))
	for i, match := range f.Matches {
		edits[i] = text.Edit{Range: match, Text: f.replacement.Text}
	}
	if e.writable() && e.apply(e.change("Replace All", edits...)) {
		e.notify("Replaced " + count(len(edits), "occurrence") + ".")
	}
}

func (f *finder) updateCount() {
	counted := fmt.Sprintf("%d found", len(f.Matches))
	switch i := f.current(); {
	case f.query.Text == "" || !f.view.Visible():
		counted = ""
	case len(f.Matches) == 0:
		counted = "Not found"
	case i >= 0:
		counted = fmt.Sprintf("%d of %d", i+1, len(f.Matches))
	}
	if counted != f.counted {
		f.counted = counted
		f.count.draw()
	}
}

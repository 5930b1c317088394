package canvas

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// An entry takes text in place. Enter, or a click elsewhere, commits it, and Escape drops it.
type entry struct {
	widget.Entry
	view   *View
	over   image.Rectangle
	accept func(string) // nil while it is closed
}

func newEntry(v *View) *entry {
	e := &entry{view: v}
	e.ExtendBaseWidget(e)
	e.Hidden = true
	return e
}

// EditText lets the user change a text over a part of the scene. If there may be several lines, Shift+Enter starts one.
func (v *View) EditText(over image.Rectangle, text string, lines bool, accept func(string)) {
	e := v.entry
	e.commit()
	e.over, e.accept, e.MultiLine, e.Wrapping = over, accept, lines, fyne.TextWrap(fyne.TextTruncateClip)
	if lines {
		e.Wrapping = fyne.TextWrapWord
	}
	e.SetText(text)
	e.place()
	e.Show()
	v.surface.Refresh() // Fyne repaints only for objects that it has painted before
	if c := fyne.CurrentApp().Driver().CanvasForObject(v); c != nil {
		c.Focus(e)
	}
	e.TypedShortcut(&fyne.ShortcutSelectAll{})
}

// DropText closes the entry without using its text.
func (v *View) DropText() { v.entry.close() }

// place covers its part of the scene, as far as it can stay usable and within the view.
func (e *entry) place() {
	if e.accept == nil {
		return
	}
	from, to, room := e.view.ToView(e.over.Min), e.view.ToView(e.over.Max), e.view.Size()
	size := fyne.NewSize(max(to.X-from.X, 120), to.Y-from.Y).Max(e.MinSize()).Min(room)
	if !e.MultiLine {
		size.Height = e.MinSize().Height
	}
	e.Resize(size)
	e.Move(fyne.NewPos(
		round(max(0, min((from.X+to.X-size.Width)/2, room.Width-size.Width))),
		round(max(0, min((from.Y+to.Y-size.Height)/2, room.Height-size.Height))),
	))
}

func (e *entry) close() (accept func(string)) {
	if accept, e.accept = e.accept, nil; accept != nil {
		e.Hide()
		e.view.Release()
	}
	return accept
}

func (e *entry) commit() {
	if accept := e.close(); accept != nil {
		accept(e.Text)
	}
}

// FocusLost commits.
func (e *entry) FocusLost() {
	e.Entry.FocusLost()
	e.commit()
}

// KeyDown is for Fyne.
func (e *entry) KeyDown(key *fyne.KeyEvent) {
	e.view.Held(key.Name, true)
	e.Entry.KeyDown(key)
}

// KeyUp is for Fyne.
func (e *entry) KeyUp(key *fyne.KeyEvent) {
	e.view.Held(key.Name, false)
	e.Entry.KeyUp(key)
}

// TypedKey is for Fyne.
func (e *entry) TypedKey(key *fyne.KeyEvent) {
	switch enter := key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter; {
	case key.Name == fyne.KeyEscape:
		e.close()
		e.view.editor.Activate()
	case enter && (!e.MultiLine || !e.view.shift):
		accept := e.close()
		if e.view.editor.Activate(); accept != nil { // first, so that a dialog about the text keeps the focus
			accept(e.Text)
		}
	default:
		e.Entry.TypedKey(key)
	}
}

package ui

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// DoubleClickTime is the longest pause inside a double click.
const DoubleClickTime = 400 * time.Millisecond

// An Entry is a line of text that tells of its focus and of its keys.
type Entry struct {
	widget.Entry
	OnFocus func(gained bool)
	OnKey   func(fyne.KeyName) (handled bool)
}

// NewEntry returns an empty entry.
func NewEntry(placeholder string) *Entry {
	e := &Entry{OnFocus: func(bool) {}, OnKey: func(fyne.KeyName) bool { return false }}
	e.PlaceHolder, e.Wrapping = placeholder, fyne.TextWrap(fyne.TextTruncateClip)
	e.ExtendBaseWidget(e)
	return e
}

// SelectAll lets the next key replace the text.
func (e *Entry) SelectAll() { e.TypedShortcut(&fyne.ShortcutSelectAll{}) }

// AcceptsTab lets Tab go on to the next field, even from one of several lines.
func (e *Entry) AcceptsTab() bool { return false }

// FocusGained is for Fyne.
func (e *Entry) FocusGained() {
	e.Entry.FocusGained()
	e.OnFocus(true)
}

// FocusLost is for Fyne.
func (e *Entry) FocusLost() {
	e.Entry.FocusLost()
	e.OnFocus(false)
}

// TypedKey is for Fyne.
func (e *Entry) TypedKey(key *fyne.KeyEvent) {
	if !e.OnKey(key.Name) && !PassWindowKey(e, key) {
		e.Entry.TypedKey(key)
	}
}

// CanvasOf returns the canvas that shows o, or nil.
func CanvasOf(o fyne.CanvasObject) fyne.Canvas { return fyne.CurrentApp().Driver().CanvasForObject(o) }

// Reveal scrolls just far enough to show o, which lies at that height in the scroll's content.
func Reveal(scroll *container.Scroll, o fyne.CanvasObject, top float32) {
	y := min(top, max(scroll.Offset.Y, top+o.Size().Height-scroll.Size().Height))
	scroll.ScrollToOffset(fyne.NewPos(0, max(y, 0)))
}

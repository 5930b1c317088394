package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// A Select is for a dialog. It passes Escape on to the window, where Fyne's would swallow it.
type Select struct{ widget.Select }

// NewSelect is like [widget.NewSelect].
func NewSelect(options []string, changed func(string)) *Select {
	s := new(Select)
	s.Options, s.OnChanged = options, changed
	s.ExtendBaseWidget(s)
	return s
}

// TypedKey is for Fyne.
func (s *Select) TypedKey(key *fyne.KeyEvent) {
	if key.Name != fyne.KeyEscape || !PassKey(s, key) {
		s.Select.TypedKey(key)
	}
}

// PassKey hands a key to the window. Fyne gives a key without modifiers only to the widget in focus.
func PassKey(from fyne.CanvasObject, key *fyne.KeyEvent) bool {
	c := CanvasOf(from)
	if c == nil || c.OnTypedKey() == nil {
		return false
	}
	c.OnTypedKey()(key)
	return true
}

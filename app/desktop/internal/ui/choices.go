package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// A List is for a dialog. It passes Escape on to the window, where Fyne's would swallow it.
type List struct{ widget.List }

// NewList is like [widget.NewList].
func NewList(length func() int, create func() fyne.CanvasObject, update func(widget.ListItemID, fyne.CanvasObject)) *List {
	l := new(List)
	l.Length, l.CreateItem, l.UpdateItem = length, create, update
	l.ExtendBaseWidget(l)
	return l
}

// TypedKey is for Fyne.
func (l *List) TypedKey(key *fyne.KeyEvent) {
	if key.Name != fyne.KeyEscape || !passKey(l, key) {
		l.List.TypedKey(key)
	}
}

// A Select is for a dialog, as a [List] is.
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
	if key.Name != fyne.KeyEscape || !passKey(s, key) {
		s.Select.TypedKey(key)
	}
}

// passKey hands a key to the window. Fyne gives a key without modifiers only to the widget in focus.
func passKey(from fyne.CanvasObject, key *fyne.KeyEvent) bool {
	c := CanvasOf(from)
	if c == nil || c.OnTypedKey() == nil {
		return false
	}
	c.OnTypedKey()(key)
	return true
}

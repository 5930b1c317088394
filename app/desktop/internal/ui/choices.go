package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// A Select passes on Escape, Enter and the window's keys, where Fyne's would swallow them.
type Select struct {
	widget.Select
	isFramed bool
}

// NewSelect returns one for a dialog, with the border of an entry.
func NewSelect(options []string, changed func(string)) *Select {
	s := NewBareSelect(options, changed)
	s.isFramed = true
	return s
}

// NewBareSelect is like [widget.NewSelect].
func NewBareSelect(options []string, changed func(string)) *Select {
	s := new(Select)
	s.Options, s.OnChanged = options, changed
	s.ExtendBaseWidget(s)
	return s
}

// TypedKey is for Fyne.
func (s *Select) TypedKey(key *fyne.KeyEvent) {
	switch key.Name {
	case fyne.KeyEscape, fyne.KeyReturn, fyne.KeyEnter:
		PassKey(s, key)
	default:
		if !PassWindowKey(s, key) {
			s.Select.TypedKey(key)
		}
	}
}

// CreateRenderer is for Fyne.
func (s *Select) CreateRenderer() fyne.WidgetRenderer {
	if !s.isFramed {
		return s.Select.CreateRenderer()
	}
	frame := &canvas.Rectangle{StrokeWidth: 1, StrokeColor: theme.Color(theme.ColorNameInputBorder), CornerRadius: theme.InputRadiusSize()}
	return framedRenderer{s.Select.CreateRenderer(), frame, theme.ColorNameInputBorder}
}

// A Check passes on the window's keys.
type Check struct{ widget.Check }

// NewCheck is like [widget.NewCheck].
func NewCheck(label string, changed func(bool)) *Check {
	c := new(Check)
	c.Text, c.OnChanged = label, changed
	c.ExtendBaseWidget(c)
	return c
}

// TypedKey is for Fyne, which works a check box with the rune of the space bar.
func (c *Check) TypedKey(key *fyne.KeyEvent) { passIdleKey(c, key) }

// passIdleKey is for a control that has no use of its own for Escape.
func passIdleKey(from fyne.CanvasObject, key *fyne.KeyEvent) bool {
	return PassWindowKey(from, key) || key.Name == fyne.KeyEscape && PassKey(from, key)
}

// PassWindowKey hands the window the keys of help, of stepping and of the selection's menu.
func PassWindowKey(from fyne.CanvasObject, key *fyne.KeyEvent) bool {
	switch key.Name {
	case fyne.KeyF1, fyne.KeyF5, fyne.KeyF6, fyne.KeyF7, fyne.KeyF10:
		return PassKey(from, key)
	}
	return false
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

package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// A Select is for a dialog. It has the border of an entry, and passes on Escape and Enter, where Fyne's would swallow them.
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
	if isAnswer := key.Name == fyne.KeyEscape || key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter; !isAnswer || !PassKey(s, key) {
		s.Select.TypedKey(key)
	}
}

// CreateRenderer is for Fyne.
func (s *Select) CreateRenderer() fyne.WidgetRenderer {
	frame := &canvas.Rectangle{StrokeWidth: 1, StrokeColor: theme.Color(theme.ColorNameInputBorder), CornerRadius: theme.InputRadiusSize()}
	return framedRenderer{s.Select.CreateRenderer(), frame, theme.ColorNameInputBorder}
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

package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// A Slider passes the function keys on to the window, which has commands for them.
type Slider struct{ widget.Slider }

// NewSlider returns a slider of whole numbers from 0 to most.
func NewSlider(most float64) *Slider {
	s := new(Slider)
	s.Max, s.Step = most, 1
	s.ExtendBaseWidget(s)
	return s
}

// TypedKey is for Fyne.
func (s *Slider) TypedKey(key *fyne.KeyEvent) {
	if c := CanvasOf(s); c != nil && c.OnTypedKey() != nil && len(key.Name) > 1 && key.Name[0] == 'F' {
		c.OnTypedKey()(key)
	} else {
		s.Slider.TypedKey(key)
	}
}

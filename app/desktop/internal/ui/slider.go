package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// A Slider passes the keys that step a run on to the window.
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
	if !PassWindowKey(s, key) {
		s.Slider.TypedKey(key)
	}
}

// CreateRenderer is for Fyne.
func (s *Slider) CreateRenderer() fyne.WidgetRenderer {
	r := trackRenderer{s.Slider.CreateRenderer()}
	r.Refresh()
	return r
}

// A trackRenderer darkens the track, which in Fyne's colour for it hardly shows on a bar.
type trackRenderer struct{ fyne.WidgetRenderer }

func (r trackRenderer) Refresh() {
	r.WidgetRenderer.Refresh()
	if track, ok := r.Objects()[0].(*canvas.Rectangle); ok {
		track.FillColor = theme.Color(theme.ColorNameInputBorder)
	}
}

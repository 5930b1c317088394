package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// ringInset is the rim of a button that shows outside its focus ring.
const ringInset = 2

// A Button passes on the window's keys. A primary one has a ring while it has the focus,
// since Fyne's blue tint does not show on blue.
type Button struct {
	widget.Button
	hasFocus bool
}

// NewButton is like [widget.NewButton].
func NewButton(label string, tapped func()) *Button { return NewButtonWithIcon(label, nil, tapped) }

// NewButtonWithIcon is like [widget.NewButtonWithIcon].
func NewButtonWithIcon(label string, icon fyne.Resource, tapped func()) *Button {
	b := new(Button)
	b.Text, b.Icon, b.OnTapped = label, icon, tapped
	b.ExtendBaseWidget(b)
	return b
}

// FocusGained is for Fyne.
func (b *Button) FocusGained() {
	b.hasFocus = true
	b.Button.FocusGained()
}

// FocusLost is for Fyne.
func (b *Button) FocusLost() {
	b.hasFocus = false
	b.Button.FocusLost()
}

// TypedKey is for Fyne.
func (b *Button) TypedKey(key *fyne.KeyEvent) {
	if !passIdleKey(b, key) {
		b.Button.TypedKey(key)
	}
}

// CreateRenderer is for Fyne.
func (b *Button) CreateRenderer() fyne.WidgetRenderer {
	ring := &canvas.Rectangle{StrokeWidth: 1.5, CornerRadius: theme.InputRadiusSize() - ringInset}
	ring.Move(fyne.NewSquareOffsetPos(ringInset))
	r := ringRenderer{framedRenderer{b.Button.CreateRenderer(), ring, theme.ColorNameForegroundOnPrimary}, b}
	r.Refresh()
	return r
}

type ringRenderer struct {
	framedRenderer
	button *Button
}

func (r ringRenderer) Layout(size fyne.Size) {
	r.WidgetRenderer.Layout(size)
	r.frame.Resize(size.SubtractWidthHeight(2*ringInset, 2*ringInset))
}

func (r ringRenderer) Refresh() {
	b := r.button
	r.frame.Hidden = !b.hasFocus || b.Disabled() || b.Importance != widget.HighImportance
	r.framedRenderer.Refresh()
}

package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// A List selects as the keys move, where Fyne's has a second mark that Space must confirm. It has a frame while
// the keyboard works it, and passes the keys that it has no use for on to the window, such as Escape in a dialog.
type List struct {
	widget.List
	OnSelected func(widget.ListItemID)
	OnKey      func(fyne.KeyName) (handled bool) // is asked first

	selected  widget.ListItemID
	isByKey   bool
	isPassive bool
	frame     *canvas.Rectangle
}

// NewList is like [widget.NewList].
func NewList(length func() int, create func() fyne.CanvasObject, update func(widget.ListItemID, fyne.CanvasObject)) *List {
	l := &List{OnSelected: func(widget.ListItemID) {}, OnKey: func(fyne.KeyName) bool { return false }, selected: -1, frame: &canvas.Rectangle{StrokeWidth: 1}}
	l.frame.Hide()
	l.Length, l.CreateItem, l.UpdateItem = length, create, update
	l.OnUnselected = func(widget.ListItemID) { l.selected = -1 }
	l.List.OnSelected = func(i widget.ListItemID) {
		if l.selected = i; !l.isByKey {
			l.showFrame(false)
		}
		l.OnSelected(i)
	}
	l.ExtendBaseWidget(l)
	return l
}

// Selected returns the selected row, or -1.
func (l *List) Selected() widget.ListItemID { return l.selected }

// IsByKey tells OnSelected that the user is passing over the row with the keys, and has not clicked it.
func (l *List) IsByKey() bool { return l.isByKey }

// Walk moves the selection for an arrow, Home, End or a paging key, and reports whether the key is one of those.
func (l *List) Walk(key fyne.KeyName) bool {
	rowHeight := l.CreateItem().MinSize().Height + theme.Padding()
	row, moves := RowAfter(key, l.selected, l.Length(), int(l.Size().Height/rowHeight))
	if moves {
		l.isByKey = true
		l.Select(row)
		l.isByKey = false
	}
	return moves
}

// RowAfter returns the row to which a key leads from another, or from -1 for none, and whether it is a key that moves.
func RowAfter(key fyne.KeyName, row, rows, inSight int) (int, bool) {
	switch page := max(1, inSight-1); key {
	case fyne.KeyDown:
		row++
	case fyne.KeyUp:
		row--
	case fyne.KeyPageDown:
		row += page
	case fyne.KeyPageUp:
		row -= page
	case fyne.KeyHome:
		row = 0
	case fyne.KeyEnd:
		row = rows
	default:
		return row, false
	}
	return min(max(row, 0), rows-1), true
}

// TypedKey is for Fyne.
func (l *List) TypedKey(key *fyne.KeyEvent) {
	l.showFrame(true)
	if !l.OnKey(key.Name) && !l.Walk(key.Name) && key.Name != fyne.KeyDelete { // which the window would give to the diagram
		PassKey(l, key)
	}
}

// Disable keeps the focus from a list that another widget works with its keys. It looks the same, and still takes clicks.
func (l *List) Disable() { l.isPassive = true }

// Enable undoes Disable.
func (l *List) Enable() { l.isPassive = false }

// Disabled is for Fyne.
func (l *List) Disabled() bool { return l.isPassive }

// FocusGained is for Fyne.
func (l *List) FocusGained() { l.showFrame(true) }

// FocusLost is for Fyne.
func (l *List) FocusLost() { l.showFrame(false) }

func (l *List) showFrame(visible bool) {
	if visible != l.frame.Visible() {
		SetVisible(l.frame, visible)
		l.Refresh()
	}
}

// CreateRenderer is for Fyne.
func (l *List) CreateRenderer() fyne.WidgetRenderer {
	return framedRenderer{l.List.CreateRenderer(), l.frame, theme.ColorNamePrimary}
}

type framedRenderer struct {
	fyne.WidgetRenderer
	frame *canvas.Rectangle
	color fyne.ThemeColorName
}

func (r framedRenderer) Objects() []fyne.CanvasObject {
	return append(slices.Clip(r.WidgetRenderer.Objects()), r.frame)
}

func (r framedRenderer) Layout(size fyne.Size) {
	r.WidgetRenderer.Layout(size)
	r.frame.Resize(size)
}

func (r framedRenderer) Refresh() {
	r.WidgetRenderer.Refresh()
	r.frame.StrokeColor = theme.Color(r.color)
	r.frame.Refresh()
}

// ScrollByPage works Page Up and Page Down for text that cannot take the focus, and reports whether the key is one of them.
func ScrollByPage(scroll *container.Scroll, key fyne.KeyName) bool {
	page := 0.9 * scroll.Size().Height
	switch key {
	case fyne.KeyPageUp:
		ScrollBy(scroll, 0, -page)
	case fyne.KeyPageDown:
		ScrollBy(scroll, 0, page)
	default:
		return false
	}
	return true
}

// ScrollBy moves a scroll's view, as far as its content goes.
func ScrollBy(scroll *container.Scroll, dx, dy float32) {
	spare := scroll.Content.Size().Subtract(scroll.Size())
	scroll.ScrollToOffset(fyne.NewPos(max(0, min(scroll.Offset.X+dx, spare.Width)), max(0, min(scroll.Offset.Y+dy, spare.Height))))
}

package code

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// A field is an entry in one of the editor's bars.
type field struct {
	widget.Entry
	editor            *Editor
	onEnter, onEscape func()
	next              *field // for Tab, which would otherwise stop at every button
}

func newField(e *Editor, placeholder string, onEnter, onEscape func()) *field {
	f := &field{editor: e, onEnter: onEnter, onEscape: onEscape}
	f.ExtendBaseWidget(f)
	f.PlaceHolder, f.Wrapping = placeholder, fyne.TextWrap(fyne.TextTruncateClip)
	return f
}

func (f *field) AcceptsTab() bool { return f.next != nil }

func (f *field) TypedKey(key *fyne.KeyEvent) {
	switch key.Name {
	case fyne.KeyReturn, fyne.KeyEnter:
		f.onEnter()
	case fyne.KeyEscape:
		f.onEscape()
	case fyne.KeyTab:
		if f.next != nil {
			f.next.take()
		}
	case fyne.KeyF3:
		f.editor.TypedKey(key)
	default:
		f.Entry.TypedKey(key)
		f.editor.passKey(key)
	}
}

func (f *field) KeyDown(key *fyne.KeyEvent) {
	f.Entry.KeyDown(key)
	f.editor.KeyDown(key)
}

func (f *field) KeyUp(key *fyne.KeyEvent) {
	f.Entry.KeyUp(key)
	f.editor.KeyUp(key)
}

func (f *field) TypedShortcut(shortcut fyne.Shortcut) {
	if s, ok := shortcut.(*desktop.CustomShortcut); ok && s.Modifier == primary &&
		(s.KeyName == fyne.KeyF || s.KeyName == fyne.KeyH || s.KeyName == fyne.KeyL) {
		f.editor.TypedShortcut(s)
		return
	}
	f.Entry.TypedShortcut(shortcut)
}

// take focuses the field with its text selected.
func (f *field) take() {
	f.editor.focus(f)
	f.Entry.TypedShortcut(&fyne.ShortcutSelectAll{})
}

func newButton(label string, icon fyne.Resource, tapped func()) *widget.Button {
	return &widget.Button{Text: label, Icon: icon, OnTapped: tapped, Importance: widget.LowImportance}
}

// newBar returns a hidden bar for above the text.
func newBar(rows ...fyne.CanvasObject) *fyne.Container {
	background := newDrawn(func(d *drawn) {
		size := d.Size()
		d.rect(0, 0, size.Width, size.Height, theme.Color(theme.ColorNameBackground))
		d.rect(0, size.Height-1, size.Width, 1, theme.Color(theme.ColorNameSeparator))
	})
	bar := container.NewStack(background, container.New(layout.NewCustomPaddedLayout(4, 5, 8, 4), container.NewVBox(rows...)))
	bar.Hide()
	return bar
}

// A fieldRow lays out a field of a comfortable width, then controls at their own widths, and the last one at the right edge.
// Rows with the same reserve have fields of the same width.
type fieldRow struct{ reserve float32 }

func (fieldRow) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(0, objects[0].MinSize().Height)
}

func (r fieldRow) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	x := float32(0)
	for i, o := range objects {
		width := o.MinSize().Width
		switch i {
		case 0:
			width = max(80, min(320, size.Width-r.reserve))
		case len(objects) - 1:
			x = size.Width - width
		}
		o.Move(fyne.NewPos(whole(x), 0))
		o.Resize(fyne.NewSize(width, size.Height))
		x += width + theme.Padding()
	}
}

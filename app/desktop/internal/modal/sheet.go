package modal

import (
	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/ui"
)

// A Sheet is a dialog that stays until its owner closes it, or the user presses Escape.
type Sheet struct{ dialog *dialog }

// NewSheet returns a sheet that does not show yet.
func (ds *Dialogs) NewSheet() Sheet { return Sheet{ds.newDialog()} }

// OnEscape replaces what Escape does.
func (s Sheet) OnEscape(action func()) { s.dialog.escape = action }

// NewEntry returns a line of text that knows Enter and Escape.
func (s Sheet) NewEntry(text string, submit func()) *ui.Entry { return s.dialog.newEntry(text, submit) }

// A Button is at the foot of a sheet.
type Button interface {
	fyne.CanvasObject
	fyne.Disableable
	SetText(string)
}

// AddButton adds a button to the foot. The first is the main one.
func (s Sheet) AddButton(label string, action func()) Button {
	s.dialog.addButton(label, action)
	return s.dialog.buttons[len(s.dialog.buttons)-1]
}

// Show shows the sheet. A focus of nil is its main button.
func (s Sheet) Show(title string, width float32, focus fyne.Focusable, body ...fyne.CanvasObject) {
	if focus == nil {
		focus = s.dialog.buttons[0]
	}
	s.dialog.show(title, width, focus, body...)
}

// Close hides the sheet for good.
func (s Sheet) Close() { s.dialog.close() }

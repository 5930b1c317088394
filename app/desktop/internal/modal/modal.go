// Package modal holds the window's dialogs. Unlike Fyne's, each can be worked by keys alone,
// and choosing a file does not touch it.
package modal

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine/guard"
)

const textWidth = 480

// Dialogs shows dialogs over a canvas.
type Dialogs struct {
	canvas fyne.Canvas
	open   []*dialog
}

// Over returns the dialogs of a canvas.
func Over(c fyne.Canvas) *Dialogs { return &Dialogs{canvas: c} }

// Showing reports whether a dialog awaits the user.
func (ds *Dialogs) Showing() bool { return len(ds.open) > 0 }

// TypedKey takes a key that no widget has a use for, as after a click beside the fields of a dialog.
func (ds *Dialogs) TypedKey(key *fyne.KeyEvent) {
	if !ds.Showing() {
		return
	}
	switch d := ds.open[len(ds.open)-1]; {
	case ds.canvas.Overlays().Top() != d.popUp:
	case key.Name == fyne.KeyEscape:
		d.escape()
	case (key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter) && !d.buttons[0].Disabled():
		d.buttons[0].OnTapped()
	}
}

// An Answer is a button that closes a dialog and then calls Do, unless that is nil.
type Answer struct {
	Label string
	Do    func()
	Safe  bool // Escape gives it, though it is not the last
}

type dialog struct {
	owner   *Dialogs
	popUp   *widget.PopUp
	buttons []*button
	escape  func()
}

// A button takes Enter as well as Space, and passes on Escape and the arrows.
type button struct {
	ui.Button
	dialog *dialog
}

func (b *button) TypedKey(key *fyne.KeyEvent) {
	switch key.Name {
	case fyne.KeyReturn, fyne.KeyEnter, fyne.KeySpace:
		b.OnTapped()
	case fyne.KeyEscape:
		b.dialog.escape()
	case fyne.KeyLeft:
		b.dialog.owner.canvas.FocusPrevious()
	case fyne.KeyRight:
		b.dialog.owner.canvas.FocusNext()
	}
}

func (ds *Dialogs) newDialog() *dialog {
	d := &dialog{owner: ds}
	d.escape = d.close
	return d
}

func (d *dialog) addButton(label string, action func()) {
	b := &button{dialog: d}
	b.Text, b.OnTapped = label, func() { guard.Do(action) }
	if len(d.buttons) == 0 {
		b.Importance = widget.HighImportance
	}
	b.ExtendBaseWidget(b)
	d.buttons = append(d.buttons, b)
}

func (d *dialog) newEntry(text string, submit func()) *ui.Entry {
	e := ui.NewEntry("")
	e.SetText(text)
	e.OnSubmitted = func(string) { guard.Do(submit) }
	e.OnKey = func(key fyne.KeyName) bool {
		if key == fyne.KeyEscape {
			d.escape()
		}
		return key == fyne.KeyEscape
	}
	return e
}

func (d *dialog) show(title string, width float32, focus fyne.Focusable, body ...fyne.CanvasObject) {
	heading := ui.NewText(title)
	heading.Font, heading.Style.Bold = theme.SizeNameSubHeadingText, true
	buttons := container.New(layout.NewCustomPaddedHBoxLayout(8), layout.NewSpacer())
	for _, b := range d.buttons {
		buttons.Add(container.NewGridWrap(fyne.NewSize(max(88, ui.Ceil(b.MinSize().Width)+12), 30), b))
	}
	page := container.New(ui.Flow(ui.Margin), slices.Concat([]fyne.CanvasObject{heading}, body, []fyne.CanvasObject{buttons})...)
	page.Resize(fyne.NewSize(width, 0))
	d.popUp = widget.NewModalPopUp(ui.Inset(16, ui.Margin, container.New(ui.Columns{{Width: width}}, page)), d.owner.canvas)
	d.owner.open = append(d.owner.open, d)
	d.popUp.Show()
	d.owner.canvas.Focus(focus)
}

func (d *dialog) close() {
	d.owner.open = slices.DeleteFunc(d.owner.open, func(other *dialog) bool { return other == d })
	d.owner.HideAlone(d.popUp.Hide)
}

// HideAlone calls a function that hides one overlay, and keeps those above it. Fyne takes them away too,
// and the window would wait for ever for a dialog that nobody can see.
func (ds *Dialogs) HideAlone(hide func()) {
	overlays := ds.canvas.Overlays()
	before, focused := slices.Clone(overlays.List()), ds.canvas.Focused()
	hide()
	if next := len(overlays.List()) + 1; next < len(before) {
		for _, above := range before[next:] {
			overlays.Add(above)
		}
		ds.canvas.Focus(focused)
	}
}

func prose(text string) *ui.Prose {
	p := ui.NewProse()
	var paragraphs []ui.Paragraph
	for line := range strings.SplitSeq(text, "\n") {
		paragraphs = append(paragraphs, ui.Paragraph{Text: line})
	}
	p.Set(paragraphs...)
	return p
}

// Ask shows a question. Enter gives the first answer, and Escape the last.
func (ds *Dialogs) Ask(title, text string, answers ...Answer) {
	ds.Show(title, prose(text), answers...)
}

// Show is Ask with any content.
func (ds *Dialogs) Show(title string, content fyne.CanvasObject, answers ...Answer) {
	d := ds.newDialog()
	for _, answer := range answers {
		d.escape = func() {
			if d.close(); answer.Do != nil {
				answer.Do()
			}
		}
		d.addButton(answer.Label, d.escape)
	}
	if safe := slices.IndexFunc(answers, func(a Answer) bool { return a.Safe }); safe >= 0 {
		d.escape = d.buttons[safe].OnTapped
	}
	d.show(title, textWidth, d.buttons[0], content)
}

// Tell shows a message.
func (ds *Dialogs) Tell(title, text string) { ds.Ask(title, text, Answer{Label: "OK"}) }

// Prompt asks for a line of text, until accept takes it or the user gives up.
func (ds *Dialogs) Prompt(title, text, initial string, accept func(string) error) {
	d, refusal := ds.newDialog(), newRefusal()
	var entry *ui.Entry
	submit := func() {
		if err := accept(entry.Text); err != nil {
			refusal.Set(err.Error(), theme.ColorNameError)
			return
		}
		d.close()
	}
	entry = d.newEntry(initial, submit)
	d.addButton("OK", submit)
	d.addButton("Cancel", d.close)
	d.show(title, textWidth, entry, prose(text), entry, refusal)
	entry.SelectAll()
}

func newRefusal() *ui.Text {
	t := ui.NewText("")
	t.KeepEnd = true
	return t
}

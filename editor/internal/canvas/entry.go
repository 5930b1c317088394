package canvas

import (
	"cmp"
	"image"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/assets/colors"
)

// Typing is a text for the user to change in place.
type Typing struct {
	Over          image.Rectangle
	Text          string
	Example, Help string
	Lines         bool // there may be several, and Shift+Enter starts one
	// Accept takes the new text. After an error the entry stays open, with that error beside it.
	Accept func(string) error
}

// An entry takes text in place. Enter, or a click elsewhere, commits it, and Escape drops it.
type entry struct {
	widget.Entry
	view    *View
	typing  Typing // its Accept is nil while the entry is closed
	refusal error
}

func newEntry(v *View) *entry {
	e := &entry{view: v}
	e.ExtendBaseWidget(e)
	e.Hidden = true
	e.OnChanged = func(string) {
		e.refusal = nil
		e.place()
		v.surface.Refresh()
	}
	return e
}

// EditText opens the entry over a part of the scene, unless it still holds a text that is refused.
func (v *View) EditText(t Typing) {
	e := v.entry
	if e.commit() != nil {
		e.focus()
		return
	}
	e.MultiLine, e.Wrapping, e.PlaceHolder = t.Lines, fyne.TextWrap(fyne.TextTruncateClip), t.Example
	if t.Lines {
		e.Wrapping = fyne.TextWrapWord
	}
	e.SetText(t.Text)
	e.open(t, nil)
	e.focus()
	e.TypedShortcut(&fyne.ShortcutSelectAll{})
}

// CommitText ends the typing, if there is any. If the text is refused, the entry stays open.
func (v *View) CommitText() error { return v.entry.commit() }

// DropText closes the entry without using its text, which it returns.
func (v *View) DropText() string {
	v.entry.close()
	return v.entry.Text
}

func (e *entry) open(t Typing, refusal error) {
	e.typing, e.refusal = t, refusal
	e.Show()
	e.view.Refresh() // which also places it
}

func (e *entry) focus() { Focus(e.view, e) }

// advice returns what to show beside the entry.
func (e *entry) advice() (string, colors.Name) {
	if e.refusal != nil {
		return e.refusal.Error() + "\nCorrect it, or press Escape to take it back.", colors.Error
	}
	return e.typing.Help, colors.Muted
}

// place covers its part of the scene and grows with its text, as far as it stays within the view.
func (e *entry) place() {
	const leastWidth, widestLines = 120, 480
	if e.typing.Accept == nil {
		return
	}
	from, to, room := e.view.ToView(e.typing.Over.Min), e.view.ToView(e.typing.Over.Max), e.view.Size()
	var text fyne.Size
	for line := range strings.SplitSeq(cmp.Or(e.Text, e.PlaceHolder), "\n") {
		measured := fyne.MeasureText(line+"MM", theme.TextSize(), fyne.TextStyle{})
		if e.MultiLine {
			measured = fyne.NewSize(min(measured.Width, widestLines), measured.Height*float32(1+int(measured.Width/widestLines)))
		}
		text = fyne.NewSize(max(text.Width, measured.Width), text.Height+measured.Height)
	}
	size := fyne.NewSize(max(to.X-from.X, leastWidth), to.Y-from.Y).Max(text.AddWidthHeight(2*theme.InnerPadding(), 3*theme.InnerPadding())).Max(e.MinSize()).Min(room)
	if !e.MultiLine {
		size.Height = e.MinSize().Height
	}
	e.Resize(size)
	e.Move(fyne.NewPos(
		round(max(0, min((from.X+to.X-size.Width)/2, room.Width-size.Width))),
		round(max(0, min((from.Y+to.Y-size.Height)/2, room.Height-size.Height))),
	))
}

func (e *entry) close() (t Typing) {
	if t, e.typing, e.refusal = e.typing, (Typing{}), nil; t.Accept != nil {
		e.Hide()
		e.view.Release()
		e.view.Refresh()
	}
	return t
}

func (e *entry) commit() error { return e.submit(e.close()) }

func (e *entry) submit(t Typing) (err error) {
	if t.Accept != nil {
		if err = t.Accept(e.Text); err != nil {
			e.open(t, err)
		}
	}
	return err
}

// FocusLost commits.
func (e *entry) FocusLost() {
	e.Entry.FocusLost()
	_ = e.commit() // the entry shows it
}

// KeyDown is for Fyne.
func (e *entry) KeyDown(key *fyne.KeyEvent) {
	e.view.Held(key.Name, true)
	e.Entry.KeyDown(key)
}

// KeyUp is for Fyne.
func (e *entry) KeyUp(key *fyne.KeyEvent) {
	e.view.Held(key.Name, false)
	e.Entry.KeyUp(key)
}

// TypedKey is for Fyne.
func (e *entry) TypedKey(key *fyne.KeyEvent) {
	switch enter := key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter; {
	case key.Name == fyne.KeyEscape:
		e.close()
		e.view.editor.Activate()
	case enter && (!e.MultiLine || !e.view.shift):
		t := e.close()
		if e.view.editor.Activate(); e.submit(t) != nil { // in that order, so that a dialog about the text keeps the focus
			e.focus()
		}
	default:
		e.Entry.TypedKey(key)
	}
}

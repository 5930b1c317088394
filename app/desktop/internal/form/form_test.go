package form

import (
	"errors"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
)

func show(t *testing.T, row Row) (*Form, fyne.Canvas) {
	test.NewTempApp(t).Settings().SetTheme(assets.Theme(assets.Light))
	f := New()
	w := test.NewTempWindow(t, f.View)
	w.Resize(fyne.NewSize(300, 400))
	f.Show("subject", []Row{row})
	return f, w.Canvas()
}

func TestSuggestionIsApplied(t *testing.T) {
	applied := ""
	f, canvas := show(t, Row{Key: "class", Kind: Text, Options: []string{"Job", "Packet"}, Apply: func(value string) error {
		applied = value
		return nil
	}})
	test.Tap(f.lines[0].extra)
	menu := canvas.Focused().(*widget.PopUpMenu)
	menu.ActivateNext()
	menu.ActivateNext()
	if menu.TriggerLast(); applied != "Packet" {
		t.Errorf("the second suggestion applied %q", applied)
	}
}

func TestRefusedLinesStayAsTyped(t *testing.T) {
	row := Row{Key: "code", Kind: Lines, Value: "skip", Apply: func(string) error { return errors.New("it is no statement") }}
	f, canvas := show(t, row)
	entry := f.Control("code").(*ui.Entry)
	canvas.Focus(entry)
	test.Type(entry, "one")
	entry.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
	test.Type(entry, "two")
	err := f.Commit()
	if f.Show("subject", []Row{row}); err == nil || entry.Text != "one\ntwo" {
		t.Errorf("after the refusal %v the field has %q", err, entry.Text)
	}
}

package ui

import (
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"
)

func TestButtonsAndCheckBoxesLeaveEscapeToTheWindow(t *testing.T) {
	test.NewTempApp(t)
	button, check := new(Button), new(Check)
	button.ExtendBaseWidget(button)
	check.ExtendBaseWidget(check)
	passed := 0
	test.NewTempWindow(t, container.NewVBox(button, check)).Canvas().SetOnTypedKey(func(*fyne.KeyEvent) { passed++ })
	escape := &fyne.KeyEvent{Name: fyne.KeyEscape}
	button.TypedKey(escape)
	if check.TypedKey(escape); passed != 2 {
		t.Errorf("the window got Escape %d times, want 2", passed)
	}
}

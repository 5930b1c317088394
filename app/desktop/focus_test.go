package desktop

import (
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine"
)

func TestEveryControlPassesOnTheKeysOfTheWindow(t *testing.T) {
	u := newUser(t)
	u.openText(idleServers)
	var controls []fyne.Focusable
	u.visit(func(o fyne.CanvasObject) {
		if control, ok := o.(fyne.Focusable); ok && ui.CanvasOf(o) != nil {
			controls = append(controls, control)
		}
	})
	if len(controls) < 10 {
		t.Fatalf("the window has only %d controls", len(controls))
	}
	var heard fyne.KeyName
	u.Canvas().SetOnTypedKey(func(key *fyne.KeyEvent) { heard = key.Name })
	for _, control := range controls {
		for _, key := range []fyne.KeyName{fyne.KeyF1, fyne.KeyF5, fyne.KeyF6, fyne.KeyF7, fyne.KeyF10} {
			heard = ""
			if control.TypedKey(&fyne.KeyEvent{Name: key}); heard != key {
				t.Errorf("a %T swallows %s", control, key)
			}
		}
	}
}

func TestAPrimaryButtonShowsTheFocus(t *testing.T) {
	u := newUser(t)
	u.openText(idleServers)
	run := u.commands.run.button
	parts := test.WidgetRenderer(run).Objects()
	ring := parts[len(parts)-1].(*canvas.Rectangle)
	if u.Canvas().Focus(run); !ring.Visible() {
		t.Error("Run has the focus and no ring")
	}
	if u.Canvas().FocusNext(); ring.Visible() {
		t.Error("Run keeps its ring")
	}
}

func TestTabSkipsTheSuggestions(t *testing.T) {
	u := newUser(t)
	u.openText(idleServers)
	u.editProbe(engine.Probe{})
	first := u.Canvas().Focused()
	u.Canvas().FocusNext()
	if next, ok := u.Canvas().Focused().(*ui.Entry); !ok || next == first {
		t.Errorf("Tab leads to a %T", u.Canvas().Focused())
	}
}

func TestANoteLeadsToItsPlace(t *testing.T) {
	u := newUser(t)
	u.openText(cycleOfWaits)
	u.press("Run")
	u.awaitState("finished")
	u.enterResults(problemsTab)
	u.key(fyne.KeyEnd)
	if u.key(fyne.KeyReturn); !u.browser.InCode() {
		t.Errorf("the last of %q does not lead to the code", u.run.shown.Report.Notes)
	}
}

func TestLabelsKeepClearOfTheirShortcuts(t *testing.T) {
	for _, c := range newUser(t).commands.all {
		if hasGap := strings.HasSuffix(c.item.Label, "  "); hasGap != (c.item.Shortcut != nil) {
			t.Errorf("%q has the shortcut %v", c.item.Label, c.item.Shortcut)
		}
	}
}

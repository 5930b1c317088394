package desktop

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"

	"sojourn/editor/document"
	"sojourn/library"
)

func (u *user) focusIsOn(text string) {
	u.Helper()
	if focused, _ := u.Canvas().Focused().(fyne.CanvasObject); focused == nil || !strings.Contains(textOf(focused), text) {
		u.Fatalf("the focus is not on %q, but on %T", text, focused)
	}
}

func TestWelcomeScreenOpensAnExampleByKeys(t *testing.T) {
	u := newUser(t)
	u.showWelcome()
	u.sees("New model", "Open…", "Markov chain", "Data abstraction", "will be listed here", "Queueing networks", "Web shop")
	u.await("a thumbnail", func() (drawn bool) {
		u.visit(func(o fyne.CanvasObject) {
			picture, ok := o.(*canvas.Image)
			drawn = drawn || ok && picture.Resource == nil && picture.Image != nil
		})
		return drawn
	})
	u.choose("Find…")
	u.types("m/m/1")
	u.key(fyne.KeyReturn)
	u.awaitState("ready")
	u.sees("Source", "Server", "Sink", "Press Run")
	u.canUse("Run")
}

func TestClosingEndsTheRunAndLeavesOnlyTheCommandsOfTheStart(t *testing.T) {
	u := newUser(t)
	usable := func() (labels []string) {
		for _, c := range u.commands.all {
			if c.enabled() {
				labels = append(labels, labelOf(c.item))
			}
		}
		return labels
	}
	atStart := usable()
	path := u.openText(endless)
	u.press("Run")
	u.await("steps", func() bool { return u.run.shown.Report.Steps > 0 })
	u.scribble()
	u.keepRecovery()
	u.choose("Close to Welcome Screen")
	u.press("Don't save")
	u.sees("New model", "model.poosl")
	if u.run != nil || u.Title() != appName || !slices.Equal(usable(), atStart) || u.read(path) != endless {
		t.Errorf("under the title %q these can be used: %q", u.Title(), usable())
	}
	if left, _ := os.ReadDir(recoveryFolder()); len(left) > 0 {
		t.Errorf("work that was given up is kept in %v", left)
	}
	u.commands.undo.invoke()
	u.key(fyne.KeyEnd)
	u.focusIsOn("model.poosl")
	u.key(fyne.KeyReturn)
	u.awaitState("ready")
	u.canUse("Run")
}

func TestMissingRecentFileIsShownUntilItIsRemoved(t *testing.T) {
	u := newUser(t)
	gone := filepath.Join(t.TempDir(), "gone.poosl")
	u.setRemembered([]string{gone})
	path := u.openText(endless)
	u.closeModel()
	u.sees("gone.poosl", "Not found in")
	u.key(fyne.KeyEnd)
	u.key(fyne.KeyReturn)
	u.sees("Cannot find gone.poosl")
	u.key(fyne.KeyEscape)
	if got := u.remembered(); !slices.Equal(got, []string{path, gone}) {
		t.Fatalf("after Keep the list is %q", got)
	}
	u.key(fyne.KeyReturn)
	u.press("Remove from the list")
	u.focusIsOn("model.poosl")
	u.key(fyne.KeyDelete)
	if u.sees("will be listed here"); len(u.remembered()) > 0 || u.read(path) != endless {
		t.Errorf("the list is %q", u.remembered())
	}
}

func TestPatternIsSavedUnderTheUsersNameWithItsStudy(t *testing.T) {
	u, pattern := newUser(t), library.Patterns()[0]
	u.choose("Pattern: " + pattern.Title())
	if u.Title() != "untitled.poosl (ready) - Sojourn" {
		t.Errorf("the title is %q", u.Title())
	}
	path := filepath.Join(t.TempDir(), "mine.poosl")
	u.Cleanup(u.shutDown)
	u.choose("Save")
	u.name(path)
	saved, err := document.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	if u.read(path) != pattern.Text() || len(saved.Studies()) == 0 || len(saved.Probes()) == 0 || len(saved.Layout()) == 0 {
		t.Errorf("it has the studies %v and the probes %v", saved.Studies(), saved.Probes())
	}
}

func TestExampleBringsItsDataAndOverwritesNone(t *testing.T) {
	example := library.Example{Name: "network-processor"}
	data := example.Data()[0]
	for _, before := range []string{"", "the user's own"} {
		u, folder := newUser(t), t.TempDir()
		u.Cleanup(u.shutDown)
		if u.openExample(example); u.read(u.beside(data)) != data.Text {
			t.Error("the copy lacks its data")
		}
		want := data.Text
		if before != "" {
			want = before
			u.write(filepath.Join(folder, data.Name), before)
		}
		u.choose("Save")
		u.name(filepath.Join(folder, "mine"))
		if got := u.read(filepath.Join(folder, data.Name)); got != want {
			t.Errorf("beside the saved model is %.20q, want %.20q", got, want)
		}
	}
}

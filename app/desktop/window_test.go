package desktop

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine/guard"
)

// A user works a window without a display. The test's goroutine plays the UI's.
type user struct {
	*testing.T
	*window
	posted chan func()
}

func newUser(t *testing.T) *user {
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv("LocalAppData", t.TempDir())
	u := &user{T: t, posted: make(chan func(), 64)}
	u.window = newWindow(test.NewTempApp(t), func(f func()) { u.posted <- f })
	u.incidents.stopWatching() // the window would carry on, and the test must not
	t.Cleanup(guard.Watch(func(p *guard.Panic) { panic(p.Cause + "\n" + p.Stack) }))
	return u
}

// process is a model of one process, whose method Go has that body.
func process(body string) string {
	return "process class P()\nports In\nmessages In?Job()\nvariables N : Integer, F : FileOut\ninit Go()()\nmethods Go()()\n" +
		body + "\nsystem instances Only : P()\nchannels { Only.In }\n"
}

var endless = process("delay 1; Go()()")

func (u *user) openText(text string) (path string) {
	path = filepath.Join(u.TempDir(), "model.poosl")
	u.Cleanup(u.shutDown) // before the folder goes
	u.write(path, text)
	u.open(path)
	u.await("the model", func() bool { return u.doc != nil && u.doc.Path() == path })
	return path
}

func (u *user) write(path, text string) {
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		u.Fatal(err)
	}
}

func (u *user) await(what string, done func() bool) {
	u.Helper()
	for deadline := time.After(2 * time.Minute); !done(); {
		select {
		case f := <-u.posted:
			f()
		case <-deadline:
			u.Fatalf("gave up waiting for %s; the window shows:\n%s", what, u.screen())
		}
	}
}

func (u *user) awaitState(word string) {
	u.Helper()
	u.await(word, func() bool { return strings.Contains(u.Title(), "("+word+")") })
}

// walk visits everything that is visible in some objects.
func walk(visitor func(fyne.CanvasObject), objects ...fyne.CanvasObject) {
	for _, o := range objects {
		if !o.Visible() {
			continue
		}
		visitor(o)
		switch o := o.(type) {
		case *fyne.Container:
			walk(visitor, o.Objects...)
		case fyne.Widget:
			walk(visitor, test.WidgetRenderer(o).Objects()...)
		}
	}
}

// visit walks over the window and its dialogs.
func (u *user) visit(visitor func(fyne.CanvasObject)) {
	walk(visitor, u.Content())
	walk(visitor, u.Canvas().Overlays().List()...)
}

func textOf(objects ...fyne.CanvasObject) string {
	var lines []string
	walk(func(o fyne.CanvasObject) {
		switch o := o.(type) {
		case *canvas.Text:
			lines = append(lines, o.Text)
		case *ui.Prose:
			lines = append(lines, o.String())
		}
	}, objects...)
	return strings.Join(lines, "\n")
}

// screen returns all the text in the window.
func (u *user) screen() string {
	return textOf(u.Content()) + "\n" + textOf(u.Canvas().Overlays().List()...)
}

func (u *user) sees(texts ...string) {
	u.Helper()
	screen := u.screen()
	for _, text := range texts {
		if !strings.Contains(screen, text) {
			u.Errorf("%q is not in the window, which shows:\n%s", text, screen)
		}
	}
}

func (u *user) press(label string) {
	u.Helper()
	type button interface {
		fyne.Widget
		fyne.Tappable
		fyne.Disableable
	}
	var found button
	u.visit(func(o fyne.CanvasObject) {
		if button, ok := o.(button); ok && !button.Disabled() && textOf(button) == label {
			found = button
		}
	})
	if found == nil {
		u.Fatalf("there is no %s button to press", label)
	}
	test.Tap(found)
}

func (u *user) choose(label string) {
	u.Helper()
	var items []*fyne.MenuItem
	for _, menu := range u.MainMenu().Items {
		items = append(items, menu.Items...)
	}
	for i := 0; i < len(items); i++ {
		if item := items[i]; item.ChildMenu != nil {
			items = append(items, item.ChildMenu.Items...)
		} else if labelOf(item) == label && !item.Disabled {
			item.Action()
			return
		}
	}
	u.Fatalf("there is no menu entry %s to choose", label)
}

func (u *user) canUse(want string) {
	u.Helper()
	var usable []string
	for _, c := range []*command{u.commands.run, u.commands.pause, u.commands.reset} {
		if !c.button.Disabled() {
			usable = append(usable, labelOf(c.item))
		}
	}
	if got := strings.Join(usable, " "); got != want {
		u.Errorf("the usable buttons are %q, want %q", got, want)
	}
}

func TestRunStopsWhenAccurate(t *testing.T) {
	u := newUser(t)
	u.openText(`importlib "performance.poosl"
process class P() ports messages variables M : LongRunSampleAverage, R : RandomGenerator init Start()()
methods
	Start()() M := new(LongRunSampleAverage) withParameters(0.99, 0.95); M identifyWith("Share"); R := new(RandomGenerator); Go()()
	Go()() M rewardRC(R random, true); delay 1; Go()()
system instances Only : P() channels`)
	u.press("Run")
	u.awaitState("accurate")
	u.sees("Share", "at 95%", "of 1%", "1 of 1 monitor accurate", "every monitor is accurate")
	u.canUse("Run Reset")

	u.choose("Convergence")
	u.await("the plot", func() (drawn bool) {
		u.visit(func(o fyne.CanvasObject) {
			img, ok := o.(*canvas.Image)
			drawn = drawn || ok && img.Image != nil && img.Image.Bounds().Dx() > 800
		})
		return drawn
	})
}

func TestPauseResumeAndReset(t *testing.T) {
	u := newUser(t)
	u.openText(endless)
	u.canUse("Run")
	u.press("Run")
	u.canUse("Pause Reset")
	u.await("steps", func() bool { return u.run.shown.Report.Steps > 0 })
	u.press("Pause")
	u.awaitState("paused")
	u.canUse("Run Reset")

	paused, steps := u.run, u.run.shown.Report.Steps
	u.press("Run")
	u.await("more steps", func() bool { return u.run.shown.Report.Steps > steps })
	if u.run != paused {
		t.Error("Run after Pause began a new run")
	}
	u.press("Reset")
	u.awaitState("ready")
	u.canUse("Run")
}

func TestResetEndsAnEndlessStep(t *testing.T) {
	u := newUser(t)
	u.openText(process("{while true do N := 1 od}"))
	u.press("Run")
	u.awaitState("busy")
	u.sees("Reset ends the run")
	stuck := u.run
	u.press("Reset")
	u.awaitState("ready")
	for deadline := time.After(time.Minute); stuck.Snapshot().Report.Stop != "interrupted"; {
		select {
		case <-stuck.Changed():
		case <-time.After(10 * time.Millisecond): // the window's pacer may have taken the signal
		case <-deadline:
			t.Fatal("the abandoned run is still looping")
		}
	}
}

func TestSeedReachesTheRun(t *testing.T) {
	u := newUser(t)
	u.openText(process("delay 1"))
	u.seed.SetText("soon")
	u.press("Run")
	u.sees("must be a whole number")
	u.press("OK")
	u.seed.SetText(" 42")
	u.press("Run")
	u.awaitState("finished")
	if seed := u.run.shown.Report.Seed; seed != 42 {
		t.Errorf("the run had seed %d", seed)
	}
}

func TestSyntaxErrorShowsUntilMendedOnDisk(t *testing.T) {
	u := newUser(t)
	path := u.openText(process("delay 1 + ; Go()()"))
	u.sees("model.poosl:7:", "delay 1 + ; Go()()", "^", "1 error")
	u.canUse("")

	u.write(path, endless)
	u.awaitState("ready")
	u.canUse("Run")
}

func TestRunTimeErrorShowsItsPlaceAndStack(t *testing.T) {
	u := newUser(t)
	u.openText(process("delay 2; N := N + 1"))
	u.press("Run")
	u.awaitState("failed")
	u.sees("model.poosl:7:", "N := N + 1", "^", "in Only at time 2", "Go")
}

func TestDeadlockShowsWhoIsBlocked(t *testing.T) {
	u := newUser(t)
	u.openText(process("In?Job()"))
	u.press("Run")
	u.awaitState("finished")
	notes := u.run.shown.Report.Notes
	if len(notes) == 0 || u.results.front() != problemsTab {
		t.Fatalf("notes %q, with tab %d in front", notes, u.results.front())
	}
	u.sees("no process can take a step", "In?Job")
}

func TestConsoleKeepsTheEndOfAFlood(t *testing.T) {
	u := newUser(t)
	u.openText(process(`{N := 0; while N < 200000 do N := N + 1; new(Console) writeLine("line " + N printString) od}`))
	u.press("Run")
	u.awaitState("finished")
	u.sees("line 199999", "line 200000")
	if n := strings.Count(u.screen(), "line "); n > 30 {
		t.Errorf("%d lines are drawn, far more than are in sight", n)
	}
	u.choose("Copy Console Text")
	if text := u.app.Clipboard().Content(); !strings.HasPrefix(text, "line 190001\n") || !strings.HasSuffix(text, "line 200000\n") {
		t.Errorf("the clipboard has %d lines, from %.12q", strings.Count(text, "\n"), text)
	}
}

func TestFileOutsideTheModelsFolderNeedsAnAnswer(t *testing.T) {
	for _, answer := range []string{"Allow", "Refuse", "Reset"} {
		u := newUser(t)
		outside := filepath.Join(t.TempDir(), "out.txt")
		u.openText(process(`F := new(FileOut) destination("` + filepath.ToSlash(outside) + `") open; F write("hello")`))
		u.press("Run")
		u.awaitState("asking")
		u.sees("The model asks for access")
		u.press(answer)
		u.awaitState(map[string]string{"Allow": "finished", "Refuse": "failed", "Reset": "ready"}[answer])
		u.shutDown()
		if text, _ := os.ReadFile(outside); (string(text) == "hello") != (answer == "Allow") || u.Canvas().Overlays().Top() != nil {
			t.Errorf("after %s the file holds %q, under the dialog %v", answer, text, u.Canvas().Overlays().Top())
		}
	}
}

func TestUnreadableFileLeavesTheModelOpen(t *testing.T) {
	u := newUser(t)
	path := u.openText(endless)
	u.open(path + ".missing")
	u.await("a dialog", func() bool { return u.Canvas().Overlays().Top() != nil })
	u.sees(cannotOpen)
	if u.doc.Path() != path {
		t.Errorf("the window now has %s", u.doc.Path())
	}
}

func TestADialogTakesKeysAfterAClickBesideItsButtons(t *testing.T) {
	u := newUser(t)
	for _, key := range []fyne.KeyName{fyne.KeyEscape, fyne.KeyReturn} {
		u.choose("About")
		u.Canvas().Unfocus()
		if u.Canvas().OnTypedKey()(&fyne.KeyEvent{Name: key}); u.dialogs.Showing() {
			t.Fatalf("%s does not close the dialog", key)
		}
	}
}

func TestADialogOutlivesTheOneThatOpenedIt(t *testing.T) {
	u := newUser(t)
	u.dialogs.Prompt("First", "", "", func(string) error {
		u.dialogs.Tell("Second", "")
		return nil
	})
	u.press("OK")
	u.sees("Second")
	if u.key(fyne.KeyEscape); u.dialogs.Showing() || u.Canvas().Overlays().Top() != nil {
		t.Errorf("the window still waits, and shows:\n%s", u.screen())
	}
}

func TestAppearanceIsRemembered(t *testing.T) {
	u := newUser(t)
	u.choose("Light")
	if got := appearance(u.app); got != "light" {
		t.Errorf("the preference is %q", got)
	}
}

func TestEveryShortcutIsUnique(t *testing.T) {
	owners := map[string]string{}
	for _, c := range newUser(t).commands.all {
		if key := c.item.Shortcut; key != nil {
			if other, taken := owners[key.ShortcutName()]; taken {
				t.Errorf("%s and %s share a shortcut", other, labelOf(c.item))
			}
			owners[key.ShortcutName()] = labelOf(c.item)
		}
	}
}

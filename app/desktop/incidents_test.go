package desktop

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"sojourn/app/desktop/internal/panel"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/syntax"
	"sojourn/plots"
)

const unsavedLine = "// not saved\n"

// newUnluckyUser has unsaved work, in a window that meets a panic as the real one does.
func newUnluckyUser(t *testing.T) *user {
	u := newUser(t)
	u.guardAll(func(f func()) { u.posted <- f })
	u.openText(endless)
	if err := u.doc.Apply(document.Change{Edits: []syntax.Edit{{Path: u.doc.Path(), Text: unsavedLine}}}); err != nil {
		t.Fatal(err)
	}
	return u
}

func slip() { panic("a slip") }

// expectRescue follows the paths in the dialog, and closes it.
func (u *user) expectRescue(inReport string) {
	u.Helper()
	u.await("the message", func() bool { return strings.Contains(u.screen(), internalError) })
	u.press("Copy and close")
	paths := regexp.MustCompile(`is in\n(.*)`).FindAllStringSubmatch(u.app.Clipboard().Content(), -1)
	if len(paths) != 2 {
		u.Fatalf("the message is %q", u.app.Clipboard().Content())
	}
	if copied, _ := os.ReadFile(paths[0][1]); string(copied) != unsavedLine+endless {
		u.Errorf("the copy holds %q", copied)
	}
	if report, _ := os.ReadFile(paths[1][1]); !strings.Contains(string(report), inReport) {
		u.Errorf("the report holds %q", report)
	}
	if kept, _ := os.ReadDir(recoveryFolder()); len(kept) != 1 {
		u.Errorf("the recovery copies are %v", kept)
	}
}

func TestTheWindowSavesTheWorkAndCarriesOnAfterAPanic(t *testing.T) {
	for name, cause := range map[string]func(*user){
		"command": func(u *user) { u.command("Slip", nil, always, slip).invoke() },
		"posted":  func(u *user) { u.later(0, slip) },
		"answer": func(u *user) {
			u.dialogs.Prompt("Slip", "", "", func(string) error { slip(); return nil })
			u.press("OK")
		},
		"run": func(u *user) {
			u.press("Run")
			u.run.Do(func(*engine.Run) { slip() })
			u.awaitState("failed")
		},
		"export": func(u *user) {
			u.exportStream("Slip", "slip", ".txt", func(io.Writer) error { slip(); return nil })
			u.press("Export")
		},
		"plot": func(u *user) {
			view := panel.NewPlotView(u.post, func() bool { return true })
			view.Hint.View.Resize(fyne.NewSize(300, 200))
			view.Set("slip", func() plots.Figure { slip(); return plots.Figure{} })
		},
	} {
		t.Run(name, func(t *testing.T) {
			u := newUnluckyUser(t)
			cause(u)
			u.expectRescue("desktop.slip")
			for u.dialogs.Showing() {
				u.Canvas().OnTypedKey()(&fyne.KeyEvent{Name: fyne.KeyEscape})
			}
			u.press("Run")
			u.await("steps", func() bool { return u.run.shown.Report.Steps > 0 && u.run.shown.Err == nil })
		})
	}
}

func TestAPanicInTheLoopIsToldAtTheNextStart(t *testing.T) {
	u := newUnluckyUser(t)
	if ended, mayRestart := u.runLoop(slip); ended || !mayRestart {
		t.Fatalf("ended %v, may restart %v", ended, mayRestart)
	}
	if _, mayRestart := u.runLoop(slip); mayRestart {
		t.Error("a program that fails before its message is read would restart for ever")
	}
	u.shutDown()
	next := &user{T: t, posted: make(chan func(), 64)}
	next.window = newWindow(test.NewTempApp(t), func(f func()) { next.posted <- f })
	defer next.shutDown()
	next.start("")
	next.expectRescue("desktop.slip")
	if next.start(""); next.dialogs.Showing() {
		t.Errorf("it is told twice:\n%s", next.screen())
	}
}

func TestTheCopyGoesElsewhereIfTheCacheTakesNothing(t *testing.T) {
	u := newUnluckyUser(t)
	t.Setenv("TMPDIR", t.TempDir())
	if err := os.MkdirAll(filepath.Dir(incidentFolder()), 0o700); err != nil {
		t.Fatal(err)
	}
	u.write(incidentFolder(), "in the way")
	u.later(0, slip)
	u.expectRescue("desktop.slip")
}

func TestAFatalErrorIsToldAtTheNextStart(t *testing.T) {
	u := newUser(t)
	if err := os.MkdirAll(incidentFolder(), 0o700); err != nil {
		t.Fatal(err)
	}
	u.write(filepath.Join(incidentFolder(), fatalName), "fatal error: stack overflow")
	u.start("")
	u.sees(internalError)
	u.press("OK")
	reports, _ := filepath.Glob(filepath.Join(incidentFolder(), "*", reportName))
	if u.start(""); len(reports) != 1 || u.dialogs.Showing() {
		t.Errorf("the reports are %v, and the window shows:\n%s", reports, u.screen())
	}
}

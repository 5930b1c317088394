package desktop

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/editor/document"
	"sojourn/library"
)

func (u *user) read(path string) string {
	u.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		u.Fatal(err)
	}
	return string(text)
}

// name answers a choice of file.
func (u *user) name(path string) {
	u.types(path)
	u.key(fyne.KeyReturn)
}

// scribble makes an unsaved edit.
func (u *user) scribble() {
	u.browser.ShowCode()
	u.types("/* mine */")
}

func TestUnsavedWorkIsAskedAbout(t *testing.T) {
	u := newUser(t)
	path := u.openText(endless)
	u.scribble()
	doc := u.doc
	for _, command := range []string{"POOSL Model", "Pattern: Data abstraction", "Open…", "M/M/1 queue", path, "Close to Welcome Screen", "Quit"} {
		u.choose(command)
		u.sees("Save the changes to model.poosl?")
		u.key(fyne.KeyEscape)
		if u.doc != doc || u.closed || u.dialogs.Showing() {
			t.Fatalf("%s went on after Cancel", command)
		}
	}

	u.choose("POOSL Model")
	u.key(fyne.KeyReturn)
	if !strings.HasPrefix(u.read(path), "/* mine */") || !u.doc.Untitled() {
		t.Errorf("after Save the file has %.20q, and the window %s", u.read(path), u.doc.Path())
	}
	u.scribble()
	u.choose("Quit")
	u.press("Don't save")
	if !u.closed {
		t.Error("the window is still open")
	}
}

func TestSaveAsAsksBeforeItReplacesAndTouchesNothingUntilThen(t *testing.T) {
	u := newUser(t)
	path := filepath.Join(t.TempDir(), "taken.poosl")
	u.write(path, "precious")
	u.choose("M/M/1 queue")
	u.choose("Save")
	u.name(strings.TrimSuffix(path, ".poosl"))
	u.sees("Replace the file?")
	u.key(fyne.KeyEscape)
	if u.read(path) != "precious" {
		t.Fatalf("after Cancel the file has %.20q", u.read(path))
	}
	u.key(fyne.KeyReturn)
	u.press("Replace")
	if u.read(path) != library.Examples()[0].Text() || u.Title() != "taken.poosl (ready) - Sojourn" || u.recent()[0] != path {
		t.Errorf("the file has %.20q, under the title %q", u.read(path), u.Title())
	}
}

func TestFailedSaveSaysWhyAndKeepsTheWork(t *testing.T) {
	u := newUser(t)
	path := u.openText(endless)
	u.scribble()
	u.choose("Save As…")
	u.name(filepath.Join(path, "inside a file.poosl"))
	u.sees(cannotSave, "still in the window")
	u.key(fyne.KeyEscape)
	if u.read(path) != endless || u.doc.Path() != path || !strings.HasPrefix(u.Title(), "*") || !strings.HasPrefix(u.text(), "/* mine */") {
		t.Errorf("the window has %.20q of %s, under the title %q", u.text(), u.doc.Path(), u.Title())
	}
}

func TestChangeOnDiskIsAskedAboutIfThereAreEdits(t *testing.T) {
	for answer, want := range map[string]string{"Keep mine": "/* mine */", "Reload": "// theirs"} {
		u := newUser(t)
		path := u.openText(endless)
		u.scribble()
		u.write(path, "// theirs\n"+endless)
		u.await("the question", u.dialogs.Showing)
		u.sees("Another program has changed model.poosl")
		u.press(answer)
		u.choose("Save")
		if !strings.HasPrefix(u.read(path), want) || u.dialogs.Showing() {
			t.Errorf("after %s and Save the file has %.20q", answer, u.read(path))
		}
	}
}

func TestRecoveryFileLastsAsLongAsTheUnsavedWork(t *testing.T) {
	u := newUser(t)
	u.openText(endless)
	kept := func() []string {
		files, _ := filepath.Glob(filepath.Join(recoveryFolder(), "*.json"))
		return files
	}
	u.scribble()
	u.await("a recovery file", func() bool { return len(kept()) == 1 })
	if !strings.Contains(u.read(kept()[0]), "/* mine */") || len(document.Recoverable(recoveryFolder())) != 0 {
		t.Error("the recovery file lacks the edit, or is offered while its program runs")
	}
	if u.choose("Save"); len(kept()) != 0 {
		t.Errorf("Save left %v", kept())
	}
}

func TestEditToAnImportedFileIsMarkedAndSaved(t *testing.T) {
	u := newUser(t)
	folder := t.TempDir()
	top, part := filepath.Join(folder, "top.poosl"), filepath.Join(folder, "part.poosl")
	class, system, _ := strings.Cut(endless, "system")
	u.write(part, class)
	u.write(top, "import \"part.poosl\"\nsystem"+system)
	u.choose("Open…")
	u.name(top)
	u.awaitState("ready")

	u.browser.Diagram.OnOpened("Only")
	u.choose("Show in Code")
	u.key(fyne.KeyHome)
	u.key(fyne.KeyHome)
	u.types("/* mine */")
	u.sees("*part.poosl")
	u.choose("Save")
	if !strings.Contains(u.read(part), "/* mine */") || strings.Contains(u.screen(), "*part.poosl") {
		t.Errorf("the imported file has %.40q", u.read(part))
	}
}

func TestExport(t *testing.T) {
	u := newUser(t)
	model := u.openText(endless)
	for command, want := range map[string]struct{ name, content string }{
		"Diagram as SVG…": {"model.svg", "<svg"}, "Diagram as PNG…": {"model.png", "\x89PNG"},
		"Diagram as PDF…": {"model.pdf", "%PDF"}, "Plain POOSL…": {"model-plain.poosl", "process class P"},
	} {
		u.choose(command)
		u.key(fyne.KeyReturn)
		if got := u.read(filepath.Join(filepath.Dir(model), want.name)); !strings.Contains(got, want.content) {
			t.Errorf("%s wrote %.40q", command, got)
		}
	}

	u.choose("Plain POOSL…")
	u.name("model")
	u.press("Replace")
	u.sees("a file of the model itself")
}

package code

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"sojourn/assets"
	"sojourn/editor/document"
)

func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "4"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	test.NewApp().Settings().SetTheme(assets.Theme(assets.Light))
	os.Exit(m.Run())
}

// A rig is a focused editor in a window, with a clock that moves only when told.
type rig struct {
	*Editor
	t      testing.TB
	window fyne.Window
	clock  time.Time
	timers []*func()
}

// newRig edits a text in which ‸ is the caret, or two of them are the selection.
func newRig(t testing.TB, content string) *rig {
	r := &rig{Editor: NewEditor(), t: t, clock: time.Unix(1, 0)}
	r.now = func() time.Time { return r.clock }
	r.after = func(_ time.Duration, f func()) func() {
		r.timers = append(r.timers, &f)
		return func() { f = func() {} }
	}
	r.OnError = func(err error) { t.Errorf("the editor reported: %v", err) }
	r.window = test.NewTempWindow(t, r.Editor)
	r.window.Resize(fyne.NewSize(800, 480))
	r.window.Canvas().Focus(r.Editor)
	r.load(content)
	return r
}

func (r *rig) load(content string) {
	anchor := max(0, strings.Index(content, "‸"))
	content = strings.Replace(content, "‸", "", 1)
	caret := max(anchor, strings.Index(content, "‸"))
	doc := document.NewFrom("model.poosl", strings.Replace(content, "‸", "", 1))
	r.ShowFile(doc, doc.Path())
	r.moveTo(anchor, caret)
}

// openFiles opens top.poosl among files that are given by name.
func openFiles(t *testing.T, files map[string]string) *rig {
	dir := t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	doc, err := document.Open(filepath.Join(dir, "top.poosl"))
	if err != nil {
		t.Fatal(err)
	}
	r := newRig(t, "")
	r.ShowFile(doc, doc.Path())
	return r
}

func (r *rig) wait() {
	due := r.timers
	r.clock, r.timers = r.clock.Add(time.Second), nil
	for _, f := range due {
		(*f)()
	}
}

// analyse does what the window does when typing pauses.
func (r *rig) analyse() { r.doc.Analysis()()() }

func (r *rig) write(s string) {
	for _, c := range s {
		if c == '\n' {
			r.press("Return")
		} else {
			r.window.Canvas().Focused().TypedRune(c)
		}
	}
}

// press delivers keys such as "Ctrl+Shift+Left" the way that Fyne's desktop driver does.
func (r *rig) press(keys string) {
	standard := map[string]fyne.Shortcut{
		"Ctrl+X": &fyne.ShortcutCut{}, "Ctrl+C": &fyne.ShortcutCopy{}, "Ctrl+V": &fyne.ShortcutPaste{},
		"Ctrl+A": &fyne.ShortcutSelectAll{}, "Ctrl+Z": &fyne.ShortcutUndo{}, "Ctrl+Y": &fyne.ShortcutRedo{},
	}
	for key := range strings.FieldsSeq(keys) {
		var modifier fyne.KeyModifier
		for name, m := range map[string]fyne.KeyModifier{"Ctrl+": primary, "Shift+": fyne.KeyModifierShift, "Alt+": fyne.KeyModifierAlt} {
			if strings.Contains(key, name) {
				modifier |= m
			}
		}
		name, target := fyne.KeyName(key[strings.LastIndex(key, "+")+1:]), r.window.Canvas().Focused()
		switch shift := (&fyne.KeyEvent{Name: desktop.KeyShiftLeft}); {
		case standard[key] != nil:
			target.(fyne.Shortcutable).TypedShortcut(standard[key])
		case modifier == fyne.KeyModifierShift:
			target.(desktop.Keyable).KeyDown(shift)
			target.TypedKey(&fyne.KeyEvent{Name: name})
			target.(desktop.Keyable).KeyUp(shift)
		case modifier != 0:
			target.(fyne.Shortcutable).TypedShortcut(&desktop.CustomShortcut{KeyName: name, Modifier: modifier})
		default:
			target.TypedKey(&fyne.KeyEvent{Name: name})
		}
	}
}

// over returns a point in the first character of a piece of the text.
func (r *rig) over(piece string) fyne.Position {
	r.t.Helper()
	at := strings.Index(r.file.Text(), piece)
	if at < 0 {
		r.t.Fatalf("the text has no %q", piece)
	}
	return fyne.NewPos(r.page.x(r.file.Column(at))+2, r.page.y(r.file.LineAt(at))+5)
}

func mouse(at fyne.Position, modifier fyne.KeyModifier) *desktop.MouseEvent {
	return &desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: at}, Button: desktop.MouseButtonPrimary, Modifier: modifier}
}

func (r *rig) click(at fyne.Position, modifier fyne.KeyModifier) {
	r.page.MouseDown(mouse(at, modifier))
	r.page.MouseUp(mouse(at, modifier))
}

func (r *rig) dragTo(at fyne.Position) {
	r.page.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: at}})
}

// state returns the document's text with the selection marked in it.
func (r *rig) state() string {
	s, at := r.doc.Text(r.Path()), r.file.selection()
	if at.Empty() {
		return s[:at.Start] + "‸" + s[at.Start:]
	}
	return s[:at.Start] + "‸" + s[at.Start:at.End] + "‸" + s[at.End:]
}

func (r *rig) want(state string) {
	r.t.Helper()
	if got := r.state(); got != state {
		r.t.Fatalf("the text is\n%q, want\n%q", got, state)
	}
}

func (r *rig) wantIn(whole, part string) {
	r.t.Helper()
	if !strings.Contains(whole, part) {
		r.t.Fatalf("there is no %q in\n%s", part, whole)
	}
}

// writing returns what a widget has drawn, with a bar after each text object.
func writing(d *drawn) string {
	var s strings.Builder
	for _, o := range d.objects {
		if t, ok := o.(*canvas.Text); ok {
			s.WriteString(t.Text + "|")
		}
	}
	return s.String()
}

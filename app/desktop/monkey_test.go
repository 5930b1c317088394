package desktop

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/document"
	"sojourn/engine/guard"
	"sojourn/engine/syntax"
	"sojourn/library"
)

var (
	monkeySeed    = flag.Uint64("monkey.seed", 1, "the seed of the random clicker")
	monkeyActions = flag.Int("monkey.actions", 360, "how many actions the random clicker takes")
)

// A user who clicks and types at random never meets an internal error, can close every dialog, can undo all the
// way back, and gets back what was saved.
//
// Each visit has a window, a model and a stream of random numbers of its own, so -run Monkey/N repeats one alone.
// It repeats exactly, unless a run or a timer gets further in the meantime; the log tells what was done.
func TestMonkey(t *testing.T) {
	byKind := map[string][]library.Example{}
	for _, example := range library.Examples() {
		kind := ""
		if match := regexp.MustCompile(`(?m)^kind = "(\w+)"`).FindStringSubmatch(example.Text()); match != nil {
			kind = match[1]
		}
		byKind[kind] = append(byKind[kind], example)
	}
	kinds := slices.Sorted(maps.Keys(byKind))
	const longestVisit = 250
	visits := max(len(kinds), (*monkeyActions+longestVisit-1)/longestVisit)
	used := map[string]int{}
	for visit := range visits {
		t.Run(fmt.Sprintf("%03d", visit), func(t *testing.T) {
			m := newMonkey(t, rand.New(rand.NewPCG(*monkeySeed, uint64(visit))), used)
			examples := byKind[""] // once each kind has had its turn, POOSL has every other
			if visit < len(kinds) {
				examples = byKind[kinds[visit]]
			} else if visit%2 == 1 {
				examples = byKind[kinds[1+visit/2%(len(kinds)-1)]]
			}
			m.explore(anyOf(m, examples), (*monkeyActions+visit)/visits)
		})
	}
	t.Logf("seed %d: %d actions, with %d different menu entries", *monkeySeed, *monkeyActions, len(used))
}

// A monkey is a user with hands and no plan.
type monkey struct {
	*testing.T
	*window
	hands  hands
	random *rand.Rand
	folder string         // all that it writes lies here
	path   string         // of the model that it began with
	used   map[string]int // menu entries, by label
	log    []string

	followed *document.Document
	original string // its text when it was opened

	busyFor, brokenFor int // in actions

	mu     sync.Mutex
	posted []func()
	panics []*guard.Panic
}

// monkeyApp and monkeyDriver put fyne.Do on the test's goroutine, and tell the widgets what keys are held.
type monkeyApp struct {
	fyne.App
	driver monkeyDriver
}

type monkeyDriver struct {
	fyne.Driver
	m *monkey
}

func (a monkeyApp) Driver() fyne.Driver                      { return a.driver }
func (d monkeyDriver) DoFromGoroutine(f func(), _ bool)      { d.m.enqueue(f) }
func (d monkeyDriver) CurrentKeyModifiers() fyne.KeyModifier { return d.m.hands.modifiers }
func (d monkeyDriver) CreateSplashWindow() fyne.Window       { return d.CreateWindow("") }

var _ desktop.Driver = monkeyDriver{}

func newMonkey(t *testing.T, random *rand.Rand, used map[string]int) *monkey {
	m := &monkey{T: t, random: random, folder: t.TempDir(), used: used}
	for _, name := range []string{"HOME", "XDG_CACHE_HOME", "LocalAppData", "TMPDIR", "PATH"} {
		t.Setenv(name, m.folder)
	}
	t.Chdir(m.folder)
	app := test.NewTempApp(t)
	fyne.SetCurrentApp(monkeyApp{app, monkeyDriver{app.Driver(), m}})
	m.window = newWindow(app, m.enqueue)
	m.hands = hands{window: m.Window, mayGoOn: m.isSafe}
	t.Cleanup(guard.Watch(func(p *guard.Panic) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.panics = append(m.panics, p)
	}))
	t.Cleanup(func() {
		if m.shutDown(); t.Failed() {
			t.Logf("repeat it with -run %s -monkey.seed %d -monkey.actions %d; the actions were:\n%s", t.Name(), *monkeySeed, *monkeyActions, strings.Join(m.log, "\n"))
		}
	})
	return m
}

func (m *monkey) enqueue(f func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.posted = append(m.posted, f)
}

func anyOf[T any](m *monkey, list []T) T { return list[m.random.IntN(len(list))] }

func (m *monkey) oneIn(n int) bool { return m.random.IntN(n) == 0 }

func (m *monkey) note(format string, args ...any) {
	m.log = append(m.log, fmt.Sprintf(format, args...))
}

func (m *monkey) explore(example library.Example, actions int) {
	var err error
	if m.path, err = library.WriteExample(example.Name, m.folder); err != nil {
		m.Fatal(err)
	}
	m.do(m.openModel)
	for range actions {
		m.do(m.act)
	}
	if m.do(m.closeDialogs); m.doc == nil {
		m.do(m.openModel)
	}
	m.do(m.checkSaving)
	m.do(m.checkUndoing)
}

func (m *monkey) openModel() {
	m.note("open %s", filepath.Base(m.path))
	m.open(m.path)
	m.waitFor("the model", func() bool { return m.doc != nil })
}

// do takes an action, lets the window catch up, and checks what must always hold.
func (m *monkey) do(action func()) {
	if m.doc != nil && m.doc != m.followed {
		m.followed, m.original = m.doc, m.doc.Text(m.doc.Path())
	}
	guard.Do(func() {
		action()
		m.hands.modifiers = 0
		if m.help != nil { // Fyne's test driver finds every widget in the latest window
			m.help.Close()
			m.help = nil
		}
		m.waitFor("the analysis", func() bool { return !m.upkeep.analysing })
		if b := m.browser; m.doc != nil && b.OnBoard() && b.InDiagram() && b.Board.Subject() != b.Subject() {
			m.Fatalf("the board shows %s under %s", b.Board.Subject(), b.Subject())
		}
	})
	m.checkForPanics()
	if m.dialogs.Showing() && m.Canvas().Overlays().Top() == nil {
		m.Fatal("the window waits for a dialog that is not in sight")
	}
}

func (m *monkey) checkForPanics() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.panics) > 0 {
		m.Fatalf("%v\n%s", m.panics[0], m.panics[0].Stack)
	}
}

func (m *monkey) waitFor(what string, done func() bool) {
	for began := time.Now(); ; time.Sleep(time.Millisecond) {
		m.mu.Lock()
		posted := m.posted
		m.posted = nil
		m.mu.Unlock()
		for _, f := range posted {
			f()
		}
		if m.checkForPanics(); done() {
			return
		} else if time.Since(began) > 2*time.Minute {
			m.Fatalf("gave up waiting for %s", what)
		}
	}
}

// isSafe keeps the monkey in its folder, off the network, and from starting programs.
// It answers a choice of file by itself, and refuses what a model asks for.
func (m *monkey) isSafe() bool {
	m.timing.form.program = ""
	if m.run != nil && m.run.question != nil {
		m.run.shown.Question.Answer(false)
		m.ask(nil)
	}
	for m.doc != nil && strings.Contains(m.doc.Text(m.doc.Path()), "Socket") && m.doc.UndoName() != "" {
		m.doc.Undo()
	}
	return !m.isChoosingFile()
}

func (m *monkey) isChoosingFile() bool {
	top := m.Canvas().Overlays().Top()
	return top != nil && slices.Contains(strings.Split(textOf(top), "\n"), "Folder")
}

func (m *monkey) answerChooser() {
	var entries []*ui.Entry
	walk(func(o fyne.CanvasObject) {
		if e, ok := o.(*ui.Entry); ok {
			entries = append(entries, e)
		}
	}, m.Canvas().Overlays().Top())
	folder, name := entries[0], entries[1]
	if m.oneIn(4) {
		m.note("choose no file")
		name.TypedKey(&fyne.KeyEvent{Name: fyne.KeyEscape})
		return
	}
	names := []string{filepath.Base(name.Text), "other", "née à/deux", filepath.Base(m.path)}
	folder.SetText(m.folder)
	name.SetText(anyOf(m, names))
	m.note("choose the file %q", name.Text)
	name.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
}

func (m *monkey) act() {
	if m.isSafe(); m.isChoosingFile() {
		m.answerChooser()
		return
	}
	m.limitWork()
	m.limitErrors()
	if m.oneIn(6) {
		m.hands.modifiers = anyOf(m, []fyne.KeyModifier{fyne.KeyModifierShift, fyne.KeyModifierShift, fyne.KeyModifierControl, fyne.KeyModifierAlt})
		m.note("hold modifier %d", m.hands.modifiers)
	}
	choice := m.random.IntN(100)
	isCovered := m.Canvas().Overlays().Top() != nil
	switch {
	case choice < 12 && isCovered:
		m.closeDialogs()
	case choice < 24 && !isCovered:
		m.chooseEntry()
	case choice < 32 && !isCovered && m.doc == nil:
		m.openModel()
	case choice < 32 && !isCovered:
		m.workOnDiagram()
	case choice < 56:
		m.clickAnywhere()
	case choice < 66:
		m.dragAnywhere()
	case choice < 69:
		at, by := m.anyPoint(), fyne.NewDelta(float32(m.random.IntN(3)-1)*50, float32(m.random.IntN(9)-4)*50)
		m.note("scroll at %v by %v", at, by)
		m.hands.scroll(at, by)
	case choice < 82:
		m.pressKey()
	case choice < 86:
		m.pressShortcut()
	case choice < 98:
		m.typeText()
	case m.oneIn(4):
		m.note("paint")
		m.Canvas().Capture()
	case m.oneIn(2) && m.doc != nil && !isCovered:
		m.checkUndoing()
	default:
		size := fyne.NewSize(float32(900+m.random.IntN(700)), float32(560+m.random.IntN(400))).Max(m.Content().MinSize())
		m.note("resize to %v", size)
		m.Resize(size)
	}
}

// limitWork stops what has gone on in the background for a while, as it takes the processor from the monkey.
func (m *monkey) limitWork() {
	if m.busyFor++; m.doc == nil || !m.canPause() && m.studies.running == nil && !m.solveState().Solving && !m.isChecking() {
		m.busyFor = 0
	} else if m.busyFor > 8 {
		m.note("stop the work")
		if m.canPause() {
			m.commands.pause.action()
		}
		if m.studies.running != nil {
			m.stopStudy()
		}
		m.cancelSolving()
		m.setSearch(nil)
	}
}

// limitErrors undoes what has kept the model from running for a while, or most commands would stay disabled.
func (m *monkey) limitErrors() {
	if m.brokenFor++; m.doc == nil || !m.doc.Model().HasErrors() {
		m.brokenFor = 0
	} else if m.brokenFor > 15 && m.Canvas().Overlays().Top() == nil {
		m.note("undo the errors")
		for m.browser.Focus(); m.doc.Model().HasErrors() && m.doc.UndoName() != ""; {
			m.doc.Undo()
		}
		m.seed.SetText("1")
	}
}

// chooseEntry takes a menu first, so that the long ones do not crowd out the rest.
func (m *monkey) chooseEntry() {
	menus := m.MainMenu().Items
	menu := anyOf(m, menus)
	if (menu == menus[0] || menu == menus[len(menus)-1]) && !m.oneIn(3) { // File and Help seldom keep to the model
		menu = anyOf(m, menus[1:len(menus)-1])
	}
	for {
		items := slices.DeleteFunc(slices.Clone(menu.Items), func(i *fyne.MenuItem) bool { return i.Disabled || i.IsSeparator || i.IsQuit })
		if len(items) == 0 {
			return
		}
		item := anyOf(m, items)
		if item.ChildMenu == nil {
			m.note("choose %s", labelOf(item))
			m.used[labelOf(item)]++
			item.Action()
			return
		}
		menu = item.ChildMenu
	}
}

// workOnDiagram does what random points would seldom hit upon.
func (m *monkey) workOnDiagram() {
	b, text := m.browser, m.doc.Text(m.doc.Path())
	switch actions := b.Board.Element().Actions; {
	case m.oneIn(3):
		c := anyOf(m, []*command{m.commands.run, m.commands.animate, m.commands.step, m.commands.back, m.commands.solve, m.commands.sweep})
		m.note("choose %s", labelOf(c.item))
		c.invoke()
	case m.oneIn(4) && len(text) < 20_000:
		m.pasteAll()
	case !b.OnBoard() || !b.InDiagram():
		m.clickAnywhere()
	case len(actions) > 0 && m.oneIn(2):
		label := anyOf(m, actions).Label
		m.note("do %s", label)
		b.Do(label)
	default:
		at := int32(m.random.IntN(len(text) + 1))
		m.note("select what is written at %d", at)
		b.Board.SelectAt(syntax.NewSource(m.doc.Path(), text).At(syntax.Span{Start: at, End: at}))
		b.Board.OnSelected()
	}
}

func (m *monkey) pasteAll() {
	m.note("select all, copy and paste")
	m.browser.Focus()
	for _, key := range []fyne.Shortcut{&fyne.ShortcutSelectAll{}, &fyne.ShortcutCopy{}, &fyne.ShortcutPaste{}} {
		m.hands.shortcut(key)
	}
}

// anyPoint lies anywhere, on some widget that takes clicks, or in the largest, which is the diagram or the code.
func (m *monkey) anyPoint() fyne.Position {
	size := m.Canvas().Size()
	s := spot{to: fyne.NewPos(size.Width, size.Height)}
	spots := slices.DeleteFunc(m.hands.spots(), func(s spot) bool { return !takesClicks(s.CanvasObject) && !is[fyne.Draggable](s.CanvasObject) })
	if area := func(s spot) int { return int((s.to.X - s.from.X) * (s.to.Y - s.from.Y)) }; len(spots) > 0 && !m.oneIn(8) {
		if s = anyOf(m, spots); m.Canvas().Overlays().Top() == nil && m.oneIn(3) {
			s = slices.MaxFunc(spots, func(a, b spot) int { return area(a) - area(b) })
		}
	}
	share := func() float32 { return (m.random.Float32() + m.random.Float32()) / 2 } // more is drawn in the middle
	return fyne.NewPos(s.from.X+share()*(s.to.X-s.from.X), s.from.Y+share()*(s.to.Y-s.from.Y))
}

func (m *monkey) clickAnywhere() {
	at, button, times := m.anyPoint(), desktop.MouseButtonPrimary, 1
	if m.oneIn(7) {
		button = desktop.MouseButtonSecondary
	} else if m.oneIn(5) {
		times = 2
	}
	m.note("click button %d, %d times, at %.0f on %s", button, times, at, describeSpot(m.hands.find(at, takesClicks)))
	m.hands.click(at, button, times)
}

func describeSpot(s spot) string {
	if s.CanvasObject == nil {
		return "nothing"
	}
	return fmt.Sprintf("%T %.30q", s.CanvasObject, textOf(s.CanvasObject))
}

func (m *monkey) dragAnywhere() {
	from, to := m.anyPoint(), m.anyPoint()
	if m.oneIn(2) {
		to = from.AddXY(float32(m.random.IntN(300)-150), float32(m.random.IntN(300)-150))
	}
	m.note("drag %s from %.0f to %.0f", describeSpot(m.hands.find(from, is[fyne.Draggable])), from, to)
	m.hands.drag(from, to, func() {
		if m.oneIn(8) {
			m.pressKey()
		} else if m.oneIn(8) {
			m.pressShortcut()
		}
	})
}

func (m *monkey) pressKey() {
	name := anyOf(m, []fyne.KeyName{
		fyne.KeyReturn, fyne.KeyReturn, fyne.KeyEscape, fyne.KeyTab, fyne.KeyTab, fyne.KeySpace, fyne.KeyDelete, fyne.KeyBackspace,
		fyne.KeyUp, fyne.KeyDown, fyne.KeyLeft, fyne.KeyRight, fyne.KeyHome, fyne.KeyEnd, fyne.KeyPageUp, fyne.KeyPageDown,
		fyne.KeyF2, fyne.KeyF3, fyne.KeyF5, fyne.KeyF6, fyne.KeyF7, fyne.KeyF8, fyne.KeyF9, fyne.KeyF10, fyne.KeyF11, fyne.KeyF12,
	})
	m.note("press %s in %T", name, m.Canvas().Focused())
	m.hands.key(name)
}

func (m *monkey) pressShortcut() {
	item := anyOf(m, slices.DeleteFunc(entriesOf(m.MainMenu().Items...), func(i *fyne.MenuItem) bool {
		custom, _ := i.Shortcut.(*desktop.CustomShortcut)
		return i.Shortcut == nil || i.IsQuit || custom != nil && custom.Modifier == 0
	}))
	m.note("press the keys of %q", labelOf(item))
	m.hands.shortcut(item.Shortcut)
}

func (m *monkey) typeText() {
	text := anyOf(m, []string{
		"0", "1", "2", "3", "-1", "0.5", "1e-9", "1e999", "NaN", "1/0", "1,2,3", "1:3:1", "5%", "99999999999999999999", "", " ",
		"A", "Server", "In", "Out", "x", "a.b", "nil", "true", "system", "if", "N = 2", "In?Job(x)", "delay 1", "Go()()", "x := x + 1",
		"(", ")", "[", "{", "\"", "'", "\\", "/*", "//", "#", ";", "${", "é", "日本", "😀", "“", "\u00a0",
	})
	if m.Canvas().Focused() != nil && m.focusedText() == nil && !m.inCode() {
		if fields := slices.DeleteFunc(m.hands.spots(), func(s spot) bool { return !is[interface{ SelectedText() string }](s.CanvasObject) }); len(fields) > 0 {
			field := anyOf(m, fields)
			m.note("click in %s", describeSpot(field))
			m.hands.click(field.from.AddXY(4, 4), desktop.MouseButtonPrimary, 1)
		}
	}
	replaces, enters := !m.inCode() && m.oneIn(2), !m.oneIn(3)
	m.note("type %q in %T; over the old text: %v; Enter: %v", text, m.Canvas().Focused(), replaces, enters)
	if m.hands.modifiers = 0; replaces {
		m.hands.shortcut(&fyne.ShortcutSelectAll{})
	}
	if m.hands.write(text); enters {
		m.hands.key(fyne.KeyReturn)
	}
}

// closeDialogs uses only Escape, wherever the focus is.
func (m *monkey) closeDialogs() {
	m.note("close all dialogs")
	m.hands.modifiers = 0
	var tries int
	m.waitFor("Escape to close the dialogs", func() bool {
		c := m.Canvas()
		if m.isSafe(); c.Overlays().Top() == nil {
			return true
		}
		if tries++; tries > 50 && !strings.HasPrefix(textOf(c.Overlays().Top()), "Coverage of") && m.timing.dialog == nil { // those wait for their work
			m.Fatalf("Escape does not close this, with the focus in %T:\n%s", c.Focused(), textOf(c.Overlays().Top()))
		}
		e := &fyne.KeyEvent{Name: fyne.KeyEscape}
		if beside, ok := c.Overlays().Top().(fyne.Tappable); ok && c.Focused() == nil && !is[*widget.PopUp](c.Overlays().Top()) {
			beside.Tapped(&fyne.PointEvent{}) // a menu of Fyne's that has lost the focus
		} else if c.Focused() != nil {
			c.Focused().TypedKey(e)
		} else {
			c.OnTypedKey()(e)
		}
		return false
	})
}

func (m *monkey) checkUndoing() {
	m.note("undo all, and redo it")
	m.browser.Focus()
	d, steps := m.doc, 0
	if d != m.followed {
		return
	}
	text, layout := d.Text(d.Path()), fmt.Sprint(d.Layout())
	for ; d.UndoName() != ""; steps++ {
		d.Undo()
	}
	if got := d.Text(d.Path()); got != m.original {
		m.Fatalf("undoing everything left:\n%s\nof:\n%s", got, m.original)
	}
	for range steps {
		d.Redo()
	}
	if got := d.Text(d.Path()); got != text || fmt.Sprint(d.Layout()) != layout {
		m.Fatalf("redoing everything gave:\n%s\n%v\nand not:\n%s\n%v", got, d.Layout(), text, layout)
	}
}

func (m *monkey) checkSaving() {
	m.note("save, and open it again")
	m.browser.Focus()
	d, path := m.doc, filepath.Join(m.folder, "at last"+m.ending())
	if err := d.SaveAs(path); err != nil {
		m.Fatal(err)
	}
	again, err := document.Open(path)
	if err != nil {
		m.Fatal(err)
	}
	all := func(d *document.Document) string {
		if d.IsDrawn() { // its text holds the rest
			return d.Text(path)
		}
		return fmt.Sprintf("%s\n%v\n%v\n%v\n%d scenarios, %d studies", d.Text(path), d.Layout(), d.Probes(), d.Requirements(), len(d.Scenarios()), len(d.Studies()))
	}
	if d.Modified() || all(again) != all(d) || !d.IsDrawn() && len(again.LayoutProblems()) > 0 {
		sidecar, _ := os.ReadFile(strings.TrimSuffix(path, modelEnding) + sidecarEnding)
		m.Fatalf("saved was:\n%s\nopened is:\n%s\nwith the problems %v in:\n%s", all(d), all(again), again.LayoutProblems(), sidecar)
	}
}

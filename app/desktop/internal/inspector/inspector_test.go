package inspector

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"

	"sojourn/app/desktop/internal/runner"
	"sojourn/assets"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

const shop = `data class Box extends Object variables Size : Integer, Label : String
methods
	fill : Box Size := 1; Label := "new"; return self
	grow(By : Integer) : Box
		Size := Size + 10 / By;
		return self
	printString : String return "Box of " + Size printString
process class Maker() ports Out messages Out!Job(Box)
variables N : Integer, Stock : Box, Shelf : Array
init Start()()
methods
	Start()() {N := 0; Stock := new(Box) fill; Shelf := new(Array) resize(25000) putAll(7)}; Make(3)()
	Make(Left : Integer)() delay 1; {N := N + 1; Stock grow(Left - 1)}; Out!Job(Stock); Make(Left - 1)()
process class Taker(Id : Integer) ports In messages In?Job(Box) variables Got : Box init Take()()
methods Take()() In?Job(Got); Take()()
system instances Maker : Maker() Takers[i : 2] : Taker(Id := i)
channels {Maker.Out, Takers.In}
`

// A bench plays the window around both panels. The test's goroutine is the UI's and the run's.
type bench struct {
	*testing.T
	run    *engine.Run
	pause  debug.Pause
	in     *Inspector
	next   *Next
	window fyne.Window
	asked  []string
	timers []func()
}

func newBench(t *testing.T, text string) *bench {
	path := filepath.Join(t.TempDir(), "shop.poosl")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	model, err := engine.Load(path, engine.LoadOptions{})
	if err != nil || model.HasErrors() {
		t.Fatal(err, model.Problems())
	}
	b := &bench{T: t}
	if b.run, err = model.Start(engine.Options{Seed: 1, History: true}); err != nil {
		t.Fatal(err)
	}
	note := func(verb string) func(instance, expression string) {
		return func(instance, expression string) { b.asked = append(b.asked, verb+" "+instance+" "+expression) }
	}
	host := Host{
		Refresh: b.frame, Pin: note("pin"), Plot: note("plot"), BreakOnChange: note("break"),
		Later:    func(_ time.Duration, f func()) { b.timers = append(b.timers, f) },
		IsPinned: func(string, string) bool { return false },
		Do:       func(work func(*engine.Run) func()) { work(b.run)(); b.frame() },
		Select:   func(path string) { b.in.Inspect(Subject{Instance: path}) },
		ShowCode: func(place syntax.Place) { b.asked = append(b.asked, "code "+lineOf(place)) },
		Fire: func(i int) {
			if _, err := b.run.Fire(i); err != nil {
				t.Error(err)
			}
			b.frame()
		},
	}
	test.NewTempApp(t).Settings().SetTheme(assets.Theme(assets.Light))
	inSight := func() bool { return true }
	b.in, b.next = New(host, inSight), NewNext(host, inSight)
	b.window = test.NewTempWindow(t, container.NewGridWithRows(2, b.in.View, b.next.View))
	b.window.Resize(fyne.NewSize(700, 900))
	b.frame()
	return b
}

func (b *bench) frame() {
	f := runner.Frame{Snapshot: runner.Snapshot{Report: b.run.Report()}, Pause: b.pause, Resting: true}
	for _, v := range []runner.Viewer{b.in, b.next} {
		v.Look(f)(b.run)()
	}
}

func (b *bench) step(strides ...debug.Stride) {
	for _, stride := range strides {
		b.pause = b.run.Go(debug.Goal{Stride: stride}, 1e6)
	}
	b.frame()
}

func (o *outline) String() string {
	var text strings.Builder
	for _, r := range o.rows {
		fmt.Fprintln(&text, strings.Repeat(" ", r.depth)+joined(" = ", r.name, r.text)+map[bool]string{true: " *"}[r.changed])
	}
	return text.String()
}

func (b *bench) shows(o *outline, lines ...string) {
	b.Helper()
	for _, line := range lines {
		if !strings.Contains("\n"+o.String(), "\n"+line+"\n") {
			b.Errorf("there is no line %q in:\n%s", line, o)
		}
	}
}

// click clicks the last row of that name, and types keys.
func (b *bench) click(o *outline, name string, keys ...fyne.KeyName) {
	b.Helper()
	for i, r := range slices.Backward(o.rows) {
		if r.name == name {
			o.selected = "" // or it might count as a double click
			test.TapAt(o, fyne.NewPos(200, float32(i)*rowHeight+1-o.scroll.Offset.Y))
			b.press(keys...)
			return
		}
	}
	b.Fatalf("there is no row %q in:\n%s", name, o)
}

func (b *bench) press(keys ...fyne.KeyName) {
	for _, key := range keys {
		b.window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: key})
	}
}

func (b *bench) enter(field fyne.Focusable, text string) {
	test.Type(field, text)
	b.press(fyne.KeyReturn)
}

func (b *bench) hasAsked(want ...string) {
	b.Helper()
	if !slices.Equal(b.asked, want) {
		b.Errorf("the window was asked for %q, want %q", b.asked, want)
	}
}

func atFirstJob(t *testing.T) (*bench, *outline) {
	b := newBench(t, shop)
	b.step(debug.NextMessage)
	b.click(b.in.outline, "Maker", fyne.KeyReturn)
	return b, b.in.outline
}

func TestRowsStayOpenAndChangesAreMarked(t *testing.T) {
	b, o := atFirstJob(t)
	b.click(o, "Stock", fyne.KeyRight)
	b.shows(o, "N = 1", "Stock = Box of 6", " Size = 6")
	b.step(debug.NextMessage)
	b.click(o, "Last message")
	b.shows(o, "N = 2 *", " Size = 16 *", ` Label = "new"`, "name = Job", "argument 1 = Box of 16", "from = Maker.Out")
	b.step(debug.NextTime)
	b.shows(o, "N = 2", " Size = 16")
}

func TestAHugeCollectionOpensInPages(t *testing.T) {
	b, o := atFirstJob(t)
	b.click(o, "Shelf", fyne.KeyRight)
	b.click(o, "20,001 to 25,000", fyne.KeyRight)
	b.click(o, "24,901 to 25,000", fyne.KeyRight)
	if b.shows(o, " 1 to 10,000", "   [25000] = 7"); len(o.rows) > 200 {
		t.Errorf("%d rows were read", len(o.rows))
	}
}

func TestARefusedValueKeepsItsText(t *testing.T) {
	b, o := atFirstJob(t)
	b.click(o, "N", fyne.KeyF2)
	b.enter(o.editor, "Nothing + 1")
	if !o.editor.Visible() || o.editor.Text != "Nothing + 1" || !strings.HasPrefix(b.in.detail.String(), "Not applied") || b.run.Report().Altered {
		t.Errorf("the field has %q, over %q", o.editor.Text, b.in.detail)
	}
	o.editor.SelectAll()
	b.enter(o.editor, "N + 40")
	if b.shows(o, "N = 41 *"); o.editor.Visible() || !b.run.Report().Altered {
		t.Error("the edit should be over, and the run altered")
	}
}

func TestAnEditEndsWhenAnotherRowIsChosen(t *testing.T) {
	b, o := atFirstJob(t)
	b.click(o, "N", fyne.KeyF2)
	test.Type(o.editor, "99")
	b.window.Canvas().Unfocus()
	b.click(o, "Stock")
	if b.shows(o, "N = 1"); o.editor.Visible() {
		t.Error("the field of N lies over Stock")
	}
}

func TestHalfAStepIsNoStandstill(t *testing.T) {
	b := newBench(t, shop)
	b.step(debug.NextTime)
	for i := 0; i < 10 && !b.pause.HalfDone; i++ {
		b.pause = b.run.Go(debug.Goal{Stride: debug.Into, Process: "Maker"}, 100)
	}
	if b.frame(); b.next.standing || !strings.Contains(b.next.hint.Text(), "within a step") {
		t.Errorf("it says %q over\n%s", b.next.hint.Text(), b.next.outline)
	}
}

func TestWatchesOutliveTheirSubject(t *testing.T) {
	b, o := atFirstJob(t)
	b.window.Canvas().Focus(b.in.newWatch)
	b.enter(b.in.newWatch, "N * 100")
	b.enter(b.in.newWatch, "Left + 100")
	b.in.Inspect(Subject{})
	b.step(debug.NextTime)
	b.shows(o, "Maker: N * 100 = 100")
	b.step(debug.NextMessage, debug.NextTime)
	b.shows(o, "Maker: N * 100 = 200 *", "Maker: Left + 100 = 101 *")
	b.click(o, "Maker: N * 100", fyne.KeyDelete)
	if len(b.in.watches) != 1 {
		t.Errorf("the watches are %v", b.in.watches)
	}
}

func TestTheMenuOfAVariable(t *testing.T) {
	b, o := atFirstJob(t)
	b.click(o, "Stock", fyne.KeyRight, fyne.KeyDown)
	for _, item := range b.in.menuOf(o.current()) {
		if !item.IsSeparator && item.Label != "Edit Value" && !item.Disabled {
			item.Action()
		}
	}
	b.hasAsked("pin Maker Stock.Size", "plot Maker Stock.Size", "break Maker Stock.Size")
	if b.shows(o, "Stock.Size = 6"); fyne.CurrentApp().Clipboard().Content() != "6" {
		t.Error("the value was not copied")
	}
}

func TestAnErrorShowsItsCalls(t *testing.T) {
	b, o := atFirstJob(t)
	b.step(debug.Onward)
	b.shows(o, "Calls", " By = 0")
	b.click(o, b.pause.Stack[0].Method, fyne.KeyReturn)
	b.hasAsked("code shop:5")
}

func TestACopyIsReachedThroughItsMultiple(t *testing.T) {
	b := newBench(t, shop)
	b.step(debug.NextTime)
	b.click(b.in.outline, "Takers", fyne.KeyReturn)
	b.click(b.in.outline, "Takers[2]", fyne.KeyReturn)
	b.shows(b.in.outline, "Id = 2", "Got = nil")
}

func TestAChannelListsItsOffers(t *testing.T) {
	b := newBench(t, shop)
	b.step(debug.NextTime)
	b.in.Inspect(Subject{Instance: "Maker", Port: "Out"})
	b.shows(b.in.outline, "Takers[1] = In?Job(Got)", "Takers[2] = In?Job(Got)")
}

func TestTheChosenTransitionFires(t *testing.T) {
	for _, taker := range []string{"Takers[1]", "Takers[2]"} {
		b := newBench(t, shop)
		for len(b.next.outline.rows) != 2 || !strings.Contains(b.next.outline.rows[0].text, " to Takers") {
			if b.step(debug.OneTransition); b.run.Report().Time > 1 {
				t.Fatal("the job was never on offer to both")
			}
		}
		b.next.outline.choose(slices.IndexFunc(b.next.outline.rows, func(r row) bool { return strings.HasSuffix(r.text, taker) }))
		test.Tap(b.next.fire)
		b.in.Inspect(Subject{Instance: taker})
		b.shows(b.in.outline, "Got = Box of 6")
	}
}

func TestRootCausesComeFirst(t *testing.T) {
	o := outline{rows: standstillRows(debug.Standstill{
		Waits: []debug.Wait{
			{Process: "Idle", What: "to receive In?Job", On: []string{"A", "B", "C", "D", "E"}, Idle: true},
			{Process: "Loose", What: "to send Out!Job", Cause: "Out is not connected", Root: true},
			{Process: "A", What: "to send X!M", On: []string{"B"}},
			{Process: "B", What: "to send Y!M", On: []string{"A"}},
		},
		Cycles: [][]int{{2, 3}},
	})}
	want := `A cycle of waits: A › B › A
A = waits to send X!M; needs B
B = waits to send Y!M; needs A
Likely causes
Loose = waits to send Out!Job
Idle, for lack of work
Idle = waits to receive In?Job; needs A, B, C or 2 others
`
	if o.String() != want {
		t.Errorf("got\n%swant\n%s", &o, want)
	}
}

func TestRowsOfAnotherStepAreCoveredWhenTheAnswerIsLate(t *testing.T) {
	b := newBench(t, shop)
	elapse := func() {
		for _, timer := range b.timers {
			timer()
		}
		b.timers = nil
	}
	b.step(debug.OneTransition)
	if elapse(); b.in.hint.Text() != "" {
		t.Errorf("after an answer in time it says %q", b.in.hint.Text())
	}
	b.run.Go(debug.Goal{}, 3)
	read := b.in.Look(runner.Frame{Snapshot: runner.Snapshot{Report: b.run.Report()}, Resting: true})
	if elapse(); b.in.hint.Text() != "Reading step 4…" {
		t.Errorf("while the answer is late it says %q", b.in.hint.Text())
	}
	if read(b.run)(); b.in.hint.Text() != "" {
		t.Errorf("after the answer it says %q", b.in.hint.Text())
	}
	b.in.Look(runner.Frame{Snapshot: runner.Snapshot{Report: b.run.Report()}})(b.run)()
	b.run.Go(debug.Goal{}, 3)
	if b.in.Look(runner.Frame{Snapshot: runner.Snapshot{Report: b.run.Report()}, Resting: true}); b.in.hint.Text() != "Reading step 7…" {
		t.Errorf("after a pause from full speed it says %q", b.in.hint.Text())
	}
}

package desktop

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/diagram"
	"sojourn/editor/edit"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

// counting sends the Jobs 2, 4, 6, 8 and 10, at the times 1 to 5.
const counting = `data class Doubler extends Object variables methods
	twice(n : Integer) : Integer
		n := n + n;
		return n
process class Counter() ports Out messages Out!Job(Integer) variables N : Integer init Start()()
methods
	Start()() N := 0; Count()()
	Count()()
		delay 1;
		N := N + 1;
		Out!Job(new(Doubler) twice(N));
		if N < 5 then Count()() fi
process class Taker() ports In messages In?Job(Integer) variables Last : Integer init Take()()
methods Take()() In?Job(Last); new(Console) writeLine("got " + Last printString); Take()()
system instances Source : Counter() Sink : Taker()
channels { Source.Out, Sink.In }
`

const incrementLine = 10

// does gives an order, and waits until the run has come to rest anew.
func (u *user) does(order func()) {
	u.Helper()
	arrived := false
	u.addViewer(onArrival(func() { arrived = true }))
	order()
	u.await("the run to rest", func() bool { return arrived })
}

func (u *user) orders(label string) { u.Helper(); u.does(func() { u.choose(label) }) }

type onArrival func()

func (onArrival) Wants() debug.Recording { return debug.Recording{} }
func (onArrival) Clear()                 {}
func (do onArrival) Look(f runner.Frame) func(*engine.Run) func() {
	if !f.Arrived {
		return nil
	}
	return func(*engine.Run) func() { return do }
}

func (u *user) valueIs(expression, want string) {
	u.Helper()
	got := make(chan string, 1)
	u.run.Read(func(run *engine.Run) {
		v, err := run.Evaluate("", expression)
		if err != nil {
			v.Text = err.Error()
		}
		got <- v.Text
	})
	if text := <-got; text != want {
		u.Errorf("at step %d, %s is %s, want %s", u.run.shown.Report.Steps, expression, text, want)
	}
}

func (u *user) nextIs(want string) {
	u.Helper()
	next := u.browser.Code.Next()
	if len(next) != 1 || !strings.HasPrefix(next[0].Source.Slice(next[0].Span), want) {
		u.Errorf("the code highlights %v, want %q", next, want)
	}
}

func (u *user) breakAt(line int) {
	u.browser.ShowCode()
	u.browser.Code.RevealLine(line)
	u.choose("Toggle Breakpoint")
}

func TestRunToALineThenStepAndGoBack(t *testing.T) {
	u := newUser(t)
	u.openText(counting)
	u.breakAt(incrementLine)
	u.browser.ShowStructure()
	for _, n := range []string{"0", "1"} {
		u.orders("Run")
		u.awaitState("at a breakpoint")
		u.valueIs("Source.N", n)
	}
	if !u.browser.InCode() || u.process() != "Source" {
		t.Errorf("the code is in front: %v, with %q in focus", u.browser.InCode(), u.process())
	}
	u.nextIs("N := N + 1")
	u.orders("Step")
	u.valueIs("Source.N", "2")
	u.nextIs("Out!Job")
	u.does(func() { u.press("Back") })
	u.valueIs("Source.N", "1")
	u.nextIs("N := N + 1")
}

func TestStepFromNothingStartsPaused(t *testing.T) {
	u := newUser(t)
	u.openText(counting)
	u.does(func() { u.press("Step") })
	u.sees("Paused", "step 0 of 0")
	u.does(func() {
		for range 3 {
			u.press("Step")
		}
	})
	u.await("every press to count", func() bool { return u.run.shown.Report.Steps == 3 })
}

func TestStridesReachMessagesAndTimes(t *testing.T) {
	u := newUser(t)
	u.openText(counting)
	u.orders("Step to the Next Message")
	u.valueIs("Sink.Last", "2")
	u.orders("Step to the Next Time")
	u.sees("time 2")
	u.valueIs("Source.N", "1")
}

func TestStepIntoOverAndOutOfADataMethod(t *testing.T) {
	u := newUser(t)
	u.openText(counting)
	u.breakAt(incrementLine + 1)
	u.orders("Run")
	u.nextIs("Out!Job")
	u.orders("Step Into")
	u.nextIs("n := n + n")
	u.orders("Step Over")
	u.nextIs("return n")
	within := u.run.shown.Report.Steps
	u.orders("Step Back")
	u.nextIs("Out!Job")
	u.valueIs("Sink.Last", "nil")
	u.orders("Step Into")
	u.orders("Step Out")
	if stack := u.run.shown.Pause.Stack; len(stack) == 0 || strings.Contains(stack[0].Method, "twice") {
		t.Errorf("after Step Out in step %d the stack is %v", within, stack)
	}
}

func TestTimeSliderLeavesTheEndAndOutputIsNotRepeated(t *testing.T) {
	u := newUser(t)
	u.openText(counting)
	u.orders("Run")
	end := u.run.shown.Report
	for step := end.Steps - 1; step >= 2; step-- {
		u.results.time.Slider.SetValue(float64(step))
	}
	u.await("step 2", func() bool { return u.run.shown.Report.Steps == 2 })
	u.awaitState("paused")
	u.sees("step 2 of")
	u.orders("Run")
	u.choose("Copy Console Text")
	if text := u.app.Clipboard().Content(); text != "got 2\ngot 4\ngot 6\ngot 8\ngot 10\n" || u.run.shown.Report.Fingerprint != end.Fingerprint {
		t.Errorf("the console has %q, and the fingerprint is %s after %s", text, u.run.shown.Report.Fingerprint, end.Fingerprint)
	}
}

func TestAnimationIsTheSameRunAtAnySpeed(t *testing.T) {
	u := newUser(t)
	u.openText(counting)
	u.orders("Run")
	want := u.run.shown.Report
	u.speed.SetValue(0)
	u.press("Animate")
	u.awaitState("animating")
	u.sees("1 step/s")
	u.does(func() { u.speed.SetValue(9) })
	if got := u.run.shown.Report; got.Fingerprint != want.Fingerprint || got.Steps != want.Steps {
		t.Errorf("animated it is %s after %d steps, and else %s after %d", got.Fingerprint, got.Steps, want.Fingerprint, want.Steps)
	}
}

func TestBackFromARunTimeError(t *testing.T) {
	u := newUser(t)
	u.openText(process("N := 0; delay 2; N := 1 / N"))
	u.orders("Run")
	u.awaitState("failed")
	if next := u.browser.Code.Next(); !u.browser.InCode() || len(next) != 1 || next[0] != u.run.shown.Report.Error.Place {
		t.Errorf("the code highlights %v", next)
	}
	message := u.run.shown.Report.Error.Message
	u.sees(message)
	u.orders("Step Back")
	u.awaitState("paused")
	u.nextIs("N := 1 / N")
	if strings.Contains(u.screen(), message) {
		t.Error("the error is still listed")
	}
}

func TestFilesAreCompleteWhileAnEndedRunStaysOpen(t *testing.T) {
	u := newUser(t)
	path := u.openText(process(`F := new(FileOut) destination("out.txt") open; F write("hello")`))
	u.orders("Run")
	if text, err := os.ReadFile(filepath.Join(filepath.Dir(path), "simulator", "out.txt")); string(text) != "hello" {
		t.Errorf("the file holds %q: %v", text, err)
	}
}

func (u *user) fills(values ...string) {
	for i, value := range values {
		if i > 0 {
			u.Canvas().FocusNext()
		}
		test.Type(u.Canvas().Focused(), value)
	}
	u.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
}

func TestBreakpointsFromDialogs(t *testing.T) {
	for _, c := range []struct {
		entry     string
		fields    []string
		listed, n string
	}{
		{"On a Message…", []string{"Job", "Source", "Out", "N = 3"}, "On Job through Out in Source, if N = 3", "3"},
		{"At a Time…", []string{"4"}, "At time 4", "3"},
		{"On a Condition…", []string{"Sink.Last = 8"}, "When Sink.Last = 8", "4"},
		{"On a Change…", []string{"Last", "Sink"}, "On a change of Last in Sink", "1"},
	} {
		u := newUser(t)
		u.openText(counting)
		u.choose(c.entry)
		u.fills(c.fields...)
		u.sees(c.listed, "Breakpoints (1)")
		u.orders("Run")
		u.sees("Breakpoint: ")
		u.valueIs("Source.N", c.n)
	}
}

func TestBreakpointThatCannotWorkSaysWhy(t *testing.T) {
	u := newUser(t)
	u.openText(counting)
	u.choose("At a Time…")
	u.fills("soon")
	u.sees("the time must be a number")
	u.press("Cancel")
	u.choose("On a Change…")
	u.fills("Source.Missing")
	u.orders("Run")
	u.choose("Breakpoints")
	if fault := u.breakpoints.list[0].Fault; !strings.Contains(fault, "Missing") {
		t.Errorf("the reason is %q", fault)
	}
	u.sees("cannot work")
	u.press("Remove")
	u.sees("No breakpoints")
}

func TestBreakpointFollowsAnEditAndCanBeSwitchedOff(t *testing.T) {
	u := newUser(t)
	u.openText(counting)
	u.breakAt(incrementLine)
	u.browser.Code.RevealLine(1)
	u.browser.Code.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
	u.choose("Breakpoints")
	u.sees("At model.poosl:11")
	u.orders("Run")
	u.nextIs("N := N + 1")
	walk(func(o fyne.CanvasObject) {
		if check, ok := o.(*ui.Check); ok {
			test.Tap(check)
		}
	}, u.results.breakpoints.View)
	u.orders("Run")
	u.awaitState("finished")
}

func TestBreakpointsFromDiagrams(t *testing.T) {
	u := newUser(t)
	path := u.openText(counting)
	u.browser.Diagram.Select(edit.Selection{Channels: []int{0}})
	offered := u.messageBreakItems()[0].ChildMenu.Items
	if i := slices.IndexFunc(offered, func(item *fyne.MenuItem) bool { return item.Label == "Job at Sink.In" }); i >= 0 {
		offered[i].Action()
	}
	u.orders("Run")
	u.awaitState("at a breakpoint")
	u.valueIs("Source.N", "1")
	u.choose("Remove All Breakpoints")

	u.browser.Open(diagram.Subject{Kind: diagram.Activity, Name: "Counter.Count"}, nil)
	start := int32(strings.Index(counting, "N := N + 1"))
	u.browser.Board.SelectAt(syntax.NewSource(path, counting).At(syntax.Span{Start: start, End: start}))
	u.refreshCommands()
	u.choose("Toggle Breakpoint")
	u.sees("At model.poosl:10")
	u.orders("Run")
	u.sees("time 2")
	if !u.browser.OnBoard() {
		t.Error("the pause took the diagram away")
	}
}

func TestBreakpointOnAStateStopsWhicheverTransitionLeavesIt(t *testing.T) {
	u := newUser(t)
	text := process("sel\n In?Job(); Go()()\nor\n delay 3; Go()()\nles")
	path := u.openText(text)
	u.browser.Open(diagram.Subject{Kind: diagram.Statechart, Name: "P"}, nil)
	start := int32(strings.Index(text, "Go()()\nsel"))
	u.browser.Board.SelectAt(syntax.NewSource(path, text).At(syntax.Span{Start: start, End: start}))
	u.refreshCommands()
	u.choose("Toggle Breakpoint")
	if title := u.browser.Board.Element().Title; title != "State Go" {
		t.Errorf("%q is selected", title)
	}
	u.sees("At model.poosl:7")
	u.orders("Run")
	u.awaitState("at a breakpoint")
}

func TestStatusTellsOfAlteredAndSteeredRuns(t *testing.T) {
	u := newUser(t)
	u.openText(counting)
	u.orders("Step")
	u.does(func() { u.fire(0) })
	u.sees("Steered run")
	u.run.Do(func(run *engine.Run) {
		variables, err := run.Variables(debug.InstanceRef("Source"), 0, 1)
		if err != nil || run.SetValue(variables[0].Ref, "4") != nil {
			t.Error("cannot edit", variables, err)
		}
	})
	u.await("the mark", func() bool { return strings.Contains(u.screen(), "Altered run") })
}

func TestStatusWarnsWhenTimeStandsStill(t *testing.T) {
	u := newUser(t)
	u.openText(process("delay 1; while true do N := 1 od"))
	u.press("Run")
	u.awaitState("time stands still")
	u.sees("Only")
}

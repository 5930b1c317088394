package desktop

import (
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"sojourn/editor/edit"
)

func (u *user) text() string { return u.doc.Text(u.doc.Path()) }

func (u *user) wrote(texts ...string) {
	u.Helper()
	for _, text := range texts {
		if !strings.Contains(u.text(), text) {
			u.Errorf("%q is not in the model:\n%s", text, u.text())
		}
	}
}

func (u *user) key(name fyne.KeyName) { u.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: name}) }

func (u *user) types(text string) {
	for _, r := range text {
		u.Canvas().Focused().TypedRune(r)
	}
}

// add takes a part from the palette by keys.
func (u *user) add(title string) {
	u.choose("Palette")
	u.types(title)
	u.key(fyne.KeyReturn)
}

func (u *user) field(key string) fyne.Focusable {
	u.Helper()
	field, ok := u.browser.Properties.Form.Control(key).(fyne.Focusable)
	if !ok {
		u.Fatalf("there is no field %s; the window shows:\n%s", key, u.screen())
	}
	return field
}

// fill types over a field of the properties, and does not leave it.
func (u *user) fill(key, text string) {
	u.Helper()
	u.Canvas().Focus(u.field(key))
	u.choose("Select All")
	u.types(text)
}

func (u *user) set(key, text string) {
	u.Helper()
	u.fill(key, text)
	u.key(fyne.KeyReturn)
}

func newDrawer(t *testing.T, parts ...string) *user {
	u := newUser(t)
	u.Cleanup(u.shutDown)
	u.choose("POOSL Model")
	for _, part := range parts {
		u.add(part)
	}
	return u
}

func TestValueIsAppliedOnEnterOnLeavingAndBeforeRun(t *testing.T) {
	u := newDrawer(t, "source")
	u.sees("The mean number of jobs")
	u.set("argument/Rate", "2")
	u.wrote("Rate := 2.0")
	if u.Canvas().Focused() != u.field("argument/Rate") {
		t.Errorf("after Enter the focus is on %T", u.Canvas().Focused())
	}

	u.fill("argument/Rate", "1/4")
	u.Canvas().FocusNext()
	u.wrote("Rate := 1.0 / 4.0")
	if u.Canvas().Focused() != u.field("argument/Priority") {
		t.Errorf("after Tab the focus is on %T", u.Canvas().Focused())
	}

	u.types("7")
	u.choose("Run")
	u.wrote("Priority := 7")
	if u.run == nil || u.run.outdated {
		t.Error("Run did not run the new value")
	}
}

func TestRefusedValueShowsAndHoldsBackRunAndSave(t *testing.T) {
	u := newDrawer(t, "source")
	before := u.text()
	u.set("argument/Rate", "2 +")
	u.sees("Not applied")
	for _, command := range []string{"Run", "Save"} {
		u.choose(command)
		u.sees("Cannot "+strings.ToLower(command), `"2 +" was not applied to Rate`)
		u.press("OK")
	}
	u.key(fyne.KeyEscape)
	if u.text() != before || u.run != nil || strings.Contains(u.screen(), "Not applied") {
		t.Errorf("after Escape the window shows:\n%s", u.screen())
	}

	u.fill("argument/Rate", "3 +")
	u.add("sink")
	u.sees(`"3 +" was not applied to Rate`)
}

func TestBooleansAndDistributionsHaveControlsOfTheirOwn(t *testing.T) {
	u := newDrawer(t, "server")
	test.Tap(u.field("argument/MeasureUtilisation").(fyne.Tappable))
	u.wrote("MeasureUtilisation := true")

	kind := u.field("argument/ServiceTime/kind").(interface{ SetSelected(string) })
	kind.SetSelected("Uniform")
	u.set("argument/ServiceTime/High", "3")
	u.wrote("ServiceTime := new(Uniform) withParameters(0.0, 3.0)")

	kind.SetSelected("An expression")
	u.set("argument/ServiceTime", "new(Normal) withParameters(5.0, 0.1)")
	u.wrote("ServiceTime := new(Normal) withParameters(5.0, 0.1)")
}

func TestPropertiesEditAnInstanceAndItsClass(t *testing.T) {
	u := newDrawer(t, "process")
	u.set("name", "Worker")
	u.set("class", "Machine")
	u.set("copies", "4")
	u.set("port/new", "Control")
	u.set("message/new", "Control?Start(Integer)")
	u.set("parameter/new", "Speed : Real := 2")
	u.wrote("Worker[i : 4]", "process class Machine", "Control?Start(Integer)", "Speed := 2.0")

	u.set("parameter/0", "Pace")
	u.wrote("Pace : Real", "Pace := 2.0")
	if model := u.doc.Model(); model.HasErrors() {
		t.Errorf("%v\n%s", model.Problems(), u.text())
	}
}

func TestFirstNameOfABlankProcessGoesToItsClassToo(t *testing.T) {
	u := newDrawer(t, "process")
	blank := u.text()
	u.set("name", "Sender")
	u.wrote("Sender : Sender()")
	if u.commands.undo.invoke(); u.text() != blank {
		t.Errorf("one Undo left:\n%s", u.text())
	}
	u.commands.redo.invoke()
	u.selectInstance("Sender")
	u.set("name", "Left")
	u.wrote("Left : Sender()")

	for _, taken := range []string{"Sender", "Server", "String"} {
		u.add("process")
		u.set("name", taken)
		u.wrote(taken + " : Process")
	}
}

func TestPropertiesRenameMessagesAndDisconnectEnds(t *testing.T) {
	u := newUser(t)
	u.openText(process("In?Job()"))
	u.browser.Diagram.SelectAll()
	u.set("port/0/0", "Task")
	u.set("port/0", "Entry")
	u.wrote("messages Entry?Task()", "\nEntry?Task()", "{ Only.Entry }")

	u.browser.Diagram.Select(edit.Selection{Channels: []int{0}})
	u.browser.Update()
	u.sees("receives Task")
	u.choose("Properties")
	u.Canvas().FocusNext() // the cross beside the end
	u.key(fyne.KeySpace)
	if strings.Contains(u.text(), "Only.Entry") {
		t.Errorf("the port is still connected:\n%s", u.text())
	}
}

func TestNameBeingTypedInTheDiagramIsSaved(t *testing.T) {
	u := newUser(t)
	path := u.openText(endless)
	u.choose("Select All")
	u.choose("Rename…")
	u.types("Typed")
	u.choose("Save")
	if text := u.read(path); !strings.Contains(text, "Typed : P()") {
		t.Errorf("the file has:\n%s", text)
	}
}

func TestShortcutsReachWhatHasTheFocus(t *testing.T) {
	u := newDrawer(t, "sink")
	u.fill("name", "Drain")
	u.choose("Select All")
	u.choose("Copy")
	if got := u.app.Clipboard().Content(); got != "Drain" {
		t.Errorf("Copy in a field gave %q", got)
	}
	u.commands.undo.invoke() // takes back only what was typed
	if u.browser.Selected().Name != "Sink" {
		t.Errorf("after Undo in a field the model is:\n%s", u.text())
	}

	u.browser.Focus()
	u.choose("Copy")
	u.choose("Paste")
	if n := len(u.doc.Model().System().Instances); n != 2 {
		t.Errorf("Copy and Paste in the diagram left %d instances", n)
	}

	drawn := u.text()
	u.choose("Diagram or Code")
	u.choose("Select All")
	u.choose("Cut")
	if u.text() != "" || u.app.Clipboard().Content() != drawn {
		t.Errorf("Cut in the code left %q", u.text())
	}
	u.choose("Undo " + u.doc.UndoName())
	if u.text() != drawn {
		t.Errorf("Undo left %q", u.text())
	}
}

func TestTypingReachesTheOtherPanelsAndRunNeedsNoSave(t *testing.T) {
	u := newUser(t)
	u.openText(endless)
	u.choose("Diagram or Code")
	u.app.Clipboard().SetContent(process("delay ; 1"))
	u.choose("Select All")
	u.choose("Paste")
	u.awaitState("errors")

	u.app.Clipboard().SetContent(process("delay 42"))
	u.choose("Select All")
	u.choose("Paste")
	u.commands.run.invoke() // before the analysis has come round
	u.awaitState("finished")
	if time := u.run.shown.Report.Time; time != 42 || !strings.HasPrefix(u.Title(), "*") {
		t.Errorf("the run ended at %v, under the title %q", time, u.Title())
	}
}

func TestEditDuringARunMarksItsResults(t *testing.T) {
	u := newUser(t)
	u.openText(endless)
	u.press("Run")
	first := u.run
	u.browser.Diagram.Select(edit.Selection{Instances: []string{"Only"}})
	u.choose("Automatic Layout")
	u.awaitState("running")

	u.set("name", "Other")
	u.awaitState("outdated")
	u.sees("before your last edit")
	u.press("Run")
	if u.run == first || strings.Contains(u.screen(), "before your last edit") {
		t.Error("Run went on with the old model")
	}
}

func TestClickOnAProblemGoesToItsPlace(t *testing.T) {
	u := newUser(t)
	u.openText(process("delay Missing"))
	var row fyne.Tappable
	walk(func(o fyne.CanvasObject) {
		if tappable, ok := o.(fyne.Tappable); ok && strings.HasPrefix(textOf(o), "model.poosl:7:") && !strings.Contains(textOf(o), "\n") {
			row = tappable
		}
	}, u.results.problems.View)
	test.Tap(row)
	if line, _ := u.browser.Code.Caret(); !u.browser.InCode() || line != 7 {
		t.Errorf("the caret is on line %d", line)
	}
}

func TestGroupAsksForAFreeName(t *testing.T) {
	u := newDrawer(t, "buffer", "server")
	u.choose("Select All")
	u.choose("Group into a Cluster…")
	u.types("Server")
	u.key(fyne.KeyReturn)
	u.sees("there is a class Server already")
	u.types("Station")
	u.key(fyne.KeyReturn)
	u.choose("Open Selected")
	if in := u.browser.Cluster(); in.Class != "ServerStation" || len(in.Instances) != 2 {
		t.Errorf("the diagram shows %+v", in)
	}
}

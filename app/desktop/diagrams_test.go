package desktop

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/diagram"
	"sojourn/editor/edit"
	"sojourn/engine/syntax"
)

const rally = `process class Pinger()
ports Out
messages Out!Ping(Integer), Out?Pong()
variables
init Serve()()
methods
	Serve()()
		delay 2;
		Hit()()
	Hit()()
		Out!Ping(7);
		Await()()
	Await()()
		Out?Pong();
		Done()()
	Done()()
		skip

process class Ponger()
ports In
messages In?Ping(Integer), In!Pong()
variables N : Integer
init Listen()()
methods
	Listen()()
		In?Ping(N);
		Answer()()
	Answer()()
		delay 2.5;
		In!Pong();
		Listen()()

system
instances
	Left : Pinger()
	Right : Ponger()
channels
	{ Left.Out, Right.In }
`

func newRally(t *testing.T) *user {
	u := newUser(t)
	u.openText(rally)
	return u
}

func (u *user) isIn(subject string) {
	u.Helper()
	if got := u.browser.Subject().String(); got != subject || !u.browser.InDiagram() {
		u.Fatalf("the window shows %s (in front: %v), want %s", got, u.browser.InDiagram(), subject)
	}
}

func (u *user) selectInstance(name string) {
	u.browser.Diagram.Select(edit.Selection{Instances: []string{name}})
	u.browser.Update()
}

func (u *user) placeOf(text string) syntax.Place {
	at := int32(strings.Index(u.text(), text))
	return syntax.NewSource(u.doc.Path(), u.text()).At(syntax.Span{Start: at, End: at})
}

// selectCode selects, on the board, the element that stands for a piece of the text.
func (u *user) selectCode(text string) {
	u.Helper()
	if !u.browser.Board.SelectAt(u.placeOf(text)) {
		u.Fatalf("nothing in %s stands for %q", u.browser.Subject(), text)
	}
	u.browser.Update()
}

func (u *user) hasSelected(code string) {
	u.Helper()
	if place := u.browser.Board.Element().Place; u.browser.CountSelected() != 1 || !strings.Contains(place.Source.Slice(place.Span), code) {
		u.Errorf("the selection is %v, want what stands for %q", u.browser.Board.Selection(), code)
	}
}

// pick chooses from the list beside the tabs that shows a value.
func (u *user) pick(shown, option string) {
	u.Helper()
	var found *ui.Select
	u.visit(func(o fyne.CanvasObject) {
		list, ok := o.(*ui.Select)
		if ok && list.Selected == shown && slices.Contains(list.Options, option) {
			found = list
		}
	})
	if found == nil {
		u.Fatalf("no list shows %s and offers %s", shown, option)
	}
	found.SetSelected(option)
}

func TestTabsFollowTheSelectionAndBackReturns(t *testing.T) {
	u := newRally(t)
	u.selectInstance("Right")
	u.press("Statechart")
	u.isIn("statechart:Ponger")
	u.selectCode("Answer()()\n\t\tdelay")
	u.press("Activity")
	u.isIn("activity:Ponger.Answer")
	u.pick("Ponger", "Pinger")
	u.isIn("activity:Pinger.Serve")
	u.pick("Serve", "Await")
	u.press("Statechart")
	u.isIn("statechart:Pinger")

	for _, want := range []string{"activity:Pinger.Await", "activity:Pinger.Serve", "activity:Ponger.Answer", "statechart:Ponger"} {
		u.choose("Back")
		u.isIn(want)
	}
	u.hasSelected("Answer")
	u.choose("Back")
	if u.isIn("structure"); u.browser.Selected().Name != "Right" || u.browser.CanGoBack() {
		t.Errorf("back at the start, %s is selected", u.browser.Selected().Name)
	}
}

func TestJumpsBetweenDiagramsAndCode(t *testing.T) {
	u := newRally(t)
	u.selectInstance("Right")
	u.choose("Show in Code")
	if at := u.browser.Code.CaretPlace().Start; !u.browser.InCode() || at != u.placeOf("Right :").Start {
		t.Errorf("the caret is at %d", at)
	}
	fromCode := func(text, subject string) {
		t.Helper()
		u.browser.GoTo(u.placeOf(text))
		u.choose("Show in Diagram")
		u.isIn(subject)
	}
	if fromCode("Left.Out", "structure"); !slices.Equal(u.browser.Diagram.Selection().Channels, []int{0}) {
		t.Errorf("the selection is %+v", u.browser.Diagram.Selection())
	}
	fromCode("delay 2.5", "activity:Ponger.Answer")
	u.hasSelected("delay 2.5")
	u.choose("Show in Code")
	if at := u.browser.Code.CaretPlace().Start; at != u.placeOf("delay 2.5").Start {
		t.Errorf("the caret is at %d", at)
	}
	fromCode("N : Integer", "classes")
	u.hasSelected("N")
	u.press("Statechart")
	u.browser.GoTo(u.placeOf("delay 2.5"))
	u.types("skip; ")
	fromCode("In?Ping(N)", "statechart:Ponger")
	u.hasSelected("In?Ping(N)")
}

func TestDiagramSurvivesRenameDeletionAndUndo(t *testing.T) {
	u := newRally(t)
	u.browser.Open(diagram.Subject{Kind: diagram.Activity, Name: "Ponger.Answer"}, nil)
	retype := func(text string) {
		u.choose("Diagram or Code")
		u.app.Clipboard().SetContent(text)
		u.choose("Select All")
		u.choose("Paste")
		u.choose("Diagram or Code")
	}
	retype(strings.ReplaceAll(rally, "Ponger", "Wall"))
	u.isIn("activity:Wall.Answer")
	retype(strings.Replace(u.text(), "\tAnswer()()\n\t\tdelay 2.5;\n\t\tIn!Pong();\n\t\tListen()()\n", "", 1))
	u.isIn("activity:Wall.Listen")
	u.commands.undo.invoke()
	u.isIn("activity:Wall.Answer")
	u.commands.undo.invoke()
	u.isIn("activity:Ponger.Answer")
	if got := u.browser.Board.Subject().Name; got != "Ponger.Answer" {
		t.Errorf("the board shows %s", got)
	}
}

func TestEmptyViewsSayWhatWouldFillThem(t *testing.T) {
	u := newDrawer(t)
	for tab, hint := range map[string]string{"Statechart": "states and transitions", "Activity": "statements of a process"} {
		u.press(tab)
		u.sees(hint, "The tools of a diagram will appear here")
		for _, c := range u.commands.all {
			if label := labelOf(c.item); slices.Contains([]string{"Paste", "Select All", "Add Note", "Fit", "Rename…", "Delete", "Properties"}, label) {
				c.invoke()
			}
		}
	}
	if u.doc.Modified() {
		t.Errorf("commands in an empty view wrote:\n%s", u.text())
	}
}

func TestEveryViewFitsTheWindow(t *testing.T) {
	u := newUser(t)
	u.openText(strings.ReplaceAll(rally, "Pinger", "APingerWithANameThatIsFarLongerThanAnyList"))
	u.choose("New Study") // which adds a tab
	for _, view := range panel.Views {
		if u.press(view.Title); u.Content().MinSize().Width > 1280 {
			t.Errorf("under %s the window needs a width of %v", view.Title, u.Content().MinSize().Width)
		}
	}
}

func TestPaletteAndPropertiesEditTheBoard(t *testing.T) {
	u := newRally(t)
	u.press("Statechart")
	u.add("state")
	u.types("Rest")
	u.key(fyne.KeyReturn)
	u.wrote("Rest()()")

	u.set("Name", "Hit")
	u.sees("Not applied")
	if typed := u.field("Name").(textField); !strings.Contains(textOf(typed.(fyne.CanvasObject)), "Hit") {
		t.Error("the refused text is gone")
	}
	u.set("Name", "Pause")
	u.wrote("Pause()()")

	u.fill("Name", "Sleep")
	u.browser.Board.SelectAt(u.placeOf("Done()()\n\t\tskip"))
	u.browser.Board.OnSelected()
	u.wrote("Sleep()()", "Done()()\n\t\tskip")
	u.hasSelected("Done")

	u.selectCode("Sleep()()")
	u.browser.Focus()
	u.choose("Delete")
	if strings.Contains(u.text(), "Sleep") {
		t.Errorf("after Delete the model is:\n%s", u.text())
	}
}

func TestRightClickOffersTheElementsActions(t *testing.T) {
	u := newRally(t)
	u.choose("New Scenario")
	u.browser.Board.OnMenu(fyne.NewPos(400, 200))
	var entry fyne.Tappable
	walk(func(o fyne.CanvasObject) {
		if tappable, ok := o.(fyne.Tappable); ok && textOf(o) == "Duplicate Scenario" {
			entry = tappable
		}
	}, u.Canvas().Overlays().List()...)
	test.Tap(entry)
	if all := u.doc.Scenarios(); len(all) != 2 || u.browser.Subject().Name != all[1].Name {
		t.Errorf("the scenarios are %v, with %s on show", all, u.browser.Subject())
	}
	u.set("Name", "Opening")
	u.isIn("sequence:Opening")
	u.press("Delete Scenario")
	u.isIn("sequence:Scenario")
}

func TestRequirementGoesOnTheSelectionOfEitherKindOfDiagram(t *testing.T) {
	u := newRally(t)
	u.selectInstance("Left")
	for sheet, tab := range map[string]string{"system": "Structure", "class diagram": "Classes"} {
		u.press("Structure")
		u.press(tab)
		u.choose("Add Requirement")
		u.types("Never late")
		u.browser.Focus()
		if notes := u.doc.Layout()[sheet].Notes; len(notes) != 1 || !notes[0].Requirement || notes[0].On == "" || notes[0].Text != "Never late" {
			t.Errorf("the notes under %s are %+v", tab, notes)
		}
		u.press("Structure")
		u.selectInstance("Left")
	}
}

func TestExportWritesTheDiagramInFront(t *testing.T) {
	u := newRally(t)
	u.press("Statechart")
	u.choose("Diagram as SVG…")
	u.press("Export")
	if svg := u.read(filepath.Join(filepath.Dir(u.doc.Path()), "Pinger-statechart.svg")); !strings.Contains(svg, ">Await<") {
		t.Errorf("the file has:\n%s", svg)
	}
}

func TestRedoHasASecondKey(t *testing.T) {
	u := newDrawer(t, "sink")
	drawn := u.text()
	u.commands.undo.invoke()
	for _, item := range u.MainMenu().Items[1].Items {
		if item.Shortcut != nil && item.Shortcut.ShortcutName() == controlShift(fyne.KeyZ).ShortcutName() {
			item.Action()
		}
	}
	if u.text() != drawn {
		t.Errorf("Redo left:\n%s", u.text())
	}
}

package structure

import (
	"bytes"
	"image"
	"image/color"
	"reflect"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"sojourn/assets/colors"
	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/editor/internal/schematic"
)

func (u *user) wantSelected(names ...string) {
	u.Helper()
	if got := u.Selection().Instances; !slices.Equal(got, names) {
		u.Errorf("selected %v, want %v", got, names)
	}
}

// shows reports whether a colour is painted near a position.
func (u *user) shows(name colors.Name, at fyne.Position) bool {
	frame := u.frame()
	for y := int(at.Y) - 14; y < int(at.Y)+14; y++ {
		for x := int(at.X) - 14; x < int(at.X)+14; x++ {
			if color.NRGBA(frame.RGBAAt(x, y)) == colors.Light(name) {
				return true
			}
		}
	}
	return false
}

func TestSelecting(t *testing.T) {
	u := placed(t)
	var told edit.Selection
	u.OnSelected = func(s edit.Selection) { told = s }
	u.click(u.at("A"))
	u.clickWith(u.at("B"), desktop.MouseButtonPrimary, fyne.KeyModifierShift)
	u.clickWith(u.at("C"), desktop.MouseButtonPrimary, fyne.KeyModifierShortcutDefault)
	u.clickWith(u.at("A"), desktop.MouseButtonPrimary, fyne.KeyModifierShift)
	u.wantSelected("B", "C")
	u.click(u.at("C"))
	u.wantSelected("C")
	u.drag(u.point(150, -30), u.point(320, 280))
	u.wantSelected("B", "D")
	if u.click(u.point(150, 52)); !reflect.DeepEqual(told, edit.Selection{Channels: []int{0}}) {
		t.Errorf("a click on the wire reported %+v", told)
	}
	if u.key(fyne.KeyEscape); count(told) != 0 || u.doc.UndoName() != "Place" {
		t.Errorf("Escape left %+v selected, and the last edit is %q", told, u.doc.UndoName())
	}
}

func TestOnlyTwoClicksInOnePlaceOpen(t *testing.T) {
	u := placed(t)
	var opened []string
	u.OnOpened = func(name string) { opened = append(opened, name) }
	for _, first := range []string{"A", "B"} {
		u.click(u.at(first))
		u.click(u.at("B"))
		u.view.DoubleTapped(&fyne.PointEvent{Position: u.at("B")})
	}
	if !slices.Equal(opened, []string{"B"}) {
		t.Errorf("opened %v", opened)
	}
}

func TestRightClickSelectsAndAsksForTheMenu(t *testing.T) {
	u := placed(t)
	var menu fyne.Position
	u.OnMenu = func(at fyne.Position) { menu = at }
	if u.clickWith(u.at("C"), desktop.MouseButtonSecondary, 0); menu != u.at("C") {
		t.Errorf("the menu is at %v", menu)
	}
	u.wantSelected("C")
}

func TestMoveSnapsAndIsOneStepOnRelease(t *testing.T) {
	u := placed(t)
	u.drag(u.point(-30, -30), u.point(320, 30))
	u.hold(u.point(250, 20), u.point(257, 93))
	u.wantBox("B", document.Box{X: 200})
	if !u.shows(colors.Ink, u.point(150, 130)) && !u.shows(colors.Primary, u.point(200, 110)) || u.shows(colors.Ink, u.point(150, 50)) {
		t.Error("the boxes and their wire do not follow the pointer")
	}
	u.release()
	u.wantBox("A", document.Box{Y: 80})
	u.wantBox("B", document.Box{X: 200, Y: 80})
	u.TypedShortcut(&fyne.ShortcutUndo{})
	u.wantBox("A", document.Box{})
	u.wantBox("B", document.Box{X: 200})

	u.SetSnap(false)
	u.drag(u.point(450, 20), u.point(457, 93))
	u.wantBox("C", document.Box{X: 407, Y: 73})
}

func TestEscapeCancelsADrag(t *testing.T) {
	u := placed(t)
	u.click(u.at("A"))
	before := slices.Clone(u.frame().Pix)
	for from, to := range map[string]string{"A": "D", "B.Out": "C.In"} {
		u.hold(u.at(from), u.at(to))
		u.frame()
		u.key(fyne.KeyEscape)
		u.pull(u.at(from), u.at(to))
		if u.release(); u.doc.UndoName() != "Place" || !bytes.Equal(before, u.frame().Pix) {
			t.Errorf("a cancelled drag from %s left its mark; the last edit is %q", from, u.doc.UndoName())
		}
	}
}

func TestArrowsResizeAndAlign(t *testing.T) {
	u := placed(t)
	u.click(u.at("D"))
	u.key(fyne.KeyRight)
	u.KeyDown(&fyne.KeyEvent{Name: desktop.KeyShiftLeft})
	u.key(fyne.KeyUp)
	u.wantBox("D", document.Box{X: 220, Y: 199})

	u.click(u.at("C"))
	u.drag(u.point(500, 60), u.point(543, 98))
	u.wantBox("C", document.Box{X: 400, Width: 140, Height: 100})
	u.drag(u.point(400, 0), u.point(600, 200))
	u.wantBox("C", document.Box{X: 440, Y: 40, Width: 100, Height: 60})
	for _, key := range []fyne.KeyName{fyne.KeyLeft, fyne.KeyRight, fyne.KeyRight, fyne.KeyDown, fyne.KeyDown, fyne.KeyUp} {
		u.TypedShortcut(&desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault | fyne.KeyModifierShift})
	}
	u.wantBox("C", document.Box{X: 440, Y: 40, Width: 140, Height: 80})

	u.Select(edit.Selection{Instances: []string{"B", "D"}})
	u.Align(AlignRight)
	u.wantBox("B", document.Box{X: 220})
}

func TestConnectingJoiningAndDisconnecting(t *testing.T) {
	u := placed(t)
	u.hold(u.at("B.Out"), u.point(350, 150))
	if !u.shows(colors.Success, u.at("C.In")) || u.shows(colors.Success, u.at("C.Out")) || u.shows(colors.Success, u.at("D.In")) {
		t.Error("only the ports that receive a Job should have a ring")
	}
	if u.release(); u.doc.UndoName() != "Place" {
		t.Errorf("a link to nowhere made the edit %q", u.doc.UndoName())
	}
	u.drag(u.at("B.Out"), u.at("C"))
	u.wantText("{ B.Out, C.In }", true)
	u.drag(u.at("D.In"), u.point(150, 50))
	u.wantText("{ A.Out, B.In, D.In }", true)
	u.click(u.at("B.In"))
	u.key(fyne.KeyDelete)
	u.wantText("{ A.Out, D.In }", true)
	u.drag(u.at("C.Out"), u.at("A.In"))
	u.wantText("{ C.Out, A.In }", true)
	u.click(u.point(350, 50))
	u.key(fyne.KeyDelete)
	u.wantText("B.Out", false)
}

func TestDraggingOutOfAClusterMakesItsPort(t *testing.T) {
	u := placed(t)
	before := u.text()
	u.ShowCluster(u.doc, "Shell")
	u.drag(u.at("Core.Out"), u.at("Core.Out").AddXY(150, 0))
	u.wantText("Core.Out, Out }", true)
	u.key(fyne.KeyF2)
	u.write("Done")
	u.key(fyne.KeyReturn)
	u.wantText("Core.Out, Done }", true)
	if u.at(".Done").Y != u.at("Core.Out").Y {
		t.Errorf("the port is at %v, not level with %v", u.at(".Done"), u.at("Core.Out"))
	}
	u.doc.Undo()
	if u.doc.Undo(); u.text() != before {
		t.Errorf("two undo steps left\n%s", u.text())
	}
}

func TestRenamingInPlace(t *testing.T) {
	u := placed(t)
	rename := func(name string, last fyne.KeyName) {
		u.key(fyne.KeyF2)
		u.write(name)
		u.key(last)
	}
	u.click(u.at("A"))
	rename("Never", fyne.KeyEscape)
	u.wantText("Never", false)
	rename("First", fyne.KeyReturn)
	u.wantText("{ First.Out, B.In }", true)
	u.wantSelected("First")
	if rename("B", fyne.KeyReturn); len(u.refusals) != 1 || !strings.Contains(u.text(), "First : Stage") {
		t.Errorf("a name that is taken gave %v and\n%s", u.refusals, u.text())
	}
}

func TestNotes(t *testing.T) {
	u := placed(t)
	notes := func() []document.Note { return schematic.SheetOf(u.doc, "").Notes }
	u.AddNote()
	if u.key(fyne.KeyReturn); len(notes()) != 0 {
		t.Fatalf("an empty note was added: %v", notes())
	}
	u.AddNote()
	u.write("Mind the gap")
	u.click(u.at("A"))
	first := notes()[0]
	u.drag(u.point(first.X+30, first.Y+20), u.point(first.X+70, first.Y+20))
	u.drag(u.point(first.X+220, first.Y+40), u.point(first.X+160, first.Y+100))
	u.key(fyne.KeyF2)
	u.write("Changed")
	u.key(fyne.KeyReturn)
	want := document.Note{Box: document.Box{X: first.X + 40, Y: first.Y, Width: 120, Height: 100}, Text: "Changed"}
	if first.Text != "Mind the gap" || !slices.Equal(notes(), []document.Note{want}) {
		t.Errorf("the note was %v and is %v, want %v", first, notes(), want)
	}
	if u.key(fyne.KeyDelete); len(notes()) != 0 {
		t.Errorf("deleting left %v", notes())
	}
}

func TestClipboardAndGrouping(t *testing.T) {
	u := placed(t)
	u.Select(edit.Selection{Instances: []string{"A", "B"}})
	u.TypedShortcut(&fyne.ShortcutCopy{})
	u.TypedShortcut(&fyne.ShortcutPaste{})
	u.wantText("{ A2.Out, B2.In }", true)
	u.wantSelected("A2", "B2")
	u.wantNoOverlap()
	u.TypedShortcut(&fyne.ShortcutCut{})
	u.wantText("A2", false)
	u.Select(edit.Selection{Instances: []string{"C"}})
	u.Duplicate()
	u.wantNoOverlap()
	u.wantSelected("C2")
	u.Group("Team")
	u.wantText("cluster class Team", true)
	u.Ungroup()
	u.wantSelected("C2")
}

func (u *user) wantNoOverlap() {
	u.Helper()
	rooms := u.picture.Scene.Rooms()
	for i, r := range rooms {
		if slices.ContainsFunc(rooms[:i], r.Overlaps) {
			u.Errorf("%v lies on another box", r)
		}
	}
}

func TestDraggingPastTheEdgePans(t *testing.T) {
	u := newUser(t, threeStages)
	from, origin := u.at("A"), u.point(0, 0)
	u.hold(from, fyne.NewPos(u.view.Size().Width-1, from.Y))
	if u.point(0, 0) != origin {
		t.Error("a drag within the view panned it")
	}
	u.release()
	u.drag(u.at("B"), fyne.NewPos(u.view.Size().Width+100, from.Y))
	if now := u.point(0, 0); now.X >= origin.X || now.Y != origin.Y {
		t.Errorf("the origin went from %v to %v", origin, now)
	}
}

func addStage(c *edit.Cluster, at image.Point) (string, error) { return c.AddInstance("Stage", at) }

func TestDroppingOnAnEmptyDiagram(t *testing.T) {
	u := newUser(t, classes+"system\ninstances\nchannels\n")
	if !strings.Contains(u.hintShown(), "palette") {
		t.Errorf("the hint is %q", u.hintShown())
	}
	at := fyne.NewPos(250, 130)
	if u.DragOver(at, "Stage"); !u.shows(colors.Primary, at.SubtractXY(50, 0)) {
		t.Error("there is no ghost box")
	}
	if u.Drop(fyne.NewPos(-5, 130), addStage) || u.shows(colors.Primary, at.SubtractXY(50, 0)) {
		t.Error("a drop outside the diagram should leave nothing")
	}
	if !u.Drop(at, addStage) || u.hintShown() != "" {
		t.Fatalf("the drop failed, or the hint stays: %v", u.refusals)
	}
	first := u.Selection().Instances[0]
	u.Add(addStage)
	u.wantBox(first, document.Box{X: 200, Y: 100})
	u.wantBox(u.Selection().Instances[0], document.Box{X: 360, Y: 100})
	if u.at(first).X != at.X {
		t.Errorf("the view jumped: the box is at %v", u.at(first))
	}
}

func TestFirstEditMovesNothingElseAndReopensAlike(t *testing.T) {
	u := newUser(t, threeStages)
	a, b := u.at("A.Out"), u.at("B.In")
	u.drag(u.at("D"), u.at("D").AddXY(250, 90))
	if u.at("A.Out") != a || u.at("B.In") != b {
		t.Errorf("the ports went from %v and %v to %v and %v", a, b, u.at("A.Out"), u.at("B.In"))
	}
	before := u.picture.Scene
	if err := u.doc.Save(); err != nil {
		t.Fatal(err)
	}
	doc, err := document.Open(u.doc.Path())
	if err != nil {
		t.Fatal(err)
	}
	again := NewDiagram()
	if again.ShowCluster(doc, ""); !reflect.DeepEqual(before, again.picture.Scene) {
		t.Error("the reopened model has another picture")
	}
	if u.AutoLayout(); len(schematic.SheetOf(u.doc, "").Boxes) != 0 || u.at("A.Out") != a {
		t.Errorf("the automatic layout has A.Out at %v, and had it at %v", u.at("A.Out"), a)
	}
}

func TestTypingUpdatesThePictureOrFreezesIt(t *testing.T) {
	u := placed(t)
	u.click(u.at("C"))
	a := u.at("A")
	u.retype("D : Deaf()", "D : Deaf() E : Stage()")
	if u.wantSelected("C"); u.at("E") == a || u.at("A") != a {
		t.Errorf("A went from %v to %v, and E is at %v", a, u.at("A"), u.at("E"))
	}
	u.retype("E : Stage()", "E : (")
	broken := u.text()
	u.drag(u.at("E"), u.at("E").AddXY(60, 0))
	u.drag(u.at("B.Out"), u.at("C.In"))
	u.key(fyne.KeyDelete)
	if !u.hasBanner() || len(u.refusals) != 3 || u.text() != broken || u.doc.UndoName() != "Typing" {
		t.Errorf("banner: %v, refusals: %v, last edit: %q", u.hasBanner(), u.refusals, u.doc.UndoName())
	}
	if u.TypedShortcut(&fyne.ShortcutUndo{}); u.hasBanner() {
		t.Error("the banner stays after the text is mended")
	}
}

func TestProblemShowsOnItsBoxAndOnHover(t *testing.T) {
	u := placed(t)
	u.retype("D : Deaf()", "D : Unknown()")
	if !u.shows(colors.Error, u.point(300, 200)) || u.shows(colors.Error, u.point(100, 0)) {
		t.Error("D alone should be marked")
	}
	tip := u.at("D").AddXY(150, 16)
	without := u.shows(colors.Muted, tip)
	if u.view.MouseMoved(mouse(u.at("D"), 0, 0)); without || !u.shows(colors.Muted, tip) {
		t.Error("the message should show on hover only")
	}
}

func TestPanningAndZooming(t *testing.T) {
	u := placed(t)
	start := u.at("A")
	u.view.Scrolled(&fyne.ScrollEvent{Scrolled: fyne.NewDelta(0, 25)})
	u.view.MouseDown(mouse(u.at("A"), desktop.MouseButtonTertiary, 0))
	u.pull(start, start.AddXY(10, 0))
	u.release()
	u.KeyDown(&fyne.KeyEvent{Name: fyne.KeySpace})
	u.drag(u.at("A"), u.at("A").AddXY(30, 0))
	if by := u.at("A").Subtract(start); int(by.X+0.5) != 40 || int(by.Y+0.5) != 25 || u.doc.UndoName() != "Place" {
		t.Errorf("the view moved by %v, and the last edit is %q", by, u.doc.UndoName())
	}
	apart := u.at("C").X - u.at("A").X
	u.ZoomIn()
	u.ZoomIn()
	u.ZoomIn()
	if ratio := (u.at("C").X - u.at("A").X) / apart; ratio < 1.99 || ratio > 2.01 {
		t.Errorf("three steps magnify %v times, want 2", ratio)
	}
	if u.Select(edit.Selection{Instances: []string{"A"}}); u.at("A").X < 0 {
		t.Errorf("the selected box is out of sight, at %v", u.at("A"))
	}
	if u.Fit(); u.at("A") != start {
		t.Errorf("Fit put A at %v, want %v", u.at("A"), start)
	}
}

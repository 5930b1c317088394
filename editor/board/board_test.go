package board

import (
	"image"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/engine/syntax"
)

func TestClicksReachWhatLiesInAFrame(t *testing.T) {
	u := newUser(t)
	for at, want := range map[image.Point]diagram.ID{{50, 30}: "A", {150, 12}: "arrow", {150, 70}: "frame"} {
		u.click(at.X, at.Y)
		u.wantSelected(want)
	}
	for _, id := range []diagram.ID{"frame", "arrow", "C"} {
		at, _ := u.Locate(id)
		point, _ := u.view.Under(at)
		u.click(point.X, point.Y)
		u.wantSelected(id)
	}
	u.drag(image.Pt(-60, -60), image.Pt(420, 30))
	u.wantSelected("frame", "C")
	if u.Element().Title != "Toy" {
		t.Errorf("several things are selected, and the element is %q", u.Element().Title)
	}
}

func TestEdgesFollowADrag(t *testing.T) {
	u := newUser(t)
	u.hold(image.Pt(250, 30), image.Pt(350, 10))
	if u.shows(colors.Ink, 200, 40) || !u.shows(colors.Ink, 270, 10) {
		t.Error("B is still in its place, or the arrow does not reach it")
	}
	u.view.Dragged(&fyne.DragEvent{PointEvent: u.mouse(image.Pt(250, 230)).PointEvent})
	if !u.shows(colors.State, 250, 230) || u.shows(colors.Ink, 170, 10) {
		t.Error("B does not show below, or the arrow is still in its old place")
	}
	u.view.DragEnd()
	u.wantCalls(`move map[B:(200,200)-(300,260)] onto ""`)
	u.drag(image.Pt(450, 30), image.Pt(150, 70))
	u.wantCalls(`move map[C:(100,40)-(200,100)] onto "frame"`)
}

func TestAFrameCarriesWhatItHolds(t *testing.T) {
	u := newUser(t)
	u.hold(image.Pt(150, 70), image.Pt(150, 270))
	if u.shows(colors.State, 50, 30) || !u.shows(colors.Ink, 0, 230) || !u.shows(colors.Ink, 150, 210) {
		t.Error("A and the arrow do not go with the frame")
	}
	u.key(fyne.KeyEscape)
	u.view.DragEnd()
	u.wantCalls()
}

func TestLinksAreDraggedFromBorders(t *testing.T) {
	u := newUser(t)
	u.drag(image.Pt(50, 62), image.Pt(450, 30))
	u.drag(image.Pt(499, 40), image.Pt(450, 30))
	u.drag(image.Pt(50, 62), image.Pt(450, 200))
	u.wantCalls("link A to C", "link C to C")
}

func TestToolsGoToTheNearestPartThatFits(t *testing.T) {
	u := newUser(t)
	step, at := u.Tools()[0], u.view.ToView(image.Pt(250, 200))
	if u.DragOver(at, step); !u.shows(colors.Primary, 130, 10) {
		t.Error("the arrow does not light up")
	}
	if !u.Drop(at, step) || u.Drop(fyne.NewPos(-5, 5), step) || u.shows(colors.Primary, 130, 10) {
		t.Error("a drop must count inside the board only, and end the light")
	}
	u.Use(step)
	u.Select("arrow")
	u.Use(step)
	u.wantCalls("step on arrow", `error: select the place for "Step" first, or drag it there`, "step on arrow")
}

func TestDoubleClickTypesOrOpensOrGoesToTheCode(t *testing.T) {
	u := newUser(t)
	u.doubleClick(150, 70)
	u.doubleClick(450, 45)
	u.wantCalls("open classes", "code: C()() skip")
	u.doubleClick(450, 10)
	if u.enter("D"); !strings.Contains(u.text(), "D()() skip") {
		t.Errorf("the text is\n%s", u.text())
	}
	u.wantSelected("D")
}

func TestRefusedTextStaysOpen(t *testing.T) {
	u := newUser(t)
	u.click(450, 45)
	u.key(fyne.KeyF2)
	u.enter("X ")
	u.click(50, 30)
	if err := u.CommitTyping(); err == nil || !u.isTyping() || u.text() != model {
		t.Fatalf("got %v, and the text is\n%s", err, u.text())
	}
	u.wantSelected("C")
	u.key(fyne.KeyBackspace)
	if u.enter("Y"); u.isTyping() || !strings.Contains(u.text(), "XY()() skip") {
		t.Errorf("the text is\n%s", u.text())
	}
	u.key(fyne.KeyF2)
	u.enter("no good")
	u.ShowDiagram(u.doc, subject)
	u.wantCalls(`error: "no good" was not applied: a name has no spaces`)
}

func TestSetUsesTheTextAsItIsNow(t *testing.T) {
	u := newUser(t)
	u.Select("C")
	if err := (toy{doc: u.doc}).replace(syntax.Span{}, "// not analysed yet\n"); err != nil {
		t.Fatal(err)
	}
	if err := u.Set(0, "D"); err != nil || !strings.Contains(u.text(), "\tD()() skip") {
		t.Errorf("got %v, and the text is\n%s", err, u.text())
	}
	if u.Set(1, "E") == nil || u.Set(0, "E F") == nil {
		t.Error("a field that does not exist, or a bad name, was accepted")
	}
	u.wantSelected("D")
}

func TestBrokenTextKeepsThePictureAndRefusesEdits(t *testing.T) {
	u := newUser(t)
	u.retype("skip", "skip (")
	u.drag(image.Pt(450, 30), image.Pt(450, 230))
	u.wantCalls("error: correct the syntax error in the text first")
	if banner, _ := u.view.Notices(); banner == "" || u.rect("C").Empty() {
		t.Errorf("the banner is %q, and C is at %v", banner, u.rect("C"))
	}
	u.TypedShortcut(&fyne.ShortcutUndo{})
	u.retype("class P", "class Q")
	if banner, hint := u.view.Notices(); banner != "" || hint != "There is no such class." || u.Tools() != nil {
		t.Errorf("the banner is %q, and the hint %q", banner, hint)
	}
	u.Paste()
	u.wantCalls("error: there is no such class")
}

func TestCodeAndProblemsGoToTheSmallestPart(t *testing.T) {
	u := newUser(t)
	u.retype("delay 1", "delay unknown")
	source := syntax.NewSource(u.doc.Path(), u.text())
	for text, want := range map[string]diagram.ID{"unknown": "arrow", "A()() delay": "A", "skip": "C"} {
		start := int32(strings.Index(u.text(), text))
		u.SelectAt(source.At(syntax.Span{Start: start, End: start}))
		u.wantSelected(want)
	}
	if u.SelectAt(source.At(syntax.Span{})) {
		t.Error("the head of the class has a part")
	}
	if tips := u.annotated().Tips; len(tips) < 1 || !strings.Contains(tips[u.picture.Item("arrow")], "unknown") || tips[u.picture.Item("A")] != "" {
		t.Errorf("the tips are %v", tips)
	}
}

func TestMarksColourWithoutDrawingAnew(t *testing.T) {
	u := newUser(t)
	drawn := u.picture
	u.Mark(map[diagram.ID]Mark{"C": {Good, "seen"}, "arrow": {Bad, "differs"}, "gone": {Active, ""}})
	if !u.shows(colors.Success, 450, 60) || !u.shows(colors.Error, 120, 10) || u.picture != drawn || u.annotated().Tips[drawn.Item("arrow")] != "differs" {
		t.Error("the marks do not show")
	}
	if u.Mark(nil); u.shows(colors.Success, 450, 60) {
		t.Error("a mark stays")
	}
}

func TestLargeDiagramOpensReadableAtItsTopLeft(t *testing.T) {
	u := newUser(t)
	u.drag(image.Pt(450, 30), image.Pt(4050, 3030))
	u.ShowDiagram(u.doc, subject)
	corner, next := u.view.ToView(image.Pt(-40, -40)), u.view.ToView(image.Pt(60, -40))
	if corner.X < 0 || corner.X > 50 || corner.Y < 0 || corner.Y > 50 || next.X-corner.X < 75 {
		t.Errorf("the corner is at %v, and 100 units on is %v", corner, next)
	}
	if u.AutoLayout(); u.rect("C").Min != image.Pt(400, 0) {
		t.Errorf("C is at %v", u.rect("C"))
	}
}

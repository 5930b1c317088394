package board

import (
	"image"
	"maps"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/kinds"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

func statement(source *syntax.Source, text string) []syntax.Place {
	start := int32(strings.Index(source.Text, text))
	return []syntax.Place{source.At(syntax.Span{Start: start, End: start + int32(len(text))})}
}

func TestWhereAProcessIsLightsUp(t *testing.T) {
	u := newUser(t)
	u.draw = kinds.Draw
	source := u.doc.Model().Class("P").Place.Source
	process := debug.Instance{Next: statement(source, "delay 2"), Within: statement(source, "B()()")}
	lit := func() map[string]diagram.Light {
		lights := map[string]diagram.Light{}
		for id, d := range u.Lights(process) {
			at := u.picture.Part(u.picture.Item(id)).Place
			lights[at.Source.Slice(at.Span)] = d.Light
		}
		return lights
	}
	for s, want := range map[diagram.Subject]map[string]diagram.Light{
		subject:                               {"B()() delay 2; A()()": diagram.Current, "A()() delay 1; B()()": diagram.Around},
		{Kind: diagram.Activity, Name: "P.A"}: {"B()()": diagram.Around},
		{Kind: diagram.Activity, Name: "P.C"}: {},
		{Kind: diagram.Activity, Name: "P.B"}: {"delay 2": diagram.Current},
	} {
		if u.ShowDiagram(u.doc, s); !maps.Equal(lit(), want) {
			t.Errorf("%v lights %v, want %v", s, lit(), want)
		}
	}
	u.ShowDiagram(u.doc, subject)
	process = debug.Instance{Next: statement(syntax.NewSource(source.Path, source.Text+" "), "delay 2")}
	if len(lit()) > 0 {
		t.Errorf("a place in another text lights %v", lit())
	}
}

func TestAnOverlaySuitsAnyPicture(t *testing.T) {
	u := newUser(t)
	u.SetOverlay(diagram.Overlay{Parts: map[diagram.ID]diagram.Decoration{"C": {Light: diagram.Current, Bar: &diagram.Bar{Share: 0.5}}, "arrow": {Weight: 1}}})
	if !u.shows(colors.Success, 450, -4) || !u.shows(colors.Primary, 420, 71) || u.shows(colors.Primary, 480, 71) || !u.shows(colors.Primary, 150, 12) {
		t.Error("C is not lit, its bar is not half full, or the arrow has no weight")
	}
	u.SetOverlay(diagram.Overlay{Tokens: []diagram.Token{{Link: "arrow", Stays: true}, {Link: "gone"}}})
	if u.shows(colors.Success, 450, -4) || !u.shows(colors.Primary, 150, 12) {
		t.Error("C is still lit, or the token has left no trail")
	}
}

func TestEachDiagramKeepsItsZoom(t *testing.T) {
	u := newUser(t)
	doc, corner := u.doc, image.Pt(500, 60)
	fitted := u.view.ToView(corner)
	u.ZoomIn()
	zoomed := u.view.ToView(corner)
	u.ShowDiagram(nil, diagram.Subject{})
	if u.ShowDiagram(doc, diagram.Subject{Kind: diagram.Activity, Name: "P"}); u.view.ToView(corner) != fitted {
		t.Error("another diagram has taken over the zoom")
	}
	if u.ShowDiagram(doc, subject); u.view.ToView(corner) != zoomed || zoomed == fitted {
		t.Errorf("the corner is at %v, and was left at %v", u.view.ToView(corner), zoomed)
	}
	if u.ShowDiagram(newUser(t).doc, subject); u.view.ToView(corner) != fitted {
		t.Error("another document has taken over the zoom")
	}
}

func TestDiagramStaysWholeWhenTheViewShrinksUnlessItWasMoved(t *testing.T) {
	for _, zoomed := range []bool{false, true} {
		u := newUser(t)
		u.view.Hold() // as after a click
		if zoomed {
			u.view.ZoomOut()
		}
		whole := u.picture.Scene.Extent()
		before := u.view.ToView(whole.Max)
		u.window.Resize(fyne.NewSize(700, 160))
		top, bottom := u.view.ToView(whole.Min), u.view.ToView(whole.Max)
		if zoomed && bottom != before || !zoomed && (top.Y < 0 || bottom.Y > u.view.Size().Height) {
			t.Errorf("zoomed %v: it shows from %v to %v in %v, and ended at %v", zoomed, top, bottom, u.view.Size(), before)
		}
	}
}

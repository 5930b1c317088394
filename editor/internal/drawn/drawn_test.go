package drawn_test

import (
	"fmt"
	"image"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/overlay"
	"sojourn/editor/internal/scene"
	"sojourn/engine/kind"
)

func TestFieldsRefuseBadInputWithTheReason(t *testing.T) {
	r := newRig(t, town)
	for _, c := range []struct {
		id                  diagram.ID
		label, value, wants string
	}{
		{"place:A", "Name", "B", "already named B"},
		{"place:A", "Name", " ", "needs a name"},
		{"place:A", "Shape", "star", "choose from"},
		{"way:0", "Rate", "", "needs a number"},
		{"way:0", "Rate", "1 - mu", "above 0"},
		{"way:0", "Rate", "1/0", "zero"},
		{"way:0", "Rate", "muu", "muu"},
		{"", "mu", "", "still in use"},
		{"", "mu", "mux", "mu"},
		{"", "mu", "mux = 2", "already named mux"},
		{"", "New parameter", "2x = 1", "2x"},
		{"", "New parameter", "x", "NAME = VALUE"},
	} {
		if _, err := r.set(c.id, c.label, c.value); err == nil || !strings.Contains(err.Error(), c.wants) || r.text() != town {
			t.Errorf("%s = %q gives %v, want %q and no change", c.label, c.value, err, c.wants)
		}
	}
}

func TestARenamedParameterFollowsIntoArithmeticAndStudies(t *testing.T) {
	const study = "\n[[study]]\nname = \"S\"\nvary = [\"mu=1,2\"]\n"
	r := newRig(t, town+study)
	_, err := r.set("", "mu", "nu = 2")
	r.must(err)
	if want := strings.NewReplacer("mux", "mux", "mu", "nu").Replace(town + study); r.text() != want {
		t.Errorf("got\n%s", r.text())
	}
}

func TestARenamedNodeKeepsItsLinksPlaceAndNotes(t *testing.T) {
	const layout = "\n[diagram.drawn.boxes]\n\"place:A\" = { x = 500, y = 300 }\n\n[[diagram.drawn.notes]]\nx = 0\ny = 0\ntext = \"n\"\non = \"place:A\"\n"
	r := newRig(t, town+layout)
	id, err := r.set("place:A", "Name", "Home")
	r.must(err)
	if want := strings.NewReplacer(`"A"`, `"Home"`, ":A", ":Home").Replace(town + layout); id != "place:Home" || r.text() != want {
		t.Errorf("got %s and\n%s", id, r.text())
	}
}

func TestDeleteTakesLinksAlongAndNotesFollowTheRest(t *testing.T) {
	text := town + "\n[[diagram.drawn.notes]]\nx = 0\ny = 0\ntext = \"n\"\non = \"way:2\"\n"
	r := newRig(t, text)
	before := r.boxes()
	r.must(r.draw().Delete([]diagram.ID{"place:A"}))
	if got := r.text(); strings.Contains(got, `"A"`) || strings.Contains(got, "place:A") || !strings.Contains(got, `on = "way:0"`) || !strings.Contains(got, "# home") {
		t.Errorf("got\n%s", got)
	}
	if after := r.boxes(); after["place:B"] != before["place:B"] || after["place:C"] != before["place:C"] {
		t.Errorf("the others moved from %v to %v", before, after)
	}
	if r.doc.Undo(); r.text() != text {
		t.Errorf("one undo gives\n%s", r.text())
	}
}

func TestAddingAndMovingLeaveTheOthersInPlace(t *testing.T) {
	r := newRig(t, town)
	want := r.boxes()
	_, err := r.draw().Tools[0].Use(diagram.Spot{At: image.Pt(600, 400)})
	r.must(err)
	want["place:P1"] = want["place:A"].Sub(want["place:A"].Min).Add(image.Pt(600, 400))
	want["place:B"] = want["place:B"].Add(image.Pt(0, 200))
	_, err = r.draw().Move(map[diagram.ID]image.Rectangle{"place:B": want["place:B"]}, diagram.Spot{})
	r.must(err)
	if got := r.boxes(); fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPasteGivesNewNamesAndBringsParameters(t *testing.T) {
	r := newRig(t, town)
	clip := r.draw().Copy([]diagram.ID{"place:A", "place:B"})
	made, err := r.draw().Paste(clip, diagram.Spot{At: image.Pt(0, 400)})
	r.must(err)
	if !slices.Equal(made.Select, []diagram.ID{"place:A1", "place:B1"}) || !strings.Contains(r.text(), `{ from = "B1", to = "A1", rate = 1 },`) {
		t.Errorf("got %v and\n%s", made.Select, r.text())
	}
	if b := r.boxes(); b["place:A1"].Min != image.Pt(0, 400) {
		t.Errorf("the copies are at %v", b)
	}
	empty := newRig(t, "kind = \"places\"\n")
	_, err = empty.draw().Paste(clip, diagram.Spot{})
	if empty.must(err); !strings.Contains(empty.text(), "mu = 2") || !strings.Contains(empty.text(), `mux = "mu * 2"`) || len(empty.boxes()) != 2 {
		t.Errorf("got\n%s", empty.text())
	}
	for _, foreign := range []string{"", "process class X()", strings.Replace(clip, "places\"", "other\"", 1)} {
		if _, err := r.draw().Paste(foreign, diagram.Spot{}); err == nil {
			t.Errorf("%q was pasted", foreign)
		}
	}
}

func TestHalfFinishedModelsDraw(t *testing.T) {
	for text, nodes := range map[string]int{
		"": 0, "places = 3": 0, "places = [1, {}]": 2, "[places]\na = 1": 1, "ways = [{}]": 1,
		`places = [{name = "A", in = "A"}, {name = "A"}]`:                     2,
		"places = [{name = 'A'}]\nways = [{from = 'A', to = 'Z', rate = []}]": 2,
	} {
		if got := newRig(t, text).boxes(); len(got) != nodes {
			t.Errorf("%q has the nodes %v, want %d", text, got, nodes)
		}
	}
}

// ring has places that lead to both neighbours.
func ring(n int) string {
	var nodes, links strings.Builder
	for i := range n {
		fmt.Fprintf(&nodes, "{ name = \"S%d\" },\n", i)
		fmt.Fprintf(&links, "{ from = \"S%d\", to = \"S%d\", rate = 1 },\n{ from = \"S%[2]d\", to = \"S%[1]d\", rate = 0.25 },\n", i, (i+1)%n)
	}
	return fmt.Sprintf("initial = 'S0'\nplaces = [\n%s]\nways = [\n%s]\n", &nodes, &links)
}

func TestLargeModelsDrawWithoutOverlapOrSayThatTheyDoNot(t *testing.T) {
	nodes := newRig(t, ring(1000)).draw().Scene.Nodes
	for i, n := range nodes {
		if slices.ContainsFunc(nodes[:i], func(m scene.Node) bool { return m.Rect.Overlaps(n.Rect) }) {
			t.Fatalf("node %d lies on another", i)
		}
	}
	if p := newRig(t, ring(3000)).draw(); len(nodes) != 1000 || !p.TooLarge || !strings.Contains(p.Hint, "3000 nodes") {
		t.Errorf("got %d nodes, and the hint %q", len(nodes), p.Hint)
	}
}

func TestMarksCoverNoText(t *testing.T) {
	p := newRig(t, ring(6)).draw()
	var marks []kind.Mark
	for _, part := range p.Parts[:7] {
		marks = append(marks, kind.Mark{Element: kind.Element(part.ID), Lines: []string{"0.1667"}, Bar: 0.5})
	}
	laid := overlay.Overlay{Parts: p.Decorated(diagram.Marked(marks).Parts)}.Shapes(p.Scene)
	var inks []image.Rectangle
	for _, shape := range append(laid, p.Scene.Shapes...) {
		if label, ok := shape.(scene.Label); ok {
			if slices.ContainsFunc(inks, label.Ink().Overlaps) {
				t.Errorf("%q is covered", label.Text)
			}
			inks = append(inks, label.Ink())
		}
	}
	if len(inks) != 7+6+12 {
		t.Errorf("there are %d texts", len(inks))
	}
}

func BenchmarkDraw(b *testing.B) {
	for _, n := range []int{40, 200, 1000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for r := newRig(&testing.T{}, ring(n)); b.Loop(); {
				r.draw()
			}
		})
	}
}

func BenchmarkMove(b *testing.B) {
	r := newRig(&testing.T{}, ring(1000))
	for y := 0; b.Loop(); y -= 10 {
		if _, err := r.draw().Move(map[diagram.ID]image.Rectangle{"place:S0": image.Rect(0, y-56, 56, y)}, diagram.Spot{}); err != nil {
			b.Fatal(err)
		}
	}
}

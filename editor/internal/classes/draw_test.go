package classes_test

import (
	"image"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/graph/graphtest"
	"sojourn/library"
)

func TestSymbolsAndArrows(t *testing.T) {
	s := show(t, shop)
	for id, want := range map[diagram.ID]string{
		"data:Job":                      "«data»|Job|«instance variables»|«methods»",
		"class:Source":                  "«process»|Source|«instantiation parameters»|«instance variables»|«methods»|«initial method call»|«messages»",
		"class:Farm":                    "«cluster»|Farm|«instantiation parameters»|«messages»",
		"data:Job variable Size":        "Size : Integer",
		"data:Job method grown/1/0":     "grown(By : Integer) : Job",
		"class:Source method Pause/1/0": "Pause(For : Real)()",
		"class:Farm message In?Work/1":  "In?Work(Job)",
		"class:Farm holds class:Sink":   "N + 1",
		"class:Source refers data:Job":  "Made",
		"data:Job refers data:Job":      "Next",
		"class:Sink messages data:Job":  "",
		"class:Source talks class:Farm": "",
		"class:Sink extends class:Base": "",
		"class:system holds class:Farm": "1",
	} {
		s.at(id)
		if got := strings.Join(s.texts(id), "|"); got != want {
			t.Errorf("%s shows %q, want %q", id, got, want)
		}
	}
	for id, want := range map[diagram.ID]string{"class:Sink": "statechart:Sink", "class:Farm": "structure:Farm", "class:Sink method Run/0/0": "activity:Sink.Run"} {
		if got := s.at(id).Opens.String(); got != want {
			t.Errorf("%s opens %s, want %s", id, got, want)
		}
	}
	if at := s.at("class:Source variable Idle").Place; at.Source.Slice(at.Span) != "Idle : Boolean" {
		t.Errorf("the variable stands for %q", at.Source.Slice(at.Span))
	}
}

func TestLibraryClassesShowWhenAskedFor(t *testing.T) {
	s := show(t, shop)
	for _, c := range []struct {
		choice         string
		queue, integer bool
	}{{"Those used", true, false}, {"Hidden", false, false}, {"All", true, true}} {
		s.do(fill("", 0, c.choice))
		if queue, integer := s.texts("data:Queue") != nil, s.texts("data:Integer") != nil; queue != c.queue || integer != c.integer {
			t.Errorf("%s shows Queue: %t, and Integer: %t", c.choice, queue, integer)
		}
	}
	if got := s.texts("data:Integer method abs/0/0"); !slices.Equal(got, []string{"«primitive» abs : Integer"}) {
		t.Errorf("a native method shows as %q", got)
	}
	if _, err := erase("data:Queue")(s); err == nil || !strings.Contains(err.Error(), "read-only") || s.at("data:Queue").Fields[0].Set != nil {
		t.Errorf("a library class can be changed: %v", err)
	}
	s.do(fill("", 1, "true"))
	if got := s.texts("class:Source"); len(got) != 2 || s.texts("class:Source init") != nil {
		t.Errorf("the overview shows %q", got)
	}
}

func TestALongMemberIsWrappedWhole(t *testing.T) {
	s := show(t, shop)
	header := "Rest(" + strings.Repeat("Long", 30) + " : Integer, Second : LongRunSampleAverage, Third : LongRunSampleAverage)(Fourth : Job)"
	s.do(typed("class:Base method Rest/0/0", header))
	lines := s.texts("class:Base method Rest/3/1")
	if squeeze := strings.NewReplacer(" ", "").Replace; len(lines) < 4 || squeeze(strings.Join(lines, "")) != squeeze(header) {
		t.Errorf("it shows as %q", lines)
	}
	if found := graphtest.Collisions(s.drawn().Scene); len(found) > 0 {
		t.Error(found)
	}
}

func TestAMovedClassStaysAndSoDoTheOthers(t *testing.T) {
	s := show(t, shop)
	corner := func(id diagram.ID) image.Point {
		p := s.drawn()
		node, _ := p.Scene.Node(p.Item(id))
		return node.Rect.Min
	}
	other, to := corner("class:Farm"), image.Rect(2000, 40, 2100, 140)
	_, err := s.drawn().Move(map[diagram.ID]image.Rectangle{"data:Job": to}, diagram.Spot{})
	s.ok(err)
	if corner("data:Job") != to.Min || corner("class:Farm") != other {
		t.Errorf("Job is at %v, and Farm went from %v to %v", corner("data:Job"), other, corner("class:Farm"))
	}
}

func TestNothingCollides(t *testing.T) {
	texts := map[string]string{"shop": shop, "faulty": "process class A extends A ports p, p messages q!m variables a, a : B init methods cluster class C ports instances c : C d : D channels {c.x, e.y}"}
	for _, example := range library.Examples() {
		if example.IsPOOSL() {
			texts[example.Name] = example.Text()
		}
	}
	for name, text := range texts {
		s := show(t, text)
		for _, next := range []gesture{fill("", 0, "Hidden"), fill("", 0, "Those used"), fill("", 1, "true")} {
			s.do(next)
			if found := graphtest.Collisions(s.drawn().Scene); len(found) > 0 {
				t.Errorf("%s, after %q: %q", name, s.doc.UndoName(), found)
			}
		}
	}
}

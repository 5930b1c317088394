package sequence

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/graph/graphtest"
	"sojourn/engine"
)

func (r rig) collisions() []string { return graphtest.Collisions(r.draw("S").Scene) }

func TestNothingCollides(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.StringMatching(`[A-Z][a-zW]{0,45}X`)
		lifelines := rapid.SliceOfNDistinct(name, 2, 8, rapid.ID).Draw(t, "lifelines")
		listing := strings.Join(lifelines, "\n")
		for range rapid.IntRange(0, 15).Draw(t, "messages") {
			ends := rapid.Permutation(lifelines).Draw(t, "ends")
			listing += fmt.Sprintf("\n%s -> %s : %s(%s) [%s] @ %s", ends[0], ends[1], name.Draw(t, "message"),
				strings.Join(rapid.SliceOfN(name, 0, 4).Draw(t, "arguments"), ", "), strings.Join(rapid.SliceOfN(name, 0, 3).Draw(t, "condition"), " & "),
				rapid.SampledFrom([]string{"", "5", "+1.5", "1000000.25..2000000.75"}).Draw(t, "time"))
		}
		if found := newRig(t, emptySystem, listing).collisions(); len(found) > 0 {
			t.Fatalf("%s", strings.Join(found, "\n"))
		}
	})
}

func TestProblemsOfMessages(t *testing.T) {
	for scenario, want := range map[string]string{
		"A -> B : M":                     "",
		"Row[2] -> Column[2] : M":        "",
		"A -> D : M":                     "no channel joins A.p and D.p",
		"B -> A : M":                     "B sends no message M",
		"E -> F : M":                     "F receives no message M",
		"A -> B : M(1)":                  "A sends M with 0 arguments, not 1",
		"A -> New : M":                   "New is not in the model yet",
		"A -> B : M @ 2; A -> B : M @ 1": "its time, 1, contradicts those of the messages above it",
		"A -> B : M @ 2; C -> D : M @ 1": "",
	} {
		r := newRig(t, pairs, lines(scenario))
		if got := r.field(messageID(strings.Count(scenario, ";")), "Problem").Value; got != want {
			t.Errorf("%s: got %q, want %q", scenario, got, want)
		}
	}
}

func TestPartsLeadToTheirCode(t *testing.T) {
	r := newRig(t, shop, lines("Source -> Shop.Room.Server : Job(_); Shop.Room.Server -> Till : Price(_)"))
	for id, want := range map[diagram.ID]string{
		"lifeline:Source": "Source : Source(Gap := 1.0)", "lifeline:Shop.Room.Server": "Server : Server()",
		"message:0": "Out!Job(new(Order))", "message:1": "Out!Price(9.5)",
	} {
		if place := r.part(id).Place; place.Source.Slice(place.Span) != want {
			t.Errorf("%s stands for %q", id, place.Source.Slice(place.Span))
		}
	}
	if till := r.part("lifeline:Till"); till.Place.Source != nil || till.Opens != (diagram.Subject{}) {
		t.Errorf("a missing instance leads to %v and %v", till.Place, till.Opens)
	}
}

// A scenario's file can be written by hand, and a model can have errors.
func TestFaultyScenariosAndModelsAreDrawn(t *testing.T) {
	const model = `process class P extends P ports p messages p!M variables init methods
		cluster class Loop ports p instances A : Loop() B : Loop() C : P() channels {p, A.p, B.p, C.p}
		system instances L : Loop() U : Unknown() channels {L.p, U.p, Gone.p}`
	r := rig{t, document.NewFrom("faulty.poosl", model)}
	r.must(r.doc.Apply(document.Change{Name: "Start", Scenarios: &[]engine.Scenario{{
		Name: "S", Lifelines: []engine.Lifeline{{Instance: "L"}, {Instance: "U"}, {Instance: "no name"}, {Instance: "L"}, {}},
		Messages: []engine.Exchange{
			{From: "L", To: "U", Message: "M"}, {From: "L", To: "L", Message: "M", Time: "1", Condition: "true"}, {From: "L", To: "Nobody", Message: "M"},
			{From: "no name", To: "L", Message: "M"}, {From: "L", To: "U", Time: "soon"},
		},
	}}}))
	for i := range 5 {
		if r.field(messageID(i), "Problem").Value == "" {
			t.Errorf("message %d has no problem", i+1)
		}
	}
	if found := r.collisions(); len(found) > 0 {
		t.Error(found)
	}
	_, err := r.act("S", "Generate")
	wantError(t, err, "message 2")
}

package sequence

import (
	"image"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/scene"
)

const three = "A; B; C; A -> B : One; B -> C : Two; C -> A : Three"

func (r rig) rect(id diagram.ID) image.Rectangle {
	p := r.draw("S")
	return p.Scene.Body(p.Item(id))
}

func (r rig) use(scenario, title string, at diagram.Spot) diagram.Outcome {
	r.t.Helper()
	tools := r.draw(scenario).Tools
	return r.done(tools[slices.IndexFunc(tools, func(t diagram.Tool) bool { return t.Title == title })].Use(at))
}

func (r rig) lists(want string) {
	r.t.Helper()
	if got := r.listing(); got != want {
		r.t.Fatalf("got  %s\nwant %s", got, want)
	}
}

func TestTheFirstToolMakesAScenario(t *testing.T) {
	r := rig{t, document.NewFrom("shop.poosl", shop)}
	if outcome := r.use("", "Shop.Room.Server", diagram.Spot{}); outcome.Show != subject("Scenario") {
		t.Errorf("got %+v", outcome)
	}
	r.use("Scenario", "Lifeline", diagram.Spot{At: image.Pt(900, 0)})
	r.use("Scenario", "Source", diagram.Spot{})
	r.use("Scenario", "Message", diagram.Spot{At: image.Pt(900, 0)})
	r.lists("Source; Shop.Room.Server; Process; Shop.Room.Server -> Process : Message")
	if outcome := r.done(r.act("Scenario", "New Scenario")); outcome.Show != subject("Scenario2") {
		t.Errorf("got %+v", outcome)
	}
	_, err := Draw(r.doc, r.doc.Model(), "Scenaro")
	wantError(t, err, "did you mean")
}

func TestALinkInsertsAMessageAtItsHeight(t *testing.T) {
	r := newRig(t, pairs, lines(three))
	p, at := r.draw("S"), image.Pt(scene.Centre(r.rect("lifeline:B")).X+20, r.rect("message:1").Min.Y)
	if p.Offer("lifeline:B", diagram.Spot{At: at}) != "" || p.Offer("lifeline:A", diagram.Spot{At: at}) != "Message" {
		t.Error("a message must be offered to another lifeline, and only to that")
	}
	if outcome := r.done(p.Link("lifeline:A", diagram.Spot{At: at})); !outcome.Type || !slices.Equal(outcome.Select, []diagram.ID{"message:1"}) {
		t.Errorf("got %+v", outcome)
	}
	r.lists("A; B; C; A -> B : One; A -> B : M; B -> C : Two; C -> A : Three")
}

func TestNotesStayWithTheirElements(t *testing.T) {
	r := newRig(t, emptySystem, lines(three))
	notes := []document.Note{{On: "message:0"}, {On: "message:1"}, {On: "message:2"}, {On: "lifeline:C"}}
	r.must(r.doc.Apply(document.Change{Name: "Notes", Layout: document.Layout{"sequence:S": {Notes: notes}}}))
	attached := func(sheet, want string) {
		t.Helper()
		var got []string
		for _, note := range r.doc.Layout()[sheet].Notes {
			got = append(got, note.On)
		}
		if strings.Join(got, ",") != want {
			t.Fatalf("got %q, want %s", got, want)
		}
	}
	moved := r.done(r.draw("S").Move(map[diagram.ID]image.Rectangle{
		"message:0": r.rect("message:0").Add(image.Pt(0, 500)), "lifeline:C": r.rect("lifeline:C").Sub(image.Pt(900, 0)),
	}, diagram.Spot{}))
	r.lists("C; A; B; B -> C : Two; C -> A : Three; A -> B : One")
	if attached("sequence:S", "message:2,message:0,message:1,lifeline:C"); !slices.Equal(moved.Select, []diagram.ID{"lifeline:C", "message:2"}) {
		t.Errorf("got %+v", moved)
	}
	r.must(r.draw("S").Delete([]diagram.ID{"message:0"}))
	_, err := r.part("lifeline:C").Inline.Set(" Net . Row[ 2 ] : Cell")
	r.must(err)
	r.lists("Net.Row[2] : Cell; A; B; Net.Row[2] -> A : Three; A -> B : One")
	attached("sequence:S", "message:1,,message:0,lifeline:Net.Row[2]")
	r.must(r.draw("S").Delete([]diagram.ID{"lifeline:Net.Row[2]"}))
	r.lists("A; B; A -> B : One")
	_, err = r.draw("S").Whole.Fields[0].Set("Happy day")
	r.must(err)
	attached("sequence:Happy day", "message:0,,,")
	if outcome := r.done(r.act("Happy day", "Delete Scenario")); outcome.Show != subject("") || len(r.doc.Layout())+len(r.doc.Scenarios()) > 0 {
		t.Errorf("got %+v, with the layout %v", outcome, r.doc.Layout())
	}
}

func TestTypingAMessage(t *testing.T) {
	r := newRig(t, emptySystem, "A -> B : M")
	for typed, want := range map[string]string{
		"Ack( n )[n = 1]@+2":                  "Ack(n) [n = 1] @ +2",
		"Go()":                                "Go",
		`Say("a, [b] @ \" )", ',') @ 1..2`:    `Say("a, [b] @ \" )", ',') @ 1..2`,
		`Is(s) [(s = "]") | (s at(1) = '@')]`: `Is(s) [(s = "]") | (s at(1) = '@')]`,
	} {
		_, err := r.part("message:0").Inline.Set(typed)
		r.must(err)
		r.lists("A; B; A -> B : " + want)
	}
	before := r.listing()
	for typed, reason := range map[string]string{
		"": "no name", "Ack(n": "is no message", "Ack(n) x": "is no message", "Ack(n + 1)": "must be a constant", "Ack(n,)": "must be a constant",
		"Ack [n = 1": "must end with ]", "Ack [n =]": "condition", "Ack @ soon": "no time", "Ack @ 4..2": "no time",
	} {
		_, err := r.part("message:0").Inline.Set(typed)
		wantError(t, err, reason)
		r.lists(before)
	}
}

func TestFields(t *testing.T) {
	r := newRig(t, pairs, lines("A; B; New; A -> B : Other"))
	if got := r.field("message:0", "Message").Choices; !slices.Equal(got, []string{"M"}) {
		t.Errorf("got the suggestions %q", got)
	}
	for _, edit := range [][3]string{{"message:0", "From", "B"}, {"message:0", "Time", "+1"}, {"message:0", "Condition", "true"},
		{"message:0", "Message", "M(1)"}, {"lifeline:New", "Class", "Deaf"}, {"lifeline:A", "Instance", "C"}} {
		_, err := r.field(diagram.ID(edit[0]), edit[1]).Set(edit[2])
		r.must(err)
	}
	r.lists("C; B; New : Deaf; B -> C : M(1) [true] @ +1")
	for typed, reason := range map[string]string{"B": "has a lifeline already", "1st": "no name", "A : Deaf": "an instance of Talker", "X : a b": "no name for a class"} {
		_, err := r.part("lifeline:New").Inline.Set(typed)
		wantError(t, err, reason)
	}
}

func TestCopyAndPaste(t *testing.T) {
	r := newRig(t, pairs, lines(three))
	text := r.draw("S").Copy([]diagram.ID{"message:1"})
	if text != "B : Hearer\nC : Talker\nB -> C : Two\n" {
		t.Errorf("got %q", text)
	}
	r.done(r.draw("S").Paste(text, diagram.Spot{On: "message:0"}))
	r.done(r.draw("S").Paste(r.draw("S").Copy([]diagram.ID{"lifeline:A"}), diagram.Spot{}))
	r.lists("A; B; C; A2 : Talker; A -> B : One; B -> C : Two; B -> C : Two; C -> A : Three")

	other := newRig(t, emptySystem, "X -> C : First")
	other.done(other.draw("S").Paste(text, diagram.Spot{}))
	other.lists("X; C; B : Hearer; X -> C : First; B -> C : Two")
	_, err := other.draw("S").Paste("A\nprocess class P()", diagram.Spot{})
	wantError(t, err, "line 2 of the clipboard")
}

func TestARecordingIsSeen(t *testing.T) {
	r := newRig(t, shop, lines("Source -> Shop : Job(_); Shop -> Till : Price(_)"))
	_, err := r.act("S", "Record Scenario from a Run")
	wantError(t, err, "no message")
	r.done(r.act("S", "Generate"))
	outcome := r.done(r.act("S", "Record Scenario from a Run"))
	drawn, recorded := r.doc.Scenarios()[0], r.doc.Scenarios()[1]
	if drawn.Name = "Recording"; outcome.Show != subject("Recording") || !recorded.Equal(drawn) {
		t.Errorf("got %+v", recorded)
	}
}

package agents_test

import (
	"errors"
	"maps"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/agents"
	"sojourn/editor/internal/drawn/drawntest"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/kind"
	"sojourn/library"
)

func open(t *testing.T, text string) drawntest.User {
	return drawntest.User{T: t, Doc: document.NewFrom("agents.toml", text), Drawer: agents.Draw}
}

func example(t *testing.T, name string) drawntest.User {
	return open(t, library.Example{Name: name}.Text())
}

func empty(t *testing.T) drawntest.User {
	doc, err := document.NewOfKind("agents")
	if err != nil {
		t.Fatal(err)
	}
	return drawntest.User{T: t, Doc: doc, Drawer: agents.Draw}
}

func remove(u drawntest.User, ids ...diagram.ID) { u.Helper(); u.Must(u.Picture().Delete(ids)) }

func TestDrawingGuardedProcessesFromNothing(t *testing.T) {
	u := empty(t)
	u.Drop("Agent")
	u.Set("agent:A1", "Name", "H")
	u.Link("state:H.1", "")
	u.Link("state:H.2", "state:H.1")
	u.Set("arc:1", "Arc", "min(2, 5)")
	u.Link("state:H.1", "state:H.1")
	u.Set("arc:2", "Arc", "a")
	loop := u.Element("arc:2").Place
	if problems := u.Doc.Model().Problems(); len(problems) != 1 || problems[0].Place.Start < loop.Start || problems[0].Place.End > loop.End {
		t.Errorf("the label without a partner should be the one fault, and lie in its arc: %v", problems)
	}
	u.Drop("Agent")
	u.DropOn("State", "agent:A1")
	u.Set("state:A1.2", "Name", "Busy")
	u.Link("state:A1.1", "state:A1.Busy")
	u.Set("arc:3", "Arc", "a, 3")
	u.Link("state:A1.Busy", "state:A1.1")
	u.Set("arc:4", "Label", "a")
	u.Set("arc:4", "Rate", "3")
	u.Expect("H.1.probability", 2.0/3)
	u.Expect("A1.Busy.probability", 0.5)
	u.Expect("a.throughput", 2)
	if offer := u.Picture().Offer("state:H.1", diagram.Spot{On: "state:A1.1"}); offer != "" {
		t.Errorf("an arc between two agents is offered as %q", offer)
	}
}

func TestDrawingRingsFromNothing(t *testing.T) {
	u := empty(t)
	u.Drop("Ring")
	u.Drop("Ring")
	u.Drop("Section")
	u.Link("section:C1", "phase:P1.2")
	u.Link("phase:P2.3", "section:C1")
	u.Set("phase:P1.2", "Mean time", "4")
	u.Expect("P1.critical", 8.0/14) // of the weights 2·2, 4·2 and 2·1
	u.Link("phase:P1.1", "")
	u.ExpectText("means = [1, 1, 4, 1], critical = { C1 = [3] }")
	u.DropOn("Phase", "ring:P2")
	u.DropOn("Phase", "step:P2.1")
	u.ExpectText("means = [1, 1, 1, 1, 1], critical = { C1 = [4] }")
	remove(u, "phase:P1.1", "phase:P2.4")
	u.ExpectText("means = [1, 4, 1], critical = { C1 = [2] }")
	remove(u, "ring:P2")
	u.Set("ring:P1", "Copies", "2")
	u.Expect("critical", 16.0/20)
	u.Set("section:C1", "Blocks", "entry")
	u.ExpectText(`blocks = "entry"`)
	remove(u, "section:C1")
	u.Expect("P1.2.probability", 4.0/6)
}

func boxes(u drawntest.User) map[string]document.Box {
	return u.Doc.Layout()[document.SheetName(diagram.Subject{Kind: diagram.Drawn})].Boxes
}

func TestRenamesFollowThrough(t *testing.T) {
	u := example(t, "guarded")
	before := maps.Clone(boxes(u))
	u.Set("agent:V", "Name", "W")
	u.Set("state:W.2", "Name", "Left")
	u.Set("", "a", "go")
	u.Expect("go.throughput", 8.0/7)
	u.Expect("H.2.probability", 2.0/7)
	u.Expect("W.Left.probability", 1.0/3)
	if after := boxes(u); len(after) != len(before) || after["state:W.Left"] != before["state:V.2"] {
		t.Errorf("the places were %v, and are %v", before, after)
	}

	u = example(t, "critical-sections")
	u.Set("section:C2", "Name", "Disk")
	u.Set("ring:P1", "Name", "Reader")
	u.Expect("Reader.critical", 52.0/132)
}

func TestDeletingKeepsTheRestOfAnAgent(t *testing.T) {
	u := example(t, "guarded")
	remove(u, "arc:8", "arc:9", "arc:5")
	u.Expect("V.3.probability", 0)
	remove(u, "state:V.3")
	u.Act("state:V.2", "Start Here")
	remove(u, "state:V.2")
	u.ExpectText(`{ name = "V", states = ["1"] }`)
	remove(u, "state:V.1", "arc:4")
	if u.Expect("H.1.probability", 4.0/7); strings.Contains(u.Text(), `"V"`) {
		t.Errorf("V has outlived its states:\n%s", u.Text())
	}
}

func TestFaultyValuesAreRefused(t *testing.T) {
	u := open(t, library.Example{Name: "critical-sections"}.Text()+`arcs = [{ agent = "H", from = "1", to = "2", rate = 1 }]`)
	before := u.Text()
	for _, c := range []struct {
		id                 diagram.ID
		label, value, says string
	}{
		{"arc:0", "Arc", "", "needs a rate"},
		{"arc:0", "Arc", "a, -1", "negative"},
		{"arc:0", "Rate", "fast", "fast"},
		{"arc:0", "To", "9", "no state"},
		{"state:H.1", "Name", "2", "already"},
		{"agent:H", "Name", "P1", "already"},
		{"ring:P1", "Name", "H", "already"},
		{"ring:P1", "Copies", "1.5", "whole"},
		{"phase:P1.1", "Mean time", "0", "above 0"},
		{"phase:P1.1", "Section", "C9", "no section"},
	} {
		if err := u.Try(c.id, c.label, c.value); err == nil || !strings.Contains(err.Error(), c.says) || u.Text() != before {
			t.Errorf("%s of %s = %q gives %v", c.label, c.id, c.value, err)
		}
	}
}

func TestOnlyPassiveArcsAreDashed(t *testing.T) {
	p := example(t, "guarded").Picture()
	for _, shape := range p.Scene.Shapes {
		if path, ok := shape.(scene.Path); ok && path.Dashed != (path.Item == p.Item("arc:4") || path.Item == p.Item("arc:5")) {
			t.Errorf("%s has Dashed = %v", p.Part(path.Item).ID, path.Dashed)
		}
	}
}

func TestRefusalsAndRunsPointAtWhatIsDrawn(t *testing.T) {
	guarded := strings.Replace(library.Example{Name: "guarded"}.Text(), "{ back = 3 }", "{ back = 6 }", 1)
	for _, u := range []drawntest.User{open(t, guarded), example(t, "entry-blocking")} {
		_, err := u.Doc.Model().Solve(t.Context(), engine.SolveOptions{Method: "product-form"})
		refusal, ok := errors.AsType[*kind.Refusal](err)
		if !ok || len(refusal.Marks) == 0 {
			t.Fatalf("the refusal is %#v", err)
		}
		for _, mark := range refusal.Marks {
			u.Element(diagram.ID(mark.Element))
		}
		translation, err := u.Doc.Model().TOML().Model.Translate()
		u.Must(err)
		for _, show := range translation.Shows {
			u.Element(diagram.ID(show.Element))
		}
		for _, flow := range translation.Flows {
			u.Element(diagram.ID(flow.Element))
		}
	}
}

func TestHalfWrittenModelsDraw(t *testing.T) {
	for _, text := range []string{
		`arcs = [{}, { agent = "A" }, 3]`,
		`agents = [{ name = "A", initial = "x" }, { name = "A" }, {}]`,
		`rings = [{ name = "R" }, { name = "R", means = [1] }, { means = [], critical = { X = ["a", 7] } }, { name = "S", rates = [1], critical = 3 }]`,
		`sections = [{}, { name = "C", blocks = "some" }]`,
	} {
		if p := open(t, "kind = \"agents\"\n"+text).Picture(); len(p.Scene.Nodes) == 0 {
			t.Errorf("nothing is drawn for %s", text)
		}
	}
}

func TestCopyOfAnAgentWithoutAnEntryIsANewAgent(t *testing.T) {
	u := open(t, `format = 1
kind = "agents"
arcs = [{ agent = "P", from = "a", to = "b", rate = 1 }, { agent = "P", from = "b", to = "a", rate = 2 }]
`)
	u.Did(u.Picture().Paste(u.Picture().Copy([]diagram.ID{"agent:P"}), diagram.Spot{}))
	if text := u.Text(); strings.Count(text, `agent = "P"`) != 2 || strings.Count(text, `agent = "P1"`) != 2 {
		t.Errorf("got\n%s", text)
	}
}

func TestTheLightIsWhereTheTokenArrives(t *testing.T) {
	agent := empty(t)
	agent.Drop("Agent")
	agent.Link("state:A1.1", "")
	agent.Link("state:A1.2", "state:A1.1")
	ring := open(t, "kind = \"agents\"\nrings = [{name = \"R\", means = [1, 2]}]")
	targets := map[diagram.ID]diagram.ID{"arc:0": "state:A1.2", "arc:1": "state:A1.1", "step:R.1": "phase:R.2", "step:R.2": "phase:R.1"}
	for _, u := range []drawntest.User{agent, ring} {
		translation, err := u.Doc.Model().Translation()
		u.Must(err)
		run, err := u.Doc.Model().Start(engine.Options{Seed: 1})
		u.Must(err)
		animation, moves := diagram.Animated(translation), 0
		u.Must(run.SetRecording(animation.Recording()))
		for range 300 {
			run.Go(debug.Goal{}, 1)
			record := run.TakeRecord()
			for _, token := range animation.Tokens(record, record.From, 0, true) {
				if moves++; animation.Look(run).Parts[targets[token.Link]].Light != diagram.Current {
					t.Fatalf("after step %d, the end of %s is not lit", record.To, token.Link)
				}
			}
		}
		if moves < 20 {
			t.Errorf("there were only %d moves", moves)
		}
	}
}

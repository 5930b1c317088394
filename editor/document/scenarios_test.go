package document

import (
	"strings"
	"testing"

	"sojourn/engine"
)

// diagramsSidecar is more of format 1.
const diagramsSidecar = `format = 1

[diagram."class diagram"]
library = "used"
brief = true

[diagram."statechart:A".boxes]
"state:Idle" = { x = 20, y = 40 }

[[diagram."statechart:A".notes]]
x = 1
y = 2
text = "Within 5 ms"
on = "state:Idle"
requirement = true

[[scenario]]
name = "Round trip"
lifelines = [
  { instance = "a" },
  { instance = "Net.b", class = "B" },
]
messages = [
  { from = "a", to = "Net.b", message = "Ping", arguments = ["n", "\"x\""], condition = "n > 0", time = "+1..2" },
  { from = "Net.b", to = "a", message = "Pong" },
]
`

func diagramsChange() Change {
	return Change{
		Layout: Layout{
			"class diagram": {Library: "used", Brief: true},
			"statechart:A": {
				Boxes: map[string]Box{"state:Idle": {X: 20, Y: 40}},
				Notes: []Note{{Box: Box{X: 1, Y: 2}, Text: "Within 5 ms", On: "state:Idle", Requirement: true}},
			},
		},
		Scenarios: &[]engine.Scenario{{
			Name: "Round trip", Lifelines: []engine.Lifeline{{Instance: "a"}, {Instance: "Net.b", Class: "B"}},
			Messages: []engine.Exchange{
				{From: "a", To: "Net.b", Message: "Ping", Arguments: []string{"n", `"x"`}, Condition: "n > 0", Time: "+1..2"},
				{From: "Net.b", To: "a", Message: "Pong"},
			},
		}},
	}
}

func TestScenariosAndDiagramsAreSavedAndUndone(t *testing.T) {
	d := openText(t, emptyModel)
	must(t, d.Apply(diagramsChange()))
	must(t, d.Save())
	expectFile(t, sidecarPath(d.Path()), diagramsSidecar)
	want := extras{}.after(diagramsChange())
	if again := withSidecar(t, diagramsSidecar); !again.extras.equal(want) || len(again.LayoutProblems()) > 0 {
		t.Errorf("read %v with %v", again.extras, again.LayoutProblems())
	}
	d.Scenarios()[0].Messages[0].Arguments[0] = "a copy"
	if d.Undo(); len(d.Scenarios()) > 0 || !d.Modified() {
		t.Errorf("undo leaves %v", d.Scenarios())
	}
	if d.Redo(); !d.extras.equal(want) || d.Modified() {
		t.Errorf("redo gives %v", d.extras)
	}
}

func TestScenariosAreRecovered(t *testing.T) {
	d := openText(t, emptyModel)
	must(t, d.Apply(diagramsChange()))
	restored, err := abandon(t, d, t.TempDir()).Restore()
	if must(t, err); !restored.extras.equal(d.extras) {
		t.Errorf("got %v", restored.extras)
	}
}

func TestAFaultyScenarioIsReportedAndKept(t *testing.T) {
	d := withSidecar(t, strings.Replace(diagramsSidecar, "+1..2", "soon", 1))
	if problems := d.LayoutProblems(); len(problems) != 1 || !strings.Contains(problems[0].Error(), `message 1: "soon" is no time`) || len(d.Scenarios()) != 1 {
		t.Errorf("got %v and %v", problems, d.Scenarios())
	}
}

func TestSheetsFollowARenamedClass(t *testing.T) {
	sheet := Sheet{Brief: true}
	l := Layout{"A": sheet, "statechart:A": sheet, "activity:A.run": sheet, "activity:AB.run": sheet, "sequence:A": sheet}
	l.RenameClass("A", "B")
	if want := (Layout{"B": sheet, "statechart:B": sheet, "activity:B.run": sheet, "activity:AB.run": sheet, "sequence:A": sheet}); !l.equal(want) {
		t.Errorf("got %v", l)
	}
}

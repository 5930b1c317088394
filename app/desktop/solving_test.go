package desktop

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/study"
	"sojourn/engine/syntax"
)

// repairable is up for 3/4 of the time.
const repairable = `kind = "markov"
initial = "Up"
parameters = { repair = 3 }
states = [{ name = "Up", rewards = { up = 1 } }, { name = "Down", rewards = { up = 0 } }]
transitions = [{ from = "Up", to = "Down", rate = 1 }, { from = "Down", to = "Up", rate = "repair" }]
measures = [{ name = "Available", type = "time-average", reward = "up" }]
`

// finiteQueue is M/M/1/2 with a load of 1/2, which loses 1 of 7 arrivals.
const finiteQueue = `importlib "distributions.poosl"
importlib "performance.poosl"
process class Server(K : Integer) ports messages variables N : Integer, Gap, Work : Exponential, Loss : LongRunSampleAverage init Start()()
methods
	Start()()
		{N := 0; Gap := new(Exponential) withParameter(1.0); Work := new(Exponential) withParameter(2.0);
		Loss := new(LongRunSampleAverage) withParameters(0.95, 0.95); Loss identifyWith("Loss")};
		par Arrive()() and Serve()() rap
	Arrive()() delay Gap sample; {if N = K then Loss rewardBM(1) else N := N + 1; Loss rewardBM(0) fi}; Arrive()()
	Serve()() [N > 0] delay Work sample; N := N - 1; Serve()()
system instances Only : Server(K := 2) channels
`

func (u *user) openDrawn(text string) (path string) {
	path = filepath.Join(u.TempDir(), "model.toml")
	u.Cleanup(u.shutDown)
	u.write(path, text)
	u.open(path)
	u.await("the model", func() bool { return u.doc != nil && u.doc.Path() == path })
	return path
}

func (u *user) solves() {
	u.Helper()
	u.press("Solve")
	u.await("the solver", func() bool { return !u.isSolving() })
}

func (u *user) replaceText(old, text string) {
	u.Helper()
	at := strings.Index(u.doc.Text(u.doc.Path()), old)
	edit := syntax.Edit{Path: u.doc.Path(), Span: syntax.Span{Start: int32(at), End: int32(at + len(old))}, Text: text}
	if err := u.doc.Apply(document.Change{Name: "Edit", Edits: []syntax.Edit{edit}}); err != nil {
		u.Fatal(err)
	}
}

func (u *user) awaitAnalysis() {
	u.await("the analysis", func() bool {
		_, current := u.doc.Known()
		return current
	})
}

func TestSolutionIsOutdatedByAnEditButNotByLayout(t *testing.T) {
	u := newUser(t)
	u.openDrawn(repairable)
	u.solves()
	u.sees("Available", "0.75", "exactly")
	u.choose("Automatic Layout")
	if u.awaitAnalysis(); !u.hasSolution() || len(u.marks().Parts) == 0 {
		t.Fatal("a new layout has dropped the solution, or its marks")
	}

	u.replaceText("repair = 3", "repair = 4")
	if u.hasSolution() || len(u.marks().Parts) > 0 {
		t.Error("the solution outlives an edit")
	}
	u.sees("Outdated", "Solution (outdated)")
	u.press("Solve Again")
	u.awaitState("solved")
	u.choose("Copy Values")
	if got := u.app.Clipboard().Content(); !strings.Contains(got, "Available\t0.8") {
		t.Errorf("the clipboard has:\n%s", got)
	}
}

func TestCompareSetsBothAnswersSideBySide(t *testing.T) {
	u := newUser(t)
	u.openText(finiteQueue)
	u.choose("Compare with a Run")
	u.awaitState("accurate")
	u.await("the solver", func() bool { return !u.isSolving() })
	if !u.hasSolution() {
		t.Fatalf("there is no solution in:\n%s", u.screen())
	}
	u.sees("Exact", "0.142857", "agrees with the exact value")
	if exact := u.knownOf("Loss").Exact; exact == nil || math.Abs(*exact-1.0/7) > 1e-12 {
		t.Errorf("the plot's exact line is at %v", exact)
	}

	u.solution().Values[0].Value = 0.5
	u.results.refresh()
	u.sees("Loss disagrees with the solution")

	u.replaceText("K := 2", "K := 3")
	if strings.Contains(textOf(u.results.monitors.View), "0.5\n") || u.knownOf("Loss").Exact != nil {
		t.Error("an outdated solution still stands beside the estimate")
	}
}

func TestRefusalGoesToItsLineAndOffersRun(t *testing.T) {
	u := newUser(t)
	u.openText(strings.Replace(finiteQueue, "delay Work sample", "delay 0.5", 1))
	u.solves()
	u.sees("Not solved", "model.poosl, line")
	if line, _ := u.browser.Code.Caret(); !u.inCode() || line < 9 || line > 10 {
		t.Errorf("the caret is on line %d, and the delays that race are on 9 and 10", line)
	}
	u.press("Run Instead")
	u.awaitState("accurate")
}

func TestStateLimitAndCancel(t *testing.T) {
	u := newUser(t)
	u.openText(strings.Replace(finiteQueue, "K := 2", "K := -1", 1))
	u.press("Solve")
	u.press("Cancel")
	u.sees("Solving was cancelled.")
	u.solving.maxStates = 100
	u.solves()
	u.sees("Not solved", "100", "N")
}

func TestDeadlockIsReplayedAndTakenBack(t *testing.T) {
	u := newUser(t)
	u.openText(`importlib "distributions.poosl"
process class P() ports In messages In?Job() variables Rare : Bernoulli init Start()()
methods
	Start()() Rare := new(Bernoulli) withParameter(0.000001); Go()()
	Go()() delay 1; if Rare yieldsSuccess then In?Job() fi; Go()()
system instances Only : P() channels { Only.In }`)
	u.solves()
	u.sees("Deadlock", "probability 1")
	u.press("Replay")
	u.await("the standstill", func() bool { return strings.Contains(u.screen(), standstillTitle) })
	end := u.run.shown.Report
	if end.Time != 1 {
		t.Errorf("the shortest way takes one round, and this ends at time %v", end.Time)
	}
	u.press("Back")
	u.await("a step back", func() bool { return u.run.shown.Report.Steps == end.Steps-1 })
}

func TestReducedChainIsDrawn(t *testing.T) {
	u := newUser(t)
	u.openDrawn(`kind = "markov"
initial = "A"
states = [{ name = "A", rewards = { r = 1, c = 1 } }, { name = "B", rewards = { r = 9, c = 0 } }, { name = "C", rewards = { r = 3, c = 1 } }]
transitions = [{ from = "A", to = "B", probability = 1 }, { from = "B", to = "C", probability = 1 }, { from = "C", to = "A", probability = 1 }]
measures = [{ name = "Mean", type = "sample-average", reward = "r", when = "c" }]
`)
	u.solving.method = "reduction"
	u.solves()
	if s := u.solution(); s == nil || s.Derived == nil || !u.solving.view.Choose(s.Derived.Title+": diagram") {
		t.Fatalf("there is no reduced chain in:\n%s", u.screen())
	}
	u.press("Open as a Model")
	if text := u.doc.Text(u.doc.Path()); !u.doc.Untitled() || strings.Contains(text, `"B"`) || !strings.Contains(text, `"C"`) {
		t.Errorf("the reduced chain is:\n%s", text)
	}
}

func TestTOMLModelHasItsOwnTabsAndIsNeverSavedAsPOOSL(t *testing.T) {
	u := newUser(t)
	path := u.openDrawn(repairable)
	u.sees("Diagram", "Text", "POOSL", "States", "Down")
	if screen := u.screen(); strings.Contains(screen, "Statechart") || strings.Contains(screen, "Scenarios") {
		t.Errorf("the window offers what only POOSL has:\n%s", screen)
	}
	u.press("POOSL")
	if u.browser.Code.Path() != u.doc.GeneratedPath() {
		t.Fatalf("the POOSL tab shows %s", u.browser.Code.Path())
	}
	u.browser.Code.TypedRune('x')
	u.choose("Save")
	if saved, _ := os.ReadFile(path); string(saved) != repairable {
		t.Errorf("the file now holds:\n%s", saved)
	}
	if u.press("Text"); u.browser.Code.Path() != path {
		t.Errorf("the Text tab shows %s", u.browser.Code.Path())
	}

	u.choose("POOSL Model")
	u.sees("Structure", "Statechart", "Code")
}

func TestEveryKindStartsEmptyAndSurvivesEveryView(t *testing.T) {
	for _, k := range engine.Kinds() {
		u := newUser(t)
		u.choose(k.Title)
		for _, view := range []string{"Text", "POOSL", "Study", "Diagram"} {
			u.choose(view)
		}
		if u.doc.Kind() != k.Name || !u.inDiagram() || len(u.browser.Board.Tools()) == 0 {
			t.Errorf("a new %s is of kind %q, and shows:\n%s", k.Title, u.doc.Kind(), u.screen())
		}
	}
}

func TestSteppingLightsTheCurrentState(t *testing.T) {
	u := newUser(t)
	u.openDrawn(repairable)
	u.press("Step")
	u.awaitState("paused")
	lit := map[diagram.ID]bool{}
	for range 3 {
		before := u.run.shown.Report.Time
		u.choose("Step to the Next Time")
		u.await("the next time", func() bool { return u.run.shown.Resting && u.run.shown.Report.Time > before })
		seen, drawing := make(chan diagram.Overlay, 1), u.animation.drawing()
		u.run.Read(func(run *engine.Run) { seen <- drawing.Look(run) })
		for id, part := range (<-seen).Parts {
			lit[id] = lit[id] || part.Light == diagram.Current
		}
	}
	if !lit["state:Up"] || !lit["state:Down"] || u.run.stride != debug.NextTime {
		t.Errorf("the states that were lit are %v", lit)
	}
}

func TestStudySolvesItsPointsAndOpensOne(t *testing.T) {
	u := newUser(t)
	u.openDrawn(repairable)
	u.addStudy("New Study", study.Plan{Name: "Repair", Seed: 1, Vary: []study.Axis{{Name: "repair", Spec: "1, 4"}}, Solve: study.SolveOnly})
	u.await("the store", u.canStartStudy)
	u.press("Start")
	u.awaitState("study finished")
	u.sees("Solve only", "0.5", "0.8")

	u.runPoint(study.Plan{Name: "Repair", Seed: 1, Set: []engine.Setting{{Name: "repair", Value: "9"}}, Solve: study.SolveOnly}, "a point")
	u.awaitState("solved")
	u.sees("With repair = 9", "0.9")
	if u.press("Use the Model's Values"); u.hasSolution() {
		t.Error("the point's solution passes for the model's")
	}
}

func TestCoverageTakesItsTruthsFromTheSolver(t *testing.T) {
	u := newUser(t)
	u.openText(finiteQueue)
	u.coverage.form, u.coverage.formFor = coverageForm{runs: "3", estimator: engine.Adaptive}, u.doc
	u.choose("Coverage…")
	u.press("Start")
	u.await("the experiment", func() bool { return strings.Contains(u.screen(), "Change…") && strings.Contains(u.screen(), "Close") })
	u.sees("Finished", "Loss", "3 of 3 runs")
}

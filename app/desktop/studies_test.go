package desktop

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/document"
	"sojourn/engine/study"
	"sojourn/engine/syntax"
)

// dice has a Level that is uniform on [0, Top / Parts]. It fails for no parts, and never ends for a Top of 99.
const dice = `importlib "performance.poosl"
process class P(Top : Real, Parts : Integer) ports messages variables M : LongRunSampleAverage, R : RandomGenerator init Start()()
methods
	Start()() M := new(LongRunSampleAverage) withParameters(0.9, 0.95); M identifyWith("Level"); R := new(RandomGenerator); 1 / Parts; Go()()
	Go()() {while Top = 99.0 do nil od; M rewardRC(Top * R random / Parts asReal, true)}; delay 1; Go()()
system instances Only : P(Top := 4.0, Parts := 1) channels`

func (u *user) fillPlan(key, text string) {
	u.Helper()
	entry, ok := u.studies.view.Plan.Form.Control(key).(*ui.Entry)
	if !ok {
		u.Fatalf("the plan has no field %s", key)
	}
	entry.SetText(text)
	entry.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
}

func (u *user) addParameter(label, values string) {
	u.Helper()
	u.press("Add Parameter…")
	var item fyne.Tappable
	walk(func(o fyne.CanvasObject) {
		if tappable, ok := o.(fyne.Tappable); ok && strings.TrimSpace(textOf(o)) == label {
			item = tappable
		}
	}, u.Canvas().Overlays().Top())
	if item == nil {
		u.Fatalf("%s is not on offer:\n%s", label, u.screen())
	}
	test.Tap(item)
	name, _, _ := strings.Cut(label, " ")
	u.fillPlan("vary "+name, values)
}

func (u *user) awaitStudy(word string) {
	u.Helper()
	u.await(word, func() bool { return strings.Contains(u.Title(), "("+word+")") && !u.studies.store.isReading })
}

func (u *user) startDice(tops string) (path string) {
	path = u.openText(dice)
	u.press("Sweep")
	u.sees("Choose Add Parameter")
	u.addParameter("Only.Top = 4.0", tops)
	u.press("Start")
	return path
}

func (u *user) chooseRow(row int) {
	u.visit(func(o fyne.CanvasObject) {
		if table, ok := o.(interface{ Select(widget.TableCellID) }); ok {
			table.Select(widget.TableCellID{Row: row})
		}
	})
}

func TestStudyJudgesItsPointsAndOpensOneAsARun(t *testing.T) {
	u := newUser(t)
	u.startDice("2:10:4")
	u.awaitStudy("study finished")
	u.fillPlan("Requirements 0", "Level < 4")
	u.fillPlan("Maximise", "Level")
	u.awaitStudy("study finished") // the same points, judged anew
	u.sees("Finished: 3 points", "feasible, best", "infeasible", "Only.Top=6")
	for i, p := range u.outcome().Points {
		if level, _ := p.Value("Level"); math.Abs(level/float64(1+2*i)-1) > 0.15 {
			t.Errorf("at %s the level is %v, want %d", p.Label(), level, 1+2*i)
		}
	}

	u.chooseRow(2)
	point := u.outcome().Points[2].Report
	u.press("Open as Run")
	u.awaitState("accurate")
	u.sees("Only.Top = 10 in place of the model's values")
	if run := u.run.shown.Report; run.Steps != point.Steps || run.Results[0].Value != point.Results[0].Value {
		t.Errorf("the run has %v after %d steps, and the point %v after %d", run.Results[0].Value, run.Steps, point.Results[0].Value, point.Steps)
	}
	u.press("Use the Model's Values")
	u.press("Run")
	u.awaitState("accurate")
	if level := u.run.shown.Report.Results[0].Value; math.Abs(level-2) > 0.3 || strings.Contains(u.screen(), "in place of") {
		t.Errorf("without the point's values the level is %v, and the window shows:\n%s", level, u.screen())
	}
}

func TestPlanRefusesBadValuesInPlace(t *testing.T) {
	u := newUser(t)
	u.openText(dice)
	u.press("Sweep")
	u.addParameter("Only.Parts = 1", "0, 2")
	for text, want := range map[string]string{"1:5:0": "the step is zero", "1.5": "declared Integer", "": "a value is missing"} {
		u.fillPlan("vary Only.Parts", text)
		u.sees(want)
	}
	u.choose("Undo Vary Only.Parts") // takes back the typing
	u.press("Start")
	u.awaitStudy("study finished")
	u.chooseRow(0)
	u.sees("failed", "Failed: ", "2 points in all")
}

func TestStudyStopsGoesOnAndTurnsOutdated(t *testing.T) {
	u := newUser(t)
	path := u.startDice("2, 99")
	u.await("the first point", func() bool { return len(u.outcome().Points) == 1 })
	u.choose("Save")
	u.open(path)
	u.sees("Stop the study Study?")
	before := u.doc
	u.press("Stop")
	u.await("the model", func() bool { return u.doc != before })
	u.press("Sweep")
	u.awaitStudy("study stopped")
	u.sees("Stopped at 1 of 2 points")
	u.press("Go On")
	u.await("the stored point", func() bool { return u.outcome().Progress.Resumed == 1 })
	u.press("Stop")
	u.awaitStudy("study stopped")

	at := int32(strings.Index(dice, "Top = 99.0"))
	if err := u.doc.Apply(document.Change{Edits: []syntax.Edit{{Path: path, Span: syntax.Span{Start: at, End: at}, Text: "2.0 * "}}}); err != nil {
		t.Fatal(err)
	}
	u.awaitStudy("study outdated")
	u.sees("changes in model.poosl")
	u.press("Start Anew")
	u.awaitStudy("study finished")

	u.fillPlan("vary Only.Top", "3")
	u.awaitStudy("study outdated")
	u.sees("the plan has changed")
	u.choose("Undo Vary Only.Top")
	u.awaitStudy("study finished")
}

func TestStudiesAreRenamedDuplicatedAndDeleted(t *testing.T) {
	u := newUser(t)
	path := u.startDice("2, 4")
	u.awaitStudy("study finished")
	u.choose("Rename Study…")
	u.answer("Heights")
	u.await("the points", func() bool {
		return u.outcome().Plan.Name == "Heights" && u.outcome().Outdated == "" && u.outcome().IsComplete()
	})
	u.choose("Duplicate Study")
	u.sees("Heights_2", "Press Start")
	u.choose("Delete Study")
	u.awaitStudy("study finished")
	u.choose("Undo Delete Study")
	u.choose("Save")
	saved, _ := document.ReadSaved(path)
	if len(saved.Studies) != 2 || !slices.Equal(saved.Studies[1].Vary, []study.Axis{{Name: "Only.Top", Spec: "2, 4"}}) {
		t.Errorf("saved: %+v", saved.Studies)
	}
}

func (u *user) exportTo(label, name string) string {
	u.Helper()
	path := filepath.Join(u.TempDir(), name)
	u.choose(label)
	u.answer(path)
	u.exports.Wait()
	text, err := os.ReadFile(path)
	if err != nil {
		u.Fatal(err)
	}
	return string(text)
}

func TestStudyAndRunAreExported(t *testing.T) {
	u := newUser(t)
	path := u.startDice("2, 4")
	u.awaitStudy("study finished")
	level, _ := u.outcome().Points[1].Value("Level")
	table := u.exportTo("Points as CSV…", "p.csv")
	if _, err := csv.NewReader(strings.NewReader(table)).ReadAll(); err != nil || !strings.Contains(table, fmt.Sprint(level)) {
		t.Errorf("%v in\n%s", err, table)
	}
	for _, c := range [][3]string{{"Points as JSON…", "p.json", fmt.Sprint(level)}, {"Report of the Study…", "p.html", "sojourn sweep"}} {
		if text := u.exportTo(c[0], c[1]); !strings.Contains(text, c[2]) {
			t.Errorf("%s lacks %s", c[1], c[2])
		}
	}
	u.choose("Copy Command Line")
	if got := u.app.Clipboard().Content(); !strings.Contains(got, filepath.Base(path)) || !strings.HasSuffix(got, " --vary 'Only.Top=2, 4' --seed 1") {
		t.Errorf("the command is %s", got)
	}
	u.press("Run")
	u.awaitState("accurate")
	if page := u.exportTo("Report of the Run…", "r.html"); !strings.Contains(page, "sojourn run") || !strings.Contains(page, u.run.shown.Report.Fingerprint) {
		t.Errorf("the report of the run lacks its command or its fingerprint")
	}
}

func TestReplicationsOfAPlainRun(t *testing.T) {
	u := newUser(t)
	u.openText(dice)
	u.choose("Replications")
	u.press("Start")
	u.awaitStudy("study finished")
	u.sees("Level", "10 replications")
	u.press("Open as Run")
	u.answer("3")
	u.awaitState("accurate")
	if seed := u.run.shown.Report.Seed; seed != study.ReplicationSeed(1, 2) {
		t.Errorf("the third replication ran with the seed %d", seed)
	}
	if u.press("Use the Model's Values"); u.seed.Text != "1" {
		t.Errorf("the seed stays %s", u.seed.Text)
	}
}

func TestExampleBringsItsStudy(t *testing.T) {
	u := newUser(t)
	u.choose("Sizing a shared buffer")
	u.press("Sweep")
	u.sees("Sizing", "Buffer.S", "Loss < 0.01")
}

package desktop

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"sojourn/app/desktop/internal/panel"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

// relay has a level that is uniform on [0, 4] and a noise around 0. A job leaves every 5 units of time, and takes 2 to pass.
const relay = `process class Maker() ports Out messages Out!Job(Real) variables Level, Noise, Count : Real, R : RandomGenerator, Log : FileOut init Start()()
methods
	Start()() {R := new(RandomGenerator); Count := 0.0; Level := 0.0; Noise := 0.0; Log := new(FileOut) destination("jobs.log") open}; Go()()
	Go()() {Level := 4.0 * R random; Noise := R random - 0.5; Count := Count + 1.0; Log writeLine("job")}; Out!Job(Level); delay 5; Go()()
process class Wire() ports In, Out messages In?Job(Real), Out!Job(Real) variables init Go()()
methods Go()() | X : Real | In?Job(X); delay 2; Out!Job(X); Go()()
process class Taker() ports In messages In?Job(Real) variables init Go()()
methods Go()() | X : Real | In?Job(X); Go()()
system instances A : Maker() B : Wire() C : Taker() channels { A.Out, B.In } { B.Out, C.In }
`

// follows goes by labels through submenus.
func (u *user) follows(items []*fyne.MenuItem, labels ...string) {
	u.Helper()
	i := slices.IndexFunc(items, func(item *fyne.MenuItem) bool { return labelOf(item) == labels[0] })
	switch {
	case i < 0:
		u.Fatalf("the menu has no %s", labels[0])
	case len(labels) == 1:
		items[i].Action()
	default:
		u.follows(items[i].ChildMenu.Items, labels[1:]...)
	}
}

// answer replaces the text of the field that has the focus, and presses Enter.
func (u *user) answer(text string) {
	field := u.Canvas().Focused()
	field.(fyne.Shortcutable).TypedShortcut(&fyne.ShortcutSelectAll{})
	test.Type(field, text)
	field.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
}

func (u *user) monitor(name string) panel.Monitor {
	for _, m := range u.monitors() {
		if m.Name == name {
			return m
		}
	}
	return panel.Unmeasured(name, "")
}

func (u *user) estimates(name string, want float64) {
	u.Helper()
	if m := u.monitor(name); !m.Accurate || !(math.Abs(m.Value-want) <= 2*m.Target*want) {
		u.Errorf("%s is %v (accurate: %v), want %v", name, m.Value, m.Accurate, want)
	}
}

func TestMeasureFromTheDiagrams(t *testing.T) {
	u := newUser(t)
	path := u.openText(relay)
	u.browser.Diagram.Select(edit.Selection{Instances: []string{"A"}})
	u.follows(u.selectionProbeItems(), "A.Level", "Time Average")
	u.browser.Diagram.Select(edit.Selection{Channels: []int{0}})
	u.follows(u.selectionProbeItems(), "A.Out!Job", "Latency To", "C.In?Job")
	u.follows(u.messageMenu(debug.Event{From: debug.End{Process: "B", Port: "Out"}, Name: "Job"}), "Measure", "Rate")
	u.follows(u.selectionProbeItems(), "B.In?Job", "0.99 Quantile of Parameter 1")
	u.browser.TurnTo(diagram.Classes)
	level := int32(strings.Index(relay, "Level"))
	u.browser.Board.SelectAt(syntax.NewSource(path, relay).At(syntax.Span{Start: level, End: level + 1}))
	u.follows(u.selectionProbeItems(), "Time Variance")
	u.sees("MeanALevel", "LatencyAToC", "RateBJob", "not run yet")

	u.press("Run")
	u.awaitState("accurate")
	u.estimates("MeanALevel", 2)
	u.estimates("VarianceALevel", 16.0/12)
	u.estimates("LatencyAToC", 2)
	u.estimates("QuantileBJob1", 3.96)
	u.estimates("RateBJob", 0.2)
	u.sees("Stopped at time", "every monitor is accurate")

	u.choose("Save")
	if saved, err := document.Open(path); err != nil || len(saved.Probes()) != 5 {
		t.Errorf("the probes were not saved: %v", err)
	}
}

func TestProbeDialogRequirementsAndUndo(t *testing.T) {
	u := newUser(t)
	u.openText(relay)
	u.choose("Measure…")
	u.answer("time-average(A.Lvel)")
	if !u.dialogs.Showing() || len(u.doc.Probes()) > 0 {
		t.Fatal("a probe of no variable was taken")
	}
	u.answer("lev")
	u.sees("time-average(A.Level)")
	u.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: fyne.KeyDown})
	u.press("OK")

	u.choose("Requirements…")
	u.answer("about 3")
	u.sees("is no bound")
	u.answer("< 3, > 2.9")
	u.press("Run")
	u.awaitState("accurate")
	u.sees("< 3 is met", "> 2.9 is violated", "Probe violates its requirement")

	u.choose("Rename Probe…")
	u.answer("Level")
	u.await("the new name", func() bool { return u.monitor("Level").Accurate })
	if u.run.outdated || len(u.monitor("Level").Requirements) != 2 {
		t.Errorf("the rename lost the run or the requirements: %v", u.doc.Requirements())
	}
	u.choose("Remove Probe")
	if len(u.doc.Probes())+len(u.doc.Requirements()) > 0 {
		t.Errorf("left over: %v %v", u.doc.Probes(), u.doc.Requirements())
	}
	u.choose("Undo Remove Level")
	u.await("the probe again", func() bool { return u.monitor("Level").Accurate })
}

func TestProbeJoinsARunAndAnEditedOneStartsAfresh(t *testing.T) {
	u := newUser(t)
	u.openText(relay)
	u.press("Step")
	u.awaitState("paused")
	began := u.run
	u.follows(u.variableMenu("A", "Level"), "Measure", "Time Average")
	u.choose("Edit Probe…")
	u.answer("rate(A.Out!Job)")
	u.press("Run")
	u.awaitState("accurate")
	u.estimates("MeanALevel", 0.2)
	if u.run != began {
		t.Error("the probe did not join the run, but began another")
	}
}

func TestProbeThatNoLongerFitsIsAProblem(t *testing.T) {
	u := newUser(t)
	path := u.openText(relay)
	u.measure(engine.Probe{Name: "Gone", Spec: "time-average(A.Noise)"})
	u.measure(engine.Probe{Name: "Kept", Spec: "time-average(A.Level)"})
	u.choose("Save")
	u.write(path, strings.ReplaceAll(relay, "Noise", "Hiss"))
	u.await("the problem", func() bool { return u.monitor("Gone").Fault != "" })
	u.press("Run")
	u.awaitState("accurate")
	u.estimates("Kept", 2)
	u.showMonitor("Gone")
	u.sees("left out", "it does not fit the model")
	u.choose("Problems")
	u.sees("The probe Gone is left out")
}

func TestGoingOnKeepsTheRunAndItsLog(t *testing.T) {
	u := newUser(t)
	path := u.openText(relay)
	u.measure(engine.Probe{Name: "Level", Spec: "time-average(A.Level)"})
	u.measure(engine.Probe{Name: "Jobs", Spec: "maximum(A.Count)"})
	u.press("Run")
	began, jobs := u.run, 0.0
	for range 2 {
		u.await("a stop", func() bool { return u.run.shown.Report.Stop == engine.Accurate && u.monitor("Jobs").Value > jobs })
		u.awaitState("accurate")
		u.estimates("Level", 2)
		jobs = u.monitor("Jobs").Value
		log, err := os.ReadFile(filepath.Join(filepath.Dir(path), "simulator", "jobs.log"))
		if lines := strings.Count(string(log), "job\n"); err != nil || float64(lines) != jobs || u.run != began {
			t.Fatalf("the log has %d lines for %v jobs: %v", lines, jobs, err)
		}
		offer := u.screen()[strings.Index(u.screen(), "Go On to"):]
		u.press(offer[:strings.Index(offer, "\n")])
	}
}

func TestBannerOffersAPrecisionNearZero(t *testing.T) {
	u := newUser(t)
	u.openText(strings.Replace(relay, `; Log writeLine("job")`, "", 1))
	u.measure(engine.Probe{Name: "Noise", Spec: "time-average(A.Noise)"})
	u.press("Run")
	u.await("the offer", func() bool { return strings.Contains(u.screen(), "so near zero") })
	u.press("Set an Absolute Precision…")
	u.answer("-1")
	u.sees("must be a number above 0")
	u.answer("0.01")
	u.awaitState("accurate")
	if m := u.monitor("Noise"); math.Abs(m.Value) > 0.02 || m.High-m.Low > 0.02 {
		t.Errorf("the noise is %v in [%v, %v]", m.Value, m.Low, m.High)
	}
}

func TestBannerWarnsOfDrift(t *testing.T) {
	u := newUser(t)
	u.openText(strings.Replace(relay, `; Log writeLine("job")`, "", 1))
	u.measure(engine.Probe{Name: "Count", Spec: "time-average(A.Count)"})
	u.press("Run")
	u.await("the warning", func() bool { return strings.Contains(u.screen(), "Count drifts") })
	u.sees("drifting", "held up by Count")
}

func TestAccuracyOfTheNextRunAndOfOneMonitor(t *testing.T) {
	u := newUser(t)
	u.openText(relay)
	u.measure(engine.Probe{Name: "Level", Spec: "time-average(A.Level)"})
	u.choose("Accuracy…")
	u.answer("95")
	u.sees("must be between 0 and 1")
	u.answer("90%")
	u.choose("Classic")
	u.press("Run")
	u.awaitState("accurate")
	u.sees("of 10%")
	first := u.monitor("Level").Samples
	if first%10_000 > 1 || first < 20_000 {
		t.Errorf("the classic estimator stopped after %d rewards, and not at the end of a batch", first)
	}
	u.choose("Accuracy of This Monitor…")
	u.answer("0.997")
	u.await("more rewards", func() bool { return u.monitor("Level").Samples > first && u.monitor("Level").Accurate })
	u.sees("of 0.3%")
}

func TestEmptyTabsStayOutOfTheRow(t *testing.T) {
	u := newUser(t)
	u.openText(endless)
	if row := textOf(u.results.view); strings.Contains(row, "Scenarios") || strings.Contains(row, "Breakpoints") {
		t.Errorf("the results show:\n%s", row)
	}
	u.choose("Breakpoints")
	u.sees("Breakpoints", "No breakpoints")
}

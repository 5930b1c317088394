package desktop

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/runner"
	"sojourn/engine"
	"sojourn/library"
)

func (u *user) awaitIn(view fyne.CanvasObject, text string) {
	u.Helper()
	u.await(text, func() bool { return strings.Contains(textOf(view), text) })
}

func (u *user) typeKeys(keys ...fyne.KeyName) {
	for _, key := range keys {
		u.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: key})
	}
}

func TestTheWindowFindsThePlantedDeadlock(t *testing.T) {
	u := newUser(t)
	u.openText(library.Example{Name: "deadlock"}.Text())
	in := &u.inspecting
	u.press("Run")
	u.await("the standstill", func() bool { return u.results.front() == transitionsTab })
	const twiceRound = "Copier › Tape › Archiver › Disk › Copier › Tape › Archiver › Disk"
	_, cycle, _ := strings.Cut(textOf(in.next.View), "A cycle of waits: ")
	if cycle, _, _ = strings.Cut(cycle, "\n"); strings.Count(cycle, "›") != 4 || !strings.Contains(twiceRound, cycle) {
		t.Errorf("the cycle is %q", cycle)
	}

	u.choose("Transitions or Standstill")
	u.typeKeys(fyne.KeyDown, fyne.KeyUp)
	first := u.process()
	if first == "" || first == "Operator" || u.browser.Selected().Name != first {
		t.Errorf("the first wait is that of %q, which should be selected and in the cycle", first)
	}
	u.browser.SelectPath("Disk")
	u.awaitIn(in.inspector.View, "Owner\n\"Copier\"")
	u.browser.SelectPath("Tape")
	u.awaitIn(in.inspector.View, "Owner\n\"Archiver\"")
	u.press("Show in Code")
	if !u.browser.InCode() || !u.browser.ShowsInspector() {
		t.Error("the inspector should be beside the code")
	}

	u.choose("Step Back")
	u.awaitIn(in.next.View, "Fire")
	u.choose("Reset")
	if u.browser.ShowsInspector() {
		t.Error("the inspector should make room for the code")
	}
}

func TestTheDeadlockGoesWhenBothClaimTheDiskFirst(t *testing.T) {
	u := newUser(t)
	swap := strings.NewReplacer(`Tape!Claim("Archiver")`, `Disk!Claim("Archiver")`, `Disk!Claim("Archiver")`, `Tape!Claim("Archiver")`)
	u.openText(swap.Replace(library.Example{Name: "deadlock"}.Text()))
	u.press("Run")
	u.await("a hundred times as long", func() bool { return u.run.shown.Report.Time > 1e6 || !u.underWay() })
	if !u.underWay() {
		t.Errorf("it stopped at %v", u.run.shown.Report.Time)
	}
}

const stages = `process class Counter(Id : Integer) ports messages variables init Go()() methods Go()() delay Id; Go()()
cluster class Stage(N : Integer) ports instances Left : Counter(Id := N) Right : Counter(Id := 10 * N) channels
system instances Stages[i : 3] : Stage(N := i + 4) channels
`

func TestTheInspectorStaysInACopy(t *testing.T) {
	u := newUser(t)
	u.openText(stages)
	view := u.inspecting.inspector.View
	u.choose("Step")
	u.browser.SelectPath("Stages.Right")
	u.awaitIn(view, "Id\n50")
	u.inspecting.selectInstance("Stages[3].Left")
	u.awaitIn(view, "Id\n7")
	u.browser.SelectPath("Stages.Right")
	u.awaitIn(view, "Id\n70")
	if want := "Stages[3].Right"; u.process() != want {
		t.Errorf("%s is in focus", u.process())
	}

	u.togglePin("Stages[3].Right", "Id")
	if pinned := u.doc.Layout()["Stage"].Pinned["Right"]; !slices.Equal(pinned, []string{"Id"}) || u.run.outdated {
		t.Errorf("%q is pinned, and the run should go on", pinned)
	}
	if u.togglePin("Stages[3].Right", "Id"); u.isPinned("Stages[1].Right", "Id") {
		t.Error("it is still pinned")
	}
}

func TestTheInspectorDoesNotWaitForAChartsReplay(t *testing.T) {
	u := newUser(t)
	u.openText(process("N := 0; while true do delay 1; N := N + 1 od"))
	u.orders("Step")
	u.browser.SelectPath("Only")
	u.awaitIn(u.inspecting.inspector.View, "N\nnil")
	u.results.show(timelineTab)
	u.press("Run")
	u.await("some time", func() bool { return u.run.shown.Report.Time > 1000 })

	replayed := make(chan struct{})
	defer close(replayed)
	chart := slices.Index(u.watching.viewers, runner.Viewer(u.charts.timeline))
	u.watching.viewers[chart] = slowAtRest{u.charts.timeline, replayed}
	u.choose("Pause")
	u.await("the run to rest", func() bool { return u.run.shown.Resting })
	u.await("the count at that time", func() bool {
		now, text := int(u.run.shown.Report.Time), textOf(u.inspecting.inspector.View)
		return strings.Contains(text, fmt.Sprintf("N\n%d\n", now)) || strings.Contains(text, fmt.Sprintf("N\n%d\n", now-1))
	})
}

// slowAtRest is a chart whose replay lasts until it is told to end.
type slowAtRest struct {
	runner.Viewer
	replayed <-chan struct{}
}

func (s slowAtRest) Look(f runner.Frame) func(*engine.Run) func() {
	if !f.Resting {
		return nil
	}
	return func(*engine.Run) func() {
		<-s.replayed
		return nil
	}
}

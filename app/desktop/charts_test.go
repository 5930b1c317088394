package desktop

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
)

const fiveJobs = `process class Source() ports Out messages Out!Job(Integer) variables N : Integer init Start()()
methods Start()() N := 0; while N < 5 do delay 2; N := N + 1; Out!Job(N) od
process class Sink() ports In messages In?Job(Integer) variables Last : Integer init Take()()
methods Take()() In?Job(Last); if Last < 5 then Take()() fi
system instances A : Source() B : Sink() channels { A.Out, B.In }
`

func (u *user) exportedChart(name string) string {
	u.choose("Chart as SVG…")
	u.press("Export")
	svg, err := os.ReadFile(filepath.Join(filepath.Dir(u.doc.Path()), name))
	if err != nil {
		u.Fatal(err)
	}
	return string(svg)
}

func TestChartsFillThemselvesAfterARunAndLeadBackIntoIt(t *testing.T) {
	u := newUser(t)
	u.openText(fiveJobs)
	u.press("Run")
	u.await("the end", func() bool { return u.run != nil && !u.underWay() })
	u.choose("Messages")
	u.await("the messages", func() bool { return strings.Contains(u.screen(), "5 messages") })
	u.charts.sequence.Chart.TypedKey(&fyne.KeyEvent{Name: fyne.KeyUp})
	u.await("the fourth job", func() bool { return u.run.shown.Report.Time == 8 })
	if got := u.inspecting.inspector.Subject().Message.Arguments; len(got) != 1 || got[0].Text != "4" {
		t.Errorf("the inspector has the arguments %v", got)
	}
	if svg := u.exportedChart("model-messages.svg"); !strings.Contains(svg, ">Job(1)<") || !strings.Contains(svg, ">Job(5)<") {
		t.Errorf("the file has:\n%s", svg)
	}

	timeline := u.charts.timeline
	u.plot("A", "Missing")
	u.await("a refusal", func() bool { return strings.Contains(u.screen(), "Not added") })
	u.plot("A", "N")
	u.await("the variable", func() bool {
		var svg strings.Builder
		return timeline.Chart.Export(&svg, "svg") == nil && strings.Contains(svg.String(), ">A.N<") && !strings.Contains(svg.String(), "No number")
	})
	if svg := u.exportedChart("model-timeline.svg"); !strings.Contains(svg, ">Take<") || !slices.Equal(timeline.Chart.Variables(), []string{"A.N"}) {
		t.Errorf("the variables are %v, and the file has:\n%s", timeline.Chart.Variables(), svg)
	}
}

func TestResultsAreEnlargedAndRestored(t *testing.T) {
	u := newUser(t)
	u.openText(fiveJobs)
	before := u.results.view.Size().Height
	if u.choose("Enlarge or Restore"); u.results.view.Size().Height < 2*before {
		t.Errorf("the results went from %v to %v", before, u.results.view.Size().Height)
	}
	if u.choose("Enlarge or Restore"); u.results.view.Size().Height != before {
		t.Errorf("the results came back to %v, not %v", u.results.view.Size().Height, before)
	}
}

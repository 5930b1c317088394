package cli

import (
	"strings"
	"testing"

	"sojourn/engine"
)

func TestTableAndEndingTellWhatIsFixedAndWhatIsNotAccurate(t *testing.T) {
	report := engine.Report{Stop: engine.Accurate, Results: []engine.Result{
		{Name: "Rate", Kind: "fixed by structure", Value: 2, Low: 2, High: 2, Confidence: 1, Accurate: true},
		{Name: "Queue", Watched: true, Accurate: true},
	}}
	lines := strings.Split(strings.TrimSpace(resultTable(report.Results)), "\n")
	if got := strings.Join(strings.Fields(lines[2]), " "); got != "Rate 2 - - - - - fixed by structure" {
		t.Errorf("the last row is %q", got)
	}
	if got := ending(report); got != "Every monitor is accurate" {
		t.Error(got)
	}
	report.Results = append(report.Results, engine.Result{Name: "Rare"})
	if got := ending(report); got != "The monitors that the run waits for are accurate (1 other not)" {
		t.Error(got)
	}
}

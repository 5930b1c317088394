package plots_test

import (
	"image"
	"math"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/kind"
	"sojourn/engine/study"
	"sojourn/plots"
)

func expectIn(t *testing.T, f plots.Figure, format string, wants ...string) {
	t.Helper()
	var text strings.Builder
	if err := f.Write(&text, format, plots.Light(), image.Pt(720, 400)); err != nil {
		t.Fatal(err)
	}
	for _, want := range wants {
		if !strings.Contains(text.String(), want) {
			t.Errorf("the %s lacks %q:\n%.600s", format, want, text.String())
		}
	}
}

func TestSeriesOfASolution(t *testing.T) {
	rounds := kind.Series{Title: "Iteration", Name: "Wait", XLabel: "round", YLabel: "estimate", X: []float64{1, 2, 3, 4}, Y: []float64{0.5, math.Inf(1), 0.75}}
	expectIn(t, plots.Series(rounds), "csv", "series,round,estimate\nWait,1,0.5\nWait,2,\nWait,3,0.75\n")
	expectIn(t, plots.Series(rounds), "svg", "Iteration", "Wait", "round")
	if plots.Series().Missing() == "" || plots.Series(kind.Series{X: []float64{1}, Y: []float64{math.NaN()}}).Missing() == "" {
		t.Error("a figure without values does not say so")
	}
	if groups := plots.BySeriesTitle([]kind.Series{rounds, {Title: "Other"}, rounds}); len(groups) != 2 || len(groups[0]) != 2 {
		t.Errorf("got %v", groups)
	}
}

func TestCurvesShowTheSolvedValues(t *testing.T) {
	var s plots.Sweep
	for i, exact := range []float64{1, 7} {
		estimate := engine.Result{Name: "Wait", Value: 1, Low: 0.99, High: 1.01, Confidence: 0.95, Trusted: true, Accurate: true, Samples: 1e6}
		s.Points = append(s.Points, study.Point{
			Index: i, Parameters: []engine.Setting{{Name: "K", Value: "12"[i : i+1]}}, Report: engine.Report{Results: []engine.Result{estimate}},
			Solution: &kind.Solution{Exact: true, Values: []kind.Value{{Name: "Wait", Value: exact}}},
		})
	}
	expectIn(t, plots.Curves(s, "Wait", "K"), "svg", "simulated", "exact", "the run disagrees")
	expectIn(t, plots.Curves(s, "Wait", "K"), "csv", "Wait solved\n", ",7\n")
}

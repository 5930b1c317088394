package panel

import (
	"cmp"
	"math"
	"testing"
	"time"

	"sojourn/app/desktop/internal/runner"
	"sojourn/engine"
)

func TestEstimateHasOnlyMeaningfulDigits(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		value, low, high float64
		want             string
	}{
		{4.01234, 3.90123, 4.12345, "4.01 [3.90, 4.12] at 95%"},
		{0.899912, 0.89912, 0.90071, "0.89991 [0.89912, 0.90071] at 95%"},
		{-12345.6, -12945.6, -11745.6, "-12346 [-12946, -11746] at 95%"},
		{2.5123e-9, 2.4e-9, 2.62e-9, "2.51e-09 [2.40e-09, 2.62e-09] at 95%"},
		{3, 3, 3, "3 [3, 3] at 95%"},
		{1.23456789, -inf, inf, "1.23457 –"},
		{math.NaN(), -inf, inf, "– –"},
	} {
		value, interval := Estimate(engine.Result{Value: c.value, Low: c.low, High: c.high, Confidence: 0.95})
		if got := value + " " + interval; got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestRelativeErrorRoundsUp(t *testing.T) {
	for e, want := range map[float64]string{
		0.028: "2.8% of 5%", 0.05001: "5.1% of 5%", 0: "0% of 5%", 1.234: "130% of 5%", 50: ">1000% of 5%", math.Inf(1): "– of 5%",
	} {
		if got := relativeError(engine.Result{RelativeError: e, Target: 1 - 0.95}); got != want {
			t.Errorf("%g: got %q, want %q", e, got, want)
		}
	}
}

func TestNamesSortByTheirNumbers(t *testing.T) {
	names := []string{"Jobs", "Node", "Node2.Load", "Node2.Loss", "Node10.Load", "Nodes"}
	for i, a := range names {
		for j, b := range names {
			if got := CompareNames(a, b); got != cmp.Compare(i, j) {
				t.Errorf("%s against %s gives %d", a, b, got)
			}
		}
	}
}

func TestStatusSaysWhatTheRunIsDoing(t *testing.T) {
	results := []engine.Result{{Watched: true, Accurate: true}, {Watched: true, Progress: 0.2}, {Progress: 0.01}}
	for want, run := range map[string]runner.Snapshot{
		"Running":                   {},
		"Running, about 40 s to go": {Elapsed: 10 * time.Second, Report: engine.Report{Results: results}},
		"Running, about 4 h to go":  {Elapsed: time.Hour, Report: engine.Report{Results: results}},
		"In one step, or waiting for input, for 5 s. Reset ends the run.": {Phase: runner.Pausing, Silence: 5 * time.Second},
		"Failed: no luck": {Phase: runner.Ended, Err: &engine.RunError{Message: "no\nluck"}},
		"Finished: no process can take a step. See 1 note under Problems.": {
			Phase: runner.Ended, Report: engine.Report{Stop: engine.Finished, Notes: []string{"A waits"}},
		},
	} {
		var monitors []Monitor
		for _, r := range run.Report.Results {
			monitors = append(monitors, Monitor{Result: r, Spent: run.Elapsed})
		}
		if got := stateOf(runner.Frame{Snapshot: run}, monitors).sentence; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestALongConfidenceIsRoundedDown(t *testing.T) {
	for level, want := range map[float64]string{1 - 0.05/6: "99.16%", 0.6827: "68.27%", 0.999999: "99.9999%", 0.95: "95%"} {
		if got := confidence(level); got != want {
			t.Errorf("%v is %s, want %s", level, got, want)
		}
	}
}

func TestAMonitorIsNotGivenUpOnInTheFirstSteps(t *testing.T) {
	m := Monitor{Result: engine.Result{Watched: true, Stuck: true, Samples: 1, Waiting: "no model time has passed"}}
	for early, want := range map[bool]string{true: "too early to tell", false: "may never settle"} {
		m.Early = early
		if _, got := m.status(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

package study

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/internal/numeric"
)

func replicate(t *testing.T, r Replications) engine.Report {
	t.Helper()
	report, err := r.Run(t.Context())
	must(t, err)
	return report
}

func TestIntervalIsStudents(t *testing.T) {
	c := newCombination(engine.Options{})
	for _, x := range []float64{1, 2, 3, 4, 5} {
		c.add(engine.Report{Results: []engine.Result{{Name: "X", Value: x, Confidence: 0.95}}})
	}
	const tableValue = 2.776445 // four degrees of freedom
	if r := c.outcome(nil).Results[0]; r.Value != 3 || math.Abs(r.High-3-tableValue*math.Sqrt(0.5)) > 1e-6 {
		t.Errorf("%+v", r)
	}
}

func TestIntervalsCoverTheMeanOfATerminatingModel(t *testing.T) {
	// Rewards climb from 1 to 20, with noise of mean 1.
	model := loadText(t, script(`{A := new(LongRunSampleAverage) withParameters(0.9, 0.9) identifyWith("A");
		B := new(Exponential) withParameter(1.0); N := 0.0; while N < 20.0 do N := N + 1.0; A rewardBM(N + B sample) od}`))
	const experiments = 400
	hits, folder := 0, t.TempDir()
	for seed := range int64(experiments) {
		r := replicate(t, Replications{Model: model, N: 4, Folder: folder, Options: engine.Options{Seed: seed}}).Results[0]
		if r.Low <= 11.5 && 11.5 <= r.High {
			hits++
		}
	}
	if share := float64(hits) / experiments; math.Abs(share-0.9) > 0.045 { // three standard deviations
		t.Errorf("%v of the 90%% intervals hold the mean", share)
	}
}

func TestRunsThatEndCountWhole(t *testing.T) {
	// N is 100 for 2,000 units of time, then 0 or 1 in turn for 18,000, and then 7 for 5,000.
	model := loadText(t, script(`A := new(LongRunTimeAverage) withParameters(0.5, 0.9) identifyWith("A");
		B := 0; while B < 20000 do {N := if B < 2000 then 100 else B modulo(2) fi; A rewardBM(N, currentTime); B := B + 1}; delay 1 od;
		{N := 7; A rewardBM(N, currentTime)}; while true do delay 1000 od`))
	report := replicate(t, Replications{Model: model, N: 2, Options: engine.Options{Until: 25000, Probes: []engine.Probe{{Name: "P", Spec: "time-average(p.N)"}}}})
	for _, r := range report.Results {
		if want := (100*2000 + 9000 + 7*5000) / 25000.0; math.Abs(r.Value-want) > 1e-9 || len(report.Results) != 2 {
			t.Errorf("%+v, want %v", r, want)
		}
	}
}

func TestAPilotFixesTheLength(t *testing.T) {
	var console strings.Builder
	r := Replications{Model: loadText(t, queue), N: 5, Jobs: 1, Options: engine.Options{
		Seed: 1, Stdout: &console, Set: []engine.Setting{{Name: "Idlers", Value: "1"}}, Requirements: []engine.Requirement{{Name: "Loss", Op: "<", Bound: 0.11}},
	}}
	report, printed := replicate(t, r), console.String()
	if jobs := report.Results[0]; report.Stop != engine.Accurate || jobs.Low > 1.444302 || jobs.High < 1.444302 ||
		report.Requirements[0].Verdict != engine.Met || !strings.Contains(report.Notes[0], fmt.Sprint("of ", report.Steps/5, " steps")) {
		t.Errorf("%+v", report)
	}
	if r.Jobs = 4; fmt.Sprint(replicate(t, r)) != fmt.Sprint(report) || console.String() != printed+printed || strings.Count(printed, "third") != 5 {
		t.Errorf("four workers differ from one, or the console is wrong: %s", &console)
	}
}

func TestWhatHasNoInterval(t *testing.T) {
	r := Replications{N: 20, Captures: []Capture{{"Always", `a (.*)`}, {"Often", `b (.*)`}, {"Zero", `c (.*)`}}, Model: loadText(t, script(
		`A := (new(Exponential) withParameter(1.0)) sample; new(Console) writeLine("a " + A printString) writeLine("c 0");
		if A < 1.0 then new(Console) writeLine("b 1") fi; if (X = 2) & (A > 1.0) then A := 1 / 0 fi`))}
	results := replicate(t, r).Results
	if !results[0].Trusted || results[1].Trusted || !strings.Contains(results[1].Waiting, "of 20 replications") || results[2].Trusted {
		t.Errorf("%+v", results)
	}
	r.Options.Set = []engine.Setting{{Name: "p.X", Value: "2"}}
	if report, err := r.Run(t.Context()); report.Error == nil || !errors.As(err, new(*RunFailure)) {
		t.Errorf("a failed replication gives %v", err)
	}
	r.N, r.Options.Set = 1, nil
	if only := replicate(t, r).Results[0]; only.Trusted || numeric.IsFinite(only.High) || !numeric.IsFinite(only.Value) {
		t.Errorf("one replication gives %+v", only)
	}
}

func TestNeighbouringSeedsShareNoReplication(t *testing.T) {
	seeds := make(map[int64]bool)
	for i := range 3000 {
		seeds[ReplicationSeed(int64(i%3), i/3)] = true
	}
	if len(seeds) != 3000 {
		t.Errorf("%d different seeds", len(seeds))
	}
}

func TestRunsThatRepeatOneAnotherGiveNoInterval(t *testing.T) {
	model := loadText(t, script(`new(Console) writeLine(new(RandomGenerator) random printString)`))
	report := replicate(t, Replications{Model: model, N: 3, Captures: []Capture{{"U", `.+`}}})
	if report.Results[0].Trusted || !strings.Contains(fmt.Sprint(report.Notes), "randomiseSeed") {
		t.Errorf("%+v", report)
	}
}

package study

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
)

// experiment has two monitors of uniform rewards from 0 to 2. A plain run would not wait for Late.
func experiment(t *testing.T, first string) Coverage {
	t.Helper()
	path := filepath.Join(t.TempDir(), "m.poosl")
	model, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: `
		importlib "distributions.poosl" importlib "performance.poosl"
		process class P ports messages variables Mean, Late, Noise, File : Object init run()() methods run()()
			{Mean := new(LongRunSampleAverage) withParameters(0.95, 0.9) identifyWith("Mean");
			Late := new(LongRunSampleAverage) withConfidenceLevel(0.9) identifyWith("Late");
			Noise := new(Uniform) withParameters(0, 2)};
			` + first + `;
			while true do {Mean rewardBM(Noise sample); if Noise sample < 1.0 then Late rewardBM(Noise sample) fi}; delay 1 od
		system instances main : P() channels`}})
	if err != nil {
		t.Fatal(err)
	}
	return Coverage{Model: model, Options: engine.Options{Seed: 5}, Truths: []Truth{{"Mean", 1}, {"Late", 1}}, Runs: 8}
}

func mustRun(t *testing.T, c Coverage) []Score {
	t.Helper()
	scores, err := c.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return scores
}

func TestScoresAreThoseOfPlainRunsOnAnyNumberOfWorkers(t *testing.T) {
	c := experiment(t, "skip")
	c.Jobs = 1
	scores := mustRun(t, c)
	if c.Jobs = 5; !reflect.DeepEqual(mustRun(t, c), scores) {
		t.Error("five workers differ from one")
	}
	if scores[0].Runs != c.Runs || scores[1].Runs != c.Runs || scores[0].Nominal != 0.9 {
		t.Fatalf("got %+v", scores)
	}
	for i, got := range scores[0].Intervals {
		run, err := c.Model.Start(engine.Options{Seed: 5 + int64(i)})
		if err != nil {
			t.Fatal(err)
		}
		run.Advance(math.MaxInt32)
		if r := run.Report().Results[0]; got != (Scored{5 + int64(i), r.Value, r.Low, r.High, r.Samples}) {
			t.Errorf("scored %+v, and the plain run ends at %v after %d rewards", got, r.Value, r.Samples)
		}
	}
}

func TestRunsThatEndEarlyAreCounted(t *testing.T) {
	c := experiment(t, "[Noise sample < 1.0] skip")
	c.Runs = 20
	if s := mustRun(t, c)[0]; s.Runs == 0 || s.Unscored == 0 || s.Runs+s.Unscored != 20 || len(s.Intervals) != s.Runs {
		t.Errorf("%d scored and %d unscored", s.Runs, s.Unscored)
	}
}

func TestACancelKeepsTheFirstRuns(t *testing.T) {
	c := experiment(t, "skip")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c.Runs, c.Progress = 100_000, func(done int, _ []Score) {
		if done == 3 {
			cancel()
		}
	}
	scores, err := c.Run(ctx)
	if !errors.Is(err, context.Canceled) || scores[0].Runs < 3 || scores[0].Unscored > 0 {
		t.Fatalf("%v after %d runs and %d unscored", err, scores[0].Runs, scores[0].Unscored)
	}
	if c.Runs, c.Progress = scores[0].Runs, nil; !reflect.DeepEqual(mustRun(t, c), scores) {
		t.Error("the scores are not those of a shorter experiment")
	}
}

func TestRunsReadSharedFilesAndWriteTheirOwn(t *testing.T) {
	c := experiment(t, `{File := new(FileIn) source("data") open; if File readLine != "shared" then File error("unread") fi; File close;
		new(FileOut) destination("data") open writeLine("mine") close;
		if new(FileIn) source("data") open readLine != "mine" then File error("lost") fi}`)
	c.Options.WorkDir = t.TempDir()
	path := filepath.Join(c.Options.WorkDir, "data")
	if err := os.WriteFile(path, []byte("shared\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	mustRun(t, c)
	if text, err := os.ReadFile(path); string(text) != "shared\n" {
		t.Errorf("the file holds %q, %v", text, err)
	}
}

func TestAnUnknownNameEndsTheExperiment(t *testing.T) {
	c := experiment(t, "skip")
	c.Truths[1].Name = "Lat"
	if _, err := c.Run(t.Context()); err == nil || !strings.Contains(err.Error(), "called Lat; did you mean Late?") {
		t.Error(err)
	}
}

func TestAMonitorThatHoldsTheRunsUpIsNamed(t *testing.T) {
	c := experiment(t, "while true do delay 1 od")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var stuck []string
	c.Options.Steps, c.Runs, c.Stuck = 3*patience, 1, func(r engine.Result) {
		stuck = append(stuck, r.Name)
		cancel()
	}
	if _, err := c.Run(ctx); !errors.Is(err, context.Canceled) || !slices.Contains(stuck, "Mean") {
		t.Errorf("%v; stuck are %v", err, stuck)
	}
}

func TestThePoolKeepsOrderAndEndsAtTheFirstError(t *testing.T) {
	var taken []int
	released, broken := make(chan struct{}), errors.New("broken")
	err := inOrder(t.Context(), 1000, 3, func(_ context.Context, i int) (int, error) {
		switch i {
		case 0:
			<-released
		case 5:
			close(released)
		case 4:
			return 0, broken
		}
		return i, nil
	}, func(i int) { taken = append(taken, i) })
	if !errors.Is(err, broken) || !slices.Equal(taken, []int{0, 1, 2, 3}) {
		t.Errorf("took %v, and %v", taken, err)
	}
}

func TestWilsonBoundsSolveTheirEquation(t *testing.T) {
	for _, c := range [][2]int{{0, 20}, {1, 29}, {475, 500}, {10, 10}} {
		hits, n := float64(c[0]), float64(c[1])
		low, high := wilson(c[0], c[1])
		for _, p := range []float64{low, high} {
			if !(low < high) || !(math.Abs(math.Abs(hits-n*p)-1.959964*math.Sqrt(n*p*(1-p))) < 1e-5) {
				t.Errorf("%v of %v gives [%v, %v]", hits, n, low, high)
			}
		}
	}
}

func TestATallyHasItsShareAndMedian(t *testing.T) {
	sum := tally{Score: Score{Truth: 1}}
	for _, s := range []Scored{{Low: 0, High: 1, Samples: 90}, {Low: 1.1, High: 2, Samples: 10}, {Low: 1, High: 2, Samples: 40}, {Low: 0, High: 2, Samples: 20}} {
		sum.add(s, 0.95)
	}
	if s := sum.score(); s.Share != 0.75 || s.MedianSamples != 30 {
		t.Errorf("got %+v", s)
	}
}

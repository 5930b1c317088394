package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"sojourn/engine/internal/explore"
	"sojourn/engine/kind"
)

// soloText is a process that measures M, with its statements from line 3 on. It has a rate of 2 in E and a chance of 1/4 in B.
const soloText = `importlib "distributions.poosl" importlib "performance.poosl" process class P() ports messages
variables M : LongRun%[1]s, E : Exponential, B : Bernoulli, G : RandomGenerator, N : Integer, T : Real, C : Object init S()() methods S()() {M := new(LongRun%[1]s) withParameters(0.9, 0.9) identifyWith("M"); E := new(Exponential) withParameter(2.0); B := new(Bernoulli) withParameter(0.25); G := new(RandomGenerator) randomiseSeed; N := 0};
%[2]s
system instances P : P() channels`

func modelToExplore(t *testing.T, text string) *Model {
	t.Helper()
	path := filepath.Join(t.TempDir(), "m.poosl")
	m, err := Load(path, LoadOptions{Texts: map[string]string{path: text}})
	if err != nil || m.HasErrors() {
		t.Fatal(err, m.Problems())
	}
	return m
}

func wantSolved(t *testing.T, s *Solution, err error, want map[string]float64) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	for name, x := range want {
		if v, ok := s.Value(name); !ok || !(math.Abs(v.Value-x) <= 1e-10*math.Abs(x)) {
			t.Errorf("%s is not %v in %v", name, x, s.Values)
		}
	}
}

func TestExploredFilesHaveTheirClosedForms(t *testing.T) {
	for name, want := range map[string]map[string]float64{
		"bursts":        {"Busy": 56.0 / 69, "Idle": 6.5},
		"finite-buffer": {"Jobs": 1128.0 / 781, "JobsVariance": 1.801315166052, "Loss": 81.0 / 781},
		"race":          {"ShortLast": 3.0 / 16},
	} {
		m, err := Load("testdata/solve/"+name+".poosl", LoadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		s, err := m.Solve(t.Context(), SolveOptions{})
		wantSolved(t, s, err, want)
	}
}

func TestExploredTandemAndItsProbes(t *testing.T) {
	m, err := Load("testdata/solve/tandem.poosl", LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	o := SolveOptions{MaxStates: 100, Progress: func(kind.Progress) {}, Set: []Setting{{Name: "K1", Value: "2"}, {Name: "K2", Value: "3"}}, Probes: []Probe{
		{"N", "time-average(First.N)"}, {"Rate", "rate(First.Out!Job)"}, {"Most", "maximum(Second.N)"},
	}}
	for _, how := range []explore.Options{{}, {Interleave: true}, {KeepDead: true}} {
		s, err := m.explore(t.Context(), o, how)
		wantSolved(t, s, err, map[string]float64{"First.Jobs": 2.08 / 2.44, "N": 2.08 / 2.44, "Rate": 1.8 / 2.44, "Most": 3})
		if s.States != 12 {
			t.Errorf("%d states", s.States)
		}
	}
}

func TestExploredStatements(t *testing.T) {
	const busy = "while true do M rewardBM(1, currentTime); %s; M rewardBM(0, currentTime); delay 1 od"
	for _, c := range []struct {
		monitor, body string
		want          float64
	}{
		{"TimeAverage", fmt.Sprintf(busy, "T := 3.0 * E sample; delay T"), 0.6},
		{"TimeAverage", fmt.Sprintf(busy, "par delay E sample and delay E sample rap"), 0.75 / 1.75},
		{"TimeAverage", fmt.Sprintf(busy, "sel delay E sample or delay E sample / 3.0 les"), 0.125 / 1.125},
		{"TimeAverage", fmt.Sprintf(busy, "par delay 0; N := N + 1 and delay E sample rap"), 1.0 / 3},
		{"TimeAverage", fmt.Sprintf(busy, `T := E sample; new(Console) writeLine("at " concat(currentTime printString) + T printString); delay T`), 1.0 / 3},
		{"RateAverage", "par while true do delay 0.1; M rewardBM(1, currentTime) od and while true do delay 0.3; M rewardBM(3, currentTime) od rap", 20},
		{"SampleVariance", "while true do M rewardBM(1000000000 + G randomInt(6) + G randomInt(6)); delay 1 od", 35.0 / 6},
		{"SampleAverage", "while true do M rewardBM(if B sample then 1 else 0 fi) od", 0.25},
		{"RateAverage", "while true do while B sample do M rewardBM(1, currentTime) od; delay 1 od", 1.0 / 3},
		{"SampleAverage", "C := new(Discrete) withParameters(1, 3) withParameters(7, 0) withParameters(5, 1); while true do M rewardBM(C sample); delay 1 od", 2},
		{"SampleAverage", "C := new(Set); while true do N := G randomInt(3); if C includes(N) then C remove(N) else C add(N) fi; M rewardBM(C size); delay 1 od", 1.5},
		{"Quantile", "while true do M rewardBM(G randomInt(5)); delay 1 od", 2},
		{"Maximum", "while true do M rewardBM(G randomInt(5)); delay 1 od", 4},
		{"SampleAverage", "while M accurate not do M rewardBM(G randomInt(5)); delay 1 od", 2},
	} {
		t.Run(c.body, func(t *testing.T) {
			s, err := modelToExplore(t, fmt.Sprintf(soloText, c.monitor, c.body)).Solve(t.Context(), SolveOptions{MaxStates: 1000})
			wantSolved(t, s, err, map[string]float64{"M": c.want})
		})
	}
}

func TestExplorationRefusesWithTheLine(t *testing.T) {
	for _, c := range []struct {
		body, reason string
		line         int
	}{
		{"T := E sample;\ndelay T;\nM rewardBM(T)", "reward on line 5 depends on this continuous sample", 3},
		{"T := E sample;\ndelay T; delay T", "more than once", 3},
		{"T := E sample;\ndelay 1; delay T", "while time passes", 3},
		{"skip;\ndelay E sample + 1.0", "can only be scaled", 4},
		{"if G random < 0.5 then delay 1 fi", "Bernoulli", 3},
		{"switch (G random * 2.0) asInteger do case 1 then delay 1 od", "continuous sample", 3},
		{"skip;\nif currentTime > 5.0 then delay 1 fi", "currentTime", 4},
		{"T := currentTime; delay 1; M rewardBM(currentTime - T)", "latency", 3},
		{"par delay 1 and\ndelay E sample rap", "races the exponential delay on line 4", 3},
		{"while true do N := N + 1; M rewardBM(N); delay 1 od", "P.N keeps growing", 2},
		{"delay M getIntervalEstimation result", "statistics", 3},
		{"{while B sample do N := N + 1 od}; M rewardBM(N)", "draws", 3},
		{"while true do M rewardBM(new(RandomGenerator) randomInt(2)); delay 1 od", "repeat", 3},
	} {
		_, err := modelToExplore(t, fmt.Sprintf(soloText, "SampleAverage", c.body)).Solve(t.Context(), SolveOptions{MaxStates: 500})
		refusal, ok := errors.AsType[*Refusal](err)
		if !ok {
			t.Errorf("%s: %v", c.body, err)
		} else if line, _ := refusal.Place.Position(); line != c.line || !strings.Contains(err.Error(), c.reason) || !strings.Contains(err.Error(), "Run") {
			t.Errorf("%s: %v", c.body, err)
		}
	}
}

func TestARefusalIsFoundPastAnInstantWithTooManyOrders(t *testing.T) {
	m := modelToExplore(t, `importlib "distributions.poosl"
		process class Worker() ports Out messages Out!Hello() variables init Start()() methods
			Start()() skip; skip; Out!Hello(); delay new(Uniform) withParameters(1, 2) sample
		process class Hub() ports In messages In?Hello() variables init Listen()() methods
			Listen()() In?Hello(); Listen()()
		system instances W[i : 40] : Worker() H : Hub() channels {W.Out, H.In}`)
	_, err := m.Solve(t.Context(), SolveOptions{MaxStates: 500})
	if refusal, ok := errors.AsType[*Refusal](err); !ok || !strings.Contains(refusal.Reason, "continuous") {
		t.Error(err)
	}
}

func TestExploredDeadlockCanBeFollowed(t *testing.T) {
	m := modelToExplore(t, fmt.Sprintf(soloText, "SampleAverage",
		"sel delay E sample * 9.0; N := G randomInt(4) or delay E sample; N := 0 les; delay 2; [N != 3] skip; while true do M rewardBM(7); delay 1 od"))
	s, err := m.Solve(t.Context(), SolveOptions{})
	if err != nil || len(s.Deadlocks) != 1 || len(s.Classes) != 2 {
		t.Fatal(s, err)
	}
	d := s.Deadlocks[0]
	if math.Abs(d.Probability-0.025) > 1e-12 || !math.IsNaN(s.Values[0].Value) || !strings.Contains(fmt.Sprint(d.Waiting), "N != 3") {
		t.Errorf("%v, %v", d, s.Values)
	}
	for seed := range int64(5) {
		run, err := m.Start(Options{Seed: seed, History: true})
		if err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(run.Follow(d), run.SeekStep(1), run.SeekStep(int64(len(d.Path)))); err != nil {
			t.Fatal(err)
		} else if stop := run.Advance(1); stop != Finished {
			t.Errorf("seed %d goes on after the path: %q", seed, stop)
		}
	}
}

func TestExplorationFindsFaultsAndYields(t *testing.T) {
	_, err := modelToExplore(t, fmt.Sprintf(soloText, "SampleAverage", "while true do M rewardBM(6 / G randomInt(3)); delay 1 od")).Solve(t.Context(), SolveOptions{})
	if fault, ok := errors.AsType[*RunError](err); !ok || !strings.Contains(fault.Message, "zero") || len(fault.Path) != 4 {
		t.Errorf("%#v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	endless := modelToExplore(t, fmt.Sprintf(soloText, "SampleAverage", "delay 1; {while true do M identifyWith(\"M\") od}"))
	if _, err := endless.Solve(ctx, SolveOptions{Progress: func(kind.Progress) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

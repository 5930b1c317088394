package engine

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/engine/debug"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A clock is a kind of model that waits again and again, and measures the first two moments of its waits.
type clock struct {
	wait              kind.Distribution
	at                syntax.Span
	isFaulty, isQuiet bool
	translations      *int
}

func (c clock) Solve(context.Context, kind.Request) (*Solution, error) {
	return &Solution{Method: "moments", Exact: true, Values: []kind.Value{
		{Name: "Mean", Value: c.wait.Mean}, {Name: "Square", Value: c.wait.Moment(2)}, {Name: "Hands", Value: 2},
	}}, nil
}

func (c clock) Translate() (kind.Translation, error) {
	*c.translations++
	var w kind.Writer
	w.Line(`importlib "distributions.poosl" importlib "performance.poosl"`)
	w.Line("process class Clock() ports messages variables Time, Mean, Square : Object, Wait : Real init Start()() methods")
	w.Open("Start()()")
	w.Line("Time := %s;", c.wait.New())
	monitors := []kind.Monitor{{Name: "Mean", Class: "LongRunSampleAverage", Headline: true}, {Name: "Square", Class: "LongRunSampleAverage"}}
	if c.isQuiet {
		monitors = nil
	}
	for _, m := range monitors {
		w.Line("%s := %s;", m.Name, m.New())
	}
	w.Close("Tick()()")
	w.From(c.at)
	w.Open("Tick()()")
	w.Line("Wait := %s;", c.wait.Sample("Time"))
	if c.isFaulty {
		w.Line(`Wait error("broken");`)
	} else if !c.isQuiet {
		w.Line("{Mean rewardBM(Wait); Square rewardBM(Wait * Wait)};")
	}
	w.Close("delay Wait; Tick()()")
	w.From(syntax.Span{})
	w.Line("system instances C : Clock() channels")
	t := w.Translation()
	t.Fixed, t.OpenEnded = []kind.Value{{Name: "Hands", Value: 2}}, !kind.EnsureHeadline(monitors)
	return t, nil
}

func loadText(t *testing.T, name, text string) *Model {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	m, err := Load(path, LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func loadClock(t *testing.T, text string) (m *Model, translations *int) {
	t.Helper()
	translations, before := new(int), kinds
	defer func() { kinds = before }()
	kinds = []kind.Kind{{Name: "clock", Methods: []kind.Method{{Name: "moments"}}, Read: func(r *kind.Reader) kind.Model {
		wait := r.Root().Get("wait")
		return clock{wait.Time(), wait.Span(), r.Root().Get("faulty").Present(), r.Root().Get("quiet").Present(), translations}
	}}}
	return loadText(t, "clock.toml", "kind = 'clock'\nparameters.a = 1\n"+text), translations
}

func reportOfWholeRun(t *testing.T, m *Model, o Options) Report {
	t.Helper()
	r, err := m.Start(o)
	if err != nil {
		t.Fatal(err)
	}
	r.Advance(5_000_000)
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	return r.Report()
}

func TestEveryTimeRunsAsItSolvesAndAsItsExport(t *testing.T) {
	set := []Setting{{"a", "1/2"}}
	for _, wait := range []string{"exp(a)", "uniform(a, 4*a)", "erlang(3, a)", "hyperexp(0.8, a, 3*a)"} {
		m, _ := loadClock(t, "wait = '"+wait+"'")
		solution, err := m.Solve(t.Context(), SolveOptions{Set: set})
		if err != nil {
			t.Fatal(err)
		}
		report := reportOfWholeRun(t, m, Options{Seed: 1, Set: set, Accuracy: 0.98})
		if report.Stop != Accurate || !report.Results[0].IsFixed() || !report.Results[1].Watched || report.Results[2].Watched {
			t.Fatalf("%s: %+v", wait, report)
		}
		for _, c := range Compare(solution, report) {
			if c.Agreement == Disagrees || !(math.Abs(c.Simulated.Value/c.Exact.Value-1) < 0.1) {
				t.Errorf("%s: %s is %v, and runs to %v", wait, c.Name, c.Exact.Value, c.Simulated.Value)
			}
		}
		text, err := m.Plain(set)
		if err != nil {
			t.Fatal(err)
		}
		exported := reportOfWholeRun(t, loadText(t, "clock.poosl", text), Options{Seed: 1, Accuracy: 0.98})
		if exported.Fingerprint != report.Fingerprint || exported.Steps != report.Steps {
			t.Errorf("%s: the export is another run", wait)
		}
	}
}

func TestSolvingTranslatesNothing(t *testing.T) {
	m, translations := loadClock(t, "wait = '0.1*3*a'")
	o := SolveOptions{Requirements: []Requirement{{"Mean", AtMost, 0.3}, {"Mean", Above, 0.3}}}
	s, err := m.Solve(t.Context(), o)
	if err != nil || s.Requirements[0].Verdict != "met" || s.Requirements[1].Verdict != "violated" {
		t.Fatal(s, err)
	}
	if _, err := m.Inputs(Options{Set: []Setting{{"a", "-1"}}}); err != nil || len(m.Problems()) > 0 || len(m.Files()) != 1 || *translations > 0 {
		t.Errorf("%v, after %d translations", err, *translations)
	}
	if got := m.Settables(); !slices.Equal(got, []Settable{{Name: "a", Type: "Real", Value: "1"}}) {
		t.Error(got)
	}
	for want, o := range map[string]SolveOptions{
		"which has moments":              {Method: "guess"},
		"did you mean Mean?":             {Requirements: []Requirement{{"mean", Below, 1}}},
		"no such parameter":              {Set: []Setting{{"b", "1"}}},
		"clock.toml:3:8: wait must be 0": {Set: []Setting{{"a", "-1"}}},
		"has a result of that name":      {Probes: []Probe{{"Mean", "time-average(C.Wait)"}}},
	} {
		if _, err := m.Solve(t.Context(), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAProbeThatCannotBeSolvedSaysSo(t *testing.T) {
	m, _ := loadClock(t, "wait = 'uniform(0, a)'")
	s, err := m.Solve(t.Context(), SolveOptions{Probes: []Probe{{"P", "time-average(C.Wait)"}}})
	if err != nil {
		t.Fatal(err)
	}
	if v, _ := s.Value("P"); !math.IsNaN(v.Value) || !strings.Contains(v.Note, "not solved") {
		t.Error(v)
	}
}

func TestErrorsAndBreakpointsPointIntoTheTOML(t *testing.T) {
	m, _ := loadClock(t, "wait = 'a'\nfaulty = true")
	fault := reportOfWholeRun(t, m, Options{}).Error
	if fault == nil || fault.Place.String() != m.Path()+":3:8" || !strings.Contains(fault.Detail(), GeneratedPath(m.Path())) {
		t.Fatal(fault)
	}
	r, err := m.Start(Options{})
	if err != nil {
		t.Fatal(err)
	}
	refused := r.SetBreakpoints([]debug.Breakpoint{{ID: 1, Kind: debug.AtLine, File: m.Path(), Line: 3}, {ID: 2, Kind: debug.AtLine, File: m.Path(), Line: 1}})
	if pause := r.Go(debug.Goal{}, 100); len(refused) != 1 || refused[2] == nil || pause.Breakpoint != 1 {
		t.Error(refused, pause)
	}
	if err := r.Close(); err != nil {
		t.Error(err)
	}
}

func TestARunWithNothingToWaitForEnds(t *testing.T) {
	m, _ := loadClock(t, "wait = 'a'\nquiet = true")
	if report := reportOfWholeRun(t, m, Options{}); report.Stop != StepLimit || !strings.Contains(strings.Join(report.Notes, ""), "no result to wait for") {
		t.Errorf("%+v", report)
	}
}

func TestEveryMethodTakesATOMLModel(t *testing.T) {
	for _, text := range []string{"wait = 'a'", "wait = 'b'", "wait = "} {
		m, _ := loadClock(t, text)
		for _, path := range []string{m.Path(), GeneratedPath(m.Path())} {
			m.Complete(path, 5)
			m.Hover(path, 5)
			m.Definition(path, 5)
			m.Outline(path)
			if _, err := m.Rename(path, 5, "x"); err == nil {
				t.Error("generated text was renamed")
			}
		}
		_, solving := m.Solve(t.Context(), SolveOptions{})
		_, exporting := m.Plain(nil)
		_, generating := m.Generated()
		_, checking := m.CheckScenarios(Options{Steps: 10}, nil)
		for i, err := range []error{solving, exporting, generating, checking, m.Test(Options{}, nil), m.CheckProbe(Probe{"P", "maximum(C.Wait)"})} {
			if _, isProblem := errors.AsType[syntax.Problem](err); isProblem != m.HasErrors() || !isProblem && err != nil {
				t.Errorf("%s: call %d gives %v", text, i, err)
			}
		}
		if (m.System() == nil) != m.HasErrors() || m.Kind() != "clock" || m.Parses() != (text != "wait = ") {
			t.Errorf("%s is described wrongly", text)
		}
	}
}

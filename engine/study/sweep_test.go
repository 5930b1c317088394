package study

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"sojourn/engine"
)

// queue is M/M/1/K. Its source prints its third arrival.
const queue = `importlib "distributions.poosl" importlib "performance.poosl"
process class Source(Lambda : Real) ports Out messages Out!Job() variables Gap : Exponential, N : Integer init Start()() methods
	Start()() Gap := new(Exponential) withParameter(Lambda); N := 0;
		while true do delay Gap sample; {N := N + 1; if N = 3 then new(Console) writeLine("third " + currentTime printString) fi}; Out!Job() od
process class Server(Mu : Real, K : Integer) ports In messages In?Job()
variables N : Integer, Work : Exponential, Jobs : LongRunTimeAverage, Loss : LongRunSampleAverage init Start()() methods
	Start()() {N := 0; Work := new(Exponential) withParameter(Mu);
		Jobs := new(LongRunTimeAverage) withParameters(0.95, 0.95); Jobs identifyWith("Jobs");
		Loss := new(LongRunSampleAverage) withParameters(0.95, 0.95); Loss identifyWith("Loss")};
		par Accept()() and Serve()() rap
	Accept()() In?Job() {if N = K then Loss rewardBM(1) else N := N + 1; Loss rewardBM(0); Jobs rewardBM(N, currentTime) fi}; Accept()()
	Serve()() [N > 0] delay Work sample; {N := N - 1; Jobs rewardBM(N, currentTime)}; Serve()()
process class Idler ports messages variables R : Object init Start()() methods Start()() R := new(Exponential) withParameter(1.0); delay R sample
system(Idlers : Integer) instances Idle[i : Idlers] : Idler() Source : Source(Lambda := 3.0) Server : Server(Mu := 4.0, K := 4) channels { Source.Out, Server.In }`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func loadFile(t *testing.T, path, text string) *engine.Model {
	t.Helper()
	must(t, os.WriteFile(path, []byte(text), 0o666))
	model, err := engine.Load(path, engine.LoadOptions{})
	if must(t, err); model.HasErrors() {
		t.Fatal(model.Problems())
	}
	return model
}

func loadText(t *testing.T, text string) *engine.Model {
	t.Helper()
	return loadFile(t, filepath.Join(t.TempDir(), "m.poosl"), text)
}

// script is a model of one process with a parameter p.X.
func script(body string) string {
	return `importlib "distributions.poosl" importlib "performance.poosl"
	process class P(X : Integer) ports messages variables A, B, N : Object init run()() methods run()() ` + body + `
	system instances p : P(X := 1) channels`
}

func scriptSweep(t *testing.T, body, values string) Sweep {
	t.Helper()
	model := loadText(t, script(body))
	return Sweep{Model: model, Plan: Plan{Seed: 1, Vary: []Axis{{"p.X", values}}}, Options: engine.Options{WorkDir: filepath.Dir(model.Path())}}
}

func queueSweep(t *testing.T, axes ...Axis) Sweep {
	t.Helper()
	return Sweep{Model: loadText(t, queue), Plan: Plan{Seed: 1, Vary: axes, Set: []engine.Setting{{Name: "Idlers", Value: "1"}}}}
}

func trySweep(ctx context.Context, s Sweep) (points []Point, summary Summary, err error) {
	st, err := s.Prepare()
	if err != nil {
		return nil, summary, err
	}
	defer st.Close()
	summary, err = st.Run(ctx, func(p Point) error { points = append(points, p); return nil }, nil)
	return points, summary, err
}

func runSweep(t *testing.T, s Sweep) ([]Point, Summary) {
	t.Helper()
	points, summary, err := trySweep(t.Context(), s)
	must(t, err)
	return points, summary
}

// printed makes points comparable in spite of NaN, and of where their folders are.
func printed(points []Point) (text string) {
	for _, p := range points {
		p.Folder = filepath.Base(p.Folder)
		text += fmt.Sprintf("%+v\n", p)
	}
	return text
}

func labels(points []Point) (text string) {
	for _, p := range points {
		text += "(" + p.Label() + ")"
	}
	return text
}

func TestSweepMatchesTheClosedFormOnAnyNumberOfWorkers(t *testing.T) {
	s := queueSweep(t, Axis{"Server.K", "1:4"}, Axis{"Source.Lambda", "3,5"})
	s.Jobs, s.Plan.Confidence = 1, 0.999
	s.Plan.Requirements, s.Plan.Objectives = []engine.Requirement{{Name: "Loss", Op: "<", Bound: 0.2}}, []Objective{{Name: "Server.K"}}
	points, summary := runSweep(t, s)
	for _, p := range points {
		k, _ := p.Value("Server.K")
		lambda, _ := p.Value("Source.Lambda")
		var total, jobs float64
		for n := 0.0; n <= k; n++ {
			total, jobs = total+math.Pow(lambda/4, n), jobs+n*math.Pow(lambda/4, n)
		}
		for i, want := range []float64{jobs / total, math.Pow(lambda/4, k) / total} {
			if r := p.Report.Results[i]; !r.Accurate || want < r.Low || want > r.High {
				t.Errorf("%s: %+v, want %v", p.Label(), r, want)
			}
		}
	}
	if want := "8 points: 2 feasible, 6 infeasible.\nThe feasible point with the lowest Server.K is Server.K=3, Source.Lambda=3."; summary.Conclusion() != want {
		t.Error(summary.Conclusion())
	}
	s.Jobs, s.Fresh = 5, true
	if again, _ := runSweep(t, s); printed(again) != printed(points) {
		t.Error("five workers differ from one")
	}
}

func TestPointsShareRandomNumbers(t *testing.T) {
	s := queueSweep(t, Axis{"Server.Mu", "2,40"}, Axis{"Idlers", "1,3"})
	s.Plan.Until, s.Plan.Captures = 20, []Capture{{"Third", `third (.*)`}}
	points, _ := runSweep(t, s)
	first, ok := points[0].Value("Third")
	for _, p := range points {
		if third, _ := p.Value("Third"); !ok || third != first {
			t.Errorf("%s: the third arrival is at %v, not %v", p.Label(), third, first)
		}
	}
}

func TestPlansAreRefusedBeforeAnythingRuns(t *testing.T) {
	for want, axes := range map[string][]Axis{
		"did you mean Server.Mu?":          {{"Server.mu", "1"}},
		`Integer, and "1.5" is not`:        {{"Server.K", "1:3:0.5"}},
		"varied twice":                     {{"Server.K", "1"}, {"Server.K", "2"}},
		"4000000 points, which is more":    {{"Server.K", "1:2000"}, {"Server.Mu", "1:2000"}},
		"a sweep needs something to vary:": nil,
	} {
		s := queueSweep(t, axes...)
		_, err := s.Prepare()
		wantError(t, err, want)
		if _, err := os.Stat(DefaultFolder(s.Model.Path(), s.Plan)); err == nil {
			t.Error("a folder was made")
		}
	}
	s := queueSweep(t, Axis{"Server.K", "1:3"})
	s.Plan.Objectives = []Objective{{Name: "Los"}}
	points, _, err := trySweep(t.Context(), s)
	if wantError(t, err, "did you mean Loss?"); len(points) != 1 {
		t.Errorf("it took %d points to see a misspelt name", len(points))
	}
}

func TestFoldersCapturesAndFailures(t *testing.T) {
	s := scriptSweep(t, `if X > 0 then
		new(FileOut) destination("out.txt") open write(X printString) close;
		new(Console) writeLine("v 99") write("v "); delay 1;
		new(Console) write(if X = 2 then "none" else (12 / (3 - X)) printString fi) fi`, "0:4")
	s.Plan.Captures, s.Plan.Objectives = []Capture{{"V", `v (\S+)`}}, []Objective{{"V", true}}
	points, summary := runSweep(t, s)
	var got []string
	for _, p := range points {
		value, _ := p.Value("V")
		file, _ := os.ReadFile(filepath.Join(p.Folder, "out.txt"))
		got = append(got, fmt.Sprintf("%v/%s/%t", value, file, p.Failure != ""))
	}
	if want := "[NaN//false 6/1/false NaN/2/false NaN/3/true -12/4/false]"; fmt.Sprint(got) != want || points[0].Folder != "" {
		t.Errorf("got %v, want %s", got, want)
	}
	if console, _ := os.ReadFile(filepath.Join(points[1].Folder, consoleName)); string(console) != "v 99\nv 6" {
		t.Errorf("the console is %q", console)
	}
	if !strings.Contains(fmt.Sprint(points[2].Report.Notes), `"none", which is not a number`) || !strings.HasPrefix(points[3].Failure, "m.poosl:5:") {
		t.Error(points[2].Report.Notes, points[3].Failure)
	}
	if summary.Failed != 1 || summary.Unranked != 2 || labels(summary.Best) != "(p.X=1)" {
		t.Error(summary.Conclusion())
	}
}

func TestOnlyHopelessPointsAreGivenUp(t *testing.T) {
	s := scriptSweep(t, `if X = 0 then while true do delay 1 od fi;
		A := new(LongRunSampleAverage) withParameters(0.997, 0.95) identifyWith("A"); B := new(Exponential) withParameter(1.0); N := 0.0;
		while true do {N := N + B sample; if X = 1 then A rewardBM(N) fi; if X = 2 then A rewardBM(B sample) fi}; delay 1 od`, "0:3")
	s.patience, s.Plan.Requirements = 1<<17, []engine.Requirement{{Name: "A", Op: "<", Bound: 1e12}}
	points, summary := runSweep(t, s)
	for i, want := range []string{"no monitor to wait for", "it drifts", "", "no rewards yet"} {
		p := points[i]
		isAccurate := p.Report.Stop == engine.Accurate
		if !strings.Contains(p.GaveUp, want) || isAccurate != (want == "") || isAccurate != (p.Feasibility == Feasible) {
			t.Errorf("%+v, want %q", p, want)
		}
	}
	if points[2].Report.Steps < 4*s.patience || summary.GaveUp != 3 {
		t.Errorf("the slow point took %d steps: %s", points[2].Report.Steps, summary.Conclusion())
	}
}

func TestFrontRivalsAndContenders(t *testing.T) {
	var points []Point
	for i, design := range []struct {
		cost, wait  float64
		feasibility Feasibility
	}{{3, 2, Feasible}, {1, 9, Feasible}, {2, 5, Feasible}, {3, 5.5, Feasible}, {2, 8, Feasible}, {1, 1, Infeasible}, {1, 4, Undecided}, {4, 7, Undecided}} {
		points = append(points, Point{Index: i, Feasibility: design.feasibility, Parameters: []engine.Setting{{Name: "C", Value: fmt.Sprint(design.cost)}},
			Report: engine.Report{Results: []engine.Result{{Name: "W", Value: design.wait, Low: design.wait - 1, High: design.wait + 1, Trusted: true}}}})
	}
	points[3].Parameters[0].Value = "2"
	s := newSummer(Plan{Objectives: []Objective{{Name: "C"}, {Name: "W"}}})
	replay := func(visit func(Point)) error {
		for _, p := range points {
			visit(p)
		}
		return nil
	}
	must(t, replay(s.add))
	summary, err := s.finish(len(points), replay)
	must(t, err)
	for _, want := range []string{"has 3 points: C=3 (W 2 [1, 3]); C=1 (W 9 [8, 10]); C=2 (W 5 [4, 6]).", "overlap: C=2 (W 5.5 [4.5, 6.5]). ", "better: C=1 (W 4 [3, 5]).\n"} {
		if !strings.Contains(summary.Conclusion(), want) {
			t.Errorf("no %q in\n%s", want, summary.Conclusion())
		}
	}
}

// liveHeap waits until the workers have run as far ahead as they may, since what they make during a collection outlives it.
func liveHeap() int64 {
	for {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		runtime.GC()
		runtime.GC() // the first only ages what pools hold
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc < 1<<15 {
			return int64(after.HeapAlloc)
		}
	}
}

func TestMemoryStaysFlatOverTenThousandPoints(t *testing.T) {
	s := scriptSweep(t, `A := new(LongRunSampleAverage) withParameters(0.9, 0.9) identifyWith("A"); A rewardBM(X)`, "1:10000")
	s.Plan.Objectives = []Objective{{"p.X", true}}
	st, err := s.Prepare()
	must(t, err)
	defer st.Close()
	var live []int64
	_, err = st.Run(t.Context(), func(p Point) error {
		if p.Index == 1000 || p.Index == 9500 {
			live = append(live, liveHeap())
		}
		return nil
	}, nil)
	// Keeping the points would take over 4 MB.
	if must(t, err); live[1]-live[0] > 1<<20+int64(runtime.GOMAXPROCS(0))<<15 {
		t.Errorf("the live heap grew from %d to %d bytes", live[0], live[1])
	}
}

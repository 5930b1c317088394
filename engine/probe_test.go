package engine_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"sojourn/engine"
)

// probesOf names each probe by its spec.
func probesOf(specs ...string) (probes []engine.Probe) {
	for _, spec := range specs {
		probes = append(probes, engine.Probe{Name: spec, Spec: spec})
	}
	return probes
}

// probedLine is a source at rate 1, and a cluster of two M/M/1 stations in series at load 0.5. The first has monitors of its own.
const probedLine = imports + `
data class Job extends Object variables Id : Integer, Size : Real, Label : String methods
	as(i : Integer, s : Real) : Job  Id := i; Size := s; self
	size : Real  Size
data class Store extends Object variables Jobs : Queue methods
	open : Store  Jobs := new(Queue); self
	jobs : Queue  Jobs
process class Source() ports Out messages Out!Job(Job) variables Gap, Work : Exponential, Sent : Integer init Start()() methods
	Start()() {Gap := new(Exponential) withParameter(1.0); Work := new(Exponential) withParameter(2.0); Sent := 0};
		while true do delay Gap sample; Out!Job(new(Job) as(Sent, Work sample)) {Sent := Sent + 1} od
process class Station(Id : Integer) ports In, Out messages In?Job(Job), Out!Job(Job)
variables Buffer : Store, Busy : Boolean, Work : Exponential, Own : LongRunTimeAverage init Start()() methods
	Start()() | j : Job |
		{Buffer := new(Store) open; Busy := false; Work := new(Exponential) withParameter(2.0);
		 Own := new(LongRunTimeAverage) withConfidenceLevel(0.95); Own rewardBM(0, currentTime)};
		par while true do In?Job(j) {Buffer jobs add(j); Own rewardBM(Buffer jobs occupation, currentTime)} od
		and while true do
			[Buffer jobs isEmpty not] Busy := true; delay Work sample;
			Out!Job(Buffer jobs inspect) {Buffer jobs remove; Busy := false; Own rewardBM(Buffer jobs occupation, currentTime)} od
		rap
process class Sink() ports In messages In?Job(Job) variables init Take()() methods Take()() | j : Job | In?Job(j | true); Take()()
cluster class Line() ports In, Out instances Stage[i : 2] : Station(Id := i)
channels {In, Stage[1].In} {Stage[1].Out, Stage[2].In} {Stage[2].Out, Out}
system instances Source : Source() Line : Line() Sink : Sink() channels {Source.Out, Line.In} {Line.Out, Sink.In}`

var probedLineTruths = []struct {
	spec  string
	value float64
}{
	{"time-average(Line.Stage[1].Buffer.Jobs)", 1},
	{"time-variance( Line.Stage[ 2 ].Buffer.Jobs )", 2},
	{"time-average(Line.Stage[2].Busy)", 0.5},
	{"rate(Line.Out!Job)", 1},
	{"rate(Line.Stage.In?Job)", 2},
	{"sample-average(Source.Out!Job.1.Size)", 0.5},
	{"sample-variance(Sink.In?Job.1.Size)", 0.25},
	{"latency(Line.In?Job, Line.Out!Job)", 2},
	{"latency(Source.Out!Job.1.Id,Sink.In?Job.1.Id)", 2},
	{"latency(Source.Out!Job, Source.Out!Job)", 1},
	{"sample-variance(latency(Source.Out!Job, Sink.In?Job))", 2},
	{"quantile(0.9, latency(Source.Out!Job, Line.Stage[1].Out!Job))", math.Ln10},
}

func probedLineOptions() (o engine.Options) {
	for _, truth := range probedLineTruths {
		o.Probes = append(o.Probes, probesOf(truth.spec)...)
	}
	return o
}

func TestProbesFindClosedFormsAndLeaveTheRunAlone(t *testing.T) {
	model := load(t, probedLine)
	got := runModel(t, model, probedLineOptions())
	got.expect(t, engine.Accurate, "")
	for _, truth := range probedLineTruths {
		if r := got.result(t, truth.spec); !r.Accurate || math.Abs(r.Value-truth.value) > r.High-r.Low {
			t.Errorf("%s is %v in [%v, %v] (%s), want %v", truth.spec, r.Value, r.Low, r.High, r.Waiting, truth.value)
		}
	}
	if own, probe := got.result(t, "Line.Stage[1].Own"), got.Results[0]; math.Abs(own.Value-probe.Value) > 1e-3 {
		t.Errorf("the model's monitor has %v, and the probe %v", own.Value, probe.Value)
	}
	if plain := runModel(t, model, engine.Options{Steps: got.Steps}); plain.Fingerprint != got.Fingerprint {
		t.Errorf("the fingerprint is %s with probes, and %s without", got.Fingerprint, plain.Fingerprint)
	}
}

func TestProbesSurviveSteppingBack(t *testing.T) {
	o := probedLineOptions()
	o.History, o.KeepGoing = true, true
	r, err := load(t, probedLine).Start(o)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = r.Close() }()
	r.Advance(50_000)
	for _, p := range probesOf("rate(Sink.In?Job)", "latency(Source.Out!Job, Sink.In?Job)") {
		if err := r.AddProbe(p); err != nil {
			t.Fatal(err)
		}
	}
	r.Advance(150_000)
	want := finished{Report: r.Report()}
	if late := want.result(t, "latency(Source.Out!Job, Sink.In?Job)"); late.Trusted || !strings.Contains(late.Waiting, "under way") {
		t.Errorf("a latency that was paired in order from halfway says %q", late.Waiting)
	}
	if rate := want.result(t, "rate(Sink.In?Job)"); math.Abs(rate.Value-1) > 0.05 {
		t.Errorf("the rate from halfway is %v", rate.Value)
	}
	for _, step := range []int64{120_001, 7} {
		if err := r.SeekStep(step); err != nil {
			t.Fatal(err)
		}
		for left := want.Steps - step; left > 0; left -= 9999 {
			r.Advance(min(left, 9999))
		}
		if got := r.Report(); fmt.Sprint(got.Results) != fmt.Sprint(want.Results) || got.Fingerprint != want.Fingerprint {
			t.Errorf("from step %d the run gives other results", step)
		}
	}
}

func TestProbesOfShortRunsAreExact(t *testing.T) {
	const receiver = "while true do sel p?m(x) or p?n(x) les od"
	for _, c := range []struct {
		sender, spec string
		want         float64
	}{
		{"x := 1; delay 2; x := 3; delay 8", "time-average(a.x)", 2.6},
		{"x := 1; delay 5; x := 99; x := 3; delay 5", "time-variance(a.x)", 1},
		{"x := 1; delay 5; x := 99; x := 3; delay 5", "maximum(a.x)", 99},
		{"delay 4; x := 1; delay 1; x := nil; delay 7; x := 5; delay 3", "time-average(a.x)", 4},
		{"x := new(Map); delay 1; x putAt(1, 1); delay 1; x putAt(\"k\", 1); delay 1; x := new(Array) resize(5); delay 1", "time-average(a.x)", 2},
		{"delay 1; x := nil", "time-average(a.x)", math.NaN()},
		{"p!m(1); p!m(1); delay 2; p!m(1); delay 4", "rate(b.p?m)", 0.5},
		{"p!m(true); p!m(nil); p!n(9); p!m(false)", "sample-average(a.p!m.1)", 0.5},
		{`p!m("u"); p!m("lost"); delay 1; p!m("v"); delay 2; p!n("v"); p!n("stray"); delay 7; p!n("u")`, "latency(a.p!m.1, b.p?n.1)", 6},
		{"p!m(1); delay 1; p!m(1); delay 2; p!n(1); delay 7; p!n(1)", "maximum(latency(a.p!m.1, b.p?n.1))", 9},
		{"p!m(1); delay 1", "latency(b.p?m, a.p!m)", 0},
		{"p!n(1); delay 1; p!m(1); delay 1; p!n(1)", "latency(a.p!m, a.p!n)", math.NaN()},
	} {
		got := run(t, pair(c.sender, receiver), engine.Options{Probes: probesOf(c.spec)}).result(t, c.spec)
		if got.Accurate || math.IsNaN(got.Value) != math.IsNaN(c.want) || math.Abs(got.Value-c.want) > 1e-12 {
			t.Errorf("%s of %s is %v (%s), want %v", c.spec, c.sender, got.Value, got.Waiting, c.want)
		}
	}
}

func TestProbesOfLongRunsAreHonest(t *testing.T) {
	const (
		receiver = "while true do sel p?m(x) or p?n(x) les od"
		lossy    = "x := 0; while true do x := x + 1; p!m(x); delay 1; if x modulo(%d) != 0 then p!n(x) fi od"
	)
	for _, c := range []struct {
		sender, spec, waiting string
		want                  float64
	}{
		{"while true do delay 4; p!m(1) od", "rate(a.p!m)", "", 0.25},
		{"while true do x := 0; while x < 7 do p!m(1); x := x + 1 od; delay 2 od", "rate(a.p!m)", "", 3.5},
		{fmt.Sprintf(lossy, 10), "latency(a.p!m.1, a.p!n.1)", "", 1},
		{fmt.Sprintf(lossy, 10), "latency(a.p!m, a.p!n)", "pile up", math.NaN()},
		{fmt.Sprintf(lossy, 60_000), "latency(a.p!m, a.p!n)", "pile up", math.NaN()},
		{"while currentTime < 50000.0 do delay 1; p!m(1) od; delay 1e9", "rate(a.p!m)", "since time 50000", 0.5},
		{"x := 1; while currentTime < 50000.0 do delay 1; x := 1 - x od; x := 2; delay 1e9", "time-average(a.x)", "since time 50000", 1.25},
		{"delay 1e9; p!m(1)", "rate(a.p!m)", "no message has passed", 0},
	} {
		got := run(t, pair(c.sender, receiver), engine.Options{Probes: probesOf(c.spec), Until: 100_000, KeepGoing: true}).result(t, c.spec)
		if got.Accurate != (c.waiting == "") || got.Trusted != got.Accurate || !strings.Contains(got.Waiting, c.waiting) || math.Abs(got.Value-c.want) > 0.01*c.want {
			t.Errorf("%s of %s is %v (%s), want %v (%s)", c.spec, c.sender, got.Value, got.Waiting, c.want, c.waiting)
		}
	}
}

func TestAStillVariableDoesNotHoldUpTheStop(t *testing.T) {
	model := load(t, alone("x := 0; y := 0; while true do delay 1; y := 1 - y od"))
	for stop, specs := range map[engine.Stop][]string{
		engine.Accurate: {"time-average(main.x)", "time-average(main.y)", "time-average(main.z)"},
		engine.Halted:   {"time-average(main.x)"},
	} {
		got := runModel(t, model, engine.Options{Probes: probesOf(specs...)})
		if still := got.Results[0]; got.Stop != stop || still.Value != 0 || still.Accurate || !strings.Contains(still.Waiting, "has not changed") {
			t.Errorf("%v stopped as %s with %+v", specs, got.Stop, still)
		}
	}
}

func TestAProbeDoesNotOutlastTheModel(t *testing.T) {
	text := alone("x := new(Observer); x register; y := 1; show(x isLast)(); delay 1; x complete; while true do delay 1 od")
	run(t, text, engine.Options{Probes: probesOf("time-average(main.y)")}).expect(t, engine.Halted, "true")
}

func TestProbeErrorsNameTheCulprit(t *testing.T) {
	model := load(t, probedLine)
	for spec, want := range map[string]string{
		"time-avrage(Source.Sent)":                  "did you mean time-average?",
		"time-average(Source.Sent":                  "brackets",
		"time-average(Sorce.Sent)":                  "the system has no instance Sorce; did you mean Source?",
		"time-average(Source.Sant)":                 "Source.Sant: Source has no variable Sant; did you mean Sent?",
		"time-average(Source)":                      "it has Gap, Sent, Work",
		"time-average(Line)":                        "Line is a cluster",
		"time-average(Line.Stage.Busy)":             "such as Stage[1]",
		"time-average(Line.Stage[1,1].Busy)":        "written like Stage[1]",
		"time-average(Source[1].Sent)":              "no multiple",
		"time-average(Line.Stage[1].Buffer)":        "add one of its variables: Jobs",
		"time-average(Line.Stage[1].Buffer.Job)":    "did you mean Jobs?",
		"time-average(Source.Out!Job.1)":            "takes a variable",
		"sample-average(Source.Sent)":               "there are time-average",
		"sample-average(Source.Out!Job)":            "Source.Out!Job.1",
		"sample-average(Source.Out!Job.2)":          "no parameter 2",
		"sample-average(Source.Out!Job.0)":          "count from 1",
		"sample-average(Source.Out!Job.1.Label)":    "declared String",
		"rate(Source.Out?Job)":                      "did you mean Out!Job?",
		"rate(Line.Oud!Job)":                        "did you mean Out?",
		"rate(Line.In!Job)":                         "did you mean In?Job?",
		"rate(Source.Sent)":                         "rate counts messages",
		"quantile(99, Source.Out!Job.1)":            "between 0 and 1",
		"latency(Source.Out!Job)":                   "two messages",
		"latency(Source.Out!Job.1.Id, Sink.In?Job)": "must name one",
		"latency(Source.Out!Job.1, Sink.In?Job.1)":  "Id, Label, Size",
	} {
		err := model.CheckProbe(engine.Probe{Name: "P", Spec: spec})
		if err == nil || !strings.HasPrefix(err.Error(), "probe P: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", spec, err, want)
		}
	}
	got := runModel(t, model, engine.Options{Probes: probesOf("maximum(Line.Stage[3].Busy)")})
	if got.Stop != engine.Failed || got.Steps != 0 || !strings.Contains(got.Error.Detail(), "the last is Line.Stage[2]") {
		t.Errorf("a copy that is not there: %s, %v", got.Stop, got.Error)
	}
}

func TestAMaximumIsMetOnlyOnceTheRunHasFinished(t *testing.T) {
	q := engine.Requirement{Name: "maximum(main.x)", Op: engine.Below, Bound: 5}
	for until, verdict := range map[float64]engine.Verdict{1: engine.Undecided, 3: engine.Met} {
		got := run(t, alone("x := 4; delay 2"), engine.Options{Probes: probesOf(q.Name), Requirements: []engine.Requirement{q}, Until: until})
		if want := []engine.Judgement{{Requirement: q, Verdict: verdict}}; !reflect.DeepEqual(got.Requirements, want) {
			t.Errorf("until %v: %v, want %v", until, got.Requirements, want)
		}
	}
}

func TestADroppedProbeKeepsItsValueAndIsNotWaitedFor(t *testing.T) {
	model := load(t, alone("x := 0; while true do delay 1; x := x + 1; y := 1 + x modulo(2) od"))
	r, err := model.Start(engine.Options{Probes: []engine.Probe{{Name: "Count", Spec: "time-average(main.x)"}, {Name: "Turn", Spec: "time-average(main.y)"}}})
	if err != nil {
		t.Fatal(err)
	}
	if stop := r.Advance(1_000_000); stop != engine.Running {
		t.Fatalf("a count that grows stopped as %q", stop)
	}
	before := r.Report()
	if err := r.DropProbe("Count"); err != nil || r.DropProbe("None") == nil {
		t.Fatal(err)
	}
	if stop := r.Advance(1_000_000); stop != engine.Accurate || math.Abs(r.Report().Results[0].Value-before.Time/2) > 1 {
		t.Errorf("stopped as %q with %+v, want about %v", stop, r.Report().Results[0].Value, before.Time/2)
	}
}

package engine_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sojourn/engine"
)

const average = "new(LongRunSampleAverage) withParameters(0.95, 0.95)"

var classic = engine.Options{Estimator: engine.Classic}

func TestWhenObserversEndARun(t *testing.T) {
	const count = "y := 0; while true do delay 1; "
	for name, c := range map[string]struct {
		body    string
		options engine.Options
		stop    engine.Stop
		time    float64
	}{
		"after 2 classic batches": {body: "x := " + average + " setBatchSize(2); " + count + "x rewardBM(1) od", options: classic, stop: engine.Accurate, time: 5},
		"after 2 classic cycles":  {body: "x := " + average + "; " + count + "x rewardRC(1, true) od", options: classic, stop: engine.Accurate, time: 3},
		"never for a maximum": {body: "x := new(LongRunMaximum) withParameters(0.9, 0.9); " + count + "x rewardBM(1) od",
			options: engine.Options{Until: 20_000}, stop: engine.TimeLimit, time: 20_000},
		"never on zeros": {body: "x := " + average + " setBatchSize(2); " + count + "x rewardBM(0) od",
			options: engine.Options{Until: 20_000}, stop: engine.TimeLimit, time: 20_000},
		"not with keep-going": {body: "x := " + average + " setBatchSize(2); " + count + "x rewardBM(1) accurate od",
			options: engine.Options{Until: 20_000, KeepGoing: true}, stop: engine.TimeLimit, time: 20_000},
		"once a plain observer is complete too": {
			body:    "{x := " + average + " setBatchSize(2); z := new(Observer) register}; " + count + "x rewardBM(1); if currentTime = 500.0 then z complete fi od",
			options: classic, stop: engine.Accurate, time: 500},
		"without waiting for an unregistered monitor": {
			body:    "{x := " + average + " setBatchSize(2); z := new(LongRunSampleAverage) withConfidenceLevel(0.9)}; " + count + "x rewardBM(1) od",
			options: classic, stop: engine.Accurate, time: 5},
		"when the model completes a monitor itself": {body: "x := " + average + "; delay 3; x complete; delay 1", stop: engine.Halted, time: 3},
		"when a registered observer halts":          {body: "x := " + average + "; delay 3; new(Observer) register halt; delay 1", stop: engine.Halted, time: 3},
		"not when an unregistered one does":         {body: "new(Observer) halt; delay 1", stop: engine.Finished, time: 1},
		"when the last incomplete one leaves": {
			body: "{x := new(Observer) register; y := new(Observer) register}; x complete; delay 2; if y isLast then y deregister fi; delay 1",
			stop: engine.Halted, time: 2},
	} {
		if got := run(t, alone(c.body), c.options); got.Stop != c.stop || got.Time != c.time {
			t.Errorf("%s: stopped as %q at %v, want %q at %v (%v)", name, got.Stop, got.Time, c.stop, c.time, got.Error)
		}
	}
}

func TestAConstantIsAccurateSoonAfterTheFloor(t *testing.T) {
	for _, reward := range []string{"rewardBM(1)", "rewardRC(1, true) accurate"} {
		if got := run(t, alone("x := "+average+"; while true do delay 1; x "+reward+" od"), engine.Options{}); got.Stop != engine.Accurate || got.Time < 10_000 || got.Time > 11_000 {
			t.Errorf("%s: stopped as %q at %v", reward, got.Stop, got.Time)
		}
	}
}

const exponentialRewards = "y := new(Exponential) withParameter(1); while true do delay 1; x rewardBM(y sample) od"

func TestAQuantileInAModel(t *testing.T) {
	got := run(t, alone("x := new(LongRunQuantile) setShare(0.9) withParameters(0.98, 0.999); "+exponentialRewards), engine.Options{Seed: 1})
	if r := got.result(t, "main.x"); got.Stop != engine.Accurate || r.Low > math.Ln10 || r.High < math.Ln10 || r.Kind != "0.9 quantile" {
		t.Errorf("stopped as %q with %+v", got.Stop, r)
	}
}

func TestAPrecisionServesAMeanNearZero(t *testing.T) {
	const rewards = "; y := new(Normal) withParameters(0, 1); while true do delay 1; x rewardBM(y sample) od"
	if r := run(t, alone("x := "+average+rewards), engine.Options{Seed: 1, Until: 1e5}).result(t, "main.x"); !r.Stuck || !strings.Contains(r.Waiting, "absolute precision") {
		t.Errorf("got %+v", r)
	}
	for setter, precision := range map[string]float64{" setPrecision(0.01)": 0, "": 0.01} {
		got := run(t, alone("x := "+average+setter+rewards), engine.Options{Seed: 1, Until: 1e6, Precision: precision})
		if r := got.result(t, "main.x"); got.Stop != engine.Accurate || r.High-r.Low > 0.02 {
			t.Errorf("stopped as %q with %+v", got.Stop, r)
		}
	}
}

func TestARunGoesOnToAHigherAccuracy(t *testing.T) {
	model := load(t, alone("x := "+average+"; "+exponentialRewards))
	var scored []engine.Result
	r, err := model.Start(engine.Options{Seed: 1, History: true, Sketches: true, OnAccurate: func(r engine.Result) { scored = append(scored, r) }})
	if err != nil {
		t.Fatal(err)
	}
	r.Advance(1e9)
	first := r.Report()
	if err := r.SetGoal(engine.AllResults, engine.Goal{Accuracy: 0.995}); err != nil || r.Report().Stop != engine.Running {
		t.Fatalf("%v, and the run is %q", err, r.Report().Stop)
	}
	r.Advance(1e9)
	second := r.Report()
	plain := runModel(t, model, engine.Options{Seed: 1, Steps: second.Steps, KeepGoing: true})
	if got := second.Results[0]; second.Stop != engine.Accurate || got.RelativeError > 0.005 || second.Fingerprint != plain.Fingerprint || got.Value != plain.Results[0].Value {
		t.Errorf("stopped as %q with %+v", second.Stop, got)
	}
	if len(scored) != 1 || scored[0].Name != "main.x" || scored[0].Low != first.Results[0].Low {
		t.Errorf("scored %+v", scored)
	}
	if d := r.Detail(0); len(d.Rewards) < 2000 || len(d.Correlations) == 0 || float64(d.Batches)*d.BatchSize > float64(second.Results[0].Samples) {
		t.Errorf("%d rewards, and %d batches of %v", len(d.Rewards), d.Batches, d.BatchSize)
	}
	if err := r.SeekStep(first.Steps / 2); err != nil {
		t.Fatal(err)
	}
	if r.Advance(1e9); r.Report().Steps != second.Steps || r.Report().Altered {
		t.Errorf("after a step back it stops at step %d, and before at %d", r.Report().Steps, second.Steps)
	}
}

func TestMonitorNames(t *testing.T) {
	body := "| local : Object | {x := " + average + `; x identifyWith("Same"); y := new(Cell) put(new(Array) resize(2) putAt(2, ` + average + "));" +
		"local := " + average + "; " + average + ` logTo("Logged" + currentTime printString)}; p?never`
	var names []string
	for _, result := range run(t, pair(body, "delay 1; "+average+` identifyWith("Same"); `+average+"; "+average, cell), engine.Options{WorkDir: t.TempDir()}).Results {
		names = append(names, result.Name)
	}
	if want := "a.Same a.y.v[2] a.local Logged0.0 b.Same b.Observer b.Observer#2"; strings.Join(names, " ") != want {
		t.Errorf("got %q, want %q", names, want)
	}
}

func TestAMonitorAsAParameterBelongsToEachInstance(t *testing.T) {
	got := run(t, imports+`
		process class P(m : Object, r : Integer) ports messages variables init run()() methods run()() delay 1; m rewardBM(r); run()()
		cluster class C(m : Object) ports instances one : P(m := m, r := 1) two : P(m := m, r := 2) channels
		system instances c : C(m := `+average+` setBatchSize(1)) channels`, engine.Options{Until: 20_000})
	if got.Stop != engine.Accurate || len(got.Results) != 2 || got.result(t, "c.one.m").Value != 1 || got.result(t, "c.two.m").Value != 2 {
		t.Errorf("stopped as %q with %+v", got.Stop, got.Results)
	}
}

func TestAMonitorCanBeSubclassed(t *testing.T) {
	got := run(t, alone("x := new(Doubled) withParameters(0.9, 0.9) setBatchSize(1); while true do delay 1; x rewardBM(2); if currentTime = 900.0 then show(x low)() fi od",
		`data class Doubled extends LongRunSampleAverage variables methods
			rewardBM(r : Object) : Doubled self^rewardBM(2 * r)
			low : Real IntervalEstimation getLowerBound * Accuracy`), engine.Options{})
	if got.expect(t, engine.Accurate, "3.6"); got.result(t, "main.x").Value != 4 {
		t.Errorf("got %+v", got.Results)
	}
}

func TestAMonitorLogs(t *testing.T) {
	dir := t.TempDir()
	run(t, alone(average+` setBatchSize(1) logTo("Wait") log rewardBM(2) rewardBM(2) rewardBM(2) log`), engine.Options{WorkDir: dir, Estimator: engine.Classic})
	text, err := os.ReadFile(filepath.Join(dir, "Wait.log"))
	if want := "Not Specified\t[-inf, inf]\t0.95\tinf\tfalse\n2.0\t[2.0, 2.0]\t0.95\t0.0\ttrue\n"; err != nil || !strings.HasSuffix(string(text), want) {
		t.Errorf("got %q, %v", text, err)
	}
}

func TestConfidenceIntervalsInAModel(t *testing.T) {
	run(t, alone(`{x := new(ConfidenceInterval) withParameters(1.0, 2.0, 0.75); y := new(ConfidenceInterval) withParameters(0.0, 4.0, 0.5)};
		all(x - y)(); all(x / y)(); all(x sqr)(); show(x getRelativeError)(); show(y getRelativeError)(); show(x accurate(0.5))()
		all(i : ConfidenceInterval)() show(i getLowerBound)(); show(i getUpperBound)(); show(i getConfidenceLevel)()`), engine.Options{}).
		expect(t, engine.Finished, "-3.0 2.0 0.25 0.25 nil 0.25 1.0 4.0 0.75 0.5 nil true")
}

func TestAProjectsOwnMonitorsAreReported(t *testing.T) {
	got := run(t, `data class ConfidenceInterval variables LowerBound, UpperBound : Real methods set : Object LowerBound := 9.9; UpperBound := 10.1; self
		data class Mine extends Observer variables Accuracy, ConfidenceLevel : Real, IntervalEstimation : Object methods
			start : Object Accuracy := ConfidenceLevel := 0.9; IntervalEstimation := new(ConfidenceInterval) set; self register`+
		process("P", "x := new(Mine) start; x complete")+"system instances main : P() channels", engine.Options{})
	if r := got.result(t, "main.x"); got.Stop != engine.Halted || r.Value != 10 || r.Low != 9.9 || !r.Accurate {
		t.Errorf("stopped as %q with %+v", got.Stop, r)
	}
}

func TestDistributionsHaveTheirMeansAndVariances(t *testing.T) {
	for distribution, want := range map[string][2]float64{
		"Exponential) withParameter(4)":                                              {0.25, 0.0625},
		"Uniform) withParameters(2, 5.0)":                                            {3.5, 0.75},
		"DiscreteUniform) withParameters(-1, 4)":                                     {1.5, 35.0 / 12},
		"Normal) withParameters(2, 9)":                                               {2, 9},
		"Gamma) withParameters(3, 2)":                                                {6, 12},
		"Gamma) withParameters(0.5, 2)":                                              {1, 2},
		"Beta) withParameters(2, 5)":                                                 {2.0 / 7, 10.0 / 392},
		"Beta4) withParameters(2, 5, 1, 3)":                                          {11.0 / 7, 40.0 / 392},
		"PERT) withParameters(0, 1, 10)":                                             {14.0 / 6, 100.0 / 36},
		"Triangle) withParameters(0, 1, 5)":                                          {2, 21.0 / 18},
		"Weibull) withParameters(2, 5)":                                              {5, 25 * (4/math.Pi - 1)},
		"Discrete) withParameters(1, 1) withParameters(9, 0) withParameters(5, 3.0)": {4, 3},
	} {
		got := run(t, alone(`| i : Integer, s : Object | {x := new(`+distribution+`;
			y := new(LongRunSampleAverage) withConfidenceLevel(0.9999); z := new(LongRunSampleVariance) withConfidenceLevel(0.9999); i := 0;
			while i < 300000 do s := x sample; y rewardRC(s, true); z rewardRC(s, true); i := i + 1 od}`), engine.Options{Seed: 1})
		for i, name := range []string{"main.y", "main.z"} {
			if r := got.result(t, name); want[i] < r.Low || want[i] > r.High || math.Abs(r.Value/want[i]-1) > 0.02 {
				t.Errorf("%s: %s is %v in [%v, %v], want %v", distribution, r.Kind, r.Value, r.Low, r.High, want[i])
			}
		}
	}
}

func TestStreams(t *testing.T) {
	const draw = "show(new(Exponential) withParameter(1) sample)()"
	console := func(model string, seed int64) []string {
		return strings.Fields(run(t, model, engine.Options{Seed: seed}).console)
	}
	base := console(pair(draw+";"+draw, "delay 1; "+draw), 1)
	if len(base) != 3 || base[0] == base[1] || base[0] == base[2] {
		t.Errorf("streams repeat each other: %v", base)
	}
	if other := console(pair("skip", "delay 1; "+draw), 1); other[0] != base[2] {
		t.Errorf("a change to one process moved the draws of another: %v and %v", base, other)
	}
	if other := console(pair(draw, "skip"), 2); other[0] == base[0] {
		t.Error("another seed gives the same draws")
	}
	shared := console(imports+`process class P(d : Object) ports messages variables init run()() methods run()() new(Console) writeLine(d sample printString)
		cluster class C(d : Object) ports instances one : P(d := d) two : P(d := d) channels
		system instances c : C(d := new(Exponential) withParameter(1)) channels`, 1)
	if len(shared) != 2 || shared[0] == shared[1] {
		t.Errorf("two copies of one parameter draw %v", shared)
	}
}

func TestADistributionCanBeSubclassed(t *testing.T) {
	// The first number of the Mersenne Twister from seed 1 is 0.417.
	run(t, alone("show(new(Seeded) withParameters(0, 1000) sample asInteger)(); show(new(Own) initialise sample)()",
		`data class Seeded extends Uniform variables methods
			initialise : Seeded self^initialise; Random seed(1); self
			sample : Real self^sample + IntervalLength
		data class Own extends Distribution variables methods sample : Boolean Random random < 1.0`), engine.Options{}).expect(t, engine.Finished, "1417 true")
}

func TestHistogram(t *testing.T) {
	run(t, alone("new(Console) write(new(Histogram) withParameters(0, 2, 3) sample(0.4) sample(1) sample(1.2) sample(9) printString)"), engine.Options{}).
		expect(t, engine.Finished, "Probability\t\tSample Value Range\n0.25\t[-0.5, 0.5]\n0.5\t[0.5, 1.5]\n0.0\t[1.5, 2.5]")
}

package engine_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"sojourn/engine"
	"sojourn/library"
)

func loadExample(t testing.TB, name string) *engine.Model {
	t.Helper()
	path, err := library.WriteExample(name, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	model, err := engine.Load(path, engine.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestExamplesReachTheirClosedForms(t *testing.T) {
	access := 128.0 / 71
	truths := map[string]map[string]float64{
		"mm1":    {"Jobs": 9, "Latency": 10, "Utilisation": 0.9},
		"tandem": {"Sink.Latency": 7.5, "Sink.Throughput": 0.8},
		"bus":    {"Memory.Utilisation": 71.0 / 103, "P1.Access": access, "P2.Access": access, "P3.Access": access, "P4.Access": access},
		"retry":  {"Sender.Attempts": 1 / 0.81, "Sender.Throughput": 1 / (2 + 5*0.19/0.81)},

		"stop-and-wait": {"Sink.Latency": 1.75, "Sink.Throughput": 1 / 1.75},
		"shared-buffer": {"Loss": 0.00796485}, // from its Markov chain, which a test in app/cli solves
		"finite-buffer": {"Loss": 0.12602255, "Jobs": 2.1947823, "Throughput": 0.78657971},
	}
	for _, example := range library.Examples() {
		if !example.IsPOOSL() || !slices.Contains(library.Groups()[0].Examples, example) {
			continue // the package of its kind tests it, or the library
		}
		t.Run(example.Name, func(t *testing.T) {
			model := loadExample(t, example.Name)
			for _, problem := range model.Problems() {
				t.Error(problem.Detail())
			}
			got := runModel(t, model, engine.Options{Seed: 1, Accuracy: 0.96, Confidence: 0.999})
			if example.Name == "deadlock" {
				if got.Stop != engine.Finished || got.Time < 100 || strings.Count(strings.Join(got.Notes, "\n"), " is blocked ") != 5 {
					t.Errorf("all five processes should block, but only after a while; stopped as %q at %v with %q", got.Stop, got.Time, got.Notes)
				}
				return
			}
			if got.Stop != engine.Accurate || len(got.Results) != len(truths[example.Name]) || example.Summary == "" {
				t.Fatalf("stopped as %q with %d results: %v", got.Stop, len(got.Results), got.Error)
			}
			for name, truth := range truths[example.Name] {
				if r := got.result(t, name); truth < r.Low || truth > r.High || r.RelativeError > 0.04 || !r.Accurate {
					t.Errorf("%s is %v in [%v, %v], and should be %v", name, r.Value, r.Low, r.High, truth)
				}
			}
		})
	}
}

func TestASeedIsOneRunHoweverItIsWatched(t *testing.T) {
	model := loadExample(t, "bus")
	options := engine.Options{Seed: 5, Steps: 400_000}
	reports := make([]engine.Report, 3)
	var group sync.WaitGroup
	for i, slice := range []int64{math.MaxInt64, 997, 4096} {
		r, err := model.Start(options)
		if err != nil {
			t.Fatal(err)
		}
		group.Go(func() {
			for r.Advance(slice) == engine.Running {
				r.Report()
			}
			reports[i] = r.Report()
		})
	}
	group.Wait()
	for _, report := range reports {
		if report.Stop != engine.StepLimit || report.Steps != options.Steps || report.Fingerprint != reports[0].Fingerprint ||
			report.Results[0].Value != reports[0].Results[0].Value {
			t.Errorf("got %+v and %+v", report, reports[0])
		}
	}
	if options.Seed++; runModel(t, model, options).Fingerprint == reports[0].Fingerprint {
		t.Error("another seed has the same fingerprint")
	}
}

func TestTheTimeLimitIsExact(t *testing.T) {
	model := load(t, alone("x := 0; while true do delay 0.1; x := x + 1; show(x)() od"))
	for until, want := range map[float64]string{0.25: "1 2", 0.3: "1 2 3"} {
		got := runModel(t, model, engine.Options{Until: until})
		if got.expect(t, engine.TimeLimit, want); got.Time != until {
			t.Errorf("stopped at %v, want %v", got.Time, until)
		}
	}
}

func TestInterruptEndsEveryKindOfEndlessStep(t *testing.T) {
	for _, body := range []string{"{while true do x := 1 od}", "new(D) both(200)", "[new(D) both(200)] skip", "while true do skip od"} {
		model := load(t, alone(body, "data class D variables methods both(n : Integer) : Object if n > 0 then self both(n - 1); self both(n - 1) fi"))
		r, err := model.Start(engine.Options{})
		if err != nil {
			t.Fatal(err)
		}
		time.AfterFunc(20*time.Millisecond, r.Interrupt)
		if stop := r.Advance(math.MaxInt64); stop != engine.Interrupted || r.Report().Error != nil {
			t.Errorf("%s: stopped as %q: %v", body, stop, r.Report().Error)
		}
	}
}

const settable = `
process class P(r : Real, i : Integer, s : String, o : Object) ports messages variables init run()() methods
	run()() new(Console) write(r printString + " " + i printString + " " + s + " " + o printString)
cluster class C(n : Integer) ports instances inner : P(r := 1.0, i := n, s := "a", o := ${O}) channels
system(n : Integer) instances outer : C(n := n + 1) channels`

func settings(pairs string) (list []engine.Setting) {
	for _, pair := range strings.Fields(pairs) {
		name, value, _ := strings.Cut(pair, "=")
		list = append(list, engine.Setting{Name: name, Value: value})
	}
	return list
}

func TestSettings(t *testing.T) {
	model := load(t, settable)
	t.Setenv("O", "true")
	for pairs, want := range map[string]string{
		"n=1":                                   "1.0 2 a true",
		`n=1 O="x"`:                             `1.0 2 a "x"`,
		"n=1 outer.n=7":                         "1.0 7 a true",
		"n=1 outer.inner.r=4 outer.inner.i=3.0": "4.0 3 a true",
		"n=1 outer.inner.r=1e-3":                "0.001 2 a true",
		"n=1 outer.inner.s=12 outer.inner.o=-2": "1.0 2 12 -2",
	} {
		runModel(t, model, engine.Options{Set: settings(pairs)}).expect(t, engine.Finished, want)
	}
	for pairs, want := range map[string]string{
		"":                        "--set n=VALUE",
		"n=1.5":                   "it is declared Integer",
		"n=1 outer.inner.r=1,5":   "it is declared Real",
		"n=1 outer.iner.r=1":      "did you mean outer.inner.r?",
		"n=1 outer.inner.r.x=1":   "no such parameter",
		"n=1 O=words":             "must be a literal",
		"n=1 outer.inner.o=words": "not a literal",
	} {
		if _, err := model.Start(engine.Options{Set: settings(pairs)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", pairs, err, want)
		}
	}
}

func TestAFaultInAParameterNamesTheInstance(t *testing.T) {
	fault := run(t, settable, engine.Options{Set: settings("n=nil O=1")}).Error
	if fault == nil || fault.Process != "outer" || fault.Place.Source.Slice(fault.Place.Span) != "+" {
		t.Errorf("got %v", fault)
	}
}

func TestOutputAppearsDuringAnEndlessStep(t *testing.T) {
	var r *engine.Run
	console := writerFunc(func() { r.Interrupt() })
	r, err := load(t, process("P", "skip")+`cluster class C(n : Object) ports instances p : P() channels
		system instances c : C(n := new(Console) write("started"); while true do nil od) channels`).Start(engine.Options{Stdout: console})
	if err != nil {
		t.Fatal(err)
	}
	if stop := r.Advance(1); stop != engine.Interrupted {
		t.Errorf("stopped as %q", stop)
	}
}

type writerFunc func()

func (w writerFunc) Write(p []byte) (int, error) {
	w()
	return len(p), nil
}

func TestTooManyInstancesAreRefusedAtOnce(t *testing.T) {
	text := process("C", "skip")
	for name := "C"; len(name) < 80; name += "x" {
		text += "cluster class " + name + "x ports instances a : " + name + "() b : " + name + "() channels\n"
	}
	err := run(t, text+"system instances top : C"+strings.Repeat("x", 79)+"() channels", engine.Options{}).Error
	if err == nil || !strings.Contains(err.Error(), "over the limit") {
		t.Errorf("got %v", err)
	}
}

func TestStructure(t *testing.T) {
	system := loadExample(t, "tandem").System()
	first := system.Instances[1]
	if first.Name != "First" || first.Of.Name != "Station" || first.Inside != system.Instances[2].Inside ||
		!reflect.DeepEqual(first.Arguments, []engine.Argument{{Name: "Rate", Text: "1.0"}}) {
		t.Errorf("got %+v", first)
	}
	if len(first.Ports) != 2 || !reflect.DeepEqual([][]string{first.Ports[0].Receives, first.Ports[0].Sends, first.Ports[1].Receives, first.Ports[1].Sends},
		[][]string{{"Job"}, nil, nil, {"Job"}}) {
		t.Errorf("its ports are %+v", first.Ports)
	}
	if ends := first.Inside.Channels[0].Ends; !reflect.DeepEqual(ends, []engine.End{{Port: "In"}, {Instance: "Buffer", Port: "In"}}) {
		t.Errorf("the first inner channel joins %+v", ends)
	}
}

package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/debug"
)

// A journey is a run that keeps its history, with a folder of its own.
type journey struct {
	*engine.Run
	t       *testing.T
	folder  string
	console *strings.Builder
}

func startJourney(t *testing.T, model *engine.Model, o engine.Options, files map[string]string) journey {
	t.Helper()
	j := journey{t: t, folder: t.TempDir(), console: new(strings.Builder)}
	for name, text := range files {
		j.write(name, text)
	}
	o.History, o.WorkDir, o.Stdout, o.PortsFile = true, j.folder, j.console, filepath.Join(j.folder, "m.ini")
	var err error
	j.Run, err = model.Start(o)
	j.must(err)
	t.Cleanup(func() { j.must(j.Close()) })
	return j
}

func (j journey) must(err error) {
	j.t.Helper()
	if err != nil {
		j.t.Fatal(err)
	}
}

func (j journey) write(name, text string) {
	j.must(os.WriteFile(filepath.Join(j.folder, name), []byte(text), 0o666))
}

func (j journey) read(name string) string {
	text, err := os.ReadFile(filepath.Join(j.folder, name))
	j.must(err)
	return string(text)
}

func (j journey) value(expression string) string {
	j.t.Helper()
	v, err := j.Evaluate("", expression)
	j.must(err)
	return v.Text
}

func (j journey) set(process, name, expression string) error {
	variables, err := j.Variables(debug.InstanceRef(process), 0, 100)
	j.must(err)
	for _, v := range variables {
		if v.Name == name {
			return j.SetValue(v.Ref, expression)
		}
	}
	return fmt.Errorf("no variable %s", name)
}

func (j journey) expect(what, got, want string) {
	j.t.Helper()
	if got != want {
		j.t.Errorf("%s is %q, want %q", what, got, want)
	}
}

func (j journey) position() string {
	report := j.Report()
	return fmt.Sprint(report.Steps, report.Time, report.Fingerprint)
}

func (j journey) finish() engine.Report {
	j.Advance(math.MaxInt64)
	return j.Report()
}

func TestSeekingGivesTheStateOfThatStep(t *testing.T) {
	model := load(t, pair("x := new(Exponential) withParameter(1); while true do delay x sample; p!m(x sample) od", "while true do p?m(x) od"))
	const spacing, count = 997, 300
	j := startJourney(t, model, engine.Options{}, nil)
	var states []string
	for range count {
		j.Advance(spacing)
		states = append(states, j.position()+j.value("b.x"))
	}
	for random := rand.New(rand.NewPCG(1, 0)); !t.Failed() && random.IntN(40) > 0; {
		i := random.IntN(count)
		j.must(j.SeekStep(int64(i+1) * spacing))
		j.expect("the state", j.position()+j.value("b.x"), states[i])
	}
	for _, step := range []int64{-1, spacing*count + 1} {
		j.expect("the error", fmt.Sprint(j.SeekStep(step)), fmt.Sprintf("there is no step %d: the run has come as far as step %d", step, spacing*count))
	}
}

func TestSeekTimeFindsTheFirstStepAtThatTime(t *testing.T) {
	j := startJourney(t, load(t, alone("x := 0; while true do delay 2; x := x + 1 od")), engine.Options{Until: 21}, nil)
	j.finish()
	for when, want := range map[float64]string{6: "6 2", 6.5: "8 3", -1: "0 nil", 1e9: "20 10"} {
		j.must(j.SeekTime(when))
		j.expect(fmt.Sprint("the state at ", when), fmt.Sprint(j.Report().Time, " ", j.value("main.x")), want)
	}
}

const copier = `data class Note extends Observer variables methods result : String new(Console) write("end"); "done"
process class P ports out, in, trace messages variables file : FileIn, line, other : String init run()() methods
run()() new(Note) register; file := new(FileIn) source("in.txt") open; trace!registerSignal("s", "", ""); trace!set("s", 1);
	while file atEndOfFile not do
		line := file readLine; in?readLine(other); new(Console) write(line); out!write(other); delay 1;
		new(FileOut) destination("log.txt") append write(line) close
	od
system ports out, in, trace instances p : P() channels {out, p.out} {in, p.in} {trace, p.trace}`

var copierFiles = map[string]string{
	"m.ini": "[out]\ntype=FileOut\nfilename=out.txt\n[in]\ntype=FileIn\nfilename=in.txt\n[trace]\ntype=Trace\n", "in.txt": "a\nb\nc\n",
}

func TestAReplayReadsTheSameAndWritesNothingTwice(t *testing.T) {
	model := load(t, copier)
	straight := startJourney(t, model, engine.Options{}, copierFiles)
	end := straight.finish()
	straight.must(straight.Close())

	j := startJourney(t, model, engine.Options{}, copierFiles)
	for step := range end.Steps {
		j.must(j.SeekStep(step / 2))
		j.Advance(step + 1 - step/2)
	}
	j.write("in.txt", "changed\n")
	for range 2 {
		j.expect("the fingerprint", j.finish().Fingerprint, end.Fingerprint)
		j.expect("the last line", j.value("p.line"), `"c"`)
		j.must(j.SeekStep(3))
		j.must(j.Close())
	}
	j.expect("the output", j.console.String()+" "+j.read("out.txt")+" "+j.read("log.txt"), "abcend abc abc")
	j.expect("the trace", j.read("trace.etf"), straight.read("trace.etf"))
	j.expect("the obstacle", j.Past().Obstacle, "")
}

func TestAChangedFutureSaysWhichOutputIsInDoubt(t *testing.T) {
	j := startJourney(t, load(t, copier), engine.Options{}, copierFiles)
	j.finish()
	j.must(j.Close())
	j.must(j.SeekTime(2))
	j.must(j.set("p", "line", `"B"`))
	notes := strings.Join(j.finish().Notes, "\n")
	j.must(j.Close())
	j.expect("the output", j.read("out.txt")+" "+j.read("log.txt"), "abcc abcBc")
	for _, name := range []string{"out.txt", "log.txt", "the console"} {
		if !strings.Contains(j.Past().Obstacle, name) || !strings.Contains(notes, name) {
			t.Errorf("%s is missing from %q or %q", name, j.Past().Obstacle, notes)
		}
	}
}

func TestAChangedFutureReadsOnFromTheRightPlace(t *testing.T) {
	model := load(t, alone(`x := new(FileIn) source("in.txt") open; y := 0; while x atEndOfFile not do z := x readLine; y := y + z size od`))
	for _, isChanged := range []bool{false, true} {
		j := startJourney(t, model, engine.Options{}, map[string]string{"in.txt": strings.Repeat("123456789\n", 10_000)})
		steps := j.finish().Steps
		j.must(j.SeekStep(steps / 2))
		j.must(j.set("main", "y", "y + 1"))
		if isChanged {
			j.write("in.txt", "short")
			if err := j.finish().Error; err == nil || !strings.Contains(err.Message, "the file has changed") {
				t.Errorf("got the error %v", err)
			}
		} else {
			j.finish()
			j.expect("the sum", j.value("main.y"), "90001")
		}
	}
}

func TestEditsAndChoicesAreRepeated(t *testing.T) {
	model := load(t, alone("x := 0; sel y := 1 or y := 2 les; delay 1; [x > 0] z := x + y; delay 1"))
	for choice, want := range []string{"11", "12"} {
		j := startJourney(t, model, engine.Options{}, nil)
		for _, total := j.Enabled(0); total < 2; _, total = j.Enabled(0) {
			j.Advance(1)
		}
		_, err := j.Fire(choice)
		j.must(err)
		standstill := j.finish()
		j.expect("an edit after the end", fmt.Sprint(j.set("main", "x", "10")), "the run has ended; step back first")
		j.must(j.SeekStep(standstill.Steps))
		j.must(j.set("main", "x", "10"))
		end := j.finish()
		for step := range end.Steps {
			j.must(j.SeekStep(step))
			if j.set("main", "x", "nil foo") == nil {
				t.Error("a bad edit was accepted")
			}
			j.expect("the end", fmt.Sprint(j.finish().Steps, j.value("main.z")), fmt.Sprint(end.Steps, want))
		}
		j.must(j.SeekStep(0))
		j.must(j.set("main", "z", "0"))
		if past := j.Past(); past != (debug.Past{Altered: true}) {
			t.Errorf("a new edit leaves %+v", past)
		}
	}
}

func TestOneCanStepBackFromAnError(t *testing.T) {
	j := startJourney(t, load(t, alone(`x := 0; {new(Console) write("a"); y := 6 / x; new(Console) write(y printString)}`)), engine.Options{}, nil)
	failure := j.finish()
	if main, _ := j.Instance("main"); !main.HasFailed || main.Status != debug.Blocked {
		t.Errorf("after its error the process is %+v", main)
	}
	j.must(j.SeekStep(failure.Steps))
	if main, _ := j.Instance("main"); main.HasFailed || main.Status != debug.Ready {
		t.Errorf("before its error the process is %+v", main)
	}
	j.expect("the stop", string(j.Report().Stop), "")
	j.expect("the error", j.finish().Error.Error(), failure.Error.Error())
	j.expect("the console", j.console.String(), "a")
	j.must(j.SeekStep(failure.Steps))
	j.must(j.set("main", "x", "2"))
	j.expect("the stop", string(j.finish().Stop), "finished")
	j.expect("the console", j.console.String(), "aa3")
}

func TestAnInterruptLeavesASeekUndone(t *testing.T) {
	j := startJourney(t, load(t, alone("while true do skip od")), engine.Options{}, nil)
	j.Advance(100)
	j.Interrupt()
	j.expect("the error", fmt.Sprint(j.SeekStep(50)), "the replay was interrupted, so the run stays where it was")
	j.expect("the stop", fmt.Sprint(j.Advance(1), " ", j.Report().Steps), "interrupted 100")
	j.must(j.SeekStep(50))
	j.expect("the stop", fmt.Sprint(j.Advance(100), " ", j.Report().Steps), " 150")
}

func TestARunSaysWhyItCannotGoBack(t *testing.T) {
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	model := load(t, alone(fmt.Sprintf(`skip; x := new(Socket) connectTo("localhost", %d); skip; x close`, listener.Addr().(*net.TCPAddr).Port)))
	j := startJourney(t, model, engine.Options{}, nil)
	end := j.finish()
	if past, err := j.Past(), j.SeekStep(1); past.Earliest != end.Steps || !strings.Contains(past.Obstacle, "socket") || fmt.Sprint(err) != past.Obstacle {
		t.Errorf("got %+v and %v", past, err)
	}
	plain, err := load(t, alone("skip; skip")).Start(engine.Options{})
	j.must(err)
	plain.Advance(1)
	j.expect("the error", fmt.Sprint(plain.SeekStep(0)), "this run keeps no history, so it cannot go back")
}

func TestAScenarioIsUnseenAgainBeforeItPassed(t *testing.T) {
	scenario := engine.Scenario{
		Lifelines: []engine.Lifeline{{Instance: "a"}, {Instance: "b"}},
		Messages:  []engine.Exchange{{From: "a", To: "b", Message: "m"}, {From: "b", To: "a", Message: "n"}},
	}
	j := startJourney(t, load(t, pair("p!m; delay 1; p?n", "p?m; p!n")), engine.Options{Scenarios: []engine.Scenario{scenario}}, nil)
	j.finish()
	j.must(j.SeekTime(1))
	j.expect("the matches", fmt.Sprint(j.Report().Scenarios[0].Matched), "[true false]")
	j.expect("the matches", fmt.Sprint(j.finish().Scenarios[0].Matched), "[true true]")
}

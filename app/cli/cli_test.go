package cli_test

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"sojourn/app/cli"
	"sojourn/engine"
)

type outcome struct {
	status         int
	stdout, stderr string
}

func noWindow(string) error { return errors.New("no window here") }

func sojourn(args ...string) outcome {
	var stdout, stderr strings.Builder
	status := cli.Main(args, &stdout, &stderr, noWindow)
	return outcome{status, stdout.String(), stderr.String()}
}

// expect checks the exit status, and that each text is on one of the streams.
func (o outcome) expect(t *testing.T, status int, texts ...string) {
	t.Helper()
	if o.status != status {
		t.Errorf("exit status %d, want %d\n%s%s", o.status, status, o.stdout, o.stderr)
	}
	for _, text := range texts {
		if !strings.Contains(o.stdout+o.stderr, text) {
			t.Errorf("%q is missing from:\n%s%s", text, o.stdout, o.stderr)
		}
	}
}

type runReport struct {
	Format      int
	Stop        string
	Seed, Steps int64
	Time        float64
	Fingerprint string
	Notes       []string
	Observers   map[string]string
	Results     map[string]struct {
		Value, Low, High *float64
		Accurate         bool
		Samples          int64
	}
	Problems []struct {
		File, Severity, Message string
		Line, Column            int
	}
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return value
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// inScratch makes a new folder the current one, and writes files into it: name, text, name, text...
func inScratch(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		if err := os.MkdirAll(filepath.Dir(files[i]), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(files[i], []byte(files[i+1]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// oneProcess puts the body of the model's only method on line 3.
func oneProcess(body string) string {
	return "importlib \"performance.poosl\" process class P ports p messages variables x, y : Object init run()() methods\nrun()()\n" +
		body + "\nsystem instances main : P() channels"
}

func TestFaultsSayWhereAndWhy(t *testing.T) {
	for name, c := range map[string]struct {
		model  string
		status int
		says   []string
	}{
		"syntax error":   {oneProcess("if x = 1 skip fi"), 1, []string{"m.poosl:3:10: expected 'then'", "    if x = 1 skip fi\n             ^"}},
		"missing import": {`import "helpers.poosl" ` + oneProcess("skip"), 1, []string{"m.poosl:1:8:", "helpers.poosl", "helper.poosl?"}},
		"call on nil": {oneProcess("delay 2; x add(1)"), 1,
			[]string{"m.poosl:3:12: cannot call 'add' on nil: x is nil", "in main at time 2", "P.run  m.poosl:3:12"}},
		"negative delay": {oneProcess("delay 1.0 - 3.5"), 1, []string{"m.poosl:3:1: a delay cannot be negative, but this is the Real -2.5"}},
		"deadlock":       {oneProcess("p?never"), 0, []string{"m.poosl:3:1: main is blocked waiting to receive p?never; port p is connected to nothing"}},
		"no system":      {"data class A variables methods", 1, []string{"m.poosl has no system"}},
	} {
		t.Run(name, func(t *testing.T) {
			inScratch(t, "m.poosl", c.model, "helper.poosl", "")
			sojourn("run", "m.poosl").expect(t, c.status, c.says...)
		})
	}
}

func TestWrongUsage(t *testing.T) {
	inScratch(t, "m.poosl", oneProcess("skip"))
	for args, says := range map[string]string{
		"run":                           "needs one model file",
		"rnu m.poosl":                   "did you mean run?",
		"run m.poosl --sed 1":           "unknown flag",
		"run m.poosl --accuracy 95":     "between 0 and 1",
		"run m.poosl --confidence 1":    "between 0 and 1",
		"run m.poosl --until -1":        "time limit",
		"run m.poosl --until nan":       "time limit",
		"run m.poosl --steps 0":         "above 0",
		"run m.poosl --set x":           "NAME=VALUE",
		"examples mm2 out":              "the examples are mm1",
		"--seed 3 m.poosl":              "need a command",
		"--poosl m.poosl -p 10001":      "debug server",
		"-f model.xml":                  "--poosl FILE",
		"--poosl m.poosl --unittest me": "one of",
	} {
		t.Run(args, func(t *testing.T) { sojourn(strings.Fields(args)...).expect(t, 2, says) })
	}
}

func TestOpensTheWindow(t *testing.T) {
	for _, args := range [][]string{nil, {"model.poosl"}} {
		opened := "nothing"
		status := cli.Main(args, os.Stdout, os.Stderr, func(path string) error {
			opened = path
			return nil
		})
		if want := strings.Join(args, ""); status != 0 || opened != want {
			t.Errorf("%v: status %d, opened %q, want %q", args, status, opened, want)
		}
	}
	sojourn().expect(t, 1, "no window here")
}

func TestVersionHasOneSource(t *testing.T) {
	sojourn("version").expect(t, 0, "sojourn "+engine.Version+" ")
	sojourn("-v").expect(t, 0, "sojourn "+engine.Version+" ")
	if regexp.MustCompile(`(?m)^Version\b`).MatchString(readFile(t, "../../FyneApp.toml")) {
		t.Error("FyneApp.toml has a version of its own")
	}
}

func TestExamples(t *testing.T) {
	inScratch(t)
	path := filepath.Join("out", "mm1.poosl")
	sojourn("examples", "mm1", "out").expect(t, 0, path)
	sojourn("examples", "mm1", "out").expect(t, 0, path)
	sojourn("run", path, "--accuracy", "0.9").expect(t, 0, "Latency", "Every monitor is accurate")

	if err := os.WriteFile(path, []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	sojourn("examples", "mm1", "out").expect(t, 1, "differs")
	if got := readFile(t, path); got != "mine" {
		t.Errorf("the user's file became %q", got)
	}
}

func TestQuietLeavesOnlyTheConsole(t *testing.T) {
	inScratch(t, "m.poosl", oneProcess(`new(Console) write("out") writeError("err")`))
	if got := sojourn("run", "m.poosl", "--quiet"); got != (outcome{0, "out", "err\n"}) {
		t.Errorf("got %+v", got)
	}
	sojourn("run", "m.poosl").expect(t, 0, "out\n\nNothing more can happen at time 0, after 2 steps")
}

func TestReport(t *testing.T) {
	inScratch(t, "m.poosl", oneProcess(`x := new(LongRunSampleAverage) withParameters(0.9, 0.9);
		y := new(LongRunSampleAverage) withParameters(0.9, 0.9) rewardBM(1) rewardBM(2); new(Observer) identifyWith("Plain") register; delay 10`))
	got := sojourn("run", "m.poosl", "--json", "-", "--until", "2.5", "--seed", "7")
	report := decode[runReport](t, got.stdout)
	if report.Format != 1 || report.Stop != "time" || report.Time != 2.5 || report.Seed != 7 || report.Steps != 5 || len(report.Fingerprint) != 16 {
		t.Errorf("got %+v", report)
	}
	if x := report.Results["main.x"]; x.Value != nil || x.Low != nil || x.Accurate {
		t.Errorf("a monitor without rewards gives %+v", x)
	}
	if y := report.Results["main.y"]; y.Value == nil || *y.Value != 1.5 || y.High != nil || y.Samples != 2 {
		t.Errorf("a monitor with two rewards gives %+v", y)
	}
	if want := "main.x has no value: no rewards yet|main.y has no interval: 2 of 10000 rewards"; strings.Join(report.Notes, "|") != want {
		t.Errorf("notes %q", report.Notes)
	}
	if report.Observers["Plain"] != "Observer" {
		t.Errorf("observers %q", report.Observers)
	}
}

func TestReportOfAFaultyModelReplacesTheOldOne(t *testing.T) {
	inScratch(t, "m.poosl", oneProcess("z := 1"), "out.json", `{"stop": "accurate"}`)
	for _, command := range []string{"run", "check", "test"} {
		sojourn(command, "m.poosl", "--json", "out.json").expect(t, 1)
		report := decode[runReport](t, readFile(t, "out.json"))
		if report.Stop == "accurate" || len(report.Problems) != 1 || report.Problems[0].Line != 3 || report.Problems[0].Severity != "error" {
			t.Errorf("%s: got %+v", command, report)
		}
	}
}

func TestReportThatCannotBeWrittenIsRefusedBeforeTheRun(t *testing.T) {
	model := oneProcess(`new(Console) writeLine("ran")`)
	inScratch(t, "m.poosl", model)
	for out, says := range map[string]string{"no/such/out.json": "cannot write the report", "m.poosl": "would overwrite a model"} {
		got := sojourn("run", "m.poosl", "--json", out)
		if got.expect(t, 1, says); got.stdout != "" || readFile(t, "m.poosl") != model {
			t.Errorf("--json %s: the model ran, or changed", out)
		}
	}
}

func TestCheckWarnsWithoutRunning(t *testing.T) {
	inScratch(t, "m.poosl", oneProcess(`new(FileOut) destination("made") open; x := 1 + 1.0`))
	sojourn("check", "m.poosl").expect(t, 0, "m.poosl:3:", "warning: ", "no errors")
	if _, err := os.Stat("made"); err == nil {
		t.Error("check ran the model")
	}
}

func TestUnitTests(t *testing.T) {
	inScratch(t, "m.poosl", `data class T variables n : Integer methods
		@Test fresh : Object self assert(n = nil, "shared"); n := 1
		@Test freshAgain : Object self assert(n = nil, "shared"); n := 1
		@Test fails : Object self assert(false, "planted")
		@test @Skip skipped : Object 1 / 0
		@Test @Error anyError : Object 1 / 0
		@Test @Error("named") namedError : Object self assert(false, "named")
		@Test @Error("R{zero$}") matchedError : Object 1 / 0
		@Test @Error("name") otherError : Object self error("named")
		@Test @Error noError : Object nil
		notATest : Object 1 / 0`, "none.poosl", oneProcess("skip"))
	want := []string{"failed   T.fails", "m.poosl:4:29: assertion failed: planted", "failed   T.otherError", "failed   T.noError", "5 passed, 3 failed, 1 skipped"}
	sojourn("test", "m.poosl").expect(t, 1, want...)
	sojourn("--unittest", "m.poosl").expect(t, 1, want...)
	sojourn("test", "none.poosl").expect(t, 1, "has no tests")
}

func TestRotalumisFlags(t *testing.T) {
	inScratch(t, "lib/l.poosl", `data class L variables methods hello : String return "hello"`, "conf/ports.ini", "[out]\ntype=Console\n",
		"m.poosl", `importlib "l.poosl" process class P ports p messages variables init run()() methods
			run()() p!writeLine(new(L) hello + currentTime printString); delay 1; run()()
			system ports out instances main : P() channels {out, main.p}`)
	got := sojourn(strings.Fields("--poosl m.poosl --stdlib -I lib -e conf/ports.ini -d 5 -s 1.5 -r 100 -l 1000000 --debug --quiet")...)
	if got != (outcome{0, "hello0.0\nhello1.0\n", ""}) {
		t.Errorf("got %+v", got)
	}
	sojourn("run", "m.poosl", "-I", "lib").expect(t, 1, "needs an INI file", "m.ini")
}

func TestRealTimeLimitEndsAnEndlessStep(t *testing.T) {
	inScratch(t, "m.poosl", oneProcess("{while true do x := 1 od}"))
	sojourn("--poosl", "m.poosl", "-r", "0.3").expect(t, 0, "The run was interrupted")
}

func TestFilesOutsideNeedLeave(t *testing.T) {
	elsewhere := t.TempDir()
	inScratch(t, "m.poosl", oneProcess(`new(FileOut) destination(${TO}) open write("x")`))
	path := filepath.Join(elsewhere, "out.txt")
	args := []string{"run", "m.poosl", "--set", `TO="` + filepath.ToSlash(path) + `"`}
	sojourn(args...).expect(t, 1, "--allow-files")
	sojourn(append(args, "--allow-files", elsewhere)...).expect(t, 0)
	if got := readFile(t, path); got != "x" {
		t.Errorf("the file holds %q", got)
	}
}

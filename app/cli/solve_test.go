package cli_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

// A machine that fails at the rate 1 is up for repair/(1+repair) of the time.
const machine = `kind = "markov"
initial = "Up"
parameters = { repair = 3.0 }
states = [{ name = "Up", rewards = { up = 1 } }, { name = "Down", rewards = { up = 0 } }]
transitions = [{ from = "Up", to = "Down", rate = 1 }, { from = "Down", to = "Up", rate = "repair" }]
measures = [{ name = "Available", type = "time-average", reward = "up" }]
`

// keepsASample is outside the solver's class, on its third line.
const keepsASample = `importlib "performance.poosl" importlib "distributions.poosl"
process class P ports messages variables x : Real, d : Exponential, m : LongRunSampleAverage init run()() methods
run()() d := new(Exponential) withParameter(1.0); m := new(LongRunSampleAverage) withParameters(0.9, 0.95); m identifyWith("X"); while true do x := d sample; delay 1; m rewardRC(x, true) od
system instances main : P() channels`

type solutionReport struct {
	runReport
	Method       string
	Exact        bool
	States       int
	Feasibility  string
	Parameters   map[string]float64
	Requirements []struct{ Name, Verdict string }
	Solution     *solutionReport
	Comparisons  map[string]struct{ Agreement string }
}

func (r solutionReport) expect(t *testing.T, name string, want float64) {
	t.Helper()
	if got := r.Results[name].Value; got == nil || math.Abs(*got-want) > 1e-12 || !r.Exact || r.Method == "" {
		t.Errorf("%s is not exactly %v in %+v", name, want, r)
	}
}

func TestSolvePrintsATableAndJudges(t *testing.T) {
	inScratch(t, "m.toml", machine)
	sojourn("solve", "m.toml", "--require", "Available > 0.7").expect(t, 0, "Available", "0.75", "met", "Solved exactly", "2 states")
	got := sojourn("solve", "m.toml", "--set", "repair=1", "--require", "Available > 0.7", "--json", "-")
	got.expect(t, 1, "the requirement Available > 0.7 is violated")
	report := decode[solutionReport](t, got.stdout)
	if report.expect(t, "Available", 0.5); report.States != 2 || len(report.Requirements) != 1 || report.Requirements[0].Verdict != "violated" {
		t.Errorf("got %+v", report)
	}
	sojourn("solve", "m.toml", "--require", "Availabel > 0.7").expect(t, 1, "Available")
	sojourn("solve", "m.toml", "--max-states", "0").expect(t, 2, "above 0")
	sojourn("solve", "m.toml", "--method", "guess").expect(t, 1, "guess", "reduction")
}

func TestARefusalShowsItsLineAndIsReported(t *testing.T) {
	inScratch(t, "m.poosl", keepsASample)
	sojourn("check", "m.poosl").expect(t, 0)
	for _, command := range []string{"solve", "compare", "coverage"} {
		sojourn(command, "m.poosl", "--json", command+".json").expect(t, 1, "m.poosl:3:", "x := d sample")
		if report := decode[runReport](t, readFile(t, command+".json")); report.Stop != "error" || len(report.Problems) != 1 || report.Problems[0].Line != 3 {
			t.Errorf("%s reports %+v", command, report)
		}
	}
}

func TestThousandsOfResultsAreCutShort(t *testing.T) {
	const n = 1200
	var text strings.Builder
	text.WriteString("kind = \"markov\"\ninitial = \"S0\"\n")
	for i := range n {
		fmt.Fprintf(&text, "[[states]]\nname = \"S%d\"\n[[transitions]]\nfrom = \"S%[1]d\"\nto = \"S%d\"\nrate = 1\n", i, (i+1)%n)
	}
	inScratch(t, "ring.toml", text.String())
	got := sojourn("solve", "ring.toml")
	if got.expect(t, 0, "Not shown", "0.0008333333333"); strings.Count(got.stdout, "\n") > 200 {
		t.Errorf("%d lines", strings.Count(got.stdout, "\n"))
	}
	if all := sojourn("solve", "ring.toml", "--all").stdout; strings.Count(all, "0.0008333333333") < n {
		t.Errorf("--all prints only %d lines", strings.Count(all, "\n"))
	}
}

func TestCompareSetsBothAnswersSideBySide(t *testing.T) {
	inScratch(t, "m.toml", machine)
	sojourn("compare", "m.toml", "--require", "Available < 0.7501", "--json", "c.json").expect(t, 0, "Exact", "Simulated", "0.75 ", "agrees", "met")
	report := decode[solutionReport](t, readFile(t, "c.json"))
	if report.Solution.expect(t, "Available", 0.75); report.Stop != "accurate" || report.Comparisons["Available"].Agreement != "agrees" {
		t.Errorf("got %+v", report)
	}
	// Runs this short hardly leave the initial state, so their mean is not the long-run one.
	sojourn("compare", "m.toml", "--until", "0.1", "--replications", "300").expect(t, 1, "DISAGREES", "disagrees with the exact value of Available")
}

func TestSweepSolves(t *testing.T) {
	inScratch(t, "m.toml", machine)
	type sweepReport struct{ Points, Best []solutionReport }
	sojourn("sweep", "m.toml", "--vary", "repair=1,3", "--solve", "--csv", "s.csv", "--json", "s.json").expect(t, 0, "exact", "0.75", "agree")
	both := decode[sweepReport](t, readFile(t, "s.json")).Points
	if both[0].Solution.expect(t, "Available", 0.5); both[1].Steps == 0 {
		t.Errorf("no run: %+v", both[1])
	}
	rows, err := csv.NewReader(strings.NewReader(readFile(t, "s.csv"))).ReadAll()
	if err != nil || !slices.ContainsFunc(rows, func(row []string) bool {
		return row[1] == "1" && row[2] == "Available" && row[slices.Index(rows[0], "solved")] == "0.5"
	}) {
		t.Errorf("%v in %q", err, rows)
	}

	// The bound lies on a point, which no run could decide.
	only := []string{"sweep", "m.toml", "--vary", "repair=1:9", "--solve-only", "--require", "Available >= 0.8", "--minimise", "repair", "--json", "s.json"}
	sojourn(only...).expect(t, 0, "6 feasible, 3 infeasible", "is repair=4")
	first := readFile(t, "s.json")
	for _, p := range decode[sweepReport](t, first).Points {
		p.expect(t, "Available", p.Parameters["repair"]/(1+p.Parameters["repair"]))
	}
	if sojourn(only...).expect(t, 0, "9 from an earlier run"); readFile(t, "s.json") != first {
		t.Error("stored points give another report")
	}
	sojourn("sweep", "m.toml", "--vary", "repair=1,3", "--method", "reduction").expect(t, 2, "need --solve")
	sojourn("sweep", "m.toml", "--vary", "repair=1,3", "--solve-only", "--until", "5").expect(t, 2, "is for runs")
	sojourn("sweep", "m.toml", "--vary", "repair=1,3", "--solve", "--method", "guess").expect(t, 1, "no method guess")
}

func TestASavedStudySolves(t *testing.T) {
	inScratch(t, "m.toml", machine+"[[study]]\nname = \"S\"\nvary = [\"repair=1,7\"]\nsolve-only = true\nmax-states = 50\n")
	sojourn("sweep", "m.toml").expect(t, 0, "0.875")
}

func TestASweepGoesOnAfterARefusal(t *testing.T) {
	inScratch(t, "q.poosl", readFile(t, "testdata/cases/exact/finite-buffer.poosl"))
	sweep := []string{"sweep", "q.poosl", "--vary", "Server.K=2,500", "--max-states", "100"}
	sojourn(append(sweep, "--solve", "--steps", "2000")...).expect(t, 0, "Server.K=500 is not solved", "refused 1 point")
	sojourn(append(sweep, "--solve-only")...).expect(t, 1, "Server.K=500 failed", "2 points: 1 failed")
}

func TestCoverageAsksTheSolver(t *testing.T) {
	inScratch(t, "m.toml", machine)
	got := sojourn("coverage", "m.toml", "--runs", "4", "--set", "repair=1", "--json", "-")
	got.expect(t, 0)
	if score := decode[struct {
		Results map[string]struct{ Truth, Runs float64 }
	}](t, got.stdout).Results["Available"]; math.Abs(score.Truth-0.5) > 1e-12 || score.Runs != 4 {
		t.Errorf("got %s", got.stdout)
	}
}

func TestExportsOfAChain(t *testing.T) {
	inScratch(t, "m.toml", machine)
	for out, want := range map[string]string{"m.tra": "2 2\n0 1 1\n1 0 5\n", "m.mtx": "2 1 5\n2 2 -5\n", "m.poosl": "process class"} {
		if sojourn("export", "m.toml", "--set", "repair=5", "-o", out).expect(t, 0); !strings.Contains(readFile(t, out), want) {
			t.Errorf("%s lacks %q:\n%s", out, want, readFile(t, out))
		}
	}
	for beside, want := range map[string]string{
		"m.sta": "(s)\n0:(0)\n1:(1)\n", "m.lab": "0=\"init\" 1=\"deadlock\" 2=\"Up\" 3=\"Down\"\n0: 0 2\n1: 3\n", "m.up.srew": "2 1\n0 1\n",
	} {
		if got := readFile(t, beside); got != want {
			t.Errorf("%s is %q, want %q", beside, got, want)
		}
	}
	sojourn("run", "m.poosl").expect(t, 0, "Available")
	if sojourn("export", "m.toml", "-o", "m.svg").expect(t, 0); !strings.Contains(readFile(t, "m.svg"), "Down") {
		t.Error("the picture lacks a state")
	}
}

func TestAReportShowsTheSolution(t *testing.T) {
	inScratch(t, "m.toml", machine)
	for flags, texts := range map[string][]string{
		"--solve":                   {"The two answers", "0.75", "sojourn compare m.toml", `class="diagram"`},
		"--solve-only":              {"Solved exactly", "0.75", "sojourn solve m.toml<"},
		"--solve --vary repair=1,3": {"exact 0.75", "--solve"},
	} {
		sojourn(append([]string{"report", "m.toml"}, strings.Fields(flags)...)...).expect(t, 0)
		outcome{stdout: readFile(t, "m.html")}.expect(t, 0, texts...)
	}
}

func TestNothingOverwritesATOMLModel(t *testing.T) {
	inScratch(t, "m.toml", machine, "other.toml", machine)
	for _, command := range []string{
		"solve m.toml --json", "check m.toml --json", "run m.toml --json", "run m.toml --trace", "compare m.toml --json", "coverage m.toml --json",
		"sweep m.toml --vary repair=1 --csv", "sweep m.toml --vary repair=1 --json", "export m.toml --method reduction -o", "fmt -w",
	} {
		for _, target := range []string{"m.toml", "other.toml"} {
			if sojourn(append(strings.Fields(command), target)...).expect(t, 1, target); readFile(t, target) != machine {
				t.Fatalf("%s %s changed it", command, target)
			}
		}
	}
	if err := os.Symlink("m.toml", "link.csv"); err == nil {
		sojourn("coverage", "m.toml", "--runs", "1", "--plot", "link.csv").expect(t, 1, "overwrite")
	}
	sojourn("test", "m.toml").expect(t, 1, "has no tests")
}

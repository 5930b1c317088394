package pefsm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

func machineFile(text string) *kind.File {
	if !strings.Contains(text, "kind =") {
		text = "kind = \"pefsm\"\n" + text
	}
	return kind.Load(syntax.NewSource("machine.toml", text), []kind.Kind{Kind}, nil)
}

func machineFrom(t testing.TB, text string) *model {
	t.Helper()
	file := machineFile(text)
	for _, problem := range file.Problems {
		t.Fatalf("%s\n%s", problem.Detail(), text)
	}
	return file.Model.(*model)
}

func machineCase(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("../../app/cli/testdata/cases/pefsm", name+".toml"))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func solveText(t testing.TB, text, method string) *kind.Solution {
	t.Helper()
	s, err := machineFrom(t, text).Solve(context.Background(), kind.Request{Method: method, Progress: func(kind.Progress) {}})
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range s.Values {
		if (math.IsNaN(v.Value) || math.IsInf(v.Value, 0)) && v.Note == "" {
			t.Errorf("%s is %v without a note", v.Name, v.Value)
		}
	}
	return s
}

// expectValues checks values to a relative tolerance.
func expectValues(t testing.TB, s *kind.Solution, tolerance float64, want map[string]float64) {
	t.Helper()
	for name, x := range want {
		got, ok := s.Value(name)
		isNear := !math.IsInf(x, 0) && math.Abs(got.Value-x) <= tolerance*math.Abs(x)
		if isNear = isNear || got.Value == x || math.IsNaN(got.Value) && math.IsNaN(x); !ok || !isNear {
			t.Errorf("%s is %+v, want %v", name, got, x)
		}
	}
}

func expectMachine(t *testing.T, s *kind.Solution, want machineKind) {
	t.Helper()
	if s.Facts[0].Key != "machine" || s.Facts[0].Text != string(want) {
		t.Errorf("the facts are %v, want a machine that is %s", s.Facts, want)
	}
}

func TestSynchronousReference(t *testing.T) {
	s := solveText(t, machineCase(t, "synchronous"), "")
	expectMachine(t, s, synchronousMachine)
	expectValues(t, s, 2e-5, map[string]float64{
		"S0.probability": 25.0 / 59, "S2.probability": 14.0 / 59, "meanTime": 2.474576, "meanService": 1.067797, "utilisation": .431507,
		"S0.timeShare": .308219, "S1.timeShare": .404110, "S2.timeShare": .287671, "S0.recurrence": 5.84, "S1.recurrence": 7.3,
		"S0.firstPassage.S2": 7.428571, "T00.throughput": .034247, "T10.throughput": .041096, "T20.throughput": .095890,
		"T01.frequency": .338983, "S0.holding": 1.8, "S1.entranceRate": 1 / 7.3, "queueWait": 0,
		"maxThroughput": 59.0 / 63, "T01.maxThroughput": 20.0 / 63, "S2.minRecurrence": 4.5,
		"S2.firstPassageSquare.S0": 9 + 1.0/3 + 1, // uniform(1, 3) + exp(1)
	})
}

// A geometric sum of exponential times is exponential.
func TestPassageOfRetries(t *testing.T) {
	s := solveText(t, `transitions = [
		{ from = "A", to = "A", probability = 0.75, service = "exp(2)", output = "try" },
		{ from = "A", to = "B", probability = 0.25, wait = "exp(2)", output = "try" },
		{ from = "B", to = "A", service = 3, output = "-" }]`, "")
	expectValues(t, s, 1e-12, map[string]float64{
		"A.firstPassage.B": 8, "A.firstPassageSquare.B": 128, "B.firstPassage.B": 11, "B.firstPassageSquare.B": 64 + 121,
		"output.try.throughput": 4.0 / 11, "T2.throughput": 1.0 / 11,
	})
}

func TestOneStateIsMG1(t *testing.T) {
	for service, square := range map[string]float64{
		`2`: 4, `"exp(2)"`: 8, `"uniform(1, 3)"`: 13.0 / 3, `"erlang(4, 2)"`: 5, `"hyperexp(0.5, 1, 3)"`: 10,
	} {
		for _, method := range []string{corrected, classic} {
			s := solveText(t, `transitions = [{ from = "S", to = "S", rate = 0.4, service = `+service+` }]`, method)
			expectMachine(t, s, alphaMachine)
			wait := 0.4 * square / (2 * 0.2)
			expectValues(t, s, 1e-12, map[string]float64{
				"queueWait": wait, "queueLength": 0.4 * wait, "S.empty": 0.2, "utilisation": 0.8, "T0.wait": 0.5, "S.timeShare": 1,
				"S.firstPassageSquare.S": square + 2*2*0.5 + 0.2*2/(0.4*0.4), // the time between departures
			})
		}
	}
}

func TestAlternatingBitReference(t *testing.T) {
	s := solveText(t, machineCase(t, "alternating-bit"), "")
	expectMachine(t, s, hybridMachine)
	expectValues(t, s, 5e-6, map[string]float64{
		"S0.empty": .838889, "S0.queueWait": .00111553, "queueLength": .0557763, "utilisation": .0555556, "S0.firstPassage.S1": .0177778,
		"S1.firstPassage.S0": .00222222, "S0.firstPassage.S0": .02, "S1.firstPassage.S1": .018, "T10.throughput": 50, "T11.throughput": 5.555556,
	})
	for _, v := range solveText(t, machineCase(t, "alternating-bit"), classic).Values {
		if strings.Contains(v.Name, passageResult) && (v.Note == dependentNote) != (v.Name == "S1.firstPassageSquare.S1") {
			t.Errorf("%s has the note %q", v.Name, v.Note)
		}
	}
}

func TestInterconnectionReference(t *testing.T) {
	const text = `transitions = [{ from = 0, to = 1, rate = %d },
		{ from = 1, to = 2, probability = 0.1, wait = "exp(0.001)" }, { from = 1, to = 3, probability = 0.9, wait = "exp(0.001)" },
		{ from = 2, to = 3, wait = "exp(0.001)" }, { from = 3, to = 0, service = "exp(0.01)" }]`
	expectValues(t, solveText(t, fmt.Sprintf(text, 50), ""), 5e-6, map[string]float64{
		"0.empty": .445, "queueWait": .0126067, "utilisation": .5, "0.timeShare": .445, "1.timeShare": .05, "2.timeShare": .005, "3.timeShare": .5,
	})
	expectValues(t, solveText(t, fmt.Sprintf(text, 80), ""), 5e-6, map[string]float64{"queueWait": .0801429})
	expectValues(t, solveText(t, fmt.Sprintf(text, 95), ""), 1e-12, map[string]float64{
		"queueWait": math.Inf(1), "0.queueLength": math.Inf(1), "0.empty": 0, "T0.throughput": 1 / .0111, "utilisation": .01 / .0111,
	})
}

func TestSlowestStreamSetsThePace(t *testing.T) {
	for _, method := range []string{corrected, classic} {
		s := solveText(t, machineCase(t, "alpha-unbalanced"), method)
		expectValues(t, s, 1e-12, map[string]float64{
			"S0.empty": .5, "S1.empty": 0, "S0.queueWait": .145, "S1.queueWait": math.Inf(1), "queueWait": math.Inf(1), "queueLength": math.Inf(1),
			"T00.throughput": 1, "T10.throughput": 2, "utilisation": .5, "S0.timeShare": .7, "S1.timeShare": .3,
		})
		isAlarm := func(mark kind.Mark) bool { return mark.Element == StateElement("S1") && mark.Alarm }
		if !slices.ContainsFunc(s.Marks, isAlarm) || !strings.Contains(strings.Join(s.Warnings, " "), "the queue of S1 grows without bound") {
			t.Errorf("S1 is not reported: %v, %q", s.Marks, s.Warnings)
		}
	}
}

func TestBalancedStreams(t *testing.T) {
	s := solveText(t, strings.Replace(machineCase(t, "alpha-unbalanced"), "rate = 3.0", "rate = 2.0", 1), "")
	expectValues(t, s, 1e-12, map[string]float64{
		"S0.queueWait": math.Inf(1), "S1.queueWait": math.Inf(1), "S0.empty": math.NaN(), "S1.timeShare": math.NaN(), "T00.wait": math.NaN(),
		"S0.firstPassage.S1": math.NaN(), "S1.firstPassage.S1": .5, "T00.throughput": 1, "T10.throughput": 2, "utilisation": .5,
	})
}

func TestCriticalLoadIsUnbounded(t *testing.T) {
	for _, text := range []string{
		`transitions = [{ from = "A", to = "B", rate = 1, service = 0.7 }, { from = "B", to = "C", wait = 0.2 }, { from = "C", to = "A", wait = 0.1 }]`,
		"arrivalRate = 3\n" + `transitions = [{ from = "A", to = "B", service = 0.1 }, { from = "B", to = "C", service = 0.2 }, { from = "C", to = "A", service = 0.7 }]`,
	} {
		expectValues(t, solveText(t, text, ""), 1e-12, map[string]float64{"A.queueWait": math.Inf(1), "throughput": 3})
	}
}

func TestClassicRefuses(t *testing.T) {
	const text = `transitions = [{ from = "A", to = "B", rate = 1 }, { from = "B", to = "C", wait = %g },
		{ from = "C", to = "D", rate = %g }, { from = "D", to = "A", service = 0.1 }]`
	for want, text := range map[string]string{
		"A and C are singular":   fmt.Sprintf(text, 0.1, 1.0),
		"have no solution":       fmt.Sprintf(text, 0.1, 2.0),
		"no admissible solution": fmt.Sprintf(text, 2.0, 1.0),
	} {
		_, err := machineFrom(t, text).Solve(context.Background(), kind.Request{Method: classic})
		if refusal := new(kind.Refusal); !errors.As(err, &refusal) || !strings.Contains(refusal.Reason, want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A job is the service of 1 and a geometric number of timer rounds of 2, with mean 1/3 and second moment 5/9.
func TestMixedStateIsSplit(t *testing.T) {
	const text = `states = [{ name = "S", synchronous = 0.25 }]
		transitions = [{ from = "S", to = "S", rate = 0.3, service = 1 }, { from = "S", to = "S", probability = 1, wait = 2 }]`
	s := solveText(t, text, "")
	expectMachine(t, s, hybridMachine)
	wait := 0.3 * (1 + 4.0/3 + 20.0/9) / (2 * 0.5)
	expectValues(t, s, 1e-12, map[string]float64{
		"S.probability": 1, "S.timeShare": 1, "S.holding": 2.5, "S.empty": 0.5, "S.queueWait": wait, "S.queueLength": 0.3 * wait,
		"T0.frequency": 0.75, "T1.throughput": 0.1, "throughput": 0.4, "utilisation": 0.3, "S.firstPassage.S": 2.5,
	})
	machine, _ := MachineOf(machineFrom(t, text))
	if first := machine.Transitions[0]; len(machine.States) != 1 || len(machine.Transitions) != 2 || first.From != 0 || first.Probability != 0.75 {
		t.Errorf("the machine is %+v", machine)
	}
}

// A ring of 500 stages, each repeated with probability 1/2, is an M/G/1 queue with an Erlang job.
func TestThousandTransitions(t *testing.T) {
	const stages = 500
	text := `transitions = [{ from = "Idle", to = "S0", rate = 0.0005 }, { from = "S500", to = "Idle" },`
	for i := range stages {
		text += fmt.Sprintf(`{ from = "S%d", to = "S%[1]d", probability = 0.5, service = "exp(1)" },
			{ from = "S%[1]d", to = "S%d", probability = 0.5, service = "exp(1)" },`, i, i+1)
	}
	const square = 4 * stages * (stages + 1)
	expectValues(t, solveText(t, text+"]", ""), 1e-9, map[string]float64{"queueWait": 0.0005 * square, "S0.firstPassageSquare.Idle": square})
}

func TestFaultyMachines(t *testing.T) {
	const loop = `from = "A", to = "A"`
	for _, c := range []struct{ text, at, want string }{
		{`transitions = []`, `[]`, "no transitions"},
		{`transitions = x`, `x`, "not a value"},
		{`transitions = [x]`, `x`, "not a value"},
		{`transitions = [{` + loop + `, probability = 0.5, wait = 1}, {` + loop + `, probability = 0.25}]`, `0.5`, "out of A add up to 0.75, not 1"},
		{`transitions = [{` + loop + `, probability = 1, wait = 1}, {` + loop + `}]`, `{` + loop + `}`, "needs a probability or a rate"},
		{`transitions = [{` + loop + `, probability = 1, rate = 2}]`, `2`, "both a rate and a probability"},
		{"arrivalRate = 1\ntransitions = [{" + loop + `, rate = 2}]`, `2`, "with arrivalRate"},
		{`transitions = [{` + loop + `, rate = 2, wait = 3}]`, `3`, "its wait is a result"},
		{`transitions = [{` + loop + `, rate = 0}]`, `0`, "rates out of A add up to 0"},
		{`transitions = [{` + loop + `, rate = 2}, {` + loop + `, probability = 1}]`, `"A"`, "synchronous = 0.5"},
		{`transitions = [{` + loop + `}]`, `transitions`, "no time passes"},
		{`transitions = [{from = "A", to = "B", wait = 1}, {from = "B", to = "C"}]`, `"B"`, "no way from B and C back to A"},
		{`transitions = [{` + loop + `, wait = 1}, {from = "B", to = "A"}]`, `"B"`, "B cannot be reached from A"},
		{"initial = \"Z\"\ntransitions = [{" + loop + `, wait = 1}]`, `"Z"`, "no state Z"},
		{`transitions = [{name = "T", ` + loop + `, rate = 1}, {name = "T", ` + loop + `, rate = 1}]`, `"T"`, "T"},
		{`transitions = [{to = "A", wait = 1}]`, `{to = "A", wait = 1}`, "from"},
	} {
		file := machineFile(c.text)
		problems := file.Problems
		if len(problems) != 1 {
			t.Errorf("%s: %v, want one problem", c.text, problems)
			continue
		}
		p := problems[0]
		if at := file.Source.Text[p.Place.Start:p.Place.End]; at != c.at || !strings.Contains(p.Message, c.want) {
			t.Errorf("%s: %q at %s, want %q at %s", c.text, p.Message, at, c.want, c.at)
		}
	}
}

// A long way to the target leaves messages queued, so the machine idles less afterwards than it does on average.
func TestPassagesThroughAQueue(t *testing.T) {
	const text = `states = [{ name = "A", synchronous = 0.3 }]
		transitions = [{ from = "A", to = "B", rate = 0.1, service = 1 }, { from = "A", to = "A", rate = 0.1, service = 0.2 },
		{ from = "A", to = "C", probability = 1, wait = 0.5 }, { from = "B", to = "C", probability = 0.2, service = 4 },
		{ from = "B", to = "A", probability = 0.8, wait = 0.3 }, { from = "C", to = "A", rate = 1, service = "exp(2)" }]`
	// From a separate simulation of 500,000 transitions. Independent waits would be off by up to 35%.
	expectValues(t, solveText(t, text, ""), 0.02, map[string]float64{
		"A.firstPassage.B": 8.702, "A.firstPassage.C": 8.713, "B.firstPassage.C": 8.288, "C.firstPassage.B": 9.303,
		"A.firstPassageSquare.B": 165.0, "A.firstPassageSquare.C": 223.9, "B.firstPassageSquare.C": 195.2, "C.firstPassageSquare.C": 218.5,
	})

	// The departures of an M/M/1 queue are a Poisson stream, and so are those that a coin picks from them.
	expectValues(t, solveText(t, `transitions = [{ from = "A", to = "B", rate = 2, service = "exp(0.4)" }, { from = "C", to = "A" },
		{ from = "B", to = "C", probability = 0.001 }, { from = "B", to = "A", probability = 0.999 }]`, ""), 1e-8, map[string]float64{
		"A.firstPassage.C": 500, "A.firstPassageSquare.C": 500_000, "C.firstPassageSquare.C": 500_000, "B.firstPassageSquare.B": 0.5,
	})

	// The way from a state to itself must take its recurrence time, whatever the shapes.
	for _, shape := range []string{`0.5`, `"uniform(0, 1)"`, `"uniform(1, 1.0001)"`, `"erlang(3, 1)"`, `"hyperexp(0.9, 0.1, 5)"`} {
		m, ctx := machineFrom(t, strings.Replace(text, `"exp(2)"`, shape, 1)), context.Background()
		x, err := m.measure(ctx, corrected)
		if err != nil {
			t.Fatal(err)
		}
		for target := range m.drawnStates {
			ways, err := m.exactPassages(ctx, x, m.journeyTo(x, target))
			if want := x.step / x.visits[target]; err != nil || math.Abs(ways.mean[target]/want-1) > 1e-10 {
				t.Errorf("with %s, state %d recurs after %v (%v), want %v", shape, target, ways.mean, err, want)
			}
		}
	}
}

// The initial state is visited once in 10^400 jobs, which must not spoil the other results.
func TestPassageOutOfRange(t *testing.T) {
	text := "initial = 400\n" + `transitions = [{ from = "Idle", to = 0, rate = 0.5, service = 1 }, { from = 400, to = "Idle" },`
	for i := range 400 {
		text += fmt.Sprintf(`{ from = %d, to = %d, probability = 0.1 }, { from = %[1]d, to = "Idle", probability = 0.9 },`, i, i+1)
	}
	s := solveText(t, text+"]", "")
	expectValues(t, s, 1e-12, map[string]float64{"queueWait": 0.5})
	if v, _ := s.Value("Idle.firstPassage.400"); v.Note != outOfRange {
		t.Errorf("got %+v", v)
	}
}

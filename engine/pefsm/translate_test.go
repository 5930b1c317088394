package pefsm_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/internal/translate/translatetest"
	"sojourn/engine/kind"
)

const bitProtocol = `transitions = [
	{name = "T01", from = "S0", to = "S1", input = "send", output = "data", rate = 50, service = 0.001},
	{name = "T10", from = "S1", to = "S0", input = "ack", probability = 0.9, wait = "exp(0.001)"},
	{name = "T11", from = "S1", to = "S1", input = "time out", output = "data", probability = 0.1, wait = "exp(0.01)", service = 0.001}]`

func translated(t *testing.T, text string) *engine.Model {
	t.Helper()
	model := translatetest.Load(t, "pefsm", text)
	translatetest.CheckExport(t, model)
	return model
}

func TestRunsEndByThemselvesAtKnownValues(t *testing.T) {
	inf := math.Inf(1)
	alpha := func(rate, service float64) string {
		return fmt.Sprintf(`transitions = [{from = "S0", to = "S0", rate = 1, service = "exp(0.1)"}, {from = "S0", to = "S1", rate = 2, service = 0.05},
			{name = "T10", from = "S1", to = "S0", rate = %v, service = "exp(%v)"}]`, rate, service)
	}
	queue := func(service string) string {
		return `arrivalRate = 1` + "\n" + `transitions = [{from = "S", to = "S", service = ` + service + `}]`
	}
	for name, c := range map[string]struct {
		text string
		want map[string]float64
		says string
	}{
		"alternating bit": {text: bitProtocol, want: map[string]float64{
			"S0.empty": 0.838889, "S0.queueWait": 0.00111553, "queueLength": 0.0557763, "utilisation": 0.0555556,
			"T11.throughput": 5.555556, "output.data.throughput": 55.55556, "S1.recurrence": 0.018, "T01.wait": 0.0167778, "S1.probability": 10.0 / 19,
		}},
		"unbalanced": {text: alpha(3, 0.15), want: map[string]float64{"S0.queueWait": 0.145, "S1.queueWait": inf, "queueLength": inf, "T10.throughput": 2, "S0.timeShare": 0.7}},
		"balanced":   {text: alpha(2, 0.15), want: map[string]float64{"S0.queueWait": inf, "S1.queueWait": inf, "S0.empty": math.NaN(), "utilisation": 0.5}},
		"overloaded": {text: alpha(3, 1), want: map[string]float64{"S0.queueWait": inf, "utilisation": 1, "throughput": 5 / 2.2}},
		// Pollaczek-Khinchine: the wait is rate E[S²] / 2(1 - load).
		"M/H/1":           {text: queue(`"hyperexp(0.5, 0.25, 0.75)"`), want: map[string]float64{"queueWait": 0.625, "S.empty": 0.5}},
		"a load of 1":     {text: queue("1"), want: map[string]float64{"queueWait": inf, "throughput": 1}},
		"no service":      {text: queue("0"), want: map[string]float64{"queueWait": 0, "utilisation": 0, "throughput": 1}},
		"a tiny wait":     {text: queue("1e-7"), want: map[string]float64{"utilisation": 1e-7}, says: "does not wait for queueWait"},
		"a load near 1":   {text: queue("0.99999"), want: map[string]float64{"throughput": 1}, says: "does not wait for queueWait"},
		"nearly balanced": {text: alpha(2.0001, 0.15), want: map[string]float64{"T10.throughput": 2}, says: "nearly in balance"},
		"clockwork with odd names": {text: `transitions = [{name = "*/ \"é\"", from = "if", to = "Enter", input = "od", output = "od", probability = 1, wait = 0.1, service = 0.2},
			{from = "Enter", to = "if", input = "50%", service = 0.7}, {name = "never", from = "if", to = "if", output = "x", probability = 0}]`,
			want: map[string]float64{"throughput": 2, "utilisation": 0.9, "if.timeShare": 0.3, "never.throughput": 0, "output.x.throughput": 0}},
		"a mixed state": {text: `states = [{name = "S", synchronous = 0.5}]
			transitions = [{from = "S", to = "S", rate = 1, service = 0.5}, {name = "idle", from = "S", to = "S", probability = 1, wait = "exp(0.1)"}]`,
			// A job is the service and a geometric number of waits: its mean is 0.6, and its mean square 0.39.
			want: map[string]float64{"S.queueWait": 0.39 / 0.8, "idle.throughput": 1, "S.holding": 0.5}},
		"a rare transition": {text: `transitions = [{from = "A", to = "A", probability = "1 - 1e-9", service = "exp(1)"}, {from = "A", to = "B", probability = 1e-9},
			{from = "B", to = "A", wait = 1}]`, want: map[string]float64{"throughput": 1}},
		"a rare, long transition": {text: `transitions = [{from = "A", to = "A", probability = "1 - 1e-9", service = 1},
			{from = "A", to = "A", probability = 1e-9, wait = 1e9}]`, says: "very rare, long times"},
		"two modes": {text: `transitions = [{from = "A", to = "A", probability = "1 - 1e-9", service = 1}, {from = "A", to = "B", probability = 1e-9},
			{from = "B", to = "B", probability = "1 - 1e-9", service = 2}, {from = "B", to = "A", probability = 1e-9}]`, says: "so seldom moves"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const ample = 20_000_000
			report := translatetest.Run(t, translated(t, c.text), 1, ample)
			translatetest.WantEstimates(t, report, c.want, 0.05)
			for _, r := range report.Results {
				if c.want == nil && !r.IsFixed() && (r.Accurate || r.Trusted) {
					t.Errorf("%s is trusted at %v, though the run has missed what decides it", r.Name, r.Value)
				}
			}
			if said := strings.Join(report.Notes, "\n"); report.Steps >= ample || !strings.Contains(said, c.says) || c.want != nil && report.Stop != engine.Accurate {
				t.Errorf("after %d steps the run stops as %q, and says %q", report.Steps, report.Stop, said)
			}
		})
	}
}

func TestAThousandTransitionsRun(t *testing.T) {
	var text strings.Builder
	for e := range 1000 {
		fmt.Fprintf(&text, "[[transitions]]\nfrom = \"S%d\"\nto = \"S%d\"\ninput = \"i%d\"\noutput = \"o%[3]d\"\nprobability = 0.25\nwait = 3\nservice = \"exp(1)\"\n", e/4, (e/4+1+e%4*7)%250, e)
	}
	report := translatetest.Run(t, translated(t, text.String()), 1, 5_000_000)
	if translatetest.WantEstimates(t, report, map[string]float64{"throughput": 0.25, "utilisation": 0.25}, 0.05); report.Stop != engine.Accurate {
		t.Errorf("stopped as %q", report.Stop)
	}
}

func TestARunReadsLikeTheProtocol(t *testing.T) {
	model := translated(t, bitProtocol)
	run, err := model.Start(engine.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	if err := run.SetRecording(debug.Recording{Events: true, Variables: []string{"Machine.Transition"}}); err != nil {
		t.Fatal(err)
	}
	run.Advance(2000)
	record := run.TakeRecord()
	var said, want strings.Builder
	for _, e := range record.Events {
		if e.Name != "" {
			said.WriteString(e.Name + " ")
		}
	}
	for _, s := range record.Samples {
		want.WriteString(map[float64]string{1: "send Data ", 2: "ack ", 3: "time_out Data "}[s.Value])
	}
	const checked = 600
	if got := said.String(); min(len(got), want.Len()) < checked || got[:checked] != want.String()[:checked] || !strings.Contains(got, "time_out") {
		t.Errorf("the messages are %q, but the tokens stand for %q", got, want.String())
	}
	translation, _ := model.Translation()
	for _, s := range translation.Shows {
		if v, err := run.Evaluate(debug.InstanceRef(s.Instance), s.Variable); err != nil || v.Text == "nil" {
			t.Errorf("%s shows nothing: %v", s.Element, err)
		}
	}
}

// randomStable returns a machine of a kind with a stable queue, if it has any. Its times are multiples of the parameter u.
func randomStable(machine string, dice *rand.Rand) string {
	time := func() string {
		return fmt.Sprintf([]string{
			"%.2f*u", "exp(%.2f*u)", "uniform(0.1*u, %.2f*u)", "erlang(3, %.2f*u)", "hyperexp(0.3, %.2f*u, 0.4*u)",
		}[dice.IntN(5)], 0.2+dice.Float64())
	}
	var states, transitions []string
	size := 2 + dice.IntN(3)
	for s := range size {
		// Of a hybrid machine, the first state has streams and the second is synchronous or mixed.
		sorts := map[string][]bool{"synchronous": {false}, "asynchronous beta": {false}, "asynchronous alpha": {true}}[machine]
		if sorts == nil {
			sorts = [][]bool{{true}, {false}, {true, false}}[[]int{2 * dice.IntN(2), 1 + dice.IntN(2), dice.IntN(3)}[min(s, 2)]]
		}
		if len(sorts) == 2 {
			states = append(states, fmt.Sprintf(`{name = "S%d", synchronous = %.2f}`, s, 0.3+0.4*dice.Float64()))
		}
		for _, hasStreams := range sorts {
			share := 0.3 + float64(dice.IntN(5))/10
			for i, to := range []int{(s + 1) % size, dice.IntN(size)} {
				weight := []float64{share, 1 - share}[i]
				how := fmt.Sprintf("probability = %.1f", weight)
				if hasStreams && s == 0 {
					how = fmt.Sprintf("rate = %.1f", weight)
				} else if hasStreams {
					how = fmt.Sprintf("rate = %.1f", weight*(20+10*dice.Float64())) // far from setting the pace
				} else if machine != "asynchronous beta" && dice.IntN(4) > 0 {
					how += fmt.Sprintf(", wait = %q", time())
				}
				if i == 0 || dice.IntN(4) > 0 {
					how += fmt.Sprintf(", service = %q", time())
				}
				transitions = append(transitions, fmt.Sprintf(`{from = "S%d", to = "S%d", input = %q, output = %q, %s}`,
					s, to, []string{"-", "a", "b"}[dice.IntN(3)], []string{"-", "x", "y"}[dice.IntN(3)], how))
			}
		}
	}
	text := fmt.Sprintf("states = [%s]\ntransitions = [\n%s]\n", strings.Join(states, ", "), strings.Join(transitions, ",\n"))
	if machine == "asynchronous beta" {
		text += "arrivalRate = 1\n"
	}
	return text
}

func solveToCompare(t *testing.T, model *engine.Model) *kind.Solution {
	t.Helper()
	solution, err := model.Drawn().Solve(context.Background(), kind.Request{MaxStates: 50_000, Progress: func(kind.Progress) {}})
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

// busyShare returns the share of the time for which a machine does not idle for a stream.
func busyShare(solution *kind.Solution) float64 {
	share := 0.0
	if slices.ContainsFunc(solution.Facts, func(f kind.Fact) bool { return f.Text == "asynchronous beta" }) {
		utilisation, _ := solution.Value("utilisation")
		return utilisation.Value
	}
	for _, v := range solution.Values {
		if strings.HasSuffix(v.Name, ".empty") {
			share = max(share, v.Value)
		}
	}
	return 1 - share
}

// The seeds are fixed, and engine.Compare says "disagrees" of a correct run once in a thousand.
// SOJOURN_MACHINES asks for more machines of each kind.
func TestSolveAndRunAgreeOnRandomStableMachines(t *testing.T) {
	count := uint64(4)
	_, _ = fmt.Sscan(os.Getenv("SOJOURN_MACHINES"), &count) // without a number, the count stays
	shared := []string{"probability", "timeShare", "holding", "entranceRate", "recurrence", "empty", "queueWait", "queueLength", "frequency", "throughput", "wait", "utilisation"}
	for k, machine := range []string{"synchronous", "asynchronous alpha", "asynchronous beta", "hybrid"} {
		for seed := range count {
			t.Run(fmt.Sprint(machine, seed), func(t *testing.T) {
				t.Parallel()
				dice := rand.New(rand.NewPCG(seed, uint64(k)))
				body := randomStable(machine, dice)
				// The load is in proportion to u, so one solution at a light load tells which u gives the wanted one.
				const light = 1e-3
				unit := 1.0
				if machine != "synchronous" {
					probe := translatetest.Load(t, "pefsm", fmt.Sprintf("%sparameters = {u = %v}", body, light))
					unit = light * (0.25 + 0.4*dice.Float64()) / busyShare(solveToCompare(t, probe))
				}
				text := fmt.Sprintf("%sparameters = {u = %.4f}", body, unit)
				model := translated(t, text)
				solution := solveToCompare(t, model)
				if !slices.ContainsFunc(solution.Facts, func(f kind.Fact) bool { return f.Key == "machine" && f.Text == machine }) || busyShare(solution) > 0.7 && machine != "synchronous" {
					t.Fatalf("this is no stable %s machine: %v\n%s", machine, solution.Facts, text)
				}
				agreeing, compared := 0, 0
				for _, c := range engine.Compare(solution, translatetest.Run(t, model, 1, 1_500_000)) {
					if !slices.Contains(shared, c.Name[strings.LastIndex(c.Name, ".")+1:]) {
						continue
					}
					if compared++; c.Agreement == engine.Agrees {
						agreeing++
					} else if run := c.Simulated; c.Agreement == engine.Disagrees || !(math.Abs(run.Value/c.Exact.Value-1) < 0.15) {
						t.Errorf("%s is %v, but the run gives %v in [%v, %v]: %s\n%s", c.Name, c.Exact.Value, run.Value, run.Low, run.High, c.Note, text)
					}
				}
				if compared < 20 || 10*agreeing < 8*compared {
					t.Errorf("only %d of %d results agree\n%s", agreeing, compared, text)
				}
			})
		}
	}
}

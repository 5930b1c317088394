package asd_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/asd"
	"sojourn/engine/debug"
	"sojourn/engine/internal/translate/translatetest"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

const (
	loneBlock  = "blocks = [{name = \"A\"}]\n"
	fourBlocks = `blocks = [{name = "A"}, {name = "B", parent = "A"}, {name = "C", parent = "A"}, {name = "D", parent = "B"}]` + "\n"
)

func translated(t *testing.T, text string) *engine.Model {
	t.Helper()
	model := translatetest.Load(t, "asd", text)
	translatetest.CheckExport(t, model)
	return model
}

func TestRunsMeetKnownValues(t *testing.T) {
	queue := func(time string) string {
		return loneBlock + fmt.Sprintf(`tasks = [{name = "T", mode = "async", rate = 0.5, calls = [["A", %q]]}]`, time)
	}
	const opposite = fourBlocks + `tasks = [{name = "S", mode = "sync", rate = 0.1, calls = [["A", 3], ["B", 2]]},
		{name = "AS", mode = "async", rate = 0.2, calls = [["B", 2], ["A", 1]]}]`
	for name, c := range map[string]struct {
		text string
		want map[string]float64
	}{
		"a tree": {fourBlocks + `tasks = [
			{name = "S1", mode = "sync", rate = 0.06, calls = [["A", 1], ["B", 2], ["D", 1], ["C", 1.5]]},
			{name = "S2", mode = "sync", rate = 0.04, calls = [["A", 0.5], ["C", 2], ["A", 1]]},
			{name = "AS1", mode = "async", rate = 0.15, calls = [["D", 1], ["B", 1.5], ["A", 0.5]]},
			{name = "AS2", mode = "async", rate = 0.2, calls = [["C", 1], ["A", 0.5]]}]`, map[string]float64{
			"S1.response": 6.877, "S2.response": 4.097, "AS1.response": 5.811, "AS2.response": 3.714,
			"A.utilisation": 0.5233, "B.utilisation": 0.3470, "C.utilisation": 0.3079, "D.utilisation": 0.1880,
		}},
		"shared": {"cpu = \"shared\"\n" + opposite, map[string]float64{
			"S.response": 12.0009, "AS.response": 15.5108, "A.utilisation": 0.723, "B.utilisation": 0.636, "C.utilisation": 0,
		}},
		"round robin": {"cpu = \"round-robin\"\nquantum = 0.1\n" + opposite, map[string]float64{"S.response": 12.008, "AS.response": 15.505}},
		// The response is exponential with a mean of 2.
		"M/M/1": {"quantiles = [0.5, 0.95]\n" + queue("exp(1)"), map[string]float64{"T.p50": 2 * math.Ln2, "T.p95": 2 * math.Log(20), "A.asyncQueue": 0.5}},
		// Pollaczek-Khinchine: the wait is rate E[S²] / 2(1 - load). With constant times, P(wait <= x) is e^(x/2) / 2 up to 1.
		"M/D/1": {"quantiles = [0.25, 0.75]\n" + queue("constant(1)"), map[string]float64{"A.asyncWait": 0.5, "T.p25": 1, "T.p75": 1 + 2*math.Log(1.5)}},
		"M/U/1": {queue("uniform(0, 2)"), map[string]float64{"T.call1.wait": 2.0 / 3}},
		"M/E/1": {queue("erlang(2, 1)"), map[string]float64{"A.asyncWait": 0.75, "T.throughput": 0.5}},
		"M/H/1": {queue("hyperexp(0.5, 0.5, 1.5)"), map[string]float64{"A.asyncWait": 1.25}},
		"a handler that calls down is one long service": {fourBlocks + `tasks = [{name = "T", mode = "async", rate = 0.1, calls = [
			["B", "constant(1)"], ["D", "constant(2)", "sync"], ["B", "constant(0.5)", "sync"], ["A", "constant(1)"]]}]`,
			map[string]float64{"T.response": 4.5 + 0.1*3.5*3.5/1.3, "B.utilisation": 0.35, "D.syncWait": 0, "A.asyncWait": 0}},
		"nothing varies, and the names are odd": {`blocks = [{name = "if"}, {name = "50% \"é\" */", parent = "if"}, {name = "Client", parent = "if"}]
			tasks = [{name = "if", mode = "sync", rate = 1, calls = [["if", "constant(1)"], ["50% \"é\" */", "constant(1)"], ["Client", "constant(1)"]]}]`,
			map[string]float64{"if.response": 3, "Client.utilisation": 0.25}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			report := translatetest.Run(t, translated(t, c.text), 1, 30_000_000)
			if translatetest.WantEstimates(t, report, c.want, 0.05); report.Stop != engine.Accurate {
				t.Errorf("stopped as %q", report.Stop)
			}
		})
	}
}

func TestClockworkIsTheSameUnderEverySeed(t *testing.T) {
	// Jobs that overlap would blur the times, so they are rare.
	task := func(calls string) string {
		return fourBlocks + `tasks = [{name = "S", mode = "sync", rate = 1e-6, calls = [` + strings.NewReplacer("<", `"constant(`, ">", `)"`).Replace(calls) + "]}]"
	}
	rivals := task(`["A", <1>], ["B", <1>], ["B", <1.5>, "async"], ["A", <3>]`)
	meeting := task(`["A", <1>], ["B", <1>], ["B", <1>, "async"], ["A", <2>, "async"], ["C", <1>], ["A", <3>, "async"]`)
	for name, c := range map[string]struct {
		text string
		want map[string]float64
	}{
		// A 0-1, B 1.25-2.25, B 2.25-3.25, A 3.5-4.5, B 4.75-5.25, A 5.5-7.5.
		"switches": {"cpu = \"round-robin\"\nquantum = 1\nswitchCost = 0.25\n" + rivals,
			map[string]float64{"S.response": 7.5, "S.call2.service": 1.25, "S.call3.service": 3, "S.call4.service": 5.25}},
		// The rivals each get a quarter of the time, until B ends at 8.
		"a tiny quantum": {"cpu = \"round-robin\"\nquantum = 1e-6\nswitchCost = 1e-6\n" + rivals, map[string]float64{"S.response": 9.5, "S.call3.service": 6}},
		// A 0-1, B 1-2, B 2-3, C 3-4, B 4-4.5. Then A's callback arrives, and waits for C 4.5-6.5.
		"an arrival between turns": {"cpu = \"round-robin\"\nquantum = 1\n" + task(`["A", <1>], ["B", <1>], ["B", <1.5>, "async"], ["A", <1>, "async"], ["C", <3>]`),
			map[string]float64{"S.return": 6.5, "S.call4.wait": 2, "S.response": 7.5}},
		"a chain outlasts the return": {task(`["A", <1>], ["B", <2>], ["B", <3>, "async"], ["A", <1>, "async"], ["A", <0.5>]`),
			map[string]float64{"S.return": 3.5, "S.response": 7}},
		// Both callbacks reach A at 3, or under sharing at 4.
		"a tie":        {meeting, map[string]float64{"S.return": 3, "S.call6.wait": 2, "S.response": 8}},
		"a shared tie": {"cpu = \"shared\"\n" + meeting, map[string]float64{"S.return": 4, "S.call6.wait": 2, "S.response": 9}},
	} {
		t.Run(name, func(t *testing.T) {
			model := translated(t, c.text)
			translatetest.WantEstimates(t, translatetest.Run(t, model, 1, 5000), c.want, 1e-5)
			translatetest.WantEstimates(t, translatetest.Run(t, model, 2, 5000), c.want, 1e-5)
		})
	}
}

func TestAnUnstableRunEndsAndNamesItsBlock(t *testing.T) {
	for name, c := range map[string]struct{ text, says string }{
		"a block":       {`tasks = [{name = "T", mode = "async", rate = 1, calls = [["B", 1.5], ["A", 0.1]]}]`, "block B is unstable"},
		"the processor": {"cpu = \"shared\"\n" + `tasks = [{name = "T", mode = "async", rate = 1, calls = [["B", 0.8], ["A", 0.4]]}]`, "block B asks the most"},
		"by switches": {"cpu = \"round-robin\"\nquantum = 0.01\nswitchCost = 1\n" +
			`tasks = [{name = "T", mode = "async", rate = 1, calls = [["B", 0.3], ["A", 0.3]]}]`, "block B looks unstable"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const ample = 10_000_000
			report := translatetest.Try(t, translated(t, fourBlocks+c.text), 1, ample)
			said := strings.Join(report.Notes, "\n")
			if report.Error != nil {
				said += report.Error.Detail()
			}
			if report.Steps >= ample || !strings.Contains(said, c.says) {
				t.Errorf("after %d steps the run says %q", report.Steps, said)
			}
		})
	}
}

func TestAThousandBlocksRun(t *testing.T) {
	var text strings.Builder
	text.WriteString("[[blocks]]\nname = \"B0\"\n")
	for b := 1; b < 1000; b++ {
		fmt.Fprintf(&text, "[[blocks]]\nname = \"B%d\"\nparent = \"B%d\"\n", b, b/40)
		fmt.Fprintf(&text, "[[tasks]]\nname = \"T%d\"\nmode = \"async\"\nrate = 0.01\ncalls = [[\"B%[1]d\", 1], [\"B%d\", 1]]\n", b, b/40)
	}
	// B24 gets 40 Poisson streams, and one of its own.
	translatetest.WantEstimates(t, translatetest.Run(t, translated(t, text.String()), 1, 1_000_000), map[string]float64{"B24.utilisation": 0.41}, 0.15)
}

// randomRunnable returns a small tree with a sync and an async task, of which either may be mixed.
func randomRunnable(seed uint64) string {
	dice := rand.New(rand.NewPCG(seed, 11))
	oneOf := func(choices ...string) string { return choices[dice.IntN(len(choices))] }
	text := fmt.Sprintf("cpu = %q\nblocks = [{name = \"A\"}, {name = \"B\", parent = \"A\"}, {name = \"C\", parent = %q}]\n", oneOf("own", "own", "shared"), oneOf("A", "B"))
	for _, mode := range []string{"sync", "async"} {
		with := func(calls []string) string {
			return text + fmt.Sprintf("[[tasks]]\nname = %q\nmode = %[1]q\nrate = 0.12\ncalls = [%s]\n", mode, strings.Join(calls, ", "))
		}
		var calls []string
		for try := 0; len(calls) == 0 || try < 20 && len(calls) < 3; try++ {
			longer := append(slices.Clone(calls), fmt.Sprintf("[%q, %s, %q]", oneOf("A", "B", "C"), oneOf("0.4", "0.7", "1", `"erlang(2, 0.8)"`), oneOf(mode, mode, "sync", "async")))
			if !kind.Load(syntax.NewSource("tree.toml", "kind = \"asd\"\n"+with(longer)), []kind.Kind{asd.Kind}, nil).HasErrors() {
				calls = longer
			}
		}
		text = with(calls)
	}
	return text
}

func TestRunsAgreeWithTheJointChainOnRandomTrees(t *testing.T) {
	for seed := range uint64(10) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			text := randomRunnable(seed)
			model := translated(t, text)
			solution, err := model.Drawn().Solve(context.Background(), kind.Request{Method: "chain", MaxStates: 50_000, Progress: func(kind.Progress) {}})
			if err != nil {
				t.Fatalf("%v\n%s", err, text)
			}
			agreeing := 0
			comparisons := engine.Compare(solution, translatetest.Try(t, model, 1, 1_500_000))
			for _, c := range comparisons {
				if c.Agreement == engine.Disagrees || c.Simulated.Name == "" && !strings.Contains(c.Name, "Moment") && !strings.Contains(c.Name, "Finds") {
					t.Errorf("%s is %v, but the run gives %v in [%v, %v]\n%s", c.Name, c.Exact.Value, c.Simulated.Value, c.Simulated.Low, c.Simulated.High, text)
				} else if c.Agreement == engine.Agrees {
					agreeing++
				}
			}
			if 2*agreeing < len(comparisons) {
				t.Errorf("only %d of %d results agree\n%s", agreeing, len(comparisons), text)
			}
		})
	}
}

func TestCallsAndReturnsTravel(t *testing.T) {
	model := translated(t, fourBlocks+`tasks = [{name = "S", mode = "sync", rate = 1, calls = [["A", 1], ["B", 1], ["A", 1]]},
		{name = "T", mode = "async", rate = 0.2, calls = [["C", 1], ["A", 1]]}]`)
	run, err := model.Start(engine.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	if err := run.SetRecording(debug.Recording{Events: true}); err != nil {
		t.Fatal(err)
	}
	run.Advance(2000)
	events := run.TakeRecord().Events
	translation, _ := model.Translation()
	var seen []string
	for _, f := range translation.Flows {
		if slices.ContainsFunc(events, func(e debug.Event) bool {
			return e.From.Process == f.Instance && e.From.Port == f.Port && e.Name == f.Message && (f.Parameter == 0 || e.Arguments[0].Text == f.Equals)
		}) {
			seen = append(seen, string(f.Element))
		}
	}
	if slices.Sort(seen); !slices.Equal(seen, []string{"call:S.0", "call:S.1", "call:T.0", "call:T.1", "link:B"}) {
		t.Errorf("the flows are %q", seen)
	}
	for _, s := range translation.Shows {
		if _, err := run.Evaluate(debug.InstanceRef(s.Instance), s.Variable); err != nil {
			t.Errorf("%s shows nothing: %v", s.Element, err)
		}
	}
	for range 1000 {
		if holder, _ := run.Evaluate(debug.InstanceRef("A"), "Holder"); holder.Text == "S" {
			return
		}
		run.Advance(1)
	}
	t.Error("A is never held by S")
}

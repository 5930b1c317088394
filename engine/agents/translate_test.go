package agents_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/library"
)

// runAgainstChain runs a model until it stops by itself, and returns how many of the chain's values it bears out.
func runAgainstChain(t *testing.T, text string) (report engine.Report, agreed int) {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
	}
	if !strings.Contains(text, "kind =") {
		text = "kind = \"agents\"\n" + text
	}
	path := filepath.Join(t.TempDir(), "agents.toml")
	check(os.WriteFile(path, []byte(text), 0o600))
	model, err := engine.Load(path, engine.LoadOptions{})
	check(err)
	solution, err := model.Solve(t.Context(), engine.SolveOptions{Method: "chain"})
	check(err)
	run, err := model.Start(engine.Options{Seed: 1, Accuracy: 0.9})
	check(err)
	run.Advance(15_000_000)
	check(run.Close())
	report = run.Report()
	if len(report.Results) != len(solution.Values) {
		t.Errorf("the run has %d results, and the chain %d\n%s", len(report.Results), len(solution.Values), text)
	}
	for _, c := range engine.Compare(solution, report) {
		switch c.Agreement {
		case engine.Disagrees:
			t.Errorf("%s is %v, but the run gives %v in [%v, %v]\n%s", c.Name, c.Exact.Value, c.Simulated.Value, c.Simulated.Low, c.Simulated.High, text)
		case engine.Agrees:
			agreed++
		case engine.CannotTell:
		}
	}
	return report, agreed
}

// arcList writes arcs that are given as "agent from to rate label", where - is no rate.
func arcList(arcs ...string) string {
	for i, arc := range arcs {
		f := strings.Fields(arc)
		arcs[i] = fmt.Sprintf("{agent = %q, from = %q, to = %q", f[0], f[1], f[2])
		if f[3] != "-" {
			arcs[i] += ", rate = " + f[3]
		}
		if len(f) > 4 {
			arcs[i] += fmt.Sprintf(", label = %q", f[4])
		}
		arcs[i] += "}"
	}
	return "arcs = [" + strings.Join(arcs, ",\n") + "]\n"
}

func TestRunsEndAndAgreeWithTheChain(t *testing.T) {
	var queue, pairs []string
	for n := range 30 {
		queue = append(queue, fmt.Sprintf("Q %d %d 1", n, n+1), fmt.Sprintf("Q %d %d 20", n+1, n))
	}
	for n := range 12 {
		pairs = append(pairs, fmt.Sprintf("A%d 1 2 1", n), fmt.Sprintf("A%d 2 1 3", n))
	}
	for name, c := range map[string]struct {
		text   string
		stop   engine.Stop
		agreed int // at least
		note   string
	}{
		"guarded":   {library.Example{Name: "guarded"}.Text(), engine.Accurate, 8, ""},
		"freezing":  {library.Example{Name: "critical-sections"}.Text(), engine.Accurate, 16, ""},
		"entry":     {library.Example{Name: "entry-blocking"}.Text(), engine.Accurate, 16, ""},
		"transient": {arcList("A 0 1 1", "A 1 2 1", "A 2 1 2", "A lost 1 1", "B 1 2 1"), engine.Accurate, 6, ""},
		"rare":      {arcList(queue...), engine.Accurate, 3, "does not wait"},
		"large":     {arcList(append(pairs, "A0 lost 1 1")...), engine.Accurate, 24, "joint states"},
		"classes":   {arcList("A 0 1 1", "A 0 3 1", "A 1 2 1", "A 2 1 2", "A 3 4 1", "A 4 3 5"), engine.Accurate, 2, "recurrent classes"},
		"stuck":     {arcList("A 0 1 1", "A 0 2 1", "A 1 0 1 a", "A 2 0 1 a", "B 0 1 1", "B 2 2 - a"), engine.Halted, 1, "recurrent classes"},
		"choice":    {arcList("A 1 1 2 a", "B 0 1 - a", "B 0 2 - a", "B 0 2 - a", "B 1 0 1", "B 2 0 1"), engine.Accurate, 5, ""},
		"odd names": {arcList("Meter if é 1 Log", "Meter é if 2", "system 5% 5% - Log", `system 5% */ 1`, `system */ 5% 1`), engine.Accurate, 5, ""},
		"copies": {`sections = [{name = "C", blocks = "entry"}]
			rings = [{name = "R", means = [5, 1, 2], critical = {C = [2, 3]}, copies = 4}]`, engine.Accurate, 7, ""},
	} {
		t.Run(name, func(t *testing.T) {
			report, agreed := runAgainstChain(t, c.text)
			if report.Stop != c.stop || agreed < c.agreed || !strings.Contains(strings.Join(report.Notes, "\n"), c.note) {
				t.Errorf("stopped as %q with %d results that agree: %v %q", report.Stop, agreed, report.Error, report.Notes)
			}
		})
	}
}

// randomCooperation has agents whose labels block and choose, or rings with copies in sections of both kinds.
func randomCooperation(seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 10))
	var items []string
	if seed%2 == 0 {
		agents, states := 2+random.IntN(2), 2+random.IntN(2)
		arc := func(agent, from int, rest string) {
			items = append(items, fmt.Sprintf("A%d %d %d %s", agent%agents, from, random.IntN(states), rest))
		}
		for a := range agents {
			for s := range states {
				arc(a, s, fmt.Sprint(1+random.IntN(3)))
				arc(a, random.IntN(states), fmt.Sprintf("%d l%d", 1+random.IntN(3), a))
				arc(a+1, random.IntN(states), fmt.Sprintf("- l%d", a))
			}
		}
		return arcList(items...)
	}
	for r := range 2 {
		means, critical := []string{"3"}, [2][]string{}
		for p := range 1 + random.IntN(3) {
			means = append(means, fmt.Sprint(1+random.IntN(3)))
			for s := range critical {
				if random.IntN(3) == 0 {
					critical[s] = append(critical[s], fmt.Sprint(p+2))
				}
			}
		}
		items = append(items, fmt.Sprintf(`{name = "R%d", copies = %d, means = [%s], critical = {X = [%s], Y = [%s]}}`,
			r, 1+random.IntN(2), strings.Join(means, ", "), strings.Join(critical[0], ", "), strings.Join(critical[1], ", ")))
	}
	modes := []string{"all", "entry", "entry"}
	return fmt.Sprintf("rings = [%s]\nsections = [{name = \"X\", blocks = %q}, {name = \"Y\", blocks = %q}]",
		strings.Join(items, ",\n"), modes[random.IntN(3)], modes[random.IntN(3)])
}

func TestRandomRunsAgreeWithTheChain(t *testing.T) {
	const models = 12
	agreed, results := 0, 0
	for seed := range uint64(models) {
		text := randomCooperation(seed)
		report, n := runAgainstChain(t, text)
		if !slices.Contains([]engine.Stop{engine.Accurate, engine.Finished, engine.Halted, engine.StepLimit}, report.Stop) {
			t.Fatalf("seed %d: stopped as %q: %v %q\n%s", seed, report.Stop, report.Error, report.Notes, text)
		}
		agreed, results = agreed+n, results+len(report.Results)
	}
	if agreed < results*9/10 {
		t.Errorf("only %d of %d results could be judged", agreed, results)
	}
}

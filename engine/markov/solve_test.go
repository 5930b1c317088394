package markov_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"sojourn/engine/kind"
	"sojourn/library"
)

// stretches is a cycle in which the three meanings of a conditional average differ. By equation 2.30, the stretch A, B
// lasts 3 and counts with B's reward, and the stretch C lasts 4.
const stretches = `duration = "t"
states = [{name = "A", rewards = {r = 1, c = 1, t = 1}}, {name = "B", rewards = {r = 10, t = 2}}, {name = "C", rewards = {r = 3, c = true, t = 4}}]
transitions = [{from = "A", to = "B", probability = 1}, {from = "B", to = "C", probability = 1}, {from = "C", to = "A", probability = 1}]
measures = [
  {name = "Visits", type = "sample-average", reward = "r", when = "c"},
  {name = "Time", type = "time-average", reward = "r"},
  {name = "While", type = "time-average", reward = "r", while = "c"},
  {name = "When", type = "time-average", reward = "r", when = "c"},
  {name = "Spread", type = "time-variance", reward = "r", when = "c"},
]`

// loops has a self-loop and parallel transitions in continuous time: A holds 1/4 of the time and 2/3 of the visits.
const loops = `states = [{name = "A", rewards = {r = 1}}, {name = "B"}]
transitions = [{from = "A", to = "B", rate = 1}, {from = "A", to = "B", rate = 2}, {from = "A", to = "A", rate = 3}, {from = "B", to = "A", rate = 1}]
measures = [{name = "Visits", type = "sample-average", reward = "r"}, {name = "Time", type = "time-average", reward = "r"},
  {name = "Spread", type = "time-variance", reward = "r"}]`

const absorbed = `states = [{name = "Up", rewards = {up = 1}}, {name = "Down", rewards = {cost = 7}}, {name = "Spare"}]
transitions = [{from = "Up", to = "Down", rate = 0.25}]
measures = [{name = "Cost", type = "time-average", reward = "cost"}, {name = "Never", type = "sample-average", reward = "cost", when = "up"}]`

const offset = `states = [{name = "A", rewards = {r = 1e15}}, {name = "B", rewards = {r = "1e15 + 1"}}]
transitions = [{from = "A", to = "B", rate = 1}, {from = "B", to = "A", rate = 2}]
measures = [{name = "Spread", type = "time-variance", reward = "r"}]`

const timeless = `duration = "t"
states = [{name = "A", rewards = {t = 0, r = 1}}, {name = "B"}]
transitions = [{from = "A", to = "B", probability = 1}, {from = "B", to = "A", probability = 1}]
measures = [{name = "Time", type = "time-average", reward = "r"}]`

func example(name string) string { return library.Example{Name: name}.Text() }

func TestClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		want map[string]float64
		note string
	}{
		"examples 2.4 and 2.9": {caseText(t, "conditional-average"), map[string]float64{
			"Mean": 1, "Variance": 4.5, "A.probability": 0, "B.probability": 0, "C.probability": 12.0 / 26,
			"D.probability": 6.0 / 26, "E.probability": 3.0 / 26, "F.probability": 2.0 / 26, "G.probability": 3.0 / 26,
		}, "transient: A, B; the mean number of steps until the chain leaves them for good is 3"},
		"rare state": {caseText(t, "rare-state"), map[string]float64{"Mean": 1002 / (3 + 1e-6)}, ""},
		"stretches": {stretches, map[string]float64{
			"Visits": 2, "Time": 33.0 / 7, "While": 13.0 / 5, "When": 6, "Spread": 12, "B.probability": 1.0 / 3,
		}, "period 3"},
		"loops":       {loops, map[string]float64{"Visits": 2.0 / 3, "Time": 0.25, "Spread": 3.0 / 16}, ""},
		"absorbed":    {absorbed, map[string]float64{"Cost": 7, "Never": math.NaN(), "Down.probability": 1}, "unreachable from the initial state: Spare"},
		"offset":      {offset, map[string]float64{"Spread": 2.0 / 9}, ""},
		"timeless":    {timeless, map[string]float64{"Time": math.NaN(), "A.probability": 0.5}, ""},
		"two-servers": {example("two-servers"), map[string]float64{"Availability": 1.1 / 1.105, "Capacity": 2.1 / 1.1}, ""},
		"decoder":     {example("decoder"), map[string]float64{"Size": 15, "SizeVariance": 225, "Decoding": 5.7 / 8.7}, "for good is 50"},
		"ruin":        {example("ruin"), map[string]float64{"Rich.probability": 4.0 / 13, "Coins": 16.0 / 13}, "for good is 3.84615"},
	} {
		for _, method := range methods {
			t.Run(name+"/"+method, func(t *testing.T) {
				solution := solve(t, c.text, method)
				expect(t, solution.Values, c.want)
				expectNote(t, solution.Notes, c.note)
			})
		}
	}
}

func TestEachClassHasItsOwnResults(t *testing.T) {
	const text = `initial = {S = 0.5, A = 0.5}
states = [{name = "S"}, {name = "A", rewards = {r = 2, c = 1}}, {name = "B", rewards = {r = 4}}, {name = "Z", rewards = {r = 11}}]
transitions = [{from = "S", to = "A", probability = 0.5}, {from = "S", to = "Z", probability = 0.5},
  {from = "A", to = "B", probability = 1}, {from = "B", to = "A", probability = 1}, {from = "Z", to = "Z", probability = 1}]
measures = [{name = "All", type = "sample-average", reward = "r"}, {name = "Some", type = "sample-average", reward = "r", when = "c"}]`
	for _, method := range methods {
		s := solve(t, text, method)
		if len(s.Classes) != 2 || s.Classes[0].Period != 2 || s.Classes[0].Probability != 0.75 || s.Classes[1].Name != "Z" {
			t.Fatalf("%s: %+v", method, s.Classes)
		}
		expect(t, s.Values, map[string]float64{"All": 5, "Some": math.NaN(), "A.probability": 0.375, "Z.probability": 0.25})
		expect(t, s.Classes[0].Values, map[string]float64{"All": 3, "Some": 2, "A.probability": 0.5})
		expect(t, s.Classes[1].Values, map[string]float64{"All": 11, "Some": math.NaN()})
	}
}

func TestTheReducedChainOfExamples26And27(t *testing.T) {
	text := strings.Replace(caseText(t, "conditional-average"), `initial = "A"`, `initial = {A = 0.75, C = 0.25}`, 1)
	reduced := solve(t, text, "reduction").Derived.Text
	const transitions = `transitions = [
  { from = "B", to = "B", probability = 0.5 },
  { from = "B", to = "D", probability = 0.5 },
  { from = "D", to = "D", probability = 0.5 },
  { from = "D", to = "E", probability = "5/12" },
  { from = "D", to = "G", probability = "1/12" },
  { from = "E", to = "D", probability = 1 },
  { from = "G", to = "E", probability = "1/6" },
  { from = "G", to = "G", probability = "5/6" },
]`
	if !strings.Contains(reduced, transitions) || !strings.Contains(reduced, "initial = { B = 0.75, D = 0.25 }") {
		t.Errorf("the reduced chain is\n%s", reduced)
	}
	expect(t, solve(t, reduced, "direct").Values, map[string]float64{"Mean": 1, "Variance": 4.5, "D.probability": 0.5, "G.probability": 0.25})
}

// queue is M/M/1/K at load 1/2, with the mean of the jobs in its even states.
func queue(states int) string {
	var b strings.Builder
	b.WriteString("states = [\n")
	for i := range states {
		fmt.Fprintf(&b, "{name = \"N%d\", rewards = {n = %[1]d, even = %d, far = %t}},\n", i, 1-i%2, i > 2000)
	}
	b.WriteString("]\ntransitions = [\n")
	for i := 1; i < states; i++ {
		fmt.Fprintf(&b, "{from = \"N%d\", to = \"N%d\", rate = 1}, {from = \"N%[2]d\", to = \"N%[1]d\", rate = 2},\n", i-1, i)
	}
	return b.String() + `]
measures = [{name = "Jobs", type = "time-average", reward = "n"}, {name = "Even", type = "time-average", reward = "n", while = "even"}]`
}

func TestALargeChain(t *testing.T) {
	text := queue(5000)
	for _, method := range methods {
		expect(t, solve(t, text, method).Values, map[string]float64{"Jobs": 1, "Even": 2.0 / 3, "N500.probability": 0x1p-501})
	}
	// Probabilities below 1e-600 cannot be held, so there is no number to give.
	expect(t, solve(t, strings.Replace(text, `while = "even"`, `while = "far"`, 1), "direct").Values, map[string]float64{"Even": math.NaN()})

	model := read(text).Model
	if _, err := model.Solve(t.Context(), kind.Request{MaxStates: 100}); err == nil || !strings.Contains(err.Error(), "5000 states") {
		t.Errorf("over the limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, method := range methods {
		if _, err := model.Solve(ctx, kind.Request{Method: method}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled: %v", method, err)
		}
	}
}

func TestTheExportIsTheGenerator(t *testing.T) {
	var b strings.Builder
	must(t, solve(t, loops, "direct").Chain.WriteMatrixMarket(&b))
	for _, entry := range []string{"1 1 -3\n", "1 2 3\n", "2 1 1\n", "2 2 -1\n"} {
		if !strings.Contains(b.String(), entry) {
			t.Errorf("%q is not in\n%s", entry, &b)
		}
	}
}

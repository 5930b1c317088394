package markov_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/markov"
)

// randomChain has self-loops and parallel transitions, and often transient, absorbing or unreachable states.
// It has every type of measure, with each kind of condition.
func randomChain(seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 9))
	n, isContinuous := 2+random.IntN(7), random.IntN(2) == 0
	var states, transitions, measures []string
	for s := range n {
		states = append(states, fmt.Sprintf(`{name = "S%d", rewards = {r = %d, c = %d, d = %d, t = %d}}`,
			s, 1+random.IntN(9), random.IntN(2), random.IntN(2), random.IntN(4)))
		weights, sum := make([]int, 1+random.IntN(3)), 0
		for i := range weights {
			weights[i] = 1 + random.IntN(4)
			sum += weights[i]
		}
		for _, w := range weights {
			weight := fmt.Sprintf(`probability = "%d/%d"`, w, sum)
			if isContinuous {
				weight = fmt.Sprint("rate = ", w)
			}
			transitions = append(transitions, fmt.Sprintf(`{from = "S%d", to = "S%d", %s}`, s, random.IntN(n), weight))
		}
	}
	for _, typ := range markov.MeasureTypes() {
		for _, condition := range []string{"", `, when = "c"`, `, while = "d"`} {
			measures = append(measures, fmt.Sprintf(`{name = "M%d", type = %q, reward = "r"%s}`, len(measures), typ, condition))
		}
	}
	text := fmt.Sprintf("initial = {S0 = 0.25, S1 = 0.75}\nstates = [%s]\ntransitions = [%s]\nmeasures = [%s]\n",
		strings.Join(states, ",\n"), strings.Join(transitions, ",\n"), strings.Join(measures, ",\n"))
	if !isContinuous && random.IntN(2) == 0 {
		text += `duration = "t"`
	}
	return text
}

func TestReductionPreservesEveryResult(t *testing.T) {
	for seed := range uint64(200) {
		text := randomChain(seed)
		whole, reduced := solve(t, text, "direct"), solve(t, text, "reduction")
		derived := solve(t, reduced.Derived.Text, "direct")
		for i, want := range whole.Values {
			if got := reduced.Values[i]; got.Name != want.Name || !isNear(got.Value, want.Value, 1e-11) {
				t.Fatalf("seed %d: reduction gives %v, want %v\n%s", seed, got, want, text)
			}
			if got, ok := derived.Value(want.Name); ok && want.Name[0] == 'M' && !isNear(got.Value, want.Value, 1e-11) {
				t.Fatalf("seed %d: the reduced chain gives %v, want %v\n%s", seed, got, want, reduced.Derived.Text)
			}
		}
	}
}

func TestRunsAgreeWithTheSolver(t *testing.T) {
	dir, judged := t.TempDir(), 0
	for seed := range uint64(20) {
		text := randomChain(seed)
		report := simulate(t, dir, text, engine.Options{Seed: 1, Accuracy: 0.9})
		if report.Stop != engine.Accurate && report.Stop != engine.Finished {
			t.Fatalf("seed %d: stopped as %q: %v %q\n%s", seed, report.Stop, report.Error, report.Notes, text)
		}
		judged += agree(t, text, report)
	}
	if judged < 20*10 {
		t.Errorf("only %d results could be judged", judged)
	}
}

package asd

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// opposedTasks is the thesis's case 5, and opposedResponses are those of its whole Markov chain.
const opposedTasks = `blocks = [{name = "A"}, {name = "B", parent = "A"}]
tasks = [
  {name = "S", mode = "sync", rate = 0.1, calls = [["A", 3], ["B", 2]]},
  {name = "AS", mode = "async", rate = 0.3, calls = [["B", 2], ["A", 1]]},
]
`

var opposedResponses = []float64{13.3586, 18.2142}

func responsesBy(t *testing.T, solve solver, m *model) []float64 {
	t.Helper()
	solved, err := solve(m, t.Context(), kind.Request{MaxStates: 1e6, Progress: func(kind.Progress) {}}, &kind.Solution{})
	if err != nil {
		t.Fatal(err)
	}
	responses := make([]float64, len(m.tasks))
	for i := range responses {
		responses[i] = solved.pathTime(m, i)
	}
	return responses
}

func architectureOf(t *testing.T, text string) *model {
	t.Helper()
	file := kind.Load(syntax.NewSource("tree.toml", "format = 1\nkind = \"asd\"\n"+text), []kind.Kind{Kind}, nil)
	m, ok := file.Model.(*model)
	if !ok || len(file.Problems) > 0 {
		t.Fatalf("%v in\n%s", file.Problems, text)
	}
	return m
}

func TestForwardingIsExactWhereTheAnswerIsKnown(t *testing.T) {
	const one, two = `blocks = [{name = "A"}]`, `blocks = [{name = "A"}, {name = "B", parent = "A"}]`
	for _, c := range []struct {
		name, blocks, tasks string
		want                []float64
	}{
		{"one block", one, `{name = "S", mode = "sync", rate = 0.1, calls = [["A", 3]]}, {name = "AS", mode = "async", rate = 0.45, calls = [["A", 2]]}`,
			[]float64{47.586207, 21.562874}},
		{"two sorts of call", one, `{name = "S", mode = "sync", rate = 0.2, calls = [["A", 2]]}, {name = "Short", mode = "async", rate = 0.3, calls = [["A", 0.5]]},
			{name = "Long", mode = "async", rate = 0.1, calls = [["A", 4]]}`, []float64{2 + 3.868230, 0.5 + 4.540100, 4 + 4.540100}},
		{"Pollaczek and Khinchine", one, `{name = "AS", mode = "async", rate = 0.25, calls = [["A", "erlang(2, 2)"]]}`, []float64{3.5}},
		{"a tandem", two, `{name = "AS", mode = "async", rate = 0.1, calls = [["B", 2], ["A", 4]]}`, []float64{2/0.8 + 4/0.6}},
		{"sync calls alone", two, `{name = "S", mode = "sync", rate = 0.1, calls = [["A", 3], ["B", 2], ["B", 1], ["A", 4]]}`, []float64{10}},
	} {
		got := responsesBy(t, (*model).solveForward, architectureOf(t, c.blocks+"\ntasks = ["+c.tasks+"]\n"))
		for i, want := range c.want {
			if !(math.Abs(got[i]-want) < 1e-5) {
				t.Errorf("%s: got %v, want %v", c.name, got, c.want)
			}
		}
	}
}

func TestForwardingIsWithinOnePercentOfOpposedTasks(t *testing.T) {
	m := architectureOf(t, opposedTasks)
	out, err := m.Solve(t.Context(), kind.Request{Method: byForwarding, MaxStates: 1e6})
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]float64{"S.response": 13.3586, "AS.response": 18.2142, "S.throughput": 1 / 23.3586, "A.utilisation": 0.761} {
		if got, _ := out.Value(name); !(math.Abs(got.Value/want-1) < 0.01) {
			t.Errorf("%s = %v, want %v", name, got.Value, want)
		}
	}
	if out.Exact || len(out.Warnings) == 0 || len(out.Series) < 2 {
		t.Errorf("it must say that it approximates, and give its rounds: %v, %v", out.Warnings, out.Series)
	}
}

// The method is kept on this condition.
func TestForwardingHalvesTheErrorOfPropagation(t *testing.T) {
	var plain, forwarding float64
	for seed := uint64(2001); seed <= 2010; seed++ {
		m := sharingTree(t, seed)
		played := playOut(m, seed, 1_000_000).responses
		before, after := responsesBy(t, (*model).solvePropagation, m), responsesBy(t, (*model).solveForward, m)
		for i, want := range played {
			plain += math.Abs(before[i]/want - 1)
			forwarding += math.Abs(after[i]/want - 1)
		}
	}
	if !(forwarding < plain/2) {
		t.Errorf("the errors add up to %.3f, and those of propagation to %.3f", forwarding, plain)
	}
}

func TestPlayingOutAgreesWithTheChain(t *testing.T) {
	for i, got := range playOut(architectureOf(t, opposedTasks), 1, 4_000_000).responses {
		if want := opposedResponses[i]; !(math.Abs(got/want-1) < 0.02) {
			t.Errorf("task %d: got %v, want %v", i, got, want)
		}
	}
}

func TestForwardingDoesNotDependOnTheUnitOfTime(t *testing.T) {
	want := responsesBy(t, (*model).solveForward, architectureOf(t, opposedTasks))
	for _, unit := range []float64{1e-9, 1e6} {
		text := strings.NewReplacer("0.1", fmt.Sprint(0.1/unit), "0.3", fmt.Sprint(0.3/unit),
			" 1]", fmt.Sprintf(" %g]", unit), " 2]", fmt.Sprintf(" %g]", 2*unit), " 3]", fmt.Sprintf(" %g]", 3*unit)).Replace(opposedTasks)
		for i, got := range responsesBy(t, (*model).solveForward, architectureOf(t, text)) {
			if !(math.Abs(got/unit/want[i]-1) < 1e-5) {
				t.Errorf("unit %g, task %d: got %v, want %v", unit, i, got/unit, want[i])
			}
		}
	}
}

func TestForwardingRefuses(t *testing.T) {
	for reason, text := range map[string]string{
		"a processor for each block": "cpu = \"shared\"\n" + opposedTasks,
		"both sync and async":        strings.Replace(opposedTasks, `["B", 2]]`, `["B", 2], ["A", 0.1, "async"]]`, 1),
		"too many calls":             strings.Replace(opposedTasks, `["A", 3],`, strings.Repeat(`["A", 3],`, 500), 1),
	} {
		_, err := architectureOf(t, text).solveForward(t.Context(), kind.Request{Progress: func(kind.Progress) {}}, &kind.Solution{})
		if refusal, ok := errors.AsType[*kind.Refusal](err); !ok || !strings.Contains(refusal.Reason, reason) {
			t.Errorf("got %v, want a refusal with %q", err, reason)
		}
	}
}

func TestForwardingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := architectureOf(t, opposedTasks).solveForward(ctx, kind.Request{Progress: func(kind.Progress) { cancel() }}, &kind.Solution{})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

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

const (
	jointOne   = `blocks = [{name = "A"}]`
	jointPair  = `blocks = [{name = "A"}, {name = "B", parent = "A"}]`
	jointLine  = `blocks = [{name = "A"}, {name = "B", parent = "A"}, {name = "C", parent = "B"}]`
	jointFork  = `blocks = [{name = "A"}, {name = "B", parent = "A"}, {name = "C", parent = "A"}]`
	jointShare = "cpu = \"shared\"\n"
)

// jointModel reads some blocks with tasks T1, T2 …, each written as its mode, rate and calls.
func jointModel(t *testing.T, head string, tasks ...string) *model {
	t.Helper()
	var text strings.Builder
	text.WriteString("kind = \"asd\"\n" + head + "\n")
	for i, task := range tasks {
		parts := strings.SplitN(task, " ", 3)
		fmt.Fprintf(&text, "[[tasks]]\nname = \"T%d\"\nmode = %q\nrate = %s\ncalls = [%s]\n", i+1, parts[0], parts[1], parts[2])
	}
	file := kind.Load(syntax.NewSource("joint.toml", text.String()), []kind.Kind{Kind}, nil)
	if file.HasErrors() {
		t.Fatal(file.Problems)
	}
	return file.Model.(*model)
}

func jointRequest(method string, states int) kind.Request {
	return kind.Request{Method: method, MaxStates: states, Progress: func(kind.Progress) {}}
}

func jointCase4(t *testing.T, think, rate string) *model {
	t.Helper()
	return jointModel(t, jointPair, "sync "+think+` ["A", 3], ["B", 2]`, "async "+rate+` ["B", 2]`, `async 0.3 ["A", 1]`)
}

func TestChainGivesKnownValues(t *testing.T) {
	type values map[string]float64
	// mg1 is the wait of Pollaczek and Khinchine, from the rate and two moments of the service.
	mg1 := func(rate, m1, m2 float64) float64 { return rate * m2 / (2 * (1 - rate*m1)) }
	for _, c := range []struct {
		name   string
		model  *model
		within float64
		want   values
	}{
		{"case 1", jointModel(t, jointOne, `sync 0.1 ["A", 3]`, `async 0.1 ["A", 2]`), 1e-6,
			values{"T1.response": 3.658968, "T2.response": 3.323635, "A.utilisation": 0.419636}},
		{"case 1, heavy", jointModel(t, jointOne, `sync 0.1 ["A", 3]`, `async 0.45 ["A", 2]`), 1e-6,
			values{"T1.response": 47.586207, "T2.response": 21.562874, "A.utilisation": 0.952096}},
		{"case 4", jointCase4(t, "0.1", "0.05"), 5e-5, values{"T1.response": 6.2754, "T2.response": 2.4953, "T3.response": 3.2615}},
		{"case 5", jointModel(t, jointPair, `sync 0.1 ["A", 3], ["B", 2]`, `async 0.3 ["B", 2], ["A", 1]`), 5e-5,
			values{"T1.response": 13.3586, "T2.response": 18.2142}},
		{"shared processor", jointModel(t, jointShare+jointPair, `sync 0.1 ["A", 3], ["B", 2]`, `async 0.2 ["B", 2], ["A", 1]`), 5e-5,
			values{"T1.response": 12.0009, "T2.response": 15.5108}},
		{"case 6", jointModel(t, jointOne, `sync 0.2 ["A", 2]`, `async 0.3 ["A", 0.5]`, `async 0.1 ["A", 4]`), 1e-6,
			values{"A.syncWait": 3.868230, "A.asyncWait": 4.540100, "A.utilisation": 0.734023}},
		{"tandem", jointModel(t, jointLine, `async 0.1 ["C", 3], ["B", 2], ["A", 4]`), 1e-5, values{"T1.response": 3/0.7 + 2/0.8 + 4/0.6}},
		{"sync tasks alone", jointModel(t, jointFork, `sync 0.3 ["A", 1], ["B", 2], ["A", 1], ["C", 3]`, `sync 0.1 ["A", 2], ["A", 1]`), 1e-12,
			values{"T1.response": 7, "T2.response": 3, "T1.throughput": 0.75 / 8.5, "A.utilisation": 6 / 8.5, "C.utilisation": 0.75 * 3 / 8.5}},
		{"Erlang", jointModel(t, jointOne, `async 0.3 ["A", "erlang(3, 2)"]`), 1e-8, values{"A.asyncWait": mg1(0.3, 2, 4+4.0/3)}},
		{"hyperexponential", jointModel(t, jointOne, `async 0.3 ["A", "hyperexp(0.9, 1, 10)"]`), 1e-7, values{"A.asyncWait": mg1(0.3, 1.9, 21.8)}},
		{"a rare long call", jointModel(t, jointOne, `async 1 ["A", 0.1]`, `async 1e-12 ["A", 500]`), 1e-9,
			values{"A.asyncWait": mg1(1, 0.1+5e-10, 0.02+5e-7)}},
		{"a handler that calls down", jointModel(t, jointPair, `async 0.2 ["A", 1], ["B", 2, "sync"]`), 1e-8,
			values{"T1.response": 3 + mg1(0.2, 3, 14), "A.utilisation": 0.6, "B.utilisation": 0.4}},
		// What leaves B is Poisson, so A is an M/G/1 queue, in which the order of unlike calls matters.
		{"unlike calls in one queue", jointModel(t, jointPair, `async 0.05 ["B", 1], ["A", 1]`, `async 0.05 ["A", 0.5]`), 1e-7,
			values{"T1.response": 1/0.95 + 1 + mg1(0.1, 0.75, 1.25), "T2.response": 0.5 + mg1(0.1, 0.75, 1.25)}},
		// The spawned call has priority, so the next task waits for it if it comes first: with the probability 1/2.
		{"a spawn at the end", jointModel(t, jointOne, `sync 0.5 ["A", 1], ["A", 2, "async"]`), 1e-9,
			values{"T1.return": 2, "T1.response": 4, "T1.throughput": 0.25}},
		// The task is alone, and ends with the longer of two exponential times.
		{"a spawn beside the task", jointModel(t, jointFork, `sync 1e-8 ["A", 1], ["B", 1], ["B", 3, "async"], ["C", 2]`), 1e-6,
			values{"T1.return": 4, "T1.response": 2 + 3 + 2 - 1.2}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var out kind.Solution
			solved, err := c.model.solveChain(t.Context(), jointRequest("", 2_000_000), &out)
			if err != nil {
				t.Fatal(err)
			}
			if !out.Exact || out.Truncation > 1e-6 || len(out.Warnings) > 0 {
				t.Errorf("exact is %v, with %g cut off and the warnings %q", out.Exact, out.Truncation, out.Warnings)
			}
			c.model.report(solved, &out)
			for name, want := range c.want {
				if got, _ := out.Value(name); !(math.Abs(got.Value-want) <= c.within) {
					t.Errorf("%s is %.10g, want %.10g", name, got.Value, want)
				}
			}
		})
	}
}

func TestCoarseChainSaysHowCoarse(t *testing.T) {
	for think, want := range map[string][]float64{"0.1": {32.4687, 10.4709, 51.6378}, "1": {29.9225, 10.6468, 55.5627}} {
		m := jointCase4(t, think, "0.4")
		var out kind.Solution
		solved, err := m.solveChain(t.Context(), jointRequest(byChain, 100_000), &out)
		if err != nil {
			t.Fatal(err)
		}
		if out.Exact || out.States > 100_000 || len(out.Warnings) != 1 || len(out.Facts) != 1 {
			t.Fatalf("exact is %v at %d states, with the warnings %q", out.Exact, out.States, out.Warnings)
		}
		var stated, worst float64
		if _, err := fmt.Sscan(out.Facts[0].Text, &stated); err != nil {
			t.Fatal(err)
		}
		for i, response := range want {
			worst = max(worst, math.Abs(solved.pathTime(m, i)/response-1))
		}
		if worst > stated || worst < stated/20 {
			t.Errorf("the error is %g, but is said to be %g", worst, stated)
		}
	}
}

func TestChainCompletionEqualsSumWhereCallsFollowEachOther(t *testing.T) {
	m := jointModel(t, jointPair, `sync 0.1 ["A", 1], ["B", "erlang(2, 1)"], ["B", 1, "async"]`, `async 0.05 ["B", 1]`)
	system, first := m.jointSystem()
	options := jointOptions(jointRequest(byChain, 200_000))
	solved, err := system.Solve(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	got, err := solved.Completion(t.Context(), first[0], options)
	if want := m.jointMeasures(solved, first).tasks[0].response; err != nil || !(math.Abs(got/want-1) < 1e-6) {
		t.Errorf("following a task gives %v (%v), but Little's law %v", got, err, want)
	}
}

func TestChainRefuses(t *testing.T) {
	var blocks, tasks []string
	for i := range 200 {
		blocks = append(blocks, fmt.Sprintf(`{name = "L%d", parent = "A"}`, i))
		tasks = append(tasks, fmt.Sprintf(`async 0.001 ["L%d", 1], ["A", 1]`, i))
	}
	for _, c := range []struct {
		model  *model
		states int
		says   string
	}{
		{jointModel(t, "cpu = \"round-robin\"\nquantum = 0.1\n"+jointOne, `async 0.1 ["A", 1]`), 1000, "round robin"},
		{jointModel(t, jointOne, `async 0.1 ["A", "constant(1)"]`), 1000, "call 1 of T1 takes"},
		{jointModel(t, jointOne, `async 0.1 ["A", "uniform(1, 2)"]`), 1000, "call 1 of T1 takes uniform"},
		{jointCase4(t, "0.1", "0.4"), 3000, "needs more than 3000 states"},
		{jointCase4(t, "0.1", "0.4"), 1, "needs more than 1 states"},
		{jointModel(t, jointOne, `async 0.5 ["A", 2]`), 5000, "needs more than 5000 states"},
		{jointModel(t, jointOne, `async 0.6 ["A", 2]`), 2_000_000, "block A is unstable: its load is 1.2,"},
		// The work is only 0.7, but the sync task hardly ever leaves B more than half of the processor.
		{jointModel(t, jointShare+jointPair, `sync 100 ["A", 1]`, `async 0.7 ["B", 1]`), 2_000_000, "block B is unstable"},
		{jointModel(t, `blocks = [{name = "A"}, `+strings.Join(blocks, ", ")+"]", tasks...), 2_000_000, "needs more than 60000 states"},
	} {
		_, err := c.model.solveChain(t.Context(), jointRequest("", c.states), new(kind.Solution))
		if refusal, ok := errors.AsType[*kind.Refusal](err); !ok || !strings.Contains(refusal.Reason, c.says) || refusal.Advice == "" {
			t.Errorf("got %v, want a refusal with advice that says %q", err, c.says)
		}
	}
}

func TestChainStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, most := jointRequest(byChain, 2_000_000), 0
	r.Progress = func(p kind.Progress) {
		if most = max(most, p.States); most > 1000 {
			cancel()
		}
	}
	if _, err := jointCase4(t, "1", "0.4").solveChain(ctx, r, new(kind.Solution)); !errors.Is(err, context.Canceled) || most > 20_000 {
		t.Errorf("got %v after %d states", err, most)
	}
}

func TestChainExportsItsStates(t *testing.T) {
	var out kind.Solution
	if _, err := jointModel(t, jointPair, `sync 0.1 ["A", 4], ["B", 2]`).solveChain(t.Context(), jointRequest(byChain, 100), &out); err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := errors.Join(out.Chain.(kind.LabelledChain).WritePRISMStates(&text), out.Chain.WritePRISM(&text)); err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{"0:(0,0,0,0,0)", "1:(1,1,1,0,0)", "2:(2,1,0,1,2)", "0 1 0.1", "1 2 0.25", "2 0 0.5"} {
		if !strings.Contains(text.String(), line+"\n") {
			t.Errorf("%q is not in\n%s", line, &text)
		}
	}
}

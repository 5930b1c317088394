package asd

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// treeOf reads a model in which A has the children B and C, and B the child D. A task is "MODE RATE CALLS".
func treeOf(t *testing.T, tasks ...string) *model {
	t.Helper()
	return withBlocks(t, `{name="A"}, {name="B", parent="A"}, {name="C", parent="A"}, {name="D", parent="B"}`, tasks)
}

func withBlocks(t *testing.T, blocks string, tasks []string) *model {
	t.Helper()
	var text strings.Builder
	fmt.Fprintf(&text, "kind = \"asd\"\nblocks = [%s]\ntasks = [\n", blocks)
	for i, task := range tasks {
		words := strings.SplitN(task, " ", 3)
		fmt.Fprintf(&text, "{name=\"T%d\", mode=%q, rate=%s, calls=[%s]},\n", i+1, words[0], words[1], words[2])
	}
	file := kind.Load(syntax.NewSource("tree.toml", text.String()+"]\n"), []kind.Kind{Kind}, nil)
	if file.HasErrors() {
		t.Fatal(file.Problems)
	}
	return file.Model.(*model)
}

func solvedWith(t *testing.T, m *model, method string) *kind.Solution {
	t.Helper()
	s, err := m.Solve(context.Background(), kind.Request{Method: method, MaxStates: 200_000})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func responsesNear(t *testing.T, s *kind.Solution, share float64, want ...float64) {
	t.Helper()
	for i, want := range want {
		got, _ := s.Value(fmt.Sprintf("T%d.response", i+1))
		if !(math.Abs(got.Value-want) <= share*want) {
			t.Errorf("%s: T%d.response = %.7g, want %.7g within a share of %g", s.Method, i+1, got.Value, want, share)
		}
	}
}

func responsesOf(m *model, s *kind.Solution) (responses []float64) {
	for _, task := range m.tasks {
		v, _ := s.Value(task.name + responseSuffix)
		responses = append(responses, v.Value)
	}
	return responses
}

func TestPropagationGivesThePublishedFigures(t *testing.T) {
	three := func(think, rate string) *model {
		return treeOf(t, `sync `+think+` ["A",3],["B",2]`, `async `+rate+` ["B",2]`, `async 0.3 ["A",1]`)
	}
	for _, c := range []struct {
		model *model
		want  []float64
	}{
		{three("0.1", "0.05"), []float64{6.2769, 2.4953, 3.2619}},
		{three("0.1", "0.4"), []float64{32.0443, 10.4757, 51.4759}},
		{three("1", "0.4"), []float64{30.3177, 10.6386, 55.5294}},
		{treeOf(t, `sync 0.1 ["A",3],["B",2]`, `async 0.3 ["B",2],["A",1]`), []float64{12.9604, 16.0607}},
	} {
		s := solvedWith(t, c.model, byPropagation)
		responsesNear(t, s, 2e-5, c.want...)
		if s.Exact || len(s.Series) == 0 {
			t.Fatalf("exact %v, with %d curves", s.Exact, len(s.Series))
		}
		responsesNear(t, s, 1e-12, s.Series[0].Y[len(s.Series[0].Y)-1])
	}
}

func TestBlockAgreesWithTheJointChain(t *testing.T) {
	for name, tasks := range map[string][]string{
		"several sync tasks": {`sync 0.1 ["A",3],["A",1]`, `sync 0.3 ["A","erlang(2, 0.5)"]`, `async 0.2 ["A",2]`},
		"repeated visits":    {`sync 0.1 ["A",1],["B",3],["C",0.2],["B",1],["D",1],["A",2]`, `sync 0.2 ["A",1],["C",2]`, `async 0.2 ["B",2]`},
		"fed by M/M/1":       {`sync 0.1 ["A",3],["C",2]`, `async 0.2 ["B",1],["A","hyperexp(0.5, 1, 2)"]`},
	} {
		t.Run(name, func(t *testing.T) {
			m := treeOf(t, tasks...)
			responsesNear(t, solvedWith(t, m, byBlock), 1e-4, responsesOf(m, solvedWith(t, m, byChain))...)
			if !solvedWith(t, m, byPropagation).Exact {
				t.Error("propagation does not know that it is exact")
			}
		})
	}
}

func TestBlockWithoutContention(t *testing.T) {
	responsesNear(t, solvedWith(t, treeOf(t, `sync 0.1 ["A",3],["B","constant(2)"],["D",4]`), byBlock), 1e-12, 9)
	// Pollaczek and Khinchine: 2 + 0.3·4 / (2·0.4).
	responsesNear(t, solvedWith(t, treeOf(t, `async 0.3 ["D","constant(2)"]`), byBlock), 1e-12, 3.5)
	responsesNear(t, solvedWith(t, treeOf(t, `async 0.1 ["D",3],["B",2],["A",4]`), byBlock), 1e-12, 3/.7+2/.8+4/.6)
}

func TestBlockAndPropagationRefuse(t *testing.T) {
	for _, c := range []struct {
		method, says string
		tasks        []string
	}{
		{byBlock, "wait at both A and B", []string{`sync 0.1 ["A",3],["B",2]`, `async 0.1 ["B",2]`, `async 0.1 ["A",2]`}},
		{byBlock, "no Poisson stream", []string{`async 0.1 ["B",1],["A",1]`, `async 0.1 ["B",3]`}},
		{byBlock, "no phase-type", []string{`sync 0.1 ["A","constant(3)"]`, `async 0.1 ["A",2]`}},
		{byBlock, "phases in a level", []string{`sync 0.1 ["A","erlang(900, 3)"]`, `async 0.1 ["A",2]`}},
		{byPropagation, "both sync and async", []string{`async 0.1 ["B",1],["D",1,"sync"]`}},
	} {
		_, err := treeOf(t, c.tasks...).Solve(context.Background(), kind.Request{Method: c.method, MaxStates: 1000})
		if refusal, ok := errors.AsType[*kind.Refusal](err); !ok || !strings.Contains(refusal.Reason, c.says) || !strings.Contains(refusal.Advice, "run") {
			t.Errorf("got %v, want a refusal with %q", err, c.says)
		}
	}
}

// Stand-ins of at most 10 phases, with their extrapolation, against the true phases.
func TestPropagationOfRegularTimes(t *testing.T) {
	m := treeOf(t, `sync 0.1 ["A","erlang(40, 3)"]`, `async 0.3 ["A","erlang(40, 2)"]`)
	want := responsesOf(m, solvedWith(t, m, byBlock))
	s := solvedWith(t, treeOf(t, `sync 0.1 ["A","erlang(40, 3)"]`, `async 0.3 ["A","erlang(40, 2)"]`, `async 0.1 ["D",1]`, `async 0.1 ["D",2],["B",1]`), byPropagation)
	responsesNear(t, s, 0.002, want...)
	if s.Exact {
		t.Error("stand-ins are called exact")
	}
}

func TestMergedSitesFollowDetailedOnes(t *testing.T) {
	m := treeOf(t, `sync 0.06 ["A",1],["B",2],["C",1],["B",1],["D",1]`, `sync 0.04 ["A",0.5],["C",2]`, `sync 0.02 ["A",1],["B",1]`, `async 0.2 ["B",1.5]`)
	p := newPropagation(m)
	p.sites[0].detailed = false
	if err := p.run(context.Background(), kind.Request{Progress: func(kind.Progress) {}}); err != nil {
		t.Fatal(err)
	}
	responsesNear(t, solvedWith(t, m, byBlock), 0.01, p.history[0].responses...)
}

// A caller that hardly thinks couples all the blocks of a deep tree strongly.
func TestPropagationConvergesOnADeepBusyTree(t *testing.T) {
	blocks, tasks := `{name="B0"}`, []string{`sync 1 ["B0",1]`}
	for b := 1; b < 15; b++ {
		blocks += fmt.Sprintf(`, {name="B%d", parent="B%d"}`, b, b-1)
		tasks[0] += fmt.Sprintf(`,["B%d",1]`, b)
		tasks = append(tasks, fmt.Sprintf(`async 0.7 ["B%d",1]`, b))
	}
	s := solvedWith(t, withBlocks(t, blocks, tasks), byPropagation)
	// The caller comes to the last block so seldom that it finds M/M/1 in equilibrium, and waits ρ/(1-ρ)².
	if got, _ := s.Value("B14.syncWait"); math.Abs(got.Value/(0.7/0.09)-1) > 0.02 {
		t.Errorf("the last block's sync wait is %v", got.Value)
	}
	if !strings.Contains(strings.Join(s.Warnings, " "), "backlog") {
		t.Errorf("the warnings are %q", s.Warnings)
	}
}

func TestBlockGivesTheMomentsOfBothWaits(t *testing.T) {
	s := solvedWith(t, treeOf(t, `sync 0.1 ["A",3]`, `async 0.1 ["A",2]`, `async 0.3 ["C",2]`), byBlock)
	for name, want := range map[string]float64{
		"A.syncFindsBusy": .207283, "A.syncFindsQueue": .056305, "A.syncWaitMoment2": 5.019347, "A.syncWaitMoment3": 65.12382,
		"C.asyncWaitMoment2": .6 * 2 * 25, "C.asyncWaitMoment3": .6 * 6 * 125, // M/M/1
	} {
		if got, _ := s.Value(name); !(math.Abs(got.Value/want-1) < 1e-5) {
			t.Errorf("%s = %v, want %v", name, got.Value, want)
		}
	}
}

func TestPropagationStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	m := treeOf(t, `sync 0.1 ["A",3],["B",2]`, `async 0.3 ["B",2],["A",1]`)
	if _, err := m.Solve(ctx, kind.Request{Method: byPropagation, Progress: func(kind.Progress) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTallyKeepsAShortCallAfterALongOne(t *testing.T) {
	long := tally{}.plus(1, [3]float64{1e9, 1e18, 1e27})
	if got, want := long.plus(1, [3]float64{1e-3, 1e-6, 1e-9}).minus(long), [3]float64{1e-3, 1e-6, 1e-9}; math.Abs(got[0]/want[0]-1) > 1e-12 || got[1] != want[1] || got[2] != want[2] {
		t.Errorf("got %v", got)
	}
}

// randomWalks returns a model with walks up and down a random tree, whose times span two decades.
func randomWalks(t *testing.T, random *rand.Rand, size int) *model {
	t.Helper()
	blocks, parent, children := `{name="B0"}`, make([]int, size), make([][]int, size)
	for b := 1; b < size; b++ {
		parent[b] = max(0, b-1-random.IntN(3))
		children[parent[b]] = append(children[parent[b]], b)
		blocks += fmt.Sprintf(`, {name="B%d", parent="B%d"}`, b, parent[b])
	}
	call := func(b int, mean float64) string {
		shapes := []string{"exp(%v)", "exp(%v)", "exp(%v)", "erlang(2, %v)", "constant(%v)", "uniform(0, 2*%v)", "hyperexp(0.9, %v/2, 5.5*%[1]v)"}
		return fmt.Sprintf(`["B%d","%s"],`, b, fmt.Sprintf(shapes[random.IntN(len(shapes))], mean))
	}
	time := func() float64 { return math.Pow(10, 2*random.Float64()-1) }
	var tasks []string
	for range 1 + random.IntN(3) {
		task, b := fmt.Sprintf("sync %v ", time()/10), 0
		for range 2 * size {
			task += call(b, time())
			if len(children[b]) > 0 && random.IntN(4) > 0 {
				b = children[b][random.IntN(len(children[b]))]
			} else {
				b = parent[b]
			}
		}
		tasks = append(tasks, task)
	}
	for b := 1; b < size; b++ {
		mean := time()
		load := 0.95 * random.Float64() / float64(1+max(len(children[b]), len(children[parent[b]])))
		tasks = append(tasks, fmt.Sprintf("async %v %s%s", load/mean, call(b, mean), call(parent[b], mean)))
	}
	return withBlocks(t, blocks, tasks)
}

func TestPropagationConvergesOnRandomTrees(t *testing.T) {
	for seed := range uint64(4) {
		m := randomWalks(t, rand.New(rand.NewPCG(seed, 1)), []int{2, 3, 5, 16}[seed])
		s := solvedWith(t, m, byPropagation)
		for i, response := range responsesOf(m, s) {
			if least := m.newMeasures().pathTime(m, i); !(response >= least) {
				t.Errorf("seed %d: task %d takes %v, and its services %v", seed, i, response, least)
			}
		}
	}
}

func TestPropagationIsNoDefaultUnderADeepBacklog(t *testing.T) {
	blocks, tasks, calls := `{ name = "B0" }`, "", `["B0", 1]`
	for b := 1; b < 8; b++ {
		blocks += fmt.Sprintf(`, { name = "B%d", parent = "B%d" }`, b, b-1)
		tasks += fmt.Sprintf(`{ name = "A%d", mode = "async", rate = 0.7, calls = [["B%[1]d", 1]] }, `, b)
		calls += fmt.Sprintf(`, ["B%d", 1]`, b)
	}
	text := fmt.Sprintf("kind = \"asd\"\nblocks = [%s]\ntasks = [%s{ name = \"S\", mode = \"sync\", rate = 10, calls = [%s] }]", blocks, tasks, calls)
	m := kind.Load(syntax.NewSource("deep.toml", text), []kind.Kind{Kind}, nil).Model
	if _, err := m.Solve(t.Context(), kind.Request{MaxStates: 1000}); err == nil || !strings.Contains(err.Error(), "their own backlog") {
		t.Errorf("by default: %v", err)
	}
	if s, err := m.Solve(t.Context(), kind.Request{Method: byPropagation}); err != nil || !strings.Contains(strings.Join(s.Warnings, "\n"), "orders of magnitude") {
		t.Errorf("by name: %v", err)
	}
}

package pefsm

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sojourn/engine/kind"
)

func bottleneckMachine(transitions string) string {
	return "kind = \"pefsm\"\ntransitions = [\n" + transitions + "]\n"
}

func bottleneckRanking(t *testing.T, text, method string) *ranking {
	t.Helper()
	m := machineFrom(t, text)
	x, err := m.measure(t.Context(), method)
	if err != nil {
		t.Fatal(err)
	}
	r, err := m.rank(t.Context(), method, x)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// expectByTransition checks one result of the transitions T0, T1, … to an absolute tolerance.
func expectByTransition(t *testing.T, s *kind.Solution, result string, tolerance float64, want ...float64) {
	t.Helper()
	for e, want := range want {
		name := fmt.Sprintf("T%d.%s", e, result)
		if got, ok := s.Value(name); !ok || !(math.Abs(got.Value-want) <= tolerance) {
			t.Errorf("%s = %v, want %v", name, got.Value, want)
		}
	}
}

func expectBottleneck(t *testing.T, s *kind.Solution, key, want string) {
	t.Helper()
	got := ""
	if i := slices.IndexFunc(s.Facts, func(f kind.Fact) bool { return f.Key == key }); i >= 0 {
		got = s.Facts[i].Text
	}
	if got != want {
		t.Errorf("%s is %q, want %q", key, got, want)
	}
}

func TestBottleneckOfSynchronousMachine(t *testing.T) {
	s := solveText(t, bottleneckMachine(`
		{ from = "A", to = "A", probability = 0.2, wait = "exp(2)", service = 1 },
		{ from = "A", to = "B", probability = 0.8, wait = "exp(1)", service = "exp(0.5)" },
		{ from = "B", to = "A", probability = 0.3, wait = 3, service = "uniform(0, 2)" },
		{ from = "B", to = "C", probability = 0.7, wait = "exp(0.5)", service = 2 },
		{ from = "C", to = "A", probability = 1, wait = "uniform(1, 3)", service = "exp(1)" },`), corrected)
	expectBottleneck(t, s, "throughputBottleneck", "T1")
	expectBottleneck(t, s, "waitBottleneck", "")
	// In 59 steps the transitions are taken 5, 20, 6, 14 and 14 times, which takes 146 s.
	expectByTransition(t, s, "throughputWeight", 1e-12, 5./59, 20./59, 6./59, 14./59, 14./59)
	expectByTransition(t, s, "throughputSlope", 1e-12, -5.*59/146/146, -20.*59/146/146)
	expectByTransition(t, s, "fasterThroughput", 1e-12, 59/145.5, 59./145, 59/145.4, 59/143.2, 59/144.6)
	marks := s.Marks
	if !marks[1].Alarm || marks[3].Alarm || marks[1].Heat != 1 || marks[3].Heat != marks[4].Heat ||
		!(marks[4].Heat > marks[2].Heat && marks[2].Heat > marks[0].Heat && marks[0].Heat > 0) {
		t.Errorf("the marks do not follow the ranks: %+v", marks[:5])
	}
	if !slices.Contains(marks[3].Lines, "10% faster: throughput +1.96%") {
		t.Errorf("the lines of T3 are %q", marks[3].Lines)
	}
}

const bottleneckAlternatingBit = `
	{ from = "S0", to = "S1", rate = 200, service = "exp(0.001)" },
	{ from = "S1", to = "S0", probability = 0.9, wait = "exp(0.001)", service = "exp(0.001)" },
	{ from = "S1", to = "S1", probability = 0.1, wait = "exp(0.01)", service = "exp(0.001)" },`

func TestBottleneckOfAlternatingBit(t *testing.T) {
	text := bottleneckMachine(bottleneckAlternatingBit)
	s := solveText(t, text, corrected)
	expectByTransition(t, s, "waitWeight", 1e-6, .309899, .620476, .034433)
	expectByTransition(t, s, "waitWeightLimit", 1e-12, 9./29, 18./29, 1./29)
	expectByTransition(t, s, "waitSlope", 1e-4, 44.2653, 44.2653, 6.6644)
	expectBottleneck(t, s, "waitBottleneck", "T1") // the weight decides the tie of the slopes
	expectBottleneck(t, s, "throughputBottleneck", "T0")
	expectBottleneck(t, solveText(t, text, classic), "waitBottleneck", "T1")

	r := bottleneckRanking(t, text, corrected)
	for e, want := range []float64{.0072058, .0072058, .0013175} {
		cut, err := r.changed(e, func(t *transition) { t.service = scaledTime(t.service, 0.8) }).remeasure(t.Context(), corrected, r.x)
		if err != nil {
			t.Fatal(err)
		}
		if got := r.x.meanQueueWait - cut.meanQueueWait; math.Abs(got-want) > 1e-7 {
			t.Errorf("a cut of T%d gains %v, want %v", e, got, want)
		}
	}
}

func TestFasterIsTheMachineWrittenFaster(t *testing.T) {
	for time, faster := range map[string]string{
		"constant(1)": "constant(0.9)", "exp(1)": "exp(0.9)", "uniform(1, 2)": "uniform(0.9, 1.8)",
		"erlang(3, 1)": "erlang(3, 0.9)", "hyperexp(0.2, 2, 1)": "hyperexp(0.2, 1.8, 0.9)",
	} {
		text := func(service string) string {
			return "arrivalRate = 0.4\n" + bottleneckMachine(fmt.Sprintf(
				`{ from = "A", to = "B", service = %q }, { from = "B", to = "A", service = %q },`, service, time))
		}
		want, _ := solveText(t, text(faster), corrected).Value("queueWait")
		expectByTransition(t, solveText(t, text(time), corrected), "fasterQueueWait", 1e-8, want.Value, want.Value)
	}
}

func TestBottleneckOfTransmitterWithoutBound(t *testing.T) {
	var text strings.Builder
	for from, targets := range [][]int{{0, 1, 2, 3, 4, 5}, {0, 0, 0, 0, 0, 4}, {0, 2, 3, 4}, {0, 0, 4}, {0, 3, 5}, {0, 4}} {
		for _, to := range targets {
			fmt.Fprintf(&text, "{ from = \"S%d\", to = \"S%d\", rate = 10, service = \"exp(0.025)\" },\n", from, to)
		}
	}
	s := solveText(t, bottleneckMachine(text.String()), corrected)
	printed := []float64{274, 53, 63, 128, 163, 108, 46, 46, 46, 46, 46, 27, 91, 21, 43, 54, 225, 225, 134, 309, 145, 122, 291, 173}
	for i := range printed {
		printed[i] /= 1e4
	}
	expectByTransition(t, s, "waitWeight", 1e-4, printed...)
	expectBottleneck(t, s, "waitBottleneck", "T19")
	if slope, _ := s.Value("T19.waitSlope"); !math.IsNaN(slope.Value) || slope.Note == "" {
		t.Errorf("a queue without bound has the slope %+v", slope)
	}
}

func TestBottleneckOfOneState(t *testing.T) {
	// M/M/1 at a load of 0.8 waits 4 s, which four transitions of 1.25 s cover, and Wq has the slope λ(s + Wq)/(1 − ρ).
	s := solveText(t, bottleneckMachine(`{ from = "A", to = "A", rate = 0.8, service = "exp(1)" },`), corrected)
	expectByTransition(t, s, "waitWeight", 1e-12, 4)
	expectByTransition(t, s, "waitSlope", 1e-9, 20)
	s = solveText(t, bottleneckMachine(`{ from = "A", to = "A", rate = 1, service = 1 }, { from = "A", to = "A", rate = 2, service = 1 },`), corrected)
	expectBottleneck(t, s, "waitBottleneck", "T1")
	if weight, _ := s.Value("T1.waitWeight"); !math.IsInf(weight.Value, 1) || weight.Note == "" {
		t.Errorf("a weight that diverges is %+v", weight)
	}
}

// bottleneckRandom writes a ring of states with further transitions at random. A quarter of them take no time, and so
// does the whole ring if there are many. Unless it is a beta machine, the first states have streams.
func bottleneckRandom(seed uint64, states, exits, streams int, rate float64) string {
	random := rand.New(rand.NewPCG(seed, 12))
	var text strings.Builder
	for s := range states {
		for i := range exits {
			to, mean := random.IntN(states), 0.1+2*random.Float64()*float64(1+s%3)
			if i == 0 {
				to = (s + 1) % states
			}
			fmt.Fprintf(&text, `{ from = "S%d", to = "S%d", `, s, to)
			isInstant := i != 1 && random.IntN(4) == 0 || i == 0 && states > 10
			if s < streams {
				fmt.Fprintf(&text, "rate = %g", rate*float64(1+1000*s)*(0.5+random.Float64()))
			} else {
				fmt.Fprintf(&text, `probability = "%d/%d"`, i+1, exits*(exits+1)/2)
				if streams > 0 && !isInstant {
					fmt.Fprintf(&text, `, wait = "exp(%g)"`, random.Float64())
				}
			}
			if !isInstant {
				shapes := []string{"constant(%g)", "exp(%g)", "uniform(0.05, %g)", "erlang(3, %g)", "hyperexp(0.3, 0.2, %g)"}
				fmt.Fprintf(&text, `, service = "`+shapes[random.IntN(len(shapes))]+`"`, mean)
			}
			text.WriteString(" },\n")
		}
	}
	if streams == 0 {
		return fmt.Sprintf("arrivalRate = %g\n", rate) + bottleneckMachine(text.String())
	}
	return bottleneckMachine(text.String())
}

// bottleneckAtLoad writes a random machine with its rates scaled to a load.
func bottleneckAtLoad(t *testing.T, seed uint64, states, exits, streams int, load float64) string {
	x, err := machineFrom(t, bottleneckRandom(seed, states, exits, streams, 1e6)).measure(t.Context(), corrected)
	if err != nil {
		t.Fatal(err)
	}
	return bottleneckRandom(seed, states, exits, streams, 1e6*load/x.load)
}

// expectSlopes compares slopes with central differences. A constant is added by shifting the time where its shape
// allows, and else as a delay, which the exact method for one queue does not take below 0.
func expectSlopes(t *testing.T, r *ranking, transitions int) (checked int) {
	t.Helper()
	const h = 1e-4
	for e, original := range r.transitions[:transitions] {
		shape := original.service.Shape
		canShift := original.service.Mean > 0 && (shape == kind.Constant || shape == kind.Uniform)
		if r.kind == betaMachine && r.method == corrected && !canShift {
			continue
		}
		wait := func(by float64) float64 {
			x, err := r.changed(e, func(t *transition) {
				if canShift {
					t.service.Mean, t.service.Low, t.service.High = t.service.Mean+by, t.service.Low+by, t.service.High+by
				} else {
					t.delay = by
				}
			}).remeasure(t.Context(), r.method, r.x)
			if err != nil {
				t.Fatal(err)
			}
			return r.wait(x)
		}
		if want := (wait(h) - wait(-h)) / (2 * h); !(math.Abs(r.slopes[e]-want) <= 1e-4*math.Abs(want)) || r.slopeNote != "" {
			t.Errorf("%s machine by %s: T%d has the slope %v, want %v %s", r.kind, r.method, e, r.slopes[e], want, r.slopeNote)
		}
		checked++
	}
	return checked
}

func TestSlopesAgreeWithDifferences(t *testing.T) {
	exactBeta := 0
	for seed := range uint64(24) {
		states, streams := 1+int(seed/3%5), int(seed%3)
		text := bottleneckAtLoad(t, seed, states, 3, streams, 0.15+0.25*float64(seed%4))
		checked := expectSlopes(t, bottleneckRanking(t, text, corrected), 3*states)
		if streams == 0 {
			exactBeta += checked
			expectSlopes(t, bottleneckRanking(t, text, classic), 3*states)
		}
	}
	if exactBeta < 10 {
		t.Errorf("only %d slopes of beta machines were checked", exactBeta)
	}
	mixed := "states = [{ name = \"S0\", synchronous = 0.25 }]\n" +
		bottleneckMachine(strings.Replace(bottleneckAlternatingBit, "200", "0.1", 1)+`{ from = "S0", to = "S1", probability = 1, wait = 1, service = 2 },`)
	expectSlopes(t, bottleneckRanking(t, mixed, corrected), 4)
}

// literalBack is the recursion as it is published.
func literalBack(edges []backEdge, weights []float64, p float64, state int, left float64) {
	for i, e := range edges {
		if left > 0 && e.to == state {
			weights[i] += p * e.frequency
			literalBack(edges, weights, p*e.frequency, e.from, left-e.time)
		}
	}
}

func TestWaitWeightsAgreeWithTheRecursion(t *testing.T) {
	// With many edges between two states there are too many distinct times, and the ticks become long.
	for _, c := range []struct {
		states, edges int
		wait          float64
	}{{1, 3, 7}, {3, 7, 9}, {2, 150, 2.9}} {
		random := rand.New(rand.NewPCG(uint64(c.edges), 7))
		edges := make([]backEdge, c.edges)
		for i := range edges {
			edges[i] = backEdge{random.IntN(c.states), i % c.states, 1 / float64(c.edges), 1 + random.Float64()}
		}
		want := make([]float64, len(edges))
		literalBack(edges, want, 1, 0, c.wait)
		got, err := waitWeights(context.Background(), c.states, edges, []backStart{{0, 1, c.wait}})
		if err != nil {
			t.Fatal(err)
		}
		for i := range edges {
			if !(math.Abs(got.of[i]-want[i]) <= got.bound+1e-12) || got.bound > 1e-5 {
				t.Fatalf("%+v: edge %d weighs %v ± %v, want %v", c, i, got.of[i], got.bound, want[i])
			}
		}
	}
}

func TestWaitWeightsWithLongTicksAreBounded(t *testing.T) {
	// With one state, times of 1 to 2 s and R = 40 s, the calls are a renewal function: R/μ + E[τ²]/2μ².
	edges, mean, square := make([]backEdge, 200), 0.0, 0.0
	random := rand.New(rand.NewPCG(1, 7))
	for i := range edges {
		time := 1 + random.Float64()
		edges[i], mean, square = backEdge{0, 0, 1. / 200, time}, mean+time/200, square+time*time/200
	}
	got, err := waitWeights(context.Background(), 1, edges, []backStart{{0, 1, 40}})
	want := (40/mean + square/(2*mean*mean)) / 200
	if miss := math.Abs(got.of[0] - want); err != nil || miss > got.bound || miss > 2e-4*want || got.bound > 0.01*want || got.calls <= fineCalls {
		t.Errorf("the weight is %v ± %v after %d calls, want %v (%v)", got.of[0], got.bound, got.calls, want, err)
	}
}

func TestWaitWeightsOfCycleWithoutTime(t *testing.T) {
	// Calls at A return through B with p·0.4·0.4, and those that go round A's loop have no time left.
	edges := []backEdge{{0, 1, 0.4, 0}, {1, 0, 0.4, 0}, {0, 0, 0.2, 5}}
	got, err := waitWeights(context.Background(), 2, edges, []backStart{{0, 1, 1}})
	for i, want := range []float64{0.16 / 0.84, 0.4 / 0.84, 0.2 / 0.84} {
		if err != nil || math.Abs(got.of[i]-want) > 1e-12 {
			t.Errorf("edge %d weighs %v, want %v (%v)", i, got.of[i], want, err)
		}
	}
}

func TestBottleneckOfThousandTransitions(t *testing.T) {
	for _, c := range []struct{ states, streams int }{{250, 1}, {2, 1}, {20, 0}} {
		r := bottleneckRanking(t, bottleneckAtLoad(t, 5, c.states, 1000/c.states, c.streams, 0.9), corrected)
		if calls := r.weights.calls + r.limits.calls; calls > 5*coarseCalls {
			t.Errorf("%+v: %d calls", c, calls)
		}
		if largest := slices.Max(r.weights.of); !(r.weights.bound < 1e-3*largest) {
			t.Errorf("%+v: weights up to %v are only known to %v", c, largest, r.weights.bound)
		}
		solves := len(slices.DeleteFunc(slices.Clone(r.faster), func(x *measures) bool { return x == nil || x == r.x }))
		if solves < fewestWhatIfs || solves > 100 || r.faster[r.order[0]] == nil {
			t.Errorf("%+v: %d machines were solved again", c, solves)
		}
		if text := r.section().Text; !strings.Contains(text, fmt.Sprintf("only for %d transitions", solves)) {
			t.Errorf("%+v: the table does not say what it lacks: %s", c, text)
		}
		if expectSlopes(t, r, 12) == 0 {
			t.Errorf("%+v: no slope was checked", c)
		}
	}
}

func TestRankByKeepsTiesInOrder(t *testing.T) {
	order, places := rankBy([]float64{1, 3, 3 + 1e-12, 3 - 1e-12, 2}, []float64{9, 1, 1, 5, 9})
	if !slices.Equal(order, []int{3, 1, 2, 4, 0}) || !slices.Equal(places, []int{4, 1, 1, 0, 3}) {
		t.Errorf("the order is %v, with the places %v", order, places)
	}
}

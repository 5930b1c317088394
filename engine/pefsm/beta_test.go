package pefsm

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"sojourn/engine/internal/chain"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

func betaEdge(from, to int, probability float64, service string) string {
	return fmt.Sprintf("{ from = \"S%d\", to = \"S%d\", probability = %v, service = %q },\n", from, to, probability, service)
}

// betaAt returns a machine whose arrival rate gives it a load.
func betaAt(t testing.TB, load float64, edges ...string) *model {
	t.Helper()
	at := func(rate float64) *model {
		text := fmt.Sprintf("kind = \"pefsm\"\narrivalRate = %v\ntransitions = [\n%s]\n", rate, strings.Join(edges, ""))
		file := kind.Load(syntax.NewSource("beta.toml", text), []kind.Kind{Kind}, nil)
		if file.HasErrors() {
			t.Fatal(file.Problems)
		}
		return file.Model.(*model)
	}
	x, err := at(1).measure(t.Context(), classic)
	if err != nil {
		t.Fatal(err)
	} else if x.service == 0 {
		return at(1)
	}
	return at(load / x.service)
}

func betaMeasures(t testing.TB, m *model, method string) *measures {
	t.Helper()
	x, err := m.measure(t.Context(), method)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func betaExpect(t *testing.T, what string, tolerance float64, got []float64, want ...float64) {
	t.Helper()
	for i, w := range want {
		if !(math.Abs(got[i]-w) <= tolerance*w) {
			t.Errorf("%s[%d] = %.12g, want %.12g", what, i, got[i], w)
		}
	}
}

func betaTwoModes(stay float64, fast, slow string) []string {
	return []string{betaEdge(0, 0, 1-(1-stay)/2, fast), betaEdge(0, 1, (1-stay)/2, fast), betaEdge(1, 1, stay, slow), betaEdge(1, 0, 1-stay, slow)}
}

func TestBetaReferenceValues(t *testing.T) {
	m := betaAt(t, 19.0/30, betaTwoModes(0.8, "exp(0.2)", "exp(1.5)")...)
	x := betaMeasures(t, m, corrected)
	betaExpect(t, "wait", 2e-7, append(x.queueWait, x.meanQueueWait), 3.113970, 5.304703, 3.844214)
	betaExpect(t, "empty", 3e-6, x.empty, 0.450927, 0.198147)
	old := betaMeasures(t, m, classic)
	betaExpect(t, "classic wait", 2e-7, []float64{old.meanQueueWait}, 2.118182)
	betaExpect(t, "classic empty", 1e-3, old.empty, 0.314, 0.157)
	if !x.isExact || old.isExact {
		t.Errorf("exact: corrected %v, classic %v", x.isExact, old.isExact)
	}
}

// Where the next state is drawn apart from the service, the services are independent, and Pollaczek and Khinchine hold.
func TestBetaIsMG1WithIndependentServices(t *testing.T) {
	for service, moments := range map[string][2]float64{
		"2": {2, 4}, "exp(2)": {2, 8}, "uniform(1, 3)": {2, 13.0 / 3}, "uniform(2, 2.000000002)": {2.000000001, 4.000000004},
		"uniform(100, 700)": {400, 190000}, "erlang(4, 2)": {2, 5}, "erlang(1000000, 2)": {2, 4.000004},
		"hyperexp(0.99, 1, 101)": {2, 206}, "3000": {3000, 9e6},
	} {
		mean, square := 0.001*moments[0]+0.999*0.5, 0.001*moments[1]+0.999*0.25
		for _, load := range []float64{1e-12, 0.5, 0.999, 0.999999} {
			want := load / mean * square / (2 * (1 - load))
			one := betaAt(t, load, betaEdge(0, 0, 0.001, service), betaEdge(0, 0, 0.999, "0.5"))
			ring := betaAt(t, load, betaEdge(0, 1, 0.001, service), betaEdge(0, 1, 0.999, "0.5"), betaEdge(1, 0, 0.001, service), betaEdge(1, 0, 0.999, "0.5"))
			for _, m := range []*model{one, ring} {
				x := betaMeasures(t, m, corrected)
				betaExpect(t, fmt.Sprint(service, " at ", load), 1e-8, []float64{x.meanQueueWait, x.empty[0]}, want, 1-load)
			}
		}
	}
}

// A betaPlace is a state of the chain of a machine with exponential services.
type betaPlace struct{ messages, at int } // at is the transition in service, or the state if there is no message

// betaEnter calls to with each place in which a machine can be on entering a state, and its probability.
func betaEnter(m *model, state, messages int, to func(betaPlace, float64)) {
	if messages == 0 {
		to(betaPlace{0, state}, 1)
		return
	}
	for _, e := range m.states[state].exits {
		to(betaPlace{messages, e}, m.transitions[e].probability)
	}
}

// betaChain is the chain of a machine with exponential services, cut off at some number of messages.
func betaChain(t *testing.T, m *model, most int) (*chain.Chain, []betaPlace) {
	c, places, err := chain.Reach(t.Context(), betaPlace{}, func(p betaPlace, to func(betaPlace, float64)) {
		enter := func(state, messages int, rate float64) {
			betaEnter(m, state, messages, func(next betaPlace, share float64) { to(next, rate*share) })
		}
		if p.messages == 0 {
			enter(p.at, 1, m.arrivalRate)
			return
		} else if p.messages < most {
			to(betaPlace{p.messages + 1, p.at}, m.arrivalRate)
		}
		e := m.transitions[p.at]
		enter(e.to, p.messages-1, 1/e.service.Mean)
	}, 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	return c, places
}

func betaByChain(t *testing.T, m *model, most int) (empty, wait []float64) {
	c, places := betaChain(t, m, most)
	solved, err := c.Solve(t.Context(), nil, chain.Options{})
	if err != nil {
		t.Fatal(err)
	}
	// Those behind a message when its service starts are the arrivals during its wait.
	n := len(m.states)
	empty, wait, entries := make([]float64, n), make([]float64, n), make([]float64, n)
	for i, share := range solved.Distribution() {
		if p := places[i]; p.messages > 0 {
			e := m.transitions[p.at]
			flow := share / e.service.Mean
			entries[e.to] += flow
			wait[e.to] += flow * float64(max(0, p.messages-2)) / m.arrivalRate
			if p.messages == 1 {
				empty[e.to] += flow
			}
		}
	}
	for s, flow := range entries {
		empty[s], wait[s] = empty[s]/flow, wait[s]/flow
	}
	return empty, wait
}

// betaRandom returns a ring in which each state has some more transitions.
func betaRandom(r *rand.Rand, states, more int, shapes ...string) (edges []string) {
	for s := range states {
		for k := range more + 1 {
			to := (s + 1) % states
			if k > 0 {
				to = r.IntN(states)
			}
			edges = append(edges, betaEdge(s, to, 1/float64(more+1), fmt.Sprintf(shapes[r.IntN(len(shapes))], 0.1+3*r.Float64()*r.Float64())))
		}
	}
	return edges
}

func TestBetaAgreesWithATruncatedChain(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	check := func(m *model, most int) {
		x := betaMeasures(t, m, corrected)
		empty, wait := betaByChain(t, m, most)
		betaExpect(t, "empty", 1e-8, x.empty, empty...)
		betaExpect(t, "wait", 1e-8, x.queueWait, wait...)
	}
	for i := range 18 {
		check(betaAt(t, 0.05+0.85*r.Float64(), betaRandom(r, 2+r.IntN(6), i%3, "exp(%v)")...), 500)
	}
	check(betaAt(t, 0.999, betaRandom(r, 3, 0, "exp(%v)")...), 30000)
	check(betaAt(t, 0.7, betaTwoModes(0.999, "exp(0.2)", "exp(1.5)")...), 30000)
}

// A service that takes no time lets a ring of two serve Erlang arrivals. For E2/M/1, the wait is σ/(μ(1−σ)).
func TestBetaWithZeroServiceTimes(t *testing.T) {
	for _, load := range []float64{0.1, 0.9, 0.9999} {
		x := betaMeasures(t, betaAt(t, load, betaEdge(0, 1, 1, "exp(1)"), betaEdge(1, 0, 1, "0")), corrected)
		sigma := (1 + 4*load - math.Sqrt(1+8*load)) / 2
		betaExpect(t, "wait", 1e-9, x.queueWait, sigma/(1-sigma))
	}
	x := betaMeasures(t, betaAt(t, 0, betaEdge(0, 1, 1, "0"), betaEdge(1, 0, 1, "0")), corrected)
	betaExpect(t, "without services", 0, append(x.empty, x.meanQueueWait), 1, 1, 0)
}

// Modes that hardly ever change, and are each stable, are M/M/1 queues of their own.
func TestBetaWithRareChangesOfMode(t *testing.T) {
	x := betaMeasures(t, betaAt(t, 0.4, betaTwoModes(1-1e-10, "exp(0.2)", "exp(0.8)")...), corrected)
	betaExpect(t, "wait", 1e-7, x.queueWait, 0.2*0.2/0.8, 0.8*0.8/0.2)
}

// If one of them is overloaded, the work is a fluid that rises and falls for exponential times.
func TestBetaWithLongOverloads(t *testing.T) {
	for _, load := range []float64{0.8, 0.999} {
		m := betaAt(t, load, betaTwoModes(1-1e-7, "exp(0.2)", "1.5")...)
		rise, fall := 1.5-1/m.arrivalRate, 1/m.arrivalRate-0.2
		betaExpect(t, "wait", 1e-5, betaMeasures(t, m, corrected).queueWait[1:], 1/(1e-7/rise-0.5e-7/fall))
	}
}

func TestBetaConvergesOnHardMachines(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	shapes := []string{"%v", "exp(%v)", "uniform(0, %v)", "erlang(3, %v)", "hyperexp(0.9, 0.1, 10*%v)", "0*%v"}
	for i := range 60 {
		load := []float64{1e-6, 0.5, 0.9, 0.999, 1 - 1e-9}[i%5]
		for _, edges := range [][]string{
			betaRandom(r, 2+r.IntN(14), i%3, shapes...),
			betaTwoModes(1-math.Pow(10, -9*r.Float64()), "exp(1)", fmt.Sprint(1+math.Pow(10, 1-4*r.Float64()))),
		} {
			m := betaAt(t, load, edges...)
			if x, err := m.measure(t.Context(), corrected); err != nil || x.residual > 1e-9 {
				t.Errorf("at %v: %v\n%s", load, err, edges)
			}
		}
	}
}

func TestBetaDelayIsALongerService(t *testing.T) {
	m := betaAt(t, 0.5, betaEdge(0, 1, 1, "uniform(0, 2)"), betaEdge(1, 0, 1, "uniform(0, 2)"))
	delayed := betaMeasures(t, m.changed(0, func(t *transition) { t.delay = 0.5 }), corrected)
	longer := betaMeasures(t, betaAt(t, 0.625, betaEdge(0, 1, 1, "uniform(0.5, 2.5)"), betaEdge(1, 0, 1, "uniform(0, 2)")), corrected)
	betaExpect(t, "wait", 1e-9, delayed.queueWait, longer.queueWait...)
}

func TestBetaOverloadIsUnbounded(t *testing.T) {
	for _, load := range []float64{1, 1.5} {
		for _, method := range []string{corrected, classic} {
			x := betaMeasures(t, betaAt(t, load, betaTwoModes(0.8, "exp(0.2)", "1.5")...), method)
			if !x.isUnbounded(0) || !x.isUnbounded(1) || !math.IsInf(x.meanQueueWait, 1) {
				t.Errorf("%s at %v: %v", method, load, x.queueWait)
			}
		}
	}
}

func TestBetaRefusesBeyondItsLimits(t *testing.T) {
	for want, edges := range map[string][]string{
		"at most 500": betaRandom(rand.New(rand.NewPCG(5, 6)), maxBetaStates+1, 0, "%v"),
		"terms":       {betaEdge(0, 1, 1e-9, "exp(1e8)"), betaEdge(0, 1, 1-1e-9, "1"), betaEdge(1, 0, 1, "1")},
	} {
		var refusal *kind.Refusal
		if _, err := betaAt(t, 0.5, edges...).measure(t.Context(), corrected); !errors.As(err, &refusal) || !strings.Contains(refusal.Reason, want) {
			t.Errorf("got %v, want a refusal with %q", err, want)
		}
	}
}

func BenchmarkBeta(b *testing.B) {
	for _, size := range [][2]int{{100, 2}, {300, 2}, {100, 0}, {300, 0}} {
		m := betaAt(b, 0.999, betaRandom(rand.New(rand.NewPCG(7, 8)), size[0], size[1], "%v", "exp(%v)", "erlang(3, %v)")...)
		b.Run(fmt.Sprintf("states=%d/exits=%d", size[0], size[1]+1), func(b *testing.B) {
			for b.Loop() {
				betaMeasures(b, m, corrected)
			}
		})
	}
}

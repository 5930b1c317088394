package network

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"sojourn/engine/kind"
)

func byChainOf(t *testing.T, text string) (*kind.Solution, error) {
	t.Helper()
	return loadNetwork(t, "kind = \"network\"\n"+text).Solve(t.Context(), kind.Request{Method: byChain, MaxStates: 10_000})
}

func oneQueue(station string, rate float64) string {
	return fmt.Sprintf("stations = [{name = \"Q\", %s}]\narrivals = [{at = \"Q\", rate = %v}]\n", station, rate)
}

// cycle has a closed class for each population, which all go round two stations.
func cycle(first, second string, populations ...int) string {
	var classes []string
	for i, n := range populations {
		classes = append(classes, fmt.Sprintf(`{name = "C%d", population = %d, reference = "A"}`, i, n))
	}
	return fmt.Sprintf(`classes = [%s]
stations = [{name = "A", %s}, {name = "B", %s}]
routes = [{from = "A", to = "B"}, {from = "B", to = "A"}]
`, strings.Join(classes, ", "), first, second)
}

func TestTheChainMeetsClosedForms(t *testing.T) {
	const erlangB = 4.0 / 19 // of 3 servers at a load of 2
	type values = map[string]float64
	for name, c := range map[string]struct {
		text string
		want values
	}{
		"M/M/1/3":                  {oneQueue(`service = 1, capacity = 3`, 2), values{"Q.loss": 8.0 / 15, "Q.jobs": 34.0 / 15, "empty": 1.0 / 15, "response": 34.0 / 14}},
		"Erlang's loss, Erlang":    {oneQueue(`service = "erlang(3, 1)", servers = 3, capacity = 3`, 2), values{"Q.loss": erlangB, "Q.wait": 0, "Q.response": 1}},
		"Erlang's loss, branches":  {oneQueue(`service = "hyperexp(0.25, 2.5, 0.5)", servers = 3, capacity = 3`, 2), values{"Q.loss": erlangB}},
		"Pollaczek-Khinchine":      {oneQueue(`service = "erlang(4, 1)", capacity = 80`, 0.5), values{"Q.wait": 0.625}},
		"the same, with branches":  {oneQueue(`service = "hyperexp(0.25, 2.5, 0.5)", capacity = 150`, 0.5), values{"Q.wait": 1.75}},
		"a wait below rounding":    {oneQueue(`service = 1, capacity = 2`, 1e-20), values{"Q.wait": 1e-20}},
		"a service of no time":     {cycle(`service = 0`, `service = 2`, 3), values{"C0.throughput": 0.5, "A.throughput": 0.5, "A.jobs": 0, "B.utilisation": 1}},
		"a start within a service": {cycle(`policy = "delay", service = "hyperexp(0.5, 1, 3)"`, `policy = "delay", service = 1`, 9), values{"A.jobs": 6}},
		// The classes wait alike, for Σ λ E[S²] / 2(1 - ρ). Serving in random order would not give that.
		"order of classes": {`classes = [{name = "X"}, {name = "Y"}]
stations = [{name = "Q", service = {X = 1, Y = 3}, capacity = 10}]
arrivals = [{at = "Q", rate = 0.01, class = "X"}, {at = "Q", rate = 0.01, class = "Y"}]`, values{"Q.X.wait": 0.1 / 0.96, "Q.Y.wait": 0.1 / 0.96}},
		// A job survives with the transform of its service at the rate of the signals.
		"signals within phases": {`stations = [{name = "Q", service = "erlang(2, 1)", capacity = 1}]
arrivals = [{at = "Q", rate = 1}, {at = "Q", rate = 2, signal = true}]`, values{"Q.response": 0.375, "Q.throughput": 0.25 / 1.375}},
	} {
		s, err := byChainOf(t, c.text)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		for key, want := range c.want {
			if got, ok := s.Value(key); !ok || !(math.Abs(got.Value-want) <= 1e-8*want) {
				t.Errorf("%s: %s is %v, want %v", name, key, got.Value, want)
			}
		}
	}
}

// The first job to come stays for ever, and keeps all others out.
func TestRecurrentClassesAreMeasuredApart(t *testing.T) {
	s, err := byChainOf(t, `classes = [{name = "X"}, {name = "Y"}]
stations = [{name = "Q", service = {X = 1, Y = 0.2}, capacity = 1}]
arrivals = [{at = "Q", rate = 1, class = "X"}, {at = "Q", rate = 3, class = "Y"}]
routes = [{from = "Q", to = "Q"}]`)
	if err != nil || len(s.Classes) != 2 {
		t.Fatal(s, err)
	}
	throughput := func(values []kind.Value) float64 {
		v, _ := (&kind.Solution{Values: values}).Value("Q.throughput")
		return v.Value
	}
	first, second := s.Classes[0], s.Classes[1]
	got := fmt.Sprintf("%.9g", []float64{first.Probability, throughput(first.Values), second.Probability, throughput(second.Values), throughput(s.Values)})
	if want := "[0.25 1 0.75 5 4]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTheChainRefuses(t *testing.T) {
	for want, text := range map[string]string{
		"the service at Q is constant(1); use run": oneQueue(`service = "constant(1)", capacity = 2`, 1),
		"the service at Q is uniform":              oneQueue(`service = "uniform(0, 1)", capacity = 2`, 1),
		"at least 1e+09 states":                    cycle(`service = 1`, `service = 2`, 1e9),
		"more than 10000 states":                   cycle(`policy = "lcfs", service = 1`, `service = 2`, 30, 30),
		"at least 3.53453e+10 states":              cycle(`service = 1`, `policy = "ps", service = 2`, 20, 20), // 38 choose 19
		"circle for ever":                          oneQueue(`service = 0, capacity = 2`, 1) + `routes = [{from = "Q", to = "Q"}]`,
	} {
		_, err := byChainOf(t, text)
		if _, ok := errors.AsType[*kind.Refusal](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a refusal with %q", err, want)
		}
	}
}

func TestTheChainCanBeStopped(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	m := loadNetwork(t, "kind = \"network\"\n"+cycle(`policy = "lcfs", service = 1`, `service = 2`, 30, 30))
	if _, err := m.Solve(ctx, kind.Request{Method: byChain, MaxStates: 1e6, Progress: func(kind.Progress) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTheChainIsExported(t *testing.T) {
	s, err := byChainOf(t, oneQueue(`service = 0.25, servers = 2, capacity = 2`, 3))
	if err != nil {
		t.Fatal(err)
	}
	c, ok := s.Chain.(kind.LabelledChain)
	if !ok || fmt.Sprint(c.RewardNames()) != "[Q_jobs Q_utilisation]" {
		t.Fatalf("got %v", s.Chain)
	}
	for want, write := range map[string]func(io.Writer) error{
		"3 4\n0 1 3\n1 0 4\n1 2 3\n2 1 8\n":  c.WritePRISM,
		"(s,Q)\n0:(0,0)\n1:(1,1)\n2:(2,2)\n": c.WritePRISMStates,
		"3 2\n1 0.5\n2 1\n":                  func(w io.Writer) error { return c.WritePRISMRewards(w, 1) },
	} {
		var got strings.Builder
		if err := write(&got); err != nil || got.String() != want {
			t.Errorf("got %q and %v, want %q", got.String(), err, want)
		}
	}
}

func TestJobsThatKeepTheirOrderHaveNoProductForm(t *testing.T) {
	for name, c := range map[string]struct {
		text       string
		throughput float64
	}{
		// C0 starts below C1, so the states are (C0 C1 | ), (C0 | C1) and ( | C1 C0), with the weights 1, 1 and 1.
		"two stacks": {cycle(`policy = "lcfs", service = 1`, `policy = "lcfs", service = 1`, 1, 1), 1.0 / 3},
		"one stack":  {cycle(`policy = "lcfs", service = 1`, `service = 0`, 1, 1), 0},
	} {
		m := loadNetwork(t, "kind = \"network\"\n"+c.text)
		if refusal := m.checkProductForm(); refusal == nil || !strings.Contains(refusal.Reason, "lcfs station A") {
			t.Errorf("%s: got %v", name, refusal)
		}
		s, err := m.Solve(t.Context(), kind.Request{MaxStates: 100})
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := s.Value("C0.throughput"); math.Abs(got.Value-c.throughput) > 1e-12 {
			t.Errorf("%s: C0.throughput is %v, want %v", name, got.Value, c.throughput)
		}
	}
}

package chain

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestExport(t *testing.T) {
	var b Builder
	b.Add(1, 2, 2e-300)
	b.Add(0, 1, 0.1)
	b.Add(0, 0, 0.7)
	b.Add(0, 1, 0.2)
	b.Add(2, 0, 0)
	c := b.Build()
	const banner = "%%MatrixMarket matrix coordinate real general\n"
	for want, write := range map[string]func(io.Writer) error{
		"3 4\n0 0 0.7\n0 1 0.30000000000000004\n1 2 2e-300\n2 2 1\n": c.WritePRISM,
		"(s)\n0:(0)\n1:(1)\n2:(2)\n":                                 Labelled{Chain: c}.WritePRISMStates,
		"3 1\n1 -2.5\n":                                              func(w io.Writer) error { return WritePRISMRewards(w, []float64{0, -2.5, 0}) },
		`0="init" 1="deadlock" 2="init_" 3="_2_up"` + "\n0: 0 3\n2: 1 2 3\n": func(w io.Writer) error {
			return c.WritePRISMLabels(w, nil, []Label{{"init", []int32{2}}, {"2 up", []int32{0, 2}}})
		},
		banner + "% Transition probabilities of a discrete-time Markov chain, from row to column\n" +
			"3 3 4\n1 1 0.7\n1 2 0.30000000000000004\n2 3 2e-300\n3 3 1\n": func(w io.Writer) error { return c.WriteMatrixMarket(w, Discrete) },
		banner + "% Generator of a continuous-time Markov chain, from row to column\n" +
			"3 3 4\n1 1 -0.30000000000000004\n1 2 0.30000000000000004\n2 2 -2e-300\n2 3 2e-300\n": func(w io.Writer) error { return c.WriteMatrixMarket(w, Continuous) },
	} {
		var got strings.Builder
		if err := write(&got); err != nil || got.String() != want {
			t.Errorf("got %v and\n%swant\n%s", err, &got, want)
		}
	}
}

func TestBadInput(t *testing.T) {
	for _, weight := range []float64{-1, math.NaN(), math.Inf(1), math.MaxFloat64} {
		var b Builder
		b.Add(1, 0, weight)
		b.Add(1, 2, weight)
		if _, err := b.Build().Solve(t.Context(), nil, Options{}); err == nil || !strings.Contains(err.Error(), "state 1") {
			t.Errorf("the weight %v gives %v", weight, err)
		}
	}
	c, _ := product(line{2, 1, 1})
	for _, initial := range [][]float64{{}, {0, 0}, {-1, 2}, {math.NaN()}, {0, 0, 1}} {
		if _, err := c.Solve(t.Context(), initial, Options{}); err == nil {
			t.Errorf("the start %v is accepted", initial)
		}
	}
	if _, err := new(Builder).Build().Solve(t.Context(), nil, Options{}); err == nil {
		t.Error("a chain without states is solved")
	}
}

func TestReachLimit(t *testing.T) {
	count := func(s int, to func(int, float64)) { to((s+1)%4, 1) }
	if c, _, err := Reach(t.Context(), 0, count, 4, nil); err != nil || len(c.to) != 4 {
		t.Error(c, err)
	}
	var limit *LimitError
	if _, states, err := Reach(t.Context(), 0, count, 3, nil); !errors.As(err, &limit) || !slices.Equal(states, []int{0, 1, 2}) {
		t.Error(states, err)
	}
}

// Level sets cut neither a tree nor a graph with a hub, so these fill little only if they are dealt with first.
func TestOrderOfTreesAndHubs(t *testing.T) {
	const n = 10_000
	var tree, hub Builder
	for s := 1; s < n; s++ {
		tree.Add(s, s/2, 1)
		hub.Add(s, 0, 1)
		hub.Add(s-1, s, 1)
		hub.Add(max(s-100, 0), s, 1)
	}
	for fill, b := range map[int]*Builder{2 * n: &tree, 40 * n: &hub} {
		s := b.Build().within(identity(n), nones(n))
		if p, err := sparsePlan(&watch{ctx: t.Context()}, s, budget{fill, 1e9}); p == nil {
			t.Errorf("the fill is more than %d: %v", fill, err)
		}
	}
}

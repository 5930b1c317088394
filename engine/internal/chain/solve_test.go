package chain

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"sojourn/engine/internal/numeric"
)

var methods = []Method{Automatic, Dense, Sparse, Extended, Iterative}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance*math.Abs(want) && numeric.IsFinite(want)) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

// checkStationary holds elimination to each entry's own digits, and iteration to the bound that it states.
func checkStationary(t *testing.T, c *Chain, method Method, want []float64) Equilibrium {
	t.Helper()
	e, err := c.Solve(t.Context(), nil, Options{Method: method})
	if err != nil {
		t.Fatalf("%q: %v", method, err)
	}
	total := 0.0
	for s, p := range e.Distribution() {
		total += math.Abs(p - want[s])
		if e.Method != Iterative && want[s] > 1e-250 {
			near(t, string(e.Method), p, want[s], 1e-10)
		}
	}
	if !(total <= e.ErrorBound+1e-12 && e.ErrorBound <= acceptedError && e.Residual <= 1e-11) {
		t.Fatalf("%q: the error is %g with %+v", method, total, e.Quality)
	}
	return e
}

// fromLogs gives the distribution with these logarithms, up to a constant.
func fromLogs(logs []float64) []float64 {
	top, sum := slices.Max(logs), twofold{}
	p := make([]float64, len(logs))
	for i, l := range logs {
		p[i] = math.Exp(l - top)
		sum = sum.plus(twofold{high: p[i]})
	}
	for i := range p {
		p[i] /= sum.float()
	}
	return p
}

// A line is a birth-death chain with constant rates.
type line struct {
	states   int
	up, down float64
}

// product gives independent lines side by side, and their product form.
func product(lines ...line) (*Chain, []float64) {
	n := 1
	for _, l := range lines {
		n *= l.states
	}
	var b Builder
	logs := make([]float64, n)
	for s := range n {
		stride := 1
		for _, l := range lines {
			k := s / stride % l.states
			if k > 0 {
				b.Add(s, s-stride, l.down)
			}
			if k < l.states-1 {
				b.Add(s, s+stride, l.up)
			}
			logs[s] += float64(k) * (math.Log(l.up) - math.Log(l.down))
			stride *= l.states
		}
	}
	return b.Build(), fromLogs(logs)
}

// cycle gives a closed ring of queues with one server each, and its product form (Gordon and Newell).
func cycle(jobs int16, rates ...float64) (*Chain, []float64) {
	type state [8]int16
	c, states, _ := Reach(context.Background(), state{jobs}, func(s state, to func(state, float64)) {
		for k, rate := range rates {
			if next := s; s[k] > 0 {
				next[k]--
				next[(k+1)%len(rates)]++
				to(next, rate)
			}
		}
	}, 0, nil)
	logs := make([]float64, len(states))
	for i, s := range states {
		for k, rate := range rates {
			logs[i] -= float64(s[k]) * math.Log(rate)
		}
	}
	return c, fromLogs(logs)
}

func TestProductForms(t *testing.T) {
	for name, build := range map[string]func() (*Chain, []float64){
		"line":          func() (*Chain, []float64) { return product(line{200, 1, 1.1}) },
		"grid":          func() (*Chain, []float64) { return product(line{25, 1, 2}, line{20, 3, 2}) },
		"cube":          func() (*Chain, []float64) { return product(line{8, 1, 2}, line{8, 1, 1}, line{8, 5, 1}) },
		"switches":      func() (*Chain, []float64) { return product(slices.Repeat([]line{{2, 1, 3}}, 8)...) },
		"periodic":      func() (*Chain, []float64) { return cycle(12, 1, 2, 1.5, 1.1) },
		"weak coupling": func() (*Chain, []float64) { return product(line{9, 1, 2}, line{9, 1, 1}, line{3, 1e-12, 3e-12}) },
		"two weak scales": func() (*Chain, []float64) {
			return product(line{5, 1, 2}, line{5, 1, 1}, line{4, 1e-5, 2e-5}, line{3, 1e-11, 3e-11})
		},
		"tiny rates": func() (*Chain, []float64) { return product(line{30, 1e-300, 2e-300}) },
		"huge rates": func() (*Chain, []float64) { return product(line{30, 3e300, 2e300}) },
	} {
		t.Run(name, func(t *testing.T) {
			c, want := build()
			for _, method := range methods {
				checkStationary(t, c, method, want)
			}
		})
	}
}

func TestThousandsOfDecades(t *testing.T) {
	for _, lines := range [][]line{
		{{1000, 1e3, 1}}, {{1000, 1, 1e3}}, {{5, 1e200, 1e-200}}, {{70, 1e10, 1}, {70, 1, 1e10}},
	} {
		c, want := product(lines...)
		checkStationary(t, c, Automatic, want)
	}
}

// Two wells are 1,500 decades deep, so that no float can hold the chance of crossing. By symmetry they share alike.
func TestTwoDeepWells(t *testing.T) {
	const n = 1001
	var b Builder
	logs := make([]float64, n)
	for s := range n / 2 {
		b.Add(s, s+1, 1e-3)
		b.Add(s+1, s, 1)
		b.Add(n-1-s, n-2-s, 1e-3)
		b.Add(n-2-s, n-1-s, 1)
		logs[s+1] = float64(s+1) * math.Log(1e-3)
		logs[n-2-s] = logs[s+1]
	}
	c := b.Build()
	if e := checkStationary(t, c, Automatic, fromLogs(logs)); e.Method != Extended {
		t.Errorf("solved by %s", e.Method)
	}
	for _, method := range []Method{Dense, Sparse, Iterative} {
		if _, err := c.Solve(t.Context(), nil, Options{Method: method}); !errors.Is(err, ErrInaccurate) {
			t.Errorf("%s gives %v, though one well alone has no residual", method, err)
		}
	}
}

func TestLargeChainsChooseTheirMethod(t *testing.T) {
	c, want := cycle(200, 1, 1.05, 1.1)
	if e := checkStationary(t, c, Automatic, want); e.Method != Sparse {
		t.Errorf("two dimensions are solved by %s", e.Method)
	}
	c, want = product(slices.Repeat([]line{{3, 1, 2}}, 10)...)
	if e := checkStationary(t, c, Automatic, want); e.Method != Iterative {
		t.Errorf("ten dimensions are solved by %s", e.Method)
	}
}

func TestPeriodicRing(t *testing.T) {
	const n = 300
	var b Builder
	for s := range n {
		b.Add(s, (s+1)%n, 1)
	}
	c := b.Build()
	for _, method := range methods {
		if e := checkStationary(t, c, method, fromLogs(make([]float64, n))); e.Classes[0].Period != n {
			t.Errorf("the period is %d", e.Classes[0].Period)
		}
	}
}

func TestGamblersRuin(t *testing.T) {
	const n, start, p, q = 100, 30, 0.49, 0.51
	var b Builder
	for s := 1; s < n; s++ {
		b.Add(s, s+1, p)
		b.Add(s, s-1, q)
	}
	c := b.Build()
	wins := (1 - math.Pow(q/p, start)) / (1 - math.Pow(q/p, n))
	ones, stop := slices.Repeat([]float64{1}, n+1), make([]bool, n+1)
	stop[0], stop[n] = true, true
	for _, method := range methods {
		e, err := c.Solve(t.Context(), At(start), Options{Method: method})
		if err != nil || len(e.Classes) != 2 {
			t.Fatal(method, e, err)
		}
		near(t, "the chance to win", e.Classes[1].Probability, wins, 1e-10)
		passage := c.Until(stop, Options{Method: method})
		steps, err := passage.Expected(t.Context(), ones)
		if err != nil {
			t.Fatal(method, err)
		}
		near(t, "the length of the game", steps[start], (start-n*wins)/(q-p), 1e-10)
		ends, err := passage.From(t.Context(), At(start))
		if err != nil {
			t.Fatal(method, err)
		}
		near(t, "the chance of ruin", ends[0], 1-wins, 1e-10)
	}
}

func TestPassageThatMayNotEnd(t *testing.T) {
	var b Builder
	b.Add(0, 1, 1)
	b.Add(0, 2, 3)
	b.Add(1, 0, 1)
	b.Add(3, 1, 2)
	p := b.Build().Until([]bool{false, true, false, false}, Options{})
	inf := math.Inf(1)
	for _, c := range [][2][]float64{
		{{1, 1, 1, 1}, {inf, 0, inf, 0.5}},
		{{1, 1, 0, 1}, {0.25, 0, 0, 0.5}},
		{{1, 1, -1, -1}, {-inf, 0, -inf, -0.5}},
	} {
		if got, err := p.Expected(t.Context(), c[0]); !slices.Equal(got, c[1]) {
			t.Errorf("the rewards %v give %v, %v", c[0], got, err)
		}
	}
	if got, err := p.From(t.Context(), nil); !slices.Equal(got, []float64{0.25, 0.25, inf, 0}) {
		t.Error(got, err)
	}
}

func TestCancel(t *testing.T) {
	c, _ := cycle(300, 1, 1, 1)
	for _, stage := range []struct {
		name   string
		method Method
	}{{"ordering", Sparse}, {"eliminating", Sparse}, {"eliminating", Extended}, {"iterating", Iterative}} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := c.Solve(ctx, nil, Options{stage.method, func(p Progress) {
			if p.Stage == stage.name {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("%v: %v", stage, err)
		}
	}
}

// BenchmarkSolve times chains of several shapes, and logs how far each is from its product form.
func BenchmarkSolve(b *testing.B) {
	queues := func(count, size int, more ...line) func() (*Chain, []float64) {
		return func() (*Chain, []float64) {
			return product(append(slices.Repeat([]line{{size, 0.9, 1}}, count), more...)...)
		}
	}
	for _, shape := range []struct {
		name  string
		build func() (*Chain, []float64)
	}{
		{"2D", func() (*Chain, []float64) { return cycle(1000, 1, 1.01, 1.02) }},
		{"3D-small", func() (*Chain, []float64) { return cycle(60, 1, 1.1, 1.2, 1.05) }},
		{"3D", func() (*Chain, []float64) { return cycle(120, 1, 1.1, 1.2, 1.05) }},
		{"4D", func() (*Chain, []float64) { return cycle(45, 1, 1.1, 1.2, 1.05, 2) }},
		{"5D-million", queues(5, 16)},
		{"stiff-6", queues(4, 14, line{3, 1e-6, 3e-6})},
		{"stiff-12", queues(4, 14, line{3, 1e-12, 3e-12})},
		{"stiff-many", queues(4, 9, line{4, 1e-5, 2e-5}, line{4, 1e-9, 3e-9})},
	} {
		b.Run(shape.name, func(b *testing.B) {
			c, want := shape.build()
			var e Equilibrium
			var err error
			var last Progress
			for b.Loop() {
				if e, err = c.Solve(b.Context(), nil, Options{Progress: func(p Progress) { last = p }}); err != nil {
					b.Fatal(err)
				}
			}
			total := 0.0
			for s, p := range e.Distribution() {
				total += math.Abs(p - want[s])
			}
			b.Logf("%d states, error %.1e, %+v, %v", c.States(), total, e.Quality, last)
		})
	}
}

package library_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"sojourn/engine"
	"sojourn/library"
)

const quietSink = "Sink; MeasureLatency := false"

// birthDeath returns the equilibrium of a queue with Poisson arrivals that n jobs leave at departures[n-1].
func birthDeath(arrivals float64, departures ...float64) []float64 {
	p, total := []float64{1}, 1.0
	for n, rate := range departures {
		p = append(p, p[n]*arrivals/rate)
		total += p[n+1]
	}
	for n := range p {
		p[n] /= total
	}
	return p
}

// meanAbove returns the mean number of jobs beyond the first few.
func meanAbove(p []float64, few int) (mean float64) {
	for n := range p {
		mean += p[n] * float64(max(0, n-few))
	}
	return mean
}

// A pair is a state of a chain that is built by hand.
type pair struct{ a, b int }

// equilibrium solves the balance equations of the states that can be reached from {0, 0}, and returns the mean of a reward.
func equilibrium(t *testing.T, moves func(from pair, to func(ok bool, next pair, rate float64))) func(reward func(pair) bool) float64 {
	t.Helper()
	const most = 64
	states, index, flows := []pair{{}}, map[pair]int{{}: 0}, mat.NewDense(most, most, nil)
	for i := 0; i < len(states); i++ {
		moves(states[i], func(ok bool, next pair, rate float64) {
			if _, isKnown := index[next]; ok && !isKnown {
				index[next], states = len(states), append(states, next)
			}
			if j := index[next]; ok {
				flows.Set(j, i, flows.At(j, i)+rate)
				flows.Set(i, i, flows.At(i, i)-rate)
			}
		})
	}
	n := len(states)
	sums, p := mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
	for i := range n {
		flows.Set(0, i, 1)
	}
	sums.SetVec(0, 1)
	must(t, p.SolveVec(flows.Slice(0, n, 0, n), sums))
	return func(holds func(pair) bool) (chance float64) {
		for i, s := range states {
			if holds(s) {
				chance += p.AtVec(i)
			}
		}
		return chance
	}
}

func (want truths) solved(t *testing.T, model *engine.Model) {
	t.Helper()
	solution, err := model.Solve(t.Context(), engine.SolveOptions{MaxStates: 50_000})
	must(t, err)
	for name, truth := range want {
		if got, ok := solution.Value(name); !ok || !(math.Abs(got.Value-truth) <= 1e-9) {
			t.Errorf("%s is %v, want %v", name, got, truth)
		}
	}
}

func TestPaletteSolves(t *testing.T) {
	const (
		buffer = "Buffer; Capacity := 3; MeasureOccupancy := true; MeasureLoss := true"
		gate   = "Buffer; Capacity := 0; MeasureLoss := true"
		server = "Server; MeasureUtilisation := true"
	)
	one, two, half := birthDeath(0.6, 1, 1, 1, 1), birthDeath(0.6, 1, 2, 2, 2, 2), birthDeath(0.3, 1, 1, 1, 1)
	queue := truths{"Buffer.Loss": one[4], "Buffer.Occupancy": meanAbove(one, 1), "Server.Utilisation": 1 - one[0], "Sink.Throughput": 0.6 * (1 - one[4])}
	resource := truths{"Buffer.Loss": one[4], "It.Occupancy": meanAbove(one, 0), "It.Utilisation": 1 - one[0]}
	const measured = "; Capacity := 4; MeasureOccupancy := true; MeasureUtilisation := true"

	tandem := equilibrium(t, func(s pair, to func(bool, pair, float64)) {
		to(s.a < 4, pair{s.a + 1, s.b}, 0.6)
		to(s.a > 0, pair{s.a - 1, min(s.b+1, 2)}, 1)
		to(s.b > 0, pair{s.a, s.b - 1}, 0.5)
	})
	// The second counts a job that blocks the first server as its third.
	blocking := equilibrium(t, func(s pair, to func(bool, pair, float64)) {
		to(s.a < 4 && (s.a < 3 || s.b < 3), pair{s.a + 1, s.b}, 0.6)
		to(s.a > 0 && s.b < 3, pair{s.a - 1, s.b + 1}, 1)
		to(s.b > 0, pair{s.a, s.b - 1}, 0.5)
	})
	bursts := equilibrium(t, func(s pair, to func(bool, pair, float64)) {
		to(s.a == 0, pair{1, s.b}, 1.0/2)
		to(s.a == 1, pair{0, s.b}, 1.0/4)
		to(s.a == 0 && s.b < 4, pair{0, s.b + 1}, 3)
		to(s.b > 0, pair{s.a, s.b - 1}, 1)
	})
	shortest := equilibrium(t, func(s pair, to func(bool, pair, float64)) {
		to(s.a < 2 && s.a <= s.b, pair{s.a + 1, s.b}, 0.6/float64(2-min(1, s.b-s.a)))
		to(s.b < 2 && s.b <= s.a, pair{s.a, s.b + 1}, 0.6/float64(2-min(1, s.a-s.b)))
		to(s.a > 0, pair{s.a - 1, s.b}, 1)
		to(s.b > 0, pair{s.a, s.b - 1}, 1)
	})
	inTurn := 0.6 / 1.6 * 0.6 / 1.6 // that a service outlasts two gaps
	second := "Second Server; ServiceTime := " + exponential(0.5)
	split := func(router, capacity string) drawing {
		return drawing{
			parts: []string{"Source", router, "Buffer; MeasureLoss := true; Capacity := " + capacity, server, quietSink},
			paths: []string{"Source Router", "Router.Out1 Buffer Server Sink", "Router.Out2 Sink"},
		}
	}

	for name, c := range map[string]struct {
		drawing
		want truths
	}{
		"M/M/1/K":        {chain("Source", buffer, server, quietSink), queue},
		"general source": {chain("Source GeneralSource; Gap := "+exponential(0.6), buffer, server, quietSink), queue},
		"M/M/2/K": {
			chain("Source; MeasureArrivals := true", buffer, server+"; Units := 2", quietSink),
			truths{"Source.Arrivals": 0.6, "Buffer.Loss": two[5], "Buffer.Occupancy": meanAbove(two, 2), "Server.Utilisation": 0.3 * (1 - two[5])},
		},
		"Erlang's loss": {chain("Source", gate, "Server; Units := 3", quietSink), truths{"Buffer.Loss": birthDeath(0.6, 1, 2, 3)[3]}},
		"processor":     {chain("Source", gate, "It Processor"+measured, quietSink), resource},
		"bus":           {chain("Source", gate, "It Bus; TransferTime := "+exponential(1)+measured, quietSink), resource},
		"two priorities": {
			drawing{
				parts: []string{"Source; Rate := 0.2", "Other Source; Rate := 0.4; Priority := 2", gate, "It Processor" + measured, quietSink},
				paths: []string{"Source Buffer It Sink", "Other Buffer"},
			},
			resource,
		},
		"tandem with loss": {
			chain("Source", buffer, server, "Between Buffer; Capacity := 1", second, quietSink),
			truths{"Buffer.Loss": one[4], "Sink.Throughput": 0.5 * tandem(func(s pair) bool { return s.b > 0 })},
		},
		"tandem with blocking": {
			chain("Source", buffer, server, "Between Buffer; Capacity := 1; Blocking := true", second, quietSink),
			truths{"Sink.Throughput": 0.5 * blocking(func(s pair) bool { return s.b > 0 })},
		},
		"bursts": {
			chain("BurstySource; BurstRate := 3.0; MeanBurst := 2.0; MeanPause := 4.0", buffer, server, quietSink),
			truths{"Buffer.Loss": 3 * bursts(func(s pair) bool { return s == pair{0, 4} })},
		},
		"random router": {split("Router RandomRouter; MeasureShare := true", "3"), truths{"Router.Share": 0.5, "Buffer.Loss": half[4]}},
		"round robin":   {split("Router RoundRobinRouter", "0"), truths{"Buffer.Loss": inTurn}},
		"shortest queue": {
			drawing{
				parts: []string{"Source", "Router ShortestQueue; Capacity := 2; MeasureLoss := true", "Server", "Other Server", quietSink},
				paths: []string{"Source Router Sink", "Router.Out1 Server Router.Back1", "Router.Out2 Other Router.Back2"},
			},
			truths{"Router.Loss": shortest(func(s pair) bool { return s == pair{2, 2} })},
		},
		"fixed times": {
			chain("PeriodicSource; Period := 2.0", gate, server+"; ServiceTime := "+constant(3), quietSink),
			truths{"Buffer.Loss": 0.5, "Server.Utilisation": 0.75, "Sink.Throughput": 0.25},
		},
	} {
		t.Run(name, func(t *testing.T) { c.want.solved(t, c.load(t)) })
	}
}

func TestPaletteRefusesLatencies(t *testing.T) {
	for _, d := range []drawing{
		chain("Source", "Buffer; Capacity := 2", "Server", "Sink"),
		chain("Source", "Buffer; Capacity := 2; MeasureWaiting := true", "Server", quietSink),
	} {
		_, err := d.load(t).Solve(t.Context(), engine.SolveOptions{MaxStates: 5000})
		if refusal := new(engine.Refusal); !errors.As(err, &refusal) || !strings.Contains(refusal.Reason, "currentTime") {
			t.Errorf("%v: %v, want a refusal that names currentTime", d.parts, err)
		}
	}
}

func TestFiniteBufferExample(t *testing.T) {
	path, err := library.WriteExample("finite-buffer", t.TempDir())
	must(t, err)
	p := birthDeath(0.9, 1, 1, 1, 1, 1)
	truths{"Loss": p[5], "Jobs": meanAbove(p, 0), "Throughput": 0.9 * (1 - p[5])}.solved(t, load(t, path))
}

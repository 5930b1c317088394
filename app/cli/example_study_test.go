package cli_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// sharedBufferLoss solves the Markov chain of the example: which of the four sources are in a burst, and how many packets are
// in the buffer or at the output. The loss is the share of the arrivals that come in the full states.
func sharedBufferLoss(t *testing.T, size int, factor float64) float64 {
	t.Helper()
	const sources, burst, activity = 4, 10.0, 0.75
	full := size + 1
	states := (full + 1) << sources
	balance, arrivals := mat.NewDense(states, states, nil), make([]float64, states)
	flow := func(from, to int, rate float64) {
		balance.Set(to, from, balance.At(to, from)+rate)
		balance.Set(from, from, balance.At(from, from)-rate)
	}
	for state := range states {
		packets, sending := state>>sources, state%(1<<sources)
		if packets > 0 {
			flow(state, (packets-1)<<sources|sending, factor)
		}
		for i, weight := range [sources]float64{0.1, 0.2, 0.3, 0.4} {
			if bit, next := 1<<i, min(packets+1, full)<<sources|sending; sending&bit == 0 {
				flow(state, state|bit, weight/burst*activity/(1-activity))
			} else {
				arrivals[state] += weight
				flow(state, next, weight*(1-1/burst))
				flow(state, next&^bit, weight/burst)
			}
		}
	}
	for state := range states {
		balance.Set(0, state, 1) // the probabilities add up to 1
	}
	var p mat.VecDense
	unit := mat.NewVecDense(states, nil)
	unit.SetVec(0, 1)
	if err := p.SolveVec(balance, unit); err != nil {
		t.Fatal(err)
	}
	lost, all := 0.0, 0.0
	for state, rate := range arrivals {
		if all += rate * p.AtVec(state); state>>sources == full {
			lost += rate * p.AtVec(state)
		}
	}
	return lost / all
}

func TestTheShippedStudyFindsTheFrontOfItsMarkovChain(t *testing.T) {
	const bound = 0.01
	inScratch(t)
	sojourn("examples", "shared-buffer", ".").expect(t, 0)
	sojourn("sweep", "shared-buffer.poosl", "--json", "out.json").expect(t, 0, "on the front")
	report := decode[sweepReport](t, readFile(t, "out.json"))
	if len(report.Points) != 28 {
		t.Fatalf("%d points", len(report.Points))
	}
	var feasible [][2]float64
	for _, p := range report.Points {
		size, factor := p.number("Buffer.S"), p.number("Output.M")
		want, got := sharedBufferLoss(t, int(size), factor), p.Results["Loss"]
		// Twice the reach of a 95% interval is about four standard errors.
		if !got.Accurate || math.Abs(*got.Value-want) > *got.High-*got.Low || (p.Feasibility == "feasible") != (want < bound) {
			t.Errorf("S=%v, M=%v is %s with a loss of %v in [%v, %v], which should be %v", size, factor, p.Feasibility, *got.Value, *got.Low, *got.High, want)
		}
		if want < bound {
			feasible = append(feasible, [2]float64{size, factor})
		}
	}
	for _, p := range report.Points {
		d := [2]float64{p.number("Buffer.S"), p.number("Output.M")}
		want := slices.Contains(feasible, d) && !slices.ContainsFunc(feasible, func(e [2]float64) bool { return e != d && e[0] <= d[0] && e[1] <= d[1] })
		if got := slices.ContainsFunc(report.Best, func(b sweepDesign) bool { return b.Point == p.Point }); got != want {
			t.Errorf("%v is on the front: %v, want %v", d, got, want)
		}
	}
}

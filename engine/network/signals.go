package network

import (
	"context"
	"math"
	"slices"

	"sojourn/engine/kind"
)

// The traffic equations of a G-network (Gelenbe) are not linear: signals take jobs, and jobs make signals.
const (
	signalTolerance = 1e-14
	// The iterations stop after so many steps along hops, and so many rounds.
	sweepBudget    = 200_000_000
	maxSweeps      = 200_000
	maxExactRounds = 2_000
)

func (m *model) hasSignals() bool {
	return slices.ContainsFunc(m.stations, func(s station) bool { return s.isSignalled })
}

// signalTraffic returns the arrival rates of open jobs, by node, and of signals, by station. An overloaded station
// passes on only what it can serve, so the rates say which stations are unstable, but only once they have converged.
func (m *model) signalTraffic(ctx context.Context) (flow, signals []float64, err error) {
	work := len(m.nodes) + len(m.triggers)*len(m.classes)
	for i := range m.nodes {
		work += len(m.nodes[i].hops)
	}
	rates := make([]float64, len(m.nodes)+len(m.stations))
	flow, signals = rates[:len(m.nodes)], rates[len(m.nodes):]
	isSolved, err := settle(ctx, rates, min(maxSweeps, max(sweepBudget/work, 1000)), func(next []float64) error {
		m.passOn(flow, signals, next[:len(flow)], next[len(flow):], true)
		return nil
	})
	if isSolved || err != nil {
		return flow, signals, err
	}
	// Jobs come back too often to be followed hop by hop. For given signals their equations are linear, though.
	unused := make([]float64, len(flow))
	isSolved, err = settle(ctx, signals, maxExactRounds, func(next []float64) (err error) {
		if flow, err = m.openFlow(ctx, signals); err == nil {
			m.passOn(flow, signals, unused, next, false)
		}
		return err
	})
	if err == nil && !isSolved {
		err = &kind.Refusal{Reason: "the traffic equations of the signals do not converge", Advice: adviceToRun}
	}
	return flow, signals, err
}

// send spreads a rate over some hops, and adds the shares to the flows of jobs and of signals.
func (m *model) send(hops []hop, rate float64, flow, signals []float64) {
	for _, h := range hops {
		if h.isSignal {
			signals[h.station] += rate * h.probability
		} else {
			flow[m.nodeOf(h.station, h.class)] += rate * h.probability
		}
	}
}

// passOn computes the right sides of the traffic equations.
func (m *model) passOn(flow, signals, nextFlow, nextSignals []float64, limitsOverload bool) {
	clear(nextFlow)
	clear(nextSignals)
	for _, a := range m.arrivals {
		m.send(a.hops, a.rate, nextFlow, nextSignals)
	}
	for s := range m.stations {
		overload := 1.0
		if limitsOverload {
			overload = max(1, m.load(s, flow, signals))
		}
		for c := range m.classes {
			if index := m.nodeOf(s, c); flow[index] > 0 {
				odds := signals[s] * m.nodes[index].service.Mean
				served := flow[index] / (1 + odds) / overload
				m.send(m.nodes[index].hops, served, nextFlow, nextSignals)
				for _, t := range m.stations[s].triggers {
					nextFlow[m.nodeOf(m.triggers[t].to, c)] += served * odds * m.triggers[t].probability
				}
			}
		}
	}
}

// settle moves x towards what image makes of it, until each entry is its own image to within rounding. It goes half
// the way in a round, and less while that brings it no closer.
func settle(ctx context.Context, x []float64, rounds int, image func(next []float64) error) (bool, error) {
	const patience, leastStep = 200, 1.0 / 64
	next, step := make([]float64, len(x)), 0.5
	best, bestRound := math.Inf(1), 0
	for round := range rounds {
		if err := ctx.Err(); err != nil {
			return false, err
		} else if err := image(next); err != nil {
			return false, err
		}
		residual, isReaching := 0.0, false
		for i := range x {
			if size := max(x[i], next[i]); size > 0x1p-900 || math.IsNaN(size) {
				residual = max(residual, math.Abs(next[i]-x[i])/size)
			}
			isReaching = isReaching || x[i] == 0 && next[i] > 0
		}
		switch {
		case math.IsNaN(residual):
			return false, nil
		case residual < best || isReaching:
			best, bestRound = residual, round
		case residual <= signalTolerance:
			return true, nil // rounding allows no more
		case round-bestRound > patience && step > leastStep:
			step, best = step/2, math.Inf(1)
		}
		for i := range x {
			if x[i] == 0 {
				x[i] = next[i] // or the rates would halve at each station of a long line
			}
			x[i] += step * (next[i] - x[i])
		}
	}
	return false, nil
}

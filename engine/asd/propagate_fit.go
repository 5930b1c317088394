package asd

import (
	"errors"
	"math"

	single "sojourn/engine/asd/internal/block"
	"sojourn/engine/asd/internal/phase"
	"sojourn/engine/kind"
)

const (
	maxExactOrder = 300 // of the chain of the method "block", which then takes seconds
	fewSites      = 12  // up to so many get larger chains
	maxMixOrder   = 4   // of an async service that is kept as the mixture that it is
)

// A fitter makes the phase-type times of the sites' chains.
type fitter struct {
	exact  bool    // no time is replaced
	limit  int     // on the order of a stand-in
	detail float64 // the limit on the order of a detailed site

	coarse  bool // stand-ins get twice their excess of variance
	excess  bool // one has had some since this was cleared
	widened bool // waits have been extrapolated

	frozen bool // a fit is only scaled to its new mean
	shapes map[fitKey]phase.Type
	err    error // the first
}

// A fitKey names a fitted time: the wait of a call, or else a block and a leg.
type fitKey struct {
	call       callID
	block, leg int
}

func newFitter(exact bool, sites int) fitter {
	f := fitter{exact: exact, limit: 6, detail: 24, shapes: map[fitKey]phase.Type{}}
	switch {
	case exact:
		f.limit, f.detail = maxExactOrder, maxExactOrder
	case sites == 1:
		f.limit, f.detail = 10, 200
	case sites <= fewSites:
		f.limit, f.detail = 8, 64
	}
	return f
}

// trueOrder returns the phases of a time, or false if it is no phase-type distribution.
func trueOrder(d kind.Distribution) (int, bool) {
	switch d.Shape {
	case kind.Exponential:
		return 1, true
	case kind.Erlang:
		return d.Phases, true
	case kind.Hyperexponential:
		return len(d.Branches), true
	default:
		return 0, false
	}
}

// order returns a bound on that of [fitter.time].
func (f *fitter) order(d kind.Distribution) int {
	if order, ok := trueOrder(d); ok {
		return min(order, f.limit)
	}
	return f.limit
}

func (f *fitter) time(d kind.Distribution) phase.Type {
	time, exact := phase.Of(d, f.limit)
	if exact {
		return time
	}
	return f.standIn(time, phase.MomentsOf(d))
}

// service returns the time of any call of a stream.
func (f *fitter) service(s stream) phase.Type {
	if f.exact || len(s.times) == 1 || s.order(f.order) <= maxMixOrder {
		parts := make([]phase.Type, len(s.times))
		for i, time := range s.times {
			parts[i] = f.time(time)
		}
		return phase.Mix(s.rates, parts)
	}
	parts := make([]phase.Moments, len(s.times))
	for i, time := range s.times {
		parts[i] = phase.MomentsOf(time)
	}
	moments := phase.MixMoments(s.rates, parts)
	return f.standIn(f.checked(phase.FitPositive(moments, f.limit)), moments)
}

func (f *fitter) wait(id callID, found single.Visit) phase.Type {
	return f.remembered(fitKey{call: id, block: none}, found.Wait.M1, func() phase.Type {
		return f.checked(phase.FitWait(found.Busy, feasible(found.Wait, found.Busy), f.limit))
	})
}

func (f *fitter) leg(block, leg int, time phase.Moments) phase.Type {
	return f.standIn(f.remembered(fitKey{block: block, leg: leg}, time.M1, func() phase.Type {
		return f.checked(phase.FitPositive(feasible(time, 1), f.limit))
	}), time)
}

// feasible raises the higher moments of a time to the least that it can have, given the probability that it is not
// zero. Extrapolation and rounding may leave them below.
func feasible(m phase.Moments, positive float64) phase.Moments {
	m.M2 = max(m.M2, m.M1*m.M1/positive)
	m.M3 = max(m.M3, m.M2*m.M2/m.M1)
	return m
}

func (f *fitter) remembered(key fitKey, mean float64, fit func() phase.Type) phase.Type {
	if shape := f.shapes[key]; f.frozen && shape.Order() > 0 {
		return shape.Scale(mean / shape.Mean())
	}
	f.shapes[key] = fit()
	return f.shapes[key]
}

func (f *fitter) checked(time phase.Type, _ bool, err error) phase.Type {
	if err != nil && f.err == nil {
		f.err = errors.New("no phase-type distribution has the moments of one of its times")
	}
	return time
}

// standIn notes whether a fit has more variance than its time for want of phases, and if so widens it on request.
func (f *fitter) standIn(fit phase.Type, time phase.Moments) phase.Type {
	if fit.Order() < f.limit {
		return fit
	}
	has, wants := fit.Moments().Variance()/(time.M1*time.M1), time.Variance()/(time.M1*time.M1)
	// Below the variance of an Erlang time, or not a number, it shows only that the squares are out of range.
	if hasExcess := has > wants+1e-9 && 0.5/float64(fit.Order()) < has && has <= 0.5; !hasExcess {
		return fit
	}
	if f.excess = true; !f.coarse {
		return fit
	}
	return mixedErlang(time.M1, 2*has-max(wants, 0))
}

// mixedErlang returns the mixture of two Erlang distributions, of one rate and adjacent orders, that has a mean and a
// squared coefficient of variation of at most 1.
func mixedErlang(mean, scv float64) phase.Type {
	k := max(2, math.Ceil(1/scv-1e-9))
	short := min(1, max(0, (k*scv-math.Sqrt(max(0, k*(1+scv)-k*k*scv)))/(1+scv)))
	long := phase.Erlang(int(k), mean*k/(k-short))
	start := make([]float64, int(k))
	start[0], start[1] = 1-short, short
	return phase.Type{Start: start, T: long.T}
}

package agents

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"sojourn/engine/internal/chain"
	"sojourn/engine/kind"
)

// An isolation is the agents of a part, each on its own, with the rate x of a label on its passive arcs.
type isolation struct {
	*part
	x       map[int]float64   // by label
	pi      map[int][]float64 // by agent and state; 0 exactly outside the agent's recurrent class
	targets map[int][]target  // by label
	rounds  int
}

// A target is a state with the active arcs of one label that enter it.
type target struct {
	state int
	arcs  []int
}

func newIsolation(p *part) *isolation {
	iso := &isolation{part: p, x: map[int]float64{}, pi: map[int][]float64{}, targets: map[int][]target{}}
	for _, l := range p.shared {
		var targets []target
		places := map[int]int{}
		for _, i := range p.labels[l].arcs {
			if a := p.arcs[i]; !a.isPassive && a.rate > 0 {
				if _, ok := places[a.to]; !ok {
					places[a.to], targets = len(targets), append(targets, target{state: a.to})
				}
				targets[places[a.to]].arcs = append(targets[places[a.to]].arcs, i)
			}
		}
		iso.targets[l] = targets
	}
	return iso
}

// rate returns that of an arc in isolation.
func (iso *isolation) rate(a arc) float64 {
	if a.isPassive {
		return a.rate * iso.x[a.label]
	}
	return a.rate
}

// solveAgent finds the equilibrium of one agent under the present rates.
func (iso *isolation) solveAgent(ctx context.Context, index int) error {
	a := &iso.agents[index]
	var b chain.Builder
	b.Grow(len(a.states))
	for _, exits := range a.exits {
		for _, i := range exits {
			b.Add(iso.arcs[i].from, iso.arcs[i].to, iso.rate(iso.arcs[i]))
		}
	}
	fail := func(what string) error {
		return &failure{reason: fmt.Sprintf("the reversed rates are undefined, since %s in isolation %s", a.name, what),
			place: iso.source.At(a.span), marks: []kind.Mark{alarm(AgentElement(a.name), "no reversed rates")}}
	}
	e, err := b.Build().Solve(ctx, chain.At(a.initial), chain.Options{})
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil || e.ErrorBound > 0:
		return fail("cannot be solved to full accuracy")
	case len(e.Classes) > 1:
		return fail(fmt.Sprintf("has %d recurrent classes", len(e.Classes)))
	case slices.Min(e.Classes[0].Stationary) < tiny:
		return fail("has probabilities beyond the range of floating-point numbers")
	}
	iso.pi[index] = e.Distribution()
	return nil
}

// reversed gives each state that a label's active arcs enter in the long run, with its probability and their flux.
// The reversed rate is the flux over the probability.
func (iso *isolation) reversed(l int, visit func(t target, probability, flux float64)) {
	pi := iso.pi[iso.labels[l].active]
	for _, t := range iso.targets[l] {
		flux := 0.0
		for _, i := range t.arcs {
			flux += pi[iso.arcs[i].from] * iso.arcs[i].rate
		}
		if flux > 0 {
			visit(t, pi[t.state], flux)
		}
	}
}

// meanReversed returns the mean of a label's reversed rates: plain for INAP, or by probability for INAP+.
func (iso *isolation) meanReversed(l int, isWeighted bool) float64 {
	var sum, weight float64
	iso.reversed(l, func(_ target, probability, flux float64) {
		if isWeighted {
			sum, weight = sum+flux, weight+probability
		} else {
			sum, weight = sum+flux/probability, weight+1
		}
	})
	if weight == 0 {
		return 0
	}
	return sum / weight
}

const (
	undampedRounds = 30
	// The iteration gets about maxWork visits to an arc, but never fewer than minRounds or more than maxRounds.
	maxWork, minRounds, maxRounds = 4_000_000, 100, 5000
	settled                       = 1e-12 // the relative change at which it may stop
	rounding                      = 1e-15 // and at which it does
)

// iterate looks for a fixed point of the rate equations, by the INAP of Marin and Rota Bulò. An agent's new rates
// serve the next agent at once. Whether it gets there or not proves nothing: the conditions decide.
func (iso *isolation) iterate(ctx context.Context, isWeighted bool, progress func(kind.Progress)) error {
	activeIn, isStale, size := map[int][]int{}, map[int]bool{}, 1
	for _, l := range iso.shared {
		activeIn[iso.labels[l].active] = append(activeIn[iso.labels[l].active], l)
	}
	for _, a := range iso.members {
		isStale[a] = true
		for _, exits := range iso.agents[a].exits {
			size += len(exits)
		}
	}
	step, before, moves := 1.0, math.Inf(1), map[int]float64{}
	for iso.rounds = 1; ; iso.rounds++ {
		var change, agreement float64
		for _, a := range iso.members {
			if isStale[a] {
				if err := iso.solveAgent(ctx, a); err != nil {
					return err
				}
				isStale[a] = false
			}
			for _, l := range activeIn[a] {
				old, mean := iso.x[l], iso.meanReversed(l, isWeighted)
				if mean == old {
					continue
				}
				move := (mean - old) / max(mean, old)
				change, agreement, moves[l] = max(change, math.Abs(move)), agreement+move*moves[l], move
				if iso.x[l], isStale[iso.labels[l].passive] = (1-step)*old+step*mean, true; mean == 0 {
					iso.x[l] = 0
				}
			}
		}
		if change <= rounding || change <= settled && change >= before || iso.rounds >= min(maxRounds, max(minRounds, maxWork/size)) {
			break
		}
		if iso.rounds == undampedRounds || agreement < 0 && change > 0.9*before {
			step = max(step/2, 1.0/16)
		}
		before = change
		if iso.rounds%16 == 0 {
			progress(kind.Progress{Stage: "solving the rate equations", Residual: change})
		}
	}
	for _, a := range iso.members {
		if isStale[a] {
			if err := iso.solveAgent(ctx, a); err != nil {
				return err
			}
		}
	}
	return nil
}

// solveRates finds rates for which the first condition holds. It tries INAP+ from 1, and then INAP from the rates of
// the active arcs, which suits a model whose unit of time is far from its rates.
func (iso *isolation) solveRates(ctx context.Context, progress func(kind.Progress)) error {
	attempt := func(isWeighted bool) error {
		for _, l := range iso.shared {
			if iso.x[l] = 1; !isWeighted && len(iso.targets[l]) > 0 {
				iso.x[l] = iso.arcs[iso.targets[l][0].arcs[0]].rate
			}
		}
		if err := iso.iterate(ctx, isWeighted, progress); err != nil {
			return err
		}
		return iso.checkReversedRates()
	}
	first := attempt(true)
	if _, isFailure := errors.AsType[*failure](first); !isFailure {
		return first
	}
	second := attempt(false)
	if _, isFailure := errors.AsType[*failure](second); isFailure {
		return first
	}
	return second
}

// checkReversedRates tests the first condition: a label has one reversed rate, which is its x.
func (iso *isolation) checkReversedRates() error {
	var unsettled error
	for _, index := range iso.shared {
		l := iso.labels[index]
		var lowest, highest target
		var low, high float64
		iso.reversed(index, func(t target, probability, flux float64) {
			rate := flux / probability
			if lowest.arcs == nil || rate < low {
				lowest, low = t, rate
			}
			if highest.arcs == nil || rate > high {
				highest, high = t, rate
			}
		})
		if !agree(low, high) {
			a := iso.agents[l.active]
			highText, lowText := contrasted(high, low)
			f := &failure{place: iso.source.At(iso.arcs[highest.arcs[0]].span),
				reason: fmt.Sprintf("the reversed rate of label %s is not constant: in %s it is %s into state %s, and %s into state %s",
					l.name, a.name, highText, a.states[highest.state], lowText, a.states[lowest.state])}
			f.marks = append(arcAlarms(highest.arcs, "reversed rate "+highText), arcAlarms(lowest.arcs, "reversed rate "+lowText)...)
			return f
		}
		if unsettled == nil && !agree(high, iso.x[index]) {
			found, assumed := contrasted(high, iso.x[index])
			unsettled = &failure{place: iso.source.At(iso.arcs[l.arcs[0]].span), marks: arcAlarms(l.arcs, "reversed rate unsettled"),
				reason: fmt.Sprintf("the rate equations do not settle: after %d rounds the reversed rate of label %s is %s, where %s was assumed",
					iso.rounds, l.name, found, assumed)}
		}
	}
	return unsettled
}

package chain

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"sojourn/engine/internal/numeric"
)

// A Passage is a chain that runs until it is in one of a set of states, the stops. It answers any number of questions
// from one elimination. Time is in steps if the weights are probabilities. It is not safe for concurrent use.
type Passage struct {
	Quality // of the answers so far

	chain   *Chain // without the transitions out of stops
	stop    []bool
	classes Classes
	passing []int32 // the transient states
	chooser *chooser
	options Options
}

// Until prepares for questions about the chain until it is in a state for which stop is true.
func (c *Chain) Until(stop []bool, o Options) *Passage {
	var b Builder
	b.Grow(c.States())
	b.fault = c.fault
	for s := range c.States() {
		if to, weights := c.Row(s); !stop[s] {
			for k, j := range to {
				b.Add(s, int(j), weights[k])
			}
		}
	}
	p := &Passage{Quality: Quality{Method: Dense}, chain: b.Build(), stop: slices.Clone(stop), options: o}
	p.classes = p.chain.Classify()
	for _, class := range p.classes.List {
		if !class.Recurrent {
			p.passing = append(p.passing, class.States...)
		}
	}
	p.chooser = choose(p.chain.within(p.passing, nones(c.States())), o.Method)
	return p
}

// Expected gives, from each state, the expected reward before a stop, where reward is earned for each unit of time in a
// state. It is 0 from a stop. Where the chain may go on earning for ever it is infinite, or NaN if with both signs.
//
// A reward of 1 gives the mean time to a stop. A reward that is each state's weight to some of the stops gives the
// probability of ending in those.
func (p *Passage) Expected(ctx context.Context, reward []float64) ([]float64, error) {
	if err := cmp.Or(p.chain.fault, ctx.Err()); err != nil {
		return nil, err
	}
	own := make([]float64, len(p.passing))
	for i, s := range p.passing {
		if own[i] = reward[s]; !numeric.IsFinite(own[i]) {
			return nil, fmt.Errorf("state %d has the reward %v", s, own[i])
		}
	}
	x, q, err := p.chooser.rewards(&watch{ctx, p.options.Progress}, own)
	if err != nil {
		return nil, err
	}
	p.include(q)
	totals := make([]float64, p.chain.States())
	for _, class := range slices.Backward(p.classes.List) {
		endless := 0.0
		for _, s := range class.States {
			if class.Recurrent && !p.stop[s] && reward[s] != 0 {
				endless += reward[s] * math.Inf(1)
			}
			to, _ := p.chain.Row(int(s))
			for _, j := range to {
				endless += totals[j]
			}
		}
		for _, s := range class.States {
			totals[s] = endless
		}
	}
	for i, s := range p.passing {
		totals[s] += x[i]
	}
	return totals, nil
}

// From follows the chain from an initial distribution, as Solve takes it. For each stop it gives the probability of
// ending there, and for each other state the expected time in it, which is infinite if the chain may return for ever.
func (p *Passage) From(ctx context.Context, initial []float64) ([]float64, error) {
	initial, err := p.chain.distribution(initial)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	x, q, err := p.chain.flow(&watch{ctx, p.options.Progress}, p.chooser, p.passing, initial)
	if err != nil {
		return nil, err
	}
	p.include(q)
	for s, reached := range p.chain.reachable(initial) {
		if reached && !p.stop[s] && p.classes.List[p.classes.Of[s]].Recurrent {
			x[s] = math.Inf(1)
		}
	}
	return x, nil
}

// flow gives the time in each passing state, and for each other state the probability that it is the first of those.
func (c *Chain) flow(w *watch, solver *chooser, passing []int32, initial []float64) ([]float64, Quality, error) {
	inflow := make([]float64, len(passing))
	for i, s := range passing {
		inflow[i] = initial[s]
	}
	times, q, err := solver.times(w, inflow)
	if err != nil {
		return nil, q, err
	}
	x := slices.Clone(initial)
	for i, s := range passing {
		to, weights := c.Row(int(s))
		for k, j := range to {
			x[j] += times[i].times(widen(weights[k])).float()
		}
	}
	for i, s := range passing {
		x[s] = times[i].float()
	}
	return x, q, nil
}

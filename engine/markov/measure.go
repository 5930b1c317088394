package markov

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sojourn/engine/internal/chain"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
)

// A longRun is how a chain spends its visits and its time within one recurrent class.
// Both are by the states of the class, and in proportion only.
type longRun struct {
	class
	probability  float64 // of ending in the class
	visits, time []float64
	doubt        float64 // a share of the visits that is this small may be all error; 0 if even the smallest are accurate
}

// counted returns the states of a class that have a weight in a measure.
func (m *model) counted(me measure, c class) []int {
	lasts := func(s int) bool { return m.stay(s) > 0 }
	counts := func(s int) bool { return me.condition.holds(s) && (me.weighting == byVisit || lasts(s)) }
	if me.weighting == byStretch {
		timed := m.reach(filter(c.states, lasts), me.condition)
		counts = func(s int) bool { return timed[s] && m.endsStretch(me, s) > 0 }
	}
	return filter(c.states, counts)
}

func filter(states []int, keep func(int) bool) []int {
	return slices.DeleteFunc(slices.Clone(states), func(s int) bool { return !keep(s) })
}

// endsStretch returns the probability that the measure's condition holds in the visit after one to s.
func (m *model) endsStretch(me measure, s int) (probability float64) {
	m.moves(s, func(next int, p float64) {
		if me.condition.holds(next) {
			probability += p
		}
	})
	return probability
}

// constant returns a measure's value in a class, if that does not depend on the weights of the transitions.
func (m *model) constant(me measure, c class) (v kind.Value, ok bool) {
	v = kind.Value{Name: me.name, Headline: true}
	counted := m.counted(me, c)
	switch {
	case !slices.ContainsFunc(c.states, me.condition.holds):
		v.Value, v.Note = math.NaN(), fmt.Sprintf("its condition %s never holds in the long run", me.condition.name)
	case len(counted) == 0:
		v.Value, v.Note = math.NaN(), fmt.Sprintf("no time passes in the long run: %s is 0 in every state that counts", m.duration.name)
	case slices.ContainsFunc(counted, func(s int) bool { return me.reward.values[s] != me.reward.values[counted[0]] }):
		return v, false
	case !me.isVariance:
		v.Value = me.reward.values[counted[0]]
	}
	return v, true
}

// evaluate returns the value of a measure, given that the chain ends in one class.
func (m *model) evaluate(ctx context.Context, me measure, run longRun) (kind.Value, error) {
	v, ok := m.constant(me, run.class)
	if ok {
		return v, nil
	}
	weights, share, err := m.weights(ctx, me, run)
	if err != nil {
		return v, err
	}
	const leastNormal = 0x1p-1022
	if !(share > max(run.doubt, leastNormal*1e10)) {
		v.Value, v.Note = math.NaN(), "the states that count are too rare for their probabilities to be computed accurately"
		return v, nil
	}
	rewards := make([]float64, len(run.states))
	for i, s := range run.states {
		if weights[i] > 0 {
			rewards[i] = me.reward.values[s]
		}
	}
	mean, variance := moments(rewards, weights)
	if v.Value = mean; me.isVariance {
		v.Value = variance
	}
	if !numeric.IsFinite(v.Value) {
		v.Value, v.Note = math.NaN(), "it is beyond the range of floating-point numbers"
	}
	return v, nil
}

// weights returns how much each state of a class counts in a measure, and what share of the class's weight that is.
func (m *model) weights(ctx context.Context, me measure, run longRun) (weights []float64, share float64, err error) {
	all := run.time
	if me.weighting == byVisit {
		all = run.visits
	}
	if me.weighting == byStretch {
		if m.changesWithinStretch(me, run.class) {
			all, err = m.stretchWeights(ctx, me, run)
		}
		return all, 1, err
	}
	weights = make([]float64, len(all))
	for i, s := range run.states {
		if me.condition.holds(s) {
			weights[i] = all[i]
		}
	}
	return weights, floats.Sum(weights) / floats.Sum(all), nil
}

// changesWithinStretch reports whether a measure's reward can change while its condition does not hold.
func (m *model) changesWithinStretch(me measure, c class) (changes bool) {
	for _, s := range c.states {
		m.moves(s, func(next int, _ float64) {
			changes = changes || !me.condition.holds(next) && me.reward.values[next] != me.reward.values[s]
		})
	}
	return changes
}

// stretchWeights hands the time of each state on to the state that ends its stretch (equation 2.30).
//
// That takes no extended chain. Let a token start in a state in proportion to its time, and follow the chain until the
// condition is about to hold. The chance that it stops at a state is that state's weight.
func (m *model) stretchWeights(ctx context.Context, me measure, run longRun) ([]float64, error) {
	var b chain.Builder
	end, total := len(run.states), floats.Sum(run.time)
	initial, isEnd := make([]float64, end), make([]bool, end+1)
	isEnd[end] = true
	for i, s := range run.states {
		initial[i] = run.time[i] / total
		m.moves(s, func(next int, p float64) {
			if me.condition.holds(next) {
				b.Add(i, end, p)
			} else {
				b.Add(i, run.index(next), p)
			}
		})
	}
	weights, err := b.Build().Until(isEnd, chain.Options{}).From(ctx, initial)
	if err != nil {
		return nil, err
	}
	for i, s := range run.states {
		weights[i] *= m.endsStretch(me, s)
	}
	return weights[:end], nil
}

// moments returns a weighted mean and variance. The variance is summed around the mean and corrected for the rounding
// of that mean (Chan, Golub and LeVeque, 1983), so it keeps its digits when the mean dwarfs the spread.
func moments(values, weights []float64) (mean, variance float64) {
	total := floats.SumCompensated(weights)
	terms := make([]float64, len(values))
	average := func(of func(x float64) float64) float64 {
		for i, x := range values {
			if terms[i] = 0; weights[i] > 0 {
				terms[i] = weights[i] / total * of(x)
			}
		}
		return floats.SumCompensated(terms)
	}
	mean = average(func(x float64) float64 { return x })
	offset := average(func(x float64) float64 { return x - mean })
	return mean, average(func(x float64) float64 { d := x - mean - offset; return d * d })
}

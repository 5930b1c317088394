package pefsm

import (
	"context"

	"sojourn/engine/internal/chain"
)

// passages are the first two moments of the time from entering each state until next entering a target. For the
// target itself, that is its recurrence time.
type passages struct{ mean, square []float64 }

// A journey answers questions about the ways to one state, from one elimination.
type journey struct {
	*model
	target int
	until  *chain.Passage
}

func (m *model) journeyTo(x *measures, target int) journey {
	stop := make([]bool, len(m.states))
	stop[target] = true
	return journey{m, target, x.chain.Until(stop, chain.Options{})}
}

// total returns, from each state, the expected sum of a cost of the transitions until the target is next entered.
func (j journey) total(ctx context.Context, cost func(e int) float64) ([]float64, error) {
	visit := make([]float64, len(j.states))
	for s := range j.states {
		for _, e := range j.states[s].exits {
			visit[s] += j.transitions[e].probability * cost(e)
		}
	}
	sums, err := j.until.Expected(ctx, visit)
	if err != nil {
		return nil, err
	}
	round := visit[j.target]
	for _, e := range j.states[j.target].exits {
		round += j.transitions[e].probability * sums[j.transitions[e].to]
	}
	sums[j.target] = round
	return sums, nil
}

// moments takes the times of successive transitions as independent.
func (j journey) moments(ctx context.Context, x *measures) (p passages, err error) {
	p.mean, err = j.total(ctx, func(e int) float64 {
		mean, _ := j.timeMoments(x, e)
		return mean
	})
	if err != nil {
		return p, err
	}
	p.square, err = j.total(ctx, func(e int) float64 {
		mean, square := j.timeMoments(x, e)
		if to := j.transitions[e].to; to != j.target {
			square += 2 * mean * p.mean[to]
		}
		return square
	})
	return p, err
}

func (m *model) passagesTo(ctx context.Context, x *measures, target int) (passages, error) {
	return m.journeyTo(x, target).moments(ctx, x)
}

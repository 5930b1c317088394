package network

import (
	"context"
	"math"
	"slices"

	"sojourn/engine/internal/chain"
)

const (
	flowAccuracy = 1e-7 // the relative error that the chain's iteration may leave in a flow
	leastPoured  = 100  // states; fewer are eliminated in no time
	maxPourings  = 2000
)

// visitsOf returns the mean visits to each state of a walk that ends in its last state. Neither way to find them
// subtracts, so a long feedback loop costs no digits.
func visitsOf(ctx context.Context, walk *chain.Chain, start []float64) ([]float64, error) {
	if walk.States() >= leastPoured {
		if visits := pour(ctx, walk, start); visits != nil {
			return visits, nil
		}
	}
	isEnd := make([]bool, walk.States())
	isEnd[len(isEnd)-1] = true
	passage := walk.Until(isEnd, chain.Options{})
	visits, err := passage.From(ctx, start)
	// A station that is seldom visited may still be the bottleneck, and iteration gets only the large flows right.
	if err == nil && passage.ErrorBound*slices.Max(visits) > flowAccuracy*slices.Min(visits) {
		return walk.Until(isEnd, chain.Options{Method: chain.Sparse}).From(ctx, start)
	}
	return visits, err
}

// pour passes probability from state to state, until all that has not ended is lost in the rounding of the smallest
// count. Where routes cross at random that beats elimination, which fills in. It returns nil if the walk ends too slowly.
func pour(ctx context.Context, walk *chain.Chain, start []float64) []float64 {
	const (
		rounding = 0x1p-56
		trial    = 16 // sweeps between two forecasts
	)
	end := walk.States() - 1
	visits, pending := make([]float64, end), make([]float64, end+1)
	copy(pending, start)
	earlier := 1.0
	for sweep := 1; sweep <= maxPourings && ctx.Err() == nil; sweep++ {
		for state := range visits {
			share := pending[state]
			visits[state], pending[state] = visits[state]+share, 0
			to, weights := walk.Row(state)
			for i, next := range to {
				pending[next] += share * weights[i]
			}
		}
		left, least := 0.0, math.Inf(1)
		for state, count := range visits {
			if left += pending[state]; count < least {
				least = count
			}
		}
		if left <= rounding*least {
			return visits
		} else if sweep%trial == 0 {
			if left*math.Pow(left/earlier, float64(maxPourings-sweep)/trial) > rounding {
				break
			}
			earlier = left
		}
	}
	return nil
}

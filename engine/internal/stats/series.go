package stats

import (
	"math"
	"slices"
)

const (
	firstBatchSize = 8
	// When there are mostBatches, neighbours merge and the size doubles.
	mostBatches = 256
)

// A batch sums up consecutive rewards. It is centred on its own mean, so no sum of squares cancels.
type batch struct {
	count, duration float64
	weight          float64 // the one of those two that the mean is over
	mean            float64
	squares         float64 // of the distances from the mean, weighted
	above           float64 // of a quantile: the rewards that exceeded its estimate at the time
}

func (e *Estimator) summarise(c cycle) batch {
	b := batch{count: c.count, duration: c.duration, weight: c.count, mean: e.origin}
	if e.Kind == TimeAverage || e.Kind == TimeVariance {
		b.weight = c.duration
	}
	if b.weight > 0 {
		shift := c.first / b.weight
		b.mean, b.squares = e.origin+shift, max(0, c.second-shift*c.first)
	}
	return b
}

// join is the update of Chan, Golub and LeVeque (1979).
func (b batch) join(c batch) batch {
	sum := batch{b.count + c.count, b.duration + c.duration, b.weight + c.weight, b.mean, b.squares + c.squares, b.above + c.above}
	if b.weight == 0 {
		sum.mean = c.mean
	} else if c.weight > 0 {
		gap, share := c.mean-b.mean, c.weight/sum.weight
		sum.mean += gap * share
		sum.squares += gap * gap * b.weight * share
	}
	return sum
}

func joinAll(batches []batch) (sum batch) {
	for _, b := range batches {
		sum = sum.join(b)
	}
	return sum
}

func (b batch) isAllZero() bool { return b.mean == 0 && b.squares == 0 }

// base returns what a batch counts for in an estimate.
func (b batch) base(kind Kind) float64 {
	if kind == RateAverage {
		return b.duration
	}
	return b.weight
}

// value returns the estimate from a batch, or NaN. For a quantile it is the share of the rewards above it.
func (b batch) value(kind Kind) float64 {
	switch {
	case b.base(kind) <= 0:
		return math.NaN()
	case kind.isVariance():
		return b.squares / b.weight
	case kind == RateAverage:
		return b.mean * b.count / b.duration
	case kind == Quantile:
		return b.above / b.count
	}
	return b.mean
}

// influence returns how far a batch pulls the estimate from that of a whole, times the base of the whole.
// This is the delta method: every kind becomes a sum of these, and that of two batches is the sum of theirs.
func (b batch) influence(kind Kind, whole batch) float64 {
	switch gap := b.mean - whole.mean; {
	case kind.isVariance():
		return b.squares + b.weight*(gap*gap-whole.value(kind))
	case kind == RateAverage:
		return b.mean*b.count - whole.value(kind)*b.duration
	case kind == Quantile:
		return b.above - whole.value(kind)*b.count
	default:
		return b.weight * gap
	}
}

// independentVariance returns about that of the estimate if the rewards were independent, or 0 if it is not known.
func (b batch) independentVariance(kind Kind) float64 {
	switch value := b.value(kind); {
	case kind == Quantile:
		return value * (1 - value) / b.count
	case kind == RateAverage || kind.isVariance():
		return 0
	}
	return b.squares / b.weight / b.count
}

// A series is the closed batches of the adaptive method.
type series struct {
	batches []batch
	dropped int64 // the rewards before them
	// passedAt is the number of rewards at which the batches passed the tests, or 0. That holds as they grow,
	// or among a thousand monitors there would always be one that fails by chance.
	passedAt int64
	cached   analysis
}

func (s series) clone() series {
	s.batches = slices.Clone(s.batches)
	return s
}

func (s *series) pairUp() {
	n := len(s.batches)
	for i := 0; i < n; i += 2 {
		s.batches[i/2] = joinAll(s.batches[i:min(i+2, n)])
	}
	s.batches, s.cached = s.batches[:(n+1)/2], analysis{}
}

func (e *Estimator) closeBatch() {
	s, b := &e.series, e.summarise(e.open)
	if e.Kind == Quantile {
		b.above = e.quantile.endBatch()
	}
	if s.batches, s.cached = append(s.batches, b), (analysis{}); len(s.batches) < mostBatches {
		return
	}
	// A quantile's counts cannot be taken apart again, so it cuts a warm-up by starting afresh.
	if e.Kind == Quantile && !e.isTransient && e.analysed().cut > 0 {
		*s = series{batches: s.batches[:0], dropped: e.Samples}
		e.quantile.restart()
		return
	}
	s.pairUp()
	e.batchSize *= 2
}

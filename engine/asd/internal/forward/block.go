package forward

import (
	"slices"

	"sojourn/engine/asd/internal/phase"
)

// serviceOrder is the number of phases beyond which a block's mixture of service times is matched by three moments.
const serviceOrder = 8

// A block is a queue of asynchronous calls, which are taken to be alike.
type block struct {
	index   int
	rate    float64
	streams []*stream
	service phase.Type
	moments phase.Moments // of service
	// By phase of the cycle, in this round: its probability, and the calls that leave in it per unit of all time.
	share, flow []float64
}

// A stream is all that a block gets from one child, or from outside.
type stream struct {
	from  *block // nil for Poisson arrivals
	rate  float64
	calls []place
}

type place struct{ task, call int }

func blocksOf(t Tree) []*block {
	blocks := make([]*block, len(t.Parent))
	rates, times := make([][]float64, len(blocks)), make([][]phase.Type, len(blocks))
	for i := range blocks {
		blocks[i] = &block{index: i}
	}
	for i, task := range t.Async {
		var from *block
		for j, call := range task.Calls {
			b := blocks[call.Block]
			k := slices.IndexFunc(b.streams, func(s *stream) bool { return s.from == from })
			if k < 0 {
				k, b.streams = len(b.streams), append(b.streams, &stream{from: from})
			}
			b.rate += task.Rate
			b.streams[k].rate += task.Rate
			b.streams[k].calls = append(b.streams[k].calls, place{i, j})
			rates[b.index], times[b.index] = append(rates[b.index], task.Rate), append(times[b.index], call.Time)
			from = b
		}
	}
	for i, b := range blocks {
		if b.rate == 0 {
			continue
		}
		b.service = phase.Mix(rates[i], times[i])
		if b.service.Order() > serviceOrder {
			if fit, exact, err := phase.FitPositive(b.service.Moments(), serviceOrder); err == nil && exact {
				b.service = fit
			}
		}
		b.moments = b.service.Moments()
	}
	return blocks
}

// rateIn is the stream's mean rate over count phases of the cycle. Where nothing is known of them, it is the overall rate.
func (s *stream) rateIn(first, count int) float64 {
	if s.from == nil {
		return s.rate
	}
	var share, flow float64
	for k := first; k < first+count; k++ {
		share += s.from.share[k]
		flow += s.from.flow[k]
	}
	if share < negligible {
		return s.rate
	}
	return s.rate / s.from.rate * flow / share
}

// round solves the block, whose children must have been solved for the same cycle.
// It enters the waits at the block, and by stage the distributions for the next cycle.
func (b *block) round(c *cycle, waits Waits, fitted map[int]busyPeriod) error {
	if b.rate == 0 {
		return nil
	}
	q, err := solveQueue(b, c.seenBy(b))
	if err != nil {
		return err
	}
	b.share, b.flow = q.departures(c.phases)
	for _, in := range b.streams {
		wait := q.asyncWait(in)
		for _, p := range in.calls {
			waits.Async[p.task][p.call] = wait
		}
	}
	for i, s := range c.stages {
		if s.waitsAt != b.index {
			continue
		}
		if fitted[i], err = q.syncWait(i); err != nil {
			return err
		}
		waits.Sync[s.task][s.call] = fitted[i].time.Mean()
	}
	return nil
}

package stats

import (
	"math"
	"slices"
)

// A quantile counts rewards in bins that are a thousandth of their value wide.
//
// Its interval is Woodruff's (1952): one for the share of the rewards above the estimate, which is an
// average like any other, is mapped back through the counts. It is rounded outwards to the
// extremes of a bin, so that it also holds a value that many rewards have exactly.
type quantile struct {
	share    float64
	pages    []page // in order
	total    int64
	estimate float64 // at the start of the open batch
	above    int64   // in that batch
	isWarm   bool    // there is an estimate
}

const (
	binBits  = 10 // of the mantissa
	pageSize = 64
)

type page struct {
	number uint64
	total  int64
	bins   *[pageSize]bin
}

type bin struct {
	count     int64
	low, high float64
}

func (q quantile) clone() quantile {
	q.pages = slices.Clone(q.pages)
	for i := range q.pages {
		q.pages[i].bins = new(*q.pages[i].bins)
	}
	return q
}

// binOf numbers the bins in the order of their values.
func binOf(x float64) uint64 {
	bits := math.Float64bits(x)
	if x < 0 {
		bits = ^bits
	} else {
		bits |= 1 << 63
	}
	return bits >> (52 - binBits)
}

func (q *quantile) add(x float64) {
	number := binOf(x)
	i, end := 0, len(q.pages)
	for i < end {
		if middle := (i + end) / 2; q.pages[middle].number < number/pageSize {
			i = middle + 1
		} else {
			end = middle
		}
	}
	if i == len(q.pages) || q.pages[i].number != number/pageSize {
		q.pages = slices.Insert(q.pages, i, page{number: number / pageSize, bins: new([pageSize]bin)})
	}
	b := &q.pages[i].bins[number%pageSize]
	if b.count == 0 {
		b.low, b.high = x, x
	}
	b.count, b.low, b.high = b.count+1, min(b.low, x), max(b.high, x)
	q.pages[i].total++
	q.total++
	if q.isWarm && x > q.estimate {
		q.above++
	}
}

// endBatch returns how many of its rewards exceeded the estimate, and renews that.
func (q *quantile) endBatch() (above float64) {
	above, q.above = float64(q.above), 0
	q.estimate, q.isWarm = q.value(), true
	return above
}

func (q *quantile) restart() { *q = quantile{share: q.share} }

// find returns the bin that holds the least reward that a share of all do not exceed, and the rank of that within the bin.
func (q *quantile) find(share float64) (bin, int64) {
	const slack = 1 - 1e-15 // so that 0.07 of 100 is 7
	rank := min(max(int64(math.Ceil(share*float64(q.total)*slack)), 1), q.total)
	for _, p := range q.pages {
		if rank > p.total {
			rank -= p.total
			continue
		}
		for _, b := range p.bins {
			if rank <= b.count {
				return b, rank
			}
			rank -= b.count
		}
	}
	return bin{low: math.NaN(), high: math.NaN()}, 1
}

func (q *quantile) value() float64 {
	b, rank := q.find(q.share)
	return b.low + (b.high-b.low)*float64(rank-1)/float64(max(1, b.count-1))
}

// interval takes the reach of that for the share above the estimate. If more are above, the quantile lies higher.
func (q *quantile) interval(below, above, level float64) Interval {
	// Even independent rewards leave this much doubt, whatever the batches say.
	least := math.Sqrt2 * math.Erfinv(level) * math.Sqrt(q.share*(1-q.share)/float64(q.total))
	interval := Unbounded(level)
	if share := q.share - max(below, least); share > 0 {
		b, _ := q.find(share)
		interval.Low = b.low
	}
	if share := q.share + max(above, least); share < 1 {
		b, _ := q.find(share)
		interval.High = b.high
	}
	return interval
}

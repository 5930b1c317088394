package stats

import "math"

// A cycle is what one cycle or batch earned. Rewards enter as their distance d from the first
// reward, which keeps the sums of squares accurate when the mean dwarfs the spread.
type cycle struct {
	count    float64 // rewards
	duration float64 // model time
	first    float64 // the sum of d, weighted by time where the monitor is
	second   float64 // the sum of d², likewise
}

func (c cycle) dot(d cycle) float64 {
	return c.count*d.count + c.duration*d.duration + c.first*d.first + c.second*d.second
}

func (c cycle) plus(factor float64, d cycle) cycle {
	return cycle{c.count + factor*d.count, c.duration + factor*d.duration, c.first + factor*d.first, c.second + factor*d.second}
}

// cycles sums up the completed cycles, with the products of all pairs of their parts.
// That is enough for the interval of any linear combination of the parts, in constant memory.
type cycles struct {
	n                                      int64
	sum                                    cycle
	cc, cd, cf, cs, dd, df, ds, ff, fs, ss float64 // products, by the initials of the parts
}

// add keeps only the sums that a kind needs, since a cycle can be as short as one reward.
func (s *cycles) add(c *cycle, kind Kind) {
	s.n++
	s.sum.count += c.count
	s.sum.first += c.first
	s.cc += c.count * c.count
	s.cf += c.count * c.first
	s.ff += c.first * c.first
	if kind >= TimeAverage {
		s.sum.duration += c.duration
		s.cd += c.count * c.duration
		s.dd += c.duration * c.duration
		s.df += c.duration * c.first
	}
	if kind == SampleVariance || kind == TimeVariance {
		s.sum.second += c.second
		s.cs += c.count * c.second
		s.ds += c.duration * c.second
		s.fs += c.first * c.second
		s.ss += c.second * c.second
	}
}

// sumOfSquares returns the sum over the cycles of (weights · cycle)².
func (s *cycles) sumOfSquares(weights cycle) float64 {
	return weights.dot(cycle{
		weights.dot(cycle{s.cc, s.cd, s.cf, s.cs}),
		weights.dot(cycle{s.cd, s.dd, s.df, s.ds}),
		weights.dot(cycle{s.cf, s.df, s.ff, s.fs}),
		weights.dot(cycle{s.cs, s.ds, s.fs, s.ss}),
	})
}

// average returns the interval for the long-run average, per reward, of Y = weights · cycle.
// With L the count of a cycle, it is μ ± κτ / (√n · mean L), where μ = ΣY / ΣL,
// τ² = Σ(Y - μL)² / (n - 1), and κ is the normal quantile. It needs two cycles.
func (s *cycles) average(weights cycle, level float64) Interval {
	// A multiple of the count moves the mean and nothing else, so it stays out of the squares.
	offset := weights.count
	weights.count = 0
	mean := weights.dot(s.sum) / s.sum.count
	weights.count = -mean
	n := float64(s.n)
	tau := math.Sqrt(max(0, s.sumOfSquares(weights)) / (n - 1))
	half := math.Sqrt2 * math.Erfinv(level) * tau * math.Sqrt(n) / s.sum.count
	return Interval{offset + mean - half, offset + mean + half, level}
}

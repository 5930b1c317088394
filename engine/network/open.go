package network

import (
	"context"
	"math"
)

// offered returns the work that open jobs bring to a station per unit of time, less what signals take. Those may be nil.
func (m *model) offered(station int, flow, signals []float64) (work float64) {
	for c := range m.classes {
		work += m.offeredBy(m.nodeOf(station, c), flow, signals)
	}
	return work
}

func (m *model) offeredBy(index int, flow, signals []float64) float64 {
	n := &m.nodes[index]
	switch {
	case !n.isVisited || n.chain != none:
		return 0
	case signals == nil:
		return flow[index] * n.service.Mean
	}
	return flow[index] * n.service.Mean / (1 + signals[m.stationOf(index)]*n.service.Mean)
}

// load returns the offered work as a share of what a long queue gets done. The station is stable if it is below 1.
func (m *model) load(station int, flow, signals []float64) float64 {
	s := &m.stations[station]
	if s.policy == delay {
		return 0
	}
	return m.offered(station, flow, signals) / s.speed(s.steadyFrom())
}

// solveOpen fills in the stations that no closed class visits. Each behaves as if it stood alone with Poisson arrivals.
// It returns the probability that each is empty.
func (m *model) solveOpen(ctx context.Context, flow, signals []float64, into *measures) (idle []float64, err error) {
	idle, into.empty = make([]float64, len(m.stations)), 1
	for index := range m.stations {
		if _, closed := m.visitors(index); closed {
			continue
		} else if err := ctx.Err(); err != nil {
			return nil, err
		}
		s, work := &m.stations[index], m.offered(index, flow, signals)
		q := s.alone(work)
		idle[index] = q.empty
		into.empty *= q.empty
		for c := range m.classes {
			n := m.nodeOf(index, c)
			at := nodeMeasures{throughput: flow[n]}
			if work > 0 {
				share := m.offeredBy(n, flow, signals) / work
				at.busy, at.waiting = share*q.busy, share*q.waiting
				at.jobs = at.busy + at.waiting
			}
			if s.isSignalled {
				taken, destroyed := at.busy*signals[index], m.destroyedShare(s)
				at.throughput /= 1 + signals[index]*m.nodes[n].service.Mean
				at.destroyed, at.moved = taken*destroyed, taken*(1-destroyed)
			}
			into.at[n] = at
		}
	}
	return idle, nil
}

// queueMeans are those of a birth-death process.
type queueMeans struct{ empty, busy, waiting float64 }

// alone solves a stable station under some offered work: n jobs have the weight workⁿ / (speed(1) ⋯ speed(n)).
func (s *station) alone(work float64) queueMeans {
	switch {
	case s.policy == delay || work == 0:
		return queueMeans{empty: math.Exp(-work), busy: work}
	case s.speeds == nil && s.servers == 1:
		return queueMeans{1 - work, work, work * work / (1 - work)}
	}
	// The weights of a thousand servers overflow, so each has an exponent of its own, and the sums that of the largest.
	const negligible = -1200
	var sums queueMeans
	sums.empty = 1
	total, scale := 1.0, 0
	fraction, exponent := 1.0, 0
	for n, last := 1, s.steadyFrom(); n <= last; n++ {
		var shift int
		fraction, shift = math.Frexp(fraction * work / s.speed(n))
		if exponent += shift; exponent > scale {
			down := math.Ldexp(1, scale-exponent)
			total, sums, scale = total*down, queueMeans{sums.empty * down, sums.busy * down, sums.waiting * down}, exponent
		} else if s.speeds == nil && exponent-scale < negligible {
			break
		}
		weight := math.Ldexp(fraction, exponent-scale)
		if n == last { // with the geometric tail
			spare := s.speed(n) - work
			weight *= s.speed(n) / spare
			sums.waiting += weight * work / spare
		}
		total += weight
		sums.busy += weight * float64(s.busy(n))
		sums.waiting += weight * float64(n-s.busy(n))
	}
	return queueMeans{sums.empty / total, sums.busy / total, sums.waiting / total}
}

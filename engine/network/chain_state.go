package network

import (
	"cmp"
	"encoding/binary"
	"iter"
	"slices"

	"sojourn/engine/kind"
)

// A cohort is a number of jobs at a station that nothing tells apart.
type cohort struct {
	station, class int
	// phase counts the finished phases of an Erlang service. Of a hyperexponential one it is 1 + the branch, and 0
	// until the job first has a server.
	phase int
	jobs  int
}

func compareCohorts(a, b cohort) int {
	return cmp.Or(cmp.Compare(a.station, b.station), cmp.Compare(a.class, b.class), cmp.Compare(a.phase, b.phase))
}

// A placement is a state of the network: its cohorts by station, and at each station in the order of their arrival.
// A queue of one class is thus a count, and an empty station takes no room.
type placement []cohort

// A queueSpan is the part of a placement that is at one station.
type queueSpan struct{ from, to, jobs int }

func (p placement) at(station int) queueSpan {
	from, _ := slices.BinarySearchFunc(p, station, func(c cohort, station int) int { return cmp.Compare(c.station, station) })
	q := queueSpan{from: from, to: from}
	for ; q.to < len(p) && p[q.to].station == station; q.to++ {
		q.jobs += p[q.to].jobs
	}
	return q
}

// keepsOrder reports whether a job's place in the queue decides when it is served.
func (s *station) keepsOrder() bool { return s.policy == fcfs || s.policy == lcfs }

// served returns the places, counted from the oldest of n jobs, of those that get service.
func (s *station) served(n int) (from, to int) {
	switch s.policy {
	case fcfs:
		return 0, s.busy(n)
	case lcfs:
		return n - s.busy(n), n
	default:
		return 0, n
	}
}

// A cohortInService is the part of a cohort that gets service.
type cohortInService struct {
	index        int // of the cohort
	skipped      int // its older jobs, which wait
	jobs         int
	speed, share float64 // the work that each job gets per unit of time, and its share of a server
}

// inService gives all that get service.
func (m *model) inService(p placement) iter.Seq[cohortInService] {
	return func(yield func(cohortInService) bool) {
		for i := 0; i < len(p); {
			s, q := &m.stations[p[i].station], p.at(p[i].station)
			from, to := s.served(q.jobs)
			speed, share := s.speed(q.jobs)/float64(to-from), float64(s.busy(q.jobs))/float64(to-from)
			for place := 0; i < q.to; place, i = place+p[i].jobs, i+1 {
				first, end := max(from, place), min(to, place+p[i].jobs)
				if first < end && !yield(cohortInService{i, first - place, end - first, speed, share}) {
					return
				}
			}
		}
	}
}

func (m *model) serviceOf(c cohort) *kind.Distribution { return &m.node(c.station, c.class).service }

// encode appends the bytes that p shares with exactly those placements that differ from it in an order that cannot
// matter. That is any order under ps and at a delay, and that of the jobs in service under fcfs, unless a signal may
// take the newest. It reorders p so.
func (m *model) encode(key []byte, p placement) []byte {
	for i := 0; i < len(p); {
		s, q := &m.stations[p[i].station], p.at(p[i].station)
		switch {
		case !s.keepsOrder():
			slices.SortFunc(p[q.from:q.to], compareCohorts)
		case s.policy == fcfs && s.servers > 1 && !s.isSignalled:
			end, room := q.from, s.servers
			for ; end < q.to && p[end].jobs <= room; end++ {
				room -= p[end].jobs
			}
			if end < q.to && room > 0 {
				p = slices.Insert(slices.Clip(p), end, p[end])
				p[end].jobs, p[end+1].jobs = room, p[end].jobs-room
				end, q.to = end+1, q.to+1
			}
			slices.SortFunc(p[q.from:end], compareCohorts)
		}
		for i < q.to {
			c := p[i]
			for i++; i < q.to && compareCohorts(p[i], c) == 0; i++ {
				c.jobs += p[i].jobs
			}
			for _, number := range [...]int{m.nodeOf(c.station, c.class), c.phase, c.jobs} {
				key = binary.AppendUvarint(key, uint64(number))
			}
		}
	}
	return key
}

// decode appends the cohorts of a key.
func (m *model) decode(p placement, key string) placement {
	rest := []byte(key)
	number := func() int {
		x, size := binary.Uvarint(rest)
		rest = rest[size:]
		return int(x)
	}
	for len(rest) > 0 {
		node := number()
		p = append(p, cohort{m.stationOf(node), m.classOf(node), number(), number()})
	}
	return p
}

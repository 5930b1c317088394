package network

import "sojourn/engine/kind"

// A mover follows everything that can happen in a state. The same walk builds the chain and, once that is solved,
// counts the flows, so that the two cannot differ.
type mover struct {
	*model
	to        func(key string, rate float64) // takes each successor; nil while counting
	flows     *measures                      // takes the rate of each event; nil while building
	room      placement                      // holds the placements that are made on the way from one state
	key       []byte
	uncounted nodeMeasures
}

// leave follows every event of a state, with its rate multiplied by a weight. A state in which a service takes no
// time has that one event, at the rate 1, and leave then reports false: the network spends no time there.
func (v *mover) leave(p placement, weight float64) (lasts bool) {
	v.room = v.room[:0]
	for s := range v.inService(p) {
		if v.serviceOf(p[s.index]).Mean == 0 {
			v.complete(p, s, weight)
			return false
		}
	}
	for _, a := range v.arrivals {
		if a.rate > 0 {
			v.follow(p, a.hops, weight*a.rate)
		}
	}
	for s := range v.inService(p) {
		c := p[s.index]
		rate, isLast := phaseOf(v.serviceOf(c), c.phase)
		if rate *= weight * s.speed; isLast {
			v.complete(p, s, rate*float64(s.jobs))
			continue
		}
		// In a queue that keeps its order, it matters which of several like jobs gets ahead.
		places := 1
		if st := &v.stations[c.station]; st.policy == lcfs || st.policy == fcfs && st.isSignalled {
			places = s.jobs
		}
		for place := range places {
			v.settle(v.rephased(p, s.index, s.skipped+place, c.phase+1), rate*float64(s.jobs/places))
		}
	}
	return true
}

// phaseOf returns the rate of a phase of a service, and whether the service ends with it.
func phaseOf(d *kind.Distribution, phase int) (rate float64, isLast bool) {
	switch d.Shape {
	case kind.Erlang:
		return float64(d.Phases) / d.Mean, phase == d.Phases-1
	case kind.Hyperexponential:
		return 1 / d.Branches[phase-1].Mean, true
	default:
		return 1 / d.Mean, true
	}
}

func (v *mover) complete(p placement, s cohortInService, rate float64) {
	c := p[s.index]
	v.count(c.station, c.class).throughput += rate
	n, rest := v.node(c.station, c.class), v.without(p, s.index)
	v.follow(rest, n.hops, rate)
	if n.exit > 0 {
		v.settle(rest, rate*n.exit)
	}
}

func (v *mover) follow(p placement, hops []hop, rate float64) {
	for _, h := range hops {
		if h.isSignal {
			v.signal(p, h.station, rate*h.probability)
		} else {
			v.admit(p, h.station, h.class, rate*h.probability)
		}
	}
}

func (v *mover) admit(p placement, station, class int, rate float64) {
	q := p.at(station)
	if capacity := v.stations[station].capacity; capacity > 0 && q.jobs >= capacity {
		v.count(station, class).refused += rate
		v.settle(p, rate)
	} else if v.to != nil {
		v.settle(v.spliced(p, q.to, q.to, cohort{station, class, 0, 1}), rate)
	}
}

func (v *mover) signal(p placement, station int, rate float64) {
	switch q := p.at(station); {
	case q.jobs == 0:
		v.settle(p, rate)
	case v.stations[station].keepsOrder():
		v.take(p, q.to-1, rate)
	default:
		for i := q.from; i < q.to; i++ {
			v.take(p, i, rate*float64(p[i].jobs)/float64(q.jobs))
		}
	}
}

// take lets a signal have a job of a cohort.
func (v *mover) take(p placement, index int, rate float64) {
	c, rest := p[index], v.without(p, index)
	s := &v.stations[c.station]
	for _, i := range s.triggers {
		t := v.triggers[i]
		v.count(c.station, c.class).moved += rate * t.probability
		v.admit(rest, t.to, c.class, rate*t.probability)
	}
	if share := v.destroyedShare(s); share > 0 {
		v.count(c.station, c.class).destroyed += rate * share
		v.settle(rest, rate*share)
	}
}

// settle ends an event: the jobs that have just got a server draw their branches.
func (v *mover) settle(p placement, rate float64) {
	if v.to == nil {
		return
	}
	for s := range v.inService(p) {
		if d := v.serviceOf(p[s.index]); d.Shape == kind.Hyperexponential && p[s.index].phase == 0 {
			for i, branch := range d.Branches {
				v.settle(v.rephased(p, s.index, s.skipped, i+1), rate*branch.Probability)
			}
			return
		}
	}
	v.key = v.encode(v.key[:0], v.spliced(p, 0, 0))
	v.to(string(v.key), rate)
}

// count returns where the flows of a node are added up.
func (v *mover) count(station, class int) *nodeMeasures {
	if v.flows == nil {
		return &v.uncounted
	}
	return &v.flows.at[v.nodeOf(station, class)]
}

// spliced returns a copy of p with some cohorts in place of p[from:to]. Those without jobs are left out.
func (v *mover) spliced(p placement, from, to int, cohorts ...cohort) placement {
	start := len(v.room)
	v.room = append(v.room, p[:from]...)
	for _, c := range cohorts {
		if c.jobs > 0 {
			v.room = append(v.room, c)
		}
	}
	v.room = append(v.room, p[to:]...)
	return v.room[start:len(v.room):len(v.room)]
}

func (v *mover) without(p placement, index int) placement {
	c := p[index]
	c.jobs--
	return v.spliced(p, index, index+1, c)
}

// rephased returns a copy of p in which the job at a place within a cohort has another phase.
func (v *mover) rephased(p placement, index, place, phase int) placement {
	older, job, newer := p[index], p[index], p[index]
	older.jobs, job.jobs, job.phase, newer.jobs = place, 1, phase, newer.jobs-place-1
	return v.spliced(p, index, index+1, older, job, newer)
}

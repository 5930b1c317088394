package network

import (
	"context"
	"math"

	"sojourn/engine/kind"
)

// An outlook is a quick estimate of the loads of any network. It only decides what a run waits for and warns of, so it
// may be rough: it takes each station for a birth-death queue with Poisson arrivals.
type outlook struct {
	*model
	flow    []float64 // by node: arrivals per unit of time
	signals []float64 // by station
	at      []prospect
}

type prospect struct {
	arrivals      float64 // per unit of time
	load          float64 // the open jobs that arrive, as a share of those that it can get rid of; 0 if it cannot overflow
	served, taken float64 // the shares of the arrivals that complete, and that signals take
	crowded       float64 // the chance that an arrival finds all servers busy, and stays
	isUnstable    bool    // for certain
}

// overload is the load from which a station is unstable, allowing for rounding.
const overload = 1 - 1e-12

func (m *model) foresee() *outlook {
	o := &outlook{model: m, flow: make([]float64, len(m.nodes)), signals: make([]float64, len(m.stations)), at: make([]prospect, len(m.stations))}
	t, err := m.traffic(context.Background())
	if err == nil {
		copy(o.flow, t.flow)
	}
	isSettled := o.settle()
	o.markUnstable(isSettled, err == nil)
	for _, chain := range m.chains {
		o.scale(chain, err == nil)
	}
	for s := range m.stations {
		load, isUnstable := o.at[s].load, o.at[s].isUnstable
		o.at[s] = o.prospectOf(s, true)
		o.at[s].load, o.at[s].isUnstable = load, isUnstable
	}
	return o
}

// settle corrects the open flows for losses, signals and overload, and reports whether they have converged.
func (o *outlook) settle() bool {
	const budget, tolerance = 4_000_000, 1e-13
	size := len(o.nodes) + len(o.routes)*len(o.classes) + len(o.triggers)
	for _, s := range o.stations {
		size += min(s.steadyFrom(), longestBirthDeath)
	}
	flow, signals := make([]float64, len(o.flow)), make([]float64, len(o.signals))
	for range max(budget/size, 10) {
		o.propagate(flow, signals)
		change := 0.0
		damp := func(old *float64, next float64) {
			if next != *old {
				change, *old = max(change, math.Abs(next-*old)/max(next, *old)), (*old+next)/2
			}
		}
		for i := range flow {
			if o.nodes[i].chain == none {
				damp(&o.flow[i], flow[i])
			}
		}
		for s := range signals {
			damp(&o.signals[s], signals[s])
		}
		if change < tolerance {
			return true
		}
	}
	return false
}

// propagate finds the open flows that follow from the present ones.
func (o *outlook) propagate(flow, signals []float64) {
	clear(flow)
	clear(signals)
	for _, a := range o.arrivals {
		o.send(a.hops, a.rate, flow, signals)
	}
	pooled := make([]float64, len(o.classes)) // of the classes whose nodes share their hops
	for s := range o.stations {
		o.at[s] = o.prospectOf(s, false)
		for c, n := range o.nodesAt(s) {
			if !n.isVisited || n.chain != none {
				continue
			}
			rate := o.flow[o.nodeOf(s, c)]
			if o.classes[c].byVisits {
				pooled[c] += rate * o.at[s].served
			} else {
				o.send(n.hops, rate*o.at[s].served, flow, signals)
			}
			for _, t := range o.stations[s].triggers {
				flow[o.nodeOf(o.triggers[t].to, c)] += rate * o.at[s].taken * o.triggers[t].probability
			}
		}
	}
	for c, rate := range pooled {
		o.send(o.node(0, c).hops, rate, flow, signals)
	}
}

// longestBirthDeath bounds the states that are summed one by one.
const longestBirthDeath = 10_000

func (o *outlook) prospectOf(index int, withClosed bool) prospect {
	s, work := &o.stations[index], 0.0
	p := prospect{served: 1}
	for c, n := range o.nodesAt(index) {
		if rate := o.flow[o.nodeOf(index, c)]; n.isVisited && (withClosed || n.chain == none) {
			p.arrivals, work = p.arrivals+rate, work+rate*n.service.Mean
		}
	}
	if !(work > 0) || s.policy == delay && s.capacity == 0 && !s.isSignalled {
		return p
	}
	// Rates are in units of the mean service time.
	signals, steady := o.signals[index]*work/p.arrivals, s.steadyFrom()
	if s.policy == delay {
		steady = int(min(2*work+20, longestBirthDeath))
	}
	ratio := work / (s.speed(steady) + signals)
	if s.capacity == 0 && s.policy != delay {
		p.load = ratio
	}
	last := min(steady, longestBirthDeath)
	if s.capacity > 0 {
		last = min(last, s.capacity)
	} else if ratio >= overload {
		p.served, p.taken, p.crowded = s.speed(steady)/work, signals/work, 1
		return p
	}
	const huge = 1e100
	weight, busy, idle, done := 1.0, 0.0, 1.0, 0.0
	for n := 1; n <= last; n++ {
		weight *= work / (s.speed(n) + signals)
		if busy, done = busy+weight, done+weight*s.speed(n); weight > huge {
			weight, busy, idle, done = 1, busy/weight, idle/weight, done/weight
		}
	}
	terms := math.Inf(1)
	if s.capacity > 0 {
		terms = float64(s.capacity - last)
	}
	if ratio > 1 {
		terms = min(terms, math.Log(huge)/math.Log(ratio))
	}
	tail := weight * terms
	if math.Abs(ratio-1) > 1e-13 {
		tail = weight * ratio * (1 - math.Pow(ratio, terms)) / (1 - ratio)
	}
	total := idle + busy + tail
	p.served, p.taken, p.crowded = (done+tail*s.speed(steady))/total/work, signals*(busy+tail)/total/work, tail/ratio/total
	if s.servers == 1 && s.policy != delay && s.capacity != 1 {
		p.crowded = (busy + tail) / total
	}
	return p
}

// markUnstable finds the stations that are certain to overflow. With one class and no capacities the settled flows are
// exact, provided that any signals meet single exponential servers. Otherwise a station's load is certain only if no
// other station upstream can lose or hold back jobs.
func (o *outlook) markUnstable(isSettled, hasTraffic bool) {
	isExact, hasSignals, isMemoryless := isSettled && len(o.classes) == 1, false, true
	for i, s := range o.stations {
		isExact, hasSignals = isExact && s.capacity == 0, hasSignals || s.isSignalled
		n := o.node(i, 0)
		isMemoryless = isMemoryless && (!n.isVisited || s.steadyFrom() == 1 && s.policy != delay && n.service.Shape == kind.Exponential)
	}
	isExact = isExact && (!hasSignals || isMemoryless)
	for s := range o.stations {
		if o.at[s].load >= overload {
			o.at[s].isUnstable = isExact || hasTraffic && o.isFedInFull(s)
		}
	}
}

// isFedInFull reports whether every job that is bound for a station gets there, as long as that station itself keeps up.
func (o *outlook) isFedInFull(index int) bool {
	if o.stations[index].isSignalled {
		return false
	}
	var pending []int
	isReached, isSpread := make([]bool, len(o.nodes)), make([]bool, len(o.classes))
	for n := range o.nodes {
		s := o.stationOf(n)
		if st := &o.stations[s]; o.nodes[n].isVisited && s != index && (st.capacity > 0 || st.isSignalled || o.at[s].load >= overload) {
			pending = append(pending, n)
		}
	}
	for i := 0; i < len(pending); i++ {
		c := o.classOf(pending[i])
		if o.stationOf(pending[i]) == index {
			return false
		}
		o.successors(pending[i], !isSpread[c], func(next int) {
			if !isReached[next] && o.nodes[next].chain == none {
				isReached[next], pending = true, append(pending, next)
			}
		})
		isSpread[c] = true
	}
	return true
}

// scale turns the visit ratios of a closed chain into rates, by a bound on its throughput that is right within a factor of 2.
func (o *outlook) scale(chain routingChain, hasRatios bool) {
	total, slowest, demands := 0.0, 0.0, map[int]float64{}
	for _, n := range chain.nodes {
		if !hasRatios {
			o.flow[n] = 1
		}
		index, demand := o.stationOf(n), o.flow[n]*o.nodes[n].service.Mean
		demands[index] += demand
		total += demand / o.stations[index].speed(1)
		slowest = max(slowest, demands[index]/o.stations[index].speed(chain.population))
	}
	for _, n := range chain.nodes {
		o.flow[n] /= max(total/float64(chain.population), slowest)
	}
}

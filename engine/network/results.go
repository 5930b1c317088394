package network

import (
	"math"

	"sojourn/engine/kind"
)

// maxHeadlineStations is the size up to which the stations' own results are among those shown first.
const maxHeadlineStations = 8

func (a *nodeMeasures) add(b nodeMeasures) {
	a.jobs, a.busy, a.waiting, a.throughput = a.jobs+b.jobs, a.busy+b.busy, a.waiting+b.queued(), a.throughput+b.throughput
	a.refused, a.destroyed, a.moved = a.refused+b.refused, a.destroyed+b.destroyed, a.moved+b.moved
}

// admitted returns the rate at which jobs get in, which is that at which they go.
func (a *nodeMeasures) admitted() float64 { return a.throughput + a.destroyed + a.moved }

// queued returns the mean number of jobs without a server. A difference that is all rounding counts as 0.
func (a *nodeMeasures) queued() float64 {
	if difference := a.jobs - a.busy; a.waiting == 0 && difference > 1e-14*a.jobs {
		return difference
	}
	return a.waiting
}

// total adds up the classes at a station.
func (m *model) total(solved *measures, station int) (sum nodeMeasures) {
	for c := range m.classes {
		sum.add(solved.at[m.nodeOf(station, c)])
	}
	return sum
}

// A population is the jobs of a class, or all jobs.
type population struct {
	jobs       float64
	responding float64 // those that count for the response
	throughput float64
	entering   float64 // per unit of time
}

// populations returns one for each class, and that of the open classes together.
func (m *model) populations(solved *measures) (byClass []population, all population) {
	byClass = make([]population, len(m.classes))
	for _, a := range m.arrivals {
		if a.isSignal {
			continue
		}
		admitted, passing := 0.0, 1.0
		for _, h := range a.hops {
			admitted, passing = admitted+h.probability*m.openShare(solved, h.station), passing-h.probability
		}
		if passing < 0x1p-52*float64(len(a.hops)+4) {
			passing = 0
		}
		for _, p := range []*population{&byClass[a.class], &all} {
			p.entering += a.rate * (admitted + passing)
			p.throughput += a.rate * passing
		}
	}
	for index, at := range solved.at {
		n, c := &m.nodes[index], m.classOf(index)
		if !n.isVisited {
			continue
		}
		p, class := &byClass[c], &m.classes[c]
		if p.jobs += at.jobs; !class.thinks || m.stationOf(index) != class.reference {
			p.responding += at.jobs
		}
		departing := n.exit
		if !class.byVisits {
			departing = n.departure()
			for _, h := range n.hops {
				if !h.isSignal && h.class != c {
					p.throughput += at.throughput * h.probability
					byClass[h.class].entering += at.throughput * h.probability
				}
			}
		}
		p.throughput += at.throughput * departing
		all.throughput += at.throughput * departing
		all.jobs += at.jobs
	}
	all.responding = all.jobs
	for c, class := range m.classes {
		if p := &byClass[c]; class.reference != none {
			p.throughput = solved.at[m.nodeOf(class.reference, c)].throughput / class.cycleVisits
			p.entering = p.throughput
		}
	}
	return byClass, all
}

// openShare returns the share of time in which a station has room, which is the share of Poisson arrivals that get in.
func (m *model) openShare(solved *measures, station int) float64 {
	if m.stations[station].capacity == 0 {
		return 1
	}
	return 1 - solved.full[station]
}

// A valueList gathers named results.
type valueList []kind.Value

func (l *valueList) add(name string, x float64, isHeadline bool) {
	*l = append(*l, kind.Value{Name: name, Value: x, Headline: isHeadline})
}

// addPerJob adds a mean over the jobs that come at some rate.
func (l *valueList) addPerJob(name string, amount, rate float64, isHeadline bool) {
	if rate > 0 {
		l.add(name, amount/rate, isHeadline)
	} else {
		*l = append(*l, kind.Value{Name: name, Value: math.NaN(), Note: "no job comes"})
	}
}

func (l *valueList) addPopulation(prefix string, p population) {
	l.add(prefix+"throughput", p.throughput, true)
	l.addPerJob(prefix+"response", p.responding, p.entering, true)
	l.add(prefix+"jobs", p.jobs, true)
}

// aboutDelays explains the utilisation of a delay, in a solution and in a run.
const aboutDelays = "a delay has a server for each job, so this is its mean number of jobs and may be above 1"

func (l *valueList) addStation(prefix string, s *station, at nodeMeasures, isHeadline bool) {
	l.add(prefix+".throughput", at.throughput, false)
	l.add(prefix+".utilisation", at.busy/float64(s.servers), isHeadline && s.policy != delay)
	if s.policy == delay {
		(*l)[len(*l)-1].Note = aboutDelays
	}
	l.add(prefix+".jobs", at.jobs, isHeadline)
	l.addPerJob(prefix+".response", at.jobs, at.admitted(), false)
	l.addPerJob(prefix+".wait", at.queued(), at.admitted(), false)
	if s.capacity > 0 || s.isSignalled {
		l.addPerJob(prefix+".loss", at.refused+at.destroyed, at.admitted()+at.refused, isHeadline)
	}
}

// results names what a solver has computed. The package's comment says what each means.
func (m *model) results(solved *measures) []kind.Value {
	list := make(valueList, 0, 4+3*len(m.classes)+6*len(m.stations))
	byClass, all := m.populations(solved)
	if m.isOpen() {
		list.addPopulation("", all)
		list.add("empty", solved.empty, false)
	}
	for c, p := range byClass {
		if name := m.classes[c].name; name != "" {
			list.addPopulation(name+".", p)
		}
	}
	for index := range m.stations {
		s := &m.stations[index]
		list.addStation(s.name, s, m.total(solved, index), len(m.stations) <= maxHeadlineStations)
		for c := range m.classes {
			if n := m.nodeOf(index, c); len(m.classes) > 1 && m.nodes[n].isVisited {
				list.addStation(s.name+"."+m.classes[c].name, s, solved.at[n], false)
			}
		}
	}
	return list
}

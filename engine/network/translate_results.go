package network

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sojourn/engine/internal/translate"
	"sojourn/engine/kind"
)

// A runPlan says which results a run waits for, and which need no run.
type runPlan struct {
	atStations, ofClasses []translate.Awaited
	ofWhole               translate.Awaited
	fixed                 translate.Fixed
	notes                 []string
	isOpenEnded           bool
}

const (
	// A run does not wait for a station or a class with a smaller share than this of the busiest station's arrivals.
	rareStation, rareClass = 1e-3, 1e-5
	// Nor for a wait that a smaller share of the jobs than this ever has.
	rareWait = 0.01
	// heavyLoad is that from which a run takes long, and an estimate of the load cannot rule out instability.
	heavyLoad = 0.97
	// A monitor needs about fewestVisits rewards, and a run of longRun visits is worth a word.
	fewestVisits, longRun = 30_000, 20_000_000
)

type runPlanner struct {
	*outlook
	*runPlan
	busiest, total float64 // arrivals per unit of time
	rarest         float64 // of what is awaited
	rarestName     string
	rare, unstable []string
	doubtful       []string
}

func (m *model) planRun() *runPlan {
	p := &runPlanner{
		outlook: m.foresee(), rarest: math.Inf(1),
		runPlan: &runPlan{atStations: make([]translate.Awaited, len(m.stations)), ofClasses: make([]translate.Awaited, len(m.classes))},
	}
	for s, at := range p.at {
		p.busiest, p.total = max(p.busiest, at.arrivals), p.total+at.arrivals
		if at.isUnstable {
			p.unstable = append(p.unstable, m.stations[s].name)
		} else if at.load >= overload {
			p.doubtful = append(p.doubtful, m.stations[s].name)
		}
		p.fixStation(s)
	}
	for s := range m.stations {
		p.awaitStation(s)
	}
	for c := range m.classes {
		if m.classes[c].name != "" {
			p.ofClasses[c] = p.planGroup(m.classes[c].name+".", c)
		}
	}
	if m.isOpen() {
		if p.ofWhole = p.planGroup("", none); p.unstable != nil {
			p.fix("", 0, "", "empty")
		}
	}
	isAwaited := func(a translate.Awaited) bool { return len(a) > 0 }
	p.isOpenEnded = !slices.ContainsFunc(p.atStations, isAwaited) && !slices.ContainsFunc(p.ofClasses, isAwaited) && !isAwaited(p.ofWhole)
	p.explain()
	return p.runPlan
}

func (p *runPlanner) fix(prefix string, value float64, note string, results ...string) {
	for _, result := range results {
		p.fixed.Add(prefix+result, value, note)
	}
}

// await returns those of some results that are not fixed. They get rewards at about some rate.
func (p *runPlanner) await(prefix string, rate float64, results ...string) translate.Awaited {
	results = slices.DeleteFunc(results, func(result string) bool { return p.fixed.Has(prefix + result) })
	if len(results) > 0 && rate < p.rarest {
		p.rarest, p.rarestName = rate, prefix+results[0]
	}
	return results
}

// mostJobs returns the most jobs that a station can have, or math.MaxInt.
func (m *model) mostJobs(index int) int {
	if s := &m.stations[index]; s.capacity > 0 {
		return s.capacity
	} else if open, _ := m.visitors(index); open {
		return math.MaxInt
	}
	most, counted := 0, map[int]bool{none: true}
	for _, n := range m.nodesAt(index) {
		if !counted[n.chain] {
			most, counted[n.chain] = most+m.chains[n.chain].population, true
		}
	}
	return most
}

// isInstant reports whether no service at a station takes time.
func (m *model) isInstant(station int) bool {
	return !slices.ContainsFunc(m.nodesAt(station), func(n node) bool { return n.isVisited && n.service.Mean > 0 })
}

// keepsItsJobs reports whether all the jobs of a station stay there for ever.
func (m *model) keepsItsJobs(station int) bool {
	return !slices.ContainsFunc(m.nodesAt(station), func(n node) bool {
		return n.isVisited && (n.chain == none || slices.ContainsFunc(m.chains[n.chain].nodes, func(other int) bool { return m.stationOf(other) != station }))
	})
}

func (p *runPlanner) fixStation(index int) {
	s := &p.stations[index]
	prefix := s.name + "."
	if !p.isVisited(index) {
		p.fix(prefix, 0, "", "throughput", "utilisation", "jobs")
		p.fix(prefix, math.NaN(), "no job gets there", "response", "wait")
		if s.capacity > 0 || s.isSignalled {
			p.fix(prefix, math.NaN(), "no job gets there", "loss")
		}
		return
	}
	most := p.mostJobs(index)
	if p.keepsItsJobs(index) {
		p.fix(prefix, float64(most), "", "jobs")
		p.fix(prefix, float64(s.busy(most))/float64(s.servers), "", "utilisation")
	}
	var times []kind.Distribution
	for c, n := range p.nodesAt(index) {
		if !n.isVisited {
			continue
		}
		if times = append(times, n.service); len(p.classes) == 1 {
			continue
		}
		ofClass := prefix + p.classes[c].name + "."
		p.fixStays(index, ofClass, most, times[len(times)-1:])
		if p.at[index].isUnstable {
			p.fix(ofClass, math.NaN(), s.name+" is unstable, so the jobs that leave it are no fair sample", "utilisation")
		}
	}
	p.fixStays(index, prefix, most, times)
}

// fixStays fixes the results of the jobs at a station that have some service times.
func (p *runPlanner) fixStays(index int, prefix string, most int, times []kind.Distribution) {
	s := &p.stations[index]
	if p.at[index].isUnstable {
		p.fix(prefix, math.Inf(1), s.name+" is unstable", "jobs", "response", "wait")
		if s.isSignalled {
			p.fix(prefix, math.NaN(), s.name+" is unstable, so the jobs that leave it are no fair sample", "loss")
		}
		return
	}
	neverWaits := s.policy == delay || most <= s.servers || p.isInstant(index)
	if neverWaits {
		p.fix(prefix, 0, "", "wait")
	}
	time := times[0].Mean
	if slices.ContainsFunc(times, func(d kind.Distribution) bool { return d.Shape != kind.Constant || d.Mean != time }) {
		return
	}
	if time == 0 {
		p.fix(prefix, 0, "", "utilisation")
	}
	if neverWaits && time == 0 {
		p.fix(prefix, 0, "", "jobs", "response")
	} else if neverWaits && !s.isSignalled {
		p.fix(prefix, time/s.speed(1), "", "response")
	}
}

// isOverloaded reports whether the network is or may be unstable. The stations that share jobs with one that overflows
// need have no long-run averages, so a run then waits only for the throughput of the overloaded ones.
func (p *runPlanner) isOverloaded() bool { return p.unstable != nil || p.doubtful != nil }

func (p *runPlanner) awaitStation(index int) {
	s, at := &p.stations[index], p.at[index]
	prefix := s.name + "."
	switch {
	case !p.isVisited(index):
	case p.isOverloaded():
		if at.load >= overload {
			p.atStations[index] = p.await(prefix, at.arrivals*at.served, "throughput")
		}
	case at.arrivals*at.served < rareStation*p.busiest:
		p.rare = append(p.rare, s.name)
	case p.seesWaits(index):
		p.atStations[index] = p.await(prefix, at.arrivals*at.served, "throughput", "utilisation", "jobs", "response", "wait")
	default:
		p.atStations[index] = p.await(prefix, at.arrivals*at.served, "throughput", "utilisation", "jobs", "response")
	}
}

// seesWaits reports whether enough jobs wait at a station for a run to measure it. If its services have an upper
// bound and its jobs come only from other stations, they may be spaced so that none ever waits.
func (p *runPlanner) seesWaits(index int) bool {
	s, chance := &p.stations[index], p.at[index].crowded
	if most := p.mostJobs(index); s.capacity == 0 && most < math.MaxInt {
		for n := 1; n <= s.servers && chance > 0; n++ {
			chance *= float64(most-n) / float64(most)
		}
	}
	hasLongServices := slices.ContainsFunc(p.nodesAt(index), func(n node) bool {
		return n.isVisited && n.service.Shape != kind.Constant && n.service.Shape != kind.Uniform && n.service.Phases <= 4
	})
	return chance >= rareWait && (hasLongServices || p.outside(index) >= rareWait*p.at[index].arrivals)
}

// outside returns the rate at which jobs come to a station straight from a source.
func (m *model) outside(station int) (rate float64) {
	for _, a := range m.arrivals {
		if a.isSignal {
			continue
		}
		if i, ok := slices.BinarySearchFunc(a.hops, station, func(h hop, s int) int { return h.station - s }); ok {
			rate += a.rate * a.hops[i].probability
		}
	}
	return rate
}

// planGroup plans the results of a class or, for none, of the whole network.
func (p *runPlanner) planGroup(prefix string, class int) translate.Awaited {
	var hasJobs, takesTime, isServed, isUnbounded bool
	var rate, timed float64 // of what counts for its throughput, and of its visits that take time
	reference := none
	if class != none {
		reference = p.classes[class].reference
	}
	for i, n := range p.nodes {
		s, c := p.stationOf(i), p.classOf(i)
		if !n.isVisited || class != none && c != class {
			continue
		}
		hasJobs, isUnbounded = true, isUnbounded || p.at[s].isUnstable
		if s != reference || !p.classes[c].thinks {
			if takesTime = takesTime || !p.isInstant(s); n.service.Mean > 0 {
				timed += p.flow[i]
			}
		}
		share := p.leavingShare(i, class == none)
		if reference != none {
			if share = 0; s == reference {
				share = 1
			}
		}
		isServed, rate = isServed || share > 0, rate+p.flow[i]*p.at[s].served*share
	}
	p.fixPopulation(prefix, class)
	switch {
	case !hasJobs:
		p.fix(prefix, 0, "", "throughput", "jobs")
		p.fix(prefix, math.NaN(), "it never has a job", "response")
	case isUnbounded && p.isOpenGroup(class):
		p.fix(prefix, math.Inf(1), "its jobs pile up at an unstable station", "jobs", "response")
	case !takesTime:
		if p.fix(prefix, 0, "", "response"); reference == none {
			p.fix(prefix, 0, "", "jobs")
		}
	}
	if !isServed && p.isOpenGroup(class) && !p.mayPass(class) {
		p.fix(prefix, 0, "", "throughput")
	}
	switch least := rareClass * p.busiest; {
	case !hasJobs || p.isOverloaded():
		return nil
	case rate >= least && timed >= least:
		return p.await(prefix, min(rate, timed), "throughput", "jobs", "response")
	case rate >= least:
		return p.await(prefix, rate, "throughput")
	case isServed && class != none:
		p.rare = append(p.rare, p.classes[class].name)
	}
	return nil
}

func (m *model) isOpenGroup(class int) bool { return class == none || !m.classes[class].isClosed }

func (m *model) mayPass(class int) bool {
	return slices.ContainsFunc(m.arrivals, func(a arrival) bool {
		return a.rate > 0 && !a.isSignal && (class == none || a.class == class) && enteringShare(a) < 1
	})
}

// leavingShare returns the probability that a service at a node is a job's last in its class, or in the whole network.
func (m *model) leavingShare(index int, ofWhole bool) float64 {
	share, c := m.nodes[index].exit, m.classOf(index)
	if m.classes[c].byVisits {
		return share
	}
	for _, h := range m.nodes[index].hops {
		if h.isSignal || !ofWhole && h.class != c {
			share += h.probability
		}
	}
	return share
}

// fixPopulation fixes the jobs of a closed class that none switch to or from.
func (p *runPlanner) fixPopulation(prefix string, class int) {
	if p.isOpenGroup(class) || p.classes[class].population == 0 {
		return
	}
	for i, n := range p.nodes {
		if n.isVisited && p.classOf(i) == class && p.leavingShare(i, false) > 0 {
			return
		}
	}
	p.fix(prefix, float64(p.classes[class].population), "", "jobs")
}

func (p *runPlanner) explain() {
	note := func(format string, args ...any) { p.notes = append(p.notes, fmt.Sprintf(format, args...)) }
	const onlyThroughput = "the run waits only for the throughput there"
	if p.unstable != nil {
		note("the network is unstable at %s, where jobs arrive at least as fast as they can leave; %s", someNames(p.unstable), onlyThroughput)
	}
	if p.doubtful != nil {
		note("the network looks unstable at %s, where jobs seem to arrive faster than they can leave; %s, and --keep-going lets it go on",
			someNames(p.doubtful), onlyThroughput)
	}
	var heavy []string
	for s, at := range p.at {
		if at.load >= heavyLoad && !p.isOverloaded() {
			heavy = append(heavy, p.stations[s].name)
		}
	}
	if heavy != nil {
		note("the load at %s is over %.0f%%, so an accurate run takes long; --steps or --until ends it sooner", someNames(heavy), 100*heavyLoad)
	}
	if p.rare != nil {
		note("the run does not wait for the results of %s, which few jobs get to; --keep-going lets it go on", someNames(p.rare))
	}
	if visits := fewestVisits * p.total / p.rarest; visits > longRun {
		note("%s needs a run of about %.0f million visits or more; --steps or --until ends it sooner", p.rarestName, visits/1e6)
	}
	var delays []string
	for s := range p.stations {
		if p.stations[s].policy == delay && p.isVisited(s) && !p.isInstant(s) && p.mostJobs(s) > 1 {
			delays = append(delays, p.stations[s].name+".utilisation")
		}
	}
	if delays != nil {
		note("%s: %s", someNames(delays), aboutDelays)
	}
}

func someNames(names []string) string {
	const shown = 5
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}

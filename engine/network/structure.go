package network

import (
	"math"
	"slices"
)

// successors gives the nodes that a job can get to in one move. A class that is byVisits shares its hops, so only the
// first of its nodes in a search has to give them.
func (m *model) successors(from int, isFirstOfClass bool, to func(node int)) {
	c := m.classOf(from)
	if isFirstOfClass || !m.classes[c].byVisits {
		for _, h := range m.nodes[from].hops {
			if !h.isSignal {
				to(m.nodeOf(h.station, h.class))
			}
		}
	}
	if s := &m.stations[m.stationOf(from)]; s.isSignalled {
		for _, t := range s.triggers {
			to(m.nodeOf(m.triggers[t].to, c))
		}
	}
}

// stranded returns the first of some nodes from which no goal can be reached, or none. No move may lead out of them.
func (m *model) stranded(nodes []int, isGoal func(node int) bool) int {
	var queue []int
	reaches := make(map[int]bool, len(nodes))
	for _, n := range nodes {
		if isGoal(n) || m.classes[m.classOf(n)].byVisits {
			reaches[n], queue = true, append(queue, n)
		}
	}
	before := map[int][]int{}
	for _, n := range nodes {
		if !reaches[n] {
			m.successors(n, true, func(next int) { before[next] = append(before[next], n) })
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, n := range before[queue[i]] {
			if !reaches[n] {
				reaches[n], queue = true, append(queue, n)
			}
		}
	}
	if i := slices.IndexFunc(nodes, func(n int) bool { return !reaches[n] }); i >= 0 {
		return nodes[i]
	}
	return none
}

// findChains follows the jobs of the closed classes from their references.
func (r *reader) findChains() {
	for index, c := range r.classes {
		if c.population == 0 || r.file.Failed() {
			continue
		}
		start := r.nodeOf(c.reference, index)
		if known := r.nodes[start].chain; known != none {
			r.chains[known].population += c.population
			continue
		}
		nodes := r.circulate(start)
		if r.file.Failed() {
			return
		}
		var lost int
		if i := slices.IndexFunc(nodes, func(n int) bool { return r.nodes[n].chain != len(r.chains) }); i >= 0 {
			lost = nodes[i]
		} else {
			lost = r.stranded(nodes, func(n int) bool { return n == start })
		}
		if lost != none {
			r.nameField(r.stationOf(lost)).Errorf("jobs%s that get to %s can never return to %s, the reference of %s",
				r.ofClass(r.classOf(lost)), r.stations[r.stationOf(lost)].name, r.stations[c.reference].name, c.name)
		}
		r.chains = append(r.chains, routingChain{c.population, index, nodes})
	}
}

// circulate returns the nodes of a new chain. If it runs into an earlier chain, the node where it does so is among them.
func (r *reader) circulate(start int) []int {
	nodes := []int{start}
	r.nodes[start].isVisited, r.nodes[start].chain = true, len(r.chains)
	for i := 0; i < len(nodes); i++ {
		if r.nodes[nodes[i]].chain != len(r.chains) || !r.checkClosed(nodes[i]) {
			continue
		}
		r.successors(nodes[i], i == 0, func(next int) {
			if n := &r.nodes[next]; n.chain != len(r.chains) {
				if nodes = append(nodes, next); n.chain == none {
					n.isVisited, n.chain = true, len(r.chains)
				}
			}
		})
	}
	return nodes
}

// checkClosed reports the ways in which a node would lose a job of a closed class.
func (r *reader) checkClosed(index int) bool {
	n, s, c := &r.nodes[index], r.stationOf(index), r.classes[r.classOf(index)]
	if r.stations[s].capacity > 0 {
		r.stationFields[s].Get("capacity").Errorf("%s would lose jobs of the closed class %s when it is full: a capacity is for open classes only", r.stations[s].name, c.name)
	}
	switch {
	case c.byVisits:
		return true
	case len(n.hops) == 0:
		r.nameField(s).Errorf("the closed class %s has no route from %s, and its jobs cannot leave the network", c.name, r.stations[s].name)
	case n.exit > 0:
		hint := ""
		if n.exit < 0.0101 {
			hint = `; a fraction can be written exactly, as in "1/3"`
		}
		r.nameField(s).Errorf("the routes of the closed class %s from %s have probabilities that add up to %.12g, not 1, so it would lose jobs%s", c.name, r.stations[s].name, 1-n.exit, hint)
	}
	for _, h := range n.hops {
		if span := r.routes[h.route].span; h.isSignal {
			r.file.Errorf(span, "the closed class %s would lose the jobs that turn into signals here", c.name)
			return false
		} else if next := r.classes[h.class]; !next.isClosed {
			r.file.Errorf(span, "jobs of the closed class %s cannot switch to the open class %s; population = 0 makes that closed", c.name, next.name)
			return false
		}
	}
	return true
}

// followArrivals finds where open jobs and signals can get to, and checks that every job can leave.
func (r *reader) followArrivals() {
	var nodes, pending []int
	visit := func(index int) {
		if n := &r.nodes[index]; !n.isVisited {
			n.isVisited, nodes, pending = true, append(nodes, index), append(pending, index)
		}
	}
	follow := func(hops []hop) {
		for _, h := range hops {
			switch s := &r.stations[h.station]; {
			case !h.isSignal && r.classes[h.class].isClosed:
				r.file.Errorf(r.routes[h.route].span, "jobs of an open class cannot switch to the closed class %s", r.classes[h.class].name)
			case !h.isSignal:
				visit(r.nodeOf(h.station, h.class))
			case !s.isSignalled:
				s.isSignalled = true
				for c, n := range r.nodesAt(h.station) {
					if n.isVisited && n.chain == none {
						pending = append(pending, r.nodeOf(h.station, c)) // its triggers count now
					}
				}
			}
		}
	}
	for _, a := range r.arrivals {
		if a.rate > 0 {
			follow(a.hops)
		}
	}
	for i := 0; i < len(pending); i++ {
		s, c := r.stationOf(pending[i]), r.classOf(pending[i])
		if !r.classes[c].byVisits {
			follow(r.nodes[pending[i]].hops)
		}
		if r.stations[s].isSignalled {
			for _, t := range r.stations[s].triggers {
				visit(r.nodeOf(r.triggers[t].to, c))
			}
		}
	}
	if r.file.Failed() {
		return
	} else if len(nodes) == 0 && len(r.chains) == 0 {
		r.nameField(0).Errorf("the network has no jobs: add an arrival with a rate above 0, or a class with a population")
	} else if lost := r.stranded(nodes, r.losesJobs); lost != none {
		r.nameField(r.stationOf(lost)).Errorf("jobs%s that get to %s can never leave the network, so they pile up: the routes from some station must add up to less than 1",
			r.ofClass(r.classOf(lost)), r.stations[r.stationOf(lost)].name)
	}
}

// losesJobs reports whether a job can leave the network from a node, in any way.
func (m *model) losesJobs(index int) bool {
	n, s := &m.nodes[index], &m.stations[m.stationOf(index)]
	return n.exit > 0 || s.capacity > 0 || s.isSignalled && m.destroyedShare(s) > 0 || slices.ContainsFunc(n.hops, func(h hop) bool { return h.isSignal })
}

// destroyedShare returns the probability that no trigger moves the job that a signal takes.
func (m *model) destroyedShare(s *station) float64 {
	share := 1.0
	for _, t := range s.triggers {
		share -= m.triggers[t].probability
	}
	if share < 0x1p-52*float64(len(s.triggers)+4) {
		return 0
	}
	return share
}

func (r *reader) checkStations() {
	takesTime := make([]bool, len(r.chains))
	for index, s := range r.stations {
		for c, n := range r.nodesAt(index) {
			if n.isVisited && !n.hasService {
				r.stationFields[index].Get("service").Errorf("%s needs a service time for the jobs%s that come to it", s.name, r.ofClass(c))
			}
			if n.chain != none && (n.service.Mean > 0 || !n.hasService) {
				takesTime[n.chain] = true
			}
		}
		switch open, closed := r.visitors(index); {
		case closed && s.isSignalled:
			r.nameField(index).Errorf("signals arrive at %s, where they would take jobs of a closed class", s.name)
		case !open && !closed:
			r.nameField(index).Warnf("no job ever gets to %s", s.name)
		case !s.isSignalled && len(s.triggers) > 0:
			r.file.Warnf(r.triggers[s.triggers[0]].span, "no signal ever arrives at %s, so this trigger does nothing", s.name)
		}
	}
	for i, chain := range r.chains {
		if c := r.classes[chain.class]; !takesTime[i] {
			r.file.Errorf(c.span, "every service time of %s is 0, so its jobs would circle without time passing", c.name)
		}
	}
	total := 0.0
	for i, a := range r.arrivals {
		if total += a.rate; math.IsInf(total, 0) {
			r.arrivalFields[i].Errorf("the arrival rates add up to more than a number can hold")
			return
		}
	}
	for c, f := range r.classFields {
		isVisited := false
		for s := range r.stations {
			isVisited = isVisited || r.node(s, c).isVisited
		}
		if class := r.classes[c]; !isVisited {
			f.Get("name").Warnf("the class %s never has a job", class.name)
		} else if class.reference != none && !r.node(class.reference, c).isVisited {
			f.Get("reference").Errorf("no job of %s ever gets to its reference %s", class.name, r.stations[class.reference].name)
		}
	}
}

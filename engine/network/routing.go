package network

import (
	"math"

	"sojourn/engine/kind"
)

// sumTolerance is how far probabilities may be from adding up to 1. It allows for rounding, but not for 0.333.
const sumTolerance = 1e-9

// maxHops bounds the routes times the classes that they hold for.
const maxHops = 10_000_000

// connect gives the nodes, the arrivals and the stations their ways on.
func (r *reader) connect() {
	for i, a := range r.arrivals {
		if a.isSignal || !r.classes[a.class].byVisits {
			r.arrivals[i].hops = []hop{{a.at, max(a.class, 0), 1, a.isSignal, none}}
		}
	}
	r.connectRoutes()
	for c := range r.classes {
		if r.classes[c].byVisits {
			r.connectVisits(c)
		}
		r.checkReference(c)
	}
	sums := make([]float64, len(r.stations))
	for i, t := range r.triggers {
		s := &r.stations[t.from]
		if t.probability > 0 {
			s.triggers = append(s.triggers, i)
		}
		before := sums[t.from]
		if sums[t.from] += t.probability; before <= 1+sumTolerance && sums[t.from] > 1+sumTolerance {
			r.file.Errorf(t.span, "with this one, the triggers from %s have probabilities that add up to %.12g, which is over 1", s.name, sums[t.from])
		}
	}
}

func (r *reader) connectRoutes() {
	count := 0
	for i, way := range r.routes {
		first, last := way.class, way.class
		if way.class == none {
			first, last = 0, len(r.classes)-1
		}
		if count += last - first + 1; count > maxHops {
			r.file.Errorf(way.span, "the routes times the classes that they hold for are over the limit of %d", maxHops)
			return
		}
		for c := first; c <= last; c++ {
			r.addHop(i, c)
		}
	}
	earlier := make([]int, 2*len(r.nodes)) // by the end of a hop: 1 + the last route that led there
	for i := range r.nodes {
		if !r.classes[r.classOf(i)].byVisits {
			r.checkOverlap(i, earlier)
			r.sumHops(i)
		}
	}
}

func (r *reader) addHop(index, c int) {
	way := &r.routes[index]
	next := c
	if way.becomes != none {
		next = way.becomes
	}
	switch {
	case r.classes[c].byVisits && way.class == none && len(r.classes) > 1 && r.hasRoutedClass():
	case r.classes[c].byVisits:
		r.file.Errorf(way.span, "the jobs%s have visits, so they cannot have routes too: leave out one or the other", r.ofClass(c))
	case r.classes[next].byVisits:
		r.file.Errorf(way.span, "jobs cannot switch to %s, which has visits in place of routes", r.classes[next].name)
	case way.probability > 0:
		n := r.node(way.from, c)
		n.hops = append(n.hops, hop{way.to, next, way.probability, way.isSignal, index})
	}
}

func (r *reader) hasRoutedClass() bool {
	for _, c := range r.classes {
		if !c.byVisits {
			return true
		}
	}
	return false
}

// checkOverlap reports two routes that lead from a node to the same end. If just one is for every class, it is unclear
// whether the other adds to it or replaces it.
func (r *reader) checkOverlap(from int, earlier []int) {
	hops := r.nodes[from].hops
	end := func(h hop) *int {
		if h.isSignal {
			return &earlier[len(r.nodes)+r.nodeOf(h.station, h.class)]
		}
		return &earlier[r.nodeOf(h.station, h.class)]
	}
	for _, h := range hops {
		if other := *end(h) - 1; other != none {
			way := &r.routes[h.route]
			if from, to := r.stations[way.from].name, r.stations[way.to].name; way.class == r.routes[other].class {
				r.file.Warnf(way.span, "there is already a route from %s to %s; their probabilities are added", from, to)
			} else {
				r.file.Errorf(way.span, "%s has a route of its own from %s to %s, and there is one for every class too: give each class its own",
					r.classes[max(way.class, r.routes[other].class)].name, from, to)
			}
		}
		*end(h) = h.route + 1
	}
	for _, h := range hops {
		*end(h) = 0
	}
}

func (r *reader) sumHops(index int) {
	n, sum := &r.nodes[index], 0.0
	isMixed := false
	for _, h := range n.hops {
		sum += h.probability
		isMixed = isMixed || r.routes[h.route].class != r.routes[n.hops[0].route].class
	}
	// A way out that is rare, but more than rounding, is kept: it decides how often a job comes back.
	rounding := sumTolerance
	if !r.classes[r.classOf(index)].isClosed {
		rounding = 0x1p-52 * float64(len(n.hops)+4)
	}
	switch {
	case sum > 1+sumTolerance:
		whose, hint := r.ofClass(r.classOf(index)), ""
		last := r.routes[n.hops[len(n.hops)-1].route]
		if isMixed {
			hint = "; a route without a class holds for every class, besides its own routes"
		} else if last.class == none {
			if whose = ""; index > 0 && r.classOf(index) > 0 && r.file.Failed() {
				return // it was reported for an earlier class
			}
		}
		r.file.Errorf(last.span, "the routes%s from %s have probabilities that add up to %.12g, which is over 1%s",
			whose, r.stations[r.stationOf(index)].name, sum, hint)
	case sum < 1-rounding:
		n.exit = 1 - sum
	default:
		for i := range n.hops {
			n.hops[i].probability /= sum
		}
	}
}

// connectVisits picks each next station in proportion to the visits, which gives an open job those visits on average.
func (r *reader) connectVisits(c int) {
	total := 0.0
	for s := range r.stations {
		total += r.node(s, c).visits
	}
	if math.IsInf(total, 0) {
		r.file.Errorf(r.stations[0].span, "the visits%s add up to more than a number can hold", r.ofClass(c))
		return
	}
	scaled := func(factor float64) (hops []hop) {
		for s := range r.stations {
			if p := r.node(s, c).visits * factor; p > 0 {
				hops = append(hops, hop{s, c, p, false, none})
			}
		}
		return hops
	}
	exit := 0.0
	if !r.classes[c].isClosed {
		exit = 1 / max(total, 1)
	}
	entries, hops := scaled(1/max(total, 1)), scaled((1-exit)/total)
	for s := range r.stations {
		n := r.node(s, c)
		n.hops, n.exit = hops, exit
	}
	for i, a := range r.arrivals {
		if a.class == c {
			r.arrivals[i].hops = entries
		}
	}
}

func (r *reader) checkReference(index int) {
	c := &r.classes[index]
	if !c.isClosed {
		return
	}
	f := r.classFields[index]
	c.thinks = c.reference != none && r.stations[c.reference].policy == delay
	if hops := r.node(0, index).hops; c.reference == none && c.byVisits && len(hops) > 0 {
		c.reference = hops[0].station
	}
	switch {
	case c.reference == none && c.population > 0:
		f.Errorf("the closed class %s needs the key reference: the station where its jobs start, and where its cycles are counted", c.name)
	case c.reference != none && c.byVisits:
		if c.cycleVisits = r.node(c.reference, index).visits; c.cycleVisits == 0 {
			f.Get("reference").Errorf("%s has no visits at its reference %s", c.name, r.stations[c.reference].name)
		}
	}
}

// ofClass returns the words that name a class after a noun, if the file has classes.
func (m *model) ofClass(c int) string {
	if m.classes[c].name == "" {
		return ""
	}
	return " of " + m.classes[c].name
}

func (r *reader) nameField(station int) kind.Field { return r.stationFields[station].Get("name") }

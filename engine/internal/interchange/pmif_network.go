package interchange

import (
	"context"
	"maps"
	"math"
	"slices"
	"strconv"

	"sojourn/engine/internal/chain"
)

// addThinking makes the think time of a closed workload one more request, whose transits are those of the workload.
func (p *pmif) addThinking(w *workload) {
	if w.sort != closedWorkload {
		return
	}
	device := w.reference
	own := w.requestAt[device]
	switch {
	case device.policy == delay || own != nil && w.thinkTime == 0:
	case device.isUsed:
		p.errorf(w.span, "the ThinkDevice %s is a queue that serves requests, and jobs that think do not queue: give %s a server of its own with the policy IS", device.name, w.name)
	case device.sort == sinkNode:
		p.errorf(w.span, "the ThinkDevice %s is a SinkNode, and must be a server with the policy IS", device.name)
	default:
		p.warnf(w.span, "the ThinkDevice %s does not have the policy IS, but is taken to, since jobs that think do not queue", device.name)
		device.policy, device.servers = delay, 0
	}
	switch {
	case own == nil:
		own = &request{at: device, span: w.span, time: w.thinkTime, transits: w.entries}
		w.requests, w.requestAt[device] = slices.Insert(w.requests, 0, own), own
	case !isSameWay(own.transits, w.entries):
		p.errorf(own.span, "this request and the workload %s have different Transit elements from the ThinkDevice %s", w.name, device.name)
	case own.time == 0:
		own.time = w.thinkTime
	case w.thinkTime > 0 && !isClose(own.time, w.thinkTime):
		p.errorf(own.span, "this request and the ThinkTime of %s give different times at the ThinkDevice %s", w.name, device.name)
	}
}

func isClose(x, y float64) bool { return math.Abs(x-y) <= floatRounding*max(x, y) }

func isSameWay(a, b []transit) bool {
	shares := func(list []transit) map[*node]float64 {
		to := map[*node]float64{}
		for _, t := range list {
			to[t.to] += t.probability
		}
		return to
	}
	return maps.EqualFunc(shares(a), shares(b), isClose)
}

func (p *pmif) checkTransits(w *workload) {
	check := func(list []transit) {
		for _, t := range list {
			switch {
			case t.to.sort == sinkNode && w.sort == closedWorkload:
				p.errorf(t.span, "%s is a closed workload, so its jobs cannot go to the sink %s", w.name, t.to.name)
			case t.to.sort == sinkNode || w.requestAt[t.to] != nil:
			case t.to.policy == "":
				p.errorf(t.span, "%s is a SourceNode, to which nothing can go", t.to.name)
			case !t.isSignal && !w.isSignal():
				p.errorf(t.span, "%s goes to %s, but has no service request there", w.name, t.to.name)
			}
		}
	}
	check(w.entries)
	for _, r := range w.requests {
		check(r.transits)
	}
	// An arrival is at a station, so jobs that pass straight through can only be told by their visits.
	i := slices.IndexFunc(w.entries, func(t transit) bool { return t.to.sort == sinkNode })
	if w.byVisits = i >= 0 && w.sort == openWorkload && w.rate > 0; w.byVisits && p.hasSignals() {
		p.errorf(w.entries[i].span, "jobs that go from the source straight to the sink are not supported in a network with signals")
	} else if w.byVisits {
		p.warnf(w.entries[i].span, "some jobs of %s go straight to the sink, so its Transit elements are replaced by the visits that they give", w.name)
	}
}

func (p *pmif) hasSignals() bool { return slices.ContainsFunc(p.workloads, (*workload).isSignal) }

// deriveVisits finds how often a job comes to each server, and from that the time of a visit where a demand is given.
// In a chain that restarts each job as it leaves, the visits are the shares of the states over that of the start.
func (p *pmif) deriveVisits(w *workload) {
	if !w.byVisits && !slices.ContainsFunc(w.requests, func(r *request) bool { return r.isDemand || r.stated.text != "" }) {
		return
	}
	states := map[*node]int{}
	for i, r := range w.requests {
		if r.at != w.reference {
			states[r.at] = i + 1
		}
	}
	var b chain.Builder
	b.Grow(len(w.requests) + 1)
	connect := func(from int, list []transit) {
		left := 1.0
		for _, t := range list {
			if left -= t.probability; t.isSignal {
				b.Add(from, 0, t.probability)
			} else {
				b.Add(from, states[t.to], t.probability)
			}
		}
		if left > floatRounding {
			b.Add(from, 0, left)
		}
	}
	connect(0, w.entries)
	for _, r := range w.requests {
		if r.at != w.reference {
			connect(states[r.at], r.transits)
		}
	}
	equilibrium, err := b.Build().Solve(context.Background(), nil, chain.Options{})
	if err != nil {
		p.errorf(w.span, "the visits of %s cannot be derived from its Transit elements: %v", w.name, err)
		return
	}
	shares := equilibrium.Distribution()
	if shares[0] == 0 {
		p.errorf(w.span, "some jobs of %s never finish: its Transit elements lead to servers from which there is no way out", w.name)
		return
	}
	for _, r := range w.requests {
		r.visits = shortest(shares[states[r.at]] / shares[0])
		p.applyVisits(w, r)
	}
}

func (p *pmif) applyVisits(w *workload, r *request) {
	if r.stated.text != "" && math.Abs(p.number(r.stated)-r.visits) > typedRounding*r.visits {
		p.warnf(r.stated.span, "NumberOfVisits is %s, but the Transit elements give %s %.6g visits to %s, and those are used", r.stated.text, w.name, r.visits, r.at.name)
	}
	if r.isDemand && r.visits == 0 && r.time > 0 {
		p.errorf(r.span, "%s has a demand at %s, but no Transit takes its jobs there", w.name, r.at.name)
	}
}

// bypassThinking leaves out a think device that takes no time and only marks the cycles of the one queue behind it.
// That is how PMIF holds a closed class without a delay.
func (p *pmif) bypassThinking(w *workload) {
	if w.sort != closedWorkload || len(w.entries) != 1 {
		return
	}
	device, next := w.reference, w.entries[0].to
	own := w.requestAt[device]
	if own.time > 0 || own.span != w.span || next.policy == delay {
		return
	}
	others := slices.DeleteFunc(slices.Clone(w.requests), func(r *request) bool { return r == own })
	for _, r := range others {
		if slices.ContainsFunc(r.transits, func(t transit) bool { return t.to == next }) {
			return
		}
	}
	for _, r := range others {
		for i, t := range r.transits {
			if t.to == device {
				r.transits[i].to = next
			}
		}
	}
	w.requests, w.reference, device.isBypassed = others, next, true
}

// service keeps a demand in sight, as a division.
func (r *request) service() string {
	if r.isDemand && r.visits > 0 && r.visits != 1 {
		return `"` + numeral(r.time) + "/" + numeral(r.visits) + `"`
	}
	return numeral(r.time)
}

func (p *pmif) writeNetwork(root *element) {
	var classes, stations, arrivals, routes, triggers []row
	services, visits := map[*node][]classValue{}, map[*node][]classValue{}
	loads := slices.DeleteFunc(slices.Clone(p.workloads), (*workload).isSignal)
	for _, w := range p.workloads {
		var whose []string
		if w.isSignal() {
			whose = []string{"signal = true"}
		} else if len(loads) > 1 {
			whose = []string{textPair("class", w.name)}
		}
		switch w.sort {
		case closedWorkload:
			classes = append(classes, row{w.span, []string{textPair("name", w.name), pair("population", strconv.Itoa(w.jobs)), textPair("reference", w.reference.name)}})
		case openWorkload:
			classes = append(classes, row{w.span, []string{textPair("name", w.name)}})
			fallthrough
		default:
			arrivals = append(arrivals, w.arrivals(whose)...)
		}
		for _, r := range w.requests {
			if services[r.at] = append(services[r.at], classValue{w.name, r.service()}); w.byVisits {
				visits[r.at] = append(visits[r.at], classValue{w.name, numeral(r.visits)})
			} else {
				routes = append(routes, r.ways(whose)...)
			}
		}
	}
	for _, r := range p.triggers {
		triggers = append(triggers, r.ways(nil)...)
	}
	for _, n := range p.nodes {
		if n.policy == "" || n.isBypassed && services[n] == nil {
			continue
		}
		pairs := []string{textPair("name", n.name), textPair("policy", n.policy)}
		if n.servers > 1 {
			pairs = append(pairs, pair("servers", strconv.Itoa(n.servers)))
		}
		if services[n] != nil {
			// A trigger may bring a workload that has no request here, and that must not get another's time.
			pairs = append(pairs, pair("service", byClass(services[n], len(p.triggers) == 0 || len(services[n]) == len(loads))))
		}
		if visits[n] != nil {
			pairs = append(pairs, pair("visits", byClass(visits[n], false)))
		}
		stations = append(stations, row{n.span, pairs})
	}
	p.begin(root, "network")
	p.list("classes", classes)
	p.list("stations", stations)
	p.list("arrivals", arrivals)
	p.list("routes", routes)
	p.list("triggers", triggers)
}

func (w *workload) arrivals(whose []string) (rows []row) {
	if w.byVisits {
		return []row{{w.span, append(slices.Clone(whose), pair("rate", numeral(w.rate)))}}
	}
	for _, t := range w.entries {
		if t.to.sort != sinkNode {
			rows = append(rows, row{t.span, append([]string{textPair("at", t.to.name), pair("rate", numeral(w.rate*t.probability))}, whose...)})
		}
	}
	return rows
}

// ways leaves out those to a sink, which are what the others leave over.
func (r *request) ways(whose []string) (rows []row) {
	for _, t := range r.transits {
		pairs := append(slices.Clone(whose), textPair("from", r.at.name), textPair("to", t.to.name), pair("probability", numeral(min(t.probability, 1))))
		if t.isSignal {
			pairs = append(pairs, "signal = true")
		}
		if t.to.sort != sinkNode {
			rows = append(rows, row{t.span, pairs})
		}
	}
	return rows
}

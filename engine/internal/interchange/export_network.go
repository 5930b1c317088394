package interchange

import (
	"slices"
	"strconv"

	"sojourn/engine/kind"
)

// A place is a node of an exported network.
type place struct {
	name, id    string
	field       kind.Field
	isDelay     bool
	isSignalled bool
	triggers    []hop
}

type hop struct {
	to          *place
	probability float64
	isSignal    bool
}

// A flow is a class, or the signals from outside, as a workload.
type flow struct {
	name, id  string
	field     kind.Field
	isClosed  bool
	reference *place
	rate      float64
	entries   []hop // until the workload is written, an open one has rates in place of probabilities
	visits    map[*place]float64
	hops      map[*place][]hop
	isVisited map[*place]bool
}

type networkExporter struct {
	*exporter
	places       []*place
	placeByName  map[string]*place
	flows        []*flow
	flowByName   map[string]*flow
	signals      flow
	source, sink *place
	internal     string // the ID of the InternalTriggers, once a job turns into one

	nodes, workloads, requests, arcs []tag
	hasArc                           map[[2]*place]bool
}

func (x *exporter) exportNetwork() {
	n := networkExporter{exporter: x, placeByName: map[string]*place{}, flowByName: map[string]*flow{}, hasArc: map[[2]*place]bool{}}
	for _, f := range x.file.Get("stations").List() {
		n.readStation(f)
	}
	n.readClasses()
	n.readWays()
	n.source, n.sink = &place{id: x.ids.invent("Source")}, &place{id: x.ids.invent("Sink")}
	if slices.ContainsFunc(n.flows, func(f *flow) bool { return !f.isClosed }) || n.signals.entries != nil {
		n.nodes = append(n.nodes, newTag(sourceNode, "Name", n.source.id), newTag(sinkNode, "Name", n.sink.id))
	}
	for _, f := range n.flows {
		n.routeByVisits(f)
	}
	for n.followJobs() {
	}
	for _, f := range n.flows {
		n.writeFlow(f)
	}
	n.writeSignals()
	for _, p := range n.places {
		if !slices.ContainsFunc(n.flows, func(f *flow) bool { return f.isVisited[p] }) {
			x.notes = append(x.notes, "no job gets to "+p.name+", so its service time and its routes are left out")
		}
	}
	x.parts = slices.Concat([]tag{newTag("Node").with(n.nodes...)}, n.arcs, []tag{newTag("Workload").with(n.workloads...), newTag("ServiceRequest").with(n.requests...)})
}

func (n *networkExporter) readStation(f kind.Field) {
	p := &place{name: f.Get("name").Name(), field: f}
	p.id = n.ids.keep(p.name)
	scheduling := "FCFS"
	if policy := f.Get("policy"); policy.Present() {
		for name, own := range policies {
			if own == policy.Text() {
				scheduling = name
			}
		}
		if policies[scheduling] != policy.Text() {
			policy.Errorf("PMIF cannot hold the policy %s of %s: it has only fcfs, ps and delay", policy.Text(), p.name)
		}
	}
	for _, key := range []string{"speeds", "capacity"} {
		if field := f.Get(key); field.Present() {
			field.Errorf("PMIF cannot hold the %s of %s", key, p.name)
		}
	}
	for _, key := range []string{"service", "visits"} {
		if field := f.Get(key); field.IsTable() {
			field.Pairs() // so that those of a class that never comes here are known keys too
		}
	}
	p.isDelay = scheduling == "IS"
	n.places, n.placeByName[p.name] = append(n.places, p), p
	n.nodes = append(n.nodes, newTag(plainServer, "Name", p.id, "Quantity", strconv.Itoa(countOr(f.Get("servers"), 1)), "SchedulingPolicy", scheduling))
}

// of returns a station's field for one class.
func (f *flow) of(p *place, key string) kind.Field {
	if field := p.field.Get(key); !field.IsTable() {
		return field
	}
	return p.field.Get(key).Get(f.name)
}

func (n *networkExporter) place(f kind.Field) *place {
	if !f.Present() {
		return nil
	}
	return n.placeByName[f.Name()]
}

func (n *networkExporter) readClasses() {
	for _, f := range n.file.Get("classes").List() {
		name := f.Get("name").Name()
		n.flows = append(n.flows, &flow{name: name, id: n.ids.keep(name), field: f, isClosed: f.Get("population").Present(), reference: n.place(f.Get("reference"))})
	}
	if n.flows == nil {
		id := n.ids.invent("Jobs")
		n.flows = []*flow{{name: id, id: id}}
	}
	for _, f := range n.flows {
		n.flowByName[f.name], f.visits, f.hops, f.isVisited = f, map[*place]float64{}, map[*place][]hop{}, map[*place]bool{}
		for _, p := range n.places {
			if visits := f.of(p, "visits"); visits.Present() {
				f.visits[p] = visits.Number()
			}
		}
	}
}

func (n *networkExporter) readWays() {
	isSet := func(f kind.Field) bool { return f.Present() && f.Bool() }
	hopOf := func(f kind.Field) hop {
		h := hop{to: n.place(f.Get("to")), probability: 1}
		if p := f.Get("probability"); p.Present() {
			h.probability = p.Number()
		}
		return h
	}
	for _, f := range n.file.Get("arrivals").List() {
		class, at, rate, target := f.Get("class"), n.place(f.Get("at")), f.Get("rate").Number(), &n.signals
		isSignal := isSet(f.Get("signal"))
		if class.Present() {
			target = n.flowByName[class.Name()]
		} else if !isSignal {
			target = n.flows[slices.IndexFunc(n.flows, func(f *flow) bool { return !f.isClosed })]
		}
		if target.rate += rate; rate > 0 {
			target.entries = append(target.entries, hop{to: at, probability: rate})
		}
	}
	for _, f := range n.file.Get("routes").List() {
		from, h, flows := n.place(f.Get("from")), hopOf(f), n.flows
		h.isSignal = isSet(f.Get("signal"))
		if class := f.Get("class"); class.Present() {
			flows = []*flow{n.flowByName[class.Name()]}
		}
		if becomes := f.Get("becomes"); becomes.Present() && (len(flows) > 1 || flows[0].name != becomes.Name()) {
			becomes.Errorf("PMIF cannot hold the class switch to %s on the route from %s to %s", becomes.Name(), from.name, h.to.name)
		}
		for _, class := range flows {
			if h.probability > 0 {
				class.hops[from] = append(class.hops[from], h)
			}
		}
	}
	for _, f := range n.file.Get("triggers").List() {
		if from, h := n.place(f.Get("from")), hopOf(f); h.probability > 0 {
			from.triggers = append(from.triggers, h)
		}
	}
	for _, f := range append(slices.Clone(n.flows), &n.signals) {
		for i := range f.entries {
			f.entries[i].probability /= f.rate
		}
	}
}

// routeByVisits gives a class that has visits the routes that a run takes: each next station in proportion.
func (n *networkExporter) routeByVisits(f *flow) {
	const mostVisits = 1e8
	if len(f.visits) == 0 {
		return
	}
	total := 0.0
	for _, p := range n.places {
		total += f.visits[p]
	}
	scaled := func(factor float64) (hops []hop) {
		for _, p := range n.places {
			if probability := f.visits[p] * factor; probability > 0 {
				hops = append(hops, hop{to: p, probability: probability})
			}
		}
		return hops
	}
	hops := scaled(1 / total)
	if !f.isClosed || f.visits[f.reference] != 1 {
		// A job or a cycle ends after each service with the same probability.
		if total > mostVisits {
			f.field.Errorf("PMIF cannot hold %g visits in all: it has only probabilities, and that of leaving would be lost in their rounding", total)
		}
		f.entries, hops = scaled(1/max(total, 1)), scaled((1-1/max(total, 1))/total)
		if f.isClosed && f.reference != nil && f.reference.isDelay {
			f.field.Errorf("PMIF cannot hold the %g visits of %s to its reference %s: a job thinks once in each cycle", f.visits[f.reference], f.name, f.reference.name)
		}
		f.reference = nil
	}
	for _, p := range n.places {
		f.hops[p] = hops
	}
}

// followJobs marks where jobs and signals get to. It reports whether signals reach more stations than were known.
func (n *networkExporter) followJobs() (isNew bool) {
	signal := func(p *place) { isNew, p.isSignalled = isNew || !p.isSignalled, true }
	for _, h := range n.signals.entries {
		signal(h.to)
	}
	for _, f := range n.flows {
		clear(f.isVisited)
		pending := slices.Clone(f.entries)
		if f.reference != nil {
			pending = []hop{{to: f.reference}}
		} else if f.rate == 0 && !f.isClosed {
			f.entries, pending = nil, nil
		}
		for len(pending) > 0 {
			h := pending[len(pending)-1]
			if pending = pending[:len(pending)-1]; h.isSignal {
				signal(h.to)
			} else if !f.isVisited[h.to] {
				if f.isVisited[h.to], pending = true, append(pending, f.hops[h.to]...); h.to.isSignalled {
					pending = append(pending, h.to.triggers...)
				}
			}
		}
	}
	return isNew
}

func (n *networkExporter) serviceTime(f *flow, p *place) string {
	service := f.of(p, "service")
	if !service.Present() {
		f.field.Errorf("PMIF cannot hold %s, which has no jobs of its own and no service time at %s", f.name, p.name)
		return ""
	}
	d := service.TimeOr(kind.Exponential)
	if d.Shape != kind.Exponential && d.Mean != 0 {
		service.Errorf("PMIF cannot hold the service time %s of %s: it has only means, which stand for exponential times", d, p.name)
	}
	return numeral(d.Mean)
}

// transits adds one to an end for the probability that the hops leave over, and an Arc for each way that is new.
func (n *networkExporter) transits(from *place, hops []hop, end *place) (tags []tag) {
	left := 1.0
	for _, h := range hops {
		left -= h.probability
	}
	if left > 0x1p-52*float64(len(hops)+4) && end != nil {
		hops = append(slices.Clone(hops), hop{to: end, probability: shortest(left)})
	}
	for _, h := range hops {
		t := newTag("Transit", "To", h.to.id, "Probability", numeral(h.probability))
		if h.isSignal {
			if n.internal == "" {
				n.internal = n.ids.invent("Signals")
			}
			t.attributes = append(t.attributes, "NewWorkloadName", n.internal)
		}
		if way := [2]*place{from, h.to}; !n.hasArc[way] {
			n.hasArc[way], n.arcs = true, append(n.arcs, newTag("Arc", "FromNode", from.id, "ToNode", h.to.id))
		}
		tags = append(tags, t)
	}
	return tags
}

// shortest drops the digits that only rounding has made, as in 1 - 0.5 - 0.3.
func shortest(x float64) float64 {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 14, 64), 64) // it is a number
	return short
}

func (n *networkExporter) writeFlow(f *flow) {
	end, thinker := n.sink, (*place)(nil)
	if f.isClosed {
		thinker = n.writeClosed(f)
		end = thinker
	} else {
		workload := n.timed(openWorkload, "WorkloadName", f.id, "ArrivalRate", numeral(f.rate), "ArrivesAt", n.source.id, "DepartsAt", n.sink.id)
		n.workloads = append(n.workloads, workload.with(n.transits(n.source, f.entries, n.sink)...))
	}
	for _, p := range n.places {
		if !f.isVisited[p] || p == thinker {
			continue
		}
		hops := slices.Clone(f.hops[p])
		for i, h := range hops {
			if h.to == f.reference {
				hops[i].to = thinker
			}
		}
		request := n.timed("TimeServiceRequest", "WorkloadName", f.id, "ServerID", p.id, "ServiceTime", n.serviceTime(f, p))
		n.requests = append(n.requests, request.with(n.transits(p, hops, end)...))
	}
}

// writeClosed returns the think device. A class without a delay as its reference gets one that takes no time.
func (n *networkExporter) writeClosed(f *flow) *place {
	device, time, entries := f.reference, "0", f.entries
	if device != nil && device.isDelay {
		time, entries = n.serviceTime(f, device), f.hops[device]
	} else {
		if device != nil {
			entries = []hop{{to: device, probability: 1}}
		}
		device = &place{id: n.ids.invent(f.id + "Cycle")}
		n.nodes = append(n.nodes, newTag(plainServer, "Name", device.id, "Quantity", "1", "SchedulingPolicy", "IS"))
	}
	workload := n.timed(closedWorkload, "WorkloadName", f.id, "NumberOfJobs", strconv.Itoa(f.field.Get("population").Count(0)), "ThinkTime", time, "ThinkDevice", device.id)
	n.workloads = append(n.workloads, workload.with(n.transits(device, entries, device)...))
	return device
}

func (n *networkExporter) writeSignals() {
	if n.signals.entries != nil {
		workload := n.timed(externalTriggers, "WorkloadName", n.ids.invent("OutsideSignals"), "ArrivalRate", numeral(n.signals.rate), "ArrivesAt", n.source.id)
		n.workloads, n.isExtended = append(n.workloads, workload.with(n.transits(n.source, n.signals.entries, nil)...)), true
	}
	if n.internal != "" {
		n.workloads, n.isExtended = append(n.workloads, newTag(internalTriggers, "WorkloadName", n.internal)), true
	}
	for _, p := range n.places {
		if p.triggers == nil {
			continue
		} else if !p.isSignalled {
			n.notes = append(n.notes, "no signal gets to "+p.name+", so its triggers are left out")
			continue
		}
		n.requests = append(n.requests, newTag("TriggerServiceRequest", "ServerID", p.id).with(n.transits(p, p.triggers, n.sink)...))
	}
}

package interchange

import (
	"maps"
	"math"
	"slices"

	"sojourn/engine/internal/spell"
	"sojourn/engine/syntax"
)

// The elements of nodes and workloads.
const (
	plainServer      = "Server"
	workUnitServer   = "WorkUnitServer"
	sourceNode       = "SourceNode"
	sinkNode         = "SinkNode"
	openWorkload     = "OpenWorkload"
	closedWorkload   = "ClosedWorkload"
	externalTriggers = "ExternalTriggers"
	internalTriggers = "InternalTriggers"
)

// policies has the policy of a station for each SchedulingPolicy.
var policies = map[string]string{"FCFS": "fcfs", "PS": "ps", "IS": delay}

const delay = "delay"

// A pmif is a PMIF document that is being read.
type pmif struct {
	*converter
	units     []unit
	taken     map[string]bool
	nodes     []*node
	nodeByID  map[string]*node
	workloads []*workload
	loadByID  map[string]*workload
	triggers  []*request
}

type node struct {
	sort, name string
	span       syntax.Span
	policy     string // "" for a source or a sink
	servers    int
	unitTime   float64 // of a WorkUnitServer
	isUsed     bool    // it serves some workload
	isBypassed bool    // it is a think device that some workload passes in no time
}

type workload struct {
	sort, name string
	span       syntax.Span
	rate       float64
	jobs       int
	thinkTime  float64
	reference  *node // the think device, unless that is bypassed
	entries    []transit
	requests   []*request
	requestAt  map[*node]*request
	byVisits   bool
}

func (w *workload) isSignal() bool { return w.sort == externalTriggers || w.sort == internalTriggers }

type request struct {
	at       *node
	span     syntax.Span
	time     float64 // of a visit, once a demand has been divided
	isDemand bool
	stated   value // NumberOfVisits
	visits   float64
	transits []transit
}

// A transit has a probability above 0.
type transit struct {
	to          *node
	probability float64
	isSignal    bool
	span        syntax.Span
}

func (c *converter) convertPMIF(root *element) {
	p := pmif{converter: c, units: statedUnits(root, nil), taken: map[string]bool{}, nodeByID: map[string]*node{}, loadByID: map[string]*workload{}}
	c.InSeconds = len(p.units) > 0
	for _, name := range []string{"Name", "Description"} {
		v, _ := root.optional(name)
		c.description = append(c.description, v.text)
	}
	root.allow("Date-Time")
	if len(root.within("Node", "ProcessNode")) > 0 {
		p.convertRings(root)
		return
	}
	for _, e := range root.within("Node", plainServer, workUnitServer, sourceNode, sinkNode) {
		p.readNode(e)
	}
	for _, e := range root.all("Arc") {
		e.allow("Description")
		p.node(e, "FromNode")
		p.node(e, "ToNode")
	}
	workloads := root.within("Workload", openWorkload, closedWorkload, externalTriggers, internalTriggers)
	for _, e := range workloads {
		id := p.required(e, "WorkloadName")
		w := &workload{sort: e.name, name: nameOf(id.text), span: e.span, requestAt: map[*node]*request{}}
		p.declare(p.taken, id)
		p.workloads, p.loadByID[id.text] = append(p.workloads, w), w
	}
	for i, e := range workloads {
		p.readWorkload(p.workloads[i], e)
	}
	for _, e := range root.within("ServiceRequest", "TimeServiceRequest", "DemandServiceRequest", "WorkUnitServiceRequest") {
		p.readRequest(e)
	}
	for _, e := range root.within("ServiceRequest", "TriggerServiceRequest") {
		p.triggers = append(p.triggers, &request{at: p.server(e), transits: p.readTransits(e, true)})
	}
	if !slices.ContainsFunc(p.workloads, func(w *workload) bool { return !w.isSignal() }) {
		p.errorf(root.span, "the model has no <OpenWorkload> and no <ClosedWorkload>")
	}
	for _, step := range []func(*workload){p.addThinking, p.checkTransits, p.deriveVisits, p.bypassThinking} {
		if p.failed() {
			return
		}
		for _, w := range p.workloads {
			step(w)
		}
	}
	p.writeNetwork(root)
}

func (p *pmif) readNode(e *element) {
	id := p.required(e, "Name")
	n := &node{sort: e.name, name: nameOf(id.text), span: e.span}
	if e.name == plainServer || e.name == workUnitServer {
		policy, quantity := p.required(e, "SchedulingPolicy"), p.required(e, "Quantity")
		if n.policy = policies[policy.text]; n.policy == "" {
			n.policy = delay
			p.errorf(policy.span, "the SchedulingPolicy %q is not supported: PMIF has FCFS, PS and IS", policy.text)
		}
		if n.policy == delay {
			p.count(quantity, 0)
		} else {
			n.servers = p.count(quantity, 1)
		}
	}
	if e.name == workUnitServer {
		n.unitTime = p.time(e, "ServiceTime")
	}
	if p.declare(p.taken, id) {
		p.nodes, p.nodeByID[id.text] = append(p.nodes, n), n
	}
}

// find returns what a name refers to. After an error it returns a blank one, so that the reading can go on.
func find[T any](c *converter, name value, noun string, known map[string]*T) *T {
	if found := known[name.text]; found != nil {
		return found
	} else if len(c.errors) < maxProblems {
		c.errorf(name.span, "there is no %s %s%s", noun, name.text, spell.Suggest(name.text, maps.Keys(known)))
	}
	return new(T)
}

func (p *pmif) node(e *element, attribute string) *node {
	return find(p.converter, p.required(e, attribute), "node", p.nodeByID)
}

func (p *pmif) server(e *element) *node {
	id := p.required(e, "ServerID")
	n := find(p.converter, id, "node", p.nodeByID)
	if n.policy == "" {
		p.errorf(id.span, "%s is a %s, and no server", n.name, n.sort)
	}
	return n
}

func (p *pmif) readWorkload(w *workload, e *element) {
	end := func(attribute, sort string) {
		if n := p.node(e, attribute); n.sort != sort {
			p.errorf(p.required(e, attribute).span, "%s must name a %s, and %s is a %s", attribute, sort, n.name, n.sort)
		}
	}
	switch w.sort {
	case internalTriggers:
		return
	case closedWorkload:
		w.jobs, w.thinkTime, w.reference = p.count(p.required(e, "NumberOfJobs"), 0), p.time(e, "ThinkTime"), p.node(e, "ThinkDevice")
	case openWorkload:
		end("DepartsAt", sinkNode)
		fallthrough
	default:
		w.rate = p.arrivalRate(e)
		end("ArrivesAt", sourceNode)
	}
	w.entries = p.readTransits(e, false)
}

func (p *pmif) readRequest(e *element) {
	id := p.required(e, "WorkloadName")
	w, r := find(p.converter, id, "workload", p.loadByID), &request{at: p.server(e), span: e.span}
	switch e.name {
	case "TimeServiceRequest":
		r.time = p.time(e, "ServiceTime")
	case "DemandServiceRequest":
		r.time, r.isDemand = p.time(e, "ServiceDemand"), true
	default:
		if r.time = r.at.unitTime; r.at.sort == plainServer {
			p.errorf(e.span, "%s is no WorkUnitServer, so this request has no service time", r.at.name)
		}
	}
	if r.stated, _ = e.optional("NumberOfVisits"); r.stated.text != "" {
		p.number(r.stated)
	}
	r.transits = p.readTransits(e, w.sort == openWorkload)
	switch {
	case w.sort == "" || r.at.sort == "":
	case w.isSignal():
		p.errorf(id.span, "%s are signals, which take no service", w.name)
	case w.requestAt[r.at] != nil:
		p.errorf(e.span, "%s already has a request at %s", w.name, r.at.name)
	default:
		w.requests, w.requestAt[r.at], r.at.isUsed = append(w.requests, r), r, true
	}
}

// How far probabilities may be from adding up to 1: without a word, as xsd:float has seven digits, and at all, as with 0.333.
const (
	floatRounding = 1e-6
	typedRounding = 1.1e-3
)

func (p *pmif) readTransits(parent *element, mayLeave bool) (list []transit) {
	sum := 0.0
	for _, e := range parent.all("Transit") {
		t := transit{to: p.node(e, "To"), probability: p.number(p.required(e, "Probability")), span: e.span}
		if id, switches := e.optional("NewWorkloadName"); switches {
			t.isSignal = find(p.converter, id, "workload", p.loadByID).isSignal()
			if !t.isSignal || t.to.policy == "" || !mayLeave || parent.name == "TriggerServiceRequest" {
				p.errorf(id.span, "NewWorkloadName is supported only where a job of an open workload, after a service, goes to a server as one of the InternalTriggers")
			}
		}
		if sum += t.probability; t.probability > 0 {
			list = append(list, t)
		}
	}
	switch gap := math.Abs(sum - 1); {
	case math.IsNaN(sum) || gap < 1e-12:
	case gap <= typedRounding:
		if gap > floatRounding {
			p.warnf(parent.span, "the probabilities of its Transit elements add up to %.9g, so they are scaled to add up to 1", sum)
		}
		for i := range list {
			list[i].probability /= sum
		}
	case sum < 1 && mayLeave:
		p.warnf(parent.span, "the probabilities of its Transit elements add up to %.9g, so the other jobs leave the network", sum)
	default:
		p.errorf(parent.span, "the probabilities of its Transit elements add up to %.9g, not 1", sum)
	}
	return list
}

package interchange

import (
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/syntax"
)

// The values of a critical section's Type.
const (
	blocksAll   = "Boucherie"
	blocksEntry = "Entry"
)

type section struct{ name string }

type process struct {
	name      string
	span      syntax.Span
	states    int
	critical  []string // as pairs of TOML
	workloads int
}

type syncWorkload struct {
	name    string
	span    syntax.Span
	process *process
	copies  int
	rates   []string
}

// convertRings reads a model of ProcessNodes. Each ClosedSyncWorkload becomes a ring.
func (p *pmif) convertRings(root *element) {
	for _, e := range slices.Concat(root.within("Node", plainServer, workUnitServer), root.within("Workload", openWorkload, closedWorkload)) {
		e.isSkipped = true
		p.errorf(e.span, "<%s> is not supported in a model that has a ProcessNode: a model is either a queueing network or a set of processes", e.name)
	}
	sections, sectionRows := p.readSections(root)
	processes := map[string]*process{}
	var order []*process
	for _, e := range root.within("Node", "ProcessNode") {
		id := p.required(e, "Name")
		p.declare(p.taken, id)
		processes[id.text] = p.readProcess(e, nameOf(id.text), sections)
		order = append(order, processes[id.text])
	}
	byID := map[string]*syncWorkload{}
	var workloads []*syncWorkload
	for _, e := range root.within("Workload", "ClosedSyncWorkload") {
		id := p.required(e, "WorkloadName")
		p.declare(p.taken, id)
		w := &syncWorkload{name: nameOf(id.text), span: e.span, copies: p.count(p.required(e, "NumberOfJobs"), 1)}
		w.process = find(p.converter, p.required(e, "ProcessName"), "ProcessNode", processes)
		w.process.workloads++
		workloads, byID[id.text] = append(workloads, w), w
	}
	for _, e := range root.within("ServiceRequest", "ProcessNodeServiceRequest") {
		p.readPhaseRates(e, byID, processes)
	}
	var rings []row
	for _, w := range workloads {
		if w.rates == nil && !p.failed() {
			p.errorf(w.span, "%s has no ProcessNodeServiceRequest, which would give its rates", w.name)
		}
		rings = append(rings, w.ring())
	}
	if len(rings) == 0 {
		p.errorf(root.span, "the model has a ProcessNode, but no <ClosedSyncWorkload> that runs in it")
	}
	for _, process := range order {
		if process.workloads == 0 {
			p.warnf(process.span, "no workload runs in %s, so it is left out", process.name)
		}
	}
	p.begin(root, "agents")
	p.list("rings", rings)
	p.list("sections", sectionRows)
}

func (p *pmif) readSections(root *element) (sections map[string]*section, rows []row) {
	sections, taken := map[string]*section{}, map[string]bool{}
	for _, e := range append(root.all("CriticalSection"), root.within("Node", "CriticalSection")...) {
		id, mode, blocks := p.required(e, "Name"), p.required(e, "Type"), "all"
		if strings.EqualFold(mode.text, blocksEntry) {
			blocks = "entry"
		} else if !strings.EqualFold(mode.text, blocksAll) && !strings.EqualFold(mode.text, blocks) {
			p.errorf(mode.span, "the Type %q is not supported: it is %s, which freezes all other processes, or %s, which only keeps them out", mode.text, blocksAll, blocksEntry)
		}
		p.declare(taken, id)
		sections[id.text] = &section{nameOf(id.text)}
		rows = append(rows, row{e.span, []string{textPair("name", nameOf(id.text)), textPair("blocks", blocks)}})
	}
	return sections, rows
}

func (p *pmif) readProcess(e *element, name string, sections map[string]*section) *process {
	process := &process{name: name, span: e.span, states: p.count(p.required(e, "NumberOfStates"), 1)}
	if cycles, ok := e.optional("NumberOfCycles"); ok {
		p.warnf(cycles.span, "NumberOfCycles is passed over, since the jobs of a ClosedSyncWorkload never leave")
	}
	var order []*section
	states := map[*section][]string{}
	for _, list := range e.within("CriticalSection", "CriticalSectionStates") {
		s := find(p.converter, p.required(list, "CriticalSectionName"), "CriticalSection", sections)
		for _, number := range list.all("StateNumber") {
			n := p.count(number.content(), 1)
			if n > process.states {
				p.errorf(number.span, "there is no state %d: those of %s are numbered from 1 to %d", n, name, process.states)
			}
			if states[s] == nil {
				order = append(order, s)
			}
			states[s] = append(states[s], strconv.Itoa(n))
		}
	}
	for _, s := range order {
		process.critical = append(process.critical, pair(s.name, bracketed(states[s])))
	}
	return process
}

func (p *pmif) readPhaseRates(e *element, workloads map[string]*syncWorkload, processes map[string]*process) {
	w := find(p.converter, p.required(e, "WorkloadName"), "ClosedSyncWorkload", workloads)
	at := find(p.converter, p.required(e, "ProcessNodeName"), "ProcessNode", processes)
	var list value
	if children := e.all("ListOfPhaseRates"); len(children) == 1 {
		list = children[0].content()
	} else {
		list = p.required(e, "ListOfPhaseRates")
	}
	for _, t := range e.all("Transit") {
		t.isSkipped = true
		p.warnf(t.span, "this Transit is passed over, since the jobs of a ClosedSyncWorkload never leave")
	}
	items, u := list.items(",;[]"), p.unitOf(e, list)
	switch {
	case w.process == nil || at.states == 0:
	case w.process != at:
		p.errorf(e.span, "%s runs in %s, and not in %s", w.name, w.process.name, at.name)
	case w.rates != nil:
		p.errorf(e.span, "%s already has a request at %s", w.name, at.name)
	case len(items) != at.states:
		p.errorf(list.span, "ListOfPhaseRates has %d rates, and %s has %d states", len(items), at.name, at.states)
	}
	for _, item := range items {
		rate := p.number(item)
		if rate == 0 {
			p.errorf(list.span, "a rate of 0 would keep %s in that state for ever", w.name)
		}
		w.rates = append(w.rates, numeral(u.rate(rate)))
	}
}

// ring has the name of its process, unless several workloads share that.
func (w *syncWorkload) ring() row {
	name := w.process.name
	if w.process.workloads > 1 {
		name = w.name
	}
	pairs := []string{textPair("name", name), pair("rates", bracketed(w.rates))}
	if w.process.critical != nil {
		pairs = append(pairs, pair("critical", inline(w.process.critical)))
	}
	if w.copies > 1 {
		pairs = append(pairs, pair("copies", strconv.Itoa(w.copies)))
	}
	return row{w.span, pairs}
}

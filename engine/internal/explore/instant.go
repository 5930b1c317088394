package explore

import (
	"cmp"
	"slices"

	"sojourn/engine/kind"
)

// An entry is a state with a probability, or an event with how often it is expected.
type entry struct {
	index  int32
	weight float64
}

// A graph is the semi-Markov chain.
type graph struct {
	states   vectors // of pins
	rows     []row
	entries  []entry
	initial  []entry
	hasZeros bool // some state takes no time
	cutOff   int  // the nodes of instants that were too large to fold
}

// A row is a state of the chain. Its entries start where those of the one before end: its jumps, and then its events.
type row struct {
	events, end int
	stay        float64
	status      status
}

func (g *graph) entriesOf(state int) (jumps, events []entry) {
	start, r := 0, g.rows[state]
	if state > 0 {
		start = g.rows[state-1].end
	}
	return g.entries[start:r.events], g.entries[r.events:r.end]
}

// An instant is the steps from one state of the chain to the next ones. Node 0 is that state.
type instant struct {
	seen   vectors // of ids; the node is the number plus 1
	nodes  []node
	locals []*local
	edges  []edge
	order  []int32
	stack  []int32
	row    []int32

	jumps, counts         []entry
	hasScouted, hasRoamed bool
}

type node struct {
	first, past int32 // its edges
	next        int32 // the one to go down
	state       int32 // in the chain, or none if it is folded away
	isOpen      bool
	isDone      bool
	mass        float64
}

type edge struct {
	to     int32
	chance float64
	events []int32
}

// The sizes beyond which the rest of an instant is left to states of its own.
const (
	mostNodes = 1 << 17
	mostCells = 1 << 24 // nodes times processes
)

func (e *explorer) exploreFrom(start []*local) {
	for !e.exploreAll(start) {
		e.noGroups, e.usedGroups = true, false
	}
}

// exploreAll gives up if a group has gone first in a model whose instants need not end.
func (e *explorer) exploreAll(start []*local) bool {
	e.graph = graph{}
	e.states.reset(len(start))
	state := make([]*local, len(start))
	for p, l := range start {
		state[p] = e.recall(l.key)
	}
	if e.survey(state).takesNoTime() {
		e.fold(state)
		e.initial = slices.Clone(merge(e.jumps))
	} else {
		e.initial = []entry{{e.stateOf(state), 1}}
	}
	for number := 0; number < e.states.count; number++ {
		if e.usedGroups && e.hasZeros {
			return false
		}
		if e.Impatient && !e.hasRoamed && e.states.count > statesToRoam {
			e.hasRoamed = true
			e.roam(start)
		}
		e.trim()
		e.checkSize()
		if number%512 == 0 || len(e.nodes) > 512 {
			e.checkCancelled()
			e.Progress(kind.Progress{Stage: "exploring", States: e.states.count})
		}
		for p, pin := range e.states.at(number) {
			state[p] = e.recall(e.pins[pin].key)
		}
		e.addRow(state)
	}
	return true
}

func (e *explorer) addRow(state []*local) {
	r := row{}
	r.status, r.stay = e.fold(state)
	for _, l := range state {
		for _, held := range l.holds {
			e.counts = append(e.counts, entry{held, r.stay})
		}
		for _, peak := range l.peaks {
			e.counts = append(e.counts, entry{peak, 1})
		}
	}
	e.entries = append(e.entries, merge(e.jumps)...)
	r.events = len(e.entries)
	e.entries = append(e.entries, merge(e.counts)...)
	r.end = len(e.entries)
	e.rows = append(e.rows, r)
}

func merge(entries []entry) []entry {
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.index, b.index) })
	merged := entries[:0]
	for _, x := range entries {
		if last := len(merged) - 1; last >= 0 && merged[last].index == x.index {
			merged[last].weight += x.weight
		} else {
			merged = append(merged, x)
		}
	}
	return merged
}

func (e *explorer) stateOf(state []*local) int32 {
	e.row = e.row[:0]
	for _, l := range state {
		e.row = append(e.row, e.pin(l))
	}
	number, _ := e.states.add(e.row)
	return number
}

// knownZero returns the number of a state that takes no time, if it is in the chain, or else none.
func (e *explorer) knownZero(state []*local) int32 {
	if !e.hasZeros {
		return none
	}
	e.row = e.row[:0]
	for _, l := range state {
		e.row = append(e.row, l.pin)
	}
	return e.states.find(e.row)
}

// fold leaves in jumps where a state leads, and in counts what happens on the way.
func (e *explorer) fold(state []*local) (first status, stay float64) {
	in, width := &e.instant, len(state)
	in.seen.reset(width)
	in.nodes, in.locals, in.edges = append(in.nodes[:0], node{state: none}), append(in.locals[:0], state...), in.edges[:0]
	addEdge := e.addEdge
	for n := 0; n < len(in.nodes); n++ {
		at := in.locals[n*width:][:width]
		s := e.survey(at)
		switch {
		case n == 0:
			first, stay = s, e.stay
		case !s.takesNoTime():
			in.nodes[n].state = e.stateOf(at)
		case n > mostNodes || len(in.locals) > mostCells:
			in.nodes[n].state, e.hasZeros = e.stateOf(at), true
		default:
			in.nodes[n].state = e.knownZero(at)
		}
		if in.nodes[n].state == none {
			start := int32(len(in.edges))
			e.moves(at, s, addEdge)
			in.nodes[n].first, in.nodes[n].next, in.nodes[n].past = start, start, int32(len(in.edges))
		}
		if n%4096 == 4095 {
			e.checkCancelled()
			e.Progress(kind.Progress{Stage: "exploring", States: e.states.count})
			if !in.hasScouted {
				e.scout(in.locals[:width])
			}
		}
	}
	if len(in.nodes) > mostNodes || len(in.locals) > mostCells {
		e.cutOff += len(in.nodes)
	}
	e.sortNodes(width)
	e.spread()
	return first, stay
}

func (e *explorer) addEdge(m *move) {
	if m.fault != nil {
		panic(abort{&Fault{Fault: m.fault}})
	}
	in := &e.instant
	in.row = in.row[:0]
	for _, l := range m.next {
		in.row = append(in.row, l.id)
	}
	number, isNew := in.seen.add(in.row)
	if isNew {
		in.nodes, in.locals = append(in.nodes, node{state: none}), append(in.locals, m.next...)
	}
	in.edges = append(in.edges, edge{number + 1, m.chance, m.events})
}

// sortNodes lists each node after all that it leads to. A node that closes a cycle becomes a state of the chain.
func (e *explorer) sortNodes(width int) {
	in := &e.instant
	in.order, in.stack = in.order[:0], append(in.stack[:0], 0)
	for len(in.stack) > 0 {
		top := in.stack[len(in.stack)-1]
		n := &in.nodes[top]
		if n.isOpen = true; n.next == n.past {
			n.isOpen, n.isDone = false, true
			in.order, in.stack = append(in.order, top), in.stack[:len(in.stack)-1]
			continue
		}
		to := in.edges[n.next].to
		if n.next++; in.nodes[to].isOpen {
			in.nodes[to].state, e.hasZeros = e.stateOf(in.locals[int(to)*width:][:width]), true
		} else if !in.nodes[to].isDone {
			in.stack = append(in.stack, to)
		}
	}
}

func (in *instant) spread() {
	in.jumps, in.counts, in.nodes[0].mass = in.jumps[:0], in.counts[:0], 1
	for _, number := range slices.Backward(in.order) {
		n := in.nodes[number]
		if n.state != none || n.mass == 0 {
			continue
		}
		for _, edge := range in.edges[n.first:n.past] {
			mass := n.mass * edge.chance
			in.nodes[edge.to].mass += mass
			for _, event := range edge.events {
				in.counts = append(in.counts, entry{event, mass})
			}
		}
	}
	for _, n := range in.nodes {
		if n.state != none && n.mass > 0 {
			in.jumps = append(in.jumps, entry{n.state, n.mass})
		}
	}
}

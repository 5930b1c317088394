package explore

import (
	"slices"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/stats"
	"sojourn/engine/internal/vm"
)

// A local is a state of one process, with what is known of its steps.
type local struct {
	key     string
	process int
	id      int32 // unique among those in the cache
	pin     int32 // its number among the pinned, or none

	leaves []sim.Leaf
	steps  [][]outcome // by leaf: its action, or the end of its exponential delay; filled on demand
	aged   *local      // after time has passed; likewise
	reach  *reach      // likewise

	holds, peaks []int32 // events: the rewards that are weighted by time, and the variables whose maximum is probed
	results      []int32
	tally        tally
	hasEnded     bool
	isYoung      bool // it has a symbol that changes when time passes
}

// A tally counts registered observers.
type tally struct {
	registered, open int32 // the latter keep the run going
	hasHalted        bool
}

const none = -1

// A pinned local is one that the chain refers to. The rest are only a cache.
type pinned struct {
	key     string
	results []int32
}

type locals struct {
	cache       map[string]*local
	cachedBytes int
	budget      int               // for those bytes
	dropped     map[string]*local // the cache before the last flush, while the budget is small
	remade      int               // the locals since then that were known before
	nextID      int32
	pins        []pinned
	pinOf       map[string]int32
	pinnedBytes int
	asWritten   bool // the branches of a par stay in the order that they have in a run

	packer, spare vm.Packer
	unpacker      vm.Unpacker
	leaves        []sim.Leaf // scratch
	packing       int        // the process
	own           []*monitor // its monitors
	draws         []*draw
	firstDraw     int
	isYoung       bool
	isAging       bool
	mustRepack    bool
	hasOpenFile   bool

	files    map[string]string // the class that has named each
	lastRead vm.SiteID
}

func (e *explorer) initLocals() {
	e.packer.Format, e.spare.Format, e.unpacker.Format, e.unpacker.Machine = e, e, e, &e.bench.Machine
	e.pinOf, e.files = make(map[string]int32), make(map[string]string)
	e.budget = leastBudget
	e.flush()
}

func (e *explorer) flush() {
	e.cache, e.memo, e.cachedBytes, e.remade = make(map[string]*local), make(map[pairing][]outcome), 0, 0
}

const leastBudget, mostBudget = 4 << 20, 120 << 20

// trim bounds the cache. No local from before it may be compared with one from after.
// The cache grows only if what it has dropped is missed, since one that is never hit only slows the collector.
func (e *explorer) trim() {
	const toleratedShare = 100
	switch {
	case e.cachedBytes <= e.budget:
	case e.budget < mostBudget && e.remade > len(e.cache)/toleratedShare:
		e.budget, e.dropped = mostBudget, nil
	default:
		if e.budget < mostBudget {
			e.dropped = e.cache
		}
		e.flush()
	}
}

// The payloads that are the solver's own.
const (
	packedSymbol = builtin.PackedKinds + iota
	packedListed
	packedUnlisted
)

// Keeps implements [vm.Format].
func (e *explorer) Keeps(class vm.ClassID, slot int) bool { return e.bench.Facts.Field(class, slot) }

// Forgotten implements [vm.Format].
func (e *explorer) Forgotten() vm.Value { return e.nothing }

// Pack implements [vm.Format].
func (e *explorer) Pack(p *vm.Packer, payload vm.Payload) {
	switch x := payload.(type) {
	case *symbol:
		p.Count(packedSymbol)
		e.packSymbol(p, x)
	case *monitor:
		if i := slices.Index(e.own, x); i >= 0 {
			p.Count(packedListed)
			p.Count(i)
		} else {
			p.Count(packedUnlisted)
			e.packMonitor(p, x)
		}
	default:
		e.hasOpenFile = !builtin.Pack(p, payload) || e.hasOpenFile
	}
}

// Unpack implements [vm.Format].
func (e *explorer) Unpack(u *vm.Unpacker) vm.Payload {
	switch kind := u.Count(); kind {
	case packedSymbol:
		return e.unpackSymbol(u)
	case packedListed:
		return e.own[u.Count()]
	case packedUnlisted:
		return e.unpackMonitor(u)
	default:
		return builtin.Unpack(u, kind)
	}
}

func (e *explorer) packMonitor(p *vm.Packer, m *monitor) {
	p.Count(int(e.setups.number(m.setup)))
	p.Number(m.held)
}

func (e *explorer) unpackMonitor(u *vm.Unpacker) *monitor {
	return &monitor{setup: e.setups.list[u.Count()], held: u.Number()}
}

func (e *explorer) clearBench() {
	e.bench.Clear()
	e.listed, e.given = e.listed[:0], e.given[:0]
}

// load puts a process on the bench, and returns which it is.
func (e *explorer) load(key string, left func(node int32, due float64) float64) int {
	u := &e.unpacker
	u.Reset(key)
	process := u.Count()
	e.own, e.draws = e.own[:0], e.draws[:0]
	for range u.Count() {
		m := e.unpackMonitor(u)
		m.owner = e.processes[process].Path
		e.own, e.listed = append(e.own, m), append(e.listed, m)
	}
	e.bench.Unpack(process, u, left)
	return process
}

func (e *explorer) pack(process int, isSorted bool) []byte {
	p, spare := &e.packer, &e.spare
	if !isSorted {
		spare = nil
	}
	p.Reset()
	e.packing, e.firstDraw, e.isYoung = process, len(e.draws), false
	own := e.monitorsOf(process)
	p.Count(process)
	p.Count(len(own))
	for _, m := range own {
		e.packMonitor(p, m)
	}
	if e.bench.Pack(process, p, spare); e.hasOpenFile {
		e.refuse(e.placeOf(e.lastRead), "read it all within one step, or "+suggestRun, "this file stays open for reading, and the place in it is no part of the state")
	}
	return p.Bytes
}

// putAway finds the states of the processes on the bench.
// It goes round again if two of them hold the same sample, which neither can then take for its own.
func (e *explorer) putAway(processes []int, states []*local) {
	e.draws = e.draws[:0]
	for e.mustRepack = true; e.mustRepack; {
		for _, d := range e.draws {
			d.packedIn = 0
		}
		e.draws, e.mustRepack = e.draws[:0], false
		for i, process := range processes {
			key := e.pack(process, !e.asWritten)
			if states[i] = e.cache[string(key)]; states[i] == nil && !e.mustRepack {
				states[i] = e.newLocal(process, string(key))
			}
		}
	}
}

// newLocal describes the process that has just been packed.
func (e *explorer) newLocal(process int, key string) *local {
	const overhead = 500
	e.nextID++
	l := &local{key: key, process: process, id: e.nextID, pin: none, isYoung: e.isYoung}
	if pin, ok := e.pinOf[key]; ok {
		l.pin, l.key = pin, e.pins[pin].key
	}
	if l.pin != none || e.dropped[key] != nil {
		e.remade++
	}
	e.leaves, l.hasEnded = e.bench.Leaves(process, e.leaves[:0])
	l.leaves = slices.Clone(e.leaves)
	for _, m := range e.own {
		l.tally.add(m)
		if m.result != 0 {
			l.results = append(l.results, int32(m.result))
		}
		if m.isHolding && m.kind != stats.RateAverage {
			l.holds = append(l.holds, e.events.number(event{result: m.result, value: m.held}))
		}
	}
	for _, g := range e.gauges[process] {
		if x, ok := e.read(g, e.bench.Variables(process).Slots); ok && g.Kind == stats.Maximum {
			l.peaks = append(l.peaks, e.events.number(event{result: g.result, value: x}))
		} else if ok {
			l.holds = append(l.holds, e.events.number(event{result: g.result, value: x}))
		}
	}
	e.cache[l.key] = l
	e.cachedBytes += len(key) + overhead + 64*len(l.leaves)
	e.sample(l)
	return l
}

func (t *tally) add(m *monitor) {
	if t.hasHalted = t.hasHalted || m.hasHalted; m.isRegistered {
		if t.registered++; !m.isComplete && (!m.isPrepared || m.kind != stats.Maximum) {
			t.open++
		}
	}
}

func (e *explorer) pinKey(key string, results []int32) int32 {
	pin, ok := e.pinOf[key]
	if !ok {
		const overhead = 120
		pin = int32(len(e.pins))
		e.pins, e.pinOf[key] = append(e.pins, pinned{key, results}), pin
		e.pinnedBytes += len(key) + overhead
	}
	return pin
}

func (e *explorer) pin(l *local) int32 {
	if l.pin == none {
		l.pin = e.pinKey(l.key, l.results)
	}
	return l.pin
}

// recall returns a local that may have left the cache.
func (e *explorer) recall(key string) *local {
	l := [1]*local{e.cache[key]}
	if l[0] == nil {
		e.clearBench()
		e.putAway([]int{e.load(key, nil)}, l[:])
	}
	return l[0]
}

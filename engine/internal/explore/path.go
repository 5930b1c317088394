package explore

import (
	"slices"
	"strings"

	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
	"sojourn/engine/kind"
)

// mostSearched bounds the search for a path, which unlike the chain remembers every step.
const mostSearched = 6_000_000

// A link says how the search came to a state: by which of the moves of which other.
type link struct{ parent, move int32 }

// search goes breadth first over single steps, until reached returns true. It gives that the pins of each final state,
// or nil for a step that fails, and the way there.
//
// Branches stay in their written order here, so that a step names its activities as a run has them.
func (e *explorer) search(start []*local, reached func(pins []int32, path func() []kind.Step) bool) {
	e.flush()
	e.asWritten, e.Impatient = true, false
	var seen vectors
	seen.reset(len(start))
	links, queue := []link{{none, 0}}, [][]*local{e.recallAll(start)}
	seen.add(e.sortedPins(queue[0]))
	isDone := false
	for n := int32(0); len(queue) > 0 && !isDone && len(links) < mostSearched; n++ {
		if e.trim(); n%1024 == 0 {
			e.checkCancelled()
			e.Progress(kind.Progress{Stage: "finding a path", States: len(links)})
		}
		state := e.recallAll(queue[0])
		queue[0], queue = nil, queue[1:]
		s, index, failing := e.survey(state), int32(0), int32(none)
		if s.isFinal() {
			isDone = reached(seen.at(int(n)), func() []kind.Step { return e.retrace(start, links, links[n]) })
			continue
		}
		e.moves(state, s, func(m *move) {
			if m.fault != nil {
				failing = index
			} else if _, isNew := seen.add(e.sortedPins(m.next)); isNew {
				links, queue = append(links, link{n, index}), append(queue, slices.Clone(m.next))
			}
			index++
		})
		if failing != none {
			isDone = reached(nil, func() []kind.Step { return e.retrace(start, links, link{n, failing}) })
		}
	}
}

func (e *explorer) recallAll(state []*local) []*local {
	fresh := make([]*local, len(state))
	for p, l := range state {
		fresh[p] = e.recall(l.key)
	}
	return fresh
}

// sortedPins returns a state as the chain has it. A local keeps the pin of its sorted form from then on.
func (e *explorer) sortedPins(state []*local) []int32 {
	e.row = e.row[:0]
	for _, l := range state {
		if l.pin == none {
			e.clearBench()
			process := e.load(l.key, nil)
			e.draws = e.draws[:0]
			l.pin = e.pinKey(string(e.pack(process, true)), nil)
		}
		e.row = append(e.row, l.pin)
	}
	return e.row
}

func (e *explorer) retrace(start []*local, links []link, last link) (path []kind.Step) {
	var taken []int32
	for l := last; l.parent != none; l = links[l.parent] {
		taken = append(taken, l.move)
	}
	state := e.recallAll(start)
	for _, wanted := range slices.Backward(taken) {
		var next []*local
		s := e.survey(state)
		e.moves(state, s, func(m *move) {
			if wanted--; wanted == -1 {
				next, path = slices.Clone(m.next), append(path, e.describeMove(state, s, m))
				e.lastFault = m.fault
			}
		})
		state = next
	}
	return path
}

func (e *explorer) describeMove(state []*local, s status, m *move) kind.Step {
	const mostNamed = 4
	step, parts := kind.Step{Choices: m.cue.Ints()}, m.cue.Parts
	var texts []string
	for i, part := range parts[:min(len(parts), mostNamed)] {
		l := state[part.Process]
		e.clearBench()
		texts = append(texts, e.processes[part.Process].Path+": "+e.bench.Statement(e.load(l.key, nil), int32(part.Node)))
		if i == 0 {
			step.Place = e.placeOf(l.leaves[slices.IndexFunc(l.leaves, func(leaf sim.Leaf) bool { return int(leaf.Node) == part.Node })].At.Site)
		}
	}
	switch {
	case m.cue.Kind == sim.Exchange:
		step.Text = texts[0] + " to " + e.processes[parts[1].Process].Path
	case s == acting:
		step.Text = texts[0]
	case s == racing:
		step.Text = "time passes, and the first delay to end is " + texts[0]
	default:
		step.Text = "time passes by " + vm.FormatReal(e.stay) + ", which ends " + strings.Join(texts, " and ")
	}
	return step
}

// trace finds the nearest fault, and the way to it.
func (e *explorer) trace(start []*local, fault *Fault) {
	e.search(start, func(pins []int32, path func() []kind.Step) bool {
		if pins == nil {
			fault.Path = path()
			fault.Fault = e.lastFault
		}
		return pins == nil
	})
}

// explain describes the deadlocks that some states of the chain are.
func (e *explorer) explain(start []*local, deadlocks []entry) []kind.Deadlock {
	list, left := make([]kind.Deadlock, len(deadlocks)), len(deadlocks)
	for i, d := range deadlocks {
		e.clearBench()
		for _, pin := range e.states.at(int(d.index)) {
			e.load(e.pins[pin].key, nil)
		}
		e.bench.SetAsideSenders()
		list[i] = kind.Deadlock{Probability: d.weight, Waiting: e.bench.Blocked()}
	}
	e.search(start, func(pins []int32, path func() []kind.Step) bool {
		state := e.states.find(pins)
		if i := slices.IndexFunc(deadlocks, func(d entry) bool { return d.index == state }); i >= 0 {
			list[i].Path, left = path(), left-1
		}
		return left == 0
	})
	return list
}

package asd

import (
	"cmp"
	"fmt"
	"slices"

	"sojourn/engine/kind"
)

// saturated is the least load that counts as 1, since a sum such as 0.7 + 0.2 + 0.1 may round to just below it.
const saturated = 1 - 1e-12

// An overload is a block or the one processor with more work than time.
type overload struct {
	block   int // or none for the processor
	load    float64
	isBound bool // waits of unknown length come on top of the load
}

// overloads lists what is certain to be overloaded, the worst first.
//
// Only async tasks can overload. A sync task waits until a block's queue is empty, so it slows down, and with it the
// calls that it spawns.
func (m *model) overloads() (list []overload) {
	unhindered, total := m.newMeasures(), 0.0
	for b, at := range m.blocks {
		o := overload{block: b}
		for _, id := range slices.Concat(at.asyncCalls, at.syncCalls) {
			if t := &m.tasks[id.task]; !t.isSync {
				o.load += t.rate * unhindered.heldTime(m, id)
				o.isBound = o.isBound || m.waitsWhileHeld(id)
			}
		}
		if o.load >= saturated {
			list = append(list, o)
		}
	}
	slices.SortStableFunc(list, func(a, b overload) int { return cmp.Compare(b.load, a.load) })
	if m.cpu == ownCPU {
		return list
	}
	for _, t := range m.tasks {
		for _, c := range t.calls {
			if !t.isSync {
				total += t.rate * c.time.Mean
			}
		}
	}
	if total >= saturated {
		return slices.Insert(list, 0, overload{block: none, load: total, isBound: m.switchCost > 0})
	}
	return list
}

// waitsWhileHeld reports whether a call holds its block while it calls down to one that has async calls to serve.
func (m *model) waitsWhileHeld(id callID) bool {
	t := &m.tasks[id.task]
	return slices.ContainsFunc(t.nested(id.index), func(i int) bool {
		return !t.calls[i].continues && len(m.blocks[t.calls[i].block].asyncCalls) > 0
	})
}

// unstable returns the refusal for some overloads, of which it names the first.
func (m *model) unstable(list ...overload) *kind.Refusal {
	refusal := &kind.Refusal{Advice: "lower the rates of the async tasks, or shorten their calls"}
	for i, o := range list {
		load := fmt.Sprintf("%.4g", o.load)
		if o.isBound {
			load = "at least " + load
		}
		name, place := "the processor", m.cpuPlace
		if o.block != none {
			name, place = "block "+m.blocks[o.block].name, m.blocks[o.block].place
			refusal.Marks = append(refusal.Marks, kind.Mark{Element: BlockElement(m.blocks[o.block].name), Lines: []string{"unstable", "load " + load}, Bar: 1, Heat: 1, Alarm: true})
		}
		if i == 0 {
			refusal.Place, refusal.Reason = place, fmt.Sprintf("%s is unstable: its load is %s, and must be below 1", name, load)
		}
	}
	return refusal
}

package asd

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"sojourn/engine/internal/words"
	"sojourn/engine/kind"
)

// Only async tasks can overload. A sync call waits until its block's queue is empty, so a sync task slows down, and with
// it the calls that it spawns.
//
// The load of a block is the rate of the async tasks' calls times the time for which each holds it while its queue never
// empties. That is a plain sum unless a handler calls down and may have to wait. The load then lies between two bounds,
// and if 1 does too, it is computed from the architecture below the saturated block.

// saturated is the least load that counts as 1, since a sum such as 0.7 + 0.2 + 0.1 may round to just below it.
const saturated = 1 - 1e-12

const unstableLine = "unstable"

// An overload is a block or the one processor with more work than time.
type overload struct {
	block   int // or none for the processor
	load    float64
	isBound bool // the true load may be higher
}

// overloads lists what is certain to be overloaded: the processor, and then the blocks from the worst down.
func (m *model) overloads() (list []overload) {
	low, high := m.loadBounds()
	for b, load := range low {
		if load >= saturated {
			list = append(list, overload{block: b, load: load, isBound: high[b] != load || m.cpu != ownCPU})
		}
	}
	slices.SortStableFunc(list, func(a, b overload) int { return cmp.Compare(b.load, a.load) })
	if o := m.processorLoad(); m.cpu != ownCPU && o.load >= saturated {
		return slices.Insert(list, 0, o)
	}
	return list
}

// topDown lists the blocks of a subtree, each after its parent.
func (m *model) topDown(top int) []int {
	order := []int{top}
	for i := 0; i < len(order); i++ {
		order = append(order, m.blocks[order[i]].children...)
	}
	return order
}

// loadBounds returns the least that each block's load can be with a processor for each, and a figure that proves it
// stable if it is below 1. The two are the same where no handler waits.
func (m *model) loadBounds() (low, high []float64) {
	low, high = make([]float64, len(m.blocks)), make([]float64, len(m.blocks))
	spare := make([]float64, len(m.blocks)) // the share of the time that handlers at and below a block's callers leave
	unhindered := m.newMeasures()
	for _, b := range slices.Backward(m.topDown(m.root)) {
		below := map[int]float64{} // the share of each block's time that the handlers of b need
		for _, id := range m.blocks[b].asyncCalls {
			t := &m.tasks[id.task]
			if t.isSync {
				continue
			}
			low[b] += t.rate * unhindered.heldTime(m, id)
			for _, i := range t.nested(id.index) {
				if c := &t.calls[i]; !c.continues {
					below[c.block] += t.rate * unhindered.heldTime(m, callID{id.task, i})
				}
			}
		}
		high[b], spare[b] = low[b], 1-low[b]
		for _, d := range slices.Sorted(maps.Keys(below)) {
			high[b] += high[d] // b waits for d only while d handles an async call
			if spare[d] > 1-saturated {
				low[b] = max(low[b], below[d]/spare[d])
			}
			spare[d] -= below[d]
		}
	}
	return low, high
}

// processorLoad returns the load of one processor for all blocks.
func (m *model) processorLoad() overload {
	o := overload{block: none, isBound: m.switchCost > 0}
	thinkRate, syncWork, syncYields := m.thinkRate(), 0.0, false
	for _, t := range m.tasks {
		for _, c := range t.calls {
			if t.isSync {
				syncWork += t.rate / thinkRate * c.time.Mean
				syncYields = syncYields || len(m.blocks[c.block].asyncCalls) > 0
			} else {
				o.load += t.rate * c.time.Mean
			}
		}
	}
	if m.cpu != sharedCPU || thinkRate == 0 || syncYields {
		return o
	}
	// Sync tasks that meet no queue keep their share, which is least while all the queues have calls.
	queues := 0.0
	for _, b := range m.blocks {
		queues += min(1, float64(len(b.asyncCalls)))
	}
	if queues > 0 {
		o.load += syncWork / (1/thinkRate + (queues+1)*syncWork)
		o.isBound = queues > 1
	}
	return o
}

// checkStability refuses an overloaded model. It returns the blocks for which it cannot tell.
func (m *model) checkStability(ctx context.Context, r kind.Request) (doubtful []string, err error) {
	if list := m.overloads(); list != nil {
		return nil, m.unstable(list...)
	} else if m.cpu != ownCPU {
		return nil, nil
	}
	_, high := m.loadBounds()
	checked := 0
	for _, b := range slices.Backward(m.topDown(m.root)) {
		if high[b] < saturated {
			continue
		}
		methods := []string{byBlock}
		if checked++; checked <= maxSaturatedChains {
			methods = append(methods, byChain)
		}
		switch load, known := m.saturatedLoad(ctx, r, b, methods); {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case !known:
			doubtful = append(doubtful, m.blocks[b].name)
		case load >= 1-10/eagerness:
			return nil, m.unstable(overload{block: b, load: load})
		}
	}
	return doubtful, nil
}

// maxSaturatedChains keeps the test quick for a large tree, since each chain may take seconds.
const maxSaturatedChains = 3

// eagerness is how much shorter than its handlers the pauses of a saturated block are made.
const eagerness = 1e6

// saturatedLoad computes the load of a block from the model in which its queue never empties.
func (m *model) saturatedLoad(ctx context.Context, r kind.Request, b int, methods []string) (load float64, known bool) {
	sub, rates := m.saturate(b)
	r.Method = ""
	for _, method := range methods {
		out := kind.Solution{Exact: true}
		if solved, err := solvers[method](sub, ctx, r, &out); err == nil && out.Exact {
			for i, rate := range rates {
				load += rate * solved.pathTime(sub, i)
			}
			return load, true
		}
	}
	return 0, false
}

// saturate returns the subtree of a block whose handlers follow each other without a pause, as sync tasks. They come
// first among the tasks, and the rates are those at which they really arrive.
func (m *model) saturate(top int) (sub *model, rates []float64) {
	sub = &model{}
	index := map[int]int{}
	for i, b := range m.topDown(top) {
		index[b] = i
		sub.blocks = append(sub.blocks, block{name: m.blocks[b].name, parent: none})
		if i > 0 {
			parent := index[m.blocks[b].parent]
			sub.blocks[i].parent, sub.blocks[parent].children = parent, append(sub.blocks[parent].children, i)
		}
	}
	part := func(t *task, from, to int) task {
		p := task{name: t.name, rate: t.rate}
		for _, c := range t.calls[from:to] {
			p.calls = append(p.calls, call{block: index[c.block], time: c.time, isSync: c.isSync})
		}
		return p
	}
	for _, id := range m.blocks[top].asyncCalls {
		if t := &m.tasks[id.task]; !t.isSync {
			handler := part(t, id.index, t.calls[id.index].heldUntil+1)
			handler.isSync, handler.calls[0].isSync, handler.rate = true, true, eagerness*t.rate
			sub.tasks, rates = append(sub.tasks, handler), append(rates, t.rate)
		}
	}
	for i := range m.tasks {
		if t := &m.tasks[i]; !t.isSync && index[t.calls[0].block] > 0 {
			end := slices.IndexFunc(t.calls, func(c call) bool { return c.block == top })
			if end < 0 {
				end = len(t.calls)
			}
			sub.tasks = append(sub.tasks, part(t, 0, end))
		}
	}
	sub.linkTasks()
	return sub, rates
}

// unstable returns the refusal for some overloads, of which it gives the first in full.
func (m *model) unstable(list ...overload) *kind.Refusal {
	refusal := &kind.Refusal{Advice: "lower the rates of the async tasks, or shorten their calls"}
	var others []string
	for i, o := range list {
		load := words.Brief(o.load)
		if o.isBound {
			load = "at least " + load
		}
		name, place, marked, caption := "the processor", m.cpuPlace, m.root, "processor load "
		if o.block != none {
			name, place, marked, caption = "block "+m.blocks[o.block].name, m.blocks[o.block].place, o.block, "load "
		}
		if i == 0 {
			refusal.Place, refusal.Reason = place, fmt.Sprintf("%s is unstable: its load is %s, and must be below 1", name, load)
		} else {
			others = append(others, m.blocks[marked].name)
		}
		if i == 0 || list[0].block != none || marked != m.root {
			refusal.Marks = append(refusal.Marks, kind.Mark{Element: BlockElement(m.blocks[marked].name), Lines: []string{unstableLine, caption + load}, Bar: 1, Heat: 1, Alarm: true})
		}
	}
	if others != nil {
		refusal.Reason += " (overloaded too: " + words.Listed(others) + ")"
	}
	return refusal
}

func isUnstable(r *kind.Refusal) bool {
	return len(r.Marks) > 0 && slices.Contains(r.Marks[0].Lines, unstableLine)
}

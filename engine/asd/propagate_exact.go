package asd

import (
	"context"
	"fmt"

	single "sojourn/engine/asd/internal/block"
	"sojourn/engine/kind"
)

// solveBlock is the method "block": one round of propagation, on a model for which that is exact.
func (m *model) solveBlock(ctx context.Context, r kind.Request, out *kind.Solution) (*measures, error) {
	if refusal := m.outsideBlock(); refusal != nil {
		return nil, refusal
	}
	p := newPropagation(m)
	if err := p.run(ctx, r); err != nil {
		return nil, err
	}
	out.Residual, out.Values = p.residual, p.asyncMoments()
	return p.measures(), nil
}

// asyncMoments returns the higher moments of the async waits of an exact solution.
func (p *propagation) asyncMoments() (values []kind.Value) {
	for b := range p.m.blocks {
		at := &p.m.blocks[b]
		if len(at.asyncCalls) == 0 {
			continue
		}
		var held single.Work // up to the fourth moment, which the timeline lacks
		for _, id := range at.syncCalls {
			held = held.With(p.line.throughput(id.task), p.phases(p.m.hold(id)).Moment)
		}
		wait := single.AsyncWait(p.async[b], held)
		values = append(values, kind.Value{Name: at.name + ".asyncWaitMoment2", Value: wait.M2}, kind.Value{Name: at.name + ".asyncWaitMoment3", Value: wait.M3})
	}
	return values
}

// outsideBlock says why the blocks of a model cannot be solved exactly one by one, or returns nil.
//
// They can if every block gets its async calls as Poisson streams, and at most one has calls of both modes. The sync
// tasks then wait nowhere else, and any other block with async calls is an M/G/1 queue.
func (m *model) outsideBlock() *kind.Refusal {
	if refusal := m.outsidePropagation(); refusal != nil {
		return refusal
	}
	const advice = "use the method chain or propagation, or run"
	contended := m.contendedBlocks()
	if len(contended) > 1 {
		first, second := &m.blocks[contended[0]], &m.blocks[contended[1]]
		return &kind.Refusal{
			Place: second.place, Advice: advice,
			Reason: fmt.Sprintf("sync calls wait at both %s and %s, and solving block by block is exact only if they wait at one block", first.name, second.name),
		}
	}
	if id, ok := m.unevenForward(); ok {
		t := &m.tasks[id.task]
		return &kind.Refusal{
			Place: m.call(id).place, Advice: advice,
			Reason: fmt.Sprintf("the calls that task %s forwards from %s to %s are no Poisson stream, so solving block by block would not be exact",
				t.name, m.blocks[t.calls[id.index-1].block].name, m.blocks[m.call(id).block].name),
		}
	}
	if len(contended) == 0 {
		return nil
	}
	at := &m.blocks[contended[0]]
	for t := range m.tasks {
		for _, c := range m.tasks[t].calls {
			if _, ok := trueOrder(c.time); !ok && (c.isSync || c.block == contended[0]) {
				return &kind.Refusal{
					Place: c.place, Advice: "use the method propagation, or run",
					Reason: fmt.Sprintf("the waits at %s depend on the time %s, which is no phase-type distribution", at.name, c.time),
				}
			}
		}
	}
	order := func(d kind.Distribution) int {
		phases, _ := trueOrder(d)
		return min(phases, maxExactOrder+1)
	}
	if m.detailedOrder(contended[0], m.syncPhases(order), m.stream(contended[0]).order(order)) > maxExactOrder {
		return &kind.Refusal{
			Place: at.place, Advice: advice,
			Reason: fmt.Sprintf("the chain of block %s has more than %d phases in a level", at.name, maxExactOrder),
		}
	}
	return nil
}

// unevenForward finds an async call that does not come from an M/M/1 queue. Only there are the departures of each
// task a Poisson stream again (Burke's theorem).
func (m *model) unevenForward() (callID, bool) {
	for b := range m.blocks {
		calls := m.blocks[b].asyncCalls
		markovian := len(m.blocks[b].syncCalls) == 0
		for _, id := range calls {
			time := m.call(id).time
			phases, _ := trueOrder(time)
			markovian = markovian && phases == 1 && time.Mean == m.call(calls[0]).time.Mean
		}
		for _, id := range calls {
			if next := m.call(id).next; next != none && !markovian {
				return callID{id.task, next}, true
			}
		}
	}
	return callID{}, false
}

package compile

import (
	"maps"
	"slices"

	"sojourn/engine/internal/vm"
)

// Calls are dynamic, so what a call may do is what any method of its signature may do.

// An impact says how far an evaluation can be noticed, apart from an error.
type impact uint8

const (
	pure   impact = iota
	draws         // it moves a random generator on, which no pure expression can see
	writes        // anything else, or it depends on the world outside
)

func impactOf(effect vm.Effect) impact {
	switch effect {
	case vm.Writes, vm.WritesElement, vm.WritesFields:
		return writes
	case vm.Draws:
		return draws
	}
	return pure
}

// purity finds the impact of each signature.
type purity struct {
	callers map[*vm.Selector][]*vm.Selector
	impact  map[*vm.Selector]impact
}

func (p *purity) noteMethod(s *vm.Selector, effect vm.Effect, calls []*vm.Selector) {
	if p.callers == nil {
		p.callers, p.impact = make(map[*vm.Selector][]*vm.Selector), make(map[*vm.Selector]impact)
	}
	p.impact[s] = max(p.impact[s], impactOf(effect))
	for _, callee := range calls {
		p.callers[callee] = append(p.callers[callee], s)
	}
}

// spread passes each impact on to the callers, once all methods are noted.
func (p *purity) spread() {
	work := slices.Collect(maps.Keys(p.impact))
	for i := 0; i < len(work); i++ {
		for _, caller := range p.callers[work[i]] {
			if p.impact[caller] < p.impact[work[i]] {
				p.impact[caller] = p.impact[work[i]]
				work = append(work, caller)
			}
		}
	}
	for s, impact := range p.impact {
		s.Pure = impact == pure
	}
}

func (p *purity) of(reads *Reads) (most impact) {
	if reads.Assigns {
		return writes
	}
	for _, s := range reads.calls {
		most = max(most, p.impact[s])
	}
	return most
}

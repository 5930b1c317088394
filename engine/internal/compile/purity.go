package compile

import (
	"maps"
	"slices"

	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// Calls are dynamic, so what a call may do is what any method of its signature may do.

// An impact says how far an evaluation can be noticed, apart from an error.
type impact uint8

const (
	pure   impact = iota
	draws         // it moves a random generator on, which no pure expression can see
	writes        // anything else, or it depends on the world outside
)

// purity finds the impact of each signature.
type purity struct {
	callers map[*vm.Selector][]*vm.Selector
	impact  map[*vm.Selector]impact
}

func (p *purity) noteMethod(s *vm.Selector, effect vm.Effect, calls []*vm.Selector) {
	if p.callers == nil {
		p.callers, p.impact = make(map[*vm.Selector][]*vm.Selector), make(map[*vm.Selector]impact)
	}
	switch effect {
	case vm.Writes, vm.WritesElement, vm.WritesFields:
		p.impact[s] = writes
	case vm.Draws:
		p.impact[s] = max(p.impact[s], draws)
	}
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

// freshClass returns the class of an expression whose value is a new object that nothing else refers to, or nil.
// That is new(C), followed by any calls of methods that give their receiver back and do nothing else with it.
func (s *scope) freshClass(x syntax.Expr) *vm.Class {
	switch x := bare(x).(type) {
	case *syntax.New:
		return s.classIn(x.Class)
	case *syntax.Call:
		class := s.freshClass(x.Receiver)
		selector := s.Selectors[vm.Signature{Name: x.Method.Name, Arity: len(x.Arguments)}]
		if class != nil && selector != nil && s.onlyReturnsSelf[selector.Find(class.ID)] {
			return class
		}
	}
	return nil
}

// bare takes off the parentheses and the return around an expression.
func bare(x syntax.Expr) syntax.Expr {
	for {
		if r, ok := x.(*syntax.Return); ok {
			x = r.Value
		} else if s, ok := x.(*syntax.Sequence); ok && len(s.List) == 1 {
			x = s.List[0]
		} else {
			return x
		}
	}
}

// endsInSelf reports whether the value of a method's body is self.
func endsInSelf(body syntax.Expr) bool {
	if s, ok := bare(body).(*syntax.Sequence); ok {
		return endsInSelf(s.List[len(s.List)-1])
	}
	_, ok := bare(body).(*syntax.Self)
	return ok
}

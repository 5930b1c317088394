package sim

import (
	"fmt"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/memory"
	"sojourn/engine/internal/vm"
)

// Starve implements [memory.Consumer]. It uses the flag that every loop and call looks at anyway.
func (r *Run) Starve() {
	r.starved.Store(true)
	r.Interrupted.Store(true)
}

// withinMemory is guarded for work that may be long, and so may fill the memory.
func (r *Run) withinMemory(work func()) {
	func() {
		memory.Watch(r)
		defer memory.Release(r)
		r.guarded(work)
	}()
	if r.starved.Swap(false) {
		if r.Interrupted.Store(false); r.Stop == Running || r.Stop == Interrupted {
			r.failStarved()
		}
	}
	if r.Stop == Failed && r.Fault != nil && r.Fault.lacksMemory {
		if p, name, size := r.largestCollection(); p != nil {
			r.Fault.Message += fmt.Sprintf("; %s.%s holds %d elements", p.Path, name, size)
		}
	}
}

// failStarved has no statement to blame between two steps. It shows where the likeliest process stands.
func (r *Run) failStarved() {
	if r.Fault == nil {
		r.Fault = new(Fault)
		suspect, _, _ := r.largestCollection()
		if suspect == nil && r.current != nil {
			suspect = r.current.process
		}
		for _, p := range r.processes {
			if p.root != nil && !p.isAdapter && (p == suspect || r.Fault.Stack == nil) {
				leaf := p.root
				for leaf.first != nil {
					leaf = leaf.first
				}
				r.Fault.Process, r.Fault.Stack = p.Path, []vm.Call{{Method: leaf.at.Method.Name, Site: leaf.at.Site}}
			}
		}
	}
	r.Stop, r.Fault.Message, r.Fault.lacksMemory = Failed, vm.MemoryMessage(), true
}

// largestCollection looks in the variables of the processes and in their fields. It returns nil if none is large.
func (r *Run) largestCollection() (holder *process, name string, size int) {
	size = 1000
	for _, p := range r.processes {
		p.eachVariable(false, func(variable string, v vm.Value) {
			if v.IsPrimitive() {
				return
			} else if contents, _ := builtin.ContentsOf(v); contents.Entries > size {
				holder, name, size = p, variable, contents.Entries
			}
			for slot, field := range r.ClassOf(v).Fields {
				if contents, _ := builtin.ContentsOf(v.Object().Slots[slot]); contents.Entries > size {
					holder, name, size = p, variable+"."+field, contents.Entries
				}
			}
		})
	}
	return holder, name, size
}

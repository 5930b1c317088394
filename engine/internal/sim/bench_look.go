package sim

import (
	"slices"

	"sojourn/engine/internal/probe"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// Probe finds where a probe measures. For a variable it returns the process; of each message it tells hear.
func (b *Bench) Probe(plan *probe.Plan, hear func(arguments []vm.Value)) (process int, err error) {
	process, ears, err := b.locate(plan)
	if err != nil || len(ears) == 0 {
		return process, err
	}
	isHeard := func(p int) bool { return slices.ContainsFunc(ears, func(e ear) bool { return e.process == p }) }
	b.Listen(isHeard, func(m *Message) {
		for _, e := range ears {
			own, other := m.From, m.To
			if !e.isSent {
				own, other = other, own
			}
			if e.process == own.Process && e.hears(own.activity, other.Process) {
				hear(m.Arguments)
			}
		}
	})
	return process, nil
}

// PathTo returns the shortest way from a loaded process to the object that has a payload, or "".
// It also reports whether that way starts at a variable of the process, and not at a local.
func (b *Bench) PathTo(index int, payload vm.Payload) (path string, isLasting bool) {
	p := b.processes[index]
	b.searchProcess(p, func(found []holding, i int) {
		if found[i].object.Payload != payload || path != "" {
			return
		}
		for path = p.Path + pathOf(found, i); found[i].holder >= 0; {
			i = found[i].holder
		}
		isLasting = slices.Contains(p.variables.Slots, vm.Ref(found[i].object))
	})
	return path, isLasting
}

// EachVariable visits the variables and locals of a loaded process, with the places of their declarations.
// It returns how many activities and running methods the process has.
func (b *Bench) EachVariable(index int, visit func(name string, at syntax.Place, v vm.Value)) (activities, calls int) {
	p := b.processes[index]
	for slot, v := range slices.Concat(p.class.Parameters, p.class.Variables) {
		visit(v.Name.Name, p.declaration(v), p.variables.Slots[slot])
	}
	for _, a := range b.nodes[index] {
		for f, in := a.frame, a.at; f.call != nil && a.owns(f); f, in = f.caller, f.call {
			calls++
			source := b.Sites[f.call.Callee.First.Site].Place.Source
			if in.Site != 0 {
				source = b.Sites[in.Site].Place.Source
			}
			for slot, v := range in.Method.Variables {
				visit(v.Name.Name, syntax.Place{Source: source, Span: v.Name.Span}, f.Slots[slot])
			}
		}
	}
	return len(b.nodes[index]), calls
}

func (p *process) declaration(v syntax.Variable) syntax.Place {
	isIt := func(w syntax.Variable) bool { return w.Name == v.Name }
	for class := p.class.ProcessClass; class != nil; class = class.Super {
		if class.Super == nil || !slices.ContainsFunc(slices.Concat(class.Super.Parameters, class.Super.Variables), isIt) {
			return class.Source.At(v.Name.Span)
		}
	}
	return syntax.Place{}
}

// SetAsideSenders does to the processes of a deadlock what a run has done by then, so that [Run.Blocked] can explain it.
func (b *Bench) SetAsideSenders() {
	for _, p := range b.loaded {
		for _, a := range b.nodes[p.index] {
			if a.state == sending && len(a.box.receivers) > 0 {
				b.setAside(a)
			}
		}
	}
}

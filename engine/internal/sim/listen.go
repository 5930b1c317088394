package sim

import (
	"iter"
	"slices"

	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A Message is one that is passing. Its arguments are bound, and the braces after it have not run yet.
// It is valid only during the call of a [Listener], which must not change it.
type Message struct {
	From, To  Party
	Name      string
	Arguments []vm.Value
}

// A Party is the sender or the receiver of a message.
type Party struct {
	Process  int // as in [Run.Processes]
	Path     string
	Port     string
	activity *activity
}

// A Listener is told of messages.
type Listener func(*Message)

// Processes returns the index and the path of each process, and of each external port.
func (r *Run) Processes() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for i, p := range r.processes {
			if !yield(i, p.Path) {
				return
			}
		}
	}
}

// Listen tells a listener of at least the messages of some processes. Other channels stay as fast as they were.
func (r *Run) Listen(to func(process int) bool, listener Listener) {
	r.listeners = append(r.listeners, listener)
	for i, p := range r.processes {
		if to(i) {
			for _, box := range p.mailboxes {
				box.heard = true
			}
		}
	}
}

// passAloud binds the arguments as rendezvous does, and tells the listeners.
func (r *Run) passAloud(box *mailbox, sender, receiver *activity) {
	send, receive, m := sender.at, receiver.at, &r.passing
	m.Arguments = m.Arguments[:0]
	for i, target := range receive.Targets {
		if receive.Test != nil {
			m.Arguments = append(m.Arguments, r.values[2*i+1])
			continue
		}
		v := send.Arguments[i].Get(&sender.frame.Frame)
		if v.IsPrimitive() {
			r.mix(v.Bits())
		} else {
			r.Site = send.Site
			v = r.DeepCopy(v, vm.ForMessage)
		}
		target.In(&receiver.frame.Frame).Set(&r.Machine, int(target.Index), v)
		m.Arguments = append(m.Arguments, v)
	}
	if box.probed {
		r.probes.tell(sender, receiver, m.Arguments)
	}
	if len(r.listeners)+len(r.taps) == 0 {
		return
	}
	m.From, m.To, m.Name = partyOf(sender), partyOf(receiver), box.name
	for _, listener := range r.listeners {
		listener(m)
	}
	for _, tap := range r.taps {
		if tap.Message != nil {
			tap.Message(m)
		}
	}
}

func partyOf(a *activity) Party {
	p := a.process
	party := Party{Process: p.index, Path: p.Path, activity: a}
	if !p.isAdapter {
		party.Port = p.class.Uses[a.at.Use].Port
	}
	return party
}

// Variable returns one that the party's statement can see.
func (p Party) Variable(name string) (vm.Value, bool) { return p.activity.variable(name) }

func (a *activity) variable(name string) (vm.Value, bool) {
	isIt := func(v syntax.Variable) bool { return v.Name.Name == name }
	if method := a.at.Method; method != nil {
		if i := slices.IndexFunc(method.Variables, isIt); i >= 0 {
			return a.frame.Slots[i], true
		}
	}
	class := a.process.class
	if i := slices.IndexFunc(class.Parameters, isIt); i >= 0 {
		return a.process.variables.Slots[i], true
	}
	if i := slices.IndexFunc(class.Variables, isIt); i >= 0 {
		return a.process.variables.Slots[len(class.Parameters)+i], true
	}
	return vm.Value{}, false
}

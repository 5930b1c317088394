package sim

import (
	"slices"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/check"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/ports"
	"sojourn/engine/internal/vm"
)

// An externalPort is a port of the system. Its adapter takes part as a process that runs
//
//	par while true do [ready] port!m(peek) {done} od and ... rap
//
// over the messages that the model uses, with no steps but the messages themselves.
//
// It is the payload of that process's variables, so that its instructions hold no state and serve every clone of the run.
type externalPort struct {
	vm.NoParts
	ports.Adapter
	offers  []ports.Offer // made on first use
	process *process
}

func (*externalPort) Copy(*vm.Machine, vm.Purpose) vm.Payload { return nil }

func (*externalPort) Clone(*vm.Cloner) vm.Payload { return nil } // [Run.Clone] does it

func (p *externalPort) Equal(other vm.Payload, _ *vm.Comparison) bool { return other == p }

func (r *Run) addPort(adapter ports.Adapter, p *process) {
	port := &externalPort{Adapter: adapter, process: p}
	p.variables.Payload, r.external = port, append(r.external, port)
}

func offerOf(f *vm.Frame, index int) *ports.Offer {
	port := f.Self.Object().Payload.(*externalPort)
	if port.offers == nil {
		port.offers = port.Offers()
	}
	return &port.offers[index]
}

func (r *Run) attach(name string, adapter ports.Adapter, c *channel) {
	class := &compile.Process{ProcessClass: new(check.ProcessClass), Start: &compile.Instr{Op: compile.End}}
	p := r.addProcess(class, builtin.Owner{Path: name}, nil)
	p.isAdapter = true
	all := &compile.Instr{Op: compile.Par}
	for i, offer := range adapter.Offers() {
		if c.mailboxes[messageKey{offer.Message, offer.Arity}] == nil {
			continue
		}
		use := compile.Use{Message: compile.Message{Name: offer.Message, Arity: offer.Arity}, Sent: offer.ToModel, Received: !offer.ToModel}
		all.Branches = append(all.Branches, r.offerLoop(p, i, offer))
		box := r.mailboxFor(p, c, use)
		box.selective, box.mayHandOver = true, false // that path records the partner
		p.mailboxes = append(p.mailboxes, box)
		class.Start = all
	}
	r.addPort(adapter, p)
}

// offerLoop returns the guard that starts the loop of an offer.
func (r *Run) offerLoop(p *process, index int, offer ports.Offer) *compile.Instr {
	guard := &compile.Instr{Op: compile.Guard, Reads: untrackable}
	message := &compile.Instr{Op: compile.Receive, Use: int32(len(p.mailboxes)), Next: guard, Reads: untrackable}
	guard.Branches = []*compile.Instr{message}
	guard.Test = func(f *vm.Frame) bool { return offerOf(f, index).Ready(f.Machine) }
	// An error about an argument names the message through its site, which only this run may see.
	program := *r.Program
	program.Sites = append(slices.Clip(program.Sites), vm.Site{Name: offer.Message})
	r.Program, message.Site = &program, vm.SiteID(len(program.Sites)-1)

	first := len(p.variables.Slots)
	if offer.ToModel {
		message.Op = compile.Send
		message.Arguments = []compile.Argument{{Operand: vm.Computed(func(f *vm.Frame) vm.Value { return offerOf(f, index).Peek(f.Machine) })}}
	} else {
		for range offer.Arity {
			message.Targets = append(message.Targets, compile.Slot{Index: int32(len(p.variables.Slots))})
			p.variables.Slots = append(p.variables.Slots, vm.Value{})
		}
	}
	message.Code = func(f *vm.Frame) vm.Value {
		f.Site = message.Site
		offerOf(f, index).Done(f.Machine, f.Self.Object().Slots[first:first+len(message.Targets)])
		return vm.Value{}
	}
	return guard
}

// takeInput lets the adapters act on what has come from outside, and reports whether anything had.
func (r *Run) takeInput() bool {
	if len(r.external) == 0 || !r.world.Host.Arrived() {
		return false
	}
	for _, port := range r.external {
		r.afterStep(port.process, port.process)
	}
	return true
}

// awaitsInput reports whether the outside world can still enable something that the model is waiting for.
func (r *Run) awaitsInput() bool {
	for _, port := range r.external {
		if !port.Awaiting() {
			continue
		}
		for _, box := range port.process.mailboxes {
			if hasModelActivity(box.senders) || hasModelActivity(box.receivers) {
				return true
			}
		}
	}
	return false
}

func hasModelActivity(list []*activity) bool {
	for _, a := range list {
		if !a.process.isAdapter {
			return true
		}
	}
	return false
}

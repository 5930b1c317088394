package sim

import (
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// meet passes a message in a mailbox that was drawn. If no receiver accepts the sender that comes up,
// that is no step: the sender is set aside and the scheduler draws again, which keeps the draw uniform
// over what is really enabled without ever evaluating the arguments of a send twice.
func (r *Run) meet(box *mailbox) {
	sender := box.senders[r.dice.pick(box.candidates)]
	if !box.selective {
		r.rendezvous(box, sender, box.receivers[r.dice.pick(len(box.receivers))])
	} else if receiver := r.findReceiver(box, sender); receiver != nil {
		r.rendezvous(box, sender, receiver)
	} else if r.setAside(sender); r.Pending {
		r.settle()
	}
}

// handOver takes a send as the next step without going through the mailbox and the draw, if it is sure to be that step.
// After a delay it usually is.
func (r *Run) handOver(sender *activity, send *compile.Instr) bool {
	box := sender.process.mailboxes[send.Use]
	if len(box.receivers) != 1 || !box.mayHandOver || len(r.ready) != 0 || r.Pending || r.Steps >= r.pause {
		return false
	}
	sender.at = send // no other sender waits, or the mailbox would be in the ready list
	r.rendezvous(box, sender, box.receivers[0])
	return true
}

// rendezvous is the joint step of a sender and a receiver.
func (r *Run) rendezvous(box *mailbox, sender, receiver *activity) {
	send, receive := sender.at, receiver.at
	r.current = sender
	for i := 0; i < len(send.Arguments) && receive.Test == nil; i++ { // a reception condition has bound them already
		argument, target := &send.Arguments[i], receive.Targets[i]
		v := argument.Get(&sender.frame.Frame)
		if v.IsPrimitive() {
			r.mix(v.Bits())
		} else if o := v.Object(); !o.IsFlat() || !argument.Fresh && !r.Classes[o.Class].Frozen { // else nobody can tell
			r.Site = send.Site
			v = r.DeepCopy(v, vm.ForMessage)
		}
		target.In(&receiver.frame.Frame).Set(&r.Machine, int(target.Index), v)
	}
	if receive.Code != nil {
		r.current = receiver
		receive.Code(&receiver.frame.Frame)
	}
	if send.Code != nil {
		r.current = sender
		send.Code(&sender.frame.Frame)
	}
	from, to := sender.process, receiver.process
	r.mix(box.number ^ uint64(from.index)<<20 ^ uint64(to.index)<<42)
	if len(box.senders) == 0 { // it was handed over
		box.receivers = box.receivers[:0]
	} else {
		r.withdrawPair(box, sender, receiver)
	}
	if receiver.undecided {
		r.decide(receiver)
	}
	r.proceed(receiver, receive.Next)
	if sender.undecided {
		r.decide(sender)
	}
	r.proceed(sender, send.Next)
	r.Steps++
	if r.Pending || len(from.polled)+len(to.polled) > 0 {
		r.afterStep(from, to)
	}
}

func (r *Run) withdrawPair(box *mailbox, sender, receiver *activity) {
	if len(box.senders)+len(box.receivers) > 2 || !r.shortcuts.Has(compile.QuickRendezvous) {
		r.withdrawReceive(receiver)
		r.withdrawSend(sender)
		return
	}
	box.senders, box.receivers, box.candidates, box.weight = box.senders[:0], box.receivers[:0], 0, 0
	r.unready(&box.ticket)
	sender.Forget()
}

// findReceiver tries the receivers in random order, and returns the first that accepts.
// If none does, the sender is woken when something that the attempts read has changed.
func (r *Run) findReceiver(box *mailbox, sender *activity) *activity {
	r.StartTracking()
	r.noteReads(sender)
	r.values = r.values[:0]
	for untried := len(box.receivers); untried > 0; untried-- {
		swap(box.receivers, r.dice.pick(untried), untried-1)
		receiver := box.receivers[untried-1]
		if r.partner = sender; sender.process.isAdapter {
			r.partner = receiver
		}
		switch {
		case receiver.process == sender.process:
		case receiver.at.Test == nil || r.accepts(sender, receiver):
			r.StopTracking()
			return receiver
		case !receiver.at.Pure:
			r.wakeAll(receiver.process.polled) // the condition's side effects stay
		}
	}
	for i := 0; i < len(r.values); i += 2 {
		r.NoteDeep(r.values[i])
	}
	sender.Forget()
	if r.StopTracking() {
		r.Subscribe(&sender.Watcher)
	} else {
		r.retryAfterStep(sender, sender.process)
		for _, receiver := range box.receivers {
			r.retryAfter(sender, &receiver.process.stepped)
		}
	}
	if sender.at.Reads.Time {
		r.retryAfter(sender, &r.timePassed)
	}
	return nil
}

// accepts binds the arguments and tests the reception condition. A refusal restores the variables.
// It leaves in r.values each argument, followed by what its variable held before.
func (r *Run) accepts(sender, receiver *activity) bool {
	f, targets := &receiver.frame.Frame, receiver.at.Targets
	r.current, r.values = sender, r.values[:0]
	for i := range sender.at.Arguments {
		v := sender.at.Arguments[i].Get(&sender.frame.Frame)
		variable := &targets[i].In(f).Slots[targets[i].Index]
		r.values = append(r.values, v, *variable)
		r.Site = sender.at.Site
		*variable = r.DeepCopy(v, vm.ForMessage) // quietly, as it may be undone
	}
	r.current = receiver
	r.noteReads(receiver)
	accepted := receiver.at.Test(f)
	for i := len(targets) - 1; i >= 0; i-- {
		cells, index := targets[i].In(f), int(targets[i].Index)
		bound := cells.Slots[index]
		cells.Slots[index] = r.values[2*i+1]
		r.values[2*i+1] = bound
	}
	if accepted {
		for i, target := range targets {
			r.mix(r.values[2*i].Bits())
			target.In(f).Set(&r.Machine, int(target.Index), r.values[2*i+1])
		}
	}
	return accepted
}

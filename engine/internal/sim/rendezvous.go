package sim

import (
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// meet passes a message in a mailbox that was drawn. If no receiver accepts the sender that comes up,
// that is no step: the sender is set aside and the scheduler draws again, which keeps the draw uniform
// over what is really enabled without ever evaluating the arguments of a send twice.
func (r *Run) meet(box *mailbox) {
	var sender, receiver *activity
	isLonePair := len(box.senders) == 1 && len(box.receivers) == 1
	if isLonePair {
		sender, receiver = box.senders[0], box.receivers[0]
	} else if sender = box.senders[r.dice.pick(box.candidates)]; !box.selective {
		receiver = box.receivers[r.dice.pick(len(box.receivers))]
	}
	if box.selective {
		if receiver = r.findReceiver(box, sender); receiver == nil {
			if r.setAside(sender); r.Pending {
				r.settle()
			}
			return
		}
	} else if len(sender.at.Arguments) > 0 {
		r.transfer(sender, receiver)
	}
	from, to := sender.process, receiver.process
	r.mix(box.number ^ uint64(from.index)<<20 ^ uint64(to.index)<<42)
	if after := receiver.at.Code; after != nil {
		r.current = receiver
		after(&receiver.frame.Frame)
	}
	if after := sender.at.Code; after != nil {
		r.current = sender
		after(&sender.frame.Frame)
	}
	if isLonePair && r.shortcuts.Has(compile.QuickRendezvous) {
		box.senders, box.receivers, box.candidates, box.weight = box.senders[:0], box.receivers[:0], 0, 0
		r.unready(&box.ticket)
		sender.Forget()
	} else {
		r.withdrawReceive(receiver)
		r.withdrawSend(sender)
	}
	if receiver.undecided {
		r.decide(receiver)
	}
	r.proceed(receiver, receiver.at.Next)
	if sender.undecided {
		r.decide(sender)
	}
	r.proceed(sender, sender.at.Next)
	r.Steps++
	if r.Pending || len(from.polled)+len(to.polled) > 0 {
		r.afterStep(from, to)
	}
}

// transfer evaluates the arguments, and gives the receiver a copy of each.
func (r *Run) transfer(sender, receiver *activity) {
	r.current = sender
	arguments, targets := sender.at.Arguments, receiver.at.Targets
	for i := range arguments {
		v := arguments[i].Get(&sender.frame.Frame)
		if v.IsPrimitive() {
			r.mix(v.Bits())
		} else if !arguments[i].Fresh || !v.Object().IsFlat() { // else the sender has no way back to it, so nobody can tell
			r.Site = sender.at.Site
			v = r.DeepCopy(v, vm.ForMessage)
		}
		targets[i].In(&receiver.frame.Frame).Set(&r.Machine, int(targets[i].Index), v)
	}
}

// findReceiver tries the receivers in random order, and transfers the arguments to the first that accepts.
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
		case receiver.at.Test == nil:
			r.StopTracking()
			r.transfer(sender, receiver)
			return receiver
		case r.accepts(sender, receiver):
			r.StopTracking()
			return receiver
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
			r.retryAfterStep(sender, receiver.process)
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

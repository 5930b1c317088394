package sim

import "sojourn/engine/internal/vm"

// meet passes a message in a mailbox that was drawn. If no receiver accepts the sender that comes up,
// that is no step: the sender is set aside and the scheduler draws again, which keeps the draw uniform
// over what is really enabled without ever evaluating the arguments of a send twice.
func (r *Run) meet(box *mailbox) {
	sender := box.senders[r.dice.pick(box.candidates)]
	var receiver *activity
	if !box.selective {
		receiver = box.receivers[r.dice.pick(len(box.receivers))]
		r.transfer(sender, receiver)
	} else if receiver = r.findReceiver(box, sender); receiver == nil {
		r.setAside(box, sender)
		if r.Pending {
			r.settle()
		}
		return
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
	r.withdrawReceive(receiver)
	r.withdrawSend(sender)
	r.passOn(receiver)
	r.passOn(sender)
	r.Steps++
	if r.Pending {
		r.settle(from, to)
	}
}

func (r *Run) passOn(a *activity) {
	r.current = a
	if a.undecided {
		r.decide(a)
	}
	r.proceed(a, a.at.Next)
}

// transfer evaluates the arguments, and gives the receiver a copy of each.
func (r *Run) transfer(sender, receiver *activity) {
	r.current = sender
	for i, argument := range sender.at.Arguments {
		v := r.copyArgument(sender, argument(&sender.frame.Frame))
		r.mix(v.Bits())
		target := receiver.at.Targets[i]
		target.In(&receiver.frame.Frame).Set(&r.Machine, int(target.Index), v)
	}
}

func (r *Run) copyArgument(sender *activity, v vm.Value) vm.Value {
	r.Site = sender.at.Site
	return r.DeepCopy(v, vm.ForMessage)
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
		r.retryAfter(sender, &sender.process.stepped)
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
	for i, argument := range sender.at.Arguments {
		v := argument(&sender.frame.Frame)
		variable := &targets[i].In(f).Slots[targets[i].Index]
		r.values = append(r.values, v, *variable)
		*variable = r.copyArgument(sender, v) // quietly, as it may be undone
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

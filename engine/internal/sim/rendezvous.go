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
	} else if r.Pending {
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
	isAloud := box.heard && r.count(box, sender, receiver)
	if isAloud {
		r.passAloud(box, sender, receiver)
	}
	for i := 0; i < len(send.Arguments) && receive.Test == nil && !isAloud; i++ { // else they are bound already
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

package sim

import (
	"slices"

	"sojourn/engine/internal/vm"
)

// This file matches sends and receives in a selective mailbox.
//
// A sender is a candidate for the draw until it comes up and every receiver refuses it. Then it is set aside.
// If its arguments and the conditions have no side effects, it sleeps until something that they read changes,
// and becomes a candidate again only if a receiver now accepts it; so being woken needlessly costs no draw.
// Otherwise it becomes a candidate after each step of a process that was involved.

// findReceiver tries the receivers in random order, and returns the first that accepts, with its variables bound.
func (r *Run) findReceiver(box *mailbox, sender *activity) *activity {
	for untried := len(box.receivers); untried > 0; untried-- {
		swap(box.receivers, r.dice.pick(untried), untried-1)
		receiver := box.receivers[untried-1]
		if r.partner = sender; sender.process.isAdapter {
			r.partner = receiver
		}
		switch {
		case receiver.process == sender.process:
		case receiver.at.Test == nil:
			r.announce(sender, receiver)
			return receiver
		case r.accepts(sender, receiver):
			r.announce(sender, receiver)
			r.bind(receiver)
			return receiver
		case !receiver.at.Pure:
			r.wakeAll(receiver.process.polled) // the condition's side effects stay
		}
	}
	r.setAside(sender)
	sender.due = 0
	if sender.Forget(); !isPure(sender, box.receivers) || !r.allRefuse(sender, box.receivers) {
		r.retryAfterStep(sender, sender.process)
		for _, receiver := range box.receivers {
			r.retryAfter(sender, &receiver.process.stepped)
		}
		if sender.at.Reads.Time {
			r.retryAfter(sender, &r.timePassed)
		}
	}
	return nil
}

func isPure(sender *activity, receivers []*activity) bool {
	return sender.at.Pure && !slices.ContainsFunc(receivers, func(a *activity) bool { return a.at.Test != nil && !a.at.Pure })
}

// allRefuse tests pairs that are pure. If none matches, it has the sender woken when that may have changed.
func (r *Run) allRefuse(sender *activity, receivers []*activity) bool {
	r.StartTracking()
	r.noteReads(sender)
	r.values = r.values[:0]
	for _, receiver := range receivers {
		if receiver.process == sender.process {
			continue
		}
		if receiver.at.Test == nil || r.accepts(sender, receiver) {
			r.StopTracking()
			return false
		}
		r.noteReads(receiver)
	}
	for i := 0; i < len(r.values); i += 2 {
		r.NoteDeep(r.values[i])
	}
	if !r.StopTracking() {
		return false
	}
	if r.Subscribe(&sender.Watcher); sender.at.Reads.Time {
		r.retryAfter(sender, &r.timePassed)
	}
	return true
}

// retrySend reconsiders a woken sender.
func (r *Run) retrySend(a *activity) {
	box := a.box
	if a.due = 0; int(a.slot) < box.candidates || isPure(a, box.receivers) && r.allRefuse(a, box.receivers) {
		return
	}
	swap(box.senders, int(a.slot), box.candidates)
	if box.candidates++; len(box.receivers) > 0 {
		r.gainWeight(box)
	}
}

// introduce shows the newest receiver to the senders that are set aside. A pure pair is tested on its own,
// since trying all the receivers each time that one comes would take quadratic time.
func (r *Run) introduce(box *mailbox) {
	newcomer := box.receivers[len(box.receivers)-1:]
	for i := box.candidates; i < len(box.senders); i++ {
		sender := box.senders[i]
		if !isPure(sender, newcomer) || !r.allRefuse(sender, newcomer) {
			swap(box.senders, i, box.candidates)
			box.candidates++
		} else if sender.due++; sender.due > float64(8+2*len(box.receivers)) {
			r.Wake(&sender.Watcher) // which drops its subscriptions to the receivers that have left
		}
	}
}

// accepts tests the reception condition with the arguments bound, and restores the variables.
// It leaves in r.values each argument, followed by what its variable would hold.
func (r *Run) accepts(sender, receiver *activity) bool {
	f, targets := &receiver.frame.Frame, receiver.at.Targets
	r.current, r.values = sender, r.values[:0]
	for i := range sender.at.Arguments {
		v := sender.at.Arguments[i].Get(&sender.frame.Frame)
		variable := &targets[i].In(f).Slots[targets[i].Index]
		r.values = append(r.values, v, *variable)
		if !v.IsPrimitive() {
			r.Site = sender.at.Site
			v = r.DeepCopy(v, vm.ForMessage)
		}
		*variable = v // quietly, as it is undone below
	}
	r.current = receiver
	accepted := receiver.at.Test(f)
	for i := len(targets) - 1; i >= 0; i-- {
		variable := &targets[i].In(f).Slots[targets[i].Index]
		*variable, r.values[2*i+1] = r.values[2*i+1], *variable
	}
	return accepted
}

// bind gives a receiver the values that it has just accepted.
func (r *Run) bind(receiver *activity) {
	for i, target := range receiver.at.Targets {
		r.mix(r.values[2*i].Bits())
		target.In(&receiver.frame.Frame).Set(&r.Machine, int(target.Index), r.values[2*i+1])
	}
}

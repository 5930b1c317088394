package sim

import "sojourn/engine/debug"

// A Tap follows a whole run from outside. Any of its functions may be nil. It is no part of the run's state.
type Tap struct {
	Message Listener
	// Count is told of each message too, at far less cost.
	Count func(Route)
	// Time is called before a time transition, while the run is still as it was. To may be the present time.
	Time func(to float64)
	// Woken is told the process of each delay that ends in that transition.
	Woken func(process int)
}

// A Route identifies the messages of one name from one port to another.
type Route struct {
	Mailbox        int32 // numbered from 1, without gaps
	From, To       int32 // processes
	FromUse, ToUse int32
}

// SetTaps replaces the taps of a run that has been built.
func (r *Run) SetTaps(taps []*Tap) {
	hadTaps := len(r.taps) > 0
	if r.taps = taps; len(taps) == 0 && (!hadTaps || len(r.listeners) > 0) {
		return
	}
	for _, p := range r.processes {
		for _, box := range p.mailboxes {
			box.heard = len(taps) > 0 || box.probed
		}
	}
}

// Ends returns the ports and the message of a route.
func (r *Run) Ends(route Route) (from, to debug.End, message string) {
	end := func(index, use int32) debug.End {
		if p := r.processes[index]; !p.isAdapter {
			return debug.End{Process: p.Path, Port: p.class.Uses[use].Port}
		}
		return debug.End{Process: r.processes[index].Path}
	}
	return end(route.From, route.FromUse), end(route.To, route.ToUse), r.processes[route.From].mailboxes[route.FromUse].name
}

// count tells the taps of a message, and reports whether anybody wants to hear more of it.
func (r *Run) count(box *mailbox, sender, receiver *activity) (isWanted bool) {
	for _, tap := range r.taps {
		if isWanted = isWanted || tap.Message != nil; tap.Count != nil {
			tap.Count(Route{int32(box.number), int32(sender.process.index), int32(receiver.process.index), sender.at.Use, receiver.at.Use})
		}
	}
	return isWanted || box.probed || len(r.listeners) > 0
}

func (r *Run) tellTime(to float64) {
	for _, tap := range r.taps {
		if tap.Time != nil {
			tap.Time(to)
		}
	}
}

func (r *Run) tellWoken(a *activity) {
	for _, tap := range r.taps {
		if tap.Woken != nil {
			tap.Woken(a.process.index)
		}
	}
}

// Phase returns what a process is doing. It is false for an external port.
func (in *Inspector) Phase(index int) (debug.Phase, bool) {
	r := in.run
	p := r.processes[index]
	phase := debug.Phase{Step: r.Steps, Time: r.Now, Process: p.Path, Status: debug.Finished}
	best := debug.Ready
	if len(r.ready) == 0 { // which spares a process of a million delays the walk
		best = debug.Waiting
	}
	if !p.isAdapter {
		eachLeaf(p, func(a *activity) bool {
			if status := in.statusOfLeaf(a); status < phase.Status && a.at.Method != nil {
				phase.Status, phase.Doing = status, shortName(a.at.Method)
			}
			return phase.Status > best
		})
	}
	return phase, !p.isAdapter
}

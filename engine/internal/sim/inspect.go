package sim

import (
	"math"
	"slices"

	"sojourn/engine/debug"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// An Inspector looks at a run, and never changes it.
type Inspector struct {
	run *Run
	*peek.Glass
	fields map[*compile.Process][]string
	// Sent returns the arguments of the message of an earlier step. It may be nil.
	Sent func(step int64) ([]vm.Value, bool)
}

// NewInspector returns an inspector of a run.
func NewInspector(r *Run) *Inspector {
	return &Inspector{run: r, Glass: peek.NewGlass(&r.Machine), fields: make(map[*compile.Process][]string)}
}

// LooksAt reports whether it is the inspector of that run.
func (in *Inspector) LooksAt(r *Run) bool { return in != nil && in.run == r }

// Instance describes a process, a cluster or a multiple.
func (in *Inspector) Instance(path string) (debug.Instance, bool) {
	at, ok := in.run.instanceAt(path)
	if !ok {
		return debug.Instance{}, false
	}
	return in.describe(at), true
}

// Instances describes the parts of a cluster, or the copies of a multiple.
func (in *Inspector) Instances(path string) (list []debug.Instance) {
	if at, ok := in.run.instanceAt(path); ok {
		for i := range at.parts() {
			list = append(list, in.describe(in.run.nthPart(at, i)))
		}
	}
	return list
}

func (at instance) parts() int {
	switch {
	case at.multiple != nil:
		return at.multiple.cells()
	case at.cluster != nil:
		return len(at.cluster.Parts)
	}
	return 0
}

func (r *Run) nthPart(at instance, i int) instance {
	if at.multiple != nil {
		return r.copyAt(at, i)
	}
	return r.partOf(at, i)
}

func (in *Inspector) describe(at instance) debug.Instance {
	d := debug.Instance{Path: at.path, Class: at.class, Fill: in.fillOf(at)}
	d.Status, d.Until = in.statusOfAll(at.processes)
	if at.process != nil {
		d.Next, d.Within = in.run.placesOf(at.process)
		d.HasFailed = in.hasFailed(at.process)
	}
	return d
}

func (in *Inspector) hasFailed(p *process) bool {
	return in.run.Stop == Failed && in.run.Fault != nil && in.run.Fault.Process == p.Path
}

func (in *Inspector) statusOfAll(processes span) (status debug.Status, until float64) {
	status, until = debug.Finished, math.Inf(1)
	for _, p := range in.run.processes[processes.first:processes.past] {
		if in.hasFailed(p) {
			status = min(status, debug.Blocked)
			continue
		}
		eachLeaf(p, func(a *activity) bool {
			if status = min(status, in.statusOfLeaf(a)); a.state == sleeping {
				until = min(until, a.due)
			}
			return status != debug.Ready
		})
		if status == debug.Ready {
			break
		}
	}
	if status != debug.Waiting {
		until = 0
	}
	return status, until
}

// eachLeaf visits the actions and false guards that are not suspended, until visit returns false.
func eachLeaf(p *process, visit func(*activity) bool) {
	for a := p.root; a != nil; {
		if child := a.firstActive(); child != nil {
			a = child
			continue
		}
		if !visit(a) {
			return
		}
		for a != p.root && a.next == nil && a.parent != nil {
			a = a.parent
		}
		if a == p.root {
			return
		}
		a = a.next
	}
}

func (a *activity) firstActive() *activity {
	switch {
	case a.state == open, a.state == guardHolds:
		return a.first
	case a.state == interrupted && a.first != nil:
		return a.first.next
	}
	return nil
}

func (in *Inspector) statusOfLeaf(a *activity) debug.Status {
	switch {
	case a.state == sleeping:
		return debug.Waiting
	case a.state == ready, a.state == expiring, a.communicates() && in.canMeet(a):
		return debug.Ready
	}
	return debug.Blocked
}

func (a *activity) communicates() bool { return a.state == sending || a.state == receiving }

// canMeet reports whether a send or receive has a match. The scheduler tests a reception condition
// only when it draws the sender, so a candidate may yet be refused.
func (in *Inspector) canMeet(a *activity) bool {
	box := a.box
	if box.weight == 0 || a.state == sending && int(a.slot) >= box.candidates {
		return false
	}
	if !box.selective {
		return true
	}
	const mostTried = 64
	senders, receivers := box.senders[:box.candidates], []*activity{a}
	if a.state == sending {
		senders, receivers = receivers, box.receivers
	}
	if len(senders)*len(receivers) > mostTried {
		return true
	}
	for _, sender := range senders {
		if slices.ContainsFunc(receivers, func(receiver *activity) bool { return in.wouldAccept(sender, receiver) }) {
			return true
		}
	}
	return false
}

// wouldAccept counts a condition that fails as a match, since the next step may be that failure.
func (in *Inspector) wouldAccept(sender, receiver *activity) (accepts bool) {
	if sender.process == receiver.process || receiver.at.Test == nil || sender.process.isAdapter {
		return sender.process != receiver.process
	}
	arguments, ok := in.offered(sender)
	return !ok || in.Rehearse(func(standIn func(*vm.Frame, *compile.Instr) *vm.Frame) {
		f := standIn(&receiver.frame.Frame, receiver.at)
		for i, target := range receiver.at.Targets {
			target.In(f).Slots[target.Index] = f.DeepCopy(arguments[i], vm.ForDisplay)
		}
		accepts = receiver.at.Test(f)
	}) != nil || accepts
}

// offered returns what a waiting send would pass now. The values may be the run's own.
func (in *Inspector) offered(sender *activity) (arguments []vm.Value, ok bool) {
	ok = !sender.process.isAdapter && in.Rehearse(func(standIn func(*vm.Frame, *compile.Instr) *vm.Frame) {
		f := standIn(&sender.frame.Frame, sender.at)
		for i := range sender.at.Arguments {
			arguments = append(arguments, sender.at.Arguments[i].Get(f))
		}
	}) == nil
	return arguments, ok
}

// placesOf looks at a bounded part of the tree: a million activities stand at only a few statements.
func (r *Run) placesOf(p *process) (next, within []syntax.Place) {
	const mostLeaves, mostCalls = 4096, 64
	note := func(list *[]syntax.Place, at *compile.Instr) {
		if place := r.Sites[at.Site].Place; place.Source != nil && !slices.Contains(*list, place) {
			*list = append(*list, place)
		}
	}
	leaves := 0
	eachLeaf(p, func(a *activity) bool {
		note(&next, a.at)
		for f, calls := a.frame, 0; f != nil && f.call != nil && calls < mostCalls; f, calls = f.caller, calls+1 {
			note(&within, f.call)
		}
		leaves++
		return leaves < mostLeaves
	})
	return next, within
}

package sim

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/probe"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// probes are those of a run, with the places where they listen.
type probes struct {
	*probe.Set
	ears       [][]ear // by process. A row is replaced and never changed, so clones share it.
	nextReview int64   // a step
	doubted    bool    // the monitors were all accurate, but a probe knew better
}

// An ear is a message of a process that a probe listens to.
type ear struct {
	process        int
	use            int32
	isSent         bool
	within         span // the cluster whose port it is: a message that stays inside does not pass that
	probe, subject int
}

func (r *Run) variablesOf(process int) *vm.Cells { return &r.processes[process].variables.Cells }

// AddProbe starts a probe between two steps. A run that was Accurate then goes on. An error changes nothing.
func (r *Run) AddProbe(plan *probe.Plan) error {
	if r.probes != nil && r.probes.Has(plan.Name) {
		return probe.Blame(plan.Name, errors.New("another probe has that name"))
	}
	process, ears, err := r.locate(plan)
	if err != nil {
		return probe.Blame(plan.Name, err)
	}
	if r.probes == nil {
		r.probes = &probes{Set: probe.NewSet(&r.Machine, r.variablesOf), ears: make([][]ear, len(r.processes)), nextReview: r.Steps + 1}
	}
	number := r.probes.Add(plan, process, r.Steps)
	for _, e := range ears {
		e.probe = number
		r.probes.ears[e.process] = append(slices.Clip(r.probes.ears[e.process]), e)
		box := r.processes[e.process].mailboxes[e.use]
		box.probed, box.heard = true, true
	}
	if r.Stop == Accurate {
		r.Stop = Running
		r.endIfObserved(r.world.Observers.Decide(&r.Machine))
	}
	return nil
}

// DropProbe ends a probe between two steps. The run no longer waits for it, and so may be Accurate.
func (r *Run) DropProbe(name string) error {
	if r.probes == nil || !r.probes.Drop(name) {
		return probe.Blame(name, errors.New("the run has none of that name"))
	}
	r.endIfObserved(r.world.Observers.Decide(&r.Machine))
	return nil
}

// locate finds the process that has a probe's variable, or where its messages pass.
func (r *Run) locate(plan *probe.Plan) (process int, ears []ear, err error) {
	for i, subject := range plan.Subjects {
		path := subject.Path
		if subject.IsVariable() {
			path = plan.Instance
		}
		instances, err := r.copiesAt(path)
		if err != nil {
			return 0, nil, fmt.Errorf("%s: %w", subject, err)
		} else if subject.IsVariable() {
			return instances[0].process.index, nil, nil
		}
		for _, at := range instances {
			ears = r.appendEars(ears, at, subject, i)
		}
	}
	return 0, ears, nil
}

// copiesAt follows a path that fits the classes. A multiple without an index stands for all its copies.
func (r *Run) copiesAt(path string) ([]instance, error) {
	found := []instance{r.systemInstance()}
	for step := range strings.FieldsFuncSeq(path, func(c rune) bool { return c == '.' }) {
		var inner []instance
		name, _, _ := strings.Cut(step, "[")
		for _, outer := range found {
			at, ok := r.inside(outer, step)
			if all, _ := r.inside(outer, name); all.multiple != nil && all.multiple.cells() == 0 {
				return nil, fmt.Errorf("%s has no copies", all.path)
			} else if !ok {
				return nil, fmt.Errorf("there is no %s: the copies count from 1, and the last is %s", step, copyName(all.path, all.multiple.grid))
			}
			if at.multiple == nil {
				inner = append(inner, at)
				continue
			}
			for cell := range at.multiple.cells() {
				inner = append(inner, r.copyAt(at, cell))
			}
		}
		found = inner
	}
	return found, nil
}

func (r *Run) appendEars(ears []ear, at instance, subject probe.Subject, index int) []ear {
	e, channel := ear{isSent: subject.IsSent, subject: index}, int32(0)
	if at.cluster != nil {
		port := slices.IndexFunc(at.cluster.Decl.Ports, func(port syntax.Ident) bool { return port.Name == subject.Port })
		e.within, channel = at.processes, at.cluster.channels[port]
	}
	for _, p := range r.processes[at.processes.first:at.processes.past] {
		for i, use := range p.class.Uses {
			isOnPort := at.cluster == nil && use.Port == subject.Port || channel != 0 && p.mailboxes[i].channel.number == channel
			if isOnPort && subject.Matches(use) {
				e.process, e.use = p.index, int32(i)
				ears = append(ears, e)
			}
		}
	}
	return ears
}

// tell passes a message to the probes of its two sides, and to the starts of latencies before their ends.
func (p *probes) tell(sender, receiver *activity, arguments []vm.Value) {
	for subject := range 2 {
		p.tellSide(subject, true, sender, receiver.process.index, arguments)
		p.tellSide(subject, false, receiver, sender.process.index, arguments)
	}
}

func (p *probes) tellSide(subject int, isSent bool, a *activity, partner int, arguments []vm.Value) {
	ears := p.ears[a.process.index]
	for i := range ears {
		e := &ears[i]
		if e.subject == subject && e.isSent == isSent && e.hears(a, partner) {
			p.Hear(e.probe, subject, arguments)
		}
	}
}

func (e *ear) hears(a *activity, partner int) bool {
	return e.use == a.at.Use && (partner < e.within.first || partner >= e.within.past)
}

// stepsToReview keeps the reviews at fixed steps, however the run is sliced.
func (r *Run) stepsToReview(most int64) int64 {
	if r.probes == nil {
		return most
	}
	return min(most, max(1, r.probes.nextReview-r.Steps))
}

// reviewProbes ends a run that was waiting only for probes that cannot become accurate.
func (r *Run) reviewProbes() {
	p, all := r.probes, &r.world.Observers
	if p == nil || r.Steps < p.nextReview || r.Stop != Running {
		return
	}
	var isGivenUp bool
	p.nextReview, isGivenUp = p.Review(r.Steps)
	hasOtherEnd := r.options.KeepGoing || r.options.Until > 0 || r.options.Steps > 0 || all.AnyRegistered()
	switch {
	case isGivenUp && !hasOtherEnd:
		r.end(Halted)
	case p.doubted:
		p.doubted = false
		r.endIfObserved(all.Decide(&r.Machine))
	default:
		r.endIfObserved(all.Ending(&r.Machine))
	}
}

// probesDoubt is asked when every monitor is accurate.
func (r *Run) probesDoubt() bool {
	if r.probes != nil {
		r.probes.doubted = r.probes.Doubts()
	}
	return r.probes != nil && r.probes.doubted
}

// Readings returns what the probes know beyond their monitors.
func (r *Run) Readings() map[*builtin.Observer]probe.Reading {
	if r.probes == nil {
		return nil
	}
	return r.probes.Readings(r.Stop == Finished)
}

func (c *cloner) copyProbes() {
	if p := c.from.probes; p != nil {
		c.to.probes = &probes{p.Clone(c.Cloner, c.to.variablesOf), vm.CloneRow(c.Cloner, p.ears), p.nextReview, p.doubted}
	}
}

func (r *Run) watcher(id uint32) *vm.Watcher {
	if id >= probe.FirstWatcher {
		return r.probes.Watcher(id)
	}
	return &r.pool.byID(id).Watcher
}

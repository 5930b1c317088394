package builtin

import (
	"slices"

	"sojourn/engine/internal/stats"
	"sojourn/engine/internal/vm"
)

func init() { register(observerClass()) }

// An Ending is a reason for the observers to stop a run.
type Ending uint8

// The endings.
const (
	NoEnding Ending = iota
	Halted          // an observer halted, or the model completed them all
	Accurate        // every monitor is accurate, and every other observer complete
)

// Observers are the observers and monitors of a run.
type Observers struct {
	Goal       Goal // it overrides that of every monitor
	Method     stats.Method
	Sketches   bool            // monitors keep a sample of their rewards
	OnAccurate func(*Observer) // for the first time; it is no part of the state
	KeepGoing  bool            // accuracy does not end the run

	List    []*Observer // those that were ever registered or given parameters, in that order
	changed bool
	halted  bool

	registered, completed, satisfied int // counts over List; see Observer.count
	probes, waitingProbes            int // among the registered, and those of them that are not satisfied
}

// An Observer is the payload of that class, and so of a monitor too.
type Observer struct {
	vm.NoParts
	monitor      Monitor  // in place, which saves each reward a load
	Monitor      *Monitor // that one; nil for a plain observer, or before it has parameters
	Identity     string
	Owner        string   // the path of the instance that made it
	Object       vm.Value // nil for a copy on which no method has been called
	Registered   bool
	complete     bool
	listed       bool
	isRecord     bool // it is a copy, which takes no part in the run unless it registers
	hasBatchSize bool // the model has set one
	isProbe      bool
	handedOn     bool // it was copied as the parameter of an instance

	twin *Observer // its clone, while the run is being cloned
}

func newObserver() vm.Payload { return new(Observer) }

func (o *Observer) isSatisfied() bool {
	return o.complete || o.Monitor != nil && (o.Monitor.accurate || o.Monitor.Kind == stats.Maximum)
}

func (o *Observer) count(all *Observers, sign int) {
	if !o.Registered {
		return
	}
	all.registered += sign
	if o.isProbe {
		if all.probes += sign; !o.isSatisfied() {
			all.waitingProbes += sign
		}
	}
	if o.complete {
		all.completed += sign
	}
	if o.isSatisfied() {
		all.satisfied += sign
	}
}

// update makes a change that may bear on the end of the run. The scheduler asks for the Ending after the step.
func (o *Observer) update(m *vm.Machine, change func()) {
	world := worldOf(m)
	all := &world.Observers
	o.count(all, -1)
	change()
	o.count(all, +1)
	if !o.listed && (o.Registered || o.Monitor != nil && !o.isRecord) {
		o.listed, o.Owner = true, world.Owner().Path
		all.List = append(all.List, o)
	}
	all.changed, m.Pending = true, true
}

// Ending reports whether the observers end the run after the step that was just taken.
func (all *Observers) Ending(m *vm.Machine) Ending {
	if !all.changed {
		return NoEnding
	}
	return all.Decide(m)
}

// Decide is Ending whether or not anything has changed.
func (all *Observers) Decide(m *vm.Machine) Ending {
	all.changed = false
	if all.halted || all.probes > 0 && all.isEndedByModel() {
		return Halted
	}
	if all.registered == 0 || all.satisfied < all.registered {
		return NoEnding
	}
	// A monitor is judged only now and then, and may have lost its accuracy since.
	monitors, accurate := 0, 0
	for _, o := range all.List {
		if o.Registered && o.Monitor != nil && o.Monitor.Kind != stats.Maximum {
			monitors++
			if o.judge(m).Accurate {
				accurate++
			}
		}
	}
	switch {
	case monitors > 0 && accurate == monitors && all.KeepGoing:
		return NoEnding
	case monitors > 0 && accurate == monitors:
		return Accurate
	case all.completed == all.registered || all.satisfied == all.registered && !all.KeepGoing:
		return Halted
	}
	return NoEnding
}

// isEndedByModel reports whether the model has completed all its observers, and none is a monitor. No probe outlasts that.
func (all *Observers) isEndedByModel() bool {
	return all.completed > 0 && all.completed == all.registered-all.probes &&
		!slices.ContainsFunc(all.List, func(o *Observer) bool { return o.Registered && o.Monitor != nil && !o.isProbe })
}

// AnyRegistered reports whether the run waits for an observer.
func (all *Observers) AnyRegistered() bool { return all.registered > 0 }

// DropHandedOn forgets the observers that were only made to be parameters: the instances have the copies.
func (all *Observers) DropHandedOn() {
	all.List = slices.DeleteFunc(all.List, func(o *Observer) bool {
		if o.handedOn {
			o.count(all, -1)
		}
		return o.handedOn
	})
}

// Copy gives an instance's parameter an observer that takes the original's part in the run.
// Any other copy is a record that takes no part.
func (o *Observer) Copy(m *vm.Machine, purpose vm.Purpose) vm.Payload {
	copied := &Observer{Identity: o.Identity, complete: o.complete, hasBatchSize: o.hasBatchSize, isRecord: purpose != vm.ForParameter}
	if o.Monitor != nil {
		copied.monitor = o.monitor
		copied.detach()
	}
	if purpose == vm.ForParameter {
		o.handedOn = true
		copied.update(m, func() { copied.Registered = o.Registered })
	}
	return copied
}

// IsComplete reports whether the model has called complete since the observer was registered.
func (o *Observer) IsComplete() bool { return o.complete }

// Equal holds only for the observer itself.
func (o *Observer) Equal(other vm.Payload, _ *vm.Comparison) bool { return other == vm.Payload(o) }

func observerOf(self vm.Value) *Observer {
	o := self.Payload().(*Observer)
	o.Object = self
	return o
}

func (o *Observer) register(m *vm.Machine) {
	o.update(m, func() { o.Registered, o.complete = true, false })
}

func observerClass() *class {
	c := newClass("Observer", newObserver)
	command := func(name string, act func(m *vm.Machine, o *Observer)) {
		c.def0(name, vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
			act(m, observerOf(self))
			return self
		})
	}
	command("register", func(m *vm.Machine, o *Observer) { o.register(m) })
	command("deregister", func(m *vm.Machine, o *Observer) { o.update(m, func() { o.Registered = false }) })
	command("complete", func(m *vm.Machine, o *Observer) { o.update(m, func() { o.complete = true }) })
	command("halt", func(m *vm.Machine, o *Observer) {
		all := &worldOf(m).Observers
		o.update(m, func() { all.halted = all.halted || o.Registered })
	})
	c.def1("identifyWith", vm.Writes, func(m *vm.Machine, self, name vm.Value) vm.Value {
		observerOf(self).Identity = m.WantText(name).String()
		return self
	})
	c.def0("identity", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value { return m.NewString(observerOf(self).Identity) })
	c.def0("result", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value { return m.NewString(m.Print(self)) })
	c.def0("isLast", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		o, all := observerOf(self), &worldOf(m).Observers
		return vm.Bool(o.Registered && !o.isSatisfied() && all.satisfied+all.waitingProbes == all.registered-1)
	})
	return c
}

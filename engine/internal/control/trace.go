package control

import (
	"slices"

	"sojourn/engine/debug"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
)

// A tracer is a controller, as the twins of the model's code see it.
type tracer struct{ *Controller }

// A trial is a point that a guard or a reception condition has come by.
type trial struct {
	activity uint32
	point    int
}

// isTrial reports whether code runs to find out if something is enabled, and not as a part of the move.
func (c *Controller) isTrial(a sim.Actor) bool {
	return a.At != c.move.Actor.At && a.At != c.move.Partner.At || c.run.IsTracking()
}

func (c tracer) Twin(method *vm.Method) *vm.Method {
	if twin := c.traced.Methods[method]; twin != nil {
		return twin
	}
	return method
}

func (c tracer) Reach(point int) {
	waiting := c.breakpoints.at(point)
	if c.muted || waiting == nil && !c.stride.underWay {
		return
	}
	actor := c.run.Current()
	if actor.At == nil {
		return
	}
	if !c.breaksAt(point, waiting, actor) {
		if c.traced.Points[point].Library || !c.arrivesAt(actor) {
			return
		}
		c.pause = debug.Pause{Cause: debug.Arrived}
	}
	c.pause.Process, c.pause.Stack = actor.Path(), c.stackWithin(actor.Path(), actor, c.traced.Points[point].Place)
	c.rested.isSet = false
	c.restWithin()
}

// breaksAt lets a guard or reception condition break at a point once in a step, however often the scheduler evaluates it.
func (c *Controller) breaksAt(point int, waiting []*breakpoint, actor sim.Actor) bool {
	if waiting == nil {
		return false
	}
	this := trial{actor.ID(), point}
	if c.isTrial(actor) && slices.Contains(c.tried, this) {
		return false
	}
	if !c.breaks(waiting, actor, c.look.ScopeWithin) {
		return false
	}
	if c.isTrial(actor) {
		c.tried = append(c.tried, this)
	}
	return true
}

// Return keeps a stride from going into the next method that the caller calls.
func (c tracer) Return() {
	if s := &c.stride; s.underWay {
		if own, callers := c.run.Depths(); own <= s.depth && s.within.has(c.run.Current()) {
			s.depth = callers
		}
	}
}

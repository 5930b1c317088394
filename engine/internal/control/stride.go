package control

import (
	"fmt"

	"sojourn/engine/debug"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
)

// A stride is a goal, with how far the run has come towards it.
type stride struct {
	debug.Goal
	within processes // nil until the first one moves, if the goal names none

	// For Into, Over and Out:
	underWay bool           // the statement that it started at has begun
	inTrial  bool           // it started in a guard or reception condition
	depth    int            // data methods that are nested deeper are passed over
	call     sim.Invocation // and so is all that the process does while this lasts
}

// obstacleTo says why a goal can never be reached, or is "".
func (c *Controller) obstacleTo(goal debug.Goal) string {
	if goal.Stride < debug.InProcess || goal.Process == "" {
		return ""
	}
	if _, err := c.processesIn(goal.Process); err != nil {
		return err.Error()
	}
	if c.hasFinished(goal.Process) {
		return goal.Process + " has finished"
	}
	return ""
}

func (c *Controller) hasFinished(path string) bool {
	instance, ok := c.look.Instance(path)
	return ok && instance.Status == debug.Finished && !c.WithinStep()
}

// aim starts a stride. One that names no process stays with that of the last pause, or else takes the first that moves.
func (c *Controller) aim(goal debug.Goal) {
	c.stride = stride{Goal: goal}
	if goal.Stride < debug.InProcess {
		return
	}
	s := &c.stride
	if goal.Process != "" {
		s.within, _ = c.processesIn(goal.Process)
	} else if c.last.Process != "" && !c.hasFinished(c.last.Process) {
		s.within, _ = c.processesIn(c.last.Process)
	}
	// At a statement, the stride gets under way in pass.
	if actor := c.run.Current(); c.WithinStep() && !c.restsAtStatement() && s.within.has(actor) {
		own, callers := c.run.Depths()
		s.underWay, s.inTrial, s.depth = true, c.isTrial(actor), own
		switch {
		case goal.Stride == debug.Out && own > 0:
			s.depth = callers
		case goal.Stride == debug.Out:
			s.depth, s.call = -1, actor.Invocation()
		}
	}
}

func (c *Controller) restsAtStatement() bool { return c.rested.isSet }

// actorIn returns the side of a move that the stride is about.
func (s *stride) actorIn(m *sim.Move) (sim.Actor, bool) {
	if s.within.has(m.Actor) {
		return m.Actor, m.Actor.At.Method != nil
	}
	return m.Partner, s.within.has(m.Partner) && m.Partner.At.Method != nil
}

// pass notes that a statement begins.
func (c *Controller) pass(m *sim.Move) {
	s := &c.stride
	actor, isOurs := s.actorIn(m)
	if !isOurs || s.underWay {
		return
	}
	if s.underWay = true; s.within == nil {
		s.within, _ = c.processesIn(actor.Path())
	}
	switch s.Stride {
	case debug.Over:
		s.call = actor.NextInvocation()
	case debug.Out:
		s.depth, s.call = -1, actor.Invocation()
	}
}

func (c *Controller) arrivesBefore(m *sim.Move) bool {
	s := &c.stride
	if !s.underWay {
		return false
	}
	actor, isOurs := s.actorIn(m)
	if !isOurs {
		return false
	}
	if s.call.Lasts(actor) {
		s.depth = -1
		return false
	}
	c.pause = debug.Pause{Cause: debug.Arrived, Process: actor.Path(), Stack: c.stackOf(actor)}
	return true
}

func (c *Controller) arrivesAt(actor sim.Actor) bool {
	s := &c.stride
	depth, _ := c.run.Depths()
	return s.underWay && s.within.has(actor) && (s.inTrial || !c.isTrial(actor)) && (s.Stride == debug.Into || depth <= s.depth)
}

func (c *Controller) arriveAfter(m *sim.Move) {
	s, isTime := &c.stride, m.Actor.At == nil
	s.inTrial = false
	arrived := debug.Pause{Cause: debug.Arrived}
	switch s.Stride {
	case debug.OneTransition:
	case debug.NextMessage:
		if m.Partner.At == nil {
			return
		}
	case debug.NextTime:
		if !isTime {
			return
		}
	case debug.InProcess:
		actor, isOurs := s.actorIn(m)
		if !isOurs {
			return
		}
		arrived.Process = actor.Path()
	case debug.Onward:
		return
	default:
		if actor, isOurs := s.actorIn(m); isOurs && actor.HasFinished() {
			c.due = debug.Pause{Cause: debug.Arrived, Text: actor.Path() + " has finished", Process: actor.Path()}
		}
		return
	}
	switch {
	case isTime:
		arrived.Text = "time passed to " + vm.FormatReal(c.run.Now)
	case m.Partner.At != nil:
		arrived.Text = fmt.Sprintf("%s sent %s to %s", m.Actor.Path(), m.Actor.Message().Name, m.Partner.Path())
	}
	if arrived.Process == "" && !isTime {
		arrived.Process = m.Actor.Path()
	}
	c.due = arrived
}

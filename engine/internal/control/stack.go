package control

import (
	"sojourn/engine/debug"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// stackOf returns the process methods of an actor.
func (c *Controller) stackOf(a sim.Actor) (stack []debug.Call) {
	if a.At == nil || a.At.Method == nil {
		return nil
	}
	for in := range a.Calls() {
		if len(stack) == vm.MaxStack {
			break
		}
		stack = append(stack, debug.Call{Method: in.Method.Name, Place: c.run.Sites[in.Site].Place, Variables: a.MethodRef(len(stack))})
	}
	return stack
}

func (c *Controller) stackAfter(m *sim.Move, process string) []debug.Call {
	for _, a := range []sim.Actor{m.Actor, m.Partner} {
		if a.At != nil && a.Path() == process {
			return c.stackOf(a.Afterwards())
		}
	}
	return nil
}

// stackWithin returns the data methods too, the innermost of which has reached a place.
func (c *Controller) stackWithin(instance string, a sim.Actor, place syntax.Place) (stack []debug.Call) {
	calls := c.run.DataCalls()
	for i, call := range calls {
		stack = append(stack, debug.Call{Method: call.Name, Place: place, Variables: sim.DataCallRef(instance, i)})
		place = c.run.Sites[call.From].Place
	}
	outer := c.stackOf(a)
	if len(outer) > 0 && len(calls) < vm.MaxStack && place.Source != nil {
		outer[0].Place = place
	}
	return append(stack, outer...)
}

func (c *Controller) fault() debug.Pause {
	fault := c.run.Fault
	var place syntax.Place
	if len(fault.Stack) > 0 {
		place = c.run.Sites[fault.Stack[0].Site].Place
	}
	return debug.Pause{Cause: debug.Faulted, Text: fault.Message, Process: fault.Process, Stack: c.stackWithin(fault.Process, c.run.Current(), place)}
}

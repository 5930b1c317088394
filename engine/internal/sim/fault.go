package sim

import (
	"cmp"

	"sojourn/engine/internal/vm"
)

// A Fault is a run-time error, with the calls that led to it.
type Fault struct {
	Message   string
	Process   string
	Stack     []vm.Call // innermost first
	DataCalls []vm.DataCall

	lacksMemory bool
}

// guarded runs work, and ends the run if that fails or is interrupted. A run cannot go on from half a step.
func (r *Run) guarded(work func()) {
	err := r.Try(work)
	if err == nil {
		return
	}
	r.Stop, r.Fault = Failed, r.explain(err)
	if err.Interrupted {
		r.Stop = Interrupted
	}
}

func (r *Run) explain(err *vm.Error) *Fault {
	fault := &Fault{Message: err.Message, Process: r.owner().Path, Stack: err.Stack, DataCalls: err.DataCalls, lacksMemory: err.LacksMemory}
	outermost := &fault.Stack[len(fault.Stack)-1]
	a := r.current
	if a != nil && a.process.isAdapter && r.partner != nil {
		// An adapter has no text, so the fault is shown at the statement that talked to it.
		a = r.partner
		fault.Process, fault.Message = a.process.Path, "external port "+fault.Process+": "+fault.Message
		outermost.Site = a.at.Site
	}
	if a == nil || a.at.Method == nil {
		outermost.Method = "the parameters of " + cmp.Or(fault.Process, "the system")
		if outermost.Site == 0 || a != nil {
			fault.Stack = fault.Stack[:len(fault.Stack)-1]
		}
		return fault
	}
	outermost.Method = a.at.Method.Name
	for f := a.frame; f.caller != nil && f.caller.call != nil && len(fault.Stack) < 2*vm.MaxStack; f = f.caller {
		fault.Stack = append(fault.Stack, vm.Call{Method: f.call.Method.Name, Site: f.call.Site})
	}
	return fault
}

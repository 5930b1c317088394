package engine

import (
	"fmt"
	"strings"

	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A RunError is a fault that a model made while it ran.
type RunError struct {
	Place   syntax.Place // the innermost place in the user's own files
	Message string
	Process string // the path of the instance, or "" in a test
	Time    float64
	Stack   []Call // innermost first, cut off where it is very deep; tail calls leave no trace
	// Path is a shortest way to the fault if the solver has found it, and Time then means nothing.
	Path []kind.Step
}

// A Call is a method that was running, and the place that it had reached.
type Call struct {
	Method string
	Place  syntax.Place
}

// Error returns the one-line form, file:line:column: message.
func (e *RunError) Error() string { return e.problem().Error() }

func (e *RunError) problem() syntax.Problem {
	return syntax.Problem{Place: e.Place, Message: e.Message}
}

// Detail adds the source line, the process, the model time and the call stack.
func (e *RunError) Detail() string {
	var b strings.Builder
	b.WriteString(e.problem().Detail())
	if len(e.Path) > 0 {
		fmt.Fprintf(&b, "\n  in %s, which a run can reach in %d steps", e.Process, len(e.Path))
	} else if e.Process != "" {
		fmt.Fprintf(&b, "\n  in %s at time %.15g", e.Process, e.Time)
	}
	for i := 0; i < len(e.Stack); {
		call, repeats := e.Stack[i], 0
		for ; i < len(e.Stack) && e.Stack[i] == call; i++ {
			repeats++
		}
		fmt.Fprintf(&b, "\n    %s  %s", call.Method, call.Place)
		if repeats > 1 {
			b.WriteString("  (repeated)")
		}
	}
	return b.String()
}

func runError(run *sim.Run) *RunError {
	e := describeFault(run.Fault, run.Sites)
	e.Time = run.Now
	return e
}

func describeFault(fault *sim.Fault, sites []vm.Site) *RunError {
	e := &RunError{Message: fault.Message, Process: fault.Process}
	inUsersFile := false
	for _, call := range fault.Stack {
		site := sites[call.Site]
		e.Stack = append(e.Stack, Call{call.Method, site.Place})
		if site.Place.Source != nil && !inUsersFile && (e.Place.Source == nil || !site.Library) {
			e.Place, inUsersFile = site.Place, !site.Library
		}
	}
	return e
}

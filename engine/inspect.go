package engine

import (
	"sojourn/engine/debug"
	"sojourn/engine/internal/sim"
)

// inspector returns that of the present state. It makes the instances if no step has been asked for yet.
func (r *Run) inspector() *sim.Inspector {
	if r.unbuilt != nil {
		r.Advance(0)
	}
	if !r.looks.inspector.LooksAt(r.sim) {
		r.looks.inspector = sim.NewInspector(r.sim)
		r.looks.inspector.Sent = r.sentAt
	}
	return r.looks.inspector
}

// Instances returns the direct parts of a cluster; "" is the system. The copies of a multiple are summed up as one,
// under its bare name, and are themselves the parts of that name.
func (r *Run) Instances(cluster string) []debug.Instance { return r.inspector().Instances(cluster) }

// Instance returns a process, a cluster, or the sum of the copies of a multiple.
func (r *Run) Instance(path string) (debug.Instance, bool) { return r.inspector().Instance(path) }

// Variables returns at most so many of the lines under a Ref, from the first on, which counts from 0.
// A cluster has its parameters and then its parts, and a collection its variables and then its elements.
func (r *Run) Variables(of debug.Ref, first, most int) ([]debug.Variable, error) {
	return r.inspector().Variables(of, first, most)
}

// Evaluate returns the value of an expression, whose side effects do not reach the run. A name is looked for in the
// object or method, then in its process, and then from the system, as in Server.N or Stage[2].Job.Size.
func (r *Run) Evaluate(in debug.Ref, expression string) (debug.Variable, error) {
	return r.inspector().Evaluate(in, expression)
}

// SetValue gives a variable or an element a copy of the value of an expression, and marks the run as altered.
// An Integer that replaces a Real becomes a Real. The run must be between steps, and not have ended.
func (r *Run) SetValue(of debug.Ref, expression string) error {
	r.inspector()
	if err := r.intervene(func(s *sim.Run) error { return s.SetValue(of, expression) }, true); err != nil {
		return err
	}
	if r.looks.recorder != nil {
		r.looks.recorder.TouchAll()
	}
	return nil
}

// Tree returns the execution tree of a process, cut down to some hundreds of nodes. Its root is the process itself.
func (r *Run) Tree(process string) (debug.Activity, bool) { return r.inspector().Tree(process) }

// Activities counts the concurrent activities of all processes: the leaves of their execution trees. It visits each.
func (r *Run) Activities() int { return r.inspector().Activities() }

// Standstill says what the blocked processes wait for, likely causes first. It can be asked at any pause.
func (r *Run) Standstill() debug.Standstill { return r.inspector().Standstill() }

// Stalled returns [Report.Stalled], without the cost of the rest of a report.
func (r *Run) Stalled() string { return r.sim.Stalled() }

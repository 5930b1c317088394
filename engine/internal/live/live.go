// Package live finds the variables that a model's long-run results cannot depend on, so that
// the solver can leave them out of its states.
//
// A value matters if it can reach a test of a process, a delay, a reward, a probe, or the decision to
// halt or to call error or assert. Printing is no use. So besides the dead variables, which are
// written before they are read, this finds the faint ones, which only feed each other: N := N + 1.
//
// The first pass builds a graph of what needs what, over the code that can run (graph.go, code.go).
// Declared types are not enforced, so it finds the methods of a call from the objects that can get there,
// each known by the expression that makes it. A native method is taken to read all that it can reach, unless it
// is known to do less (native.go). A Boolean parameter that has one value throughout decides the tests on it.
// The second pass is liveness on the instructions of processes, with only the reads that matter (flow.go).
//
// Every doubt counts as live. What the analysis does overlook is that faint code may fail or never end.
package live

import (
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/probe"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A Process is an instance as it was built.
type Process struct {
	Path      string
	Class     *compile.Process
	Variables []vm.Value // its parameters first
}

// A Need is what one activity may still read. Activities share their frame and their process,
// so a variable is live if any of them needs it: a leaf, an open scope or a waiting caller.
type Need struct{ Locals, Variables Set }

var everything = Need{all, all}

// Facts are the results of the analysis. They are read-only. For nil, everything is live.
type Facts struct {
	at, past         map[*compile.Instr]Need
	probed           map[*compile.Process]Set
	fields           []Set // by class
	ignored          map[syntax.Place]bool
	clock, statistic syntax.Place
}

// Analyse finds the facts of a program that has a system, given all its processes and probes.
func Analyse(program *compile.Program, processes []Process, probes []*probe.Plan) *Facts {
	g := newGraph(program, processes)
	for g.grown = true; g.grown; {
		g.grown = false
		g.walk(probes)
	}
	f := &Facts{
		at: make(map[*compile.Instr]Need), past: make(map[*compile.Instr]Need),
		probed: make(map[*compile.Process]Set), ignored: make(map[syntax.Place]bool),
	}
	g.results.mark()
	f.clock, f.statistic = g.firstThatMatters(g.clocks), g.firstThatMatters(g.statistics)
	g.stamps.mark()
	for place, n := range g.skippable {
		f.ignored[place] = !n.isNeeded()
	}
	for _, class := range program.Classes {
		var live Set
		for slot := range class.Fields {
			if g.field(class, slot).matters {
				live = live.with(slot)
			}
		}
		f.fields = append(f.fields, live)
	}
	for _, p := range g.processes {
		f.probed[p.class] = p.probed
		p.liveness(f)
	}
	return f
}

// At returns the need of an activity that waits at an instruction. A guard answers for its body too, which starts only once it holds;
// other scopes leave all to their branches.
func (f *Facts) At(in *compile.Instr) Need {
	if f != nil {
		if need, ok := f.at[in]; ok {
			return need
		}
	}
	return everything
}

// Past returns the need of an activity that sleeps in a delay, or of the frame that waits for a call to return.
func (f *Facts) Past(in *compile.Instr) Need {
	if f != nil {
		if need, ok := f.past[in]; ok {
			return need
		}
	}
	return everything
}

// Probed returns the variables of a class that are live wherever its activities are.
func (f *Facts) Probed(class *compile.Process) Set {
	if f == nil {
		return all
	}
	return f.probed[class]
}

// Field reports whether a variable of a data class is live.
func (f *Facts) Field(class vm.ClassID, slot int) bool { return f == nil || f.fields[class].Has(slot) }

// Ignores reports whether nothing depends on the result of the call whose method is named at a place,
// or on the test or subject of an if, while or switch expression that fills the place.
func (f *Facts) Ignores(place syntax.Place) bool { return f != nil && f.ignored[place] }

// Clock returns a currentTime that matters other than as the time of a reward.
func (f *Facts) Clock() (syntax.Place, bool) {
	if f == nil {
		return syntax.Place{}, false
	}
	return f.clock, f.clock.Source != nil
}

// Statistic returns a call that asks a monitor for its estimate, where the answer matters.
func (f *Facts) Statistic() (syntax.Place, bool) {
	if f == nil {
		return syntax.Place{}, false
	}
	return f.statistic, f.statistic.Source != nil
}

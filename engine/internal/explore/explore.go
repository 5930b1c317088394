// Package explore derives the Markov chain of a POOSL model, and solves it for the long-run results that a run estimates.
//
// Every step is the scheduler's own, taken on a [sim.Bench]. Processes share no data, so a state of the model is one
// local state for each process: its packed bytes, without what is dead (local.go). What a step does to one or two
// of those is worked out once for each way in which its draws can fall (step.go), and is then only looked up.
// The clock, continuous samples and the statistics of monitors are symbols (symbol.go), which the native methods pass on
// (natives.go) until something would depend on one. That is a refusal, unless it is a delay on an exponential sample.
//
// The states of the chain are those in which time passes. From each, all the steps of the instant that follows are laid
// out and folded into one transition (instant.go), with the rewards that they give (monitor.go). Processes that
// cannot meet within that instant go one after another, which changes no probability (focus.go).
// The results are sums over the stationary vector (results.go).
package explore

import (
	"context"
	"errors"
	"fmt"

	"sojourn/engine/guard"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/live"
	"sojourn/engine/internal/memory"
	"sojourn/engine/internal/probe"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// Options says what to solve for.
type Options struct {
	Run       sim.Options
	Probes    []*probe.Plan
	MaxStates int
	// Impatient gives up on a variable that looks unbounded, long before MaxStates is reached.
	Impatient bool
	Progress  func(kind.Progress)

	// Neither of these may change a result, which tests check.
	KeepDead, Interleave bool
}

// A Fault is a run-time error that the model can reach.
type Fault struct {
	*sim.Fault
	Path []kind.Step // a shortest one, whose last step fails
}

func (f *Fault) Error() string { return f.Message }

const suggestRun = "use Run to simulate it"

type explorer struct {
	Options
	ctx       context.Context //nolint:containedctx // an explorer lasts for one call
	bench     *sim.Bench
	processes []live.Process
	indexOf   map[string]int // of a process, by its path

	symbols
	monitors
	locals
	stepper
	scheduler
	grouping
	instant
	graph
	growth
	lengths
}

// An abort unwinds the exploration with its error.
type abort struct{ error }

func (e *explorer) refuse(place syntax.Place, advice, format string, args ...any) {
	panic(abort{&kind.Refusal{Place: place, Reason: fmt.Sprintf(format, args...), Advice: advice}})
}

func (e *explorer) checkCancelled() {
	if err := e.ctx.Err(); err != nil {
		panic(abort{err})
	}
}

func catch(work func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			err = cause.error
		default:
			err = guard.Caught(cause)
		}
	}()
	work()
	return nil
}

// Solve takes a program from [compile.ForSolving], which it uses up. The error is a [*kind.Refusal], a [*Fault],
// that of a probe, or that of the context.
func Solve(ctx context.Context, program *compile.Program, o Options) (solution *kind.Solution, err error) {
	e := &explorer{Options: o, ctx: ctx, indexOf: make(map[string]int)}
	run := sim.New(program, o.Run)
	defer context.AfterFunc(ctx, func() { run.Interrupted.Store(true) })()
	var start []*local
	err = catch(func() {
		start = e.build(run, program)
		e.exploreFrom(start)
		solution = e.solve(start)
	})
	if errors.Is(err, context.Canceled) && memory.IsExhausted(ctx) && start != nil {
		return nil, catch(e.refuseMemory)
	}
	if fault, ok := errors.AsType[*Fault](err); ok && start != nil {
		_ = catch(func() { e.trace(start, fault) }) // the fault stands without its path
	}
	return solution, err
}

// build makes the instances, and returns the first state.
func (e *explorer) build(run *sim.Run, program *compile.Program) []*local {
	if ports := program.System.Decl.Ports; len(ports) > 0 {
		e.refuse(program.System.Source.At(ports[0].Span), suggestRun, "the port %s leads out of the system, and what is out there is no part of the model", ports[0].Name)
	}
	e.bench = sim.NewBench(run)
	e.initSymbols()
	e.initLocals()
	e.initMonitors()
	e.replaceNatives()
	run.Symbols, run.Oracle = e, e
	run.Build(program.System)
	if fault := e.failure(); fault != nil {
		panic(abort{&Fault{Fault: fault}})
	} else if len(e.script) > 0 {
		e.refuse(e.placeOf(e.script[0].site), "draw it in the process's first step, or "+suggestRun, "a parameter of an instance is drawn at random")
	}
	e.bench = sim.NewBench(run)
	e.processes = e.bench.Built()
	all := make([]int, len(e.processes))
	for i, p := range e.processes {
		all[i], e.indexOf[p.Path] = i, i
	}
	if !e.KeepDead {
		e.bench.Facts = live.Analyse(program, e.processes, e.Probes)
	}
	e.initScheduler()
	e.attachProbes()
	e.samples = make([]sampling, len(all))
	start := make([]*local, len(all))
	e.putAway(all, start)
	e.resolveRewards()
	return start
}

func (e *explorer) placeOf(site vm.SiteID) syntax.Place { return e.bench.Sites[site].Place }

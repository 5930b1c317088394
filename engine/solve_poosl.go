package engine

import (
	"context"
	"errors"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/explore"
	"sojourn/engine/internal/sim"
	"sojourn/engine/kind"
)

func (m *Model) solvePOOSL(ctx context.Context, o SolveOptions) (*kind.Solution, error) {
	return m.solvePOOSLWith(ctx, o, false)
}

func (m *Model) solvePOOSLWith(ctx context.Context, o SolveOptions, keepDead bool) (*kind.Solution, error) {
	return m.explore(ctx, o, explore.Options{KeepDead: keepDead})
}

func (m *Model) explore(ctx context.Context, o SolveOptions, how explore.Options) (*kind.Solution, error) {
	measures, err := m.measuresOf(Options{Probes: o.Probes})
	if err != nil {
		return nil, err
	}
	if how.Run, err = m.simOptions(Options{Set: o.Set, WorkDir: o.WorkDir, AllowFiles: o.AllowFiles}, true); err != nil {
		return nil, err
	}
	defer func() { _ = how.Run.Host.Close() }() // it has only read
	how.Probes, how.MaxStates, how.Impatient, how.Progress = measures.plans, o.MaxStates, o.MaxStates == DefaultMaxStates, o.Progress
	program := compile.ForSolving(m.set, m.classes)
	solution, err := explore.Solve(ctx, program, how)
	if fault, ok := errors.AsType[*explore.Fault](err); ok {
		failure := describeFault(fault.Fault, program.Sites)
		failure.Path = fault.Path
		return nil, failure
	}
	return solution, err
}

// Follow takes the path to a deadlock of a [Solution], and leaves the run there. The run must be a fresh one of the model
// that was solved, with the same settings. With [Options.History] it can then go back and forth along the path.
func (r *Run) Follow(d kind.Deadlock) error {
	r.prepareControl()
	for _, step := range d.Path {
		cue, err := sim.ParseCue(step.Choices)
		if err == nil {
			err = r.intervene(func(run *sim.Run) error { return run.Follow(cue) }, false)
		}
		if err != nil {
			return err
		}
	}
	r.sim.World.Flush()
	return nil
}

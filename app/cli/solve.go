package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/numeral"
	"sojourn/app/internal/solved"
	"sojourn/engine"
	"sojourn/engine/kind"
)

// solverFlags belong to every command that may solve a model.
type solverFlags struct {
	method    string
	maxStates int
}

func (f *solverFlags) addSolverTo(flags *pflag.FlagSet) {
	flags.StringVar(&f.method, "method", "", "solve by the method `NAME` (default: the best that applies; 'sojourn solve --help' lists them)")
	flags.IntVar(&f.maxStates, "max-states", 0, "refuse a chain of more than `N` states (default "+numeral.Grouped(engine.DefaultMaxStates)+")")
}

func (f *solverFlags) validateSolver(cmd *cobra.Command) error {
	if cmd.Flag("max-states").Changed && f.maxStates < 1 {
		return fmt.Errorf("--max-states must be above 0, not %d", f.maxStates)
	}
	return nil
}

func (f *solverFlags) hasSolverFlags() bool { return f.method != "" || f.maxStates != 0 }

// solveOptions asks the solver about the model that a run with these options would simulate.
func (f *solverFlags) solveOptions(o engine.Options) engine.SolveOptions {
	return engine.SolveOptions{Method: f.method, MaxStates: f.maxStates, Set: o.Set, Probes: o.Probes, Requirements: o.Requirements, AllowFiles: o.AllowFiles}
}

func solveCommand(c console) *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Compute a model's long-run results, without simulating",
		Long: "Compute a model's long-run results, from its Markov chain or by another method of its kind.\n" +
			"A model that the method cannot take is refused, with the line and the reason.\n" + methodList(),
		Example: "  sojourn solve queue.poosl --set Server.K=8 --require 'Loss < 0.01'\n  sojourn solve chain.toml --method reduction --json -",
		Args:    oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := cmp.Or(f.validateSolver(cmd), f.options.Validate()); err != nil {
				return err
			}
			return asFault(solve(c, args[0], &f))
		},
	}
	flags := cmd.Flags()
	f.modelFlags.addTo(flags, "print no table and no progress")
	f.addSettingsTo(flags)
	f.addSolverTo(flags)
	f.addProbesTo(flags)
	flags.Var((*requirements)(&f.options.Requirements), "require", "judge a result, as in 'Jobs < 5', and exit with 1 if that is violated (repeatable)")
	flags.BoolVar(&f.showsAll, "all", false, "print every result, class, step and row, however many there are")
	return cmd
}

func methodList() string {
	var text strings.Builder
	for _, k := range engine.Kinds() {
		fmt.Fprintf(&text, "\nMethods for kind = %q:\n", k.Name)
		for _, m := range k.Methods {
			fmt.Fprintf(&text, "  %-14s %s\n", m.Name, m.Summary)
		}
	}
	return strings.TrimSuffix(text.String(), "\n")
}

type solutionJSON struct{ jsonout.Solution }

func (solutionJSON) isReport() {}

func solve(c console, path string, f *runFlags) error {
	out, err := prepareJSON(c, f.jsonPath, path)
	if err != nil {
		return err
	}
	began := time.Now()
	solution, err := f.loadAndSolve(c, path)
	if err != nil {
		return errors.Join(out.write(solutionJSON{jsonout.Unsolved(f.method, err)}), err)
	}
	text := solutionText{showsAll: f.showsAll}
	if !f.quiet && f.jsonPath != toStdout {
		c.printf("%s%s (%.2f s).\n", text.of(solution), strings.TrimSuffix(solved.Summary(solution), "."), time.Since(began).Seconds())
	} else if !solution.Exact {
		c.warnf("%s\n", solved.Summary(solution))
	}
	c.warnf("%s", text.remarks(solution))
	isViolated := warnOfUnmetBy(c, solution)
	if err := errors.Join(out.write(solutionJSON{jsonout.NewSolution(solution)}), f.page.writeSolution(solution)); err != nil || isViolated {
		return fault{err}
	}
	return nil
}

// loadAndSolve solves a model with the probes and requirements that are saved with it.
func (f *runFlags) loadAndSolve(c console, path string) (*kind.Solution, error) {
	model, options, err := f.loadWithSaved(c, path)
	if err != nil {
		return nil, err
	}
	return solveShowingProgress(c, model, f.solveOptions(options), f.quiet)
}

// An interruption ends a command whose solver was stopped. Unlike a run, that has no results so far.
type interruption struct{ error }

func (interruption) Error() string   { return "the solver was interrupted, so there are no results" }
func (i interruption) Unwrap() error { return i.error }

// whileSolving lends a solver a context that Ctrl-C cancels, and a place for its progress.
func whileSolving(c console, quiet bool, work func(context.Context, func(kind.Progress)) error) error {
	ctx, stop := untilSignal()
	defer stop()
	var lock sync.Mutex // a solver may have several goroutines
	tally := newTally(c, quiet, "")
	defer tally.line.finish()
	err := work(ctx, func(p kind.Progress) {
		lock.Lock()
		defer lock.Unlock()
		tally.tell(func() string { return solved.Progress(p) })
	})
	if errors.Is(err, context.Canceled) {
		return interruption{err}
	}
	return err
}

func solveShowingProgress(c console, model *engine.Model, o engine.SolveOptions, quiet bool) (solution *kind.Solution, err error) {
	err = whileSolving(c, quiet, func(ctx context.Context, progress func(kind.Progress)) (err error) {
		o.Progress = progress
		solution, err = model.Solve(ctx, o)
		return err
	})
	return solution, err
}

// warnOfUnmetBy reports the requirements that a solution does not meet, and whether they fail the command.
func warnOfUnmetBy(c console, s *kind.Solution) (fails bool) {
	for _, j := range s.Requirements {
		if j.Verdict != string(engine.Met) {
			c.warnf("the requirement %s is %s\n", j.Requirement, j.Verdict)
		}
	}
	return slices.ContainsFunc(s.Requirements, func(j kind.Judgement) bool { return j.Verdict == string(engine.Violated) })
}

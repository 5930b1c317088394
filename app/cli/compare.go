package cli

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/solved"
	"sojourn/engine"
	"sojourn/engine/kind"
)

func compareCommand(c console) *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "compare FILE",
		Short: "Solve a model and simulate it, and show both answers side by side",
		Long: "Solve a model, simulate it, and show both answers side by side.\n" +
			"The exit status is 1 if the run contradicts an exact value. An approximation is given its relative error instead.",
		Example: "  sojourn compare queue.poosl --accuracy 0.99",
		Args:    oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := cmp.Or(refuseZeroGoals(cmd), f.validateReplications(cmd), f.validateSolver(cmd), f.options.Validate()); err != nil {
				return err
			}
			if err := f.solveFirst(c, args[0], false); err != nil {
				return asFault(err)
			}
			return f.run(c, args[0])
		},
	}
	flags := cmd.Flags()
	f.addTo(flags, "print only the model's console on standard output, and no progress")
	f.addGoalsTo(flags)
	f.addSolverTo(flags)
	f.addReplicationsTo(flags)
	f.addJobsTo(flags)
	flags.Var((*requirements)(&f.options.Requirements), "require", "judge a result, as in 'Jobs < 5', and exit with 1 if that is violated (repeatable)")
	flags.BoolVar(&f.options.KeepGoing, "keep-going", false, "do not stop when the monitors are accurate")
	flags.BoolVar(&f.showsAll, "all", false, "print every result, however many there are")
	return cmd
}

// An answer is what the solver said, to stand beside a run. The zero answer was never asked for.
type answer struct {
	solution *kind.Solution
	refusal  string
}

// solveFirst finds the answer that will stand beside the run, so that a refusal does not come after hours of simulation.
func (f *runFlags) solveFirst(c console, path string, bearsRefusal bool) error {
	out, err := prepareJSON(c, f.jsonPath, path)
	if err != nil {
		return err
	}
	f.answer.solution, err = f.loadAndSolve(c, path)
	switch refusal, isRefusal := errors.AsType[*kind.Refusal](err); {
	case isRefusal && bearsRefusal:
		c.warnf("%s\n", describe(refusal))
		f.answer.refusal = refusal.Error()
	case err != nil:
		report := failedRunJSON(f.options.Seed, err)
		if isRefusal {
			report.Refusal = refusal.Error()
		} else if errors.Is(err, context.Canceled) {
			report.Stop, report.Problems = engine.Interrupted, nil
		}
		return errors.Join(out.write(report), err)
	}
	return nil
}

func (a answer) json(report engine.Report) jsonout.Beside {
	return jsonout.NewBeside(a.solution, a.refusal, report)
}

// settle gives a report the verdicts of the exact values, where those decide.
func (a answer) settle(report *engine.Report) {
	if a.solution == nil {
		return
	}
	for i, j := range report.Requirements {
		for _, exact := range a.solution.Requirements {
			if exact.Requirement == j.String() && exact.Verdict != string(engine.Undecided) {
				report.Requirements[i].Verdict = engine.Verdict(exact.Verdict)
			}
		}
	}
}

// table sets the two answers side by side, first the results on which they disagree.
func (a answer) table(text solutionText, report engine.Report) string {
	all := engine.Compare(a.solution, report)
	rank := func(c engine.Comparison) int {
		switch {
		case c.Agreement == engine.Disagrees && !c.Approximate:
			return 0
		case math.IsNaN(c.Simulated.Value) && !c.Exact.Headline:
			return 3
		case c.Exact.Headline:
			return 1
		}
		return 2
	}
	slices.SortStableFunc(all, func(a, b engine.Comparison) int { return rank(a) - rank(b) })
	comparisons, rest := shown(text, all, mostLines, "results")
	rows := [][]string{{"Result", solved.Heading(a.solution), "Simulated", "Interval", "Difference", "Agreement"}}
	for _, c := range comparisons {
		value, interval := estimateTexts(c.Simulated)
		agreement := solved.Agreement(c)
		if c.Note != "" && c.Agreement != engine.Agrees {
			agreement += ": " + c.Note
		}
		rows = append(rows, []string{c.Name, solved.Number(c.Exact.Value), value, interval, solved.Difference(c), agreement})
	}
	return aligned("", rows) + rest
}

// conclude says what the comparison comes to, and whether that fails the command.
func (f *runFlags) conclude(c console, report engine.Report) (fails bool) {
	s := f.answer.solution
	if s == nil {
		return false
	}
	comparisons := engine.Compare(s, report)
	fails = len(solved.Disagreeing(comparisons)) > 0
	if ending := solved.Summary(s) + "\n" + solved.Conclusion(comparisons); !f.quiet && f.jsonPath != toStdout {
		c.printf("%s\n", ending)
	} else if fails || !s.Exact {
		c.warnf("%s\n", ending)
	}
	c.warnf("%s", solutionText{f.showsAll}.remarks(s))
	return fails
}

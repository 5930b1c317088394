package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/numeral"
	"sojourn/engine/study"
)

func sweepCommand(c console) *cobra.Command {
	var (
		f       sweepFlags
		csvPath string
		fresh   bool
		cluster slurmFlags
	)
	cmd := &cobra.Command{
		Use:   "sweep FILE [--vary NAME=VALUES]",
		Short: "Simulate or solve a model at many values of its parameters",
		Long: "Simulate a model at every point of a grid, a CSV file or a saved study, and name the feasible and the best designs.\n" +
			"Each finished point is on disk at once: after Ctrl-C or a crash, the same command goes on from there.",
		Example: "  sojourn sweep queue.poosl --vary Server.K=1:8:1 --vary Source.Lambda=2,3 --csv loss.csv\n" +
			"  sojourn sweep queue.poosl --vary Server.K=1:20:1 --require 'Loss < 0.01' --minimise Server.K",
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			out := sweepOutputs{console: c, jsonPath: f.jsonPath, csvPath: csvPath}
			if err := out.validate(); err != nil {
				return err
			}
			s, err := f.resolve(c, cmd, args[0])
			if failure, ok := errors.AsType[fault](err); ok {
				return fault{out.writeFailure(f.options.Seed, failure.cause, args[0], f.rows, f.options.PortsFile)}
			} else if err != nil {
				return err
			}
			s.Fresh = fresh
			if s.Executor, err = cluster.executor(); err != nil {
				return asFault(err)
			}
			return asFault(runSweep(c, s, out, f.quiet))
		},
	}
	flags := cmd.Flags()
	f.addTo(flags, "print no table and no progress")
	f.addPlanTo(flags)
	f.addJobsTo(flags)
	cluster.addTo(cmd)
	flags.StringVar(&csvPath, "csv", "", "write a row for each point and result to the file `OUT`, or to standard output if it is -")
	flags.BoolVar(&fresh, "fresh", false, "discard the points that are stored, and start again")
	return cmd
}

func runSweep(c console, s study.Sweep, out sweepOutputs, quiet bool) (err error) {
	if err := out.check(s); err != nil {
		return err
	}
	st, err := s.Prepare()
	if err != nil {
		return out.writeFailure(s.Plan.Seed, withFolderAdvice(err, s.Folder))
	}
	defer func() { err = errors.Join(err, st.Close()) }()
	if aside := st.MovedAside(); aside != "" {
		c.warnf("The model has changed, so its earlier results are now in %s.\n", aside)
	}
	resumed := st.Done()
	if resumed > 0 && resumed < st.Len() && !quiet {
		c.warnf("Going on after %s of %s.\n", numeral.Grouped(int64(resumed)), numeral.Counted(st.Len(), "point"))
	}
	ctx, stop := untilSignal()
	defer stop()
	table, failures := newSweepTable(s.Plan, st.Parameters()), failureLog{}
	tally, began := newTally(c, quiet, "points"), time.Now()
	summary, runErr := st.Run(ctx, func(p study.Point) error {
		table.add(p)
		failures.add(p)
		return nil
	}, showProgress(tally, s.Executor))
	tally.line.finish()
	interrupted := errors.Is(runErr, context.Canceled)
	if interrupted {
		runErr = nil
	}

	if !quiet && !out.usesStdout() && summary.Points > 0 {
		c.printf("%s\n%s\n", table.text(summary), summary.Conclusion())
		c.printf("%s\n", sweepEnding(s, resumed, time.Since(began)))
	}
	failures.print(c)
	noneFeasible := summary.Missing == 0 && summary.Infeasible > 0 && summary.Feasible+summary.Undecided == 0
	if noneFeasible && (quiet || out.usesStdout()) {
		c.warnf("no point meets the requirements\n")
	}
	writeErr := out.write(st, jsonout.Sweep{Model: s.Model, Plan: s.Plan, Summary: summary, Interrupted: interrupted, Failure: runErr})
	if interrupted {
		c.warnf("%s\n", howToGoOn(s, summary))
	}
	if err := errors.Join(runErr, writeErr); err != nil || summary.Failed > 0 || noneFeasible {
		return fault{err}
	}
	return nil
}

// withFolderAdvice says what to do about a store that cannot be written.
func withFolderAdvice(err error, folder string) error {
	if (errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)) && checkFolder(folder) != nil {
		return fmt.Errorf("%w; name a folder that you may write to with --folder DIR", err)
	}
	return err
}

func sweepEnding(s study.Sweep, resumed int, elapsed time.Duration) string {
	earlier := ""
	if resumed > 0 {
		earlier = fmt.Sprintf("%s from an earlier run, ", numeral.Grouped(int64(resumed)))
	}
	return fmt.Sprintf("Stored in %s (%sseed %d, %.2f s).", s.Folder, earlier, s.Plan.Seed, elapsed.Seconds())
}

func howToGoOn(s study.Sweep, summary study.Summary) string {
	command := "The same command"
	if s.Fresh {
		command += " without --fresh"
	}
	return fmt.Sprintf("Interrupted with %s to go. %s goes on from here.", numeral.Counted(summary.Missing, "point"), command)
}

// A failureLog keeps the first points that failed or that the solver has a word on, and counts the rest.
type failureLog struct {
	lines            []string
	failed, remarked int // beyond those
}

func (l *failureLog) add(p study.Point) {
	const mostLines = 10
	line := ""
	switch names := p.Disagreements(); {
	case p.Failure != "":
		line = "failed: " + p.Failure
	case p.Refusal != "":
		line = "is not solved: " + p.Refusal
	case len(names) > 0:
		line = "disagrees with the exact value of " + strings.Join(names[:min(len(names), mostColumns)], ", ")
	case p.Solution != nil && len(p.Solution.Warnings) > 0:
		line = "has a warning: " + p.Solution.Warnings[0]
	default:
		return
	}
	if len(l.lines) < mostLines {
		l.lines = append(l.lines, p.Label()+" "+line)
	} else if p.Failure != "" {
		l.failed++
	} else {
		l.remarked++
	}
}

func (l *failureLog) print(c console) {
	for _, line := range l.lines {
		c.warnf("%s\n", line)
	}
	if l.failed > 0 {
		c.warnf("%s more failed; --csv and --json give each cause\n", numeral.Grouped(int64(l.failed)))
	}
	if l.remarked > 0 {
		c.warnf("%s more have a refusal, a disagreement or a warning, which --json gives\n", numeral.Grouped(int64(l.remarked)))
	}
}

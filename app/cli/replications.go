package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/study"
)

// replicationFlags belong to the commands that make many runs of a model.
type replicationFlags struct {
	replications, jobs int
	captures           []study.Capture
}

func (f *replicationFlags) addReplicationsTo(flags *pflag.FlagSet) {
	flags.IntVar(&f.replications, "replications", 0, "make `N` independent runs, and give intervals across them")
	flags.Var(parsed(&f.captures, "NAME=REGEX", study.ParseCapture), "capture", `make a result of a number on the console, as in 'Cost=cost: (\S+)' (repeatable)`)
}

func (f *replicationFlags) addJobsTo(flags *pflag.FlagSet) {
	flags.IntVar(&f.jobs, "jobs", 0, "make `N` runs at once (default: one for each core)")
}

func (f *replicationFlags) validateReplications(cmd *cobra.Command) error {
	if cmd.Flag("replications").Changed && (f.replications < 1 || f.replications > study.MaxPoints) {
		return fmt.Errorf("--replications must be from 1 to %s, not %d", numeral.Grouped(study.MaxPoints), f.replications)
	}
	if f.jobs < 0 {
		return fmt.Errorf("--jobs must be positive, not %d", f.jobs)
	}
	return nil
}

// replicationsJSON is the report of a run, whose results are across the replications.
type replicationsJSON struct {
	runJSON
	Replications int `json:"replications"` // those that are done
}

// replicate is simulate for many independent runs.
func replicate(c console, path string, f *runFlags) error {
	if f.replications == 0 {
		return errors.New("--capture needs --replications N: one run gives a number without an interval, which its console has")
	} else if f.tracePath != "" {
		return errors.New("--trace follows one run, so it cannot go with --replications")
	}
	if err := f.options.Validate(); err != nil {
		return err
	}
	out, err := prepareJSON(c, f.jsonPath, path)
	if err != nil {
		return asFault(err)
	}
	r := study.Replications{N: f.replications, Jobs: f.jobs, Captures: f.captures}
	if r.Model, r.Options, err = f.loadWithSaved(c, path); err != nil {
		return asFault(errors.Join(out.write(failedRunJSON(f.options.Seed, err)), err))
	}
	ctx, stop := untilSignal()
	defer stop()
	tally, began, done := newTally(c, f.quiet, "replications"), time.Now(), 0
	r.Folder = replicationsFolder(c, path, r)
	r.Options.Stdout, r.Options.Stderr = f.page.overhear(tally.line.modelConsole())
	r.Progress = func(n int) {
		done = n
		tally.update(n, 0, r.N)
	}
	report, err := r.Run(ctx)
	tally.line.finish()
	if err != nil && !errors.Is(err, context.Canceled) {
		failed := failedRunJSON(f.options.Seed, err)
		if failure, ok := errors.AsType[*study.RunFailure](err); ok {
			failed.Notes = append(failed.Notes, fmt.Sprintf("the replication with seed %d failed; --seed %[1]d without --replications repeats it", failure.Seed))
			c.warnf("%s\n", failed.Notes[len(failed.Notes)-1])
		}
		return asFault(errors.Join(out.write(failed), err))
	}
	f.answer.settle(&report)
	if !f.quiet && f.jsonPath != toStdout {
		f.printTables(c, report, tally.line.wroteOutput())
		runs := numeral.Counted(done, "replication")
		if report.Stop == engine.Interrupted {
			runs = fmt.Sprintf("Interrupted after %d of %s", done, numeral.Counted(r.N, "replication"))
		}
		c.printf("%s, with %s steps in all (seed %d, %.2f s).\n", runs, numeral.Grouped(report.Steps), report.Seed, time.Since(began).Seconds())
	}
	disagrees := f.conclude(c, report)
	if _, err := os.Stat(r.Folder); err == nil && !f.quiet {
		c.warnf("What each replication printed and wrote is in %s.\n", r.Folder)
	}
	for _, note := range report.Notes {
		c.warnf("%s\n", note)
	}
	isUnmet := warnOfUnmet(c, report)
	if err := errors.Join(out.write(replicationsJSON{runJSON{jsonout.NewRun(report), f.answer.json(report)}, done}), f.page.writeRun(report, done)); err != nil || isUnmet || disagrees {
		return fault{err}
	}
	return nil
}

// replicationsFolder differs with the options, so that commands side by side leave each other's files alone.
func replicationsFolder(c console, path string, r study.Replications) string {
	o := r.Options
	folder := workingStore(path, study.Plan{
		Name: "replications", Set: o.Set, Seed: o.Seed, Until: o.Until, Steps: o.Steps, Accuracy: o.Accuracy, Confidence: o.Confidence,
		Precision: o.Precision, Estimator: o.Estimator, Replications: r.N, Probes: o.Probes, Captures: r.Captures,
	})
	if checkFolder(folder) != nil {
		c.warnf("The working folder cannot be written to, so files that the model writes are not kept.\n")
		return ""
	}
	return folder
}

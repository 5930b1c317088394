package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

func runCommand(c console) *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run FILE",
		Short: "Simulate a model until its monitors are accurate",
		Long: "Simulate a model until its monitors are accurate, nothing can happen any more, or a limit is reached.\n" +
			"Ctrl-C prints the results so far.",
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := cmp.Or(refuseZeroGoals(cmd), f.validateReplications(cmd)); err != nil {
				return err
			}
			return f.run(c, args[0])
		},
	}
	flags, o := cmd.Flags(), &f.options
	f.addTo(flags, "print only the model's console on standard output, and no progress")
	f.addGoalsTo(flags)
	f.addReplicationsTo(flags)
	f.addJobsTo(flags)
	flags.Var((*requirements)(&o.Requirements), "require", "judge a result by its interval, as in 'Jobs < 5', and exit with 1 if that is violated (repeatable)")
	flags.BoolVar(&o.KeepGoing, "keep-going", false, "do not stop when the monitors are accurate")
	flags.StringVar(&o.PortsFile, "ports", "", "the `INI` file for the system's ports (default: the one beside the model)")
	flags.StringVar(&f.tracePath, "trace", "", "write a line of JSON for each message and time advance to the file `OUT`")
	return cmd
}

// run makes one run or several, with what is saved beside the model.
func (f *runFlags) run(c console, path string) error {
	if f.replications > 0 || len(f.captures) > 0 {
		return replicate(c, path, f)
	}
	f.usesSaved = true
	return simulate(c, path, f, 0)
}

// simulate runs a model to its end, or for at most wallLimit if that is not 0.
func simulate(c console, path string, f *runFlags, wallLimit time.Duration) error {
	if err := f.options.Validate(); err != nil {
		return err
	}
	out, err := prepareJSON(c, f.jsonPath, path)
	if err != nil {
		return asFault(err)
	}
	line := newProgressLine(c, f.quiet)
	trace := &traceFile{path: f.tracePath}
	run, err := start(c, path, f, line, trace)
	if err != nil {
		return asFault(errors.Join(out.write(failedRunJSON(f.options.Seed, err)), err, trace.close()))
	}
	defer interruptOnSignal(run)()
	if wallLimit > 0 {
		defer time.AfterFunc(wallLimit, run.Interrupt).Stop()
	}
	began := time.Now()
	stall := stallWarning{line: line, last: began}
	stuck := newStuckWarning(line, began)
	for pace := newPace(); run.Advance(pace.next()) == engine.Running; {
		line.update(run)
		stall.update(run)
		stuck.update(run)
	}
	elapsed := time.Since(began)
	report := run.Report()
	f.answer.settle(&report)
	closeErr := errors.Join(run.Close(), trace.close())
	line.finish()

	if report.Error != nil {
		c.warnf("%s\n", report.Error.Detail())
	}
	if !f.quiet && f.jsonPath != toStdout {
		f.printResults(c, report, elapsed, line.wroteOutput())
	}
	disagrees := f.conclude(c, report)
	for _, note := range report.Notes {
		if (note != report.Stalled || !stall.isGiven) && !slices.Contains(stuck.foretold, note) {
			c.warnf("%s\n", note)
		}
	}
	isUnmet := warnOfUnmet(c, report)
	if err := errors.Join(closeErr, out.write(runJSON{jsonout.NewRun(report), f.answer.json(report)}), f.page.writeRun(report, 0)); err != nil || report.Error != nil || isUnmet || disagrees {
		return fault{err}
	}
	return nil
}

func start(c console, path string, f *runFlags, line *progressLine, trace *traceFile) (*engine.Run, error) {
	model, err := loadRunnable(c, path, f.load)
	if err != nil {
		return nil, err
	}
	options := f.options
	if f.usesSaved {
		if err := addSaved(c, model, &options); err != nil {
			return nil, err
		}
	}
	options.Stdout, options.Stderr = f.page.overhear(line.modelConsole())
	if trace.path == "" {
		return model.Start(options)
	}
	if err := trace.open(model, f); err != nil {
		return nil, err
	}
	options.Trace = trace.file
	run, err := model.Start(options)
	if err != nil {
		return nil, err
	}
	if err := trace.empty(); err != nil {
		return nil, errors.Join(err, run.Close())
	}
	return run, nil
}

// loadWithSaved loads a model, and returns the options with the probes and requirements that are saved with it.
func (f *runFlags) loadWithSaved(c console, path string) (*engine.Model, engine.Options, error) {
	options := f.options
	model, err := loadRunnable(c, path, f.load)
	if err == nil {
		err = addSaved(c, model, &options)
	}
	return model, options, err
}

// loadErrors are the errors of a model, which have been printed.
type loadErrors struct{ model *engine.Model }

func (e loadErrors) Error() string {
	return fmt.Sprintf("%s has %s", e.model.Path(), numeral.Counted(len(e.model.Problems()), "error"))
}

func (e loadErrors) Problems() []syntax.Problem { return e.model.Problems() }

func loadRunnable(c console, path string, o engine.LoadOptions) (*engine.Model, error) {
	model, err := engine.Load(path, o)
	if err != nil || !model.HasErrors() {
		return model, err
	}
	for _, problem := range model.Problems() {
		c.warnf("%s\n", problem.Detail())
	}
	return nil, loadErrors{model}
}

// interruptOnSignal ends the run at the first Ctrl-C. A second one ends the program as usual.
func interruptOnSignal(run *engine.Run) (stop func()) {
	signals, done := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		defer signal.Stop(signals)
		select {
		case <-signals:
			run.Interrupt()
		case <-done:
		}
	}()
	return func() { close(done) }
}

// A pace sizes the slices of a run, so that console output and progress appear promptly however slow the steps are.
type pace struct {
	steps int64
	last  time.Time
}

func newPace() *pace { return &pace{steps: 1, last: time.Now()} }

func (p *pace) next() int64 {
	const slice, most = 40 * time.Millisecond, 1 << 22
	now := time.Now()
	if took := now.Sub(p.last); took < slice/2 {
		p.steps = min(2*p.steps, most)
	} else if took > 2*slice {
		p.steps = max(1, p.steps/int64(took/slice))
	}
	p.last = now
	return p.steps
}

package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/kind"
	"sojourn/engine/study"
	"sojourn/plots"
)

type coverageFlags struct {
	runFlags
	study    study.Coverage
	plotPath string
}

func coverageCommand(c console) *cobra.Command {
	var f coverageFlags
	cmd := &cobra.Command{
		Use:   "coverage FILE [--truth NAME=VALUE]",
		Short: "Measure how often a monitor's interval holds its true value",
		Long: "Run a model with many seeds, score each named monitor when it first turns accurate,\n" +
			"and report the share of its intervals that hold the true value.\n" +
			"Without --truth, the true values come from the solver. Ctrl-C prints the results so far.",
		Example: "  sojourn coverage queue.poosl --truth Wait=1 --runs 500 --plot ladder.svg",
		Args:    oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.validate(cmd); err != nil {
				return err
			}
			return asFault(f.measure(c, args[0]))
		},
	}
	flags := cmd.Flags()
	f.addTo(flags, "print no table and no progress")
	f.addGoalsTo(flags)
	f.addSolverTo(flags)
	flags.Var((*truths)(&f.study.Truths), "truth", "the true value of a monitor or probe (repeatable; default: the exact values of the solver)")
	flags.IntVar(&f.study.Runs, "runs", 200, "make `N` runs, with seeds that count on from --seed")
	flags.IntVar(&f.study.Jobs, "jobs", 0, "make `N` runs at once (default: one for each core)")
	flags.StringVar(&f.plotPath, "plot", "", "draw the intervals to the file `OUT`, which ends in .svg, .png, .pdf or .csv")
	return cmd
}

// truths is the value of --truth.
type truths []study.Truth

func (t *truths) String() string { return "" }
func (t *truths) Type() string   { return "NAME=VALUE" }

func (t *truths) Set(text string) error {
	at := strings.LastIndex(text, "=") // a monitor's name may have one too
	name := strings.TrimSpace(text[:max(at, 0)])
	value, err := strconv.ParseFloat(strings.TrimSpace(text[at+1:]), 64)
	if name == "" || err != nil {
		return errors.New("write it as NAME=VALUE, with a number for the value")
	}
	*t = append(*t, study.Truth{Name: name, Value: value})
	return nil
}

func (f *coverageFlags) plotFormat() string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(f.plotPath), "."))
}

func (f *coverageFlags) validate(cmd *cobra.Command) error {
	if len(f.study.Truths) > 0 && f.hasSolverFlags() {
		return errors.New("--method and --max-states are for true values from the solver, and cannot go with --truth")
	}
	if f.plotPath != "" && !slices.Contains([]string{"svg", "png", "pdf", "csv"}, f.plotFormat()) {
		return fmt.Errorf("cannot tell what to write to %s: its name must end in .svg, .png, .pdf or .csv", f.plotPath)
	}
	experiment := f.study
	if experiment.Options = f.options; len(experiment.Truths) == 0 {
		experiment.Truths = []study.Truth{{}} // the solver is yet to give them
	}
	return cmp.Or(refuseZeroGoals(cmd), f.validateSolver(cmd), experiment.Validate())
}

func (f *coverageFlags) measure(c console, path string) error {
	out, err := prepareJSON(c, f.jsonPath, path)
	if err != nil {
		return err
	}
	if err := f.prepare(c, path); err != nil {
		return errors.Join(out.write(failedRunJSON(f.options.Seed, err)), err)
	}
	ctx, stop := untilSignal()
	defer stop()
	line, began := newProgressLine(c, f.quiet), time.Now()
	f.study.Progress = func(done int, sofar []study.Score) {
		if line.isDue() {
			line.show(coverageProgress(done, f.study.Runs, sofar, time.Since(began)))
		}
	}
	f.study.Stuck = func(r engine.Result) {
		line.finish()
		c.warnf("%s may never become accurate, and the runs wait for it: %s\n", r.Name, r.Waiting)
	}
	scores, err := f.study.Run(ctx)
	line.finish()

	report := coverageReport{stop: engine.Finished, seed: f.options.Seed, planned: f.study.Runs, scores: scores}
	if errors.Is(err, context.Canceled) {
		report.stop, err = engine.Interrupted, nil
	} else if err != nil {
		report.stop, report.failure = engine.Failed, err
	}
	if !f.quiet && f.jsonPath != toStdout && (err == nil || report.runs() > 0) {
		c.printf("%s\n%s\n", coverageTable(scores), report.ending(time.Since(began)))
	}
	for _, note := range report.notes() {
		c.warnf("%s\n", note)
	}
	if err != nil {
		c.warnf("%s\n", describe(err))
	}
	if writeErr := errors.Join(out.write(report.json()), f.plot(report)); writeErr != nil || err != nil {
		return fault{writeErr}
	}
	return nil
}

// prepare loads the model, and finds out before the runs whether the plot has somewhere to go.
func (f *coverageFlags) prepare(c console, path string) (err error) {
	if f.study.Model, f.study.Options, err = f.loadWithSaved(c, path); err != nil {
		return err
	}
	if refuseOverwrite(f.study.Model, f.plotPath) != nil {
		return fmt.Errorf("--plot %s would overwrite a file of the model", f.plotPath)
	}
	if folder, err := os.Stat(filepath.Dir(f.plotPath)); err != nil || !folder.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", f.plotPath, filepath.Dir(f.plotPath))
	}
	if len(f.study.Truths) > 0 {
		return nil
	}
	return f.solveForTruths(c)
}

func (f *coverageFlags) solveForTruths(c console) error {
	var notes []string
	err := whileSolving(c, f.quiet, func(ctx context.Context, progress func(kind.Progress)) (err error) {
		solving := engine.SolveOptions{Method: f.method, MaxStates: f.maxStates, Progress: progress}
		f.study.Truths, notes, err = study.Truths(ctx, f.study.Model, f.study.Options, solving)
		return err
	})
	for _, note := range notes {
		c.warnf("%s\n", note)
	}
	if err != nil && !errors.Is(err, context.Canceled) {
		c.warnf("The solver gives no true values here, so give each with --truth NAME=VALUE.\n")
	}
	return err
}

func (f *coverageFlags) plot(report coverageReport) error {
	if f.plotPath == "" || report.runs() == 0 {
		return nil
	}
	var ladders []plots.Figure
	for _, score := range report.scores {
		ladders = append(ladders, plots.Ladder(score))
	}
	figure := plots.Grid(1, ladders...)
	var content bytes.Buffer
	if err := figure.Write(&content, f.plotFormat(), plots.Light(), figure.Size()); err != nil {
		return err
	}
	return document.WriteFile(f.plotPath, content.Bytes())
}

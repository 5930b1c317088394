package cli

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/report"
	"sojourn/app/internal/sweep"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/kind"
	"sojourn/engine/study"
)

type reportFlags struct {
	sweepFlags
	out, csvPath string
	fresh        bool
}

func reportCommand(c console) *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report FILE [-o OUT]",
		Short: "Run a model or a sweep, and write it up as one HTML page",
		Long: "Do what run does, with --solve what compare does, or with --vary, --rows or --study what sweep does,\n" +
			"and write one self-contained HTML page with the results, verdicts, plots, parameters and diagrams, and the command that repeats it.",
		Example: "  sojourn report mm1.poosl\n  sojourn report queue.poosl --vary Server.K=1:8:1 --require 'Loss < 0.01' -o sizing.html",
		Args:    oneFile,
		RunE:    func(cmd *cobra.Command, args []string) error { return f.report(c, cmd, args[0]) },
	}
	flags := cmd.Flags()
	f.addTo(flags, "print no table and no progress")
	f.addPlanTo(flags)
	f.addJobsTo(flags)
	flags.Lookup("study").Usage = "report the study `NAME` that is saved beside the model"
	flags.Lookup("require").Usage = "judge a result by its interval, as in 'Loss < 0.01' (repeatable)"
	flags.StringVarP(&f.out, "output", "o", "", "the page `OUT`, which ends in .html (default: the model's name, in the current folder)")
	flags.BoolVar(&f.options.KeepGoing, "keep-going", false, "do not stop a run when the monitors are accurate")
	flags.StringVar(&f.csvPath, "csv", "", "also write the points of a sweep to the file `OUT`, or to standard output if it is -")
	flags.BoolVar(&f.fresh, "fresh", false, "discard the points of a sweep that are stored, and start again")
	return cmd
}

func (f *reportFlags) isSweep() bool { return len(f.vary) > 0 || f.rows != "" || f.studyName != "" }

func (f *reportFlags) validate(cmd *cobra.Command) error {
	for _, name := range []string{"minimise", "maximise", "folder", "fresh", "csv"} {
		if cmd.Flag(name).Changed && !f.isSweep() {
			return fmt.Errorf("--%s is for a sweep: add --vary, --rows or --study", name)
		}
	}
	switch {
	case f.options.KeepGoing && f.isSweep():
		return errors.New("--keep-going is for a run, and cannot go with --vary, --rows or --study")
	case !slices.Contains([]string{".html", ".htm"}, strings.ToLower(filepath.Ext(f.out))):
		return fmt.Errorf("the page's name must end in .html, and %s does not", f.out)
	case isSameFile(f.out, f.jsonPath) || isSameFile(f.out, f.csvPath):
		return fmt.Errorf("the page and --json or --csv cannot be the same file, %s", f.out)
	}
	if !f.isSweep() {
		if err := f.refuseIdleFlags(cmd, f.override(cmd, study.Plan{})); err != nil {
			return err
		}
	}
	return errors.Join(refuseZeroGoals(cmd), f.validateReplications(cmd), f.validateSolver(cmd), f.options.Validate())
}

func (f *reportFlags) report(c console, cmd *cobra.Command, path string) error {
	if f.out == "" {
		f.out = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) + ".html"
	}
	if err := f.validate(cmd); err != nil {
		return err
	}
	f.page = &pageFile{path: f.out, modelPath: path, arguments: f.unplanned()}
	if err := f.page.prepare(f.load.IncludeDirs, f.override(cmd, study.Plan{Seed: f.options.Seed})); err != nil {
		return asFault(err)
	}
	var err error
	switch {
	case f.isSweep():
		err = f.sweep(c, cmd, path)
	case f.onlySolves:
		err = asFault(solve(c, path, &f.runFlags))
	case f.solves:
		err = f.compare(c, path)
	default:
		err = f.run(c, path)
	}
	if f.page.isWritten && !f.quiet {
		c.warnf("The page is %s.\n", f.out)
	}
	return err
}

// compare goes on after a refusal, since the page of the run is still worth having.
func (f *reportFlags) compare(c console, path string) error {
	if err := f.solveFirst(c, path, true); err != nil {
		return asFault(err)
	}
	if f.page.page.Solution, f.page.page.Refusal = f.answer.solution, f.answer.refusal; f.answer.solution == nil {
		f.page.page.Plan.Solve = "" // or the page's command would end at the refusal
	}
	return f.run(c, path)
}

func (f *reportFlags) sweep(c console, cmd *cobra.Command, path string) error {
	out := sweepOutputs{console: c, jsonPath: f.jsonPath, csvPath: f.csvPath, page: f.page}
	if err := out.validate(); err != nil {
		return err
	}
	s, err := f.resolve(c, cmd, path)
	if failure, ok := errors.AsType[fault](err); ok {
		return fault{out.writeFailure(f.options.Seed, failure.cause, path, f.rows, f.options.PortsFile)}
	} else if err != nil {
		return err
	}
	s.Fresh = f.fresh
	return asFault(runSweep(c, s, out, f.quiet))
}

// unplanned returns the arguments that bear on the results and are no part of a plan.
func (f *reportFlags) unplanned() (words []string) {
	for _, dir := range f.load.IncludeDirs {
		words = append(words, "--include", dir)
	}
	for _, dir := range f.options.AllowFiles {
		words = append(words, "--allow-files", dir)
	}
	if f.options.PortsFile != "" {
		words = append(words, "--ports", f.options.PortsFile)
	}
	if f.options.AllowNetwork {
		words = append(words, "--allow-network")
	}
	if f.options.KeepGoing {
		words = append(words, "--keep-going")
	}
	return words
}

// A pageFile is one more output of a run or a sweep. A nil one writes nothing.
type pageFile struct {
	path, modelPath string
	arguments       []string // that the command needs beyond those of the plan
	page            report.Page
	console         report.Console
	unopened        error
	isWritten       bool
}

// prepare draws the model as it is before the run, and finds out now whether the page can be written.
// It leaves it to the run to tell of a model's faults.
func (p *pageFile) prepare(includeDirs []string, plan study.Plan) error {
	doc, err := document.OpenWith(p.modelPath, includeDirs)
	if p.unopened = err; err == nil && !doc.Model().HasErrors() {
		if refuseOverwrite(doc.Model(), p.path) != nil || isSameFile(p.path, plan.Rows) {
			return fmt.Errorf("the page %s would overwrite a file that it is made from: give another name with -o", p.path)
		}
		p.page.Model, p.page.Plan = report.Describe(doc), sweep.WithSaved(plan, p.modelPath, doc.Probes(), doc.Requirements())
	}
	return document.CheckWritable(p.path)
}

// overhear returns the model's console, with a copy of it going to the page.
func (p *pageFile) overhear(stdout, stderr io.Writer) (io.Writer, io.Writer) {
	if p == nil {
		return stdout, stderr
	}
	return io.MultiWriter(&p.console, stdout), io.MultiWriter(&p.console, stderr)
}

// writeRun writes the page of a run that did not fail, or of that many replications.
func (p *pageFile) writeRun(r engine.Report, replications int) error {
	if p == nil || r.Error != nil {
		return nil
	}
	switch plan := &p.page.Plan; { // so that the command ends where this did
	case plan.Replications > 0 && replications == 0:
		return nil
	case plan.Replications > 0:
		plan.Replications = replications
	case r.Stop == engine.Interrupted:
		plan.Steps = r.Steps
	}
	p.page.Run, p.page.Console = &r, &p.console
	return p.write()
}

func (p *pageFile) writeSolution(s *kind.Solution) error {
	if p == nil {
		return nil
	}
	p.page.Solution = s
	return p.write()
}

// writeSweep writes the page of a sweep of which some point did not fail.
func (p *pageFile) writeSweep(s jsonout.Sweep) error {
	if p == nil || s.Failure != nil || s.Summary.Failed == s.Summary.Points {
		return nil
	}
	p.page.Plan, p.page.Sweep = s.Plan, report.NewSweep(s.Plan)
	p.page.Sweep.Summary = s.Summary
	for point, err := range s.Points {
		if err == nil {
			err = p.page.Sweep.Add(point)
		}
		if err != nil {
			return err
		}
	}
	return p.write()
}

func (p *pageFile) write() error {
	if p.unopened != nil {
		return p.unopened
	}
	p.page.Command = report.Command(p.modelPath, p.page.Plan, p.arguments...)
	err := document.StreamFile(p.path, p.page.Write)
	p.isWritten = err == nil
	return err
}

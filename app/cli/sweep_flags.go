package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"sojourn/app/internal/sweep"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/study"
)

// sweepFlags say which study is meant, and where it is stored.
type sweepFlags struct {
	runFlags
	studyName  string
	vary       []study.Axis
	rows       string
	objectives []study.Objective
	folder     string

	solves, onlySolves bool
}

// addPlanTo adds all flags that define a study, apart from those of runFlags.addTo.
func (f *sweepFlags) addPlanTo(flags *pflag.FlagSet) {
	flags.Var(parsed(&f.vary, "NAME=VALUES", study.ParseAxis), "vary", "try a,b,c or from:to:step for any name that --set takes (repeatable: every combination is a point)")
	flags.StringVar(&f.rows, "rows", "", "take a point from each row of the `CSV` file, whose header has the names")
	flags.StringVar(&f.studyName, "study", "", "run the study `NAME` that is saved beside the model (default: the only one, without --vary and --rows)")
	f.addGoalsTo(flags)
	f.addReplicationsTo(flags)
	flags.BoolVar(&f.solves, "solve", false, "also solve the model, and put that answer beside the simulated one")
	flags.BoolVar(&f.onlySolves, "solve-only", false, "solve the model without simulating it, and judge by the solved values")
	f.addSolverTo(flags)
	flags.Var((*requirements)(&f.options.Requirements), "require", "call a point feasible if this holds, as in 'Loss < 0.01' (repeatable)")
	for _, maximise := range []bool{false, true} {
		objective := func(name string) (study.Objective, error) {
			return study.Objective{Name: strings.TrimSpace(name), Maximise: maximise}, nil
		}
		direction := sweep.Direction(study.Objective{Maximise: maximise})
		flags.Var(parsed(&f.objectives, "NAME", objective), direction, direction+" a result or a varied parameter among the feasible points (repeatable: a Pareto front)")
	}
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.Replace(name, "imize", "imise", 1))
	})
	flags.StringVar(&f.options.PortsFile, "ports", "", "the `INI` file for the system's ports (default: the one beside the model)")
	flags.StringVar(&f.folder, "folder", "", "keep the points and the model's files in `DIR` (default: a folder of the study's own under the working folder)")
}

// A parsedList is the value of a repeatable flag.
type parsedList[T any] struct {
	list  *[]T
	form  string
	parse func(string) (T, error)
}

func parsed[T any](list *[]T, form string, parse func(string) (T, error)) pflag.Value {
	return parsedList[T]{list, form, parse}
}

func (p parsedList[T]) String() string { return "" }
func (p parsedList[T]) Type() string   { return p.form }

func (p parsedList[T]) Set(text string) error {
	value, err := p.parse(text)
	*p.list = append(*p.list, value)
	return err
}

// resolve loads the model, and joins the flags with what is saved beside it. An error that is no fault is one of usage.
func (f *sweepFlags) resolve(c console, cmd *cobra.Command, path string) (s study.Sweep, err error) {
	if err := cmp.Or(refuseZeroGoals(cmd), f.validateReplications(cmd), f.validateSolver(cmd), f.options.Validate()); err != nil {
		return s, err
	}
	model, err := loadRunnable(c, path, f.load)
	if err != nil {
		return s, asFault(err)
	}
	saved, isSound, err := readSaved(c, model)
	if err != nil {
		return s, asFault(err)
	}
	plan := study.Plan{Seed: f.options.Seed}
	if f.studyName != "" || len(f.vary) == 0 && f.rows == "" {
		if !isSound { // a misspelt key would leave another study than was meant
			return s, fault{fmt.Errorf("the studies in %s cannot be run until that is mended", saved.Path)}
		}
		if plan, err = chooseStudy(saved, f.studyName); err != nil {
			return s, err
		}
	}
	plan = f.override(cmd, sweep.WithSaved(plan, path, saved.Probes, saved.Requirements))
	if err := cmp.Or(f.refuseIdleFlags(cmd, plan), plan.Validate()); err != nil {
		return s, err
	}
	if err := checkSavedProbes(model, saved.Path, plan.Probes[:len(plan.Probes)-len(f.options.Probes)]); err != nil {
		return s, asFault(err)
	}
	o := f.options
	return study.Sweep{
		Model: model, Plan: plan, Folder: cmp.Or(f.folder, workingStore(path, plan)), Jobs: f.jobs,
		Options: engine.Options{PortsFile: o.PortsFile, AllowFiles: o.AllowFiles, AllowNetwork: o.AllowNetwork},
	}, nil
}

// workingStore is the study's default folder, moved under the working folder: the model may lie where one may not write.
// From the model's own folder it is the store that the window uses.
func workingStore(modelPath string, plan study.Plan) string {
	folder := study.DefaultFolder(modelPath, plan)
	return filepath.Join(filepath.Base(filepath.Dir(folder)), filepath.Base(folder))
}

func chooseStudy(saved document.Saved, name string) (study.Plan, error) {
	var names []string
	for _, plan := range saved.Studies {
		if plan.Name == name || name == "" && len(saved.Studies) == 1 {
			return plan, nil
		}
		names = append(names, plan.Name)
	}
	switch {
	case len(names) == 0 && name == "":
		return study.Plan{}, errors.New("a sweep needs something to vary: give --vary NAME=a,b,c, --vary NAME=from:to:step or --rows CSV")
	case len(names) == 0:
		return study.Plan{}, fmt.Errorf("there is no study %s: none is saved in %s", name, saved.Path)
	case name == "":
		return study.Plan{}, fmt.Errorf("%s has several studies; choose one with --study: %s", saved.Path, strings.Join(names, ", "))
	}
	hint := cmp.Or(engine.Suggest(name, names), "; it has "+strings.Join(names, ", "))
	return study.Plan{}, fmt.Errorf("there is no study %s in %s%s", name, saved.Path, hint)
}

// override lets each flag replace what the plan has under the same name, and adds the rest.
func (f *sweepFlags) override(cmd *cobra.Command, p study.Plan) study.Plan {
	o := f.options
	for _, fixed := range o.Set { // to set a name that the study varies is to hold it still
		if i := indexOfAxis(p.Vary, fixed.Name); i >= 0 && indexOfAxis(f.vary, fixed.Name) < 0 {
			p.Vary = slices.Delete(p.Vary, i, i+1)
			p.Objectives = slices.DeleteFunc(p.Objectives, func(o study.Objective) bool { return o.Name == fixed.Name })
		}
	}
	replaced := make([]bool, len(p.Vary))
	for _, axis := range f.vary {
		if i := indexOfAxis(p.Vary[:len(replaced)], axis.Name); i >= 0 && !replaced[i] {
			p.Vary[i], replaced[i] = axis, true
		} else {
			p.Vary = append(p.Vary, axis)
		}
	}
	p.Set = sweep.Overridden(p.Set, o.Set, func(s engine.Setting) string { return s.Name })
	p.Probes = sweep.Overridden(p.Probes, o.Probes, func(q engine.Probe) string { return q.Name })
	p.Requirements = sweep.Overridden(p.Requirements, o.Requirements, func(q engine.Requirement) string { return q.Name })
	p.Captures = sweep.Overridden(p.Captures, f.captures, func(c study.Capture) string { return c.Name })
	if len(f.objectives) > 0 {
		p.Objectives = f.objectives
	}
	p.Rows, p.Replications = cmp.Or(f.rows, p.Rows), cmp.Or(f.replications, p.Replications)
	p.Until, p.Steps = cmp.Or(o.Until, p.Until), cmp.Or(o.Steps, p.Steps)
	p.Accuracy, p.Confidence, p.Precision = cmp.Or(o.Accuracy, p.Accuracy), cmp.Or(o.Confidence, p.Confidence), cmp.Or(o.Precision, p.Precision)
	p.Method, p.MaxStates = cmp.Or(f.method, p.Method), cmp.Or(f.maxStates, p.MaxStates)
	switch {
	case f.onlySolves:
		p.Solve, p.Replications = study.SolveOnly, f.replications // those of a saved study fall away with its runs
	case f.solves:
		p.Solve = study.SolveToo
	case cmd.Flag("solve").Changed || cmd.Flag("solve-only").Changed:
		p.Solve = ""
	}
	if cmd.Flag("seed").Changed {
		p.Seed = o.Seed
	}
	if cmd.Flag("estimator").Changed {
		p.Estimator = o.Estimator
	}
	return p
}

// refuseIdleFlags rejects what would have no effect on a plan, since whoever gave it expects one.
func (f *sweepFlags) refuseIdleFlags(cmd *cobra.Command, p study.Plan) error {
	if p.Solve == "" && f.hasSolverFlags() {
		return errors.New("--method and --max-states need --solve or --solve-only")
	}
	for _, name := range []string{"until", "steps", "replications", "capture"} {
		if p.Solve == study.SolveOnly && cmd.Flag(name).Changed {
			return fmt.Errorf("--%s is for runs, and --solve-only makes none: the solver gives long-run values", name)
		}
	}
	return nil
}

func indexOfAxis(axes []study.Axis, name string) int {
	return slices.IndexFunc(axes, func(a study.Axis) bool { return a.Name == name })
}

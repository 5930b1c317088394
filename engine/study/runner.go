package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"
	"syscall"

	"sojourn/engine"
	"sojourn/engine/guard"
	"sojourn/engine/internal/numeric"
)

// A runner makes single runs that nobody watches.
type runner struct {
	model    *engine.Model
	matchers []matcher
	patience int64 // 0 is the usual
}

// An outcome is what came of a run, or of several.
type outcome struct {
	engine.Report
	gaveUp  string
	console *console // of a single run
}

// run makes one run, whose console and files go to a folder that is emptied first; "" throws them away.
// An error that is the model's doing is a [*RunFailure]. Any other is the machine's, or that of ctx.
func (r runner) run(ctx context.Context, o engine.Options, folder string) (out outcome, err error) {
	if o.OutputDir = folder; folder == "" {
		if o.OutputDir, err = os.MkdirTemp("", "sojourn-run-"); err != nil {
			return out, err
		}
		defer os.RemoveAll(o.OutputDir)
	} else if err := os.RemoveAll(folder); err != nil { // or the model would append to what a killed run left
		return out, err
	}
	console := newConsole(folder, r.matchers)
	o.Stdout, o.Stderr = &console.streams[0], &console.streams[1]
	o.Trace, o.Ask, o.OnAccurate, o.History, o.Sketches, o.Scenarios, o.Requirements = nil, nil, nil, false, false, nil, nil

	out, fault := r.simulate(ctx, o)
	captures, err := console.close()
	out.console = console
	switch {
	case err != nil:
		return out, fmt.Errorf("cannot keep the console: %w", err)
	case out.Stop == engine.Interrupted:
		return out, cmp.Or(ctx.Err(), context.Canceled)
	case fault != nil && isOutOfSpace(fault):
		return out, fault
	case fault == nil:
		fault = out.addCaptures(captures)
	}
	if fault != nil {
		return out, &RunFailure{o.Seed, fault}
	}
	return out, nil
}

// isOutOfSpace goes by the text, which is all that is left of an error that a model has met.
func isOutOfSpace(err error) bool {
	for _, text := range []string{syscall.ENOSPC.Error(), syscall.EDQUOT.Error(), "not enough space on the disk"} {
		if strings.Contains(err.Error(), text) {
			return true
		}
	}
	return false
}

func (r runner) simulate(ctx context.Context, o engine.Options) (out outcome, fault error) {
	out.Seed = o.Seed
	defer func() {
		if cause := recover(); cause != nil {
			fault = guard.Caught(cause)
		}
	}()
	run, err := r.model.Start(o)
	if err != nil {
		return out, err
	}
	defer func() { fault = errors.Join(fault, run.Close()) }()
	defer context.AfterFunc(ctx, run.Interrupt)()

	ref := referee{options: o, patience: cmp.Or(r.patience, usualPatience), hasCaptures: len(r.matchers) > 0}
	for look, steps := ref.patience>>6, int64(0); run.Advance(look-steps) == engine.Running; {
		report := run.Report()
		if steps = report.Steps; steps < look { // it waits for a socket
			continue
		}
		if look *= 2; len(report.Faults) > 0 {
			return outcome{Report: report}, errors.Join(report.Faults...)
		}
		if out.gaveUp = ref.verdict(report); out.gaveUp != "" {
			out.Report = report
			out.gaveUp = fmt.Sprintf("given up after %d steps: %s", report.Steps, out.gaveUp)
			out.Stop, out.Notes = engine.StepLimit, append(out.Notes, out.gaveUp)
			out.explainResults(out.Results)
			return out, nil
		}
	}
	if out.Report = run.Report(); out.Error != nil {
		return out, out.Error
	}
	return out, errors.Join(out.Faults...)
}

func (out *outcome) addCaptures(captures []engine.Result) error {
	for _, c := range captures {
		if indexOfResult(out.Results, c.Name) >= 0 {
			return fmt.Errorf("capture %s: the model has a monitor of that name", c.Name)
		}
		if out.gaveUp != "" && !math.IsNaN(c.Value) {
			c.Stuck, c.Waiting = true, "its run was given up, so a later line might have matched"
		}
		if out.Results = append(out.Results, c); c.Stuck || math.IsNaN(c.Value) {
			out.explainResults([]engine.Result{c})
		}
	}
	return nil
}

// explainResults notes what is missing, as the engine does for a run that has ended.
func (out *outcome) explainResults(results []engine.Result) {
	for _, r := range results {
		switch {
		case math.IsNaN(r.Value):
			out.Notes = append(out.Notes, r.Name+" has no value: "+r.Waiting)
		case r.IsMaximum() && !r.Stuck:
		case !numeric.IsFinite(r.High - r.Low):
			out.Notes = append(out.Notes, r.Name+" has no interval: "+r.Waiting)
		case !r.Accurate && r.Watched:
			out.Notes = append(out.Notes, r.Name+" has not reached the accuracy: "+r.Waiting)
		}
	}
}

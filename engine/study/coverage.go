package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"sojourn/engine"
	"sojourn/engine/internal/numeric"
)

// A Truth is the exact value of what a monitor or probe estimates.
type Truth struct {
	Name  string
	Value float64
}

// Coverage is the experiment that tells whether intervals can be trusted: many runs of a model whose true values
// are known. Each monitor is scored when it first turns accurate, and a run ends once all are scored.
type Coverage struct {
	Model *engine.Model
	// Options are those of each run. Their seed is that of the first; the others count on from it.
	// The runs have no console, trace or history, ask no questions, and the files that they write are thrown away.
	Options engine.Options
	Truths  []Truth
	Runs    int
	Jobs    int // runs at once; 0 is one for each core
	// Progress is called after each run, in order, on the goroutine of [Coverage.Run]. It may be nil, and may keep the scores.
	Progress func(done int, sofar []Score)
	// Stuck is told, once for each, of the monitors that hold up the first run for a reason that more steps may not cure.
	// It is called on another goroutine, before any call of Progress, and may be nil.
	Stuck func(engine.Result)
}

// Validate reports a setting that is out of range, whatever the model.
func (c Coverage) Validate() error {
	switch {
	case len(c.Truths) == 0:
		return errors.New("coverage needs the true value of at least one monitor")
	case c.Runs < 1:
		return fmt.Errorf("the number of runs must be at least 1, not %d", c.Runs)
	case c.Jobs < 0:
		return fmt.Errorf("the number of jobs must be positive, not %d", c.Jobs)
	}
	for i, truth := range c.Truths {
		if !numeric.IsFinite(truth.Value) {
			return fmt.Errorf("the true value of %s must be a finite number, not %v", truth.Name, truth.Value)
		}
		if c.indexOf(truth.Name) < i {
			return fmt.Errorf("%s has two true values", truth.Name)
		}
	}
	return c.Options.Validate()
}

func (c Coverage) indexOf(name string) int {
	return slices.IndexFunc(c.Truths, func(t Truth) bool { return t.Name == name })
}

// Run returns a score for each truth. If a run fails or ctx is done, it returns that error
// with the scores of the runs before it.
func (c Coverage) Run(ctx context.Context) ([]Score, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	tallies := make([]tally, len(c.Truths))
	for i, truth := range c.Truths {
		tallies[i].Name, tallies[i].Truth = truth.Name, truth.Value
	}
	scores := func() []Score {
		list := make([]Score, len(tallies))
		for i := range tallies {
			list[i] = tallies[i].score()
		}
		return list
	}
	done := 0
	err := inOrder(ctx, c.Runs, c.Jobs, c.runOnce, func(t *trial) {
		for i, r := range t.results {
			if r == nil {
				tallies[i].Unscored++
				tallies[i].Waiting = cmp.Or(tallies[i].Waiting, t.waiting[i])
			} else {
				tallies[i].add(Scored{t.seed, r.Value, r.Low, r.High, r.Samples}, r.Confidence)
			}
		}
		if done++; c.Progress != nil {
			c.Progress(done, scores())
		}
	})
	return scores(), err
}

// A trial is one run of the experiment.
type trial struct {
	seed    int64
	results []*engine.Result // for each truth; nil until its monitor is accurate
	waiting []string         // for each truth, why not
}

func (t *trial) isComplete() bool { return !slices.Contains(t.results, nil) }

// unobserved returns the options of a run that leaves no trace. The caller removes its OutputDir.
func unobserved(o engine.Options) (_ engine.Options, err error) {
	o.Stdout, o.Stderr, o.Trace, o.Ask, o.History, o.Sketches = nil, nil, nil, nil, false, false
	o.Scenarios, o.Requirements = nil, nil
	o.OutputDir, err = os.MkdirTemp("", "sojourn-run-")
	return o, err
}

func (c Coverage) runOnce(ctx context.Context, index int) (_ *trial, err error) {
	t := &trial{c.Options.Seed + int64(index), make([]*engine.Result, len(c.Truths)), slices.Repeat([]string{"it was never made"}, len(c.Truths))}
	record := func(r engine.Result) {
		if i := c.indexOf(r.Name); i >= 0 && t.results[i] == nil {
			r.History, t.results[i] = nil, &r
		}
	}
	o := c.Options
	o.Seed, o.KeepGoing, o.OnAccurate = t.seed, true, record // a monitor that the run would not wait for is scored too
	if o, err = unobserved(o); err != nil {
		return nil, err
	}
	defer os.RemoveAll(o.OutputDir)
	run, err := c.Model.Start(o)
	if err != nil {
		return nil, err
	}
	defer run.Close() // it can only fail to write what is thrown away
	defer context.AfterFunc(ctx, run.Interrupt)()

	const slice = 1 << 12
	watch := watchdog{Coverage: c, trial: t, isFirst: index == 0}
	for n := 1; run.Advance(slice) == engine.Running && !t.isComplete(); n++ {
		if n&(n-1) == 0 { // at powers of two, so that reports cost next to nothing
			if err := watch.check(run.Report()); err != nil {
				return nil, err
			}
		}
	}
	if t.isComplete() {
		return t, nil
	}
	report := run.Report()
	if report.Stop == engine.Interrupted {
		return nil, ctx.Err()
	}
	for _, r := range report.Results {
		if r.Accurate { // as the monitors of a project's own library are, when they end the run
			record(r)
		} else if i := c.indexOf(r.Name); i >= 0 {
			t.waiting[i] = r.Waiting
		}
	}
	return t, watch.check(report)
}

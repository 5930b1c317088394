package study

import (
	"errors"
	"fmt"
	"slices"

	"sojourn/engine"
)

// A RunFailure is a run-time error in one run of a study, or a fault of one of its probes.
type RunFailure struct {
	Seed int64
	Err  error
}

func (f *RunFailure) Error() string {
	return fmt.Sprintf("the run with seed %d failed: %v", f.Seed, f.Err)
}

func (f *RunFailure) Unwrap() error { return f.Err }

// patience is the number of steps in which a model has to make a monitor and get it going.
const patience = 1 << 23

// A watchdog looks for reasons why a trial will not be scored, so that nobody waits for ever.
type watchdog struct {
	Coverage
	*trial
	isFirst bool // the first run vouches for the names of the truths
	told    []string
}

func (w *watchdog) check(report engine.Report) error {
	switch {
	case report.Error != nil:
		return &RunFailure{w.seed, report.Error}
	case len(report.Faults) > 0:
		return &RunFailure{w.seed, errors.Join(report.Faults...)}
	case !w.isFirst:
		return nil
	}
	for _, r := range report.Results {
		i := w.indexOf(r.Name)
		if i < 0 || w.results[i] != nil {
			continue
		}
		if r.Kind == "maximum" {
			return fmt.Errorf("%s is a maximum, which has no interval to score", r.Name)
		}
		if r.Stuck && w.Stuck != nil && report.Stop == engine.Running && report.Steps >= patience && !slices.Contains(w.told, r.Name) {
			w.told = append(w.told, r.Name)
			w.Stuck(r)
		}
	}
	return w.checkNames(report)
}

// checkNames reports a truth without a monitor. One may be made late, so that is an error only once a plain run
// would have ended, or patience has.
func (w *watchdog) checkNames(report engine.Report) error {
	var names []string
	watched, accurate := 0, 0
	for _, r := range report.Results {
		if names = append(names, r.Name); r.Watched {
			watched++
			if r.Accurate {
				accurate++
			}
		}
	}
	if report.Stop == engine.Running && report.Steps < patience && (watched == 0 || accurate < watched) {
		return nil
	}
	for i, truth := range w.Truths {
		if w.results[i] == nil && !slices.Contains(names, truth.Name) {
			return fmt.Errorf("after %d steps the model has no monitor or probe called %s%s", report.Steps, truth.Name, engine.Suggest(truth.Name, names))
		}
	}
	return nil
}

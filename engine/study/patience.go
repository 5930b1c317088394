package study

import (
	"fmt"
	"math"

	"sojourn/engine"
)

// usualPatience is the number of steps before which no run of a sweep is given up: a few seconds' worth.
const usualPatience = 1 << 26

// A referee decides when a run is hopeless. It sees a report each time that the steps have doubled,
// so its verdict does not depend on the machine.
type referee struct {
	options     engine.Options
	patience    int64
	hasCaptures bool

	// How many looks in a row have seen each of these.
	stuck, drifting, frozen, level int
	time, progress                 float64
}

func streak(count *int, holds bool) int {
	if *count++; !holds {
		*count = 0
	}
	return *count
}

// verdict returns why the run should be given up, or "".
func (ref *referee) verdict(report engine.Report) string {
	const lasting = 3
	const remedy = "; to run it longer, give it a limit of time or steps"
	isFrozen := streak(&ref.frozen, report.Time == ref.time) >= lasting
	ref.time = report.Time
	hasTaken := func(times int64) bool { return report.Steps >= times*ref.patience }
	switch {
	case ref.options.Steps > 0:
		return ""
	case ref.options.Until > 0 && isFrozen && hasTaken(4):
		return fmt.Sprintf("model time stands still at %.10g, so it does not reach its limit", report.Time)
	case ref.options.Until > 0:
		return ""
	}

	var slowest, drifting *engine.Result
	allStuck := true
	for i := range report.Results {
		r := &report.Results[i]
		if !r.Watched || r.Accurate || r.IsMaximum() || ref.options.KeepGoing || ref.options.Transient {
			continue
		}
		if allStuck = allStuck && r.Stuck; slowest == nil || r.Progress < slowest.Progress {
			slowest = r
		}
		if r.Drifting && drifting == nil {
			drifting = r
		}
	}
	if slowest == nil {
		// A model that ends by itself may take long, and shows no progress.
		if hasTaken(16) || hasTaken(1) && !ref.hasCaptures && len(report.Results) == 0 {
			return "it has not ended, and has no monitor to wait for; give it a limit of time or steps"
		}
		return ""
	}
	// The progress of a monitor that converges doubles with the steps.
	isLevel := streak(&ref.level, !(slowest.Progress > 1.5*ref.progress)) > lasting
	if ref.level == 0 && !math.IsNaN(slowest.Progress) {
		ref.progress = slowest.Progress
	}
	isStuck, isDrifting := streak(&ref.stuck, allStuck) >= lasting, streak(&ref.drifting, drifting != nil) >= lasting
	switch {
	case isDrifting && hasTaken(1):
		slowest = drifting
	case isStuck && hasTaken(1), isLevel && hasTaken(32):
	default:
		return ""
	}
	return fmt.Sprintf("%s does not get accurate (%s)%s", slowest.Name, slowest.Waiting, remedy)
}

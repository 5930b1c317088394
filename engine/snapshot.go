package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/stats"
	"sojourn/engine/internal/vm"
)

// Report returns a snapshot. Taking one never changes the run.
func (r *Run) Report() Report {
	if r.final != nil {
		return *r.final
	}
	report := Report{
		Stop: stops[r.sim.Stop], Seed: r.seed, Time: r.sim.Now, Steps: r.sim.Steps,
		Fingerprint: fmt.Sprintf("%016x", r.sim.Fingerprint()), Altered: r.Past().Altered, Stalled: r.sim.Stalled(),
	}
	for i := range r.lookouts {
		report.Scenarios = append(report.Scenarios, r.lookouts[i].sighting())
	}
	var plain []sim.NamedObserver
	report.Results = slices.Clone(r.origin.fixedResults())
	readings := r.sim.Readings()
	for _, o := range r.sim.Observers() {
		if r.origin.isFixed(o.Name) {
			continue
		} else if o.Monitor != nil {
			result := monitorResult(o)
			if o.Monitor.IsTransient() {
				result.makeTransient(o.Monitor.ValueUpTo(r.sim.Now))
			}
			if reading, ok := readings[o.Observer]; ok {
				report.amend(&result, reading)
			}
			report.Results = append(report.Results, result)
		} else if result, ok := r.ownMonitorResult(o); ok {
			report.Results = append(report.Results, result)
		} else if o.Registered && !o.Object.IsNil() {
			plain = append(plain, o)
		}
	}
	if report.judge(r.measures.requirements); report.Stop != Running {
		r.conclude(&report, plain)
		r.final = &report
	}
	return report
}

// ownMonitorKind is the kind of a monitor that is written in POOSL: a subclass of PerformanceMonitor, or one from a project's own performance.poosl.
const ownMonitorKind = "the model's own"

// ownMonitorResult reads a monitor that runs as plain POOSL, from the variables that PerformanceMonitor has.
func (r *Run) ownMonitorResult(o sim.NamedObserver) (Result, bool) {
	variable := func(v vm.Value, name string) vm.Value {
		if i := slices.Index(r.sim.ClassOf(v).Fields, name); i >= 0 {
			return v.Object().Slots[i]
		}
		return vm.Value{}
	}
	estimation := variable(o.Object, "IntervalEstimation")
	accuracy, hasAccuracy := variable(o.Object, "Accuracy").AsNumber()
	level, hasLevel := variable(o.Object, "ConfidenceLevel").AsNumber()
	if !hasAccuracy || !hasLevel || r.sim.ClassOf(estimation).Name != "ConfidenceInterval" {
		return Result{}, false
	}
	result := Result{
		Name: o.Name, Kind: ownMonitorKind, Value: math.NaN(), Target: 1 - accuracy, Confidence: level,
		Watched: o.Registered, Waiting: "it has no interval yet",
	}
	interval := stats.Unbounded(level)
	low, hasLow := variable(estimation, "LowerBound").AsNumber()
	high, hasHigh := variable(estimation, "UpperBound").AsNumber()
	if hasLow && hasHigh {
		interval.Low, interval.High = low, high
		result.Value, result.Waiting = (low+high)/2, "the model has not found it accurate"
	}
	if estimate, ok := variable(o.Object, "Estimate").AsNumber(); ok {
		result.Value = estimate
	}
	result.Low, result.High, result.RelativeError = interval.Low, interval.High, interval.RelativeError()
	if result.Accurate = o.IsComplete() && result.RelativeError <= result.Target; result.Accurate {
		result.Progress, result.Waiting, result.Trusted = 1, "", true
	}
	return result, true
}

// conclude adds what only a run that has ended can say.
func (r *Run) conclude(report *Report, plain []sim.NamedObserver) {
	switch {
	case report.Stop == Failed:
		report.Error = runError(r.sim)
	case report.Stop == Finished:
		report.Notes = append(r.sim.Blocked(), report.Notes...)
	case r.sim.Fault != nil:
		cut := runError(r.sim)
		report.Notes = append(report.Notes, fmt.Sprintf("%s: %s was interrupted here, within a step", cut.Place, cut.Process))
	}
	r.origin.conclude(report)
	if report.Stalled != "" {
		report.Notes = append(report.Notes, report.Stalled)
	}
	if report.Altered {
		report.Notes = append(report.Notes, "a value was edited in this run, so its results are not those of the model as it is written")
	}
	report.Notes = append(report.Notes, explainMissing(report.Results)...)
	if slices.ContainsFunc(report.Results, func(result Result) bool { return result.Kind == ownMonitorKind }) {
		report.Notes = append(report.Notes, "some monitors are the model's own, and run as plain POOSL: "+
			"the model decides when they are accurate, and --accuracy and --confidence set only the built-in ones")
	}
	if doubt := r.timeline.Doubt(); doubt != "" {
		report.Notes = append(report.Notes, doubt)
	}
	r.timeline.Conclude(func() {
		for _, o := range plain {
			report.Remarks = append(report.Remarks, Remark{o.Name, r.sim.ResultOf(o.Observer)})
		}
	})
}

// ofEach makes a reason that speaks of one result fit several.
func ofEach(reason string) string {
	return strings.NewReplacer(": its interval is ", ": their intervals are ", ": it ", ": each ", ": its ", ": for each, its ").Replace(reason)
}

// explainMissing says why results have no value, no interval or too little accuracy, once for each reason.
func explainMissing(results []Result) (notes []string) {
	var reasons []string
	names := make(map[string][]string)
	for _, result := range results {
		reason := "no interval: " + result.Waiting
		if math.IsNaN(result.Value) {
			reason = "no value: " + result.Waiting
		} else if result.Accurate || result.IsMaximum() && !result.Stuck {
			continue
		} else if !math.IsInf(result.High-result.Low, 0) {
			reason = "not reached the accuracy: " + result.Waiting
		}
		if names[reason] = append(names[reason], result.Name); len(names[reason]) == 1 {
			reasons = append(reasons, reason)
		}
	}
	// A reason may hold a count of rewards, so a thousand monitors can have as many.
	const mostNames, mostReasons = 8, 20
	untold := 0
	for i, reason := range reasons {
		switch list := names[reason]; {
		case i >= mostReasons && len(reasons) > mostReasons+1:
			untold += len(list)
		case len(list) == 1:
			notes = append(notes, list[0]+" has "+reason)
		case len(list) <= mostNames:
			notes = append(notes, strings.Join(list, ", ")+" have "+ofEach(reason))
		default:
			notes = append(notes, fmt.Sprintf("%s and %d more have %s", strings.Join(list[:mostNames], ", "), len(list)-mostNames, ofEach(reason)))
		}
	}
	if untold > 0 {
		notes = append(notes, fmt.Sprintf("%d more results are not accurate", untold))
	}
	return notes
}

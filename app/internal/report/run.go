package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/kind"
	"sojourn/engine/study"
	"sojourn/plots"
)

const (
	mostResults = 500
	mostNotes   = 50
)

var endings = map[engine.Stop]string{
	engine.Running:     "had not ended",
	engine.Accurate:    "went on until its monitors were accurate",
	engine.Finished:    "ended because nothing more could happen",
	engine.Halted:      "was ended by its observers",
	engine.TimeLimit:   "reached the time limit",
	engine.StepLimit:   "reached the step limit",
	engine.Interrupted: "was interrupted",
	engine.Failed:      "failed",
}

func (v *view) addRun(r engine.Report, plan study.Plan, solution *kind.Solution) error {
	inAll := ""
	if v.Subject = "One run"; plan.Replications > 1 {
		v.Subject, inAll = grouped(plan.Replications)+" replications", " in all"
	}
	v.Facts = append(v.Facts, fact{"Model time" + inAll, fmt.Sprintf("%.10g", r.Time)}, fact{"Steps" + inAll, numeral.Grouped(r.Steps)})
	if r.Fingerprint != "" {
		v.Facts = append(v.Facts, fact{"Fingerprint", r.Fingerprint})
	}
	v.concludeRun(r, plan)
	if len(r.Requirements) > 0 {
		t := table{Title: "Requirements", Header: []cell{text("Requirement"), figure("Estimate"), text("Verdict")}}
		for _, j := range first(v, r.Requirements, mostResults, "requirements") {
			t.Rows = append(t.Rows, []cell{text(j.String()), estimateCell(r.Results, j.Name), verdictCell(j.Verdict)})
		}
		v.Results = append(v.Results, t)
	}
	if len(r.Results) > 0 {
		v.Results = append(v.Results, resultTable(first(v, r.Results, mostResults, "results")))
	}
	for _, note := range first(v, notesOf(r), mostNotes, "notes") {
		v.Notes = append(v.Notes, clip(note, longestNote))
	}
	return v.addConvergence(r, solution)
}

func (v *view) concludeRun(r engine.Report, plan study.Plan) {
	if r.Altered {
		v.say("A value was edited during the run, so these are not the results of the model, and no command repeats them.")
	}
	v.sayVerdicts(r.Requirements)
	switch {
	case plan.Replications <= 1:
		v.say("The run %s.", endings[r.Stop])
	case r.Stop == engine.Interrupted:
		v.say("The replications were interrupted. The intervals are across those that had ended.")
	default:
		v.say("The intervals are across %s independent runs.", grouped(plan.Replications))
	}
	rough := 0
	for _, result := range r.Results {
		if isEstimate(result) && !result.Accurate {
			rough++
		}
	}
	if len(r.Results) == 0 {
		v.say("Nothing was measured: the model has no monitor, and no probe was given.")
	} else if rough > 0 {
		v.say("Results that are not accurate: %s of %s.", grouped(rough), grouped(len(r.Results)))
	}
	if r.Altered || r.Error != nil || len(r.Faults) > 0 {
		v.Verdict = bad
	}
}

func (v *view) sayVerdicts(judgements []engine.Judgement) {
	for _, verdict := range []engine.Verdict{engine.Violated, engine.Undecided, engine.Met} {
		var names []string
		for _, j := range judgements {
			if j.Verdict == verdict {
				names = append(names, j.String())
			}
		}
		switch {
		case len(names) == 0:
			continue
		case len(names) == 1:
			v.say("The requirement %s is %s.", names[0], verdict)
		default:
			v.say("%d requirements are %s: %s.", len(names), verdict, strings.Join(names, ", "))
		}
		v.Verdict = cmp.Or(v.Verdict, verdictCell(verdict).Class)
	}
}

func resultTable(results []engine.Result) table {
	t := table{Title: "Estimates", Header: []cell{
		text("Result"), figure("Estimate"), figure("Interval"), figure("Level"), figure("Error"), figure("Target"), figure("Rewards"), text("Status"),
	}}
	for _, r := range results {
		value, interval := estimate(r)
		level, relative, target := numeral.Percent(r.Confidence), unknown, unknown
		if interval != "" && numeral.IsFinite(r.RelativeError) {
			relative = fmt.Sprintf("%.3g%%", 100*r.RelativeError)
		}
		if r.Target > 0 {
			target = numeral.Percent(r.Target)
		}
		status := cell{Text: "accurate", Class: good}
		if !isEstimate(r) {
			level, target, status = unknown, unknown, cell{Text: "as observed"}
		} else if !r.Accurate {
			status = cell{Text: "not accurate", Detail: clip(r.Waiting, longestNote), Class: unsure}
		}
		t.Rows = append(t.Rows, []cell{
			{Text: clip(r.Name, longestName), Detail: clip(r.Kind, longestName)}, figure(value), figure(cmp.Or(interval, unknown)),
			figure(level), figure(relative), figure(target), figure(numeral.Grouped(r.Samples)), status,
		})
	}
	return t
}

func notesOf(r engine.Report) (notes []string) {
	if r.Error != nil {
		notes = append(notes, r.Error.Detail())
	}
	for _, err := range r.Faults {
		notes = append(notes, err.Error())
	}
	notes = append(notes, r.Notes...)
	for _, remark := range r.Remarks {
		notes = append(notes, remark.Name+": "+strings.TrimSpace(remark.Text))
	}
	return notes
}

// addConvergence plots how each estimate settled, first those that have a requirement.
func (v *view) addConvergence(r engine.Report, solution *kind.Solution) error {
	bounds := make(map[string][]plots.Bound)
	for _, j := range r.Requirements {
		bounds[j.Name] = append(bounds[j.Name], plots.Bound{Relation: string(j.Op), Value: j.Bound})
	}
	results := slices.DeleteFunc(slices.Clone(r.Results), func(r engine.Result) bool { return len(r.History) == 0 })
	slices.SortStableFunc(results, func(a, b engine.Result) int { return min(len(bounds[b.Name]), 1) - min(len(bounds[a.Name]), 1) })
	for i, result := range results {
		if !v.hasRoomForPlot() {
			v.omit("The plots show %d of %s results.", i, grouped(len(results)))
			break
		}
		known := plots.Known{Bounds: bounds[result.Name]}
		if solution != nil && solution.Exact {
			if exact, ok := solution.Value(result.Name); ok && numeral.IsFinite(exact.Value) {
				known.Exact = &exact.Value
			}
		}
		if err := v.addPlot("The convergence of "+result.Name, plots.Estimate(result, known), true); err != nil {
			return err
		}
	}
	return nil
}

package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"sojourn/app/internal/numeral"
	"sojourn/engine"
)

var endings = map[engine.Stop]string{
	engine.Accurate:    "Every monitor is accurate",
	engine.Finished:    "Nothing more can happen",
	engine.Halted:      "The observers ended the run",
	engine.TimeLimit:   "The time limit was reached",
	engine.StepLimit:   "The step limit was reached",
	engine.Interrupted: "The run was interrupted",
	engine.Failed:      "The run failed",
}

func ending(report engine.Report) string {
	if others := report.Unawaited(); report.Stop == engine.Accurate && others > 0 {
		return "The monitors that the run waits for are accurate (" + numeral.Counted(others, "other") + " not)"
	}
	return endings[report.Stop]
}

func (f *runFlags) printResults(c console, report engine.Report, elapsed time.Duration, before modelStream) {
	f.printTables(c, report, before)
	c.printf("%s at time %.10g, after %s steps (seed %d, %.2f s).\n",
		ending(report), report.Time, numeral.Grouped(report.Steps), report.Seed, elapsed.Seconds())
}

func (f *runFlags) printTables(c console, report engine.Report, before modelStream) {
	if before.midLine {
		c.printf("\n")
	}
	if before.wrote {
		c.printf("\n")
	}
	if f.answer.solution != nil {
		c.printf("%s\n", f.answer.table(solutionText{f.showsAll}, report))
	} else if len(report.Results) > 0 {
		c.printf("%s\n", resultTable(report.Results))
	}
	if len(report.Requirements) > 0 {
		c.printf("%s\n", requirementTable(report.Requirements))
	}
	for _, remark := range report.Remarks {
		text := strings.NewReplacer("\r\n", "\n    ", "\r", "\n    ", "\n", "\n    ").Replace(strings.TrimSpace(remark.Text))
		c.printf("%s: %s\n", remark.Name, text)
	}
}

func resultTable(results []engine.Result) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	row := func(cells ...string) { _, _ = fmt.Fprintln(table, strings.Join(cells, "\t")) } // a Builder cannot fail
	row("Monitor", "Estimate", "Interval", "Level", "Error", "Target", "Rewards", "Status")
	for _, r := range fixedLast(results) {
		value, interval := estimateTexts(r)
		relative, rewards, status := "-", "-", "accurate"
		if !math.IsInf(r.RelativeError, 0) {
			relative = fmt.Sprintf("%.3g%%", 100*r.RelativeError)
		}
		if r.Samples > 0 {
			rewards = numeral.Grouped(r.Samples)
		}
		level, target := numeral.Percent(r.Confidence), numeral.Percent(r.Target)
		if !r.Accurate {
			status = "not accurate: " + r.Waiting
		}
		if r.IsMaximum() && !r.Stuck {
			level, target, status = "-", "-", "the largest so far"
		}
		if r.IsFixed() && r.Accurate {
			interval, level, relative, target, status = "-", "-", "-", "-", r.Kind
		} else if r.IsFixed() {
			level, target, status = "-", "-", "undefined: "+r.Waiting
		}
		row(strings.Join(strings.Fields(r.Name), " "), value, interval, level, relative, target, rewards, status)
	}
	_ = table.Flush()
	return text.String()
}

func fixedLast(results []engine.Result) []engine.Result {
	fixed := slices.DeleteFunc(slices.Clone(results), func(r engine.Result) bool { return !r.IsFixed() })
	return append(slices.DeleteFunc(slices.Clone(results), engine.Result.IsFixed), fixed...)
}

func estimateTexts(r engine.Result) (value, interval string) {
	value, interval = "-", "-"
	digits := digitsFor(r)
	if !math.IsNaN(r.Value) {
		value = fmt.Sprintf("%.*g", digits, r.Value)
	}
	if width := r.High - r.Low; numeral.IsFinite(width) {
		interval = fmt.Sprintf("[%.*g, %.*g]", digits, r.Low, digits, r.High)
	}
	return value, interval
}

func requirementTable(judgements []engine.Judgement) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "Requirement\tVerdict") // a Builder cannot fail
	for _, j := range judgements {
		_, _ = fmt.Fprintf(table, "%s\t%s\n", j.Requirement, j.Verdict)
	}
	_ = table.Flush()
	return text.String()
}

// digitsFor returns enough significant digits to tell the bounds of an interval apart.
func digitsFor(r engine.Result) int {
	const least, most = 5, 15
	spread := math.Abs(r.Value) / (r.High - r.Low)
	if !(spread > 1) || math.IsInf(spread, 0) {
		return least
	}
	return min(most, max(least, int(math.Log10(spread))+3))
}

func rate(steps int64, elapsed time.Duration) string {
	perSecond := float64(steps) / elapsed.Seconds()
	if perSecond >= 1e6 {
		return fmt.Sprintf("%.3g M steps/s", perSecond/1e6)
	}
	return numeral.Grouped(int64(perSecond)) + " steps/s"
}

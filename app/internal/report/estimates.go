package report

import (
	"fmt"
	"math"
	"slices"

	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/study"
)

const unknown = "–"

// estimate writes a result's value and interval, with the digits that show the width of the interval.
func estimate(r engine.Result) (value, interval string) {
	digits := 4
	if !numeral.IsFinite(r.High-r.Low) && !isEstimate(r) || r.High == r.Low {
		digits = 15
	} else if spread := math.Abs(r.Value) / (r.High - r.Low); spread > 1 {
		digits = min(15, max(digits, int(math.Log10(spread))+3))
	}
	write := func(x float64) string {
		if size := math.Abs(x); size >= math.Pow10(digits)-0.5 && size < 1e15 {
			return fmt.Sprintf("%.0f", x)
		}
		return fmt.Sprintf("%.*g", digits, x)
	}
	if value = unknown; numeral.IsFinite(r.Value) {
		value = write(r.Value)
	}
	if numeral.IsFinite(r.High - r.Low) {
		interval = "[" + write(r.Low) + ", " + write(r.High) + "]"
	}
	return value, interval
}

// isEstimate is false for what was only observed, and so is neither accurate nor inaccurate.
func isEstimate(r engine.Result) bool {
	return !r.IsMaximum() && (r.Kind != study.CaptureKind || r.Confidence > 0)
}

func resultNamed(results []engine.Result, name string) (engine.Result, bool) {
	if i := slices.IndexFunc(results, func(r engine.Result) bool { return r.Name == name }); i >= 0 {
		return results[i], true
	}
	return engine.Result{}, false
}

// estimateCell has the value over its interval.
func estimateCell(results []engine.Result, name string) cell {
	r, ok := resultNamed(results, name)
	if !ok {
		return figure(unknown)
	}
	value, interval := estimate(r)
	if isEstimate(r) && !r.Accurate {
		if interval != "" {
			interval += "\n"
		}
		interval += "not accurate"
	}
	return cell{Text: value, Detail: interval, Class: "number"}
}

// The classes of the style sheet for a verdict. Each has a sign as well as a colour.
const (
	good    = "good"
	unsure  = "unsure"
	bad     = "bad"
	invalid = "failed"
)

func verdictCell[T engine.Verdict | study.Feasibility](verdict T) cell {
	switch string(verdict) {
	case string(engine.Met), string(study.Feasible):
		return cell{Text: string(verdict), Class: good}
	case string(engine.Violated), string(study.Infeasible):
		return cell{Text: string(verdict), Class: bad}
	}
	return cell{Text: string(verdict), Class: unsure}
}

package cli

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"sojourn/app/internal/numeral"
	"sojourn/app/internal/solved"
	"sojourn/app/internal/sweep"
	"sojourn/engine"
	"sojourn/engine/study"
)

// A table on a terminal is for a first look, so it is cut to these. The files have everything.
const (
	mostRows    = 100 // a sweep with more shows its first rowsOfMany
	rowsOfMany  = 20
	mostColumns = 6 // of results
)

// A sweepTable keeps the first points of a sweep.
type sweepTable struct {
	parameters []string
	plan       study.Plan
	points     []study.Point
	hasBoth    bool // each result has a column for the solver too
}

func newSweepTable(plan study.Plan, parameters []string) *sweepTable {
	return &sweepTable{parameters: parameters, plan: plan, hasBoth: plan.Solve == study.SolveToo}
}

func (t *sweepTable) add(p study.Point) {
	if len(t.points) < mostRows {
		t.points = append(t.points, p)
	}
}

// text shows the points, and those of the best that are not among them.
func (t *sweepTable) text(summary study.Summary) string {
	shown := t.points
	if summary.Points > mostRows {
		shown = slices.Clone(shown[:rowsOfMany])
		for _, p := range summary.Best[:min(len(summary.Best), rowsOfMany)] {
			if !holdsPoint(shown, p) {
				shown = append(shown, p)
			}
		}
		slices.SortFunc(shown, func(p, q study.Point) int { return p.Index - q.Index })
	}
	results := slices.Concat(sweep.ResultNames(t.plan, shown))
	columns := results[:min(len(results), mostColumns)]
	if t.hasBoth {
		columns = results[:min(len(results), mostColumns/2)]
	}

	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	row := func(cells []string) {
		for i, cell := range cells {
			cells[i] = strings.Join(strings.FieldsFunc(cell, unicode.IsControl), " ")
		}
		_, _ = fmt.Fprintln(table, strings.Join(cells, "\t")) // a Builder cannot fail
	}
	header := slices.Clone(t.parameters)
	for _, name := range columns {
		if header = append(header, name); t.hasBoth && summary.Approximated > 0 {
			header = append(header, "solved")
		} else if t.hasBoth {
			header = append(header, "exact")
		}
	}
	row(append(header, ""))
	hasRough := false
	for _, p := range shown {
		var cells []string
		for _, s := range p.Parameters {
			cells = append(cells, s.Value)
		}
		for _, name := range columns {
			cell := "-"
			if i := slices.IndexFunc(p.Report.Results, func(r engine.Result) bool { return r.Name == name }); i >= 0 {
				cell = estimateCell(p.Report.Results[i])
			}
			cells, hasRough = append(cells, cell), hasRough || strings.HasSuffix(cell, roughMark)
			if t.hasBoth {
				cells = append(cells, solvedCell(p, name))
			}
		}
		row(append(cells, standing(p, summary)))
	}
	_ = table.Flush()

	var lines []string
	for line := range strings.Lines(text.String()) {
		lines = append(lines, strings.TrimRight(line, " \n"))
	}
	if hasRough {
		lines = append(lines, strings.TrimSpace(roughMark)+" marks a result that is not accurate; --csv and --json say why.")
	}
	if left := summary.Points - len(shown); left > 0 {
		lines = append(lines, fmt.Sprintf("Not shown: %s more of the points, which --csv and --json have.", numeral.Grouped(int64(left))))
	}
	if left := len(results) - len(columns); left > 0 {
		lines = append(lines, fmt.Sprintf("Not shown: %s more of the results, which --csv and --json have.", numeral.Grouped(int64(left))))
	}
	return strings.Join(lines, "\n") + "\n"
}

func holdsPoint(points []study.Point, p study.Point) bool {
	return slices.ContainsFunc(points, func(q study.Point) bool { return q.Index == p.Index })
}

func standing(p study.Point, summary study.Summary) string {
	words := []string{string(p.Feasibility)}
	switch {
	case p.Failure != "":
		return "failed"
	case holdsPoint(summary.Best, p) && len(summary.Objectives) > 1:
		words = append(words, "on the front")
	case holdsPoint(summary.Best, p):
		words = append(words, "best")
	case holdsPoint(summary.Rivals, p):
		words = append(words, "too close to tell")
	}
	if p.GaveUp != "" {
		words = append(words, "given up")
	}
	if p.Refusal != "" {
		words = append(words, "not solved")
	} else if len(p.Disagreements()) > 0 {
		words = append(words, "DISAGREES")
	}
	return strings.TrimPrefix(strings.Join(words, ", "), ", ")
}

func solvedCell(p study.Point, name string) string {
	x, _ := p.Solved(name)
	if slices.Contains(p.Disagreements(), name) {
		return solved.Number(x) + " !"
	}
	return solved.Number(x)
}

const roughMark = " ?"

// estimateCell gives a value with the reach of its interval, both down to the second digit of that reach.
func estimateCell(r engine.Result) string {
	reach := max(r.High-r.Value, r.Value-r.Low)
	cell := strconv.FormatFloat(r.Value, 'g', 6, 64)
	switch {
	case math.IsNaN(r.Value):
		return "-"
	case r.Kind == study.SolvedKind:
		return solved.Number(r.Value)
	case r.Confidence == 0 || r.IsMaximum(): // it is no estimate
		return strconv.FormatFloat(r.Value, 'g', 12, 64)
	case reach > 0 && !math.IsInf(reach, 0):
		const mostDecimals = 8
		if decimals := 1 - int(math.Floor(math.Log10(reach))); decimals <= mostDecimals && math.Abs(r.Value) < 1e12 {
			cell = fmt.Sprintf("%.*f ± %.*f", max(decimals, 0), r.Value, max(decimals, 0), reach)
		} else {
			cell = fmt.Sprintf("%.*g ± %.2g", digitsFor(r), r.Value, reach)
		}
	}
	if !r.Accurate {
		cell += roughMark
	}
	return cell
}

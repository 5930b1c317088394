package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sojourn/app/internal/solved"
	"sojourn/engine"
	"sojourn/engine/kind"
	"sojourn/engine/study"
	"sojourn/plots"
)

const (
	mostClasses   = 20
	mostDeadlocks = 5
	mostSections  = 20
)

// addSolution adds a solution, which stands beside the run if there is one.
func (v *view) addSolution(s *kind.Solution, run *engine.Report) error {
	v.Facts = append(v.Facts, fact{"Method", clip(s.Method, longestName)})
	if s.States > 0 {
		v.Facts = append(v.Facts, fact{"States", grouped(s.States)})
	}
	for _, f := range s.Facts {
		v.Facts = append(v.Facts, fact{clip(f.Label, longestName), clip(f.Text, longestName)})
	}
	if run == nil {
		v.Subject = "A solution"
		v.addJudgements(s)
	}
	v.say("%s", solved.Summary(s))
	if run != nil {
		v.Subject += ", and a solution"
		v.addComparisons(s, engine.Compare(s, *run))
	}
	v.addValues(solved.Heading(s)+" values", s, s.Values)
	for i, class := range first(v, s.Classes, mostClasses, "recurrent classes") {
		v.addValues(solved.Class(i, class), s, class.Values)
	}
	for _, d := range first(v, s.Deadlocks, mostDeadlocks, "deadlocks") {
		v.addDeadlock(d)
	}
	for _, section := range first(v, s.Sections, mostSections, "sections of the solution") {
		v.addSection(section)
	}
	for _, warning := range first(v, s.Warnings, mostNotes, "warnings") {
		v.say("Warning: %s", warning)
	}
	for _, note := range first(v, s.Notes, mostNotes, "notes of the solver") {
		v.Notes = append(v.Notes, clip(note, longestNote))
	}
	groups := plots.BySeriesTitle(s.Series)
	for i, curves := range groups {
		if !v.hasRoomForPlot() {
			v.omit("The plots show %d of the solution's %s.", i, grouped(len(groups)))
			break
		}
		if err := v.addPlot(curves[0].Title, plots.Series(curves...), true); err != nil {
			return err
		}
	}
	return nil
}

func (v *view) addJudgements(s *kind.Solution) {
	if len(s.Requirements) == 0 {
		return
	}
	t := table{Title: "Requirements", Header: []cell{text("Requirement"), figure(solved.Heading(s)), text("Verdict")}}
	var judgements []engine.Judgement
	for _, j := range first(v, s.Requirements, mostResults, "requirements") {
		q, _ := engine.ParseRequirement(j.Requirement) // the engine wrote it
		judgements = append(judgements, engine.Judgement{Requirement: q, Verdict: engine.Verdict(j.Verdict)})
		t.Rows = append(t.Rows, []cell{text(j.Requirement), figure(solved.Number(j.Value)), verdictCell(engine.Verdict(j.Verdict))})
	}
	v.sayVerdicts(judgements)
	v.Results = append(v.Results, t)
}

func (v *view) addComparisons(s *kind.Solution, comparisons []engine.Comparison) {
	if v.say("%s", solved.Conclusion(comparisons)); len(solved.Disagreeing(comparisons)) > 0 {
		v.Verdict = bad
	}
	t := table{Title: "The two answers", Header: []cell{
		text("Result"), figure(solved.Heading(s)), figure("Simulated"), figure("Interval"), figure("Difference"), text("Agreement"),
	}}
	for _, c := range first(v, comparisons, mostResults, "comparisons") {
		value, interval := estimate(c.Simulated)
		agreement := cell{Text: strings.ToLower(solved.Agreement(c)), Detail: clip(c.Note, longestNote), Class: unsure}
		if c.Agreement == engine.Agrees {
			agreement.Class = good
		} else if c.Agreement == engine.Disagrees && !c.Approximate {
			agreement.Class = bad
		}
		t.Rows = append(t.Rows, []cell{
			text(c.Name), figure(solved.Number(c.Exact.Value)), figure(value), figure(cmp.Or(interval, unknown)), figure(solved.Difference(c)), agreement,
		})
	}
	if len(t.Rows) > 0 {
		v.Results = slices.Insert(v.Results, 0, t)
	}
}

func (v *view) addValues(title string, s *kind.Solution, values []kind.Value) {
	t := table{Title: clip(title, longestName), Header: []cell{text("Result"), figure(solved.Heading(s))}}
	for _, value := range first(v, solved.HeadlinesFirst(values), mostResults, "solved values") {
		t.Rows = append(t.Rows, []cell{{Text: clip(value.Name, longestName), Detail: clip(value.Note, longestNote)}, figure(solved.Number(value.Value))})
	}
	if len(t.Rows) > 0 {
		v.Results = append(v.Results, t)
	}
}

func (v *view) addDeadlock(d kind.Deadlock) {
	v.say("%s.", solved.Deadlock(d))
	t := table{Title: solved.Deadlock(d), Header: []cell{figure("Step"), text("What happens")}}
	for _, wait := range first(v, d.Waiting, mostNotes, "waits of a deadlock") {
		t.Text = append(t.Text, clip(wait, longestNote))
	}
	for i, step := range first(v, d.Path, mostRows, "steps to a deadlock") {
		t.Rows = append(t.Rows, []cell{figure(fmt.Sprint(i + 1)), text(step.Text)})
	}
	v.Results = append(v.Results, t)
}

func (v *view) addSection(s kind.Section) {
	t := table{Title: clip(s.Title, longestName), Formulas: clip(strings.Join(first(v, s.Formulas, mostRows, "formulas"), "\n"), mostRows*longestName)}
	if s.Text != "" {
		t.Text = []string{clip(s.Text, longestNote)}
	}
	cells := func(texts []string) (row []cell) {
		for _, s := range texts {
			row = append(row, text(s))
		}
		return row
	}
	t.Header = cells(s.Columns)
	for _, row := range first(v, s.Rows, mostRows, "rows of "+t.Title) {
		t.Rows = append(t.Rows, cells(row))
	}
	v.Results = append(v.Results, t)
}

// pointCell has a point's estimate, and under it what the solver says.
func pointCell(p study.Point, name string) cell {
	c := figure(unknown)
	if p.Failure == "" {
		c = estimateCell(p.Report.Results, name)
	}
	x, isSolved := p.Solved(name)
	switch {
	case !isSolved:
	case p.IsOnlySolved():
		c = figure(solved.Number(x))
	default:
		c.Detail = strings.TrimSpace(fmt.Sprintf("%s\n%s %.6g", c.Detail, strings.ToLower(solved.Heading(p.Solution)), x))
		if slices.Contains(p.Disagreements(), name) {
			c.Detail += "\nthe run disagrees"
		}
	}
	return c
}

// onlyValues returns a solution with nothing but some of its values.
func onlyValues(s *kind.Solution, names []string) *kind.Solution {
	if s == nil {
		return nil
	}
	kept := &kind.Solution{Method: s.Method, Exact: s.Exact}
	for _, name := range names {
		if value, ok := s.Value(name); ok {
			kept.Values = append(kept.Values, value)
		}
	}
	return kept
}

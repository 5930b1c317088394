package report

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/study"
	"sojourn/plots"
)

const (
	mostPlotted = 20_000 // points
	mostRows    = 500
	mostBest    = 50
	mostColumns = 12 // of results, and of parameters
)

// A Sweep gathers what a page shows of the points of a study, in bounded memory.
type Sweep struct {
	Summary study.Summary

	foremost []string // the results that objectives and requirements name
	results  []string // those that are shown
	unshown  bool     // there are more
	points   []study.Point
	notes    []sweepNote
	unnoted  int
}

// A sweepNote is said by some of the points.
type sweepNote struct {
	text, first string // first is the label of a point
	points      int
}

// NewSweep starts on the points of a plan.
func NewSweep(plan study.Plan) *Sweep {
	s := new(Sweep)
	for _, o := range plan.Objectives {
		s.foremost = append(s.foremost, o.Name)
	}
	for _, q := range plan.Requirements {
		s.foremost = append(s.foremost, q.Name)
	}
	return s
}

// Add takes the next point, in the order of their indices. It never fails, and fits [study.Study.Run].
func (s *Sweep) Add(p study.Point) error {
	for _, name := range s.foremost {
		if _, ok := resultNamed(p.Report.Results, name); ok {
			s.show(name)
		}
	}
	for _, r := range p.Report.Results {
		s.show(r.Name)
	}
	if p.Failure != "" {
		s.note(p, "It failed: "+p.Failure)
	}
	if p.Refusal != "" && !p.IsOnlySolved() {
		s.note(p, "The solver refused it: "+p.Refusal)
	} else if p.Solution != nil && !p.IsOnlySolved() {
		for _, note := range slices.Concat(p.Solution.Notes, p.Solution.Warnings) {
			s.note(p, note)
		}
	}
	for _, note := range notesOf(p.Report) {
		if p.Failure == "" || !strings.Contains(p.Failure, note) && !strings.Contains(note, p.Failure) {
			s.note(p, note)
		}
	}
	if len(s.points) < mostPlotted {
		shown := engine.Report{Stop: p.Report.Stop, Requirements: p.Report.Requirements}
		for _, name := range s.results {
			if r, ok := resultNamed(p.Report.Results, name); ok {
				shown.Results = append(shown.Results, r)
			}
		}
		p.Report, p.Failure = shown, clip(p.Failure, longestName)
		p.Solution = onlyValues(p.Solution, s.results)
		s.points = append(s.points, p)
	}
	return nil
}

func (s *Sweep) show(result string) {
	switch {
	case slices.Contains(s.results, result):
	case len(s.results) < mostColumns:
		s.results = append(s.results, result)
	default:
		s.unshown = true
	}
}

func (s *Sweep) note(p study.Point, text string) {
	text = clip(text, longestNote)
	switch i := slices.IndexFunc(s.notes, func(n sweepNote) bool { return n.text == text }); {
	case i >= 0:
		s.notes[i].points++
	case len(s.notes) < mostNotes:
		s.notes = append(s.notes, sweepNote{text, clip(p.Label(), longestName), 1})
	default:
		s.unnoted++
	}
}

func (s *Sweep) parameters() (names []string) {
	if len(s.points) > 0 {
		for _, p := range s.points[0].Parameters {
			names = append(names, p.Name)
		}
	}
	return names
}

func (v *view) addSweep(s *Sweep, plan study.Plan) error {
	sum := s.Summary
	if v.Subject = "A sweep"; plan.Name != "" {
		v.Subject = "The study " + clip(plan.Name, longestName)
	}
	for _, count := range []struct {
		name string
		n    int
	}{{"Points", sum.Points}, {"Feasible", sum.Feasible}, {"Undecided", sum.Undecided}, {"Infeasible", sum.Infeasible}, {"Failed", sum.Failed}, {"Not run", sum.Missing}} {
		if count.n > 0 {
			v.Facts = append(v.Facts, fact{count.name, grouped(count.n)})
		}
	}
	for line := range strings.Lines(sum.Conclusion()) {
		v.Conclusion = append(v.Conclusion, clip(strings.TrimSpace(line), longestNote))
	}
	v.Conclusion = first(v, v.Conclusion, mostNotes, "sentences of the conclusion")
	switch {
	case sum.Feasible == 0 && sum.Undecided+sum.Missing == 0 && sum.Infeasible > 0, sum.Failed == sum.Points, sum.Disagreeing > 0:
		v.Verdict = bad
	case sum.Feasible == 0 && sum.Undecided > 0, sum.Missing > 0:
		v.Verdict = unsure
	case sum.Feasible > 0:
		v.Verdict = good
	}

	parameters, best := first(v, s.parameters(), mostColumns, "varied parameters beside each point"), "The best design"
	if len(sum.Objectives) > 1 {
		best = "The Pareto front"
	}
	for _, group := range []struct {
		title, plural string
		points        []study.Point
	}{{best, "best designs", sum.Best}, {"Too close to tell from the best", "rivals", sum.Rivals}, {"Undecided, and perhaps better", "undecided designs", sum.Contenders}} {
		if len(group.points) > 0 {
			v.Results = append(v.Results, s.table(group.title, first(v, group.points, mostBest, group.plural), parameters))
		}
	}
	if len(s.points) > 0 {
		v.Points = []table{s.table("", s.points[:min(len(s.points), mostRows)], parameters)}
	}
	if sum.Points > mostRows {
		v.omit("The table lists the first %d of %s points. Add --csv to the command for all of them.", mostRows, grouped(sum.Points))
	}
	if s.unshown {
		v.omit("The page shows %d of the results. Add --csv to the command for all of them.", mostColumns)
	}
	v.addSweepNotes(s)
	return v.addSweepPlots(s)
}

func (v *view) addSweepNotes(s *Sweep) {
	for _, n := range s.notes {
		where := n.first
		if n.points > 1 {
			where += " and " + grouped(n.points-1) + " more"
		}
		v.Notes = append(v.Notes, "At "+where+"\n"+n.text)
	}
	if s.unnoted > 0 {
		v.omit("The points have %s more notes. Add --json to the command for all of them.", grouped(s.unnoted))
	}
}

func (s *Sweep) table(title string, points []study.Point, parameters []string) table {
	t := table{Title: title}
	for _, name := range parameters {
		t.Header = append(t.Header, figure(name))
	}
	for _, name := range s.results {
		t.Header = append(t.Header, cell{Text: clip(name, longestName), Detail: levelsOf(points, name), Class: "number"})
	}
	hasVerdicts := slices.ContainsFunc(points, func(p study.Point) bool { return p.Feasibility != "" || p.Failure != "" })
	if hasVerdicts {
		t.Header = append(t.Header, text("Verdict"))
	}
	for _, p := range points {
		var row []cell
		for _, setting := range p.Parameters[:min(len(parameters), len(p.Parameters))] {
			row = append(row, figure(setting.Value))
		}
		for _, name := range s.results {
			row = append(row, pointCell(p, name))
		}
		switch {
		case p.Failure != "":
			row = append(row, cell{Text: "failed", Class: invalid})
		case p.Feasibility != "":
			row = append(row, verdictCell(p.Feasibility))
		case hasVerdicts:
			row = append(row, cell{})
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// levelsOf names the confidence level of a result's intervals, which a parameter may change.
func levelsOf(points []study.Point, result string) string {
	var levels []float64
	for _, p := range points {
		if r, ok := resultNamed(p.Report.Results, result); ok && isEstimate(r) && r.Confidence > 0 {
			levels = append(levels, r.Confidence)
		}
	}
	if len(levels) == 0 {
		return ""
	}
	low, high := numeral.Percent(slices.Min(levels)), numeral.Percent(slices.Max(levels))
	if low != high {
		low += " to " + high
	}
	return "[" + low + " interval]"
}

// axes returns the parameters that take several values, those with the most first, and whether the points fill much of their grid.
func (s *Sweep) axes() (names []string, isGrid bool) {
	sizes, cells := make(map[string]int), 1.0
	for i, name := range s.parameters() {
		values := make(map[string]bool)
		for _, p := range s.points {
			values[p.Parameters[i].Value] = true
		}
		if sizes[name], cells = len(values), cells*float64(len(values)); len(values) > 1 {
			names = append(names, name)
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return sizes[b] - sizes[a] })
	return names, cells <= 3*float64(len(s.points))
}

func (v *view) addSweepPlots(s *Sweep) error {
	data := plots.Sweep{Points: slices.Clip(s.points), Best: s.Summary.Best}
	if s.Summary.Points > len(s.points) && len(s.points) > 0 {
		v.omit("The plots show the first %s of %s points, and the best.", grouped(len(s.points)), grouped(s.Summary.Points))
		for _, p := range s.Summary.Best {
			if p.Index > s.points[len(s.points)-1].Index {
				data.Points = append(data.Points, p)
			}
		}
	}
	if o := s.Summary.Objectives; len(o) > 1 {
		if err := v.addPlot("The Pareto front", plots.Pareto(data, o[0].Name, o[1].Name), false); err != nil {
			return err
		}
	}
	axes, isGrid := s.axes()
	if len(axes) == 0 {
		return nil
	}
	for i, result := range s.results {
		if !v.hasRoomForPlot() {
			v.omit("The plots show %d of %d results.", i, len(s.results))
			break
		}
		err := v.addPlot(fmt.Sprintf("%s against %s", result, axes[0]), plots.Curves(data, result, axes[0]), false)
		if err == nil && isGrid && len(axes) > 1 {
			err = v.addPlot(fmt.Sprintf("%s by %s and %s", result, axes[0], axes[1]), plots.HeatMap(data, result, axes[0], axes[1]), false)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

package plots

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine"
	"sojourn/engine/study"
)

const noPoints = "The plot starts once a point has been run."

// A Sweep is what is known so far of the points of a study.
type Sweep struct {
	Points []study.Point // in any order
	Best   []study.Point // the best point or the Pareto front, if known
	// Planned may list the values that a parameter will take, so that its axis holds still while points arrive.
	Planned map[string][]string
}

// A reading is one result or parameter of one point.
type reading struct {
	point            *study.Point
	value, low, high float64  // NaN if unknown
	isRough          bool     // the value has not reached its accuracy
	solved           *float64 // the solver's value, if that stands beside a run's
}

func (r reading) isKnown() bool { return drawable(r.value) }

func setting(p *study.Point, name string) (value string, ok bool) {
	for _, s := range p.Parameters {
		if s.Name == name {
			return strings.TrimSpace(s.Value), true
		}
	}
	return "", false
}

// numeric returns the number that a parameter's value is, or NaN.
func numeric(value string) float64 {
	if v, err := strconv.ParseFloat(value, 64); err == nil && drawable(v) {
		return v
	}
	return math.NaN()
}

// read gives a failed point no results: they are those of a run that broke off.
func read(p *study.Point, name string) reading {
	r := reading{point: p, value: math.NaN(), low: math.NaN(), high: math.NaN()}
	if i := slices.IndexFunc(p.Report.Results, func(r engine.Result) bool { return r.Name == name }); i < 0 {
		if value, ok := setting(p, name); ok {
			r.value = numeric(value)
		}
	} else if result := &p.Report.Results[i]; p.Failure == "" {
		isEstimate := !result.IsMaximum() && (result.Kind != study.CaptureKind || result.Confidence > 0)
		r.value, r.isRough = result.Value, isEstimate && !result.Accurate
		if drawable(result.Low) && drawable(result.High) {
			r.low, r.high = result.Low, result.High
		}
	}
	if x, ok := p.Solved(name); ok && drawable(x) && !p.IsOnlySolved() {
		r.solved = &x
	}
	return r
}

// readings are in the order of the points' indices, so that a figure does not depend on the order of arrival.
func (s Sweep) readings(name string) []reading {
	all := make([]reading, len(s.Points))
	for i := range s.Points {
		all[i] = read(&s.Points[i], name)
	}
	slices.SortStableFunc(all, func(a, b reading) int { return cmp.Compare(a.point.Index, b.point.Index) })
	return all
}

// unfit says why a result cannot be plotted against those parameters, or "" if it can.
func unfit(all []reading, result string, parameters ...string) string {
	if len(all) == 0 {
		return noPoints
	}
	for _, name := range parameters {
		if _, ok := setting(all[0].point, name); !ok {
			return "The study does not vary " + name + "."
		}
	}
	switch {
	case slices.ContainsFunc(all, reading.isKnown):
		return ""
	case !slices.ContainsFunc(all, func(r reading) bool { return r.point.Failure == "" }):
		return "Every point so far has failed."
	}
	return "No point has a value for " + result + "."
}

func (s Sweep) isBest() map[int]bool {
	best := make(map[int]bool, len(s.Best))
	for _, p := range s.Best {
		best[p.Index] = true
	}
	return best
}

func (s Sweep) bestLabel() string {
	if len(s.Best) > 1 {
		return "Pareto front"
	}
	return "best"
}

// bounds returns the requirements on a result.
func bounds(all []reading, result string) (found []engine.Requirement) {
	for _, r := range all {
		for _, j := range r.point.Report.Requirements {
			if j.Name == result && drawable(j.Bound) && !slices.Contains(found, j.Requirement) {
				found = append(found, j.Requirement)
			}
		}
	}
	return found
}

// others writes the parameters of a point, but for some.
func others(p *study.Point, except ...string) string {
	var texts []string
	for _, s := range p.Parameters {
		if !slices.Contains(except, s.Name) {
			texts = append(texts, s.Name+" = "+strings.TrimSpace(s.Value))
		}
	}
	return strings.Join(texts, ", ")
}

// A status is what a symbol tells of a point.
type status struct {
	feasibility study.Feasibility
	isRough     bool
}

func (r reading) status() status { return status{r.point.Feasibility, r.isRough} }

// A verdict has the same symbol in every figure, and is hollow while the value is not accurate.
func (s status) symbol() symbol {
	switch s.feasibility {
	case study.Infeasible:
		return triangle
	case study.Undecided:
		return diamond
	}
	return dot
}

// A scatter sorts points into one mark for each status.
type scatter struct {
	ink      ink
	sparse   bool
	statuses []status
	marks    []mark
}

func (sc *scatter) add(s status, x, y float64) {
	i := slices.Index(sc.statuses, s)
	if i < 0 {
		i, sc.statuses = len(sc.statuses), append(sc.statuses, s)
		sc.marks = append(sc.marks, mark{shape: symbols, ink: sc.ink, symbol: s.symbol(), hollow: s.isRough, sparse: sc.sparse})
	}
	sc.marks[i].points = append(sc.marks[i].points, datum{x: x, y: y})
}

// statusKeys explains the symbols that those readings get.
func statusKeys(all []reading) (keys []mark) {
	for _, f := range []study.Feasibility{study.Feasible, study.Undecided, study.Infeasible} {
		if slices.ContainsFunc(all, func(r reading) bool { return r.isKnown() && r.point.Feasibility == f }) {
			keys = append(keys, mark{shape: symbols, ink: mutedInk, symbol: status{feasibility: f}.symbol(), label: string(f)})
		}
	}
	if slices.ContainsFunc(all, func(r reading) bool { return r.isKnown() && r.isRough }) {
		keys = append(keys, mark{shape: symbols, ink: mutedInk, hollow: true, label: "hollow: not accurate"})
	}
	return keys
}

// gaps are the marks of the points that have no value.
type gaps struct{ failed, empty []datum }

func (g *gaps) add(p *study.Point, x, y float64) {
	if p.Failure != "" {
		g.failed = append(g.failed, datum{x: x, y: y})
	} else {
		g.empty = append(g.empty, datum{x: x, y: y})
	}
}

func (g gaps) marks() (marks []mark) {
	if n := int64(len(g.empty)); n > 0 {
		marks = append(marks, mark{shape: symbols, ink: mutedInk, symbol: square, hollow: true, sparse: true, label: "no value: " + count(n), points: g.empty})
	}
	if n := int64(len(g.failed)); n > 0 {
		marks = append(marks, mark{shape: symbols, ink: missInk, symbol: cross, sparse: true, label: "failed: " + count(n), points: g.failed})
	}
	return marks
}

// pointTable has a row for each point, with its parameters and some of its results.
func (s Sweep) pointTable(results ...string) (t table) {
	all := s.readings("")
	for _, p := range all[0].point.Parameters {
		t.header = append(t.header, p.Name)
	}
	results = slices.DeleteFunc(results, func(name string) bool { return slices.Contains(t.header, name) })
	for _, name := range results {
		t.header = append(t.header, name, name+" low", name+" high", name+" accurate")
	}
	parameters, best := all[0].point.Parameters, s.isBest()
	t.header = append(t.header, "feasibility", "best", "failure")
	hasSolved := slices.ContainsFunc(s.Points, func(p study.Point) bool { return p.Solution != nil && !p.IsOnlySolved() })
	for _, name := range results {
		if hasSolved {
			t.header = append(t.header, name+" solved")
		}
	}
	for _, r := range all {
		var row []string
		for _, p := range parameters {
			value, _ := setting(r.point, p.Name)
			if math.IsNaN(numeric(value)) {
				value = textCell(value)
			}
			row = append(row, value)
		}
		for _, name := range results {
			v := read(r.point, name)
			row = append(row, numberCell(v.value), numberCell(v.low), numberCell(v.high), strconv.FormatBool(v.isKnown() && !v.isRough))
		}
		row = append(row, string(r.point.Feasibility), strconv.FormatBool(best[r.point.Index]), textCell(r.point.Failure))
		for _, name := range results {
			if x, _ := r.point.Solved(name); hasSolved {
				row = append(row, numberCell(x))
			}
		}
		t.rows = append(t.rows, row)
	}
	return t
}

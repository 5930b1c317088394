package study

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
)

// Feasibility says how a point stands against all requirements.
type Feasibility string

// The kinds of feasibility. They are also the values in JSON and CSV.
const (
	Feasible   Feasibility = "feasible"   // every requirement is met
	Infeasible Feasibility = "infeasible" // one is violated
	Undecided  Feasibility = "undecided"
)

// A Point is one design of a sweep, with what was found.
type Point struct {
	Index      int              // from 0
	Parameters []engine.Setting // the varied ones
	// Report has Stop, Seed, Time, Steps, Fingerprint, Results (the captures last, and no History), Notes, Remarks and Requirements.
	Report      engine.Report
	Failure     string      // why the point has no results, or ""
	GaveUp      string      // why its run was cut off before it was accurate, or ""
	Feasibility Feasibility // "" without requirements, and for a point that failed
	Folder      string      // with its console and files; "" if it wrote none

	// Solution has the method, values, classes, facts, notes and warnings, if the plan solves and the solver could.
	// With [SolveOnly] its values are the results of the report too, and a refusal is the point's failure.
	Solution *kind.Solution
	Refusal  string // why the solver could not, or ""

	isOnlySolved  bool
	disagreements []string
}

// Progress says how far a sweep has come.
type Progress struct {
	Done, Total int
	Resumed     int // those of Done that were stored before
}

// Label returns the parameters, as in "Server.K=4, Source.Lambda=2.5".
func (p Point) Label() string {
	parts := make([]string, len(p.Parameters))
	for i, s := range p.Parameters {
		parts[i] = s.Name + "=" + s.Value
	}
	return cmp.Or(strings.Join(parts, ", "), "the model as it is")
}

// Value returns the number that a result, a capture or a varied parameter has at this point, if it has one.
func (p Point) Value(name string) (float64, bool) {
	r, _ := p.measure(name)
	return r.Value, numeric.IsFinite(r.Value)
}

// measure finds a name among the results and then the parameters. What is known without an estimate comes as
// a trusted interval of no width: a parameter, the capture of a single run, and the maximum of a run that finished.
func (p Point) measure(name string) (r engine.Result, exists bool) {
	exactly := func(x float64) engine.Result {
		return engine.Result{Name: name, Value: x, Low: x, High: x, Trusted: numeric.IsFinite(x)}
	}
	if i := indexOfResult(p.Report.Results, name); i >= 0 {
		r = p.Report.Results[i]
		if !r.Stuck && (isSingleCapture(r) || r.IsMaximum() && p.Report.Stop == engine.Finished) {
			return exactly(r.Value), true
		}
		return r, true
	}
	i := slices.IndexFunc(p.Parameters, func(s engine.Setting) bool { return s.Name == name })
	if i >= 0 {
		if x, err := strconv.ParseFloat(p.Parameters[i].Value, 64); err == nil {
			return exactly(x), true
		}
	}
	return exactly(math.NaN()), i >= 0
}

func isSingleCapture(r engine.Result) bool { return r.Kind == CaptureKind && r.Confidence == 0 }

func indexOfResult(results []engine.Result, name string) int {
	return slices.IndexFunc(results, func(r engine.Result) bool { return r.Name == name })
}

// judge adds the verdicts. They are never stored, so that other requirements need no other runs.
func (p *Point) judge(requirements []engine.Requirement) {
	if len(requirements) == 0 || p.Failure != "" {
		return
	}
	p.Feasibility = Feasible
	for _, q := range requirements {
		verdict := p.verdict(q)
		p.Report.Requirements = append(p.Report.Requirements, engine.Judgement{Requirement: q, Verdict: verdict})
		if verdict == engine.Violated {
			p.Feasibility = Infeasible
		} else if verdict == engine.Undecided && p.Feasibility == Feasible {
			p.Feasibility = Undecided
		}
	}
}

// names lists all that a requirement or objective can name at this point.
func (p Point) names() (names []string) {
	for _, r := range p.Report.Results {
		names = append(names, r.Name)
	}
	for _, s := range p.Parameters {
		names = append(names, s.Name)
	}
	return names
}

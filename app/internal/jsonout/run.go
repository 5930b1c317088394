// Package jsonout holds the JSON shapes of runs, solutions and sweeps, which the command line and the window both write.
// They are promises: docs/command-line.md lists their fields.
package jsonout

import (
	"encoding/json"
	"errors"

	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// Format changes only if a field changes its meaning; fields may be added under the same number.
const Format = 1

// A Run is the report of a run.
type Run struct {
	Format       int               `json:"format"`
	Stop         engine.Stop       `json:"stop"`
	Seed         int64             `json:"seed"`
	Time         float64           `json:"time"`
	Steps        int64             `json:"steps"`
	Fingerprint  string            `json:"fingerprint"`
	Results      map[string]Result `json:"results"`
	Requirements []Requirement     `json:"requirements,omitempty"`
	Observers    map[string]string `json:"observers,omitempty"`
	Notes        []string          `json:"notes"`
	Problems     []Problem         `json:"problems,omitempty"`
}

// A Result is what one monitor knows.
type Result struct {
	Value      Number  `json:"value"`
	Low        Number  `json:"low"`
	High       Number  `json:"high"`
	Accurate   bool    `json:"accurate"`
	Samples    int64   `json:"samples"`
	Confidence float64 `json:"confidence"`
	WarmUp     int64   `json:"warmup"`
	Drifting   bool    `json:"drifting,omitempty"`
	Waiting    string  `json:"waiting,omitempty"`
}

// A Requirement is a bound with its verdict.
type Requirement struct {
	Name    string         `json:"name"`
	Op      engine.Op      `json:"op"`
	Bound   float64        `json:"bound"`
	Verdict engine.Verdict `json:"verdict"`
}

// A Problem is a fault with its place.
type Problem struct {
	File     string `json:"file"`
	Line     int    `json:"line"`
	Column   int    `json:"column"`
	Severity string `json:"severity"`
	Message  string `json:"message"`
}

// A Number is null where it is infinite or unknown.
type Number float64

// MarshalJSON implements [json.Marshaler].
func (n Number) MarshalJSON() ([]byte, error) {
	if !numeral.IsFinite(float64(n)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// NewRun gives a report its JSON shape.
func NewRun(report engine.Report) Run {
	j := Run{
		Format: Format, Stop: report.Stop, Seed: report.Seed, Time: report.Time, Steps: report.Steps, Fingerprint: report.Fingerprint,
		Results: make(map[string]Result), Observers: make(map[string]string), Notes: []string{},
	}
	for _, r := range report.Results {
		j.Results[r.Name] = Result{Number(r.Value), Number(r.Low), Number(r.High), r.Accurate, r.Samples, r.Confidence, r.WarmUp, r.Drifting, r.Waiting}
	}
	for _, q := range report.Requirements {
		j.Requirements = append(j.Requirements, Requirement{q.Name, q.Op, q.Bound, q.Verdict})
	}
	for _, remark := range report.Remarks {
		j.Observers[remark.Name] = remark.Text
	}
	if report.Error != nil {
		j.Notes, j.Problems = append(j.Notes, report.Error.Error()), Problems(ProblemsOf(report.Error))
	}
	for _, err := range report.Faults {
		j.Notes, j.Problems = append(j.Notes, err.Error()), append(j.Problems, Problems(ProblemsOf(err))...)
	}
	j.Notes = append(j.Notes, report.Notes...)
	return j
}

// ProblemsOf returns the problems that an error stands for, with their places if it has any.
func ProblemsOf(err error) []syntax.Problem {
	var (
		loading  interface{ Problems() []syntax.Problem }
		runError *engine.RunError
		refusal  *engine.Refusal
		problem  syntax.Problem
	)
	switch {
	case err == nil:
		return nil
	case errors.As(err, &loading):
		return loading.Problems()
	case errors.As(err, &refusal):
		problem = refusal.Problem()
	case errors.As(err, &runError):
		problem = syntax.Problem{Place: runError.Place, Message: runError.Message}
	case !errors.As(err, &problem):
		problem.Message = err.Error()
	}
	return []syntax.Problem{problem}
}

// Problems gives problems their JSON shape.
func Problems(problems []syntax.Problem) []Problem {
	list := make([]Problem, len(problems))
	for i, p := range problems {
		line, column := p.Place.Position()
		list[i] = Problem{p.Place.Path(), line, column, p.Severity.String(), p.Message}
	}
	return list
}

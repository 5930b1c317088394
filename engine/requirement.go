package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/pasted"
	"sojourn/engine/internal/stats"
)

// An Op compares a result with a bound.
type Op string

// The comparisons.
const (
	Below   Op = "<"
	AtMost  Op = "<="
	Above   Op = ">"
	AtLeast Op = ">="
)

func (op Op) holds(x, bound float64) bool {
	return x < bound && (op == Below || op == AtMost) || x > bound && (op == Above || op == AtLeast) ||
		x == bound && (op == AtMost || op == AtLeast)
}

// A Requirement is a bound on a result.
type Requirement struct {
	Name  string // of a monitor or a probe
	Op    Op
	Bound float64
}

// ParseRequirement reads a text such as "Wait < 5".
func ParseRequirement(text string) (Requirement, error) {
	at := strings.LastIndexAny(text, "<>")
	if at < 0 {
		return Requirement{}, fmt.Errorf("%q is not a requirement such as \"Wait < 5\": compare with <, <=, > or >=%s", text, pasted.Advice(text))
	}
	bound := strings.TrimPrefix(text[at+1:], "=")
	q := Requirement{Name: strings.TrimSpace(text[:at]), Op: Op(text[at : len(text)-len(bound)])}
	var err error
	if q.Bound, err = strconv.ParseFloat(strings.TrimSpace(bound), 64); err != nil {
		return q, fmt.Errorf("requirement %s: the bound %q is not a number%s", text, strings.TrimSpace(bound), pasted.Advice(bound))
	}
	return q, q.Validate()
}

// Validate reports a fault that shows without a model.
func (q Requirement) Validate() error {
	switch {
	case q.Name == "":
		return errors.New("a requirement starts with the name of a monitor or a probe, as in \"Wait < 5\"")
	case !slices.Contains([]Op{Below, AtMost, Above, AtLeast}, q.Op):
		return fmt.Errorf("requirement %s: compare with <, <=, > or >=", q)
	case !numeric.IsFinite(q.Bound):
		return fmt.Errorf("requirement %s: the bound must be a finite number", q)
	}
	return nil
}

func (q Requirement) String() string { return fmt.Sprintf("%s %s %v", q.Name, q.Op, q.Bound) }

func (q Requirement) unknown(names []string) error {
	return fmt.Errorf("requirement %s: there is no monitor or probe named %s%s", q, q.Name, Suggest(q.Name, names))
}

// A Verdict says how a result stands against a requirement.
type Verdict string

// The verdicts. They are also the values of "verdict" in the JSON report.
const (
	Undecided Verdict = "undecided"
	Met       Verdict = "met"
	Violated  Verdict = "violated"
)

// A Judgement is a requirement with its verdict.
type Judgement struct {
	Requirement
	Verdict Verdict
}

// Judge gives a verdict only if it holds for the whole of an interval that can be trusted.
// A maximum may still grow, so it counts as anything from its value up.
func (q Requirement) Judge(r Result) Verdict { return q.judge(r, false) }

func (q Requirement) judge(r Result, isFinished bool) Verdict {
	low, high, isTrusted := r.Low, r.High, r.Trusted || r.Accurate
	if r.IsMaximum() {
		if low, high, isTrusted = r.Value, math.Inf(1), !r.Stuck; isFinished {
			high = low
		}
	}
	switch atLow := q.Op.holds(low, q.Bound); {
	case !isTrusted || r.Drifting || math.IsNaN(low) || atLow != q.Op.holds(high, q.Bound):
		return Undecided
	case atLow:
		return Met
	}
	return Violated
}

// judgeValue judges a solved value, which has no interval.
func (q Requirement) judgeValue(x float64) Verdict {
	x = numeric.Snap(x, q.Bound)
	return q.Judge(Result{Low: x, High: x, Trusted: true})
}

// IsMaximum reports whether the result is the largest reward so far, which has no interval and is never accurate.
func (r Result) IsMaximum() bool { return r.Kind == stats.Maximum.String() }

// judge adds the verdicts. Only the end of a run shows that a name is unknown, as a model can make a monitor at any time.
func (report *Report) judge(requirements []Requirement) {
	if len(requirements) == 0 {
		return
	}
	names := make([]string, len(report.Results))
	for i, result := range report.Results {
		names[i] = result.Name
	}
	for _, q := range requirements {
		verdict := Undecided
		if i := slices.Index(names, q.Name); i >= 0 {
			verdict = q.judge(report.Results[i], report.Stop == Finished)
		} else if report.Stop != Running && report.Stop != Failed {
			report.Faults = append(report.Faults, q.unknown(names))
		}
		report.Requirements = append(report.Requirements, Judgement{q, verdict})
	}
}

package jsonout

import (
	"context"
	"errors"
	"math"
	"strings"

	"sojourn/app/internal/numeral"
	"sojourn/app/internal/solved"
	"sojourn/engine"
	"sojourn/engine/kind"
)

// A Solution is the report of a solver.
type Solution struct {
	fields solutionFields
	facts  map[string]string // top-level fields, which differ with the kind of model
}

type solutionFields struct {
	Format       int              `json:"format"`
	Stop         engine.Stop      `json:"stop,omitempty"` // only if there is no solution
	Method       string           `json:"method"`
	Exact        bool             `json:"exact"`
	States       int              `json:"states"`
	Residual     Number           `json:"residual"`
	Truncation   Number           `json:"truncation,omitempty"`
	Results      map[string]value `json:"results"`
	Requirements []Requirement    `json:"requirements,omitempty"`
	Classes      []class          `json:"classes,omitempty"`
	Deadlocks    []deadlock       `json:"deadlocks,omitempty"`
	Sections     []section        `json:"sections,omitempty"`
	Series       []series         `json:"series,omitempty"`
	Warnings     []string         `json:"warnings,omitempty"`
	Notes        []string         `json:"notes"`
	Refusal      *refusal         `json:"refusal,omitempty"`
	Problems     []Problem        `json:"problems,omitempty"`
}

// A value reads like the [Result] of a run. An exact one is an interval of no width, and an approximation has none.
type value struct {
	Value    Number `json:"value"`
	Low      Number `json:"low"`
	High     Number `json:"high"`
	Accurate bool   `json:"accurate"`
	Note     string `json:"note,omitempty"`
}

type class struct {
	Name        string           `json:"name,omitempty"`
	Probability Number           `json:"probability"`
	States      int              `json:"states"`
	Period      int              `json:"period"`
	Results     map[string]value `json:"results"`
}

type deadlock struct {
	Probability Number   `json:"probability"`
	Path        []step   `json:"path"`
	Waiting     []string `json:"waiting"`
}

type step struct {
	Text   string `json:"text"`
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

type section struct {
	Title    string     `json:"title"`
	Text     string     `json:"text,omitempty"`
	Formulas []string   `json:"formulas,omitempty"`
	Columns  []string   `json:"columns,omitempty"`
	Rows     [][]string `json:"rows,omitempty"`
}

type series struct {
	Title  string   `json:"title"`
	Name   string   `json:"name"`
	XLabel string   `json:"xLabel"`
	YLabel string   `json:"yLabel"`
	X      []Number `json:"x"`
	Y      []Number `json:"y"`
}

type refusal struct {
	Reason string `json:"reason"`
	Advice string `json:"advice,omitempty"`
}

// NewSolution gives a solution its JSON shape.
func NewSolution(s *kind.Solution) Solution {
	j := solutionFields{
		Format: Format, Method: s.Method, Exact: s.Exact, States: s.States, Residual: Number(s.Residual), Truncation: Number(s.Truncation),
		Results: values(s.Values, s.Exact), Warnings: s.Warnings, Notes: append([]string{}, s.Notes...),
	}
	for _, v := range s.Values {
		if !numeral.IsFinite(v.Value) {
			j.Notes = append(j.Notes, v.Name+" has no finite value: "+v.Note)
		}
	}
	for _, judged := range s.Requirements {
		q, _ := engine.ParseRequirement(judged.Requirement) // the engine wrote it
		j.Requirements = append(j.Requirements, Requirement{q.Name, q.Op, q.Bound, engine.Verdict(judged.Verdict)})
	}
	for _, c := range s.Classes {
		j.Classes = append(j.Classes, class{c.Name, Number(c.Probability), c.States, c.Period, values(c.Values, s.Exact)})
	}
	for _, d := range s.Deadlocks {
		j.Deadlocks = append(j.Deadlocks, newDeadlock(d))
	}
	for _, part := range s.Sections {
		j.Sections = append(j.Sections, section{part.Title, part.Text, part.Formulas, part.Columns, part.Rows})
	}
	for _, curve := range s.Series {
		j.Series = append(j.Series, series{curve.Title, curve.Name, curve.XLabel, curve.YLabel, numbers(curve.X), numbers(curve.Y)})
	}
	facts := make(map[string]string)
	for _, fact := range s.Facts {
		facts[fact.Key] = fact.Text
	}
	return Solution{j, facts}
}

// Unsolved is the report of a solver that has refused, failed or been interrupted.
func Unsolved(method string, err error) Solution {
	j := solutionFields{Format: Format, Stop: engine.Failed, Method: method, Residual: Number(math.NaN()), Results: map[string]value{}}
	if errors.Is(err, context.Canceled) {
		j.Stop, j.Notes = engine.Interrupted, []string{"the solver was interrupted"}
		return Solution{fields: j}
	}
	problems := ProblemsOf(err)
	for _, problem := range problems {
		j.Notes = append(j.Notes, problem.Error())
	}
	if r, ok := errors.AsType[*kind.Refusal](err); ok {
		j.Refusal = &refusal{r.Reason, r.Advice}
	}
	j.Problems = Problems(problems)
	return Solution{fields: j}
}

// MarshalJSON implements [json.Marshaler].
func (s Solution) MarshalJSON() ([]byte, error) {
	text, err := joined(s.fields, s.facts)
	return []byte(text), err
}

// joined writes the fields of two objects as one. The first has some.
func joined[A, B any](a A, b B) (string, error) {
	first, errA := encode(a, "")
	second, errB := encode(b, "")
	if err := errors.Join(errA, errB); err != nil || second == "{}" || second == "null" {
		return first, err
	}
	return strings.TrimSuffix(first, "}") + "," + strings.TrimPrefix(second, "{"), nil
}

func values(list []kind.Value, isExact bool) map[string]value {
	all := make(map[string]value, len(list))
	for _, v := range list {
		bound := Number(math.NaN())
		if isExact {
			bound = Number(v.Value)
		}
		all[v.Name] = value{Number(v.Value), bound, bound, isExact && numeral.IsFinite(v.Value), v.Note}
	}
	return all
}

func numbers(list []float64) []Number {
	all := make([]Number, len(list))
	for i, x := range list {
		all[i] = Number(x)
	}
	return all
}

func newDeadlock(d kind.Deadlock) deadlock {
	j := deadlock{Number(d.Probability), []step{}, append([]string{}, d.Waiting...)}
	for _, s := range d.Path {
		line, column := s.Place.Position()
		j.Path = append(j.Path, step{s.Text, s.Place.Path(), line, column})
	}
	return j
}

// Beside is what the report of a run gains when the model has been solved too.
type Beside struct {
	Solution    *Solution             `json:"solution,omitempty"`
	Refusal     string                `json:"refusal,omitempty"`
	Comparisons map[string]comparison `json:"comparisons,omitempty"`
}

type comparison struct {
	Solved        Number           `json:"solved"`
	Simulated     Number           `json:"simulated"`
	RelativeError Number           `json:"relativeError"`
	Agreement     engine.Agreement `json:"agreement"`
	Note          string           `json:"note,omitempty"`
}

// NewBeside compares a run with a solution. If that is nil, the refusal may say why.
func NewBeside(s *kind.Solution, refusal string, report engine.Report) Beside {
	if s == nil {
		return Beside{Refusal: refusal}
	}
	b := Beside{Solution: new(NewSolution(s)), Comparisons: make(map[string]comparison)}
	for _, c := range engine.Compare(s, report) {
		b.Comparisons[c.Name] = comparison{Number(c.Exact.Value), Number(c.Simulated.Value), Number(solved.RelativeError(c)), c.Agreement, c.Note}
	}
	return b
}

package jsonout

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"sojourn/app/internal/sweep"
	"sojourn/engine"
	"sojourn/engine/study"
	"sojourn/engine/syntax"
)

// A Sweep is what [WriteSweep] writes.
type Sweep struct {
	Model       *engine.Model // gives the parameters their types; without it they are told from their texts
	Plan        study.Plan
	Summary     study.Summary
	Interrupted bool
	Failure     error                         // what ended the sweep, or kept it from starting
	Points      iter.Seq2[study.Point, error] // nil for none
}

// sweepHead is all but the points. Like them, it holds nothing that depends on the workers, the clock or the store.
type sweepHead struct {
	Format     int         `json:"format"`
	Stop       engine.Stop `json:"stop"`
	Seed       int64       `json:"seed"`
	Counts     counts      `json:"counts"`
	Objectives []objective `json:"objectives"`
	Best       []design    `json:"best"`
	Rivals     []design    `json:"rivals"`
	Contenders []design    `json:"contenders"`
	Notes      []string    `json:"notes"`
	Problems   []Problem   `json:"problems,omitempty"`
}

type counts struct {
	Points      int `json:"points"`
	Missing     int `json:"missing"`
	Failed      int `json:"failed"`
	Feasible    int `json:"feasible"`
	Infeasible  int `json:"infeasible"`
	Undecided   int `json:"undecided"`
	Refused     int `json:"refused,omitempty"`
	Disagreeing int `json:"disagreeing,omitempty"`
}

type objective struct {
	Name      string `json:"name"`
	Direction string `json:"direction"`
}

type design struct {
	Point      int                        `json:"point"`
	Parameters map[string]json.RawMessage `json:"parameters"`
}

type point struct {
	design
	Run
	Replications int               `json:"replications,omitempty"`
	Feasibility  study.Feasibility `json:"feasibility,omitempty"`
	Failure      string            `json:"failure,omitempty"`
	Beside
}

// A solvedPoint has these beside the fields of its solution.
type solvedPoint struct {
	design
	Feasibility study.Feasibility `json:"feasibility,omitempty"`
	Failure     string            `json:"failure,omitempty"`
}

// WriteSweep writes the report of a sweep, with a line for each point. It holds one point in memory at a time.
func WriteSweep(w io.Writer, s Sweep) error {
	head, err := encode(s.head(), "  ")
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w) // it keeps its first error for Flush
	_, _ = out.WriteString(strings.TrimSuffix(head, "\n}") + ",\n  \"points\": [")
	if s.Points != nil {
		separator := "\n    "
		for p, err := range s.Points {
			var line string
			if err == nil {
				line, err = s.line(p)
			}
			if err != nil {
				return err
			}
			_, _ = out.WriteString(separator + line)
			separator = ",\n    "
		}
	}
	_, _ = out.WriteString("\n  ]\n}\n")
	return out.Flush()
}

func encode[T any](value T, indent string) (string, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	err := encoder.Encode(value)
	return strings.TrimSuffix(text.String(), "\n"), err
}

func (s Sweep) head() sweepHead {
	sum := s.Summary
	head := sweepHead{
		Format: Format, Stop: engine.Finished, Seed: s.Plan.Seed, Objectives: []objective{}, Notes: []string{},
		Counts: counts{sum.Points, sum.Missing, sum.Failed, sum.Feasible, sum.Infeasible, sum.Undecided, sum.Refused, sum.Disagreeing},
		Best:   s.designs(sum.Best), Rivals: s.designs(sum.Rivals), Contenders: s.designs(sum.Contenders),
	}
	for _, o := range s.Plan.Objectives {
		head.Objectives = append(head.Objectives, objective{o.Name, sweep.Direction(o)})
	}
	if s.Failure != nil {
		problems := ProblemsOf(s.Failure)
		head.Stop, head.Problems = engine.Failed, Problems(problems)
		for _, problem := range problems {
			head.Notes = append(head.Notes, problem.Error())
		}
	} else if s.Interrupted || sum.Missing > 0 {
		head.Stop = engine.Interrupted
	}
	if sum.Points > 0 {
		head.Notes = slices.AppendSeq(head.Notes, strings.FieldsFuncSeq(sum.Conclusion(), func(r rune) bool { return r == '\n' }))
	}
	return head
}

func (s Sweep) line(p study.Point) (string, error) {
	if !p.IsOnlySolved() {
		return encode(s.point(p), "")
	}
	var solution Solution
	if p.Solution == nil {
		solution = Unsolved(s.Plan.Method, errors.New(p.Refusal))
	} else {
		solution = NewSolution(p.Solution)
		solution.fields.Requirements = NewRun(engine.Report{Requirements: p.Report.Requirements}).Requirements
	}
	return joined(solvedPoint{s.design(p), p.Feasibility, p.Failure}, solution)
}

func (s Sweep) point(p study.Point) point {
	j := point{s.design(p), NewRun(p.Report), s.Plan.Replications, p.Feasibility, p.Failure, NewBeside(p.Solution, p.Refusal, p.Report)}
	if p.Failure != "" && !slices.Contains(j.Notes, p.Failure) {
		j.Notes = slices.Insert(j.Notes, 0, p.Failure)
	}
	return j
}

func (s Sweep) designs(points []study.Point) []design {
	list := make([]design, len(points))
	for i, p := range points {
		list[i] = s.design(p)
	}
	return list
}

func (s Sweep) design(p study.Point) design {
	d := design{p.Index, make(map[string]json.RawMessage, len(p.Parameters))}
	for _, setting := range p.Parameters {
		class := ""
		if s.Model != nil {
			class, _ = s.Model.SettingClass(setting.Name) // a name that the model has lost is told from its text
		}
		d.Parameters[setting.Name] = typed(class, strings.TrimSpace(setting.Value))
	}
	return d
}

// typed returns the value that a text gives to a parameter of a class. An Integer keeps all its digits.
func typed(class, text string) json.RawMessage {
	literal, isLiteral := syntax.ParseConstant(text)
	number, err := strconv.ParseFloat(text, 64)
	switch {
	case isLiteral && literal.Kind == syntax.NilConstant:
		return json.RawMessage("null")
	case isLiteral && literal.Kind == syntax.StringConstant:
		text = literal.Text
	case class == "String":
	case text == "true" || text == "false":
		return json.RawMessage(text)
	case isLiteral && literal.Kind == syntax.IntegerConstant:
		return json.RawMessage(literal.Integer.String())
	case isLiteral && (literal.Kind == syntax.RealConstant || literal.Kind == syntax.FloatConstant):
		return typedNumber(literal.Number)
	case isLiteral && literal.Kind == syntax.CharConstant:
		text = literal.Text
	case err == nil:
		return typedNumber(number)
	}
	quoted, _ := encode(text, "") // a string always encodes
	return json.RawMessage(quoted)
}

func typedNumber(x float64) json.RawMessage {
	text, _ := Number(x).MarshalJSON() // a Number always encodes
	return text
}

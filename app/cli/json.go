package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

// jsonFormat changes only if a field changes its meaning; fields may be added under the same number.
const jsonFormat = 1

type runJSON struct {
	Format       int                   `json:"format"`
	Stop         engine.Stop           `json:"stop"`
	Seed         int64                 `json:"seed"`
	Time         float64               `json:"time"`
	Steps        int64                 `json:"steps"`
	Fingerprint  string                `json:"fingerprint"`
	Results      map[string]resultJSON `json:"results"`
	Requirements []requirementJSON     `json:"requirements,omitempty"`
	Observers    map[string]string     `json:"observers,omitempty"`
	Notes        []string              `json:"notes"`
	Problems     []problemJSON         `json:"problems,omitempty"`
}

type resultJSON struct {
	Value      number  `json:"value"`
	Low        number  `json:"low"`
	High       number  `json:"high"`
	Accurate   bool    `json:"accurate"`
	Samples    int64   `json:"samples"`
	Confidence float64 `json:"confidence"`
	WarmUp     int64   `json:"warmup"`
	Drifting   bool    `json:"drifting,omitempty"`
	Waiting    string  `json:"waiting,omitempty"`
}

type requirementJSON struct {
	Name    string         `json:"name"`
	Op      engine.Op      `json:"op"`
	Bound   float64        `json:"bound"`
	Verdict engine.Verdict `json:"verdict"`
}

type problemJSON struct {
	File     string `json:"file"`
	Line     int    `json:"line"`
	Column   int    `json:"column"`
	Severity string `json:"severity"`
	Message  string `json:"message"`
}

type checkJSON struct {
	Format   int           `json:"format"`
	Problems []problemJSON `json:"problems"`
}

type testsJSON struct {
	Format   int           `json:"format"`
	Tests    []testJSON    `json:"tests"`
	Problems []problemJSON `json:"problems,omitempty"`
}

type testJSON struct {
	Name    string `json:"name"`
	Outcome string `json:"outcome"`
	Detail  string `json:"detail,omitempty"`
}

// A jsonReport is the report of one command.
type jsonReport interface{ isReport() }

func (runJSON) isReport()   {}
func (checkJSON) isReport() {}
func (testsJSON) isReport() {}

// A number is null where it is infinite or unknown.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

func newRunJSON(report engine.Report) runJSON {
	j := runJSON{
		Format: jsonFormat, Stop: report.Stop, Seed: report.Seed, Time: report.Time, Steps: report.Steps, Fingerprint: report.Fingerprint,
		Results: make(map[string]resultJSON), Observers: make(map[string]string), Notes: []string{},
	}
	for _, r := range report.Results {
		j.Results[r.Name] = resultJSON{number(r.Value), number(r.Low), number(r.High), r.Accurate, r.Samples, r.Confidence, r.WarmUp, r.Drifting, r.Waiting}
	}
	for _, q := range report.Requirements {
		j.Requirements = append(j.Requirements, requirementJSON{q.Name, q.Op, q.Bound, q.Verdict})
	}
	for _, remark := range report.Remarks {
		j.Observers[remark.Name] = remark.Text
	}
	if report.Error != nil {
		j.Notes, j.Problems = append(j.Notes, report.Error.Error()), problemsJSON(problemsOf(report.Error))
	}
	for _, err := range report.Faults {
		j.Notes, j.Problems = append(j.Notes, err.Error()), append(j.Problems, problemsJSON(problemsOf(err))...)
	}
	j.Notes = append(j.Notes, report.Notes...)
	return j
}

// failedRunJSON is the report of a run that could not start. Writing it keeps a script from reading an old one.
func failedRunJSON(seed int64, err error) runJSON {
	j := newRunJSON(engine.Report{Stop: engine.Failed, Seed: seed})
	problems := problemsOf(err)
	for _, problem := range problems {
		j.Notes = append(j.Notes, problem.Error())
	}
	j.Problems = problemsJSON(problems)
	return j
}

func problemsOf(err error) []syntax.Problem {
	var (
		loading  loadErrors
		runError *engine.RunError
		problem  syntax.Problem
	)
	switch {
	case err == nil:
		return nil
	case errors.As(err, &loading):
		return loading.model.Problems()
	case errors.As(err, &runError):
		problem = syntax.Problem{Place: runError.Place, Message: runError.Message}
	case !errors.As(err, &problem):
		problem.Message = err.Error()
	}
	return []syntax.Problem{problem}
}

func problemsJSON(problems []syntax.Problem) []problemJSON {
	list := make([]problemJSON, len(problems))
	for i, p := range problems {
		line, column := p.Place.Position()
		list[i] = problemJSON{p.Place.Path(), line, column, p.Severity.String(), p.Message}
	}
	return list
}

const toStdout = "-"

// A jsonOutput is where --json sends a report, if anywhere.
type jsonOutput struct {
	console
	path string
}

// prepareJSON finds out now, and not after hours of simulation, whether the report can be written.
func prepareJSON(c console, path, model string) (jsonOutput, error) {
	out := jsonOutput{c, path}
	if path == "" || path == toStdout {
		return out, nil
	}
	present, err := os.Stat(path)
	if modelFile, modelErr := os.Stat(model); err == nil && (modelErr == nil && os.SameFile(present, modelFile) || filepath.Ext(path) == ".poosl") {
		return out, fmt.Errorf("--json %s would overwrite a model", path)
	}
	if err == nil && !present.Mode().IsRegular() && !present.IsDir() {
		return out, nil // opening a pipe twice would end its reader
	}
	file, openErr := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if openErr != nil {
		return out, fmt.Errorf("cannot write the report: %w", openErr)
	}
	if closeErr := file.Close(); err == nil {
		return out, closeErr
	}
	return out, os.Remove(path)
}

func (o jsonOutput) write(report jsonReport) error {
	if o.path == "" {
		return nil
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(report); err != nil {
		return err
	}
	if o.path == toStdout {
		_, err := o.out.Write(text.Bytes())
		return err
	}
	if err := os.WriteFile(o.path, text.Bytes(), 0o666); err != nil {
		return fmt.Errorf("cannot write the report: %w", err)
	}
	return nil
}

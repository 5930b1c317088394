package cli

import (
	"encoding/json"
	"fmt"
	"io"

	"sojourn/app/internal/jsonout"
	"sojourn/engine"
	"sojourn/engine/atomicfile"
)

type runJSON struct {
	jsonout.Run
	jsonout.Beside
}

func newRunJSON(report engine.Report) runJSON { return runJSON{Run: jsonout.NewRun(report)} }

type checkJSON struct {
	Format   int               `json:"format"`
	Problems []jsonout.Problem `json:"problems"`
}

type testsJSON struct {
	Format   int               `json:"format"`
	Tests    []testJSON        `json:"tests"`
	Problems []jsonout.Problem `json:"problems,omitempty"`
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

// failedRunJSON is the report of a run that could not start. Writing it keeps a script from reading an old one.
func failedRunJSON(seed int64, err error) runJSON {
	j := newRunJSON(engine.Report{Stop: engine.Failed, Seed: seed})
	problems := jsonout.ProblemsOf(err)
	for _, problem := range problems {
		j.Notes = append(j.Notes, problem.Error())
	}
	j.Problems = jsonout.Problems(problems)
	return j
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
	if isFileOfModel(path, model) {
		return out, fmt.Errorf("--json %s would overwrite a model", path)
	}
	if isStream(path) {
		return out, nil // opening a pipe twice would end its reader
	}
	return out, aboutReport(atomicfile.Check(path))
}

func (o jsonOutput) write(report jsonReport) error {
	return aboutReport(o.stream(o.path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(report)
	}))
}

func aboutReport(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write the report: %w", err)
}

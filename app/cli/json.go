package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"

	"sojourn/app/internal/jsonout"
	"sojourn/engine"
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
	present, err := os.Stat(path)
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

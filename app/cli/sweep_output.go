package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/sweep"
	"sojourn/editor/document"
	"sojourn/engine/study"
)

// sweepOutputs are where --json and --csv send a sweep, if anywhere. Both are streamed from the store once the sweep has ended.
type sweepOutputs struct {
	console
	jsonPath, csvPath string
	page              *pageFile // of the report command, or nil
}

func (o sweepOutputs) usesStdout() bool { return o.jsonPath == toStdout || o.csvPath == toStdout }

func (o sweepOutputs) validate() error {
	if o.jsonPath != "" && o.csvPath != "" && isSameFile(o.jsonPath, o.csvPath) {
		return errors.New("--csv and --json need different files")
	}
	return nil
}

// check finds out now, and not after hours of simulation, whether the files can be written.
func (o sweepOutputs) check(s study.Sweep) error {
	one := func(flag, path string) error {
		switch {
		case path == "" || path == toStdout || isStream(path):
			return nil
		case isFileOfModel(path, s.Options.PortsFile) || refuseOverwrite(s.Model, path) != nil:
			return fmt.Errorf("--%s %s would overwrite a file of a model", flag, path)
		case isSameFile(path, s.Plan.Rows):
			return fmt.Errorf("--%s %s would overwrite the rows of the sweep", flag, path)
		}
		if _, err := os.Stat(s.Folder); err != nil && isSameFile(filepath.Dir(path), s.Folder) {
			return nil // the sweep is about to make that folder
		}
		return document.CheckWritable(path)
	}
	return cmp.Or(one("json", o.jsonPath), one("csv", o.csvPath))
}

// checkFolder reports why a folder cannot be written to, or cannot be made.
func checkFolder(folder string) error {
	for {
		if _, err := os.Stat(folder); !errors.Is(err, fs.ErrNotExist) || folder == filepath.Dir(folder) {
			return document.CheckWritable(filepath.Join(folder, "point"))
		}
		folder = filepath.Dir(folder)
	}
}

func (o sweepOutputs) write(st *study.Study, report jsonout.Sweep) error {
	report.Points = func(yield func(study.Point, error) bool) {
		left := report.Summary.Points // after an error, the store may hold more, which do not belong with these
		for p, err := range sweep.Points(st) {
			if left--; left < 0 || !yield(p, err) {
				return
			}
		}
	}
	return errors.Join(
		o.stream(o.jsonPath, func(w io.Writer) error { return jsonout.WriteSweep(w, report) }),
		o.stream(o.csvPath, func(w io.Writer) error { return study.WriteCSV(w, st.Parameters(), report.Points) }),
		o.page.writeSweep(report),
	)
}

// writeFailure writes the report of a sweep that could not start, which keeps a script from reading an old one, and returns the cause.
// It spares the inputs, in case they have not been checked yet.
func (o sweepOutputs) writeFailure(seed int64, cause error, inputs ...string) error {
	if isFileOfModel(o.jsonPath, inputs...) || len(inputs) > 0 && filepath.Ext(o.jsonPath) == ".csv" {
		return cause
	}
	report := jsonout.Sweep{Plan: study.Plan{Seed: seed}, Failure: cause}
	return errors.Join(o.stream(o.jsonPath, func(w io.Writer) error { return jsonout.WriteSweep(w, report) }), cause)
}

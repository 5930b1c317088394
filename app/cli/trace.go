package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sojourn/engine"
)

// A traceFile is where --trace writes. An earlier trace stays until the run has started.
type traceFile struct {
	path string
	file *os.File
}

func (t *traceFile) open(model *engine.Model, f *runFlags) (err error) {
	if t.path == toStdout {
		return errors.New("--trace needs a file, since standard output carries the model's console")
	}
	if isFileOfModel(t.path, f.options.PortsFile) || refuseOverwrite(model, t.path) != nil {
		return fmt.Errorf("--trace %s would overwrite a file of a model", t.path)
	}
	if isSameFile(t.path, f.jsonPath) {
		return errors.New("--trace and --json need different files")
	}
	if t.file, err = os.OpenFile(t.path, os.O_WRONLY|os.O_CREATE, 0o666); err != nil {
		return fmt.Errorf("cannot write the trace: %w", err)
	}
	return nil
}

// isFileOfModel reports whether a file exists, and is one of some inputs or has the ending of a model, a sidecar or a ports file.
func isFileOfModel(path string, inputs ...string) bool {
	if _, err := os.Stat(path); err != nil {
		return false
	}
	return slices.Contains([]string{".poosl", ".toml", ".ini"}, strings.ToLower(filepath.Ext(path))) ||
		slices.ContainsFunc(inputs, func(input string) bool { return isSameFile(path, input) })
}

// isSameFile also holds for two names of a file that is yet to be made.
func isSameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil || errB == nil {
		return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	fullA, errA := filepath.Abs(a)
	fullB, errB := filepath.Abs(b)
	return errA == nil && errB == nil && fullA == fullB
}

// empty leaves a pipe or a device alone.
func (t *traceFile) empty() error {
	info, err := t.file.Stat()
	if err == nil && info.Mode().IsRegular() {
		err = t.file.Truncate(0)
	}
	if err != nil {
		return fmt.Errorf("cannot write the trace: %w", err)
	}
	return nil
}

func (t *traceFile) close() error {
	if t.file == nil {
		return nil
	}
	if err := t.file.Close(); err != nil {
		return fmt.Errorf("cannot write the trace: %w", err)
	}
	return nil
}

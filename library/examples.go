package library

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// An Example is a model that ships with the program.
type Example struct{ Name, Summary string }

// exampleNames is in the order that a newcomer should meet them.
var exampleNames = []string{"mm1", "tandem", "bus", "retry", "stop-and-wait", "deadlock", "shared-buffer", "finite-buffer", "two-servers", "decoder", "ruin", "jackson", "atm", "speculative-killing", "guarded", "critical-sections", "entry-blocking",
	"asd-one-block", "asd-held-parent", "asd-busy-child", "asd-three-tasks", "asd-opposite-paths", "alternating-bit", "interconnection", "fddi", "hidden-times"}

// Examples lists the examples, with "mm1" first.
func Examples() []Example {
	list := make([]Example, len(exampleNames))
	for i, name := range exampleNames {
		text, _ := exampleText(name) // a test reads them all
		firstLine, _, _ := strings.Cut(string(text), "\n")
		list[i] = Example{name, strings.TrimSpace(strings.TrimLeft(firstLine, "/#"))}
	}
	return list
}

// File returns the name of the example's file, which ends in .poosl or .toml.
func (e Example) File() string {
	if e.IsPOOSL() {
		return e.Name + ".poosl"
	}
	return e.Name + ".toml"
}

// IsPOOSL reports whether the example is written in POOSL, and is no model of another kind.
func (e Example) IsPOOSL() bool {
	_, err := fs.Stat(files, "examples/"+e.Name+".poosl")
	return err == nil
}

// Kind returns the kind that a TOML example names, or "" for POOSL.
func (e Example) Kind() string {
	_, rest, _ := strings.Cut(e.Text(), "\nkind = \"")
	name, _, _ := strings.Cut(rest, `"`)
	return name
}

// Text returns the text of the example's file, or "" if it is none of [Examples].
func (e Example) Text() string {
	text, _ := exampleText(e.Name)
	return string(text)
}

const sidecarEnding = ".sojourn.toml"

// Sidecar returns the text of the example's NAME.sojourn.toml, with its layout, probes and studies, or "" if it has none.
func (e Example) Sidecar() string {
	text, _ := files.ReadFile("examples/" + e.Name + sidecarEnding)
	return string(text)
}

func exampleText(name string) ([]byte, error) {
	text, err := files.ReadFile("examples/" + Example{Name: name}.File())
	if err != nil || !slices.Contains(exampleNames, name) {
		return nil, fmt.Errorf("there is no example %q; the examples are %s", name, strings.Join(exampleNames, ", "))
	}
	return text, nil
}

// WriteExample writes an example, with its sidecar if it has one, into dir, which it creates, and returns the path of the model.
// It never overwrites: if a different file is there, it writes nothing, and returns the path and an error that wraps [fs.ErrExist].
func WriteExample(name, dir string) (path string, err error) {
	text, err := exampleText(name)
	if err != nil {
		return "", err
	}
	type file struct {
		path string
		text []byte
	}
	path = filepath.Join(dir, Example{Name: name}.File())
	wanted := []file{{path, text}}
	if sidecar := (Example{Name: name}).Sidecar(); sidecar != "" {
		wanted = append(wanted, file{filepath.Join(dir, name+sidecarEnding), []byte(sidecar)})
	}
	var missing []file
	for _, f := range wanted {
		switch present, err := os.ReadFile(f.path); {
		case errors.Is(err, fs.ErrNotExist):
			missing = append(missing, f)
		case err != nil:
			return "", err
		case !bytes.Equal(present, f.text):
			return path, fmt.Errorf("%s: %w and differs from the example; remove it or choose another folder", f.path, fs.ErrExist)
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	for _, f := range missing {
		if err := os.WriteFile(f.path, f.text, 0o666); err != nil {
			return "", errors.Join(err, os.Remove(f.path))
		}
	}
	return path, nil
}

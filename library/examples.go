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

	"sojourn/engine/atomicfile"
)

// An Example is a model that ships with the program.
type Example struct{ Name, Summary string }

// A Group is the examples that are listed under one heading.
type Group struct {
	Title    string
	Examples []Example
}

type entry struct{ name, title string }

// patterns are offered as templates too.
var patterns = []entry{
	{"pattern-synchronising", "Synchronising activities"},
	{"pattern-data-abstraction", "Data abstraction"},
	{"pattern-containers", "Container data classes"},
	{"pattern-instance-structures", "Parameterised structure"},
	{"pattern-arbitration", "Abstract arbitration"},
	{"pattern-bandwidth", "Changing bandwidth"},
	{"pattern-buffering", "Buffering a stream"},
	{"pattern-guards", "Replacing guards"},
}

// catalogue is in the order that a newcomer should meet the examples. A title has to fit on a card of the gallery.
var catalogue = []struct {
	title   string
	entries []entry
}{
	{"Basics", []entry{
		{"mm1", "M/M/1 queue"},
		{"tandem", "Tandem stations"},
		{"bus", "Shared bus"},
		{"retry", "Retries on a lossy link"},
		{"stop-and-wait", "Stop-and-wait protocol"},
		{"deadlock", "Deadlock"},
		{"shared-buffer", "Sizing a shared buffer"},
		{"finite-buffer", "Finite buffer"},
	}},
	{"Modelling patterns", patterns},
	{"Case studies", []entry{
		{"router", "Internet router"},
		{"network-processor", "Network processor"},
	}},
	{"Markov chains", []entry{
		{"two-servers", "Two servers, one repairer"},
		{"decoder", "Video decoder"},
		{"ruin", "Gambler's ruin"},
	}},
	{"Queueing networks", []entry{
		{"jackson", "Web shop"},
		{"atm", "Cash machines"},
		{"speculative-killing", "Speculative killing"},
	}},
	{"Cooperating agents", []entry{
		{"guarded", "Guarded processes"},
		{"critical-sections", "Critical sections"},
		{"entry-blocking", "Entry blocking"},
	}},
	{"ASD architectures", []entry{
		{"asd-one-block", "One block"},
		{"asd-held-parent", "Held parent"},
		{"asd-busy-child", "Busy child"},
		{"asd-three-tasks", "Three tasks"},
		{"asd-opposite-paths", "Opposite paths"},
	}},
	{"Protocol state machines", []entry{
		{"alternating-bit", "Alternating bit protocol"},
		{"interconnection", "Interconnection network"},
		{"fddi", "FDDI transmitter"},
		{"hidden-times", "Timing tests"},
	}},
}

func allEntries() (all []entry) {
	for _, group := range catalogue {
		all = append(all, group.entries...)
	}
	return all
}

func examplesOf(entries []entry) []Example {
	list := make([]Example, len(entries))
	for i, e := range entries {
		text, _ := exampleText(e.name) // a test reads them all
		firstLine, _, _ := bytes.Cut(text, []byte("\n"))
		list[i] = Example{e.name, strings.TrimSpace(strings.TrimLeft(string(firstLine), "/#"))}
	}
	return list
}

// Examples lists the examples, with "mm1" first.
func Examples() []Example { return examplesOf(allEntries()) }

// Patterns lists the examples that each show one modelling pattern, and serve as templates for a new model.
func Patterns() []Example { return examplesOf(patterns) }

// Groups lists the same examples as [Examples], in the same order, under their headings.
func Groups() (groups []Group) {
	for _, group := range catalogue {
		if len(group.entries) > 0 {
			groups = append(groups, Group{group.title, examplesOf(group.entries)})
		}
	}
	return groups
}

// Title returns what a person would call the example, or "" if it is none of [Examples].
func (e Example) Title() string {
	for _, listed := range allEntries() {
		if listed.name == e.Name {
			return listed.title
		}
	}
	return ""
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

// A DataFile is a file that an example reads as it runs, such as a trace. It belongs beside the model.
type DataFile struct{ Name, Text string }

// Data returns the example's files other than its model and its sidecar. Their names begin with its own and a dot.
func (e Example) Data() (data []DataFile) {
	all, _ := files.ReadDir("examples") // embedded, so it is there
	for _, file := range all {
		if name := file.Name(); strings.HasPrefix(name, e.Name+".") && name != e.File() && name != e.Name+sidecarEnding {
			text, _ := files.ReadFile("examples/" + name)
			data = append(data, DataFile{name, string(text)})
		}
	}
	return data
}

func exampleText(name string) ([]byte, error) {
	var names []string
	for _, e := range allEntries() {
		names = append(names, e.name)
	}
	text, err := files.ReadFile("examples/" + Example{Name: name}.File())
	if err != nil || !slices.Contains(names, name) {
		return nil, fmt.Errorf("there is no example %q; the examples are %s", name, strings.Join(names, ", "))
	}
	return text, nil
}

// WriteExample writes an example, with its sidecar and its data files, into dir, which it creates, and returns the path of the model.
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
	for _, data := range (Example{Name: name}).Data() {
		wanted = append(wanted, file{filepath.Join(dir, data.Name), []byte(data.Text)})
	}
	var missing []atomicfile.File
	for _, f := range wanted {
		switch present, err := os.ReadFile(f.path); {
		case errors.Is(err, fs.ErrNotExist):
			missing = append(missing, atomicfile.Bytes(f.path, f.text))
		case err != nil:
			return "", err
		case !bytes.Equal(present, f.text):
			return path, fmt.Errorf("%s: %w and differs from the example; remove it or choose another folder", f.path, fs.ErrExist)
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	if err := atomicfile.Write(missing...); err != nil {
		return "", err
	}
	return path, nil
}

package document

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"

	"sojourn/engine"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// The sidecar is NAME.sojourn.toml, beside NAME.poosl. Its keys are in docs/files.md.
const (
	sidecarEnding = ".sojourn.toml"
	sidecarFormat = 1
	// farthest keeps a damaged file from asking for a picture of absurd size.
	farthest = 10_000_000
)

type sidecar struct {
	saved   extras
	disk    diskState
	lineEnd string
	// A sidecar with problems holds something that we do not understand, so a save first moves it aside.
	problems        []syntax.Problem
	hasRequirements bool // whether or not they could be read
}

type sidecarFile struct {
	Format      *int               `toml:"format"`
	Diagram     Layout             `toml:"diagram"`
	Scenario    []scenarioTable    `toml:"scenario"`
	Probe       []probeTable       `toml:"probe"`
	Requirement []requirementTable `toml:"requirement"`
	Study       []studyTable       `toml:"study"`
}

func sidecarPath(model string) string {
	return strings.TrimSuffix(model, filepath.Ext(model)) + sidecarEnding
}

func readSidecar(path string) (sidecar, extras) {
	f, err := readFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return sidecar{}, extras{}
	}
	if err != nil {
		return sidecar{disk: stateOf(path), problems: []syntax.Problem{{Severity: syntax.Warning, Message: err.Error()}}}, extras{}
	}
	saved, problems := parseSidecar(syntax.NewSource(path, f.text))
	return sidecar{saved, f.disk, f.lineEnd, problems, requirementHeader.MatchString(f.text)}, saved
}

// parseSidecar gives warnings, since the model runs as well without its layout.
func parseSidecar(source *syntax.Source) (extras, []syntax.Problem) {
	var problems []syntax.Problem
	complain := func(start, length int, format string, args ...any) {
		start = min(max(start, 0), len(source.Text))
		span := syntax.Span{Start: int32(start), End: int32(min(start+length, len(source.Text)))}
		problems = append(problems, syntax.Problem{Place: source.At(span), Severity: syntax.Warning, Message: fmt.Sprintf(format, args...)})
	}
	// The parser of the models goes first, since it limits the nesting and names what is wrong.
	if _, faults := kind.Parse(source); len(faults) > 0 {
		at := faults[0].Place
		complain(int(at.Start), int(at.End-at.Start), "the layout cannot be read: %s", faults[0].Message)
		return extras{}, problems
	}
	var file sidecarFile
	meta, err := toml.Decode(loneCRsAsLF(source.Text), &file)
	if err != nil && len(meta.Keys()) > 0 && (file.Format == nil || *file.Format <= sidecarFormat) {
		if span, message := findMisfit(treeOf(source), reflect.TypeFor[sidecarFile](), ""); message != "" {
			complain(int(span.Start), int(span.End-span.Start), "the layout cannot be read: %s", message)
			return extras{}, problems
		}
	}
	if failure, ok := errors.AsType[toml.ParseError](err); ok {
		complain(failure.Position.Start, failure.Position.Len, "the layout cannot be read: %s", failure.Message)
		return extras{}, problems
	}
	switch {
	case file.Format != nil && *file.Format != sidecarFormat:
		complain(strings.Index(source.Text, "format"), len("format"), "this layout has format %d, and this version of Sojourn reads only format %d", *file.Format, sidecarFormat)
		return extras{}, problems
	case err != nil:
		complain(0, 0, "the layout cannot be read: %v", err)
		return extras{}, problems
	}
	var reported toml.Key
	for _, key := range meta.Undecoded() {
		if len(reported) > 0 && len(key) > len(reported) && slices.Equal(key[:len(reported)], reported) {
			continue
		}
		name := key[len(key)-1]
		reported = key
		complain(strings.Index(source.Text, name), len(name), "unknown key %s%s", key, engine.Suggest(name, keysBeside(key)))
	}
	for _, name := range slices.Sorted(maps.Keys(file.Diagram)) {
		if !file.Diagram[name].isWithinReach() {
			complain(strings.Index(source.Text, name), len(name), "the layout of %s has a negative size, or a number beyond %d", name, farthest)
			delete(file.Diagram, name)
		}
	}
	read := extras{layout: file.Diagram.clone()}
	for i, table := range file.Scenario {
		s := table.scenario()
		if s.Name == "" || slices.ContainsFunc(read.scenarios, func(t engine.Scenario) bool { return t.Name == s.Name }) {
			complain(strings.LastIndex(source.Text, cmp.Or(s.Name, "[[scenario]]")), len(s.Name), "scenario %d needs a name of its own", i+1)
			s.Name = strings.TrimSpace(fmt.Sprintf("%s (%d)", s.Name, i+1))
		}
		if err := s.Validate(); err != nil {
			complain(strings.Index(source.Text, s.Name), len(s.Name), "scenario %s: %v", s.Name, err)
		}
		read.scenarios = append(read.scenarios, s)
	}
	blame := func(culprit string, err error) {
		start, length := strings.LastIndex(source.Text, culprit), len(culprit)
		if start < 0 {
			if node := findString(treeOf(source), culprit); node != nil {
				start, length = int(node.Start), int(node.End-node.Start)
			}
		}
		complain(start, length, "%v", err)
	}
	read.readMeasures(file, blame)
	read.readStudies(file.Study, blame)
	return read, problems
}

// loneCRsAsLF keeps every offset, and leaves CRLF alone.
func loneCRsAsLF(text string) string {
	if strings.Contains(text, "\n") {
		return text
	}
	return strings.ReplaceAll(text, "\r", "\n")
}

// keysBeside returns the keys that can stand in the place of one.
func keysBeside(key toml.Key) []string {
	switch {
	case len(key) == 1:
		return []string{"format", "diagram", "scenario", "probe", "requirement", "study"}
	case key[0] == "study":
		return studyKeys
	case key[0] == "probe":
		return []string{"name", "spec"}
	case key[0] == "requirement":
		return []string{"condition"}
	case key[0] == "scenario":
		return scenarioKeys
	case len(key) == 3:
		return []string{"boxes", "ports", "notes", "pinned", "library", "brief"}
	}
	return []string{"x", "y", "width", "height", "text", "on", "beside", "requirement"}
}

func (s Sheet) isWithinReach() bool {
	boxes := slices.AppendSeq(slices.Collect(maps.Values(s.Boxes)), maps.Values(s.Ports))
	for _, note := range s.Notes {
		boxes = append(boxes, note.Box, Box{X: note.Beside[0], Y: note.Beside[1]})
	}
	return !slices.ContainsFunc(boxes, func(b Box) bool {
		return min(b.X, b.Y) < -farthest || min(b.Width, b.Height) < 0 || max(b.X, b.Y, b.Width, b.Height) > farthest
	})
}

// sidecarText is sorted, with a line for each box, so that moving one changes one line.
func sidecarText(x extras) string {
	var text strings.Builder
	layout := x.layout
	fmt.Fprintf(&text, "format = %d\n", sidecarFormat)
	for _, name := range slices.Sorted(maps.Keys(layout)) {
		sheet := layout[name]
		table := func(key string, boxes map[string]Box) {
			if len(boxes) > 0 {
				fmt.Fprintf(&text, "\n[%s]\n", toml.Key{"diagram", name, key})
			}
			for _, instance := range slices.Sorted(maps.Keys(boxes)) {
				fmt.Fprintf(&text, "%s = { %s }\n", toml.Key{instance}, boxes[instance].fields(", "))
			}
		}
		if sheet.Library != "" || sheet.Brief {
			fmt.Fprintf(&text, "\n[%s]\n%s\n", toml.Key{"diagram", name}, pairs("\n", textPair("library", sheet.Library), flagPair("brief", sheet.Brief)))
		}
		table("boxes", sheet.Boxes)
		table("ports", sheet.Ports)
		if len(sheet.Pinned) > 0 {
			fmt.Fprintf(&text, "\n[%s]\n", toml.Key{"diagram", name, "pinned"})
		}
		for _, instance := range slices.Sorted(maps.Keys(sheet.Pinned)) {
			fmt.Fprintln(&text, listPair(toml.Key{instance}.String(), sheet.Pinned[instance]))
		}
		for _, note := range sheet.Notes {
			fmt.Fprintf(&text, "\n[[%s]]\n%s\n", toml.Key{"diagram", name, "notes"},
				pairs("\n", note.fields("\n"), "text = "+quoted(note.Text), textPair("on", note.On), pointPair("beside", note.Beside), flagPair("requirement", note.Requirement)))
		}
	}
	for _, s := range x.scenarios {
		writeScenario(&text, s)
	}
	x.writeMeasures(&text)
	for _, p := range x.studies {
		text.WriteString(studyText(p))
	}
	return text.String()
}

func (b Box) fields(separator string) string {
	fields := []string{fmt.Sprint("x = ", b.X), fmt.Sprint("y = ", b.Y)}
	if b.Width != 0 {
		fields = append(fields, fmt.Sprint("width = ", b.Width))
	}
	if b.Height != 0 {
		fields = append(fields, fmt.Sprint("height = ", b.Height))
	}
	return strings.Join(fields, separator)
}

// pairs joins those that are not empty.
func pairs(separator string, list ...string) string {
	return strings.Join(slices.DeleteFunc(list, func(pair string) bool { return pair == "" }), separator)
}

// textPair returns key = "text", or nothing for an empty text.
func textPair(key, text string) string {
	if text == "" {
		return ""
	}
	return key + " = " + quoted(text)
}

func pointPair(key string, p [2]int) string {
	if p == [2]int{} {
		return ""
	}
	return fmt.Sprintf("%s = [%d, %d]", key, p[0], p[1])
}

func flagPair(key string, on bool) string {
	if !on {
		return ""
	}
	return key + " = true"
}

// quoted returns a TOML basic string, whose escapes are fewer than Go's.
func quoted(s string) string {
	var text strings.Builder
	for _, r := range s {
		switch {
		case r == '\n':
			text.WriteString(`\n`)
		case r == '"' || r == '\\':
			text.WriteString(`\` + string(r))
		case unicode.IsControl(r):
			fmt.Fprintf(&text, `\u%04X`, r)
		default:
			text.WriteRune(r)
		}
	}
	return `"` + text.String() + `"`
}

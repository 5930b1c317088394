package document

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"

	"sojourn/engine"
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
	saved   Layout
	disk    diskState
	lineEnd string
	// A sidecar with problems holds something that we do not understand, so a save first moves it aside.
	problems []syntax.Problem
}

type sidecarFile struct {
	Format  *int   `toml:"format"`
	Diagram Layout `toml:"diagram"`
}

func sidecarPath(model string) string {
	return strings.TrimSuffix(model, filepath.Ext(model)) + sidecarEnding
}

func readSidecar(path string) (sidecar, Layout) {
	f, err := readFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return sidecar{}, nil
	}
	if err != nil {
		return sidecar{disk: stateOf(path), problems: []syntax.Problem{{Severity: syntax.Warning, Message: err.Error()}}}, nil
	}
	layout, problems := parseSidecar(syntax.NewSource(path, f.text))
	return sidecar{layout.clone(), f.disk, f.lineEnd, problems}, layout
}

// parseSidecar gives warnings, since the model runs as well without its layout.
func parseSidecar(source *syntax.Source) (Layout, []syntax.Problem) {
	var problems []syntax.Problem
	complain := func(start, length int, format string, args ...any) {
		start = min(max(start, 0), len(source.Text))
		span := syntax.Span{Start: int32(start), End: int32(min(start+length, len(source.Text)))}
		problems = append(problems, syntax.Problem{Place: source.At(span), Severity: syntax.Warning, Message: fmt.Sprintf(format, args...)})
	}
	var file sidecarFile
	meta, err := toml.Decode(loneCRsAsLF(source.Text), &file)
	if failure, ok := errors.AsType[toml.ParseError](err); ok {
		complain(failure.Position.Start, failure.Position.Len, "the layout cannot be read: %s", failure.Message)
		return nil, problems
	}
	switch {
	case file.Format != nil && *file.Format != sidecarFormat:
		complain(strings.Index(source.Text, "format"), len("format"), "this layout has format %d, and this version of Sojourn reads only format %d", *file.Format, sidecarFormat)
		return nil, problems
	case err != nil:
		complain(0, 0, "the layout cannot be read: %v", err)
		return nil, problems
	}
	var reported toml.Key
	for _, key := range meta.Undecoded() {
		if len(reported) > 0 && len(key) > len(reported) && slices.Equal(key[:len(reported)], reported) {
			continue
		}
		name := key[len(key)-1]
		reported = key
		complain(strings.Index(source.Text, name), len(name), "unknown key %s%s", key, engine.Suggest(name, keysAt(len(key))))
	}
	for _, name := range slices.Sorted(maps.Keys(file.Diagram)) {
		if !file.Diagram[name].isWithinReach() {
			complain(strings.Index(source.Text, name), len(name), "the layout of %s has a negative size, or a number beyond %d", name, farthest)
			delete(file.Diagram, name)
		}
	}
	return file.Diagram.clone(), problems
}

// loneCRsAsLF keeps every offset, and leaves CRLF alone.
func loneCRsAsLF(text string) string {
	if strings.Contains(text, "\n") {
		return text
	}
	return strings.ReplaceAll(text, "\r", "\n")
}

// keysAt returns the keys that can stand at a depth.
func keysAt(depth int) []string {
	switch depth {
	case 1:
		return []string{"format", "diagram"}
	case 3:
		return []string{"boxes", "ports", "notes"}
	}
	return []string{"x", "y", "width", "height", "text"}
}

func (s Sheet) isWithinReach() bool {
	boxes := slices.AppendSeq(slices.Collect(maps.Values(s.Boxes)), maps.Values(s.Ports))
	for _, note := range s.Notes {
		boxes = append(boxes, note.Box)
	}
	return !slices.ContainsFunc(boxes, func(b Box) bool {
		return min(b.X, b.Y) < -farthest || min(b.Width, b.Height) < 0 || max(b.X, b.Y, b.Width, b.Height) > farthest
	})
}

// sidecarText is sorted, with a line for each box, so that moving one changes one line.
func sidecarText(layout Layout) string {
	var text strings.Builder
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
		table("boxes", sheet.Boxes)
		table("ports", sheet.Ports)
		for _, note := range sheet.Notes {
			fmt.Fprintf(&text, "\n[[%s]]\n%s\ntext = %s\n", toml.Key{"diagram", name, "notes"}, note.fields("\n"), quoted(note.Text))
		}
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

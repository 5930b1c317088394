// Package interchange reads and writes the XML in which other tools keep queueing networks: PMIF 2.0, its extension
// with signals and critical sections, and JMT's .jmva.
//
// An import is a translation to the TOML text of a kind, so nothing else in Sojourn knows of XML. The document becomes
// a tree (xml.go) whose elements remember what was asked of them, and whatever no converter has asked for is reported
// (element.go). A converter writes one line of TOML for each thing, and notes the element that it stands for. [Import.Load]
// moves all spans of the parsed TOML to those elements, so that every later problem, refusal and run-time error points
// into the XML.
//
// An export reads a model's TOML tree once more, with a reader of its own that knows only what PMIF can hold. A key
// that it does not know is thus an error, and cannot get lost.
package interchange

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"sort"
	"strconv"
	"strings"

	"sojourn/engine/internal/load"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

const maxProblems = 200

// Endings returns those of the files that [Read] is for. The root element tells the format.
func Endings() []string { return []string{".xml", ".pmif", ".jmva"} }

// An Import is an XML file as a TOML model. It is read-only.
type Import struct {
	Text      string // the TOML, or "" if the XML has errors
	InSeconds bool   // the file has units of time, and all its times were converted to seconds
	Warnings  []syntax.Problem

	source  *syntax.Source
	errors  []syntax.Problem
	origins []kind.Origin
}

// SecondsNote is what results say of a file that has units of time.
const SecondsNote = "times are in seconds, and rates per second"

type converter struct {
	Import
	text        strings.Builder
	description []string
	isFaulty    map[syntax.Span]bool
}

// Read converts a file, or the text that stands in for it. It returns an error only if the file cannot be read.
func Read(path string, texts map[string]string) (*Import, error) {
	c := converter{isFaulty: map[syntax.Span]bool{}}
	absolute, _ := filepath.Abs(path) // without one, no text stands in
	if text, ok := texts[absolute]; ok {
		c.source = syntax.NewSource(path, text)
	} else {
		text, encoding, err := load.ReadEncoded(path)
		if err != nil {
			return nil, err
		}
		data, err := encoding.Encode(text)
		if err != nil {
			return nil, fmt.Errorf("cannot read %s: %w", path, err)
		}
		c.decode(path, data, text)
	}
	if root := c.parse(); root != nil {
		c.convert(root)
	}
	slices.SortStableFunc(c.errors, byPosition)
	slices.SortStableFunc(c.Warnings, byPosition)
	if !c.failed() {
		c.finish()
	}
	return new(c.Import), nil
}

func byPosition(a, b syntax.Problem) int { return cmp.Compare(a.Place.Start, b.Place.Start) }

func (c *converter) convert(root *element) {
	switch root.name {
	case "QueueingNetworkModel":
		c.convertPMIF(root)
	case "model":
		c.convertJMVA(root)
	case "archive", "sim":
		c.errorf(root.span, "<%s> starts a model for JMT's simulator, and of JMT's files Sojourn opens only those of JMVA: import it there, and save it as .jmva", root.name)
		return
	default:
		c.errorf(root.span, "<%s> starts no model that Sojourn knows: the root element is <QueueingNetworkModel> in PMIF, and <model> in JMVA", root.name)
		return
	}
	c.reportUnread(root, true)
}

// errorf keeps only the first error at a place, since the others tend to follow from it.
func (c *converter) errorf(span syntax.Span, format string, args ...any) {
	if !c.isFaulty[span] && len(c.errors) < maxProblems {
		c.isFaulty[span] = true
		c.errors = append(c.errors, syntax.Problem{Place: c.source.At(span), Message: fmt.Sprintf(format, args...)})
	}
}

func (c *converter) warnf(span syntax.Span, format string, args ...any) {
	if len(c.Warnings) < maxProblems {
		c.Warnings = append(c.Warnings, syntax.Problem{Place: c.source.At(span), Severity: syntax.Warning, Message: fmt.Sprintf(format, args...)})
	}
}

func (c *converter) failed() bool { return len(c.errors) > 0 }

// declare reports a name that an earlier thing has.
func (c *converter) declare(taken map[string]bool, name value) bool {
	if taken[name.text] {
		c.errorf(name.span, "the name %s is used twice", name.text)
		return false
	}
	taken[name.text] = true
	return true
}

// A row is one table in a list of the TOML, with the part of the XML that it stands for.
type row struct {
	from  syntax.Span
	pairs []string
}

func pair(key, value string) string    { return kind.Key(key) + " = " + value }
func textPair(key, text string) string { return pair(key, kind.Quote(text)) }
func inline(pairs []string) string     { return "{ " + strings.Join(pairs, ", ") + " }" }
func bracketed(items []string) string  { return "[" + strings.Join(items, ", ") + "]" }

// numeral writes exactly that number, as both TOML and XML Schema read it.
func numeral(x float64) string {
	if x >= 1e-4 && x < 1e15 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// A classValue is a station's value for one class, as TOML.
type classValue struct{ class, text string }

func isUniform(values []classValue) bool {
	return !slices.ContainsFunc(values, func(v classValue) bool { return v.text != values[0].text })
}

// byClass writes one value if that can stand for all, and else a table.
func byClass(values []classValue, mayShare bool) string {
	if mayShare && isUniform(values) {
		return values[0].text
	}
	pairs := make([]string, len(values))
	for i, v := range values {
		pairs[i] = pair(v.class, v.text)
	}
	return inline(pairs)
}

func (c *converter) line(from syntax.Span, text string) {
	start := c.text.Len()
	c.text.WriteString(text + "\n")
	c.origins = append(c.origins, kind.Origin{Generated: spanOf(start, c.text.Len()), Source: from})
}

func (c *converter) begin(root *element, kindName string) {
	c.line(root.span, "format = 1\n"+textPair("kind", kindName))
}

func (c *converter) list(key string, rows []row) {
	if len(rows) == 0 {
		return
	}
	c.line(rows[0].from, "\n"+key+" = [")
	for _, r := range rows {
		c.line(r.from, "  "+inline(r.pairs)+",")
	}
	c.line(rows[0].from, "]")
}

// finish puts in comments what a saved copy of the model would otherwise not say.
func (c *converter) finish() {
	lines := append([]string{"Converted from " + filepath.Base(c.source.Path) + "."}, c.description...)
	if c.InSeconds {
		lines = append(lines, "All "+SecondsNote+".")
	}
	for _, w := range c.Warnings {
		line, _ := w.Place.Position()
		lines = append(lines, fmt.Sprintf("Warning for line %d there: %s.", line, w.Message))
	}
	var head strings.Builder
	for line := range strings.Lines(strings.Join(lines, "\n")) {
		if words := strings.FieldsFunc(line, func(r rune) bool { return r <= ' ' || r == '\x7f' }); len(words) > 0 {
			head.WriteString("# " + strings.Join(words, " ") + "\n")
		}
	}
	for i := range c.origins {
		c.origins[i].Generated.End += int32(head.Len())
		c.origins[i].Generated.Start += int32(head.Len())
	}
	c.Text = head.String() + c.text.String()
}

// Load reads the model. The file's source is the XML, and all its places are in that.
func (in *Import) Load(kinds []kind.Kind) *kind.File {
	if len(in.errors) > 0 {
		return &kind.File{Source: in.source, Root: &kind.Table{}, Problems: in.errors}
	}
	file := kind.Load(syntax.NewSource(in.source.Path, in.Text), kinds, nil)
	in.relocateTable(file.Root)
	for i, p := range file.Problems {
		file.Problems[i].Place = in.source.At(in.originOf(p.Place.Span))
	}
	file.Source = in.source
	if file = file.With(nil); !file.HasErrors() {
		file.Problems = slices.Concat(in.Warnings, file.Problems)
		slices.SortStableFunc(file.Problems, byPosition)
	}
	return file
}

func (in *Import) originOf(span syntax.Span) syntax.Span {
	i := sort.Search(len(in.origins)-1, func(i int) bool { return in.origins[i].Generated.End > span.Start })
	return in.origins[i].Source
}

func (in *Import) relocateTable(t *kind.Table) {
	t.Span, t.Header, t.Comments = in.originOf(t.Span), in.originOf(t.Header), nil
	for _, e := range t.Entries {
		e.Span, e.KeySpan, e.Mentions = in.originOf(e.Span), in.originOf(e.KeySpan), nil
		in.relocate(e.Value)
	}
}

func (in *Import) relocate(n *kind.Node) {
	if n.Span = in.originOf(n.Span); n.Table != nil {
		in.relocateTable(n.Table)
	}
	for _, item := range n.Items {
		in.relocate(item)
	}
}

// Package tomledit makes the smallest edit to a TOML text that has an effect, in the style of the file.
//
// It works on the spans of [kind.Parse]. An edit marks the bytes that go and the texts that come, and the result is
// parsed again, so each edit sees the one before it, and one that would break the file is refused. The first failure
// sticks: later edits do nothing, and [File.Err] reports it. Comments stay, unless they are inside a value that goes.
package tomledit

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A File is a text that parses.
type File struct {
	text    string
	root    *kind.Node
	lineEnd string
	err     error
}

// Parse fails with the first syntax error.
func Parse(text string) (*File, error) {
	root, problems := kind.Parse(syntax.NewSource("", text))
	if i := slices.IndexFunc(problems, func(p syntax.Problem) bool { return p.Severity == syntax.Error }); i >= 0 {
		return nil, errors.New(problems[i].Message)
	}
	f := &File{text: text, root: &kind.Node{Span: root.Span, Type: kind.Tabular, Table: root}, lineEnd: "\n"}
	if i := strings.IndexAny(text, "\r\n"); i >= 0 {
		f.lineEnd = text[i:f.nextLine(i)]
	}
	return f, nil
}

// Text returns the text with all edits so far.
func (f *File) Text() string { return f.text }

// Err returns the first failure.
func (f *File) Err() error { return f.err }

// Fail notes a failure, unless it is nil or not the first.
func (f *File) Fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

// A Path leads from the top of a file to a value, by keys and by the positions in lists, in decimal and from 0.
// A last step "#" stands for the key before it, rather than its value.
type Path []string

const keyStep = "#"

// To returns a longer path.
func (p Path) To(steps ...string) Path { return slices.Concat(p, steps) }

func (p Path) String() string { return strings.Join(p, ".") }

func (p Path) parent() Path { return p[:len(p)-1] }

func (p Path) last() string { return p[len(p)-1] }

func (f *File) isKey(p Path) bool {
	return len(p) > 1 && p.last() == keyStep && f.node(p) == nil && f.entry(p.parent()) != nil
}

func (f *File) node(p Path) *kind.Node {
	n := f.root
	for _, step := range p {
		if n.Type != kind.Array {
			n = n.Table.Get(step)
		} else if i, err := strconv.Atoi(step); err == nil && 0 <= i && i < len(n.Items) {
			n = n.Items[i]
		} else {
			return nil
		}
		if n == nil {
			return nil
		}
	}
	return n
}

// entry returns nil for an item of a list.
func (f *File) entry(p Path) *kind.Entry {
	if len(p) == 0 {
		return nil
	}
	if parent := f.node(p.parent()); parent != nil {
		return parent.Table.Entry(p.last())
	}
	return nil
}

// Has reports whether a path leads anywhere.
func (f *File) Has(p Path) bool { return f.node(p) != nil }

// Scalar returns a string without its quotes, or another plain value as it is written, or else "".
func (f *File) Scalar(p Path) string {
	if f.isKey(p) {
		return p.parent().last()
	}
	if n := f.node(p); n != nil && n.Type != kind.Array && n.Type != kind.Tabular {
		return n.Text
	}
	return ""
}

// Keys returns the steps that lead on from a table or a list, in the order of the file.
func (f *File) Keys(p Path) (steps []string) {
	n := f.node(p)
	if n == nil {
		return nil
	}
	for i := range n.Items {
		steps = append(steps, strconv.Itoa(i))
	}
	if n.Table != nil {
		for _, e := range n.Table.Entries {
			steps = append(steps, e.Key)
		}
	}
	return steps
}

// Span returns all the text of an item, or of a key with its value.
func (f *File) Span(p Path) syntax.Span {
	spans := f.pieces(p)
	if len(spans) == 0 {
		return syntax.Span{}
	}
	all := spans[0]
	for _, s := range spans {
		all = syntax.Span{Start: min(all.Start, s.Start), End: max(all.End, s.End)}
	}
	return all
}

// Match returns the paths that fit dotted patterns, such as "routes.*.from". A step * is every item or key.
// A last step # is every key itself.
func (f *File) Match(patterns ...string) (all []Path) {
	for _, pattern := range patterns {
		found := []Path{nil}
		for step := range strings.SplitSeq(pattern, ".") {
			var next []Path
			for _, p := range found {
				steps := []string{step}
				if step == "*" || step == keyStep {
					steps = f.Keys(p)
				}
				for _, s := range steps {
					if q := p.To(s); step == keyStep && f.entry(q) != nil {
						next = append(next, q.To(keyStep))
					} else if step != keyStep && f.Has(q) {
						next = append(next, q)
					}
				}
			}
			found = next
		}
		all = append(all, found...)
	}
	return all
}

// isWhole reports whether a value is written in one piece.
func isWhole(n *kind.Node) bool {
	return !n.Headed && (n.Table == nil || n.Table.Form == kind.Inline)
}

// pieces returns the headers, pairs and items that a value is written as.
func (f *File) pieces(p Path) []syntax.Span {
	if e := f.entry(p); e != nil {
		return appendPieces(nil, e.Span, e.Value)
	}
	if n := f.node(p); n != nil {
		return appendPieces(nil, n.Span, n)
	}
	return nil
}

func appendPieces(spans []syntax.Span, whole syntax.Span, n *kind.Node) []syntax.Span {
	if isWhole(n) {
		return append(spans, whole)
	}
	for _, item := range n.Items {
		spans = appendPieces(spans, item.Span, item)
	}
	if n.Table == nil {
		return spans
	}
	if n.Table.Form == kind.Headed {
		spans = append(spans, n.Table.Header)
	}
	for _, e := range n.Table.Entries {
		spans = appendPieces(spans, e.Span, e.Value)
	}
	return spans
}

func (f *File) slice(s syntax.Span) string { return f.text[s.Start:s.End] }

func (f *File) refuse(p Path, lack string) { f.Fail(fmt.Errorf("%s is not %s", p, lack)) }

// Text returns a key with a string.
func Text(key, text string) Pair { return Pair{Key: key, Value: String(text)} }

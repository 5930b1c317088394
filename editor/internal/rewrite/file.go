// Package rewrite changes POOSL text as a careful person would: in the style that is there, and sparing comments.
//
// A [File] takes edits in steps and is parsed again after each, so every step works on a true tree.
// At the end it gives the sum of the steps as edits to the text that it began with.
// New text always has "\n" for a line end; the document turns that into the file's own.
package rewrite

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

// A File is a working copy of a file that parses.
type File struct {
	*syntax.File
	original string
	patches  []patch // in order, and apart
	err      error
}

// A patch says that a span of the original text has become a span of the present one.
type patch struct{ was, is syntax.Span }

// New starts from a tree without errors, which it does not change.
func New(tree *syntax.File) *File { return &File{File: tree, original: tree.Source.Text} }

// Parse starts from a text, or returns its first syntax error.
func Parse(text string) (*File, error) {
	tree, problems := syntax.Parse(syntax.NewSource("", text))
	if len(problems) > 0 {
		return nil, errors.New(problems[0].Message)
	}
	return New(tree), nil
}

// Replace is the edit that puts text in the place of a span.
func Replace(span syntax.Span, text string) syntax.Edit { return syntax.Edit{Span: span, Text: text} }

// Insert is the edit that puts text at an offset.
func Insert(at int32, text string) syntax.Edit { return Replace(Between(at, at), text) }

// Between is the span from start to end.
func Between(start, end int32) syntax.Span { return syntax.Span{Start: start, End: end} }

// Apply takes one step of edits that do not overlap. A step whose result does not parse is not taken, and spoils [File.Edits].
func (f *File) Apply(edits ...syntax.Edit) {
	if len(edits) == 0 || f.err != nil {
		return
	}
	edits = inOrder(edits)
	tree, problems := syntax.Parse(syntax.NewSource(f.Source.Path, f.Edited(Between(0, f.size()), edits)))
	if len(problems) > 0 {
		f.err = fmt.Errorf("the change was not made, because the text would no longer parse: %w", problems[0])
		return
	}
	f.File = tree
	for _, e := range slices.Backward(edits) {
		f.record(e)
	}
}

func inOrder(edits []syntax.Edit) []syntax.Edit {
	return slices.SortedStableFunc(slices.Values(edits), func(a, b syntax.Edit) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
	})
}

// Edited returns the text of a span as it would be after those of the edits that lie in it.
func (f *File) Edited(span syntax.Span, edits []syntax.Edit) string {
	var text strings.Builder
	at := span.Start
	for _, e := range inOrder(edits) {
		if e.Start >= at && e.End <= span.End {
			text.WriteString(f.Source.Text[at:e.Start])
			text.WriteString(unixLines(e.Text))
			at = e.End
		}
	}
	text.WriteString(f.Source.Text[at:span.End])
	return text.String()
}

// record merges an edit with the patches that it touches.
func (f *File) record(e syntax.Edit) {
	first, shift := 0, int32(0)
	for ; first < len(f.patches) && f.patches[first].is.End < e.Start; first++ {
		shift = f.patches[first].is.End - f.patches[first].was.End
	}
	last, is, shiftAfter := first, e.Span, shift
	for ; last < len(f.patches) && f.patches[last].is.Start <= e.End; last++ {
		p := f.patches[last]
		is, shiftAfter = Between(min(is.Start, p.is.Start), max(is.End, p.is.End)), p.is.End-p.was.End
	}
	growth := int32(len(unixLines(e.Text))) - (e.End - e.Start)
	for i := last; i < len(f.patches); i++ {
		f.patches[i].is.Start += growth
		f.patches[i].is.End += growth
	}
	f.patches = slices.Replace(f.patches, first, last, patch{Between(is.Start-shift, is.End-shiftAfter), Between(is.Start, is.End+growth)})
}

// Edits returns all the steps as edits to the original text.
func (f *File) Edits() ([]syntax.Edit, error) {
	var edits []syntax.Edit
	for _, p := range f.patches {
		if text := f.Source.Slice(p.is); text != unixLines(f.original[p.was.Start:p.was.End]) {
			edits = append(edits, syntax.Edit{Path: f.Source.Path, Span: p.was, Text: text})
		}
	}
	return edits, f.err
}

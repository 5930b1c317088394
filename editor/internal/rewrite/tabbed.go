package rewrite

import (
	"strings"

	"sojourn/engine/syntax"
)

// Tabbed is [File.Excerpt], indented by tabs.
func (f *File) Tabbed(span syntax.Span, edits ...syntax.Edit) string {
	text := f.Excerpt(span, edits...)
	if !strings.Contains(text, "\n") {
		return text
	}
	return reindent(text, f.step(), "\t")
}

// PutTabbed is the edit that puts a text, which is indented by tabs from column 0, in the place of a span.
func (f *File) PutTabbed(span syntax.Span, text string) syntax.Edit {
	return Replace(span, indented(reindent(text, "\t", f.step()), f.indentAt(span.Start)))
}

// ToNeighbours widens a span over the blanks and comments on both sides, up to the tokens there.
func (f *File) ToNeighbours(span syntax.Span) syntax.Span {
	for span.Start > 0 {
		if comment, ok := f.commentAround(span.Start - 1); ok {
			span.Start = comment.Start
		} else if c := f.at(span.Start - 1); isBlank(c) || isLineEnd(c) {
			span.Start--
		} else {
			break
		}
	}
	return Between(span.Start, f.Next(span.End))
}

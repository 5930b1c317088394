package syntax

import (
	"sort"
	"strings"
	"unicode/utf8"
)

// A Span is a half-open range of byte offsets into a [Source].
type Span struct{ Start, End int32 }

// Extent returns the span itself, so that every node that embeds one is a [Node].
func (s Span) Extent() Span { return s }

// A Source is the UTF-8 text of one file.
type Source struct {
	Path string
	Text string

	lineStarts []int32
}

// NewSource indexes the lines of text, which may end in LF, CRLF or CR.
func NewSource(path, text string) *Source {
	starts := make([]int32, 1, len(text)/32+1)
	for i := range len(text) {
		if text[i] == '\n' || text[i] == '\r' && (i+1 == len(text) || text[i+1] != '\n') {
			starts = append(starts, int32(i+1))
		}
	}
	return &Source{Path: path, Text: text, lineStarts: starts}
}

// Slice returns the text that span covers.
func (s *Source) Slice(span Span) string { return s.Text[span.Start:span.End] }

// At names a span of this source.
func (s *Source) At(span Span) Place { return Place{s, span} }

func (s *Source) lineIndex(offset int32) int {
	return sort.Search(len(s.lineStarts), func(i int) bool { return s.lineStarts[i] > offset }) - 1
}

// position returns the line and the column in characters, both from 1.
func (s *Source) position(offset int32) (line, column int) {
	i := s.lineIndex(offset)
	return i + 1, utf8.RuneCountInString(s.Text[s.lineStarts[i]:offset]) + 1
}

// lineAround splits the line that holds offset at that offset.
func (s *Source) lineAround(offset int32) (before, after string) {
	after = s.Text[offset:]
	if end := strings.IndexAny(after, "\r\n"); end >= 0 {
		after = after[:end]
	}
	return s.Text[s.lineStarts[s.lineIndex(offset)]:offset], after
}

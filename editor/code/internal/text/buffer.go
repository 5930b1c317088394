// Package text is what the code editor knows about POOSL and TOML text apart from drawing it:
// lines, columns, tokens, motions, and the edits that commands make. Offsets are bytes; lines and columns count from 0.
package text

import (
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// TabWidth is the distance between tab stops, in columns.
const TabWidth = 4

// A Range is the bytes from Start up to End.
type Range struct{ Start, End int }

// Empty reports whether the range holds nothing.
func (r Range) Empty() bool { return r.Start == r.End }

// A Buffer indexes a text whose lines end in LF, CRLF or CR.
type Buffer struct {
	text    string
	lines   []line
	scanned int    // so many lines have a valid depth; the rest get one when they are asked for
	widest  int    // in columns
	unit    string // one level of indentation
	isTOML  bool
}

type line struct {
	start int
	width int32
	depth int32 // of the block comments that are open at its start
}

// New indexes text.
func New(text string) *Buffer {
	b := &Buffer{lines: []line{{}}, scanned: 1}
	b.Update(text, 0, 0)
	b.unit = b.guessUnit()
	return b
}

// Update takes a new text, whose first prefix bytes and last suffix bytes are as they were, and reads only the lines between.
// It returns the lines that it read.
func (b *Buffer) Update(text string, prefix, suffix int) Range {
	// One byte more on the left, since a CR there may have gained or lost its LF.
	first, last := b.LineAt(max(0, prefix-1)), b.LineAt(len(b.text)-suffix)
	growth := len(text) - len(b.text)
	read := Range{b.lines[first].start, len(text)}
	final := last == len(b.lines)-1
	if !final {
		read.End = b.lines[last+1].start + growth
	}
	var fresh []line
	for at := read.Start; at < read.End || final; {
		length := strings.IndexAny(text[at:], "\r\n")
		if length < 0 {
			fresh = append(fresh, line{start: at, width: int32(Width(text[at:]))})
			break
		}
		fresh = append(fresh, line{start: at, width: int32(Width(text[at : at+length]))})
		if at += length + 1; strings.HasPrefix(text[at-1:], "\r\n") {
			at++
		}
	}
	fresh[0].depth = b.lines[first].depth
	b.text, b.scanned = text, min(b.scanned, first+1)
	b.lines = slices.Replace(b.lines, first, last+1, fresh...)
	for i := first + len(fresh); i < len(b.lines); i++ {
		b.lines[i].start += growth
	}
	b.widest = 0
	for _, l := range b.lines {
		b.widest = max(b.widest, int(l.width))
	}
	return read
}

// Text returns the whole text.
func (b *Buffer) Text() string { return b.text }

// Slice returns a part of the text.
func (b *Buffer) Slice(r Range) string { return b.text[r.Start:r.End] }

// Lines returns the number of lines, which is at least 1.
func (b *Buffer) Lines() int { return len(b.lines) }

// Widest returns the columns of the longest line.
func (b *Buffer) Widest() int { return b.widest }

// LineAt returns the line that holds an offset.
func (b *Buffer) LineAt(offset int) int {
	return max(0, sort.Search(len(b.lines), func(i int) bool { return b.lines[i].start > offset })-1)
}

// WholeLine returns a line with its line end.
func (b *Buffer) WholeLine(n int) Range {
	if n+1 < len(b.lines) {
		return Range{b.lines[n].start, b.lines[n+1].start}
	}
	return Range{b.lines[n].start, len(b.text)}
}

// Line returns a line without its line end.
func (b *Buffer) Line(n int) Range {
	r := b.WholeLine(n)
	r.End = r.Start + len(strings.TrimRight(b.Slice(r), "\r\n"))
	return r
}

// Snap returns the nearest offset at or before the given one where a caret can stand.
func (b *Buffer) Snap(offset int) int {
	offset = max(0, min(offset, len(b.text)))
	for offset > 0 && offset < len(b.text) && !utf8.RuneStart(b.text[offset]) {
		offset--
	}
	if offset > 0 && strings.HasPrefix(b.text[offset-1:], "\r\n") {
		offset--
	}
	return offset
}

// Advance returns the column after a character that is shown at the given one.
func Advance(column int, r rune) int {
	if r == '\t' {
		return column + TabWidth - column%TabWidth
	}
	if r >= utf8.RuneSelf {
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			return column + 2
		}
	}
	return column + 1
}

// Width returns the columns that s takes at the start of a line.
func Width(s string) (columns int) {
	for _, r := range s {
		columns = Advance(columns, r)
	}
	return columns
}

// Column returns the column at which an offset is shown.
func (b *Buffer) Column(offset int) int {
	return Width(b.text[b.lines[b.LineAt(offset)].start:offset])
}

// Offset returns the place between characters that is nearest to a column of a line.
func (b *Buffer) Offset(n int, column float32) int {
	l, at := b.Line(n), 0
	for i, r := range b.Slice(l) {
		next := Advance(at, r)
		if column <= float32(at+next)/2 {
			return l.Start + i
		}
		at = next
	}
	return l.End
}

// Under returns the offset of the character that covers a column of a line, if one does.
func (b *Buffer) Under(n, column int) (offset int, ok bool) {
	l, at := b.Line(n), 0
	for i, r := range b.Slice(l) {
		if at = Advance(at, r); column < at {
			return l.Start + i, column >= 0
		}
	}
	return l.End, false
}

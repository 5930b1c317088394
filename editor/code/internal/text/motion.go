package text

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Left returns the offset one character earlier.
func (b *Buffer) Left(offset int) int { return b.Snap(offset - 1) }

// Right returns the offset one character later.
func (b *Buffer) Right(offset int) int {
	if strings.HasPrefix(b.text[offset:], "\r\n") {
		return offset + 2
	}
	_, size := utf8.DecodeRuneInString(b.text[offset:])
	return offset + size
}

// A family is a sort of character; a run of one family is a word to the caret.
type family uint8

const (
	edge family = iota // of a line
	blank
	letter
	mark
)

func (b *Buffer) familyAt(offset int) family {
	r, size := utf8.DecodeRuneInString(b.text[offset:])
	switch {
	case size == 0 || r == '\r' || r == '\n':
		return edge
	case r == ' ' || r == '\t':
		return blank
	case r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r):
		return letter
	}
	return mark
}

func (b *Buffer) familyBefore(offset int) family {
	if offset == 0 {
		return edge
	}
	return b.familyAt(b.Left(offset))
}

func (b *Buffer) runStart(offset int, f family) int {
	for f != edge && b.familyBefore(offset) == f {
		offset = b.Left(offset)
	}
	return offset
}

func (b *Buffer) runEnd(offset int, f family) int {
	for f != edge && b.familyAt(offset) == f {
		offset = b.Right(offset)
	}
	return offset
}

// WordLeft returns the start of the word before an offset. It stops at the edges of lines.
func (b *Buffer) WordLeft(offset int) int {
	if b.familyBefore(offset) == edge {
		return b.Left(offset)
	}
	offset = b.runStart(offset, blank)
	return b.runStart(offset, b.familyBefore(offset))
}

// WordRight returns the end of the word after an offset. It stops at the edges of lines.
func (b *Buffer) WordRight(offset int) int {
	if b.familyAt(offset) == edge {
		return b.Right(offset)
	}
	offset = b.runEnd(offset, blank)
	return b.runEnd(offset, b.familyAt(offset))
}

// Word returns what a double click at an offset selects.
func (b *Buffer) Word(offset int) Range {
	f := b.familyAt(offset)
	if f == edge || b.familyBefore(offset) == letter {
		f = b.familyBefore(offset)
	}
	return Range{b.runStart(offset, f), b.runEnd(offset, f)}
}

// NameAt returns the letters and digits around an offset, which may be none.
func (b *Buffer) NameAt(offset int) Range {
	return Range{b.runStart(offset, letter), b.runEnd(offset, letter)}
}

// Home returns the end of the line's indentation, or from there the start of the line.
func (b *Buffer) Home(offset int) int {
	indent := b.indentation(b.LineAt(offset))
	if offset == indent.End {
		return indent.Start
	}
	return indent.End
}

// End returns the end of the line.
func (b *Buffer) End(offset int) int { return b.Line(b.LineAt(offset)).End }

// Down returns the offset at a column so many lines further. Beyond the first or last line, that is the text's start or end.
func (b *Buffer) Down(offset, lines, column int) int {
	switch n := b.LineAt(offset) + lines; {
	case n < 0:
		return 0
	case n >= len(b.lines):
		return len(b.text)
	default:
		return b.Offset(n, float32(column))
	}
}

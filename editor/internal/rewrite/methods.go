package rewrite

import (
	"strings"

	"sojourn/engine/syntax"
)

// Methods is the list of a class's methods, which are paragraphs. It is out of date after the next step.
type Methods struct{ list List }

// Insert returns the edit that puts a method, which is indented by tabs from column 0, before the one with an index,
// or last for the list's length.
func (m Methods) Insert(index int, text string) syntax.Edit {
	l, f := m.list, m.list.file
	at, indent, gap := l.opener.End, l.deeper(), "\n"
	if n := len(l.items); n > 0 {
		if near := l.items[max(index-1, 0)].Start; f.startsLine(near) {
			indent = f.indentAt(near)
		}
		if n == 1 || f.blankLineAbove(f.withCommentsAbove(l.items[1].Start)) {
			gap = "\n\n"
		}
	}
	text = indent + indented(reindent(strings.TrimSpace(text), "\t", f.step()), indent)
	if index > 0 {
		at, text = l.items[index-1].End, gap+text
	} else if text = "\n" + text; len(l.items) > 0 {
		text += gap[1:]
	}
	if end, ok := f.endOfLine(at); ok {
		return Insert(end, text)
	}
	return Replace(Between(at, f.pastBlanks(at)), text+"\n"+f.indentAt(at))
}

// Remove returns the edit that takes a method out, with the comments above it and after it.
func (m Methods) Remove(index int) syntax.Edit { return m.list.file.Undefine(m.list.items[index]) }

// Text returns a method after some edits, with its comments, indented by tabs from column 0.
func (m Methods) Text(index int, edits ...syntax.Edit) string {
	return m.list.file.Definition(m.list.items[index], edits...)
}

func (f *File) blankLineAbove(at int32) bool {
	return f.startsLine(at) && f.lineStart(at) > 0 && f.startsLine(f.beforeLineEnd(f.lineStart(at)))
}

// Undefine returns the edit that takes out a class or a method, with its comments and the empty line that set it apart.
func (f *File) Undefine(span syntax.Span) syntax.Edit {
	end, endsLine := f.endOfLine(span.End)
	if !endsLine {
		return Replace(Between(span.Start, f.pastBlanks(span.End)), "")
	} else if !f.startsLine(span.Start) {
		return Replace(Between(f.beforeBlanks(span.Start), end), "")
	}
	start := f.lineStart(f.withCommentsAbove(span.Start))
	next := f.pastLineEnd(end)
	blankBelow := isLineEnd(f.at(f.pastBlanks(next)))
	switch {
	case f.blankLineAbove(start) && (blankBelow || next == f.size()):
		start = f.lineStart(f.beforeLineEnd(start))
	case blankBelow && (start == 0 || f.at(f.Next(next)) != 0 && f.indentAt(f.Next(next)) == f.indentAt(span.Start)):
		next = f.pastLineEnd(f.pastBlanks(next))
	}
	if end == f.size() { // the file had no last line end, and gets none
		start = f.beforeLineEnd(start)
	}
	return Replace(Between(start, next), "")
}

// Set returns the edit that gives a list of at most one item, such as an init call, that item on its keyword's line.
func (l List) Set(text string) syntax.Edit {
	if len(l.items) > 0 {
		return Replace(l.items[0], text)
	}
	return Insert(l.opener.End, " "+text+l.spaceBeforeName(l.opener.End))
}

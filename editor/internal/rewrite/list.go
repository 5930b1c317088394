package rewrite

import (
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

type listKind uint8

const (
	bracketed listKind = iota // between brackets, with commas
	words                     // after a keyword, with or without commas
	lines                     // after a keyword, without commas, and usually one a line
)

// A List is a list in the present text of a file. It is out of date after the next step.
type List struct {
	file   *File
	kind   listKind
	opener syntax.Span // the keyword or bracket
	items  []syntax.Span
}

// An Item is the text of a list's item with its comments, apart from any indentation.
type Item struct {
	Above []string // comments on lines of their own
	Text  string
	After string // the rest of the line, with the space that leads it
}

// Plain makes items without comments.
func Plain(texts ...string) []Item {
	items := make([]Item, len(texts))
	for i, text := range texts {
		items[i].Text = text
	}
	return items
}

// Lines writes items one a line, each after a line end and an indentation.
func Lines(items []Item, indent string) string {
	var text strings.Builder
	for _, item := range items {
		for _, line := range append(slices.Clone(item.Above), item.Text+item.After) {
			text.WriteString("\n" + indent + indented(line, indent))
		}
	}
	return text.String()
}

// comma returns the offset of the comma after an item.
func (l List) comma(i int) (at int32, ok bool) {
	at = l.file.Next(l.items[i].End)
	return at, l.file.at(at) == ','
}

// pastItem returns the end of an item and its comma, or for -1 that of the opener.
func (l List) pastItem(i int) int32 {
	if i < 0 {
		return l.opener.End
	}
	if at, ok := l.comma(i); ok {
		return at + 1
	}
	return l.items[i].End
}

// end returns the offset after the list and its closing bracket.
func (l List) end() int32 {
	at := l.pastItem(len(l.items) - 1)
	if l.kind == bracketed && !l.absent() {
		return l.file.Next(at) + 1
	}
	return at
}

func (l List) absent() bool { return l.opener.Start == l.opener.End }

// deeper returns the indentation of an item that is the first on a line of its own.
func (l List) deeper() string { return l.file.indentAt(l.opener.Start) + l.file.step() }

// InsertAt returns the edits that put instances or channels before the item with an index, or last for the list's length.
func (l List) InsertAt(index int, items ...Item) []syntax.Edit {
	if len(items) == 0 {
		return nil
	}
	f, at, indent := l.file, l.pastItem(index-1), l.deeper()
	crowded := index > 1 && f.lineStart(l.items[index-1].Start) <= l.items[index-2].End ||
		index == 0 && len(l.items) == 0 && !f.startsLine(l.opener.Start)
	found := false
	for i, item := range l.items { // the nearest before the index that starts a line, else the nearest after it
		if (i < index || !found) && f.startsLine(item.Start) {
			indent, found = f.indentAt(item.Start), true
		}
	}
	commented := slices.ContainsFunc(items, func(item Item) bool { return len(item.Above) > 0 || item.After != "" })
	end, endsLine := f.endOfLine(at)
	switch {
	case endsLine && (commented || !crowded):
		return []syntax.Edit{Insert(end, Lines(items, indent))}
	case commented:
		return []syntax.Edit{Replace(Between(at, f.pastBlanks(at)), Lines(items, indent)+"\n"+f.indentAt(at))}
	}
	var text strings.Builder
	for _, item := range items {
		text.WriteString(" " + item.Text)
	}
	return []syntax.Edit{Insert(at, text.String()+l.spaceBeforeName(at))}
}

func (l List) spaceBeforeName(at int32) string {
	if syntax.IsNamePart(l.file.at(at)) {
		return " "
	}
	return ""
}

// Append returns the edits that add items at the end.
func (l List) Append(texts ...string) []syntax.Edit {
	switch {
	case len(texts) == 0:
		return nil
	case l.kind == lines:
		return l.InsertAt(len(l.items), Plain(texts...)...)
	case len(l.items) == 0:
		return []syntax.Edit{l.begin(texts)}
	}
	f, n := l.file, len(l.items)
	last, at := l.items[n-1], l.pastItem(n-1)
	_, trailing := l.comma(n - 1)
	comma, gap := ",", " "
	if n > 1 {
		if previous, ok := l.comma(n - 2); !ok && !trailing {
			comma = ""
		} else if ok && f.startsLine(previous) && !trailing {
			lead := "\n" + f.indentAt(previous) + ", "
			if end, ok := f.endOfLine(at); ok {
				at = end
			}
			return []syntax.Edit{Insert(at, lead+strings.Join(texts, lead))}
		} else if ok && previous+1 == last.Start {
			gap = ""
		}
	}
	// Wrapped lists have several items a line, so the last one alone does not tell.
	ownLines := f.startsLine(last.Start) && (n == 1 || f.startsLine(l.items[n-2].Start) || n == 2)
	end := at
	if ownLines {
		gap = "\n" + f.indentAt(last.Start)
		if lineEnd, ok := f.endOfLine(at); ok {
			end = lineEnd
		}
	}
	text := gap + strings.Join(texts, comma+gap)
	if trailing {
		return []syntax.Edit{Insert(end, text+","+l.spaceBeforeName(end))}
	}
	return []syntax.Edit{Insert(at, comma), Insert(end, text+l.spaceBeforeName(end))}
}

// begin fills a list that has no items.
func (l List) begin(texts []string) syntax.Edit {
	f, at, text := l.file, l.opener.End, strings.Join(texts, ", ")
	end, endsLine := f.endOfLine(at)
	switch {
	case l.kind == bracketed && l.absent():
		return Insert(at, "("+text+")")
	case l.kind == bracketed:
		return Insert(at, text)
	}
	indent, lead := l.deeper(), ""
	if l.absent() && endsLine {
		keywordIndent := f.indentAt(f.Next(at))
		at, indent, lead = end, keywordIndent+f.step(), "\n"+keywordIndent+"ports"
	} else if l.absent() {
		lead = " ports"
	}
	if endsLine && f.PortsOnOwnLines() {
		return Insert(end, lead+"\n"+indent+strings.Join(texts, ",\n"+indent))
	}
	return Insert(at, lead+" "+text+l.spaceBeforeName(at))
}

// ownLine returns where the line of an item ends, if it shares its lines with no other code.
func (l List) ownLine(i int) (end int32, ok bool) {
	end, ok = l.file.endOfLine(l.items[i].End)
	return end, ok && l.file.startsLine(l.items[i].Start)
}

// Comments returns the comments that [List.Remove] takes away with an instance or a channel.
func (l List) Comments(i int) []string {
	span := l.items[i]
	if end, ok := l.ownLine(i); ok {
		span.End = end
	}
	return l.file.CommentsIn(span)
}

// top returns where an item starts with the comment above it. A comment that opens a paragraph is
// taken for a heading, and left out, if some of that paragraph stays behind.
func (l List) top(i int, chosen []int) int32 {
	f := l.file
	top := f.withCommentsAbove(l.items[i].Start)
	follows := func(j int, start int32) bool {
		end, ok := f.endOfLine(l.items[j-1].End)
		return !ok || f.pastLineEnd(end) == f.lineStart(start)
	}
	if i > 0 && follows(i, top) {
		return top
	}
	for j := i + 1; j < len(l.items) && follows(j, l.items[j].Start); j++ {
		if !slices.Contains(chosen, j) {
			return l.items[i].Start
		}
	}
	return top
}

// Item returns an instance or channel, after some edits, with the comments that go with it when the chosen ones leave.
func (l List) Item(i int, chosen []int, edits ...syntax.Edit) Item {
	f, span := l.file, l.items[i]
	item := Item{Text: f.Excerpt(span, edits...)}
	if end, ok := l.ownLine(i); ok {
		item.After = strings.TrimRight(unixLines(f.Source.Text[span.End:end]), " \t")
		item.Above = f.CommentsIn(Between(l.top(i, chosen), span.Start))
	}
	return item
}

// Items returns all the instances or channels, with all their comments.
func (l List) Items() []Item {
	items, from := make([]Item, len(l.items)), l.opener.End
	for i, span := range l.items {
		items[i] = Item{Above: l.file.CommentsIn(Between(from, span.Start)), Text: l.file.Excerpt(span)}
		from = span.End
		if end, ok := l.file.endOfLine(span.End); ok {
			items[i].After, from = strings.TrimRight(unixLines(l.file.Source.Text[span.End:end]), " \t"), end
		}
	}
	return items
}

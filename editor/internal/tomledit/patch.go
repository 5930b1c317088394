package tomledit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

// A patch is one edit in the making.
type patch struct {
	*File
	gone      []bool // by byte
	isComment []bool // likewise, once something is removed
	added     []insertion
}

type insertion struct {
	at   int
	text string
}

func (f *File) patch() *patch { return &patch{File: f, gone: make([]bool, len(f.text))} }

// insert takes a text whose lines end in "\n". Several at one place keep their order.
func (p *patch) insert(at int, text string) {
	p.added = append(p.added, insertion{at, strings.ReplaceAll(text, "\n", p.lineEnd)})
}

// insertLines puts lines after the one that holds an offset.
func (p *patch) insertLines(after int, lines string) {
	if end := p.endOfLine(after); end == len(p.text) && end > p.startOfLine(end) {
		p.insert(end, "\n"+lines) // the file ends without a line end, and so it will
	} else {
		p.insert(p.nextLine(end), lines+"\n")
	}
}

func (p *patch) drop(start, end int) {
	for i := start; i < end; i++ {
		p.gone[i] = true
	}
}

func (p *patch) replace(s syntax.Span, text string) {
	if s.Start < s.End && p.gone[s.Start] {
		return // two patterns lead to it
	}
	p.drop(int(s.Start), int(s.End))
	p.insert(int(s.Start), text)
}

func (p *patch) apply() {
	if p.err != nil {
		return
	}
	slices.SortStableFunc(p.added, func(a, b insertion) int { return cmp.Compare(a.at, b.at) })
	var text strings.Builder
	for i, added := 0, p.added; i <= len(p.text); i++ {
		for ; len(added) > 0 && added[0].at == i; added = added[1:] {
			text.WriteString(added[0].text)
		}
		if i < len(p.text) && !p.gone[i] {
			text.WriteByte(p.text[i])
		}
	}
	after, err := Parse(text.String())
	if err != nil {
		p.Fail(fmt.Errorf("that cannot be written in this file: %w", err))
		return
	}
	p.text, p.root = after.text, after.root
}

// remove takes away headers, pairs and items, with their commas, and the lines that this leaves empty.
func (p *patch) remove(spans []syntax.Span) {
	p.isComment = make([]bool, len(p.text))
	for _, c := range p.root.Table.Comments {
		for i := c.Start; i < c.End; i++ {
			p.isComment[i] = true
		}
	}
	slices.SortFunc(spans, func(a, b syntax.Span) int { return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(b.End, a.End)) })
	for _, s := range spans {
		start, end := int(s.Start), int(s.End)
		if p.gone[start] {
			continue
		}
		p.drop(start, end)
		next, previous := p.significant(end, 1), p.significant(start-1, -1)
		switch {
		case p.is(next, ","):
			p.drop(next, p.skipSpace(next+1))
			p.dropLineIfEmpty(next, next)
		case p.is(next, "]}") && p.is(previous, ","):
			p.drop(previous, previous+1)
			p.dropSpaceBefore(start)
			p.dropLineIfEmpty(previous, previous)
		case p.is(next, "]}"):
			p.dropSpaceBefore(start)
			p.drop(end, p.skipSpace(end))
		default:
			p.drop(end, p.skipSpace(end))
		}
		isHeader := p.text[start] == '[' && !p.is(next, ",]")
		if above := p.startOfLine(start); p.dropLineIfEmpty(start, end) && isHeader && above > 0 {
			p.dropBlankLine(above - 1)
		}
	}
}

func (f *File) is(at int, oneOf string) bool {
	return 0 <= at && at < len(f.text) && strings.IndexByte(oneOf, f.text[at]) >= 0
}

// significant returns the first byte in a direction that stays, and is neither space nor comment.
func (p *patch) significant(at, step int) int {
	for 0 <= at && at < len(p.text) && (p.gone[at] || p.isComment[at] || p.is(at, " \t\r\n")) {
		at += step
	}
	return at
}

func (p *patch) dropSpaceBefore(at int) {
	for at--; at >= 0 && !p.is(at, "\r\n") && (p.gone[at] || p.is(at, " \t")); at-- {
		p.gone[at] = true
	}
}

// dropLineIfEmpty also trims a line of which only the end went.
func (p *patch) dropLineIfEmpty(start, end int) bool {
	for ; end < len(p.text) && !p.is(end, "\r\n"); end++ {
		if !p.gone[end] && !p.is(end, " \t") {
			return false
		}
	}
	p.dropSpaceBefore(end)
	first := p.startOfLine(start)
	if slices.Contains(p.gone[first:end], false) {
		return false
	}
	p.drop(first, p.nextLine(end))
	return true
}

// dropBlankLine takes the line whose last byte is at an offset, if it is blank.
func (p *patch) dropBlankLine(last int) {
	end := last
	if last > 0 && p.text[last-1:last+1] == "\r\n" {
		end--
	}
	if start := p.startOfLine(end); strings.TrimSpace(p.text[start:end]) == "" {
		p.drop(start, last+1)
	}
}

func (f *File) skipSpace(at int) int {
	for f.is(at, " \t") {
		at++
	}
	return at
}

func (f *File) startOfLine(at int) int { return strings.LastIndexAny(f.text[:at], "\r\n") + 1 }

func (f *File) endOfLine(at int) int {
	if i := strings.IndexAny(f.text[at:], "\r\n"); i >= 0 {
		return at + i
	}
	return len(f.text)
}

// nextLine steps over the line end at an offset.
func (f *File) nextLine(end int) int {
	if strings.HasPrefix(f.text[end:], "\r\n") {
		return end + 2
	}
	return min(end+1, len(f.text))
}

// indentation returns that of the line that holds an offset, and whether that is all there is before it.
func (f *File) indentation(at int) (space string, isFirst bool) {
	start := f.startOfLine(at)
	end := f.skipSpace(start)
	return f.text[start:end], end >= at
}

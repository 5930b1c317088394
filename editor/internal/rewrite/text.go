package rewrite

import (
	"sort"
	"strings"

	"sojourn/engine/syntax"
)

func unixLines(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

func isBlank(c byte) bool   { return c == ' ' || c == '\t' || c == '\v' || c == '\f' }
func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }
func (f *File) size() int32 { return int32(len(f.Source.Text)) }

// at returns the byte at an offset, or 0 outside the text.
func (f *File) at(offset int32) byte {
	if offset < 0 || offset >= f.size() {
		return 0
	}
	return f.Source.Text[offset]
}

func (f *File) pastBlanks(at int32) int32 {
	for isBlank(f.at(at)) {
		at++
	}
	return at
}

func (f *File) beforeBlanks(at int32) int32 {
	for isBlank(f.at(at - 1)) {
		at--
	}
	return at
}

// commentAround returns the comment that holds the byte at an offset.
func (f *File) commentAround(at int32) (syntax.Span, bool) {
	i := sort.Search(len(f.Comments), func(i int) bool { return f.Comments[i].End > at })
	if i < len(f.Comments) && f.Comments[i].Start <= at {
		return f.Comments[i], true
	}
	return syntax.Span{}, false
}

// CommentsIn returns the comments within a span.
func (f *File) CommentsIn(span syntax.Span) (list []string) {
	i := sort.Search(len(f.Comments), func(i int) bool { return f.Comments[i].Start >= span.Start })
	for ; i < len(f.Comments) && f.Comments[i].End <= span.End; i++ {
		list = append(list, f.Excerpt(f.Comments[i]))
	}
	return list
}

// Next returns the start of the first token at or after an offset that is between tokens.
func (f *File) Next(at int32) int32 {
	for {
		if c := f.at(at); isBlank(c) || isLineEnd(c) {
			at++
		} else if comment, ok := f.commentAround(at); ok {
			at = comment.End
		} else {
			return at
		}
	}
}

// Code returns the text of a span without comments, and with only the spaces that tell tokens apart.
func (f *File) Code(span syntax.Span) string {
	var code []byte
	for at := span.Start; at < span.End; {
		if next := f.Next(at); next > at {
			if len(code) > 0 && syntax.IsNamePart(code[len(code)-1]) && next < span.End && syntax.IsNamePart(f.at(next)) {
				code = append(code, ' ')
			}
			at = next
			continue
		}
		end := at + 1
		if quote := f.at(at); quote == '"' || quote == '\'' {
			for ; end < span.End && f.at(end) != quote; end++ {
				if f.at(end) == '\\' {
					end++
				}
			}
			end = min(end+1, span.End)
		}
		code, at = append(code, f.Source.Text[at:end]...), end
	}
	return string(code)
}

func (f *File) lineStart(at int32) int32 {
	return int32(strings.LastIndexAny(f.Source.Text[:at], "\r\n") + 1)
}

func (f *File) startsLine(at int32) bool {
	at = f.beforeBlanks(at)
	return at == 0 || isLineEnd(f.at(at-1))
}

// endOfLine returns where the line ends, if only comments follow an offset on it.
func (f *File) endOfLine(at int32) (end int32, ok bool) {
	for {
		at = f.pastBlanks(at)
		comment, ok := f.commentAround(at)
		if !ok {
			return at, at == f.size() || isLineEnd(f.at(at))
		}
		at = comment.End
	}
}

func (f *File) pastLineEnd(at int32) int32 {
	if f.at(at) == '\r' && f.at(at+1) == '\n' {
		return at + 2
	}
	return min(at+1, f.size())
}

func (f *File) beforeLineEnd(at int32) int32 {
	if f.at(at-2) == '\r' && f.at(at-1) == '\n' {
		return at - 2
	}
	return max(at-1, 0)
}

func (f *File) indentAt(at int32) string {
	start := f.lineStart(at)
	return f.Source.Text[start:f.pastBlanks(start)]
}

// withCommentsAbove moves an offset back over the lines of comment that stand right above it.
func (f *File) withCommentsAbove(at int32) int32 {
	for f.startsLine(at) && f.lineStart(at) > 0 {
		comment, ok := f.commentAround(f.beforeBlanks(f.beforeLineEnd(f.lineStart(at))) - 1)
		if !ok || !f.startsLine(comment.Start) {
			break
		}
		at = comment.Start
	}
	return at
}

// step returns the file's unit of indentation, which its first indented line of code shows, or else of comment.
func (f *File) step() string {
	for at := f.Next(0); at < f.size(); at = f.Next(at + 1) {
		if isBlank(f.at(at-1)) && f.startsLine(at) {
			return f.indentAt(at)
		}
	}
	for _, comment := range f.Comments {
		if indent := f.indentAt(comment.Start); indent != "" && f.startsLine(comment.Start) {
			return indent
		}
	}
	return "\t"
}

// indented puts an indentation before each line of a text but the first.
func indented(text, indent string) string {
	lines := strings.Split(text, "\n")
	for i := 1; i < len(lines); i++ {
		if lines[i] != "" {
			lines[i] = indent + lines[i]
		}
	}
	return strings.Join(lines, "\n")
}

// Excerpt is [File.Edited] for text that goes elsewhere: its later lines lose the indentation of its first.
func (f *File) Excerpt(span syntax.Span, edits ...syntax.Edit) string {
	return strings.ReplaceAll(unixLines(f.Edited(span, edits)), "\n"+f.indentAt(span.Start), "\n")
}

// CommentAbove is the edit that puts comments on lines of their own before an offset.
func (f *File) CommentAbove(at int32, comments []string) syntax.Edit {
	var text strings.Builder
	for _, comment := range comments {
		text.WriteString(indented(comment, f.indentAt(at)) + "\n" + f.indentAt(at))
	}
	return Insert(at, text.String())
}

// CommentsCutBy returns the comments that some edits would take away.
func (f *File) CommentsCutBy(edits []syntax.Edit) (list []string) {
	for _, e := range edits {
		list = append(list, f.CommentsIn(e.Span)...)
	}
	return list
}

// OneLine drops the comments of some code, and makes each gap one space.
func OneLine(code string) string {
	var line strings.Builder
	end := int32(0)
	for i, t := range syntax.Tokens(syntax.NewSource("", code)) {
		if i > 0 && t.Start > end {
			line.WriteByte(' ')
		}
		line.WriteString(code[t.Start:t.End])
		end = t.End
	}
	return line.String()
}

package syntax

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"
)

// The formatter works on tokens, so that it can neither lose nor change one. The tree only marks those that
// start a class, section, member or body. The author's line breaks stay, and each line is indented from the
// line on which the innermost open construct starts. So constructs that open on one line indent only once.

// Format returns the text of a source in the standard layout, with the line ends that it has.
// If the source has syntax errors, it returns the first as a [Problem].
func Format(source *Source) (string, error) {
	p := newParser(source)
	file, problems := p.parse()
	if len(problems) > 0 {
		return "", problems[0]
	}
	f := formatter{source: source, tokens: p.tokens, comments: p.comments, frames: []frame{{}}}
	f.marks = markTokens(file, p.tokens)
	for i := range f.tokens {
		f.token(i)
	}
	return f.text(), nil
}

type formatter struct {
	source   *Source
	tokens   []token
	marks    []mark
	comments []Span // those not yet written
	written  int32  // the end of the last token or comment

	lines        []line
	frames       []frame // the section or member, then the open constructs
	level        int     // that a construct would be indented from if it opened here
	memberIndent int     // of the current member, in the source
}

// A line is one line of output, or several if it holds a comment that spans them.
type line struct {
	level   int
	text    []byte // empty for a blank line
	hasCode bool
	remark  string // the // comment after its code
}

// A frame is an open construct.
type frame struct {
	opener    kind
	level     int   // of its closer and dividers
	itemLevel int   // of the line on which its current statement or argument starts
	flat      bool  // it holds declarations, which never count as continued
	inTest    bool  // its then or do is yet to come
	end       int32 // for abort and interrupt, which have no closer
}

func (f *formatter) top() *frame { return &f.frames[len(f.frames)-1] }
func (f *formatter) pop()        { f.frames = f.frames[:len(f.frames)-1] }

func (f *formatter) token(i int) {
	t, m := f.tokens[i], f.marks[i]
	for f.top().end != 0 && f.top().end <= t.Start {
		f.pop()
	}
	inner := f.top().level + 1
	if arm := f.top().opener; (arm == tCase || arm == tDefault) && (t.kind == tCase || t.kind == tDefault || t.kind == tOd) {
		f.pop()
	}
	level := f.levelOf(i)
	breaks, afterComment := f.commentsBefore(i, level, inner)
	switch {
	case t.kind == tEOF:
		return
	case breaks > 0 || m.startsLine || len(f.lines) == 0:
		f.newLine(level, breaks)
	case f.spaceBefore(i, afterComment):
		f.write(" ")
	}
	if current := &f.lines[len(f.lines)-1]; !current.hasCode {
		current.hasCode, f.level = true, level
	}
	if m.startsLine && m.apart {
		f.setApart(level)
	}
	f.write(f.source.Slice(t.Span))
	f.written = t.End
	f.follow(i)
}

// startsItem reports whether token i starts a statement, an argument or the like, rather than going on with one.
func (f *formatter) startsItem(i int) bool {
	previous := f.tokens[max(0, i-1)].kind
	return f.marks[i].body || previous == tSemicolon || previous.dividesConstruct() || closerOf[previous] != tEOF || previous == tAbort || previous == tInterrupt
}

// returnsToOpener reports whether a token lines up with the start of its construct.
func returnsToOpener(k kind) bool {
	return k.isCloser() || k.dividesConstruct() && k != tComma && k != tCase && k != tDefault
}

// levelOf returns the indentation that token i gets if it starts a line.
func (f *formatter) levelOf(i int) int {
	k, top := f.tokens[i].kind, f.top()
	switch {
	case f.marks[i].head:
		return f.marks[i].level
	case returnsToOpener(k):
		return top.level
	case top.flat && top.level > 0 && f.tokens[i-1].kind == tComma: // more locals, which must not look like the body
		return top.level + 2
	case top.flat || f.startsItem(i) || k == tComma || k == tSemicolon || k == tCase || k == tDefault:
		return top.level + 1
	case top.opener == tLParen || top.opener == tLBracket:
		return top.itemLevel + 1
	}
	return top.level + 2
}

// follow opens and closes the constructs that token i does.
func (f *formatter) follow(i int) {
	k, m := f.tokens[i].kind, f.marks[i]
	switch {
	case m.head:
		f.frames, f.level = append(f.frames[:0], frame{level: m.level, flat: true}), m.level
		if m.startsLine {
			f.memberIndent = f.sourceIndent(f.tokens[i].Start)
		}
	case m.body:
		f.top().flat = false
	}
	if f.startsItem(i) {
		f.top().itemLevel = f.level
	}
	switch {
	case closerOf[k] != tEOF || k == tCase || k == tDefault || m.end != 0:
		if k == tLParen && f.top().inTest && f.level == f.top().level && f.breaksBetween(f.tokens[i].End, f.tokens[i+1].Start) == 0 {
			f.level++ // or the rest of the test would look like the body
		}
		f.frames = append(f.frames, frame{opener: k, level: f.level, itemLevel: f.level, end: m.end, inTest: k == tIf || k == tWhile})
	case k.isCloser():
		f.level = f.top().level
		f.pop()
	case returnsToOpener(k):
		f.level, f.top().inTest = f.top().level, false
	}
}

func (f *formatter) write(text string) {
	current := &f.lines[len(f.lines)-1]
	current.text = append(current.text, text...)
}

// newLine starts a line, after a blank one if the source had more than one break here.
func (f *formatter) newLine(level, breaks int) {
	if breaks > 1 && len(f.lines) > 0 {
		f.lines = append(f.lines, line{})
	}
	f.lines = append(f.lines, line{level: level})
}

// setApart puts a blank line above the current one and its comments, if it starts a class or follows the body of a method.
func (f *formatter) setApart(level int) {
	i := len(f.lines) - 1
	for i > 0 && !f.lines[i-1].hasCode && len(f.lines[i-1].text) > 0 && f.lines[i-1].level == level {
		i--
	}
	if i == 0 || len(f.lines[i-1].text) == 0 || level > 0 && f.lines[i-1].level <= level || !f.lines[i-1].hasCode && f.lines[i-1].level < level {
		return
	}
	if level == 0 || f.followsMethod(i) {
		f.lines = slices.Insert(f.lines, i, line{})
	}
}

// followsMethod reports whether the code before line i is indented, as a method is and "methods" is not.
func (f *formatter) followsMethod(i int) bool {
	for i--; !f.lines[i].hasCode; {
		i--
	}
	return f.lines[i].level > 0
}

func (f *formatter) breaksBetween(from, to int32) int {
	return f.source.lineIndex(to) - f.source.lineIndex(from)
}

// leadingSpace returns the white space that starts the line of an offset.
func (f *formatter) leadingSpace(offset int32) string {
	text := f.source.Text[f.source.lineStarts[f.source.lineIndex(offset)]:offset]
	return text[:len(text)-len(strings.TrimLeft(text, " \t"))]
}

func (f *formatter) sourceIndent(offset int32) (width int) {
	const tabWidth = 4
	for _, c := range f.leadingSpace(offset) {
		if width++; c == '\t' {
			width += (tabWidth - width%tabWidth) % tabWidth
		}
	}
	return width
}

// commentsBefore writes the comments before token i, which has the given level; inner is that of the code before it.
// It returns the number of line breaks that are left before the token, and whether it wrote anything.
func (f *formatter) commentsBefore(i, level, inner int) (breaks int, wrote bool) {
	t, n := f.tokens[i], 0
	for n < len(f.comments) && f.comments[n].Start < t.Start {
		n++
	}
	// The comments from index leading on surely go with the token: they share its line, or head its declaration.
	leading, lineStart := n, t.Start
	for leading > 0 && t.kind != tEOF && f.breaksBetween(f.comments[leading-1].End, lineStart) == 0 {
		leading--
		lineStart = f.comments[leading].Start
	}
	if f.marks[i].head && t.kind != tEOF {
		leading = f.paragraphAbove(leading, lineStart)
	}
	for j, c := range f.comments[:n] {
		text := f.source.Slice(c)
		if breaks := f.breaksBetween(f.written, c.Start); breaks > 0 || len(f.lines) == 0 {
			own := level
			if j < leading {
				own = f.commentLevel(i, f.sourceIndent(c.Start), f.sourceIndent(lineStart), level, inner)
			}
			f.newLine(own, breaks)
			f.write(reindented(text, f.leadingSpace(c.Start), own))
		} else if current := &f.lines[len(f.lines)-1]; text[1] == '/' {
			current.remark = strings.TrimRight(text, " \t")
		} else {
			if last := current.text[len(current.text)-1]; last != '(' && last != '[' {
				f.write(" ")
			}
			f.write(reindented(text, "", 0))
		}
		f.written = c.End
	}
	f.comments = f.comments[n:]
	return f.breaksBetween(f.written, t.Start), n > 0
}

// paragraphAbove returns the first of the next n comments that reach from a blank line down to an offset, or n.
func (f *formatter) paragraphAbove(n int, offset int32) int {
	for j := n; j > 0; j-- {
		if f.breaksBetween(f.comments[j-1].End, offset) > 1 {
			return j
		}
		offset = f.comments[j-1].Start
	}
	if f.breaksBetween(f.written, offset) > 1 {
		return 0
	}
	return n
}

// commentLevel decides whether a comment on a line of its own goes with the code before it or with token i.
// Where it could be either, the author's indentation tells.
func (f *formatter) commentLevel(i, indent, tokenIndent, level, inner int) int {
	k := f.tokens[i].kind
	if k == tEOF {
		tokenIndent = 0
	}
	switch {
	case i == 0:
		return 0
	case k.isCloser():
		return inner
	case f.marks[i].head:
		if indent <= tokenIndent || !f.marks[i].startsLine {
			return level
		}
		if f.frames[0].level > 0 && (indent <= f.memberIndent || f.frames[0].flat) {
			return 1
		}
		return inner
	case (returnsToOpener(k) || k == tCase || k == tDefault) && indent != tokenIndent:
		return inner
	}
	return level
}

// reindented moves the later lines of a comment along with its first, if they all start with its indentation.
func reindented(comment, indentation string, level int) string {
	lines := strings.Split(strings.ReplaceAll(strings.ReplaceAll(comment, "\r\n", "\n"), "\r", "\n"), "\n")
	movable := true
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " \t")
		movable = movable && (i == 0 || lines[i] == "" || strings.HasPrefix(lines[i], indentation))
	}
	for i := 1; i < len(lines) && movable; i++ {
		if lines[i] != "" {
			lines[i] = strings.Repeat("\t", level) + lines[i][len(indentation):]
		}
	}
	return strings.Join(lines, "\n")
}

// text joins the lines, and lines up the remarks of neighbours at one level.
func (f *formatter) text() string {
	var out strings.Builder
	alignable := func(l line) bool { return l.remark != "" && !slices.Contains(l.text, '\n') }
	column, runEnd := 0, 0
	for i, l := range f.lines {
		if i >= runEnd {
			column, runEnd = utf8.RuneCount(l.text), i+1
			for ; runEnd < len(f.lines) && alignable(l) && alignable(f.lines[runEnd]) && f.lines[runEnd].level == l.level; runEnd++ {
				column = max(column, utf8.RuneCount(f.lines[runEnd].text))
			}
		}
		out.WriteString(strings.Repeat("\t", l.level))
		out.Write(l.text)
		if l.remark != "" {
			out.WriteString(strings.Repeat(" ", 1+column-utf8.RuneCount(l.text)) + l.remark)
		}
		out.WriteByte('\n')
	}
	return strings.ReplaceAll(out.String(), "\n", cmp.Or(f.firstLineEnd(), "\n"))
}

func (f *formatter) firstLineEnd() string {
	if len(f.source.lineStarts) == 1 {
		return ""
	}
	first := f.source.Text[:f.source.lineStarts[1]]
	return first[len(strings.TrimRight(first, "\r\n")):]
}

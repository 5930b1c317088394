package syntax

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sojourn/engine/internal/pasted"
)

// MaxProblems is the most syntax errors listed for a file; one more says that the rest are left out.
const MaxProblems = 100

// A scanner splits a whole source into tokens, since the grammar needs unbounded look-ahead.
type scanner struct {
	source    *Source
	tokens    []token
	constants []Constant
	comments  []Span
	problems  []Problem

	commentUnclosed bool // so the end of the file comes too soon
}

func (sc *scanner) report(span Span, message string) {
	if len(sc.problems) == MaxProblems {
		message = "too many errors; the rest are not shown"
	}
	if len(sc.problems) <= MaxProblems {
		sc.problems = append(sc.problems, Problem{Place: sc.source.At(span), Message: message})
	}
}

func spanOf(start, end int) Span { return Span{int32(start), int32(end)} }

func (sc *scanner) scan() {
	text := sc.source.Text
	sc.tokens = make([]token, 0, len(text)/4+1)
	for i := 0; i < len(text); {
		switch c := text[i]; {
		case c == ' ' || '\t' <= c && c <= '\r':
			i++
		case isLetter(c):
			i = sc.word(i)
		case c == '/' && i+1 < len(text) && (text[i+1] == '/' || text[i+1] == '*'):
			i = sc.comment(i)
		case c == '"' && sc.afterImport():
			i = sc.constant(i, scanPath)
		case c == '"' || c == '\'':
			i = sc.constant(i, scanQuoted)
		case startsNumber(text[i:]):
			i = sc.constant(i, scanNumber)
		case c == '$':
			i = sc.environment(i)
		default:
			i = sc.punctuation(i)
		}
	}
	sc.emit(tEOF, len(text), len(text))
	sc.markLineStarts()
}

func (sc *scanner) emit(k kind, start, end int) int {
	sc.tokens = append(roomAhead(sc.tokens, end, len(sc.source.Text)), token{Span: spanOf(start, end), kind: k})
	return end
}

// roomAhead grows a full list by what the rest of the text seems to need. Append would copy a long one dozens of times.
func roomAhead[T any](list []T, read, size int) []T {
	const long, mostFactor = 4096, 8
	if n := len(list); n == cap(list) && n >= long {
		return slices.Grow(list, min(n*(size-read)/read+n/8, mostFactor*n))
	}
	return list
}

func (sc *scanner) word(start int) int {
	text := sc.source.Text
	end := start + 1
	for end < len(text) && IsNamePart(text[end]) {
		end++
	}
	if text[start] >= 'a' {
		if k, ok := reserved[text[start:end]]; ok {
			return sc.emit(k, start, end)
		}
	}
	return sc.emit(tName, start, end)
}

func (sc *scanner) comment(start int) int {
	text := sc.source.Text
	end := start + 2
	if text[start+1] == '/' {
		end = skipWhile(text, end, func(c byte) bool { return c != '\n' && c != '\r' })
	} else {
		for depth := 1; depth > 0; end++ {
			if end >= len(text) {
				sc.report(spanOf(start, start+2), "this comment has no closing */ (comments nest)")
				sc.commentUnclosed = true
				break
			}
			if strings.HasPrefix(text[end:], "/*") {
				depth, end = depth+1, end+1
			} else if strings.HasPrefix(text[end:], "*/") {
				depth, end = depth-1, end+1
			}
		}
	}
	sc.comments = append(sc.comments, spanOf(start, end))
	return end
}

func (sc *scanner) afterImport() bool {
	n := len(sc.tokens)
	return n > 0 && (sc.tokens[n-1].kind == tImport || sc.tokens[n-1].kind == tImportlib)
}

// scanPath reads the path of an import, where a backslash separates folders and escapes nothing.
func scanPath(s string) (Constant, int, error) {
	end := strings.IndexAny(s[1:], "\"\r\n") + 1
	if end == 0 || s[end] != '"' {
		return scanQuoted(s)
	}
	return Constant{Kind: StringConstant, Text: strings.ReplaceAll(s[1:end], `\\`, `\`)}, end + 1, nil
}

func (sc *scanner) constant(start int, read func(string) (Constant, int, error)) int {
	c, length, err := read(sc.source.Text[start:])
	if err != nil {
		sc.report(spanOf(start, start+length), err.Error())
	}
	end := sc.emit(tConstant, start, start+length)
	sc.tokens[len(sc.tokens)-1].link = int32(len(sc.constants))
	sc.constants = append(roomAhead(sc.constants, end, len(sc.source.Text)), c)
	return end
}

func (sc *scanner) environment(start int) int {
	text := sc.source.Text
	if strings.HasPrefix(text[start:], "${") {
		if end := skipWhile(text, start+2, IsNamePart); end > start+2 && end < len(text) && text[end] == '}' {
			return sc.emit(tEnvironment, start, end+1)
		}
	}
	sc.report(spanOf(start, start+1), "a constant from the environment is written ${NAME}")
	return start + 1
}

// punctuationByFirstByte lists the candidates with the longest first.
var punctuationByFirstByte = func() (table [256][]kind) {
	for length := 3; length > 0; length-- {
		for k := tLParen; k <= tSlash; k++ {
			if len(spelling[k]) == length {
				table[spelling[k][0]] = append(table[spelling[k][0]], k)
			}
		}
	}
	return table
}()

func (sc *scanner) punctuation(start int) int {
	rest := sc.source.Text[start:]
	for _, k := range punctuationByFirstByte[rest[0]] {
		if strings.HasPrefix(rest, spelling[k]) {
			return sc.emit(k, start, start+len(spelling[k]))
		}
	}
	return sc.stray(start)
}

// stray reports a character that POOSL lacks, and goes on as if it were the one that was meant.
func (sc *scanner) stray(start int) int {
	text := sc.source.Text
	r, size := utf8.DecodeRuneInString(text[start:])
	end := start + size
	complain := func(message string) { sc.report(spanOf(start, start+size), message) }
	switch c, isPasted := pasted.Of(r); {
	case c.IsQuote():
		return sc.constant(start, scanCurlyQuoted)
	case isPasted:
		complain("this is " + c.Remedy())
		return sc.mend(c, start, end)
	case r == '_' || unicode.IsLetter(r) || unicode.IsMark(r):
		complain(fmt.Sprintf("unexpected %c: a name is a letter from A to Z, then such letters, digits and _", r))
		return sc.joinName(start, end)
	case r == '%':
		complain("POOSL has no %: write a modulo(b)")
		sc.emit(tStar, start, end)
	case unicode.IsGraphic(r) && !unicode.IsSpace(r):
		complain(fmt.Sprintf("unexpected character %c", r))
	default:
		complain(fmt.Sprintf("unexpected invisible character %U", r))
	}
	return end
}

// joinName takes a character for a letter, of the name that it touches or of a new one.
func (sc *scanner) joinName(start, end int) int {
	end = skipWhile(sc.source.Text, end, IsNamePart)
	if !sc.endsName(start) {
		return sc.emit(tName, start, end)
	}
	sc.tokens[len(sc.tokens)-1].End = int32(end)
	return end
}

func (sc *scanner) endsName(offset int) bool {
	n := len(sc.tokens)
	return n > 0 && sc.tokens[n-1].kind == tName && int(sc.tokens[n-1].End) == offset
}

// mend takes a pasted character for what it stands for, so that it leads to no further errors.
func (sc *scanner) mend(c pasted.Character, start, end int) int {
	if c.Plain == "" && sc.endsName(start) || c.Plain != "" && IsNamePart(c.Plain[0]) {
		return sc.joinName(start, end)
	} else if c.Plain == "" {
		return end
	}
	rest := sc.source.Text[end:]
	for _, k := range punctuationByFirstByte[c.Plain[0]] {
		if tail, ok := strings.CutPrefix(spelling[k], c.Plain); ok && strings.HasPrefix(rest, tail) {
			return sc.emit(k, start, end+len(tail))
		}
	}
	return end
}

func scanCurlyQuoted(s string) (Constant, int, error) {
	r, length := utf8.DecodeRuneInString(s)
	opener, _ := pasted.Of(r)
	ends := func(r rune) bool {
		c, _ := pasted.Of(r)
		return c.Plain == opener.Plain || r == rune(opener.Plain[0]) || r == '\r' || r == '\n'
	}
	if end := strings.IndexFunc(s[length:], ends); end >= 0 {
		closer, size := utf8.DecodeRuneInString(s[length+end:])
		if length += end; closer != '\r' && closer != '\n' {
			length += size
		}
	} else {
		length = len(s)
	}
	return Constant{Kind: StringConstant}, length, errors.New("this is " + opener.Remedy())
}

func (sc *scanner) markLineStarts() {
	starts := sc.source.lineStarts
	for i := range sc.tokens {
		for t := &sc.tokens[i]; len(starts) > 0 && starts[0] <= t.Start; starts = starts[1:] {
			t.firstOnLine = true
		}
	}
}

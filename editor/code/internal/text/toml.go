package text

import (
	"strings"
	"unicode/utf8"

	"sojourn/engine/syntax"
)

// NewTOML indexes the text of a drawn model.
func NewTOML(text string) *Buffer {
	b := New(text)
	b.isTOML = true
	return b
}

// IsTOML reports whether the text is TOML rather than POOSL.
func (b *Buffer) IsTOML() bool { return b.isTOML }

func (b *Buffer) commentSign() string {
	if b.isTOML {
		return "#"
	}
	return "//"
}

// The depth of a line of TOML counts the brackets that are open at its start. Within a string
// of several lines, its low bits also hold the quote that will close that.
const (
	quoteMask   = 0xFF
	bracketStep = 0x100
)

// scanTOML returns a line's tokens and the depth after it.
func (b *Buffer) scanTOML(n int) (tokens []Token, depth int32) {
	l := b.Line(n)
	depth = b.lines[n].depth
	isHeader := depth == 0 && strings.HasPrefix(strings.TrimLeft(b.Slice(l), " \t"), "[")
	for at := l.Start; at < l.End; {
		rest, length, kind := b.text[at:l.End], 0, Punctuation
		switch c := rest[0]; {
		case depth&quoteMask != 0:
			kind = String
			length, depth = longString(rest, depth)
		case c == ' ' || c == '\t':
			at++
			continue
		case c == '#':
			kind, length = Comment, len(rest)
		case strings.HasPrefix(rest, `"""`) || strings.HasPrefix(rest, `'''`):
			length, depth = longString(rest[3:], depth|int32(c))
			kind, length = String, length+3
		case c == '"' || c == '\'':
			kind, length = String, quoted(rest, c == '"')
		case syntax.IsNamePart(c) || c == '+' || c == '-':
			length, kind = bareWord(rest, isHeader, depth == 0)
		default:
			_, length = utf8.DecodeRuneInString(rest)
			if !isHeader && (c == '[' || c == '{') {
				depth += bracketStep
			} else if !isHeader && (c == ']' || c == '}') {
				depth = max(depth-bracketStep, 0)
			}
		}
		tokens = append(tokens, Token{Range{at, at + length}, kind})
		at += length
	}
	return tokens, depth
}

// bareWord reads a key, the name of a table or a constant.
func bareWord(s string, isHeader, isOutermost bool) (length int, kind Kind) {
	for length < len(s) && (syntax.IsNamePart(s[length]) || strings.IndexByte("+-.:", s[length]) >= 0) {
		length++
	}
	isKey := strings.HasPrefix(strings.TrimLeft(s[length:], " \t"), "=")
	switch word := strings.TrimLeft(s[:length], "+-"); {
	case isHeader, isKey && isOutermost:
		return length, Keyword
	case isKey:
		return length, Class
	case word == "true", word == "false", word == "inf", word == "nan", word != "" && isDigit(word[0]):
		return length, Constant
	}
	return length, Name
}

// longString reads until the string of several lines that is open has closed, or s ends.
func longString(s string, depth int32) (length int, after int32) {
	quote := string(depth & quoteMask)
	for i := 0; i < len(s); i++ {
		if strings.HasPrefix(s[i:], quote+quote+quote) {
			return len(s) - len(strings.TrimLeft(s[i:], quote)), depth &^ quoteMask
		}
		if s[i] == '\\' && quote == `"` {
			i++
		}
	}
	return len(s), depth
}

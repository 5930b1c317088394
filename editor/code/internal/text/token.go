package text

import (
	"strings"
	"unicode/utf8"

	"sojourn/engine/syntax"
)

// A Kind says how a token is coloured.
type Kind uint8

// The kinds of token.
const (
	Name Kind = iota
	Punctuation
	Keyword
	Class
	Constant
	String
	Comment
	Annotation
	Message
	KindCount
)

// A Token is a word, constant, comment or mark within one line.
type Token struct {
	Range
	Kind Kind
}

// Tokens returns the tokens of a line, without the space between them.
func (b *Buffer) Tokens(n int) []Token {
	for ; b.scanned <= n; b.scanned++ {
		before := b.scanned - 1
		depth := b.lines[before].depth
		if s := b.Slice(b.WholeLine(before)); strings.Contains(s, "/*") || depth > 0 && strings.Contains(s, "*/") || b.isTOML {
			_, depth = b.scan(before)
		}
		b.lines[b.scanned].depth = depth
	}
	tokens, _ := b.scan(n)
	return tokens
}

// code returns the tokens of a line that are not comments.
func (b *Buffer) code(n int) []Token {
	tokens := b.Tokens(n)
	kept := tokens[:0]
	for _, t := range tokens {
		if t.Kind != Comment {
			kept = append(kept, t)
		}
	}
	return kept
}

// InProse reports whether the character before an offset belongs to a comment or a string.
func (b *Buffer) InProse(offset int) bool {
	for _, t := range b.Tokens(b.LineAt(offset)) {
		if t.Start < offset && offset <= t.End {
			return t.Kind == Comment || t.Kind == String
		}
	}
	return false
}

// scan returns a line's tokens and the depth of comments after it.
func (b *Buffer) scan(n int) (tokens []Token, depth int32) {
	if b.isTOML {
		return b.scanTOML(n)
	}
	l := b.Line(n)
	depth = b.lines[n].depth
	var previous string
	for at := l.Start; at < l.End; {
		rest := b.text[at:l.End]
		var length int
		kind := Punctuation
		switch c := rest[0]; {
		case depth > 0 || strings.HasPrefix(rest, "/*"):
			kind = Comment
			length, depth = blockComment(rest, depth)
		case c == ' ' || c == '\t':
			at++
			continue
		case strings.HasPrefix(rest, "//"):
			kind, length = Comment, len(rest)
		case c == '"' || c == '\'':
			kind, length = String, quoted(rest, previous != "import" && previous != "importlib")
		case isDigit(c) || c == '.' && len(rest) > 1 && isDigit(rest[1]):
			kind, length = Constant, number(rest)
		case c == '@':
			kind, length = Annotation, 1+nameLength(rest[1:])
		case strings.HasPrefix(rest, "${"):
			kind, length = Constant, 2+nameLength(rest[2:])
			if strings.HasPrefix(rest[length:], "}") {
				length++
			}
		case syntax.IsNamePart(c):
			length = nameLength(rest)
			kind = b.classify(rest[:length], rest[length:], tokens)
		default:
			_, length = utf8.DecodeRuneInString(rest)
		}
		tokens = append(tokens, Token{Range{at, at + length}, kind})
		at, previous = at+length, rest[:length]
	}
	return tokens, depth
}

func (b *Buffer) classify(word, after string, before []Token) Kind {
	switch word {
	case "true", "false", "nil", "nan", "inf":
		return Constant
	}
	if syntax.IsReserved(word) {
		return Keyword
	}
	after = strings.TrimLeft(after, " \t")
	previous := ""
	if n := len(before); n > 0 {
		previous = b.Slice(before[n-1].Range)
		if previous == "?" || previous == "!" && n > 1 && before[n-2].Kind == Name {
			return Message
		}
	}
	// The words that head a section are also legal names, so they are told apart by their neighbours.
	usedAsName := after != "" && strings.IndexByte("(:,;)!?.", after[0]) >= 0
	switch {
	case word == "class" && (previous == "data" || previous == "process" || previous == "cluster"),
		word == "extends" && !usedAsName && after != "",
		isSection(word) && !usedAsName && previous != word && previous != "=":
		return Keyword
	case 'A' <= word[0] && word[0] <= 'Z' && b.namesClass(previous, before):
		return Class
	}
	return Name
}

// namesClass reports whether a name that follows these tokens is that of a class. Ports and instances often have capitals too.
func (b *Buffer) namesClass(previous string, before []Token) bool {
	switch previous {
	case ":", "class", "extends":
		return true
	case "(":
		return len(before) > 1 && b.Slice(before[len(before)-2].Range) == "new"
	}
	return false
}

func isSection(word string) bool {
	switch word {
	case "variables", "methods", "ports", "messages", "init", "channels", "instances":
		return true
	}
	return false
}

// blockComment reads until the comments that are open have closed, or s ends.
func blockComment(s string, depth int32) (length int, after int32) {
	for length < len(s) {
		switch {
		case strings.HasPrefix(s[length:], "/*"):
			length, depth = length+2, depth+1
		case strings.HasPrefix(s[length:], "*/"):
			if length, depth = length+2, depth-1; depth == 0 {
				return length, 0
			}
		default:
			length++
		}
	}
	return length, depth
}

func quoted(s string, escapes bool) int {
	for i := 1; i < len(s); i++ {
		if s[i] == s[0] {
			return i + 1
		}
		if s[i] == '\\' && escapes {
			i++
		}
	}
	return len(s)
}

func number(s string) int {
	hexadecimal := strings.HasPrefix(s, "0x") || strings.HasPrefix(s, "0X")
	for i := 1; i < len(s); i++ {
		exponentSign := (s[i] == '+' || s[i] == '-') && (s[i-1] == 'e' || s[i-1] == 'E') && !hexadecimal
		if !syntax.IsNamePart(s[i]) && s[i] != '.' && !exponentSign {
			return i
		}
	}
	return len(s)
}

func nameLength(s string) (length int) {
	for length < len(s) && syntax.IsNamePart(s[length]) {
		length++
	}
	return length
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

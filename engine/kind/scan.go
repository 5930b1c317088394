package kind

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/pasted"
)

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }
func isSpace(c byte) bool   { return c == ' ' || c == '\t' }
func isDigit(c byte) bool   { return '0' <= c && c <= '9' }
func isControl(c byte) bool { return c < ' ' && c != '\t' || c == 0x7f }

func isBare(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || isDigit(c) || c == '_' || c == '-'
}

// peek returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	if p.at == len(p.text) {
		return 0
	}
	return p.text[p.at]
}

func (p *parser) accept(text string) bool {
	ok := strings.HasPrefix(p.text[p.at:], text)
	if ok {
		p.at += len(text)
	}
	return ok
}

func (p *parser) takeWhile(belongs func(byte) bool) string {
	start := p.at
	for p.at < len(p.text) && belongs(p.text[p.at]) {
		p.at++
	}
	return p.text[start:p.at]
}

func (p *parser) skipSpaces()     { p.takeWhile(isSpace) }
func (p *parser) atLineEnd() bool { return p.at == len(p.text) || isLineEnd(p.text[p.at]) }

func (p *parser) lineEnd() int {
	if i := strings.IndexAny(p.text[p.at:], "\r\n"); i >= 0 {
		return p.at + i
	}
	return len(p.text)
}

func (p *parser) skipWhite() { p.takeWhile(func(c byte) bool { return isSpace(c) || isLineEnd(c) }) }

func (p *parser) skipBlankLines() {
	for p.skipWhite(); p.peek() == '#'; p.skipWhite() {
		end := p.lineEnd()
		p.root.Comments = append(p.root.Comments, spanOf(p.at, end))
		p.at = end
	}
}

// describeNext names the first character of a text for a message, and returns its size.
func describeNext(text, end string) (string, int) {
	c, isPasted := pasted.First(text)
	switch r, size := utf8.DecodeRuneInString(text); {
	case text == "":
		return end, 0
	case isLineEnd(text[0]):
		return "the end of the line", 0
	case isPasted:
		return c.Remedy(), size
	case !unicode.IsGraphic(r) || unicode.IsSpace(r):
		return fmt.Sprintf("the character %U", r), size
	default:
		return string(r), size
	}
}

// delimiterOf returns the one or three quotes with which a string starts.
func delimiterOf(text string) string {
	if len(text) >= 3 && text[1] == text[0] && text[2] == text[0] {
		return text[:3]
	}
	return text[:1]
}

// quoted reads a string. Unless most is -1, it stops once it has that many bytes, which finds a place within a string.
func (p *parser) quoted(delimiter string, most int) (string, bool) {
	start, isLong := p.at, len(delimiter) == 3
	if p.at += len(delimiter); isLong {
		p.accept("\r")
		p.accept("\n")
	}
	var done []byte // what precedes from; most strings have no escape and need no copy
	for from := p.at; len(done)+p.at-from != most; {
		switch c := p.peek(); {
		case p.at == len(p.text) || isLineEnd(c) && !isLong:
			p.errorf(spanOf(start, p.at), "this string has no closing %s%s", delimiter, pasted.QuoteAdvice(p.text[start:p.at]))
			return "", false
		case c == delimiter[0] && p.accept(delimiter):
			for extra := 0; isLong && extra < 2 && p.peek() == c; extra++ {
				p.at++
			}
			if done == nil {
				return p.text[from : p.at-len(delimiter)], true
			}
			return string(done) + p.text[from:p.at-len(delimiter)], true
		case c == '\\' && delimiter[0] == '"':
			var ok bool
			if done, ok = p.escape(append(done, p.text[from:p.at]...), isLong); !ok {
				return "", false
			}
			from = p.at
		case c == '\r':
			done = append(append(done, p.text[from:p.at]...), '\n')
			p.at++
			p.accept("\n")
			from = p.at
		case isControl(c) && c != '\n':
			p.errorf(spanOf(p.at, p.at+1), `a string cannot hold the character %U: write it as \u%04[1]X`, rune(c))
			return "", false
		default:
			p.at++
		}
	}
	return "", true
}

const escapeLetters, escaped = `btnfr"\`, "\b\t\n\f\r\"\\"

func (p *parser) escape(done []byte, isLong bool) ([]byte, bool) {
	start := p.at
	p.at++
	c := p.peek()
	if i := strings.IndexByte(escapeLetters, c); i >= 0 {
		p.at++
		return append(done, escaped[i]), true
	}
	if c == 'u' || c == 'U' {
		end := p.at + 5
		if c == 'U' {
			end += 4
		}
		code, err := strconv.ParseUint(p.text[p.at+1:min(end, len(p.text))], 16, 31)
		if err == nil && end <= len(p.text) && utf8.ValidRune(rune(code)) {
			p.at = end
			return utf8.AppendRune(done, rune(code)), true
		}
	}
	if p.skipSpaces(); isLong && p.atLineEnd() {
		p.skipWhite()
		return done, true
	}
	p.errorf(spanOf(start, start+1), `this is no escape: write \\ for a backslash`)
	return nil, false
}

// offsetWithin returns where in a file a byte of a string's text is written.
func offsetWithin(text string, node *Node, offset int) int {
	if c := text[node.Start]; c != '"' && c != '\'' { // the node stands for a part of an imported file
		return int(node.Start)
	}
	p := parser{text: text, at: int(node.Start)}
	p.quoted(delimiterOf(text[node.Start:]), offset)
	return p.at
}

const digits, clock = `\d(?:_?\d)*`, `(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d+)?`

var (
	decimalForm = regexp.MustCompile(`^[+-]?(?:0|[1-9](?:_?\d)*)(?:\.` + digits + `)?(?:[eE][+-]?` + digits + `)?$`)
	radixForm   = regexp.MustCompile(`^0(?:x[[:xdigit:]](?:_?[[:xdigit:]])*|o[0-7](?:_?[0-7])*|b[01](?:_?[01])*)$`)
	dateForm    = regexp.MustCompile(`^(?:\d{4}-\d\d-\d\d(?:[Tt ]` + clock + `(?:[Zz]|[+-]\d\d:\d\d)?)?|` + clock + `)`)
)

// scalar reads a number, a truth value or a date.
func (p *parser) scalar(node *Node) bool {
	start := p.at
	word := p.takeWhile(func(c byte) bool { return isBare(c) || strings.IndexByte("+.:/*^()%", c) >= 0 })
	if c, isPasted := pasted.First(p.text[p.at:]); word == "" || isPasted && c.Plain != " " {
		p.expected("a value")
		return false
	}
	var err error
	switch unsigned := strings.TrimLeft(word[:1], "+-") + word[1:]; {
	case word == "true":
		node.Type, node.Number = Boolean, 1
	case word == "false":
		node.Type = Boolean
	case unsigned == "nan":
		node.Type, node.Number = Float, math.NaN()
	case unsigned == "inf" || decimalForm.MatchString(word) && strings.ContainsAny(word, ".eE"):
		node.Type = Float
		node.Number, err = strconv.ParseFloat(strings.ReplaceAll(word, "_", ""), 64)
	case decimalForm.MatchString(word) || radixForm.MatchString(word):
		var whole int64
		whole, err = strconv.ParseInt(word, 0, 64)
		node.Type, node.Number = Integer, float64(whole)
	default:
		date := dateForm.FindString(p.text[start:min(len(p.text), start+80)])
		if len(date) < len(word) {
			p.errorf(spanOf(start, p.at), "%s is not a value: %s", brief(word), adviceOn(word))
			return false
		}
		node.Type, p.at = DateTime, start+len(date)
	}
	if node.Text = p.text[start:p.at]; err != nil {
		node.Type = Invalid
		p.errorf(spanOf(start, p.at), "the number %s is too large", brief(word))
	}
	return true
}

func adviceOn(word string) string {
	if x, err := strconv.ParseFloat(word, 64); err == nil && numeric.IsFinite(x) {
		return fmt.Sprintf("write the number as %v", x)
	} else if lower := strings.ToLower(word); lower == "true" || lower == "false" {
		return "write " + lower
	}
	return "names and arithmetic go in quotes, as in " + Quote(brief(word))
}

// brief cuts a text down to what a message can hold.
func brief(text string) string {
	const most = 60
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

// Quote writes a text as a TOML string.
func Quote(text string) string {
	quoted := []byte{'"'}
	for _, c := range []byte(strings.ToValidUTF8(text, "\uFFFD")) {
		if i := strings.IndexByte(escaped, c); i >= 0 {
			quoted = append(quoted, '\\', escapeLetters[i])
		} else if isControl(c) {
			quoted = fmt.Appendf(quoted, `\u%04X`, c)
		} else {
			quoted = append(quoted, c)
		}
	}
	return string(append(quoted, '"'))
}

// Key writes a text as a TOML key, with quotes only if it needs them.
func Key(text string) string {
	if p := (parser{text: text}); text != "" && p.takeWhile(isBare) == text {
		return text
	}
	return Quote(text)
}

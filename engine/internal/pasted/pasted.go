// Package pasted names the characters that come along with text from a word processor, a PDF or a web page,
// and that look like plain ones or like nothing at all. Every reader words its message with it.
package pasted

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Character is one that stands for plain text.
type Character struct {
	Rune  rune
	Name  string // with its article
	Plain string // what was meant
}

var signs = map[rune]string{'×': "*", '∗': "*", '⋅': "*", '·': "*", '÷': "/", '⁄': "/", '∕': "/", '≤': "<=", '≥': ">=", '≠': "!=", '…': "...", '≔': ":=", '。': ".", '、': ","}

// Of returns false for a character that is none of these.
func Of(r rune) (Character, bool) {
	const fullWidthOffset = '！' - '!'
	switch {
	case r < utf8.RuneSelf:
	case strings.ContainsRune("“”„‟″«»", r):
		return Character{r, "a curly quote", `"`}, true
	case strings.ContainsRune("‘’‚‛′´", r):
		return Character{r, "a curly quote", "'"}, true
	case r == '\u00a0' || r == '\u202f' || r == '\u2007':
		return Character{r, "a no-break space", " "}, true
	case r == '\u2028' || r == '\u2029' || r == '\u0085':
		return Character{r, "a Unicode line separator", "\n"}, true
	case unicode.IsSpace(r):
		return Character{r, "a typographic space", " "}, true
	case r == '\u00ad':
		return Character{r, "a soft hyphen", ""}, true
	case r == '\ufeff':
		return Character{r, "a byte order mark", ""}, true
	case unicode.Is(unicode.Cf, r):
		return Character{r, "a zero-width character", ""}, true
	case '！' <= r && r <= '～':
		return Character{r, "a full-width character", string(r - fullWidthOffset)}, true
	case r == '−':
		return Character{r, "a Unicode minus sign", "-"}, true
	case unicode.Is(unicode.Pd, r):
		return Character{r, "a typographic dash", "-"}, true
	case signs[r] != "":
		return Character{r, "a typographic sign", signs[r]}, true
	}
	return Character{}, false
}

// IsQuote reports whether c stands for a single or a double quote.
func (c Character) IsQuote() bool { return c.Plain == `"` || c.Plain == "'" }

// String names the character and shows it, by its number if it cannot be seen.
func (c Character) String() string {
	if strings.TrimSpace(c.Plain) == "" {
		return fmt.Sprintf("%s (%U)", c.Name, c.Rune)
	}
	return fmt.Sprintf("%s (%c)", c.Name, c.Rune)
}

// Remedy names the character, and says what to do about it.
func (c Character) Remedy() string {
	switch c.Plain {
	case "":
		return c.String() + ": delete it"
	case " ":
		return c.String() + ": replace it with a plain space"
	case "\n":
		return c.String() + ": replace it with a plain line end"
	}
	return c.String() + ": replace it with a plain " + c.Plain
}

// First returns the character with which a text starts, if it is one of these.
func First(text string) (Character, bool) {
	r, _ := utf8.DecodeRuneInString(text)
	return Of(r)
}

// Advice returns an ending for a message about a text that has such a character, or else "".
func Advice(text string) string { return advice(text, func(Character) bool { return true }) }

// QuoteAdvice is [Advice] for a text that may rightly hold the others, such as a string that lacks its closing quote.
func QuoteAdvice(text string) string { return advice(text, Character.IsQuote) }

func advice(text string, counts func(Character) bool) string {
	for _, r := range text {
		if r < utf8.RuneSelf { // far quicker than asking
			continue
		} else if c, ok := Of(r); ok && counts(c) {
			return "; it has " + c.Remedy()
		}
	}
	return ""
}

// Blame adds the advice on a text to an error about that text, which may be nil or have the advice already.
func Blame(err error, text string) error {
	if err == nil {
		return nil
	} else if ending := Advice(text); !strings.Contains(err.Error(), strings.TrimPrefix(ending, "; it has ")) {
		return fmt.Errorf("%w%s", err, ending)
	}
	return err
}

// Clean returns the text that was meant.
func Clean(text string) string {
	if Advice(text) == "" {
		return text
	}
	var plain strings.Builder
	for _, r := range text {
		if c, ok := Of(r); ok {
			plain.WriteString(c.Plain)
		} else {
			plain.WriteRune(r)
		}
	}
	return plain.String()
}

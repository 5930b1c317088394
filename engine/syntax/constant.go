package syntax

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"sojourn/engine/internal/pasted"
)

// ConstantKind is the class of a constant.
type ConstantKind uint8

// The classes that have constants.
const (
	NilConstant ConstantKind = iota
	BooleanConstant
	IntegerConstant
	RealConstant
	FloatConstant
	CharConstant
	StringConstant
)

// String returns the name of the class.
func (k ConstantKind) String() string {
	return [...]string{"Nil", "Boolean", "Integer", "Real", "Float", "Char", "String"}[k]
}

// A Constant is the value of a literal.
type Constant struct {
	Kind    ConstantKind
	Boolean bool
	Integer *big.Int
	Number  float64 // of a Real or Float
	Text    string  // the bytes of a String or Char
}

func (c Constant) isNumber() bool { return c.Kind >= IntegerConstant && c.Kind <= FloatConstant }

func (c Constant) negated() Constant {
	if c.Kind == IntegerConstant {
		c.Integer = new(big.Int).Neg(c.Integer)
	} else {
		c.Number = -c.Number
	}
	return c
}

// ParseConstant reads text that is exactly one literal, with an optional sign and no white space.
func ParseConstant(text string) (Constant, bool) {
	if text == "" {
		return Constant{}, false
	}
	switch first := text[0]; {
	case first == '-' || first == '+':
		if len(text) > 1 && (text[1] == '-' || text[1] == '+') {
			return Constant{}, false
		}
		c, ok := ParseConstant(text[1:])
		if !ok || !c.isNumber() {
			return Constant{}, false
		}
		if first == '-' {
			c = c.negated()
		}
		return c, true
	case first == '"' || first == '\'':
		c, length, err := scanQuoted(text)
		return c, err == nil && length == len(text)
	case startsNumber(text):
		c, length, err := scanNumber(text)
		return c, err == nil && length == len(text)
	}
	return wordConstant(reserved[text])
}

func wordConstant(k kind) (Constant, bool) {
	switch k {
	case tNil:
		return Constant{}, true
	case tTrue, tFalse:
		return Constant{Kind: BooleanConstant, Boolean: k == tTrue}, true
	case tNan:
		return Constant{Kind: FloatConstant, Number: math.NaN()}, true
	case tInf:
		return Constant{Kind: FloatConstant, Number: math.Inf(1)}, true
	}
	return Constant{}, false
}

// maxIntegerDigits bounds a literal, whose conversion takes quadratic time.
const maxIntegerDigits = 100_000

// maxIntegerExponent keeps a short literal from standing for a huge number.
const maxIntegerExponent = 1000

func isDigit(c byte) bool    { return '0' <= c && c <= '9' }
func isLetter(c byte) bool   { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isHexDigit(c byte) bool { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }

func startsNumber(s string) bool { return isDigit(s[0]) || s[0] == '.' && len(s) > 1 && isDigit(s[1]) }

func skipWhile(s string, i int, belongs func(byte) bool) int {
	for i < len(s) && belongs(s[i]) {
		i++
	}
	return i
}

// scanNumber reads the number at the start of s, and returns its length even if it is faulty.
func scanNumber(s string) (Constant, int, error) {
	if len(s) > 2 && s[0] == '0' {
		if s[1]|0x20 == 'x' && isHexDigit(s[2]) {
			end := skipWhile(s, 2, isHexDigit)
			c, err := integerConstant(s[2:end], 16, "")
			return c, end, err
		}
		if s[1]|0x20 == 'b' && isDigit(s[2]) {
			end := skipWhile(s, 2, isDigit)
			c, err := integerConstant(s[2:end], 2, "")
			return c, end, err
		}
	}
	mantissa := skipWhile(s, 0, isDigit)
	hasPoint := mantissa < len(s) && s[mantissa] == '.'
	if hasPoint {
		mantissa = skipWhile(s, mantissa+1, isDigit)
	}
	end, exponent := mantissa, ""
	if end+1 < len(s) && s[end]|0x20 == 'e' {
		digits := end + 1
		if s[digits] == '+' || s[digits] == '-' {
			digits++
		}
		if stop := skipWhile(s, digits, isDigit); stop > digits {
			end, exponent = stop, s[end+1:stop]
		}
	}
	isFloat := end < len(s) && s[end]|0x20 == 'f' && (end+1 == len(s) || !IsNamePart(s[end+1]))
	if !hasPoint {
		c, err := integerConstant(s[:mantissa], 10, exponent)
		if isFloat {
			return c, end + 1, fmt.Errorf("a Float needs a point: write %s.0%s", s[:mantissa], s[mantissa:end+1])
		}
		return c, end, err
	}
	number, err := strconv.ParseFloat(s[:end], 64)
	if isFloat {
		return Constant{Kind: FloatConstant, Number: number}, end + 1, nil
	}
	if err != nil {
		return Constant{Kind: RealConstant}, end, errors.New("this number is too large for a Real")
	}
	return Constant{Kind: RealConstant, Number: number}, end, nil
}

func integerConstant(digits string, base int, exponent string) (Constant, error) {
	c := Constant{Kind: IntegerConstant, Integer: new(big.Int)}
	if base == 10 && len(digits) > 1 && digits[0] == '0' {
		return c, errors.New("an Integer cannot start with 0")
	}
	if strings.HasPrefix(exponent, "-") {
		return c, fmt.Errorf("an Integer cannot have a negative exponent: for a Real, write %s.0e%s", digits, exponent)
	}
	zeros := 0
	if exponent != "" {
		zeros, _ = strconv.Atoi(exponent) // out of range gives the largest int
	}
	if zeros > maxIntegerExponent {
		return c, fmt.Errorf("the exponent of this Integer is over the limit of %d", maxIntegerExponent)
	}
	if len(digits) > maxIntegerDigits {
		return c, fmt.Errorf("this Integer is over the limit of %d digits for a literal", maxIntegerDigits)
	}
	if small, err := strconv.ParseInt(digits, base, 64); err == nil && zeros == 0 {
		c.Integer.SetInt64(small)
	} else if _, ok := c.Integer.SetString(digits+strings.Repeat("0", zeros), base); !ok {
		c.Integer.SetInt64(0)
		return c, errors.New("a binary Integer has only the digits 0 and 1")
	}
	return c, nil
}

const (
	escapeLetters = `ntvbrfa\?'"`
	escapeBytes   = "\n\t\v\b\r\f\a\\?'\""
)

// scanQuoted reads the String or Char at the start of s, and returns its length even if it is faulty.
func scanQuoted(s string) (Constant, int, error) {
	quote, c := s[0], Constant{Kind: StringConstant}
	if quote == '\'' {
		c.Kind = CharConstant
	}
	var text []byte
	var err error
	i := 1
	for ; i < len(s) && s[i] != quote && s[i] != '\n' && s[i] != '\r'; i++ {
		b := s[i]
		if b == '\\' && i+1 < len(s) {
			if known := strings.IndexByte(escapeLetters, s[i+1]); known >= 0 {
				b = escapeBytes[known]
				i++
			} else if end := skipWhile(s[:min(len(s), i+4)], i+2, isHexDigit); s[i+1] == 'x' && end > i+2 {
				code, _ := strconv.ParseUint(s[i+2:end], 16, 8) // two hex digits always fit
				b, i = byte(code), end-1
			} else if err == nil {
				err = fmt.Errorf(`unknown escape \%c: write \\ for a backslash`, []rune(s[i+1 : min(len(s), i+5)])[0])
			}
		}
		if b == 0 && c.Kind == StringConstant {
			err = errors.New("a String cannot hold byte 0")
		}
		text = append(text, b)
	}
	c.Text = string(text)
	if i == len(s) || s[i] != quote {
		return c, i, fmt.Errorf("this %s has no closing %c on its line%s", c.Kind, quote, pasted.QuoteAdvice(s[:i]))
	}
	if c.Kind == CharConstant && len(text) != 1 {
		// Files are decoded to UTF-8, which spreads the upper half of Latin-1 over two bytes.
		if runes := []rune(c.Text); len(runes) == 1 && runes[0] < 256 {
			c.Text = string([]byte{byte(runes[0])})
		} else {
			c.Text, err = "?", errors.New(`a Char holds exactly one byte: put a String in "double quotes"`)
		}
	}
	return c, i + 1, err
}

// Quote returns the literal for a String.
func Quote(text string) string { return quoteWith(text, '"') }

// QuoteChar returns the literal for a Char.
func QuoteChar(c byte) string { return quoteWith(string([]byte{c}), '\'') }

func quoteWith(text string, quote byte) string {
	out := make([]byte, 1, len(text)+2)
	out[0] = quote
	for i := range len(text) {
		b := text[i]
		switch known := strings.IndexByte(escapeBytes, b); {
		case b >= ' ' && b != quote && b != '\\':
			out = append(out, b)
		case known >= 0:
			out = append(out, '\\', escapeLetters[known])
		default:
			out = fmt.Appendf(out, `\x%02X`, b)
		}
	}
	return string(append(out, quote))
}

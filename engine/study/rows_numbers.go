package study

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"
)

// A numberStyle is what a file shows about its decimal mark. It is needed only for a cell such as 1,250,
// which is a number with either mark.
type numberStyle struct {
	separator          rune
	hasPoint, hasComma bool // some cell is a number only with that mark
}

// A number has thousands separators or an exponent, never both.
var (
	withPoint    = regexp.MustCompile(`^[-+]?(\d*(\.\d*)?([eE][-+]?\d+)?|[1-9]\d{0,2}(?:[, ']\d{3})+(\.\d*)?)$`)
	withComma    = regexp.MustCompile(`^[-+]?(\d*(,\d*)?([eE][-+]?\d+)?|[1-9]\d{0,2}(?:[. ']\d{3})+(,\d*)?)$`)
	zeroFraction = regexp.MustCompile(`[.,]0{1,2}$`)
	plainSigns   = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2019", "'", "\u2212", "-")
	fromPoint    = strings.NewReplacer(",", "", " ", "", "'", "")
	fromComma    = strings.NewReplacer(".", "", " ", "", "'", "", ",", ".")
)

// readings returns what a cell is with a decimal point and with a decimal comma; nil is no number.
func readings(cell string) (point, comma *big.Rat) {
	cell, isPercentage := strings.CutSuffix(plainSigns.Replace(cell), "%")
	cell = strings.TrimSpace(cell)
	read := func(syntax *regexp.Regexp, plain *strings.Replacer) *big.Rat {
		if !syntax.MatchString(cell) {
			return nil
		}
		x, ok := parseDecimal(plain.Replace(cell))
		if ok && isPercentage {
			x.Quo(x, big.NewRat(100, 1))
		}
		return x
	}
	return read(withPoint, fromPoint), read(withComma, fromComma)
}

func (s *numberStyle) learn(cell string) {
	point, comma := readings(cell)
	s.hasPoint = s.hasPoint || point != nil && comma == nil
	s.hasComma = s.hasComma || comma != nil && point == nil
}

// read returns nil for a cell that is no number, and an error for one that could be two.
func (s numberStyle) read(cell string, isInteger bool) (*big.Rat, error) {
	point, comma := readings(cell)
	// Without other evidence, the mark that is usual with the separator counts as the decimal one.
	mayGuess := !s.hasPoint && !s.hasComma && !isInteger
	switch {
	case point == nil:
		return comma, nil
	case comma == nil || point.Cmp(comma) == 0 || s.hasPoint && !s.hasComma:
		return point, nil
	case s.hasComma && !s.hasPoint:
		return comma, nil
	case mayGuess && strings.Contains(cell, ".") && (s.separator == ',' || s.separator != ';' && !strings.HasSuffix(cell, "0")):
		return point, nil
	case mayGuess && strings.Contains(cell, ",") && s.separator == ';' && !strings.HasSuffix(cell, "0"):
		return comma, nil
	}
	return nil, fmt.Errorf("%s could be %s or %s: save the numbers without thousands separators, or with another number of decimals",
		cell, decimalText(point, false), decimalText(comma, false))
}

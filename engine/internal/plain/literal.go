package plain

import (
	"strconv"
	"strings"

	"sojourn/engine/syntax"
)

// literal returns the text of a constant.
func literal(c syntax.Constant) string {
	switch c.Kind {
	case syntax.BooleanConstant:
		return strconv.FormatBool(c.Boolean)
	case syntax.IntegerConstant:
		return c.Integer.String()
	case syntax.RealConstant:
		return withPoint(c.Number)
	case syntax.FloatConstant:
		return withPoint(c.Number) + "f"
	case syntax.CharConstant:
		return syntax.QuoteChar(c.Text[0])
	case syntax.StringConstant:
		return syntax.Quote(c.Text)
	}
	return "nil"
}

// withPoint writes a number so that it is not read as an Integer, as 1e6 would be.
func withPoint(x float64) string {
	digits, exponent, hasExponent := strings.Cut(strconv.FormatFloat(x, 'g', -1, 64), "e")
	if !strings.Contains(digits, ".") {
		digits += ".0"
	}
	if hasExponent {
		return digits + "e" + exponent
	}
	return digits
}

// operand is literal, in parentheses where it could run together with the text around a place.
func operand(place syntax.Place, c syntax.Constant) string {
	text, before, after := literal(c), place.Source.Text[:place.Start], place.Source.Text[place.End:]
	if text[0] == '-' || strings.HasSuffix(before, "-") || strings.HasSuffix(before, "+") ||
		before != "" && syntax.IsNamePart(before[len(before)-1]) || after != "" && syntax.IsNamePart(after[0]) {
		return "(" + text + ")"
	}
	return text
}

package study

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"sojourn/engine/internal/pasted"
)

// An Axis is a parameter with the values that it takes.
type Axis struct {
	Name string // as for [engine.Setting]
	Spec string // values and ranges between commas, such as "1,2,5", "0.1:0.9:0.1" or "1:4:1,8"
}

// ParseAxis reads NAME=a,b,c or NAME=from:to:step.
func ParseAxis(text string) (Axis, error) {
	name, spec, ok := strings.Cut(text, "=")
	if !ok {
		return Axis{}, fmt.Errorf("%q has no values: write NAME=a,b,c or NAME=from:to:step%s", text, pasted.Advice(text))
	}
	a := Axis{strings.TrimSpace(name), strings.TrimSpace(spec)}
	_, err := a.parse()
	return a, err
}

func (a Axis) String() string { return a.Name + "=" + a.Spec }

// Len returns the number of values.
func (a Axis) Len() (int, error) {
	v, err := a.parse()
	return v.count, err
}

// Values returns the values, as settings take them.
func (a Axis) Values() ([]string, error) {
	v, err := a.parse()
	if err != nil {
		return nil, err
	}
	list := make([]string, v.count)
	for i := range list {
		list[i] = v.at(i)
	}
	return list, nil
}

// values are those of an axis, which are made when they are asked for.
type values struct {
	spans []span
	count int
}

// A span is one value as it was written, or a range. Ranges are exact, so that 0.1 + 0.2 is 0.3.
type span struct {
	text       string
	from, step *big.Rat
	count      int
	isReal     bool // whole values get ".0", since a ${NAME} constant has no class to convert them
}

func (v values) at(i int) string {
	for _, s := range v.spans {
		if i < s.count {
			return s.at(i)
		}
		i -= s.count
	}
	panic("study: no such value")
}

func (s span) at(i int) string {
	if s.from == nil {
		return s.text
	}
	x := big.NewRat(int64(i), 1)
	return decimalText(x.Add(s.from, x.Mul(x, s.step)), s.isReal)
}

func (a Axis) parse() (v values, err error) {
	if a.Name == "" {
		return v, fmt.Errorf("the values %s need the name of a parameter: write NAME=%[1]s", a.Spec)
	}
	items, err := splitList(a.Spec)
	for i := 0; err == nil && i < len(items); i++ {
		var s span
		s, err = parseSpan(items[i])
		if v.spans, v.count = append(v.spans, s), v.count+s.count; v.count > MaxPoints {
			err = errTooManyValues
		}
	}
	if err != nil {
		return values{}, fmt.Errorf("cannot vary %s: %w", a, pasted.Blame(err, a.Spec))
	}
	return v, nil
}

var errTooManyValues = fmt.Errorf("that is more than the limit of %d points", MaxPoints)

// splitList cuts at the commas outside String and Char literals.
func splitList(spec string) (items []string, err error) {
	var quote byte
	start := 0
	for i := 0; i < len(spec); i++ {
		switch c := spec[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
		case (c == '"' || c == '\'') && strings.TrimSpace(spec[start:i]) == "":
			quote = c
		case c == ',':
			items, start = append(items, strings.TrimSpace(spec[start:i])), i+1
		}
	}
	if quote != 0 {
		return nil, errors.New("a quote is not closed")
	}
	return append(items, strings.TrimSpace(spec[start:])), nil
}

func parseSpan(text string) (span, error) {
	if text == "" {
		return span{}, errors.New("a value is missing")
	}
	if plain := pasted.Clean(text); plain != text && strings.Trim(plain, "0123456789+-.eE:, ") == "" {
		return span{}, fmt.Errorf("%q is no number or range", text)
	}
	parts := strings.Split(text, ":")
	if _, isNumber := parseDecimal(parts[0]); len(parts) == 1 || !isNumber {
		return span{text: text, count: 1}, nil
	}
	if len(parts) > 3 {
		return span{}, fmt.Errorf("write the range %s as from:to:step", text)
	}
	numbers := [3]*big.Rat{2: big.NewRat(1, 1)}
	for i, part := range parts {
		var ok bool
		if numbers[i], ok = parseDecimal(part); !ok {
			return span{}, fmt.Errorf("%q in the range %s is not a number; put quotes around a value that is text", part, text)
		}
	}
	from, step := numbers[0], numbers[2]
	length := new(big.Rat).Sub(numbers[1], from)
	switch {
	case step.Sign() == 0:
		return span{}, errors.New("the step is zero")
	case step.Sign() < 0 && length.Sign() > 0:
		return span{}, fmt.Errorf("a negative step never gets from %s to %s", parts[0], parts[1])
	case step.Sign() > 0 && length.Sign() < 0:
		step.Neg(step)
	}
	steps := length.Quo(length, step)
	whole := new(big.Int).Quo(steps.Num(), steps.Denom())
	if whole.Cmp(big.NewInt(MaxPoints)) >= 0 {
		return span{}, errTooManyValues
	}
	isReal := strings.Contains(text, ".") || !from.IsInt() || !step.IsInt()
	return span{from: from, step: step, count: int(whole.Int64()) + 1, isReal: isReal}, nil
}

// decimalSyntax keeps the exponent short, so that no number is dear to write out.
var decimalSyntax = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?$`)

func parseDecimal(text string) (*big.Rat, bool) {
	if text = strings.TrimSpace(text); !decimalSyntax.MatchString(text) {
		return nil, false
	}
	return new(big.Rat).SetString(text)
}

// decimalText writes a number that came from decimal digits, exactly and without an exponent.
func decimalText(x *big.Rat, isReal bool) string {
	digits, _ := x.FloatPrec()
	if isReal {
		digits = max(digits, 1)
	}
	return x.FloatString(digits)
}

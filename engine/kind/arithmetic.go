package kind

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"sojourn/engine/internal/pasted"
	"sojourn/engine/internal/spell"
)

// There is no exp: in a time that is a distribution, and one spelling with two meanings would give wrong numbers.
var (
	functions = map[string]func(float64) float64{
		"sqrt": math.Sqrt, "ln": math.Log, "log2": math.Log2, "log10": math.Log10, "abs": math.Abs,
		"floor": math.Floor, "ceil": math.Ceil, "round": math.Round,
	}
	folds     = map[string]func([]float64) float64{"min": slices.Min[[]float64], "max": slices.Max[[]float64]}
	constants = map[string]float64{"pi": math.Pi, "e": math.E}
)

// A fault is an error in a piece of a string. One without a message follows from an error that is reported elsewhere.
type fault struct {
	start, end int
	message    string
}

// A calculation evaluates one string. After the first fault all values are meaningless, and it runs to its end at once.
type calculation struct {
	text  string
	at    int
	depth int
	fault *fault
	scope *scope
}

func (c *calculation) failf(start, end int, format string, args ...any) float64 {
	if c.fault == nil {
		c.fault = &fault{start, end, fmt.Sprintf(format, args...)}
	}
	c.at = len(c.text)
	return math.NaN()
}

func (c *calculation) expected(what string) float64 {
	found, size := describeNext(c.text[c.at:], "the end")
	if found == "," && c.at > 0 && isDigit(c.text[c.at-1]) {
		found = "a comma (decimals follow a point)"
	} else if _, isPasted := pasted.First(c.text[c.at:]); !isPasted {
		found += pasted.Advice(c.text)
	}
	return c.failf(c.at, c.at+size, "expected %s, but found %s", what, found)
}

// next passes over white space, and returns the offset of what follows.
func (c *calculation) next() int {
	c.at = len(c.text) - len(strings.TrimLeftFunc(c.text[c.at:], unicode.IsSpace))
	return c.at
}

// accept takes one of some characters and returns it, or else 0.
func (c *calculation) accept(choices string) byte {
	if c.next() == len(c.text) || strings.IndexByte(choices, c.text[c.at]) < 0 {
		return 0
	}
	c.at++
	return c.text[c.at-1]
}

func (c *calculation) end() {
	if c.next() < len(c.text) {
		c.expected("one of + - * / ^")
	}
}

// finite checks the value of the text from start up to here.
func (c *calculation) finite(start int, x float64) float64 {
	switch text := strings.TrimSpace(c.text[start:c.at]); {
	case math.IsNaN(x):
		return c.failf(start, c.at, "%s is not a real number", brief(text))
	case math.IsInf(x, 0):
		return c.failf(start, c.at, "%s is infinite, or too large", brief(text))
	}
	return x
}

// sum = product { ( "+" | "-" ) product }
func (c *calculation) sum() float64 {
	start := c.next()
	total := c.product()
	largest := math.Abs(total)
	for op := c.accept("+-"); op != 0; op = c.accept("+-") {
		term := c.product()
		if op == '-' {
			term = -term
		}
		total, largest = c.finite(start, total+term), max(largest, math.Abs(term))
		// What rounding leaves of 1 - 0.7 - 0.3 must not become a transition that can be taken.
		if math.Abs(total) <= 0x1p-51*largest && math.Abs(total) < math.Abs(term)/1000 {
			total = 0
		}
	}
	return total
}

// product = signed { ( "*" | "/" ) signed }
func (c *calculation) product() float64 {
	start := c.next()
	x := c.signed()
	for op := c.accept("*/"); op != 0; op = c.accept("*/") {
		from := c.next()
		switch y := c.signed(); {
		case op == '*':
			x = c.finite(start, x*y)
		case y == 0:
			x = c.failf(from, c.at, "division by zero")
		default:
			x = c.finite(start, x/y)
		}
	}
	return x
}

// signed = ( "+" | "-" ) signed | operand [ "^" signed ]
func (c *calculation) signed() float64 {
	start := c.next()
	if c.depth++; c.depth > maxNesting {
		return c.failf(start, start, "the arithmetic is nested deeper than the limit of %d", maxNesting)
	}
	defer func() { c.depth-- }()
	switch c.accept("+-") {
	case '+':
		return c.signed()
	case '-':
		return 0 - c.signed()
	}
	x := c.operand()
	if c.accept("^") != 0 {
		return c.finite(start, math.Pow(x, c.signed()))
	}
	return x
}

var numberForm = regexp.MustCompile(`^(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`)

func numberAt(text string) string {
	if text == "" || !isDigit(text[0]) && text[0] != '.' {
		return ""
	}
	return numberForm.FindString(text)
}

func nameAt(text string) string {
	for i, r := range text {
		if !unicode.IsLetter(r) && r != '_' && (i == 0 || !unicode.IsDigit(r) && !unicode.IsMark(r)) {
			return text[:i]
		}
	}
	return text
}

// operand = number | name | name arguments | "(" sum ")"
func (c *calculation) operand() float64 {
	start := c.next()
	if number := numberAt(c.text[start:]); number != "" {
		c.at += len(number)
		x, _ := strconv.ParseFloat(number, 64) // one that is too large is infinite
		return c.finite(start, x)
	}
	if c.accept("(") != 0 {
		x := c.sum()
		if c.accept(")") == 0 {
			return c.expected(")")
		}
		return x
	}
	name := nameAt(c.text[start:])
	if c.at += len(name); name == "" {
		return c.expected("a number, a parameter or (")
	} else if c.accept("(") != 0 {
		return c.call(name, start)
	}
	x, message := c.scope.lookUp(name)
	if math.IsNaN(x) {
		return c.failf(start, start+len(name), "%s", message)
	}
	return x
}

// arguments = "(" sum { "," sum } ")", of which the bracket has been taken.
func (c *calculation) arguments() []float64 {
	list := []float64{c.sum()}
	for c.accept(",") != 0 {
		list = append(list, c.sum())
	}
	if c.accept(")") == 0 {
		c.expected("a comma or )")
	}
	return list
}

func (c *calculation) call(name string, start int) float64 {
	end := start + len(name)
	switch {
	case folds[name] != nil:
		return folds[name](c.arguments())
	case functions[name] != nil:
		list := c.arguments()
		if len(list) != 1 {
			return c.failf(start, end, "%s takes one number, not %d", name, len(list))
		}
		return c.finite(start, functions[name](list[0]))
	case name == "exp":
		return c.failf(start, end, "exp(…) is a distribution, which can only be the whole of a time; for the function write e^x")
	case slices.Contains(shapeNames, name):
		return c.failf(start, end, "%s(…) is a distribution, which can only be the whole of a time", name)
	}
	known := slices.Concat(slices.Sorted(maps.Keys(functions)), slices.Sorted(maps.Keys(folds)))
	advice := spell.Suggest(name, slices.Values(slices.Concat(known, shapeNames)))
	if advice == "" {
		advice = "; the functions are " + strings.Join(known, ", ") + ", and a time can be " + orList(shapeNames)
	}
	return c.failf(start, end, "there is no function %s%s", brief(name), advice)
}

// A Mention is the name of a parameter in a string of arithmetic, with its offsets in that string.
type Mention struct {
	Name       string
	Start, End int
}

// Mentions lists the names in a string of arithmetic that are not those of functions.
func Mentions(text string) (list []Mention) {
	for c := (calculation{text: text}); c.next() < len(text); {
		start := c.at
		name := nameAt(text[start:])
		_, size := utf8.DecodeRuneInString(text[start:])
		c.at += max(size, len(name), len(numberAt(text[start:])))
		if name != "" && c.accept("(") == 0 {
			list = append(list, Mention{name, start, start + len(name)})
		}
	}
	return list
}

func orList(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " or " + words[len(words)-1]
}

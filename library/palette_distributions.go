package library

import (
	"regexp"
	"slices"
	"strings"
)

// A Distribution is a choice for a parameter that is declared Distribution.
type Distribution struct {
	Title      string
	Parameters []Parameter

	class string
	fixed []string // arguments that follow the user's
}

// Distributions lists the distributions that suit a duration, the exponential one first. Each has a mean of 1 by default.
func Distributions() []Distribution {
	low, high := Parameter{"Low", "0.0", "The least value."}, Parameter{"High", "2.0", "The greatest value."}
	mode := Parameter{"Mode", "1.0", "The likeliest value."}
	return []Distribution{
		{Title: "Exponential", class: "Exponential", Parameters: []Parameter{{"Rate", "1.0", "Per unit of time; the mean is 1 / Rate."}}},
		// The library has no constant, but one outcome with all the weight needs no class of our own.
		{Title: "Constant", class: "Discrete", fixed: []string{"1"}, Parameters: []Parameter{{"Value", "1.0", "The value, every time."}}},
		{Title: "Uniform", class: "Uniform", Parameters: []Parameter{low, high}},
		{Title: "Erlang or gamma", class: "Gamma", Parameters: []Parameter{
			{"Shape", "2.0", "The number of phases; it need not be whole."},
			{"Scale", "0.5", "The mean of one phase; the mean is Shape times Scale."},
		}},
		{Title: "Weibull", class: "Weibull", Parameters: []Parameter{
			{"Shape", "2.0", "1 is exponential; the lower, the longer the tail."},
			{"Mean", "1.0", "The mean."},
		}},
		{Title: "Triangle", class: "Triangle", Parameters: []Parameter{low, mode, high}},
		{Title: "PERT", class: "PERT", Parameters: []Parameter{low, mode, high}},
		{Title: "Beta", class: "Beta4", Parameters: []Parameter{
			{"A", "2.0", "The higher, the nearer to High."},
			{"B", "2.0", "The higher, the nearer to Low."},
			low, high,
		}},
		{Title: "Discrete uniform", class: "DiscreteUniform", Parameters: []Parameter{
			{"Low", "0", "The least whole number."},
			{"High", "2", "The greatest whole number."},
		}},
	}
}

// Expression returns the POOSL text that makes the distribution, given that of its parameters.
// A value that is missing or blank gets its default.
func (d Distribution) Expression(values []string) string {
	arguments := make([]string, len(d.Parameters))
	for i, parameter := range d.Parameters {
		arguments[i] = parameter.Default
		if i < len(values) && strings.TrimSpace(values[i]) != "" {
			arguments[i] = strings.TrimSpace(values[i])
		}
	}
	return "new(" + d.class + ") " + d.setter() + "(" + strings.Join(append(arguments, d.fixed...), ", ") + ")"
}

func (d Distribution) setter() string {
	if len(d.Parameters)+len(d.fixed) == 1 {
		return "withParameter"
	}
	return "withParameters"
}

var construction = regexp.MustCompile(`(?s)^\s*new\s*\(\s*(\w+)\s*\)\s*(\w+)\s*\((.*)\)\s*$`)

// ParseDistribution undoes [Distribution.Expression]. It reports false for any other expression,
// also one with a comment, which the values could not keep.
func ParseDistribution(expression string) (d Distribution, values []string, ok bool) {
	match := construction.FindStringSubmatch(expression)
	if match == nil || strings.ContainsAny(expression, `"'`) || strings.Contains(expression, "//") || strings.Contains(expression, "/*") {
		return Distribution{}, nil, false
	}
	arguments := splitArguments(match[3])
	for _, d := range Distributions() {
		n := len(d.Parameters)
		if d.class == match[1] && d.setter() == match[2] && len(arguments) >= n && slices.Equal(arguments[n:], d.fixed) {
			return d, arguments[:n], true
		}
	}
	return Distribution{}, nil, false
}

// splitArguments cuts at the commas outside parentheses. It returns nil if those do not match, or a part is blank.
func splitArguments(text string) []string {
	var arguments []string
	depth, start := 0, 0
	for i, r := range text {
		switch {
		case r == '(':
			depth++
		case r == ')' && depth == 0:
			return nil
		case r == ')':
			depth--
		case r == ',' && depth == 0:
			arguments, start = append(arguments, strings.TrimSpace(text[start:i])), i+1
		}
	}
	arguments = append(arguments, strings.TrimSpace(text[start:]))
	if depth != 0 || slices.Contains(arguments, "") {
		return nil
	}
	return arguments
}

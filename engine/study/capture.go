package study

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"sojourn/engine"
)

// CaptureKind is the Kind of a result that comes from the console.
const CaptureKind = "capture"

// A Capture makes a result of the last line on the console that matches a regular expression.
// The number is the pattern's first group or, if it has none, the whole match.
type Capture struct{ Name, Pattern string }

// ParseCapture reads NAME=REGEX.
func ParseCapture(text string) (Capture, error) {
	name, pattern, ok := strings.Cut(text, "=")
	if !ok {
		return Capture{}, fmt.Errorf(`%q is not a capture: write NAME=REGEX, such as 'Total=total: (\S+)'`, text)
	}
	c := Capture{strings.TrimSpace(name), pattern}
	_, err := c.compile()
	return c, err
}

func (c Capture) String() string { return c.Name + "=" + c.Pattern }

// A matcher is a compiled capture.
type matcher struct {
	name    string
	pattern *regexp.Regexp
}

func (c Capture) compile() (matcher, error) {
	switch {
	case c.Name == "":
		return matcher{}, fmt.Errorf("the capture %s needs a name", c.Pattern)
	case strings.ContainsAny(c.Name, "<=>") || strings.ContainsFunc(c.Name, unicode.IsControl):
		return matcher{}, fmt.Errorf("%q cannot name a capture: leave out <, =, > and line breaks", c.Name)
	case c.Pattern == "":
		return matcher{}, fmt.Errorf("the capture %s needs a regular expression", c.Name)
	}
	pattern, err := regexp.Compile(c.Pattern)
	if err != nil {
		return matcher{}, fmt.Errorf("capture %s: %w", c.Name, err)
	}
	return matcher{c.Name, pattern}, nil
}

func compileCaptures(captures []Capture, probes []engine.Probe) (matchers []matcher, err error) {
	var names []string
	for _, p := range probes {
		names = append(names, p.Name)
	}
	for _, c := range captures {
		m, err := c.compile()
		if err != nil {
			return nil, err
		} else if slices.Contains(names, c.Name) {
			return nil, fmt.Errorf("capture %s: another capture or a probe has that name", c.Name)
		}
		matchers, names = append(matchers, m), append(names, c.Name)
	}
	return matchers, nil
}

// find returns the text that stands for the number, or nil if the line does not match.
func (m matcher) find(line []byte) []byte {
	groups := m.pattern.FindSubmatch(line)
	if groups == nil {
		return nil
	}
	for _, group := range groups[1:] { // of alternatives, only one takes part
		if group != nil {
			return append([]byte{}, group...)
		}
	}
	return append([]byte{}, groups[0]...)
}

// result reads what find gave for the last line that matched.
func (m matcher) result(found []byte) engine.Result {
	r := engine.Result{Name: m.name, Kind: CaptureKind, Value: math.NaN(), Low: math.Inf(-1), High: math.Inf(1), RelativeError: math.Inf(1)}
	text := string(bytes.TrimSpace(found))
	switch value, err := strconv.ParseFloat(text, 64); {
	case found == nil:
		r.Waiting = "no line on the console matches " + m.pattern.String()
	case err != nil || !decimalSyntax.MatchString(text):
		r.Waiting = fmt.Sprintf("the last line that matches gives %.60q, which is not a number", text)
	default:
		r.Value, r.Samples, r.Waiting = value, 1, "one run gives a capture no interval"
	}
	return r
}

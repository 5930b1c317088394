// Package probe measures a run from outside, without changing it.
//
// A [Spec] is read from text (spec.go) and checked against the classes of a model (check.go). The scheduler then
// finds its processes, and gives it to a [Set], which is part of the state of the run. A probe of a variable sleeps
// until that is written, as a guard does, and one of messages is told only of its own. So the rest costs nothing.
//
// The estimator knows only the rewards that it gets. What it cannot see is judged here: a long last stretch
// without a reward (stretch.go), and starts and ends that do not belong together (pairing.go).
package probe

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"strconv"
	"strings"

	"sojourn/engine/internal/pasted"
	"sojourn/engine/internal/spell"
	"sojourn/engine/internal/stats"
)

// A Spec says what a probe measures.
type Spec struct {
	Kind     stats.Kind
	Share    float64   // of a quantile
	Subjects []Subject // one, or the start and the end of a latency
}

// A Subject is a variable, a message, or a parameter of a message.
type Subject struct {
	Path          string // of a variable with its fields, or of the instance that has the port
	Port, Message string // "" for a variable
	IsSent        bool
	Parameter     int      // from 1; 0 for none
	Fields        []string // within the parameter
}

// IsVariable reports whether the subject is not a message.
func (s Subject) IsVariable() bool { return s.Message == "" }

func (s Subject) String() string {
	if s.IsVariable() {
		return s.Path
	}
	text := strings.TrimPrefix(s.Path+"."+s.Port, ".") + direction(s.IsSent) + s.Message
	if s.Parameter > 0 {
		text = strings.Join(append([]string{text, strconv.Itoa(s.Parameter)}, s.Fields...), ".")
	}
	return text
}

func direction(isSent bool) string {
	if isSent {
		return "!"
	}
	return "?"
}

func (s *Spec) isLatency() bool { return len(s.Subjects) == 2 }

func (s *Spec) String() string {
	text := s.Subjects[0].String()
	if s.isLatency() {
		if text = fmt.Sprintf("latency(%s, %s)", text, s.Subjects[1]); s.Kind == stats.SampleAverage {
			return text
		}
	}
	if s.Kind == stats.Quantile {
		text = fmt.Sprintf("%v, %s", s.Share, text)
	}
	return functions[s.Kind] + "(" + text + ")"
}

const latency = "latency"

var functions = [...]string{
	stats.SampleAverage: "sample-average", stats.SampleVariance: "sample-variance", stats.Quantile: "quantile", stats.Maximum: "maximum",
	stats.TimeAverage: "time-average", stats.TimeVariance: "time-variance", stats.RateAverage: "rate",
}

const (
	namePattern = `[A-Za-z_][A-Za-z0-9_]*`
	stepPattern = namePattern + `(?:\[\d+(?:,\d+)*\])?`
)

var (
	callForm     = regexp.MustCompile(`^([A-Za-z_-]+)\((.*)\)$`)
	variableForm = regexp.MustCompile(`^` + stepPattern + `(?:\.` + stepPattern + `)*$`)
	messageForm  = regexp.MustCompile(`^((?:` + stepPattern + `\.)*)(` + namePattern + `)([!?])(` + namePattern + `)(?:\(\))?(?:\.(\d+)((?:\.` + namePattern + `)*))?$`)
	looseSign    = regexp.MustCompile(`\s*([(),.!?\[\]])\s*`)
)

// Parse reads a spec such as quantile(0.99, latency(Source.Out!Job, Sink.In?Job)).
func Parse(text string) (*Spec, error) {
	const longest = 10_000
	if len(text) > longest {
		return nil, fmt.Errorf("it is longer than the limit of %d bytes", longest)
	}
	spec, err := parseSpec(text)
	return spec, pasted.Blame(err, text)
}

func parseSpec(text string) (*Spec, error) {
	text = looseSign.ReplaceAllString(strings.TrimSpace(text), "$1")
	function, arguments, err := splitCall(text)
	if err != nil {
		return nil, err
	}
	kinds := map[string]stats.Kind{latency: stats.SampleAverage}
	for kind, name := range functions {
		kinds[name] = stats.Kind(kind)
	}
	kind, ok := kinds[function]
	if !ok {
		return nil, fmt.Errorf("there is no measure %s%s", function, hint(function, maps.Keys(kinds), "the measures are"))
	}
	spec := &Spec{Kind: kind}
	switch {
	case function == latency:
		arguments = []string{text}
	case kind == stats.Quantile:
		spec.Share, err = strconv.ParseFloat(arguments[0], 64)
		if err != nil || !(spec.Share > 0 && spec.Share < 1) || len(arguments) != 2 {
			return nil, errors.New("quantile takes a share between 0 and 1 and then a reward, as in quantile(0.99, Source.Out!Job.1)")
		}
		arguments = arguments[1:]
	case len(arguments) != 1:
		return nil, fmt.Errorf("%s takes one argument, and has %d", function, len(arguments))
	}
	if spec.Subjects, err = parseReward(arguments[0]); err != nil {
		return nil, err
	}
	return spec, spec.fitKind()
}

func splitCall(text string) (function string, arguments []string, err error) {
	parts := callForm.FindStringSubmatch(text)
	switch {
	case strings.Count(text, "(") != strings.Count(text, ")"):
		return "", nil, fmt.Errorf("the brackets of %s do not match", text)
	case parts == nil:
		return "", nil, fmt.Errorf("%q is not a measure such as time-average(Server.N) or rate(Source.Out!Job)", text)
	}
	inside, depth, start := parts[2], 0, 0
	for i, c := range inside {
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case c == ',' && depth == 0:
			arguments, start = append(arguments, inside[start:i]), i+1
		}
	}
	return parts[1], append(arguments, inside[start:]), nil
}

func parseReward(text string) ([]Subject, error) {
	if !callForm.MatchString(text) {
		subject, err := parseSubject(text)
		return []Subject{subject}, err
	}
	function, arguments, err := splitCall(text)
	switch {
	case err != nil:
		return nil, err
	case function != latency:
		return nil, fmt.Errorf("only a latency can stand within another measure, and %s cannot%s", function, spell.Suggest(function, one(latency)))
	case len(arguments) != 2:
		return nil, errors.New("latency takes two messages, as in latency(Source.Out!Job, Sink.In?Job)")
	}
	ends := make([]Subject, 2)
	for i := range ends {
		if ends[i], err = parseSubject(arguments[i]); err != nil {
			return nil, err
		} else if ends[i].IsVariable() {
			return nil, fmt.Errorf("latency takes two messages such as Source.Out!Job, and %s is none", ends[i])
		}
	}
	if (ends[0].Parameter == 0) != (ends[1].Parameter == 0) {
		return nil, fmt.Errorf("to pair by a parameter, both %s and %s must name one", ends[0], ends[1])
	}
	return ends, nil
}

func parseSubject(text string) (Subject, error) {
	if variableForm.MatchString(text) {
		return Subject{Path: text}, nil
	}
	parts := messageForm.FindStringSubmatch(text)
	if parts == nil {
		return Subject{}, fmt.Errorf("%q is not a variable such as Server.N, a message such as Source.Out!Job, or a parameter such as Source.Out!Job.1", text)
	}
	s := Subject{Path: strings.TrimSuffix(parts[1], "."), Port: parts[2], IsSent: parts[3] == "!", Message: parts[4]}
	if parts[5] == "" {
		return s, nil
	}
	var err error
	if s.Parameter, err = strconv.Atoi(parts[5]); err != nil || s.Parameter < 1 {
		return s, fmt.Errorf("%s names no parameter: they count from 1", text)
	}
	s.Fields = strings.Split(parts[6], ".")[1:]
	return s, nil
}

// fitKind refuses a subject that does not give the kind of rewards that the measure takes.
func (s *Spec) fitKind() error {
	subject, function := s.Subjects[0], functions[s.Kind]
	isSample := s.isLatency() || subject.Parameter > 0
	switch {
	case s.Kind == stats.RateAverage && (isSample || subject.IsVariable()):
		return errors.New("rate counts messages, so it takes one without a parameter, as in rate(Source.Out!Job)")
	case s.Kind == stats.RateAverage:
	case s.Kind.IsTimed() && !subject.IsVariable():
		return fmt.Errorf("%s takes a variable; for messages there are rate, sample-average and sample-variance", function)
	case subject.IsVariable() && !s.Kind.IsTimed() && s.Kind != stats.Maximum:
		return fmt.Errorf("%s takes a parameter of a message or a latency; for the variable %s there are time-average, time-variance and maximum", function, subject)
	case !subject.IsVariable() && !isSample:
		return fmt.Errorf("%s needs a parameter of the message, as in %s.1", function, subject)
	}
	return nil
}

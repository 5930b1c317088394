package desktop

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/study"
)

// coverageForm is the Coverage dialog as it was typed.
type coverageForm struct {
	truths            []typedTruth
	runs, steps       string
	estimator         engine.Estimator
	parameter, values string
}

type typedTruth struct{ monitor, values string }

// A coveragePlan is a study for each value of a parameter, or just one if there is no parameter.
type coveragePlan struct {
	parameter string
	values    []float64
	studies   []study.Coverage
	solving   engine.SolveOptions // for the studies without truths
}

// plan reads the form. A monitor without a true value takes no part, unless none has one: then the solver is to give them.
func (f coverageForm) plan(model *engine.Model, options engine.Options) (coveragePlan, error) {
	p := coveragePlan{parameter: strings.TrimSpace(f.parameter)}
	runs, err := strconv.Atoi(strings.TrimSpace(f.runs))
	if err != nil || runs < 1 {
		return p, fmt.Errorf("the runs must be a whole number above 0, not %q", f.runs)
	}
	if steps := strings.TrimSpace(f.steps); steps != "" {
		if options.Steps, err = strconv.ParseInt(steps, 10, 64); err != nil || options.Steps < 1 {
			return p, fmt.Errorf("the step limit must be a whole number above 0, not %q", steps)
		}
	}
	if p.values, err = numbers(f.values); err != nil {
		return p, fmt.Errorf("the parameter's values: %w", err)
	}
	switch {
	case p.parameter == "" && len(p.values) > 0:
		return p, errors.New("name the parameter that takes these values")
	case p.parameter == "":
		p.values = []float64{0}
	case len(p.values) == 0:
		return p, fmt.Errorf("give the values of %s", p.parameter)
	}
	options.Estimator = f.estimator
	for i := range p.values {
		c := study.Coverage{Model: model, Options: options, Runs: runs}
		if p.parameter != "" {
			c.Options.Set = append(slices.Clone(options.Set), engine.Setting{Name: p.parameter, Value: listed(f.values)[i]})
		}
		if c.Truths, err = f.truthsAt(i, p); err != nil {
			return p, err
		}
		if err := c.Validate(); err != nil && len(c.Truths) > 0 {
			return p, err
		}
		p.studies = append(p.studies, c)
	}
	return p, nil
}

// truthsAt returns the true values at the parameter's value with that index.
func (f coverageForm) truthsAt(index int, p coveragePlan) (truths []study.Truth, _ error) {
	for _, typed := range f.truths {
		name := strings.TrimSpace(typed.monitor)
		switch values, err := numbers(typed.values); {
		case err != nil:
			return nil, fmt.Errorf("the true value of %s: %w", name, err)
		case len(values) == 0:
		case name == "":
			return nil, fmt.Errorf("name the monitor whose true value is %s", typed.values)
		case len(values) == 1 || len(values) == len(p.values):
			truths = append(truths, study.Truth{Name: name, Value: values[index%len(values)]})
		case p.parameter == "":
			return nil, fmt.Errorf("%s has %d true values, but no parameter is varied", name, len(values))
		default:
			return nil, fmt.Errorf("%s has %d true values, but %s takes %d", name, len(values), p.parameter, len(p.values))
		}
	}
	return truths, nil
}

func listed(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
}

func numbers(text string) (values []float64, _ error) {
	for _, word := range listed(text) {
		v, err := strconv.ParseFloat(word, 64)
		if err != nil || !numeral.IsFinite(v) {
			return nil, fmt.Errorf("%q is not a finite number", word)
		}
		values = append(values, v)
	}
	return values, nil
}

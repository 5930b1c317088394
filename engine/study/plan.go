package study

import (
	"errors"
	"fmt"
	"slices"

	"sojourn/engine"
)

// MaxPoints is the most points that a sweep may have, and the most replications.
const MaxPoints = 1_000_000

// An Objective is a result, a capture or a varied parameter that should be as small, or as large, as it can be.
type Objective struct {
	Name     string
	Maximise bool
}

// A Plan is all that defines a study, as plain data.
type Plan struct {
	Name string
	Vary []Axis           // every combination is a point; the last axis changes fastest
	Rows string           // a CSV file with a parameter in each column; each row is combined with all of Vary
	Set  []engine.Setting // for all points; a varied name wins

	Seed                            int64 // the same at every point, which gives them common random numbers
	Until                           float64
	Steps                           int64
	Accuracy, Confidence, Precision float64
	Estimator                       engine.Estimator
	Replications                    int // at each point; 0 is one plain run

	Solve     Solving `json:",omitempty"`
	Method    string  `json:",omitempty"` // of the solver; "" is the best that applies
	MaxStates int     `json:",omitempty"` // 0 is the engine's default

	Probes       []engine.Probe
	Requirements []engine.Requirement
	Captures     []Capture
	Objectives   []Objective
}

// Validate reports a fault that shows without the model and the file of rows.
func (p Plan) Validate() error {
	if len(p.Vary) == 0 && p.Rows == "" && p.Replications == 0 {
		return errors.New("a sweep needs something to vary: a parameter with its values, or a CSV file of rows")
	}
	if p.Replications < 0 || p.Replications > MaxPoints {
		return fmt.Errorf("the number of replications must be from 1 to %d, not %d", MaxPoints, p.Replications)
	}
	if err := p.validateSolving(); err != nil {
		return err
	}
	if _, err := newGrid(nil, p.Vary); err != nil {
		return err
	}
	if _, err := compileCaptures(p.Captures, p.Probes); err != nil {
		return err
	}
	for i, o := range p.Objectives {
		if o.Name == "" {
			return errors.New("an objective needs the name of a result or of a varied parameter")
		} else if slices.ContainsFunc(p.Objectives[:i], func(earlier Objective) bool { return earlier.Name == o.Name }) {
			return fmt.Errorf("%s is an objective twice", o.Name)
		}
	}
	for _, q := range p.Requirements {
		if err := q.Validate(); err != nil {
			return err
		}
	}
	return p.Options(engine.Options{}, nil).Validate()
}

// Options returns base with what the plan says about the run of one point. Requirements are left out,
// since they may name captures and parameters, which a run does not know.
func (p Plan) Options(base engine.Options, parameters []engine.Setting) engine.Options {
	o := base
	o.Seed, o.Until, o.Steps, o.Estimator, o.Probes = p.Seed, p.Until, p.Steps, p.Estimator, p.Probes
	o.Accuracy, o.Confidence, o.Precision, o.Requirements = p.Accuracy, p.Confidence, p.Precision, nil
	o.Set = slices.DeleteFunc(slices.Clone(p.Set), func(fixed engine.Setting) bool {
		return slices.ContainsFunc(parameters, func(varied engine.Setting) bool { return varied.Name == fixed.Name })
	})
	o.Set = append(o.Set, parameters...)
	return o
}

// judged lists the names in the requirements and objectives.
func (p Plan) judged() (names []string) {
	for _, q := range p.Requirements {
		names = append(names, q.Name)
	}
	for _, o := range p.Objectives {
		names = append(names, o.Name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

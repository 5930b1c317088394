package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"sojourn/engine/internal/pasted"
	"sojourn/engine/internal/probe"
	"sojourn/engine/internal/sim"
)

// A Probe is a monitor that is attached from outside, and leaves the run as it is. docs/probes.md lists the specs.
type Probe struct {
	Name string // of its result
	Spec string // such as time-average(Server.N)
}

// ParseProbe reads NAME=SPEC.
func ParseProbe(text string) (Probe, error) {
	name, spec, ok := strings.Cut(text, "=")
	if !ok {
		return Probe{}, errors.New("write a probe as NAME=SPEC, such as Jobs=time-average(Server.N)" + pasted.Advice(text))
	}
	p := Probe{strings.TrimSpace(name), strings.TrimSpace(spec)}
	return p, p.Validate()
}

// Validate reports a fault that shows without a model.
func (p Probe) Validate() error {
	_, err := p.parse()
	return err
}

func (p Probe) parse() (*probe.Spec, error) {
	if p.Name == "" {
		return nil, fmt.Errorf("the probe %s needs a name", p.Spec)
	} else if strings.ContainsAny(p.Name, "<=>") || strings.ContainsFunc(p.Name, unicode.IsControl) || p.Name != strings.TrimSpace(p.Name) {
		return nil, fmt.Errorf("%q cannot name a probe: leave out <, =, >, line breaks and outer spaces", p.Name)
	}
	spec, err := probe.Parse(p.Spec)
	if err != nil {
		return nil, probe.Blame(p.Name, err)
	}
	return spec, nil
}

// A Subject is a variable or a message that a probe measures.
type Subject struct {
	Path          string // of a variable with its fields, or of the instance that has the port
	Port, Message string // "" for a variable
}

// Renamed returns the probe after a function has changed its subjects. One that does not parse stays as it is.
func (p Probe) Renamed(rename func(*Subject)) Probe {
	spec, err := p.parse()
	if err != nil {
		return p
	}
	before := spec.String()
	for i := range spec.Subjects {
		s := &spec.Subjects[i]
		renamed := Subject{s.Path, s.Port, s.Message}
		rename(&renamed)
		s.Path, s.Port, s.Message = renamed.Path, renamed.Port, renamed.Message
	}
	if spec.String() != before {
		p.Spec = spec.String()
	}
	return p
}

// CheckProbe reports why a probe does not fit the model, without running that. Whether a multiple has a copy shows only in a run.
func (m *Model) CheckProbe(p Probe) error {
	_, err := m.plan(p)
	return err
}

func (m *Model) plan(p Probe) (*probe.Plan, error) {
	spec, err := p.parse()
	switch {
	case err != nil:
		return nil, err
	case m.HasErrors():
		return nil, m.errors[0]
	case m.drawn != nil:
		generated, err := m.drawn.generated()
		if err != nil {
			return nil, err
		}
		return generated.plan(p)
	case m.classes.System == nil:
		return nil, probe.Blame(p.Name, fmt.Errorf("%s has no system", m.path))
	}
	return probe.NewPlan(p.Name, spec, m.classes, m.program().System)
}

// measures are what a run has been asked to measure and to judge.
type measures struct {
	model        *Model
	plans        []*probe.Plan // those that it starts with
	requirements []Requirement
}

func (m *Model) measuresOf(o Options) (measures, error) {
	if m.HasErrors() {
		return measures{}, m.errors[0]
	}
	all, names := measures{model: m, requirements: slices.Clone(o.Requirements)}, make([]string, 0, len(o.Probes))
	for _, p := range o.Probes {
		plan, err := m.plan(p)
		if err != nil {
			return all, err
		} else if slices.Contains(names, p.Name) {
			return all, probe.Blame(p.Name, errors.New("another probe has that name"))
		}
		all.plans, names = append(all.plans, plan), append(names, p.Name)
	}
	for _, q := range o.Requirements {
		if err := q.Validate(); err != nil {
			return all, err
		}
		// The monitors of a model get their names as it runs.
		if m.origin == nil && !m.HasDataClass("PerformanceMonitor") && !slices.Contains(names, q.Name) {
			return all, q.unknown(names)
		}
	}
	return all, nil
}

func (r *Run) attachProbes() {
	for _, plan := range r.measures.plans {
		if r.sim.Stop != sim.Running {
			return
		}
		if err := r.sim.AddProbe(plan); err != nil {
			r.sim.Stop, r.sim.Fault = sim.Failed, &sim.Fault{Message: err.Error()}
		}
	}
}

// AddProbe starts a probe between two steps, and it measures from there on. If the run has stopped as [Accurate],
// it can go on. Like an edit, it drops the steps that lie ahead.
func (r *Run) AddProbe(p Probe) error {
	plan, err := r.measures.model.plan(p)
	if err != nil {
		return err
	}
	return r.adjust(func(s *sim.Run) error { return s.AddProbe(plan) })
}

// DropProbe ends a probe between two steps. Its result stays in the report, and the run no longer waits for it.
func (r *Run) DropProbe(name string) error {
	return r.adjust(func(s *sim.Run) error { return s.DropProbe(name) })
}

// amend adds what a probe knows beyond its estimator.
func (report *Report) amend(result *Result, reading probe.Reading) {
	result.Value = reading.Value
	if reading.Doubt != "" {
		result.Low, result.High, result.RelativeError = math.Inf(-1), math.Inf(1), math.Inf(1)
		result.Accurate, result.Trusted, result.Progress = false, false, 0
		result.Waiting, result.Stuck, result.Drifting = reading.Doubt, true, reading.Drifting
	}
	if reading.Fault != nil {
		report.Faults = append(report.Faults, reading.Fault)
	}
	if reading.Note != "" && report.Stop != Running {
		report.Notes = append(report.Notes, result.Name+" "+reading.Note)
	}
}

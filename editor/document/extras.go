package document

import (
	"slices"

	"sojourn/engine"
	"sojourn/engine/study"
	"sojourn/engine/syntax"
)

// extras are all that the sidecar holds: what belongs to a model, but is not its behaviour.
type extras struct {
	layout       Layout
	scenarios    []engine.Scenario
	probes       []engine.Probe
	requirements []engine.Requirement
	studies      []study.Plan
}

func (x extras) clone() extras {
	x.layout, x.scenarios = x.layout.clone(), slices.Clone(x.scenarios)
	x.probes, x.requirements, x.studies = slices.Clone(x.probes), slices.Clone(x.requirements), cloneStudies(x.studies)
	for i, s := range x.scenarios {
		x.scenarios[i] = s.Clone()
	}
	return x
}

func (x extras) equal(y extras) bool {
	return x.layout.equal(y.layout) && slices.EqualFunc(x.scenarios, y.scenarios, engine.Scenario.Equal) &&
		slices.Equal(x.probes, y.probes) && slices.Equal(x.requirements, y.requirements) && slices.EqualFunc(x.studies, y.studies, isSameStudy)
}

// after returns the extras as a change leaves them.
func (x extras) after(c Change) extras {
	if c.Layout != nil {
		x.layout = c.Layout
	}
	if c.Scenarios != nil {
		x.scenarios = *c.Scenarios
	}
	if c.Probes != nil {
		x.probes = *c.Probes
	}
	if c.Requirements != nil {
		x.requirements = *c.Requirements
	}
	if c.Studies != nil {
		x.studies = *c.Studies
	}
	return x
}

// change returns the change that makes a document's extras these.
func (x extras) change(name string) Change {
	x = x.clone()
	return Change{Name: name, Layout: x.layout, Scenarios: &x.scenarios, Probes: &x.probes, Requirements: &x.requirements, Studies: &x.studies}
}

// Layout returns a copy of the layout, which is never nil.
func (d *Document) Layout() Layout { return d.extras.layout.clone() }

// Probes returns a copy of the saved probes.
func (d *Document) Probes() []engine.Probe { return slices.Clone(d.extras.probes) }

// Requirements returns a copy of the saved requirements.
func (d *Document) Requirements() []engine.Requirement { return slices.Clone(d.extras.requirements) }

// Saved is what a run takes from the file beside a model.
type Saved struct {
	Path                string // of that file, which need not exist
	Scenarios           []engine.Scenario
	Probes              []engine.Probe
	Requirements        []engine.Requirement
	MayLackRequirements bool // the file has some, and a fault
	Studies             []study.Plan
}

// ReadSaved returns what is saved beside a model, or in it if it is drawn, and the faults of the file that holds it.
func ReadSaved(model string) (Saved, []syntax.Problem) {
	path, read := sidecarPath(model), readSidecar
	if IsDrawn(model) {
		path, read = model, readDrawn
	} else if engine.IsImported(model) {
		path, read = model, readImported
	}
	file, x := read(path)
	return Saved{path, x.scenarios, x.probes, x.requirements, file.hasRequirements && len(file.problems) > 0, x.studies}, file.problems
}

// Scenarios returns a copy of the saved scenarios.
func (d *Document) Scenarios() []engine.Scenario {
	return extras{scenarios: d.extras.scenarios}.clone().scenarios
}

package document

import (
	"slices"

	"sojourn/engine"
)

// extras are all that the sidecar holds: what belongs to a model, but is not its behaviour.
type extras struct {
	layout    Layout
	scenarios []engine.Scenario
}

func (x extras) clone() extras {
	x.layout, x.scenarios = x.layout.clone(), slices.Clone(x.scenarios)
	for i, s := range x.scenarios {
		x.scenarios[i] = s.Clone()
	}
	return x
}

func (x extras) equal(y extras) bool {
	return x.layout.equal(y.layout) && slices.EqualFunc(x.scenarios, y.scenarios, engine.Scenario.Equal)
}

// after returns the extras as a change leaves them.
func (x extras) after(c Change) extras {
	if c.Layout != nil {
		x.layout = c.Layout
	}
	if c.Scenarios != nil {
		x.scenarios = *c.Scenarios
	}
	return x
}

// change returns the change that makes a document's extras these.
func (x extras) change(name string) Change {
	x = x.clone()
	return Change{Name: name, Layout: x.layout, Scenarios: &x.scenarios}
}

// Layout returns a copy of the layout, which is never nil.
func (d *Document) Layout() Layout { return d.extras.layout.clone() }

// Scenarios returns a copy of the saved scenarios.
func (d *Document) Scenarios() []engine.Scenario {
	return extras{scenarios: d.extras.scenarios}.clone().scenarios
}

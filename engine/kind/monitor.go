package kind

import (
	"fmt"
	"slices"
)

// A Monitor is a result that a run estimates.
type Monitor struct {
	Name  string // of the result
	Class string // from performance.poosl, such as LongRunTimeAverage
	// Headline makes the run wait for it. A result that the model's structure makes constant, zero or unbounded is no
	// headline, and belongs in Translation.Fixed.
	Headline bool
}

// New returns the POOSL expression that makes the monitor, for an accuracy of 0.95 at a confidence of 0.95.
func (m Monitor) New() string {
	text := fmt.Sprintf("new(%s) withParameters(0.95, 0.95) identifyWith(%s)", m.Class, StringLiteral(m.Name))
	if !m.Headline {
		text += " deregister"
	}
	return text
}

// EnsureHeadline gives a run something to wait for: if none of a model's monitors is a headline, all become one.
// It reports false if there are no monitors, which makes the translation open-ended.
func EnsureHeadline(monitors []Monitor) bool {
	if !slices.ContainsFunc(monitors, func(m Monitor) bool { return m.Headline }) {
		for i := range monitors {
			monitors[i].Headline = true
		}
	}
	return len(monitors) > 0
}

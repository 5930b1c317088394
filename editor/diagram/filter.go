package diagram

import (
	"slices"
	"strings"

	"sojourn/engine"
)

// A Filter picks the part of a run that a scenario is about. The zero Filter lets everything through.
type Filter struct{ Scenario *engine.Scenario }

// ShowsInstance reports whether the instance at a path is a lifeline, lies in one or holds one.
func (f Filter) ShowsInstance(path string) bool {
	return f.Scenario == nil || slices.ContainsFunc(f.Scenario.Lifelines, func(l engine.Lifeline) bool {
		return Covers(l.Instance, path) || Covers(path, l.Instance)
	})
}

// ShowsMessage reports whether the scenario has a message of that name from one process to the other.
func (f Filter) ShowsMessage(from, to, name string) bool {
	return f.Scenario == nil || slices.ContainsFunc(f.Scenario.Messages, func(e engine.Exchange) bool {
		return e.Message == name && Covers(e.From, from) && Covers(e.To, to)
	})
}

// Covers reports whether the instance at path is the one at outer, or lies in it.
// The bare name of a multiple covers its copies, and "" covers the system.
func Covers(outer, path string) bool {
	for outer != "" {
		var whole, part string
		whole, outer, _ = strings.Cut(outer, ".")
		part, path, _ = strings.Cut(path, ".")
		if name, _, _ := strings.Cut(part, "["); whole != name && strings.ReplaceAll(whole, " ", "") != part {
			return false
		}
	}
	return true
}

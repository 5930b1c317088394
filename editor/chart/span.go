// Package chart draws what a run has done: its messages as a sequence chart, and its processes and variables as a timeline.
//
// A chart keeps a bounded stretch of the run, and makes shapes only of what is in sight.
// The window and the exported files draw the same shapes.
package chart

import (
	"sort"

	"sojourn/engine/debug"
)

// News is what a run has done since a chart last heard of it.
type News struct {
	debug.Record
	Time     float64 // at step To, which is the present
	Furthest int64   // what a chart holds beyond this step is a future that was given up
}

// A span is the steps that a chart holds: those after from, up to and including to.
type span struct {
	begun         bool
	from, now, to int64
}

// A joint says how news fits what a chart holds.
type joint uint8

const (
	apart     joint = iota // nothing that is held can stay
	known                  // only the present has moved
	continued              // it replaces all after its From
)

func (s *span) join(n News) joint {
	s.now = n.To
	switch {
	case !s.Adjoins(n.From):
		s.begun, s.from, s.to = true, n.From, n.To
		return apart
	case n.To < s.to && s.to <= n.Furthest:
		return known
	}
	s.to = n.To
	return continued
}

// Adjoins reports whether a record from that step would go on from what the chart holds, rather than replace it.
func (s *span) Adjoins(step int64) bool { return s.begun && s.from <= step && step <= s.to }

// countUpTo returns how many of n things, in the order of their steps, lie at or before a step.
func countUpTo(step int64, n int, stepOf func(int) int64) int {
	return sort.Search(n, func(i int) bool { return stepOf(i) > step })
}

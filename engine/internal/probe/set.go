package probe

import (
	"fmt"
	"math"
	"slices"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/stats"
	"sojourn/engine/internal/vm"
)

// FirstWatcher is the ID of the watcher of the first probe. Those of activities lie below it.
const FirstWatcher = 1 << 31

// A Set is the probes of one run.
type Set struct {
	m         *vm.Machine
	variables func(process int) *vm.Cells
	gauges    []*gauge
	stirred   []*gauge // woken in this step
}

// A gauge is a probe at work.
type gauge struct {
	*Plan
	vm.Watcher
	observer *builtin.Observer
	process  int // that has the variable

	began    float64
	isLate   bool // it has missed steps
	isEcho   bool // a latency from each message to the next
	stretch  stretch
	pairing  pairing
	messages int64
	nils     int64 // parameters
	fault    error // why it has stopped measuring

	hasChanged bool  // since the latest review
	changedAt  int64 // the step of the review that saw that last
	isIdle     bool
	isDropped  bool
	droppedAt  float64
}

// NewSet returns an empty set.
func NewSet(m *vm.Machine, variables func(process int) *vm.Cells) *Set {
	return &Set{m: m, variables: variables}
}

// Add starts a probe after so many steps, and returns its number. The process is that of a variable.
func (s *Set) Add(p *Plan, process int, steps int64) int {
	now := s.m.Now
	g := &gauge{
		Plan: p, Watcher: vm.Watcher{ID: FirstWatcher + uint32(len(s.gauges))}, process: process,
		observer: builtin.NewProbe(s.m, p.Name, p.Kind, p.Share),
		began:    now, isLate: steps > 0, changedAt: steps, stretch: stretch{since: now, first: now},
		isEcho: p.isLatency() && p.Subjects[0].String() == p.Subjects[1].String(),
	}
	switch s.gauges = append(s.gauges, g); {
	case p.Subjects[0].IsVariable():
		s.look(g)
	case g.isKeyed():
		g.pairing.chains = make(map[key]chain)
	case p.isLatency() && g.isLate && !g.isEcho:
		g.observer.SetWatched(s.m, false)
	}
	return len(s.gauges) - 1
}

func (g *gauge) isKeyed() bool { return g.isLatency() && g.Subjects[0].Parameter > 0 }

// Has reports whether a probe has that name.
func (s *Set) Has(name string) bool {
	return slices.ContainsFunc(s.gauges, func(g *gauge) bool { return g.Name == name })
}

// Drop ends the probe of that name, and reports whether there is one. What it has measured stays.
func (s *Set) Drop(name string) bool {
	i := slices.IndexFunc(s.gauges, func(g *gauge) bool { return g.Name == name })
	if i >= 0 && !s.gauges[i].isDropped {
		g := s.gauges[i]
		g.isDropped, g.droppedAt = true, s.m.Now
		g.Forget()
		g.observer.SetWatched(s.m, false)
	}
	return i >= 0
}

// Watcher returns the one with an ID.
func (s *Set) Watcher(id uint32) *vm.Watcher { return &s.gauges[id-FirstWatcher].Watcher }

// Stir notes that a watcher was woken.
func (s *Set) Stir(id uint32) { s.stirred = append(s.stirred, s.gauges[id-FirstWatcher]) }

// Look reads the variables that were written, at the end of a step.
func (s *Set) Look() {
	for _, g := range s.stirred {
		s.look(g)
	}
	s.stirred = s.stirred[:0]
}

func (s *Set) look(g *gauge) {
	m, cells := s.m, s.variables(g.process)
	m.WatchSlot(&g.Watcher, cells, g.slot)
	v, err := follow(m, cells.Slots[g.slot], g.fields, &g.Watcher)
	var x float64
	if err == nil && !v.IsNil() {
		x, err = measure(m, v)
		m.WatchWhole(&g.Watcher, v)
	}
	switch {
	case err != nil:
		s.fail(g, g.Subjects[0], err)
	case g.Kind == stats.Maximum:
		if !v.IsNil() {
			g.observer.Reward(m, x)
		}
	case x != g.stretch.reward || v.IsNil() == g.stretch.isOpen:
		g.stretch.next(m, g.observer, x, !v.IsNil())
		if g.hasChanged = true; g.isIdle {
			g.isIdle = false
			g.observer.SetWatched(m, true)
		}
	}
}

// fail ends a probe and not the run, which a probe never changes.
func (s *Set) fail(g *gauge, subject Subject, err error) {
	g.fault = fmt.Errorf("%s at time %.10g: %w", subject, s.m.Now, err)
	g.Forget()
	g.observer.SetWatched(s.m, false)
}

// Hear tells a probe of a message of one of its subjects. Of one that is both, the start comes first.
func (s *Set) Hear(probe, subject int, arguments []vm.Value) {
	g := s.gauges[probe]
	if g.fault != nil || g.isDropped {
		return
	}
	if g.isEcho { // it ends what the one before it started
		subject = 1 - subject
	}
	g.messages, g.hasChanged = g.messages+1, true
	if err := s.hear(g, subject, arguments); err != nil {
		s.fail(g, g.Subjects[subject], err)
	}
}

func (s *Set) hear(g *gauge, index int, arguments []vm.Value) (err error) {
	m, subject := s.m, &g.Subjects[index]
	var v vm.Value
	if subject.Parameter > 0 {
		if v, err = follow(m, arguments[subject.Parameter-1], subject.Fields, nil); err != nil {
			return err
		} else if v.IsNil() {
			g.nils++
			return nil
		}
	}
	switch {
	case g.Kind == stats.RateAverage:
		g.stretch.count(m, g.observer)
	case g.isLatency():
		return s.pair(g, index == 0, v)
	default:
		x, err := measure(m, v)
		if err != nil {
			return err
		}
		g.observer.Reward(m, x)
	}
	return nil
}

func (s *Set) pair(g *gauge, isStart bool, v vm.Value) error {
	k, err := keyOf(s.m, v)
	if err != nil {
		return err
	}
	if isStart {
		g.pairing.begin(k, s.m.Now, g.isKeyed())
	} else if began, ok := g.pairing.end(k, g.isKeyed()); ok {
		g.observer.Reward(s.m, s.m.Now-began)
	} else if g.isOutOfStep() && g.observer.Registered {
		g.observer.SetWatched(s.m, false)
	}
	return nil
}

func (g *gauge) isOutOfStep() bool { return g.pairing.strays > 0 && !g.isKeyed() && !g.isEcho }

// patience is the least number of steps that a run waits for a variable to change.
const patience = 1 << 23

// Review lets the run stop waiting for the variables that have been still for most of it. It returns the step of the next
// review, and whether a probe that the run started with has been given up.
func (s *Set) Review(steps int64) (next int64, isGivenUp bool) {
	for _, g := range s.gauges {
		if g.isDropped {
			continue
		} else if g.hasChanged {
			g.hasChanged, g.changedAt = false, steps
		}
		isWeighted := g.Kind.IsTimed() && g.Kind != stats.RateAverage
		if isWeighted && !g.isIdle && steps-g.changedAt >= max(patience, 3*g.changedAt) {
			g.isIdle = true
			g.observer.SetWatched(s.m, false)
		}
		isGivenUp = isGivenUp || !g.isLate && (g.fault != nil || g.isIdle || g.isOutOfStep())
	}
	const leastSpacing, stepsForEach = 1 << 16, 256
	return steps + min(math.MaxInt64-steps, max(leastSpacing, stepsForEach*int64(len(s.gauges)))), isGivenUp
}

// Clone copies the set for another run, while the observers know their twins.
func (s *Set) Clone(c *vm.Cloner, variables func(process int) *vm.Cells) *Set {
	clone := NewSet(c.To, variables)
	for _, original := range s.gauges {
		g := vm.CloneOf(c, original)
		g.observer = original.observer.Clone(c).(*builtin.Observer)
		g.pairing.detach(c)
		clone.gauges = append(clone.gauges, g)
	}
	return clone
}

package probe

import (
	"fmt"
	"math"
	"slices"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/stats"
)

// A Reading is what a probe knows beyond its estimator.
type Reading struct {
	Value    float64
	Doubt    string // why the estimator's interval does not hold, or ""
	Drifting bool   // starts pile up
	Note     string // what was left out
	Fault    error  // it met a value that it cannot measure
}

// Readings returns that of each probe, by its observer. A run that has finished has no message under way.
func (s *Set) Readings(isFinished bool) map[*builtin.Observer]Reading {
	readings := make(map[*builtin.Observer]Reading, len(s.gauges))
	for _, g := range s.gauges {
		readings[g.observer] = g.read(s.m.Now, isFinished)
	}
	return readings
}

// Doubts reports whether a probe that the run waits for knows better than to call itself accurate.
func (s *Set) Doubts() bool {
	return slices.ContainsFunc(s.gauges, func(g *gauge) bool { return g.observer.Registered && g.read(s.m.Now, false).Doubt != "" })
}

func (g *gauge) read(now float64, isFinished bool) Reading {
	if g.isDropped {
		now = g.droppedAt
	}
	v := g.observer.Monitor.Verdict()
	r := Reading{Value: v.Value}
	if g.observer.Monitor.IsTransient() {
		r.Value = g.observer.Monitor.Overall(now)
	}
	if g.nils > 0 {
		r.Note = fmt.Sprintf("leaves out %d of its messages, whose parameter was nil", g.nils)
	}
	switch {
	case g.fault != nil:
		return Reading{Value: math.NaN(), Doubt: g.fault.Error(), Fault: Blame(g.Name, g.fault)}
	case g.Kind.IsTimed():
		g.readStretch(&r, v, now)
	case g.isLatency():
		g.readPairing(&r, isFinished)
	}
	return r
}

// readStretch adds the time since the latest reward, unless the interval allows for it.
func (g *gauge) readStretch(r *Reading, v stats.Verdict, now float64) {
	s, subject := &g.stretch, g.Subjects[0]
	isRate, isBounded := g.Kind == stats.RateAverage, !math.IsInf(v.High-v.Low, 0)
	if left := s.timeNil(g.began, now); !isRate && left > 0 && (s.closed > 0 || s.isOpen) {
		r.Note = fmt.Sprintf("leaves out the %.3g%% of the time that %s was nil", 100*left/(now-g.began), subject)
	}
	isTransient := g.observer.Monitor.IsTransient()
	if isBounded && !s.isUnusual(now) && !g.isIdle && !isTransient {
		return
	}
	value := math.NaN()
	if !isRate {
		value = s.valueUpTo(now, g.observer.Monitor)
	} else if now > g.began {
		value = float64(g.messages) / (now - g.began)
	}
	if isTransient && !math.IsNaN(value) { // it says nothing of the long run, so a long stretch casts no doubt
		r.Value = value
		return
	}
	if isBounded && v.Low <= value && value <= v.High && !g.isIdle {
		return
	}
	switch r.Value = value; {
	case isRate && g.messages == 0:
		r.Doubt = "no message has passed, which does not show that none ever does"
	case !s.isOpen && s.closed == 0:
		r.Doubt = fmt.Sprintf("%s is still nil", subject)
	case !s.isUnusual(now) && !g.isIdle:
	case isRate:
		r.Doubt = fmt.Sprintf("no message has passed since time %.10g", s.since)
	default:
		r.Doubt = fmt.Sprintf("%s has not changed since time %.10g", subject, s.since)
	}
}

func (g *gauge) readPairing(r *Reading, isFinished bool) {
	const remedy = "pair them by a parameter that tells the messages apart"
	p := &g.pairing
	switch {
	case g.isEcho && p.forgotten == 0:
	case g.isLate && !g.isKeyed():
		r.Doubt = "it was added during the run, when messages may have been under way: run again, or " + remedy
	case g.isOutOfStep():
		r.Value, r.Doubt = math.NaN(), "an end came without a start, so they are not in order: "+remedy
	case p.backlog.pilesUp() || p.forgotten > 0 && !g.isKeyed():
		r.Drifting, r.Doubt = true, "starts pile up: the system is overloaded, or else it loses messages, and then "+remedy
	case p.forgotten > 0 && p.strays > 0:
		r.Doubt = fmt.Sprintf("an end came without a start, which may be one that was forgotten after %d later starts", mostStarts)
	case isFinished && p.waiting > len(p.chains):
		r.Doubt = fmt.Sprintf("%d of its starts never ended; if they were lost, %s", p.waiting, remedy)
	case p.strays > 0 && p.backlog.ends == 0:
		r.Doubt = "no end has had the parameter of a start"
	case p.strays > 0:
		r.Note = fmt.Sprintf("leaves out %d of its ends, which had no start", p.strays)
	}
}

package probe

import (
	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/stats"
	"sojourn/engine/internal/vm"
)

// A stretch is the time since the latest change of a variable, or since the latest message.
//
// Its reward goes to the estimator only once time has passed. So the messages of one instant are one reward,
// a value that holds for no time is none, and no batch is without duration.
type stretch struct {
	reward float64
	isOpen bool // false before the first reward, and while the variable is nil
	since  float64

	first   float64 // when the first one opened
	closed  int64
	longest float64 // of those
	skipped float64 // the time after first that the variable was nil. The estimator's clock stands still for it.
}

// next ends the stretch, and starts one that has a reward or none.
func (s *stretch) next(m *vm.Machine, o *builtin.Observer, reward float64, isOpen bool) {
	now := m.Now
	switch length := now - s.since; {
	case s.isOpen && length > 0:
		m.Now = max(s.since-s.skipped, o.Monitor.Since())
		o.Reward(m, s.reward)
		m.Now = now
		s.closed, s.longest = s.closed+1, max(s.longest, length)
	case s.closed == 0:
		s.first = now
	default:
		s.skipped += length
	}
	s.reward, s.isOpen, s.since = reward, isOpen, now
}

// count adds a message.
func (s *stretch) count(m *vm.Machine, o *builtin.Observer) {
	if s.isOpen && s.since == m.Now {
		s.reward++
	} else {
		s.next(m, o, 1, true)
	}
}

// isUnusual reports whether it has lasted far longer than any that the estimator knows.
func (s *stretch) isUnusual(now float64) bool { return now-s.since > 2*s.longest }

// valueUpTo returns the estimate of a time-weighted monitor if the stretch ended now.
func (s *stretch) valueUpTo(now float64, mon *builtin.Monitor) float64 {
	estimator := mon.Clone()
	end := max(s.since-s.skipped, estimator.Since())
	if s.isOpen {
		estimator.Take(s.reward, end, stats.NoCycles)
		end += now - s.since
	}
	if estimator.Samples > 0 {
		estimator.Take(s.reward, end, stats.NoCycles)
	}
	if estimator.IsTransient() {
		return estimator.Overall(end)
	}
	return estimator.Judge(mon.Goal).Value
}

// timeNil returns how long the variable has been nil.
func (s *stretch) timeNil(began, now float64) float64 {
	if s.isOpen {
		return s.first - began + s.skipped
	}
	return s.first - began + s.skipped + now - s.since
}

package record

import (
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
)

// These count values. An argument that is not kept can still be had by replay.
const (
	heaviestKept = 4000
	mostKept     = 200_000 // in each generation
)

// Sent keeps copies of the arguments of the latest messages, by step. The zero Sent is empty.
type Sent struct {
	young, old map[int64][]vm.Value
	weight     int // of young
}

func (s *Sent) keep(glass *peek.Glass, step int64, arguments []vm.Value) {
	delete(s.young, step)
	delete(s.old, step)
	copies := make([]vm.Value, len(arguments))
	for i, v := range arguments {
		weight := glass.Weigh(v, heaviestKept)
		if weight > heaviestKept {
			return
		}
		copies[i], s.weight = glass.Keep(v), s.weight+1+weight
	}
	s.put(step, copies)
}

// Catch returns a tap that keeps the arguments of a run's next message, however large.
func (s *Sent) Catch(run *sim.Run) *sim.Tap {
	return &sim.Tap{Message: func(m *sim.Message) {
		glass, copies := peek.NewGlass(&run.Machine), make([]vm.Value, len(m.Arguments))
		for i, v := range m.Arguments {
			copies[i], s.weight = glass.Keep(v), s.weight+1+glass.Weigh(v, mostKept)
		}
		s.put(run.Steps+1, copies)
	}}
}

func (s *Sent) put(step int64, copies []vm.Value) {
	if s.young == nil || s.weight > mostKept {
		s.young, s.old, s.weight = make(map[int64][]vm.Value), s.young, 0
	}
	s.young[step] = copies
}

// At returns the arguments of the message of a step, if they are kept.
func (s *Sent) At(step int64) ([]vm.Value, bool) {
	if arguments, ok := s.young[step]; ok {
		return arguments, true
	}
	arguments, ok := s.old[step]
	return arguments, ok
}

package timing

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"sojourn/engine/kind"
)

// Simulated returns an implementation of a machine in virtual time, with one server and one FIFO queue. It draws its
// choices, its service times and its clock's errors from the seed. The model's waits play no part: the tester decides
// when messages come.
func Simulated(m Machine, noise Noise, seed uint64) Implementation {
	noise.Early = min(max(noise.Early, 0), 1)
	return &simulated{graph: newGraph(m), noise: noise, random: rand.New(rand.NewPCG(seed, 0)), state: m.Initial}
}

// simulated works only when it is asked for an output. It may then run ahead of the clock, since a later message
// cannot change what was done before it.
type simulated struct {
	*graph
	noise  Noise
	random *rand.Rand

	now, free float64 // free is when the server ends its present service
	state     int
	resting   bool
	queue     []Output // the inputs, with their true times
	ready     []Output
}

func (s *simulated) Now() float64 { return s.now }

// read returns a time as the tester sees it.
func (s *simulated) read(time float64) float64 { return time + s.noise.Clock*s.random.NormFloat64() }

func (s *simulated) Send(ctx context.Context, message string, at float64) (float64, error) {
	s.now = max(s.now, at)
	s.queue = append(s.queue, Output{message, s.now})
	return s.read(s.now), ctx.Err()
}

func (s *simulated) Receive(ctx context.Context, deadline float64) (Output, bool, error) {
	const endless = 10_000 // silent steps in a row
	for range endless {
		if len(s.ready) > 0 || !s.step() {
			break
		}
	}
	if len(s.ready) == 0 || s.ready[0].At > deadline {
		if !math.IsInf(deadline, 1) {
			s.now = max(s.now, deadline)
		}
		return Output{}, false, ctx.Err()
	}
	output := s.ready[0]
	s.ready, s.now = s.ready[1:], max(s.now, output.At)
	return Output{output.Message, s.read(output.At)}, true, ctx.Err()
}

func (s *simulated) Reset(ctx context.Context) error {
	*s = simulated{graph: s.graph, noise: s.noise, random: s.random, state: s.Initial}
	return ctx.Err()
}

// step takes a transition or drops a message. It reports false if there is nothing to do.
func (s *simulated) step() bool {
	input := ""
	if s.resting = s.resting || s.random.Float64() < s.rest[s.state] || len(s.leaving[s.state]) == 0; s.resting {
		if len(s.queue) == 0 {
			return false
		}
		input, s.free = s.queue[0].Message, max(s.free, s.queue[0].At)
		s.queue = s.queue[1:]
	}
	chosen, total := -1, 0.0
	for _, t := range s.leaving[s.state] {
		if s.Transitions[t].Input == input {
			if total += s.weight(t); s.random.Float64()*total < s.weight(t) {
				chosen = t
			}
		}
	}
	if chosen < 0 {
		return true
	}
	t := s.Transitions[chosen]
	service := s.sample(t.Service)
	if t.Output != "" {
		s.ready = append(s.ready, Output{t.Output, s.free + (1-s.noise.Early)*service})
	}
	s.state, s.free, s.resting = t.To, s.free+service, false
	return true
}

func (s *simulated) sample(d kind.Distribution) float64 {
	switch d.Shape {
	case kind.Exponential:
		return d.Mean * s.random.ExpFloat64()
	case kind.Uniform:
		return d.Low + (d.High-d.Low)*s.random.Float64()
	case kind.Erlang:
		phases := float64(d.Phases)
		return distuv.Gamma{Alpha: phases, Beta: phases / d.Mean, Src: s.random}.Rand()
	case kind.Hyperexponential:
		u, i := s.random.Float64(), 0
		for ; i < len(d.Branches)-1 && u >= d.Branches[i].Probability; i++ {
			u -= d.Branches[i].Probability
		}
		return d.Branches[i].Mean * s.random.ExpFloat64()
	default:
		return d.Mean
	}
}

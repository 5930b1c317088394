package timing

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

const (
	rarest   = 1e-3 // the least chance of a round that is worth trying
	maxSteps = 256  // in the search for the bodies that start with one transition
)

// Plan classifies the transitions of a machine, and finds the sequences that measure them.
//
// A body is an input with all that the implementation then does by itself, and its time is the sum of their service
// times. Each body is thus a linear equation. The shortest independent ones are kept, and a transition can be measured
// if they determine it.
func Plan(m Machine) Tests {
	tests := Tests{Machine: m}
	if len(m.Transitions) == 0 {
		return tests
	}
	p := newPlanner(m)
	bodies := p.bodies()
	for _, body := range bodies {
		p.consider(body, len(body))
	}
	for _, body := range bodies {
		for n := 1; n < len(body); n++ {
			if m.Transitions[body[n-1]].Output != "" {
				p.consider(body, n)
			}
		}
	}
	for t := range m.Transitions {
		tests.Transitions = append(tests.Transitions, p.test(t))
	}

	// Keep the sequences that are used, in the order of their first use.
	index := map[int]int{}
	for i := range tests.Transitions {
		test := &tests.Transitions[i]
		for j, term := range test.Terms {
			s := p.sequences[term.Sequence]
			if _, ok := index[term.Sequence]; !ok {
				index[term.Sequence] = len(tests.Sequences)
				tests.Sequences = append(tests.Sequences, s)
			}
			test.Terms[j].Sequence = index[term.Sequence]
			if test.Sequence < 0 && term.Factor > 0 && slices.Contains(s.Body, i) {
				test.Sequence = index[term.Sequence]
			}
		}
	}
	return tests
}

type planner struct {
	*graph
	fromStart, toStart, toOutput, toRest routes

	sequences []Sequence
	equations []equation
	obstacle  []string // by transition: why a body that has it was of no use
	timed     []bool   // by transition: it is in the body of a sequence
}

func newPlanner(m Machine) *planner {
	g := newGraph(m)
	isInitial := func(state int) bool { return state == m.Initial }
	return &planner{
		graph:     g,
		fromStart: g.routes(true, isInitial),
		toStart:   g.routes(false, isInitial),
		toOutput:  g.routes(false, func(state int) bool { return g.likeliestOutput(state) >= 0 }),
		toRest:    g.routes(false, g.rests),
		obstacle:  make([]string, len(m.Transitions)),
		timed:     make([]bool, len(m.Transitions)),
	}
}

// likeliestOutput returns a transition with an output that leaves a state, or -1.
func (g *graph) likeliestOutput(state int) int {
	best := -1
	for _, t := range g.leaving[state] {
		if g.Transitions[t].Output != "" && g.chance[t] >= rarest && (best < 0 || g.chance[t] > g.chance[best]) {
			best = t
		}
	}
	return best
}

// bodies lists the walks from an input to a state of rest without a further input, the shortest first.
func (p *planner) bodies() (bodies [][]int) {
	for first, transition := range p.Transitions {
		if transition.Input == "" {
			continue
		}
		walks := [][]int{{first}}
		for i := 0; i < len(walks); i++ {
			walk := walks[i]
			if p.rests(p.end(walk)) {
				bodies = append(bodies, walk)
			}
			for _, t := range p.leaving[p.end(walk)] {
				if p.Transitions[t].Input == "" && len(walks) < maxSteps && !slices.Contains(walk, t) {
					walks = append(walks, append(slices.Clone(walk), t))
				}
			}
		}
	}
	slices.SortStableFunc(bodies, func(a, b []int) int { return cmp.Compare(len(a), len(b)) })
	return bodies
}

// consider adds a sequence for the first n transitions of a body, if it tells something new.
func (p *planner) consider(body []int, n int) {
	e := p.reduce(body[:n])
	if len(e.times) == 0 {
		return
	}
	s, obstacle := p.sequence(body)
	if obstacle != "" {
		for _, t := range body {
			p.obstacle[t] = cmp.Or(p.obstacle[t], obstacle)
		}
		return
	}
	for _, t := range body {
		p.timed[t] = true
	}
	s.Body, s.Probe = body[:n:n], slices.Concat(body[n:], s.Probe)
	e.sequences[len(p.sequences)] = 1
	e.pivot = slices.Max(slices.Collect(maps.Keys(e.times)))
	p.sequences, p.equations = append(p.sequences, s), append(p.equations, e)
}

// sequence puts a body into a round, or says why it cannot.
func (p *planner) sequence(body []int) (s Sequence, obstacle string) {
	preamble, ok := p.fromStart.walk(p.Transitions[body[0]].From)
	if !ok {
		return s, "no walk leads to it from the initial state"
	}
	obstacle = "no output can follow it to show when it ends"
	for _, probe := range p.probes(p.end(body)) {
		s = Sequence{Preamble: preamble, Body: body, Probe: probe}
		chance := p.chanceOf(slices.Concat(preamble, body, probe)) * p.rest[p.end(probe)]
		switch {
		case chance < rarest:
			obstacle = "the implementation would follow its sequence less than once in 1,000 rounds"
		case !p.isCertain(s):
			obstacle = "another walk has the same inputs and outputs, so a tester cannot tell which was taken"
		default:
			s.Postamble, ok = p.toStart.walk(p.end(probe))
			s.Restart = !ok || chance*p.chanceOf(s.Postamble) < 1-1e-9
			return s, ""
		}
	}
	return Sequence{}, obstacle
}

// probes lists walks from a state that start with an input, have an output and end at rest, the best first.
func (p *planner) probes(state int) (probes [][]int) {
	for _, first := range p.leaving[state] {
		if p.Transitions[first].Input == "" {
			continue
		}
		probe := []int{first}
		if p.Transitions[first].Output == "" {
			more, ok := p.toOutput.walk(p.end(probe))
			if !ok {
				continue
			}
			probe = append(probe, more...)
			probe = append(probe, p.likeliestOutput(p.end(probe)))
		}
		if more, ok := p.toRest.walk(p.end(probe)); ok {
			probes = append(probes, append(probe, more...))
		}
	}
	cost := func(probe []int) float64 {
		return float64(len(probe)) + p.toStart.cost[p.end(probe)]/2 - 4*math.Log(p.chanceOf(probe))
	}
	slices.SortStableFunc(probes, func(a, b []int) int { return cmp.Compare(cost(a), cost(b)) })
	return probes
}

// An equation says that a weighted sum of service times equals one of the times of sequences.
type equation struct {
	times, sequences map[int]float64
	pivot            int // a transition that no later equation has
}

// reduce takes all that is known out of the sum of a walk's service times, by Gaussian elimination.
func (p *planner) reduce(walk []int) equation {
	e := equation{times: map[int]float64{}, sequences: map[int]float64{}}
	for _, t := range walk {
		e.times[t]++
	}
	subtract := func(from, other map[int]float64, factor float64) {
		for key, x := range other {
			if from[key] -= factor * x; math.Abs(from[key]) < 1e-9 {
				delete(from, key)
			}
		}
	}
	for _, known := range p.equations {
		if x, ok := e.times[known.pivot]; ok {
			subtract(e.times, known.times, x/known.times[known.pivot])
			subtract(e.sequences, known.sequences, x/known.times[known.pivot])
		}
	}
	return e
}

func (p *planner) test(t int) Test {
	test := Test{Transition: t, Class: Untestable, Sequence: -1}
	e := p.reduce([]int{t})
	if len(e.times) > 0 {
		test.Reason = cmp.Or(p.obstacle[t], "it lies on no walk from an input to a state that waits for the next input")
		if p.timed[t] {
			test.Reason = "only its sum with a neighbour can be timed, as neither an input nor an output parts them"
		}
		return test
	}
	byOutput := false
	for _, s := range slices.Sorted(maps.Keys(e.sequences)) {
		test.Terms = append(test.Terms, Term{s, -e.sequences[s]})
		byOutput = byOutput || p.Transitions[p.sequences[s].Probe[0]].Input == ""
	}
	slices.SortStableFunc(test.Terms, func(a, b Term) int { return cmp.Compare(b.Factor, a.Factor) })
	test.Class = Testable
	switch transition := p.Transitions[t]; {
	case transition.Input != "" && transition.Output != "":
		test.Class, test.Reason = Visible, "it has an input and an output"
	case len(test.Terms) == 1:
		test.Reason = "it delays the output of what follows"
	default:
		test.Reason = "its time is the difference between compounds with and without it"
	}
	if byOutput {
		test.Reason += "; an output's time parts a compound that no probe can enter"
	}
	return test
}

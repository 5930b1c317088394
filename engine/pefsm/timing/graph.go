package timing

import (
	"math"
	"slices"
	"strings"
)

// Walk writes transitions as in "I5/-, I1/O1".
func (m Machine) Walk(transitions []int) string {
	labels := make([]string, len(transitions))
	for i, t := range transitions {
		labels[i] = m.Transitions[t].Label()
	}
	return strings.Join(labels, ", ")
}

// messages returns what a tester sends and sees on a walk.
func (m Machine) messages(walk []int) (inputs, outputs []string) {
	for _, t := range walk {
		if input := m.Transitions[t].Input; input != "" {
			inputs = append(inputs, input)
		}
		if output := m.Transitions[t].Output; output != "" {
			outputs = append(outputs, output)
		}
	}
	return inputs, outputs
}

// A graph is a machine as a tester meets it. On entering a state, the implementation either takes a transition without
// input or rests. At rest it takes the next message, and drops one for which it has no transition.
type graph struct {
	Machine
	leaving [][]int
	rest    []float64 // by state: the chance of resting
	chance  []float64 // by transition: of being taken on entering its state, if its input is the next
}

func newGraph(m Machine) *graph {
	g := &graph{m, make([][]int, len(m.States)), make([]float64, len(m.States)), make([]float64, len(m.Transitions))}
	for i, t := range m.Transitions {
		g.leaving[t.From] = append(g.leaving[t.From], i)
	}
	for state, leaving := range g.leaving {
		total, byInput := 0.0, map[string]float64{}
		for _, t := range leaving {
			total += g.weight(t)
			byInput[m.Transitions[t].Input] += g.weight(t)
		}
		if total > 0 {
			g.rest[state] = 1 - byInput[""]/total
		}
		for _, t := range leaving {
			g.chance[t] = g.weight(t) / total
			if input := m.Transitions[t].Input; input != "" {
				g.chance[t] = g.rest[state] * g.weight(t) / byInput[input]
			}
		}
	}
	return g
}

// weight is never 0, so that a tester can still choose such a transition by its input.
func (g *graph) weight(t int) float64 { return max(g.Transitions[t].Weight, 1e-12) }

func (g *graph) rests(state int) bool { return g.rest[state] > 0 }

// end returns the state in which a walk ends.
func (g *graph) end(walk []int) int { return g.Transitions[walk[len(walk)-1]].To }

// chanceOf returns the chance that the implementation follows a walk.
func (g *graph) chanceOf(walk []int) float64 {
	chance := 1.0
	for _, t := range walk {
		chance *= g.chance[t]
	}
	return chance
}

// routes holds the cheapest walks between each state and the nearest of some goals. A transition costs 1 and more for
// being unlikely, as a round that goes another way is lost.
type routes struct {
	*graph
	outward bool // they lead from the goal, not to it
	cost    []float64
	via     []int // -1 at a goal
}

func (g *graph) routes(outward bool, isGoal func(state int) bool) routes {
	r := routes{g, outward, make([]float64, len(g.States)), make([]int, len(g.States))}
	for state := range r.cost {
		r.via[state] = -1
		if !isGoal(state) {
			r.cost[state] = math.Inf(1)
		}
	}
	for changed := true; changed; {
		changed = false
		for t := range g.Transitions {
			near, far := r.ends(t)
			if math.IsInf(r.cost[near], 1) {
				continue
			}
			if cost := r.cost[near] + 1 - 4*math.Log(min(g.chance[t], 1)); cost < r.cost[far] {
				r.cost[far], r.via[far], changed = cost, t, true
			}
		}
	}
	return r
}

// ends returns the end of a transition that is towards the goal, and the other.
func (r routes) ends(t int) (near, far int) {
	if r.outward {
		return r.Transitions[t].From, r.Transitions[t].To
	}
	return r.Transitions[t].To, r.Transitions[t].From
}

func (r routes) walk(state int) (walk []int, ok bool) {
	if math.IsInf(r.cost[state], 1) {
		return nil, false
	}
	for r.via[state] >= 0 {
		walk = append(walk, r.via[state])
		state, _ = r.ends(r.via[state])
	}
	if r.outward {
		slices.Reverse(walk)
	}
	return walk, true
}

// A position is a state, with the numbers of inputs taken and of outputs sent on the way there.
type position struct{ state, inputs, outputs int }

// A move leads from a position by a transition, or by dropping a message if that is -1.
type move struct {
	from       position
	transition int
}

func (g *graph) after(p position, t int) position {
	p.state = g.Transitions[t].To
	if g.Transitions[t].Input != "" {
		p.inputs++
	}
	if g.Transitions[t].Output != "" {
		p.outputs++
	}
	return p
}

// isCertain reports whether a tester who sees the outputs of a sequence knows that its body was taken, and its probe
// up to the first output. It finds every run with the same messages.
func (g *graph) isCertain(s Sequence) bool {
	walk := slices.Concat(s.Preamble, s.Body, s.Probe)
	inputs, outputs := g.messages(walk)
	start := position{state: g.Initial}
	into := map[position][]move{start: nil}
	var live []position
	for todo := []position{start}; len(todo) > 0; todo = todo[1:] {
		p := todo[0]
		reach := func(next position, t int) {
			if _, seen := into[next]; !seen {
				todo = append(todo, next)
			}
			into[next] = append(into[next], move{p, t})
		}
		drops := g.rests(p.state) && p.inputs < len(inputs)
		for _, t := range g.leaving[p.state] {
			if input := g.Transitions[t].Input; input != "" {
				if p.inputs == len(inputs) || input != inputs[p.inputs] {
					continue
				}
				drops = false
			}
			if output := g.Transitions[t].Output; output == "" || p.outputs < len(outputs) && output == outputs[p.outputs] {
				reach(g.after(p, t), t)
			}
		}
		if drops {
			reach(position{p.state, p.inputs + 1, p.outputs}, -1)
		}
		if p.inputs == len(inputs) && p.outputs == len(outputs) && g.rests(p.state) {
			live = append(live, p)
		}
	}

	planned, p := map[move]bool{}, start
	for _, t := range walk {
		planned[move{p, t}] = true
		p = g.after(p, t)
	}
	// What is timed lies between two positions: the body's start, and the probe's first output.
	first := slices.IndexFunc(s.Probe, func(t int) bool { return g.Transitions[t].Output != "" })
	var from, to position
	for i, t := range walk[:len(s.Preamble)+len(s.Body)+first+1] {
		if to = g.after(to, t); i < len(s.Preamble) {
			from = to
		}
	}
	for seen := map[position]bool{}; len(live) > 0; live = live[1:] {
		if p = live[0]; seen[p] {
			continue
		}
		seen[p] = true
		for _, m := range into[p] {
			hasBegun := p.inputs > from.inputs || p.outputs > from.outputs
			hasEnded := m.from.inputs >= to.inputs && m.from.outputs >= to.outputs
			if hasBegun && !hasEnded && !planned[m] {
				return false
			}
			live = append(live, m.from)
		}
	}
	return true
}

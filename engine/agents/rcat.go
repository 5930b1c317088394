package agents

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// ofAgents establishes the product form of a part that consists of agents.
func (s *solver) ofAgents(ctx context.Context, p *part, me *measures) (*product, error) {
	iso := newIsolation(p)
	if err := iso.solveRates(ctx, s.request.Progress); err != nil {
		return nil, err
	}
	found, isRCAT := &product{part: p, isolation: iso, theorem: "MARCAT"}, iso.isRCAT()
	switch {
	case len(p.members) == 1:
		found.theorem = independence
	case isRCAT:
		found.theorem = "RCAT"
	case len(p.members) == 2:
		found.theorem = "ERCAT"
	}
	if isRCAT && !s.isSmall(p) && iso.reachesAll() {
		for _, a := range p.members {
			copy(me.inState[a], iso.pi[a])
		}
		for _, l := range p.shared {
			iso.reversed(l, func(_ target, _, flux float64) { me.throughput[l] += flux })
		}
		return found, nil
	}
	return found, s.establish(ctx, found, iso.factors(), me)
}

// liveArcs gives the arcs of a label that fire in the long run of their agents in isolation.
func (iso *isolation) liveArcs(l int, visit func(arc)) {
	for _, i := range iso.labels[l].arcs {
		if a := iso.arcs[i]; iso.pi[a.agent][a.from] > 0 && iso.rate(a) > 0 {
			visit(a)
		}
	}
}

// recurrent returns the states of an agent's recurrent class in isolation.
func (iso *isolation) recurrent(agent int) (states []int) {
	for s, p := range iso.pi[agent] {
		if p > 0 {
			states = append(states, s)
		}
	}
	return states
}

// isRCAT reports whether each label's passive arcs leave, and its active arcs enter, every state of their agents.
// State balance then holds in every joint state.
func (iso *isolation) isRCAT() bool {
	return !slices.ContainsFunc(iso.shared, func(l int) bool {
		left, entered := map[int]bool{}, map[int]bool{}
		iso.liveArcs(l, func(a arc) {
			if a.isPassive {
				left[a.from] = true
			} else {
				entered[a.to] = true
			}
		})
		return iso.x[l] > 0 && (len(left) < len(iso.recurrent(iso.labels[l].passive)) || len(entered) < len(iso.recurrent(iso.labels[l].active)))
	})
}

// reachesAll tries to show, in the case of RCAT and without listing them, that the model's recurrent class is all
// combinations of its agents' recurrent states. RCAT does not say so: two agents that toggle on one label keep their parity.
//
// The product is stationary and positive on all combinations, so none is transient, and any move can be undone by others.
// Call two states of an agent alike if it can get from one to the other and leave all other agents as they were. The ends
// of a local arc are alike. So are those of a labelled arc, if the partner has an arc with that label within each of its
// sets of alike states. If in the end all states of each agent are alike, every combination can be reached.
func (iso *isolation) reachesAll() bool {
	alike := map[int]partition{}
	for _, index := range iso.members {
		a := iso.agents[index]
		if iso.pi[index][a.initial] == 0 {
			return false
		}
		alike[index] = newPartition(len(a.states))
		for _, s := range iso.recurrent(index) {
			for _, i := range a.exits[s] {
				if iso.arcs[i].label == none {
					alike[index].join(s, iso.arcs[i].to)
				}
			}
		}
	}
	// follows reports whether an agent can take part in a label from any state, and end in one that is alike.
	follows := func(agent, l int) bool {
		isWithin := map[int]bool{}
		iso.liveArcs(l, func(a arc) {
			if a.agent == agent && alike[agent].find(a.from) == alike[agent].find(a.to) {
				isWithin[alike[agent].find(a.from)] = true
			}
		})
		return !slices.ContainsFunc(iso.recurrent(agent), func(s int) bool { return !isWithin[alike[agent].find(s)] })
	}
	for grew := true; grew; {
		grew = false
		for _, l := range iso.shared {
			if follows(iso.labels[l].active, l) || follows(iso.labels[l].passive, l) {
				iso.liveArcs(l, func(a arc) { grew = alike[a.agent].join(a.from, a.to) || grew })
			}
		}
	}
	// An agent with one recurrent state may be at a standstill, which only the joint states can tell.
	canMove := slices.ContainsFunc(iso.members, func(a int) bool { return len(iso.recurrent(a)) > 1 })
	return canMove && !slices.ContainsFunc(iso.members, func(a int) bool {
		return slices.ContainsFunc(iso.recurrent(a), func(s int) bool { return alike[a].find(s) != alike[a].find(iso.agents[a].initial) })
	})
}

// A contact is what the arcs of one label do at a state, joint or of one agent. Each rate is 0 if there is no such arc.
type contact struct {
	passiveOut, activeIn float64 // x
	passiveIn            float64 // β: the reversed rate
	activeOut            float64 // α: the forward rate
}

// agentFactors are the equilibria of the agents in isolation, as the factors of a product.
type agentFactors struct {
	*isolation
	logs     map[int][]float64 // by agent and state
	contacts map[int][][]labelContact
	here     []contact // by the label's place in the part, for the joint state at hand
}

type labelContact struct {
	place int
	contact
}

func (iso *isolation) factors() *agentFactors {
	f := &agentFactors{isolation: iso, logs: map[int][]float64{}, contacts: map[int][][]labelContact{}, here: make([]contact, len(iso.shared))}
	for _, a := range iso.members {
		f.contacts[a] = make([][]labelContact, len(iso.pi[a]))
		for _, p := range iso.pi[a] {
			f.logs[a] = append(f.logs[a], math.Log(p))
		}
	}
	for place, l := range iso.shared {
		iso.liveArcs(l, func(a arc) {
			out, in := contact{activeOut: a.rate}, contact{activeIn: iso.x[l]}
			if pi := iso.pi[a.agent]; a.isPassive {
				out, in = contact{passiveOut: iso.x[l]}, contact{passiveIn: pi[a.from] / pi[a.to] * iso.rate(a)}
			}
			at := f.contacts[a.agent]
			at[a.from] = append(at[a.from], labelContact{place, out})
			at[a.to] = append(at[a.to], labelContact{place, in})
		})
	}
	return f
}

func (f *agentFactors) logWeight(c *cursor) (float64, error) {
	sum := 0.0
	for _, index := range f.members {
		if sum += f.logs[index][c.at[index]]; math.IsInf(sum, -1) {
			a := f.agents[index]
			state := a.states[c.at[index]]
			return 0, &failure{place: f.source.At(a.span), marks: c.alarms(balanceAlarm),
				reason: fmt.Sprintf("state balance fails in %s: the model keeps coming back to it, but in isolation %s has probability 0 of being in %s", c, a.name, state)}
		}
	}
	return sum, nil
}

// gather returns the contact of each label at a joint state.
func (f *agentFactors) gather(c *cursor) []contact {
	clear(f.here)
	for _, a := range f.members {
		for _, k := range f.contacts[a][c.at[a]] {
			sum := &f.here[k.place]
			sum.passiveOut, sum.activeIn = max(sum.passiveOut, k.passiveOut), max(sum.activeIn, k.activeIn)
			sum.passiveIn, sum.activeOut = sum.passiveIn+k.passiveIn, sum.activeOut+k.activeOut
		}
	}
	return f.here
}

func (f *agentFactors) balance(c *cursor) (b balance) {
	for _, k := range f.gather(c) {
		b.add(cmp.Or(k.passiveOut, k.activeOut), cmp.Or(k.activeIn, k.passiveIn))
	}
	return b
}

func (f *agentFactors) left(c *cursor) (sum float64) {
	for _, k := range f.gather(c) {
		sum += k.passiveOut - k.activeIn
	}
	return sum
}

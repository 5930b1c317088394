package pefsm

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/engine/internal/chain"
	"sojourn/engine/kind"
)

// chain returns the Markov chain of the states, in which a step is a transition.
func (m *model) chain() *chain.Chain {
	var b chain.Builder
	b.Grow(len(m.states))
	for _, t := range m.transitions {
		b.Add(t.from, t.to, t.probability)
	}
	return b.Build()
}

// stateList names some states for a message.
func (m *model) stateList(states []int) string {
	const mostNamed = 8
	var names []string
	for _, s := range states[:min(len(states), mostNamed)] {
		names = append(names, m.states[s].name)
	}
	if len(states) > mostNamed {
		names = append(names, fmt.Sprintf("%d more", len(states)-mostNamed))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}

// reached says which states can be reached from the initial one, or if backwards, can reach it.
func (m *model) reached(backwards bool) []bool {
	next := make([][]int, len(m.states))
	for _, t := range m.transitions {
		if backwards {
			t.from, t.to = t.to, t.from
		}
		if t.probability > 0 {
			next[t.from] = append(next[t.from], t.to)
		}
	}
	isReached := make([]bool, len(m.states))
	isReached[m.initial] = true
	for queue := []int{m.initial}; len(queue) > 0; queue = queue[1:] {
		for _, s := range next[queue[0]] {
			if !isReached[s] {
				isReached[s], queue = true, append(queue, s)
			}
		}
	}
	return isReached
}

func (r *reader) checkConnected() {
	var unreached, trapped []int
	forwards, backwards := r.reached(false), r.reached(true)
	for s := range r.states {
		if !forwards[s] {
			unreached = append(unreached, s)
		} else if !backwards[s] {
			trapped = append(trapped, s)
		}
	}
	initial, hint := r.states[r.initial].name, ""
	if slices.ContainsFunc(r.transitions, func(t transition) bool { return t.probability == 0 }) {
		hint = "; a transition with a probability or rate of 0 does not count"
	}
	if len(unreached) > 0 {
		r.drafts[unreached[0]].name.Errorf("the machine is not strongly connected: %s cannot be reached from %s%s", r.stateList(unreached), initial, hint)
	}
	if len(trapped) > 0 {
		r.drafts[trapped[0]].name.Errorf("the machine is not strongly connected: there is no way from %s back to %s%s", r.stateList(trapped), initial, hint)
	}
}

// split gives each state its transitions. A mixed state hands them to two new halves, and only chooses between those.
func (r *reader) split() {
	for s, d := range r.drafts {
		synchronous, asynchronous := s, s
		if d.isMixed() {
			synchronous, asynchronous = r.addHalf(s, d.share), r.addHalf(s, 1-d.share)
		}
		for _, e := range d.drawn {
			r.transitions[e].from = synchronous
		}
		r.states[s].rate = r.arrivalRate
		for _, e := range d.streamed {
			r.transitions[e].from = asynchronous
			r.states[asynchronous].rate += r.transitions[e].rate
		}
		if r.states[asynchronous].isQueued() {
			r.states[s].queue, r.states[asynchronous].queue = asynchronous, asynchronous
		}
	}
	for e, t := range r.transitions {
		if t.probability > 0 {
			r.states[t.from].exits = append(r.states[t.from].exits, e)
		}
	}
}

func (r *reader) addHalf(of int, share float64) int {
	half, whole := len(r.states), r.states[of]
	r.states = append(r.states, state{name: whole.name, place: whole.place, drawn: of, queue: none})
	r.transitions = append(r.transitions, transition{place: whole.place, from: of, to: half, probability: share})
	return half
}

// queuedStates lists the states that take their messages from a stream.
func (m *model) queuedStates() (queued []int) {
	for s := range m.states {
		if m.states[s].isQueued() {
			queued = append(queued, s)
		}
	}
	return queued
}

func (r *reader) classify() {
	switch queued := len(r.queuedStates()); {
	case r.isBeta:
		r.kind = betaMachine
	case queued == 0:
		r.kind = synchronousMachine
	case queued == len(r.states):
		r.kind = alphaMachine
	default:
		r.kind = hybridMachine
	}
}

func (r *reader) checkTimePasses(transitions kind.Field) {
	takesTime := func(t transition) bool { return t.probability > 0 && t.wait.Mean+t.service.Mean > 0 }
	if r.kind == synchronousMachine && !slices.ContainsFunc(r.transitions, takesTime) {
		r.file.Errorf(transitions.KeySpan(), "no time passes in this machine: give a transition a wait, a service time or a rate")
	}
}

package explore

import (
	"math"
	"slices"

	"sojourn/engine/internal/sim"
)

// A status says what comes next in a state.
type status uint8

const (
	acting     status = iota // a step, which takes no time
	pausing                  // the end of a delay of no length
	racing                   // the end of one of its exponential delays
	waiting                  // the end of a fixed delay
	deadlocked               // nothing, though some process has not ended
	finished
	halted
)

func (s status) takesNoTime() bool { return s <= pausing }
func (s status) isFinal() bool     { return s >= deadlocked }

// A choice is an enabled action, or a sender with one receiver that accepts it.
type choice struct {
	actor, partner sim.Part
	share          float64 // of its actor's chance
	outcomes       []outcome
}

// A move is a step of the whole model, with its draws. It is valid only while it is being visited.
type move struct {
	chance float64
	next   []*local
	events []int32
	cue    sim.Cue
	fault  *sim.Fault
}

// A side is the sends or the receives of a mailbox.
type side int32

func sideOf(mailbox int32, sends bool) side {
	if sends {
		return side(2*mailbox + 1)
	}
	return side(2 * mailbox)
}

func (s side) opposite() side { return s ^ 1 }

type scheduler struct {
	sides [][]side // those that a process has
	users [][]int  // the processes of a side

	// What survey has found.
	choices []choice
	stay    float64 // the mean time until the next step
	move    move
}

func (e *explorer) initScheduler() {
	e.sides = make([][]side, len(e.processes))
	for i, p := range e.processes {
		for index, use := range p.Class.Uses {
			mailbox := int32(e.bench.Mailbox(i, index))
			for len(e.users) <= int(sideOf(mailbox, true)) {
				e.users = append(e.users, nil)
			}
			for _, sends := range []bool{true, false} {
				if s := sideOf(mailbox, sends); (sends && use.Sent || !sends && use.Received) && !slices.Contains(e.sides[i], s) {
					e.sides[i], e.users[s] = append(e.sides[i], s), append(e.users[s], i)
				}
			}
		}
	}
}

// survey finds what can happen in a state.
func (e *explorer) survey(state []*local) status {
	if e.choices, e.stay = e.choices[:0], 0; e.isHalted(state) {
		return halted
	}
	for p, l := range state {
		for i := range l.leaves {
			switch leaf := &l.leaves[i]; leaf.Doing {
			case sim.Acting:
				e.choices = append(e.choices, choice{sim.Part{Process: p, Node: int(leaf.Node)}, sim.Part{Process: none}, 1, e.stepOf(l, i)})
			case sim.Sending:
				e.addReceivers(state, p, leaf)
			}
		}
	}
	if len(e.choices) > 0 {
		return acting
	}
	return e.surveyDelays(state)
}

func (e *explorer) isHalted(state []*local) bool {
	if !e.mayEnd {
		return false
	}
	var all tally
	for _, l := range state {
		all = tally{all.registered + l.tally.registered, all.open + l.tally.open, all.hasHalted || l.tally.hasHalted}
	}
	return all.hasHalted || all.registered > 0 && all.open == 0
}

func (e *explorer) addReceivers(state []*local, p int, sender *sim.Leaf) {
	first := len(e.choices)
	for _, q := range e.users[sideOf(sender.Mailbox, false)] {
		for i := range state[q].leaves {
			receiver := &state[q].leaves[i]
			if q == p || receiver.Doing != sim.Receiving || receiver.Mailbox != sender.Mailbox {
				continue
			}
			if outcomes := e.exchange(state[p], sender.Node, state[q], receiver.Node); len(outcomes) > 0 {
				e.choices = append(e.choices, choice{sim.Part{Process: p, Node: int(sender.Node)}, sim.Part{Process: q, Node: int(receiver.Node)}, 0, outcomes})
			}
		}
	}
	for i := first; i < len(e.choices); i++ {
		e.choices[i].share = 1 / float64(len(e.choices)-first)
	}
}

func (e *explorer) surveyDelays(state []*local) status {
	var fixed, random *sim.Leaf
	rate, haveEnded := 0.0, true
	for _, l := range state {
		haveEnded = haveEnded && l.hasEnded
		for i := range l.leaves {
			switch leaf := &l.leaves[i]; {
			case leaf.Doing != sim.Sleeping:
			case leaf.Due < 0:
				random, rate = leaf, rate-leaf.Due
			case fixed == nil || leaf.Due < fixed.Due:
				fixed = leaf
			}
		}
	}
	switch {
	case fixed != nil && fixed.Due == 0:
		return pausing
	case fixed != nil && random != nil:
		place := e.placeOf(fixed.At.Site)
		e.refuse(place, "make both exponential, or "+suggestRun, "this fixed delay races the exponential delay %s, so what is left of it is a continuous quantity",
			whereFrom(place, e.placeOf(random.At.Site)))
	case fixed != nil:
		e.stay = fixed.Due
		return waiting
	case random != nil:
		e.stay = 1 / rate
		return racing
	case haveEnded:
		return finished
	}
	return deadlocked
}

// moves visits those of the state that has just been surveyed.
func (e *explorer) moves(state []*local, s status, visit func(*move)) {
	m := &e.move
	m.next, m.cue.Kind, m.cue.Parts = append(m.next[:0], state...), sim.TimeAdvance, m.cue.Parts[:0]
	switch s {
	case acting:
		e.act(state, visit)
	case racing:
		e.race(state, visit)
	case pausing, waiting:
		for p, l := range state {
			for _, leaf := range l.leaves {
				if leaf.Doing == sim.Sleeping && e.minus(leaf.Due, e.stay) == 0 {
					m.cue.Parts = append(m.cue.Parts, sim.Part{Process: p, Node: int(leaf.Node)})
				}
			}
		}
		m.events, m.cue.Draws, m.fault = nil, nil, nil
		e.wait(state, 1, visit)
	}
}

// offer visits the outcomes of a step of one or two processes.
func (m *move) offer(chance float64, outcomes []outcome, visit func(*move)) {
	for i := range outcomes {
		o := &outcomes[i]
		for _, l := range o.next {
			if l != nil {
				m.next[l.process] = l
			}
		}
		m.chance, m.events, m.cue.Draws, m.fault = chance*o.chance, o.events, o.draws, o.fault
		visit(m)
	}
}

// act gives each action and each sender the same chance, as the scheduler does.
func (e *explorer) act(state []*local, visit func(*move)) {
	m, choices, actors := &e.move, e.focus(state, e.choices), 0
	for i, c := range choices {
		if i == 0 || c.actor != choices[i-1].actor {
			actors++
		}
	}
	for _, c := range choices {
		m.cue.Kind, m.cue.Parts = sim.LocalAction, append(m.cue.Parts[:0], c.actor)
		if c.partner.Process != none {
			m.cue.Kind, m.cue.Parts = sim.Exchange, append(m.cue.Parts, c.partner)
		}
		m.offer(c.share/float64(actors), c.outcomes, visit)
		for _, part := range m.cue.Parts {
			m.next[part.Process] = state[part.Process]
		}
	}
}

func (e *explorer) race(state []*local, visit func(*move)) {
	m := &e.move
	for p, l := range state {
		m.next[p] = e.afterWaiting(l)
	}
	for p, l := range state {
		for i, leaf := range l.leaves {
			if leaf.Doing == sim.Sleeping {
				m.cue.Parts = append(m.cue.Parts[:0], sim.Part{Process: p, Node: int(leaf.Node)})
				m.offer(math.Abs(leaf.Due)*e.stay, e.stepOf(l, i), visit)
			}
		}
		m.next[p] = e.afterWaiting(l)
	}
}

// wait lets a fixed time pass for the processes that are left. Each may draw, in a guard that it comes to.
func (e *explorer) wait(rest []*local, chance float64, visit func(*move)) {
	m := &e.move
	if len(rest) == 0 || m.fault != nil {
		m.chance = chance
		visit(m)
		return
	}
	events, draws := slices.Clip(m.events), slices.Clip(m.cue.Draws)
	for _, o := range e.elapse(rest[0], e.stay) {
		m.next[rest[0].process], m.fault = o.next[0], o.fault
		m.events, m.cue.Draws = append(events, o.events...), append(draws, o.draws...)
		e.wait(rest[1:], chance*o.chance, visit)
	}
}

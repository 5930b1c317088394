package explore

import (
	"slices"

	"sojourn/engine/internal/sim"
)

// A uniform choice among the enabled actions is a race between equal exponential clocks, in a time of its own within
// the instant. So groups of processes that cannot exchange a message before the instant is over are independent, and one
// may go first. Nothing less will do: hurrying a step that merely commutes would change who wins a later race.
// The group that goes first must also come to rest, or the others would never have their turn.

// A reach is what a process can come to by its own actions, without a message and without time.
type reach struct {
	offers    []side
	isEndless bool // it may go on for ever, and offers is then of no use
	mayHalt   bool
}

var endless = &reach{isEndless: true}

type grouping struct {
	may      [][]side
	group    []int
	isActive []bool
	todo     []int

	usedGroups bool // a group has gone first that is not known to come to rest
	noGroups   bool
}

func (e *explorer) reachOf(l *local, depth int) *reach {
	const deepest = 50_000
	if l.reach != nil {
		return l.reach
	} else if l.reach = endless; depth > deepest { // which is also what a cycle finds
		return endless
	}
	r := &reach{mayHalt: l.tally.hasHalted || l.tally.open < l.tally.registered}
	add := func(s side) {
		if !slices.Contains(r.offers, s) {
			r.offers = append(r.offers, s)
		}
	}
	for i, leaf := range l.leaves {
		if leaf.Doing == sim.Sending || leaf.Doing == sim.Receiving {
			add(sideOf(leaf.Mailbox, leaf.Doing == sim.Sending))
		}
		if leaf.Doing != sim.Acting || l.tally.hasHalted {
			continue
		}
		for _, o := range e.stepOf(l, i) {
			if o.fault != nil {
				continue
			}
			next := e.reachOf(o.next[0], depth+1)
			if next.isEndless {
				return endless
			}
			r.mayHalt = r.mayHalt || next.mayHalt
			for _, s := range next.offers {
				add(s)
			}
		}
	}
	l.reach = r
	return r
}

// focus keeps the choices of one group.
func (e *explorer) focus(state []*local, choices []choice) []choice {
	if e.Interleave || choices[0].actor.Process == choices[len(choices)-1].actor.Process || !e.findGroups(state) {
		return choices
	}
	isAlone := func(c choice) bool { return !e.isActive[c.actor.Process] && !state[c.actor.Process].reach.isEndless }
	first := slices.IndexFunc(choices, isAlone)
	if first < 0 && e.noGroups {
		return choices
	}
	group := e.groupOf(choices[max(first, 0)].actor.Process)
	chosen := slices.DeleteFunc(choices, func(c choice) bool { return e.groupOf(c.actor.Process) != group })
	e.usedGroups = e.usedGroups || first < 0 && len(chosen) < len(choices)
	return chosen
}

// findGroups joins the processes that may meet. One that does may offer anything after that.
// It returns false if the run may halt, which concerns them all.
func (e *explorer) findGroups(state []*local) bool {
	g := &e.grouping
	g.may, g.group, g.isActive, g.todo = g.may[:0], g.group[:0], g.isActive[:0], g.todo[:0]
	for p, l := range state {
		r := e.reachOf(l, 0)
		if r.mayHalt {
			return false
		}
		g.may, g.group, g.isActive, g.todo = append(g.may, r.offers), append(g.group, p), append(g.isActive, false), append(g.todo, p)
		if r.isEndless {
			g.may[p] = e.sides[p]
		}
	}
	for i := 0; i < len(g.todo); i++ {
		p := g.todo[i]
		for _, s := range g.may[p] {
			for _, q := range e.users[s.opposite()] {
				if q != p && slices.Contains(g.may[q], s.opposite()) {
					g.group[g.groupOf(q)] = g.groupOf(p)
					e.activate(p)
					e.activate(q)
				}
			}
		}
	}
	return true
}

func (e *explorer) activate(p int) {
	if !e.isActive[p] {
		e.isActive[p], e.may[p], e.todo = true, e.sides[p], append(e.todo, p)
	}
}

func (g *grouping) groupOf(p int) int {
	for g.group[p] != p {
		g.group[p] = g.group[g.group[p]]
		p = g.group[p]
	}
	return p
}

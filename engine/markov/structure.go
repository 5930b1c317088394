package markov

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/engine/internal/chain"
)

// A structure is what follows from which transitions there are, whatever their weights.
type structure struct {
	chain       *chain.Chain
	classes     []class // the recurrent ones that can be reached, in the order of their first states
	classOf     []int   // by state: an index into classes, or transient, or unreachable
	closedFirst []int   // the first state of every recurrent class, also of those that cannot be reached
	component   []int32 // by state: equal for states that can reach each other
}

const (
	transient   = -1
	unreachable = -2
)

// A class is a set of states that reach each other, and no other.
type class struct {
	states []int // ascending
	period int
}

// index returns where a state is among those of its class.
func (c class) index(s int) int {
	i, _ := slices.BinarySearch(c.states, s)
	return i
}

func (m *model) buildChain() *chain.Chain {
	var b chain.Builder
	b.Grow(len(m.states))
	for s, st := range m.states {
		if !m.isContinuous {
			m.moves(s, func(next int, p float64) { b.Add(s, next, p) })
			continue
		}
		for _, i := range st.exits {
			b.Add(s, m.transitions[i].to, m.transitions[i].weight)
		}
	}
	return b.Build()
}

func (m *model) classify() *structure {
	st := &structure{chain: m.buildChain(), classOf: make([]int, len(m.states))}
	var starts []int
	for s := range m.states {
		if st.classOf[s] = unreachable; m.states[s].initial > 0 {
			starts = append(starts, s)
		}
	}
	for s := range m.reach(starts, nil) {
		st.classOf[s] = transient
	}
	all := st.chain.Classify()
	st.component = all.Of
	for s := range m.states {
		c := all.List[all.Of[s]]
		if !c.Recurrent || int(c.States[0]) != s {
			continue
		}
		if st.closedFirst = append(st.closedFirst, s); st.classOf[s] == unreachable {
			continue
		}
		found := class{period: c.Period}
		if m.isContinuous {
			found.period = 1
		}
		for _, member := range c.States {
			st.classOf[member], found.states = len(st.classes), append(found.states, int(member))
		}
		st.classes = append(st.classes, found)
	}
	return st
}

// reach returns the states that can be reached from the starts, without entering one in which stop holds. A nil stop never does.
func (m *model) reach(starts []int, stop *reward) map[int]bool {
	reached := make(map[int]bool, len(starts))
	for _, s := range starts {
		reached[s] = true
	}
	for queue := slices.Clone(starts); len(queue) > 0; queue = queue[1:] {
		m.moves(queue[0], func(next int, _ float64) {
			if !reached[next] && (stop == nil || !stop.holds(next)) {
				reached[next] = true
				queue = append(queue, next)
			}
		})
	}
	return reached
}

// role says in a word what kind of state s is.
func (st *structure) role(s int) string {
	switch c := st.classOf[s]; {
	case c == unreachable:
		return "unreachable"
	case c == transient:
		return "transient"
	case len(st.classes[c].states) == 1:
		return "absorbing"
	}
	return "recurrent"
}

// outside returns the states that are transient, or those that are unreachable.
func (st *structure) outside(role int) (states []int) {
	for s, c := range st.classOf {
		if c == role {
			states = append(states, s)
		}
	}
	return states
}

// list names the first few of some states.
func (m *model) list(states []int) string {
	const most = 6
	var names []string
	for _, s := range states[:min(len(states), most)] {
		names = append(names, m.states[s].name)
	}
	if len(states) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(states)-most)
	}
	return strings.Join(names, ", ")
}

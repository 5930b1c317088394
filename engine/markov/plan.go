package markov

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"sojourn/engine/kind"
)

// A plan says how a run measures a chain.
//
// A chain forgets its past whenever it enters a given state, so every monitor can work in regenerative cycles,
// which also leaves out the transient start. Any recurrent state is sound; one that is entered often is quick.
// A short walk with a fixed seed finds such states. It has no say in the estimates.
type plan struct {
	*structure
	settlings []settling // by class
	watched   []int      // the states whose probability has a monitor
	fixed     []kind.Value
	notes     []string
}

// A settling is what a run does once it is in a recurrent class of more than one state.
type settling struct {
	renewals []int // by measure: the state at which its cycles start
	measures []int // those that the run waits for
	states   []int // or else, it waits for the probabilities of these
}

const (
	// maxWatched is the number of states up to which a run estimates the probability of each, and can be animated.
	maxWatched = 2000
	// maxForeseen is the number of states up to which the plan solves the chain, to warn of rare states that matter.
	maxForeseen = 200
)

func (m *model) plan() *plan {
	p := &plan{structure: m.classify()}
	p.settlings = make([]settling, len(p.classes))
	entries := make([]int, len(m.states))
	for i, c := range p.classes {
		if len(c.states) > 1 {
			m.walk(c, 20*len(c.states)+20_000/len(p.classes), entries)
			p.settlings[i] = m.settle(c, entries)
		}
		if len(m.states) > maxWatched {
			p.watched = append(p.watched, p.settlings[i].states...)
		}
	}
	if len(m.states) > maxWatched {
		p.notes = append(p.notes, fmt.Sprintf("a run of more than %d states does not estimate the probability of each; solve gives them all", maxWatched))
	} else {
		m.fixProbabilities(p)
	}
	m.fixMeasures(p)
	if len(p.classes) > 1 {
		p.notes = append(p.notes, fmt.Sprintf("the chain has %d recurrent classes, and a run shows only the one in which it happens to end; "+
			"solve gives each class with its probability", len(p.classes)))
	} else if states := p.classes[0].states; len(states) == 1 {
		p.notes = append(p.notes, fmt.Sprintf("the chain is absorbed in %s, which fixes every long-run result; the run ends there", m.list(states)))
	}
	if len(m.states) <= maxForeseen {
		p.notes = append(p.notes, m.rareStates(p.structure, entries)...)
	}
	return p
}

// walk counts how often each state of a class is entered from another, in a number of moves.
func (m *model) walk(c class, moves int, entries []int) {
	random := rand.New(rand.NewPCG(1, 1))
	s := c.states[0]
	// The work is counted in transitions, since a state may have thousands.
	for work := 8 * moves; moves > 0 && work > 0; moves-- {
		here, seen := s, 0.0
		for _, i := range m.states[here].exits {
			if t := m.transitions[i]; t.to != here {
				if seen += t.weight; random.Float64()*seen <= t.weight {
					s = t.to
				}
			}
		}
		entries[s]++
		if len(m.states) > maxForeseen {
			work -= len(m.states[here].exits)
		}
	}
}

func (m *model) settle(c class, entries []int) (set settling) {
	busiest := func(states []int) int {
		return slices.MaxFunc(states, func(a, b int) int { return entries[a] - entries[b] })
	}
	for i, me := range m.measures {
		renewal := c.states[0]
		if relevant := filter(c.states, me.condition.holds); len(relevant) > 0 {
			renewal = busiest(relevant)
		}
		set.renewals = append(set.renewals, renewal)
		if _, isConstant := m.constant(me, c); !isConstant {
			set.measures = append(set.measures, i)
		}
	}
	if len(set.measures) > 0 {
		return set
	}
	// To wait for a rare state would be to wait for ever.
	const rare = 20
	top := busiest(c.states)
	if set.states = []int{top}; len(m.states) <= maxForeseen {
		set.states = filter(c.states, func(s int) bool { return entries[s]*rare >= entries[top] })
	}
	return set
}

func (m *model) fixProbabilities(p *plan) {
	for s := range m.states {
		p.watched = append(p.watched, s)
		v := kind.Value{Name: m.probabilityName(s), Note: "the state is " + p.role(s)}
		switch {
		case p.classOf[s] < 0:
		case len(p.classes) == 1 && len(p.classes[0].states) == 1:
			v.Value = 1
		default:
			continue
		}
		p.fixed = append(p.fixed, v)
	}
}

// fixMeasures finds the measures that have the same constant value in every class.
func (m *model) fixMeasures(p *plan) {
	for _, me := range m.measures {
		first, _ := m.constant(me, p.classes[0])
		differs := func(c class) bool {
			v, ok := m.constant(me, c)
			return !ok || v.Value != first.Value && (!math.IsNaN(v.Value) || !math.IsNaN(first.Value))
		}
		if !slices.ContainsFunc(p.classes, differs) {
			if first.Note == "" {
				first.Note = "its reward is constant in the long run"
			}
			p.fixed = append(p.fixed, first)
		}
	}
}

// rareStates warns of the measures that depend on states which the walk never entered. No estimator can know of
// what has not happened, so a run may well call such a measure accurate at a wrong value.
func (m *model) rareStates(st *structure, entries []int) (notes []string) {
	isUnseen := func(s int) bool { return entries[s] == 0 }
	mayMislead := func(c class) bool { return len(c.states) > 1 && slices.ContainsFunc(c.states, isUnseen) }
	if len(m.measures) == 0 || !slices.ContainsFunc(st.classes, mayMislead) {
		return nil
	}
	ctx := context.Background()
	solved, err := m.equilibrium(ctx, st, func(kind.Progress) {})
	if err != nil {
		return nil // a run needs no solution
	}
	for _, run := range solved.runs {
		if !mayMislead(run.class) {
			continue
		}
		seen := run
		seen.visits, seen.time = slices.Clone(run.visits), slices.Clone(run.time)
		for i, s := range run.states {
			if isUnseen(s) {
				seen.visits[i], seen.time[i] = 0, 0
			}
		}
		for _, me := range m.measures {
			whole, err1 := m.evaluate(ctx, me, run)
			part, err2 := m.evaluate(ctx, me, seen)
			const noticeable = 0.025
			if err1 == nil && err2 == nil && !math.IsNaN(whole.Value) && !(math.Abs(part.Value-whole.Value) <= noticeable*math.Abs(whole.Value)) {
				notes = append(notes, fmt.Sprintf("%s depends on states that are rarely entered (%s): a run may miss them and still look accurate, so use solve",
					me.name, m.list(filter(run.states, isUnseen))))
			}
		}
	}
	return notes
}

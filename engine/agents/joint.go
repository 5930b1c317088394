package agents

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/engine/internal/chain"
	"sojourn/engine/kind"
)

// A part is some agents, or the rings, or both, that nothing else in the model affects.
type part struct {
	*model
	members []int // its agents
	shared  []int // their labels
	circles []ring
}

// whole returns the part that is all of the model.
func (m *model) whole() *part {
	p := &part{model: m, circles: m.rings}
	for a := range m.agents {
		p.members = append(p.members, a)
	}
	for l := range m.labels {
		p.shared = append(p.shared, l)
	}
	return p
}

// parts splits the model as far as it can be.
func (m *model) parts() (parts []*part) {
	linked := newPartition(len(m.agents))
	for _, l := range m.labels {
		linked.join(l.active, l.passive)
	}
	byRoot := make([]*part, len(m.agents))
	for a := range m.agents {
		root := linked.find(a)
		if byRoot[root] == nil {
			byRoot[root] = &part{model: m}
			parts = append(parts, byRoot[root])
		}
		byRoot[root].members = append(byRoot[root].members, a)
	}
	for i, l := range m.labels {
		p := byRoot[linked.find(l.active)]
		p.shared = append(p.shared, i)
	}
	if len(m.rings) > 0 {
		parts = append(parts, &part{model: m, circles: m.rings})
	}
	return parts
}

// A partition divides the numbers from 0 into sets.
type partition []int

func newPartition(n int) partition {
	p := make(partition, n)
	for i := range p {
		p[i] = i
	}
	return p
}

// find returns the number that stands for the set of i.
func (p partition) find(i int) int {
	for ; p[i] != i; i = p[i] {
		p[i] = p[p[i]]
	}
	return i
}

// join reports whether the two were apart.
func (p partition) join(i, j int) bool {
	i, j = p.find(i), p.find(j)
	p[i] = j
	return i != j
}

// bound returns a number that the part's joint states do not exceed. It may be infinite.
func (p *part) bound() float64 {
	n := 1.0
	for _, a := range p.members {
		n *= float64(len(p.agents[a].states))
	}
	for _, r := range p.circles {
		for k := 1; k < len(r.phases); k++ {
			n *= float64(r.copies+k) / float64(k)
		}
	}
	return n
}

// A key is a joint state, packed: the state of each agent, and then each ring's groups.
type key string

// A group is the copies of a ring that are in one phase. Copies are alike, so a joint state only counts them.
type group struct{ phase, count int }

// A cursor holds one joint state of a part, unpacked.
type cursor struct {
	*part
	at       []int     // by agent of the model
	groups   [][]group // by ring, in the order of the phases
	inside   []int     // by section: the copies in it
	freezing int       // the copies in sections that block all
	packed   []byte
	moved    []group
}

// cursor returns one that is at the initial state.
func (p *part) cursor() *cursor {
	c := &cursor{part: p, at: make([]int, len(p.agents)), inside: make([]int, len(p.sections))}
	for _, a := range p.members {
		c.at[a] = p.agents[a].initial
	}
	for _, r := range p.circles {
		c.groups = append(c.groups, []group{{r.start, r.copies}})
	}
	c.load(c.after(stay))
	return c
}

func (c *cursor) load(k key) {
	c.packed = append(c.packed[:0], k...)
	rest := c.packed
	next := func() int {
		x, n := binary.Uvarint(rest)
		rest = rest[n:]
		return int(x)
	}
	for _, a := range c.members {
		c.at[a] = next()
	}
	clear(c.inside)
	c.freezing = 0
	for i := range c.circles {
		r := &c.circles[i]
		c.groups[i] = c.groups[i][:0]
		for left := r.copies; left > 0; {
			g := group{next(), next()}
			c.groups[i], left = append(c.groups[i], g), left-g.count
			for _, s := range r.phases[g.phase].sections {
				c.inside[s] += g.count
			}
			if r.phases[g.phase].freezes {
				c.freezing += g.count
			}
		}
	}
}

// A move is the firing of an arc, with its passive partner if it has a label, or else a step of one copy of a ring.
type move struct {
	rate         float64
	arc, partner int
	ring, phase  int
}

var stay = move{arc: none, partner: none, ring: none}

// moves gives all that is enabled.
func (c *cursor) moves(visit func(move)) {
	for _, a := range c.members {
		for _, i := range c.agents[a].exits[c.at[a]] {
			switch own := &c.arcs[i]; {
			case own.label == none:
				visit(move{rate: own.rate, arc: i, partner: none, ring: none})
			case !own.isPassive:
				b := c.labels[own.label].passive
				for _, j := range c.agents[b].exits[c.at[b]] {
					if other := &c.arcs[j]; other.label == own.label {
						visit(move{rate: own.rate * other.rate, arc: i, partner: j, ring: none})
					}
				}
			}
		}
	}
	for i, groups := range c.groups {
		r := &c.circles[i]
		for _, g := range groups {
			if c.permits(r, g.phase, g.phase) {
				visit(move{rate: float64(g.count) / r.phases[g.phase].mean, arc: none, partner: none, ring: i, phase: g.phase})
			}
		}
	}
}

// permits reports whether the others would let a copy that is in one phase take the step out of a phase.
func (c *cursor) permits(r *ring, in, outOf int) bool {
	return !c.isFrozen(r.phases[in]) && c.barring(r, in, outOf) == none
}

func (c *cursor) isFrozen(in phase) bool { return c.freezing > 0 && !in.freezes }

// barring returns a section that a step enters and that another copy is in, or none.
func (c *cursor) barring(r *ring, in, outOf int) int {
	for _, s := range r.phases[r.next(outOf)].sections {
		others := c.inside[s]
		if slices.Contains(r.phases[in].sections, s) {
			others--
		}
		if others > 0 && !slices.Contains(r.phases[outOf].sections, s) {
			return s
		}
	}
	return none
}

// after returns the state that a move leads to.
func (c *cursor) after(mv move) key {
	out := c.packed[:0]
	for _, a := range c.members {
		s := c.at[a]
		if mv.arc != none && c.arcs[mv.arc].agent == a {
			s = c.arcs[mv.arc].to
		} else if mv.partner != none && c.arcs[mv.partner].agent == a {
			s = c.arcs[mv.partner].to
		}
		out = binary.AppendUvarint(out, uint64(s))
	}
	for i, groups := range c.groups {
		if i == mv.ring {
			c.moved = shift(shift(append(c.moved[:0], groups...), mv.phase, -1), c.circles[i].next(mv.phase), 1)
			groups = c.moved
		}
		for _, g := range groups {
			if g.count > 0 {
				out = binary.AppendUvarint(binary.AppendUvarint(out, uint64(g.phase)), uint64(g.count))
			}
		}
	}
	c.packed = out
	return key(out)
}

// shift changes the number of copies in a phase.
func shift(groups []group, phase, by int) []group {
	i, found := slices.BinarySearchFunc(groups, phase, func(g group, p int) int { return cmp.Compare(g.phase, p) })
	if !found {
		groups = slices.Insert(groups, i, group{phase: phase})
	}
	groups[i].count += by
	return groups
}

func (c *cursor) isDead() bool {
	isDead := true
	c.moves(func(move) { isDead = false })
	return isDead
}

func (c *cursor) isRingCritical(i int) bool {
	return slices.ContainsFunc(c.groups[i], func(g group) bool { return c.circles[i].phases[g.phase].isCritical() })
}

func (c *cursor) isCritical() bool {
	return slices.ContainsFunc(c.inside, func(n int) bool { return n > 0 })
}

// String writes the state as in "(H=1, P=2, Q=3×1+1×4)", where three copies of Q are in phase 1 and one is in phase 4.
func (c *cursor) String() string {
	var pieces []string
	for _, a := range c.members {
		pieces = append(pieces, c.agents[a].name+"="+c.agents[a].states[c.at[a]])
	}
	for i, r := range c.circles {
		var places []string
		for _, g := range c.groups[i] {
			if r.copies == 1 {
				places = append(places, fmt.Sprint(g.phase+1))
			} else {
				places = append(places, fmt.Sprintf("%d×%d", g.count, g.phase+1))
			}
		}
		pieces = append(pieces, r.name+"="+strings.Join(places, "+"))
	}
	return "(" + listed(pieces, ", ") + ")"
}

// alarms marks where each agent and copy is.
func (c *cursor) alarms(line string) (marks []kind.Mark) {
	for _, a := range c.members {
		marks = append(marks, alarm(StateElement(c.agents[a].name, c.agents[a].states[c.at[a]]), line))
	}
	for i, r := range c.circles {
		for _, g := range c.groups[i] {
			marks = append(marks, alarm(PhaseElement(r.name, g.phase+1), line))
		}
	}
	return marks
}

// A joint is the Markov chain of the states that a part can reach. State 0 is the initial one.
type joint struct {
	*part
	chain *chain.Chain
	keys  []key
}

// maxKeyBytes bounds the memory of the states of a model with very many agents.
const maxKeyBytes = 1 << 28

// explore builds the chain of a part. It fails with a refusal if that is too large.
func (p *part) explore(ctx context.Context, r kind.Request) (*joint, error) {
	c := p.cursor()
	initial := c.after(stay)
	limit := min(r.MaxStates, maxKeyBytes/len(initial))
	built, keys, err := chain.Reach(ctx, initial, func(k key, to func(key, float64)) {
		if ctx.Err() == nil {
			c.load(k)
			c.moves(func(mv move) { to(c.after(mv), mv.rate) })
		}
	}, limit, func(at chain.Progress) { r.Progress(kind.Progress{Stage: at.Stage, States: at.Done}) })
	if _, isLarge := errors.AsType[*chain.LimitError](err); isLarge {
		advice := "use run to estimate the results"
		if limit == r.MaxStates {
			advice = "raise the limit with --max-states, or " + advice
		}
		return nil, &kind.Refusal{Reason: fmt.Sprintf("the model has more than %d joint states", limit), Advice: advice}
	}
	return &joint{p, built, keys}, cmp.Or(ctx.Err(), err)
}

// each loads some states in turn, and gives their places in the list.
func (j *joint) each(ctx context.Context, states []int32, visit func(i int, c *cursor)) error {
	c := j.cursor()
	for i, s := range states {
		if i%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		c.load(j.keys[s])
		visit(i, c)
	}
	return nil
}

// cursorAt returns a new cursor at a state.
func (j *joint) cursorAt(state int32) *cursor {
	c := j.cursor()
	c.load(j.keys[state])
	return c
}

// export gives the chain with the state of each agent, from 0, and the copies in each phase.
func (j *joint) export() chain.Labelled {
	out := chain.Labelled{Chain: j.chain, Time: chain.Continuous}
	// Each question has a cursor of its own, since a solution may be exported twice at once.
	at := func(s int) *cursor { return j.cursorAt(int32(s)) }
	for _, a := range j.members {
		out.Variables = append(out.Variables, chain.Variable{Name: j.agents[a].name, In: func(s int) int { return at(s).at[a] }})
	}
	for i, r := range j.circles {
		for p := range r.phases {
			out.Variables = append(out.Variables, chain.Variable{Name: fmt.Sprint(r.name, "_", p+1), In: func(s int) int {
				groups := shift(at(s).groups[i], p, 0)
				return groups[slices.IndexFunc(groups, func(g group) bool { return g.phase == p })].count
			}})
		}
	}
	if j.hasCritical() {
		out.Rewards = []chain.Reward{{Name: criticalName, In: func(s int) float64 {
			if at(s).isCritical() {
				return 1
			}
			return 0
		}}}
	}
	return out
}

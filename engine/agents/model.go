// Package agents is the kind of model that is a set of cooperating Markov chains: agents that synchronise on labels,
// and rings of phases that exclude each other from critical sections. Every time is exponential.
//
// # Agents
//
// An arc without a label is local, and fires at its rate. A label is active, with rates, in one agent and passive,
// without, in exactly one other. An active arc fires at its rate while the other agent is in a state that a passive arc
// with that label leaves, and then both move at once; otherwise it does not fire. Several active arcs out of one state
// race, each at its own rate. Of several passive arcs with one label out of one state, each is taken with the same
// probability, so together they never change the rate. A self-loop fires like any arc, and counts in a throughput.
// An arc of rate 0 never fires.
//
// # Rings
//
// Each copy of a ring goes through its phases in order, for ever. Its clock runs only while it may move on, which it
// may not while
//   - another copy, of any ring, is in a section that blocks all, or
//   - its next phase is in a section that its present phase is not in, and another copy is in that section.
//
// So a copy that was held up still has a whole exponential time to go when it is released. A phase may be in several
// sections. Rings and agents do not affect each other: no section freezes an agent.
//
// # Results
//
//	AGENT.STATE.probability  the share of the time in that state
//	LABEL.throughput         firings in a unit of time
//	LABEL.rate               the reversed rate x; from the product form only
//	RING.N.probability       the share of the time that one copy is in phase N, from 1
//	RING.lapRate             moves from the last phase to the first in a unit of time, of all copies together
//	RING.critical            the share of the time that at least one copy of the ring is in a section
//	critical                 the share of the time that at least one copy of any ring is
//	blockedPeriod            the mean length of an unbroken period of that
//
// The last three exist only if some ring has a critical phase, and then for every ring.
//
// # Solving
//
// The product form of agents is that of Harrison's reversed compound agent theorem and its extensions: rates.go solves
// the rate equations, and rcat.go has the rest. That of rings is Boucherie's (rings.go). product.go tests either on the
// joint states, which joint.go lists and chain.go solves as a Markov chain where there is no product form.
package agents

import (
	"slices"
	"strconv"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// The methods.
const (
	productForm = "product-form"
	markovChain = "chain"
)

// Kind is kind = "agents".
var Kind = kind.Kind{
	Name:  "agents",
	Title: "Cooperating agents",
	Empty: "format = 1\nkind = \"agents\"\n\nagents = []\n\narcs = []\n",
	Methods: []kind.Method{
		{Name: productForm, Summary: "by RCAT, ERCAT, MARCAT or Boucherie's formula"},
		{Name: markovChain, Summary: "from the Markov chain of the joint states"},
	},
	Read: read,
}

// AgentElement names an agent in the drawing.
func AgentElement(name string) kind.Element { return kind.Element("agent:" + name) }

// StateElement names a state of an agent in the drawing.
func StateElement(agent, state string) kind.Element {
	return kind.Element("state:" + agent + "." + state)
}

// ArcElement names an arc in the drawing, by its index in the file.
func ArcElement(index int) kind.Element { return kind.Element("arc:" + strconv.Itoa(index)) }

// RingElement names a ring in the drawing.
func RingElement(name string) kind.Element { return kind.Element("ring:" + name) }

// PhaseElement names a phase of a ring in the drawing, by its number from 1.
func PhaseElement(ring string, number int) kind.Element {
	return kind.Element("phase:" + ring + "." + strconv.Itoa(number))
}

// SectionElement names a critical section in the drawing.
func SectionElement(name string) kind.Element { return kind.Element("section:" + name) }

// none stands for an index that there is not.
const none = -1

type model struct {
	source   *syntax.Source
	agents   []agent // those under "agents", and then the others as the arcs mention them
	arcs     []arc   // as in the file
	labels   []label
	rings    []ring
	sections []section
}

type agent struct {
	name    string
	span    syntax.Span // of its entry under "agents", or else of its first arc
	states  []string    // those that it lists, and then the others as its arcs mention them
	initial int         // the first state, unless the file names another
	exits   [][]int     // by state: the arcs out of it, but for those of rate 0
}

type arc struct {
	agent, from, to int
	label           int // or none
	isPassive       bool
	rate            float64 // of a passive arc: its probability, 1 over the number with its label out of its state
	span            syntax.Span
}

type label struct {
	name            string
	active, passive int   // the agents
	arcs            []int // of both
}

type ring struct {
	name   string
	span   syntax.Span
	phases []phase
	copies int
	start  int // the phase in which all copies start: the first that is in no section, or else the first
}

type phase struct {
	mean     float64
	sections []int // that it is in
	freezes  bool  // one of those blocks all
}

type section struct {
	name      string
	span      syntax.Span
	blocksAll bool // and not just entry
}

func (p phase) isCritical() bool { return len(p.sections) > 0 }

// next returns the phase after p.
func (r *ring) next(p int) int { return (p + 1) % len(r.phases) }

// enters returns the sections that a copy enters as it leaves phase p.
func (r *ring) enters(p int) []int {
	return slices.DeleteFunc(slices.Clone(r.phases[r.next(p)].sections), func(s int) bool { return slices.Contains(r.phases[p].sections, s) })
}

// hasCritical reports whether any ring has a critical phase.
func (m *model) hasCritical() bool {
	return slices.ContainsFunc(m.rings, func(r ring) bool { return slices.ContainsFunc(r.phases, phase.isCritical) })
}

// The names of the results.
const (
	criticalName      = "critical"
	blockedPeriodName = "blockedPeriod"
)

func (a *agent) probabilityName(state int) string {
	return a.name + "." + a.states[state] + ".probability"
}
func (l *label) throughputName() string { return l.name + ".throughput" }
func (l *label) rateName() string       { return l.name + ".rate" }
func (r *ring) criticalName() string    { return r.name + "." + criticalName }
func (r *ring) lapRateName() string     { return r.name + ".lapRate" }

// probabilityName takes the index of a phase, from 0.
func (r *ring) probabilityName(p int) string {
	return r.name + "." + strconv.Itoa(p+1) + ".probability"
}

// Package markov is the kind of model that is a Markov chain with rewards, in discrete or continuous time.
//
// Both kinds of time come down to one picture: the chain visits a state, stays for a while, and moves on. In discrete
// time the stay is one step, or the state's duration; in continuous time it is exponential. A self-loop is a new visit.
// A recurrent class then has a long-run share of the visits and a long-run share of the time for each of its states,
// and every measure is the mean or the variance of a reward under weights that follow from those (measure.go).
//
// The shares come from the equilibrium of the whole chain (solve.go), or from that of the chain that is reduced to the
// states in which a condition holds (reduce.go). The translation (translate.go) walks the same picture in POOSL, by a
// plan that the chain's structure gives (plan.go).
//
// The definitions are those of B.D. Theelen, "Performance Modelling for System-Level Design" (2004), chapter 2.
package markov

import (
	"strconv"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// The methods.
const (
	direct    = "direct"
	reduction = "reduction"
)

// Kind is kind = "markov".
var Kind = kind.Kind{
	Name:  "markov",
	Title: "Markov chain",
	Empty: "format = 1\nkind = \"markov\"\n\nstates = []\n\ntransitions = []\n\nmeasures = []\n",
	Methods: []kind.Method{
		{Name: direct, Summary: "from the equilibrium of the whole chain"},
		{Name: reduction, Summary: "from the chain that is reduced to the states in which a condition holds"},
	},
	Read: read,
}

// StateElement names a state in the drawing.
func StateElement(name string) kind.Element { return kind.Element("state:" + name) }

// TransitionElement names a transition in the drawing, by its index in the file.
func TransitionElement(index int) kind.Element {
	return kind.Element("transition:" + strconv.Itoa(index))
}

// MeasureElement names a measure in the drawing.
func MeasureElement(name string) kind.Element { return kind.Element("measure:" + name) }

// MeasureTypes returns the values of a measure's "type".
func MeasureTypes() []string {
	return []string{"sample-average", "sample-variance", "time-average", "time-variance"}
}

type model struct {
	isContinuous bool
	states       []state
	transitions  []transition
	rewards      []*reward
	duration     *reward // of a step in discrete time; nil for 1
	measures     []measure
}

type state struct {
	name    string
	span    syntax.Span
	initial float64 // the probability of starting here
	exits   []int   // its transitions with a weight above 0
	total   float64 // of their weights
}

type transition struct {
	from, to int
	weight   float64 // a probability or a rate
	span     syntax.Span
}

// A reward has a value in every state: 0 where the file gives none.
type reward struct {
	name   string
	values map[int]float64
}

// holds reports whether a condition holds in a state. The nil condition holds in all.
func (r *reward) holds(s int) bool { return r == nil || r.values[s] == 1 }

type measure struct {
	name       string
	place      syntax.Place
	weighting  weighting
	isVariance bool
	reward     *reward
	condition  *reward // or nil
}

// A weighting says how much each visit counts towards a measure.
type weighting uint8

const (
	byVisit   weighting = iota // once, if the condition holds
	byStay                     // for as long as it lasts, if the condition holds
	byStretch                  // if the condition holds in the next visit, for all the time since it last held
)

// stay returns the mean length of a visit. That of a state with no way out is endless in continuous time,
// where any length gives the same averages.
func (m *model) stay(s int) float64 {
	switch {
	case m.isContinuous && m.states[s].total > 0:
		return 1 / m.states[s].total
	case m.duration != nil:
		return m.duration.values[s]
	}
	return 1
}

// moves gives the probabilities of the visit that follows one to s. A state with no way out is visited for ever.
func (m *model) moves(s int, to func(next int, probability float64)) {
	st := &m.states[s]
	if len(st.exits) == 0 {
		to(s, 1)
	}
	for _, i := range st.exits {
		to(m.transitions[i].to, m.transitions[i].weight/st.total)
	}
}

// weightKey returns the key under which a transition has its weight.
func (m *model) weightKey() string {
	if m.isContinuous {
		return "rate"
	}
	return "probability"
}

func (m *model) probabilityName(s int) string { return m.states[s].name + probabilitySuffix }

const probabilitySuffix = ".probability"

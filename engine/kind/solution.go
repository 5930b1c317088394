package kind

import (
	"io"
	"slices"

	"sojourn/engine/syntax"
)

// A Solution is what a solver has computed.
type Solution struct {
	Method     string
	Exact      bool    // false for a method that approximates
	States     int     // of the chain, or 0 if the method builds none
	Residual   float64 // of the balance equations
	Truncation float64 // an estimate of the probability that was cut off an infinite chain, or 0

	Values    []Value
	Facts     []Fact
	Classes   []Class // the recurrent classes, if there are several
	Deadlocks []Deadlock
	Notes     []string
	Warnings  []string
	Sections  []Section
	Series    []Series
	Marks     []Mark

	Chain   Chain    // for export, or nil
	Derived *Derived // or nil

	Requirements []Judgement // the engine fills these in
}

// Value returns the value of that name.
func (s *Solution) Value(name string) (Value, bool) {
	i := slices.IndexFunc(s.Values, func(v Value) bool { return v.Name == name })
	if i < 0 {
		return Value{}, false
	}
	return s.Values[i], true
}

// A Value is one result, named as the result of a run is. If it is NaN or infinite, the note says why.
type Value struct {
	Name     string
	Value    float64
	Note     string
	Headline bool // it is among the few that are shown first
}

// A Fact is a result that is not a number. Its key is a top-level key of the JSON report, such as throughputBottleneck.
type Fact struct{ Key, Label, Text string }

// A Class is a recurrent class of a chain: a set of states that is never left.
type Class struct {
	Name        string  // as in "Up, Down"; it may be ""
	Probability float64 // of ending in it
	States      int
	Period      int     // 1 if it is aperiodic
	Values      []Value // given that the model ends in it; one that only other classes list is 0
}

// A Deadlock is a reachable state in which nothing is enabled.
type Deadlock struct {
	Probability float64  // of ending in it
	Path        []Step   // a shortest way there
	Waiting     []string // who waits for what
}

// A Step is one move on the way to a [Deadlock].
type Step struct {
	Text    string       // for people: who does what
	Place   syntax.Place // may be nowhere
	Choices []int        // for a replay: the branch to take at each of the step's random choices
}

// A Section is a titled piece of a solution: text, then formulas, then a table. Each may be empty.
type Section struct {
	Title    string
	Text     string
	Formulas []string // one a line, in plain Unicode
	Columns  []string
	Rows     [][]string
}

// A Series is a curve, such as an estimate over the rounds of an iteration. Those with the same title share a plot.
type Series struct {
	Title, Name    string
	XLabel, YLabel string
	X, Y           []float64
}

// A Mark is what a solution shows on an element of the drawing.
type Mark struct {
	Element Element
	Lines   []string // a few words each
	Bar     float64  // from 0 to 1; 0 shows none
	Heat    float64  // from 0 to 1; 0 shows none
	Alarm   bool     // the element is a bottleneck, or the cause of a refusal
}

// A Chain is the Markov chain behind a solution.
type Chain interface {
	// WritePRISM writes the transitions in PRISM's explicit format.
	WritePRISM(w io.Writer) error
	// WriteMatrixMarket writes the matrix in Matrix Market's coordinate format.
	WriteMatrixMarket(w io.Writer) error
}

// A LabelledChain is a [Chain] with the files that PRISM reads beside the transitions.
type LabelledChain interface {
	Chain
	// WritePRISMStates writes the .sta file.
	WritePRISMStates(w io.Writer) error
	// WritePRISMLabels writes the .lab file.
	WritePRISMLabels(w io.Writer) error
	// RewardNames lists the state rewards. The names are distinct identifiers, and so can be parts of file names.
	RewardNames() []string
	// WritePRISMRewards writes the .srew file of a reward, by its index among the names.
	WritePRISMRewards(w io.Writer, reward int) error
}

// Derived is a model that a method makes on its way, such as a reduced chain. Its text is that of a TOML model.
type Derived struct{ Title, Text string }

// A Judgement says whether a value meets a requirement.
type Judgement struct {
	Requirement string // as in "Wait < 5"
	Name        string // of the value
	Value       float64
	Verdict     string // "met", "violated" or "undecided"
}

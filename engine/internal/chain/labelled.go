package chain

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// Labelled is a chain with what its states mean. It is the kind.LabelledChain of every solver.
// Its functions are called only when a file is written, so a solution that nobody exports pays nothing.
type Labelled struct {
	Chain     *Chain
	Time      Time
	Initial   []float64      // as Solve takes it
	Labels    func() []Label // may be nil
	Variables []Variable
	Rewards   []Reward
}

// A Variable is a part of the state, such as the number of jobs at a station.
type Variable struct {
	Name string
	In   func(state int) int
}

// A Reward is earned for each step in a state, or in continuous time for each unit of time.
type Reward struct {
	Name string
	In   func(state int) float64
}

// WritePRISM writes the .tra file.
func (l Labelled) WritePRISM(w io.Writer) error { return l.Chain.WritePRISM(w) }

// WriteMatrixMarket writes the generator, or in discrete time the probabilities.
func (l Labelled) WriteMatrixMarket(w io.Writer) error { return l.Chain.WriteMatrixMarket(w, l.Time) }

// WritePRISMStates writes the .sta file. Its first variable s is the number of the state, which tells apart those
// in which the others are equal.
func (l Labelled) WritePRISMStates(w io.Writer) error {
	return write(w, func(out *bufio.Writer) {
		fmt.Fprint(out, "(s")
		taken := identifiers{"s": true}
		for _, v := range l.Variables {
			fmt.Fprint(out, ",", taken.add(v.Name))
		}
		fmt.Fprintln(out, ")")
		for s := range l.Chain.States() {
			fmt.Fprintf(out, "%d:(%[1]d", s)
			for _, v := range l.Variables {
				fmt.Fprint(out, ",", v.In(s))
			}
			fmt.Fprintln(out, ")")
		}
	})
}

// WritePRISMLabels writes the .lab file.
func (l Labelled) WritePRISMLabels(w io.Writer) error {
	var labels []Label
	if l.Labels != nil {
		labels = l.Labels()
	}
	return l.Chain.WritePRISMLabels(w, l.Initial, labels)
}

// RewardNames returns an identifier for each reward.
func (l Labelled) RewardNames() []string {
	names, taken := make([]string, len(l.Rewards)), identifiers{}
	for i, r := range l.Rewards {
		names[i] = taken.add(r.Name)
	}
	return names
}

// WritePRISMRewards writes the .srew file of one reward.
func (l Labelled) WritePRISMRewards(w io.Writer, reward int) error {
	values := make([]float64, l.Chain.States())
	for s := range values {
		values[s] = l.Rewards[reward].In(s)
	}
	return WritePRISMRewards(w, values)
}

// identifiers holds those that are taken, in lower case, since some file systems tell no cases apart.
type identifiers map[string]bool

func (taken identifiers) add(name string) string {
	name = identifier(name)
	for taken[strings.ToLower(name)] {
		name += "_"
	}
	taken[strings.ToLower(name)] = true
	return name
}

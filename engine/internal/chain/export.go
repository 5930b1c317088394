package chain

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Time says what the weights of a chain are.
type Time int

// In discrete time the weights are probabilities, and in continuous time rates.
const (
	Discrete Time = iota
	Continuous
)

// write buffers what body prints, and gives the first error.
func write(w io.Writer, body func(out *bufio.Writer)) error {
	out := bufio.NewWriterSize(w, 1<<16)
	body(out)
	return out.Flush()
}

// writeEntries writes a head, given the number of entries, and the entries that row gives, with states counted from base.
// %v prints the fewest digits that read back as the same number.
func (c *Chain) writeEntries(w io.Writer, head string, base int, row func(int) ([]int32, []float64)) error {
	if c.fault != nil {
		return c.fault
	}
	entries := 0
	for s := range c.States() {
		to, _ := row(s)
		entries += len(to)
	}
	return write(w, func(out *bufio.Writer) {
		fmt.Fprintf(out, "%s %d\n", head, entries)
		for s := range c.States() {
			to, weights := row(s)
			for k, j := range to {
				fmt.Fprintf(out, "%d %d %v\n", s+base, int(j)+base, weights[k])
			}
		}
	})
}

// closedRow is Row, but a state without transitions gets a self-loop.
func (c *Chain) closedRow(s int) ([]int32, []float64) {
	if to, weights := c.Row(s); len(to) > 0 {
		return to, weights
	}
	return []int32{int32(s)}, []float64{1}
}

// generatorRow is a row of the generator, whose diagonal makes it add up to zero.
func (c *Chain) generatorRow(s int) ([]int32, []float64) {
	leaving := c.Leaving(s)
	if leaving == 0 {
		return nil, nil
	}
	to, weights := c.Row(s)
	at, loops := slices.BinarySearch(to, int32(s))
	after := at
	if loops {
		after++
	}
	return slices.Concat(to[:at], []int32{int32(s)}, to[after:]), slices.Concat(weights[:at], []float64{-leaving}, weights[after:])
}

// WriteMatrixMarket writes the matrix of transition probabilities, or in continuous time the generator.
func (c *Chain) WriteMatrixMarket(w io.Writer, time Time) error {
	what, row := "Transition probabilities of a discrete-time", c.closedRow
	if time == Continuous {
		what, row = "Generator of a continuous-time", c.generatorRow
	}
	head := fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n%% %s Markov chain, from row to column\n%d %[2]d", what, c.States())
	return c.writeEntries(w, head, 1, row)
}

// WritePRISM writes the .tra file of PRISM's explicit format, which is alike for both kinds of time.
// A state without transitions gets a self-loop, as PRISM would give it.
func (c *Chain) WritePRISM(w io.Writer) error {
	return c.writeEntries(w, fmt.Sprint(c.States()), 0, c.closedRow)
}

// A Label names a set of states.
type Label struct {
	Name   string
	States []int32
}

// WritePRISMLabels writes the .lab file: "init" for the states of an initial distribution as Solve takes it, "deadlock"
// for those without transitions, and then the labels, whose names become distinct identifiers.
func (c *Chain) WritePRISMLabels(w io.Writer, initial []float64, labels []Label) error {
	initial, err := c.distribution(initial)
	if err != nil {
		return err
	}
	of := make([][]int32, c.States())
	for s := range of {
		if initial[s] > 0 {
			of[s] = append(of[s], 0)
		}
		if c.start[s] == c.start[s+1] {
			of[s] = append(of[s], 1)
		}
	}
	return write(w, func(out *bufio.Writer) {
		fmt.Fprint(out, `0="init" 1="deadlock"`)
		taken := map[string]bool{"init": true, "deadlock": true}
		for k, label := range labels {
			name := identifier(label.Name)
			for taken[name] {
				name += "_"
			}
			taken[name] = true
			fmt.Fprintf(out, " %d=%q", k+2, name)
			for _, s := range label.States {
				of[s] = append(of[s], int32(k+2))
			}
		}
		fmt.Fprintln(out)
		for s, numbers := range of {
			if len(numbers) > 0 {
				fmt.Fprintf(out, "%d: %s\n", s, strings.Trim(fmt.Sprint(numbers), "[]"))
			}
		}
	})
}

func identifier(name string) string {
	if name == "" || '0' <= name[0] && name[0] <= '9' {
		name = "_" + name
	}
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, name)
}

// WritePRISMRewards writes a .srew file, with a reward for each state.
func WritePRISMRewards(w io.Writer, rewards []float64) error {
	earning := 0
	for _, r := range rewards {
		if r != 0 {
			earning++
		}
	}
	return write(w, func(out *bufio.Writer) {
		fmt.Fprintln(out, len(rewards), earning)
		for s, r := range rewards {
			if r != 0 {
				fmt.Fprintln(out, s, r)
			}
		}
	})
}

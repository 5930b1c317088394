package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/internal/peek"
	"sojourn/engine/syntax"
)

// A Scenario is a sequence diagram: messages that some instances are expected to exchange at some point of a run.
type Scenario struct {
	Name      string
	Lifelines []Lifeline
	Messages  []Exchange
}

// A Lifeline is an instance in a scenario. That of a cluster stands for every process inside it.
type Lifeline struct {
	Instance string // a dotted path from the system, with Stage[2] for a copy
	Class    string // for an instance that does not exist yet
}

// An Exchange is a message in a scenario.
type Exchange struct {
	From, To  string // the Instance of a lifeline
	Message   string
	Arguments []string // a constant must be equal, a name stands for one value throughout the scenario, and _ is any
	Condition string   // POOSL, over the names so far and the receiver's variables
	Time      string   // see ParseTiming
}

// AnyArgument is the argument that matches every value.
const AnyArgument = "_"

// Clone returns a copy that shares nothing.
func (s Scenario) Clone() Scenario {
	s.Lifelines, s.Messages = slices.Clone(s.Lifelines), slices.Clone(s.Messages)
	for i := range s.Messages {
		s.Messages[i].Arguments = slices.Clone(s.Messages[i].Arguments)
	}
	return s
}

// Equal reports whether two scenarios say the same.
func (s Scenario) Equal(t Scenario) bool {
	return s.Name == t.Name && slices.Equal(s.Lifelines, t.Lifelines) && slices.EqualFunc(s.Messages, t.Messages, func(a, b Exchange) bool {
		return a.From == b.From && a.To == b.To && a.Message == b.Message && slices.Equal(a.Arguments, b.Arguments) && a.Condition == b.Condition && a.Time == b.Time
	})
}

// Validate reports a message that is malformed, or that names no lifeline of the scenario.
func (s Scenario) Validate() error {
	for i, e := range s.Messages {
		err := e.Validate()
		for _, end := range []string{e.From, e.To} {
			if err == nil && s.lifeline(end) < 0 {
				err = fmt.Errorf("%q is not among the lifelines", end)
			}
		}
		if err != nil {
			return fmt.Errorf("message %d: %w", i+1, err)
		}
	}
	return nil
}

func (s Scenario) lifeline(instance string) int {
	return slices.IndexFunc(s.Lifelines, func(l Lifeline) bool { return l.Instance == instance })
}

// Validate reports a part that is malformed, whatever the model.
func (e Exchange) Validate() error {
	switch {
	case !syntax.IsName(e.Message):
		return fmt.Errorf("%q is no name for a message", e.Message)
	case e.From == e.To:
		return errors.New("an instance cannot send a message to itself")
	}
	for _, argument := range e.Arguments {
		if _, isConstant := syntax.ParseConstant(argument); !isConstant && argument != AnyArgument && !syntax.IsName(argument) {
			return fmt.Errorf("the argument %q must be a constant, a name, or _ for any value", argument)
		}
	}
	if e.Condition != "" {
		if _, err := peek.Parse(e.Condition); err != nil {
			return fmt.Errorf("in the condition: %w", err)
		}
	}
	_, err := ParseTiming(e.Time)
	return err
}

// A Timing is when a message may pass, both ends included.
type Timing struct {
	Relative bool // to the message before it
	From, To float64
}

// ParseTiming reads "" for any time, "5" or "2..4" for model time, and "+1.5" or "+1..2" for the time since the message before.
func ParseTiming(text string) (Timing, error) {
	rest, relative := strings.CutPrefix(strings.TrimSpace(text), "+")
	if rest == "" && !relative {
		return Timing{To: math.Inf(1)}, nil
	}
	first, last, isRange := strings.Cut(rest, "..")
	if !isRange {
		last = first
	}
	from, fromErr := strconv.ParseFloat(strings.TrimSpace(first), 64)
	to, toErr := strconv.ParseFloat(strings.TrimSpace(last), 64)
	if fromErr != nil || toErr != nil || !(0 <= from && from <= to) || math.IsInf(to, 0) {
		return Timing{}, fmt.Errorf("%q is no time: write 5 or 2..4, or +1.5 or +1..2 for the time since the message before", text)
	}
	return Timing{relative, from, to}, nil
}

// A Sighting says whether a run has shown a scenario.
type Sighting struct {
	Scenario string
	Seen     bool
	Time     float64 // of its last message, if it was seen
	Matched  []bool  // by message, in the attempt that came furthest
	Differed int     // the first message that differed or never came, or -1
	Text     string  // "seen at time 4.5", or what was expected and what came instead
}

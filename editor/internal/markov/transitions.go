package markov

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/markov"
)

var (
	transitionsPath = tomledit.Path{"transitions"}
	timePath        = tomledit.Path{"time"}
)

// weightKeys returns the key of a transition's weight in one kind of time, and in the other.
func weightKeys(time string) (own, other string) {
	if time == continuous {
		return "rate", "probability"
	}
	return "probability", "rate"
}

func (ch *chain) drawTransition(e drawn.Entry) {
	from, to := e.Text("from"), e.Text("to")
	key, other := weightKeys(ch.time)
	weight := e.Number("Probability", key, drawn.Probability)
	if ch.time == continuous {
		weight = e.Number("Rate", key, drawn.NotNegative)
	}
	link := drawn.Link{
		ID: transitionID(e.Index()), Title: fmt.Sprintf("Transition from %s to %s", from, to), Entry: e,
		From: states.ID(from), To: states.ID(to), Label: cmp.Or(e.Text(key), e.Text(other), "?"), Dashed: e.Text(key) == "0",
		Fields: []diagram.Field{weight, e.Choice("From", "from", ch.Declared(states)...), e.Choice("To", "to", ch.Declared(states)...)},
	}
	if e.Has(other) { // a fault, which the first field mends
		link.Fields[0] = e.Field(weight.Label, "", func(c *drawn.Change, text string) {
			_, err := ch.Evaluate(text)
			c.Fail(err)
			c.Set(e.Path(key), tomledit.Number(text))
			c.Remove(e.Path(other))
		})
	}
	if from != to {
		link.Actions = append(link.Actions, ch.Action("Reverse", func(c *drawn.Change) {
			c.Set(e.Path("from"), tomledit.String(to))
			c.Set(e.Path("to"), tomledit.String(from))
		}))
	}
	ch.Link(link)
}

func transitionID(index int) diagram.ID { return diagram.ID(markov.TransitionElement(index)) }

func (ch *chain) isState(id diagram.ID) bool {
	_, ok := ch.stateNames[id]
	return ok
}

func (ch *chain) connect(c *drawn.Change, from diagram.ID, to diagram.Spot) {
	target, isState := ch.stateNames[to.On]
	if !isState {
		target = ch.addState(c, to)
	}
	ch.addTransition(c, ch.stateNames[from], target)
}

// addTransition starts a probability at what is left of its state's 1, and lets the user type another.
func (ch *chain) addTransition(c *drawn.Change, from, to string) {
	key, _ := weightKeys(ch.time)
	weight := "1"
	if ch.time == discrete {
		weight = ch.remainder(from)
	}
	i := c.Add(transitionsPath, tomledit.Text("from", from), tomledit.Text("to", to), tomledit.Pair{Key: key, Value: tomledit.Number(weight)})
	c.Select(transitionID(i))
	c.Type()
}

// probabilities returns the sum of those out of a state, and their texts as terms of arithmetic.
func (ch *chain) probabilities(state string) (sum float64, terms []string, err error) {
	for _, t := range ch.exits[state] {
		text := t.Text("probability")
		p, err := ch.Evaluate(text)
		if err != nil {
			return 0, nil, fmt.Errorf("the probability from %s to %s: %w", state, t.Text("to"), err)
		}
		if !isNumber(text) && strings.ContainsAny(text, "+-") {
			text = "(" + text + ")"
		}
		sum, terms = sum+p, append(terms, text)
	}
	return sum, terms, nil
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

// total writes a sum: as a number if its terms are numbers, and else as arithmetic, which follows the parameters.
func total(value float64, terms []string, arithmetic string) string {
	for _, term := range terms {
		if !isNumber(term) {
			return arithmetic
		}
	}
	return strconv.FormatFloat(value, 'g', 12, 64)
}

func (ch *chain) remainder(state string) string {
	var texts []string
	for _, t := range ch.exits[state] {
		texts = append(texts, t.Text("probability"))
	}
	return ch.Remainder(texts)
}

func (ch *chain) normalise(c *drawn.Change, state string) {
	sum, terms, err := ch.probabilities(state)
	if c.Fail(err); err != nil || sum == 0 || math.Abs(sum-1) < drawn.Rounding {
		return
	}
	divisor := total(sum, terms, "("+strings.Join(terms, " + ")+")")
	for i, t := range ch.exits[state] {
		text := terms[i] + "/" + divisor
		if p, err := ch.Evaluate(text); err == nil && isNumber(divisor) && math.Abs(p*1e6-math.Round(p*1e6)) < drawn.Rounding*p*1e6 {
			text = strconv.FormatFloat(p, 'g', 12, 64)
		} else if len(terms) == 1 {
			text = "1"
		}
		c.Set(t.Path("probability"), tomledit.Number(text))
	}
}

// setTime keeps the numbers of the transitions, so that changing back loses nothing.
func (ch *chain) setTime(c *drawn.Change, time string) {
	if time != discrete && time != continuous {
		c.Fail(fmt.Errorf("the time is %s or %s", discrete, continuous))
		return
	}
	key, other := weightKeys(time)
	for _, t := range ch.transitions {
		if t.Has(other) && !t.Has(key) {
			c.RenameKey(t.Path(other), key)
		}
	}
	if ch.Root.Has("time") || len(ch.transitions) == 0 {
		c.Set(timePath, tomledit.String(time))
	}
	if time == continuous {
		c.Remove(ch.Root.Path("duration"))
	}
	if len(ch.transitions) > 0 {
		c.Say(fmt.Sprintf("Each %s is now a %s, with the same number.", other, key))
	}
}

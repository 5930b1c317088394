package agents

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/agents"
)

var labelNames = drawn.Names{What: "label", Prefix: "label:", Used: []string{"arcs.*.label"}}

// passive stands where a passive arc has no rate. The literature's ⊤ is not in the diagram's font.
const passive = "passive"

func arcID(index int) diagram.ID { return diagram.ID(agents.ArcElement(index)) }

// inscription returns what stands on an arc: "3" if it is local, "a, 3" if it is active, and "a, passive".
func inscription(label, rate string) string {
	if label == "" {
		return rate
	}
	return label + ", " + cmp.Or(rate, passive)
}

// parseInscription also takes a word alone for a passive label, unless it is a parameter.
func (dr *drawing) parseInscription(text string) (label, rate string) {
	if label, rate, ok := strings.Cut(text, ","); ok && !strings.Contains(label, "(") {
		if rate = strings.TrimSpace(rate); slices.Contains([]string{passive, "⊤", "T", "?"}, rate) && !dr.isParameter(rate) {
			rate = ""
		}
		return strings.TrimSpace(label), rate
	}
	isWord := strings.IndexFunc(text, unicode.IsLetter) == 0 &&
		!strings.ContainsFunc(text, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if isWord && !dr.isParameter(text) {
		return text, ""
	}
	return "", text
}

func (dr *drawing) isParameter(name string) bool {
	return slices.Contains(dr.Root.Keys("parameters"), name)
}

func (dr *drawing) drawArc(a *agent, e drawn.Entry) {
	from, to, label, rate := e.Text("from"), e.Text("to"), e.Text("label"), e.Text("rate")
	link := drawn.Link{ID: arcID(e.Index()), Entry: e, From: stateID(a.name, from), To: stateID(a.name, to), Label: cmp.Or(inscription(label, rate), "?")}
	role := "Local"
	switch {
	case label != "" && rate != "":
		role, link.Color = "Active", colors.Warning
	case label != "":
		role, link.Color, link.Dashed = "Passive", colors.Success, true
	}
	link.Title = fmt.Sprintf("%s arc of %s from %s to %s", role, a.name, from, to)

	whole := e.Field("Arc", inscription(label, rate), func(c *drawn.Change, text string) {
		label, rate := dr.parseInscription(text)
		dr.setArc(c, e, label, rate)
	})
	whole.Example, whole.Help = "a, 3", "A rate alone is a local arc, a label with a rate an active one, and a label alone a passive one."
	link.Fields = []diagram.Field{
		whole,
		drawn.Help(e.Field("Label", label, func(c *drawn.Change, text string) { dr.setArc(c, e, text, rate) }),
			"A label is active in one agent and passive in another. Their arcs fire together, or neither does."),
		drawn.Help(e.Field("Rate", rate, func(c *drawn.Change, text string) { dr.setArc(c, e, label, text) }),
			"Without a rate, a labelled arc is passive: it takes the rate of its partner."),
		a.endField(e, "From", "from"), a.endField(e, "To", "to"),
	}
	if from != to {
		link.Actions = append(link.Actions, dr.Action("Reverse", func(c *drawn.Change) {
			a.list(c, a.states)
			c.Set(e.Path("from"), tomledit.String(to))
			c.Set(e.Path("to"), tomledit.String(from))
		}))
	}
	dr.Link(link)
}

func (a *agent) endField(e drawn.Entry, label, key string) diagram.Field {
	f := e.Field(label, e.Text(key), func(c *drawn.Change, state string) {
		if !a.named[state] {
			c.Fail(fmt.Errorf("%s has no state %q", a.name, state))
		}
		a.list(c, a.states)
		c.Set(e.Path(key), tomledit.String(state))
	})
	f.Control, f.Choices = diagram.Choice, a.states
	return f
}

func (dr *drawing) setArc(c *drawn.Change, e drawn.Entry, label, rate string) {
	if label == "" && rate == "" {
		c.Fail(errors.New("an arc needs a rate, a label or both, as in 3, a or a, 3"))
	}
	if label == "" {
		c.Remove(e.Path("label"))
	} else if label != e.Text("label") {
		c.Set(e.Path("label"), tomledit.String(label))
	}
	if rate == "" {
		c.Remove(e.Path("rate"))
	} else if rate != e.Text("rate") {
		x, err := dr.Evaluate(rate)
		if c.Fail(err); x < 0 {
			c.Fail(fmt.Errorf("a rate must not be negative, and this is %g", x))
		}
		c.Set(e.Path("rate"), tomledit.Number(rate))
	}
}

// addArc adds a local arc, and lets the user type what it should be.
func (a *agent) addArc(c *drawn.Change, from, to string) {
	rate := tomledit.Pair{Key: "rate", Value: tomledit.Number("1")}
	c.Select(arcID(c.Add(tomledit.Path{"arcs"}, tomledit.Text("agent", a.name), tomledit.Text("from", from), tomledit.Text("to", to), rate)))
	c.Type()
}

func (dr *drawing) addLabelFields() {
	var fields []diagram.Field
	for _, name := range dr.Declared(labelNames) {
		fields = append(fields, dr.Field(name, name, func(c *drawn.Change, to string) { c.Rename(labelNames, name, to) }))
	}
	drawn.HelpOnce(fields, "Type over a label to rename it on all of its arcs.")
	dr.Fields = append(dr.Fields, drawn.Group("Labels", fields...)...)
}

package pefsm

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/kind"
	"sojourn/engine/pefsm"
)

var (
	transitionsPath = tomledit.Path{"transitions"}
	transitionNames = drawn.Names{What: "transition", Prefix: "named:", Declared: "transitions.*.name"}
	// labelKeys are the numbers of a transition, in the order of its label.
	labelKeys = []string{probability, rate, "wait", "service"}
)

const (
	timeHelp = "A number is a constant. Or write exp(mean), uniform(low, high), erlang(phases, mean) or hyperexp(p, mean1, mean2)."
	// leastToShare is the number of transitions from which a value that all have is written once.
	leastToShare = 6
	labelWidth   = 26 // characters, up to which terms share a line
)

func transitionID(index int) diagram.ID { return diagram.ID(pefsm.TransitionElement(index)) }

func (m *machine) findShared() {
	for _, key := range labelKeys {
		differs := func(e drawn.Entry) bool { return !e.Has(key) || e.Text(key) != m.transitions[0].Text(key) }
		if len(m.transitions) >= leastToShare && !slices.ContainsFunc(m.transitions, differs) {
			m.shared = append(m.shared, key)
		}
	}
}

func term(e drawn.Entry, key string) string {
	if key == probability {
		return "p " + e.Text(key)
	}
	return key + " " + e.Text(key)
}

func nameOf(e drawn.Entry) string { return cmp.Or(e.Text("name"), "T"+strconv.Itoa(e.Index())) }

func (m *machine) label(e drawn.Entry) string {
	lines := []string{nameOf(e)}
	if messages := cmp.Or(e.Text("input"), "-") + " / " + cmp.Or(e.Text("output"), "-"); messages != "- / -" {
		lines[0] += ": " + messages
	}
	for _, key := range labelKeys {
		if !e.Has(key) || slices.Contains(m.shared, key) {
			continue
		}
		if last, text := len(lines)-1, term(e, key); last > 0 && len(lines[last])+len(text) <= labelWidth {
			lines[last] += ", " + text
		} else {
			lines = append(lines, text)
		}
	}
	return strings.Join(lines, "\n")
}

func (m *machine) drawTransition(e drawn.Entry) {
	from, to := e.Text("from"), e.Text("to")
	link := drawn.Link{
		ID: transitionID(e.Index()), Title: fmt.Sprintf("Transition %s from %s to %s", nameOf(e), from, to), Entry: e, Names: &transitionNames,
		From: states.ID(from), To: states.ID(to), Label: m.label(e), Dashed: e.Text(probability) == "0" || e.Text(rate) == "0",
		Fields: slices.Concat(m.weightFields(e), drawn.Group("Times", m.timeFields(e)...), drawn.Group("Messages",
			drawn.Example(e.Line("Input", "input", m.checkMessage), "none", "The message that starts it."),
			drawn.Example(e.Line("Output", "output", m.checkMessage), "none", "The message that it gives when its service ends."),
		), drawn.Group("Transition", m.nameField(e), m.endField(e, "From", "from"), m.endField(e, "To", "to"))),
	}
	if from != to {
		link.Actions = append(link.Actions, m.Action("Reverse", func(c *drawn.Change) {
			c.Set(e.Path("from"), tomledit.String(to))
			c.Set(e.Path("to"), tomledit.String(from))
			m.keepStates(c, nil)
		}))
	}
	m.Link(link)
}

func (m *machine) checkMessage(text string) error {
	if text == "" || text == "-" {
		return nil
	}
	return m.Read(tomledit.String(text), func(f kind.Field) { f.Name() })
}

func (m *machine) nameField(e drawn.Entry) diagram.Field {
	return drawn.Example(e.Line("Name", "name", func(name string) error {
		if slices.Contains(m.Declared(transitionNames), name) {
			return fmt.Errorf("another transition is already named %s", name)
		}
		return m.checkMessage(name)
	}), "T"+strconv.Itoa(e.Index()), "Its results start with this.")
}

func (m *machine) endField(e drawn.Entry, label, key string) diagram.Field {
	f := e.Field(label, e.Text(key), func(c *drawn.Change, name string) {
		if m.byID[states.ID(name)] == nil {
			c.Fail(fmt.Errorf("there is no state %q", name))
		}
		c.Set(e.Path(key), tomledit.String(name))
		m.keepStates(c, nil)
	})
	f.Control, f.Choices = diagram.Choice, m.Declared(states)
	return f
}

func (m *machine) timeFields(e drawn.Entry) []diagram.Field {
	field := func(label, key, help string) diagram.Field {
		return drawn.Example(e.Field(label, e.Text(key), func(c *drawn.Change, text string) {
			if text == "" {
				c.Remove(e.Path(key))
				return
			}
			c.Fail(m.Read(tomledit.Number(text), func(f kind.Field) { f.Time() }))
			c.Set(e.Path(key), tomledit.Number(text))
		}), "0", help+" "+timeHelp)
	}
	fields := []diagram.Field{field("Service", "service", "How long the machine works on the message.")}
	if e.Has("wait") || !m.isBeta && !e.Has(rate) { // with a stream, the wait is a result
		fields = append(fields, field("Wait", "wait", "How long the machine idles before the message comes."))
	}
	return fields
}

func (m *machine) isState(id diagram.ID) bool { return m.byID[id] != nil }

func (m *machine) connect(c *drawn.Change, from diagram.ID, to diagram.Spot) {
	if target := m.byID[to.On]; target != nil {
		m.addTransition(c, m.byID[from], target.name)
	} else {
		m.addTransition(c, m.byID[from], m.addState(c, to))
	}
}

// addTransition gives an asynchronous state another rate, and any other state what is left of its probability.
func (m *machine) addTransition(c *drawn.Change, from *state, to string) {
	weight := tomledit.Pair{Key: probability, Value: tomledit.Number(m.Remainder(probabilities(from.drawn)))}
	if len(from.drawn) == 0 && len(from.streamed) > 0 {
		weight = tomledit.Pair{Key: rate, Value: tomledit.Number(from.streamed[len(from.streamed)-1].Text(rate))}
	} else if len(from.drawn) == 1 && !from.drawn[0].Has(probability) { // only a sole transition may go without
		c.Set(from.drawn[0].Path(probability), tomledit.Number("1"))
	}
	c.Select(transitionID(c.Add(transitionsPath, tomledit.Text("from", from.name), tomledit.Text("to", to), weight)))
	c.Type()
}

package pefsm

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
)

func (m *machine) weightFields(e drawn.Entry) []diagram.Field {
	key, weight := probability, drawn.Example(e.Number("Probability", probability, drawn.Probability, drawn.Optional), "1", "The chance of taking it from its state.")
	if e.Has(rate) {
		key, weight = rate, drawn.Help(e.Number("Rate", rate, drawn.NotNegative), "Of the Poisson stream of its messages, which queue until the machine takes them.")
	} else if m.isBeta {
		return []diagram.Field{weight}
	}
	by := e.Field("Taken by", key, func(c *drawn.Change, key string) { m.switchWeight(c, e, key) })
	by.Control, by.Choices = diagram.Choice, []string{probability, rate}
	return []diagram.Field{weight, drawn.Help(by, "A synchronous transition has a probability and a wait. An asynchronous one has a rate.")}
}

func probabilities(transitions []drawn.Entry) (texts []string) {
	for _, e := range transitions {
		texts = append(texts, cmp.Or(e.Text(probability), "1"))
	}
	return texts
}

// switchWeight makes one transition synchronous or asynchronous, and gives its state a share just while it is mixed.
func (m *machine) switchWeight(c *drawn.Change, e drawn.Entry, key string) {
	s := m.byID[states.ID(e.Text("from"))]
	fellows, old, text := s.streamed, rate, m.Remainder(probabilities(s.drawn))
	if key == rate {
		fellows, old, text = s.drawn, probability, cmp.Or(e.Text(probability), "1")
		if e.Has("wait") {
			c.Remove(e.Path("wait"))
			c.Say("The wait is now a result, since the messages come from a stream.")
		}
	} else if key != probability {
		c.Fail(fmt.Errorf("a transition is taken by %s or by %s", probability, rate))
		return
	}
	if e.Has(old) && !e.Has(key) {
		c.RenameKey(e.Path(old), key)
	} else {
		c.Remove(e.Path(old))
	}
	c.Set(e.Path(key), tomledit.Number(text))
	if len(fellows) == 1 {
		s.dropShare(c)
	} else if !s.entry.Has("synchronous") {
		m.setShare(c, s, "0.5")
	}
}

// ratesToProbabilities keeps the chance of each transition out of a state.
func (m *machine) ratesToProbabilities(c *drawn.Change, s *state) {
	if len(s.streamed) == 0 {
		return
	}
	var rates []string
	for _, e := range s.streamed {
		rates = append(rates, grouped(e.Text(rate)))
	}
	sum, own, rest := grouped(strings.Join(rates, " + ")), "", ""
	if s.isMixed() {
		share := grouped(cmp.Or(s.entry.Text("synchronous"), "0.5"))
		own, rest = share+" * ", "(1 - "+share+") * "
		for i, p := range probabilities(s.drawn) {
			c.Set(s.drawn[i].Path(probability), tomledit.Number(own+grouped(p)))
		}
	}
	for i, e := range s.streamed {
		text := rates[i] + " / " + sum
		if !slices.ContainsFunc(rates, func(r string) bool { return r != rates[0] }) {
			text = strings.TrimSuffix(fmt.Sprintf("1/%d", len(rates)), "/1")
		}
		c.Remove(e.Path(probability))
		c.RenameKey(e.Path(rate), probability)
		c.Set(e.Path(probability), tomledit.Number(rest+text))
	}
	s.dropShare(c)
}

// grouped makes arithmetic safe to use as a factor.
func grouped(text string) string {
	if strings.ContainsAny(text, "+-*/^") {
		return "(" + text + ")"
	}
	return text
}

package sequence

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A cast relates the lifelines of a scenario to the instances of a model.
type cast struct {
	*outline
	scenario  engine.Scenario
	paths     []path   // by lifeline; nil for one whose name is malformed
	processes [][]path // by lifeline, without those that a deeper lifeline stands for
}

func newCast(o *outline, s engine.Scenario) *cast {
	c := &cast{o, s, make([]path, len(s.Lifelines)), make([][]path, len(s.Lifelines))}
	for i, l := range s.Lifelines {
		c.paths[i], _ = parsePath(l.Instance) // lifelineProblem reports it
	}
	for i, p := range c.paths {
		if p == nil {
			continue
		}
		for _, q := range append(o.inside(p), p) {
			if o.classAt(q).isProcess() && !slices.ContainsFunc(c.paths, func(deeper path) bool { return len(deeper) > len(p) && deeper.holds(q) }) {
				c.processes[i] = append(c.processes[i], q)
			}
		}
	}
	return c
}

func indexOfLifeline(s engine.Scenario, instance string) int {
	return slices.IndexFunc(s.Lifelines, func(l engine.Lifeline) bool { return l.Instance == instance })
}

func (c *cast) exists(lifeline int) bool { return c.instance(c.paths[lifeline]) != nil }

// className returns the class that the instance has, or else the one that it is to get.
func (c *cast) className(lifeline int) string {
	p := c.paths[lifeline]
	if in := c.instance(p); in != nil {
		return in.Class.Name
	} else if named := c.scenario.Lifelines[lifeline].Class; named != "" || p == nil {
		return named
	}
	return p.last().name
}

func (c *cast) placeOf(lifeline int) syntax.Place {
	if p := c.paths[lifeline]; c.exists(lifeline) {
		return c.classAt(p.parent()).file.Source.At(c.instance(p).Span)
	}
	return syntax.Place{}
}

func (c *cast) standsOf(instance string, test func(offer) bool) []stand {
	if i := indexOfLifeline(c.scenario, instance); i >= 0 {
		return c.stands(c.processes[i], test)
	}
	return nil
}

// lifelineProblem says why there can be no such instance, whatever is added to the model.
func (c *cast) lifelineProblem(lifeline int) error {
	instance := c.scenario.Lifelines[lifeline].Instance
	p, err := parsePath(instance)
	if indexOfLifeline(c.scenario, instance) != lifeline {
		return fmt.Errorf("%s has two lifelines", instance)
	}
	for depth, s := range p {
		here := p[:depth+1]
		switch in := c.instance(here); {
		case c.classAt(here.parent()).isProcess():
			return fmt.Errorf("%s is a process, so it has no instances inside", here.parent())
		case in == nil && s.index != "":
			return fmt.Errorf("the model has no multiple %s: add it in the structure diagram", s.name)
		case s.index != "" && len(in.Ranges) == 0:
			return fmt.Errorf("%s is a single instance, so it takes no index", s.name)
		case s.index != "" && len(in.Ranges) != strings.Count(s.index, ",")+1:
			return fmt.Errorf("a copy of %s has %s", s.name, counted(len(in.Ranges), "index", "indices"))
		}
	}
	return err
}

// A finding is what the model has for a message.
type finding struct {
	place   syntax.Place // the send statement, or else the receive statement
	problem string       // why the model cannot pass it
}

func (c *cast) examine(e engine.Exchange) finding {
	if err := e.Validate(); err != nil {
		return finding{problem: err.Error()}
	}
	senders, receivers := c.standsOf(e.From, offerOf(e, true).is), c.standsOf(e.To, offerOf(e, false).is)
	pairs := c.meetings(senders, receivers)
	if i := slices.IndexFunc(pairs, func(p [2]stand) bool { return p[0].isUsed() && p[1].isUsed() }); i >= 0 {
		return finding{place: pairs[i][0].use}
	}
	if len(pairs) > 0 {
		senders, receivers = pairs[0][:1], pairs[0][1:]
	}
	var f finding
	both := slices.Concat(senders, receivers)
	if i := slices.IndexFunc(both, stand.isUsed); i >= 0 {
		f.place = both[i].use
	}
	switch {
	case len(senders) == 0:
		f.problem = c.lack(e.From, offerOf(e, true))
	case len(receivers) == 0:
		f.problem = c.lack(e.To, offerOf(e, false))
	case len(pairs) == 0:
		f.problem = fmt.Sprintf("no channel joins %s and %s", senders[0].socket(), receivers[0].socket())
	case !senders[0].isUsed():
		f.problem = fmt.Sprintf("no method of %s sends %s", c.classAt(senders[0].at).name, senders[0].signature())
	default:
		f.problem = fmt.Sprintf("no method of %s receives %s", c.classAt(receivers[0].at).name, receivers[0].signature())
	}
	return f
}

// lack says why a lifeline does not offer a message.
func (c *cast) lack(instance string, wanted offer) string {
	i, verb := indexOfLifeline(c.scenario, instance), "receives"
	if i < 0 {
		return instance + " is not among the lifelines"
	} else if !c.exists(i) {
		return instance + " is not in the model yet"
	} else if wanted.send {
		verb = "sends"
	}
	var names []string
	for _, s := range c.standsOf(instance, func(f offer) bool { return f.send == wanted.send }) {
		if s.message == wanted.message {
			return fmt.Sprintf("%s %s %s with %s, not %d", instance, verb, s.message, counted(s.arity, "argument", "arguments"), wanted.arity)
		}
		names = append(names, s.message)
	}
	return fmt.Sprintf("%s %s no message %s%s", instance, verb, wanted.message, engine.Suggest(wanted.message, names))
}

// suggestions returns what could go from one lifeline to another, as in Job(_): what channels carry, then the rest that either offers.
func (c *cast) suggestions(from, to string) (carried, others []engine.Exchange) {
	senders, receivers := c.standsOf(from, func(f offer) bool { return f.send }), c.standsOf(to, func(f offer) bool { return !f.send })
	seen := make(map[string]bool)
	add := func(list *[]engine.Exchange, s stand) {
		e := engine.Exchange{From: from, To: to, Message: s.message, Arguments: slices.Repeat([]string{engine.AnyArgument}, s.arity)}
		if !seen[callText(e)] {
			seen[callText(e)], *list = true, append(*list, e)
		}
	}
	for _, pair := range c.meetings(senders, receivers) {
		add(&carried, pair[0])
	}
	for _, s := range slices.Concat(senders, receivers) {
		add(&others, s)
	}
	return carried, others
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

package sequence

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/engine"
)

func (c *chart) lifelineElement(i int) diagram.Element {
	l := c.scenario.Lifelines[i]
	instance := diagram.Field{
		Label: "Instance", Value: l.Instance, Example: "Server", Help: "A path from the system, such as Router.Input or Stage[2]. It need not exist yet.",
		Set: func(text string) (diagram.ID, error) { return c.setHead(i, text+":"+l.Class) },
	}
	for _, p := range c.unshown() {
		instance.Choices = append(instance.Choices, p.String())
	}
	class := diagram.Field{Label: "Class", Value: c.className(i)}
	if !c.exists(i) {
		class.Help = "The class that Generate gives the instance. It need not exist yet."
		class.Choices = slices.DeleteFunc(slices.Sorted(maps.Keys(c.classes)), func(name string) bool { return name == "" })
		class.Set = func(text string) (diagram.ID, error) { return c.setHead(i, l.Instance+":"+text) }
	}
	e := diagram.Element{ID: lifelineID(l.Instance), Title: "Lifeline " + l.Instance, Place: c.placeOf(i), Fields: []diagram.Field{instance, class}}
	if k := c.classAt(c.paths[i]); c.exists(i) && k.isProcess() {
		e.Opens = diagram.Subject{Kind: diagram.Statechart, Name: k.name}
	} else if c.exists(i) && k.isCluster() {
		e.Opens = diagram.Subject{Kind: diagram.Structure, Name: k.name}
	}
	return e
}

func (c *chart) headField(i int) diagram.Field {
	return diagram.Field{
		Label: "Lifeline", Value: headText(c.settled(c.scenario.Lifelines[i])), Example: "Server : Printer",
		Set: func(text string) (diagram.ID, error) {
			if l, err := readHead(text); err == nil && l != c.settled(l) {
				p, _ := parsePath(l.Instance) // readHead has read it
				if class := c.instance(p).Class.Name; class != l.Class {
					return "", fmt.Errorf("%s is an instance of %s in the model", l.Instance, class)
				}
			}
			return c.setHead(i, text)
		},
	}
}

// settled drops the class of an instance that exists, since the model says what it is.
func (c *chart) settled(l engine.Lifeline) engine.Lifeline {
	if p, _ := parsePath(l.Instance); c.instance(p) != nil {
		l.Class = ""
	}
	return l
}

// setHead makes a lifeline stand for another instance. It renames nothing in the model.
func (c *chart) setHead(i int, text string) (diagram.ID, error) {
	l, err := readHead(text)
	if err != nil {
		return "", err
	}
	if other := indexOfLifeline(c.scenario, l.Instance); other >= 0 && other != i {
		return "", fmt.Errorf("%s has a lifeline already", l.Instance)
	}
	r := c.revise()
	r.renamed[r.Lifelines[i].Instance], r.Lifelines[i] = l.Instance, c.settled(l)
	for j, e := range r.Messages {
		r.Messages[j].From, r.Messages[j].To = r.nameOf(e.From), r.nameOf(e.To)
	}
	_, err = c.save("Edit Lifeline", r)
	return lifelineID(l.Instance), err
}

// editMessage returns the setter of a field of a message.
func (c *chart) editMessage(i int, change func(e *engine.Exchange, text string) error) func(string) (diagram.ID, error) {
	return func(text string) (diagram.ID, error) {
		r := c.revise()
		err := change(&r.Messages[i], strings.TrimSpace(strings.NewReplacer("\r", "", "\n", " ").Replace(text)))
		if err == nil {
			err = r.Messages[i].Validate()
		}
		if err == nil {
			_, err = c.save("Edit Message", r)
		}
		return messageID(i), err
	}
}

func (c *chart) callChoices(e engine.Exchange) []string {
	key := [2]string{e.From, e.To}
	if _, known := c.calls[key]; !known {
		c.calls[key] = nil
		for _, suggested := range slices.Concat(c.suggestions(e.From, e.To)) {
			c.calls[key] = append(c.calls[key], callText(suggested))
		}
	}
	return c.calls[key]
}

func (c *chart) labelField(i int) diagram.Field {
	e := c.scenario.Messages[i]
	return diagram.Field{Label: "Message", Value: labelText(e), Example: "Ack(n) [n = 1] @ +2", Choices: c.callChoices(e), Set: c.editMessage(i, readLabel)}
}

func (c *chart) messageElement(i int, found finding) diagram.Element {
	e := c.scenario.Messages[i]
	var instances []string
	for _, l := range c.scenario.Lifelines {
		instances = append(instances, l.Instance)
	}
	// Choosing the other end turns the message around.
	setEnd := func(this, other *string, instance string) error {
		if !slices.Contains(instances, instance) {
			return fmt.Errorf("%q is not among the lifelines", instance)
		} else if instance == *other {
			*other = *this
		}
		*this = instance
		return nil
	}
	return diagram.Element{ID: messageID(i), Title: fmt.Sprintf("Message %d: %s", i+1, e.Message), Place: found.place, Fields: []diagram.Field{
		{
			Label: "Message", Value: callText(e), Example: "Ack(n)", Choices: c.callChoices(e), Set: c.editMessage(i, readCall),
			Help: "An argument is a constant that must be equal, a name that stands for one value throughout, or _ for any value.",
		}, {
			Label: "From", Value: e.From, Control: diagram.Choice, Choices: instances,
			Set: c.editMessage(i, func(e *engine.Exchange, text string) error { return setEnd(&e.From, &e.To, text) }),
		}, {
			Label: "To", Value: e.To, Control: diagram.Choice, Choices: instances,
			Set: c.editMessage(i, func(e *engine.Exchange, text string) error { return setEnd(&e.To, &e.From, text) }),
		}, {
			Label: "Condition", Value: e.Condition, Example: "n = 1", Help: "An expression over the names so far and the receiver's variables.",
			Set: c.editMessage(i, func(e *engine.Exchange, text string) error { e.Condition = text; return nil }),
		}, {
			Label: "Time", Value: e.Time, Example: "any", Help: "5 or 2..4 in model time, or +1.5 or +1..2 after the message before.",
			Set: c.editMessage(i, func(e *engine.Exchange, text string) error { e.Time = text; return nil }),
		},
	}}
}

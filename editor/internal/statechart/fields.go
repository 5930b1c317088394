package statechart

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// field gives a field the edit that sets it, which is not made for the value that it has.
func (e *editor) field(id diagram.ID, f diagram.Field, set func(c *change, value string) (diagram.ID, error)) diagram.Field {
	f.Set = func(value string) (now diagram.ID, err error) {
		if value = strings.TrimSpace(value); value == f.Value {
			return id, nil
		}
		err = e.edit("Change "+f.Label, func(c *change) error {
			now, err = set(c, value)
			return err
		})
		return now, err
	}
	return f
}

func (e *editor) targets(initial bool) (names []string) {
	for _, v := range e.chart.vertices {
		if v.kind == stateVertex && len(v.state.method.Outputs) == 0 && (!initial || v.scope == initialID) {
			names = append(names, string(v.id))
		}
	}
	return names
}

func (e *editor) whole() diagram.Element {
	c, first := e.chart, ""
	if t := c.transition(transitionID(initialID, 0)); t != nil {
		first = string(t.to.id)
	}
	el := diagram.Element{Title: "Statechart of " + c.class, Place: c.lineage[0].File.Source.At(c.decl().Name.Span)}
	if states := e.targets(true); len(states) > 0 {
		el.Fields = append(el.Fields, e.field("", diagram.Field{Label: "Initial state", Value: first, Control: diagram.Choice, Choices: states},
			func(c *change, value string) (diagram.ID, error) { return "", c.setInitial(diagram.ID(value)) }))
	}
	el.Fields = append(el.Fields, e.initialActionField(""))
	const group = "Variables"
	for _, v := range c.decl().Variables {
		_, value := c.initialValue(v.Name.Name)
		el.Fields = append(el.Fields, e.field("", diagram.Field{Group: group, Label: v.Name.Name, Help: v.Type.Name + ": its value on the initial transition", Value: value},
			func(c *change, value string) (diagram.ID, error) { return "", c.initialise(v.Name.Name, value) }))
	}
	el.Fields = append(el.Fields, e.field("", diagram.Field{Group: group, Label: "New variable", Example: "Count := 0", Help: "Name := value, or Name : Class := value"},
		func(c *change, value string) (diagram.ID, error) { return "", c.declare(value) }))
	return el
}

func (e *editor) initialActionField(id diagram.ID) diagram.Field {
	f := diagram.Field{Label: "Initial action", Value: joined(e.chart.initialAction()), Example: "Count := 0", Help: "Done once, before the initial state"}
	return e.field(id, f, func(c *change, value string) (diagram.ID, error) {
		action, err := parseSteps("an action", strings.TrimPrefix(value, "/"))
		if err != nil {
			return "", err
		}
		return id, c.setInitialAction(action)
	})
}

func (v *vertex) title() string {
	switch v.kind {
	case stateVertex:
		return v.state.name()
	case choiceVertex:
		return "a choice in " + v.state.name()
	case junctionVertex:
		return "a junction in " + v.state.name()
	case endVertex:
		return "the end of " + v.state.name()
	case regionVertex:
		return "a region of " + v.state.name()
	case missingVertex:
		name, _, _ := strings.Cut(string(v.id), "/")
		return name
	}
	return "the start"
}

func (e *editor) vertexElement(v *vertex) diagram.Element {
	title := v.title()
	el, s := diagram.Element{ID: v.id, Title: strings.ToUpper(title[:1]) + title[1:]}, v.state
	switch v.kind {
	case stateVertex:
		return e.stateElement(v)
	case initialVertex:
		if s == nil {
			el.Fields = []diagram.Field{e.initialActionField(v.id)}
			call, in := e.chart.initCall()
			el.Place = in.Source.At(call.Span)
		}
	case choiceVertex:
		el.Place = s.file.Source.At(v.fork.span())
		if subject := v.fork.subject; subject != nil {
			el.Fields = []diagram.Field{e.field(v.id, diagram.Field{Label: "Switch on", Value: flat(s.file, subject)}, func(c *change, value string) (diagram.ID, error) {
				own, err := c.ownVertex(v.id)
				if _, invalid := draft.ParseValue(value); err != nil || invalid != nil {
					return "", errors.Join(err, invalid)
				}
				c.put(own.fork.subject.Extent(), value)
				return v.id, nil
			})}
		}
	}
	return el
}

func (e *editor) stateElement(v *vertex) diagram.Element {
	s, id := v.state, v.id
	el := diagram.Element{ID: id, Title: "State " + s.name(), Place: s.file.Source.At(s.method.Span)}
	el.Fields = []diagram.Field{
		e.field(id, diagram.Field{Label: "Name", Value: s.name()}, func(c *change, value string) (diagram.ID, error) { return c.rename(id, value) }),
		e.field(id, diagram.Field{Label: "Parameters", Value: flat(s.file, s.inputs()), Example: "Number : Integer", Help: "What each transition hands to it"},
			func(c *change, value string) (diagram.ID, error) { return c.setParameters(id, value) }),
	}
	activity := s.activity(s.class)
	switch {
	case s.final:
		el.Title, el.Fields = "Final state "+s.name(), el.Fields[:1]
	case s.fork == nil:
		el.Opens = activity
	default:
		entry := diagram.Field{Label: "Entry action", Value: joined(stepsOf(s.file, s.entry()...)), Example: "Out!Frame(Seq)", Help: "Done each time that it is entered, before its transitions can be taken"}
		el.Fields = append(el.Fields, e.field(id, entry, func(c *change, value string) (diagram.ID, error) { return id, c.setEntry(id, value) }))
	}
	offer := func(label string, do func() (diagram.Outcome, error)) {
		el.Actions = append(el.Actions, diagram.Action{Label: label, Do: do})
	}
	command := func(label string, do func(c *change) error) {
		offer(label, func() (diagram.Outcome, error) { return selecting(id, false), e.edit(label, do) })
	}
	if first := e.chart.transition(transitionID(initialID, 0)); slices.Contains(e.targets(true), string(id)) && (first == nil || first.to != v) {
		command("Make Initial", func(c *change) error { return c.setInitial(id) })
	}
	if v.fork != nil {
		offer("Add Transition to Itself", func() (diagram.Outcome, error) { return e.Link(id, diagram.Spot{On: id}) })
	}
	if v.canHold() {
		label := "Add Substate"
		if len(v.starts) > 0 {
			label = "Add Concurrent Region"
		}
		offer(label, func() (diagram.Outcome, error) { return e.addRegion(id) })
	}
	if e.chart.overrides(s) {
		command("Revert to Inherited", func(c *change) error {
			c.process.RemoveMethod(s.method)
			c.reread()
			return nil
		})
	}
	offer("Show Activity Diagram", func() (diagram.Outcome, error) { return diagram.Outcome{Show: activity}, nil })
	return el
}

func (e *editor) setLabel(id diagram.ID, text string) (diagram.ID, error) {
	return e.labelField(e.chart.transition(id)).Set(text)
}

func (e *editor) labelField(t *transition) diagram.Field {
	f := diagram.Field{Label: "Label", Value: t.label().String(), Example: "[guard] In?Ack(n) / action", Help: "[guard] trigger / action. A trigger is In?Ack(n), Out!Done, delay 2.0 or probability 0.3."}
	return e.field(t.id, f, func(c *change, value string) (diagram.ID, error) {
		l, err := parseLabel(value)
		if err != nil {
			return "", err
		}
		return c.relabel(t.id, l)
	})
}

// place returns the code of a transition: its test and its steps, and its call if that is its own.
func (e *editor) place(t *transition) syntax.Place {
	switch p := t.path; {
	case t.state == nil:
		_, in := e.chart.initCall()
		return in.Source.At(t.call.Span)
	case p == nil:
		return t.state.file.Source.At(t.call.Span)
	case p.run == nil:
		return syntax.Place{}
	case p.fork != nil && len(p.steps) > 0:
		return t.state.file.Source.At(spanOf(p.steps))
	case p.fork != nil:
		start := p.span().Start
		return t.state.file.Source.At(rewrite.Between(start, start))
	case p.test != nil && t.from.fork.kind != chance:
		return t.state.file.Source.At(rewrite.Between(p.test.Extent().Start, p.span().End))
	}
	return t.state.file.Source.At(t.path.span())
}

func (e *editor) transitionElement(t *transition) diagram.Element {
	el := diagram.Element{ID: t.id, Title: "Transition from " + t.from.title() + " to " + t.to.title(), Place: e.place(t)}
	switch {
	case t.from.id == initialID:
		el.Title, el.Fields = "Initial transition", []diagram.Field{e.initialActionField(t.id)}
	case t.path != nil:
		el.Fields = append([]diagram.Field{e.labelField(t)}, e.labelParts(t)...)
	case t.from.kind == stateVertex:
		el.Opens = t.state.activity(t.state.class)
	}
	if t.to.kind != choiceVertex {
		target := diagram.Field{Group: "Leads to", Label: "Target", Control: diagram.Choice, Choices: e.targets(t.from.id == initialID)}
		if t.to.kind == stateVertex {
			target.Value = string(t.to.id)
		}
		el.Fields = append(el.Fields, e.field(t.id, target, func(c *change, value string) (diagram.ID, error) { return t.id, c.retarget(t.id, diagram.ID(value)) }))
	}
	if arguments := e.chart.arguments(t); arguments != "" {
		el.Fields = append(el.Fields, e.field(t.id, diagram.Field{Group: "Leads to", Label: "Arguments", Value: arguments},
			func(c *change, value string) (diagram.ID, error) { return t.id, c.setArguments(t.id, value) }))
	}
	if t.takesChoice() {
		el.Actions = []diagram.Action{{Label: "Add Choice", Do: func() (diagram.Outcome, error) { return e.addChoice(t.id) }}}
	}
	return el
}

func (c *chart) arguments(t *transition) string {
	if t.call == nil {
		return ""
	}
	_, in := c.initCall()
	if t.state != nil {
		in = t.state.file
	}
	return flat(in, argumentsOf(in, t.call))
}

// messages lists those of the class, as a trigger would begin.
func (c *chart) messages() (list []string) {
	for _, class := range draft.Processes(c.lineage) {
		for _, s := range class.Messages {
			list = append(list, draft.MessageOf(s).String())
		}
	}
	return list
}

// labelParts returns a field for each part of a label.
func (e *editor) labelParts(t *transition) (fields []diagram.Field) {
	old := t.label()
	part := func(f diagram.Field, alter func(l *label, value string) error) {
		f.Group = "Parts of the label"
		fields = append(fields, e.field(t.id, f, func(c *change, value string) (diagram.ID, error) {
			l := old
			if err := alter(&l, value); err != nil {
				return "", err
			}
			return c.relabel(t.id, l)
		}))
	}
	expression := func(value string) (err error) {
		if value != "" && value != otherwise {
			_, err = draft.ParseValue(value)
		}
		return err
	}
	trigger := func(l *label, text string) error {
		var typed label
		err := typed.setTrigger(text)
		l.trigger, l.open, l.probability, l.action = typed.trigger, typed.open, "", append(typed.action, l.action...)
		return err
	}
	if t.from.fork != nil && t.from.fork.kind == composite {
		const completes = "completion"
		kinds := []string{completes, string(aborting), string(suspending)}
		part(diagram.Field{Label: "Exit", Value: cmp.Or(string(old.exit), completes), Control: diagram.Choice, Choices: kinds}, func(l *label, value string) error {
			if l.exit = exitKind(value); value == completes {
				*l = label{action: l.action}
			} else if !slices.Contains(kinds, value) {
				return errors.New("an exit is a completion, an abort or an interrupt")
			}
			return nil
		})
	}
	part(diagram.Field{Label: "Guard", Value: old.guard, Example: "Count < 3"}, func(l *label, value string) error {
		l.guard = value
		return expression(value)
	})
	message := diagram.Field{Label: "Send or receive", Example: "In?Ack(n)", Choices: e.chart.messages()}
	if old.delay() == "" {
		message.Value = label{trigger: old.trigger, open: old.open}.head()
	}
	part(message, trigger)
	if n := len(old.trigger); n > 0 && is[*syntax.Receive](old.trigger[n-1].node) {
		before, condition, after := splitReceive(old.trigger[n-1].text)
		part(diagram.Field{Label: "Condition", Value: condition, Example: "n = Seq", Help: "Only a message for which it holds is received"}, func(l *label, value string) error {
			if err := expression(value); err != nil {
				return err
			}
			if value != "" {
				value = " | " + value
			}
			return trigger(l, joined(append(slices.Clone(old.trigger[:n-1]), step{text: before + value + after})))
		})
	}
	part(diagram.Field{Label: "Delay", Value: old.delay(), Example: "such as 2.0"}, func(l *label, value string) error {
		if err := expression(value); err != nil || value == "" {
			return errors.Join(err, trigger(l, ""))
		}
		err := trigger(l, "delay "+value)
		l.open = old.open
		return err
	})
	part(diagram.Field{Label: "Probability", Value: old.probability, Example: "such as 0.3", Help: "Those from one state must add up to 1"}, func(l *label, value string) error {
		if l.probability = value; value != "" {
			l.trigger, l.open, l.guard = nil, false, ""
		}
		return expression(value)
	})
	part(diagram.Field{Label: "Action", Value: joined(old.action), Example: "Count := Count + 1"}, func(l *label, value string) (err error) {
		l.action, err = parseSteps("an action", value)
		return err
	})
	return fields
}

// splitReceive cuts the text of a receive around its condition and the bar before that.
func splitReceive(text string) (before, condition, after string) {
	steps, _ := parseSteps("", text)
	r := steps[0].node.(*syntax.Receive)
	offset := func(at int32) int32 { return at - r.Start }
	end := offset(r.Message.End)
	if !strings.HasPrefix(strings.TrimSpace(text[end:]), "(") {
		return text[:end] + "(", "", ")" + text[end:]
	}
	if r.Condition == nil {
		closer := strings.Index(text, ")")
		return text[:closer], "", text[closer:]
	}
	span := r.Condition.Extent()
	return strings.TrimSpace(text[:strings.Index(text, "|")]), text[offset(span.Start):offset(span.End)], text[offset(span.End):]
}

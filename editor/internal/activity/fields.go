package activity

import (
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// field makes a field of a node. Its set function gets a trimmed value that differs from the present one.
func (d *drawing) field(n *node, label, value string, set func(c *change, value string) error) diagram.Field {
	f := diagram.Field{Label: label, Value: value}
	if strings.Contains(value, "\n") {
		f.Control = diagram.Lines
	}
	f.Set = func(typed string) (diagram.ID, error) {
		if typed = strings.TrimSpace(typed); typed == value {
			return n.id, nil
		}
		outcome, err := d.edit("Change "+n.kind.String(), func(c *change) error {
			c.choose(n.path(), 1)
			return set(c, typed)
		})
		if err != nil {
			return n.id, err
		}
		return outcome.Select[0], nil
	}
	return f
}

// A slot is where a text stands in the code, or would.
type slot struct {
	text
	open, closer string      // what must be written around a text that is not there yet
	outer        syntax.Span // what goes when the text is cleared, if more than the text
}

func (d *drawing) slotField(n *node, label, example string, check func(string) error, s slot) diagram.Field {
	f := d.field(n, label, s.value, func(c *change, value string) error {
		if err := check(value); err != nil {
			return err
		}
		if value == "" && s.outer.End > 0 {
			return c.apply(c.put(s.outer, ""))
		}
		return c.apply(c.put(s.span, enclosed(s.open, value, s.closer)))
	})
	f.Example = example
	return f
}

func absentAt(at int32, open, closer string) slot {
	return slot{text: text{span: rewrite.Between(at, at)}, open: open, closer: closer}
}

// listSlot is the slot of a list in the parentheses that come first from an offset on, or that would be written there.
func listSlot(f *rewrite.File, statement syntax.Span, list text, from int32) slot {
	open := f.Next(from)
	switch {
	case list.value != "":
		return slot{text: list}
	case open < statement.End && f.Source.Text[open] == '(':
		return absentAt(open+1, "", "")
	}
	return absentAt(from, "(", ")")
}

func (d *drawing) fields(n *node) []diagram.Field {
	expression := slot{text: n.expression}
	switch n.kind {
	case action:
		return d.actionFields(n)
	case delay:
		return []diagram.Field{d.slotField(n, "Length", "1.5", asLength.check, expression)}
	case guard, choice, loop:
		return []diagram.Field{d.slotField(n, "Condition", "count < 3", asCondition.check, expression)}
	case cases:
		fields := []diagram.Field{d.slotField(n, "Subject", "state", asExpression.check, expression)}
		for _, f := range n.flows {
			if !f.otherwise {
				fields = append(fields, d.slotField(n, "Case "+strconv.Itoa(f.index+1), "1", asExpression.check, slot{text: f.value}))
			}
		}
		return fields
	case send, receive:
		return append([]diagram.Field{d.statementField(n)}, d.messageFields(n)...)
	case call:
		passed := listSlot(d.file, n.span, n.arguments, n.name.span.End)
		name := d.slotField(n, "Method", "", draft.CheckName, slot{text: n.name})
		for _, m := range methodsOf(d.model, d.seen) {
			name.Choices = withChoice(name.Choices, m.decl.Name.Name)
		}
		return []diagram.Field{
			d.statementField(n), name, d.slotField(n, "Inputs", "job, 2", asArguments.check, passed),
			d.slotField(n, "Outputs", "result", asTargets.check, listSlot(d.file, n.span, n.targets, d.file.Next(passed.span.End)+1)),
		}
	}
	return nil
}

func withChoice(choices []string, choice string) []string {
	if slices.Contains(choices, choice) {
		return choices
	}
	return append(choices, choice)
}

// caseField is the value of a case, as a field of the edge into it.
func (d *drawing) caseField(f *flow) diagram.Field {
	field := d.slotField(f.owner, "Value", "1", asExpression.check, slot{text: f.value})
	set := field.Set
	field.Set = func(value string) (diagram.ID, error) {
		_, err := set(value)
		return gap{f.shown(), 0}.id(), err
	}
	return field
}

// actionFields keep an action one node: what would be several statements, or a choice or a loop, gets braces.
func (d *drawing) actionFields(n *node) []diagram.Field {
	code := d.field(n, "Action", n.expression.value, func(c *change, value string) error {
		if checkStatement(action, value) == nil && (!n.atomic || value[0] == '{') {
			if n.atomic {
				return c.recast(n, value, 1, n.expression.span)
			}
		} else if err := asExpression.check(value); err != nil {
			return err
		} else if !n.atomic {
			value = c.braced(value)
		}
		return c.apply(c.put(n.expression.span, value))
	})
	code.Example = "count := count + 1"
	atomic := d.field(n, "Atomic", strconv.FormatBool(n.atomic), func(c *change, _ string) error {
		if !n.atomic {
			return c.apply(c.put(n.span, "{"+n.expression.value+"}"))
		}
		nodes, err := parseStatements(asStatements.what, n.expression.value)
		if err != nil {
			return err
		}
		return c.recast(n, n.expression.value, len(nodes), syntax.Span{})
	})
	atomic.Control, atomic.Help = diagram.Switch, "In braces, so that all of it is one step"
	return []diagram.Field{code, atomic}
}

func (c *change) braced(code string) string {
	if strings.Contains(code, "\n") {
		return "{" + c.writer().below(code) + "\n}"
	}
	return "{" + code + "}"
}

func (d *drawing) statementField(n *node) diagram.Field {
	return d.field(n, "Statement", d.file.Excerpt(n.span), func(c *change, value string) error {
		if n.kind == call && syntax.IsName(value) {
			value += "()()"
		}
		if err := checkStatement(n.kind, value); err != nil {
			return err
		}
		return c.apply(c.put(n.span, value))
	})
}

func (d *drawing) messageFields(n *node) []diagram.Field {
	port, name := d.slotField(n, "Port", "", draft.CheckName, slot{text: n.port}), d.slotField(n, "Message", "", draft.CheckName, slot{text: n.name})
	for _, p := range d.seen.Ports {
		port.Choices = append(port.Choices, p.Name)
		if p.Name == n.port.value && n.kind == send {
			name.Choices = p.Sends
		} else if p.Name == n.port.value {
			name.Choices = p.Receives
		}
	}
	fields := []diagram.Field{port, name}
	list := listSlot(d.file, n.span, n.arguments, n.name.span.End)
	if n.kind == send {
		fields = append(fields, d.slotField(n, "Arguments", "job, 2", asArguments.check, list))
	} else {
		list = listSlot(d.file, n.span, n.targets, n.name.span.End)
		condition := slot{text: n.condition, outer: rewrite.Between(list.span.End, n.condition.span.End)}
		switch {
		case n.condition.value == "" && n.targets.value == "":
			condition = absentAt(list.span.End, list.open+"| ", list.closer)
		case n.condition.value == "":
			condition = absentAt(list.span.End, " | ", "")
		case n.targets.value == "":
			list.closer = " "
		}
		fields = append(fields, d.slotField(n, "Variables", "job, size", asTargets.check, list),
			d.slotField(n, "Condition", "size < 10", asCondition.orNothing().check, condition))
	}
	immediate := absentAt(n.span.End, " {", "}")
	if n.immediate.value != "" {
		end := n.name.span.End
		if list.open == "" {
			end = d.file.Next(max(list.span.End, n.condition.span.End)) + 1
		}
		immediate = slot{text: n.immediate, outer: rewrite.Between(end, n.span.End)}
	}
	after := d.slotField(n, "Immediately", "count := count + 1", asExpression.orNothing().check, immediate)
	after.Help = "Evaluated in the same step as the message"
	return append(fields, after)
}

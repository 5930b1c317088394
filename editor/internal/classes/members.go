package classes

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A role is what a member is to its class.
type role string

const (
	parameter role = "parameter"
	variable  role = "variable"
	method    role = "method"
	initCall  role = "init"
	message   role = "message"
	port      role = "port" // one without messages; the others show in theirs
)

// A member is a row of a class's symbol.
type member struct {
	class  *class
	id     diagram.ID
	role   role
	index  int // in the class's list for that role; for a message of a cluster, that of its port
	name   string
	text   string // its declaration
	span   syntax.Span
	native bool
}

// memberID makes the ID of a member from what tells it from the others of its role.
func memberID(c *class, r role, key string) diagram.ID {
	return diagram.ID(strings.TrimSpace(fmt.Sprint(c.ID(), " ", r, " ", key)))
}

func messageKey(m draft.Message) string { return fmt.Sprint(m, "/", m.Arity) }

// A header is what a data method and a process method have in common.
type header struct {
	name            syntax.Ident
	inputs, outputs []syntax.Variable
	result          syntax.Ident // of a data method
	locals          []syntax.Variable
	body            syntax.Node
	span            syntax.Span // of the whole method
	native          bool
}

func headersOf(class syntax.Node) (list []header) {
	switch c := class.(type) {
	case *syntax.DataClass:
		for _, m := range c.Methods {
			list = append(list, header{m.Name, m.Parameters, nil, m.Result, m.Locals, m.Body, m.Span, m.Native})
		}
	case *syntax.ProcessClass:
		for _, m := range c.Methods {
			list = append(list, header{m.Name, m.Inputs, m.Outputs, syntax.Ident{}, m.Locals, m.Body, m.Span, false})
		}
	}
	return list
}

func selector(name string, inputs, outputs int) string {
	return fmt.Sprint(name, "/", inputs, "/", outputs)
}

func (h header) selector() string { return selector(h.name.Name, len(h.inputs), len(h.outputs)) }

func (h header) variables() []syntax.Variable { return slices.Concat(h.inputs, h.outputs, h.locals) }

func (h header) String() string {
	switch {
	case h.result.Name == "":
		return fmt.Sprintf("%s(%s)(%s)", h.name.Name, declarations(h.inputs...), declarations(h.outputs...))
	case len(h.inputs) == 0:
		return h.name.Name + " : " + h.result.Name
	}
	return fmt.Sprintf("%s(%s) : %s", h.name.Name, declarations(h.inputs...), h.result.Name)
}

// declarations writes variables, and keeps those of "a, b : T" together.
func declarations(variables ...syntax.Variable) string {
	texts := make([]string, len(variables))
	for i, v := range variables {
		if texts[i] = v.Name.Name; i+1 == len(variables) || variables[i+1].Type != v.Type {
			texts[i] += " : " + v.Type.Name
		}
	}
	return strings.Join(texts, ", ")
}

func signature(m draft.Message, types []string) string {
	if len(types) == 0 {
		return m.String()
	}
	return m.String() + "(" + strings.Join(types, ", ") + ")"
}

func namesOf(idents []syntax.Ident) []string {
	names := make([]string, len(idents))
	for i, ident := range idents {
		names[i] = ident.Name
	}
	return names
}

func membersOf(c *class) (list []*member) {
	taken := make(map[diagram.ID]bool)
	add := func(r role, index int, key, name, text string, span syntax.Span) {
		id := memberID(c, r, key)
		for taken[id] { // the model declares it twice
			id += "'"
		}
		taken[id] = true
		list = append(list, &member{class: c, id: id, role: r, index: index, name: name, text: text, span: span})
	}
	for _, r := range []role{parameter, variable} {
		variables := c.variables(r)
		for i, x := range variables {
			span := rewrite.Between(x.Name.Start, x.Type.End)
			if i+1 < len(variables) && variables[i+1].Type == x.Type {
				span = x.Name.Span
			}
			add(r, i, x.Name.Name, x.Name.Name, declarations(x), span)
		}
	}
	for i, h := range headersOf(c.Node) {
		add(method, i, h.selector(), h.name.Name, h.String(), h.span)
		list[len(list)-1].native = h.native
	}
	busy := make(map[string]bool) // the ports with messages
	if p := c.process(); p != nil {
		if p.Init != nil {
			add(initCall, 0, "", p.Init.Method.Name, rewrite.OneLine(c.File.Source.Slice(p.Init.Span)), p.Init.Span)
		}
		for i, s := range p.Messages {
			m := draft.MessageOf(s)
			busy[m.Port] = true
			add(message, i, messageKey(m), m.String(), signature(m, namesOf(s.Types)), s.Span)
		}
	} else if c.kind == clusterClass {
		for i, outer := range c.Ports() {
			for _, passed := range c.passes[outer.Name].Messages {
				m := draft.Message{Port: outer.Name, Name: passed.Name, Send: passed.Send, Arity: len(passed.Types)}
				if !taken[memberID(c, message, messageKey(m))] {
					busy[m.Port] = true
					add(message, i, messageKey(m), m.String(), signature(m, passed.Types), outer.Span)
				}
			}
		}
	}
	for i, p := range c.Ports() {
		if !busy[p.Name] {
			add(port, i, p.Name, p.Name, p.Name, p.Span)
		}
	}
	return list
}

// variables returns the parameters of a class, or its variables.
func (c *class) variables(r role) []syntax.Variable {
	if r == parameter {
		return c.Parameters()
	}
	return c.Variables()
}

// list returns where a file has the parameters of a class, or its variables.
func (c *class) list(r role) rewrite.List {
	switch {
	case r == parameter:
		return c.File.Parameters(c.Ident(), c.Parameters())
	case c.Data:
		return c.File.DataVariables(c.data())
	}
	return c.File.ProcessVariables(c.process())
}

func (c *class) methods() rewrite.Methods {
	if c.Data {
		return c.File.DataMethods(c.data())
	}
	return c.File.ProcessMethods(c.process())
}

// has reports whether a kind of class can declare members of a role.
func (k kind) has(r role) bool {
	switch k {
	case dataClass:
		return r == variable || r == method
	case clusterClass:
		return r == parameter || r == port
	}
	return k == processClass
}

// port returns the name of the port of a message, or of the port itself.
func (m *member) port() string {
	if m.role == message && m.class.kind == processClass {
		return m.class.process().Messages[m.index].Port.Name
	}
	return m.class.Ports()[m.index].Name
}

// activity returns the diagram of a process method.
func activity(class string, h header, among []header) diagram.Subject {
	name := h.name.Name
	if len(draft.Indexes(among, func(other header) bool { return other.name.Name == name })) > 1 {
		name = h.selector()
	}
	return diagram.Subject{Kind: diagram.Activity, Name: class + "." + name}
}

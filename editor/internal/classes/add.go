package classes

import (
	"fmt"
	"image"
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// addable lists the members that a tool or an action makes.
var addable = []struct {
	role    role
	summary string
}{
	{parameter, "A value that each instance of a process or cluster class is given."},
	{variable, "An instance variable of a data or process class."},
	{method, "A method of a data or process class."},
	{message, "A message that a process class sends or receives, with its port."},
	{port, "A port of a process or cluster class."},
}

func (v *view) tools() (tools []diagram.Tool) {
	for _, t := range []struct {
		kind    kind
		summary string
	}{
		{processClass, "A class of active parts, whose behaviour is a statechart."},
		{dataClass, "A class of passive objects, such as packets."},
		{clusterClass, "A class that groups processes and other clusters."},
	} {
		tools = append(tools, diagram.Tool{
			Group: "Classes", Title: capital(string(t.kind)) + " class", Summary: t.summary,
			Use: func(at diagram.Spot) (diagram.Outcome, error) { return v.addClass(t.kind, at.At) },
		})
	}
	for _, t := range addable {
		tools = append(tools, diagram.Tool{
			Group: "Members", Title: capital(string(t.role)), Summary: t.summary,
			Fits: func(on diagram.ID) bool {
				c := v.classAt(on)
				return c != nil && c.checkEditable() == nil && c.kind.has(t.role)
			},
			Use: func(at diagram.Spot) (diagram.Outcome, error) { return v.addMember(v.classAt(at.On), t.role) },
		})
	}
	return tools
}

func (v *view) addClass(k kind, at image.Point) (diagram.Outcome, error) {
	name := draft.ClassName{Data: k == dataClass}
	name.Name = draft.Unique(capital(string(k)), func(n string) bool { return v.all[draft.ClassName{Data: name.Data, Name: n}] != nil })
	return diagram.Outcome{Select: []diagram.ID{name.ID()}, Type: true}, v.change("Add class "+name.Name, func(d *draft.Draft) error {
		switch k {
		case dataClass:
			d.AddDataClass(name.Name)
		case processClass:
			d.DropSheets(name.Name)
			d.AddProcessClass(name.Name)
		default:
			d.DropSheets(name.Name)
			d.AddClusterClass(name.Name)
		}
		editSheet(d, func(s *document.Sheet) {
			v.pin(s)
			put(s, name.ID(), at)
		})
		return nil
	})
}

// addMember adds one with a name that is free, for the user to type over.
func (v *view) addMember(c *class, r role) (diagram.Outcome, error) {
	if c == nil {
		return diagram.Outcome{}, fmt.Errorf("select the class that gets the %s, or drop this on it", r)
	}
	var id diagram.ID
	err := v.changeClass(c, "Add "+string(r), func(d *draft.Draft, _ *rewrite.File) (err error) {
		editSheet(d, func(s *document.Sheet) { s.Brief = false })
		if err := c.checkHas(r); err != nil {
			return err
		}
		switch r {
		case parameter, variable:
			id = addVariable(d, c, r, capital(string(r)), "Integer")
		case method:
			text := "process class C ports messages variables init methods\nMethod()()\n\tskip"
			if c.Data {
				text = "data class C variables methods\nmethod : Object\n\treturn nil"
			}
			from, _ := rewrite.Parse(text) // it is one of the two above
			id = addMethods(d, c, draft.DefinitionsIn(from)[0])[0]
		case message:
			id, err = addMessage(d, c, draft.Message{Port: freePort(d, c, "Port"), Name: "Message", Send: true}, nil)
		default:
			id = addPort(d, c, "Port")
		}
		return err
	})
	return diagram.Outcome{Select: []diagram.ID{id}, Type: true}, err
}

func (c *class) checkHas(r role) error {
	if !c.kind.has(r) {
		return fmt.Errorf("%s is a %s class, which declares no %s", c.Name, c.kind, r)
	}
	return nil
}

// addVariable also gives every instance a value for a parameter. It changes a name that is taken, as the other adders do.
func addVariable(d *draft.Draft, c *class, r role, name, of string) diagram.ID {
	name = draft.Unique(name, func(n string) bool { return d.CheckNewVariable(c.ClassName, n) != nil })
	f := d.FileOf(c.File.Source)
	f.Apply(c.in(d).list(r).Append(name + " : " + of)...)
	d.ImportClass(f, of)
	if r == parameter {
		d.AddArguments(c.Name, name, d.ValueFor(of))
	}
	return memberID(c, r, name)
}

func hasPort(among []draft.Definition, name string) bool {
	return slices.ContainsFunc(among, func(def draft.Definition) bool { return draft.IndexOfName(def.Ports(), name) >= 0 })
}

func freePort(d *draft.Draft, c *class, name string) string {
	kin := d.Kin(c.ClassName)
	return draft.Unique(name, func(n string) bool { return hasPort(kin, n) })
}

func addPort(d *draft.Draft, c *class, name string) diagram.ID {
	name = freePort(d, c, name)
	if f, now := d.FileOf(c.File.Source), c.in(d); c.kind == processClass {
		f.Apply(f.ProcessPorts(now.process()).Append(name)...)
	} else {
		f.Apply(f.ClusterPorts(now.cluster()).Append(name)...)
	}
	return memberID(c, port, name)
}

// declarer returns a class among the kin of another that declares a message, or nil.
func declarer(d *draft.Draft, c *class, m draft.Message) *syntax.ProcessClass {
	for _, p := range draft.Processes(d.Kin(c.ClassName)) {
		if m.IndexIn(p) >= 0 {
			return p
		}
	}
	return nil
}

func addMessage(d *draft.Draft, c *class, m draft.Message, types []string) (diagram.ID, error) {
	p, err := d.Process(c.Name)
	if err != nil {
		return "", err
	}
	m.Name = draft.Unique(m.Name, func(n string) bool {
		other := m
		other.Name = n
		return declarer(d, c, other) != nil
	})
	p.EnsureMessage(m.Port, m.Send, m.Name, types)
	return memberID(c, message, messageKey(m)), nil
}

func indexOfMethod(class syntax.Node, wanted string) int {
	return slices.IndexFunc(headersOf(class), func(h header) bool { return h.selector() == wanted })
}

// addMethods copies the methods of another class of the same kind. Where they call each other, they go on doing so.
func addMethods(d *draft.Draft, c *class, from draft.Definition) (ids []diagram.ID) {
	source, headers, own := &class{Definition: from}, headersOf(from.Node), c.in(d).Node
	names, taken := make(map[string]string), make(map[string]bool)
	for _, h := range headers {
		taken[h.selector()] = true
	}
	for _, h := range headers {
		name := h.name.Name
		if !syntax.IsName(name) && indexOfMethod(own, h.selector()) >= 0 {
			name = "operator"
		}
		name = draft.Unique(name, func(n string) bool {
			s := selector(n, len(h.inputs), len(h.outputs))
			return indexOfMethod(own, s) >= 0 || n != h.name.Name && taken[s]
		})
		names[h.selector()], taken[selector(name, len(h.inputs), len(h.outputs))] = name, true
	}
	for i, h := range headers {
		edits := []syntax.Edit{rewrite.Replace(h.name.Span, names[h.selector()])}
		syntax.Walk(h.body, func(n syntax.Node) bool {
			if call, ok := n.(*syntax.ProcessCall); ok && names[called(call)] != "" {
				edits = append(edits, rewrite.Replace(call.Method.Span, names[called(call)]))
			}
			return true
		})
		now := c.in(d)
		d.FileOf(c.File.Source).Apply(now.methods().Insert(len(headersOf(now.Node)), source.methods().Text(i, edits...)))
		ids = append(ids, memberID(c, method, selector(names[h.selector()], len(h.inputs), len(h.outputs))))
	}
	return ids
}

package classes

import (
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
)

// libraryChoices names the values of document.Sheet.Library.
var libraryChoices = []struct{ value, label string }{{noLibrary, "Hidden"}, {usedLibrary, "Those used"}, {allLibrary, "All"}}

func (v *view) whole() diagram.Element {
	library := diagram.Field{Label: "Library classes", Help: "They are read-only.", Control: diagram.Choice, Value: libraryChoices[0].label}
	for _, choice := range libraryChoices {
		if library.Choices = append(library.Choices, choice.label); choice.value == v.sheet.Library {
			library.Value = choice.label
		}
	}
	library.Set = func(label string) (diagram.ID, error) {
		i := slices.Index(library.Choices, label)
		if i < 0 {
			return "", fmt.Errorf("%q is none of %s", label, strings.Join(library.Choices, ", "))
		}
		return "", v.changeSheet("Show library classes", func(s *document.Sheet) { s.Library = libraryChoices[i].value })
	}
	whole := diagram.Element{Title: "Class diagram", Fields: []diagram.Field{library, {
		Label: "Names only", Help: "Hides the members, for an overview.", Control: diagram.Switch, Value: strconv.FormatBool(v.sheet.Brief),
		Set: func(on string) (diagram.ID, error) {
			return "", v.changeSheet("Show or hide members", func(s *document.Sheet) { s.Brief = on == "true" })
		},
	}}}
	var leftOut []string
	for _, r := range v.leftOut {
		leftOut = append(leftOut, map[relation]string{channel: "channels", carriage: "message parameters"}[r])
	}
	if len(leftOut) > 0 {
		whole.Fields = append(whole.Fields, diagram.Field{
			Label: "Arrows left out", Help: "There are too many to read.", Value: "For " + strings.Join(leftOut, " and "),
		})
	}
	return whole
}

func editSheet(d *draft.Draft, edit func(*document.Sheet)) {
	sheet := d.Layout[draft.ClassSheet()].Clone()
	edit(&sheet)
	d.Layout[draft.ClassSheet()] = sheet
}

// changeSheet needs no text that parses, since it changes none.
func (v *view) changeSheet(name string, edit func(*document.Sheet)) error {
	d := draft.Of(v.doc, v.text.Model)
	editSheet(d, edit)
	return v.doc.Apply(document.Change{Name: name, Layout: d.Layout})
}

// pin keeps the classes where they show, so that nothing else jumps when one is put down.
func (v *view) pin(s *document.Sheet) {
	for _, c := range v.shown {
		put(s, c.ID(), c.box.Min)
	}
}

func put(s *document.Sheet, id diagram.ID, at image.Point) {
	s.Boxes[string(id)] = document.Box{X: at.X, Y: at.Y}
}

// Move puts classes where they were dragged.
func (v *view) Move(boxes map[diagram.ID]image.Rectangle, _ diagram.Spot) (diagram.Outcome, error) {
	var moved diagram.Outcome
	err := v.changeSheet("Move", func(s *document.Sheet) {
		v.pin(s)
		for _, c := range v.shown {
			if box, ok := boxes[c.ID()]; ok {
				put(s, c.ID(), box.Min)
				moved.Select = append(moved.Select, c.ID())
			}
		}
	})
	return moved, err
}

func capital(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

// readOnly takes from an element of a library what would change it.
func (c *class) readOnly(e diagram.Element) diagram.Element {
	if c.checkEditable() != nil {
		e.Actions = nil
		for i := range e.Fields {
			e.Fields[i].Set = nil
		}
	}
	return e
}

func (v *view) classElement(c *class) diagram.Element {
	e := diagram.Element{ID: c.ID(), Title: capital(string(c.kind)) + " class " + c.Name, Place: c.place(c.Node.Extent())}
	switch c.kind {
	case system:
		e.Title, e.Opens = "System", diagram.Subject{Kind: diagram.Structure}
		return e
	case clusterClass:
		e.Opens = diagram.Subject{Kind: diagram.Structure, Name: c.Name}
	case processClass:
		e.Opens = diagram.Subject{Kind: diagram.Statechart, Name: c.Name}
	case dataClass:
	}
	e.Fields = []diagram.Field{{Label: "Name", Value: c.Name, Set: func(name string) (diagram.ID, error) { return v.renameClass(c, name) }}}
	if c.kind != clusterClass {
		e.Fields = append(e.Fields, diagram.Field{
			Label: "Extends", Value: c.super().Name, Example: "no class", Choices: v.superclassesFor(c),
			Set: func(name string) (diagram.ID, error) { return c.ID(), v.setSuper(c, strings.TrimSpace(name)) },
		})
	}
	if p := c.process(); p != nil {
		field := diagram.Field{Label: "Initial call", Example: "Run()()", Set: func(call string) (diagram.ID, error) { return c.ID(), v.setInit(c, call) }}
		if p.Init != nil {
			field.Value = rewrite.OneLine(c.File.Source.Slice(p.Init.Span))
		}
		for _, m := range p.Methods {
			if len(m.Inputs)+len(m.Outputs) == 0 {
				field.Choices = append(field.Choices, m.Name.Name+"()()")
			}
		}
		e.Fields = append(e.Fields, field)
	}
	for _, r := range addable {
		if c.kind.has(r.role) {
			e.Actions = append(e.Actions, diagram.Action{Label: "Add " + string(r.role), Do: func() (diagram.Outcome, error) { return v.addMember(c, r.role) }})
		}
	}
	return c.readOnly(e)
}

func (v *view) renameClass(c *class, name string) (diagram.ID, error) {
	if name = strings.TrimSpace(name); name == c.Name {
		return c.ID(), nil
	}
	return draft.ClassName{Data: c.Data, Name: name}.ID(),
		v.changeClass(c, "Rename class "+c.Name, func(d *draft.Draft, _ *rewrite.File) error { return d.RenameClass(c.ClassName, name) })
}

func (v *view) memberElement(m *member) diagram.Element {
	c := m.class
	e := diagram.Element{ID: m.id, Title: capital(string(m.role)) + " " + m.name, Place: c.place(m.span)}
	e.Fields = []diagram.Field{{
		Label: "Declaration", Help: "A new name is changed wherever it is used.", Value: m.text,
		Set: func(text string) (diagram.ID, error) { return v.setMember(m, text) },
	}}
	switch {
	case m.role == initCall:
		e.Title, e.Fields[0].Label, e.Fields[0].Help = "Initial method call", "Call", ""
	case m.role == method && !c.Data:
		headers := headersOf(c.Node)
		e.Opens = activity(c.Name, headers[m.index], headers)
	case m.role == message && c.kind == clusterClass:
		e.Fields[0].Help = "The processes inside declare it. Only its port can be renamed here."
	}
	if m.role == message && draft.IndexOfName(c.Ports(), m.port()) >= 0 {
		e.Actions = []diagram.Action{{Label: "Delete port " + m.port(), Do: func() (diagram.Outcome, error) {
			whole := &member{class: c, role: port, name: m.port(), index: draft.IndexOfName(c.Ports(), m.port())}
			return diagram.Outcome{Select: []diagram.ID{c.ID()}}, v.remove(selection{members: []*member{whole}})
		}}}
	}
	return c.readOnly(e)
}

func (v *view) arrowElement(a *arrow) diagram.Element {
	title, names := a.describe()
	e := diagram.Element{ID: a.id(), Title: title, Place: a.place}
	if names != "" {
		e.Fields = []diagram.Field{{Label: names, Value: strings.Join(a.names, ", ")}}
	}
	if a.relation == aggregation {
		e.Opens = v.classElement(a.from).Opens
	}
	return e
}

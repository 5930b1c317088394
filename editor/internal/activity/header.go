package activity

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A section is one of the three lists of variables in a method's header.
type section uint8

const (
	inputs section = iota
	outputs
	locals
)

func (s section) of(m *syntax.ProcessMethod) []syntax.Variable {
	return [...][]syntax.Variable{m.Inputs, m.Outputs, m.Locals}[s]
}

func (d *drawing) headerFields() []diagram.Field {
	field := func(label, value, example string, set func(*change, string) error) diagram.Field {
		return diagram.Field{Label: label, Value: value, Example: example, Set: func(typed string) (diagram.ID, error) {
			if typed = strings.TrimSpace(typed); typed == value {
				return "", nil
			}
			_, err := d.edit("Change "+label, func(c *change) error { return set(c, typed) })
			return "", err
		}}
	}
	fields := []diagram.Field{field("Name", d.decl.Name.Name, "", d.rename)}
	for s, label := range []string{"Inputs", "Outputs", "Locals"} {
		fields = append(fields, field(label, declared(section(s).of(d.decl)), "a, b : Integer, c : Real", func(c *change, value string) error {
			return d.declare(c, section(s), value)
		}))
	}
	return fields
}

func (d *drawing) rename(c *change, name string) error {
	if err := draft.CheckName(name); err != nil {
		return err
	}
	if err := c.draft.Rename(c.File, d.decl.Name, name); err != nil {
		return err
	}
	c.renameSheet(strings.Replace(d.name, "."+d.decl.Name.Name, "."+name, 1))
	c.draft.FollowMethod(d.class.Name, d.decl.Name.Name, name)
	return nil
}

func (c *change) renameSheet(subject string) {
	sheet := document.SheetName(diagram.Subject{Kind: diagram.Activity, Name: subject})
	if sheet != c.sheet {
		c.draft.Layout.RenameSheet(c.sheet, sheet)
		c.sheet = sheet
	}
}

// declare replaces a section. A variable that only changes its name is renamed in the body, and calls follow the new header.
func (d *drawing) declare(c *change, s section, value string) error {
	_, parsed, err := asVariables.parse(value)
	if err != nil {
		return err
	}
	was, is := s.of(d.decl), parsed.Inputs
	all := [...][]syntax.Variable{d.decl.Inputs, d.decl.Outputs, d.decl.Locals}
	all[s] = is
	scope := slices.Concat(all[:]...)
	for i, v := range scope {
		if draft.IndexOfVariable(scope, v.Name.Name) != i {
			return fmt.Errorf("%s would be declared twice in %s", v.Name.Name, d.decl.Name.Name)
		}
	}
	from := make([]int, len(is)) // where each variable was, or -1
	renamed := map[string]string{}
	for i, v := range is {
		if from[i] = draft.IndexOfVariable(was, v.Name.Name); from[i] < 0 && len(was) == len(is) && draft.IndexOfVariable(is, was[i].Name.Name) < 0 {
			from[i], renamed[was[i].Name.Name] = i, v.Name.Name
		}
	}
	edits, err := c.renameUses(was, is, renamed)
	if err != nil {
		return err
	}
	if err := c.apply(append(edits, c.sectionEdit(s, value))...); err != nil {
		return err
	}
	for _, v := range is {
		c.draft.ImportClass(c.File, v.Type.Name)
	}
	if s == locals {
		return nil
	}
	now := method{decl: c.decl()}
	for _, m := range methodsOf(d.model, d.class) {
		if m.decl != d.decl && m.decl.Name.Name == d.decl.Name.Name && m.arity() == now.arity() {
			return fmt.Errorf("%s has a method %s with that many inputs and outputs already", d.class.Name, m.decl.Name.Name)
		}
	}
	c.renameSheet(strings.Replace(d.name, d.arity(), now.arity(), 1))
	return d.adaptCalls(c, s, is, from)
}

// renameUses returns the edits that rename variables in the body, and refuses to lose one that is in use.
func (c *change) renameUses(was, is []syntax.Variable, renamed map[string]string) (edits []syntax.Edit, err error) {
	members := c.members()
	syntax.Walk(c.decl().Body, func(n syntax.Node) bool {
		for _, use := range draft.VariablesAt(n) {
			lacks := func(list []syntax.Variable) bool { return draft.IndexOfVariable(list, use.Name) < 0 }
			if name, ok := renamed[use.Name]; ok {
				edits = append(edits, rewrite.Replace(use.Span, name))
			} else if !lacks(was) && lacks(is) && lacks(members) {
				err = draft.StillUsed(use.Name, c.File, use.Span)
			} else if i := draft.IndexOfVariable(is, use.Name); i >= 0 && len(was) == len(is) && renamed[was[i].Name.Name] == use.Name {
				err = fmt.Errorf("%s means another variable in %s: choose another name", use.Name, draft.Where(c.File, use.Span))
			}
		}
		return err == nil
	})
	return edits, err
}

// sectionEdit writes a section's list.
func (c *change) sectionEdit(s section, value string) syntax.Edit {
	m := c.decl()
	past := func(list []syntax.Variable, opener int32) int32 { // the list's closer
		at := c.Next(max(spanOfVariables(list).End, opener+1))
		if c.Byte(at) == ',' {
			at = c.Next(at + 1)
		}
		return at + 1
	}
	end := m.Name.End
	for before := inputs; before < s; before++ {
		end = past(before.of(m), c.Next(end))
	}
	opener, list := c.Next(end), s.of(m)
	switch {
	case s == locals && c.Byte(opener) != '|':
		return rewrite.Insert(end, " | "+value+" |")
	case s == locals && value == "":
		return c.cut(rewrite.Between(opener, past(list, opener)))
	case len(list) == 0:
		return rewrite.Insert(opener+1, value)
	}
	return c.put(spanOfVariables(list), value)
}

// adaptCalls gives the calls of the method the values or variables that its new section needs.
// A call stays as it is if another method answers it.
func (d *drawing) adaptCalls(c *change, s section, is []syntax.Variable, from []int) error {
	was := s.of(d.decl)
	if len(was) == len(is) && slices.IsSorted(from) && !slices.Contains(from, -1) {
		return nil
	}
	edits := map[*rewrite.File][]syntax.Edit{}
	for _, def := range c.draft.Family(d.class.Name) {
		class, ok := def.Node.(*syntax.ProcessClass)
		if !ok || !slices.Contains(methodsOf(d.model, d.model.Class(def.Name)), d.method) {
			continue
		}
		f := c.draft.FileOf(def.File.Source)
		for _, body := range draft.BodiesOf(class) {
			for _, called := range callsIn(body.Code) {
				if calls(called, d.decl) {
					edits[f] = append(edits[f], c.adapted(f, called, s, is, from))
				}
			}
		}
	}
	for f, list := range edits {
		f.Apply(list...)
	}
	for _, def := range c.draft.Family(d.class.Name) {
		if class, err := c.draft.Process(def.Name); err == nil && def.Name != d.class.Name && s == outputs {
			class.DeclareUsed()
		}
	}
	return nil
}

func (c *change) adapted(f *rewrite.File, called *syntax.ProcessCall, s section, is []syntax.Variable, from []int) syntax.Edit {
	n := reader{f}.node(called)
	items := make([]string, len(is))
	for i, v := range is {
		switch {
		case from[i] >= 0 && s == inputs:
			items[i] = f.Excerpt(called.Inputs[from[i]].Extent())
		case from[i] >= 0:
			items[i] = called.Outputs[from[i]].Name
		case s == inputs && strings.HasPrefix(c.draft.ValueFor(v.Type.Name), "new("):
			items[i] = "nil"
		case s == inputs:
			items[i] = c.draft.ValueFor(v.Type.Name)
		default:
			items[i] = v.Name.Name
		}
	}
	list := listSlot(f, called.Span, n.arguments, called.Method.End)
	if s == outputs {
		list = listSlot(f, called.Span, n.targets, f.Next(list.span.End)+1)
	}
	return rewrite.Replace(list.span, strings.Join(items, ", "))
}

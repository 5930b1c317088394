package classes

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
)

// Copied text is POOSL, so it also makes sense in a code editor. A comment on its last line says what was selected.
const (
	// classesMark is followed by the IDs of the selected classes. The others in the text are those that they need.
	classesMark = "// Copied from a Sojourn class diagram: "
	// membersMark follows classes that have only the selected members.
	membersMark = "// Members, copied from a Sojourn class diagram."
)

// Copy returns the selected classes, or else the selected members.
func (v *view) Copy(ids []diagram.ID) string {
	s := v.selected(ids)
	var needed draft.Mentions
	var chosen, parts []string
	for _, c := range s.classes {
		if c.kind != system && !v.text.BuiltIn(c.File) {
			needed, chosen = append(needed, draft.Mention{ClassName: c.ClassName}), append(chosen, string(c.ID()))
		}
	}
	if len(chosen) > 0 {
		return strings.Join(append(v.text.ClassesFor(needed, document.Layout{}), classesMark+strings.Join(chosen, " ")), "\n\n") + "\n"
	}
	for _, c := range v.shown {
		if members := slices.DeleteFunc(slices.Clone(s.members), func(m *member) bool { return m.class != c }); len(members) > 0 {
			parts = append(parts, excerpt(c, members))
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return strings.Join(append(parts, membersMark), "\n\n") + "\n"
}

// excerpt writes a class with some of its members. For a cluster or the system that is a process class, which can hold them all.
func excerpt(c *class, members []*member) string {
	texts := make(map[role][]string)
	for _, m := range members {
		text := m.text
		if m.role == method {
			text = "\n\t" + strings.ReplaceAll(strings.ReplaceAll(c.methods().Text(m.index), "\n", "\n\t"), "\n\t\n", "\n\n")
		}
		texts[m.role] = append(texts[m.role], text)
	}
	list := func(keyword string, r role) string {
		return strings.TrimSpace(keyword + " " + strings.Join(texts[r], ", "))
	}
	lines := []string{"data class " + c.Name, list("variables", variable)}
	if !c.Data {
		lines = []string{
			"process class " + capital(c.Name) + "(" + list("", parameter) + ")",
			list("ports", port), list("messages", message), list("variables", variable), list("init", initCall),
		}
	}
	return strings.Join(lines, "\n") + "\nmethods" + strings.Join(texts[method], "\n")
}

// Paste adds copied classes, or any POOSL classes, at a point. It adds copied members to the class there.
func (v *view) Paste(text string, at diagram.Spot) (made diagram.Outcome, err error) {
	from, err := rewrite.Parse(text)
	if err != nil || len(draft.DefinitionsIn(from)) == 0 {
		return made, errors.New("the clipboard holds no POOSL classes, and no members that were copied from a class diagram")
	}
	_, last, _ := strings.Cut(text[max(strings.LastIndex(strings.TrimSpace(text), "\n"), 0):], "\n")
	if last = strings.TrimSpace(last); last != membersMark {
		ids, marked := strings.CutPrefix(last, classesMark)
		return v.pasteClasses(from, func(c draft.ClassName) bool { return !marked || slices.Contains(strings.Fields(ids), string(c.ID())) }, at.At)
	}
	c := v.classAt(at.On)
	if c == nil {
		return made, errors.New("select the class that gets the copied members")
	}
	err = v.changeClass(c, "Paste", func(d *draft.Draft, _ *rewrite.File) error {
		editSheet(d, func(s *document.Sheet) { s.Brief = false })
		for _, def := range draft.DefinitionsIn(from) {
			ids, err := pasteMembers(d, c, &class{Definition: def, kind: kindOf(def)})
			if made.Select = append(made.Select, ids...); err != nil {
				return err
			}
		}
		return nil
	})
	return made, err
}

// pasteClasses always copies the chosen classes, under new names if need be, and the others only if the model lacks them.
func (v *view) pasteClasses(from *rewrite.File, chosen func(draft.ClassName) bool, at image.Point) (made diagram.Outcome, err error) {
	const apart = 40
	var libraries []string
	for _, imp := range from.Imports {
		if imp.Library {
			libraries = append(libraries, imp.Path)
		}
	}
	err = v.change("Paste", func(d *draft.Draft) error {
		names := d.Adopt(d.Top(), d.SystemSpan(), from, libraries, func(has, offered draft.Definition, _ draft.Renaming) bool {
			return !chosen(offered.ClassName) && draft.OffersAllOf(has, offered, nil)
		})
		editSheet(d, func(s *document.Sheet) {
			v.pin(s)
			for _, def := range draft.DefinitionsIn(from) {
				if name := (draft.ClassName{Data: def.Data, Name: names.Of(def.ClassName)}); chosen(def.ClassName) {
					made.Select = append(made.Select, name.ID())
					put(s, name.ID(), at)
					at.X += max(v.widthOf(def.ClassName), leastWidth) + apart
				}
			}
		})
		return nil
	})
	return made, err
}

// widthOf returns that of a symbol, or the most that members can give one.
func (v *view) widthOf(name draft.ClassName) int {
	if c := v.all[name]; c != nil && !c.box.Empty() {
		return c.box.Dx()
	}
	return widest + hanging + 2*padding
}

func pasteMembers(d *draft.Draft, c, from *class) (ids []diagram.ID, err error) {
	need := func(r role) bool {
		err = cmp.Or(err, c.checkHas(r))
		return err == nil
	}
	for _, r := range []role{parameter, variable} {
		for _, x := range from.variables(r) {
			if need(r) {
				ids = append(ids, addVariable(d, c, r, x.Name.Name, x.Type.Name))
			}
		}
	}
	for _, p := range from.Ports() {
		if need(port) {
			ids = append(ids, addPort(d, c, p.Name))
		}
	}
	if len(headersOf(from.Node)) > 0 && need(method) {
		if c.kind != from.kind {
			return nil, fmt.Errorf("a %s method cannot go into the %s class %s", from.kind, c.kind, c.Name)
		}
		ids = append(ids, addMethods(d, c, from.Definition)...)
	}
	source := from.process()
	if source == nil || err != nil {
		return ids, err
	}
	for _, s := range source.Messages {
		if need(message) {
			var id diagram.ID
			id, err = addMessage(d, c, draft.MessageOf(s), namesOf(s.Types))
			ids = append(ids, id)
		}
	}
	if source.Init != nil && need(initCall) {
		err = checkInit(d, c, from.File.Source.Slice(source.Init.Span))
	}
	if p, unfit := d.Process(c.Name); unfit == nil && err == nil && (source.Init != nil || len(source.Methods) > 0) {
		if source.Init != nil {
			p.SetInit(from.File.Source.Slice(source.Init.Span))
			ids = append(ids, memberID(c, initCall, ""))
		}
		p.DeclareUsed()
	}
	return ids, err
}

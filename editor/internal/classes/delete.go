package classes

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/engine/syntax"
)

// A selection is parts by their kinds. It leaves out the members and arrows of the classes that it has.
type selection struct {
	classes []*class
	members []*member
	arrows  []*arrow
}

func (v *view) selected(ids []diagram.ID) (s selection) {
	for _, c := range v.shown {
		if slices.Contains(ids, c.ID()) {
			s.classes = append(s.classes, c)
			continue
		}
		for _, m := range c.members {
			if slices.Contains(ids, m.id) {
				s.members = append(s.members, m)
			}
		}
	}
	for _, a := range v.arrows {
		if slices.Contains(ids, a.id()) && !slices.Contains(s.classes, a.from) {
			s.arrows = append(s.arrows, a)
		}
	}
	return s
}

// Delete removes classes, members and inheritance. It refuses if what stays still uses any of them.
func (v *view) Delete(ids []diagram.ID) error {
	s := v.selected(ids)
	derived := slices.Clone(s.arrows)
	s.arrows = slices.DeleteFunc(s.arrows, func(a *arrow) bool { return a.relation != inheritance })
	switch {
	case s.size() > 0:
		return v.remove(s)
	case len(derived) == 0:
		return nil
	}
	title, names := derived[0].describe()
	if derived[0].relation == channel {
		names = "channels"
	}
	return fmt.Errorf("the arrow only shows that %s: to remove it, change the %s behind it", title, strings.ToLower(names))
}

func (s selection) size() int { return len(s.classes) + len(s.members) + len(s.arrows) }

func (s selection) describe() string {
	switch {
	case s.size() > 1:
		return fmt.Sprint(s.size(), " items")
	case len(s.classes) > 0:
		return "class " + s.classes[0].Name
	case len(s.members) > 0:
		return s.members[0].name
	}
	return "inheritance"
}

func (v *view) remove(s selection) error {
	return v.change("Delete "+s.describe(), func(d *draft.Draft) error {
		if err := s.check(d); err != nil {
			return err
		}
		for _, a := range s.arrows {
			inherit(d, a.from, "")
		}
		// From the last, so that each index still holds. Ports go after messages, since they take theirs along.
		var ports []*member
		for _, m := range slices.Backward(s.members) {
			if m.role == port {
				ports = append(ports, m)
			} else {
				removeMember(d, m)
			}
		}
		for _, m := range ports {
			d.RemovePort(d.FileOf(m.class.File.Source), m.class.Name, m.name)
		}
		for _, m := range s.members {
			if m.role == message {
				dropIdlePort(d, m.class, m.port())
			}
		}
		for _, c := range s.classes {
			f := d.FileOf(c.File.Source)
			f.Apply(f.Undefine(c.in(d).Node.Extent()))
			if delete(d.Layout[draft.ClassSheet()].Boxes, string(c.ID())); !c.Data {
				d.DropSheets(c.Name)
			}
		}
		return nil
	})
}

func (s selection) check(d *draft.Draft) (err error) {
	look := search{Draft: d}
	for _, c := range s.classes {
		err, look.gone = cmp.Or(err, c.checkEditable()), append(look.gone, c.place(c.Node.Extent()))
	}
	for _, m := range s.members {
		err, look.gone = cmp.Or(err, m.class.checkEditable()), append(look.gone, m.class.place(m.span))
	}
	for _, a := range s.arrows {
		err, look.gone = cmp.Or(err, a.from.checkEditable()), append(look.gone, a.place)
	}
	for _, c := range s.classes {
		err = cmp.Or(err, look.refuseMentions(c))
	}
	for _, m := range s.members {
		err = cmp.Or(err, look.refuseUses(m))
	}
	for _, a := range s.arrows {
		err = cmp.Or(err, look.refuseLoss(a.from, nil))
	}
	return err
}

func removeMember(d *draft.Draft, m *member) {
	f, c := d.FileOf(m.class.File.Source), m.class.in(d)
	switch m.role {
	case parameter:
		f.Apply(c.list(m.role).RemoveParameter(c.Parameters(), m.index)...)
		d.RemoveArguments(c.Name, m.name)
	case variable:
		f.Apply(c.list(m.role).RemoveParameter(c.Variables(), m.index)...)
	case method:
		if headers := headersOf(m.class.Node); !c.Data {
			delete(d.Layout, document.SheetName(activity(c.Name, headers[m.index], headers)))
		}
		f.Apply(c.methods().Remove(m.index))
	case initCall:
		f.Apply(f.Init(c.process()).Remove(0)...)
	default:
		f.Apply(f.Messages(c.process()).Remove(m.index)...)
	}
}

// dropIdlePort removes a port that was there only for a message that has gone.
func dropIdlePort(d *draft.Draft, c *class, name string) {
	p, err := d.Process(c.Name)
	if err == nil && !p.NeedsPort(name) && (search{Draft: d}).refuse(name, d.Heirs(c.ClassName), usesPort(name)) == nil {
		p.File.Apply(p.File.ProcessPorts(p.Decl()).Remove(draft.Indexes(p.Decl().Ports, func(own syntax.Ident) bool { return own.Name == name })...)...)
	}
}

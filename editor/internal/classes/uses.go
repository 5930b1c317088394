package classes

import (
	"fmt"
	"slices"

	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A search looks for what would be stranded if something went. It passes over the text that goes too.
type search struct {
	*draft.Draft
	gone []syntax.Place
}

func (s search) isGone(f *rewrite.File, at syntax.Span) bool {
	return slices.ContainsFunc(s.gone, func(p syntax.Place) bool {
		return p.Source.Path == f.Source.Path && p.Start <= at.Start && at.End <= p.End
	})
}

// bodiesOf lists the code of a class of any kind. The indices of a multiple cannot hide a parameter, so they are left out.
func bodiesOf(class syntax.Node) (bodies []draft.Body) {
	switch c := class.(type) {
	case *syntax.ProcessClass:
		return draft.BodiesOf(c)
	case *syntax.ClusterClass:
		var ranges []syntax.Range
		for _, in := range c.Instances {
			ranges = append(ranges, in.Ranges...)
			for _, a := range in.Arguments {
				bodies = append(bodies, draft.Body{Code: a.Value})
			}
		}
		for _, joined := range c.Channels {
			ranges = append(ranges, joined.Ranges...)
			for _, end := range joined.Ends {
				for _, index := range end.Indices {
					bodies = append(bodies, draft.Body{Code: index})
				}
			}
		}
		for _, r := range ranges {
			bodies = append(bodies, draft.Body{Code: r.Count})
		}
	}
	for _, h := range headersOf(class) {
		bodies = append(bodies, draft.Body{Code: h.body, Locals: h.variables()})
	}
	return bodies
}

// A test says whether a node in the code of a class is a use.
type test func(in draft.Definition, n syntax.Node, locals []syntax.Variable) bool

// refuse returns an error for the first use in some classes.
func (s search) refuse(what string, classes []draft.Definition, uses test) (err error) {
	for _, def := range classes {
		for _, b := range bodiesOf(def.Node) {
			syntax.Walk(b.Code, func(n syntax.Node) bool {
				if err == nil && uses(def, n, b.Locals) && !s.isGone(def.File, n.Extent()) {
					err = draft.StillUsed(what, def.File, n.Extent())
				}
				return err == nil
			})
		}
	}
	return err
}

func usesVariable(name string) test {
	return func(_ draft.Definition, n syntax.Node, locals []syntax.Variable) bool {
		return draft.IndexOfName(draft.VariablesAt(n), name) >= 0 && draft.IndexOfVariable(locals, name) < 0
	}
}

func usesPort(name string) test {
	return func(_ draft.Definition, n syntax.Node, _ []syntax.Variable) bool {
		m, ok := draft.MessageIn(n)
		return ok && m.Port == name
	}
}

func usesMessage(wanted draft.Message) test {
	return func(_ draft.Definition, n syntax.Node, _ []syntax.Variable) bool {
		m, ok := draft.MessageIn(n)
		return ok && m == wanted
	}
}

// called returns the selector of a call, or "".
func called(n syntax.Node) string {
	switch n := n.(type) {
	case *syntax.ProcessCall:
		return selector(n.Method.Name, len(n.Inputs), len(n.Outputs))
	case *syntax.Call:
		return selector(n.Method.Name, len(n.Arguments), 0)
	}
	return ""
}

// offers reports whether one of some classes has a method that stays.
func (s search) offers(classes []draft.Definition, wanted string) bool {
	return slices.ContainsFunc(classes, func(def draft.Definition) bool {
		return slices.ContainsFunc(headersOf(def.Node), func(h header) bool { return h.selector() == wanted && !s.isGone(def.File, h.span) })
	})
}

func (s search) everyClass() (list []draft.Definition) {
	for _, f := range s.Files {
		if list = append(list, draft.DefinitionsIn(f)...); f.System != nil {
			list = append(list, draft.Definition{File: f, Node: f.System})
		}
	}
	return list
}

// refuseCalls returns an error if a method, which must be among what is gone, is called and no other would answer.
func (s search) refuseCalls(c draft.Definition, h header) error {
	what, wanted, all := "the method "+h.name.Name, h.selector(), s.Definitions()
	if !c.Data {
		return s.refuse(what, s.Kin(c.ClassName), func(in draft.Definition, n syntax.Node, _ []syntax.Variable) bool {
			_, isProcessCall := n.(*syntax.ProcessCall)
			return isProcessCall && called(n) == wanted && !s.offers(all.Lineage(in.ClassName), wanted) && !s.offers(all.Lineage(c.ClassName), wanted)
		})
	}
	every := s.everyClass()
	elsewhere := s.offers(slices.DeleteFunc(slices.Clone(every), func(def draft.Definition) bool { return !def.Data }), wanted)
	inherited := s.offers(all.Lineage(c.ClassName), wanted)
	return s.refuse(what, every, func(in draft.Definition, n syntax.Node, _ []syntax.Variable) bool {
		call, ok := n.(*syntax.Call)
		if !ok || called(n) != wanted || inherited {
			return false
		}
		meant, known := s.Model.Definition(in.File.Source.Path, int(call.Method.Start))
		return !elsewhere || known && meant.Path() == c.File.Source.Path && meant.Start == h.name.Start
	})
}

// refuseMentions returns an error if a class, which must be among what is gone, is named elsewhere or its methods are called.
func (s search) refuseMentions(c *class) error {
	// Without the model's own version of a built-in class, its users get the built-in one.
	replaced := c.Data && slices.ContainsFunc(s.everyClass(), func(def draft.Definition) bool { return def.ClassName == c.ClassName && def.Node != c.Node })
	for _, def := range s.everyClass() {
		for _, m := range draft.MentionsIn(def.Node) {
			if m.ClassName == c.ClassName && !replaced && !s.isGone(def.File, m.Span) {
				return draft.StillUsed("the class "+c.Name, def.File, m.Span)
			}
		}
	}
	for _, h := range headersOf(c.Node) {
		if c.Data {
			if err := s.refuseCalls(c.Definition, h); err != nil {
				return err
			}
		}
	}
	return nil
}

// refuseUses returns an error if the code still needs a member.
func (s search) refuseUses(m *member) error {
	c, what := m.class, "the "+string(m.role)+" "+m.name
	switch m.role {
	case parameter, variable:
		return s.refuse(what, s.Heirs(c.ClassName), usesVariable(m.name))
	case method:
		return s.refuseCalls(c.Definition, headersOf(c.Node)[m.index])
	case port:
		return s.refuse(what, s.Heirs(c.ClassName), usesPort(m.name))
	case message:
		if c.kind != processClass {
			return c.notItsOwn()
		}
		return s.refuse(what, s.Heirs(c.ClassName), usesMessage(draft.MessageOf(c.process().Messages[m.index])))
	case initCall:
	}
	return nil
}

func (c *class) notItsOwn() error {
	return fmt.Errorf("the messages of %s are those of the processes inside it: change them there", c.Name)
}

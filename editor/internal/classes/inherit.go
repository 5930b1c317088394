package classes

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// Offer offers inheritance between any two classes, so that Link can say why POOSL forbids one.
func (v *view) Offer(from diagram.ID, to diagram.Spot) string {
	if c, super := v.classAt(from), v.classAt(to.On); c != nil && super != nil && c != super {
		return "Inheritance"
	}
	return ""
}

// Link lets a class extend the one that the link was dragged to.
func (v *view) Link(from diagram.ID, to diagram.Spot) (diagram.Outcome, error) {
	c, super := v.classAt(from), v.classAt(to.On)
	if c == nil || super == nil {
		return diagram.Outcome{}, errors.New("drag from a class to the one that it should extend")
	}
	if err := checkKinds(c, super); err != nil {
		return diagram.Outcome{}, err
	}
	made := &arrow{relation: inheritance, from: c, to: super}
	return diagram.Outcome{Select: []diagram.ID{made.id()}}, v.setSuper(c, super.Name)
}

func checkKinds(c, super *class) error {
	switch {
	case c.cluster() != nil:
		return fmt.Errorf("%s is a cluster, and a cluster cannot inherit: to give it parts, open its structure", c.Name)
	case super.cluster() != nil:
		return fmt.Errorf("%s is a cluster, and no class can inherit from a cluster", super.Name)
	case c.kind != super.kind:
		return fmt.Errorf("%s is a %s class, so it cannot inherit from the %s class %s", c.Name, c.kind, super.kind, super.Name)
	case c.Data && slices.Contains(permanent, super.Name):
		return fmt.Errorf("%s is a permanent class, whose objects are constants, so it cannot be extended", super.Name)
	}
	return nil
}

// superclassesFor suggests the shown classes that a class could extend.
func (v *view) superclassesFor(c *class) (names []string) {
	for _, other := range v.shown {
		if other != c && other.kind == c.kind && !isBasic(other.ClassName) {
			names = append(names, other.Name)
		}
	}
	return names
}

// setSuper gives a class another superclass, or none for "".
func (v *view) setSuper(c *class, name string) error {
	if c.Data && name == "Object" {
		name = ""
	}
	if name == c.super().Name {
		return nil
	}
	return v.changeClass(c, "Change the superclass of "+c.Name, func(d *draft.Draft, _ *rewrite.File) error {
		if c.Data && (c.data().Native || draft.IsExtensible(c.Name)) {
			return fmt.Errorf("%s is a built-in class, so its superclass cannot change", c.Name)
		}
		var gained []draft.Definition
		if name != "" {
			wanted := draft.ClassName{Data: c.Data, Name: name}
			gained = d.Definitions().WithLibraries().Lineage(wanted)
			super := cmp.Or(v.all[wanted], v.all[draft.ClassName{Data: !c.Data, Name: name}])
			if len(gained) > 0 {
				super = &class{Definition: gained[0], kind: kindOf(gained[0])}
			} else if super == nil {
				return fmt.Errorf("there is no %s class %s%s", c.kind, name, engine.Suggest(name, v.superclassesFor(c)))
			}
			if err := cmp.Or(checkKinds(c, super), checkGain(d, c, gained)); err != nil {
				return err
			}
		}
		if err := (search{Draft: d}).refuseLoss(c, gained); err != nil {
			return err
		}
		inherit(d, c, name)
		return nil
	})
}

func stateOf(classes []draft.Definition) (variables []syntax.Variable) {
	for _, def := range classes {
		variables = slices.Concat(variables, def.Parameters(), def.Variables())
	}
	return variables
}

// checkGain refuses superclasses that would close a cycle, or declare a name again.
func checkGain(d *draft.Draft, c *class, gained []draft.Definition) error {
	chain := []string{c.Name}
	for _, super := range gained {
		if chain = append(chain, super.Name); super.ClassName == c.ClassName {
			return fmt.Errorf("a class cannot inherit from itself: %s", strings.Join(chain, " extends "))
		}
	}
	inherited := stateOf(gained)
	for _, heir := range d.Heirs(c.ClassName) {
		for _, x := range stateOf([]draft.Definition{heir}) {
			if draft.IndexOfVariable(inherited, x.Name.Name) >= 0 {
				return fmt.Errorf("%s would inherit a second %s from %s: rename or delete one of them first", heir.Name, x.Name.Name, gained[0].Name)
			}
		}
	}
	return nil
}

// refuseLoss returns an error if a class or its subclasses use what they inherit now, and would not from other superclasses.
func (s search) refuseLoss(c *class, gained []draft.Definition) (err error) {
	all, heirs := s.Definitions(), s.Heirs(c.ClassName)
	if c.Data {
		gained = slices.Concat(gained, all.Lineage(draft.ClassName{Data: true, Name: "Object"}))
	}
	kept := append([]draft.Definition{c.Definition}, gained...)
	for _, old := range all.Lineage(c.super()) {
		from := " of " + old.Name
		for _, x := range stateOf([]draft.Definition{old}) {
			if draft.IndexOfVariable(stateOf(kept), x.Name.Name) < 0 {
				err = cmp.Or(err, s.refuse("the variable "+x.Name.Name+from, heirs, usesVariable(x.Name.Name)))
			}
		}
		for _, p := range old.Ports() {
			if hasPort(kept, p.Name) {
				continue
			}
			err = cmp.Or(err, s.refuse("the port "+p.Name+from, heirs, usesPort(p.Name)))
			if at := s.ChannelTo(c.Name, p.Name); at.Source != nil {
				err = cmp.Or(err, draft.StillUsed("the port "+p.Name+from, s.FileOf(at.Source), at.Span))
			}
		}
		for _, h := range headersOf(old.Node) {
			if !s.offers(gained, h.selector()) {
				err = cmp.Or(err, s.refuse("the method "+h.name.Name+from, heirs, s.needsInherited(c, h.selector())))
			}
		}
	}
	return err
}

// needsInherited finds the calls to itself that a class or a subclass could not answer without what the class inherits.
func (s search) needsInherited(c *class, wanted string) test {
	return func(in draft.Definition, n syntax.Node, _ []syntax.Variable) bool {
		if called(n) != wanted {
			return false
		}
		below := s.Definitions().Lineage(in.ClassName)
		below = below[:1+slices.IndexFunc(below, func(def draft.Definition) bool { return def.ClassName == c.ClassName })]
		if call, ok := n.(*syntax.Call); ok {
			if _, self := call.Receiver.(*syntax.Self); !self {
				return false
			} else if call.Super {
				below = below[1:]
			}
		}
		return !s.offers(below, wanted)
	}
}

// inherit writes the superclass, and lets the instances have values for just the parameters that the class then has.
func inherit(d *draft.Draft, c *class, name string) {
	inherited := func() (list []syntax.Variable) {
		for _, def := range d.Definitions().Lineage(c.ClassName) {
			if def.ClassName != c.ClassName {
				list = slices.Concat(def.Parameters(), list)
			}
		}
		return list
	}
	before, f, now := inherited(), d.FileOf(c.File.Source), c.in(d)
	if c.Data {
		name = cmp.Or(name, "Object")
	}
	f.Apply(f.Extend(now.Ident(), now.Parameters(), now.Super(), name)...)
	if c.Data {
		d.ImportClass(f, name)
	}
	after := inherited()
	for _, p := range before {
		if draft.IndexOfVariable(after, p.Name.Name) < 0 {
			d.RemoveArguments(c.Name, p.Name.Name)
		}
	}
	for _, p := range after {
		d.AddArguments(c.Name, p.Name.Name, d.ValueFor(p.Type.Name))
	}
}

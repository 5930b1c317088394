package assist

import (
	"errors"
	"fmt"
	"slices"

	"sojourn/engine/syntax"
)

// Rename returns the edits that give the thing at an offset another name, in order of file and position.
func (ix *Index) Rename(path string, offset int, name string) ([]syntax.Edit, error) {
	m := ix.mentionAt(path, offset)
	switch {
	case m == nil:
		return nil, errors.New("there is no name here that can be renamed")
	case !syntax.IsName(m.name) && m.space == dataMethods:
		return nil, fmt.Errorf("%s is an operator, and cannot be renamed", m.name)
	case syntax.IsReserved(name):
		return nil, fmt.Errorf("%s is a reserved word: choose another name", name)
	case !syntax.IsName(name):
		return nil, fmt.Errorf("%q is not a name: a name is a letter from A to Z, then such letters, digits and _", name)
	case name == m.name:
		return nil, nil
	}
	gather := ix.renameDeclared
	if m.space == messages {
		gather = ix.renameMessage
	}
	list, err := gather(m, name)
	if err != nil {
		return nil, err
	}
	edits := make([]syntax.Edit, len(list))
	for i, each := range list {
		if ix.embedded(each.Place) {
			return nil, fmt.Errorf("%s cannot be renamed, because a built-in library uses it at %s", m.name, each.Place)
		}
		edits[i] = syntax.Edit{Path: each.Path(), Span: each.Span, Text: name}
	}
	if err := ix.checkUnreadText(m.name); err != nil {
		return nil, err
	}
	return edits, nil
}

// title names a declaration for a message, as in "variable Gap of Source".
func (d *declaration) title() string {
	switch {
	case d.home == nil:
		return d.kind.String() + " " + d.name
	case d.home.class.kind == System:
		return fmt.Sprintf("%s %s of the system", d.kind, d.name)
	case !d.home.isClass():
		return d.kind.String() + " " + d.name
	}
	return fmt.Sprintf("%s %s of %s", d.kind, d.name, d.home.class.name)
}

// givesResult reports whether a run would read d under that name, as it does for a monitor that is written in POOSL.
func (d *declaration) givesResult(name string) bool {
	if d.kind != Variable || d.home == nil {
		return false
	} else if d.home.class.name == "ConfidenceInterval" {
		return name == "LowerBound" || name == "UpperBound"
	}
	const interval = "IntervalEstimation"
	return slices.Contains([]string{interval, "Accuracy", "ConfidenceLevel", "Estimate"}, name) && d.home.lookup(d.named(interval)) != nil
}

func (ix *Index) renameDeclared(m *mention, name string) ([]*mention, error) {
	meanings := ix.meanings(m)
	if len(meanings) > 1 {
		return nil, ambiguous(m, meanings)
	}
	var family []*declaration
	if len(meanings) == 1 {
		family = ix.family(meanings[0])
	}
	if len(family) == 0 {
		return nil, fmt.Errorf("%s is not declared, so it cannot be renamed", m.name)
	}
	for _, d := range family {
		switch {
		case ix.embedded(d.Place):
			return nil, fmt.Errorf("%s is built in (%s), so it cannot be renamed", d.title(), d.Path())
		case d.native:
			return nil, fmt.Errorf("%s is native, so it cannot be renamed", d.title())
		case d.givesResult(d.name):
			return nil, fmt.Errorf("%s gives the monitor's result by its name, so it cannot be renamed", d.title())
		case d.givesResult(name):
			return nil, fmt.Errorf("a variable %s gives a monitor's result: choose another name", name)
		}
	}
	root := family[0].family
	if err := ix.checkClash(root, name); err != nil {
		return nil, err
	}
	var list []*mention
	for other := range ix.mentionsIn(m.space) {
		// A library is written against its own classes, whatever a user's may be called.
		if other.key != m.key || ix.embedded(other.Place) {
			continue
		}
		meanings := ix.meanings(other)
		if !slices.ContainsFunc(meanings, func(d *declaration) bool { return d.family == root }) {
			continue
		}
		if len(meanings) > 1 {
			return nil, ambiguous(other, meanings)
		}
		list = append(list, other)
	}
	if m.space == variables {
		return list, ix.checkCapture(root, list, name)
	}
	return list, nil
}

func ambiguous(call *mention, meanings []*declaration) error {
	return fmt.Errorf("the call of %s at %s could be of the method in %s or of that in %s: put its receiver in a variable that is declared with its class",
		call.name, call.Place, meanings[0].home.class.name, meanings[1].home.class.name)
}

// checkClash refuses a name that is taken in the same scope or, for a member, in a superclass or subclass.
func (ix *Index) checkClash(d *declaration, name string) error {
	wanted := d.named(name)
	for _, other := range ix.declarations {
		if other.key != wanted {
			continue
		}
		top := other.family.home // above its own, if it is a process method that a superclass only calls
		if d.home == other.home || !d.mayHide() && !other.mayHide() && (other.home.within(d.home) || d.home.within(top)) {
			return fmt.Errorf("the name is taken by the %s at %s", other.title(), other.Place)
		}
	}
	return nil
}

// mayHide reports whether a member belongs to a method. The index of a multiple may not hide a parameter.
func (d *declaration) mayHide() bool {
	kind := d.home.class.kind
	return !d.home.isClass() && (kind == DataClass || kind == ProcessClass)
}

// checkCapture refuses a name with which a variable would hide another, or be hidden, where it is used.
func (ix *Index) checkCapture(d *declaration, uses []*mention, name string) error {
	wanted := d.named(name)
	for _, use := range uses {
		if other := use.scope.lookup(wanted); other != nil && other.home.within(d.home) {
			return fmt.Errorf("at %s, %s would be hidden by the %s at %s", use.Place, d.name, other.title(), other.Place)
		}
	}
	for use := range ix.mentionsIn(variables) {
		if use.key == wanted && use.target != nil && use.scope.within(d.home) && d.home.within(use.target.home) {
			return fmt.Errorf("%s would hide the %s, which is used at %s", d.name, use.target.title(), use.Place)
		}
	}
	return nil
}

func (ix *Index) renameMessage(m *mention, name string) ([]*mention, error) {
	list, passed := ix.conversation(m)
	taken := ix.carriers(m.named(name))
	clash := func(port *declaration) error {
		return fmt.Errorf("the name is taken: a message %s with as many parameters already passes the %s", name, port.title())
	}
	if taken[m.port] {
		return nil, clash(m.port)
	}
	for _, c := range ix.channels {
		ends := c.ends()
		if !passed.holdsAny(ends) {
			continue
		}
		if i := slices.IndexFunc(ends, func(port *declaration) bool { return taken[port] }); i >= 0 {
			return nil, clash(ends[i])
		}
		if c.outer != nil && c.outer.home.class.kind == System && c.outer.Source == ix.set.Top.Source {
			return nil, fmt.Errorf("%s cannot be renamed, because it passes the %s, and the outside knows it by this name", m.name, c.outer.title())
		}
	}
	for _, other := range list {
		if other.port != nil && taken[other.port] {
			return nil, clash(other.port)
		}
	}
	return list, nil
}

// checkUnreadText refuses if a syntax error has kept the parser from a word that may be the name.
func (ix *Index) checkUnreadText(name string) error {
	for _, f := range ix.set.Files {
		if len(f.SyntaxErrors) == 0 {
			continue
		}
		for _, token := range syntax.Tokens(f.Source) {
			if f.Source.Slice(token) != name {
				continue
			}
			if m := ix.mentionAt(f.Source.Path, int(token.Start)); m == nil || m.Span != token || len(ix.meanings(m)) == 0 && m.port == nil {
				return fmt.Errorf("a syntax error keeps %s at %s from being understood: first correct %w", name, f.Source.At(token), f.SyntaxErrors[0])
			}
		}
	}
	return nil
}

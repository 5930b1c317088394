package edit

import (
	"errors"
	"fmt"
	"slices"

	"sojourn/editor/document"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A Class edits what a process class, a cluster class or the system shows to the outside, and with that
// every instance and channel concerned, in every file. It refuses to remove what the class's own code still uses.
type Class struct {
	doc  *document.Document
	name string
}

// OfClass returns the editor of a class, or of the system for "". It fails while the text does not parse, or is read-only.
func OfClass(d *document.Document, class string) (*Class, error) {
	c := &Class{d, class}
	if _, err := c.open(); err != nil {
		return nil, err
	}
	return c, nil
}

// A class is a process class, a cluster class or the system within a draft.
type class struct {
	cluster                      // whose own methods apply only if process is nil
	process *syntax.ProcessClass // as it was before the change
}

func (c *Class) open() (class, error) {
	d, err := newDraft(c.doc)
	if err != nil {
		return class{}, err
	}
	f, err := d.writable(c.name)
	switch {
	case err != nil:
		return class{}, err
	case c.name == "":
		return class{cluster: cluster{d, f, document.SystemSheet}}, nil
	}
	return class{cluster{d, f, c.name}, d.model.Class(c.name).Process}, nil
}

// header returns the name and the own parameters of the class.
func (c class) header() (syntax.Ident, []syntax.Variable) {
	if c.process != nil {
		return c.process.Name, c.process.Parameters
	}
	return c.decl().Name, c.decl().Parameters
}

// family returns a class and all its subclasses.
func (d *draft) family(class string) (list []definition) {
	all := d.definitions()
	for _, f := range d.files {
		for _, def := range definitionsIn(f) {
			if !def.data && slices.ContainsFunc(all.lineage(def.className), func(super definition) bool { return super.name == class }) {
				list = append(list, def)
			}
		}
	}
	return list
}

// kin returns the process classes that share names with this one: itself, its superclasses and its subclasses.
func (c class) kin() (list []*syntax.ProcessClass) {
	for _, def := range slices.Concat(c.definitions().lineage(className{name: c.name}), c.family(c.name)) {
		if process, ok := def.node.(*syntax.ProcessClass); ok {
			list = append(list, process)
		}
	}
	return list
}

// eachUser calls a function for each cluster that has instances of a class or its subclasses, with the names of those.
func (d *draft) eachUser(class string, do func(user cluster, instances []string)) {
	family := d.family(class)
	for _, user := range d.clusters() {
		var instances []string
		for _, in := range user.decl().Instances {
			if slices.ContainsFunc(family, func(def definition) bool { return def.name == in.Class.Name }) {
				instances = append(instances, in.Name.Name)
			}
		}
		if len(instances) > 0 {
			do(user, instances)
		}
	}
}

// eachBody calls a function for all the code of this class and its subclasses, until it returns an error.
func (c class) eachBody(check func(*rewrite.File, body) error) error {
	for _, def := range c.family(c.name) {
		if process, ok := def.node.(*syntax.ProcessClass); ok {
			for _, b := range bodiesOf(process) {
				if err := check(def.file, b); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func stillUsed(what string, f *rewrite.File, at syntax.Span) error {
	return fmt.Errorf("%s is still used in %s: change that first", what, place(f, at))
}

// missing explains why something is not among a class's own.
func (c class) missing(kind, name string, declares func(*syntax.ProcessClass) bool) error {
	for _, def := range c.definitions().lineage(className{name: c.name}) {
		if process, ok := def.node.(*syntax.ProcessClass); ok && declares(process) {
			return fmt.Errorf("%s inherits the %s %s: change it in %s", c.name, kind, name, def.name)
		}
	}
	return fmt.Errorf("%s has no %s %s", c.title(), kind, name)
}

// rename renames what is declared at a name in a file, wherever it is used.
func (d *draft) rename(f *rewrite.File, declared syntax.Ident, name string) error {
	edits, err := d.model.Rename(f.Source.Path, int(declared.Start), name)
	if err != nil {
		return err
	}
	for _, file := range d.files {
		file.Apply(slices.DeleteFunc(slices.Clone(edits), func(e syntax.Edit) bool { return e.Path != file.Source.Path })...)
	}
	return nil
}

// Rename gives the class another name, by which this editor then knows it.
func (c *Class) Rename(name string) error {
	k, err := c.open()
	switch {
	case err != nil:
		return err
	case c.name == "":
		return errors.New("the system has no name to change")
	case name == c.name:
		return nil
	case k.model.Class(name) != nil:
		return fmt.Errorf("there is already a class named %s", name)
	}
	if err := checkName(name); err != nil {
		return err
	}
	declared, _ := k.header()
	if err := k.rename(k.file, declared, name); err != nil {
		return err
	}
	moveKey(k.layout, c.name, name)
	if err := k.commit("Rename class " + c.name); err != nil {
		return err
	}
	c.name = name
	return nil
}

package edit

import (
	"errors"
	"fmt"

	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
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
	d, err := newChange(c.doc)
	if err != nil {
		return class{}, err
	}
	f, err := d.home(c.name)
	switch {
	case err != nil:
		return class{}, err
	case c.name == "":
		return class{cluster: cluster{d, f, document.SystemSheet}}, nil
	}
	return class{cluster{d, f, c.name}, d.Model.Class(c.name).Process}, nil
}

// header returns the name and the own parameters of the class.
func (c class) header() (syntax.Ident, []syntax.Variable) {
	if c.process != nil {
		return c.process.Name, c.process.Parameters
	}
	return c.decl().Name, c.decl().Parameters
}

// kin returns the process classes that share names with this one.
func (c class) kin() []*syntax.ProcessClass {
	return draft.Processes(c.Kin(draft.ClassName{Name: c.name}))
}

// eachBody calls a function for all the code of this class and its subclasses, until it returns an error.
func (c class) eachBody(check func(*rewrite.File, draft.Body) error) error {
	for _, def := range c.Family(c.name) {
		if process, ok := def.Node.(*syntax.ProcessClass); ok {
			for _, b := range draft.BodiesOf(process) {
				if err := check(def.File, b); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// missing explains why something is not among a class's own.
func (c class) missing(kind, name string, declares func(*syntax.ProcessClass) bool) error {
	for _, def := range c.Definitions().Lineage(draft.ClassName{Name: c.name}) {
		if process, ok := def.Node.(*syntax.ProcessClass); ok && declares(process) {
			return fmt.Errorf("%s inherits the %s %s: change it in %s", c.name, kind, name, def.Name)
		}
	}
	return fmt.Errorf("%s has no %s %s", c.title(), kind, name)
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
	}
	if err := k.RenameClass(draft.ClassName{Name: c.name}, name); err != nil {
		return err
	}
	if err := k.Commit("Rename class " + c.name); err != nil {
		return err
	}
	c.name = name
	return nil
}

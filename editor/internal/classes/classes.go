// Package classes is the class diagram of the UML profile for SHE: a symbol for each data, process and cluster class,
// and arrows for what the classes say of each other.
//
// Nothing is stored but positions and two switches. Each edit finds its class again in a draft of the text.
package classes

import (
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/rewrite"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// The values of document.Sheet.Library.
const (
	noLibrary   = ""
	usedLibrary = "used"
	allLibrary  = "all"
)

// A kind is the stereotype of a class.
type kind string

const (
	dataClass    kind = "data"
	processClass kind = "process"
	clusterClass kind = "cluster"
	system       kind = "system"
)

// A class is a class, or the system, with its symbol.
type class struct {
	draft.Definition
	kind    kind
	library bool
	members []*member
	passes  map[string]engine.Port // by name, the inherited ports too
	symbol  symbol
	box     image.Rectangle
}

// A view is the diagram of one version of a model. It is the picture's editor.
type view struct {
	doc     *document.Document
	text    *draft.Draft // only read
	sheet   document.Sheet
	all     map[draft.ClassName]*class
	shown   []*class
	arrows  []*arrow
	leftOut []relation
}

// Draw returns the class diagram of a model that parses.
func Draw(doc *document.Document, model *engine.Model, _ string) (*picture.Picture, error) {
	v := &view{doc: doc, text: draft.Of(doc, model), all: make(map[draft.ClassName]*class)}
	v.sheet = v.text.Layout[draft.ClassSheet()]
	v.findClasses()
	for _, c := range v.shown {
		c.passes = make(map[string]engine.Port)
		if resolved := model.Class(c.Name); resolved != nil && !c.Data {
			for _, p := range resolved.Ports {
				c.passes[p.Name] = p
			}
		}
		c.members = membersOf(c)
		c.symbol = v.measure(c)
	}
	v.findArrows()
	p := &picture.Picture{Scene: &scene.Scene{Tips: make(map[scene.Item]string), Overview: v.sheet.Brief}, Whole: v.whole(), Tools: v.tools(), Editor: v}
	if len(v.shown) == 0 {
		p.Hint = "Drag a class here from the palette."
	}
	v.paint(p, v.arrange())
	return p, nil
}

func kindOf(def draft.Definition) kind {
	switch def.Node.(type) {
	case *syntax.DataClass:
		return dataClass
	case *syntax.ProcessClass:
		return processClass
	}
	return clusterClass
}

// findClasses lists the system, the model's own classes, and then those of the libraries that are asked for.
func (v *view) findClasses() {
	if top := v.text.Top(); top.System != nil && len(top.System.Instances) > 0 {
		def := draft.Definition{ClassName: draft.ClassName{Name: document.SystemSheet}, File: top, Node: top.System}
		v.all[def.ClassName] = &class{Definition: def, kind: system}
		v.shown = append(v.shown, v.all[def.ClassName])
	}
	definitions, libraries := v.text.Definitions(), v.text.Libraries()
	var hidden []*class
	for _, f := range v.text.Files {
		for _, def := range draft.DefinitionsIn(f) {
			if definitions[def.ClassName].Node != def.Node {
				continue
			}
			c := &class{Definition: def, kind: kindOf(def), library: slices.Contains(libraries, f)}
			if v.all[def.ClassName] = c; c.library {
				hidden = append(hidden, c)
			} else {
				v.shown = append(v.shown, c)
			}
		}
	}
	used := v.usedClasses()
	for _, c := range hidden {
		if v.sheet.Library == allLibrary || v.sheet.Library == usedLibrary && used[c.ClassName] && !isBasic(c.ClassName) {
			v.shown = append(v.shown, c)
		}
	}
}

// usedClasses returns those that the shown classes name, with their superclasses.
func (v *view) usedClasses() map[draft.ClassName]bool {
	used := make(map[draft.ClassName]bool)
	for _, c := range v.shown {
		for _, m := range draft.MentionsIn(c.Node) {
			for name := m.ClassName; v.all[name] != nil && !used[name]; name.Name = v.all[name].Super().Name {
				used[name] = true
			}
		}
	}
	return used
}

// permanent lists the classes whose objects are constants, and which cannot be extended.
var permanent = []string{"Boolean", "Char", "Float", "Integer", "Nil", "Real"}

// isBasic reports whether a class is so common that an arrow to it would say nothing.
func isBasic(c draft.ClassName) bool {
	return c.Data && (c.Name == "Object" || c.Name == "String" || slices.Contains(permanent, c.Name))
}

func (c *class) place(span syntax.Span) syntax.Place { return c.File.Source.At(span) }

func (c *class) process() *syntax.ProcessClass {
	decl, _ := c.Node.(*syntax.ProcessClass)
	return decl
}

func (c *class) data() *syntax.DataClass {
	decl, _ := c.Node.(*syntax.DataClass)
	return decl
}

func (c *class) cluster() *syntax.ClusterClass {
	decl, _ := c.Node.(*syntax.ClusterClass)
	return decl
}

// super returns the name of the superclass, or the zero name for none or Object.
func (c *class) super() draft.ClassName {
	if name := c.Super().Name; name != "" && (!c.Data || name != "Object") {
		return draft.ClassName{Data: c.Data, Name: name}
	}
	return draft.ClassName{}
}

// classAt returns the class that a part is, or is a member of, or nil.
func (v *view) classAt(id diagram.ID) *class {
	for _, c := range v.shown {
		if c.ID() == id {
			return c
		}
	}
	if m := v.memberAt(id); m != nil {
		return m.class
	}
	return nil
}

func (v *view) memberAt(id diagram.ID) *member {
	for _, c := range v.shown {
		if i := slices.IndexFunc(c.members, func(m *member) bool { return m.id == id }); i >= 0 {
			return c.members[i]
		}
	}
	return nil
}

// change makes one undo step of what a function does to a draft. The trees of the view are those of the draft until its first step.
func (v *view) change(name string, do func(*draft.Draft) error) error {
	d, err := draft.New(v.doc)
	if err != nil {
		return err
	}
	if !slices.EqualFunc(d.Files, v.text.Files, func(a, b *rewrite.File) bool { return a.Source.Text == b.Source.Text }) {
		return errors.New("the text has changed since this diagram was drawn: try again")
	}
	d.Files = draft.Of(v.doc, v.text.Model).Files
	if err := do(d); err != nil {
		return err
	}
	return d.Commit(name)
}

func (c *class) checkEditable() error {
	if c.library {
		return fmt.Errorf("%s is part of the library %s, which is read-only here", c.Name, filepath.Base(c.File.Source.Path))
	} else if c.kind == system {
		return errors.New("the system is not a class: change it in the structure diagram")
	}
	return nil
}

// changeClass is change for an edit to a class, which gets the working copy of its file.
func (v *view) changeClass(c *class, name string, do func(*draft.Draft, *rewrite.File) error) error {
	if err := c.checkEditable(); err != nil {
		return err
	}
	return v.change(name, func(d *draft.Draft) error { return do(d, d.FileOf(c.File.Source)) })
}

// in returns a class as it is now in a draft.
func (c *class) in(d *draft.Draft) *class {
	return &class{Definition: d.Definitions()[c.ClassName], kind: c.kind}
}

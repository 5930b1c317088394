// Package edit turns what a user does to a diagram into the smallest edit to the POOSL text that has that effect.
//
// Each action is one undo step of the document, for text and layout together, or an error that changes nothing.
// It works on a draft of the model's files, which is parsed after every step, so it can never leave text that does not parse.
package edit

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"sojourn/editor/document"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A draft is a change in the making.
type draft struct {
	doc    *document.Document
	model  *engine.Model   // as it was before the change
	files  []*rewrite.File // the top file is last
	layout document.Layout
}

func newDraft(doc *document.Document) (*draft, error) {
	d := &draft{doc: doc, model: doc.Model(), layout: doc.Layout()}
	for _, f := range d.model.Files() {
		d.files = append(d.files, rewrite.New(f.File))
	}
	if d.model.Parses() {
		return d, nil
	}
	for _, f := range d.files {
		if _, problems := syntax.Parse(f.Source); len(problems) > 0 {
			line, _ := problems[0].Place.Position()
			return nil, fmt.Errorf("correct the syntax error in line %d of %s first: %s", line, filepath.Base(f.Source.Path), problems[0].Message)
		}
	}
	return nil, errors.New("correct the syntax error in the text first")
}

// commit makes the draft one undo step.
func (d *draft) commit(name string) error {
	d.importNewlyUsed()
	change := document.Change{Name: name, Layout: d.layout}
	for _, f := range d.files {
		edits, err := f.Edits()
		if err != nil {
			return err
		}
		change.Edits = append(change.Edits, edits...)
	}
	return d.doc.Apply(change)
}

func (d *draft) top() *rewrite.File { return d.files[len(d.files)-1] }

func (d *draft) builtIn(f *rewrite.File) bool { return d.doc.ReadOnly(f.Source.Path) }

func (d *draft) fileOf(source *syntax.Source) *rewrite.File {
	return d.files[slices.IndexFunc(d.files, func(f *rewrite.File) bool { return f.Source.Path == source.Path })]
}

// writable returns the file of a class, or of the system for "", if it can be changed.
func (d *draft) writable(class string) (*rewrite.File, error) {
	if class == "" {
		if d.top().System == nil {
			return nil, fmt.Errorf("%s has no system", filepath.Base(d.doc.Path()))
		}
		return d.top(), nil
	}
	found := d.model.Class(class)
	if found == nil {
		return nil, fmt.Errorf("there is no process or cluster class %s", class)
	}
	f := d.fileOf(found.Place.Source)
	if d.builtIn(f) {
		return nil, fmt.Errorf("%s is part of the built-in library %s, which is read-only", class, filepath.Base(f.Source.Path))
	}
	return f, nil
}

// A cluster is the system or a cluster class within a draft.
type cluster struct {
	*draft
	file *rewrite.File
	name string // document.SystemSheet for the system
}

// cluster returns a cluster class that can be changed, or the system for "".
func (d *draft) cluster(class string) (cluster, error) {
	f, err := d.writable(class)
	if err == nil && class != "" && d.model.Class(class).Inside == nil {
		err = fmt.Errorf("%s is a process class, so it has no instances or channels", class)
	}
	return cluster{d, f, cmp.Or(class, document.SystemSheet)}, err
}

// clusters returns every cluster that can be changed, with the systems of imported files.
func (d *draft) clusters() (list []cluster) {
	for _, f := range d.files {
		if d.builtIn(f) {
			continue
		}
		for _, c := range f.Clusters {
			list = append(list, cluster{d, f, c.Name.Name})
		}
		if f.System != nil {
			list = append(list, cluster{d, f, document.SystemSheet})
		}
	}
	return list
}

// decl returns the cluster's tree, which is out of date after the next step.
func (c cluster) decl() *syntax.ClusterClass {
	if c.name == document.SystemSheet {
		return c.file.System
	}
	return c.file.Clusters[slices.IndexFunc(c.file.Clusters, func(k *syntax.ClusterClass) bool { return k.Name.Name == c.name })]
}

func (c cluster) title() string {
	if c.name == document.SystemSheet {
		return "the system"
	}
	return c.name
}

func (c cluster) instances() rewrite.List { return c.file.Instances(c.decl()) }
func (c cluster) channels() rewrite.List  { return c.file.Channels(c.decl()) }

// indexOf returns the index of an instance, or -1.
func (c cluster) indexOf(instance string) int {
	return slices.IndexFunc(c.decl().Instances, func(in *syntax.Instance) bool { return in.Name.Name == instance })
}

func (c cluster) hasInstance(name string) bool { return c.indexOf(name) >= 0 }

func (c cluster) hasParameter(name string) bool {
	return indexOfVariable(c.decl().Parameters, name) >= 0
}

func (c cluster) instance(name string) (*syntax.Instance, error) {
	if i := c.indexOf(name); i >= 0 {
		return c.decl().Instances[i], nil
	}
	return nil, fmt.Errorf("%s has no instance %s", c.title(), name)
}

func (c cluster) channel(index int) (*syntax.Channel, error) {
	if channels := c.decl().Channels; index >= 0 && index < len(channels) {
		return channels[index], nil
	}
	return nil, fmt.Errorf("%s has no such channel", c.title())
}

// sheet returns the cluster's part of the draft's layout, whose maps can be changed in place.
func (c cluster) sheet() document.Sheet {
	if c.layout[c.name].Boxes == nil {
		c.layout[c.name] = c.layout[c.name].Clone()
	}
	return c.layout[c.name]
}

func (c cluster) setNotes(notes []document.Note) {
	sheet := c.sheet()
	sheet.Notes = notes
	c.layout[c.name] = sheet
}

// place names a span for a message.
func place(f *rewrite.File, span syntax.Span) string {
	line, _ := f.Source.At(span).Position()
	return fmt.Sprintf("line %d of %s", line, filepath.Base(f.Source.Path))
}

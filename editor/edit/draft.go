// Package edit turns what a user does to a diagram into the smallest edit to the POOSL text that has that effect.
//
// Each action is one undo step of the document, for text and layout together, or an error that changes nothing.
// It works on a draft of the model's files, which is parsed after every step, so it can never leave text that does not parse.
package edit

import (
	"cmp"
	"fmt"
	"slices"

	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A change is a draft, with what the structure diagram does to one.
type change struct{ *draft.Draft }

func newChange(doc *document.Document) (*change, error) {
	d, err := draft.New(doc)
	return &change{d}, err
}

// A cluster is the system or a cluster class within a draft.
type cluster struct {
	*change
	file *rewrite.File
	name string // document.SystemSheet for the system
}

// home returns the file of a process or cluster class, or of the system for "", if it can be changed.
func (d *change) home(class string) (*rewrite.File, error) {
	if class == "" {
		return d.Writable(class)
	}
	return d.Home(draft.ClassName{Name: class})
}

// cluster returns a cluster class that can be changed, or the system for "".
func (d *change) cluster(class string) (cluster, error) {
	f, err := d.home(class)
	if err == nil && class != "" && d.Model.Class(class).Inside == nil {
		err = fmt.Errorf("%s is a process class, so it has no instances or channels", class)
	}
	return cluster{d, f, cmp.Or(class, document.SystemSheet)}, err
}

// clusters returns every cluster that can be changed, with the systems of imported files.
func (d *change) clusters() (list []cluster) {
	for _, f := range d.Files {
		if d.BuiltIn(f) {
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
	return draft.IndexOfVariable(c.decl().Parameters, name) >= 0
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
	if c.Layout[c.name].Boxes == nil {
		c.Layout[c.name] = c.Layout[c.name].Clone()
	}
	return c.Layout[c.name]
}

func (c cluster) setNotes(notes []document.Note) {
	sheet := c.sheet()
	sheet.Notes = notes
	c.Layout[c.name] = sheet
}

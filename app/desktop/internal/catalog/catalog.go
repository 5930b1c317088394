// Package catalog lists the diagrams that a document has, tells which of them show a place in the code,
// and follows them through edits. It has no Fyne.
package catalog

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A Catalog is the diagrams of a document at one moment, other than those of its structure. The zero Catalog has none.
type Catalog struct {
	model *engine.Model
	names map[diagram.Kind][]string
}

// Of lists the diagrams of the latest text that parsed. The model's own classes come before those of libraries.
func Of(doc *document.Document) Catalog {
	if doc.IsDrawn() {
		return Catalog{doc.LastGood(), map[diagram.Kind][]string{diagram.Drawn: {""}}}
	}
	c := Catalog{doc.LastGood(), map[diagram.Kind][]string{diagram.Classes: {""}}}
	for _, scenario := range doc.Scenarios() {
		c.add(diagram.Sequence, scenario.Name)
	}
	if len(c.names[diagram.Sequence]) == 0 {
		c.add(diagram.Sequence, "") // a blank one, on which the first is begun
	}
	if c.model == nil {
		return c
	}
	for _, builtIn := range []bool{false, true} {
		for _, class := range c.model.Classes() {
			if class.Process != nil && doc.ReadOnly(class.Place.Path()) == builtIn {
				c.add(diagram.Statechart, class.Name)
				c.add(diagram.Activity, activities(class.Process)...)
			}
		}
	}
	return c
}

func (c Catalog) add(kind diagram.Kind, names ...string) {
	c.names[kind] = append(c.names[kind], names...)
}

// activities names the diagram of each of a class's methods.
func activities(class *syntax.ProcessClass) []string {
	namesakes := map[string]int{}
	for _, m := range class.Methods {
		namesakes[m.Name.Name]++
	}
	names := make([]string, len(class.Methods))
	for i, m := range class.Methods {
		if names[i] = class.Name.Name + "." + m.Name.Name; namesakes[m.Name.Name] > 1 {
			names[i] += fmt.Sprintf("/%d/%d", len(m.Inputs), len(m.Outputs))
		}
	}
	return names
}

// Names returns the names of the diagrams of a kind.
func (c Catalog) Names(kind diagram.Kind) []string { return c.names[kind] }

// Has reports whether there is such a diagram.
func (c Catalog) Has(s diagram.Subject) bool { return slices.Contains(c.names[s.Kind], s.Name) }

// Find returns a diagram under the name that it has here, since a method may be named with or without its numbers of parameters.
func (c Catalog) Find(s diagram.Subject) (diagram.Subject, bool) {
	if c.Has(s) || s.Kind != diagram.Activity {
		return s, c.Has(s)
	}
	plain, _, numbered := strings.Cut(s.Name, "/")
	for _, name := range c.names[s.Kind] {
		if name == plain || !numbered && strings.HasPrefix(name, plain+"/") {
			return diagram.Subject{Kind: s.Kind, Name: name}, true
		}
	}
	return s, false
}

// PlaceOf returns the name of a method in the code, given the name of its activity diagram.
func (c Catalog) PlaceOf(method string) syntax.Place {
	name, _, _ := strings.Cut(method, ".")
	if class := c.model.Class(name); class != nil && class.Process != nil {
		if i := slices.Index(activities(class.Process), method); i >= 0 {
			return class.Place.Source.At(class.Process.Methods[i].Name.Span)
		}
	}
	return syntax.Place{}
}

// HasMethods reports whether a class has any activity diagram.
func (c Catalog) HasMethods(name string) bool {
	class := c.model.Class(name)
	return class != nil && class.Process != nil && len(class.Process.Methods) > 0
}

// Methods returns the names of the activity diagrams of a class.
func (c Catalog) Methods(class string) (names []string) {
	for _, name := range c.names[diagram.Activity] {
		if strings.HasPrefix(name, class+".") {
			names = append(names, name)
		}
	}
	return names
}

// Successor returns what a diagram of an earlier catalog is called in this one, or false if it is gone.
// A rename leaves no trace in the text, so it is told by a new name that has taken the old one's place.
func (c Catalog) Successor(earlier Catalog, s diagram.Subject) (diagram.Subject, bool) {
	if same, ok := c.Find(s); ok {
		return same, true
	}
	before, now := earlier.names[s.Kind], c.names[s.Kind]
	gone, come := without(before, now), without(now, before)
	if i := slices.Index(gone, s.Name); i >= 0 && len(gone) == len(come) {
		return diagram.Subject{Kind: s.Kind, Name: come[i]}, true
	}
	return s, false
}

func without(names, others []string) []string {
	taken := make(map[string]bool, len(others))
	for _, name := range others {
		taken[name] = true
	}
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return taken[name] })
}

package catalog

import (
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/engine/syntax"
)

// A Topic is what the user is looking at, as far as it can be said in every kind of diagram.
type Topic struct {
	Class  string
	Method string // the name of its activity diagram
}

// TopicOf returns what a diagram as a whole is about.
func TopicOf(s diagram.Subject) Topic {
	switch class, _, _ := strings.Cut(s.Name, "."); s.Kind {
	case diagram.Activity:
		return Topic{class, s.Name}
	case diagram.Statechart, diagram.Structure:
		return Topic{Class: class}
	}
	return Topic{}
}

// Holds reports whether an offset is in a span or at its end, where a caret often stands.
func Holds(span syntax.Span, offset int32) bool { return span.Start <= offset && offset <= span.End }

// TopicAt returns the class and the process method around the start of a place. In the system, and between classes, there is neither.
func (c Catalog) TopicAt(place syntax.Place) Topic {
	file := c.fileOf(place)
	if file == nil {
		return Topic{}
	}
	for _, class := range file.Processes {
		if Holds(class.Span, place.Start) {
			t := Topic{Class: class.Name.Name}
			if i := slices.IndexFunc(class.Methods, func(m *syntax.ProcessMethod) bool { return Holds(m.Span, place.Start) }); i >= 0 {
				t.Method = activities(class)[i]
			}
			return t
		}
	}
	for _, class := range file.Data {
		if Holds(class.Span, place.Start) {
			return Topic{Class: class.Name.Name}
		}
	}
	for _, class := range file.Clusters {
		if Holds(class.Span, place.Start) {
			return Topic{Class: class.Name.Name}
		}
	}
	return Topic{}
}

func (c Catalog) fileOf(place syntax.Place) *syntax.File {
	if c.model != nil && place.Source != nil {
		for _, file := range c.model.Files() {
			if file.Source.Path == place.Path() {
				return file.File
			}
		}
	}
	return nil
}

// Choose returns the diagram that suits a topic, of the same kind as the one shown last, which it prefers.
// If the kind has no diagram at all, the catalog does not have the result.
func (c Catalog) Choose(last diagram.Subject, t Topic) diagram.Subject {
	var wanted []string
	switch last.Kind {
	case diagram.Statechart:
		wanted = []string{t.Class, last.Name}
	case diagram.Activity:
		if wanted = []string{t.Method}; TopicOf(last).Class != t.Class {
			wanted = append(wanted, c.firstMethods(t.Class)...)
		}
		wanted = append(append(wanted, last.Name), c.firstMethods(TopicOf(last).Class)...)
	default:
		wanted = []string{last.Name}
	}
	for _, name := range append(wanted, c.names[last.Kind]...) {
		if s := (diagram.Subject{Kind: last.Kind, Name: name}); c.Has(s) {
			return s
		}
	}
	return diagram.Subject{Kind: last.Kind}
}

// firstMethods returns a class's methods, led by the one that it starts with.
func (c Catalog) firstMethods(name string) []string {
	methods := c.Methods(name)
	if len(methods) > 0 {
		if class := c.model.Class(name); class != nil && class.Process != nil && class.Process.Init != nil {
			return append([]string{name + "." + class.Process.Init.Method.Name}, methods...)
		}
	}
	return methods
}

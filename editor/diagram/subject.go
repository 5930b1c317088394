// Package diagram names the diagrams of a model, and describes their parts as plain data, from which the
// window makes its forms, tools and menus. It has no Fyne.
package diagram

import (
	"fmt"
	"strings"
)

// A Kind is a kind of diagram.
type Kind string

// The kinds.
const (
	Structure  Kind = "structure"
	Classes    Kind = "classes"
	Statechart Kind = "statechart"
	Activity   Kind = "activity"
	Sequence   Kind = "sequence"
	Drawn      Kind = "drawn" // the one diagram of a model that is written in TOML
)

// A Subject names one diagram. The zero value names none.
type Subject struct {
	Kind Kind
	// Name is a cluster class or "" for the system, "" for the classes, a process class,
	// CLASS.METHOD, or a scenario. Where methods share a name, it is CLASS.METHOD/INPUTS/OUTPUTS.
	Name string
}

// String returns the form that [ParseSubject] reads.
func (s Subject) String() string {
	if s.Name == "" {
		return string(s.Kind)
	}
	return string(s.Kind) + ":" + s.Name
}

// ParseSubject reads structure, structure:CLASS, classes, drawn, statechart:CLASS, activity:CLASS.METHOD or sequence:NAME.
func ParseSubject(text string) (Subject, error) {
	kind, name, _ := strings.Cut(text, ":")
	s := Subject{Kind(kind), name}
	switch class, method, _ := strings.Cut(name, "."); {
	case s.Kind == Structure, (s.Kind == Classes || s.Kind == Drawn) && name == "":
	case (s.Kind == Statechart || s.Kind == Sequence) && name != "":
	case s.Kind == Activity && class != "" && method != "":
	default:
		return Subject{}, fmt.Errorf("%q is no diagram: write structure, classes, statechart:CLASS, activity:CLASS.METHOD or sequence:NAME", text)
	}
	return s, nil
}

package kinds

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/engine"
)

const mostListed = 12 // names in one error

// Exists returns an error if the model lacks what a subject names. It suggests the nearest name, or lists what there is.
func Exists(doc *document.Document, model *engine.Model, s diagram.Subject) error {
	switch s.Kind {
	case diagram.Drawn:
		if model.TOML() == nil {
			return errors.New("only a model that is written in TOML has that diagram")
		}
	case diagram.Structure:
		if s.Name == "" && model.System() == nil {
			return errors.New("the model has no system to draw")
		} else if s.Name != "" {
			return among("the model has no cluster class", s.Name, classNames(model, false))
		}
	case diagram.Statechart:
		return among("the model has no process class", s.Name, classNames(model, true))
	case diagram.Activity:
		class, method, _ := strings.Cut(s.Name, ".")
		if err := among("the model has no process class", class, classNames(model, true)); err != nil {
			return err
		}
		method, _, _ = strings.Cut(method, "/")
		return among(class+" has no method", method, methodNames(model, class))
	case diagram.Sequence:
		if s.Name == "" {
			return nil // the blank diagram, on which a first scenario is begun
		}
		var names []string
		for _, scenario := range doc.Scenarios() {
			names = append(names, scenario.Name)
		}
		return among("the model has no scenario", s.Name, names)
	}
	return nil
}

func among(lacks, name string, names []string) error {
	if slices.Contains(names, name) {
		return nil
	}
	slices.Sort(names)
	list := "; it has none"
	if names = slices.Compact(names); len(names) > mostListed {
		list = fmt.Sprintf("; it has %s and %d more", strings.Join(names[:mostListed], ", "), len(names)-mostListed)
	} else if len(names) > 0 {
		list = "; it has " + strings.Join(names, ", ")
	}
	return fmt.Errorf("%s %s%s", lacks, name, cmp.Or(engine.Suggest(name, names), list))
}

func classNames(model *engine.Model, processes bool) (names []string) {
	for _, class := range model.Classes() {
		if (class.Process != nil) == processes {
			names = append(names, class.Name)
		}
	}
	return names
}

// methodNames includes those that the class inherits.
func methodNames(model *engine.Model, class string) (names []string) {
	seen := map[*engine.Class]bool{nil: true}
	for c := model.Class(class); !seen[c] && c.Process != nil; c = model.Class(c.Process.Super.Name) {
		seen[c] = true
		for _, method := range c.Process.Methods {
			names = append(names, method.Name.Name)
		}
	}
	return names
}

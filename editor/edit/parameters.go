package edit

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

func (c class) checkNewParameter(name string) error {
	return c.CheckNewVariable(draft.ClassName{Name: c.name}, name)
}

// ownParameter returns the index of a parameter that is not inherited.
func (c class) ownParameter(name string) (int, error) {
	_, parameters := c.header()
	if i := draft.IndexOfVariable(parameters, name); i >= 0 {
		return i, nil
	}
	return 0, c.missing("parameter", name, func(p *syntax.ProcessClass) bool { return draft.IndexOfVariable(p.Parameters, name) >= 0 })
}

// AddParameter adds a parameter of a data class, and gives every instance the value, or for "" one that suits that class.
func (c *Class) AddParameter(name, class, value string) error {
	k, err := c.open()
	if err != nil {
		return err
	}
	if c.name == "" {
		return errors.New("the system has no instance to hold the value of a parameter: group its parts, and add the parameter to that cluster")
	}
	if err := k.checkNewParameter(name); err != nil {
		return err
	}
	if class = strings.TrimSpace(class); class == "" {
		return fmt.Errorf("%s needs a class, such as Integer or Real", name)
	}
	if !k.Model.HasDataClass(class) && draft.LibraryOf(class) == "" {
		return fmt.Errorf("there is no data class %s", class)
	}
	value = cmp.Or(strings.TrimSpace(value), k.ValueFor(class))
	if _, err := draft.ParseValue(value); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	k.file.Apply(k.file.Parameters(k.header()).Append(name + " : " + class)...)
	k.ImportClass(k.file, class)
	k.AddArguments(k.name, name, value)
	return k.Commit("Add parameter " + name)
}

// RenameParameter renames a parameter in the class and at every instance.
func (c *Class) RenameParameter(old, name string) error {
	k, err := c.open()
	if err != nil {
		return err
	}
	i, err := k.ownParameter(old)
	if err != nil || name == old {
		return err
	}
	if err := k.checkNewParameter(name); err != nil {
		return err
	}
	_, parameters := k.header()
	if err := k.Rename(k.file, parameters[i].Name, name); err != nil {
		return err
	}
	return k.Commit("Rename parameter " + old)
}

// RemoveParameter removes a parameter, and its value at every instance.
func (c *Class) RemoveParameter(name string) error {
	k, err := c.open()
	if err != nil {
		return err
	}
	i, err := k.ownParameter(name)
	if err != nil {
		return err
	}
	if err := k.checkParameterUnused(name); err != nil {
		return err
	}
	declared, parameters := k.header()
	k.file.Apply(k.file.Parameters(declared, parameters).RemoveParameter(parameters, i)...)
	k.RemoveArguments(k.name, name)
	return k.Commit("Remove parameter " + name)
}

func (c class) checkParameterUnused(name string) error {
	if c.process == nil {
		if u, used := parameterUse(scopesOf(c.decl()), name); used {
			return draft.StillUsed("the parameter "+name, c.file, u.Span)
		}
		return nil
	}
	return c.eachBody(func(f *rewrite.File, b draft.Body) error {
		for _, u := range usesIn(b.Code, asSequence) {
			if u.Name == name && draft.IndexOfVariable(b.Locals, name) < 0 {
				return draft.StillUsed("the parameter "+name, f, u.Span)
			}
		}
		return nil
	})
}

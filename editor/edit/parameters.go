package edit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

func (c class) checkNewParameter(name string) error {
	if c.process == nil && c.hasParameter(name) {
		return fmt.Errorf("%s already has a parameter named %s", c.title(), name)
	}
	if c.process == nil && slices.ContainsFunc(scopesOf(c.decl()), func(s scope) bool { return hasIndex(s.Multiple, name) }) {
		return fmt.Errorf("%s already has an index named %s", c.title(), name)
	}
	for _, process := range c.kin() {
		if indexOfVariable(process.Parameters, name) >= 0 {
			return fmt.Errorf("%s already has a parameter named %s", process.Name.Name, name)
		}
		if indexOfVariable(process.Variables, name) >= 0 {
			return fmt.Errorf("%s already has a variable named %s", process.Name.Name, name)
		}
	}
	return checkName(name)
}

// ownParameter returns the index of a parameter that is not inherited.
func (c class) ownParameter(name string) (int, error) {
	_, parameters := c.header()
	if i := indexOfVariable(parameters, name); i >= 0 {
		return i, nil
	}
	return 0, c.missing("parameter", name, func(p *syntax.ProcessClass) bool { return indexOfVariable(p.Parameters, name) >= 0 })
}

// editArguments takes the edits that a function gives for each instance of a class or its subclasses.
func (c class) editArguments(edit func(*rewrite.File, *syntax.Instance) []syntax.Edit) (changed []*rewrite.File) {
	c.eachUser(c.name, func(user cluster, instances []string) {
		var edits []syntax.Edit
		for _, in := range user.decl().Instances {
			if slices.Contains(instances, in.Name.Name) {
				edits = append(edits, edit(user.file, in)...)
			}
		}
		user.file.Apply(edits...)
		changed = append(changed, user.file)
	})
	return changed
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
	if !k.model.HasDataClass(class) && libraryOfClass()[class] == "" {
		return fmt.Errorf("there is no data class %s", class)
	}
	value = cmp.Or(strings.TrimSpace(value), k.valueFor(class))
	x, err := parseValue(value)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	k.file.Apply(k.file.Parameters(k.header()).Append(name + " : " + class)...)
	k.importClass(k.file, class)
	for _, f := range k.editArguments(func(f *rewrite.File, in *syntax.Instance) []syntax.Edit {
		if indexOfArgument(in, name) >= 0 {
			return nil
		}
		return f.Arguments(in).Append(name + " := " + value)
	}) {
		k.importFor(f, x)
	}
	return k.commit("Add parameter " + name)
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
	if err := k.rename(k.file, parameters[i].Name, name); err != nil {
		return err
	}
	return k.commit("Rename parameter " + old)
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
	k.editArguments(func(f *rewrite.File, in *syntax.Instance) []syntax.Edit {
		return f.Arguments(in).Remove(indexes(in.Arguments, func(a syntax.Argument) bool { return a.Name.Name == name })...)
	})
	return k.commit("Remove parameter " + name)
}

func (c class) checkParameterUnused(name string) error {
	if c.process == nil {
		if u, used := parameterUse(scopesOf(c.decl()), name); used {
			return stillUsed("the parameter "+name, c.file, u.Span)
		}
		return nil
	}
	return c.eachBody(func(f *rewrite.File, b body) error {
		for _, u := range usesIn(b.code, asSequence) {
			if u.Name == name && indexOfVariable(b.locals, name) < 0 {
				return stillUsed("the parameter "+name, f, u.Span)
			}
		}
		return nil
	})
}

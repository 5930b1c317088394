package drawn

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/tomledit"
)

var parametersPath = tomledit.Path{"parameters"}

func (d *Diagram) arithmetic() []string { return append(slices.Clone(d.Arithmetic), "parameters.*") }

// parameterFields has a field for each parameter, and one that adds another.
func (d *Diagram) parameterFields() []diagram.Field {
	var fields []diagram.Field
	for _, name := range d.file.Keys(parametersPath) {
		fields = append(fields, d.Field(name, d.file.Scalar(parametersPath.To(name)), func(c *Change, text string) { c.setParameter(name, text) }))
	}
	HelpOnce(fields, "To rename a parameter, type NAME = VALUE in its field. To remove it, empty the field.")
	add := d.Field("New parameter", "", func(c *Change, text string) {
		name, value, ok := strings.Cut(text, "=")
		if !ok {
			c.Fail(errors.New("write the parameter as NAME = VALUE, such as load = 0.8"))
		} else if name = strings.TrimSpace(name); c.admitsParameter(name) {
			c.assign(name, value)
		}
	})
	add.Example, add.Help = "load = 0.8", "Any number can be arithmetic over parameters, and a sweep can vary them."
	return Group("Parameters", append(fields, add)...)
}

func (c *Change) setParameter(old, text string) {
	name, value, renames := strings.Cut(text, "=")
	switch name = strings.TrimSpace(name); {
	case text == "" && c.Uses(c.Match(c.d.arithmetic()...), old):
		c.Fail(fmt.Errorf("%s is still in use, and cannot be removed", old))
	case text == "":
		c.Remove(parametersPath.To(old))
	case !renames:
		c.assign(old, text)
	default:
		if c.assign(old, value); name != old && c.admitsParameter(name) {
			c.renameParameter(old, name)
		}
	}
}

func (c *Change) assign(name, value string) {
	value = strings.TrimSpace(value)
	c.Fail(c.d.CheckNumber(name, value))
	c.Set(parametersPath.To(name), tomledit.Number(value))
	_, err := evaluate(c.Pairs(parametersPath), name) // it may now be defined by itself
	c.Fail(err)
}

func (c *Change) admitsParameter(name string) bool {
	return c.admits(Names{What: "parameter", Declared: "parameters.#", Check: checkParameter}, name)
}

// renameParameter lets the arithmetic and the studies follow.
func (c *Change) renameParameter(old, name string) {
	c.RenameInArithmetic(c.Match(c.d.arithmetic()...), old, name)
	c.RenameKey(parametersPath.To(old), name)
	follow := func(text *string) {
		if *text == old {
			*text = name
		}
	}
	studies := c.d.doc.Studies()
	for _, plan := range studies {
		for i := range plan.Vary {
			follow(&plan.Vary[i].Name)
		}
		for i := range plan.Set {
			follow(&plan.Set[i].Name)
		}
		for i := range plan.Objectives {
			follow(&plan.Objectives[i].Name)
		}
	}
	c.studies = &studies
}

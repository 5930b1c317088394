package edit

import (
	"errors"
	"slices"
	"strings"

	"sojourn/editor/document"
)

// Pin shows the value of an expression, such as the name of a variable, on an instance's box during a run.
func (c *Cluster) Pin(instance, expression string) error {
	if expression = strings.TrimSpace(expression); expression == "" {
		return errors.New("name the variable to pin")
	}
	return c.repin("Pin "+expression, instance, func(pinned []string) []string {
		if slices.Contains(pinned, expression) {
			return pinned
		}
		return append(pinned, expression)
	})
}

// Unpin undoes a [Cluster.Pin].
func (c *Cluster) Unpin(instance, expression string) error {
	expression = strings.TrimSpace(expression)
	return c.repin("Unpin "+expression, instance, func(pinned []string) []string {
		return slices.DeleteFunc(pinned, func(e string) bool { return e == expression })
	})
}

func (c *Cluster) repin(step, instance string, change func([]string) []string) error {
	k, err := c.open()
	if err != nil {
		return err
	}
	if _, err := k.instance(instance); err != nil {
		return err
	}
	k.setPinned(instance, change(slices.Clone(k.sheet().Pinned[instance])))
	return k.Commit(step)
}

func (c cluster) setPinned(instance string, expressions []string) {
	c.Layout[c.name] = c.sheet().WithPinned(instance, expressions)
}

// takePinned gives instances the pins that they had on another sheet, under their old names.
func (c cluster) takePinned(other document.Sheet, names map[string]string) {
	for old, name := range names {
		c.setPinned(name, other.Pinned[old])
	}
}

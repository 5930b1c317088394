package edit

import (
	"slices"
	"strings"

	"sojourn/library"
)

// Name is [Cluster.Rename] as a user means it. A blank process or cluster that still has the name that it was
// added with gives the new one to its class too, unless another class or a component of the palette has that.
func (c *Cluster) Name(instance, name string) error {
	return c.doc.Together(func() error {
		isBlank := c.isBlank(instance)
		if err := c.Rename(instance, name); err != nil || !isBlank {
			return err
		}
		isComponent := slices.ContainsFunc(library.Palette(), func(p library.Component) bool { return p.Class == name })
		if class, err := OfClass(c.doc, instance); err == nil && !isComponent && !c.doc.Model().HasDataClass(name) {
			_ = class.Rename(name) // after a refusal the class keeps its name, which is all right
		}
		return nil
	})
}

func (c *Cluster) isBlank(instance string) bool {
	if stem := strings.TrimRight(instance, "0123456789"); stem != "Process" && stem != "Cluster" {
		return false
	}
	k, err := c.openPinned()
	if err != nil {
		return false
	}
	in, err := k.instance(instance)
	return err == nil && in.Class.Name == instance
}

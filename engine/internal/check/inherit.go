package check

import "sojourn/engine/syntax"

// Each class lists what it inherits, so without these limits a small file could fill the memory.
const (
	maxInheritanceDepth = 200
	maxInheritedMembers = 2_000_000 // over all classes
)

// A hierarchy is the classes of one kind, numbered, with the superclass that each asks for.
type hierarchy []heir

type heir struct {
	name   string
	clause syntax.Place // the name after "extends"
	super  int          // -1 for none
	cut    bool         // the link to the superclass was faulty, and is gone
}

// settle cuts the links that close a cycle or lie too deep, and returns the classes, each after its superclass.
func (c *checker) settle(h hierarchy) (order []int) {
	const unseen, climbing = 0, -1
	depth := make([]int, len(h))
	var path []int
	for start := range h {
		path = path[:0]
		i := start
		for ; i >= 0 && depth[i] == unseen; i = h[i].super {
			depth[i], path = climbing, append(path, i)
		}
		if i >= 0 && depth[i] == climbing {
			c.cutCycle(h, path, i)
		}
		for n := len(path) - 1; n >= 0; n-- {
			class := &h[path[n]]
			if class.super >= 0 && depth[class.super] == maxInheritanceDepth {
				c.cut(class, "%s is over the limit of %d levels of inheritance", class.name, maxInheritanceDepth)
			}
			if depth[path[n]] = 1; class.super >= 0 {
				depth[path[n]] += depth[class.super]
			}
			order = append(order, path[n])
		}
	}
	return order
}

// cutCycle cuts the last link of a path, which leads back to the class named again.
func (c *checker) cutCycle(h hierarchy, path []int, again int) {
	for path[0] != again {
		path = path[1:]
	}
	last := &h[path[len(path)-1]]
	chain := abridged(len(path), func(i int) string { return h[path[i]].name }, " extends ")
	c.cut(last, "a class cannot inherit from itself: %s extends %s", last.name, chain)
}

func (c *checker) cut(class *heir, format string, args ...any) {
	c.source = class.clause.Source
	c.errorf(class.clause, format, args...)
	class.super, class.cut = -1, true
}

// mayInherit charges the members that a class inherits to the model's limit.
func (c *checker) mayInherit(class syntax.Node, members int) bool {
	before := c.inherited
	c.inherited = min(before+members, maxInheritedMembers+1)
	if before <= maxInheritedMembers && c.inherited > maxInheritedMembers {
		c.errorf(class, "the classes together inherit more than the limit of %d variables, ports, messages and methods", maxInheritedMembers)
	}
	return members == 0 || c.inherited <= maxInheritedMembers
}

// declareVariables brings variables into scope. They may shadow those below the mark, but no others.
// The bindings from the mark up to own are inherited.
func (c *checker) declareVariables(list []syntax.Variable, mark, own int) {
	for i := range list {
		name := list[i].Name
		switch hidden := c.scope.push(&list[i]); {
		case hidden >= own:
			c.errorf(name, "%s is already declared %s", name.Name, c.where(c.source.At(c.scope.bindings[hidden].Name.Span)))
		case hidden >= mark:
			c.errorf(name, "%s is already declared in a superclass: remove it here, or give it another name", name.Name)
		}
	}
}

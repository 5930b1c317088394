package asd

import (
	"fmt"
	"image"
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/asd"
)

func (a *architecture) drawBlock(e drawn.Entry) {
	name, parent := e.Text("name"), e.Text("parent")
	id := blocks.ID(name)
	above := e.Field("Parent", parent, func(c *drawn.Change, parent string) { a.setParent(c, e, parent) })
	above.Choices = a.Declared(blocks)
	above = drawn.Example(above, "none: it is the root", "The block that calls this one, and that it calls back.")
	a.Node(drawn.Node{
		ID: id, Title: "Block " + name, Entry: e, Names: &blocks, Name: name, Shape: blockShape, Floats: true,
		Fields:  []diagram.Field{e.Name("Name", "name", a.Apart(blocks, tasks)), above},
		Actions: []diagram.Action{a.Action("Add Child", func(c *drawn.Change) { a.addBlock(c, name, diagram.Spot{}) })},
		Along:   func() []tomledit.Path { return a.callsOn(name) },
	})
	if _, isTwin := a.blocks[id]; isTwin {
		return
	}
	a.blocks[id], a.parents[name] = e, parent
	if parent != "" {
		a.Link(drawn.Link{
			ID: diagram.ID(asd.LinkElement(name)), Title: fmt.Sprintf("Link %s – %s", parent, name), Entry: e, Key: "parent",
			From: id, To: blocks.ID(parent), Branch: true, Headless: true, Outlives: true, Fields: []diagram.Field{above},
		})
	} else if a.root == "" {
		a.root = name
	}
}

// addBlock places only a root, from which the others hang.
func (a *architecture) addBlock(c *drawn.Change, parent string, at diagram.Spot) {
	name := a.Fresh(blocks, "Block")
	pairs := []tomledit.Pair{{Key: "name", Value: tomledit.String(name)}}
	if parent == "" {
		c.Place(blocks.ID(name), at.At.Sub(image.Pt(leastBlockWidth/2, blockHeight/2)))
	} else {
		pairs = append(pairs, tomledit.Pair{Key: "parent", Value: tomledit.String(parent)})
	}
	c.Add(a.Root.Path("blocks"), pairs...)
	c.Select(blocks.ID(name))
	c.Type()
}

// lineage returns a block and those above it, up to the root or around a cycle.
func (a *architecture) lineage(name string) (line []string) {
	for ; name != "" && len(line) <= len(a.parents); name = a.parents[name] {
		line = append(line, name)
	}
	return line
}

func (a *architecture) setParent(c *drawn.Change, e drawn.Entry, parent string) {
	name := e.Text("name")
	switch {
	case parent == "":
		c.Remove(e.Path("parent"))
	case !a.HasNode(blocks.ID(parent)):
		c.Fail(fmt.Errorf("no block is named %s", parent))
	case parent == name:
		c.Fail(fmt.Errorf("%s cannot be its own parent", name))
	case slices.Contains(a.lineage(parent), name):
		c.Fail(fmt.Errorf("%s lies below %s, so it cannot be its parent: the blocks form a tree", parent, name))
	default:
		c.Set(e.Path("parent"), tomledit.String(parent))
		c.Free(blocks.ID(name))
	}
}

func (a *architecture) callsOn(block string) (paths []tomledit.Path) {
	for _, t := range a.Root.Entries("tasks") {
		for _, call := range t.Entries("calls") {
			if call.Text(blockItem) == block {
				paths = append(paths, call.Path())
			}
		}
	}
	return paths
}

// adoptOrphans hands the children of deleted blocks to the nearest block above that is left.
func (a *architecture) adoptOrphans(c *drawn.Change, _ []diagram.ID) {
	isLeft := map[string]bool{}
	for _, p := range c.Match(blocks.Declared) {
		isLeft[c.Scalar(p)] = true
	}
	for _, p := range c.Match("blocks.*.parent") {
		parent := c.Scalar(p)
		if _, was := a.parents[parent]; isLeft[parent] || !was {
			continue
		}
		line := a.lineage(parent)
		if i := slices.IndexFunc(line, func(name string) bool { return isLeft[name] }); i >= 0 {
			c.Set(p, tomledit.String(line[i]))
		} else {
			c.File.Remove(p) // the path is that of the changed text
		}
	}
}

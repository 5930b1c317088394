package activity

import (
	"errors"
	"image"
	"maps"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/rewrite"
)

// outermost returns the nodes among some parts that lie in none of the others, in the order of their code.
func (d *drawing) outermost(ids []diagram.ID) (list []*node) {
	d.body.walk(func(n *node) {
		if slices.Contains(ids, n.id) && (list == nil || !list[len(list)-1].path().holds(n.path())) {
			list = append(list, n)
		}
	})
	return list
}

// together joins snippets into a sequence.
func together(list []snippet) snippet {
	all := list[0]
	for _, s := range list[1:] {
		all.Text, all.After, all.count = all.Text+";"+all.After+"\n"+s.commented(), s.After, all.count+s.count
	}
	return all
}

// Copy returns the statements of the nodes.
func (d *drawing) Copy(ids []diagram.ID) string {
	var list []snippet
	for _, n := range d.outermost(ids) {
		list = append(list, snippetOf(rewrite.Spacing{File: d.file}, n))
	}
	if list == nil {
		return ""
	}
	s := together(list)
	return s.commented() + s.After
}

// Paste inserts any POOSL statements.
func (d *drawing) Paste(code string, at diagram.Spot) (diagram.Outcome, error) {
	s, err := parseClipboard(code)
	if err != nil {
		return diagram.Outcome{}, err
	}
	return d.edit("Paste", func(c *change) error {
		s.Text = c.Restyled(s.Text)
		g := d.gapAt(at.On)
		return c.place(g.path(), s, g.flow.vacant())
	})
}

// Delete removes nodes with all that they hold. A branch goes with the edge into it, or with the skip that keeps its place.
func (d *drawing) Delete(ids []diagram.ID) error {
	nodes := d.outermost(ids)
	if len(ids) == 1 {
		g, edge := d.gaps[ids[0]]
		if len(nodes) == 1 && nodes[0].within.vacant() {
			g, edge = gap{nodes[0].within, 0}, true
		}
		if edge && g.index == 0 && g.flow.branch().removable() {
			_, err := d.branchActions(g.flow.branch())[0].Do()
			return err
		}
	}
	if len(nodes) == 0 {
		return errors.New("arrows, the start and the end follow from the nodes: delete a node instead")
	}
	if !slices.ContainsFunc(nodes, func(n *node) bool { return !n.within.vacant() }) {
		return errors.New("a flow cannot be empty, so its skip stays until something is put there")
	}
	_, err := d.edit("Delete", func(c *change) error {
		for _, n := range slices.Backward(nodes) {
			if err := c.take(n.path(), false); err != nil {
				return err
			}
		}
		return nil
	})
	return err
}

func (c *change) take(at path, lift bool) error {
	if err := c.remove(at, lift); err != nil {
		return err
	}
	in, _ := at.split()
	return c.dropParentheses(in)
}

// Move takes the dragged nodes to the edge where they are let go. Their places follow from the code.
func (d *drawing) Move(boxes map[diagram.ID]image.Rectangle, to diagram.Spot) (diagram.Outcome, error) {
	ids := slices.Sorted(maps.Keys(boxes))
	nodes := d.outermost(ids)
	g, found := d.gaps[to.On]
	if !found || len(nodes) == 0 {
		return diagram.Outcome{Select: ids, Message: "Drop a node on an arrow to move it there"}, nil
	}
	for _, n := range nodes {
		if n.within != g.flow && n.path().holds(g.flow.path()) {
			return diagram.Outcome{}, errors.New("a " + strings.ToLower(n.kind.String()) + " cannot be moved into itself")
		}
	}
	first, last := nodes[0], nodes[len(nodes)-1]
	if !slices.ContainsFunc(nodes, func(n *node) bool { return n.within != g.flow }) &&
		last.index-first.index == len(nodes)-1 && first.index <= g.index && g.index <= last.index+1 {
		return diagram.Outcome{Select: ids}, nil
	}
	return d.edit("Move", func(c *change) error { return c.move(nodes, g) })
}

// move works from the end of the code to its start, which keeps the paths of the remaining nodes true.
func (c *change) move(nodes []*node, g gap) error {
	goal, left, lifted := g.path(), len(g.flow.nodes), make([]snippet, len(nodes))
	for i, n := range slices.Backward(nodes) {
		lifted[i] = snippetOf(c.Spacing, c.body().nodeAt(n.path()))
		if err := c.take(n.path(), true); err != nil {
			return err
		}
		if in := n.within.path(); in.holds(goal) && n.index < goal[len(in)] {
			goal[len(in)]--
		}
		if n.within == g.flow {
			left--
		}
	}
	return c.place(goal, together(lifted), left == 0 || g.flow.vacant())
}

// Offer returns "", since edges follow from the nodes.
func (d *drawing) Offer(diagram.ID, diagram.Spot) string { return "" }

// Link refuses, since edges follow from the nodes.
func (d *drawing) Link(diagram.ID, diagram.Spot) (diagram.Outcome, error) {
	return diagram.Outcome{}, errors.New("arrows follow from the nodes: insert a node on one, or drag a node onto one")
}

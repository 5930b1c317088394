package drawn

import (
	"errors"
	"image"
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/tomledit"
)

// gestures is the picture's editor.
type gestures struct{ d *Diagram }

func (g gestures) Move(boxes map[diagram.ID]image.Rectangle, _ diagram.Spot) (diagram.Outcome, error) {
	d := g.d
	return d.edit("Move", func(c *Change) {
		steps := map[diagram.ID]image.Point{}
		for i, box := range d.boxes { // a container comes before its nodes
			n := d.nodes[i]
			step, moves := steps[n.In]
			if to, ok := boxes[n.ID]; ok {
				step, moves = to.Min.Sub(box.Min), true
			}
			if moves {
				steps[n.ID], c.placed[n.ID] = step, box.Min.Add(step)
			}
		}
	})
}

func (g gestures) Offer(from diagram.ID, to diagram.Spot) string {
	if g.d.Offer == nil || g.d.Connect == nil {
		return ""
	}
	return g.d.Offer(from, to)
}

func (g gestures) Link(from diagram.ID, to diagram.Spot) (diagram.Outcome, error) {
	offer := g.Offer(from, to)
	if offer == "" {
		return diagram.Outcome{}, errors.New("these cannot be joined")
	}
	return g.d.edit("Add "+offer, func(c *Change) { g.d.Connect(c, from, to) })
}

// chosen returns the IDs as a set, with all that lies within them.
func (d *Diagram) chosen(ids []diagram.ID) map[diagram.ID]bool {
	set := map[diagram.ID]bool{}
	for _, id := range ids {
		set[id] = id != ""
	}
	for _, n := range d.nodes {
		set[n.ID] = set[n.ID] || set[n.In]
	}
	return set
}

// Delete removes the elements, the links that end at them, and the keys of the model that name them.
func (g gestures) Delete(ids []diagram.ID) error {
	d, gone := g.d, g.d.chosen(ids)
	var paths []tomledit.Path
	for _, l := range d.links {
		if gone[l.ID] || !l.Outlives && (gone[l.From] || gone[l.To]) {
			paths = append(paths, l.own())
		}
	}
	var freed []diagram.ID
	for _, n := range d.nodes {
		if !gone[n.ID] {
			continue
		}
		paths = append(append(paths, n.Entry.path), d.mentions(n)...)
		if n.Along != nil {
			paths = append(paths, n.Along()...)
		}
		if n.Floats && d.IsPlaced(n.ID) {
			freed = append(freed, n.ID)
		}
	}
	paths = slices.DeleteFunc(paths, func(p tomledit.Path) bool { return len(p) == 0 })
	slices.SortFunc(paths, slices.Compare)
	paths = slices.CompactFunc(paths, slices.Equal)
	_, err := d.edit("Delete", func(c *Change) {
		before := c.Text()
		if c.Remove(paths...); d.Deleted != nil {
			d.Deleted(c, ids)
		}
		if c.freed = freed; c.Text() == before && len(freed) == 0 {
			c.Fail(errors.New("this follows from the rest of the model, and cannot be deleted by itself"))
		}
	})
	return err
}

// mentions returns the keys at the top of the file that name a node, unless it has a twin to take them over.
func (d *Diagram) mentions(n Node) []tomledit.Path {
	if n.Names == nil || n.ID != n.Names.ID(n.Name) || d.HasNode(n.ID+"#2") {
		return nil
	}
	var paths []tomledit.Path
	for _, key := range n.Names.Used {
		if p := (tomledit.Path{key}); d.file.Has(p) && d.file.Scalar(p) == n.Name {
			paths = append(paths, p)
		}
	}
	return paths
}

// OfferTransition returns the [Diagram.Offer] of a diagram whose links lead from a state to a state.
func OfferTransition(isState func(diagram.ID) bool) func(diagram.ID, diagram.Spot) string {
	return func(from diagram.ID, to diagram.Spot) string {
		switch {
		case !isState(from):
		case from == to.On:
			return "Self-Loop"
		case isState(to.On):
			return "Transition"
		case to.On == "":
			return "Transition to a New State"
		}
		return ""
	}
}

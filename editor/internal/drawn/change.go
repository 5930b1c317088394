package drawn

import (
	"image"
	"maps"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/study"
	"sojourn/engine/syntax"
)

var sheetName = document.SheetName(diagram.Subject{Kind: diagram.Drawn})

// A Change is one undo step in the making. After a failure it does nothing more, and the document stays as it was.
type Change struct {
	*tomledit.File
	d       *Diagram
	outcome diagram.Outcome
	placed  map[diagram.ID]image.Point
	freed   []diagram.ID // they lose their places
	renamed map[diagram.ID]diagram.ID
	removed []tomledit.Path // as the diagram knew them
	studies *[]study.Plan
	// finish sees the diagram of the changed text.
	finish func(after *Diagram)
}

// Place puts the top left corner of a node at a point.
func (c *Change) Place(id diagram.ID, at image.Point) { c.placed[id] = place.Snap(at) }

// Free takes the place from a node that floats.
func (c *Change) Free(id diagram.ID) { c.freed = append(c.freed, id) }

// Became hands the place and the notes of an element to another ID, where its text does not tell of the change.
func (c *Change) Became(old, id diagram.ID) { c.renamed[old] = id }

// Select has these elements selected afterwards.
func (c *Change) Select(ids ...diagram.ID) { c.outcome.Select = append(c.outcome.Select, ids...) }

// Type lets the user type the first field of what is selected.
func (c *Change) Type() { c.outcome.Type = true }

// Pick starts the [Picking] of what is selected.
func (c *Change) Pick() { c.outcome.Pick = true }

// Say tells the user what was done, where that does not show by itself.
func (c *Change) Say(message string) { c.outcome.Message = message }

// Remove takes keys and items away. The paths are those of the diagram, so all go in one call.
func (c *Change) Remove(paths ...tomledit.Path) {
	c.File.Remove(paths...)
	c.removed = append(c.removed, paths...)
}

func (d *Diagram) edit(name string, do func(*Change)) (diagram.Outcome, error) {
	// The text may have another layout by now than when it was loaded.
	file, err := tomledit.Parse(d.doc.Text(d.doc.Path()))
	if err != nil {
		return diagram.Outcome{}, err
	}
	c := &Change{File: file, d: d, placed: map[diagram.ID]image.Point{}, renamed: map[diagram.ID]diagram.ID{}}
	if do(c); c.Err() != nil {
		return diagram.Outcome{}, c.Err()
	}
	placing := map[diagram.ID]bool{}
	for id := range c.placed {
		placing[id] = true
	}
	for _, id := range c.freed {
		placing[id] = false
	}
	after, err := describePlacing(d.doc, syntax.NewSource(d.source.Path, c.Text()), d.drawer, placing)
	if err != nil {
		return diagram.Outcome{}, err
	}
	if c.match(after); c.finish != nil {
		c.finish(after)
	}
	layout := d.doc.Layout()
	layout[sheetName] = c.sheet(layout[sheetName].Clone(), after)
	return c.outcome, d.doc.Rewrite(c.Text(), document.Change{Name: name, Layout: layout, Studies: c.studies})
}

// owners returns the IDs of the nodes, and those of the links, by the paths of their text.
func (d *Diagram) owners() map[string]diagram.ID {
	owners := map[string]diagram.ID{}
	for _, n := range slices.Backward(d.nodes) {
		owners[ownerKey("node", n.Entry.path)] = n.ID
	}
	for _, l := range slices.Backward(d.links) {
		owners[ownerKey("link", l.own())] = l.ID
	}
	delete(owners, ownerKey("node", nil))
	delete(owners, ownerKey("link", nil))
	return owners
}

func ownerKey(sort string, p tomledit.Path) string { return sort + "\x00" + strings.Join(p, "\x00") }

// match notes the elements whose text has another ID now.
func (c *Change) match(after *Diagram) {
	now := after.owners()
	for key, id := range c.d.owners() {
		parts := strings.Split(key, "\x00")
		if p, stays := c.shifted(parts[1:]); stays {
			if successor, ok := now[ownerKey(parts[0], p)]; ok && successor != id {
				c.renamed[id] = successor
			}
		}
	}
}

// shifted returns where a path leads once the items before it are removed.
func (c *Change) shifted(old tomledit.Path) (p tomledit.Path, stays bool) {
	p = slices.Clone(old)
	for _, gone := range c.removed {
		last := len(gone) - 1
		if last < 0 || last >= len(old) || !slices.Equal(gone[:last], old[:last]) {
			continue
		}
		if gone[last] == old[last] {
			return nil, false
		}
		i, isItem := strconv.Atoi(gone[last])
		if j, _ := strconv.Atoi(old[last]); isItem == nil && i < j {
			at, _ := strconv.Atoi(p[last])
			p[last] = strconv.Itoa(at - 1)
		}
	}
	return p, true
}

func (c *Change) successor(id diagram.ID) diagram.ID {
	if renamed, ok := c.renamed[id]; ok {
		return renamed
	}
	return id
}

// sheet returns the layout after the change. One that alters the graph first pins every node, so that nothing else moves.
func (c *Change) sheet(s document.Sheet, after *Diagram) document.Sheet {
	d, before := c.d, s.Boxes
	if len(c.placed) > 0 || len(after.nodes) != len(d.nodes) || len(after.links) != len(d.links) {
		for i, box := range d.boxes {
			if !d.nodes[i].Floats {
				before[string(d.nodes[i].ID)] = document.Box{X: box.Min.X, Y: box.Min.Y}
			}
		}
	}
	s.Boxes = map[string]document.Box{}
	for id, box := range before {
		if _, moves := c.renamed[diagram.ID(id)]; !moves {
			s.Boxes[id] = box
		}
	}
	for old, id := range c.renamed {
		if box, ok := before[string(old)]; ok {
			s.Boxes[string(id)] = box
		}
	}
	for id, at := range c.placed {
		s.Boxes[string(id)] = document.Box{X: at.X, Y: at.Y}
	}
	containers := after.containers()
	maps.DeleteFunc(s.Boxes, func(id string, _ document.Box) bool {
		_, exists := after.index[diagram.ID(id)]
		return !exists || slices.Contains(c.freed, diagram.ID(id)) || containers[diagram.ID(id)] // a container is where its nodes are
	})
	for i, note := range s.Notes {
		s.Notes[i].On = string(c.successor(diagram.ID(note.On)))
	}
	return s
}

func (d *Diagram) containers() map[diagram.ID]bool {
	containers := map[diagram.ID]bool{}
	for _, n := range d.nodes {
		if n.In != "" {
			containers[n.In] = true
		}
	}
	return containers
}

package edit

import (
	"fmt"
	"slices"

	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A Cluster edits the inside of the system or of a cluster class. Each action reads the document as it then is.
type Cluster struct {
	doc   *document.Document
	class string
	shown document.Sheet
}

// A Selection names things in a cluster. Channels count as in its text, and notes as in its sheet, both from 0.
type Selection struct {
	Instances, Ports []string
	Channels, Notes  []int
}

// In returns the editor of a cluster class, or of the system for "". It fails while the text does not parse, or is read-only.
// Shown, which may be empty, is where the diagram has things now; an edit pins those that were placed automatically.
func In(d *document.Document, class string, shown document.Sheet) (*Cluster, error) {
	c := &Cluster{d, class, shown.Clone()}
	if _, err := c.open(); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Cluster) open() (cluster, error) {
	d, err := newChange(c.doc)
	if err != nil {
		return cluster{}, err
	}
	return d.cluster(c.class)
}

// openPinned is for the edits that would change the automatic layout, so that nothing else jumps.
func (c *Cluster) openPinned() (cluster, error) {
	k, err := c.open()
	if err != nil {
		return k, err
	}
	pin := func(stored, shown map[string]document.Box, name string) {
		_, pinned := stored[name]
		if box, ok := shown[name]; ok && !pinned {
			stored[name] = box
		}
	}
	for _, in := range k.decl().Instances {
		pin(k.sheet().Boxes, c.shown.Boxes, in.Name.Name)
	}
	for _, port := range k.decl().Ports {
		pin(k.sheet().Ports, c.shown.Ports, port.Name)
	}
	return k, nil
}

// openSelection is openPinned for an action on a selection, all of which must exist.
func (c *Cluster) openSelection(s Selection) (cluster, error) {
	k, err := c.openPinned()
	if err != nil {
		return k, err
	}
	for _, name := range s.Instances {
		if _, err := k.instance(name); err != nil {
			return k, err
		}
	}
	for _, i := range s.Channels {
		if _, err := k.channel(i); err != nil {
			return k, err
		}
	}
	for _, name := range s.Ports {
		if draft.IndexOfName(k.decl().Ports, name) < 0 {
			return k, fmt.Errorf("%s has no port %s", k.title(), name)
		}
	}
	if slices.ContainsFunc(s.Notes, func(i int) bool { return i < 0 || i >= len(k.sheet().Notes) }) {
		return k, fmt.Errorf("%s has no such note", k.title())
	}
	return k, nil
}

func (s Selection) holds(in *syntax.Instance) bool { return slices.Contains(s.Instances, in.Name.Name) }
func (s Selection) holdsEnd(end syntax.End) bool {
	return slices.Contains(s.Instances, end.Instance.Name)
}

// splitNotes parts notes into those of the selection and the rest.
func (s Selection) splitNotes(notes []document.Note) (chosen, rest []document.Note) {
	for i, note := range notes {
		if slices.Contains(s.Notes, i) {
			chosen = append(chosen, note)
		} else {
			rest = append(rest, note)
		}
	}
	return chosen, rest
}

// describe names a selection for the Undo command.
func (s Selection) describe() string {
	names := slices.Concat(s.Instances, s.Ports)
	switch count := len(names) + len(s.Channels) + len(s.Notes); {
	case count != 1:
		return fmt.Sprintf("%d items", count)
	case len(names) == 1:
		return names[0]
	case len(s.Channels) == 1:
		return "channel"
	}
	return "note"
}

// Arrange replaces the cluster's sheet but for its pins, as an undo step of that name. An empty Boxes returns to the automatic layout.
func (c *Cluster) Arrange(name string, sheet document.Sheet) error {
	k, err := c.open()
	if err != nil {
		return err
	}
	sheet.Pinned = k.sheet().Pinned
	k.Layout[k.name] = sheet.Clone()
	return k.Commit(name)
}

// Delete removes things, the channel ends that lead to them, and the channels that are left with one end. Classes stay.
func (c *Cluster) Delete(s Selection) error {
	if len(s.Instances)+len(s.Ports)+len(s.Channels)+len(s.Notes) == 0 {
		return nil
	}
	k, err := c.openSelection(s)
	if err != nil {
		return err
	}
	k.file.Apply(k.channels().Remove(s.Channels...)...)
	k.removeEnds(s.holdsEnd)
	k.file.Apply(k.instances().Remove(draft.Indexes(k.decl().Instances, s.holds)...)...)
	for _, name := range s.Instances {
		delete(k.sheet().Boxes, name)
		k.setPinned(name, nil)
	}
	for _, port := range s.Ports {
		k.RemovePort(k.file, k.name, port)
	}
	_, rest := s.splitNotes(k.sheet().Notes)
	k.setNotes(rest)
	return k.Commit("Delete " + s.describe())
}

// Rename gives an instance another name, in its channels and in the layout too.
func (c *Cluster) Rename(instance, name string) error {
	k, err := c.openPinned()
	if err != nil {
		return err
	}
	in, err := k.instance(instance)
	if err != nil || name == instance {
		return err
	}
	if err := draft.CheckName(name); err != nil {
		return err
	}
	if k.hasInstance(name) {
		return fmt.Errorf("%s already has an instance named %s", k.title(), name)
	}
	edits := []syntax.Edit{rewrite.Replace(in.Name.Span, name)}
	for _, channel := range k.decl().Channels {
		for _, end := range channel.Ends {
			if end.Instance.Name == instance {
				edits = append(edits, rewrite.Replace(end.Instance.Span, name))
			}
		}
	}
	k.file.Apply(edits...)
	delete(k.sheet().Boxes, name) // what an instance of that name once left behind
	k.Layout.RenameElement(k.name, instance, name)
	k.setPinned(name, k.sheet().Pinned[instance])
	k.setPinned(instance, nil)
	for i, note := range k.sheet().Notes {
		k.sheet().Notes[i].On = draft.FollowInstance(note.On, instance, name)
	}
	k.MoveLifelines(c.class, func(rest []draft.Step) []draft.Step {
		if rest[0].Instance == instance {
			rest[0].Instance = name
		}
		return rest
	})
	return k.Commit("Rename " + instance)
}

// Package schematic turns a POOSL system or cluster into a scene. It has no Fyne.
//
// The picture is a function of the cluster and its sheet alone. First the sheet is completed, by the
// automatic layout or by finding room for newcomers. The sides and order of the ports, the sizes of the
// boxes and the wires then follow from the completed sheet. So storing that sheet changes nothing.
package schematic

import (
	"image"
	"maps"
	"reflect"
	"slices"

	"sojourn/editor/document"
	"sojourn/editor/internal/notes"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
)

// A Thing is what an item of the scene stands for.
type Thing struct {
	Kind  Kind
	Name  string // of an instance or a port
	Index int    // of a channel or a note
}

// A Kind is a sort of [Thing].
type Kind uint8

// The kinds.
const (
	Background Kind = iota
	Instance
	Port // of the cluster itself
	Channel
	Note
)

// A Picture is the scene of a cluster, and what its parts stand for.
type Picture struct {
	Scene *scene.Scene

	graph         *graph
	stored, shown document.Sheet
	things        []Thing // by item
	items         map[Thing]scene.Item
	pins          []*pin // by pin of the scene
}

// Find returns a cluster class of a model, or the system for "". It returns nil if there is none.
func Find(m *engine.Model, class string) *engine.Cluster {
	if class == "" {
		return m.System()
	}
	if c := m.Class(class); c != nil {
		return c.Inside
	}
	return nil
}

// SheetOf returns the sheet of a cluster class, or of the system for "".
func SheetOf(doc *document.Document, class string) document.Sheet {
	if class == "" {
		class = document.SystemSheet
	}
	return doc.Layout()[class]
}

// Draw returns the picture of c. That is previous, which may be nil, if nothing in it has changed.
func Draw(c *engine.Cluster, sheet document.Sheet, previous *Picture) *Picture {
	g := newGraph(c)
	if previous != nil && reflect.DeepEqual(g, previous.graph) && reflect.DeepEqual(sheet, previous.stored) {
		return previous
	}
	p := &Picture{Scene: &scene.Scene{}, graph: g, stored: sheet, things: []Thing{{}}, items: map[Thing]scene.Item{}}
	p.shown = document.Sheet{Boxes: map[string]document.Box{}, Ports: map[string]document.Box{}, Notes: slices.Clone(sheet.Notes)}
	var free []image.Rectangle
	for i, note := range sheet.Notes {
		p.Scene.Nodes = append(p.Scene.Nodes, notes.Node(p.add(Thing{Kind: Note, Index: i}), note))
		if !g.has(note.On) {
			free = append(free, notes.Rect(note))
		}
	}
	boxes := g.complete(sheet, free)
	for i, n := range slices.Backward(g.nodes) {
		boxesOf(p.shown, n.Kind)[n.Name] = boxes[i]
	}
	frames := g.frames(boxes)
	p.addTopology(frames)
	p.placeNotes()
	p.Scene.Route()
	p.addShapes(frames)
	return p
}

func boxesOf(sheet document.Sheet, kind Kind) map[string]document.Box {
	if kind == Port {
		return sheet.Ports
	}
	return sheet.Boxes
}

func (p *Picture) add(t Thing) scene.Item {
	item := scene.Item(len(p.things))
	p.things = append(p.things, t)
	if p.items[t] == scene.Nothing {
		p.items[t] = item
	}
	return item
}

func (p *Picture) addTopology(frames []frame) {
	s := p.Scene
	for i := range p.graph.nets {
		s.Links = append(s.Links, scene.Link{Item: p.add(Thing{Kind: Channel, Index: i})})
	}
	first := make([]int, len(frames))
	for i, f := range frames {
		n := &p.graph.nodes[i]
		placed := scene.Node{Item: p.add(n.Thing), Rect: f.rect}
		if !n.isTag() {
			placed.Least = f.least
		}
		if n.stacked {
			placed.Crest = stackDepth * stackStep
		}
		s.Nodes, first[i] = append(s.Nodes, placed), len(s.Pins)
		for j := range n.pins {
			pin := scene.Pin{Pin: f.pins[j], Node: placed.Item}
			if net := n.pins[j].net; net != unwired {
				pin.Link = s.Links[net].Item
			}
			s.Pins, p.pins = append(s.Pins, pin), append(p.pins, &n.pins[j])
		}
	}
	for i, n := range p.graph.nets {
		for _, end := range n.ends() {
			s.Links[i].Pins = append(s.Links[i].Pins, first[end.Node]+end.Port)
		}
	}
}

// Thing returns what an item stands for.
func (p *Picture) Thing(item scene.Item) Thing { return p.things[item] }

// Item returns the item of a thing, or Nothing.
func (p *Picture) Item(t Thing) scene.Item { return p.items[t] }

// End returns the port of a pin of the scene.
func (p *Picture) End(pin int) engine.End { return p.pins[pin].end }

// Matches reports whether one of two pins sends a message that the other receives.
func (p *Picture) Matches(a, b int) bool {
	one, other := p.pins[a], p.pins[b]
	if open := func(p *pin) bool { return p.end.Instance == "" && p.net == unwired }; open(one) || open(other) {
		return open(one) != open(other) // a port of the cluster passes on whatever it is given
	}
	return reaches(one.port, other.port) || reaches(other.port, one.port)
}

func reaches(from, to engine.Port) bool {
	if len(from.Messages) == 0 || len(to.Messages) == 0 {
		return slices.ContainsFunc(from.Sends, func(name string) bool { return slices.Contains(to.Receives, name) })
	}
	return slices.ContainsFunc(from.Messages, func(sent engine.Message) bool {
		return sent.Send && slices.ContainsFunc(to.Messages, func(m engine.Message) bool {
			return !m.Send && m.Name == sent.Name && len(m.Types) == len(sent.Types)
		})
	})
}

// Sheet returns a copy of the completed sheet, with some nodes put elsewhere or given another size. Their notes go along.
func (p *Picture) Sheet(changes map[scene.Item]image.Rectangle) document.Sheet {
	sheet := document.Sheet{Boxes: maps.Clone(p.shown.Boxes), Ports: maps.Clone(p.shown.Ports), Notes: slices.Clone(p.shown.Notes)}
	for _, n := range p.Scene.Nodes {
		r, changed := changes[n.Item]
		if to, follows := changes[n.Follows]; follows {
			note := &sheet.Notes[p.things[n.Item].Index]
			*note = notes.Attached(notes.At(*note, n.Rect.Min.Add(to.Min).Sub(p.Scene.Body(n.Follows).Min)), note.On, to)
			continue
		}
		if !changed {
			continue
		}
		change := func(box document.Box) document.Box {
			box.X, box.Y = r.Min.X, r.Min.Y
			if r.Size() != n.Rect.Size() {
				box.Width, box.Height = r.Dx(), r.Dy()
			}
			return box
		}
		if t := p.things[n.Item]; t.Kind == Note {
			sheet.Notes[t.Index].Box = change(sheet.Notes[t.Index].Box)
		} else {
			boxesOf(sheet, t.Kind)[t.Name] = change(boxesOf(sheet, t.Kind)[t.Name])
		}
	}
	return sheet
}

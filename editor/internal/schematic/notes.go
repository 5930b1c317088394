package schematic

import (
	"image"
	"slices"

	"sojourn/editor/document"
	"sojourn/editor/internal/notes"
	"sojourn/editor/internal/scene"
)

// key returns what a note about the node has as its On.
func (n *node) key() string {
	if n.isTag() {
		return "port:" + n.Name
	}
	return "instance:" + n.Name
}

// key returns what a note about the pin's channel may have as its On, or "" if it is on none.
func (p *pin) key() string {
	if p.net == unwired {
		return ""
	}
	return "channel:" + p.end.Instance + "." + p.end.Port
}

// has reports whether there is something for a note to be about.
func (g *graph) has(key string) bool {
	return key != "" && slices.ContainsFunc(g.nodes, func(n node) bool {
		return n.key() == key || slices.ContainsFunc(n.pins, func(p pin) bool { return p.key() == key })
	})
}

// subject returns the item that a note is about, and the body that the note keeps beside.
// For a channel that is one of its ports, since wires are routed after notes are placed.
func (p *Picture) subject(key string) (scene.Item, image.Rectangle) {
	if key == "" {
		return scene.Nothing, image.Rectangle{}
	}
	if i := slices.IndexFunc(p.graph.nodes, func(n node) bool { return n.key() == key }); i >= 0 {
		n := p.Scene.Nodes[len(p.shown.Notes)+i]
		return n.Item, n.Rect
	}
	if i := slices.IndexFunc(p.pins, func(p *pin) bool { return p.key() == key }); i >= 0 {
		return p.Scene.Pins[i].Link, scene.Around(p.Scene.Pins[i].At, 1)
	}
	return scene.Nothing, image.Rectangle{}
}

// Attach returns a note, where it is, as one about an item. It returns false if no note can be about that.
func (p *Picture) Attach(note document.Note, item scene.Item) (document.Note, bool) {
	key := ""
	if i := slices.IndexFunc(p.graph.nodes, func(n node) bool { return n.Thing == p.things[item] }); i >= 0 {
		key = p.graph.nodes[i].key()
	} else if i := slices.IndexFunc(p.Scene.Pins, func(pin scene.Pin) bool { return pin.Link == item }); i >= 0 {
		key = p.pins[i].key()
	}
	_, body := p.subject(key)
	return notes.Attached(note, key, body), key != ""
}

// Blank returns an empty note about an item, at a free place beside it. It returns false if no note can be about that.
func (p *Picture) Blank(item scene.Item) (document.Note, bool) {
	note, ok := p.Attach(document.Note{}, item)
	if !ok {
		return note, false
	}
	body := p.Scene.Body(item)
	if wire := p.wireOf(item); len(wire) > 0 {
		body = scene.Around(wire[0].A.Add(wire[0].B).Div(2), 1)
	}
	return notes.At(note, notes.RoomOf(p.Scene).Beside(notes.NewSize, body)), true
}

// placeNotes lets the notes follow what they are about.
func (p *Picture) placeNotes() {
	var room *notes.Room
	for i, note := range p.shown.Notes {
		item, body := p.subject(note.On)
		if item == scene.Nothing {
			continue
		}
		if room == nil {
			room = notes.RoomOf(&scene.Scene{Nodes: slices.DeleteFunc(slices.Clone(p.Scene.Nodes), func(n scene.Node) bool {
				t := p.things[n.Item]
				return t.Kind == Note && p.graph.has(p.shown.Notes[t.Index].On)
			})})
		}
		p.shown.Notes[i] = room.Follow(note, body)
		p.Scene.Nodes[i].Rect, p.Scene.Nodes[i].Follows = notes.Rect(p.shown.Notes[i]), item
		room.Take(p.Scene.Nodes[i].Rect)
	}
}

func (p *Picture) drawNotes() {
	for i, note := range p.shown.Notes {
		n := p.Scene.Nodes[i]
		if item, body := p.subject(note.On); item != scene.Nothing {
			if wire := p.wireOf(item); len(wire) > 0 {
				body = scene.Around(wire[0].Nearest(scene.Centre(n.Rect)), 1)
			}
			p.draw(notes.Tie(n.Rect, body))
		}
		p.draw(notes.Shapes(n.Item, note)...)
	}
}

package board

import (
	"slices"

	"fyne.io/fyne/v2"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/notes"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/scene"
	"sojourn/engine/syntax"
)

func (b *Board) id(item scene.Item) diagram.ID {
	if part := b.picture.Part(item); part != nil {
		return part.ID
	}
	return ""
}

func (b *Board) items(ids []diagram.ID) (items []scene.Item) {
	for _, id := range ids {
		items = append(items, b.picture.Item(id))
	}
	return items
}

// Selection returns what is selected.
func (b *Board) Selection() (ids []diagram.ID) {
	for _, item := range b.view.Selected() {
		if id := b.id(item); id != "" {
			ids = append(ids, id)
		}
	}
	return ids
}

// only returns the part that is selected, if just one is.
func (b *Board) only() *picture.Part {
	if items := b.view.Selected(); len(items) == 1 {
		return b.picture.Part(items[0])
	}
	return nil
}

// Element returns the one element that is selected, or else the whole diagram.
func (b *Board) Element() diagram.Element {
	if part := b.only(); part != nil {
		return part.Element
	}
	return b.picture.Whole
}

// Elements returns all that the diagram shows but its notes: the nodes and then the links, each in the order of the file.
func (b *Board) Elements() (elements []diagram.Element) {
	for _, part := range b.picture.Parts {
		if !notes.Is(part.ID) {
			elements = append(elements, part.Element)
		}
	}
	return elements
}

// Select selects these elements and brings them into sight. It does not call OnSelected.
func (b *Board) Select(ids ...diagram.ID) {
	if len(ids) > 0 {
		b.catchUp()
	}
	b.view.Select(b.items(ids)...)
	b.view.Reveal()
}

// SelectAll selects every box and note. What lies within a box goes with that.
func (b *Board) SelectAll() {
	b.catchUp()
	s := b.picture.Scene
	var items []scene.Item
	for _, n := range s.Nodes {
		if s.Within[n.Item] == scene.Nothing {
			items = append(items, n.Item)
		}
	}
	b.view.Select(items...)
	call(b.OnSelected)
}

// SelectAt is [Board.Select] for the element that stands for a place in the code. It returns false if there is none.
func (b *Board) SelectAt(at syntax.Place) bool {
	b.catchUp()
	item := b.itemAt(at, true)
	if item != scene.Nothing {
		b.Select(b.id(item))
	}
	return item != scene.Nothing
}

// itemAt returns the part with the smallest place that holds the start of another. A caret may also be just behind it.
func (b *Board) itemAt(at syntax.Place, isCaret bool) (found scene.Item) {
	var least int32
	for i, part := range slices.Backward(b.picture.Parts) {
		p := part.Place
		if p.Source == nil || at.Source == nil || p.Path() != at.Path() || at.Start < p.Start || at.Start > p.End || at.Start == p.End && !isCaret {
			continue
		}
		if size := p.End - p.Start; found == scene.Nothing || size <= least {
			found, least = scene.Item(i+1), size
		}
	}
	return found
}

// Locate returns a place in the widget where a click selects an element.
func (b *Board) Locate(id diagram.ID) (fyne.Position, bool) {
	s, item := b.picture.Scene, b.picture.Item(id)
	if item == scene.Nothing {
		return fyne.Position{}, false
	}
	body := s.Body(item)
	at := scene.Centre(body)
	// The middle of a box may belong to what is in it. Its name is at the top.
	for y := body.Min.Y + min(body.Dy()/2, 12); s.ItemAt(at, 0) != item && y < body.Max.Y; y += 4 {
		at.Y = y
	}
	if s.ItemAt(at, 0) != item {
		at = scene.Centre(body)
	}
	return b.view.ToView(at), true
}

package board

import (
	"sojourn/editor/diagram"
	"sojourn/editor/internal/canvas"
	"sojourn/editor/internal/notes"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/scene"
)

// Picking reports whether clicks now add to the selected element, as they do while the path of a task is laid.
func (b *Board) Picking() bool { return b.picker() != nil }

// picker returns the picking that is under way. It lasts as long as its element is all that is selected.
func (b *Board) picker() *picture.Picking {
	if part := b.only(); part != nil && part.ID == b.pickingFor && !b.broken {
		return part.Picking
	}
	return nil
}

// pickFor starts picking for an element, or ends it for "".
func (b *Board) pickFor(id diagram.ID) {
	b.pickingFor = id
	b.showNotices()
}

func (b *Board) showNotices() {
	if picking := b.picker(); picking != nil {
		b.view.Prompt(picking.Prompt + " Enter or Escape ends that.")
		return
	}
	b.pickingFor = ""
	b.view.SetNotices(b.broken, b.model != nil, b.picture.Hint)
}

// Picks takes a click while picking is under way. One on the background ends that.
func (g gestures) Picks(at canvas.Spot) bool {
	picking, id := g.picker(), g.id(at.On)
	switch {
	case picking == nil:
		return false
	case at.On == scene.Nothing || notes.Is(id):
		g.pickFor("")
	default:
		g.change(func() (diagram.Outcome, error) { return picking.Pick(id) })
	}
	return true
}

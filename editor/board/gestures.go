package board

import (
	"image"

	"fyne.io/fyne/v2"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/canvas"
	"sojourn/editor/internal/notes"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/scene"
)

// gestures turns what the user does on the canvas into edits.
type gestures struct{ *Board }

func (b *Board) spot(s canvas.Spot) diagram.Spot { return diagram.Spot{On: b.id(s.On), At: s.At} }

func (g gestures) Activate() {
	canvas.Focus(g.Board, g.Board)
	g.catchUp()
}

func (g gestures) CanEdit() bool { return g.accept(g.editable()) }

func (g gestures) Selected() {
	if g.pickingFor != "" {
		g.showNotices()
	}
	call(g.OnSelected)
}

func (g gestures) Menu(at fyne.Position) {
	if g.OnMenu != nil {
		g.OnMenu(at)
	}
}

// Open types the text that was clicked on, or else follows the part.
func (g gestures) Open(at canvas.Spot) {
	const slack = 2
	if g.Picking() {
		return
	}
	if part := g.picture.Part(at.On); canType(part) && scene.Gap(at.At, part.Inline.Over) <= slack {
		g.view.Select(at.On)
		g.StartTyping()
	} else {
		g.open(part)
	}
}

func (g gestures) Enter() {
	if g.catchUp(); g.Picking() {
		g.pickFor("")
	} else {
		g.open(g.only())
	}
}

// open goes to the diagram of a part, or else to its code. One that has neither may still have a text to type.
func (g gestures) open(part *picture.Part) {
	switch {
	case part == nil:
	case part.Opens != diagram.Subject{} && g.OnOpened != nil:
		g.OnOpened(part.Opens, nil)
	case part.Place.Source != nil && g.OnCode != nil:
		g.OnCode(part.Place)
	default:
		g.StartTyping()
	}
}

func (g gestures) Replay(redo bool) {
	switch {
	case g.doc == nil:
	case redo:
		g.doc.Redo()
	default:
		g.doc.Undo()
	}
	g.catchUp()
}

func (g gestures) Place(_ string, nodes map[scene.Item]image.Rectangle, to canvas.Spot) {
	boxes, spot := make(map[diagram.ID]image.Rectangle, len(nodes)), g.spot(to)
	for item, r := range nodes {
		boxes[g.id(item)] = r
	}
	g.change(func() (diagram.Outcome, error) { return g.picture.Move(boxes, spot) })
}

func (g gestures) Landings(dragged scene.Item) func(scene.Item) bool {
	lands := g.picture.Lands
	if lands == nil || notes.Is(g.id(dragged)) {
		return nil
	}
	return func(item scene.Item) bool { return lands(g.id(item)) }
}

func (g gestures) Propose(from scene.Item, to canvas.Spot) string {
	return g.picture.Offer(g.id(from), g.spot(to))
}

func (g gestures) Join(from scene.Item, to canvas.Spot) {
	id, spot := g.id(from), g.spot(to)
	g.change(func() (diagram.Outcome, error) { return g.picture.Link(id, spot) })
}

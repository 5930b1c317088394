// Package picture is what a kind of diagram gives the board and the exporter: a scene, what its items
// stand for, and the edits that gestures make. It has no Fyne.
package picture

import (
	"image"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/scene"
)

// A Picture is one diagram of a document as it is now. After any change it is drawn anew.
type Picture struct {
	Scene *scene.Scene
	Whole diagram.Element // the diagram itself, for when nothing is selected
	Parts []Part          // Parts[i] is the scene's item i+1
	Tools []diagram.Tool
	Hint  string // says how to begin, while the diagram is empty
	// TooLarge is set if nothing is drawn for the size of the model, which the hint then gives.
	TooLarge bool
	// Lands is set if a dragged node goes onto a part rather than to a point. It reports whether a part is such a place.
	Lands func(on diagram.ID) bool
	Editor
}

// A Part is an element, with how it behaves on the canvas.
type Part struct {
	diagram.Element
	Within   diagram.ID // the part that it moves with, and that stands for it in a rubber band
	Fixed    bool       // its node cannot be dragged
	Linkable bool       // a link can be dragged from its node
	IsState  bool       // a process is in it while it runs its code
	Inline   *Inline    // its text, if that can be typed in place
	Picking  *Picking   // if other parts can be clicked in turn on its behalf
}

// A Picking takes the parts that are clicked, one undo step each.
type Picking struct {
	Prompt string
	Pick   func(on diagram.ID) (diagram.Outcome, error)
}

// An Inline is a text that is edited where it shows.
type Inline struct {
	diagram.Field
	Over image.Rectangle
}

// An Editor gives meaning to the gestures that are common to all diagrams.
// Each edit is one undo step, or an error that changes nothing.
type Editor interface {
	// Move takes the new boxes of dragged or resized nodes, and where the pointer let go.
	Move(boxes map[diagram.ID]image.Rectangle, to diagram.Spot) (diagram.Outcome, error)
	// Offer names what a link from a part to a spot would make, such as "Transition", or returns "".
	Offer(from diagram.ID, to diagram.Spot) string
	Link(from diagram.ID, to diagram.Spot) (diagram.Outcome, error)
	Delete([]diagram.ID) error
	// Copy returns text for the clipboard, which is POOSL where it can be.
	Copy([]diagram.ID) string
	Paste(text string, at diagram.Spot) (diagram.Outcome, error)
}

// Add appends a part, and returns the item for its shapes.
func (p *Picture) Add(part Part) scene.Item {
	p.Parts = append(p.Parts, part)
	return scene.Item(len(p.Parts))
}

// Part returns the part of an item, or nil.
func (p *Picture) Part(item scene.Item) *Part {
	if item < 1 || int(item) > len(p.Parts) {
		return nil
	}
	return &p.Parts[item-1]
}

// Decorated returns decorations by the items of their parts.
func (p *Picture) Decorated(parts map[diagram.ID]diagram.Decoration) map[scene.Item]diagram.Decoration {
	items := map[scene.Item]diagram.Decoration{}
	for i, part := range p.Parts {
		if d, ok := parts[part.ID]; ok {
			items[scene.Item(i+1)] = d
		}
	}
	return items
}

// Item returns the item of a part, or scene.Nothing.
func (p *Picture) Item(id diagram.ID) scene.Item {
	for i := range p.Parts {
		if p.Parts[i].ID == id {
			return scene.Item(i + 1)
		}
	}
	return scene.Nothing
}

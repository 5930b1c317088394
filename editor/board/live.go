package board

import (
	"sojourn/editor/diagram"
	"sojourn/editor/internal/overlay"
	"sojourn/editor/internal/scene"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

// SetOverlay lays something over the diagram, until that is drawn anew. It does not disturb a drag or typing.
func (b *Board) SetOverlay(o diagram.Overlay) {
	laid := overlay.Overlay{Parts: b.picture.Decorated(o.Parts), Caption: o.Caption}
	for _, t := range o.Tokens {
		token := overlay.Token{Label: t.Label, Travel: t.Travel, Stays: t.Stays}
		if item := b.picture.Item(t.Link); item != scene.Nothing {
			for _, path := range b.picture.Scene.Paths(item) {
				token.Way = append(token.Way, path.Points...)
			}
			laid.Tokens = append(laid.Tokens, token)
		}
	}
	b.view.SetOverlay(laid)
}

// Lights returns the states or the nodes that a process is in, and those whose calls led there.
// It leaves out those whose text has changed since the run began.
func (b *Board) Lights(process debug.Instance) map[diagram.ID]diagram.Decoration {
	parts := map[diagram.ID]diagram.Decoration{}
	light := func(places []syntax.Place, how diagram.Light) {
		for _, at := range places {
			if id := b.nodeAt(at); id != "" {
				parts[id] = diagram.Decoration{Light: how}
			}
		}
	}
	light(process.Within, diagram.Around)
	light(process.Next, diagram.Current)
	return parts
}

// nodeAt returns the smallest state, or node of an activity, whose text holds the start of a statement.
func (b *Board) nodeAt(at syntax.Place) (found diagram.ID) {
	var least int32
	for _, n := range b.picture.Scene.Nodes {
		part := b.picture.Part(n.Item)
		if part == nil || b.subject.Kind == diagram.Statechart && !part.IsState {
			continue
		}
		p := part.Place
		if p.Source == nil || p.Path() != at.Path() || at.Start < p.Start || at.Start >= p.End || p.Source.Text != at.Source.Text {
			continue
		}
		if size := p.End - p.Start; found == "" || size < least {
			found, least = part.ID, size
		}
	}
	return found
}

// Package kinds knows which package draws each kind of diagram, so that the board and the exporter need not.
package kinds

import (
	"errors"
	"fmt"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/activity"
	"sojourn/editor/internal/agents"
	"sojourn/editor/internal/asd"
	"sojourn/editor/internal/classes"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/markov"
	"sojourn/editor/internal/network"
	"sojourn/editor/internal/pefsm"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/sequence"
	"sojourn/editor/internal/statechart"
	"sojourn/engine"
)

// A drawer draws the diagram of its kind that has a name.
type drawer func(doc *document.Document, model *engine.Model, name string) (*picture.Picture, error)

// drawers has every kind but the structure, which has an editor of its own.
var drawers = map[diagram.Kind]drawer{
	diagram.Activity:   activity.Draw,
	diagram.Classes:    classes.Draw,
	diagram.Drawn:      drawModel,
	diagram.Sequence:   sequence.Draw,
	diagram.Statechart: statechart.Draw,
}

// drawnKinds has the diagram of each kind of model that is written in TOML.
var drawnKinds = map[string]drawn.Drawer{
	"agents":  agents.Draw,
	"network": network.Draw,
	"asd":     asd.Draw,
	"markov":  markov.Draw,
	"pefsm":   pefsm.Draw,
}

func drawModel(doc *document.Document, model *engine.Model, _ string) (*picture.Picture, error) {
	file := model.TOML()
	draw := drawnKinds[file.Kind.Name]
	if draw == nil {
		return nil, errors.New(`there is nothing to draw until the text names a known kind, as in kind = "markov"`)
	}
	return drawn.Draw(doc, file.Source, draw)
}

// Draw returns the picture of a subject, without its notes. The model must parse.
func Draw(doc *document.Document, model *engine.Model, s diagram.Subject) (*picture.Picture, error) {
	if err := Exists(doc, model, s); err != nil {
		return nil, err
	}
	draw := drawers[s.Kind]
	if draw == nil {
		return nil, fmt.Errorf("a %s diagram cannot be drawn here", s.Kind)
	}
	return draw(doc, model, s.Name)
}

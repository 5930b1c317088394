package panel

import (
	"slices"

	"fyne.io/fyne/v2"

	"sojourn/editor/diagram"
)

// tool returns the board's tool for a part of the palette. The tools are new after every change.
func (b *Browser) tool(p part) (diagram.Tool, bool) {
	tools := b.Board.Tools()
	if i := slices.IndexFunc(tools, func(t diagram.Tool) bool { return t.Group == p.group && t.Title == p.title }); i >= 0 && p.add == nil {
		return tools[i], true
	}
	return diagram.Tool{}, false
}

func (b *Browser) addPart(p part) {
	b.leaveProperties()
	if tool, ok := b.tool(p); ok {
		b.ShowDiagram()
		b.Board.Use(tool)
	} else if p.add != nil {
		b.ShowStructure()
		b.Diagram.Add(p.add)
	}
	b.selected()
}

func (b *Browser) dragPart(p part, at fyne.Position) {
	if tool, ok := b.tool(p); ok {
		if !b.OnBoard() {
			b.ShowDiagram()
		}
		b.Board.DragOver(at, tool)
	} else if p.add != nil {
		if !b.InStructure() {
			b.ShowStructure()
		}
		b.Diagram.DragOver(at, p.title)
	}
}

func (b *Browser) dropPart(p part, at fyne.Position) {
	b.leaveProperties()
	b.Focus() // first, since a tool may go on to take typing
	if tool, ok := b.tool(p); ok && b.Board.Drop(at, tool) || p.add != nil && b.Diagram.Drop(at, p.add) {
		b.selected()
	}
}

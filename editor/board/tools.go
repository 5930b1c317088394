package board

import (
	"fmt"
	"image"
	"slices"

	"fyne.io/fyne/v2"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/canvas"
	"sojourn/editor/internal/notes"
	"sojourn/editor/internal/scene"
)

// Tools returns those of the kind of diagram, and then Note and Requirement.
func (b *Board) Tools() []diagram.Tool {
	if b.notes == nil {
		return nil
	}
	return append(slices.Clone(b.picture.Tools), b.noteTool(false), b.noteTool(true))
}

func (b *Board) noteTool(requirement bool) diagram.Tool {
	tool := diagram.Tool{Group: "Notes", Title: "Note", Summary: "A remark, about an element or by itself."}
	if requirement {
		tool.Title, tool.Summary = "Requirement", "What an element has to achieve, in words."
	}
	tool.Use = func(at diagram.Spot) (diagram.Outcome, error) {
		b.writeNote(b.notes.Blank(at, requirement))
		return diagram.Outcome{}, nil
	}
	return tool
}

// AddNote lets the user write a note about the selected element, or else one at a free place.
// One that is left empty is not added.
func (b *Board) AddNote() { b.Use(b.noteTool(false)) }

// AddRequirement is [Board.AddNote] for a «requirement».
func (b *Board) AddRequirement() { b.Use(b.noteTool(true)) }

// current returns a tool as the picture has it now, and the test of the items that it fits.
func (b *Board) current(tool diagram.Tool) (diagram.Tool, func(scene.Item) bool) {
	tools := b.Tools()
	if i := slices.IndexFunc(tools, func(t diagram.Tool) bool { return t.Group == tool.Group && t.Title == tool.Title }); i >= 0 {
		tool = tools[i]
	} else {
		tool.Fits = func(diagram.ID) bool { return false }
	}
	return tool, func(item scene.Item) bool {
		return !notes.Is(b.id(item)) && (tool.Fits == nil || tool.Fits(b.id(item)))
	}
}

// Use applies a tool to the selected element, or to what holds that, or else to the whole diagram.
func (b *Board) Use(tool diagram.Tool) {
	b.change(func() (diagram.Outcome, error) {
		tool, fits := b.current(tool)
		spot := b.freeSpot()
		if spot.On = b.id(b.picture.Scene.Holder(b.picture.Item(spot.On), fits)); spot.On == "" && !fits(scene.Nothing) {
			return diagram.Outcome{}, fmt.Errorf("select the place for %q first, or drag it there", tool.Title)
		}
		return tool.Use(spot)
	})
}

// aim returns where a tool would go if it were dropped at a point.
func (b *Board) aim(at image.Point, tool diagram.Tool) (diagram.Tool, canvas.Spot, bool) {
	tool, fits := b.current(tool)
	on, ok := b.view.Aim(at, fits)
	return tool, canvas.Spot{On: on, At: at}, ok
}

// DragOver lights up what a tool would be used on if it were dropped there. Drop ends that.
func (b *Board) DragOver(absolute fyne.Position, tool diagram.Tool) {
	if at, inside := b.view.Under(absolute); inside && !b.broken {
		if _, spot, ok := b.aim(at, tool); ok {
			b.view.ShowAim(spot, tool.Title)
			return
		}
	}
	b.view.ShowGhost(image.Rectangle{}, "")
}

// Drop uses a tool at a position in the window. It returns false if that is outside the board, or the edit was refused.
func (b *Board) Drop(absolute fyne.Position, tool diagram.Tool) bool {
	b.view.ShowGhost(image.Rectangle{}, "")
	at, inside := b.view.Under(absolute)
	if inside {
		canvas.Focus(b, b)
	}
	return inside && b.change(func() (diagram.Outcome, error) {
		tool, spot, ok := b.aim(at, tool)
		if !ok {
			return diagram.Outcome{}, fmt.Errorf("this diagram has no place for %q yet", tool.Title)
		}
		return tool.Use(b.spot(spot))
	})
}

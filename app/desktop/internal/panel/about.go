package panel

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
)

// Tagline says what Sojourn is for.
const Tagline = "Draw a model. Simulate it accurately, or solve it exactly."

// Masthead returns the icon and the name, over a line of text.
func Masthead(text string) fyne.CanvasObject {
	icon := canvas.NewImageFromResource(assets.Icon())
	icon.SetMinSize(fyne.NewSquareSize(64))
	name := ui.NewText("Sojourn")
	name.Font, name.Style.Bold = theme.SizeNameHeadingText, true
	return container.New(ui.Columns{{Width: 64}, {Width: 400, Share: 1}}, icon, container.NewVBox(name, ui.NewMuted(text)))
}

// FirstSteps returns the way from an empty window to a result.
func FirstSteps() fyne.CanvasObject {
	var paragraphs []ui.Paragraph
	for i, step := range []string{
		"Choose File > New, and drag a source, a buffer, a server and a sink from the palette onto the diagram.",
		"Drag from the Out port of each box to the In port of the next.",
		"Click a box, and set its rates and sizes under Properties.",
		"Press Run. It stops when every estimate under Monitors is accurate. Solve computes them exactly, where the model allows.",
		"Double-click a box to see or change its statechart, or press Code. The diagrams and the code are one model, with one Undo.",
	} {
		paragraphs = append(paragraphs, ui.Paragraph{Lead: strconv.Itoa(i+1) + ".  ", Text: step, Above: 6})
	}
	text := ui.NewProse()
	text.Set(paragraphs...)
	return text
}

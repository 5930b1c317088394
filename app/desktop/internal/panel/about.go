package panel

import (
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

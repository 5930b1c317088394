package panel

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
	"sojourn/library"
)

// Tagline says what Sojourn is for.
const Tagline = "Simulate POOSL models until their estimates are accurate."

// Masthead returns the icon and the name, over a line of text.
func Masthead(text string) fyne.CanvasObject {
	icon := canvas.NewImageFromResource(assets.Icon())
	icon.SetMinSize(fyne.NewSquareSize(64))
	name := ui.NewText("Sojourn")
	name.Font, name.Style.Bold = theme.SizeNameHeadingText, true
	return container.New(ui.Columns{{Width: 64}, {Width: 380, Share: 1}}, icon, container.NewVBox(name, ui.NewMuted(text)))
}

// Welcome returns what the window shows while it has no model.
func Welcome(examples []library.Example, open func(), openExample func(name string)) fyne.CanvasObject {
	openButton := widget.NewButtonWithIcon("Open a model…", theme.FolderOpenIcon(), open)
	openButton.Importance = widget.HighImportance
	columns := ui.Columns{{Width: 150}, {Width: 560}}
	page := container.NewVBox(
		Masthead(Tagline),
		ui.Inset(0, 2*ui.Margin, container.New(columns, openButton, ui.NewMuted("or drop a .poosl file on this window"))),
		ui.NewCaption("Examples"),
	)
	for _, example := range examples {
		button := widget.NewButtonWithIcon(example.Name, processSign.icon, func() { openExample(example.Name) })
		button.Alignment = widget.ButtonAlignLeading
		page.Add(ui.Inset(0, 2, container.New(columns, button, ui.NewText(example.Summary))))
	}
	return ui.OnPaper(container.NewVScroll(container.NewCenter(ui.Inset(ui.Margin, ui.Margin, page))))
}

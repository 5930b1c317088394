package panel

import (
	"path/filepath"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
	"sojourn/library"
)

// Tagline says what Sojourn is for.
const Tagline = "Draw a model. Simulate it accurately, or solve it exactly."

// welcomeColumn is the width of the buttons and titles at the left of the welcome screen.
const welcomeColumn = 170

// Masthead returns the icon and the name, over a line of text.
func Masthead(text string) fyne.CanvasObject {
	icon := canvas.NewImageFromResource(assets.Icon())
	icon.SetMinSize(fyne.NewSquareSize(64))
	name := ui.NewText("Sojourn")
	name.Font, name.Style.Bold = theme.SizeNameHeadingText, true
	return container.New(ui.Columns{{Width: 64}, {Width: 400, Share: 1}}, icon, container.NewVBox(name, ui.NewMuted(text)))
}

// Starts are the ways to come by a model.
type Starts struct {
	New, Choose func()
	Kinds       []*fyne.MenuItem // each starts a model of one kind
	Open        func(path string)
	OpenExample func(library.Example)
}

// Welcome returns what the window shows while it has no model.
func Welcome(examples []library.Example, recent []string, start Starts) fyne.CanvasObject {
	page := container.NewVBox(ui.Inset(0, ui.Margin, Masthead(Tagline)))
	add := func(label string, icon fyne.Resource, action func(), text *ui.Text) *widget.Button {
		button := widget.NewButtonWithIcon(label, icon, action)
		button.Alignment = widget.ButtonAlignLeading
		page.Add(ui.Inset(0, 2, container.New(ui.Columns{{Width: welcomeColumn}, {Width: 560, Share: 1}}, button, text)))
		return button
	}
	caption := func(text string) {
		page.Add(container.New(layout.NewCustomPaddedLayout(ui.Margin, 0, 0, 0), ui.NewCaption(text)))
	}
	first := add("New model", theme.ContentAddIcon(), start.New, ui.NewText("Draw one from ready-made sources, buffers and servers, or write it in POOSL."))
	first.Importance = widget.HighImportance
	first.Refresh()
	var titles []string
	for _, item := range start.Kinds {
		titles = append(titles, item.Label)
	}
	var other *widget.Button
	other = add("New of a kind…", theme.ContentAddIcon(), func() {
		widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", start.Kinds...), ui.CanvasOf(other), fyne.NewPos(0, other.Size().Height), other)
	}, ui.NewText(strings.Join(titles, ", ")))
	add("Open a model…", theme.FolderOpenIcon(), start.Choose, ui.NewMuted("or drop a .poosl or .toml file on this window"))
	caption("Examples")
	page.Add(exampleRows(examples, start.OpenExample))
	if len(recent) > 0 {
		caption("Recent")
	}
	const mostRecent, longestName = 5, 16
	for _, path := range recent[:min(len(recent), mostRecent)] {
		name, where := []rune(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))), ui.NewMuted(path)
		if where.KeepEnd = true; len(name) > longestName {
			name = append(name[:longestName-1], '…')
		}
		add(string(name), fileSign.icon, func() { start.Open(path) }, where)
	}
	return ui.OnPaper(container.NewVScroll(container.NewCenter(ui.Inset(ui.Margin, ui.Margin, page))))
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

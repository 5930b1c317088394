package panel

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine"
	"sojourn/library"
)

// An ExampleGroup is the examples of one kind of model.
type ExampleGroup struct {
	Title    string
	Examples []library.Example
}

// GroupExamples keeps the order in which the kinds first occur.
func GroupExamples(examples []library.Example) (groups []ExampleGroup) {
	for _, example := range examples {
		title := "POOSL"
		for _, k := range engine.Kinds() {
			if k.Name == example.Kind() {
				title = k.Title
			}
		}
		i := slices.IndexFunc(groups, func(g ExampleGroup) bool { return g.Title == title })
		if i < 0 {
			i, groups = len(groups), append(groups, ExampleGroup{Title: title})
		}
		groups[i].Examples = append(groups[i].Examples, example)
	}
	return groups
}

// exampleRows has a row of buttons for each kind, over the summary of the one that the pointer or the focus is on.
func exampleRows(examples []library.Example, open func(library.Example)) fyne.CanvasObject {
	const mostInRow = 8
	rows, summary := container.NewVBox(), ui.NewMuted("Point at an example to read what it shows.")
	add := func(title string, content fyne.CanvasObject, width float32) {
		rows.Add(ui.Inset(0, 2, container.New(ui.Columns{{Width: welcomeColumn}, {Width: width, Share: 1}}, ui.NewText(title), content)))
	}
	for _, group := range GroupExamples(examples) {
		for some := range slices.Chunk(group.Examples, mostInRow) {
			row := container.NewHBox()
			for _, example := range some {
				b := &exampleButton{describe: func() { summary.SetText(example.Summary) }}
				b.Text, b.OnTapped = example.Name, func() { open(example) }
				b.ExtendBaseWidget(b)
				row.Add(b)
			}
			add(group.Title, row, row.MinSize().Width)
			group.Title = ""
		}
	}
	add("", summary, 0)
	return rows
}

type exampleButton struct {
	widget.Button
	describe func()
}

func (b *exampleButton) MouseIn(e *desktop.MouseEvent) {
	b.Button.MouseIn(e)
	b.describe()
}

func (b *exampleButton) FocusGained() {
	b.Button.FocusGained()
	b.describe()
}

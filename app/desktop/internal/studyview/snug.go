package studyview

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/ui"
)

const (
	mostSnug    = 130 // a longer text scrolls
	leastSnug   = 48  // beside a button: two lines, so that a click on a point seldom moves the table
	snugPadding = 5
)

// newSnug sets a strip of wrapped text, and a button unless that is nil, above or below rest. The strip is as high as its text needs.
func newSnug(edge ui.Edge, button, rest fyne.CanvasObject) *fyne.Container {
	text := ui.NewProse()
	l := &snug{edge: edge, text: ui.Inset(ui.Margin, snugPadding, container.New(ui.Flow(0), text)), prose: text}
	strip := container.NewStack(ui.NewFill(theme.ColorNameBackground), container.NewVScroll(l.text))
	if button != nil {
		l.button = container.NewCenter(ui.Inset(ui.Margin, 0, button))
		strip.Objects[1] = container.NewBorder(nil, nil, nil, l.button, strip.Objects[1])
	}
	return container.New(l, strip, ui.NewFill(theme.ColorNameSeparator), rest)
}

// setSnug changes the text of a strip, and makes room for it.
func setSnug(c *fyne.Container, paragraphs []ui.Paragraph) {
	prose := c.Layout.(*snug).prose
	before := prose.String()
	if prose.Set(paragraphs...); prose.String() != before {
		c.Layout.Layout(c.Objects, c.Size())
		c.Objects[0].Refresh()
	}
}

type snug struct {
	edge         ui.Edge
	prose        *ui.Prose
	text, button fyne.CanvasObject
}

func (l *snug) MinSize(objects []fyne.CanvasObject) fyne.Size { return objects[2].MinSize() }

func (l *snug) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	strip, hairline, rest := objects[0], objects[1], objects[2]
	width, least := size.Width, float32(0)
	if l.button != nil {
		width, least = width-l.button.MinSize().Width-theme.Padding(), leastSnug
	}
	l.text.Resize(fyne.NewSize(width, l.text.Size().Height))
	height := min(max(l.text.MinSize().Height, least), mostSnug)
	if l.prose.String() == "" {
		height = -1 // the hairline goes too
	}
	ui.SetVisible(strip, height > 0)
	ui.SetVisible(hairline, height > 0)
	y := float32(0)
	for i, o := range []fyne.CanvasObject{strip, hairline, rest} {
		extent, at := [...]float32{height, 1, size.Height - height - 1}[i], y
		if l.edge == ui.Bottom {
			at = size.Height - y - extent
		}
		o.Move(fyne.NewPos(0, at))
		o.Resize(fyne.NewSize(size.Width, max(extent, 0)))
		y += extent
	}
}

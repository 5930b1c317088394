package studyview

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
)

// A cell is a text, perhaps after an icon.
type cell struct {
	widget.BaseWidget
	light *ui.Fill
	icon  *widget.Icon
	text  *ui.Text
	parts *fyne.Container
}

func newCell() *cell {
	c := new(cell)
	c.init(ui.NewText(""))
	c.ExtendBaseWidget(c)
	return c
}

func (c *cell) init(text *ui.Text) {
	c.light, c.icon, c.text = ui.NewFill(theme.ColorNameSelection), widget.NewIcon(nil), text
	c.text.KeepEnd = true
	c.light.Hide()
	c.parts = container.New(cellLayout{c}, c.light, c.icon, c.text)
}

func (c *cell) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(c.parts) }

func (c *cell) set(icon fyne.Resource, text string, color fyne.ThemeColorName, align fyne.TextAlign, bold, lit bool) {
	if icon != c.icon.Resource {
		c.icon.SetResource(icon)
		c.parts.Layout.Layout(nil, c.Size())
	}
	if align != c.text.Align || bold != c.text.Style.Bold {
		c.text.Align, c.text.Style.Bold = align, bold
		c.text.Refresh()
	}
	c.text.Set(text, color)
	ui.SetVisible(c.light, lit)
}

type cellLayout struct{ *cell }

func (cellLayout) MinSize([]fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(resultWidth, cellHeight)
}

func (l cellLayout) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	l.light.Resize(size.AddWidthHeight(theme.Padding(), 0)) // over the gap to the next cell
	left := float32(cellMargin)
	l.icon.Move(fyne.NewPos(left, (cellHeight-iconWidth)/2))
	if l.icon.Resize(fyne.NewSquareSize(iconWidth)); l.icon.Resource != nil {
		left += iconWidth + 6
	}
	l.text.Move(fyne.NewPos(left, 0))
	l.text.Resize(fyne.NewSize(size.Width-left-cellMargin, cellHeight))
}

// A title sorts its column when it is clicked.
type title struct {
	cell
	tapped func()
}

func newTitle() *title {
	t := &title{tapped: func() {}}
	t.init(ui.NewCaption(""))
	t.ExtendBaseWidget(t)
	return t
}

func (t *title) Tapped(*fyne.PointEvent) { t.tapped() }

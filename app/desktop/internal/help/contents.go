package help

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
)

// contents lists the pages by group, with the sections of the one on show.
type contents struct {
	list        *ui.List
	all, listed []entry
	current     string
	following   bool // the selection moves, but not by the user
}

func newContents(all []entry, chosen func(place)) *contents {
	c := &contents{all: all, listed: all}
	c.list = ui.NewList(func() int { return len(c.listed) }, func() fyne.CanvasObject { return ui.Inset(0, 1, ui.NewText("")) },
		func(i widget.ListItemID, row fyne.CanvasObject) { c.fill(row.(*fyne.Container), c.listed[i]) })
	c.list.HideSeparators = true
	choose := func(i widget.ListItemID) {
		if i != none && c.listed[i].to.page != "" {
			chosen(c.listed[i].to)
		}
	}
	c.list.OnSelected = func(i widget.ListItemID) {
		if !c.following && !c.list.IsByKey() {
			choose(i)
		}
	}
	c.list.OnKey = func(key fyne.KeyName) bool {
		chooses := key == fyne.KeyReturn || key == fyne.KeyEnter || key == fyne.KeySpace
		if chooses {
			choose(c.list.Selected())
		}
		return chooses
	}
	return c
}

func (c *contents) fill(row *fyne.Container, e entry) {
	text, depth := row.Objects[0].(*ui.Text), float32(2)
	text.Text, text.Color, text.Font, text.Style.Bold = e.title, theme.ColorNameForeground, theme.SizeNameText, false
	switch {
	case e.to.page == "":
		text.Color, text.Font, text.Style.Bold, depth = assets.ColorMuted, theme.SizeNameCaptionText, true, 1
	case e.to.block > 0:
		text.Color, depth = assets.ColorMuted, 3
	case e.to.page == c.current:
		text.Color, text.Style.Bold = theme.ColorNamePrimary, true
	}
	row.Layout = layout.NewCustomPaddedLayout(1, 1, depth*ui.Margin, ui.Margin/2)
	row.Refresh()
}

// follow opens the sections of a page.
func (c *contents) follow(p *page) {
	c.list.UnselectAll()
	c.current, c.listed = p.name, c.all
	at := slices.IndexFunc(c.all, func(e entry) bool { return e.to.page == p.name })
	if at < 0 || p.name == "" {
		c.list.Refresh()
		return
	}
	var sections []entry
	for i, b := range p.blocks {
		if b.kind == heading && b.level == 2 {
			sections = append(sections, entry{b.String(), place{page: p.name, block: i}})
		}
	}
	c.listed = slices.Concat(c.all[:at+1], sections, c.all[at+1:])
	c.list.Refresh()
	c.list.ScrollTo(at + len(sections))
	c.list.ScrollTo(max(at-1, 0))
}

// mark selects the section that has a block of the page on show.
func (c *contents) mark(block int) {
	for i, e := range slices.Backward(c.listed) {
		if c.current != "" && e.to.page == c.current && e.to.block <= block {
			c.following = true
			c.list.Select(i)
			c.following = false
			return
		}
	}
}

// beside sets the contents left of the page, where there is room for both.
type beside struct{}

func (c *contents) beside(page fyne.CanvasObject) *fyne.Container {
	return container.New(beside{}, page, container.NewBorder(nil, nil, nil, widget.NewSeparator(), ui.Inset(0, 4, c.list)))
}

func (beside) MinSize(objects []fyne.CanvasObject) fyne.Size { return objects[0].MinSize() }

func (beside) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	const leastPage = 540
	page, side, left := objects[0], objects[1], float32(0)
	if ui.SetVisible(side, size.Width >= sideWidth+leastPage); side.Visible() {
		left = sideWidth
	}
	side.Resize(fyne.NewSize(sideWidth, size.Height))
	page.Move(fyne.NewPos(left, 0))
	page.Resize(size.SubtractWidthHeight(left, 0))
}

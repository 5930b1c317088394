package welcome

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/ui"
	"sojourn/library"
)

const (
	barHeight         = 60
	filterWidth       = 220
	headingHeight     = 44
	cardGap           = 14
	leastCardWidth    = 212
	leastGalleryWidth = 2*gutter + filterWidth + 120
)

// A gallery is the cards of the examples, under their headings and a bar with the filter.
type gallery struct {
	view   fyne.CanvasObject
	screen *Screen
	pane   *pane
	hint   *ui.Hint
	filter *ui.Entry
	count  *ui.Text
	groups []group
	height float32

	post     func(func())
	painting bool
}

type group struct {
	heading *ui.Text
	cards   []*card
}

func newGallery(s *Screen, post func(func())) *gallery {
	g := &gallery{screen: s, post: post, filter: ui.NewEntry("Type to filter"), count: ui.NewMuted("")}
	var objects []fyne.CanvasObject
	for _, listed := range library.Groups() {
		added := group{heading: ui.NewText(listed.Title)}
		added.heading.Style.Bold = true
		objects = append(objects, added.heading)
		for _, example := range listed.Examples {
			c := newCard(s, example, listed.Title)
			c.tile.onRefresh = g.paintNext
			added.cards, objects = append(added.cards, c), append(objects, c.tile)
		}
		g.groups = append(g.groups, added)
	}
	g.pane = newPane(container.New(g, objects...))
	g.pane.onMoved = g.paintNext
	g.hint = ui.NewHint("", container.NewStack(ui.NewFill(theme.ColorNameBackground), g.pane.view))
	g.filter.OnChanged, g.filter.OnKey = g.narrow, g.filterKey

	title := ui.NewText("Examples")
	title.Font, title.Style.Bold = theme.SizeNameSubHeadingText, true
	words := container.New(layout.NewCustomPaddedVBoxLayout(0), title, g.count)
	bar := ui.Inset(gutter, 0, container.New(ui.Columns{{Share: 1}, {Width: filterWidth}}, words, g.filter))
	g.view = ui.UnderBar(barHeight, ui.OnPaper(bar), g.hint.View)
	g.showCount()
	return g
}

func (gr group) shown() []*card {
	return slices.DeleteFunc(slices.Clone(gr.cards), func(c *card) bool { return !c.tile.Visible() })
}

// narrow leaves the cards that have every word of the filter.
func (g *gallery) narrow(filter string) {
	words := strings.Fields(strings.ToLower(filter))
	for _, gr := range g.groups {
		for _, c := range gr.cards {
			ui.SetVisible(c.tile, !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(c.words, word) }))
		}
		ui.SetVisible(gr.heading, len(gr.shown()) > 0)
	}
	g.showCount()
	g.pane.scroll.Refresh()
	g.pane.scrollTo(0)
}

func (g *gallery) showCount() {
	shown, all := 0, 0
	for _, gr := range g.groups {
		shown, all = shown+len(gr.shown()), all+len(gr.cards)
	}
	count, hint := fmt.Sprintf("%d of %d", shown, all), ""
	switch shown {
	case all:
		count = fmt.Sprintf("%d models", all)
		if long := count + ". Each opens as a copy that you can change and run."; widthOf(g.count, long) <= g.count.Size().Width {
			count = long
		}
	case 0:
		hint = fmt.Sprintf("No example matches “%s”. Escape clears the filter.", strings.TrimSpace(g.filter.Text))
	}
	g.count.SetText(count)
	g.hint.Set(hint)
}

func (g *gallery) filterKey(key fyne.KeyName) (handled bool) {
	switch key {
	case fyne.KeyEscape:
		g.filter.SetText("")
	case fyne.KeyDown, fyne.KeyPageDown:
		g.screen.enter(g.pane)
	case fyne.KeyReturn, fyne.KeyEnter:
		if first := g.pane.firstInView(); first != nil {
			first.choose()
		}
	default:
		return false
	}
	return true
}

func (g *gallery) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(0, g.height) }

// Layout fills the width with as many columns as fit. A row is as high as its longest summary needs.
func (g *gallery) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	room := int(size.Width) - 2*gutter + cardGap
	if room < leastCardWidth {
		return
	}
	columns := max(1, room/(leastCardWidth+cardGap))
	width, y := float32(room/columns-cardGap), float32(0)
	for _, gr := range g.groups {
		if !gr.heading.Visible() {
			continue
		}
		line := gr.heading.MinSize().Height
		gr.heading.Move(fyne.NewPos(gutter, y+headingHeight-line-8))
		gr.heading.Resize(fyne.NewSize(size.Width-2*gutter, line))
		y += headingHeight
		for row := range slices.Chunk(gr.shown(), columns) {
			height := float32(0)
			for _, c := range row {
				height = max(height, c.heightAt(width))
			}
			for i, c := range row {
				c.tile.Move(fyne.NewPos(gutter+float32(i)*(width+cardGap), y))
				c.tile.Resize(fyne.NewSize(width, height))
			}
			y += height + cardGap
		}
		y -= cardGap
	}
	g.height = y + gutter
	g.showCount() // the bar has its new width by now
}

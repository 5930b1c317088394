package welcome

import (
	"image"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/document"
	"sojourn/editor/export"
	"sojourn/engine/guard"
	"sojourn/library"
)

const (
	cardInset     = 10
	pictureHeight = 108
	textTop       = 2*cardInset + pictureHeight + 8
)

// A card shows an example: its diagram, title, summary and file name.
type card struct {
	tile    *tile
	example library.Example
	words   string // that the filter searches, in lower case

	picture     *canvas.Image
	rule        *ui.Fill
	title, file *ui.Text
	summary     *ui.Prose

	painted thumbnail
	doc     *document.Document // loaded and used by the goroutine that paints
}

// A thumbnail is all that a card's picture depends on.
type thumbnail struct {
	pixels  image.Point
	density float32
	dark    bool
}

func newCard(s *Screen, e library.Example, group string) *card {
	c := &card{
		example: e, words: strings.ToLower(strings.Join([]string{e.Title(), e.Summary, e.File(), group}, " ")),
		picture: &canvas.Image{FillMode: canvas.ImageFillContain, ScaleMode: canvas.ImageScaleFastest},
		rule:    ui.NewFill(theme.ColorNameSeparator),
		title:   ui.NewText(e.Title()), summary: muted(e.Summary, theme.SizeNameCaptionText), file: ui.NewText(e.File()),
	}
	c.title.Style.Bold = true
	c.file.Font, c.file.Color = theme.SizeNameCaptionText, theme.ColorNameHyperlink
	c.tile = s.newTile(cardLook, container.New(c, c.picture, c.rule, c.title, c.summary, c.file), func() { s.actions.OpenExample(e) })
	return c
}

func (c *card) heightAt(width float32) float32 {
	c.summary.Resize(fyne.NewSize(width-2*cardInset, 0))
	return textTop + c.title.MinSize().Height + 2 + c.summary.MinSize().Height + 2 + c.file.MinSize().Height + 8
}

func (c *card) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.Size{} }

func (c *card) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	place := func(o fyne.CanvasObject, inset, y, height float32) {
		o.Move(fyne.NewPos(inset, y))
		o.Resize(fyne.NewSize(max(size.Width-2*inset, 0), height))
	}
	title, file := c.title.MinSize().Height, c.file.MinSize().Height
	place(c.picture, cardInset, cardInset, pictureHeight)
	place(c.rule, cardInset, 2*cardInset+pictureHeight, 1)
	place(c.title, cardInset, textTop, title)
	place(c.summary, cardInset, textTop+title+2, 0) // as in heightAt, so that it is wrapped once
	place(c.file, cardInset, size.Height-8-file, file)
}

// paintNext starts on the pictures that are out of date: those in view, or else those up to a page further.
func (g *gallery) paintNext() {
	if g.painting || !g.screen.showing() {
		return
	}
	density, dark := ui.Density(g.screen.canvas), ui.IsDark()
	top, page := g.pane.scroll.Offset.Y, g.pane.scroll.Size().Height
	for _, reach := range []float32{0, page} {
		var jobs []job
		for _, gr := range g.groups {
			for _, c := range gr.shown() {
				y, size := c.tile.Position().Y, c.tile.Size()
				wanted := thumbnail{image.Pt(int((size.Width-2*cardInset)*density), int(pictureHeight*density)), density, dark}
				if wanted != c.painted && wanted.pixels.X > 0 && y+size.Height > top-reach && y < top+page+reach {
					jobs = append(jobs, job{c, wanted})
				}
			}
		}
		if g.painting = len(jobs) > 0; g.painting {
			go g.paint(jobs)
			return
		}
	}
}

func (c *card) draw(t thumbnail) (image.Image, error) {
	if c.doc == nil {
		c.doc = document.NewWithSidecar(c.example.File(), c.example.Text(), c.example.Sidecar())
	}
	return export.Thumbnail(c.doc, t.pixels, float64(t.density), t.dark)
}

type job struct {
	card   *card
	wanted thumbnail
}

// paint does not wait for a picture to show before it begins the next, since that would cost a frame for each.
func (g *gallery) paint(jobs []job) {
	for _, j := range jobs {
		c := j.card
		picture, _ := guard.Get(func() (image.Image, error) { return c.draw(j.wanted) }) // a card does without, and a test draws them all
		g.post(func() {
			c.painted, c.picture.Image = j.wanted, picture
			c.picture.Refresh()
		})
	}
	g.post(func() {
		g.painting = false
		g.paintNext()
	})
}

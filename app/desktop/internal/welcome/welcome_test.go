package welcome

import (
	"image"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"sojourn/assets"
	"sojourn/library"
)

// A visit is the screen in a window without a display. The test's goroutine plays the UI's.
type visit struct {
	*testing.T
	*Screen
	app    fyne.App
	window fyne.Window
	posted chan func()
	opened string
}

func newVisit(t *testing.T, size fyne.Size) *visit {
	v := &visit{T: t, app: test.NewTempApp(t), posted: make(chan func(), 1)}
	v.app.Settings().SetTheme(assets.Theme(assets.Light))
	v.window = v.app.NewWindow("")
	v.window.SetPadded(false)
	v.window.Resize(size)
	v.Screen = New(v.window.Canvas(), func(f func()) { v.posted <- f }, Actions{
		Kinds: []Link{{Title: "A kind"}}, OpenExample: func(e library.Example) { v.opened = e.Name },
	})
	v.SetRecent([]Recent{{Path: "/far/away.poosl"}})
	v.Show(v.window)
	return v
}

func (v *visit) keys(keys ...fyne.KeyName) {
	for _, key := range keys {
		v.canvas.Focused().TypedKey(&fyne.KeyEvent{Name: key})
	}
}

func (v *visit) types(text string) {
	for _, r := range text {
		v.canvas.Focused().TypedRune(r)
	}
}

func (v *visit) cards() (shown []*card) {
	for _, g := range v.gallery.groups {
		shown = append(shown, g.shown()...)
	}
	return shown
}

func (v *visit) finishPainting() {
	for v.gallery.painting {
		(<-v.posted)()
	}
}

func TestArrowsReachEveryTileAndBringItIntoView(t *testing.T) {
	v := newVisit(t, fyne.NewSize(1040, 480))
	reached := map[fyne.Focusable]bool{v.first: true}
	for queue := []fyne.Focusable{v.first}; len(queue) > 0; queue = queue[1:] {
		for _, key := range []fyne.KeyName{fyne.KeyLeft, fyne.KeyRight, fyne.KeyUp, fyne.KeyDown} {
			v.canvas.Focus(queue[0])
			v.keys(key)
			if now := v.canvas.Focused(); !reached[now] {
				reached[now], queue = true, append(queue, now)
			}
		}
	}
	for _, p := range []*pane{v.side, v.gallery.pane} {
		for i, s := range p.spots() {
			v.canvas.Focus(s.tile)
			if top := p.scroll.Offset.Y; !reached[s.tile] || s.top < top || s.bottom > top+p.scroll.Size().Height {
				t.Errorf("tile %d: reached %v, from %v to %v in a view from %v", i, reached[s.tile], s.top, s.bottom, top)
			}
		}
	}
	if len(v.cards()) != len(library.Examples()) || !reached[v.gallery.filter] {
		t.Errorf("there are %d cards, and the filter was reached: %v", len(v.cards()), reached[v.gallery.filter])
	}
}

func TestTypingFiltersByEveryWord(t *testing.T) {
	v := newVisit(t, fyne.NewSize(1280, 800))
	v.types("MARKOV gambler")
	if cards := v.cards(); len(cards) != 1 || v.gallery.groups[0].heading.Visible() || !strings.HasPrefix(v.gallery.count.Text, "1 of ") {
		t.Errorf("%d cards show, under %q", len(cards), v.gallery.count.Text)
	}
	v.keys(fyne.KeyDown)
	if v.types(" "); v.opened != "ruin" {
		t.Errorf("opened %q", v.opened)
	}
	v.opened = ""
	v.types("zz")
	if v.keys(fyne.KeyDown, fyne.KeyReturn); v.opened != "" || !strings.Contains(v.gallery.hint.Text(), "MARKOV gamblerzz") {
		t.Errorf("without a match it opened %q, and says %q", v.opened, v.gallery.hint.Text())
	}
	if v.keys(fyne.KeyEscape, fyne.KeyDown, fyne.KeyRight, fyne.KeyReturn); v.opened != "tandem" || v.gallery.hint.Text() != "" {
		t.Errorf("after Escape it opened %q", v.opened)
	}
}

func TestNoCardIsClippedAtAnyWidth(t *testing.T) {
	v := newVisit(t, fyne.NewSize(1280, 800))
	for _, width := range []float32{v.View.MinSize().Width, 1280, 2560} {
		v.window.Resize(fyne.NewSize(width, 600))
		for _, c := range v.cards() {
			right, bottom := c.tile.Position().Add(c.tile.Size()).Components()
			if widthOf(c.title, c.title.Text) > c.title.Size().Width || widthOf(c.file, c.file.Text) > c.file.Size().Width ||
				c.summary.Position().Y+c.summary.MinSize().Height > c.file.Position().Y ||
				right > v.gallery.pane.scroll.Size().Width || bottom > v.gallery.pane.scroll.Content.Size().Height {
				t.Errorf("at a width of %v, %s does not fit in %v at %v", width, c.example.Name, c.tile.Size(), c.tile.Position())
			}
		}
	}
}

func TestThumbnailsArePaintedWhenNearAndFollowTheTheme(t *testing.T) {
	v := newVisit(t, fyne.NewSize(700, 320))
	first, last := v.cards()[0], v.cards()[len(v.cards())-1]
	isDark := func(picture image.Image) bool {
		red, _, _, _ := picture.At(0, 0).RGBA()
		return red < 0x8000
	}
	if v.finishPainting(); first.picture.Image == nil || isDark(first.picture.Image) || last.doc != nil {
		t.Fatal("only the cards near the top should be painted, and light")
	}
	v.app.Settings().SetTheme(assets.Theme(assets.Dark))
	v.View.Refresh()
	if v.finishPainting(); !isDark(first.picture.Image) {
		t.Error("the picture stayed light")
	}
	v.canvas.Focus(last.tile)
	if v.finishPainting(); last.picture.Image == nil {
		t.Error("the last card has no picture")
	}
}

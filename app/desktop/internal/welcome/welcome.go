// Package welcome is what the window shows while it has no model: the ways to start at the left, and a gallery of the examples.
//
// Whatever can be chosen is a tile. The arrow keys go from tile to tile by where they lie, and a letter typed on any of them goes to
// the gallery's filter. A card's thumbnail is painted on another goroutine, one at a time, and only once the card is near the view.
package welcome

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/ui"
	"sojourn/library"
)

const (
	sideWidth = 345
	gutter    = 20 // between the edge of a pane and what is in it
)

// A Link is something to do, under a name.
type Link struct {
	Title string
	Do    func()
}

// Actions are what the screen offers.
type Actions struct {
	New, Choose  func()
	Kinds        []Link // each starts an empty model of one kind
	Guides       []Link // each opens something to read
	NewFrom      func(pattern library.Example)
	OpenExample  func(library.Example)
	Open, Forget func(path string) // a recent file
}

// A Screen is the welcome screen of one window.
type Screen struct {
	View fyne.CanvasObject

	canvas  fyne.Canvas
	actions Actions
	side    *pane
	first   *tile
	recent  *fyne.Container
	gallery *gallery
}

// New returns a screen for that canvas. Post must call a function on the UI's goroutine.
func New(c fyne.Canvas, post func(func()), actions Actions) *Screen {
	s := &Screen{canvas: c, actions: actions}
	s.side, s.gallery = s.newSide(), newGallery(s, post)
	s.View = container.New(split{}, ui.OnPaper(s.side.view), ui.NewFill(theme.ColorNameSeparator), s.gallery.view)
	return s
}

// Show puts the screen in a window, with the keys on its first button.
func (s *Screen) Show(w fyne.Window) {
	s.canvas.Unfocus() // Fyne does not tell a widget that leaves the window
	if s.gallery.filter.Text != "" {
		s.gallery.filter.SetText("")
	}
	w.SetContent(s.View)
	s.View.Refresh() // the theme may have changed while it was not in the window
	s.canvas.Focus(s.first)
}

func (s *Screen) showing() bool { return s.canvas.Content() == s.View }

// Find gives the keys to the filter.
func (s *Screen) Find() {
	s.canvas.Focus(s.gallery.filter)
	s.gallery.filter.SelectAll()
}

// TypedRune takes a letter for the filter, wherever the focus was.
func (s *Screen) TypedRune(r rune) {
	filter := s.gallery.filter
	s.canvas.Focus(filter)
	filter.TypedKey(&fyne.KeyEvent{Name: fyne.KeyEnd})
	filter.TypedRune(r)
}

// navigate moves the focus on from a tile, within its pane or else across to the other.
func (s *Screen) navigate(from *tile, key fyne.KeyName) {
	own, other, across := s.side, s.gallery.pane, fyne.KeyRight
	if !own.holds(from) {
		own, other, across = other, own, fyne.KeyLeft
	}
	switch next := own.neighbour(from, key); {
	case key == fyne.KeyEscape:
		s.gallery.filter.SetText("")
		own.reveal(from)
	case next != nil:
		s.canvas.Focus(next)
	case key == across:
		s.enter(other)
	case key == fyne.KeyUp && own != s.side:
		s.Find()
	}
}

func (s *Screen) enter(p *pane) {
	if t := p.firstInView(); t != nil {
		s.canvas.Focus(t)
	}
}

// split lays out the side, a hairline and the gallery.
type split struct{}

func (split) MinSize([]fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(sideWidth+1+leastGalleryWidth, 320)
}

func (split) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	x := float32(0)
	for i, width := range []float32{sideWidth, 1, size.Width - sideWidth - 1} {
		objects[i].Move(fyne.NewPos(x, 0))
		objects[i].Resize(fyne.NewSize(width, size.Height))
		x += width
	}
}

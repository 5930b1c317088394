package welcome

import (
	"cmp"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// A pane scrolls over tiles. Its content is as high as its width makes it.
type pane struct {
	view    *fyne.Container
	scroll  *container.Scroll
	onMoved func() // other tiles may be in view
}

func newPane(content *fyne.Container) *pane {
	p := &pane{scroll: container.NewVScroll(content), onMoved: func() {}}
	p.scroll.OnScrolled = func(fyne.Position) { p.onMoved() }
	p.view = container.New(p, p.scroll)
	return p
}

func (p *pane) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.Size{} }

// Layout gives the content its width first, so that the scroll bar knows its height.
func (p *pane) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	if size.Width > 0 {
		p.scroll.Content.Resize(fyne.NewSize(size.Width, p.scroll.Content.Size().Height))
		p.scroll.Resize(size)
		p.onMoved()
	}
}

func (p *pane) scrollTo(y float32) {
	y = min(y, p.scroll.Content.MinSize().Height-p.scroll.Size().Height)
	p.scroll.ScrollToOffset(fyne.NewPos(0, max(y, 0)))
	p.onMoved()
}

// A spot is where a tile lies in the content.
type spot struct {
	tile                     *tile
	left, top, right, bottom float32
}

// spots lists the tiles that are not hidden, in reading order.
func (p *pane) spots() (all []spot) {
	var walk func(fyne.CanvasObject, fyne.Position)
	walk = func(o fyne.CanvasObject, at fyne.Position) {
		if !o.Visible() {
			return
		}
		switch o := o.(type) {
		case *tile:
			all = append(all, spot{o, at.X, at.Y, at.X + o.Size().Width, at.Y + o.Size().Height})
		case *fyne.Container:
			for _, child := range o.Objects {
				walk(child, at.Add(child.Position()))
			}
		}
	}
	walk(p.scroll.Content, fyne.Position{})
	return all
}

func indexOf(spots []spot, t *tile) int {
	return slices.IndexFunc(spots, func(s spot) bool { return s.tile == t })
}

func (p *pane) holds(t *tile) bool { return indexOf(p.spots(), t) >= 0 }

func (p *pane) firstInView() *tile {
	for _, s := range p.spots() {
		if (s.top+s.bottom)/2 >= p.scroll.Offset.Y {
			return s.tile
		}
	}
	return nil
}

// reveal scrolls to a tile, if it is here, with room for the heading that may be over it.
func (p *pane) reveal(t *tile) {
	spots := p.spots()
	switch i := indexOf(spots, t); {
	case i < 0:
	case spots[i].top == spots[0].top:
		p.scrollTo(0)
	default:
		p.scrollTo(min(spots[i].top-headingHeight, max(p.scroll.Offset.Y, spots[i].bottom+gutter-p.scroll.Size().Height)))
	}
}

// neighbour returns the tile that a key leads to, or nil.
func (p *pane) neighbour(from *tile, key fyne.KeyName) *tile {
	spots := p.spots()
	i := indexOf(spots, from)
	if i < 0 {
		return nil
	}
	here, page := spots[i], p.scroll.Size().Height
	// nearest takes the row that is closest to a height, and in it the tile that is most in line with this one.
	nearest := func(among []spot, top float32) *tile {
		among = slices.DeleteFunc(slices.Clone(among), func(s spot) bool { return s.top == here.top })
		if len(among) == 0 {
			return nil
		}
		return slices.MinFunc(among, func(a, b spot) int {
			return cmp.Or(cmp.Compare(apart(a.top, top), apart(b.top, top)), cmp.Compare(apart(a.left, here.left), apart(b.left, here.left)))
		}).tile
	}
	beside := func(j int) *tile {
		if j < 0 || j >= len(spots) || spots[j].top != here.top {
			return nil
		}
		return spots[j].tile
	}
	switch key {
	case fyne.KeyLeft:
		return beside(i - 1)
	case fyne.KeyRight:
		return beside(i + 1)
	case fyne.KeyUp:
		return nearest(spots[:i], here.top)
	case fyne.KeyDown:
		return nearest(spots[i:], here.top)
	case fyne.KeyPageUp:
		return nearest(spots[:i], here.top-page)
	case fyne.KeyPageDown:
		return nearest(spots[i:], here.top+page)
	case fyne.KeyHome:
		return spots[0].tile
	case fyne.KeyEnd:
		return spots[len(spots)-1].tile
	}
	return nil
}

func apart(a, b float32) float32 { return max(a-b, b-a) }

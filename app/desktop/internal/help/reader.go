package help

import (
	"io/fs"
	"slices"
	"sort"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
)

const (
	usualEm, leastEm, mostEm = 14, 11, 24
	none                     = -1
)

// A reader scrolls over one page.
type reader struct {
	widget.BaseWidget
	view   *fyne.Container
	scroll *container.Scroll
	files  fs.FS

	onChosen   func(target)
	onPointed  func(*target) // nil once the pointer has left it
	onKey      func(*fyne.KeyEvent)
	onRune     func(rune)
	onScrolled func(block int)

	page            *page
	sheet           *sheet
	marked          []string // the words of a search
	width, em       float32
	picked, hovered int // among the targets
}

var (
	_ fyne.Tappable      = (*reader)(nil)
	_ fyne.Focusable     = (*reader)(nil)
	_ fyne.Tabbable      = (*reader)(nil)
	_ desktop.Hoverable  = (*reader)(nil)
	_ desktop.Cursorable = (*reader)(nil)
)

func newReader(files fs.FS) *reader {
	r := &reader{files: files, page: &page{}, sheet: &sheet{}, width: windowWidth - sideWidth, em: usualEm, picked: none, hovered: none}
	r.ExtendBaseWidget(r)
	r.scroll = container.NewScroll(r)
	r.scroll.OnScrolled = func(fyne.Position) { r.scrolled() }
	r.view = container.New(viewport{r}, r.scroll)
	return r
}

// A viewport typesets the page again when its width changes.
type viewport struct{ *reader }

func (viewport) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(300, 200) }

func (v viewport) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	at := v.position()
	v.scroll.Resize(size)
	if size.Width > 0 && size.Width != v.width {
		v.width = size.Width
		v.typeset(at)
	}
	v.Refresh()
}

// A position outlasts a change of width: it is the block at the top of the view, and how far that is scrolled past.
type position struct {
	block int
	past  float32
}

func (r *reader) position() position {
	tops, y := r.sheet.tops, r.scroll.Offset.Y+margin
	if len(tops) == 0 {
		return position{}
	}
	i := max(0, sort.Search(len(tops), func(i int) bool { return tops[i] > y })-1)
	return position{i, y - tops[i]}
}

func (r *reader) show(p *page, at position, marked []string) {
	r.page, r.marked, r.picked, r.hovered = p, marked, none, none
	r.typeset(at)
}

func (r *reader) typeset(at position) {
	r.sheet = typeset(r.page, r.files, r.width, r.em)
	r.Resize(r.sheet.size.Max(r.scroll.Size()))
	r.scroll.Refresh()
	var y float32
	if at.block < len(r.sheet.tops) {
		y = r.sheet.tops[at.block] + at.past - margin
	}
	r.scrollTo(0, y)
}

func (r *reader) zoom(by float32) {
	r.em = max(leastEm, min(mostEm, r.em+by))
	r.typeset(r.position())
}

func (r *reader) scrollTo(x, y float32) {
	room := r.sheet.size.Subtract(r.scroll.Size())
	r.scroll.Offset = fyne.NewPos(max(0, min(x, room.Width)), round(max(0, min(y, room.Height))))
	r.scroll.Refresh()
	r.scrolled()
}

func (r *reader) scrolled() {
	r.onScrolled(r.position().block)
	r.Refresh()
}

func (r *reader) inView(area rect) bool {
	return area.bottom() > r.scroll.Offset.Y && area.y < r.scroll.Offset.Y+r.scroll.Size().Height
}

// neighbour returns the target after the picked one, or before it for a step of -1. If that has been scrolled
// out of view, the count starts from the view.
func (r *reader) neighbour(step int) int {
	targets := r.sheet.targets
	next := r.picked + step
	if r.picked == none || !r.inView(targets[r.picked].areas[0]) {
		next = slices.IndexFunc(targets, func(t target) bool { return t.areas[0].bottom() > r.scroll.Offset.Y })
		if step < 0 {
			next--
		}
	}
	if next < 0 || next >= len(targets) {
		return none
	}
	return next
}

func (r *reader) pick(step int) {
	next := r.neighbour(step)
	if next == none {
		return
	}
	r.picked = next
	area, room := r.sheet.targets[next].areas[0], 4*r.em
	r.scrollTo(area.x+area.width+margin-r.width, min(area.y-room, max(r.scroll.Offset.Y, area.bottom()+room-r.scroll.Size().Height)))
	r.onPointed(&r.sheet.targets[next])
}

func (r *reader) choosePicked() {
	if r.picked != none {
		r.onChosen(r.sheet.targets[r.picked])
	}
}

func tabStep() int {
	if d, ok := fyne.CurrentApp().Driver().(desktop.Driver); ok && d.CurrentKeyModifiers()&fyne.KeyModifierShift != 0 {
		return -1
	}
	return 1
}

// AcceptsTab lets the focus move on after the last link.
func (r *reader) AcceptsTab() bool { return r.neighbour(tabStep()) != none }

func (r *reader) TypedKey(key *fyne.KeyEvent) {
	at, line, screen := r.scroll.Offset, 3*r.em, r.scroll.Size().Height-3*r.em
	switch key.Name {
	case fyne.KeyDown:
		r.scrollTo(at.X, at.Y+line)
	case fyne.KeyUp:
		r.scrollTo(at.X, at.Y-line)
	case fyne.KeyRight:
		r.scrollTo(at.X+line, at.Y)
	case fyne.KeyLeft:
		r.scrollTo(at.X-line, at.Y)
	case fyne.KeyPageDown, fyne.KeySpace:
		r.scrollTo(at.X, at.Y+screen)
	case fyne.KeyPageUp:
		r.scrollTo(at.X, at.Y-screen)
	case fyne.KeyHome:
		r.scrollTo(0, 0)
	case fyne.KeyEnd:
		r.scrollTo(0, r.sheet.size.Height)
	case fyne.KeyTab:
		r.pick(tabStep())
	case fyne.KeyReturn, fyne.KeyEnter:
		r.choosePicked()
	default:
		r.onKey(key)
	}
}

func (r *reader) TypedRune(typed rune) { r.onRune(typed) }
func (r *reader) FocusGained()         {}

func (r *reader) FocusLost() {
	r.picked = none
	r.Refresh()
}

func (r *reader) targetAt(p fyne.Position) int {
	return slices.IndexFunc(r.sheet.targets, func(t target) bool {
		return slices.ContainsFunc(t.areas, func(area rect) bool { return area.has(p) })
	})
}

func (r *reader) Tapped(e *fyne.PointEvent) {
	if c := ui.CanvasOf(r); c != nil {
		c.Focus(r)
	}
	if i := r.targetAt(e.Position); i != none {
		r.onChosen(r.sheet.targets[i])
	}
}

func (r *reader) MouseIn(e *desktop.MouseEvent)    { r.hover(r.targetAt(e.Position)) }
func (r *reader) MouseMoved(e *desktop.MouseEvent) { r.hover(r.targetAt(e.Position)) }
func (r *reader) MouseOut()                        { r.hover(none) }

func (r *reader) hover(i int) {
	if i == r.hovered {
		return
	}
	if r.hovered = i; i == none {
		r.onPointed(nil)
	} else {
		r.onPointed(&r.sheet.targets[i])
	}
	r.Refresh()
}

func (r *reader) Cursor() desktop.Cursor {
	if r.hovered != none {
		return desktop.PointerCursor
	}
	return desktop.DefaultCursor
}

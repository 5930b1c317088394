package welcome

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
)

// A look is the colours of a tile. "" is none.
type look struct{ fill, edge, focus fyne.ThemeColorName }

var (
	rowLook     = look{fill: assets.ColorPaper, focus: theme.ColorNamePrimary}
	buttonLook  = look{fill: theme.ColorNameButton, focus: theme.ColorNamePrimary}
	primaryLook = look{fill: theme.ColorNamePrimary, focus: theme.ColorNameForeground}
	cardLook    = look{fill: assets.ColorPaper, edge: theme.ColorNameSeparator, focus: theme.ColorNamePrimary}
)

const cornerRadius = 6

// A tile is a button with any content, which leaves it to the screen where the keys go next.
type tile struct {
	widget.BaseWidget
	screen  *Screen
	look    look
	content fyne.CanvasObject
	choose  func()

	onDelete  func() // nil if it cannot be removed
	onRefresh func() // nil, or what follows a change of theme

	hovered, focused bool
	face, tint       canvas.Rectangle
}

var (
	_ fyne.Tappable      = (*tile)(nil)
	_ fyne.Focusable     = (*tile)(nil)
	_ desktop.Hoverable  = (*tile)(nil)
	_ desktop.Cursorable = (*tile)(nil)
)

func (s *Screen) newTile(l look, content fyne.CanvasObject, choose func()) *tile {
	t := &tile{screen: s, look: l, content: content, choose: choose}
	t.face.CornerRadius, t.tint.CornerRadius = cornerRadius, cornerRadius
	t.ExtendBaseWidget(t)
	return t
}

func (t *tile) Tapped(*fyne.PointEvent) { t.choose() }
func (t *tile) Cursor() desktop.Cursor  { return desktop.PointerCursor }

// TypedRune, and not TypedKey, takes the space bar, or the space would be typed into whatever the tile opens.
func (t *tile) TypedRune(r rune) {
	if r == ' ' {
		t.choose()
	} else {
		t.screen.TypedRune(r)
	}
}

func (t *tile) TypedKey(key *fyne.KeyEvent) {
	switch key.Name {
	case fyne.KeyReturn, fyne.KeyEnter:
		t.choose()
	case fyne.KeyDelete, fyne.KeyBackspace:
		if t.onDelete != nil {
			t.onDelete()
		}
	case fyne.KeyF1:
		ui.PassKey(t, key)
	default:
		t.screen.navigate(t, key.Name)
	}
}

func (t *tile) MouseIn(*desktop.MouseEvent)    { t.set(&t.hovered, true) }
func (t *tile) MouseMoved(*desktop.MouseEvent) {}
func (t *tile) MouseOut()                      { t.set(&t.hovered, false) }
func (t *tile) FocusLost()                     { t.set(&t.focused, false) }

func (t *tile) FocusGained() {
	t.set(&t.focused, true)
	t.screen.side.reveal(t)
	t.screen.gallery.pane.reveal(t)
}

func (t *tile) set(state *bool, on bool) {
	*state = on
	t.colour()
}

func (t *tile) colour() {
	of := func(name fyne.ThemeColorName) color.Color {
		if name == "" {
			return color.Transparent
		}
		return theme.Color(name)
	}
	edge, width, tint := t.look.edge, float32(1), fyne.ThemeColorName("")
	if t.hovered && edge != "" {
		edge = theme.ColorNamePrimary
	} else if t.hovered {
		tint = theme.ColorNameHover
	}
	if t.focused {
		edge, width = t.look.focus, 2
	}
	if edge == "" {
		width = 0
	}
	t.face.FillColor, t.face.StrokeColor, t.face.StrokeWidth = of(t.look.fill), of(edge), width
	t.tint.FillColor = of(tint)
	t.face.Refresh()
	t.tint.Refresh()
}

func (t *tile) CreateRenderer() fyne.WidgetRenderer {
	t.colour()
	return tileRenderer{widget.NewSimpleRenderer(container.NewStack(&t.face, &t.tint, t.content)), t}
}

type tileRenderer struct {
	fyne.WidgetRenderer
	tile *tile
}

func (r tileRenderer) Refresh() {
	r.tile.colour()
	r.WidgetRenderer.Refresh()
	if r.tile.onRefresh != nil {
		r.tile.onRefresh()
	}
}

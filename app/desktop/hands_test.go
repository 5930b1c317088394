package desktop

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
)

// hands work a window by points and keys, and hand each event to whom Fyne's desktop driver would.
// Fyne's test driver has taps on a given widget, but no presses, hovering, modifiers or menu shortcuts.
type hands struct {
	window    fyne.Window
	modifiers fyne.KeyModifier
	hovered   desktop.Hoverable
	mayGoOn   func() bool // is asked before each press of a button or a key
}

// A spot is an object in sight, with its place in the window and the part of it that is not clipped.
type spot struct {
	fyne.CanvasObject
	origin, from, to fyne.Position
}

// spots returns what can be reached, from back to front.
func (h *hands) spots() (spots []spot) {
	var visit func(o fyne.CanvasObject, parent, from, to fyne.Position)
	visit = func(o fyne.CanvasObject, parent, from, to fyne.Position) {
		if o == nil || !o.Visible() {
			return
		}
		origin := parent.Add(o.Position())
		end := origin.Add(o.Size())
		s := spot{o, origin, fyne.NewPos(max(from.X, origin.X), max(from.Y, origin.Y)), fyne.NewPos(min(to.X, end.X), min(to.Y, end.Y))}
		var children []fyne.CanvasObject
		switch o := o.(type) {
		case *fyne.Container:
			children = o.Objects
		case fyne.Widget:
			if s.from.X < s.to.X && s.from.Y < s.to.Y {
				spots = append(spots, s)
			}
			renderer := test.WidgetRenderer(o)
			if _, clips := renderer.(interface{ IsClip() }); clips || is[fyne.Scrollable](o) {
				from, to = s.from, s.to
			}
			children = renderer.Objects()
		}
		for _, child := range children {
			visit(child, origin, from, to)
		}
	}
	c := h.window.Canvas()
	root := c.Overlays().Top()
	if root == nil {
		root = c.Content()
	}
	visit(root, fyne.Position{}, fyne.Position{}, fyne.NewPos(c.Size().Width, c.Size().Height))
	return spots
}

func is[T any](o fyne.CanvasObject) bool {
	_, ok := o.(T)
	return ok
}

func takesClicks(o fyne.CanvasObject) bool {
	return is[fyne.Tappable](o) || is[fyne.SecondaryTappable](o) || is[fyne.DoubleTappable](o) || is[fyne.Focusable](o) || is[desktop.Mouseable](o)
}

// find returns the frontmost match at a point. Its object is nil if there is none.
func (h *hands) find(at fyne.Position, matches func(fyne.CanvasObject) bool) spot {
	for _, s := range slices.Backward(h.spots()) {
		if s.from.X <= at.X && at.X < s.to.X && s.from.Y <= at.Y && at.Y < s.to.Y && matches(s.CanvasObject) {
			return s
		}
	}
	return spot{}
}

func (s spot) point(at fyne.Position) fyne.PointEvent {
	return fyne.PointEvent{AbsolutePosition: at, Position: at.Subtract(s.origin)}
}

func (h *hands) mouse(s spot, at fyne.Position, button desktop.MouseButton) *desktop.MouseEvent {
	return &desktop.MouseEvent{PointEvent: s.point(at), Button: button, Modifier: h.modifiers}
}

func (h *hands) moveTo(at fyne.Position) {
	s := h.find(at, is[desktop.Hoverable])
	now, _ := s.CanvasObject.(desktop.Hoverable)
	if h.hovered != nil && h.hovered != now {
		h.hovered.MouseOut()
	}
	if now != nil && now != h.hovered {
		now.MouseIn(h.mouse(s, at, 0))
	}
	if h.hovered = now; now != nil {
		now.MouseMoved(h.mouse(s, at, 0))
	}
}

func (h *hands) down(at fyne.Position, button desktop.MouseButton) spot {
	s := h.find(at, takesClicks)
	if m, ok := s.CanvasObject.(desktop.Mouseable); ok {
		m.MouseDown(h.mouse(s, at, button))
	}
	if h.find(at, is[fyne.Focusable]).CanvasObject == nil {
		h.window.Canvas().Unfocus()
	}
	return s
}

func (h *hands) click(at fyne.Position, button desktop.MouseButton, times int) {
	h.moveTo(at)
	for n := 1; n <= times && h.mayGoOn(); n++ {
		pressed := h.down(at, button)
		s := h.find(at, takesClicks)
		if m, ok := s.CanvasObject.(desktop.Mouseable); ok {
			m.MouseUp(h.mouse(s, at, button))
		}
		if s.CanvasObject != pressed.CanvasObject {
			continue
		}
		e := s.point(at)
		if button == desktop.MouseButtonSecondary {
			if o, ok := s.CanvasObject.(fyne.SecondaryTappable); ok {
				o.TappedSecondary(&e)
			}
		} else if o, ok := s.CanvasObject.(fyne.DoubleTappable); ok && times == 2 {
			if n == 2 {
				o.DoubleTapped(&e)
			}
		} else if o, ok := s.CanvasObject.(fyne.Tappable); ok {
			o.Tapped(&e)
		}
	}
}

// drag calls midway with the button down.
func (h *hands) drag(from, to fyne.Position, midway func()) {
	if h.moveTo(from); !h.mayGoOn() {
		return
	}
	released := h.down(from, desktop.MouseButtonPrimary)
	s := h.find(from, is[fyne.Draggable])
	dragged, isDragged := s.CanvasObject.(fyne.Draggable)
	const moves = 4
	step, at := fyne.NewDelta((to.X-from.X)/moves, (to.Y-from.Y)/moves), from
	for i := 0; isDragged && i < moves; i++ {
		at = at.Add(step)
		if dragged.Dragged(&fyne.DragEvent{PointEvent: s.point(at), Dragged: step}); i == moves/2 {
			midway()
		}
	}
	if is[desktop.Mouseable](s.CanvasObject) {
		released = s
	}
	if m, ok := released.CanvasObject.(desktop.Mouseable); ok {
		m.MouseUp(h.mouse(released, to, desktop.MouseButtonPrimary))
	}
	if isDragged {
		dragged.DragEnd()
	}
}

func (h *hands) scroll(at fyne.Position, by fyne.Delta) {
	if s := h.find(at, is[fyne.Scrollable]); s.CanvasObject != nil {
		s.CanvasObject.(fyne.Scrollable).Scrolled(&fyne.ScrollEvent{PointEvent: s.point(at), Scrolled: by})
	}
}

func (h *hands) key(name fyne.KeyName) {
	if !h.mayGoOn() {
		return
	}
	c, e := h.window.Canvas(), &fyne.KeyEvent{Name: name}
	shifted := h.modifiers == fyne.KeyModifierShift
	if k, ok := c.Focused().(desktop.Keyable); ok {
		if shift := (&fyne.KeyEvent{Name: desktop.KeyShiftLeft}); shifted {
			k.KeyDown(shift)
			defer k.KeyUp(shift)
		}
		k.KeyDown(e)
		defer k.KeyUp(e)
	}
	tabbable, _ := c.Focused().(fyne.Tabbable)
	switch leaves := name == fyne.KeyTab && (tabbable == nil || !tabbable.AcceptsTab()); {
	case h.modifiers != 0 && !shifted:
		h.shortcut(&desktop.CustomShortcut{KeyName: name, Modifier: h.modifiers})
	case leaves && shifted:
		c.FocusPrevious()
	case leaves:
		c.FocusNext()
	case c.Focused() != nil:
		c.Focused().TypedKey(e)
	default:
		c.OnTypedKey()(e)
	}
}

// shortcut goes to the main menu first, even to an entry that is disabled or behind a dialog.
func (h *hands) shortcut(key fyne.Shortcut) {
	if !h.mayGoOn() {
		return
	}
	for _, item := range entriesOf(h.window.MainMenu().Items...) {
		if item.Shortcut != nil && item.Shortcut.ShortcutName() == key.ShortcutName() {
			item.Action()
			return
		}
	}
	if focused, ok := h.window.Canvas().Focused().(fyne.Shortcutable); ok {
		focused.TypedShortcut(key)
	}
}

func (h *hands) write(text string) {
	for _, r := range text {
		if focused := h.window.Canvas().Focused(); focused != nil && h.mayGoOn() {
			focused.TypedRune(r)
		}
	}
}

// entriesOf returns all that has an action in some menus and their submenus.
func entriesOf(menus ...*fyne.Menu) (items []*fyne.MenuItem) {
	for _, menu := range menus {
		for _, item := range menu.Items {
			if item.ChildMenu != nil {
				items = append(items, entriesOf(item.ChildMenu)...)
			} else if item.Action != nil {
				items = append(items, item)
			}
		}
	}
	return items
}

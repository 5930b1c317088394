package canvas

import (
	"cmp"
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
)

var (
	_ fyne.DoubleTappable = (*View)(nil)
	_ fyne.Draggable      = (*View)(nil)
	_ fyne.Scrollable     = (*View)(nil)
	_ desktop.Mouseable   = (*View)(nil)
	_ desktop.Hoverable   = (*View)(nil)
	_ desktop.Cursorable  = (*View)(nil)
)

// Distances in the view.
const (
	pickReach     = 5
	pinReach      = 9
	aimReach      = 14
	dragThreshold = 4 // a hand that clicks may move this much
	panStep       = 60
	edgeStep      = 20 // the most that one move outside the view pans
)

// pointer is the state of the mouse.
type pointer struct {
	press      *press // while a button is down
	clicks     [2]fyne.Position
	gesture    gesture // once the press has become a drag
	hovered    scene.Item
	hoveredPin int
	linkable   scene.Item // the node under the pointer that shows its knobs
	cursor     desktop.StandardCursor
}

// A press is what lay under the pointer when a button went down.
type press struct {
	position      fyne.Position
	at            image.Point
	pans, extends bool
	item          scene.Item
	pin           int
	handle        handle
	border        scene.Item // the node that a drag would link from
	added         bool       // the press itself added the item to the selection
	cancelled     bool
	refused       bool // it only failed to end the typing
}

// A gesture is a drag. It changes nothing until it finishes.
type gesture interface {
	// follow returns what to show above the scene with the pointer at that point.
	follow(at image.Point) []scene.Shape
	finish()
}

func (v *View) locate(position fyne.Position) *press {
	p := &press{position: position, at: v.camera.toScene(position)}
	p.item = v.scene.ItemAt(p.at, v.camera.reach(pickReach))
	// From afar, pins must leave enough of their box to take hold of.
	p.pin, p.handle = v.scene.PinAt(p.at, min(v.camera.reach(pinReach), pinReach+2)), v.handleAt(p.at)
	if p.handle != (handle{}) {
		p.item, p.pin = v.Selected()[0], scene.NoPin
	} else if p.border = v.borderAt(p.at, p.item); p.item == scene.Nothing {
		p.item = p.border
	}
	return p
}

// MouseDown selects, so that a drag that may follow takes the item along.
func (v *View) MouseDown(e *desktop.MouseEvent) {
	v.Cancel()
	v.Hold()
	if v.entry.commit() != nil {
		v.press = &press{cancelled: true, refused: true}
		v.entry.focus()
		return
	}
	v.editor.Activate()
	v.hover(&press{pin: scene.NoPin})
	p := v.locate(e.Position)
	p.pans = v.space || e.Button == desktop.MouseButtonTertiary
	p.extends = e.Modifier&(fyne.KeyModifierShift|fyne.KeyModifierShortcutDefault) != 0
	v.clicks = [2]fyne.Position{v.clicks[1], e.Position}
	v.press = p
	picker, canPick := v.editor.(Picker)
	switch {
	case p.pans:
	case canPick && e.Button == desktop.MouseButtonPrimary && picker.Picks(Spot{p.item, p.at}):
		p.cancelled = true
	case p.pin != scene.NoPin && !p.extends:
		if e.Button == desktop.MouseButtonSecondary {
			v.pick(p.pin)
		}
	case p.extends && !v.selected[p.item]:
		p.added = true
		v.choose(append(v.Selected(), p.item)...)
	case !v.selected[p.item]:
		v.choose(p.item)
	}
}

// pick selects one end of a link, or the node of a pin that has none.
func (v *View) pick(pin int) {
	if p := v.scene.Pins[pin]; p.Link == scene.Nothing {
		v.Select(p.Node)
	} else {
		v.Select(p.Link)
		v.pickedPin = pin
	}
	v.editor.Selected()
}

// MouseUp completes a click. Fyne would hold back a tap until it knew that no second one followed.
func (v *View) MouseUp(e *desktop.MouseEvent) {
	p := v.press
	if p == nil || v.gesture != nil {
		return
	}
	switch v.press = nil; {
	case p.refused:
		v.entry.focus()
	case e.Button == desktop.MouseButtonSecondary:
		v.editor.Menu(e.AbsolutePosition)
	case p.pans || p.cancelled || p.added:
	case p.extends:
		delete(v.selected, p.item)
		v.choose(v.Selected()...)
	case p.pin != scene.NoPin:
		v.pick(p.pin)
	case len(v.selected) > 1 || v.pickedPin != scene.NoPin:
		v.choose(p.item)
	}
}

func near(a, b fyne.Position) bool {
	return max(a.X-b.X, b.X-a.X, a.Y-b.Y, b.Y-a.Y) < dragThreshold
}

// DoubleTapped opens the item under the pointer. Fyne also calls it for two quick clicks far apart.
func (v *View) DoubleTapped(e *fyne.PointEvent) {
	if p := v.locate(e.Position); p.item != scene.Nothing && v.press == nil && !v.entry.Visible() && near(v.clicks[0], v.clicks[1]) {
		v.editor.Open(Spot{p.item, p.at})
	}
}

// Dragged starts or continues a gesture.
func (v *View) Dragged(e *fyne.DragEvent) {
	if v.press == nil { // as on a touch screen
		v.MouseDown(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: e.Position.Subtract(e.Dragged)}})
	}
	p := v.press
	switch {
	case p.pans:
		v.panBy(e.Dragged)
		return
	case p.cancelled || v.gesture == nil && near(e.Position, p.position):
		return
	case v.gesture == nil:
		if v.gesture = v.begin(p); v.gesture == nil {
			p.cancelled = true
			return
		}
	}
	v.followOutside(e.Position)
	v.overlay = v.gesture.follow(v.camera.toScene(e.Position))
	v.surface.Refresh()
}

// followOutside pans towards a drag that has left the view, so that it can reach what is out of sight.
func (v *View) followOutside(pointer fyne.Position) {
	back := func(at, size float32) float32 { return min(max(min(max(at, 0), size)-at, -edgeStep), edgeStep) }
	if by := fyne.NewDelta(back(pointer.X, v.Size().Width), back(pointer.Y, v.Size().Height)); !by.IsZero() {
		v.panBy(by)
	}
}

func (v *View) begin(p *press) gesture {
	node, isNode := v.grabbed(p)
	switch {
	case p.pin == scene.NoPin && p.border == scene.Nothing && p.handle == (handle{}) && !isNode:
		return &banding{view: v, from: p.at, extends: p.extends}
	case !v.editor.CanEdit():
		return nil
	case p.pin != scene.NoPin:
		return v.beginLink(p.pin)
	case p.border != scene.Nothing:
		return v.beginJoin(p.border, p.at)
	case p.handle != (handle{}):
		node, _ = v.scene.Node(p.item)
		return &resizing{view: v, node: node, handle: p.handle, from: p.at}
	case !v.selected[node.Item]:
		v.choose(node.Item)
	}
	return v.beginMove(node, p.at)
}

// grabbed returns the node that a drag would move: the one that was pressed, or one that holds it.
func (v *View) grabbed(p *press) (scene.Node, bool) {
	return v.scene.Node(v.scene.Holder(p.item, func(item scene.Item) bool {
		n, ok := v.scene.Node(item)
		return ok && !n.Fixed && (item == p.item || p.at.In(n.Rect))
	}))
}

// DragEnd applies the gesture.
func (v *View) DragEnd() {
	g := v.gesture
	v.Cancel()
	if v.press = nil; g != nil {
		g.finish()
	}
}

// Cancel drops the gesture in progress, and reports whether there was one.
func (v *View) Cancel() bool {
	if v.press != nil {
		v.press.cancelled = true
	}
	if v.gesture == nil {
		return false
	}
	v.gesture, v.overlay, v.lifted, v.bent, v.underlay = nil, nil, nil, nil, nil
	v.Refresh()
	return true
}

// Scrolled pans, or with Ctrl zooms about the pointer.
func (v *View) Scrolled(e *fyne.ScrollEvent) {
	v.hover(&press{pin: scene.NoPin})
	driver, ok := fyne.CurrentApp().Driver().(desktop.Driver)
	switch {
	case !ok || driver.CurrentKeyModifiers()&fyne.KeyModifierShortcutDefault == 0:
		v.panBy(e.Scrolled)
	case e.Scrolled.DY > 0:
		v.zoomBy(zoomStep/2, e.Position)
	case e.Scrolled.DY < 0:
		v.zoomBy(-zoomStep/2, e.Position)
	}
}

// MouseIn is for Fyne.
func (v *View) MouseIn(e *desktop.MouseEvent) { v.MouseMoved(e) }

// MouseMoved shows what the pointer could take hold of, and the tip of the item under it.
func (v *View) MouseMoved(e *desktop.MouseEvent) {
	if e.Button == 0 && v.gesture == nil {
		v.hover(v.locate(e.Position))
	}
}

// MouseOut is for Fyne.
func (v *View) MouseOut() { v.hover(&press{pin: scene.NoPin}) }

func (v *View) hover(p *press) {
	switch v.cursor = desktop.DefaultCursor; {
	case p.pin != scene.NoPin || p.border != scene.Nothing || p.handle.X != 0 && p.handle.Y != 0:
		v.cursor = desktop.CrosshairCursor
	case p.handle.Y != 0:
		v.cursor = desktop.VResizeCursor
	}
	linkable := cmp.Or(p.border, v.scene.Holder(p.item, v.isLinkable))
	if v.tip(p.item) == "" {
		p.item = scene.Nothing
	}
	if p.item != v.hovered || p.pin != v.hoveredPin || linkable != v.linkable {
		v.hovered, v.hoveredPin, v.linkable, v.tipAt = p.item, p.pin, linkable, p.position
		v.surface.Refresh()
	}
}

// Cursor is for Fyne.
func (v *View) Cursor() desktop.Cursor { return v.cursor }

// Held notes that a key went down or up.
func (v *View) Held(key fyne.KeyName, down bool) {
	switch key {
	case fyne.KeySpace:
		v.space = down
	case desktop.KeyShiftLeft, desktop.KeyShiftRight:
		v.shift = down
	}
}

// Release forgets the keys that are held, whose release will not be seen, and a link that waits for keys.
func (v *View) Release() {
	v.space, v.shift = false, false
	if _, ok := v.gesture.(*proposing); ok {
		v.Cancel()
	}
}

var arrows = map[fyne.KeyName]image.Point{fyne.KeyLeft: {X: -1}, fyne.KeyRight: {X: 1}, fyne.KeyUp: {Y: -1}, fyne.KeyDown: {Y: 1}}

// Key handles Escape, Tab and the arrows, and reports whether the key was one of them.
func (v *View) Key(key fyne.KeyName) bool {
	step, isArrow := arrows[key]
	switch {
	case key == fyne.KeyEscape:
		if !v.Cancel() {
			v.choose()
		}
	case key == fyne.KeyTab:
		v.selectNext(v.direction())
	case !isArrow:
		return false
	case len(v.movable()) == 0:
		v.panBy(fyne.NewDelta(-float32(step.X*panStep), -float32(step.Y*panStep)))
	default:
		if !v.shift {
			step = step.Mul(place.Grid)
		}
		v.editor.Activate()
		if nodes := v.movable(); len(nodes) > 0 {
			v.moveSelection(step, v.inPlace(nodes[0].Item, nodes[0].Rect.Add(step)))
		}
		v.Reveal()
	}
	return true
}

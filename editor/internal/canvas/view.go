// Package canvas is a surface on which a diagram is edited. It pans, zooms, selects, moves, resizes,
// drags links and takes text in place. It shows a [scene.Scene] and knows nothing of what that stands for:
// each kind of diagram turns its model into a scene, and turns the gestures into edits as an [Editor].
package canvas

import (
	"image"
	"maps"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"sojourn/editor/internal/overlay"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
)

const zoomStep = stepsPerDoubling / 3

// An Editor gives meaning to what the user does in a [View].
type Editor interface {
	// Activate precedes each gesture. It takes the focus, and brings the scene up to date.
	Activate()
	// CanEdit reports whether the model may change now, and tells the user if not.
	CanEdit() bool
	Selected()
	// Open follows a double click.
	Open(Spot)
	Menu(absolute fyne.Position)
	// Place moves or resizes nodes, as one step with that name. The spot is what they were put on.
	Place(name string, nodes map[scene.Item]image.Rectangle, to Spot)
	// Landings returns the test of the items that a dragged node goes onto, or nil if it can go anywhere.
	Landings(dragged scene.Item) func(scene.Item) bool
	// Propose names what a link from a node to a spot would make, or returns "".
	Propose(from scene.Item, to Spot) string
	Join(from scene.Item, to Spot)
}

// A Picker is an editor that may take a click for itself, which then neither selects nor drags.
type Picker interface {
	Picks(Spot) bool
}

// A Spot is a point of the scene, and the item that is meant there.
type Spot struct {
	On scene.Item
	At image.Point
}

// A Wirer is the editor of a scene that has pins, which it knows by their indices.
type Wirer interface {
	// Matches reports whether a link between two pins would be of use.
	Matches(a, b int) bool
	// Offer names what a link from a pin would make if it ended in empty space there, or returns "".
	Offer(from int, at image.Point) string
	Link(from int, to Target)
}

// A Target is where a dragged link ends: on a pin, or else on a link, or else at a point that had an offer.
type Target struct {
	Pin  int
	Link scene.Item
	At   image.Point
}

// A View shows a scene. It does not take the focus: its owner does, and passes the keys on.
type View struct {
	widget.BaseWidget

	editor  Editor
	wirer   Wirer // nil if the editor is none
	scene   *scene.Scene
	camera  camera
	fitting bool // the scene is fitted on every resize, until the user touches it
	legible bool // fitting stops short of a size that cannot be read
	steered bool // the user has zoomed or panned since it was fitted
	snap    bool

	selected  map[scene.Item]bool
	pickedPin int // the one end of the selected link that is meant, if any
	walk      walk

	pointer
	shift, space bool // held down
	layers
	live    live
	entry   *entry
	notices *notices
}

// NewView returns a view of an empty scene.
func NewView(e Editor) *View {
	v := &View{editor: e, scene: &scene.Scene{}, snap: true, selected: map[scene.Item]bool{}, pickedPin: scene.NoPin}
	v.wirer, _ = e.(Wirer)
	v.hoveredPin = scene.NoPin
	v.initLayers()
	v.entry, v.notices = newEntry(v), newNotices()
	v.ExtendBaseWidget(v)
	return v
}

// SetScene shows another scene through the same camera, with these items selected.
func (v *View) SetScene(s *scene.Scene, selected []scene.Item) {
	v.Cancel()
	v.fitting = v.fitting && (v.Size().IsZero() || len(v.scene.Shapes) == 0)
	v.scene, v.hoveredPin, v.hovered, v.linkable = s, scene.NoPin, scene.Nothing, scene.Nothing
	v.live.reach = image.Rectangle{}
	v.SetOverlay(overlay.Overlay{})
	v.Select(selected...)
}

// Redress shows the same scene in other colours, or with shapes added at the end. A gesture goes on.
func (v *View) Redress(s *scene.Scene) {
	v.scene = s
	v.Refresh()
}

// Selected returns the selected items, in order.
func (v *View) Selected() []scene.Item { return slices.Sorted(maps.Keys(v.selected)) }

// PickedPin returns the pin by which the selected link was picked, or NoPin.
func (v *View) PickedPin() int { return v.pickedPin }

// Select selects these items and no others. It does not tell the editor.
func (v *View) Select(items ...scene.Item) {
	clear(v.selected)
	for _, item := range items {
		v.selected[item] = true
	}
	delete(v.selected, scene.Nothing)
	v.pickedPin, v.walk = scene.NoPin, walk{}
	v.Refresh()
}

func (v *View) choose(items ...scene.Item) {
	v.Select(items...)
	v.editor.Selected()
}

// SelectedNodes returns the nodes that are selected.
func (v *View) SelectedNodes() []scene.Node {
	return slices.DeleteFunc(slices.Clone(v.scene.Nodes), func(n scene.Node) bool { return !v.selected[n.Item] })
}

// movable returns the selected nodes that can move, but not those that move with another of them.
func (v *View) movable() []scene.Node {
	moves := map[scene.Item]bool{}
	for _, n := range v.SelectedNodes() {
		moves[n.Item] = !n.Fixed
	}
	return slices.DeleteFunc(v.SelectedNodes(), func(n scene.Node) bool {
		return n.Fixed || v.scene.Holder(v.scene.Within[n.Item], func(i scene.Item) bool { return moves[i] }) != scene.Nothing
	})
}

// inPlace is the spot of a node that is moved without the pointer: it stays in what it is in.
func (v *View) inPlace(n scene.Item, r image.Rectangle) Spot {
	return Spot{v.scene.Within[n], scene.Centre(r)}
}

// Reveal brings the selection into sight.
func (v *View) Reveal() { v.Bring(v.scene.ExtentOf(func(i scene.Item) bool { return v.selected[i] })) }

// Bring pans just far enough to show r, or its top left corner if it is too large.
func (v *View) Bring(r image.Rectangle) {
	sees := v.camera.sees(v.Size())
	if r.Empty() || v.Size().IsZero() || r.In(sees) || r.Overlaps(sees) && (r.Dx() > sees.Dx() || r.Dy() > sees.Dy()) {
		return
	}
	r = r.Inset(-place.Grid)
	beyond := func(low, high int) float32 { return float32(min(low, max(high, 0))) * v.camera.zoom() }
	v.panBy(fyne.NewDelta(-beyond(r.Min.X-sees.Min.X, r.Max.X-sees.Max.X), -beyond(r.Min.Y-sees.Min.Y, r.Max.Y-sees.Max.Y)))
}

// Fit shows the whole scene.
func (v *View) Fit() {
	_ = v.entry.commit() // the entry shows it
	v.fitting, v.legible, v.steered = true, false, false
	v.Refresh()
}

// Present shows the whole scene if it can then be read, and else its top left.
func (v *View) Present() {
	v.fitting, v.legible, v.steered = true, true, false
	v.Refresh()
}

// extent is that of the scene with what has been laid over it.
func (v *View) extent() image.Rectangle { return v.scene.Extent().Union(v.live.reach) }

// keepWhole fits again if the whole scene showed at an earlier size, and something of it or on it no longer does.
// It leaves the camera alone once the user has moved that, and during a drag.
func (v *View) keepWhole(before fyne.Size) {
	whole := v.scene.Extent()
	if v.steered || len(v.lifted) > 0 || whole.Empty() || !whole.In(v.camera.sees(before)) {
		return
	}
	if v.fitting || !v.extent().In(v.uncovered()) {
		v.fitting, v.legible = true, false
	}
}

// uncovered returns the part of the scene in sight, without the foot, where a run has its legend.
func (v *View) uncovered() image.Rectangle {
	const legendHeight = 44
	return v.camera.sees(v.Size().SubtractWidthHeight(0, legendHeight))
}

// Hold keeps the camera where it is, whatever becomes of the scene.
func (v *View) Hold() { v.fitting = v.fitting && v.Size().IsZero() }

// ZoomIn magnifies about the middle of the view.
func (v *View) ZoomIn() { v.zoomBy(zoomStep, v.middle()) }

// ZoomOut undoes a [View.ZoomIn].
func (v *View) ZoomOut() { v.zoomBy(-zoomStep, v.middle()) }

func (v *View) middle() fyne.Position { return fyne.NewPos(v.Size().Width/2, v.Size().Height/2) }

func (v *View) zoomBy(steps int, anchor fyne.Position) {
	v.camera.zoomBy(steps, anchor)
	v.moved()
}

func (v *View) panBy(d fyne.Delta) {
	v.camera.offset = v.camera.offset.Add(d)
	v.moved()
}

func (v *View) moved() {
	v.fitting, v.steered = false, true
	v.Refresh()
}

// ToView returns where a point of the scene shows.
func (v *View) ToView(p image.Point) fyne.Position { return v.camera.toView(p) }

// SetSnap shows or hides the grid, and with it makes moves and sizes keep to it or not.
func (v *View) SetSnap(on bool) {
	v.snap = on
	v.Refresh()
}

func (v *View) snapped(p image.Point) image.Point {
	if v.snap {
		return place.Snap(p)
	}
	return p
}

// Under returns the point of the scene at a position in the window, and whether that is in the view.
func (v *View) Under(absolute fyne.Position) (image.Point, bool) {
	at := absolute.Subtract(fyne.CurrentApp().Driver().AbsolutePositionForObject(v))
	return v.camera.toScene(at), at.X >= 0 && at.Y >= 0 && at.X < v.Size().Width && at.Y < v.Size().Height
}

// Landing returns the box of that size that a drop at a position in the window would make, if it is in the view.
func (v *View) Landing(absolute fyne.Position, size image.Point) (image.Rectangle, bool) {
	at, inside := v.Under(absolute)
	corner := v.snapped(at.Sub(size.Div(2)))
	return image.Rectangle{corner, corner.Add(size)}, inside
}

// Aim returns the item that a drop at a point is meant for: one that fits, under the pointer or else nearest to it.
// If the background fits, an item has to be close. It returns false if nothing fits.
func (v *View) Aim(at image.Point, fits func(scene.Item) bool) (scene.Item, bool) {
	under := v.scene.ItemAt(at, v.camera.reach(pickReach))
	if under != scene.Nothing && fits(under) {
		return under, true
	}
	if holder := v.scene.Holder(under, fits); holder != scene.Nothing {
		return holder, true
	}
	nearest, gap := v.scene.Nearest(at, fits)
	if fits(scene.Nothing) && (nearest == scene.Nothing || gap > v.camera.reach(aimReach)) {
		return scene.Nothing, true
	}
	return nearest, nearest != scene.Nothing
}

// ShowAim lights up the item that a drop would go to, and names the drop beside the pointer.
func (v *View) ShowAim(to Spot, title string) {
	v.overlay = append(v.glow(to), tag(to.At, title)...)
	v.surface.Refresh()
}

// ShowGhost shows a box that is not there yet, or none if r is empty.
func (v *View) ShowGhost(r image.Rectangle, title string) {
	if v.overlay = nil; !r.Empty() {
		v.overlay = ghost(r, title)
	}
	v.surface.Refresh()
}

// FreePlace returns a corner for a new box of that size: right of the selection, or else in the middle of the view.
func (v *View) FreePlace(size image.Point) image.Point {
	sees := v.camera.sees(v.Size())
	corner := sees.Min.Add(sees.Size().Sub(size).Div(2))
	if len(v.scene.Nodes) == 0 {
		corner.X = min(corner.X, sees.Min.X+2*place.Grid) // a pipeline grows to the right
	}
	if nodes := v.SelectedNodes(); len(nodes) == 1 {
		corner = image.Pt(nodes[0].Rect.Max.X+3*place.Grid, nodes[0].Rect.Min.Y)
	}
	return v.freeNear(image.Rectangle{corner, corner.Add(size)})
}

// PlaceForCopy returns the corner of a free place for a copy of the selected nodes, below them if there is room.
func (v *View) PlaceForCopy() image.Point {
	var all image.Rectangle
	for _, n := range v.SelectedNodes() {
		all = all.Union(n.Rect)
	}
	return v.freeNear(all)
}

func (v *View) freeNear(wanted image.Rectangle) image.Point {
	taken := v.scene.Rooms()
	for _, link := range v.scene.Links {
		for _, s := range link.Wire.Segments {
			taken = append(taken, image.Rectangle{s.A, s.B}.Inset(place.Grid)) // a wire needs less room than a box
		}
	}
	return place.Free(wanted, taken).Min
}

// Align lines up the selected nodes.
func (v *View) Align(how place.Alignment) {
	nodes := v.movable()
	rects := make([]image.Rectangle, len(nodes))
	for i, n := range nodes {
		rects[i] = n.Rect
	}
	changes := map[scene.Item]image.Rectangle{}
	for i, r := range place.Align(rects, how) {
		if r != rects[i] {
			changes[nodes[i].Item] = r
		}
	}
	if len(changes) > 0 {
		v.editor.Place("Align", changes, v.inPlace(nodes[0].Item, rects[0]))
	}
}

func (v *View) moveSelection(by image.Point, to Spot) {
	changes := map[scene.Item]image.Rectangle{}
	for _, n := range v.movable() {
		changes[n.Item] = n.Rect.Add(by)
	}
	if len(changes) > 0 && by != (image.Point{}) {
		v.editor.Place("Move", changes, to)
	}
}

// CreateRenderer is for Fyne.
func (v *View) CreateRenderer() fyne.WidgetRenderer { return renderer{v} }

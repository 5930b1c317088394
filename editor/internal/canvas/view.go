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

	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
)

const zoomStep = stepsPerDoubling / 3

// An Editor gives meaning to what the user does in a [View]. Pins are indices into those of the scene.
type Editor interface {
	// Activate precedes each gesture. It takes the focus, and brings the scene up to date.
	Activate()
	// CanEdit reports whether the model may change now, and tells the user if not.
	CanEdit() bool
	Selected()
	Open(scene.Item)
	Menu(absolute fyne.Position)
	// Place moves or resizes nodes, as one step with that name.
	Place(name string, nodes map[scene.Item]image.Rectangle)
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
	scene   *scene.Scene
	camera  camera
	fitting bool // the scene is fitted on every resize, until the user touches it
	snap    bool

	selected  map[scene.Item]bool
	pickedPin int // the one end of the selected link that is meant, if any

	pointer
	shift, space bool // held down
	layers
	entry *entry
}

// NewView returns a view of an empty scene.
func NewView(e Editor) *View {
	v := &View{editor: e, scene: &scene.Scene{}, snap: true, selected: map[scene.Item]bool{}, pickedPin: scene.NoPin}
	v.hoveredPin = scene.NoPin
	v.initLayers()
	v.entry = newEntry(v)
	v.ExtendBaseWidget(v)
	return v
}

// SetScene shows another scene through the same camera, with these items selected.
func (v *View) SetScene(s *scene.Scene, selected []scene.Item) {
	v.Cancel()
	v.fitting = v.fitting && (v.Size().IsZero() || len(v.scene.Shapes) == 0)
	v.scene, v.hoveredPin, v.hovered = s, scene.NoPin, scene.Nothing
	v.Select(selected...)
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
	v.pickedPin = scene.NoPin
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
	v.entry.commit()
	v.fitting = true
	v.Refresh()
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
	v.fitting = false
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

// Landing returns the box of that size that a drop at a position in the window would make, if it is in the view.
func (v *View) Landing(absolute fyne.Position, size image.Point) (image.Rectangle, bool) {
	at := absolute.Subtract(fyne.CurrentApp().Driver().AbsolutePositionForObject(v))
	corner := v.snapped(v.camera.toScene(at).Sub(size.Div(2)))
	return image.Rectangle{corner, corner.Add(size)}, at.X >= 0 && at.Y >= 0 && at.X < v.Size().Width && at.Y < v.Size().Height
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
	nodes := v.SelectedNodes()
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
		v.editor.Place("Align", changes)
	}
}

func (v *View) moveSelection(by image.Point) {
	changes := map[scene.Item]image.Rectangle{}
	for _, n := range v.SelectedNodes() {
		changes[n.Item] = n.Rect.Add(by)
	}
	if len(changes) > 0 && by != (image.Point{}) {
		v.editor.Place("Move", changes)
	}
}

// CreateRenderer is for Fyne.
func (v *View) CreateRenderer() fyne.WidgetRenderer { return renderer{v} }

package canvas

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

var (
	_ fyne.DoubleTappable = (*View)(nil)
	_ fyne.Draggable      = (*View)(nil)
	_ fyne.Scrollable     = (*View)(nil)
	_ desktop.Mouseable   = (*View)(nil)
)

const (
	zoomStep  = stepsPerDoubling / 3
	pickReach = 5 // pixels
)

// A View shows a [Scene]. Dragging and the wheel pan it, and the wheel with Ctrl zooms.
type View struct {
	widget.BaseWidget
	OnPicked func(Item) // on a click, with Nothing for the background
	OnOpened func(Item) // on a double click

	scene       Scene
	extent      image.Rectangle
	highlighted map[Item]bool
	camera      camera
	fitting     bool // the scene is fitted on every resize, until the user moves it
	dragging    bool
}

// NewView returns a view of an empty scene.
func NewView() *View {
	v := &View{OnPicked: func(Item) {}, OnOpened: func(Item) {}}
	v.ExtendBaseWidget(v)
	return v
}

// SetScene shows the whole of a new scene, with nothing highlighted.
func (v *View) SetScene(s Scene) {
	v.scene, v.highlighted = s, nil
	v.extent = s.extent(func(Item) bool { return true })
	v.Fit()
}

// Highlight makes these items stand out, and no others.
func (v *View) Highlight(items ...Item) {
	v.highlighted = make(map[Item]bool, len(items))
	for _, item := range items {
		v.highlighted[item] = item != Nothing
	}
	v.Refresh()
}

// Reveal pans to an item if it is out of sight.
func (v *View) Reveal(item Item) {
	if r := v.scene.extent(func(i Item) bool { return i == item }); !r.In(v.camera.sees(v.Size())) {
		v.camera.centre(r, v.Size())
		v.moved()
	}
}

// Fit shows the whole scene.
func (v *View) Fit() {
	v.fitting = true
	v.Refresh()
}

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

func (v *View) itemAt(p fyne.Position) Item {
	return v.scene.itemAt(v.camera.toScene(p), int(pickReach/v.camera.zoom()))
}

// MouseDown does nothing, since a press may be the start of a drag.
func (v *View) MouseDown(*desktop.MouseEvent) {}

// MouseUp picks. Fyne would hold back a tap until it knew that no second one followed.
func (v *View) MouseUp(e *desktop.MouseEvent) {
	if !v.dragging && e.Button == desktop.MouseButtonPrimary {
		v.OnPicked(v.itemAt(e.Position))
	}
}

// DoubleTapped opens the item under the pointer.
func (v *View) DoubleTapped(e *fyne.PointEvent) {
	if item := v.itemAt(e.Position); item != Nothing {
		v.OnOpened(item)
	}
}

// Dragged pans.
func (v *View) Dragged(e *fyne.DragEvent) {
	v.dragging = true
	v.panBy(e.Dragged)
}

// DragEnd ends a pan.
func (v *View) DragEnd() { v.dragging = false }

// Scrolled pans, or with Ctrl zooms about the pointer.
func (v *View) Scrolled(e *fyne.ScrollEvent) {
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

// CreateRenderer is for Fyne.
func (v *View) CreateRenderer() fyne.WidgetRenderer { return newPainter(v) }

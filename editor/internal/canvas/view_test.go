package canvas

import (
	"image"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"sojourn/assets"
	"sojourn/assets/colors"
	"sojourn/editor/internal/route"
	"sojourn/editor/internal/scene"
)

// A recorder is the editor of a diagram that stands for nothing.
type recorder struct {
	Editor
	placed []map[scene.Item]image.Rectangle
}

func (*recorder) Activate()     {}
func (*recorder) Selected()     {}
func (*recorder) CanEdit() bool { return true }

func (*recorder) Landings(scene.Item) func(scene.Item) bool { return nil }

func (r *recorder) Place(_ string, nodes map[scene.Item]image.Rectangle, _ Spot) {
	r.placed = append(r.placed, nodes)
}

// newTestView shows a column of six boxes, the items 1 to 6. One link joins all of them, and another the last two.
func newTestView(t *testing.T) (*View, *recorder) {
	test.NewTempApp(t).Settings().SetTheme(assets.Theme(assets.Light))
	s := &scene.Scene{Links: []scene.Link{{Item: 7}, {Item: 8}}}
	for i := range 6 {
		n := scene.Node{Item: scene.Item(i + 1), Rect: image.Rect(0, 100*i, 100, 100*i+60)}
		s.Nodes, s.Shapes = append(s.Nodes, n), append(s.Shapes, scene.Box{Item: n.Item, Rect: n.Rect, Outline: colors.Ink})
		for link, pin := range []route.Pin{{At: image.Pt(100, 100*i+30), Out: image.Pt(1, 0)}, {At: image.Pt(0, 100*i+30), Out: image.Pt(-1, 0)}} {
			if l := &s.Links[link]; link == 0 || i >= 4 {
				l.Pins, s.Pins = append(l.Pins, len(s.Pins)), append(s.Pins, scene.Pin{Pin: pin, Node: n.Item, Link: l.Item})
			}
		}
	}
	s.Route()
	for _, l := range s.Links {
		s.Shapes = append(s.Shapes, scene.WireShapes(l.Item, l.Wire, colors.Ink)...)
	}
	r := &recorder{}
	v := NewView(r)
	v.Resize(fyne.NewSize(400, 300))
	v.SetScene(s, nil)
	v.Fit()
	return v, r
}

func TestSceneStaysFittedUntilMoved(t *testing.T) {
	v, _ := newTestView(t)
	v.Resize(fyne.NewSize(400, 500))
	if sees, all := v.camera.sees(v.Size()), v.scene.Extent(); !all.In(sees) || sees.Dy() > all.Dy()*4/3 {
		t.Errorf("the view shows %v of %v", sees, all)
	}
	v.ZoomIn()
	before := v.camera
	if v.Resize(fyne.NewSize(500, 300)); v.camera != before {
		t.Error("resizing undid the user's zoom")
	}
}

func TestZoomKeepsItsAnchor(t *testing.T) {
	v, _ := newTestView(t)
	anchor := v.ToView(image.Pt(50, 30))
	v.zoomBy(2*stepsPerDoubling, anchor)
	if at := v.camera.toScene(anchor); at != image.Pt(50, 30) {
		t.Errorf("the anchor moved to %v", at)
	}
}

func TestMoveRoutesOnlyItsOwnBranchAndKeepsTheBackdrop(t *testing.T) {
	v, r := newTestView(t)
	pull := func(x int) {
		v.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: v.ToView(image.Pt(x, 30))}})
	}
	v.MouseDown(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: v.ToView(image.Pt(50, 30))}, Button: desktop.MouseButtonPrimary})
	pull(10)
	v.paint(400, 300)
	if pull(-150); v.stale || len(r.placed) > 0 {
		t.Errorf("a drag under way repaints the backdrop (%v) or edits (%v)", v.stale, r.placed)
	}
	for _, shape := range v.overlay {
		if item := shape.Of(); item != 1 && item != 7 || shape.Bounds().Max.Y > 150 {
			t.Errorf("%v is redrawn, though it is neither the box nor its branch", shape)
		}
	}
	if !slices.ContainsFunc(v.overlay, func(s scene.Shape) bool { return s.Of() == 7 && image.Pt(-100, 30).In(s.Bounds()) }) {
		t.Errorf("no wire reaches the moved pin: %v", v.overlay)
	}
	if v.DragEnd(); len(r.placed) != 1 || len(r.placed[0]) != 1 || r.placed[0][1] != image.Rect(-200, 0, -100, 60) {
		t.Errorf("the edits are %v", r.placed)
	}
}

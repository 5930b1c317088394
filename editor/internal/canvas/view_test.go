package canvas

import (
	"image"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"
)

const (
	first Item = iota + 1
	second
	between
)

func newTestView(t *testing.T) (*View, *painter) {
	test.NewTempApp(t)
	const ink = theme.ColorNameForeground
	v := NewView()
	v.Resize(fyne.NewSize(400, 300))
	v.SetScene(Scene{
		Wire{between, image.Pt(100, 30), image.Pt(900, 30), ink},
		Box{Item: first, Rect: image.Rect(0, 0, 100, 60), Outline: ink},
		Box{Item: second, Rect: image.Rect(900, 0, 1000, 60), Outline: ink},
		Label{Item: first, Rect: image.Rect(0, 0, 100, 60), Text: "near", Size: 20, Color: ink, Detail: Near},
		Label{Item: first, Rect: image.Rect(0, 0, 100, 60), Text: "far", Size: 20, Color: ink, Detail: Far},
	})
	return v, test.TempWidgetRenderer(t, v).(*painter)
}

func click(v *View, at fyne.Position) {
	v.MouseUp(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: at}, Button: desktop.MouseButtonPrimary})
}

func texts(p *painter) (all []string) {
	for _, o := range p.objects.Objects {
		if text, ok := o.(*canvas.Text); ok {
			all = append(all, text.Text)
		}
	}
	return all
}

func TestSceneStaysFittedUntilMoved(t *testing.T) {
	v, _ := newTestView(t)
	v.Resize(fyne.NewSize(200, 300))
	if sees := v.camera.sees(v.Size()); !v.extent.In(sees) || sees.Dx() > v.extent.Dx()*4/3 {
		t.Errorf("the view shows %v of %v", sees, v.extent)
	}
	v.ZoomIn()
	before := v.camera
	if v.Resize(fyne.NewSize(500, 300)); v.camera != before {
		t.Error("resizing undid the user's zoom")
	}
}

func TestClickPicksButDragOnlyPans(t *testing.T) {
	v, p := newTestView(t)
	var picked []Item
	v.OnPicked = func(item Item) { picked = append(picked, item) }
	click(v, p.toView(image.Pt(950, 10)))
	click(v, p.toView(image.Pt(500, 30)).AddXY(0, 3))
	click(v, p.toView(image.Pt(500, 30)).AddXY(0, 30))

	origin := p.toView(image.Pt(50, 30))
	v.Dragged(&fyne.DragEvent{Dragged: fyne.NewDelta(0, 80)})
	click(v, origin)
	v.DragEnd()
	click(v, origin.AddXY(0, 80))
	if want := []Item{second, between, Nothing, first}; !slices.Equal(picked, want) {
		t.Errorf("picked %v, want %v", picked, want)
	}
}

func TestZoomKeepsItsAnchorAndChangesDetail(t *testing.T) {
	v, p := newTestView(t)
	if got := texts(p); !slices.Equal(got, []string{"far"}) {
		t.Errorf("from afar the labels are %q", got)
	}
	anchor := p.toView(image.Pt(50, 30))
	v.zoomBy(2*stepsPerDoubling, anchor)
	if at := v.camera.toScene(anchor); !at.In(image.Rect(48, 28, 53, 33)) {
		t.Errorf("the anchor moved to %v", at)
	}
	if got := texts(p); !slices.Equal(got, []string{"near"}) {
		t.Errorf("from nearby the labels are %q", got)
	}
}

func TestOnlyVisibleShapesArePainted(t *testing.T) {
	v, p := newTestView(t)
	v.zoomBy(3*stepsPerDoubling, v.middle())
	if n := len(p.objects.Objects); n != 1 {
		t.Errorf("%d objects in the middle, want only the wire", n)
	}
	v.Reveal(second)
	if n := len(p.objects.Objects); n != 2 || v.itemAt(v.middle()) != second {
		t.Errorf("%d objects and item %d in the middle, want the wire and the second box", n, v.itemAt(v.middle()))
	}
}

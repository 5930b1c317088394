package board

import (
	"fmt"
	"image"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
)

// crowd draws 400 labelled boxes, with two curved arrows of 24 points from each.
func crowd(*document.Document, *engine.Model, diagram.Subject) (*picture.Picture, error) {
	p := &picture.Picture{Scene: &scene.Scene{}}
	for i := range 400 {
		id, r := diagram.ID(fmt.Sprint("State", i)), image.Rect(0, 0, 100, 40).Add(image.Pt(i%20*200, i/20*120))
		item := p.Add(picture.Part{Element: diagram.Element{ID: id}, Linkable: true})
		p.Scene.Nodes = append(p.Scene.Nodes, scene.Node{Item: item, Rect: r})
		p.Scene.Shapes = append(p.Scene.Shapes,
			scene.Box{Item: item, Rect: r, Top: 8, Bottom: 8, Fill: colors.State, Outline: colors.Ink},
			scene.Label{Item: item, Rect: r, Text: string(id), Font: scene.Font{Size: 12}, Align: scene.Centred, Color: colors.Text})
		for way := range 2 {
			arrow := scene.Path{Item: p.Add(picture.Part{Element: diagram.Element{ID: diagram.ID(fmt.Sprint(id, "-", way))}}), Color: colors.Ink, End: scene.OpenArrow, Dashed: way == 1}
			for k := range 24 {
				arrow.Points = append(arrow.Points, r.Max.Add(image.Pt(100*k/23, 80*k*k/23/23*way-k*(23-k)/6)))
			}
			p.Scene.Shapes = append(p.Scene.Shapes, arrow)
		}
	}
	return p, nil
}

func BenchmarkFrame(b *testing.B) {
	u := newUser(b)
	u.draw = crowd
	u.window.Resize(fyne.NewSize(1280, 800))
	u.ShowDiagram(u.doc, subject)
	surface := test.WidgetRenderer(u.view).Objects()[0].(*canvas.Raster)
	pan := func(b *testing.B) {
		for b.Loop() {
			u.view.Refresh()
			surface.Generator(1280, 800)
		}
	}
	b.Run("pan", pan)
	b.Run("drag", func(b *testing.B) {
		u.hold(image.Pt(250, 140), image.Pt(270, 160))
		for i := 0; b.Loop(); i++ {
			u.view.Dragged(&fyne.DragEvent{PointEvent: u.mouse(image.Pt(300+i%10*20, 200)).PointEvent})
			surface.Generator(1280, 800)
		}
		u.view.Cancel()
	})
	u.Fit()
	b.Run("pan with all in sight", pan)
}

package export_test

import (
	"image"
	"image/color"
	"testing"

	"sojourn/assets/colors"
	"sojourn/editor/document"
	"sojourn/editor/export"
	"sojourn/library"
)

func TestEveryExampleHasAThumbnailThatFitsAndIsCentred(t *testing.T) {
	size := image.Pt(200, 110)
	for i, e := range library.Examples() {
		dark := i%2 == 1
		picture, err := export.Thumbnail(document.NewWithSidecar(e.File(), e.Text(), e.Sidecar()), size, 1, dark)
		if err != nil || picture.Bounds().Size() != size {
			t.Fatalf("%s: %v", e.Name, err)
		}
		paper, _ := colors.Of(colors.Paper)
		var ink image.Rectangle
		for y := range size.Y {
			for x := range size.X {
				if color.NRGBAModel.Convert(picture.At(x, y)) != paper.Pick(dark) {
					ink = ink.Union(image.Rect(x, y, x+1, y+1))
				}
			}
		}
		middle := image.Rectangle{size.Div(2), size.Div(2)}.Inset(-20)
		if !ink.Min.Add(ink.Max).Div(2).In(middle) || ink.Dx() < size.X/4 || ink.Size() == size {
			t.Errorf("%s is drawn in %v", e.Name, ink)
		}
	}
}

func TestAModelWithoutADiagramHasNoThumbnail(t *testing.T) {
	for _, text := range []string{"system instances {", "data class D extends Object variables methods"} {
		if _, err := export.Thumbnail(document.NewFrom("m.poosl", text), image.Pt(10, 10), 1, false); err == nil {
			t.Errorf("%q was drawn", text)
		}
	}
}

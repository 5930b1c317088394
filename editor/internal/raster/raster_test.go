package raster

import (
	"image"
	"image/color"
	"testing"

	"sojourn/assets/colors"
	"sojourn/editor/internal/route"
	"sojourn/editor/internal/scene"
)

func paint(zoom float64, lit bool, shape scene.Shape) *image.RGBA {
	p := Painter{Image: image.NewRGBA(image.Rect(0, 0, 100, 100)), Color: colors.Light, Zoom: zoom, Scale: zoom}
	p.Clear(colors.Paper)
	p.Paint(shape, lit)
	return p.Image
}

func inked(img *image.RGBA) (all image.Rectangle) {
	for y := range img.Rect.Dy() {
		for x := range img.Rect.Dx() {
			if img.RGBAAt(x, y) != (color.RGBA{255, 255, 255, 255}) {
				all = all.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return all
}

func TestBoxHasSharpEdgesAndRoundCorners(t *testing.T) {
	img := paint(1, false, scene.Box{Rect: image.Rect(10, 10, 60, 40), Top: 8, Fill: colors.Process, Outline: colors.Ink})
	for at, want := range map[image.Point]colors.Name{
		{9, 25}: colors.Paper, {10, 25}: colors.Ink, {11, 25}: colors.Process, {60, 25}: colors.Ink, {61, 25}: colors.Paper,
		{30, 10}: colors.Ink, {30, 11}: colors.Process, {30, 39}: colors.Process, {10, 10}: colors.Paper, {10, 40}: colors.Ink,
	} {
		if got := color.NRGBA(img.RGBAAt(at.X, at.Y)); got != colors.Light(want) {
			t.Errorf("%v is %v, want %s", at, got, want)
		}
	}
}

func TestLitLineIsWiderAsWellAsColoured(t *testing.T) {
	line := scene.Line{Segment: route.Between(image.Pt(-1e9, 50), image.Pt(1e9, 50)), Color: colors.Ink}
	if plain, lit := inked(paint(1, false, line)), inked(paint(1, true, line)); plain.Dy() != 1 || lit.Dy() != 2 {
		t.Errorf("the line covers %v, and lit %v", plain, lit)
	}
}

func TestLabelsAreCentredAndShowAtTheirDistance(t *testing.T) {
	label := scene.Label{Rect: image.Rect(0, 0, 100, 100), Text: "HH", Font: scene.Font{Size: 20}, Align: scene.Centred, Color: colors.Text}
	r := inked(paint(1, false, label))
	if centre := r.Min.Add(r.Max).Div(2); !centre.In(image.Rect(49, 49, 52, 52)) {
		t.Errorf("the text covers %v", r)
	}
	if !inked(paint(0.5, false, label)).Empty() {
		t.Error("a near label shows from afar")
	}
	if label.Detail = scene.Far; inked(paint(0.5, false, label)).Empty() || !inked(paint(1, false, label)).Empty() {
		t.Error("a far label must show from afar only")
	}
}

package raster

import (
	"image"
	"image/color"
	"math"
	"testing"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
)

func wantColors(t *testing.T, img *image.RGBA, want map[image.Point]colors.Name) {
	t.Helper()
	for at, name := range want {
		if got := color.NRGBA(img.RGBAAt(at.X, at.Y)); got != colors.Light(name) {
			t.Errorf("%v is %v, want %s", at, got, name)
		}
	}
}

func TestLineTakesAsMuchInkAsItIsLongInAnyDirection(t *testing.T) {
	for _, end := range []image.Point{{90, 10}, {10, 90}, {90, 70}, {90, 13}, {70, 70}} {
		img := paint(1, false, scene.Path{Points: []image.Point{{10, 10}, end}, Color: colors.Text})
		ink := 0.0
		for i := 0; i < len(img.Pix); i += 4 {
			ink += float64(255-img.Pix[i]) / float64(255-colors.Light(colors.Text).R)
		}
		if length := math.Hypot(float64(end.X-10), float64(end.Y-10)); math.Abs(ink/length-1) > 0.15 {
			t.Errorf("the line to %v is %.0f long, and took %.0f", end, length, ink)
		}
	}
}

func TestDashesGoOnAroundCornersAndFromFarOutside(t *testing.T) {
	img := paint(1, false, scene.Path{Points: []image.Point{{-900_000, 50}, {20, 50}, {20, 99}}, Color: colors.Ink, Dashed: true})
	wantColors(t, img, map[image.Point]colors.Name{
		{2, 50}: colors.Ink, {2, 51}: colors.Paper, {7, 50}: colors.Paper, {11, 50}: colors.Ink, {20, 55}: colors.Paper, {20, 59}: colors.Ink,
	})
}

func TestHollowHeadHidesItsLine(t *testing.T) {
	img := paint(1, false, scene.Path{Points: []image.Point{{10, 50}, {90, 50}}, Color: colors.Ink, Start: scene.FilledDiamond, End: scene.HollowTriangle})
	wantColors(t, img, map[image.Point]colors.Name{{18, 52}: colors.Ink, {50, 50}: colors.Ink, {78, 54}: colors.Ink, {82, 50}: colors.Paper})
}

func TestConcavePolygonLeavesItsNotchOpen(t *testing.T) {
	flag := scene.Polygon{Points: []image.Point{{10, 10}, {90, 10}, {90, 90}, {10, 90}, {50, 50}}, Fill: colors.Process, Outline: colors.Ink}
	wantColors(t, paint(1, false, flag), map[image.Point]colors.Name{
		{20, 50}: colors.Paper, {70, 50}: colors.Process, {30, 15}: colors.Process, {90, 50}: colors.Ink, {91, 50}: colors.Paper,
	})
}

func TestCircleIsRound(t *testing.T) {
	img := paint(1, false, scene.Box{Rect: image.Rect(10, 10, 90, 90), Top: 40, Bottom: 40, Fill: colors.Text})
	wantColors(t, img, map[image.Point]colors.Name{{50, 12}: colors.Text, {23, 23}: colors.Text, {20, 20}: colors.Paper, {76, 76}: colors.Text, {80, 80}: colors.Paper})
}

func TestDegenerateFiguresPaintNothing(t *testing.T) {
	for _, shape := range []scene.Shape{scene.Path{Color: colors.Ink}, scene.Path{Points: []image.Point{{5, 5}, {5, 5}}, Color: colors.Ink, End: scene.OpenArrow}, scene.Polygon{Fill: colors.Ink}} {
		if r := inked(paint(1, false, shape)); !r.Empty() {
			t.Errorf("%v covers %v", shape, r)
		}
	}
}

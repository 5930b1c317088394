package overlay

import (
	"image"
	"math"
	"slices"
	"testing"
	"time"

	"sojourn/editor/internal/route"
	"sojourn/editor/internal/scene"
)

func TestATokenTurnsAtAJunction(t *testing.T) {
	tee := route.Wire{Segments: []route.Segment{{B: image.Pt(100, 0)}, {A: image.Pt(40, 0), B: image.Pt(40, 40)}}}
	way := Along(tee, image.Pt(100, 0), image.Pt(40, 40))
	if want := []image.Point{{100, 0}, {40, 0}, {40, 40}}; !slices.Equal(way, want) {
		t.Fatalf("the way is %v, want %v", way, want)
	}
	for age, want := range map[time.Duration]image.Point{0: {100, 0}, 25: {75, 0}, 80: {40, 20}, 500: {40, 40}} {
		shapes := Token{Way: way, Travel: 100}.Shapes(age)
		if got := scene.Centre(shapes[len(shapes)-1].Bounds()); got != want {
			t.Errorf("after %d%% of its time the token is at %v, want %v", age, got, want)
		}
	}
}

func TestASlantingTrailIsOneBandOfEvenWidth(t *testing.T) {
	shapes := thick([]image.Point{{0, 0}, {40, 30}, {80, 60}}, 1.5, "ink")
	if len(shapes) != 1 {
		t.Fatalf("the trail has %d pieces", len(shapes))
	}
	for _, v := range shapes[0].(scene.Path).Figures()[0].Vertices {
		if aside := math.Abs(3*v.X-4*v.Y) / 5; math.Abs(aside-1.5) > 1e-9 {
			t.Errorf("the corner %v is %g from the line, want 1.5", v, aside)
		}
	}
}

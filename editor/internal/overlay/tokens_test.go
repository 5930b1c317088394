package overlay

import (
	"image"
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

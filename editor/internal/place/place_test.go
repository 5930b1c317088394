package place

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSnapGoesToTheNearestPoint(t *testing.T) {
	for from, want := range map[image.Point]image.Point{{9, 11}: {0, 20}, {-9, -11}: {0, -20}, {40, -40}: {40, -40}} {
		if got := Snap(from); got != want {
			t.Errorf("Snap(%v) = %v, want %v", from, got, want)
		}
	}
}

func TestAlignments(t *testing.T) {
	boxes := []image.Rectangle{image.Rect(200, 0, 300, 40), image.Rect(0, 50, 40, 70), image.Rect(50, 120, 110, 200)}
	for how, want := range map[Alignment][]image.Point{
		Left:   {{0, 0}, {0, 50}, {0, 120}},
		Centre: {{100, 0}, {130, 50}, {120, 120}},
		Right:  {{200, 0}, {260, 50}, {240, 120}},
		Top:    {{200, 0}, {0, 0}, {50, 0}},
		Middle: {{200, 80}, {0, 90}, {50, 60}},
		Bottom: {{200, 160}, {0, 180}, {50, 120}},
		Across: {{200, 0}, {0, 50}, {90, 120}},
		Down:   {{200, 0}, {0, 70}, {50, 120}},
	} {
		for i, r := range Align(boxes, how) {
			if r.Min != want[i] || r.Size() != boxes[i].Size() {
				t.Errorf("alignment %d puts box %d at %v, want its corner at %v", how, i, r, want[i])
			}
		}
	}
}

func TestFreePlacesAreApartAndOnTheGrid(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var taken []image.Rectangle
	for range 100 {
		r := Free(image.Rect(0, 0, 100, 60).Add(image.Pt(random.IntN(300), random.IntN(300))), taken)
		if r.Min.X%Grid != 0 || r.Min.Y%Grid != 0 || slices.ContainsFunc(taken, r.Inset(-Grid).Overlaps) {
			t.Fatalf("%v is off the grid, or too near one of %v", r, taken)
		}
		taken = append(taken, r)
	}
}

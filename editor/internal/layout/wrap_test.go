package layout

import (
	"image"
	"slices"
	"testing"
)

func TestOnlyLongPipelinesAreWrapped(t *testing.T) {
	for stages, wraps := range map[int]bool{6: false, 20: true, 200: true} {
		g := boxes(stages)
		for i := range stages - 1 {
			g.connect(true, i, i+1)
		}
		outlines := Draw(g).Wrapped()
		var all image.Rectangle
		for i, r := range outlines {
			if all = all.Union(r); slices.ContainsFunc(outlines[:i], r.Inset(-Pitch).Overlaps) {
				t.Errorf("%d stages: %v crowds another", stages, r)
			}
			if i > 0 && !r.Inset(-4*Pitch).Overlaps(outlines[i-1]) {
				t.Errorf("%d stages: %v is far from the stage before, at %v", stages, r, outlines[i-1])
			}
		}
		if wraps != (all.Dx() < 4*all.Dy()) {
			t.Errorf("%d stages take %v, want wrapped: %v", stages, all.Size(), wraps)
		}
	}
}

package layout

import (
	"image"
	"math"
	"slices"
)

const (
	longestRow = 1200 // a drawing that is no wider stays in one band
	thinNeck   = 2    // the most wires that may be cut by a fold
)

// Wrapped returns the outlines of the boxes. A long, thin drawing is folded into bands that run
// right and left in turn, so that the wires from one band to the next are short.
func (d Drawing) Wrapped() []image.Rectangle {
	outlines := make([]image.Rectangle, len(d.Boxes))
	for i, box := range d.Boxes {
		outlines[i] = box.Outline
	}
	bands := math.Round(math.Sqrt(float64(d.Size.X) / aspect / float64(d.Size.Y+2*partSpacing)))
	if d.Size.X <= longestRow || bands < 2 {
		return outlines
	}
	cuts := d.cuts(max(d.Size.X/int(bands), viewWidth*3/4))
	var corner image.Point // where the next band starts
	for band, from := range cuts[:len(cuts)-1] {
		var members []int
		var all image.Rectangle
		for i, box := range d.Boxes {
			if x := box.Outline.Min.X; from <= x && x < cuts[band+1] {
				members, all = append(members, i), all.Union(box.Outline)
			}
		}
		direction := 1 - 2*(band%2)
		for _, i := range members {
			r := outlines[i].Sub(all.Min)
			outlines[i] = image.Rect(direction*r.Min.X, r.Min.Y, direction*r.Max.X, r.Max.Y).Add(corner)
		}
		corner = corner.Add(image.Pt(direction*all.Dx(), all.Dy()+partSpacing+Pitch))
	}
	return outlines
}

// cuts returns the edges of bands of at least that width, which meet where no box and few wires are.
func (d Drawing) cuts(width int) []int {
	var starts []int
	for _, box := range d.Boxes {
		starts = append(starts, box.Outline.Min.X)
	}
	slices.Sort(starts)
	cuts := []int{0}
	for _, x := range slices.Compact(starts) {
		if x-cuts[len(cuts)-1] < width || slices.ContainsFunc(d.Boxes, func(b Box) bool { return b.Outline.Min.X < x && x <= b.Outline.Max.X }) {
			continue
		}
		severed := 0
		for _, wire := range d.Wires {
			if slices.ContainsFunc(wire.Segments, func(s Segment) bool { return s.A.X < x && x <= s.B.X }) {
				severed++
			}
		}
		if severed <= thinNeck {
			cuts = append(cuts, x)
		}
	}
	return append(cuts, d.Size.X)
}

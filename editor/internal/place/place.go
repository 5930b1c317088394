// Package place is the geometry of arranging boxes: snapping, aligning and finding room.
package place

import (
	"cmp"
	"image"
	"slices"
)

// Grid is the distance between the points that boxes snap to.
const Grid = 20

// Up rounds a length up to the grid.
func Up(v int) int { return v + (-v%Grid+Grid)%Grid }

// Snap returns the nearest point of the grid.
func Snap(p image.Point) image.Point { return image.Pt(Up(p.X-Grid/2+1), Up(p.Y-Grid/2+1)) }

// Free returns where r goes to be well clear of all that is taken: in place, or else nearby.
func Free(r image.Rectangle, taken []image.Rectangle) image.Rectangle {
	r = r.Add(Snap(r.Min).Sub(r.Min))
	// slide moves r one way until it is clear.
	slide := func(past func(r, blocker image.Rectangle) image.Point) image.Rectangle {
		r := r
		for moved := true; moved; {
			moved = false
			for _, t := range taken {
				if room := (image.Rectangle{t.Min.Sub(image.Pt(3*Grid, 2*Grid)), t.Max.Add(image.Pt(3*Grid, 2*Grid))}); r.Overlaps(room) {
					r, moved = r.Add(past(r, room)), true
				}
			}
		}
		return r
	}
	return slices.MinFunc([]image.Rectangle{
		slide(func(r, b image.Rectangle) image.Point { return image.Pt(0, Up(b.Max.Y-r.Min.Y)) }),
		slide(func(r, b image.Rectangle) image.Point { return image.Pt(Up(b.Max.X-r.Min.X), 0) }),
		slide(func(r, b image.Rectangle) image.Point { return image.Pt(0, -Up(r.Max.Y-b.Min.Y)) }),
	}, func(a, b image.Rectangle) int {
		da, db := a.Min.Sub(r.Min), b.Min.Sub(r.Min)
		return cmp.Compare(da.X+max(da.Y, -2*da.Y), db.X+max(db.Y, -2*db.Y))
	})
}

// An Alignment is a way to line boxes up.
type Alignment uint8

// The alignments. The last two make the gaps equal, across and down.
const (
	Left Alignment = iota
	Centre
	Right
	Top
	Middle
	Bottom
	Across
	Down
)

// Align returns the boxes lined up within the room that they take together.
func Align(boxes []image.Rectangle, how Alignment) []image.Rectangle {
	if upright := map[Alignment]Alignment{Top: Left, Middle: Centre, Bottom: Right, Down: Across}; how >= Top && how != Across {
		return transpose(Align(transpose(boxes), upright[how]))
	}
	boxes = slices.Clone(boxes)
	var all image.Rectangle
	order, filled := make([]int, len(boxes)), 0
	for i, r := range boxes {
		all, order[i], filled = all.Union(r), i, filled+r.Dx()
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(boxes[a].Min.X, boxes[b].Min.X) })
	before := 0
	for rank, i := range order {
		r, x := boxes[i], all.Min.X
		switch how {
		case Centre:
			x += (all.Dx() - r.Dx()) / 2
		case Right:
			x += all.Dx() - r.Dx()
		case Across:
			x += before + (all.Dx()-filled)*rank/max(len(boxes)-1, 1)
		}
		boxes[i], before = r.Add(image.Pt(x-r.Min.X, 0)), before+r.Dx()
	}
	return boxes
}

func transpose(boxes []image.Rectangle) []image.Rectangle {
	turned := make([]image.Rectangle, len(boxes))
	for i, r := range boxes {
		turned[i] = image.Rect(r.Min.Y, r.Min.X, r.Max.Y, r.Max.X)
	}
	return turned
}

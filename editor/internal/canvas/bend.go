package canvas

import (
	"image"
	"math"
	"slices"

	"sojourn/editor/internal/scene"
)

const touching = 3 // how far the end of a path may be from what it ends on

// A bend is a path with an end on something that is being dragged. It follows by stretching, which
// takes no layout; the kind of diagram routes it properly once the drag is over.
type bend struct {
	path   scene.Path
	ends   [2]image.Point     // for the start and the end, 1 on each axis along which it is pulled
	boxes  [2]image.Rectangle // the dragged nodes that they are on, if any
	labels []scene.Shape
}

// bendsOf finds the paths that end on carried items, and takes them and their labels out of the backdrop.
func (v *View) bendsOf(carried map[scene.Item]bool) (bends []bend) {
	var boxes []image.Rectangle
	var lines []scene.Path
	isNode := map[scene.Item]bool{}
	for _, n := range v.scene.Nodes {
		if isNode[n.Item] = true; carried[n.Item] {
			boxes, lines = append(boxes, n.Rect), append(lines, v.scene.Paths(n.Item)...)
		}
	}
	pull := func(p image.Point, ofNode bool) (image.Point, image.Rectangle) {
		if i := slices.IndexFunc(boxes, func(r image.Rectangle) bool { return scene.Gap(p, r) <= touching }); i >= 0 && !ofNode {
			return image.Pt(1, 1), boxes[i]
		}
		if slices.ContainsFunc(lines, func(l scene.Path) bool { _, far := l.Nearest(p); return far <= touching }) {
			return image.Pt(1, 0), image.Rectangle{} // a lifeline slides under the messages on it
		}
		return image.Point{}, image.Rectangle{}
	}
	v.bent = map[int]bool{}
	bendOf := map[scene.Item]int{}
	for i, shape := range v.scene.Shapes {
		if path, ok := shape.(scene.Path); ok && len(path.Points) > 1 && !carried[path.Item] {
			b := bend{path: path}
			b.ends[0], b.boxes[0] = pull(path.Points[0], isNode[path.Item])
			b.ends[1], b.boxes[1] = pull(path.Points[len(path.Points)-1], isNode[path.Item])
			if b.ends != [2]image.Point{} {
				bendOf[path.Item], v.bent[i], bends = len(bends), true, append(bends, b)
			}
		}
	}
	delete(bendOf, scene.Nothing)
	for i, shape := range v.scene.Shapes {
		if b, ok := bendOf[shape.Of()]; ok {
			if _, isPath := shape.(scene.Path); !isPath {
				bends[b].labels, v.bent[i] = append(bends[b].labels, shape), true
			}
		}
	}
	return bends
}

func (b bend) follow(by image.Point) []scene.Shape {
	first, last := image.Pt(by.X*b.ends[0].X, by.Y*b.ends[0].Y), image.Pt(by.X*b.ends[1].X, by.Y*b.ends[1].Y)
	path := b.path
	if path.Points = slices.Clone(path.Points); isSquare(path.Points) && first != last {
		path.Points = pullSquare(path.Points, first)
		slices.Reverse(path.Points)
		path.Points = pullSquare(path.Points, last)
		slices.Reverse(path.Points)
	} else {
		stretch(path.Points, first, last)
	}
	for end, box := range b.boxes {
		// A straight arrow must not cross its own box to get to the side where it was.
		if box = box.Add(by); len(path.Points) == 2 && first != last && !box.Empty() {
			path.Points[end] = scene.Exit(box, scene.Centre(box), path.Points[1-end])
		}
	}
	shapes := []scene.Shape{path}
	for _, label := range b.labels {
		shapes = append(shapes, scene.Moved(label, path.Middle().Sub(b.path.Middle())))
	}
	return shapes
}

// isSquare reports whether a line has corners, and only level and upright stretches.
func isSquare(points []image.Point) bool {
	for i, p := range points[1:] {
		if p.X != points[i].X && p.Y != points[i].Y {
			return false
		}
	}
	return len(points) > 2
}

// pullSquare moves the first point, and the second as far as keeps the line square.
func pullSquare(points []image.Point, by image.Point) []image.Point {
	if points[0].X == points[1].X {
		points[1].X += by.X
	} else {
		points[1].Y += by.Y
	}
	points[0] = points[0].Add(by)
	return points
}

// stretch moves each point by a blend of what the two ends move.
func stretch(points []image.Point, first, last image.Point) {
	along := make([]float64, len(points))
	for i, p := range points[1:] {
		along[i+1] = along[i] + math.Hypot(float64(p.X-points[i].X), float64(p.Y-points[i].Y))
	}
	for i := range points {
		share := along[i] / max(along[len(along)-1], 1)
		blend := scene.Vertex{X: share * float64(last.X-first.X), Y: share * float64(last.Y-first.Y)}
		points[i] = points[i].Add(first).Add(blend.Point())
	}
}

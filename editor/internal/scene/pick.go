package scene

import (
	"image"
	"math"
	"slices"
)

// Centre returns the middle of r.
func Centre(r image.Rectangle) image.Point { return r.Min.Add(r.Max).Div(2) }

// Clamp returns the point of r, or of its border, that is nearest to p.
func Clamp(p image.Point, r image.Rectangle) image.Point {
	return image.Pt(min(max(p.X, r.Min.X), r.Max.X), min(max(p.Y, r.Min.Y), r.Max.Y))
}

// Depth returns how far p lies inside r. It is negative outside.
func Depth(p image.Point, r image.Rectangle) int {
	return min(p.X-r.Min.X, r.Max.X-p.X, p.Y-r.Min.Y, r.Max.Y-p.Y)
}

// Exit returns where the line from a point in r to another leaves r.
func Exit(r image.Rectangle, from, to image.Point) image.Point {
	share := func(from, to, low, high int) float64 {
		if from == to {
			return 1
		}
		return math.Abs(float64(min(max(to, low), high)-from) / float64(to-from))
	}
	s := min(share(from.X, to.X, r.Min.X, r.Max.X), share(from.Y, to.Y, r.Min.Y, r.Max.Y))
	return from.Add(Vertex{X: s * float64(to.X-from.X), Y: s * float64(to.Y-from.Y)}.Point())
}

// Holder returns the first that passes a test of an item and those that it is within, or Nothing.
func (s *Scene) Holder(item Item, test func(Item) bool) Item {
	for steps := len(s.Within); item != Nothing && steps >= 0; item, steps = s.Within[item], steps-1 {
		if test(item) {
			return item
		}
	}
	return Nothing
}

// Extents returns the bounds of the shapes of each item.
func (s *Scene) Extents() map[Item]image.Rectangle {
	extents := map[Item]image.Rectangle{}
	for _, shape := range s.Shapes {
		extents[shape.Of()] = extents[shape.Of()].Union(shape.Bounds())
	}
	return extents
}

// distance returns how far p is from what a shape shows, and the nearest point of that.
func distance(shape Shape, p image.Point) (int, image.Point) {
	switch s := shape.(type) {
	case Path:
		at, far := s.Nearest(p)
		return int(min(far, math.MaxInt32)), at
	case Box:
		if s.Fill == "" && s.Outline != "" && p.In(s.Rect) {
			return Depth(p, s.Rect), p
		}
	}
	return Gap(p, shape.Bounds()), Clamp(p, shape.Bounds())
}

// ItemAt returns what a click at p means.
func (s *Scene) ItemAt(p image.Point, reach int) Item {
	return s.Pick(p, reach, func(Item) bool { return true })
}

// Pick returns, of the items that pass a test, the node in front at p or else the item of the nearest shape
// within reach. A link or a text that shows on top of that node goes before it.
func (s *Scene) Pick(p image.Point, reach int, test func(Item) bool) Item {
	front, isNode := Node{}, make(map[Item]bool, len(s.Nodes))
	for _, n := range s.Nodes {
		if isNode[n.Item] = true; p.In(n.Room()) && test(n.Item) {
			front = n
		}
	}
	found, least := front.Item, reach
	for _, shape := range s.Shapes {
		item := shape.Of()
		if item == Nothing || Gap(p, shape.Bounds()) > reach || !test(item) {
			continue
		}
		gap, at := distance(shape, p)
		_, isPath := shape.(Path)
		switch {
		case item == front.Item && gap == 0 && isFilled(shape):
			found, least = item, reach
		case front.Item != Nothing && (isNode[item] || Depth(at, front.Rect) < 2 || !isPath && gap > 0):
		case gap <= least:
			found, least = item, gap
		}
	}
	return found
}

func isFilled(shape Shape) bool {
	box, _ := shape.(Box)
	polygon, _ := shape.(Polygon)
	return box.Fill != "" || polygon.Fill != ""
}

// Nearest returns the item nearest to p of those that pass a test, and how far that is.
func (s *Scene) Nearest(p image.Point, test func(Item) bool) (found Item, least int) {
	least, passes := math.MaxInt, map[Item]bool{Nothing: false}
	for _, shape := range slices.Backward(s.Shapes) {
		item := shape.Of()
		if Gap(p, shape.Bounds()) >= least {
			continue
		}
		if _, tested := passes[item]; !tested {
			passes[item] = test(item)
		}
		if gap, _ := distance(shape, p); passes[item] && gap < least {
			found, least = item, gap
		}
	}
	return found, least
}

// Paths returns those of an item.
func (s *Scene) Paths(item Item) (paths []Path) {
	for _, shape := range s.Shapes {
		if path, ok := shape.(Path); ok && path.Item == item && len(path.Points) > 0 {
			paths = append(paths, path)
		}
	}
	return paths
}

// Body returns the room that stands for an item: its node, or else its text, or else the middle of its line.
func (s *Scene) Body(item Item) image.Rectangle {
	if n, ok := s.Node(item); ok {
		return n.Rect
	}
	var texts, all image.Rectangle
	for _, shape := range s.Shapes {
		if shape.Of() != item {
			continue
		}
		if label, ok := shape.(Label); ok && label.Detail == Near {
			texts = texts.Union(label.Ink())
		}
		all = all.Union(shape.Bounds())
	}
	if !texts.Empty() {
		return texts
	}
	if paths := s.Paths(item); len(paths) > 0 {
		return Around(slices.MaxFunc(paths, func(a, b Path) int { return a.span() - b.span() }).Middle(), 1)
	}
	return all
}

func (p Path) span() int { return p.Bounds().Dx() + p.Bounds().Dy() }

// Around returns the square that reaches so far from p.
func Around(p image.Point, reach int) image.Rectangle { return image.Rectangle{p, p}.Inset(-reach) }

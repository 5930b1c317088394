package graph

import (
	"image"
	"math"
	"slices"
)

// A vec is a point or a direction, finer than a pixel.
type vec struct{ x, y float64 }

func at(p image.Point) vec { return vec{float64(p.X), float64(p.Y)} }

func (v vec) add(w vec) vec               { return vec{v.x + w.x, v.y + w.y} }
func (v vec) sub(w vec) vec               { return vec{v.x - w.x, v.y - w.y} }
func (v vec) mul(k float64) vec           { return vec{v.x * k, v.y * k} }
func (v vec) dot(w vec) float64           { return v.x*w.x + v.y*w.y }
func (v vec) cross(w vec) float64         { return v.x*w.y - v.y*w.x }
func (v vec) length() float64             { return math.Sqrt(v.dot(v)) }
func (v vec) to(w vec) float64            { return w.sub(v).length() }
func (v vec) unit() vec                   { return v.mul(1 / max(v.length(), 1e-9)) }
func (v vec) normal() vec                 { return vec{-v.y, v.x} }
func (v vec) toward(w vec, t float64) vec { return v.add(w.sub(v).mul(t)) }
func (v vec) point() image.Point {
	return image.Pt(int(math.Floor(v.x+0.5)), int(math.Floor(v.y+0.5)))
}

func clamp[T int | float64](v, low, high T) T { return max(low, min(v, high)) }

func centre(r image.Rectangle) vec { return at(r.Min.Add(r.Max)).mul(0.5) }

// reach returns how far r extends from its centre in a direction.
func reach(r image.Rectangle, direction vec) float64 {
	return (math.Abs(direction.x)*float64(r.Dx()) + math.Abs(direction.y)*float64(r.Dy())) / 2
}

// distance returns how far apart two rectangles are.
func distance(a, b image.Rectangle) float64 {
	return at(image.Pt(max(a.Min.X-b.Max.X, b.Min.X-a.Max.X, 0), max(a.Min.Y-b.Max.Y, b.Min.Y-a.Max.Y, 0))).length()
}

func sized(corner, size image.Point) image.Rectangle {
	return image.Rectangle{corner, corner.Add(size)}
}

func around(middle vec, size image.Point) image.Rectangle {
	return sized(middle.sub(at(size).mul(0.5)).point(), size)
}

// hull returns a rectangle that holds the points.
func hull(points ...vec) (r image.Rectangle) {
	for _, p := range points {
		r = r.Union(sized(p.point(), image.Pt(1, 1)))
	}
	return r
}

// turn maps between the drawing and the frame in which the flow is down.
func (f Flow) turn(p image.Point) image.Point {
	if f == Right {
		return image.Pt(p.Y, p.X)
	}
	return p
}

func (f Flow) turnRect(r image.Rectangle) image.Rectangle {
	return image.Rectangle{f.turn(r.Min), f.turn(r.Max)}
}

// A segment is a straight piece of a line.
type segment struct{ a, b vec }

// hits reports whether s touches r, grown by margin.
func (s segment) hits(r image.Rectangle, margin float64) bool {
	low, high := at(r.Min).sub(vec{margin, margin}), at(r.Max).add(vec{margin, margin})
	if s.a.x < low.x && s.b.x < low.x || s.a.x > high.x && s.b.x > high.x ||
		s.a.y < low.y && s.b.y < low.y || s.a.y > high.y && s.b.y > high.y {
		return false
	}
	n, half := s.b.sub(s.a).normal(), high.sub(low).mul(0.5)
	return math.Abs(n.dot(low.add(half).sub(s.a))) <= math.Abs(n.x)*half.x+math.Abs(n.y)*half.y
}

func (s segment) crosses(t segment) bool {
	u, v := s.b.sub(s.a), t.b.sub(t.a)
	return (u.cross(t.a.sub(s.a)) > 0) != (u.cross(t.b.sub(s.a)) > 0) &&
		(v.cross(s.a.sub(t.a)) > 0) != (v.cross(s.b.sub(t.a)) > 0)
}

func (s segment) nearest(p vec) vec {
	d := s.b.sub(s.a)
	return s.a.toward(s.b, clamp(p.sub(s.a).dot(d)/max(d.dot(d), 1e-9), 0, 1))
}

// An outline is the shape of a node.
type outline struct {
	image.Rectangle
	round  bool
	corner int
}

func (n Node) outline(box image.Rectangle) outline { return outline{box, n.Round, n.Corner} }

func (o outline) contains(p vec) bool {
	half, d := at(o.Size()).mul(0.5), p.sub(centre(o.Rectangle))
	if o.round {
		return vec{d.x / half.x, d.y / half.y}.length() <= 1
	}
	radius := min(float64(o.corner), half.x, half.y)
	return vec{max(math.Abs(d.x)-half.x+radius, 0), max(math.Abs(d.y)-half.y+radius, 0)}.length() <= radius
}

// exit returns where the way from a point inside to one outside crosses the outline.
func (o outline) exit(inside, outside vec) vec {
	for inside.to(outside) > 0.02 {
		if middle := inside.toward(outside, 0.5); o.contains(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside
}

// port returns the point of the outline on the side that faces out, at an offset from the middle of that side.
func (o outline) port(out vec, offset float64) vec {
	inside := centre(o.Rectangle).add(sideways(out).mul(offset))
	return o.exit(inside, inside.add(out.mul(reach(o.Rectangle, out)+1)))
}

// play returns how far from the middle of the side that faces out a port may be.
func (o outline) play(out vec) float64 {
	half := reach(o.Rectangle, out.normal())
	if o.round {
		return half * 0.75
	}
	return max(half-8, half/2)
}

// sideways returns the direction, right or down, of the side that faces out.
func sideways(out vec) vec { return vec{math.Abs(out.y), math.Abs(out.x)} }

// sides are the directions that the sides of a box face.
var sides = [4]vec{{1, 0}, {-1, 0}, {0, -1}, {0, 1}}

// A line is the way of an edge, and its label. It has no points while the edge has no way.
type line struct {
	points    []vec
	label     image.Rectangle
	surcharge float64 // for its form, on top of what the field asks
}

func (l line) moved(by image.Point) line {
	moved := line{slices.Clone(l.points), l.label.Add(by), l.surcharge}
	for i, p := range l.points {
		moved.points[i] = p.add(at(by))
	}
	return moved
}

func (l line) turned(f Flow) line {
	if f == Right {
		for i, p := range l.points {
			l.points[i] = vec{p.y, p.x}
		}
	}
	l.label = f.turnRect(l.label)
	return l
}

func (l line) bounds() image.Rectangle { return hull(l.points...).Union(l.label) }

func (l line) touches(r image.Rectangle, margin float64) bool {
	for i := 1; i < len(l.points); i++ {
		if (segment{l.points[i-1], l.points[i]}).hits(r, margin) {
			return true
		}
	}
	return false
}

func (l line) route() Route {
	var r Route
	for _, p := range l.points {
		r.Points = append(r.Points, p.point())
	}
	if r.Points = slices.Compact(r.Points); len(r.Points) == 1 {
		r.Points = append(r.Points, r.Points[0])
	}
	if !l.label.Empty() {
		r.Label = l.label
	}
	return r
}

func length(points []vec) (sum float64) {
	for i := 1; i < len(points); i++ {
		sum += points[i-1].to(points[i])
	}
	return sum
}

// along returns the point at a distance from the start of a line, and the direction there.
func along(points []vec, distance float64) (p, direction vec) {
	for i := 1; ; i++ {
		direction = points[i].sub(points[i-1])
		if distance <= direction.length() || i == len(points)-1 {
			return points[i-1].add(direction.unit().mul(distance)), direction.unit()
		}
		distance -= direction.length()
	}
}

// corners drops the points at which a line runs straight on.
func corners(points []vec) []vec {
	kept := []vec{points[0]}
	for i := 1; i < len(points)-1; i++ {
		if (segment{kept[len(kept)-1], points[i+1]}).nearest(points[i]).to(points[i]) > 0.1 {
			kept = append(kept, points[i])
		}
	}
	return append(kept, points[len(points)-1])
}

// bezier returns points on the curve with those control points, close enough together to look smooth.
func bezier(controls ...vec) []vec {
	bulge := 0.0
	for i := 2; i < len(controls); i++ {
		bulge += controls[i-1].to(controls[i-2].toward(controls[i], 0.5))
	}
	points := make([]vec, clamp(int(2*math.Sqrt(bulge)), 2, 28)+1)
	work := make([]vec, len(controls))
	for i := range points {
		copy(work, controls)
		for n := len(work) - 1; n > 0; n-- {
			for j := range n {
				work[j] = work[j].toward(work[j+1], float64(i)/float64(len(points)-1))
			}
		}
		points[i] = work[0]
	}
	return points
}

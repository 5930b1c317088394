package scene

import (
	"image"
	"math"
	"slices"

	"sojourn/assets/colors"
)

// A Path is a line through points, in any direction. A curve is many points.
type Path struct {
	Item
	Points     []image.Point
	Color      colors.Name
	Dashed     bool
	Start, End Head
	Reach      float64 // how far a broad line, which has neither dashes nor heads, extends to either side
}

// A Head is what an end of a [Path] carries. Its tip is on the end point.
type Head uint8

// The heads.
const (
	NoHead Head = iota
	OpenArrow
	FilledArrow
	HollowTriangle
	HollowDiamond
	FilledDiamond
)

// A Polygon is a closed outline. It may be concave.
type Polygon struct {
	Item
	Points        []image.Point
	Fill, Outline colors.Name
}

// A Figure is what paths, heads, polygons and dashed boxes come to for whoever paints them.
type Figure struct {
	Vertices       []Vertex
	Closed, Dashed bool
	Fill, Outline  colors.Name
}

// The lengths of a dash, and of the gap after it.
const (
	Dash    = 5.0
	DashGap = 4.0
)

// headForms gives the corners of each head as X back along the line and Y aside, and how much of the line it covers.
var headForms = [...]struct {
	corners []Vertex
	covers  float64
}{
	OpenArrow:      {[]Vertex{{9, 4.5}, {0, 0}, {9, -4.5}}, 0},
	FilledArrow:    {[]Vertex{{9, 3.5}, {0.5, 0}, {9, -3.5}}, 8},
	HollowTriangle: {[]Vertex{{12, 7}, {0, 0}, {12, -7}}, 12},
	HollowDiamond:  {[]Vertex{{8, 5}, {0, 0}, {8, -5}, {16, 0}}, 16},
	FilledDiamond:  {[]Vertex{{8, 5}, {0, 0}, {8, -5}, {16, 0}}, 16},
}

const headReach = 7 // the furthest that a head stands out beside its line

// VertexOf returns a point as a vertex.
func VertexOf(p image.Point) Vertex { return Vertex{float64(p.X), float64(p.Y)} }

// Point returns the nearest point.
func (v Vertex) Point() image.Point { return image.Pt(int(math.Round(v.X)), int(math.Round(v.Y))) }

func (v Vertex) distance(w Vertex) float64 { return math.Hypot(w.X-v.X, w.Y-v.Y) }

func (v Vertex) towards(w Vertex, share float64) Vertex {
	return Vertex{v.X + (w.X-v.X)*share, v.Y + (w.Y-v.Y)*share}
}

// foot returns the point from a to b that is nearest to v.
func (v Vertex) foot(a, b Vertex) Vertex {
	dx, dy := b.X-a.X, b.Y-a.Y
	if a == b {
		return a
	}
	return a.towards(b, min(max(((v.X-a.X)*dx+(v.Y-a.Y)*dy)/(dx*dx+dy*dy), 0), 1))
}

func vertices(points []image.Point) []Vertex {
	all := make([]Vertex, len(points))
	for i, p := range points {
		all[i] = VertexOf(p)
	}
	return slices.Compact(all)
}

func boundsOf(points []image.Point) (r image.Rectangle) {
	for i, p := range points {
		if i == 0 {
			r = image.Rectangle{p, p}
		}
		r = image.Rect(min(r.Min.X, p.X), min(r.Min.Y, p.Y), max(r.Max.X, p.X), max(r.Max.Y, p.Y))
	}
	return r
}

// Bounds returns the room that the shape takes.
func (p Polygon) Bounds() image.Rectangle { return boundsOf(p.Points) }

// Bounds returns the room that the shape takes.
func (p Path) Bounds() image.Rectangle {
	switch {
	case len(p.Points) == 0:
		return image.Rectangle{}
	case p.Start != NoHead || p.End != NoHead:
		return boundsOf(p.Points).Inset(-headReach)
	}
	return boundsOf(p.Points).Inset(-1 - int(math.Ceil(2*p.Reach)))
}

// Nearest returns the point of the path that is nearest to another, and how far that is.
func (p Path) Nearest(to image.Point) (image.Point, float64) {
	v, best, least := VertexOf(to), Vertex{}, math.Inf(1)
	for i, b := range p.Points {
		if foot := v.foot(VertexOf(p.Points[max(i-1, 0)]), VertexOf(b)); v.distance(foot) < least {
			best, least = foot, v.distance(foot)
		}
	}
	return best.Point(), least
}

// Middle returns the point halfway along the path.
func (p Path) Middle() image.Point {
	line, length := vertices(p.Points), 0.0
	if len(line) == 0 {
		return image.Point{}
	}
	for i, v := range line[1:] {
		length += v.distance(line[i])
	}
	return shortened(line, length/2)[0].Point()
}

// shortened returns a line without its first stretch of that length. At least its last point stays.
func shortened(line []Vertex, by float64) []Vertex {
	for ; len(line) > 1; line = line[1:] {
		step := line[0].distance(line[1])
		if step > by {
			return append([]Vertex{line[0].towards(line[1], by/step)}, line[1:]...)
		}
		by -= step
	}
	return line
}

// smooth undoes the rounding of a curve's points, which would show as a wobble when magnified. Corners stay.
func smooth(line []Vertex) []Vertex {
	const rounding, passes, gentle = 0.5, 4, 1.5
	eased := slices.Clone(line)
	for range passes {
		for i := 1; i < len(line)-1; i++ {
			if v := line[i]; v.distance(v.foot(line[i-1], line[i+1])) < gentle {
				to := eased[i].towards(eased[i].foot(eased[i-1], eased[i+1]), 0.5)
				eased[i] = Vertex{min(max(to.X, v.X-rounding), v.X+rounding), min(max(to.Y, v.Y-rounding), v.Y+rounding)}
			}
		}
	}
	return eased
}

// Figures returns the line, and then its heads.
func (p Path) Figures() []Figure {
	line := smooth(vertices(p.Points))
	if len(line) < 2 {
		return nil
	}
	if p.Reach > 0 {
		return []Figure{{Vertices: ribbon(line, p.Reach), Closed: true, Fill: p.Color}}
	}
	figures := make([]Figure, 1, 3)
	for _, head := range [2]Head{p.Start, p.End} {
		if head != NoHead {
			figures = append(figures, head.figure(line, p.Color))
			line = shortened(line, headForms[head].covers)
		}
		slices.Reverse(line)
	}
	figures[0] = Figure{Vertices: line, Dashed: p.Dashed, Outline: p.Color}
	return figures
}

// ribbon returns the outline of a broad line: out along one side, and back along the other.
func ribbon(line []Vertex, reach float64) []Vertex {
	normal := func(i int) Vertex {
		i = min(max(i, 0), len(line)-2)
		x, y := line[i+1].Y-line[i].Y, line[i].X-line[i+1].X
		size := max(math.Hypot(x, y), 1e-9)
		return Vertex{X: x / size, Y: y / size}
	}
	outline := make([]Vertex, 2*len(line))
	for i, v := range line {
		a, b := normal(i-1), normal(i)
		mitre := reach / max(1+a.X*b.X+a.Y*b.Y, 1) // a turn beyond a right angle gets no spike
		x, y := (a.X+b.X)*mitre, (a.Y+b.Y)*mitre
		outline[i], outline[len(outline)-1-i] = Vertex{X: v.X + x, Y: v.Y + y}, Vertex{X: v.X - x, Y: v.Y - y}
	}
	return outline
}

// figure returns the head at the start of a line. It points along the stretch that it covers, which may be bent.
func (h Head) figure(line []Vertex, color colors.Name) Figure {
	form, tip := headForms[h], line[0]
	back := shortened(line, max(form.covers, form.corners[0].X))[0]
	length := max(tip.distance(back), 1e-9)
	dx, dy := (back.X-tip.X)/length, (back.Y-tip.Y)/length
	f := Figure{Closed: h != OpenArrow, Outline: color}
	for _, c := range form.corners {
		f.Vertices = append(f.Vertices, Vertex{tip.X + c.X*dx - c.Y*dy, tip.Y + c.X*dy + c.Y*dx})
	}
	switch h {
	case FilledArrow, FilledDiamond:
		f.Fill = color
	case HollowTriangle, HollowDiamond:
		f.Fill = colors.Paper
	}
	return f
}

// Figures returns the polygon as a figure.
func (p Polygon) Figures() []Figure {
	if len(p.Points) == 0 {
		return nil
	}
	return []Figure{{Vertices: vertices(p.Points), Closed: true, Fill: p.Fill, Outline: p.Outline}}
}

// IsCircle reports whether the box is square, and all corners.
func (b Box) IsCircle() bool {
	return b.Rect.Dx() == b.Rect.Dy() && 2*min(b.Top, b.Bottom) >= float64(b.Rect.Dx()-1)
}

// Figure returns the box as a figure.
func (b Box) Figure() Figure {
	const steps = 12 // in a quarter of a circle
	f := Figure{Closed: true, Dashed: b.Dashed, Fill: b.Fill, Outline: b.Outline}
	from, to, most := VertexOf(b.Rect.Min), VertexOf(b.Rect.Max), float64(min(b.Rect.Dx(), b.Rect.Dy()))/2
	top, bottom := min(b.Top, most), min(b.Bottom, most)
	for quarter, c := range [4]struct{ x, y, radius float64 }{
		{to.X - bottom, to.Y - bottom, bottom}, {from.X + bottom, to.Y - bottom, bottom}, {from.X + top, from.Y + top, top}, {to.X - top, from.Y + top, top},
	} {
		for step := range steps + 1 {
			sin, cos := math.Sincos((float64(quarter) + float64(step)/steps) * math.Pi / 2)
			f.Vertices = append(f.Vertices, Vertex{c.x + c.radius*cos, c.y + c.radius*sin})
		}
	}
	f.Vertices = slices.CompactFunc(f.Vertices, func(v, w Vertex) bool { return v.distance(w) < 1e-6 })
	if last := len(f.Vertices) - 1; last > 0 && f.Vertices[0].distance(f.Vertices[last]) < 1e-6 {
		f.Vertices = f.Vertices[:last]
	}
	return f
}

func movedPoints(points []image.Point, by image.Point) []image.Point {
	moved := make([]image.Point, len(points))
	for i, p := range points {
		moved[i] = p.Add(by)
	}
	return moved
}

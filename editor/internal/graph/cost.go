package graph

import (
	"image"
	"math"
)

// Costs are in pixels of extra length.
const (
	collision    = 1e8  // touching a box or a label
	headCost     = 2000 // crossing the title of a container
	strayCost    = 500  // for a label outside the container of its edge
	crossingCost = 150
	grazeCost    = 25 // for a line close to a box or to the label of another
	doubtCost    = 90 // for a label close to the line of another
	crowdCost    = 120
	slantCost    = 60 // for a line that meets its node at a sharp angle
	flankCost    = 50 // for a square line that meets its node across the flow

	lineSpacing = 10 // that lines like to keep from each other and from boxes
	endSpacing  = 14 // that the ends of lines like to keep from each other
	labelSpace  = 22 // that a label likes to keep from the lines of others
)

// open reports whether an edge may run inside a node.
func (f *field) open(node int, e Edge) bool {
	return len(f.members[node]) > 0 && (f.holds(node, e.From) || f.holds(node, e.To))
}

// price returns the cost of a whole line, or at least limit if it is no less than that.
func (f *field) price(edge int, l line, limit float64) float64 {
	cost := f.endsCost(edge, l.points)
	cost += f.wayCost(edge, l.points, limit-cost)
	if cost < limit && !l.label.Empty() {
		cost += f.labelCost(edge, l)
	}
	return cost
}

// blocked reports whether a corner of a line is in a box or a label. That is a quick way to rule most lines out.
func (f *field) blocked(edge int, points []vec) bool {
	e := f.Edges[edge]
	for _, p := range points[1 : len(points)-1] {
		place := p.point().Sub(f.origin).Div(f.cellSize)
		for _, i := range f.cells[clamp(place.Y, 0, f.grid.Y-1)*f.grid.X+clamp(place.X, 0, f.grid.X-1)] {
			if m := &f.marks[i]; p.point().In(m.rect) &&
				(m.kind == labelMark && m.owner != edge || m.kind == boxMark && m.owner != e.From && m.owner != e.To && !f.open(m.owner, e)) {
				return true
			}
		}
	}
	return false
}

// wayCost prices the length of a stretch of line, its bends, and what it touches. It stops at limit.
func (f *field) wayCost(edge int, points []vec, limit float64) float64 {
	const bendCost = 20 // for a right angle
	cost := length(points)
	for i := 2; i < len(points); i++ {
		cost += bendCost * points[i].sub(points[i-1]).unit().to(points[i-1].sub(points[i-2]).unit()) / math.Sqrt2
	}
	for i := 1; i < len(points) && cost < limit; i++ {
		s := segment{points[i-1], points[i]}
		f.search(image.Rectangle{}, s, func(m *mark) { cost += f.touchCost(edge, s, m) })
	}
	return cost
}

func (f *field) touchCost(edge int, s segment, m *mark) float64 {
	switch m.kind {
	case lineMark, borderMark:
		if m.kind == borderMark || m.owner != edge {
			return f.meetingCost(s, m.segment)
		}
	case headMark:
		if s.hits(m.rect, -2) {
			return headCost
		}
	case labelMark:
		switch {
		case m.owner == edge:
		case s.hits(m.rect, 2):
			return collision
		default:
			return doubt(s, m.rect) * min(1, s.a.to(s.b)/30)
		}
	case boxMark:
		switch e := f.Edges[edge]; {
		case !s.hits(m.rect, lineSpacing-1) || f.open(m.owner, e):
		case m.owner == e.From || m.owner == e.To:
			if f.pierces(s, m.owner) {
				return collision
			}
		case s.hits(m.rect, 2):
			return collision
		default:
			return grazeCost
		}
	}
	return 0
}

// doubt prices the chance that a label is taken to belong to a line that is not its own.
func doubt(s segment, label image.Rectangle) float64 {
	switch {
	case !s.hits(label, labelSpace):
		return 0
	case s.hits(label, labelGap+2):
		return 2 * doubtCost
	case s.hits(label, 2*labelGap+2):
		return doubtCost
	}
	return doubtCost / 4
}

// pierces reports whether a segment goes inside a node, rather than just up to its outline.
func (f *field) pierces(s segment, node int) bool {
	inner := f.shape(node)
	inner.Rectangle = inner.Inset(2)
	if !s.hits(inner.Rectangle, 0) {
		return false
	}
	core := inner.Inset(inner.corner / 2)
	return inner.contains(s.nearest(centre(core))) || inner.contains(s.a) || inner.contains(s.b) ||
		!inner.round && s.hits(core, 0) || inner.round && s.hits(around(centre(core), core.Size().Mul(2).Div(3)), 0)
}

// meetingCost prices two segments that cross, or run so close that they are hard to tell apart.
func (f *field) meetingCost(s, t segment) (cost float64) {
	if !t.hits(image.Rectangle{s.a.point(), s.b.point()}.Canon(), lineSpacing) {
		return 0
	}
	if s.crosses(t) {
		cost = f.crossing
	}
	u := s.b.sub(s.a).unit()
	if math.Abs(u.cross(t.b.sub(t.a).unit())) > 0.3 {
		return cost
	}
	a, b := t.a.sub(s.a).dot(u), t.b.sub(s.a).dot(u)
	from, to := max(min(a, b), 0), min(max(a, b), s.a.to(s.b))
	for i := 0.5; i < 3 && from < to; i++ {
		p := s.a.add(u.mul(from + (to-from)*i/3))
		nearness := max(0, 1-t.nearest(p).to(p)/lineSpacing)
		cost += 4 * nearness * nearness * (to - from)
	}
	return cost
}

// endsCost prices how a line meets its nodes.
func (f *field) endsCost(edge int, points []vec) float64 {
	e, last := f.Edges[edge], len(points)-1
	const shortest = 24 // for an arrowhead and some line
	cost := f.crowding(edge, points[0]) + f.slant(e.From, points[0], points[1]) +
		f.crowding(edge, points[last]) + f.slant(e.To, points[last], points[last-1]) + 10*max(0, shortest-length(points))
	for _, end := range []segment{{points[0], points[1]}, {points[last], points[last-1]}} {
		if d := f.Flow.turn(end.b.sub(end.a).point()); f.Square && e.From != e.To && d.Y == 0 {
			cost += flankCost
		}
	}
	if whole := length(points); last > 1 && whole > shortest {
		// A turn close to an end distorts the head.
		for _, pair := range [][2]float64{{1, shortest - 6}, {whole - 1, whole - shortest + 6}} {
			_, u := along(points, pair[0])
			_, v := along(points, pair[1])
			cost += 2 * slantCost * max(0, u.to(v)-0.25)
		}
	}
	return cost
}

// crowding prices an end by the ends of other edges close to it.
func (f *field) crowding(edge int, p vec) (cost float64) {
	f.search(image.Rectangle{}, segment{p, p}, func(m *mark) {
		if m.kind == endMark && m.owner != edge {
			cost += 2 * crowdCost * max(0, 1-m.a.to(p)/endSpacing)
		}
	})
	return cost
}

// slant prices a line that leaves a node from end towards next, by how far that is from square to the outline.
func (f *field) slant(node int, end, next vec) float64 {
	box := f.boxes[node]
	out := end.sub(centre(box))
	switch {
	case f.Nodes[node].Round:
	case float64(box.Dx())/2-math.Abs(out.x) < float64(box.Dy())/2-math.Abs(out.y):
		out.y = 0
	default:
		out.x = 0
	}
	const steepEnough = 0.55
	return 2 * slantCost * max(0, 1-math.Abs(out.unit().dot(next.sub(end).unit()))/steepEnough)
}

// labelCost prices the place of a line's label.
func (f *field) labelCost(edge int, l line) (cost float64) {
	e := f.Edges[edge]
	if !l.hugsLabel() {
		return collision
	}
	if home := f.home(e); home != NoParent && !l.label.In(f.boxes[home]) {
		cost = strayCost
	}
	worst := 0.0
	f.search(l.label, segment{}, func(m *mark) {
		switch {
		case m.kind >= labelMark && m.owner == edge, m.kind == boxMark && f.open(m.owner, e):
		case m.rect.Overlaps(l.label.Inset(-3)), m.rect.Empty() && m.hits(l.label, 3):
			worst = collision
		case m.kind == lineMark:
			worst = max(worst, doubt(m.segment, l.label))
		case m.rect.Overlaps(l.label.Inset(-lineSpacing)):
			worst = max(worst, grazeCost)
		}
	})
	return cost + worst
}

package route

import (
	"image"
	"math"
	"slices"
)

// Costs are in tenths of a unit of length.
const (
	lengthCost   = 10
	bendCost     = 400
	crossingCost = 450
	clashCost    = 1 << 28 // more than any detour
)

// A toll says how unwelcome a stretch of the grid is.
type toll uint8

const (
	free toll = iota
	nearBox
	besideBox
	onStub
	onWire
	inBox
)

var tolls = [...]struct{ once, perUnit int64 }{
	free:      {0, lengthCost},
	nearBox:   {0, lengthCost + 12},
	besideBox: {0, lengthCost + 60},
	onStub:    {8000, lengthCost},
	onWire:    {clashCost, 1000},
	inBox:     {clashCost << 8, 4000},
}

// The axes index whatever comes once for level and once for upright stretches.
const (
	level = iota
	upright
)

func along(axis int, p image.Point) int {
	if axis == level {
		return p.X
	}
	return p.Y
}

// A node is where two lines of the grid cross. It describes the edges that leave it rightwards and down.
type node struct {
	tolls     [2]toll
	crossings [2]uint8
	goal      bool
}

// A grid is the lines that one path may follow. Its slices are reused from one search to the next.
type grid struct {
	lines  [2][]int // the x and the y coordinates, ascending
	middle int      // the x at which a wire best changes rows
	nodes  []node
	costs  []int64 // by state, which is twice a node plus the axis of arrival
	from   []int32
	queue  queue
	effort int // of all searches so far
}

func floor(v int) int { return v - (v%spacing+spacing)%spacing }
func ceil(v int) int  { return -floor(-v) }

// lay makes the grid, unless it would have too many nodes.
func (g *grid) lay(window image.Rectangle, a approach, tree []Segment, obstacles []obstacle, mostNodes int) bool {
	g.middle = floor((a.pin.At.X + a.goal.Nearest(a.from()).X + spacing) / 2)
	for axis := range g.lines {
		low, high := floor(along(axis, window.Min)), ceil(along(axis, window.Max))
		lines := append(g.lines[axis][:0], low, high, along(axis, a.pin.At), along(axis, a.pin.At.Add(a.pin.Out.Mul(spacing/2))))
		if axis == level {
			lines = append(lines, g.middle)
		}
		add := func(values ...int) {
			for _, v := range values {
				if low < v && v < high {
					lines = append(lines, v)
				}
			}
		}
		for _, o := range obstacles {
			before, after := floor(along(axis, o.Min)-spacing), ceil(along(axis, o.Max)+spacing)
			if add(before, after); o.kind == box {
				add(before-spacing, after+spacing)
			}
		}
		for _, s := range tree {
			if (obstacle{Rectangle: image.Rectangle{s.A, s.B}}).touches(window.Inset(-spacing)) {
				add(along(axis, s.A), along(axis, s.B))
			}
		}
		slices.Sort(lines)
		g.lines[axis] = slices.Compact(lines)
	}
	count := len(g.lines[level]) * len(g.lines[upright])
	if count > mostNodes {
		return false
	}
	g.effort += count
	g.nodes = append(g.nodes[:0], make([]node, count)...)
	for _, o := range obstacles {
		g.charge(o)
	}
	for _, s := range tree {
		g.each(level, g.within(level, s.A.X, s.B.X), g.within(upright, s.A.Y, s.B.Y), func(n *node) { n.goal = true })
	}
	return true
}

// A run is a half-open range of the lines of one axis.
type run struct{ from, to int }

// within returns the lines from low to high, both included.
func (g *grid) within(axis, low, high int) run {
	from, _ := slices.BinarySearch(g.lines[axis], low)
	to, _ := slices.BinarySearch(g.lines[axis], high+1)
	return run{from, to}
}

// spanning returns the lines whose edge to the next one has some length between low and high.
func (g *grid) spanning(axis, low, high int) run {
	r := g.within(axis, low+1, high-1)
	return run{max(r.from-1, 0), r.to}
}

func (g *grid) each(axis int, lengthwise, across run, visit func(*node)) {
	columns, rows := lengthwise, across
	if axis == upright {
		columns, rows = rows, columns
	}
	for row := rows.from; row < rows.to; row++ {
		for column := columns.from; column < columns.to; column++ {
			visit(&g.nodes[row*len(g.lines[level])+column])
		}
	}
}

func (g *grid) charge(o obstacle) {
	for axis := range g.lines {
		other := 1 - axis
		low, high, near, far := along(axis, o.Min), along(axis, o.Max), along(other, o.Min), along(other, o.Max)
		raise := func(t toll, longer, wider int) {
			g.each(axis, g.spanning(axis, low-longer, high+longer), g.within(other, near-wider, far+wider),
				func(n *node) { n.tolls[axis] = max(n.tolls[axis], t) })
		}
		switch {
		case o.kind == box:
			raise(nearBox, clearance, clearance-1)
			raise(besideBox, spacing/2, spacing-1)
			raise(inBox, 0, 0)
		case low < high && o.kind == stub:
			raise(onStub, 0, spacing/2-1)
		case low < high:
			raise(onWire, 1, spacing/2-1) // merely touching would look like a junction
		default:
			g.each(axis, g.spanning(axis, low, low+1), g.within(other, near, far),
				func(n *node) { n.crossings[axis] = min(n.crossings[axis]+1, math.MaxUint8-1) })
		}
	}
}

func (g *grid) point(index int) image.Point {
	width := len(g.lines[level])
	return image.Pt(g.lines[level][index%width], g.lines[upright][index/width])
}

// search returns the corners of the cheapest path from the pin to a goal, and its cost.
func (g *grid) search(a approach) ([]image.Point, int64) {
	g.costs = append(g.costs[:0], make([]int64, 2*len(g.nodes))...)
	g.from = slices.Grow(g.from[:0], len(g.costs))[:len(g.costs)]
	g.queue = g.queue[:0]
	width := len(g.lines[level])
	greed := int64(lengthCost)
	if len(g.nodes) > 1<<13 {
		greed *= 2 // a far goal is not worth the very best path
	}
	reach := func(state, from int, cost int64) {
		if known := g.costs[state]; known != 0 && known <= cost {
			return
		}
		g.costs[state], g.from[state] = cost, int32(from)
		at := g.point(state / 2)
		to := a.goal.Nearest(at)
		estimate := cost + greed*int64(distance(at, to))
		if other := 1 - state%2; along(other, at) != along(other, to) {
			estimate += bendCost
		}
		g.queue.push(entry{estimate, int32(state)})
	}
	start := 2 * (g.within(upright, a.pin.At.Y, a.pin.At.Y).from*width + g.within(level, a.pin.At.X, a.pin.At.X).from)
	if a.pin.Out.X == 0 {
		start += upright
	}
	reach(start, start, 1)

	const settled = -1 // below every cost, so that the state is not reached again
	for {
		state := int(g.queue.pop().state)
		index, cost := state/2, g.costs[state]
		if cost == settled {
			continue
		}
		if g.nodes[index].goal {
			return g.corners(state), cost
		}
		g.costs[state], g.effort = settled, g.effort+4
		position, strides := [2]int{index % width, index / width}, [2]int{1, width}
		for axis, lines := range g.lines {
			base := cost
			if axis != state%2 {
				if base += bendCost; g.lines[level][position[level]] != g.middle {
					base++
				}
			}
			for step := -1; step <= 1; step += 2 {
				i := position[axis]
				if i+step < 0 || i+step >= len(lines) {
					continue
				}
				next := index + step*strides[axis]
				edge := g.nodes[min(index, next)]
				t := tolls[edge.tolls[axis]]
				length := int64(step * (lines[i+step] - lines[i]))
				reach(2*next+axis, state, base+t.once+t.perUnit*length+crossingCost*int64(edge.crossings[axis]))
			}
		}
	}
}

func (g *grid) corners(state int) []image.Point {
	path := []image.Point{g.point(state / 2)}
	for before := int(g.from[state]); before != state; state, before = before, int(g.from[before]) {
		if before%2 != state%2 {
			path = append(path, g.point(before/2))
		}
	}
	path = append(path, g.point(state/2))
	slices.Reverse(path)
	return path
}

type entry struct {
	estimate int64
	state    int32
}

// A queue is a binary heap, written out because container/heap would allocate for each entry.
type queue []entry

func (q *queue) push(e entry) {
	*q = append(*q, e)
	h := *q
	for i := len(h) - 1; i > 0 && h[i].estimate <= h[(i-1)/2].estimate; i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
}

func (q *queue) pop() entry {
	h := *q
	top := h[0]
	h[0], h = h[len(h)-1], h[:len(h)-1]
	for i := 0; ; {
		child := 2*i + 1
		if child+1 < len(h) && h[child+1].estimate < h[child].estimate {
			child++
		}
		if child >= len(h) || h[i].estimate <= h[child].estimate {
			break
		}
		h[i], h[child], i = h[child], h[i], child
	}
	*q = h
	return top
}

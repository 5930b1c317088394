package chain

import (
	"math"
	"slices"
)

// A graph has an edge wherever a system has a transition in either direction.
type graph struct {
	start, end, to []int32
}

func (g *graph) neighbours(v int32) []int32 { return g.to[g.start[v]:g.end[v]] }

func (s *system) graph() *graph {
	n := s.States()
	g := &graph{start: make([]int32, n+1), to: make([]int32, 2*len(s.to))}
	for i := range n {
		to, _ := s.Row(i)
		g.start[i+1] += int32(len(to))
		for _, j := range to {
			g.start[j+1]++
		}
	}
	accumulate(g.start)
	g.end = slices.Clone(g.start[:n])
	for i := range int32(n) {
		to, _ := s.Row(int(i))
		for _, j := range to {
			if j > i || s.between(j, i) == 0 {
				g.to[g.end[i]], g.to[g.end[j]] = j, i
				g.end[i]++
				g.end[j]++
			}
		}
	}
	return g
}

const (
	leafSize = 8             // parts this small are not worth cutting
	placed   = math.MaxInt32 // the mark of a vertex that has its place in the order
)

// A dissection orders vertices so that eliminating them fills little (George, 1973).
// A part is cut in two by a level of a breadth-first search, and that separator comes after both halves.
type dissection struct {
	*graph
	mark   []int32 // the last search that saw each vertex, or placed
	search int32
	queue  []int32
	levels []int // where each level starts in the queue, and where the last ends
}

// dissect gives an order of elimination, or nil as soon as the separators alone take more work than the budget allows.
func dissect(w *watch, g *graph, limit budget) ([]int32, error) {
	n := len(g.end)
	d := &dissection{graph: &graph{g.start, slices.Clone(g.end), slices.Clone(g.to)}, mark: make([]int32, n), queue: make([]int32, 0, n)}
	hubs := d.takeHubs()
	order := d.peel(make([]int32, 0, n))
	peeled := len(order)
	for v := range int32(n) {
		if d.mark[v] != placed {
			order = append(order, v)
		}
	}
	work, unreported := 0.0, 0
	parts := d.components(nil, order[peeled:])
	for len(parts) > 0 {
		part := parts[len(parts)-1]
		rest := d.cut(part)
		parts = d.components(parts[:len(parts)-1], rest)
		if work += math.Pow(float64(len(part)-len(rest)), 3) / 3; work > limit.work {
			return nil, nil
		}
		if unreported += len(part); unreported > 1<<18 {
			unreported = 0
			if err := w.report("ordering", cap(order)-cap(part), n); err != nil {
				return nil, err
			}
		}
	}
	return append(order, hubs...), nil
}

// takeHubs removes the vertices with far more neighbours than the others, which would make every search shallow.
func (d *dissection) takeHubs() (hubs []int32) {
	n := len(d.end)
	for v := range int32(n) {
		if len(d.neighbours(v)) > 32+8*len(d.to)/n {
			hubs, d.mark[v] = append(hubs, v), placed
		}
	}
	for v := int32(0); len(hubs) > 0 && int(v) < n; v++ {
		kept := slices.DeleteFunc(d.neighbours(v), func(u int32) bool { return d.mark[u] == placed })
		d.end[v] = d.start[v] + int32(len(kept))
	}
	return hubs
}

// peel eliminates vertices with at most two neighbours, which adds no edge, and so disposes of paths, rings and trees.
func (d *dissection) peel(order []int32) []int32 {
	var stack []int32
	for first := range int32(len(d.end)) {
		for stack = append(stack, first); len(stack) > 0; {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			around := d.neighbours(v)
			if d.mark[v] == placed || len(around) > 2 {
				continue
			}
			order, d.mark[v] = append(order, v), placed
			for k, u := range around {
				list, other := d.neighbours(u), around[len(around)-1-k]
				if other == u || slices.Contains(list, other) {
					other = list[len(list)-1]
					d.end[u]--
				}
				list[slices.Index(list, v)] = other
				stack = append(stack, u)
			}
		}
	}
	return order
}

// spread adds to the queue all that the current search has not seen and that is connected to a vertex, level by level.
func (d *dissection) spread(from int32) {
	queue, mark, search := append(d.queue, from), d.mark, d.search
	mark[from] = search
	d.levels = d.levels[:0]
	for lo := len(d.queue); lo < len(queue); {
		d.levels = append(d.levels, lo)
		level := queue[lo:]
		lo = len(queue)
		for _, v := range level {
			for _, u := range d.neighbours(v) {
				if mark[u] < search {
					mark[u], queue = search, append(queue, u)
				}
			}
		}
	}
	d.queue, d.levels = queue, append(d.levels, len(queue))
}

// components sorts vertices by connected part, each with a remote vertex last, and adds the large parts to a list.
func (d *dissection) components(parts [][]int32, vertices []int32) [][]int32 {
	d.search++
	d.queue = d.queue[:0]
	for _, v := range vertices {
		if lo := len(d.queue); d.mark[v] < d.search {
			if d.spread(v); len(d.queue)-lo > leafSize {
				parts = append(parts, vertices[lo:len(d.queue)])
			}
		}
	}
	copy(vertices, d.queue)
	return parts
}

// cut moves a separator to the end of a connected part, and gives the rest.
func (d *dissection) cut(part []int32) []int32 {
	d.search++
	d.queue = d.queue[:0]
	d.spread(part[len(part)-1])
	best := d.narrowestLevel()
	lo, hi := d.levels[best], d.levels[best+1]
	d.search++
	for _, v := range d.queue[hi:] {
		d.mark[v] = d.search
	}
	beyond := func(u int32) bool { return d.mark[u] == d.search }
	kept, end := copy(part, d.queue[:lo]), len(part)
	for _, v := range d.queue[lo:hi] {
		if hi == len(part) || slices.ContainsFunc(d.neighbours(v), beyond) {
			end--
			part[end], d.mark[v] = v, placed
		} else {
			part[kept] = v
			kept++
		}
	}
	copy(part[kept:], d.queue[hi:])
	return part[:end]
}

// narrowestLevel gives the level that is smallest for what it separates, of those near enough to the middle.
func (d *dissection) narrowestLevel() int {
	n := len(d.queue)
	best, least := 0, math.Inf(1)
	for l, before := range d.levels[:len(d.levels)-1] {
		after := n - d.levels[l+1]
		if middle := before <= n/2 && after <= n/2; middle || min(before, after) > n/5 {
			if cost := float64(n-before-after) / (float64(before+1) * float64(after+1)); cost < least {
				best, least = l, cost
			}
		}
	}
	return best
}

package graph

import (
	"cmp"
	"image"
	"slices"
)

const (
	blockSpacing = 40 // between boxes side by side
	laneSpacing  = 18 // between a line and what is beside it
	labelGap     = 6  // between a label and its own line

	// In a layering with more slots, lanes are made straight beforehand, which leaves far less to solve.
	manySlots = 400
)

// room returns what a block and its loops take.
func (b *block) room() image.Rectangle {
	r := b.Rectangle
	for _, loop := range b.loops {
		r = r.Union(loop.bounds().Add(b.Min))
	}
	return r
}

// position turns an ordered layering into boxes and sketches.
func (p *part) position(layers layering) {
	for _, layer := range layers {
		for i, s := range layer {
			s.measure(layer[:i], layer[i+1:])
		}
	}
	p.align(layers)
	p.sketch(layers)
	for _, b := range p.blocks {
		p.bounds = p.bounds.Union(b.room())
	}
	for _, l := range p.links {
		p.bounds = p.bounds.Union(l.bounds())
	}
}

// measure finds the room that a slot takes. A label or a single loop goes on the outer side.
func (s *slot) measure(before, after []*slot) {
	if b := s.block; b != nil {
		if len(b.loops) == 1 && len(before) == 0 && len(after) > 0 {
			b.loops[0].mirror(b.Dx())
		}
		room := b.room()
		s.left, s.right, s.height = b.Dx()/2-room.Min.X, room.Max.X-b.Dx()/2, room.Dy()
		return
	}
	if !s.labelled {
		return
	}
	s.right, s.height = labelGap+s.link.size.X, s.link.size.Y
	kinship := func(neighbours []*slot) (shared int) {
		for _, t := range neighbours {
			if t.link.from == s.link.from {
				shared++
			}
			if t.link.to == s.link.to {
				shared++
			}
		}
		return shared
	}
	if len(after) > 0 && (len(before) == 0 || kinship(after[:1]) > kinship(before[len(before)-1:])) {
		s.left, s.right = s.right, 0
	}
}

// align chooses the x of each slot, so that links are as upright as they can be.
func (p *part) align(layers layering) {
	count := layers.assignVariables()
	var demands []demand
	for _, layer := range layers {
		for i, s := range layer[1:] {
			spacing := laneSpacing
			if s.block != nil && layer[i].block != nil {
				spacing = blockSpacing + p.air
			} else if layer[i].right > 0 || s.left > 0 {
				spacing += labelGap
			}
			demands = append(demands, demand{layer[i].variable, s.variable, layer[i].right + spacing + s.left, firm})
		}
	}
	slices.SortFunc(demands, func(a, b demand) int { return cmp.Or(a.from-b.from, a.to-b.to, b.gap-a.gap) })
	demands = slices.CompactFunc(demands, func(a, b demand) bool { return a.from == b.from && a.to == b.to })
	for _, l := range p.links {
		last := len(l.lanes) - 2
		fanOut, fanIn := len(l.lanes[0].next[down]), len(l.lanes[last+1].next[up])
		for i, lower := range l.lanes[1:] {
			weight := 4 * l.weight()
			switch {
			case 0 < i && i < last:
				weight *= 6
			case i == 0 && fanOut < fanIn, i == last && fanIn < fanOut:
				weight++ // a link bends where it fans out
			}
			if a, b := l.lanes[i].variable, lower.variable; a != b {
				demands = append(demands, demand{a, b, 0, weight}, demand{b, a, 0, weight})
			}
		}
	}
	layers.solve(count, demands)
	// Centring a parent moves it, and so changes the span that its own parent is centred over.
	for range 4 {
		centring, met := layers.centring()
		if met {
			break
		}
		layers.solve(count, append(centring, demands...))
	}
}

// solve sets each x halfway between the leftmost and the rightmost of the best choices, which is as good.
func (layers layering) solve(variables int, demands []demand) {
	low, high := lowest(variables, demands), highest(variables, demands)
	for _, layer := range layers {
		for _, s := range layer {
			s.x = (low[s.variable] + high[s.variable]) >> 1
		}
	}
}

// centring returns demands that put the root of each subtree over the middle of its children as they now lie,
// and whether all are there already. Elsewhere it is better for a node to be in line with one of them.
func (layers layering) centring() (demands []demand, met bool) {
	const weight = 40
	met = true
	isTree := map[*slot]bool{}
	for _, layer := range slices.Backward(layers) {
		for _, s := range layer {
			below := s.next[down]
			isTree[s] = !slices.ContainsFunc(below, func(t *slot) bool { return !isTree[t] || len(t.next[up]) > 1 })
			if !isTree[s] || len(below) < 2 {
				continue
			}
			byIndex := func(a, b *slot) int { return a.index - b.index }
			first, last := slices.MinFunc(below, byIndex).next[down][0], slices.MaxFunc(below, byIndex).next[down][0]
			half := (last.x - first.x) / 2
			met = met && max(s.x-first.x-half, first.x+half-s.x) <= 1
			demands = append(demands, demand{first.variable, s.variable, half, weight}, demand{s.variable, last.variable, half, weight})
		}
	}
	return demands, met
}

// assignVariables numbers the positions to solve for. Lanes share one only where they do not cross.
func (layers layering) assignVariables() (count int) {
	share := layers.size() > manySlots
	for _, layer := range layers {
		var lanes []*slot
		for _, s := range layer {
			if s.variable = none; share && s.link != nil && s.next[up][0].link != nil {
				lanes = append(lanes, s)
			}
		}
		for _, s := range uncrossed(lanes) {
			s.variable = s.next[up][0].variable
		}
		for _, s := range layer {
			if s.variable == none {
				s.variable, count = count, count+1
			}
		}
	}
	return count
}

// uncrossed returns the most lanes that have the same order in the layer above.
func uncrossed(lanes []*slot) (longest []*slot) {
	var ends []int // of the best run of each length
	previous := make([]int, len(lanes))
	for i, s := range lanes {
		n, _ := slices.BinarySearchFunc(ends, s.next[up][0].index, func(end, index int) int { return lanes[end].next[up][0].index - index })
		if previous[i] = none; n > 0 {
			previous[i] = ends[n-1]
		}
		if n == len(ends) {
			ends = append(ends, i)
		}
		ends[n] = i
	}
	if len(ends) > 0 {
		for i := ends[len(ends)-1]; i != none; i = previous[i] {
			longest = append(longest, lanes[i])
		}
	}
	return longest
}

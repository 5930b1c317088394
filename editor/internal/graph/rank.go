package graph

import (
	"image"
	"math"
	"slices"
)

// widestRank is the width up to which a rank is never wrapped.
const widestRank = 1500

// rank gives each block a rank, so that all links run down and are as short as they can be.
func (p *part) rank() {
	p.orient()
	var demands []demand
	for _, l := range p.links {
		demands = append(demands, demand{l.from, l.to, 1, firm}, demand{l.to, l.from, -1, l.weight()})
	}
	if !p.square && !slices.ContainsFunc(p.links, func(l *link) bool { return l.to == 0 }) {
		for i := 1; i < len(p.blocks); i++ {
			demands = append(demands, demand{0, i, 0, firm})
		}
	}
	for i, rank := range lowest(len(p.blocks), demands) {
		p.blocks[i].rank = rank
	}
	p.wrap()
}

// weight says how much it matters that a link is short and straight.
func (l *link) weight() int {
	if l.weak || l.reversed {
		return 1
	}
	return 3
}

// orient takes the links breadth first from the first block, the weak ones last, and reverses
// each that would close a cycle.
func (p *part) orient() {
	leaving := make([][]*link, len(p.blocks))
	var strong, weak []*link
	for _, l := range p.links {
		if l.weak {
			weak = append(weak, l)
		} else {
			leaving[l.from] = append(leaving[l.from], l)
		}
	}
	for root := range p.blocks {
		next := len(strong)
		strong, leaving[root] = append(strong, leaving[root]...), nil
		for ; next < len(strong); next++ {
			to := strong[next].to
			strong, leaving[to] = append(strong, leaving[to]...), nil
		}
	}
	below, seenBy := make([][]int, len(p.blocks)), make([]*link, len(p.blocks))
	var closes func(l *link, block int) bool
	closes = func(l *link, block int) bool {
		if seenBy[block] == l {
			return false
		}
		seenBy[block] = l
		return block == l.from || slices.ContainsFunc(below[block], func(next int) bool { return closes(l, next) })
	}
	for _, l := range append(strong, weak...) {
		if closes(l, l.to) {
			l.from, l.to, l.reversed = l.to, l.from, true
		}
		below[l.from] = append(below[l.from], l.to)
	}
}

// wrapWidth returns the width to which ranks of those sizes are best wrapped, for a view that is wider than high.
func wrapWidth(ranks []image.Point) (best int) {
	least, widest := math.MaxInt, 0
	for _, size := range ranks {
		widest = max(widest, size.X)
	}
	for rows := 1; rows == 1 || widest/(rows-1) > widestRank; rows++ {
		limit, height := widest/rows+1, 0
		for _, size := range ranks {
			height += (1 + size.X/limit) * size.Y
		}
		// The lines to the later rows pass between the boxes of the first.
		if cost := max(limit+widest*(rows-1)/rows/8, 2*height); cost < least {
			best, least = limit, cost
		}
	}
	return best
}

// wrap deals the blocks of each rank that is too wide over several.
func (p *part) wrap() {
	sizes := make([]image.Point, len(p.blocks))
	for _, b := range p.blocks {
		room := b.room()
		sizes[b.rank] = image.Pt(sizes[b.rank].X+room.Dx()+blockSpacing, max(sizes[b.rank].Y, room.Dy()+2*blockSpacing))
	}
	limit := wrapWidth(sizes)
	firsts, dealt := make([]int, len(sizes)+1), make([]int, len(sizes))
	for rank, size := range sizes {
		firsts[rank+1] = firsts[rank] + 1 + size.X/limit
	}
	used := make([]int, len(p.blocks))
	for i, b := range p.blocks {
		used[i] = firsts[b.rank] + dealt[b.rank]%(firsts[b.rank+1]-firsts[b.rank])
		dealt[b.rank]++
		b.rank = used[i]
	}
	slices.Sort(used)
	used = slices.Compact(used)
	for _, b := range p.blocks {
		b.rank, _ = slices.BinarySearch(used, b.rank)
	}
}
